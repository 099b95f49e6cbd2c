"""P.530's law of rain attenuation, continued below 0.001 % on request."""

import math

import numpy as np
import pytest

from app.domain.propagation.p530.rain_fading import rain_fading
from tests.support import codes, example, refusal, run

RAIN = "propagation/p530-rain"
HOP = "degradation/hop"


def test_the_curve_is_extrapolated_both_ways():
    # Equations 34 to 36 at 23 GHz and 0.0001 %, where log p is -4.
    c0 = 0.12 + 0.32 * math.log10(2.3)
    exponent = 0.855 * c0 + 0.546 * (1 - c0) - 4 * (0.139 * c0 + 0.043 * (1 - c0))
    ratio = 0.07**c0 * 0.12 ** (1 - c0) * 1e-4**-exponent
    reply = run(RAIN, example(RAIN, time_percent=1e-4, extrapolate_rain=True))
    depth_db = ratio * reply["steps"]["attenuation_001_db"]
    assert reply["rain_attenuation_db"] == pytest.approx(depth_db)
    back = run(RAIN, example(RAIN, time_percent=None, rain_attenuation_db=depth_db, extrapolate_rain=True))
    assert back["annual_percent"] == pytest.approx(1e-4)
    assert codes(reply) == codes(back) == ["rain_time_extrapolated"]


def test_the_option_changes_nothing_within_the_range():
    assert run(RAIN, example(RAIN, extrapolate_rain=True)) == run(RAIN, example(RAIN))


def test_a_time_beyond_the_end_is_refused():
    assert "extrapolate_rain" in refusal(RAIN, example(RAIN, time_percent=1e-4)).message
    assert "down to" in refusal(RAIN, example(RAIN, time_percent=2e-5, extrapolate_rain=True)).message


@pytest.mark.parametrize("frequency_ghz", [1, 7, 23, 80, 175])
def test_more_margin_never_gives_more_outage_nor_more_added_by_interference(frequency_ghz):
    fading = rain_fading(frequency_ghz, 8, 40, 0).extrapolated()
    step_db = fading.deepest_db / 200
    margins_db = np.arange(40, 600) * step_db
    percents = np.array([fading.percent_exceeding(margin) for margin in margins_db])
    in_tail = [fading.max_percent_in_tail(margin - step_db, margin) for margin in margins_db[1:]]
    assert (np.diff(percents) <= 0).all()
    assert (np.diff(in_tail - np.diff(percents)) <= 1e-15).all()


def test_five_nines_can_be_shown_only_on_request():
    hop = example(HOP, objectives={"sesr": 2e-5, "unavailability_ratio": 1e-5})
    bounded = run(HOP, hop)
    assert not bounded["passed"]
    assert "extrapolate_rain" in bounded["warnings"][codes(bounded).index("rain_time_bounded")]["message"]
    continued = run(HOP, hop | {"extrapolate_rain": True})
    assert continued["passed"]
    assert "rain_time_extrapolated" in codes(continued)
    assert not run(HOP, hop | {"extrapolate_rain": True, "rain_rate_mm_h": 150})["passed"]


def test_a_curve_that_already_flattens_within_its_range_is_not_extrapolated():
    asked = example(RAIN, frequency_mhz=1e6, time_percent=None, rain_attenuation_db=1000, extrapolate_rain=True)
    reply = run(RAIN, asked)
    assert (reply["annual_percent"], codes(reply)[-1]) == (0.001, "rain_time_bounded")
