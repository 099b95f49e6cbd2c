import itertools
import random
from datetime import UTC, datetime, timedelta, timezone

import pytest
from pytest import approx

from tests.availability.satellite_path.test_worst_case import status
from tests.support import codes, example, refusal, run

LOG = "availability/interruptions"
ZERO = datetime(2025, 3, 31, 23, 55, tzinfo=UTC)


def at(second, offset_h=0):
    return (ZERO + timedelta(seconds=second)).astimezone(timezone(timedelta(hours=offset_h))).isoformat()


def event(start, end, component="satellite", cause="equipment", **more):
    return {"component": component, "cause": cause, "start": at(start), "end": None if end is None else at(end)} | more


def over(seconds, name=LOG, **fields):
    return run(name, {"period_start": at(0), "period_end": at(seconds)} | fields)


@pytest.mark.parametrize(
    ("times", "strict", "inclusive"),
    [
        ([(0, 10)], 0, 10),
        ([(0, 10.000001)], 10.000001, 10.000001),
        ([(0, 6), (6, 12)], 12, 12),
        ([(0, 20), (30, 31)], 31, 20),
        ([(0, 3), (5, 25)], 20, 20),
        ([(-20, 2)], 2, 2),
        ([(595, None)], 5, 5),
    ],
)
def test_the_ten_second_rule(times, strict, inclusive):
    events = [event(*pair) for pair in times]
    assert over(600, events=events)["interruption_s"] == strict
    assert over(600, events=events, threshold="10_s_or_more")["interruption_s"] == inclusive


def test_call_processing_counts_beyond_a_minute():
    def lost(*times):
        events = [event(*pair, "land_earth_station", call_processing_only=True) for pair in times]
        return over(600, events=events)["interruption_s"]

    assert (lost((0, 60)), lost((0, 61)), lost((0, 40), (30, 70), (200, 230))) == (0, 61, 70)


def test_breakdowns_and_exclusions():
    events = [
        event(200, 400),
        event(190, 205, cause="maintenance"),
        event(390, 450, "auxiliary"),
        event(0, 100, "mobile_earth_station", "severe_weather"),
        event(0, 50, "forward_path", "severe_weather"),
    ]
    reply = over(600, events=events, objective_percent=60)
    assert (reply["interruption_s"], reply["elapsed_interruption_s"], reply["passed"]) == (260, 310, False)
    assert reply["by_component"]["satellite"] == reply["by_cause"]["equipment"] == {
        "interruption_s": 210, "interruption_count": 1,
    }  # fmt: skip
    months = [(month["month"], month["interruption_s"], month["interruption_count"]) for month in reply["by_month"]]
    assert months == [("2025-03", 50 + 110, 2), ("2025-04", 100, 0)]
    assert [one["index"] for one in reply["excluded"]] == [3]
    assert reply["outage_intensity_per_year"] == approx(2 * 365.25 * 86400 / 600)
    assert codes(reply) == ["simultaneous_interruptions"]


@pytest.mark.parametrize("seed", range(10))
def test_order_and_offsets_do_not_matter_and_the_longest_wins(seed):
    rng = random.Random(seed)
    raw = [
        (rng.randrange(3000), rng.randrange(1, 90), rng.choice(["satellite", "auxiliary", "return_path"]))
        for _ in range(80)
    ]
    reply = over(3000, events=[event(start, start + length, part) for start, length, part in raw])
    rng.shuffle(raw)
    shifted = [event(0, 0, part) | {"start": at(s, 5.5), "end": at(s + n, -8)} for s, n, part in raw]
    assert over(3000, events=shifted)["interruption_s"] == reply["interruption_s"]

    taken = []
    for one in sorted(reply["interruptions"], key=lambda one: (-one["duration_s"], one["start"])):
        free = all(one["end"] <= other["start"] or other["end"] <= one["start"] for other in taken)
        assert one["counted"] == free
        taken += [one] * free
    for parts in (reply["by_cause"].values(), reply["by_component"].values(), reply["by_month"]):
        assert sum(part["interruption_s"] for part in parts) == reply["interruption_s"]


