import itertools
import math
import random

import numpy as np
import pytest
from pytest import approx

from tests.support import codes, example, refusal, run

NAME = "hf/circuit"
MODEM = {"amplitude_ratio_db": 10, "time_window_ms": 2, "frequency_window_hz": 3}


def predict(**changes):
    return run(NAME, example(NAME, **{"hours_utc": [0, 6, 12, 18]} | changes))


def ends(*degrees):
    return dict(
        zip(("tx_latitude_deg", "tx_longitude_deg", "rx_latitude_deg", "rx_longitude_deg"), degrees, strict=True)
    )


def power_sum(levels):
    return 10 * math.log10(sum(10 ** (level / 10) for level in levels))


@pytest.mark.parametrize(("month", "muf"), [(1, 6.8), (3, 8.6), (11, 7.3)])
def test_the_mufs_of_handbook_a3(month, muf):
    place = ends(42.97, -85.67, 49.88, -119.48)
    reply = predict(**place, month=month, sunspot_number=51, hours_utc=[12], conventions="iturhfprop")
    assert reply["hours"][0]["basic_muf_mhz"] == approx(muf, abs=0.05)


@pytest.mark.parametrize("seed", range(8))
def test_many_hours_and_frequencies_equal_single_ones(seed):
    rng = random.Random(seed)
    common = ends(52, -1, rng.uniform(-20, 80), rng.uniform(-110, 110)) | {
        "month": rng.randint(1, 12),
        "digital": MODEM,
    }
    together = predict(**common, hours_utc=list(range(24)), frequencies_mhz=[3, 9, 20])["predictions"]
    for one in rng.sample(together, 6):
        (alone,) = predict(**common, hours_utc=[one["hour_utc"]], frequencies_mhz=[one["frequency_mhz"]])["predictions"]
        for field in ("signal_dbw", "snr_db", "reliability_percent", "operational_muf_mhz"):
            assert alone[field] == approx(one[field], abs=0.01)


@pytest.mark.parametrize(
    "place",
    [(10, 20, 10, 20), (10, 20, -10, -160), (90, 0, -90, 0), (90, 0, 80, 50), (-85, 10, -90, 0), (0, 180, 0, -180),
     (78, 15, 82, -62), (0, 0, 0, 35.972813), (0, 350, 0, 70.93)],
)  # fmt: skip
@pytest.mark.parametrize("long_path", [False, True])
def test_awkward_paths_have_sound_answers(place, long_path):
    for month, r12, conventions in itertools.product((6, 12), (0, 300), ("corrected", "iturhfprop")):
        reply = predict(
            **ends(*place), long_path=long_path, month=month, sunspot_number=r12, conventions=conventions,
            frequencies_mhz=[2, 30], digital=MODEM, include_modes=True,
        )  # fmt: skip
        for one in reply["predictions"]:
            assert 0 <= one["reliability_percent"] <= one["basic_reliability_percent"] <= 100
            assert 0.5 < one["basic_muf_mhz"] < 70
            assert one["field_strength_dbuv_m"] < 65


def test_questionable_inputs_get_warnings():
    assert "undefined_path" in codes(predict(**ends(10, 20, -10, -160)))
    assert "ground_wave_ignored" in codes(predict(**ends(10, 20, 10, 20)))
    assert codes(predict(frequencies_mhz=[10, 30], hours_utc=[2])) == ["frequency_unsupported"]
    assert codes(predict()) == []
    assert refusal(NAME, example(NAME, frequencies_mhz=[7, 7])).location == ("frequencies_mhz", 1)


def test_the_new_sunspot_scale():
    new, classic = predict(sunspot_number=145, sunspot_scale="version_2"), predict(sunspot_number=100)
    assert new["assumed"].pop("r12_source") != classic["assumed"].pop("r12_source")
    assert new == classic


