"""What a request leaves open fails a verdict or a requirement only where it could change the outcome."""

import json
import math

import pytest
from pytest import approx

from app.calculations.interference.study.reply import StudyReply
from app.reports.plots import draw
from tests.support import answer, codes, example, refusal, run

STUDY = "interference/study"
SEPARATION = "coordination/separation"
CONTOUR = "coordination/contour"
P452 = example("propagation/p452", method="p452")
ARCTIC = example("propagation/p619", method="p619", frequency_mhz=23_000, n_wet=20, earth_gain_dbi=20)
ARCTIC |= {"earth_latitude_deg": 69.65, "earth_longitude_deg": 18.96, "earth_height_km": 0.02}
ARCTIC |= {"space_longitude_deg": -28}
HUMID = example("propagation/p619", method="p619", n_wet=120)
SOUND = {"distance_km": list(range(0, 201, 5)), "height_m": [20] + [0] * 39 + [20]}
OVER_WATER = P452 | {"rx_latitude_deg": 49.8, "profile": SOUND}


def study(path, limit=0, **more):
    interferer = {"eirp_dbw": 0, "rx_gain_dbi": 0, "propagation": path}
    return {"victim": {"max_interference_dbw": limit}, "interferers": [interferer]} | more


def level(path):
    return run(STUDY, study(path))["interference_dbw"]


def meets(calculation, request, field, **limits):
    check = {"id": "a", "calculation": calculation, "input": request, "require": {field: limits}}
    (result,) = json.loads(answer("plans/check", json.dumps({"version": 1, "checks": [check]}).encode()).body)["checks"]
    assert result["status"] != "error", result
    return result["status"] == "passed"


def test_dry_air_is_near_the_winter_of_high_latitudes():
    # For this path in P.835's high-latitude winter, pycraf 2.1.0 gives 2.1 dB of gases.
    request = {name: value for name, value in ARCTIC.items() if name != "method"}
    reply = run("propagation/p619", request)
    less_db = reply["basic_transmission_loss_db"] - reply["worst_case"]["basic_transmission_loss_db"]
    assert 2.1 - 0.5 < reply["gas_loss_db"] - less_db <= 2.1
    assert not meets("propagation/p619", request, "single_entry_loss_db", min=reply["single_entry_loss_db"] - 1)

    mean = run("propagation/p619", request | {"n_wet": 48, "water_vapour_density_g_m3": 7.5 * math.exp(-0.02 / 2)})
    assert (mean["gas_loss_db"], mean["worst_case"]) == (approx(reply["gas_loss_db"]), None)
    too_wet = request | {"earth_height_km": 10, "water_vapour_density_g_m3": 7.5}
    assert refusal("propagation/p619", too_wet).location == ("water_vapour_density_g_m3",)


DRY = {"water_vapour_density_g_m3": 20 / 6.338 * math.exp(-0.8416 * 0.7)}  # The median, less 0.8416 σ for 20 %.
FARADAY = {"frequency_mhz": 1000, "entry": "multiple", "earth_height_km": 0}
NULL = {"electron_content_per_m2": 1.5e14 / 2.36 / 5e-5, "magnetic_field_t": 5e-5}
LONG = P452 | {"time_percent": 50, "rx_latitude_deg": 49.8, "profile": SOUND | {"zone": ["inland"] * 41}}
AIR = example("propagation/p528", method="p528", step_km=None)


@pytest.mark.parametrize(
    ("code", "path", "specified"),
    [
        ("humid_air_assumed", ARCTIC, DRY),
        ("humid_air_assumed", ARCTIC | {"water_vapour_density_g_m3": 20}, DRY),
        ("polarization_assumed", HUMID | {"polarization": None}, {"polarization": {"loss_db": 0}}),
        ("faraday_null", HUMID | FARADAY | {"polarization": NULL}, {"polarization": {"loss_db": 0}}),
        ("gains_differ", LONG | {"rx_gain_dbi": 70}, {"rx_gain_dbi": 0}),
        ("weaker_than_median", AIR | {"time_percent": 99}, {"time_percent": 1}),
        ("zones_assumed", OVER_WATER, {"profile": SOUND | {"zone": ["coastal_land", *["sea"] * 39, "coastal_land"]}}),
        (
            "profile_length_differs",
            LONG | {"rx_latitude_deg": 48 + math.degrees(160 / 6371)},
            {"profile": LONG["profile"] | {"distance_km": list(range(0, 161, 4))}},
        ),
    ],
)
def test_a_study_must_hold_in_its_worst_case(code, path, specified):
    given, worst = level(path), level(path | specified)
    between = (given + worst) / 2
    assert worst > given + 1
    reply = run(STUDY, study(path, between))
    assert (reply["passed"], "fails_in_worst_case" in codes(reply)) == (False, True)
    assert reply["worst_case"]["interference_dbw"] == approx(worst, abs=0.01)
    assert [one["code"] for one in reply["worst_case"]["causes"]] == [code]
    assert run(STUDY, study(path, worst + 0.1))["passed"]
    assert run(STUDY, study(path, between, accept=[code]))["passed"]
    assert run(STUDY, study(path | {"accept": [code]}, between))["passed"]
    for field in ("interference_dbw", "interferers[*].interference_dbw"):
        assert [meets(STUDY, study(path), field, max=limit) for limit in (between, worst + 0.1)] == [False, True]