@pytest.mark.parametrize(
    ("change", "word"),
    [({"start": "2025-03-01T00:00:00"}, "time zone"), ({"start": 5}, "date"), ({"end": at(-1)}, "before")],
)
def test_bad_times(change, word):
    fault = refusal(LOG, example(LOG, events=[event(0, 5), event(0, 5) | change]))
    assert (fault.location, word in fault.message) == (("events", 1, *change), True)


def test_too_many_events(configure):
    configure(max_log_events=3)
    assert refusal(LOG, example(LOG)).code == "limit_exceeded"


@pytest.mark.parametrize(
    ("bad", "lost"),
    [
        ({"ber": 0.011}, 15),
        ({"ber": 0.01}, 0),
        ({"signal_lost": True}, 15),
        ({"noise_pw0p": 1.1e6}, 15),
        ({"noise_pw0p": 1e6}, 0),
    ],
)
def test_measurements(bad, lost):
    samples = [{"time": at(s)} | (bad if 20 <= s < 35 else {"ber": 0}) for s in range(100)]
    reply = over(100, "availability/measurements", samples=samples[::-1], sample_interval_s=1)
    assert (reply["availability_percent"], reply["gap_s"]) == (100 - lost, 0)


def test_a_gap_is_never_good():
    samples = [{"time": at(s), "ber": 0.5 * (s < 20)} for s in range(50)] + [{"time": at(60)}]
    reply = over(100, "availability/measurements", samples=samples, sample_interval_s=1, objective_percent=50)
    assert (reply["gap_s"], reply["availability_percent"], reply["measured_availability_percent"]) == (50, 30, 60)
    assert (reply["passed"], codes(reply)) == (False, ["gaps"])


@pytest.mark.parametrize(
    ("seconds", "lost"), [([*range(9), 14.9], 14.9), ([*range(9), 15], 0), (range(30), 29), (range(4), 0)]
)
def test_telex(seconds, lost):
    assert over(600, "availability/telex", error_count=10, error_times=list(map(at, seconds)))["interruption_s"] == lost


def test_components_and_groups():
    def percent(**fields):
        return run("availability/component", fields)["availability_percent"]

    assert percent(mtbf_h=990, mttr_h=10) == approx(99)
    assert percent(availability_percent=90, installed_units=3, required_units=2) == approx(72.9 + 3 * 8.1)
    chances = (0.9, 0.8, 0.7, 0.5)
    outcomes = itertools.product(*[((1, p), (0, 1 - p)) for p in chances])
    expected = sum(a[1] * b[1] * c[1] * d[1] for a, b, c, d in outcomes if a[0] + b[0] + c[0] + d[0] >= 3)
    assert percent(members=[{"availability_percent": 100 * p} for p in chances], required_units=3) == approx(
        100 * expected
    )
    assert refusal("availability/component", {"mtbf_h": 5}).location == ("mttr_h",)


def test_an_unknown_event_displaces_nothing():
    known = [event(0, 100), event(120, 220, "auxiliary")]
    assert over(600, events=[*known, event(50, 170, "forward_path")])["interruption_s"] == 120  # § 2.6
    assert over(600, events=[*known, event(50, 170, "forward_path", "unknown")])["interruption_s"] == 220
    reply = over(600, events=[*known, {"start": at(50), "end": at(170)}])
    parts = [reply["by_component"][name]["interruption_s"] for name in ("satellite", "auxiliary", "unknown")]
    assert (parts, reply["by_cause"]["unknown"]["interruption_s"]) == ([100, 100, 20], 20)
    assert codes(reply) == ["unclassified_events"]
    assert "unknown" not in over(600, events=known)["by_component"]


def random_events(rng, count, components):
    starts = [rng.randrange(-30, 600) for _ in range(count)]
    causes = ["equipment", "severe_weather"]
    return [event(s, s + rng.choice([4, 8, 30, 90]), rng.choice(components), rng.choice(causes)) for s in starts]


@pytest.mark.parametrize("seed", range(20))
def test_not_knowing_a_component_or_a_cause_never_helps(seed):
    rng = random.Random(seed)
    events = random_events(rng, 20, ["satellite", "auxiliary", "mobile_earth_station"])
    lost_s = over(600, events=events)["interruption_s"]
    for field in ("component", "cause"):
        blurred = [one | {field: "unknown"} if rng.random() < 0.3 else one for one in events]
        added = [one | {field: "unknown"} for one in random_events(rng, 3, ["return_path"])]
        for log in ([*events, *added], blurred):
            reply = over(600, events=log)
            assert lost_s <= reply["interruption_s"] <= reply["elapsed_interruption_s"]
            assert sum(part["interruption_s"] for part in reply["by_component"].values()) == reply["interruption_s"]
            assert over(600, events=log[::-1])["interruptions"] == reply["interruptions"]


