import math

import numpy as np
import pytest
import shapely
from pytest import approx

from app.domain.antennas.dish import Dish
from app.domain.contours import outline
from app.domain.interference.separation import Crossings, crossings
from app.domain.sphere import destination
from tests.support import codes, example, refusal, run

STUDY, SEPARATION, CONTOUR = "interference/study", "coordination/separation", "coordination/contour"
FREE = {"method": "free-space", "frequency_mhz": 1000, "distance_km": 900}


@pytest.mark.parametrize(
    ("gain", "wavelengths", "angle", "expected"),
    [(55, 200, 0.2, 55 - 4), (55, 200, 0.6, 2 + 15 * 2.30103), (55, 200, 10, 7), (55, 200, 90, -10),
     (42, 50, 1.9, 2 + 15 * 1.69897), (42, 50, 10, 52 - 16.9897 - 25), (42, 50, 48, 10 - 16.9897)],
)  # fmt: skip
def test_the_appendix_8_pattern(gain, wavelengths, angle, expected):
    one_metre_mhz = 299.792458
    assert Dish.of("appendix8", gain, one_metre_mhz, wavelengths).gain_dbi(angle) == approx(expected, abs=1e-4)


def test_a_study_is_its_paths_put_through_an_assessment():
    first = {
        "eirp_dbw": 10,
        "rx_earth_station": {"max_gain_dbi": 52, "diameter_m": 7, "off_axis_deg": 30},
        "propagation": example("propagation/p452", method="p452"),
    }
    near = {"tx_power_dbw": -50, "tx_earth_station": {"max_gain_dbi": 50, "off_axis_deg": 100}, "rx_gain_dbi": 3}
    rare = first | {"propagation": first["propagation"] | {"time_percent": 0.1}}
    request = example(STUDY, interferers=[first, near | {"propagation": FREE}, rare])
    reply = run(STUDY, request)
    losses = [
        run("propagation/p452", example("propagation/p452", time_percent=p))["basic_transmission_loss_db"]
        for p in (1, 0.1)
    ]
    dish = 32 - 25 * math.log10(30)
    levels = [10 + dish - losses[0], -50 - 10 + 3 - 151.5326, 10 + dish - losses[1]]
    expected = run(
        "interference/assessment", request["victim"] | {"interferers": [{"interference_dbw": x} for x in levels]}
    )
    assert [one["interference_dbw"] for one in reply["interferers"]] == approx(levels, abs=1e-4)
    assert (reply["interference_dbw"], reply["margin_db"]) == approx(
        (expected["interference_dbw"], expected["margin_db"]), abs=1e-4
    )
    assert (reply["max_time_percent"], codes(reply)) == (1.1, ["different_bands", "mixed_time_percentages"])


def test_a_fault_in_a_study_names_its_interferer():
    request = example(STUDY)
    request["interferers"][0]["propagation"]["profile"]["distance_km"][2] = 1
    assert refusal(STUDY, request).location == ("interferers", 0, "propagation", "profile", "distance_km", 2)
    request["interferers"][0]["propagation"]["frequncy_mhz"] = 1
    fault = refusal(STUDY, request)
    assert (fault.location[2:], "'frequency_mhz'" in fault.message) == (("propagation", "frequncy_mhz"), True)


def test_the_separation_is_the_farthest_point_that_falls_short():
    distance, loss = np.arange(1.0, 8), np.array([100, 120, 140, 125, 129, 150, 160.0])
    assert crossings(distance, loss, 130, None) == Crossings(3, 5, 6)
    assert crossings(distance, loss, 170, None) == Crossings(None, 7, None)
    assert crossings(distance, loss, 100, None) == Crossings(1, None, 1)


def test_a_free_space_separation_is_exact_and_never_guessed():
    reply = run(SEPARATION, {"required_loss_db": 140, "propagation": FREE})
    assert reply["separation_distance_km"] == approx(10 ** ((140 - 92.44778) / 20), rel=1e-5)
    beyond = run(SEPARATION, {"required_loss_db": 160, "propagation": FREE})
    assert (beyond["separation_distance_km"], codes(beyond)) == (None, ["beyond_range"])


def test_a_hill_in_view_is_beyond_the_first_crossing():
    distance = np.arange(0, 60.1, 0.5)
    height = 150 * np.exp(-(((distance - 8) / 1.5) ** 2)) + 1500 * np.exp(-(((distance - 40) / 3) ** 2))
    path = example("propagation/p452", profile={"distance_km": distance.tolist(), "height_m": height.tolist()})
    reply = run(SEPARATION, {"required_loss_db": 155, "propagation": path | {"method": "p452"}})
    assert 8 < reply["first_crossing_km"] < 11
    assert 39 < reply["separation_distance_km"] < reply["safe_from_km"] < 43


def test_a_contour_follows_the_dish_and_is_cut_at_the_date_line():
    request = example(
        CONTOUR, propagation=FREE, required_loss_db=135, radials=[{"azimuth_deg": 7, "required_loss_db": 130}]
    )
    request |= {"latitude_deg": -16.8, "longitude_deg": 179.9}
    reply = run(CONTOUR, request | {"earth_station": {"max_gain_dbi": 52, "azimuth_deg": 270, "elevation_deg": 10}})
    by_azimuth = {one["azimuth_deg"]: one for one in reply["radials"]}
    assert [by_azimuth[azimuth]["required_loss_db"] for azimuth in (270, 90, 7)] == approx([135 + 7, 135 - 10, 130])
    assert reply["max_distance_km"] == approx(10 ** ((142 - 92.44778) / 20), rel=1e-5)
    shape = shapely.geometry.shape(reply["geometry"])
    assert (shape.geom_type, shape.is_valid, shape.bounds[0], shape.bounds[2]) == ("MultiPolygon", True, -180, 180)


@pytest.mark.parametrize("centre", [(50, 10), (0, 180), (-17, 178.5), (65, -179), (88, 30), (-90, 0), (83, 170)])
def test_outlines_are_valid_and_hold_just_what_is_within(centre):
    azimuths, distances = np.arange(0.0, 360, 10), np.random.default_rng(5).uniform(50, 1000, 36)
    polygons = [shapely.Polygon(ring) for ring in outline(*centre, azimuths, distances)]
    shape = shapely.MultiPolygon(polygons)
    assert shape.is_valid, shapely.is_valid_reason(shape)
    assert all(polygon.exterior.is_ccw for polygon in polygons)
    for scale, inside in ((0.7, True), (1.3, False)):
        lat, lon = np.degrees(destination(*np.radians(centre), np.radians(azimuths), scale * distances / 6371))
        assert (shapely.intersects_xy(shape, lon, lat) == inside).all()
