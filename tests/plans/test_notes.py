"""A check that passes says why, if its reply has a negative margin."""

import pytest

from app.calculations.core.findings import judge
from app.calculations.propagation.area.reply import AreaReply
from app.plans.evaluation import split_plan
from app.plans.notes import notes_on
from tests.support import ROOT, example, run

TOO_MUCH = {
    "noise_dbw": -130,
    "max_i_over_n_db": -10,
    "interferers": [{"eirp_dbw": 0, "rx_gain_dbi": 0, "loss_db": 133}],
}
"""I/N is -133 + 130 = -3 dB, which is 7 dB over its limit."""
OWN_MISS = "i_over_n_db misses the calculation's own limit of -10, with a margin of -7."


def checked(calculation, request, require=None):
    check = {"id": "a", "calculation": calculation, "input": request, "require": require}
    split = split_plan({"version": 1, "checks": [check]})
    (result,) = split.merge([task.run() for task in split.tasks]).checks
    return result.status, result.notes


def test_a_requirement_on_passed_shows_the_limit_that_is_missed():
    status, notes = checked("interference/assessment", TOO_MUCH, {"passed": {"equals": False}})
    assert (status, notes) == ("passed", ["The check expects a miss: it requires passed to be false.", OWN_MISS])
    assert checked("interference/assessment", TOO_MUCH, {"passed": {"equals": True}}) == ("failed", [OWN_MISS])


def test_a_miss_among_the_findings_needs_no_note():
    assert checked("interference/assessment", TOO_MUCH) == ("failed", [])


@pytest.mark.parametrize(
    ("require", "reason"),
    [
        ({"coverage_percent": {"min": 0}}, "The check sets no limit on that margin."),
        ({"steps.margin_db[*]": {"min": -200}}, "The check's limits on margins allow it."),
    ],
)
def test_negative_margins_of_test_points(require, reason):
    request = example("reliability/broadcast-coverage", allow_above_muf=True)
    margins = run("reliability/broadcast-coverage", request)["steps"]["margin_db"]
    status, (note,) = checked("reliability/broadcast-coverage", request, require)
    assert status == "passed"
    assert f"negative in {sum(margin < 0 for margin in margins)} of {len(margins)} elements" in note
    assert reason in note


@pytest.mark.parametrize(("margin_db", "count"), [(-12.5, 1), (0.0, 0), (None, 0)])
def test_an_area_that_is_served_in_part(margin_db, count):
    reply = AreaReply.model_construct(worst_margin_db=margin_db, margin_db=None)
    notes = notes_on(reply, [judge("area_meeting_percent", 95, "min", 90)])
    assert [note.partition(" The")[0] for note in notes] == ["worst_margin_db is -12.5."] * count


def test_a_search_with_blocked_channels_and_a_season_with_collisions(cli):
    done = cli("check", ROOT / "examples/channel-search.yaml", ROOT / "examples/broadcast-season.yaml")
    assert done.status == 0
    assert "note: Channels that are not free: " in done.out
    assert "note: collision_count is " in done.out


@pytest.mark.parametrize(
    ("name", "field", "limits", "advice"),
    [
        ("availability/satellite-path", "availability_percent", {"max": 100}, "write min."),
        ("availability/satellite-path", "availability_percent", {"min": 50, "max": 100}, None),
        ("degradation/hop", "i_over_n_db", {"min": -100}, "write max."),
        ("degradation/hop", "i_over_n_db", {"max": 60}, None),
        ("degradation/hop", "outage.total_rain_annual_percent", {"max": 99.99}, "write max: 0.01."),
        ("degradation/hop", "outage.total_rain_annual_percent", {"min": 1e-9, "max": 0.5}, None),
        ("degradation/hop", "distance_km", {"max": 100}, None),
    ],
)
def test_a_limit_on_the_wrong_side_passes_with_a_note(name, field, limits, advice):
    status, notes = checked(name, example(name), {field: limits})
    assert status == "passed"
    assert [note.endswith(advice) for note in notes] == ([True] if advice else [])
