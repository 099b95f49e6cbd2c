"""The engine takes a large map in blocks, which must not show in its results."""

import numpy as np
import pytest
from pytest import approx

from tests.support import run

TRANSMISSION = {
    "tx_latitude_deg": 52, "tx_longitude_deg": -1, "sunspot_number": 80, "tx_power_dbw": 40, "bandwidth_hz": 3000,
    "required_snr_db": 15, "man_made_noise": "rural", "hours_utc": [18], "frequencies_mhz": [12],
}  # fmt: skip


@pytest.mark.parametrize("month", [6, 12])
def test_a_point_of_a_large_map_equals_the_point_alone(month):
    request = TRANSMISSION | {"month": month}
    grid = {"south_deg": -30, "north_deg": 80, "west_deg": -40, "east_deg": 30, "step_deg": 1}
    whole = run("hf/coverage", request | {"grid": grid})
    for index in np.random.default_rng(month).choice(whole["point_count"], 8):
        point = {name: whole[name][index] for name in ("latitude_deg", "longitude_deg")}
        (alone,) = run("hf/coverage", request | {"points": [point]})["predictions"]
        for column in ("field_strength_dbuv_m", "snr_db"):
            assert whole["predictions"][0][column][index] == approx(alone[column][0], abs=0.02)
