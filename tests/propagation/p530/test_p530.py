import csv
import subprocess
import sys

import numpy as np
import pytest

from app.domain.propagation.p530.multipath import Fading
from app.domain.propagation.p530.rain_fading import rain_fading
from app.domain.propagation.rain import rain_law
from app.domain.propagation.worst_month import annual_percent, worst_month_percent
from tests.support import ROOT, SHARED, codes, example, needs_shared, read_cases, refusal, run

MULTIPATH = "propagation/p530-multipath"
RAIN = "propagation/p530-rain"


@pytest.mark.parametrize("case", read_cases(ROOT / "tests/reference/p530.jsonl"), ids=lambda case: case["id"])
def test_sampled_cases_and_their_inverses(case):
    route = case["route"].removeprefix("/v1/")
    request = dict(case["input"])
    ((field, expected),) = case["expected"].items()
    assert run(route, request)[field] == pytest.approx(expected, rel=1e-9)
    if route == MULTIPATH:
        depth_db = request.pop("fade_depth_db")
        assert run(route, request | {"time_percent": expected})["fade_depth_db"] == pytest.approx(depth_db, abs=1e-6)
    else:
        percent = request.pop("time_percent")
        # The printed attenuation is rounded, and must not fall outside the method at 1 %.
        inverse = run(route, request | {"rain_attenuation_db": expected * (1 + 1e-9)})
        assert inverse["annual_percent"] == pytest.approx(percent, rel=1e-6)


@needs_shared
@pytest.mark.parametrize("suite", ["p530", "p530-outage"])
def test_conformance(service_url, suite):
    done = subprocess.run([sys.executable, SHARED / "conformance", service_url, suite, "-v"], capture_output=True)
    assert done.returncode == 0, done.stdout.decode() + done.stderr.decode()


@needs_shared
def test_p838_against_the_official_examples():
    with (SHARED / "reference/p618/p838_specific_attenuation.csv").open() as file:
        rows = list(csv.DictReader(file))
    column = {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}
    law = rain_law(column["frequency_ghz"], column["tilt_deg"], column["elevation_deg"])
    assert law.k == pytest.approx(column["k"], rel=1e-9)
    assert law.alpha == pytest.approx(column["alpha"], rel=1e-9)
    assert law.db_per_km(column["rain_mm_h"]) == pytest.approx(column["gamma_db_km"], rel=1e-9)


def test_p838_against_its_table_5():
    law = rain_law(np.array([10, 10, 20, 20]), np.array([0, 90, 0, 90]))
    assert law.k == pytest.approx([0.01217, 0.01129, 0.09164, 0.09611], abs=5e-6)
    assert law.alpha == pytest.approx([1.2571, 1.2156, 1.0568, 0.9847], abs=5e-5)


def test_p841():
    assert annual_percent(0.1) == pytest.approx(0.30 * 0.1**1.15, rel=0.002)
    assert worst_month_percent(np.array([0, 1e-7, 1, 100])) == pytest.approx([0, 12e-7, 2.85, 100])
    year = np.geomspace(1e-8, 100, 5000)
    month = worst_month_percent(year)
    assert annual_percent(month) == pytest.approx(year, rel=1e-9)
    steps = np.diff(np.log(month)) / np.diff(np.log(year))
    assert (steps > 0).all()
    assert (steps < 1 + 1e-6).all()


def test_deeper_fades_are_rarer_in_any_climate():
    for log_p0 in np.random.default_rng(530).uniform(-6, 8, 40):
        fading = Fading(10**log_p0)
        percents = np.array([fading.percent_exceeding(depth) for depth in np.linspace(0, 60, 61)])
        assert percents[0] <= 100
        assert (np.diff(percents) <= 1e-4 * percents[1:]).all(), log_p0


def test_a_percentage_of_the_other_period():
    year = run(MULTIPATH, example(MULTIPATH, fade_depth_db=None, time_percent=0.01, time_basis="average_year"))
    assert year["worst_month_percent"] == pytest.approx(2.85 * 0.01**0.87)
    month = run(RAIN, example(RAIN, time_percent=2.85 * 0.01**0.87, time_basis="worst_month"))
    assert month["rain_attenuation_db"] == pytest.approx(run(RAIN, example(RAIN))["rain_attenuation_db"])


def test_a_short_path_has_no_multipath_and_needs_no_climate():
    reply = run(MULTIPATH, example(MULTIPATH, distance_km=5, log_k=None, dn75=None))
    assert reply["worst_month_percent"] == 0
    assert codes(reply) == ["multipath_neglected"]


def test_heights_above_the_ground_are_not_taken_for_altitudes():
    assert "above sea level" in refusal(MULTIPATH, example(MULTIPATH, tx_altitude_m=40, rx_altitude_m=40)).message


def test_the_limits_of_equation_32():
    fading = rain_fading(4, 50, 1, 0)
    inverse = 0.477 * 30**0.633 * 3 ** (0.073 * fading.alpha) * 6**0.123 - 10.579 * (1 - np.exp(-0.72))
    assert fading.attenuation_001_db == pytest.approx(fading.k * 50 / inverse)


@pytest.mark.parametrize(
    ("attenuation_db", "percent", "code"), [(90, 0.001, "rain_time_bounded"), (0.5, None, "rain_time_unknown")]
)
def test_rain_beyond_its_percentages(attenuation_db, percent, code):
    reply = run(RAIN, example(RAIN, time_percent=None, rain_attenuation_db=attenuation_db))
    assert reply["annual_percent"] == percent
    assert codes(reply) == [code]
    assert refusal(RAIN, example(RAIN, time_percent=2)).location == ("time_percent",)