def test_scintillation_below_5_degrees_is_bounded():
    low = HUMID | {"space_longitude_deg": -68, "time_percent": 1, "water_vapour_density_g_m3": 10}
    reply = run(STUDY, study(low))
    assert reply["worst_case"]["interference_dbw"] - reply["interference_dbw"] == approx(6)
    assert run(STUDY, study(low | {"entry": "multiple"}))["worst_case"] is None


def test_the_worst_case_holds_in_a_reference_bandwidth():
    def passes(margin_db):
        request = study(HUMID | {"polarization": None}, level(HUMID) - 3 - 60 + margin_db)
        request["victim"]["reference_bandwidth_hz"] = 1
        request["interferers"][0]["emission_bandwidth_hz"] = 1e6
        return run(STUDY, request)["passed"]

    assert (passes(2.9), passes(3.1)) == (False, True)


@pytest.mark.parametrize(
    ("count", "more", "passed"),
    [(5, {}, True), (6, {}, False), (500, {}, False), (500, {"max_i_over_n_db": 25}, True)],
)
def test_single_entry_criteria_alone_pass_only_a_few_interferers(count, more, passed):
    request = {"noise_dbw": -120, "criteria": ["fss-single"], "interferers": [{"interference_dbw": -132}] * count}
    reply = run("interference/assessment", request | more)
    assert (reply["passed"], codes(reply)) == (passed, [] if passed else ["aggregate_not_judged"])


@pytest.mark.parametrize(
    ("criterion", "mhz", "i_over_n_db", "passed"),
    [
        ("radiodetermination", 2800, -8, False),
        ("radiodetermination", 2800, -11, True),
        ("radiodetermination-2700-2900", 5600, -10.5, True),
    ],
)
def test_a_criterion_of_another_band_blocks_if_the_right_one_is_missed(criterion, mhz, i_over_n_db, passed):
    path = {"method": "free-space", "frequency_mhz": mhz, "distance_km": 10}
    reply = run(STUDY, study(path, victim={"noise_dbw": level(path) - i_over_n_db, "criteria": [criterion]}))
    assert (reply["passed"], codes(reply)) == (passed, ["criterion_for_another_band"])


def test_a_distance_that_is_a_lower_bound_meets_no_upper_limit():
    dish = {"max_gain_dbi": 55, "azimuth_deg": 0, "elevation_deg": 3}
    path = AIR | {"frequency_mhz": 8000, "high_height_m": 10_000, "distance_km": 60}
    request = {"required_loss_db": 125, "propagation": path}
    short = request | {"earth_station": dish | {"path_azimuth_deg": 0}}
    assert "beam_beyond_path" in codes(run(SEPARATION, short))
    assert not meets(SEPARATION, short, "safe_from_km", max=100)
    assert meets(SEPARATION, short, "safe_from_km", min=0)
    assert meets(SEPARATION, short | {"propagation": path | {"accept": ["beam_beyond_path"]}}, "safe_from_km", max=100)
    around = request | {"earth_station": dish, "latitude_deg": 48, "longitude_deg": 11, "azimuth_step_deg": 90}
    assert not meets(CONTOUR, around, "max_safe_from_km", max=100)

    hills = {"distance_km": [0, 5, 10, 15, 40], "height_m": [0, 200, 0, 0, 3000], "zone": ["inland"] * 5}
    in_sight_again = {"required_loss_db": 155, "propagation": P452 | {"profile": hills}}
    assert run(SEPARATION, in_sight_again)["first_crossing_km"] == 10
    assert not meets(SEPARATION, in_sight_again, "first_crossing_km", max=100)


def test_a_separation_without_zones_must_hold_over_the_sea():
    request = {"required_loss_db": 152, "propagation": OVER_WATER}
    reply = run(SEPARATION, request)
    inland_km, sea_km = reply["safe_from_km"], reply["over_sea"]["safe_from_km"]
    assert [meets(SEPARATION, request, "safe_from_km", max=km) for km in (inland_km, sea_km)] == [False, True]
    unplaced = {name: value for name, value in OVER_WATER.items() if not name.endswith("itude_deg")}
    around = request | {"propagation": unplaced, "latitude_deg": 48, "longitude_deg": 11, "azimuth_step_deg": 120}
    assert [meets(CONTOUR, around, "max_safe_from_km", max=km) for km in (inland_km + 5, 200)] == [False, True]


