"""Selective fading, cross-polar outage, their totals, the outage intensity and uncertain obstacles."""

import math
import random

import pytest

from app.calculations.core.findings import judge
from app.calculations.core.provisos import further_findings
from app.calculations.registry import find
from app.domain.propagation.p530.rain_fading import rain_fading
from tests.degradation.hop.test_hop import (
    HOP,
    assert_only_blocked,
    assert_passes_with,
    bare,
    blocks,
    level,
    levels,
    missed,
    short,
)
from tests.support import ROOT, codes, read_cases, refusal, run

SIGNATURE = {"width_mhz": 28, "depth_db": 20}
XPIC = {"antenna_xpd_db": 30, "required_c_over_i_db": 27, "xpic_improvement_db": 20}
NO_XPIC = {"antenna_xpd_db": 30, "required_c_over_i_db": 25}


def wideband(**changes):
    """60 km and 56 MHz, with ample margin against flat fading."""
    path = {"rx_latitude_deg": 48.54, "profile": level(60, 500) | {"zone": ["sea"] * 41}, "log_k": -6.5}
    radio = {"bandwidth_hz": 56e6, "tx_power_dbw": 5, "tx_gain_dbi": 46, "rx_gain_dbi": 46}
    return bare(tx_height_m=110, rx_height_m=160, **path | radio | changes)


@pytest.mark.parametrize("case", read_cases(ROOT / "tests/reference/p530-outage.jsonl"), ids=lambda case: case["id"])
def test_sampled_cases(case):
    outage = run(HOP, case["input"])["outage"]
    for field, expected in case["expected"]["outage"].items():
        assert outage[field] == pytest.approx(expected, rel=1e-6)


def test_without_diversity_the_clear_air_outages_add():
    reply = run(HOP, bare(signature=SIGNATURE, cross_polar=XPIC))
    total = sum(reply["outage"][f"{cause}_worst_month_percent"] for cause in ("multipath", "selective", "cross_polar"))
    assert reply["outage"]["clear_air_worst_month_percent"] == pytest.approx(total)
    assert reply["used_percent"]["sesr"]["fixed_service"] == pytest.approx(total / 2e-5)
    assert reply["cautious"] is None
    assert not any(cause.startswith(("Selective", "Cross-polar")) for cause in reply["left_out"])


def test_with_diversity_they_combine_by_equation_162():
    request = bare(signature=SIGNATURE, cross_polar=XPIC, diversity={"antenna_spacing_m": 10}, interferers=levels(-3))
    outage = run(HOP, request)["outage"]
    both = (outage["multipath_worst_month_percent"] ** 0.75 + outage["selective_worst_month_percent"] ** 0.75) ** (
        4 / 3
    )
    assert outage["clear_air_worst_month_percent"] == pytest.approx(both + outage["cross_polar_worst_month_percent"])


def test_diversity_that_is_not_counted_changes_nothing():
    request = short(signature=SIGNATURE, cross_polar=XPIC)
    diverse = run(HOP, request | {"diversity": {"frequency_spacing_mhz": 56}})
    assert diverse["outage"] == pytest.approx(run(HOP, request)["outage"])


def test_in_rain_the_larger_outage_counts():
    reply = run(HOP, bare(frequency_mhz=11_000, cross_polar=NO_XPIC))
    outage = reply["outage"]
    assert outage["total_rain_annual_percent"] == outage["cross_polar_rain_annual_percent"]
    assert outage["total_rain_annual_percent"] > outage["rain_annual_percent"]
    used_percent = reply["used_percent"]["unavailability_ratio"]["fixed_service"]
    assert used_percent == pytest.approx(outage["total_rain_annual_percent"] / 1e-4)


@pytest.mark.parametrize(("ghz", "from_ghz", "gain_db"), [(6, 8, 2.4988), (2, 8, 6.0206), (38, 35, -0.7143)])
def test_xpd_in_rain_is_scaled_from_the_nearest_frequency_of_the_model(ghz, from_ghz, gain_db):
    reply = run(HOP, bare(frequency_mhz=1000 * ghz, rain_rate_mm_h=60, cross_polar=NO_XPIC))
    v = 12.8 * 8**0.19 if from_ghz == 8 else 22.6
    ap = 10 ** ((15 + 30 * math.log10(from_ghz) + gain_db - 25) / v)
    m = 23.26 * math.log10(ap / 0.12 / rain_fading(from_ghz, reply["distance_km"], 60, 90).attenuation_001_db)
    percent = 10 ** ((-12.7 + math.sqrt(161.23 - 4 * m)) / 2)
    assert reply["outage"]["cross_polar_rain_annual_percent"] == pytest.approx(percent, rel=1e-4)
    assert "cross_polar_rain_scaled" in codes(reply)


