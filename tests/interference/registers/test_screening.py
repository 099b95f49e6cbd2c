"""A proposal against a register: budgets by hand, and what may not pass in silence."""

import json
import math
import subprocess
import sys

import pytest
from pytest import approx

from app.calculations.core.validation import validate
from app.calculations.registry import find
from tests.interference.registers.invented import (
    FREE_SPACE,
    P452,
    by_pair,
    install_hills,
    link,
    missed,
    random_links,
    station,
)
from tests.support import ROOT, SHARED, answer, codes, needs_shared, read_cases, refusal, run

NAME = "interference/screening"
NEW = link("new", (0, 0), (0, 20))
IN_LINE = link("old", (0, 10), (0, 30))
"""On the equator, like the proposal, and also looking east."""
ELSEWHERE = link("elsewhere", (60, 0), (80, 0), frequency_mhz=7400)
NOISE_DBW = 10 * math.log10(1.380649e-23 * 290 * 28e6) + 5


def request(register, proposed=(NEW,), **changes):
    return FREE_SPACE | {"register": list(register), "proposed": list(proposed)} | changes


def screen(register, proposed=(NEW,), **changes):
    return run(NAME, request(register, proposed, **changes))


def into_old(old=IN_LINE, new=NEW, **changes):
    return by_pair(screen([old], [new], list_within_db=300, **changes)["cases"])["new", "old"]


def free_space_db(distance_km):
    return 20 * math.log10(4e3 * math.pi * distance_km * 7000 / 299.792458)


def test_a_budget_by_hand():
    # Each beam dips by d / 2a for its own 20 km, and the path of 30 km by 5 km / a more. F.699's main beam follows.
    off_axis_deg = math.degrees(5 / (4 / 3 * 6371))
    gain_dbi = 40 - 2.5e-3 * (10 ** ((40 - 7.7) / 20) * off_axis_deg) ** 2
    level_dbw = 30 - 40 + 2 * gain_dbi - free_space_db(30) - 3
    case = into_old(IN_LINE | {"rx_feeder_loss_db": 3})
    assert [case["tx_off_axis_deg"], case["rx_off_axis_deg"]] == approx([off_axis_deg] * 2)
    assert case["i_over_n_db"] == approx(level_dbw - NOISE_DBW)
    assert case["c_over_i_db"] == approx(30 + 40 - free_space_db(20) - 3 - level_dbw)
    assert case["threshold_degradation_db"] == approx(10 * math.log10(1 + 10 ** (case["i_over_n_db"] / 10)))


def test_the_terms_that_a_link_may_add():
    plain_db = into_old()["i_over_n_db"]
    crossed = {"old": IN_LINE | {"polarization": "vertical"}, "new": NEW | {"polarization": "horizontal"}}
    by_power = link("new", (0, 0), (0, 20), eirp_dbw=None, tx_power_dbw=-10, tx_feeder_loss_db=2)
    for changes, less_db in [
        (crossed | {"polarization_discrimination_db": 25}, 25),
        ({"new": crossed["new"], "polarization_discrimination_db": 25}, 0),
        ({"new": by_power}, 2),
        ({"new": link("new", (0, 0), (0, 20), bandwidth_hz=None, emission_designator="56M0D7W")}, 10 * math.log10(2)),
        ({"old": IN_LINE | {"frequency_mhz": 7021}}, 10 * math.log10(4)),
        ({"old": IN_LINE | {"noise_temperature_k": 2900}}, 5),
    ]:
        assert into_old(**changes)["i_over_n_db"] == approx(plain_db - less_db), changes
    aside = link("old", (30, 10), (30, 30), polarization="vertical")
    assert into_old(aside, crossed["new"], polarization_discrimination_db=25)["polarization_loss_db"] == 0


@pytest.mark.parametrize(
    ("old", "loss_db"),
    [
        (IN_LINE, 25),
        (link("old", (20, 30), (0, 30)), 4),  # The proposal's beam is on the victim, which looks north.
        (link("old", (15, 0), (30, 0)), 4),  # The victim looks south at the proposal, which sends east.
    ],
)
def test_the_main_beams_discrimination_needs_both_beams(old, loss_db):
    figures = {"polarization_discrimination_db": 25, "side_lobe_discrimination_db": 4}
    case = into_old(old | {"polarization": "vertical"}, NEW | {"polarization": "horizontal"}, **figures)
    assert case["polarization_loss_db"] == loss_db


