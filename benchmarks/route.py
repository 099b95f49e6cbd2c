"""A route of 20 hops with 8 modulations, on one core.

    python benchmarks/route.py

Times are the processor's, from the request's JSON to the reply's.
"""

from typing import Any

import numpy as np
from harness import sized, use_one_core
from screening import timed

ROUTE = "degradation/route"


def route(hop_count: int, modulation_count: int = 8, has_signatures: bool = True) -> dict[str, Any]:
    """A zigzag of 30 km hops on two pairs of channels, each with a profile of 301 points."""
    hop_count = sized(hop_count, 2)
    rng = np.random.default_rng(1)
    modulations = [
        {"name": f"{4 << step}QAM", "capacity_mbps": 45 + 22 * step, "tx_power_dbw": -step / 2}
        | {"threshold_dbw": -116 + 3 * step}
        | ({"signature": {"width_mhz": 28, "depth_db": 32 - step}} if has_signatures else {})
        for step in range(modulation_count)
    ]
    hops = []
    for index in range(hop_count):
        pair_mhz = [7442 + 56 * (index // 2 % 2), 7652 + 56 * (index // 2 % 2)]
        end = {"antenna": "dish", "height_m": 60, "diversity": {"antenna_spacing_m": 10}}
        heights_m = [500, *(450 + rng.normal(0, 5, 299)).round(1).tolist(), 500]
        hops.append(
            {
                "a": end | {"site": f"Site {index}"},
                "b": end | {"site": f"Site {index + 1}"},
                "radio": "radio",
                "frequency_mhz": pair_mhz[index % 2],
                "return_frequency_mhz": pair_mhz[1 - index % 2],
                "polarization": "vertical",
                "profile": {"distance_km": np.linspace(0, 30, 301).round(1).tolist(), "height_m": heights_m},
            }
        )
    return {
        "sites": [
            {"name": f"Site {index}", "latitude_deg": 44 + 0.25 * index, "longitude_deg": 11 + 0.145 * (index % 2)}
            for index in range(hop_count + 1)
        ],
        "antennas": [{"name": "dish", "gain_dbi": 43}],
        "radios": [{"name": "radio", "bandwidth_hz": 28e6, "noise_figure_db": 4, "modulations": modulations}],
        "hops": hops,
        "log_k": -4.7,
        "dn75": 20,
        "rain_rate_mm_h": 32,
        "objectives": {"sesr": 2e-4, "unavailability_ratio": 1e-3},
    }


if __name__ == "__main__":
    use_one_core()
    timed(ROUTE, route(2))
    for title, request in {
        "20 hops, 8 modulations": route(20),
        "the same, with the lowest heights": route(20) | {"find_heights": True},
        "the same, without signatures": route(20, has_signatures=False),
        "50 hops": route(50),
    }.items():
        seconds = min(timed(ROUTE, request)[0] for _ in range(3))
        print(f"{title}: {seconds:.2f} s")
