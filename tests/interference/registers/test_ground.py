"""Registers without ground heights."""

import numpy as np
from pytest import approx

from app.datasets.store import install
from tests.interference.registers.files import read, table
from tests.interference.registers.invented import FREE_SPACE, P452, link
from tests.support import run

PLACE = {"tx_latitude_deg": 10.2, "tx_longitude_deg": 20.5, "rx_latitude_deg": 10.4, "rx_longitude_deg": 20.5}
OLD = link("old", (0, 0), (0, 0), **PLACE)
NEW = OLD | {"id": "new", "tx_longitude_deg": 20.6, "rx_longitude_deg": 20.6}


def without_ground(row):
    return {name: value for name, value in row.items() if "ground" not in name}


def screen(register, **more):
    request = FREE_SPACE | {"register": register, "proposed": [NEW], "list_within_db": 300}
    return run("interference/screening", request | more)


def codes(reply):
    return {one["code"]: one["blocking"] for one in reply["warnings"]}


def test_missing_heights_are_those_of_the_terrain():
    """The ground rises by 1 m for each of the tile's 1,200 steps northwards."""
    install("N10E020.hgt", np.arange(1200, -1, -1).repeat(1201).astype(">i2").tobytes())
    rows, _ = read(table(without_ground(OLD)))
    for propagation in ({"method": "free-space"}, P452):
        found = screen(rows, propagation=propagation)
        stated = screen([OLD | {"tx_ground_m": 240, "rx_ground_m": 480}], propagation=propagation)
        assert len(found["cases"]) == 2
        for case, expected in zip(found["cases"], stated["cases"], strict=True):
            assert case == approx(expected, abs=1e-3)
        assert codes(found) == codes(stated) | {"ground_from_terrain": False}


def test_a_row_without_terrain_blocks_only_if_it_may_matter():
    near = without_ground(OLD) | {"id": "bare"}
    for row, matters in ((near, True), (near | {"tx_latitude_deg": 50.2, "rx_latitude_deg": 50.4}, False)):
        reply = screen([OLD, row])
        [unusable] = reply["unusable_rows"]
        assert "E020" in unusable["reason"]
        assert unusable["may_matter"] is codes(reply)["unusable_rows"] is matters
