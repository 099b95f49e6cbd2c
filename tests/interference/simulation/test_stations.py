"""Fixed stations against a study of the same path, and against arithmetic."""

import math
from statistics import NormalDist

import numpy as np
import pytest

from app.calculations.core.validation import validate
from app.calculations.interference.simulation.request import SimulationRequest
from tests.propagation.area.test_area import install_hills
from tests.support import codes, refusal, run

ROUTE = "interference/simulation"
DISH = {"pattern": "f699", "max_gain_dbi": 32, "azimuth_deg": 20, "elevation_deg": 4}
CHANNEL = {"frequency_mhz": 3600, "bandwidth_hz": 1e7, "noise_temperature_k": 300}
VICTIM = {"latitude_deg": 44.2, "longitude_deg": -71.8, "height_m": 10} | CHANNEL
AIM = {"pattern": "f699", "max_gain_dbi": 38, "azimuth_deg": 206, "elevation_deg": -1}
PLACE = {"latitude_deg": 44.7, "longitude_deg": -71.5, "height_m": 40}
LEVEL = {"source": "flat", "zone": "inland"}
HILLS = {"source": "terrain", "zone": "inland"}
AIR = {"polarization": "vertical", "delta_n": 45, "n0": 325}
METHODS = {"p452": AIR, "p1812": AIR, "p1546": {"rx_environment": "rural"}}
P452 = {"method": "p452", "profile": LEVEL} | AIR
STATION = PLACE | {"eirp_dbw": 10}


def request(stations=(STATION,), propagation=P452, victim=None, **changes):
    source = {"name": "Masts", "type": "stations", "stations": list(stations), "propagation": propagation}
    return {"victim": VICTIM | (victim or {"gain_dbi": 0}), "sources": [source], "samples": 4000} | changes


def levels_dbw(body, percents):
    """The source's level when all its paths are at some percentages."""
    parsed = validate(SimulationRequest, body)
    source = parsed.sources[0].build(parsed.context()).source
    return 10 * np.log10(source.draw(np.random.default_rng(1), len(percents), np.array(percents, float)))


def study(percent, method="p452", profile=LEVEL, gains=(0, 0), **ends):
    path = {"method": method, "profile": profile, "frequency_mhz": 3600, "time_percent": percent} | METHODS[method]
    path |= {f"tx_{name}": PLACE[name] for name in PLACE} | {f"rx_{name}": VICTIM[name] for name in PLACE}
    if method == "p452":
        path |= {"tx_gain_dbi": gains[0], "rx_gain_dbi": gains[1]}
    interferer = {"propagation": path} | (ends or {"eirp_dbw": 10, "rx_gain_dbi": 0})
    return run("interference/study", {"victim": CHANNEL, "interferers": [interferer]})


@pytest.mark.usefixtures("with_stand_in_curves")
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("profile", [LEVEL, HILLS])
def test_one_station_is_a_study_at_the_same_percentage(method, profile):
    install_hills()
    ends = {"tx_power_dbw": 0, "tx_earth_station": AIM, "rx_earth_station": DISH}
    (entry,) = study(50, method, profile, **ends)["interferers"]
    gains = entry["tx_gain_dbi"], entry["rx_gain_dbi"]
    percents = [50, 20, 10, 3, 1, *([0.1, 0.005] if method == "p452" else [])]
    expected = [study(percent, method, profile, gains, **ends)["interference_dbw"] for percent in percents]
    propagation = {"method": method, "profile": profile} | METHODS[method]
    body = request([PLACE | {"tx_power_w": 1, "antenna": AIM}], propagation, {"antenna": DISH})
    assert levels_dbw(body, percents) == pytest.approx(expected, abs=0.15)


def test_an_aircraft_is_p528_on_both_sides_of_the_median():
    aircraft = {"latitude_deg": 46.2, "longitude_deg": -71.8, "height_m": 9000, "eirp_dbw": 0}
    path = {"distance_km": 6371 * math.radians(2), "low_height_m": 10, "high_height_m": 9000, "frequency_mhz": 3600}
    air = {"polarization": "vertical"}
    losses = [run("propagation/p528", path | air | {"time_percent": p}) for p in (1, 20, 95)]
    found = levels_dbw(request([aircraft], air | {"method": "p528"}), [1, 20, 95])
    assert -found == pytest.approx([loss["basic_transmission_loss_db"] for loss in losses], abs=0.2)