def test_an_earth_station_has_its_own_pointing_and_pattern():
    dish = station("rx", 0, 30, gain_dbi=50, azimuth_deg=270, elevation_deg=10, pattern="s465")
    alone = {"id": "dish", "frequency_mhz": 7000, "bandwidth_hz": 28e6} | dish
    reply = screen([NEW], [alone])
    (case,) = reply["cases"]
    assert case["rx_gain_dbi"] == approx(32 - 25 * math.log10(10 + math.degrees(15 / (4 / 3 * 6371))))
    assert (case["c_over_i_db"], reply["pairs"]["total"]) == (None, 1)
    assert any("S.465" in method["recommendation"] for method in reply["supporting_methods"])
    del alone["rx_azimuth_deg"]
    assert refusal(NAME, request([NEW], [alone])).location == ("proposed", 0, "rx_azimuth_deg")


def test_a_link_can_name_an_envelope():
    envelope = [
        {"off_axis_deg": angle, "below_max_db": level} for angle, level in [(0, 0), (5, 40), (90, 70), (180, 70)]
    ]
    facing_away = link("old", (0, 50), (0, 30), rx_pattern="shrouded")
    assert into_old(facing_away, antennas=[{"name": "shrouded", "envelope": envelope}])["rx_gain_dbi"] == approx(-30)
    assert "shrouded" in screen([facing_away, ELSEWHERE])["unusable_rows"][0]["reason"]


@pytest.mark.parametrize(("category", "share"), [("fixed_service", 89), ("co_primary", 10), ("secondary", 1)])
def test_interferers_that_each_pass_can_exceed_the_share_together(category, share):
    each_db = 10 * math.log10(0.4 * share / 100)
    at_0_dbw = by_pair(screen([IN_LINE | {"eirp_dbw": 0}])["cases"])["old", "new"]["i_over_n_db"]
    olds = [IN_LINE | {"id": name, "eirp_dbw": each_db - at_0_dbw, "category": category} for name in "abc"]
    quiet = [NEW | {"eirp_dbw": -100}]
    assert screen(olds[:2], quiet, max_i_over_n_db=0, fixed_service_allowed_percent=89)["passed"]
    reply = screen(olds, quiet, max_i_over_n_db=0)
    assert list(missed(reply)) == ["aggregates[*].margin_db"]
    assert reply["aggregates"][0]["degradation_percent"] == approx(1.2 * share)
    assert {one["victim"] for one in reply["aggregates"] if one["includes_register"]} == {"new"}


@pytest.mark.parametrize(("allowed_percent", "passed"), [(5.1, True), (4.9, False)])
def test_other_fixed_links_may_be_given_less_than_the_89_percent(allowed_percent, passed):
    at_0_dbw = by_pair(screen([IN_LINE | {"eirp_dbw": 0}])["cases"])["old", "new"]["i_over_n_db"]
    old = IN_LINE | {"eirp_dbw": 10 * math.log10(0.05) - at_0_dbw}  # An I/N of 0.05 takes 5 %.
    assert screen([old], [NEW | {"eirp_dbw": -100}], fixed_service_allowed_percent=allowed_percent)["passed"] is passed


@pytest.mark.parametrize(("count", "passed"), [(5, True), (6, False), (10, False)])
def test_without_a_share_a_victim_must_keep_half_of_the_89_percent(count, passed):
    at_0_dbw = by_pair(screen([IN_LINE | {"eirp_dbw": 0}])["cases"])["old", "new"]["i_over_n_db"]
    olds = [IN_LINE | {"id": f"old {n}", "eirp_dbw": 10 * math.log10(0.078) - at_0_dbw} for n in range(count)]
    quiet = [NEW | {"eirp_dbw": -100}]
    reply = screen(olds, quiet)
    assert reply["aggregates"][0]["degradation_percent"] == approx(7.8 * count)
    assert (reply["passed"], codes(reply)) == (passed, [] if passed else ["share_not_given"])
    given = screen(olds, quiet, fixed_service_allowed_percent=89)
    assert (given["passed"], codes(given)) == (True, [])


@pytest.mark.parametrize(
    "fault",
    [
        {"eirp_dbw": "n/a"},
        {"rx_gain_dbi": None},
        {"tx_latitude_deg": 95},
        {"tx_longitude_deg": 80},
        {"rx_longitude_deg": IN_LINE["tx_longitude_deg"]},
        {"emission_designator": "14M0D7W"},
        {"tx_diameter_m": 0.1},
        {"frequency_mhz": 7},
        {"id": None},
        {"unreadable": "line 7: no gain"},
    ],
)
def test_a_faulty_row_affects_no_other_and_does_not_pass(fault):
    reply = screen([IN_LINE | {"id": "bad"} | fault, ELSEWHERE])
    assert (list(missed(reply)), reply["unusable_rows"][0]["index"]) == (["unusable_rows"], 0)
    beside = screen([IN_LINE | {"id": "bad"} | fault, IN_LINE])
    assert beside["cases"] == screen([IN_LINE])["cases"]
    accepted = screen([IN_LINE | fault, ELSEWHERE], accept=["unusable_rows"])
    assert (accepted["passed"], codes(accepted)) == (True, ["unusable_rows"])


