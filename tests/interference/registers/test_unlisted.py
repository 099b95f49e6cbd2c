"""A plan's requirement on a list must hold for what the list leaves out."""

import json

import pytest

from tests.interference.registers.invented import FREE_SPACE, P452, by_pair, install_hills, link, station
from tests.support import answer, run

NAME = "interference/screening"
NEW = link("new", (0, 0), (0, 20))
NEAR = link("near", (10, 0), (10, 20))
FAINT = link("faint", (60, 0), (60, 20), carrier_dbw=-150)
"""It has the least I/N, and the least C/I too."""
REQUEST = FREE_SPACE | {"register": [NEAR, FAINT], "proposed": [NEW], "list_within_db": 300}


def passes(request, require, name=NAME):
    check = {"id": "a", "calculation": name, "input": request, "require": require}
    report = json.loads(answer("plans/check", json.dumps({"version": 1, "checks": [check]}).encode()).body)
    assert report["checks"][0]["status"] != "error"
    return report["passed"]


@pytest.mark.parametrize("hiding", [{"max_cases": 2}, {"list_within_db": 15}])
def test_an_unlisted_pair_with_a_worse_figure_fails_the_requirement(hiding):
    hidden = by_pair(run(NAME, REQUEST)["cases"])["new", "faint"]
    request = REQUEST | hiding
    reply = run(NAME, request)
    assert (len(reply["cases"]), reply["unlisted_pair_count"]) == (2, 2)
    assert reply["least_c_over_i_db"] == pytest.approx(-150 - hidden["interference_dbw"])
    for field, bound, worse in [("c_over_i_db", "min", 1), ("basic_transmission_loss_db", "max", -1)]:
        missed = {f"cases[*].{field}": {bound: hidden[field] + worse}}
        assert not passes(request, missed)
        assert passes(request | {"accept": ["list_cut_short"]}, missed)
        assert passes(REQUEST, {f"cases[*].{field}": {bound: hidden[field] - worse}})
    assert passes(request, {"cases[*].c_over_i_db": {"min": hidden["c_over_i_db"] - 1}})
    assert passes(request, {"cases[*].i_over_n_db": {"max": -10}, "cases[*].margin_db": {"min": 0}})


def test_a_cut_list_of_aggregates_meets_no_limit_on_their_level():
    require = {"aggregates[*].degradation_percent": {"max": 50}}
    assert passes(REQUEST, require)
    assert not passes(REQUEST | {"max_cases": 1}, require)


def test_a_channel_lists_only_the_pairs_that_fail():
    register = [link("in line", (0, 10), (0, 30)), FAINT | {"carrier_dbw": -200}]
    request = FREE_SPACE | {"register": register, "proposed": NEW, "channels": [{"frequency_mhz": 7000}]}
    require = {"passed": {"equals": False}, "channels[0].cases[*].c_over_i_db": {"min": -20}}
    assert not passes(request, require, "interference/channels")
    assert passes(request | {"accept": ["list_cut_short"]}, require, "interference/channels")


def test_with_two_limits_the_greatest_level_of_each_is_given():
    over_sea = P452 | {"zone": "sea", "missing_tiles": "sea", "use_bound": False}
    request = REQUEST | {"propagation": over_sea, "short_term": {"time_percent": 0.001, "max_i_over_n_db": -20}}
    cases = run(NAME, request)["cases"]
    greatest = run(NAME, request | {"max_cases": 1})["greatest_levels"]
    assert len(greatest) == 3
    assert greatest == pytest.approx({name: max(case[name] for case in cases) for name in greatest})


def test_the_greatest_difference_of_ground_heights_is_given_once():
    install_hills(relief_m=0)

    def at(end, latitude_deg, ground_m):
        return station(end, 0, 0, latitude_deg=latitude_deg, longitude_deg=20.5, ground_m=ground_m)

    # The pairs into the register and those into the proposal are worked out apart. The terrain is 150 m high.
    old = NEAR | at("tx", 10.1, 150 + 99) | at("rx", 10.2, 150 + 100)
    new = NEW | at("tx", 10.3, 150) | at("rx", 10.4, 150)
    reply = run(NAME, REQUEST | {"register": [old], "proposed": [new], "propagation": P452})
    (warning,) = (one for one in reply["warnings"] if one["code"] == "ground_height_differs")
    assert ("100 m" in warning["message"], warning["location"]) == (True, "propagation")