@pytest.mark.parametrize("seed", range(20))
def test_one_more_outage_or_a_longer_one_never_helps_without_a_warning(seed):
    rng = random.Random(seed)
    components = ["satellite", "auxiliary", "return_path"]
    events = random_events(rng, 12, components)
    before = over(600, events=events)
    longer = [events[0] | {"end": at(700)}, *events[1:]]
    for worse in (longer, *([*events, one] for one in random_events(rng, 5, components))):
        after = over(600, events=worse, objective_percent=min(before["availability_percent"] + 0.01, 100))
        assert after["elapsed_interruption_s"] >= before["elapsed_interruption_s"]
        if after["interruption_s"] < before["interruption_s"]:
            assert {"simultaneous_interruptions", "passes_by_longest_only"} <= set(codes(after))


def test_a_pass_that_may_come_from_the_wrong_log_or_the_wrong_unit_warns():
    assert codes(over(600, events=[event(700, 800)])) == ["outside_period", "nothing_in_period"]
    assert codes(over(600, events=[event(0, 300)], objective_percent=0.999)) == ["objective_looks_like_fraction"]


@pytest.mark.parametrize(
    ("starts", "passed"),
    [
        ([], True),
        ([-500, 700], True),  # The log reaches across the period.
        ([-3000, -1500, -200], True),  # A long log, whose last part was quiet.
        ([-550, -100], False),  # The log of the period before.
        ([-90_000, -80_000], False),
        ([700], False),
    ],
)
def test_a_clean_period_passes_and_the_log_of_another_does_not(starts, passed):
    request = {"events": [event(start, start + 30) for start in starts], "objective_percent": 99}
    assert over(600, **request)["passed"] is passed
    assert over(600, **request, accept=["nothing_in_period"])["passed"] is True


def test_an_event_without_length_may_have_lasted_its_minute_or_its_day():
    reply = over(600, events=[event(60, 60)], objective_percent=95)
    assert (reply["interruption_s"], reply["cautious"]["interruption_s"], reply["passed"]) == (0, 60, False)
    assert over(600, events=[event(60, 60)], objective_percent=90)["passed"] is True
    assert over(200_000, events=[event(300, 300)])["cautious"]["interruption_s"] == 86_400  # At midnight.


@pytest.mark.parametrize(
    "require",
    [
        {"interruption_s": {"max": 100}},
        {"interruption_count": {"max": 1}},
        {"elapsed_availability_percent": {"min": 90}},
        {"by_month[*].availability_percent": {"min": 85}},
        {"by_component.satellite.interruption_s": {"max": 100}},
        {"by_cause.equipment.interruption_s": {"max": 100}},
        {"interruptions[*].duration_s": {"max": 100}},
    ],
)
def test_a_requirement_must_hold_with_the_gaps_lost(require):
    request = {"period_start": at(0), "period_end": at(600), "events": [event(0, 30)]}
    with_gap = request | {"events": [event(0, 30), {"gap": True, "start": at(400), "end": None}]}
    requests = (request, with_gap, with_gap | {"accept": ["gaps"]})
    assert [status(LOG, one, require) for one in requests] == ["passed", "failed", "passed"]


def test_a_limit_on_a_component_must_hold_with_the_unknown_time():
    request = {"period_start": at(0), "period_end": at(600), "events": [event(0, 30), event(99, 199, "unknown")]}
    statuses = [status(LOG, request, {"by_component.satellite.interruption_s": {"max": most}}) for most in (129, 130)]
    assert statuses == ["failed", "passed"]


def test_only_a_gap_may_lack_its_start():
    assert refusal(LOG, example(LOG, events=[{"start": None, "end": at(0)}])).location == ("events", 0, "start")
    assert refusal(LOG, example(LOG, events=[event(0, 5, gap=True)])).location == ("events", 0, "gap")