def test_a_faulty_row_that_cannot_matter_is_only_listed():
    far = link("far", (3000, 3000), (3020, 3000), eirp_dbw=None)
    reply = screen([ELSEWHERE, ELSEWHERE | {"id": "other band", "eirp_dbw": None}, far])
    assert (reply["passed"], reply["unusable_count"], codes(reply)) == (True, 2, ["unusable_rows"])
    assert screen([{"id": "unknown", "unreadable": "line 2"}])["passed"] is False


@pytest.mark.parametrize("frequency_mhz", [7000, 7028])
def test_a_transmitter_on_the_receivers_mast_does_not_pass(frequency_mhz):
    register = [link("old", (0.02, 20), (90, 20), frequency_mhz=frequency_mhz, eirp_dbw=-20)]
    quiet = [NEW | {"eirp_dbw": -50}]
    assert "old into new" in missed(screen(register, quiet))["co_sited_pairs"]["note"]
    accepted = screen(register, quiet, accept=["co_sited"])
    assert (accepted["passed"], codes(accepted), len(accepted["co_sited"])) == (True, ["co_sited_pairs"], 1)


def test_the_return_direction_and_the_same_path_are_named():
    back = link("back", (0, 20), (0, 0), frequency_mhz=7056)
    own = screen([ELSEWHERE], [NEW, back])
    assert own["passed"]
    assert [pair["relation"] for pair in own["co_sited"]] == ["return_direction"] * 2
    assert not screen([ELSEWHERE], [NEW, back | {"frequency_mhz": 7014}])["passed"]
    assert not screen([back])["passed"]

    copy = [NEW | {"id": "copy"}]
    assert missed(screen(copy))["cases[*].i_over_n_db"]["worst"].endswith("(on the same path)")
    aside = screen(copy, same_path="set_aside")
    assert (aside["passed"], aside["pairs"]["same_path_set_aside"], codes(aside)) == (True, 2, ["same_path_set_aside"])


def test_a_short_list_changes_no_verdict():
    links = random_links(1, 60)
    whole = screen(links[3:], links[:3])
    cut = screen(links[3:], links[:3], max_cases=2)
    assert (cut["findings"], cut["cases"]) == (whole["findings"], whole["cases"][:2])
    assert set(codes(cut)) - set(codes(whole)) == {"list_cut_short"}
    assert {name for pair in by_pair(whole["cases"]) for name in pair} <= {one["id"] for one in whole["links"]}


def test_a_proposal_far_from_the_register_raises_a_caveat():
    assert codes(screen([link("old", (0, 9000), (0, 9020))])) == ["far_from_register"]


def test_a_proposal_replaces_a_row_only_when_told():
    assert refusal(NAME, request([NEW, ELSEWHERE])).location == ("proposed", 0, "id")
    assert screen([NEW, ELSEWHERE], leave_out=["new"])["passed"]
    assert refusal(NAME, request([ELSEWHERE], leave_out=["typo"])).location == ("leave_out", 0)


def test_missing_terrain_does_not_pass():
    reply = screen([link("old", (5, 10), (5, 30))], [link("new", (5, 1), (5, 20))], propagation=P452)
    assert (list(missed(reply)), reply["pairs"]["missing_terrain"]) == (["missing_terrain"], 2)
    assert "N00E000" in reply["warnings"][0]["message"]


def test_both_terms_are_those_of_the_single_route():
    short_term = {"time_percent": 0.01, "max_i_over_n_db": 20}
    sea = {"missing_tiles": "sea", "zone": "sea"}
    old = link("old", (1, 100), (1, 120))
    case = into_old(old, link("new", (1, 1), (1, 20)), propagation=P452 | sea, short_term=short_term)
    path = {name: case[name] for name in case if name.endswith(("itude_deg", "gain_dbi"))}
    path |= {"frequency_mhz": 7000, "tx_height_m": 30, "rx_height_m": 30, "polarization": "vertical"}
    path |= {"delta_n": 45, "n0": 325, "profile": {"source": "srtm", "step_km": 0.5} | sea}
    ducted_db = run("propagation/p452", path | {"time_percent": 0.01})["basic_transmission_loss_db"]
    assert case["short_term_loss_db"] == approx(ducted_db, abs=0.01)
    assert case["short_term_i_over_n_db"] == approx(
        case["i_over_n_db"] + case["basic_transmission_loss_db"] - ducted_db
    )
    assert case["margin_db"] == approx(min(-10 - case["i_over_n_db"], 20 - case["short_term_i_over_n_db"]))
    # Over smooth sea the horizon dips by sqrt(2h / a), and the beam by 10 km / (4/3 a).
    dip = math.sqrt(2 * 0.03 / (6371 * 157 / 112)) - 10 / (4 / 3 * 6371)
    assert case["rx_off_axis_deg"] == approx(math.degrees(dip), abs=0.001)


