"""Channels for many links at once."""

import itertools
import json
import math
import random
import subprocess
import sys
from functools import cache

import pytest
from pytest import approx

from tests.interference.registers.files import table
from tests.interference.registers.invented import FREE_SPACE, P452, install_hills, link, missed, random_links
from tests.support import SHARED, answer, codes, example, needs_shared, refusal, run

NAME = "interference/assignment"
LOW_MHZ, SPACING_MHZ, DUPLEX_MHZ = 7000, 28, 300
CORNERS = [(0, 0), (20, 0), (0, 20)]


def hop(name, tx, rx, **more):
    return link(name, tx, rx, **({"frequency_mhz": None} | more))


def request(proposed, count=1, register=(), **changes):
    band = {"first_mhz": LOW_MHZ, "spacing_mhz": SPACING_MHZ, "count": count, "duplex_spacing_mhz": DUPLEX_MHZ}
    return FREE_SPACE | {"proposed": proposed, "register": list(register), "arrangement": band} | changes


def assign(*arguments, **changes):
    return run(NAME, request(*arguments, **changes))


def placed(reply):
    return {one["id"]: one for one in reply["assignments"] if one["channel"]}


def blockers(reply):
    return {(one["id"], one["rule"]) for link in reply["assignments"] for one in link["blocked_by"]}


def ring(**priorities):
    ends = zip("abc", CORNERS, CORNERS[1:] + CORNERS[:1], strict=True)
    return [hop(name, tx, rx, priority=priorities.get(name)) for name, tx, rx in ends]


PARALLEL = [hop("a", (0, 0), (20, 0)), hop("b", (0, 0.3), (20, 0.3))]
FAR_AWAY = link("far", (0, 900), (20, 900))


def test_an_odd_ring_loses_a_link_to_the_high_low_rule():
    reply = assign(ring(), count=4)
    assert (reply["assigned_count"], reply["assigned_count_bound"], reply["is_proven_best"]) == (2, 2, True)
    assert list(missed(reply)) == ["unassigned_count"]
    assert {(name, "high_low") for name in placed(reply)} <= blockers(reply)
    assert assign(ring(), count=4, accept=["high_low_clash"])["passed"]


@pytest.mark.parametrize("last", "abc")
def test_the_lowest_priority_is_left_out(last):
    first = {name: 1 for name in "abc" if name != last}
    assert placed(assign(ring(**first), count=4)).keys() == first.keys()


def test_a_fixed_link_keeps_its_channel_before_any_priority():
    fixed = PARALLEL[1] | {"frequency_mhz": LOW_MHZ + DUPLEX_MHZ}
    reply = assign([PARALLEL[0] | {"priority": 1}, fixed])
    assert placed(reply)["b"].items() >= {"channel": "1'", "high_end": "tx", "is_fixed": True}.items()
    assert blockers(reply) == {("b", "i_over_n")}


def test_a_fixed_link_that_breaks_a_rule_fails_the_plan():
    reply = assign([PARALLEL[0] | {"frequency_mhz": LOW_MHZ}], count=2, register=[link("old", (0, 0.3), (20, 0.3))])
    assert (reply["passed"], reply["register_rows"], blockers(reply)) == (False, [], {("old", "i_over_n")})
    assert "old (i_over_n)" in missed(reply)["unassigned_count"]["note"]


@pytest.mark.parametrize(("second_mhz", "passes"), [(LOW_MHZ, False), (None, True)])
def test_no_count_meets_a_requirement_while_fixed_links_clash(tmp_path, cli, second_mhz, passes):
    links = [PARALLEL[0] | {"frequency_mhz": LOW_MHZ}, PARALLEL[1] | {"frequency_mhz": second_mhz}]
    require = {"passed": {"equals": False}, "assigned_count": {"min": 1}}
    check = {"id": "partial", "calculation": NAME, "input": request(links), "require": require}
    (tmp_path / "plan.json").write_text(json.dumps({"version": 1, "name": "Partial", "checks": [check]}))
    report = cli("check", tmp_path / "plan.json").out
    assert ("PASS  partial" in report, "fixed_link_left_out" in report) == (passes, not passes)


@pytest.mark.parametrize(
    ("name", "content"), [("empty.csv", table(FAR_AWAY).splitlines()[0]), ("empty.json", "[]")], ids=["csv", "json"]
)
def test_an_empty_file_is_not_a_green_field(tmp_path, cli, name, content):
    (tmp_path / name).write_text(content)
    (tmp_path / "request.json").write_text(json.dumps(request(PARALLEL[:1]) | {"register": {"file": name}}))
    assert "The file has no links" in cli("call", NAME, tmp_path / "request.json").err