def test_free_space_is_steady_and_adds():
    overhead = {"latitude_deg": 44.2, "longitude_deg": -71.8, "height_m": 510, "ground_m": 500, "eirp_dbw": -40}
    reply = run(ROUTE, request([overhead] * 10, {"method": "free-space"}))
    level_dbw = -40 + 10 - 20 * math.log10(4 * math.pi * 1000 * 3.6e9 / 299_792_458)
    assert reply["i_over_n_db"] == pytest.approx([level_dbw - reply["noise_dbw"]] * 3, abs=0.02)


def test_many_stations_in_both_kinds_of_fading():
    count = 5
    together, apart = (
        run(ROUTE, request([STATION] * count, fading=fading, samples=100_000, time_percents=[20, 2]))
        for fading in ("together", "independent")
    )
    for percent, found in zip([20, 2], together["i_over_n_db"], strict=True):
        assert found == pytest.approx(study(percent)["i_over_n_db"] + 10 * math.log10(count), abs=0.6)
    # The sum of independent copies, from quantiles that studies give.
    deviates = np.linspace(-4.2, 0, 22)
    single_db = [study(100 * NormalDist().cdf(deviate))["i_over_n_db"] for deviate in deviates]
    drawn_db = np.interp(np.random.default_rng(5).standard_normal((200_000, count)), deviates, single_db)
    expected = np.percentile(10 * np.log10((10 ** (drawn_db / 10)).sum(axis=1)), [80, 98])
    assert apart["i_over_n_db"] == pytest.approx(expected, abs=0.6)


def test_outside_the_methods_times_the_loss_is_on_the_safe_side():
    body = request(propagation=P452 | {"method": "p1812"})
    rarest, rare, lowest, median, usual = levels_dbw(body, [1e-4, 0.1, 1, 50, 99])
    assert rarest > rare > lowest > median == usual
    passing = run(ROUTE, body | {"criteria": [{"time_percent": 1, "max_i_over_n_db": 0}], "samples": 20_000})
    assert not any(warning["blocking"] for warning in passing["warnings"])
    quiet = request([PLACE | {"eirp_dbw": -50}], P452 | {"method": "p1812"}, samples=20_000)
    reply = run(ROUTE, quiet | {"criteria": [{"time_percent": 0.5, "max_i_over_n_db": 0}]})
    assert reply["criteria"][0]["met"]
    assert not reply["passed"]
    assert "time_percent_extrapolated" in codes(reply)


@pytest.mark.parametrize(("margin_db", "is_warned"), [(4, True), (10, False)])
def test_a_pass_within_the_methods_error_is_told(margin_db, is_warned):
    station = PLACE | {"eirp_dbw": 10 - study(20)["i_over_n_db"] - 10 - margin_db}
    reply = run(ROUTE, request([station], criteria=[{"time_percent": 20, "max_i_over_n_db": -10}]))
    assert reply["passed"]
    assert ("within_method_error" in codes(reply)) == is_warned


@pytest.mark.parametrize(
    ("length_km", "heights_m", "is_doubted"),
    [(60.5, [400, 300, 100], False), (60.5, [100, 300, 400], True), (66, [400, 300, 100], True)],
)
def test_a_profile_must_end_at_the_victim(length_km, heights_m, is_doubted):
    profile = {"distance_km": [0, 30, length_km], "height_m": heights_m, "zone": ["inland"] * 3}
    body = request([STATION | {"propagation": P452 | {"profile": profile}}], None, {"gain_dbi": 0, "ground_m": 100})
    assert ("different_victims" in codes(run(ROUTE, body))) == is_doubted


def test_low_ground_of_unknown_zone_is_sea():
    ground = {"distance_km": [0, 30, 60.5], "height_m": [5, 0, 5]}
    unknown, sea = (
        levels_dbw(request(propagation=P452 | {"profile": ground | zones}), [1])
        for zones in ({}, {"zone": ["coastal_land", "sea", "coastal_land"]})
    )
    assert unknown == pytest.approx(sea)


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (
            request(propagation=P452 | {"method": "p1812"}, victim={"gain_dbi": 0, "frequency_mhz": 7000}),
            "out_of_range",
        ),
        (request([STATION | {name: VICTIM[name] for name in PLACE}]), "out_of_range"),
        (request(propagation=None), "missing_field"),
        (request([PLACE | {"tx_power_w": 5}]), "missing_field"),
    ],
)
def test_bad_input_is_refused(body, code):
    assert refusal(ROUTE, body).code == code


