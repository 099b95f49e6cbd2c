"""The example requests of `hf/circuit`, and the parts of them that other routes' examples share."""

from typing import Any

TRANSMISSION_EXAMPLE: dict[str, Any] = {
    "tx_latitude_deg": 52.0,
    "tx_longitude_deg": -1.0,
    "month": 6,
    "sunspot_number": 80,
    "hours_utc": [0, 6, 12, 18],
    "frequencies_mhz": [7.1, 10.1, 14.2],
    "tx_power_dbw": 30,
    "bandwidth_hz": 3000,
    "required_snr_db": 10,
    "man_made_noise": "rural",
}
ENGLAND_TO_ROME = {"rx_latitude_deg": 41.9, "rx_longitude_deg": 12.5} | {
    name: value for name, value in TRANSMISSION_EXAMPLE.items() if name != "hours_utc"
}
CIRCUIT_EXAMPLES = {
    "A planner's day chart: 100 W of SSB voice, from 2 to 30 MHz": {
        "tx_locator": "IO92ma",
        "rx_locator": "JN61fv",
        "month": 6,
        "sunspot_number": 80,
        "tx_power_w": 100,
        "service": "ssb-voice",
        "man_made_noise": "rural",
        "tx_antenna": {"type": "monopole", "ground": "wet_ground"},
        "rx_antenna": {"type": "monopole", "ground": "wet_ground"},
        "sweep_step_mhz": 1,
        "luf_reliability_percent": 50,
    },
    "England to Rome in June, all day on three frequencies": ENGLAND_TO_ROME,
    "Antennas, a modem and an interferer": ENGLAND_TO_ROME
    | {
        "hours_utc": [18],
        "tx_antenna": {"type": "dipole", "height_m": 12, "ground": "wet_ground"},
        "rx_antenna": {"type": "monopole", "ground": "medium_dry_ground"},
        "digital": {"amplitude_ratio_db": 10, "time_window_ms": 2, "frequency_window_hz": 3},
        "required_sir_db": 10,
        "interferers": [{"tx_latitude_deg": 55.7, "tx_longitude_deg": 37.6, "tx_power_dbw": 20}],
        "include_modes": True,
    },
    "A ship 60 km off the coast, by ground wave": {
        "tx_latitude_deg": 49.46,
        "tx_longitude_deg": -5.0,
        "rx_latitude_deg": 50.0,
        "rx_longitude_deg": -5.0,
        "month": 1,
        "solar_activity": "mean",
        "hours_utc": [0, 12],
        "frequencies_mhz": [2.182, 4.125],
        "tx_power_w": 150,
        "service": "ssb-voice",
        "man_made_noise": "rural",
        "tx_antenna": {"type": "monopole", "ground": "sea_water"},
        "rx_antenna": {"type": "monopole", "ground": "sea_water"},
        "ground": "sea_water",
    },
}