def test_a_chosen_polarisation_doubles_a_channel():
    twins = [hop(name, (0, 0), (20, 0), eirp_dbw=10) for name in "ab"]
    assert assign(twins, polarization_discrimination_db=60)["assigned_count"] == 1
    reply = assign(twins, polarization_discrimination_db=60, choose_polarization=True)
    assert reply["passed"]
    assert {one["polarization"] for one in reply["assignments"]} == {"vertical", "horizontal"}


def test_the_preference_trades_channels_for_margin():
    links = [hop("a", (0, 0), (20, 0), eirp_dbw=20), hop("b", (0, 8), (20, 8), eirp_dbw=20)]
    few, wide = (assign(links, count=2, prefer=prefer) for prefer in ("fewer_channels", "more_margin"))
    assert (few["channel_count"], few["passed"], codes(few)) == (1, True, ["green_field"])
    assert 0 < few["worst_margin_db"] == few["assignments"][0]["worst_margin_db"]
    assert (wide["channel_count"], wide["worst_margin_db"]) == (2, None)


def both_ways(one, go_mhz, return_mhz):
    back = {{"tx_": "rx_", "rx_": "tx_"}.get(name[:3], name[:3]) + name[3:]: value for name, value in one.items()}
    return [one | {"frequency_mhz": go_mhz}, back | {"id": f"{one['id']} back", "frequency_mhz": return_mhz}]


def small_network(seed, count=5):
    draw = random.Random(seed)
    sites = [(draw.uniform(0, 60), draw.uniform(0, 60)) for _ in range(count + 3)]
    paths = draw.sample(list(itertools.combinations(sites, 2)), count + 1)
    links = [hop(f"L{number}", *path, eirp_dbw=draw.uniform(20, 38)) for number, path in enumerate(paths)]
    return links[1:], both_ways(links[0], LOW_MHZ, LOW_MHZ + DUPLEX_MHZ)


def screening(rows, register, **changes):
    return run("interference/screening", FREE_SPACE | {"proposed": rows, "register": register} | changes)


@pytest.mark.parametrize(("seed", "share_percent"), [(0, 89), (2, 1), (3, 10), (4, 2), (5, 0.5)])
def test_small_cases_agree_with_brute_force(seed, share_percent):
    links, register = small_network(seed, count=4)
    priorities = [1 + number % 2 * (seed % 2) for number in range(len(links))]
    share = {"fixed_service_allowed_percent": share_percent}
    pairs = [(low, low + DUPLEX_MHZ)[::step] for low in (LOW_MHZ, LOW_MHZ + SPACING_MHZ) for step in (1, -1)]

    @cache
    def passes(plan):
        rows = [row for one, pair in zip(links, plan, strict=False) if pair for row in both_ways(one, *pair)]
        return not rows or (plan[-1] is None or screening(rows, register, **share)["passed"])

    def score(plan):
        return [sum(bool(one) for one, its in zip(plan, priorities, strict=True) if its == level) for level in (1, 2)]

    plans = [()]
    for _ in links:  # A plan that fails cannot be mended by a further link.
        plans = [(*plan, pair) for plan in plans for pair in (*pairs, None) if passes((*plan, pair))]
    proposed = [one | {"priority": priority} for one, priority in zip(links, priorities, strict=True)]
    reply = assign(proposed, count=2, register=register, **share)
    assert score([one["channel"] for one in reply["assignments"]]) == max(map(score, plans))
    assert reply["is_proven_best"]
    assert missed(reply).keys() <= {"unassigned_count"}
    assert all(one["channel"] or one["blocked_by"] for one in reply["assignments"])


def test_without_a_share_the_plan_keeps_the_half_that_a_screening_allows():
    # Six links beam at one receiver from all round, and each takes 9 % of its objective.
    victim = {name: value for name, value in link("old", (0, 0), (0, 0)).items() if name[:3] not in ("tx_", "eir")}
    victim |= {"rx_azimuth_deg": 0, "rx_elevation_deg": 90}
    angles = [math.radians(60 * number) for number in range(6)]
    ends = [[(km * math.cos(angle), km * math.sin(angle)) for km in (31, 30)] for angle in angles]
    links = [hop(f"L{number}", *path) for number, path in enumerate(ends)]
    register = [victim, FAR_AWAY]
    (case,) = screening([links[0] | {"frequency_mhz": LOW_MHZ}], register, list_within_db=300)["cases"]
    deaf = {"eirp_dbw": 30 + 10 * math.log10(0.09) - case["i_over_n_db"], "noise_figure_db": 50}
    links = [one | deaf for one in links]
    changes = {"register": register, "either_end_high": False, "accept": ["unusual_noise", "unusual_power"]}

    reply = assign(links, **changes)
    assert (reply["assigned_count"], reply["fixed_service_allowed_percent"]) == (4, 44.5)
    assert (blockers(reply), reply["is_proven_best"]) == ({("old", "aggregate")}, True)
    assert screening(reply["register_rows"], register, accept=changes["accept"])["passed"]
    assert assign(links, fixed_service_allowed_percent=89, **changes)["assigned_count"] == 6


