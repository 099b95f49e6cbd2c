"""Interference paths above 50 GHz."""

import math

import numpy as np
import pytest
from pytest import approx

from app.domain.propagation.gases import Air
from tests.interference.registers.invented import FREE_SPACE, P452, by_pair, link
from tests.support import example, run

E_BAND = {"frequency_mhz": 73_000, "bandwidth_hz": 250e6}


def audit(distance_km, ends=(), radio=E_BAND, **settings):
    """Two hops in line, the first of which sends into the second's receiver from this far away."""
    more = radio | {f"{end}_{name}": value for end in ("tx", "rx") for name, value in dict(ends).items()}
    rows = [link("a", (0, 0), (0, 1), **more), link("b", (0, distance_km - 1), (0, distance_km), **more)]
    return run("interference/audit", FREE_SPACE | {"register": rows, "list_within_db": 300} | settings)


def case(*arguments, **settings):
    return by_pair(audit(*arguments, **settings)["cases"])["a", "b"]


def excess_db(distance_km, ends=(), radio=E_BAND, field="basic_transmission_loss_db", **settings):
    free_db = 20 * math.log10(4 * math.pi * distance_km * radio["frequency_mhz"] / 0.299792458)
    return case(distance_km, ends, radio, **settings)[field] - free_db


def db_per_km(vapour_g_m3=0.0):
    """At 100 m, where P.835 has 287.5 K and 1001.3 hPa, 20 K warmer, and at the channel's less absorbed edge."""
    vapour_hpa = vapour_g_m3 * 307.5 / 216.7
    return Air(1001.3 - vapour_hpa, vapour_hpa, 307.5).db_per_km(np.array([72.875, 73.125])).min()


def test_a_path_in_sight_loses_the_gases():
    assert excess_db(20) == approx(20 * db_per_km(), abs=0.01)
    assert excess_db(20, above_50_ghz={"water_vapour_g_m3": 5}) == approx(20 * db_per_km(5), abs=0.01)


def test_the_horizon_is_a_knife_edge():
    # With k = 3 the bulge is 45.5² / (2 × 19113) km = 54.16 m, which is 24.16 m above the antennas.
    nu = 24.16 * math.sqrt(2 / 0.0041067 * 2 / 45_500)
    edge_db = 6.9 + 20 * math.log10(math.hypot(nu - 0.1, 1) + nu - 0.1)
    assert excess_db(91) == approx(91 * db_per_km() + edge_db, abs=0.02)
    assert excess_db(91, above_50_ghz={"k_factor": 1e6}) == approx(91 * db_per_km(), abs=0.02)
    # The ray leaves towards the edge, 30 m lower and 45.5 km away. The beam dips by 1 km / 2a, with k = 4/3.
    assert case(91)["tx_off_axis_deg"] == approx(math.degrees(0.03 / 45.5 + 45.5 / 38_226 - 1 / 16_989), abs=1e-4)


def test_p452_needs_no_tiles_and_has_no_horizon_in_the_short_term():
    settings = {"propagation": P452, "short_term": {"time_percent": 0.05, "max_i_over_n_db": 20}}
    assert audit(91, **settings)["pairs"]["missing_terrain"] == 0
    assert excess_db(91, **settings) == approx(excess_db(91) + 2.6 * math.log10(20 / 50), abs=0.01)
    assert excess_db(91, field="short_term_loss_db", **settings) == approx(91 * db_per_km() - 2.6 * 3, abs=0.02)


def test_loss_rises_with_distance_and_falls_with_altitude():
    by_distance = [excess_db(distance_km) for distance_km in (3, 30, 67, 69, 150)]
    by_altitude = [excess_db(91, {"ground_m": ground_m}) for ground_m in (0, 10, 500, 4000)]
    assert by_distance == sorted(by_distance)
    assert by_altitude == sorted(by_altitude, reverse=True)
    assert by_altitude[-1] > 0


@pytest.mark.parametrize(("frequency_mhz", "is_above"), [(50_000, False), (50_001, True)])
def test_only_paths_above_50_ghz_change_and_cite_it(frequency_mhz, is_above):
    radio = {"frequency_mhz": frequency_mhz}
    assert (abs(excess_db(91, radio=radio)) > 0.01) == is_above
    assert ("P.676" in str(audit(91, radio=radio)["supporting_methods"])) == is_above


def test_the_default_carrier_loses_the_gases_too():
    """Oxygen takes about 15 dB/km at 60 GHz, and the hop is 1 km long."""
    found = case(3, radio={"frequency_mhz": 60_000})
    assert found["c_over_i_db"] + found["interference_dbw"] == approx(30 - 128.0 + 40 - 15, abs=0.5)
    found = case(3, radio={"frequency_mhz": 60_000, "carrier_dbw": -70})
    assert found["c_over_i_db"] + found["interference_dbw"] == approx(-70)


def test_a_hop_has_the_loss_of_a_screening():
    own = link("b", (0, 90), (0, 91), **E_BAND)
    del own["id"]
    request = own | {
        "polarization": "vertical",
        "noise_figure_db": 8,
        "required_c_over_n_db": 15,
        "profile": {"distance_km": [0, 0.5, 1], "height_m": [0, 0, 0]},
        "interfering_links": [link("a", (0, 0), (0, 1), **E_BAND)],
        "above_50_ghz": {"water_vapour_g_m3": 3},
    }
    given = example("degradation/hop")
    request |= {name: given[name] for name in ("objectives", "log_k", "dn75", "rain_rate_mm_h")}
    reply = run("degradation/hop", request)
    expected_db = case(91, above_50_ghz=request["above_50_ghz"])["basic_transmission_loss_db"]
    assert reply["interferers"][0]["coupling"]["basic_transmission_loss_db"] == approx(expected_db)
    assert "above 50 GHz" in str(reply["supporting_methods"])
