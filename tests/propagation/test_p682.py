"""The sampled cases are from a separate program that follows the same equations."""

import random
import subprocess
import sys

import numpy as np
import pytest

from app.domain.availability.sea_multipath import Sea
from app.domain.propagation import p682, rice
from tests.support import ROOT, SHARED, assert_agrees, example, needs_shared, read_cases, refusal, run

SEA = "propagation/p682-sea-multipath"


def test_sampled_cases_in_both_directions():
    cases = read_cases(ROOT / "tests/reference/p682.jsonl")
    assert cases
    for case in cases:
        given, expected = case["input"], case["expected"]
        assert_agrees(run(SEA, given), expected, 1e-3, case["id"])
        back = run(SEA, given | {"time_percent": None, "fade_depth_db": expected["fade_depth_db"]})
        assert back["time_percent"] == pytest.approx(given["time_percent"], rel=1e-3)
        tabulated = Sea(expected["multipath_power_db"], 0, 1).percent_beyond(np.array(expected["fade_depth_db"]))
        assert tabulated == pytest.approx(given["time_percent"], rel=2e-3)


@needs_shared
def test_conformance(service_url):
    done = subprocess.run([sys.executable, SHARED / "conformance", service_url, "p682", "-v"], capture_output=True)
    assert done.returncode == 0, done.stdout.decode() + done.stderr.decode()


@pytest.mark.parametrize(
    ("changes", "field"),
    [({"gain_dbi": 21}, "gain_dbi"), ({"polarization": "vertical", "elevation_deg": 7.9}, "elevation_deg")],
)
def test_input_outside_the_range_is_refused(changes, field):
    fault = refusal(SEA, example(SEA, **changes))
    assert (fault.code, fault.location) == ("out_of_range", (field,))


def test_circular_polarisation_does_not_fade_at_the_zenith():
    assert run(SEA, example(SEA, elevation_deg=90, gain_dbi=0))["fade_depth_db"] == pytest.approx(0, abs=1e-3)


def test_the_bound_is_never_below_the_method():
    rng = random.Random(682)
    for _ in range(500):
        polarization = rng.choice(["horizontal", "vertical", "circular"])
        height_m = 10 ** rng.uniform(0, 4)
        path = p682.SeaPath(rng.uniform(1000, 2000), rng.uniform(3, 90), height_m, rng.uniform(0, 25), polarization)
        predicted = Sea.predicted(path, 1)
        assert Sea.bounded(path, 1).rough_db >= predicted.calm_db - 1e-9 >= predicted.rough_db - 2e-9


def test_the_table_of_deciles_is_rices_law():
    for ratio_db, decile_db in zip(rice.RATIOS_DB, rice.DECILES_DB, strict=True):
        assert rice.depth_db(-ratio_db, 10) - rice.depth_db(-ratio_db, 50) == pytest.approx(decile_db, abs=0.05)


def test_a_weak_reflection_joins_the_exact_law():
    assert rice.depth_db(-45.000001, [0.001, 50]) == pytest.approx(rice.depth_db(-45, [0.001, 50]), abs=2e-4)


def test_the_greatest_gain_that_a_refusal_advises_is_the_methods_limit():
    # At 30°, G = -0.0004 (g - 1) 45² is -10 dB for g = 13.35, or 11.25 dBi.
    assert "11.2 dBi" in refusal(SEA, example(SEA, elevation_deg=30, gain_dbi=11.3)).message
    assert run(SEA, example(SEA, elevation_deg=30, gain_dbi=11.2))["fade_depth_db"] > 0
