import random
from datetime import UTC, datetime, timedelta

import pytest

from tests.support import codes, example, run


def at(second):
    return (datetime(2025, 3, 1, tzinfo=UTC) + timedelta(seconds=second)).isoformat()


def series(lost_by_second, period_s=600, interval_s=1):
    samples = [{"time": at(second), "signal_lost": lost} for second, lost in lost_by_second.items()]
    request = {"period_start": at(0), "period_end": at(period_s), "sample_interval_s": interval_s, "samples": samples}
    return run("availability/measurements", request)


@pytest.mark.parametrize("seconds", [[s for s in range(600) if s % 10 < 9], range(0, 600, 60), range(3, 600, 5), [300]])
def test_lost_samples_are_lost_time_whatever_the_gaps(seconds):
    lost, good = series(dict.fromkeys(seconds, True)), series(dict.fromkeys(seconds, False))
    assert (lost["measured_availability_percent"], lost["availability_percent"]) == (0, 0)
    assert good["measured_availability_percent"] == 100


def test_sparse_samples_count_one_by_one():
    assert series({60 * minute: minute in (2, 7) for minute in range(10)})["measured_availability_percent"] == 80


def test_a_short_fade_between_good_samples_is_still_not_an_interruption():
    reply = series({second: 20 <= second < 28 for second in range(100)})
    assert reply["measured_availability_percent"] == 100


def test_a_bad_run_that_the_series_cuts_short_warns():
    assert codes(series({second: second >= 595 for second in range(600)})) == ["bad_at_the_edge"]
    reply = series({second: second >= 595 for second in range(610)})
    assert (reply["interruption_s"], codes(reply)) == (5, [])


def test_an_interval_that_would_hide_gaps_warns():
    assert codes(series(dict.fromkeys(range(600), False), interval_s=10)) == ["sample_interval_too_long"]


def test_one_more_lost_sample_never_helps():
    draw = random.Random(828)
    for _ in range(40):
        samples = {second: draw.random() < 0.4 for second in range(120) if draw.random() < 0.8}
        before, after = series(samples, 120), series(samples | {draw.choice(list(samples)): True}, 120)
        for field in ("availability_percent", "measured_availability_percent"):
            assert after[field] <= before[field]


def test_telex_errors_of_another_month_warn():
    request = {"period_start": at(0), "period_end": at(60), "error_count": 10, "error_times": [at(-5), at(60)]}
    assert codes(run("availability/telex", request)) == ["nothing_in_period"]


@pytest.mark.parametrize("name", ["component", "channel", "measurements", "telex", "interruptions"])
def test_an_objective_written_as_a_fraction_warns(name):
    request = example(f"availability/{name}", objective_percent=0.999)
    assert "objective_looks_like_fraction" in codes(run(f"availability/{name}", request))


def test_bad_time_at_the_edge_counts_in_the_worst_case():
    reply = series({second: second >= 595 for second in range(600)})
    assert (reply["interruption_s"], reply["cautious"]["interruption_s"]) == (0, 5)


def test_coarse_samples_cannot_show_less_lost_time_than_their_interval():
    minutes = range(0, 600, 60)
    assert series(dict.fromkeys(minutes, False), interval_s=60)["cautious"]["availability_percent"] == 90
    assert series({second: second == 120 for second in minutes}, interval_s=60)["cautious"] is None
    assert series(dict.fromkeys(range(0, 600, 10), False), interval_s=10)["cautious"] is None


def test_a_burst_of_telex_errors_with_one_stamp_may_have_lasted_its_minute():
    request = {"period_start": at(0), "period_end": at(600), "error_count": 10, "error_times": [at(60)] * 50}
    reply = run("availability/telex", request | {"objective_percent": 99})
    assert (reply["interruption_s"], reply["cautious"]["interruption_s"], reply["passed"]) == (0, 60, False)
