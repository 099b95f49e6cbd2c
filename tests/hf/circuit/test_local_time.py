"""Auroral loss and atmospheric noise follow local mean time."""

import pytest
from pytest import approx

from tests.support import run

SITE = {"rx_latitude_deg": 5, "month": 1, "frequencies_mhz": [4], "man_made_noise": "quiet_rural"}
ALASKA = {
    "tx_latitude_deg": 61.2, "tx_longitude_deg": -149.9, "rx_latitude_deg": 64.8, "rx_longitude_deg": -147.7,
    "tx_power_w": 400, "service": "ssb-voice", "month": 1, "hours_utc": [6], "solar_activity": "mean",
    "man_made_noise": "rural", "frequencies_mhz": [2.5], "include_modes": True,
}  # fmt: skip


def atmospheric(longitude, **changes):
    reply = run("hf/noise", SITE | {"rx_longitude_deg": longitude} | changes)
    return [value for one in reply["predictions"] for value in one["noise"]["atmospheric"].values()]


def test_the_auroral_loss_west_of_greenwich_is_that_of_the_evening_before():
    def loss_db(**changes):
        return run("hf/circuit", ALASKA | changes)["predictions"][0]["modes"][0]["auroral_loss_db"]

    # 06 UTC at 149° W is 20 h. P.533 Table 2, winter, 62.5° to 67.5°: 9.8 dB from 19 to 22 h, and 6.6 dB after.
    assert (loss_db(), loss_db(conventions="iturhfprop")) == approx((9.8, 6.6))


@pytest.mark.parametrize(("west", "east"), [(29.9999, 30.0001), (-75.0001, -74.9999), (179.9999, -179.9999)])
def test_the_noise_has_no_step_at_a_meridian(west, east):
    assert atmospheric(west) == approx(atmospheric(east), abs=0.05)


def test_on_a_meridian_the_noise_is_that_of_iturhfprop_without_its_lag_of_an_hour():
    theirs = atmospheric(30, hours_utc=[12, 0], conventions="iturhfprop")
    assert atmospheric(30, hours_utc=[11, 23]) == approx(theirs, abs=0.001)
