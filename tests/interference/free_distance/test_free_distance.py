"""The interference-free distance, against a closed form and against the routes that it is made of."""

import math
import random
from statistics import NormalDist

import pytest
from pytest import approx

from tests.support import codes, example, refusal, run

NAME = "interference/free-distance"
z = NormalDist().inv_cdf


def smooth(eirp_dbw, length_km=200, **changes):
    path = {"method": "p1546", "frequency_mhz": 600, "time_percent": 50, "tx_height_m": 10, "rx_height_m": 10}
    path |= {"tx_effective_height_m": 10, "rx_environment": "rural", "path": [{"zone": "land", "length_km": length_km}]}
    return {"eirp_dbw": eirp_dbw, "location_sigma_db": 5.5, "propagation": path} | changes


def smooth_request(**changes):
    request = {"wanted": smooth(40), "unwanted": smooth(40), "required_ratio_db": 10}
    return request | {"time_percent": 90, "location_percent": 95} | changes


@pytest.mark.parametrize("seed", range(5))
def test_the_closed_form(with_stand_in_curves, seed):
    """The stand-in field falls by 40 lg d, so R = ΔP + 40 lg((s - x) / x) + YTR + YLR."""
    draw = random.Random(seed).uniform
    length, advantage, needed = draw(150, 400), draw(-5, 10), draw(0, 15)
    time, places, wanted_sigma, unwanted_sigma = draw(50, 99), draw(50, 99), draw(0, 3), draw(0, 6)
    request = {
        "wanted": smooth(40 + advantage, length, time_sigma_db=wanted_sigma),
        "unwanted": smooth(40, length, time_sigma_db=unwanted_sigma, location_sigma_db=3),
    }
    reply = run(NAME, request | {"required_ratio_db": needed, "time_percent": time, "location_percent": places})
    deviations = z(time / 100) * math.hypot(wanted_sigma, unwanted_sigma) + z(places / 100) * math.hypot(5.5, 3)
    exact = length / (1 + 10 ** ((needed + deviations - advantage) / 40))
    # Installed curves keep four decimals, so R is off by up to 0.0001 dB, and it falls by at least 0.17 dB/km.
    assert reply["free_distance_km"] == approx(exact, abs=7e-4)
    assert 0 < reply["first_failure_km"] - reply["free_distance_km"] < 1e-4
    assert reply["last_protected_km"] == reply["free_distance_km"]
    assert reply["unwanted"] == approx({"time_percent": 100 - time, "location_percent": 100 - places})
    assert codes(reply) == []


def ratio_by_other_routes(request, distance_km, length_km):
    """At 90 % of the time, where the method's own deviation is that of equation 4.6."""
    signals = {}
    for side, km in (("wanted", distance_km), ("unwanted", length_km - distance_km)):
        path = dict(request[side]["propagation"])
        route = f"propagation/{path.pop('method')}"
        if "profile" in path:
            count = path["profile"]["distance_km"].index(km) + 1
            path["profile"] = {name: values[:count] for name, values in path["profile"].items()}
        else:
            path["path"] = [{"zone": "land", "length_km": km}]
        median, high = (run(route, path | {"time_percent": p})["basic_transmission_loss_db"] for p in (50, 10))
        sigma = max(median - high, 0) / (1.282 if side == "wanted" else z(0.9))
        signals[side] = {"median_loss_db": median, "time_sigma_db": sigma, "location_sigma_db": 5.5}
        signals[side]["eirp_dbw"] = request[side]["eirp_dbw"]
    return run("interference/wanted-to-unwanted", signals | {"time_percent": 90, "location_percent": 95})["ratio_db"]


def test_the_other_routes_give_the_protection_ratio_at_the_distance(with_data):
    request = smooth_request()
    distance = run(NAME, request)["free_distance_km"]
    assert 10 <= ratio_by_other_routes(request, distance, 200) < 10.001
    assert ratio_by_other_routes(request, distance + 0.001, 200) < 10


def test_on_terrain_the_first_failure_decides():
    request = example(NAME, time_percent=90, required_ratio_db=15)
    places = range(8, 96, 4)
    ratios = [ratio_by_other_routes(request, km, 100) for km in places]
    holding = [km for km, ratio in zip(places, ratios, strict=True) if ratio >= 15]
    failure = min(set(places) - set(holding))
    assert failure < holding[-1]
    reply = run(NAME, request | {"required_distance_km": holding[-1]})
    assert reply["steps"]["ratio_db"] == approx(ratios, abs=1e-6)
    assert (reply["free_distance_km"], reply["first_failure_km"]) == (failure - 4, failure)
    assert (reply["last_protected_km"], reply["passed"]) == (holding[-1], False)
    assert run(NAME, request | {"required_distance_km": failure - 4})["passed"]
    assert codes(reply) == ["sigma_from_enhancement"]


def test_the_unwanted_signal_is_predicted_for_the_rest_of_the_time():
    request = example(NAME)
    request["wanted"]["time_sigma_db"] = 0
    path = request["unwanted"]["propagation"]
    median, rare = (
        run("propagation/radial", {"propagation": path | {"time_percent": p}})["basic_transmission_loss_db"][-3::-1]
        for p in (50, 1)
    )
    expected = [low - high for low, high in zip(rare, median, strict=True)]
    assert run(NAME, request)["steps"]["time_deviation_db"] == approx(expected)


def test_between_points_the_worse_neighbour_counts():
    request = example(NAME, time_percent=50)
    path = request["unwanted"]["propagation"]
    path["profile"] = {"distance_km": [0, 10, 20, 30, 50, 70, 90, 100], "height_m": [600] * 8}
    radial = run("propagation/radial", {"propagation": path})
    loss = dict(zip(radial["distance_km"], radial["basic_transmission_loss_db"], strict=True))
    steps = run(NAME, request | {"accept": ["paths_not_opposite"]})["steps"]
    level = dict(zip(steps["distance_km"], steps["unwanted_dbw"], strict=True))
    assert [level[30], level[40]] == approx([39 - loss[70], 39 - min(loss[50], loss[70])])


def test_protected_nowhere_and_everywhere():
    nowhere = run(NAME, example(NAME, required_ratio_db=300))
    assert (nowhere["free_distance_km"], nowhere["last_protected_km"], nowhere["passed"]) == (0, None, False)
    everywhere = run(NAME, example(NAME, required_ratio_db=-300))
    assert (everywhere["free_distance_km"], everywhere["first_failure_km"]) == (92, None)
    assert "protected_throughout" in codes(everywhere)


@pytest.mark.parametrize("fields", [["profile"], ["tx_latitude_deg", "rx_latitude_deg"]])
def test_a_path_that_was_not_reversed(fields):
    request = example(NAME)
    request["unwanted"]["propagation"] |= {name: request["wanted"]["propagation"][name] for name in fields}
    assert refusal(NAME, request).location == ("unwanted", "propagation")
    assert "paths_not_opposite" in codes(run(NAME, request | {"accept": ["paths_not_opposite"]}))


@pytest.mark.parametrize("change", [{"time_percent": 1}, {"location_percent": 95}])
def test_variability_is_not_counted_twice(change):
    request = smooth_request()
    request["unwanted"]["propagation"] |= change
    assert refusal(NAME, request).location[-2:] == ("propagation", *change)


def test_refusals(with_stand_in_curves):
    assert "150 km" in refusal(NAME, smooth_request(unwanted=smooth(40, 150))).message
    fault = refusal(NAME, smooth_request(wanted=smooth(40, location_sigma_db=None)))
    assert fault.location == ("wanted", "location_sigma_db")