def test_reliability_is_that_of_the_p842_routes():
    other = {"tx_latitude_deg": 55.7, "tx_longitude_deg": 37.6, "tx_power_dbw": 20, "protection_ratio_db": -3}
    reply, request = predict(interferers=[other], required_sir_db=8), example(NAME)
    for one in reply["predictions"]:
        (unwanted,) = one["interferers"]
        expected = run(
            "reliability/overall-circuit",
            {name: one[name] for name in ("signal_dbw", "frequency_mhz", "basic_muf_mhz", "noise")}
            | {name: request[name] for name in ("bandwidth_hz", "required_snr_db")}
            | {"high_latitude": False, "required_sir_db": 8}
            | {"interferers": [unwanted | {"protection_ratio_db": -3, "high_latitude": False}]},
        )
        for field in ("basic_reliability_percent", "sir_db", "overall_reliability_percent"):
            assert one[field] == approx(expected[field], abs=0.005)
    for hour in reply["hours"]:
        own = [one for one in reply["predictions"] if one["hour_utc"] == hour["hour_utc"]]
        failing = math.prod(1 - one["reliability_percent"] / 100 for one in own)
        assert hour["reception_reliability_percent"] == approx(100 - 100 * failing, abs=0.001)
        assert hour["best_frequency_mhz"] == max(own, key=lambda one: one["reliability_percent"])["frequency_mhz"]


def test_an_interferer_affects_only_its_own_channel():
    other = {"tx_latitude_deg": 45, "tx_longitude_deg": 5, "tx_power_dbw": 50, "frequency_mhz": 10.105}
    low, hit, high = predict(interferers=[other], required_sir_db=10, hours_utc=[18])["predictions"]
    assert (low["sir_db"], low["compatibility_percent"], high["compatibility_percent"]) == (None, 100, 100)
    assert hit["compatibility_percent"] < 50


def test_the_modes_add_up_and_have_the_delays_of_their_geometry():
    reply = predict(include_modes=True, rx_antenna={"type": "dipole", "height_m": 15, "ground": "wet_ground"})
    for one in reply["predictions"]:
        heard = [mode for mode in one["modes"] if not mode["screened"]]
        assert one["signal_dbw"] == approx(power_sum(mode["signal_dbw"] for mode in heard), abs=0.001)
        assert all(mode["screened"] == (mode["screening_mhz"] >= one["frequency_mhz"]) for mode in one["modes"])
        # One hop at 110 km, by the law of cosines.
        leg = math.sqrt(6371**2 + 6481**2 - 2 * 6371 * 6481 * math.cos(reply["distance_km"] / 2 / 6371))
        assert (heard[0]["name"], heard[0]["delay_ms"]) == ("1E", approx(2 * leg / 299.792, abs=0.001))
    assert any(mode["screened"] for one in reply["predictions"] for mode in one["modes"])


def test_the_operational_muf_follows_local_time_and_eirp():
    # P.1240 Table 1 in winter: 1.20 by day and 1.30 by night, and 0.05 more above 30 dBW. 03 UTC is noon at 135° E.
    for power, ratios in ((30, [1.20, 1.30]), (31, [1.25, 1.35])):
        reply = predict(**ends(35, 130, 40, 140), month=1, hours_utc=[3, 15], frequencies_mhz=[7], tx_power_dbw=power)
        assert [one["operational_muf_mhz"] / one["basic_muf_mhz"] for one in reply["predictions"]] == approx(
            ratios, abs=1e-3
        )
    # P.1239 Table 3 for winter, R12 below 50, 45° N: 1.12 at noon and 1.24 at midnight.
    hours = predict(**ends(45, 130, 45, 140), month=1, hours_utc=[3, 15], sunspot_number=20)["hours"]
    assert [hour["basic_muf_10_mhz"] / hour["basic_muf_mhz"] for hour in hours] == approx([1.12, 1.24], abs=0.01)


