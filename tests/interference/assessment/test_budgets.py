import math
import random

import pytest
from pytest import approx

from tests.support import codes, example, refusal, run

ASSESS = "interference/assessment"


def levels(*dbw, **more):
    return [{"interference_dbw": level} | more for level in dbw]


@pytest.mark.parametrize(("noise", "kelvin"), [({"noise_temperature_k": 100}, 100), ({"noise_figure_db": 10}, 2900)])
def test_noise_is_ktb(noise, kelvin):
    reply = run(ASSESS, noise | {"bandwidth_hz": 1e6, "interferers": levels(-150)})
    assert (reply["noise_dbw"], reply["passed"]) == (approx(-228.599 + 10 * math.log10(kelvin) + 60, abs=1e-3), None)


def test_a_wide_emission_is_scaled_and_a_narrow_one_is_not():
    interferers = levels(-100, emission_bandwidth_hz=1e7) + levels(-110, emission_bandwidth_hz=1e3)
    reply = run(ASSESS, {"bandwidth_hz": 1e6, "interferers": interferers})
    assert [one["interference_dbw"] for one in reply["interferers"]] == approx([-110, -110])
    assert reply["interference_dbw"] == approx(-110 + 10 * math.log10(2))
    assert refusal(ASSESS, {"interferers": interferers}).location == ("interferers", 0, "emission_bandwidth_hz")


def test_single_and_aggregate_criteria():
    criteria = ["mss-gso-single", "mss-gso-aggregate"]
    reply = run(ASSESS, {"noise_dbw": -100, "criteria": criteria, "interferers": levels(*[-113] * 10)})
    assert [one["margin"] for one in reply["findings"]] == approx([1, -4])
    assert (reply["passed"], reply["margin_db"]) == (False, approx(-4))


def test_a_criterion_in_a_reference_bandwidth():
    request = {"criteria": ["near-earth-uplink"], "interferers": levels(-150, emission_bandwidth_hz=1e6)}
    assert run(ASSESS, request)["margin_db"] == approx(-177 - (-150 - 30))
    assert refusal(ASSESS, request | {"interferers": levels(-150)}).code == "missing_field"
    assert codes(run(ASSESS, {"criteria": ["data-relay"], "interferers": levels(-180)})) == [
        "reference_bandwidth_unstated"
    ]


def test_the_required_loss_leaves_no_margin_under_any_criterion():
    rows, rng = run("interference/criteria", {})["criteria"], random.Random(3)
    assert len(rows) == 40
    for criterion in [{"criteria": [row["id"]]} for row in rows] + [{"min_c_over_n_plus_i_db": 25}]:
        victim = criterion | {"bandwidth_hz": 1e5, "noise_dbw": -130, "carrier_dbw": -100}
        link = {"eirp_dbw": rng.uniform(0, 50), "rx_gain_dbi": 5, "emission_bandwidth_hz": 10 ** rng.uniform(2, 8)}
        loss = run("interference/required-loss", victim | link)["required_loss_db"]
        reply = run(ASSESS, victim | {"interferers": [link | {"loss_db": loss}]})
        assert (reply["margin_db"], reply["passed"]) == (0, True)


def test_a_criterion_needs_what_it_judges():
    assert refusal(ASSESS, {"min_c_over_i_db": 20, "interferers": levels(-1)}).location == ("carrier_dbw",)
    assert "noise" in refusal(ASSESS, {"criteria": ["fixed"], "interferers": levels(-1)}).message
    assert "'fixed'" in refusal(ASSESS, {"criteria": ["fixd"], "interferers": levels(-1)}).message


def test_variability():
    name = "interference/variability"
    assert run(name, example(name))["loss_db"] == approx(160 - 8 / 1.282 * 2.32635 - 5.5 * 1.28155, abs=1e-4)
    mobile = {"median_field_strength_dbuv_m": 40, "time_sigma_db": 3, "location_sigma_db": 4, "combined_percent": 95}
    assert run(name, mobile)["field_strength_dbuv_m"] == approx(40 - 5 * 1.64485, abs=1e-4)


def test_conversions_agree_with_p525_and_with_each_other():
    # P.525: E = Pt - 20 log d + 74.8, and Lbf = 32.45 + 20 log f + 20 log d.
    link = {"distance_km": 10, "frequency_mhz": 100, "tx_gain_dbi": 7, "rx_gain_dbi": 3}
    reply = run("interference/convert", link | {"tx_power_dbw": 23})
    assert (reply["erp_dbw"], reply["field_strength_dbuv_m"]) == approx((27.85, 30 - 20 + 74.8), abs=0.01)
    loss = run("propagation/free-space", {"frequency_mhz": 100, "distance_km": 10})["basic_transmission_loss_db"]
    assert (loss, reply["rx_power_dbw"]) == approx((92.45, 33 - 92.45), abs=0.005)
    by_loss = link | {"distance_km": None, "loss_db": loss}
    for name in ("erp_dbw", "power_flux_density_dbw_m2", "field_strength_dbuv_m", "rx_power_dbw"):
        assert run("interference/convert", by_loss | {name: reply[name]})["tx_power_dbw"] == approx(23)
