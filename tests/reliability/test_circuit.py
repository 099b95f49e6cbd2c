import numpy as np
import pytest
from pytest import approx

from app.domain.reliability.probability import margin_for, probability_of_meeting
from app.domain.reliability.signal_variability import day_to_day_deciles, reaches_high_latitude
from app.domain.sphere import arc_and_bearing
from tests.support import codes, example, refusal, run

BASIC = "reliability/basic-circuit"


def test_step_11_gives_the_deciles_their_meaning():
    assert probability_of_meeting(np.array([-6.0, 0, 9]), 9, 6) == approx([10, 50, 90])


def test_step_11_is_bounded_rising_and_invertible():
    rng = np.random.default_rng(1)
    lower, upper = rng.uniform(1, 20, (2, 200, 1))
    percent = probability_of_meeting(np.linspace(-60, 60, 241), lower, upper)
    assert (percent.min(), percent.max()) == (0, 100)
    assert (np.diff(percent) >= 0).all()
    target = rng.uniform(0.01, 100, (200, 1))
    assert probability_of_meeting(margin_for(target, lower, upper), lower, upper) == approx(target)


@pytest.mark.parametrize(
    ("ratio", "high", "next_row", "lower", "upper"),
    [(0.1, False, False, 8, 6), (0.9, False, False, 10, 7), (0.9, True, True, 16, 11), (8.4 / 7, False, True, 13, 12),
     (2.5, True, False, 10, 8.5), (9.0, True, False, 7, 7), (9.0, False, True, 5, 7)],
)  # fmt: skip
def test_table_2(ratio, high, next_row, lower, upper):
    deciles = day_to_day_deciles(np.array([ratio]), high, next_row)
    assert (deciles.lower_db[0], deciles.upper_db[0]) == approx((lower, upper))


def test_high_latitude_agrees_with_walking_the_path():
    def unit(lat, lon):
        return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

    rng, pole, seen = np.random.default_rng(2), unit(*np.radians([78.5, -68.2])), set()
    for _ in range(300):
        lat, lon = rng.uniform(-1.5, 1.5, 2), rng.uniform(-3.1, 3.1, 2)
        a, b = unit(lat[0], lon[0]), unit(lat[1], lon[1])
        arc = np.arccos(a @ b)
        skip = min(1000 / 6371, arc / 2)
        s = np.linspace(skip, arc - skip, 3000)[:, None]
        sines = (np.sin(arc - s) * a + np.sin(s) * b) / np.sin(arc) @ pole
        expected = np.abs(sines).max() >= np.sin(np.pi / 3)
        seen.add(expected)
        assert (
            reaches_high_latitude(lat[0], lon[0], arc_and_bearing(lat[0], lon[0], lat[1], lon[1])[1], arc) == expected
        )
    assert seen == {True, False}


def test_terminals_replace_the_flag():
    ends = {"tx_latitude_deg": -43, "tx_longitude_deg": 147, "rx_latitude_deg": -78, "rx_longitude_deg": 167}
    assert run(BASIC, example(BASIC, high_latitude=None, **ends)) == run(BASIC, example(BASIC, high_latitude=True))
    assert refusal(BASIC, example(BASIC, **ends)).code == "conflicting_fields"
    assert refusal(BASIC, example(BASIC, high_latitude=None)).code == "missing_field"
    antipodes = ends | {"rx_latitude_deg": 43, "rx_longitude_deg": -33}
    assert refusal(BASIC, example(BASIC, high_latitude=None, **antipodes)).code == "undefined_path"


@pytest.mark.parametrize("target", [1, 50, 90, 100])
def test_the_required_signal_gives_the_target(target):
    needed = run(
        "reliability/required-signal", example("reliability/required-signal", target_reliability_percent=target)
    )
    reply = run(BASIC, example(BASIC, signal_dbw=needed["required_signal_dbw"]))
    assert (reply["basic_reliability_percent"], reply["snr_db"]) == approx((target, needed["snr_db"]))


def test_at_the_muf_there_is_no_spread():
    name = "reliability/digital-circuit"
    reply = run(name, example(name, basic_muf_mhz=9.5, max_time_spread_ms=0, max_frequency_spread_hz=0))
    assert reply["time_spread_probability_percent"] == reply["frequency_spread_probability_percent"] == 100


def test_mode_and_compatibility():
    assert run("reliability/mode", example("reliability/mode"))["mode_reliability_percent"] == approx(70 * 0.95)
    name = "compatibility/circuit"
    assert run(name, example(name))["compatibility_percent"] == approx(100 * 72 / 90)
    dead = run(name, {"basic_reliability_percent": 0, "overall_reliability_percent": 0})
    assert (dead["compatibility_percent"], codes(dead)) == (None, ["undefined_ratio"])
    assert refusal(name, example(name, overall_reliability_percent=91)).location == ("overall_reliability_percent",)


def test_a_weight_counts_as_repeated_points():
    def serve(points):
        reply = run("reliability/service", {"points": points, "area_percent": 75, "time_percent": 80})
        return reply["basic_service_reliability_percent"], reply["area_reliability_percent"]

    good, bad = {"basic_percent": [80]}, {"basic_percent": [20, 50]}
    assert serve([good | {"weight": 3}, bad]) == serve([good, good, bad, good]) == approx((80, 75))
    assert serve([good, bad]) == approx((60, 50))


def test_broadcast_coverage():
    # Below 0.8 MUF the lower decile is sqrt(8² + 8²); 99 % needs (80/31 - 1) of it, 17.883 dB.
    points = [{"field_strength_dbuv_m": e, "basic_muf_mhz": 20, "high_latitude": False} for e in (42.9, 42.8)]
    reply = run("reliability/broadcast-coverage", example("reliability/broadcast-coverage", points=points))
    assert reply["coverage_percent"] == 50
    assert reply["steps"]["margin_db"][0] == approx(17.9 - (80 / 31 - 1) * 128**0.5)
