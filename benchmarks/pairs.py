"""P.452 between pairs of stations, profiles included, beside Py452 given the same profiles, on one core.

    python benchmarks/pairs.py [PATH/TO/PEERS/python]

The peer is installed as for terrestrial.py. Terrain, zones and maps come from ../shared, into a directory of their own.
No two pairs share a profile or a frequency, and each has one time percentage.
"""

import os
import tempfile
import tracemalloc
from functools import partial
from typing import Any

from harness import SHARED, beside_peer, median_seconds, sized, use_one_core

use_one_core()  # Before NumPy loads.

import numpy as np  # noqa: E402

from app.calculations.propagation.p452.station_pairs import P452Between, Sites, losses_between  # noqa: E402
from app.calculations.propagation.terrain.run import ProfileRequest, profile  # noqa: E402
from app.datasets.store import install  # noqa: E402

OPTIONS = P452Between(method="p452")
PAIRS = sized(2000, 5)
PEERS_PAIRS = sized(60, 2)


def peer_case(tx_deg: list[float], rx_deg: list[float], frequency_mhz: float) -> dict[str, Any]:
    """A pair with its profile."""
    names = ("tx_latitude_deg", "tx_longitude_deg", "rx_latitude_deg", "rx_longitude_deg")
    places = dict(zip(names, tx_deg + rx_deg, strict=True))
    points = profile(ProfileRequest(**places)).model_dump(mode="json", include={"distance_km", "height_m"})
    count = len(points["height_m"])
    return places | {
        "profile": points | {"clutter_height_m": [0] * count, "zone": ["inland"] * count},
        "frequency_mhz": frequency_mhz, "time_percent": 20, "tx_height_m": 30, "rx_height_m": 30, "tx_gain_dbi": 0,
        "rx_gain_dbi": 0, "polarization": "vertical", "tx_coast_distance_km": 500, "rx_coast_distance_km": 500,
        "pressure_hpa": 1013.25, "temperature_c": 15,
    }  # fmt: skip


def compare(span_deg: float) -> None:
    """Between seeded places in a square of the White Mountains."""
    random = np.random.default_rng(0)
    tx, rx = np.array([44.0, -72.0]) + random.uniform(0.005, span_deg - 0.005, (2, PAIRS, 2))
    frequency = random.uniform(5925, 7125, PAIRS)
    work = partial(losses_between, OPTIONS, Sites(*tx.T, 30), Sites(*rx.T, 30), frequency, [20])
    found = work()
    assert not found.reason.any()
    own = median_seconds(work, 9) / PAIRS
    cases = list(map(peer_case, tx[:PEERS_PAIRS].tolist(), rx.tolist(), frequency.tolist()))
    points = OPTIONS.point_count(found.distance_km) / PAIRS
    print(f"{points:.0f} points: {beside_peer(own, 'p452', cases, PEERS_PAIRS)}")


def sample_cells() -> None:
    """A million heights and zones."""
    side = sized(1000, 10)
    lat, lon = (axis.ravel() for axis in np.meshgrid(np.linspace(44, 45, side), np.linspace(-72, -71, side)))
    work = partial(OPTIONS.ground_at, lat, lon)
    seconds = median_seconds(work, 3)
    tracemalloc.start()
    work()
    print(f"{lat.size:,} places: {1000 * seconds:.0f} ms, peak {tracemalloc.get_traced_memory()[1] / 2**20:.0f} MiB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RADIOREL_DATA_DIR"] = folder
        for name in (
            "samples/terrain/N44W072.hgt",
            *(f"reference/maps/{one}" for one in ("DN50.TXT", "N050.TXT", "rcz.tif")),
        ):
            install(name, (SHARED / name).read_bytes())
        compare(1.0)
        compare(0.4)
        sample_cells()