def test_cross_polar_rain_outage_outside_the_model_is_bounded():
    def percent(**changes):
        return run(HOP, bare(**{"cross_polar": XPIC} | changes))["outage"]["cross_polar_rain_annual_percent"]

    assert percent(rain_rate_mm_h=0) == 0
    assert percent() == 0.001
    assert percent(extrapolate_rain=True) == pytest.approx(1.6e-6, rel=0.05)  # m = 40
    assert percent(rain_rate_mm_h=200, cross_polar={"antenna_xpd_db": 40, "required_c_over_i_db": 39}) == 100


def test_an_extrapolated_cross_polar_outage_must_pass_with_the_straight_tail():
    cross_polar = NO_XPIC | {"xpic_improvement_db": 14}
    request = wideband(frequency_mhz=8000, cross_polar=cross_polar, extrapolate_rain=True, signature=SIGNATURE)
    outage = run(HOP, request)["outage"]
    assert outage["rain_annual_percent"] < outage["cross_polar_rain_annual_percent"] < 0.001
    objectives = {"sesr": 1e-3, "unavailability_ratio": outage["total_rain_annual_percent"] / 88}
    assert_only_blocked(request | {"objectives": objectives}, "extrapolation_decides")


def test_antennas_that_cannot_separate_the_polarisations():
    marginal = short(cross_polar={"antenna_xpd_db": 25, "required_c_over_i_db": 27}, rain_rate_mm_h=10)
    assert "no_cross_polar_margin" in blocks(run(HOP, marginal))
    hopeless = run(HOP, short(cross_polar={"antenna_xpd_db": 20, "required_c_over_i_db": 27}))
    assert hopeless["outage"]["clear_air_worst_month_percent"] == 100


def test_a_long_wideband_hop_needs_a_signature():
    reply = run(HOP, wideband())
    assert (missed(reply), blocks(reply)) == (
        ["cautious.used_percent.sesr.fixed_service", "warnings"],
        ["signature_needed"],
    )
    assert run(HOP, wideband(accept=["signature_needed"]))["passed"]
    assert reply["outage"]["selective_worst_month_percent"] is None
    stated = run(HOP, wideband(signature={"width_mhz": 56, "depth_db": 15 - 20 * math.log10(2)}))
    assert {name: reply["cautious"][name] for name in stated["outage"]} == pytest.approx(stated["outage"])
    assert reply["cautious"]["margin_percent"] == pytest.approx(stated["margin_percent"])
    depth_db = reply["required_signature_depth_db"]
    assert any(f"at least {depth_db:g} dB" in one["message"] for one in reply["warnings"])
    assert run(HOP, wideband(signature={"width_mhz": 56, "depth_db": depth_db}))["passed"]
    too_shallow = run(HOP, wideband(signature={"width_mhz": 56, "depth_db": depth_db - 0.1}))
    assert missed(too_shallow) == ["used_percent.sesr.fixed_service"]


def test_a_narrow_or_short_hop_needs_no_signature():
    for request in (wideband(bandwidth_hz=3.5e6), short(emission_designator="112MD7W", tx_power_dbw=-5)):
        reply = run(HOP, request)
        assert reply["passed"]
        assert "signature_needed" not in codes(reply)


def test_an_extrapolated_diversity_does_not_replace_a_signature():
    request = wideband(bandwidth_hz=28e6, diversity={"antenna_spacing_m": 10})
    assert run(HOP, request)["passed"]
    assert_only_blocked(request | {"diversity": {"antenna_spacing_m": 2.9}}, "signature_needed")


def test_no_signature_saves_a_hop_that_flat_fading_fails():
    assert run(HOP, bare())["required_signature_depth_db"] is None


@pytest.mark.parametrize("signature", [{"width_mhz": 0.056, "depth_db": 18}, {"width_mhz": 56, "depth_db": 48}])
def test_a_signature_that_is_too_good(signature):
    assert_only_blocked(wideband(signature=signature), "unusual_signature")


def test_a_second_signature_needs_the_first():
    assert "non_minimum_phase_signature" in str(refusal(HOP, short(non_minimum_phase_signature=SIGNATURE)))


