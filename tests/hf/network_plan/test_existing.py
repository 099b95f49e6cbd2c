"""What an existing schedule must cover, and what is said of the rest."""

import json

import pytest

from tests.hf.network_plan.test_nets import ALL_DAY, HUB, PLAN, named
from tests.support import answer, codes, find, refusal, run, validate

NEAR = HUB | {"circuits": HUB["circuits"][:1], "frequencies_mhz": None, "hours_utc": [12]}


def spans(*rows):
    return {"schedule": [{"start_utc": start, "end_utc": end, "frequency_mhz": mhz} for start, end, mhz in rows]}


@pytest.mark.parametrize(
    ("rows", "passed"),
    [
        ([("12:00", "12:05", 6.9)], False),
        ([("12:00", "12:58", 6.9)], False),
        ([("08:00", "12:20", 6.9), ("12:30", "14:00", 6.9)], False),
        ([("12:00", "12:59", 6.9)], True),
        ([("12:01", "13:00", 6.9)], True),
        ([("08:00", "12:30", 6.9), ("12:30", "14:00", 4.9)], True),
    ],
)
def test_a_gap_within_an_hour_fails(rows, passed):
    reply = run(PLAN, NEAR | spans(*rows))
    assert (reply["passed"], named(reply)) == (passed, set() if passed else {("not_scheduled", "Hub-Near")})


def test_every_frequency_within_an_hour_is_judged():
    reply = run(PLAN, NEAR | spans(("12:00", "12:10", 6.9), ("12:10", "12:50", 25), ("12:50", "13:00", 6.9)))
    assert (reply["passed"], reply["frequencies_mhz"]) == (False, [6.9, 25])
    assert [(one["frequency_mhz"], one["cause"]) for one in reply["shortfalls"]] == [(25, "above_muf")]
    assert "12:20 UTC" in str(refusal(PLAN, NEAR | spans(("12:00", "12:30", 6.9), ("12:20", "13:00", 4.9))))


def test_a_net_that_changes_channel_together_within_an_hour_stays_a_net():
    request = HUB | {"net": "All", "hours_utc": [12]} | spans(("12:00", "12:30", 6.9), ("12:30", "13:00", 17.4))
    reply = run(PLAN, request)
    assert [one["frequency_mhz"] for one in reply["schedules"]] == [[6.9], [17.4]]
    assert [one["keeps_constraints"] for one in reply["schedules"]] == [[True], [True]]


def test_what_is_not_judged_is_said():
    request = NEAR | {"hours_utc": [11, 12, 13]} | spans(("11:00", "14:00", 6.9))
    assert "schedule_not_judged" not in codes(run(PLAN, request))
    assert b"met in the 3 hours judged" in answer(PLAN, json.dumps(request).encode(), "text", "application/json").body
    for other in (ALL_DAY | {"months": [7]}, {"start_utc": "14:00", "end_utc": "11:00"}):
        reply = run(PLAN, request | {"schedule": [*request["schedule"], other | {"frequency_mhz": 25}]})
        assert reply["passed"] is True
        assert [one["location"] for one in reply["warnings"] if one["code"] == "schedule_not_judged"] == ["schedule[1]"]


def test_each_minute_at_which_a_schedule_changes_counts_as_work():
    def work(*rows):
        return validate(find(PLAN).request, NEAR | spans(*rows)).work()["hf_predictions"] - 10 * len(rows)

    # Apart from 10 for placing each entry, the hours are judged at four minutes in place of one.
    assert work(("12:00", "12:10", 6.9), ("12:20", "13:30", 6.9)) == 4 * work(("12:00", "13:00", 6.9))
