"""A dish's gain is taken towards each path's own direction."""

import math

import pytest
import shapely
from pytest import approx

from app.calculations.coordination.distance.run import HANDBOOK_EXAMPLE
from tests.support import codes, example, refusal, run

STUDY, SEPARATION, CONTOUR, DISTANCE = (
    "interference/study",
    "coordination/separation",
    "coordination/contour",
    "coordination/distance",
)
FREE = {"method": "free-space", "frequency_mhz": 1000, "distance_km": 4000}
AIRCRAFT = example(
    "propagation/p528", method="p528", step_km=None, frequency_mhz=6000, low_height_m=10, distance_km=400
)
RIDGE = {"distance_km": [0, 1, 2, 3, *range(5, 105, 5)], "height_m": [0, 0, 200] + [0] * 21, "zone": ["inland"] * 24}
# From an antenna 30 m high, on an Earth of about 8500 km.
RIDGE_DEG = math.degrees(math.atan(0.170 / 2 - 2 / 17_000))


def dish(azimuth_deg, elevation_deg, **more):
    return {"max_gain_dbi": 52, "azimuth_deg": azimuth_deg, "elevation_deg": elevation_deg} | more


def side_lobe_dbi(off_axis_deg):
    return 32 - 25 * math.log10(off_axis_deg)


def contour(**fields):
    return run(CONTOUR, {"latitude_deg": 50, "longitude_deg": 0, "azimuth_step_deg": 90} | fields)


def study(propagation, **gains):
    interferer = {"tx_power_dbw": 0, "propagation": propagation} | gains
    return {"victim": {"max_interference_dbw": -150}, "interferers": [interferer]}


def unplaced(name, **changes):
    request = example(f"propagation/{name}", method=name, **changes)
    return {field: value for field, value in request.items() if "itude" not in field}


@pytest.mark.parametrize(
    ("method", "changes"),
    [
        ("p452", {}),
        ("p1812", {"location_percent": 50}),
        ("p1546", {"tx_height_m": 30, "path": None, "tx_effective_height_m": None}),
    ],
)
def test_a_ridge_lifts_the_path_towards_the_beam(with_stand_in_curves, method, changes):
    path = unplaced(method, profile=RIDGE, **changes)
    east = contour(required_loss_db=170, earth_station=dish(90, 6), propagation=path)["radials"][1]
    assert east["path_elevation_deg"] == approx(RIDGE_DEG, abs=0.001)
    assert east["required_loss_db"] == approx(170 + side_lobe_dbi(6 - RIDGE_DEG), abs=0.01)


@pytest.mark.parametrize("max_gain_dbi", [52, 75])
def test_an_aircraft_is_found_in_the_beam_however_narrow(max_gain_dbi):
    # At 20° the aircraft is 27.33 km out, since d tan 20° + d²/17000 = 9.99 km. It is 29.1 km away, for 137.3 dB in
    # free space and 0.1 dB by gases, so it must sink until the gain is 1.1 dB less. Each degree takes 1.47 km.
    wavelengths = 10 ** ((max_gain_dbi - 7.7) / 20)
    expected_km = 27.33 + 1.47 * 20 * math.sqrt(1.1) / wavelengths
    antenna = dish(90, 20, max_gain_dbi=max_gain_dbi)
    reply = contour(required_loss_db=138.5 - max_gain_dbi, earth_station=antenna, propagation=AIRCRAFT)
    distances = [one["separation_distance_km"] for one in reply["radials"]]
    assert distances == approx([0.01, expected_km, 0.01, 0.01], abs=0.05)


def test_a_path_that_ends_before_the_beam_is_flagged():
    request = {"required_loss_db": 110, "earth_station": dish(90, 10, path_azimuth_deg=90)}
    short, long = (run(SEPARATION, request | {"propagation": AIRCRAFT | {"distance_km": km}}) for km in (20, 400))
    assert "beam_beyond_path" in codes(short)
    assert (long["safe_from_km"] > 55, codes(long)) == (True, [])


