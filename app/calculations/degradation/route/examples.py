"""The example of a route. Its terrain, climate and equipment are made up."""

from typing import Any


def _modulation(name: str, capacity_mbps: int, power_dbw: int, threshold_dbw: int, depth_db: int) -> dict[str, Any]:
    return {
        "name": name,
        "capacity_mbps": capacity_mbps,
        "tx_power_dbw": power_dbw,
        "threshold_dbw": threshold_dbw,
        "signature": {"width_mhz": 28, "depth_db": depth_db},
    }


_DIVERSITY = {"antenna_spacing_m": 10}
_TWO_HOPS: dict[str, Any] = {
    "name": "Ridge to Tower",
    "sites": [
        {"name": "Ridge", "latitude_deg": 48.0, "longitude_deg": 11.0, "ground_m": 640},
        {"name": "Valley", "latitude_deg": 48.36, "longitude_deg": 11.0, "ground_m": 575},
        {"name": "Tower", "latitude_deg": 48.45, "longitude_deg": 11.235, "ground_m": 590},
    ],
    "antennas": [{"name": "1.8 m dish", "gain_dbi": 40.8}],
    "radios": [
        {
            "name": "7 GHz, 28 MHz",
            "bandwidth_hz": 28e6,
            "noise_figure_db": 4,
            "modulations": [_modulation("16QAM", 90, -2, -110, 28), _modulation("256QAM", 180, -5, -98, 22)],
        }
    ],
    "hops": [
        {
            "a": {"site": "Ridge", "antenna": "1.8 m dish", "height_m": 45, "diversity": _DIVERSITY},
            "b": {"site": "Valley", "antenna": "1.8 m dish", "height_m": 50, "diversity": _DIVERSITY},
            "radio": "7 GHz, 28 MHz",
            "frequency_mhz": 7442,
            "return_frequency_mhz": 7596,
            "polarization": "vertical",
            "profile": {
                "distance_km": list(range(0, 41, 2)),
                "height_m": [
                    640, 605, 580, 572, 585, 566, 550, 561, 578, 570, 548, 530, 522, 535, 556, 541, 520, 512, 526, 548,
                    575,
                ],
            },
        },
        {
            "a": {"site": "Valley", "antenna": "1.8 m dish", "height_m": 30, "feeder_loss_db": 1.5},
            "b": {"site": "Tower", "antenna": "1.8 m dish", "height_m": 30, "feeder_loss_db": 1.5},
            "radio": "7 GHz, 28 MHz",
            "frequency_mhz": 7624,
            "return_frequency_mhz": 7470,
            "polarization": "horizontal",
            "profile": {
                "distance_km": list(range(0, 21, 2)),
                "height_m": [575, 552, 540, 548, 561, 550, 532, 528, 545, 566, 590],
            },
        },
    ],
    "log_k": -4.7,
    "dn75": 20,
    "rain_rate_mm_h": 32,
    "objectives": {"sesr": 4e-5, "unavailability_ratio": 1e-4},
    "min_capacity_mbps": 90,
    "find_heights": True,
}  # fmt: skip
EXAMPLES = {"Two hops at 7 GHz, with adaptive modulation": _TWO_HOPS}