def test_a_contour_follows_its_radials_between_them():
    sea = {"source": "flat", "length_km": 150, "step_km": 2, "zone": "sea"}
    radials = [{"azimuth_deg": azimuth, "profile": sea} for azimuth in (350, 10)]
    request = example(CONTOUR, earth_station=None, required_loss_db=150, radials=radials)
    found = {one["azimuth_deg"]: one["safe_from_km"] for one in run(CONTOUR, request)["radials"]}
    assert found[0] == found[10] > found[20]


def test_rain_scatter_that_is_left_out_is_bounded():
    name = "coordination/distance"
    request = example(name, zones=[{"zone": "inland"}], horizon_elevation_deg=3, radials=[])
    # The example's 180 dB are the 134 dB of its rain scatter and the terrestrial station's 46 dBi.
    rains = [request | {"rain_scatter": request["rain_scatter"] | {"rain_zone": zone}} for zone in "ACFLN"]
    worst_km = max(run(name, one)["coordination_distance_km"] for one in rains)
    dry = request | {"rain_scatter": None}
    assert run(name, dry)["coordination_distance_km"] < worst_km - 1
    limits = (worst_km - 1, worst_km + 0.01)
    assert [meets(name, dry, "coordination_distance_km", max=km) for km in limits] == [False, True]


def test_protection_must_hold_in_the_cells_next_to_the_station():
    flat = {"source": "flat", "zone": "inland", "step_km": 1}
    path = {name: value for name, value in P452.items() if not name.endswith("itude_deg")} | {"profile": flat}
    request = {"latitude_deg": 48, "longitude_deg": 11, "radius_km": 5, "cell_size_m": 1000, "propagation": path}
    at_edge_db = 32.448 + 20 * math.log10(7500 * 0.5)
    reply = run("propagation/area", request | {"min_loss_db": 108})
    assert reply["worst_margin_db"] > 0
    assert reply["worst_case"]["worst_margin_db"] == approx(at_edge_db - 108, abs=0.01)
    for field, limit in (("worst_margin_db", 0), ("area_meeting_percent", 100)):
        found = [meets("propagation/area", request | {"min_loss_db": db}, field, min=limit) for db in (108, 103)]
        assert found == [False, True]


@pytest.mark.parametrize("scope", ["aggregate", "single"])
def test_a_requirement_holds_in_the_worst_case_beside_a_reference_bandwidth(scope):
    # The assumed mismatch is 3 dB, and 1 kHz holds a thousandth of 1 MHz.
    matched_dbw = level(HUMID)
    request = study(HUMID | {"polarization": None}, matched_dbw - 30 + 0.1)
    request["victim"] |= {"reference_bandwidth_hz": 1000, "scope": scope}
    request["interferers"][0]["emission_bandwidth_hz"] = 1e6
    reply = run(STUDY, request)
    assert reply["passed"] is True
    assert reply["reference_levels_dbw"] == approx([matched_dbw - 33])
    assert reply["worst_case"]["reference_levels_dbw"] == approx([matched_dbw - 30])
    for field in ("interference_dbw", "interferers[*].interference_dbw"):
        assert meets(STUDY, request, field, max=matched_dbw + 0.1)
        assert not meets(STUDY, request, field, max=matched_dbw - 0.1)
    assert not meets(STUDY, request, "margin_db", min=1)


@pytest.mark.parametrize(
    "shelter",
    [
        lambda percent: {"clutter_location_percent": percent},
        lambda percent: {"building": {"kind": "traditional", "probability_percent": percent}},
    ],
)
def test_clutter_or_a_building_above_the_median_is_judged_at_100_less(shelter):
    path = HUMID | {"entry": "multiple"}
    reply = run(STUDY, study(path | shelter(95), limit=level(path | shelter(50))))
    assert reply["worst_case"]["interference_dbw"] == approx(level(path | shelter(5)))
    assert reply["passed"] is False


@pytest.mark.parametrize("percent", [0.7, 0.95, 1])
def test_a_study_may_be_for_any_small_percentage(percent):
    reply = run(STUDY, study(HUMID | {"time_percent": percent}))
    assert reply["passed"] is True
    assert "objective_looks_like_fraction" not in codes(reply)


def test_a_single_entry_criterion_with_a_worst_case_can_be_plotted():
    request = study(HUMID | {"polarization": None})
    request["victim"]["scope"] = "single"
    reply = StudyReply.model_validate(run(STUDY, request))
    assert b"Single-entry limit" in draw(reply, "svg")