def test_a_deployment_is_warned_of_its_methods_limits_too():
    ring = {"name": "Ring", "type": "deployment", "ring": {"inner_km": 60, "outer_km": 61}, "count": 1, "height_m": 30}
    source = ring | {"eirp_dbw": -20, "propagation": P452 | {"method": "p1812"}}
    body = request(time_percents=[0.5], sources=[source])
    criterion = {"time_percent": 0.5, "max_i_over_n_db": run(ROUTE, body)["high_i_over_n_db"][0] + 3}
    reply = run(ROUTE, body | {"criteria": [criterion]})
    assert not reply["passed"]
    assert {"time_percent_extrapolated", "within_method_error"} <= set(codes(reply))


def test_a_wrong_sign_does_not_carry_a_station_out_of_harms_way():
    assert "other sign of its longitude" in refusal(ROUTE, request([STATION | {"longitude_deg": 71.5}])).message
    body = request([STATION | {"longitude_deg": 4}], {"method": "free-space"}, {"gain_dbi": 0, "longitude_deg": -4})
    assert "station_looks_misplaced" in codes(run(ROUTE, body))


@pytest.mark.parametrize("propagation", [P452, {"method": "free-space"}])
def test_surroundings_add_the_losses_of_their_own_routes(propagation):
    building = {"kind": "traditional", "probability_percent": 10}
    low = STATION | {"height_m": 8}
    body = request([low | {"surroundings": {"tx_clutter_location_percent": 5, "rx_building": building}}], propagation)
    clutter = run("propagation/p2108-clutter", {"frequency_mhz": 3600, "distance_km": 60.5, "location_percent": 5})
    entry = run(
        "propagation/p2109-building-entry", {"frequency_mhz": 3600, "building": "traditional", "location_percent": 10}
    )
    added_db = levels_dbw(request([low], propagation), [50, 1]) - levels_dbw(body, [50, 1])
    assert added_db == pytest.approx(clutter["clutter_loss_db"] + entry["building_entry_loss_db"], abs=0.001)
    cited = str(run(ROUTE, body)["supporting_methods"])
    assert "P.2108" in cited
    assert "P.2109" in cited


@pytest.mark.parametrize(
    ("height_m", "percent", "propagation", "code"),
    [
        (8, 5, P452, None),
        (40, 5, {"method": "free-space"}, "antenna_above_clutter"),
        (8, 95, P452, "weaker_than_median"),
        (8, 5, P452 | {"profile": LEVEL | {"clutter_height_m": 15}}, "clutter_counted_twice"),
    ],
)
def test_a_doubtful_clutter_loss_gives_no_pass(height_m, percent, propagation, code):
    station = PLACE | {"eirp_dbw": -10, "height_m": height_m, "surroundings": {"tx_clutter_location_percent": percent}}
    reply = run(ROUTE, request([station], propagation, criteria=[{"time_percent": 20, "max_i_over_n_db": -10}]))
    assert reply["criteria"][0]["met"]
    assert reply["passed"] == (code is None)
    assert [warning["code"] for warning in reply["warnings"] if warning["blocking"]] == [code] * (code is not None)


def test_surroundings_are_refused_where_their_models_do_not_hold():
    station = STATION | {"surroundings": {"tx_clutter_location_percent": 5}}
    assert (
        "not terrestrial" in refusal(ROUTE, request([station], {"method": "p528", "polarization": "vertical"})).message
    )
    assert refusal(ROUTE, request([station], victim={"gain_dbi": 0, "frequency_mhz": 400})).code == "out_of_range"


def test_receivers_at_one_place_do_not_share_their_paths():
    first, second = (
        validate(SimulationRequest, request(propagation={"method": "free-space"}, victim=victim))
        for victim in ({"gain_dbi": 0}, {"gain_dbi": 20, "frequency_mhz": 1800})
    )
    weak, strong = (first.sources[0].build(one.context()).source.steady_w for one in (first, second))
    assert strong / weak == pytest.approx(100 * 2**2)