def test_the_outage_intensity():
    reply = run(HOP, short(objectives={"sesr": 2e-5, "unavailability_ratio": 1e-4, "outage_intensity_per_year": 20}))
    events = 1 + 1313 * reply["outage"]["rain_annual_percent"] ** 0.945
    assert reply["passed"]
    assert reply["outage"]["rain_outage_intensity_per_year"] == pytest.approx(events)
    assert sum(reply["used_percent"]["outage_intensity_per_year"].values()) == pytest.approx(100 * events / 20)
    assert not run(HOP, short(objectives={"outage_intensity_per_year": events}))["passed"]


def test_long_multipath_fades_block_an_outage_intensity_that_they_would_exceed():
    request = bare(signature=SIGNATURE, objectives={"outage_intensity_per_year": 5})
    assert_only_blocked(request, "long_fades_decide")
    assert run(HOP, request | {"objectives": {"outage_intensity_per_year": 50}})["passed"]


def test_uncertain_obstacles_reduce_the_clearance():
    exact = run(HOP, short(obstacle_uncertainty_m=4))
    profile = short()["profile"]
    raised = run(HOP, short(profile=profile | {"clutter_height_m": [4 + one for one in profile["clutter_height_m"]]}))
    for field in ("clearance", "low_k_clearance"):
        assert exact[field] == pytest.approx(raised[field])


def test_a_high_band_with_little_clearance_is_told_of_the_allowance():
    ratio = run(HOP, short())["clearance"]["ratio"]
    tight = short(min_clearance_ratio=ratio - 0.1)
    assert_passes_with(tight, "obstacle_heights_uncertain")
    assert "obstacle_heights_uncertain" not in codes(run(HOP, tight | {"obstacle_uncertainty_m": 0}))


def test_outages_are_bounded_and_fall_with_better_equipment():
    chance = random.Random(530)
    for _ in range(25):
        request = list(find(HOP).examples.values())[2] | {
            "frequency_mhz": chance.uniform(2000, 80_000),
            "log_k": chance.uniform(-6, -2),
            "tx_power_dbw": chance.uniform(-30, 10),
            "rain_rate_mm_h": chance.uniform(10, 150),
            "extrapolate_rain": chance.random() < 0.5,
            "non_minimum_phase_signature": None,
        }
        depth_db, xpic_db = chance.uniform(0, 30), chance.uniform(0, 25)
        poor, good, single = (
            run(
                HOP,
                request
                | {
                    "signature": {"width_mhz": 56, "depth_db": depth_db + better_db},
                    "cross_polar": XPIC | {"xpic_improvement_db": xpic_db + better_db},
                    "diversity": diversity,
                },
            )["outage"]
            for better_db, diversity in ((0, request["diversity"]), (3, request["diversity"]), (0, None))
        )
        for field, value in poor.items():
            assert 0 <= good[field] <= value <= single[field] * (1 + 1e-12)
            assert value <= 100 or not field.endswith("_percent")


@pytest.mark.parametrize("slip", [{"width_mhz": 5.6}, {"delay_ns": 63}])
def test_a_misplaced_decimal_point_in_a_signature_blocks(slip):
    signature = {"width_mhz": 56, "depth_db": 12}
    assert not run(HOP, wideband(signature=signature))["passed"]
    assert_only_blocked(wideband(signature=signature | slip), "unusual_signature")


def test_a_canceller_that_is_counted_twice_blocks():
    request = wideband(signature={"width_mhz": 56, "depth_db": 35}, threshold_dbw=None, required_c_over_n_db=33)
    assert not run(HOP, request | {"cross_polar": XPIC | {"required_c_over_i_db": 33}})["passed"]
    assert_only_blocked(request | {"cross_polar": XPIC | {"required_c_over_i_db": 13}}, "unusual_c_over_i")


@pytest.mark.parametrize("field", ["multipath_worst_month_percent", "multipath_annual_percent", "rain_annual_percent"])
def test_a_limit_on_one_cause_must_hold_for_the_total(field):
    request = bare(frequency_mhz=11_000, signature=SIGNATURE, cross_polar=NO_XPIC)
    calculation = find(HOP)
    reply = calculation.reply.model_validate(run(HOP, request))
    value = getattr(reply.outage, field)
    finding = judge(f"outage.{field}", value, "max", 1.01 * value)
    assert "outage_has_other_causes" in [caveat.code for caveat in reply.warnings]
    assert [further.passed for further in further_findings(reply, finding, accepted=[])] == [False]
    assert not list(further_findings(reply, finding, accepted=["outage_has_other_causes"]))