def test_a_beam_between_two_radials_is_not_missed():
    request = {"required_loss_db": 125, "earth_station": dish(100, 3), "propagation": FREE}
    reply = contour(**request)
    assert [one["azimuth_deg"] for one in reply["radials"]] == [0, 90, 180, 270, 100]
    reach_km = 10 ** ((125 + side_lobe_dbi(3) - 92.44778) / 20)
    assert (reply["max_distance_km"], reply["max_safe_from_km"]) == approx((reach_km, reach_km), rel=1e-4)
    assert shapely.geometry.shape(reply["geometry"]).is_valid

    fixed = contour(**request, azimuth_step_deg=None, radials=[{"azimuth_deg": at} for at in (0, 120, 240)])
    assert (len(fixed["radials"]), codes(fixed)) == (3, ["beam_between_radials"])

    coarse, fine = (
        run(DISTANCE, dict(HANDBOOK_EXAMPLE, required_loss_db=180, earth_station=dish(355, 3), azimuth_step_deg=step))
        for step in (90, 5)
    )
    assert coarse["coordination_distance_km"] == fine["coordination_distance_km"]


def test_a_study_points_a_dish_at_either_end_of_a_placed_path():
    # The path runs due north, and the ridge is the transmitter's horizon.
    path = example("propagation/p452", method="p452", profile=RIDGE, rx_latitude_deg=48.9)
    rx_horizon_deg = math.degrees(-math.sqrt(2 * 0.010 / 8931))
    request = study(path, tx_earth_station=dish(0, 10), rx_earth_station=dish(180, 10))
    (entry,) = run(STUDY, request)["interferers"]
    expected = side_lobe_dbi(10 - RIDGE_DEG), side_lobe_dbi(10 - rx_horizon_deg)
    assert (entry["tx_gain_dbi"], entry["rx_gain_dbi"]) == approx(expected, abs=0.01)


def test_a_study_points_a_dish_at_a_satellite():
    overhead = example("propagation/p619", method="p619", earth_latitude_deg=0, earth_longitude_deg=-55)
    (entry,) = run(STUDY, study(overhead, tx_gain_dbi=0, rx_earth_station=dish(33, 80)))["interferers"]
    assert entry["rx_gain_dbi"] == approx(side_lobe_dbi(10))
    both = study(overhead, tx_earth_station=dish(0, 80), rx_earth_station=dish(33, 80))
    assert "off_axis_deg" in refusal(STUDY, both).message


def test_the_azimuth_of_a_path_is_never_guessed_nor_given_twice():
    where = ("interferers", 0, "rx_earth_station", "path_azimuth_deg")
    assert refusal(STUDY, study(FREE, tx_gain_dbi=0, rx_earth_station=dish(0, 5))).location == where
    placed = example("propagation/p452", method="p452")
    twice = study(placed, tx_gain_dbi=0, rx_earth_station=dish(0, 5, path_azimuth_deg=9))
    assert refusal(STUDY, twice).location == where


@pytest.mark.parametrize(
    ("link", "suspect"),
    [
        ({"eirp_dbw": 30, "rx_gain_dbi": 52}, True),
        ({"eirp_dbw": 30, "rx_gain_dbi": -10}, True),
        ({"tx_power_dbw": 0, "tx_gain_dbi": 52, "rx_gain_dbi": 0}, True),
        ({"eirp_dbw": 30, "rx_gain_dbi": 0}, False),
        ({"tx_power_dbw": 0, "tx_gain_dbi": 0, "rx_gain_dbi": 40}, False),
    ],
)
def test_a_gain_in_the_budget_and_in_the_dish_is_flagged(link, suspect):
    fields = {"budget": link | {"max_interference_dbw": -100}, "earth_station": dish(90, 20)}
    replies = [
        run(DISTANCE, dict(HANDBOOK_EXAMPLE, required_loss_db=None, **fields)),
        contour(**fields, propagation=FREE),
        run(SEPARATION, fields | {"earth_station": dish(90, 20, path_azimuth_deg=0), "propagation": FREE}),
    ]
    for reply in replies:
        assert ("gain_counted_twice" in codes(reply)) == suspect
        assert [one["edition"] for one in reply["supporting_methods"]] == ["2012", "Appendix 8"]


@pytest.mark.parametrize(("max_gain_dbi", "expected"), [(15, ["dish_too_small"]), (30, [])])
def test_a_dish_too_small_for_its_pattern_is_flagged(max_gain_dbi, expected):
    pointed = dish(90, 20, max_gain_dbi=max_gain_dbi)
    aside = {"max_gain_dbi": max_gain_dbi, "off_axis_deg": 180}
    assert codes(run(STUDY, study(FREE, tx_gain_dbi=0, rx_earth_station=aside))) == expected
    assert codes(contour(required_loss_db=120, earth_station=pointed, propagation=FREE)) == expected
    assert codes(run(DISTANCE, dict(HANDBOOK_EXAMPLE, earth_station=pointed))) == expected
