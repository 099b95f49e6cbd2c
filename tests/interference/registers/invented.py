"""Invented links for the tests of screenings, channel searches and audits."""

import csv
import math
from functools import cache

import numpy as np

from app.datasets.store import install
from tests.support import SHARED

KM = 180 / (math.pi * 6371)
"""In degrees of a great circle."""
FREE_SPACE = {"propagation": {"method": "free-space"}, "noise_figure_db": 5, "emission_mask": "rectangular"}
P452 = {"method": "p452", "delta_n": 45, "n0": 325, "zone": "inland", "step_km": 0.5}


def station(end, north_km, east_km, **more):
    """Near the place where the equator crosses the prime meridian."""
    fields = {"latitude_deg": north_km * KM, "longitude_deg": east_km * KM, "ground_m": 0, "height_m": 30}
    return {f"{end}_{name}": value for name, value in (fields | {"gain_dbi": 40} | more).items()}


def link(name, tx, rx, **more):
    radio = {"id": name, "frequency_mhz": 7000, "bandwidth_hz": 28e6, "eirp_dbw": 30}
    fields = radio | station("tx", *tx) | station("rx", *rx) | more
    return {field: value for field, value in fields.items() if value is not None}


def random_links(seed, count, south_west=(10.05, 20.05), span_deg=0.9):
    """On few sites and channels, so that some share a mast, a path or an edge of a band."""
    random = np.random.default_rng(seed)
    sites = np.array(south_west) + random.uniform(0, span_deg, (max(count // 3, 4), 2))
    links = []
    for number in range(count):
        radio = {
            "frequency_mhz": 7000 + 14.0 * int(random.integers(12)),
            "bandwidth_hz": float(random.choice([1.75e6, 14e6, 28e6, 56e6])),
            "eirp_dbw": random.uniform(0, 45),
            "category": str(random.choice(["fixed_service", "fixed_service", "co_primary", "secondary"])),
        }
        for end, (latitude, longitude) in zip(("tx", "rx"), random.choice(sites, 2, replace=False), strict=True):
            place = {"latitude_deg": float(latitude), "longitude_deg": float((longitude + 180) % 360 - 180)}
            radio |= station(end, 0, 0, **place, ground_m=150, height_m=random.uniform(130, 300))
        links.append({"id": f"L{number}"} | radio)
    return links


def install_hills(relief_m=100):
    """The tile N10E020, about 150 m above the sea."""
    row, column = np.mgrid[:1201, :1201]
    install("N10E020.hgt", (150 + relief_m * np.sin(row / 70) * np.cos(column / 45)).astype(">i2").tobytes())


@cache
def real_register():
    with (SHARED / "reference/registers/links.csv").open(encoding="utf-8") as file:
        return [
            {name: text if name == "id" else float(text) for name, text in row.items()} for row in csv.DictReader(file)
        ]


def by_pair(cases):
    return {(case["interferer"], case["victim"]): case for case in cases}


def missed(reply):
    """The findings that fail, by field, or by code for a warning that blocks."""
    failed = [finding for finding in reply["findings"] if not finding["passed"]]
    return {one["value"] if one["field"] == "warnings" else one["field"]: one for one in failed}
