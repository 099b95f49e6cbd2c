"""Working requests for a study."""

from typing import Any

from app.calculations.core.declaration import Examples
from app.calculations.propagation.p452.run import EXAMPLE


def _fixed_link(name: str, eirp_dbw: float, off_axis_deg: float, **path: Any) -> dict[str, Any]:
    """An interferer of the first example. All of them reach the same dish, from different sides."""
    return {
        "name": name,
        "eirp_dbw": eirp_dbw,
        "rx_earth_station": {"max_gain_dbi": 52, "diameter_m": 7, "off_axis_deg": off_axis_deg},
        "propagation": {"method": "p452"} | EXAMPLE | {"time_percent": 20} | path,
    }


_VALLEY = {"distance_km": [0, 5, 10, 15, 20], "height_m": [540, 500, 480, 490, 510], "zone": ["inland"] * 5}


EXAMPLES: Examples = {
    "Two fixed links into an earth station": {
        "victim": {"bandwidth_hz": 36e6, "noise_temperature_k": 150, "criteria": ["fss-single"]},
        "interferers": [
            _fixed_link("main beam, 40 km away behind hills", 35, 30),
            _fixed_link("side lobe, 20 km away in sight", -2, 120, tx_latitude_deg=48.54, profile=_VALLEY),
        ],
    },
    "Long-term and short-term criteria": {
        "victim": {"bandwidth_hz": 36e6, "noise_temperature_k": 150},
        "criteria": [{"time_percent": 20, "max_i_over_n_db": -10}, {"time_percent": 0.01, "max_i_over_n_db": -2}],
        "interferers": [
            _fixed_link("behind hills", 15, 30),
            _fixed_link("in a town", 5, 120, tx_height_m=8) | {"surroundings": {"tx_clutter_location_percent": 1}},
        ],
    },
    "An HF sky wave through the year": {
        "victim": {"bandwidth_hz": 7000, "man_made_noise": "rural", "max_i_over_n_db": 0},
        "interferers": [
            {
                "name": "Grand Rapids",
                "eirp_dbw": 52.1,
                "rx_gain_dbi": 13.4,
                "propagation": {
                    "method": "p533",
                    "frequency_mhz": 10.125,
                    "tx_locator": "EN72",
                    "rx_locator": "DN09",
                    "months": [1, 7],
                    "hours_utc": [0, 12],
                    "sunspot_numbers": [51],
                },
            }
        ],
    },
}
