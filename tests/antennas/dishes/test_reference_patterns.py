"""The reference patterns, against other programs and their texts."""

import csv
import json
import math
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from app.domain.antennas.directions import Offset
from app.domain.antennas.dish import PATTERNS, Dish
from tests.support import ROOT, SHARED, answer, assert_agrees, codes, needs_shared, read_cases, refusal, run

DISH = "antennas/dish"


def request(pattern, wavelengths, max_gain_dbi, angles, frequency_mhz=6000):
    diameter_m = wavelengths * 299.792458 / frequency_mhz
    antenna = {"pattern": pattern, "max_gain_dbi": max_gain_dbi, "diameter_m": diameter_m}
    return antenna | {"frequency_mhz": frequency_mhz, "off_axis_deg": angles}


def test_sampled_cases():
    cases = read_cases(ROOT / "tests/reference/dishes.jsonl")
    assert cases
    for case in cases:
        assert_agrees(run(DISH, case["input"]), case["expected"], 1e-3, case["id"])


@needs_shared
def test_conformance(service_url):
    done = subprocess.run([sys.executable, SHARED / "conformance", service_url, "dishes", "-v"], capture_output=True)
    assert done.returncode == 0, done.stdout.decode() + done.stderr.decode()


@needs_shared
@pytest.mark.parametrize(
    ("pattern", "file", "expected", "count"),
    [
        ("f699", "f699", "expected_dbi", 740),
        ("s465", "s465", "expected_dbi", 190),
        ("s580", "s580", "expected_dbi", 114),
        ("appendix7", "rr_ap7_annex3", "sharc_dbi", 222),
    ],
)
def test_other_programs_in_one_call(pattern, file, expected, count):
    lines = (SHARED / f"reference/antennas/{file}.csv").read_text(encoding="utf-8").splitlines()
    rows = [row for row in csv.DictReader(lines) if row[expected]]
    assert len(rows) == count
    column = {name: np.array([float(row[name] or "nan") for row in rows]) for name in rows[0]}
    if pattern == "s580":  # Note 5 gives -3.5 dBi up to and including 26.3°, where the reference has S.465's -3.4989.
        column[expected][column["off_axis_deg"] == 26.3] = -3.5
    dishes = Dish.of(pattern, column["max_gain_dbi"], column["frequency_mhz"], column["diameter_m"])
    assert dishes.gain_dbi(column["off_axis_deg"]) == approx(column[expected], abs=1e-6)


@pytest.mark.parametrize(
    ("pattern", "wavelengths", "gain", "expected"),
    [
        ("s465", 200, 54, {0: 54, 0.2: 54 - 4, 0.9: 32, 10: 7, 48: -10}),
        ("s465", 20, 34, {3: 32 - 25 * math.log10(3)}),
        ("s465_transmitting", 20, 34, {3: 34 - 9, 10: 7}),  # φmin is 4.35°
        ("s580", 200, 54, {1: 29, 10: 4, 22: -3.5, 40: 32 - 25 * math.log10(40), 90: -10}),
        ("appendix7", 200, 54, {0.6: -1 + 15 * math.log10(200), 10: 4, 36: -10}),
        ("appendix7", 50, 42, {1.9: -21 + 25 * math.log10(50), -10: 4, 350: 4}),
    ],
)
def test_earth_stations_by_their_texts(pattern, wavelengths, gain, expected):
    reply = run(DISH, request(pattern, wavelengths, gain, list(expected)))
    assert reply["gain_dbi"] == approx(list(expected.values()))
    assert reply["below_max_db"] == approx([gain - one for one in expected.values()])


@pytest.mark.parametrize(
    ("refused", "field", "words"),
    [
        (request("f699", 50, 42, [0], 87_000), "pattern", "100 to 86000 MHz"),
        (request("f699", 0.6, 3, [0], 400), "pattern", "0.63 wavelengths"),
        (request("f1245", 50, 42, [0], 900), "pattern", "1000 to 86000 MHz"),
        (request("s465", 50, 42, [0], 1600), "pattern", "2000 to 31000 MHz"),
        (request("s580", 49, 42, [0]), "pattern", "50 wavelengths"),
        (request("appendix7", 34, 38, [0]), "pattern", "35 wavelengths"),
        (request("f699", 50, 45, [0]), "max_gain_dbi", "cannot have"),
        ({"max_gain_dbi": 40}, "frequency_mhz", "required"),
        ({"frequency_mhz": 6000}, "max_gain_dbi", "required"),
    ],
)
def test_outside_the_range(refused, field, words):
    fault = refusal(DISH, refused)
    assert fault.location == (field,)
    assert words in fault.message


def test_the_csv_has_a_row_for_each_angle():
    written = answer(DISH, json.dumps(request("f699", 200, 54, [0, 10])).encode(), "csv").body.decode()
    assert written.split() == ["off_axis_deg,gain_dbi,below_max_db", "0.0,54.0,0.0", "10.0,7.0,47.0"]


def test_caveats():
    assert codes(run(DISH, request("f699", 5, 21, [90]))) == ["dish_too_small"]
    assert codes(run(DISH, request("f699", 5, 21, [90], 900))) == []
    assert codes(run(DISH, request("s465", 200, 54, [0.9]))) == ["inside_main_beam"]
    assert codes(run(DISH, request("s465", 20, 34, [3]))) == ["inside_main_beam"]
    assert codes(run(DISH, request("s465", 200, 54, [1, 90]))) == []


def test_a_register_learns_which_antennas_are_outside():
    dishes = Dish.of("f699", np.array([40, 40, 60.0]), np.array([6e3, 9e4, 6e3]), np.array([np.nan, np.nan, 1]))
    assert dishes.outside_range.tolist() == [False, True, True]
    assert dishes.take(np.array([2, 0, 0])).gain_dbi(np.array([0, 0, 90])) == approx([60, 40, 10 - (40 - 7.7) / 2])


@pytest.mark.parametrize("pattern", PATTERNS)
def test_the_greatest_gain_beyond_an_angle_is_safe_and_close(pattern):
    random = np.random.default_rng(12)
    gains = random.uniform(5, 65, (60, 1))
    frequencies = 10 ** random.uniform(2, 4.93, (60, 1))
    diameters = 10 ** ((gains - random.uniform(3, 9.9, (60, 1))) / 20) * 299.792458 / frequencies
    dishes = Dish.of(pattern, gains, frequencies, diameters)
    angles = np.concatenate([[0], np.geomspace(0.01, 180, 4000)])
    found = np.maximum.accumulate(dishes.gain_dbi(angles)[:, ::-1], axis=1)[:, ::-1]
    excess = (dishes.greatest_gain_beyond_dbi(angles) - found)[~dishes.outside_range[:, 0]]
    assert excess.min() >= -1e-9
    assert excess.max() < 0.05


def test_the_angle_in_space():
    assert Offset.between(350, 0, 20, 0).off_axis_deg == approx(30)
    assert Offset.between(0, 45, 90, 45).off_axis_deg == approx(60)  # cos φ = sin² 45°
    assert Offset.between(10, 80, 190, 80).off_axis_deg == approx(20)
    assert Offset.between(10, 3, 10, 3 + 1e-7).off_axis_deg == approx(1e-7)