def test_multimode_interference_worked_from_the_listed_modes():
    degraded = 0
    for one in predict(digital=MODEM | {"time_window_ms": 0.5}, include_modes=True)["predictions"]:
        modes = [(mode["signal_dbw"], mode["delay_ms"]) for mode in one["modes"] if not mode["screened"]]
        active = [(level, delay) for level, delay in modes if level >= max(modes)[0] - 10]
        closes = min(delay for _, delay in active) + 0.5
        wanted, late = (
            power_sum(level for level, delay in active if delay <= closes),
            [x for x, t in active if t > closes],
        )
        expected = 100
        if late:
            margin, degraded = wanted - power_sum(late) - 10, degraded + 1
            expected = 80 / (1 - margin / math.hypot(5, 8)) - 30
        digital = one["digital"]
        assert (digital["signal_in_window_dbw"], digital["multimode_reliability_percent"]) == approx(
            (wanted, max(expected, 0)), abs=0.01
        )
        assert one["reliability_percent"] == approx(one["basic_reliability_percent"] * max(expected, 0) / 100, abs=0.01)
    assert 0 < degraded < 12


def test_equatorial_scatter():
    def scatter(hour, **modem):
        reply = predict(**ends(10, -3, 10, 3), month=3, hours_utc=[hour], frequencies_mhz=[7], digital=MODEM | modem)
        return reply["predictions"][0]["digital"]["scatter_probability_percent"]

    # On the dip equator at 22 h: (0.1 + 0.008 × 80) × (0.55 + 0.45 sin 90°). It spills only if 0.056 is above -A dB.
    assert (scatter(22, amplitude_ratio_db=20), scatter(12, amplitude_ratio_db=20), scatter(22)) == approx((74, 0, 0))


def test_beyond_9000_km_the_window_must_hold_the_spread():
    far = ends(0, 0, 0, 121.41)  # 13 500 km, so 4 ms
    for window, percent in ((3.99, 0), (4.01, 100)):
        one = predict(**far, digital=MODEM | {"time_window_ms": window})["predictions"][0]
        assert one["digital"]["multimode_reliability_percent"] == percent


def test_noise_alone_is_that_of_the_circuit_and_measured_noise_scales():
    request = {
        name: example(NAME, hours_utc=[0, 6, 12, 18])[name]
        for name in ("rx_latitude_deg", "rx_longitude_deg", "month", "hours_utc", "frequencies_mhz")
    }
    alone = run("hf/noise", request | {"man_made_noise": "rural"})["predictions"]
    assert [one["noise"] for one in alone] == [one["noise"] for one in predict()["predictions"]]
    loud = {"median_db": 120, "frequency_mhz": 2, "upper_decile_db": 6, "lower_decile_db": 3}
    one = run("hf/noise", request | {"man_made_noise": loud, "frequencies_mhz": [20], "bandwidth_hz": 1000})[
        "predictions"
    ][0]
    assert list(one["total"].values()) == approx([120 - 27.7, 6, 3], abs=0.01)
    assert one["noise_dbw"] == approx(120 - 27.7 + 30 - 204, abs=0.01)


def test_power_and_gain_add_decibel_for_decibel():
    def levels(**changes):
        return np.array([(one["field_strength_dbuv_m"], one["snr_db"]) for one in predict(**changes)["predictions"]])

    gains = {"tx_antenna": {"type": "fixed", "gain_dbi": 4}, "rx_antenna": {"type": "fixed", "gain_dbi": 2}}
    for lon in (12, 115, 170):
        more = levels(rx_longitude_deg=lon, tx_power_dbw=33, **gains) - levels(rx_longitude_deg=lon)
        assert more == approx(np.broadcast_to([7, 9], more.shape), abs=0.002)


def test_a_meridian_of_a_whole_hour_belongs_to_the_zone_beyond_it():
    def noise(longitude):
        request = example("hf/noise", rx_longitude_deg=longitude, hours_utc=[5, 18])
        return [one["noise"]["atmospheric"]["median_db"] for one in run("hf/noise", request)["predictions"]]

    for longitude in (15, 30, 60, -120):
        assert noise(longitude) == pytest.approx(noise(longitude * 1.00001), abs=0.01)
