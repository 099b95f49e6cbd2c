"""Intervals with their downtime and coverage."""

import csv
import json

import numpy as np
import pytest

from app.domain.availability.downtime import losses
from app.domain.availability.intervals import Intervals
from tests.fuzz.files import Upload
from tests.support import SHARED, answer, codes, needs_shared, refusal, run

ROUTE = "availability/measurements"
HOURS = {"period_start": "2025-03-01T00:00:00Z", "period_end": "2025-03-01T04:00:00Z"}
HEADER = "Date Time,Date Time(RAW),Downtime,Downtime(RAW),Coverage,Coverage(RAW)\n"
# 45717 is 1 March 2025. The clock is an hour ahead of UTC, and the third hour has no row.
PRTG = HEADER + (
    "3/1/2025 1:00:00 AM - 2:00:00 AM,45717.0416666667,25 %,25.2000,50 %,0000005000\n"
    "3/1/2025 2:00:00 AM - 3:00:00 AM,45717.0833333333,0 %,0.0000,100 %,0000010000\n"
    "3/1/2025 4:00:00 AM - 5:00:00 AM,45717.1666666667,,,100 %,0000010000\n"
    "Averages (of 3 values),,8 %,,83 %,\n"
)


def send(text, request=HOURS, **options):
    return json.loads(Upload("prtg.csv", text.encode(), ROUTE, request).send(**options).body)


def hour(number, downtime, **more):
    times = {"time": f"2025-03-01T0{number}:00:00Z", "end": f"2025-03-01T0{number + 1}:00:00Z"}
    return times | {"downtime_percent": downtime, "coverage_percent": 100} | more


@pytest.mark.parametrize("options", [{}, {"timezone": "Europe/Berlin", "date_order": "mdy"}])
@pytest.mark.parametrize("raw", ["25.2000", "2520", "252000"])
def test_downtime_is_a_share_of_the_covered_time(raw, options):
    reply = send(PRTG.replace("25.2000", raw), **options)
    assert reply["gap_s"] == 1800 + 3600 + 3600
    assert reply["interruption_s"] == pytest.approx(9000 + 0.252 * 1800)
    assert reply["measured_availability_percent"] == pytest.approx(100 - 100 * 0.252 * 1800 / 5400)
    assert "coarse_sampling" in [warning["code"] for warning in reply["warnings"]]


@pytest.mark.parametrize(("cells", "percent"), [("<1 %,", 1), ("24 %,236.300", 24.5), ("<1 %,0.3", 0.3)])
def test_rounded_values_count_on_the_safe_side(cells, percent):
    reply = send(PRTG.replace("25 %,25.2000", cells))
    assert reply["by_interval"][0]["downtime_s"] == pytest.approx(18 * percent)


def test_a_downtime_without_a_unit_is_refused():
    assert "no unit" in send(PRTG.replace("25 %", "25"))["errors"][0]["message"]


def test_the_loss_of_a_straddling_interval_falls_within_the_period():
    period = {"period_start": "2025-03-01T00:45:00Z", "period_end": "2025-03-01T01:30:00Z"}
    reply = run(ROUTE, period | {"samples": [hour(0, 50), hour(1, 10)]})
    assert (reply["interruption_s"], reply["interruption_count"]) == (900 + 360, 1)
    assert reply["cautious"]["interruption_count"] == 1 + 36


def test_overlapping_intervals_and_other_values_are_refused():
    assert "overlaps" in str(refusal(ROUTE, HOURS | {"samples": [hour(0, 0), hour(0, 5)]}))
    assert "cannot be combined" in str(refusal(ROUTE, HOURS | {"samples": [hour(0, 0), hour(1, 0, ber=0.5)]}))


def test_the_plot_shows_both_kinds_of_loss():
    plot = answer(ROUTE, json.dumps(HOURS | {"samples": [hour(0, 50)]}).encode(), form="svg").body
    assert b"Share of interval" in plot


def test_losses_fill_the_period_and_are_no_less_than_pro_rata():
    random = np.random.default_rng(1)
    for _ in range(100):
        rows = Intervals(*np.sort(random.choice(10**9, 20, replace=False)).reshape(-1, 2).T)
        downtime, coverage = random.random((2, 10))
        start, end = np.sort(random.choice(10**9, 2, replace=False)).tolist()
        found = losses(rows, downtime, coverage, (start, end))
        inside = np.maximum(np.minimum(rows.end, end) - np.maximum(rows.start, start), 0)
        assert found.intervals.length.sum() == end - start
        assert (found.down + found.gap <= found.intervals.length).all()
        assert (found.down + found.gap).sum() >= end - start - (inside * coverage * (1 - downtime)).sum() - 10


@needs_shared
def test_a_real_export():
    text = (SHARED / "samples/monitoring/prtg-historic-data.csv").read_text()
    coverages = [int(row["Coverage(RAW)"]) for row in csv.DictReader(text.splitlines()) if row["Coverage(RAW)"]]
    reply = send(text, {"period_start": "2024-03-13T00:00:00+07:00", "period_end": "2024-03-28T00:00:00+07:00"})
    assert reply["availability_percent"] == pytest.approx(sum(coverages) / 360 / 100)
    assert reply["measured_availability_percent"] == 100


@pytest.mark.parametrize(
    ("downtimes", "objective", "passed", "warns"),
    [
        ((0.25, 0, 1, 0), 99.5, False, True),  # As fractions, 75 of 240 minutes are lost.
        ((0.01, 0, 0, 0), 99.5, True, True),  # Even as a fraction, it loses only 0.25 %.
        ((1, 0, 0, 0), 99.5, True, True),
        ((0.25, 0, 1.7, 0), 99.5, True, False),
        ((0, 0, 0, 0), 99.5, True, False),
    ],
)
def test_downtimes_that_may_be_fractions(downtimes, objective, passed, warns):
    samples = [hour(number, downtime) for number, downtime in enumerate(downtimes)]
    reply = run(ROUTE, HOURS | {"samples": samples, "objective_percent": objective})
    assert (reply["passed"], "objective_looks_like_fraction" in codes(reply)) == (passed, warns)
