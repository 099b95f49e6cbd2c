import math

import numpy as np
import pytest
from pytest import approx

from app.calculations.hf.circuit.request import CircuitRequest
from app.domain.propagation.hf.antennas.patterns import Aimed, constant
from app.domain.propagation.hf.geometry import paths_between, single
from app.domain.propagation.hf.signal import predict
from tests.support import example, run

NAME = "hf/circuit"


def circuit(distance_km, **changes):
    """A circuit due south from 50° N."""
    ends = {"tx_latitude_deg": 50, "rx_latitude_deg": 50 - distance_km / 111.195}
    ends |= {"tx_longitude_deg": 10, "rx_longitude_deg": 10}
    return example(NAME, **ends | {"hours_utc": [0, 12], "frequencies_mhz": [2, 7, 14, 21]} | changes)


def column(rows, name):
    return np.array([row[name] for row in rows])


@pytest.mark.parametrize("distance_km", [1800, 3000, 6000])
def test_low_modes_go_and_the_others_stay_as_they_are(distance_km):
    usual, raised = (run(NAME, circuit(distance_km, include_modes=True, min_elevation_deg=deg)) for deg in (3, 13))
    for before, after in zip(usual["predictions"], raised["predictions"], strict=True):
        kept = [mode for mode in before["modes"] if mode["elevation_deg"] >= 13]
        assert 0 < len(kept) < len(before["modes"])
        # Beyond 2700 km even three E hops are too low, and the first higher E mode stands in.
        assert [mode for mode in after["modes"] if mode["name"] not in ("4E", "5E")] == kept
        (hour,) = (one for one in raised["hours"] if one["hour_utc"] == after["hour_utc"])
        assert hour["basic_muf_mhz"] == approx(max(mode["basic_muf_mhz"] for mode in after["modes"]), abs=0.01)


@pytest.mark.parametrize("distance_km", [1800, 6000, 8000, 12_000])
def test_the_muf_the_mode_availability_and_the_signal_fall(distance_km):
    antennas = {"tx_antenna": {"type": "dipole", "height_m": 10, "ground": "wet_ground"}}
    replies = [run(NAME, circuit(distance_km, min_elevation_deg=deg, **antennas)) for deg in (3, 20, 40)]
    mufs = [column(reply["hours"], "basic_muf_mhz") for reply in replies]
    assert (np.diff(mufs, axis=0) < 0).all()
    available = [column(reply["predictions"], "mode_availability_percent") for reply in replies]
    assert (np.diff(available, axis=0) <= 0).all()
    assert available[2].sum() < available[0].sum() - 50
    fields = [column(reply["predictions"], "field_strength_dbuv_m") for reply in replies]
    assert fields[2].max() < fields[0].max() - 3


def test_a_long_path_takes_the_hops_that_clear_the_angle():
    # At 300 km and 10° a hop is 2 R (arccos(R cos 10° / (R + 300)) - 10°) = 2193 km: six hops in place of four.
    result = CircuitRequest(**circuit(12_000, min_elevation_deg=10)).performance()
    half_hop = 12_000 / 6 / 2 / 6371
    slant_km = 12 * math.sqrt(6371**2 + 6671**2 - 2 * 6371 * 6671 * math.cos(half_hop))
    assert result.signal.workings.composite.slant_range_km == approx(slant_km, rel=1e-4)


def test_an_interferer_has_its_own_angle():
    def interference(wanted_deg, own_deg):
        other = {"tx_latitude_deg": 50, "tx_longitude_deg": 12, "tx_power_w": 100, "protection_ratio_db": 0}
        others = [other | {"min_elevation_deg": own_deg}]
        request = circuit(3000, min_elevation_deg=wanted_deg, interferers=others, required_sir_db=10)
        return CircuitRequest(**request).performance().interfering[0].power_dbw

    assert (interference(20, 3) == interference(3, 3)).all()
    assert interference(3, 20).max() < interference(3, 3).max()


@pytest.mark.parametrize("degrees", [8, 40])
def test_many_paths_give_what_each_gives_alone(degrees):
    sky = CircuitRequest(**circuit(1000)).sky()
    lat = np.radians(50 - np.random.default_rng(1).uniform(1, 110, 20))

    def signal(lat):
        paths = paths_between(math.radians(50), 0.0, lat, np.zeros(len(lat)), False)
        antenna = Aimed(constant(0), single(np.zeros(len(lat))))
        return predict(sky, paths, single([2, 14])[:, None, None], 30, antenna, antenna, "sum", math.radians(degrees))

    together = signal(lat)
    assert together.field_dbuv_m.min() > -1e4
    for index in range(len(lat)):
        alone = signal(lat[index : index + 1])
        assert alone.field_dbuv_m[..., 0] == approx(together.field_dbuv_m[..., index], abs=0.01)
        assert alone.basic_muf_mhz[..., 0] == approx(together.basic_muf_mhz[..., index], abs=0.001)