@pytest.mark.parametrize(("seed", "relief_m", "zone"), [(1, 100, "inland"), (2, 0, "sea"), (3, 270, "coastal_land")])
def test_the_bound_changes_no_case_and_no_verdict(seed, relief_m, zone):
    install_hills(relief_m)
    links = random_links(seed, 50)
    study = {"short_term": {"time_percent": 0.001, "max_i_over_n_db": 5}, "emission_mask": "us-digital"}
    bounded, whole = (
        screen(links[8:], links[:8], propagation=P452 | {"zone": zone, "use_bound": uses}, **study)
        for uses in (True, False)
    )
    assert bounded["pairs"]["cleared_by_bound"] > 20
    assert whole["pairs"]["examined"] == bounded["pairs"]["examined"] + bounded["pairs"]["cleared_by_bound"]
    margins = [{pair: one["margin_db"] for pair, one in by_pair(reply["cases"]).items()} for reply in (bounded, whole)]
    assert margins[0] == approx(margins[1])
    sums = {(one["victim"], one["source"]): one for one in whole["aggregates"]}
    for one in bounded["aggregates"]:
        excess_percent = one["degradation_percent"] - sums[one["victim"], one["source"]]["degradation_percent"]
        assert -1e-9 * one["degradation_percent"] <= excess_percent <= 0.01 * one["allowed_percent"]


@pytest.mark.parametrize(("count", "cleared"), [(1, 1), (3, 3), (4, 0)])
def test_the_pairs_that_a_bound_clears_take_a_hundredth_of_the_share_together(count, cleared):
    def with_(olds):
        deaf = {"id": "new", "frequency_mhz": 7000, "bandwidth_hz": 28e6}
        deaf |= station("rx", 1, 20, azimuth_deg=270, elevation_deg=0)
        return screen(olds, [deaf], propagation=P452 | {"missing_tiles": "sea"}, list_within_db=0)

    old = link("old", (1, 10), (1, 30), eirp_dbw=-100)
    bound_db = with_([old])["aggregates"][0]["i_over_n_db"]
    # Each bound takes 0.25 %, which is 16 dB below the limit on I/N. Four exceed a hundredth of 89 %.
    old["eirp_dbw"] += 10 * math.log10(0.0025) - bound_db
    pairs = with_([old | {"id": f"old {n}"} for n in range(count)])["pairs"]
    assert (pairs["cleared_by_bound"], pairs["examined"]) == (cleared, count - cleared)


@pytest.mark.parametrize("resource", ["links", "pairs", "terrain_pairs", "listed_cases"])
def test_each_size_has_a_limit(configure, resource):
    configure(**{f"max_{resource}": 1})
    given = request([IN_LINE], propagation=P452)
    assert f"MAX_{resource.upper()}" in refusal(NAME, given).message


def test_tasks_share_one_study():
    calculation = find(NAME)
    tasks = calculation.split(validate(calculation.request, request([IN_LINE]))).tasks
    assert (len(tasks), len({id(task.run.args[0]) for task in tasks})) == (2, 1)


def test_in_a_plan_a_refused_screening_affects_no_other():
    inputs = [request([IN_LINE]), request([IN_LINE], noise_figure_db=None), request([ELSEWHERE])]
    checks = [{"id": f"c{index}", "calculation": NAME, "input": given} for index, given in enumerate(inputs)]
    report = json.loads(answer("plans/check", json.dumps({"version": 1, "checks": checks}).encode()).body)
    assert [check["status"] for check in report["checks"]] == ["failed", "error", "passed"]
    assert "i_over_n_db of old into new" in [finding["worst"] for finding in report["checks"][0]["findings"]]


def test_sampled_cases():
    cases = read_cases(ROOT / "tests/reference/screening.jsonl")
    assert cases
    for case in cases:
        reply = screen(case["register"], [case["proposed"]], max_distance_km=150)
        failed = {pair: one["i_over_n_db"] for pair, one in by_pair(reply["cases"]).items() if not one["passed"]}
        assert failed == approx({(one, other): level_db for one, other, level_db in case["expected"]}, abs=0.01)


@needs_shared
def test_conformance(service_url):
    done = subprocess.run([sys.executable, SHARED / "conformance", service_url, "screening", "-v"], capture_output=True)
    assert done.returncode == 0, done.stdout.decode() + done.stderr.decode()