def test_the_csv_is_a_register_that_passes_a_screening(tmp_path, cli):
    given = example(NAME)
    given["proposed"] = [given["proposed"][0] | {"polarization": "vertical"}, *given["proposed"][1:]]
    (tmp_path / "plan.csv").write_bytes(answer(NAME, json.dumps(given).encode(), "csv").body)
    study = {name: value for name, value in given.items() if name != "arrangement"} | {"proposed": {"file": "plan.csv"}}
    (tmp_path / "screen.json").write_text(json.dumps(study))
    screened = json.loads(cli("call", "interference/screening", tmp_path / "screen.json").out)
    assert (screened["passed"], sum(one["is_proposed"] for one in screened["links"])) == (True, 6)
    assert screened["worst_margin_db"] == approx(run(NAME, given)["worst_margin_db"])


def test_a_search_without_time_gives_a_valid_plan(monkeypatch):
    monkeypatch.setattr("time.monotonic", itertools.count(step=100).__next__)
    links, register = small_network(7, count=25)
    reply = assign(links, count=3, register=register)
    assert reply["first_come_count"] == reply["assigned_count"] < reply["assigned_count_bound"]
    assert (reply["is_proven_best"], codes(reply)) == (False, ["assignment_not_proven"])
    assert screening(reply["register_rows"], register)["passed"]
    monkeypatch.undo()
    best = assign(links, count=3, register=register)
    assert reply["assigned_count"] < best["assigned_count"] <= reply["assigned_count_bound"]


def test_a_plan_over_terrain_needs_its_tiles():
    links = [one | {"frequency_mhz": None, "bandwidth_hz": 28e6, "eirp_dbw": 20} for one in random_links(3, 4)]
    assert "missing_terrain" in missed(assign(links, count=2, propagation=P452))
    install_hills()
    reply = assign(links, count=2, propagation=P452)
    assert missed(reply).keys() <= {"unassigned_count"}
    assert reply["assigned_count"] >= 2


def test_a_green_field_on_which_nothing_fits():
    overlapping = [{"frequency_mhz": 7000, "return_frequency_mhz": 7010}]
    reply = assign(PARALLEL[:1], arrangement=None, channels=overlapping)
    assert (reply["passed"], reply["assigned_count_bound"], blockers(reply)) == (False, 0, {("a", "co_sited")})


def test_register_rows_state_a_power_once():
    rows = assign([hop("a", (0, 0), (20, 0), eirp_dbw=None, tx_power_w=0.1)])["register_rows"]
    assert [row["tx_power_dbw"] for row in rows] == approx([-10, -10])
    assert screening(rows, [FAR_AWAY])["passed"]


def test_the_screenings_input_checks_block():
    faults = missed(assign([hop("narrow", (0, 0), (20, 0), bandwidth_hz=28), hop("b", (0, 90), (20, 90))]))
    assert list(faults) == ["unusual_bandwidth"]
    assert faults["unusual_bandwidth"]["note"].startswith("narrow")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"proposed": [PARALLEL[0] | {"frequency_mhz": 7001}]}, "the nearest is at 7000 MHz"),
        ({"proposed": [PARALLEL[0], PARALLEL[1] | {"id": "a (return)"}]}, "each two-way link once"),
        ({"proposed": [PARALLEL[0] | {"signal_id": "x"}]}, "passive repeater"),
        ({"arrangement": {"first_mhz": 7000, "spacing_mhz": 28, "count": 2}}, "two-way links"),
        ({"arrangement": None, "channels": [{"frequency_mhz": 7000}]}, "two-way links"),
        ({"same_path": "set_aside"}, "Remove same_path"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal(NAME, request(PARALLEL) | changes).message


@needs_shared
def test_conformance(service_url):
    done = subprocess.run(
        [sys.executable, SHARED / "conformance", service_url, "assignment", "-v"], capture_output=True
    )
    assert done.returncode == 0, done.stdout.decode() + done.stderr.decode()
