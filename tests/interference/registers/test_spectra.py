"""Designators, and frequency-dependent rejection against integrals done by hand."""

import csv
import math

import numpy as np
import pytest

from app.calculations.core.validation import validate
from app.calculations.interference.registers.masks import WithMasks
from app.domain.errors import InputError
from app.domain.interference.designators import agrees, bandwidth_hz_of
from app.domain.interference.spectra import Masks, Tabulated, UsDigital
from tests.support import SHARED, needs_shared


def rows_of(name):
    return list(csv.DictReader((SHARED / "reference/registers" / name).read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize(
    ("designator", "hertz"),
    [("H002", 0.002), ("25H3", 25.3), ("12K5F3E", 12_500), ("181KF3EGN", 181e3), (" 30m0d7w ", 30e6), ("5G65", 5.65e9)],
)
def test_the_letter_stands_for_the_decimal_point(designator, hertz):
    assert bandwidth_hz_of(designator) == hertz


@pytest.mark.parametrize("text", ["", "D7WET", "G7W", "H3E", "30", "0M00D7W", "30.0M", "30MHz", "30M0D7W 10M0D7W"])
def test_other_text_is_no_designator(text):
    with pytest.raises(InputError):
        bandwidth_hz_of(text)


@needs_shared
def test_the_examples_of_appendix_1_agree():
    assert all(
        agrees(bandwidth_hz_of(row["code"]), float(row["bandwidth_hz"])) for row in rows_of("bandwidth_codes.csv")
    )


@needs_shared
def test_the_wrong_designators_of_a_real_register_are_found():
    wrong = []
    for row in rows_of("designators_ised.csv"):
        code, stated_khz = row["designator"], float(row["occupied_bandwidth_khz"])
        if code == "D7WET" or not agrees(bandwidth_hz_of(code), 1e3 * stated_khz):
            wrong.append((code, stated_khz))
    assert wrong == [
        ("20G0D7D", 20000), ("27M4D7W", 27000), ("27M4D7W", 30000), ("9M11D1D", 10000), ("D7WET", 27500),
        ("D7WET", 30000),
    ]  # fmt: skip


def test_rectangular_spectra_share_their_overlap():
    shares = Masks().share(6000, 40e6, np.array([6000, 6020, 5975, 6030, 6100]), 20e6)
    assert shares.tolist() == [20 / 40, 10 / 40, 5 / 40, 0, 0]


def test_channels_that_only_touch_share_nothing():
    assert Masks().rejection_db(5945.2, 29.65e6, 5974.85, 29.65e6) == math.inf


def test_an_exponential_spectrum_has_its_closed_form():
    # 2 dB per MHz out to 100 MHz. The share of 5 to 15 MHz is (10^-1 - 10^-3) / (2 (1 - 10^-20)).
    slope = Tabulated((0, 100e6), (0, 200), in_bandwidths=False)
    assert Masks(slope).share(6000, 1e6, 6010, 10e6) == pytest.approx(0.099 / 2, rel=1e-12)
    # Two of them, d apart, with a = 0.2 ln 10 per MHz: (1 + a d) e^(-a d) / 2.
    assert Masks(slope, slope).share(6000, 1e6, 6010, 1e6) == pytest.approx((1 + 2 * math.log(10)) / 200, rel=1e-9)


@pytest.mark.parametrize(
    ("frequency_mhz", "bandwidth_mhz", "percent", "reference_hz", "attenuation_db"),
    [
        (6000, 10, 52, 4e3, 50),
        (6000, 10, 75, 4e3, 35 + 0.8 * 25 + 10),
        (6000, 10, 200, 4e3, 80),
        (23_000, 100, 75, 1e6, 11 + 0.4 * 25 + 20),
        (23_000, 100, 200, 1e6, 56),
        (23_000, 100, 251, 1e6, math.inf),
    ],
)
def test_the_us_mask_gives_the_rules_attenuation(frequency_mhz, bandwidth_mhz, percent, reference_hz, attenuation_db):
    victim_mhz = frequency_mhz - bandwidth_mhz * percent / 100
    rejection_db = Masks(UsDigital()).rejection_db(frequency_mhz, 1e6 * bandwidth_mhz, victim_mhz, reference_hz)
    assert rejection_db == pytest.approx(attenuation_db, abs=0.002)


def test_random_tables_agree_with_a_sum_over_narrow_bins_and_end_at_their_reach():
    random = np.random.default_rng(12)
    hertz = np.linspace(-1e8, 1e8, 200_001)

    def level(table, centre_hz, width_hz):
        return 10 ** (
            -np.interp(abs(hertz - centre_hz) / width_hz, table.offsets, table.attenuations_db, right=999) / 10
        )

    for _ in range(10):
        emission, receiver = (
            Tabulated(tuple(np.sort(random.uniform(0.3, 2, 4))), (0, *random.uniform(0, 60, 3))) for _ in range(2)
        )
        masks = Masks(emission, receiver)
        offset_mhz = random.uniform(-25, 25)
        emitted = level(emission, 0, 30e6)
        expected = (emitted * level(receiver, offset_mhz * 1e6, 20e6)).sum() / emitted.sum()
        assert masks.share(7000, 30e6, 7000 + offset_mhz, 20e6) == pytest.approx(expected, rel=2e-3)
        edge_mhz = 7000 + masks.emission_reach_mhz(30e6) + masks.receiver_reach_mhz(20e6)
        inside, outside = masks.share(7000, 30e6, edge_mhz + np.array([-0.01, 0.01]), 20e6)
        assert inside > outside == 0


def point(percent, attenuation_db):
    return {"offset_percent": percent, "attenuation_db": attenuation_db}


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"emission_mask": "table"}, "required"),
        ({"emission_mask": "rectangular", "emission_table": [point(50, 0)]}, "not used"),
        ({"emission_table": [point(50, 0), point(40, 10)]}, "must not decrease"),
        ({"receiver_table": [point(50, 0), {"offset_mhz": 40, "attenuation_db": 9}]}, "every one in MHz"),
        ({"receiver_table": [point(0, 0)]}, "no width"),
        ({"receiver_table": [point(50, 30), point(100, 50)]}, "must be 0 dB"),
    ],
)
def test_a_mask_that_makes_no_sense_is_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        validate(WithMasks, fields)
