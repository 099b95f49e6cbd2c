import json

import numpy as np
import pytest

from tests.availability.satellite_path.test_satellite_path import CHANNEL, PATH, path
from tests.availability.satellite_path.test_worst_case import status
from tests.support import answer, codes, refusal, run

STORMS = {"s4_distribution": [{"s4": 0.3, "time_percent": 30}, {"s4": 0.9, "time_percent": 10}]}
STORMS |= {"s4_frequency_mhz": 1540}


def ship(**changes):
    at_l_band = {"frequency_mhz": 1540, "polarization_tilt_deg": 45, "antenna_diameter_m": None, "margin_db": 4}
    low = {"terminal": "maritime", "space_longitude_deg": None, "elevation_deg": 7, "objective_percent": 99}
    return path(**at_l_band | low | changes)


def lost_percent(**changes):
    return run(PATH, ship(**changes))["unavailability_percent"]


def test_a_low_ship_with_two_decibels_loses_a_fifth_of_its_time():
    request = ship(elevation_deg=7.6, margin_db=2, humid_gas_db=None, objective_percent=99.9)
    reply = run(PATH, request)
    assert (reply["passed"], reply["is_bound"]) == (False, False)
    assert reply["causes"]["sea_multipath_percent"] == pytest.approx(20, abs=3)
    assert "P.680 was not at hand" in str(reply["supporting_methods"])
    assert (reply["steps"]["sea"]["gain_source"], "sea_multipath_assumed" in codes(reply)) == ("assumed", True)
    waived = run(PATH, request | {"accept": ["multipath_not_included"]})
    assert waived["fades"] == run(PATH, request | {"terminal": "fixed"})["fades"]
    assert waived["availability_percent"] == pytest.approx(99.999)


@pytest.mark.parametrize("terminal", ["maritime", "aeronautical"])
def test_a_low_path_over_the_sea_needs_a_margin_for_multipath(terminal):
    # P.682 gives 9.2 dB for 1 % of the time at 7°, with 0 dBi and circular polarisation.
    reply = run(PATH, ship(terminal=terminal))
    assert (reply["passed"], reply["required_margin_db"]) == (False, pytest.approx(9.2, abs=0.5))
    assert run(PATH, ship(terminal=terminal, margin_db=reply["required_margin_db"]))["passed"] is True
    part = {"satellite_path": ship(terminal=terminal, objective_percent=None)}
    assert run(CHANNEL, {"components": [part], "objective_percent": 99})["passed"] is False


@pytest.mark.parametrize(
    "changes",
    [
        {"elevation_deg": 40},
        {"accept": ["multipath_not_included"]},
        {"frequency_mhz": 11_700, "polarization_tilt_deg": 0, "antenna_diameter_m": 1, "elevation_deg": 20},
    ],
)
def test_a_ship_that_multipath_cannot_fail_passes(changes):
    assert run(PATH, ship(**changes))["passed"] is True


def test_a_large_dish_at_a_high_elevation_gets_no_caveat():
    assert codes(run(PATH, path(terminal="maritime", space_longitude_deg=None, elevation_deg=50))) == []


@pytest.mark.parametrize("rough_percent", [100, 30])
@pytest.mark.parametrize(
    ("inside", "outside"),
    [
        ({"frequency_mhz": 2000}, {"frequency_mhz": 2000.1}),
        ({"antenna_gain_dbi": 23.57}, {"antenna_gain_dbi": 23.58}),
        ({"polarization_tilt_deg": 90, "elevation_deg": 8}, {"polarization_tilt_deg": 90, "elevation_deg": 7.99}),
    ],
)
def test_leaving_the_range_never_lowers_the_required_margin(inside, outside, rough_percent):
    within, beyond = (run(PATH, ship(rough_sea_percent=rough_percent, **one)) for one in (inside, outside))
    assert [one["steps"]["sea"]["is_bound"] for one in (within, beyond)] == [False, True]
    assert beyond["required_margin_db"] >= within["required_margin_db"] - 0.01


def test_a_calm_sea_is_not_a_sea_without_fades():
    assert lost_percent(margin_db=2, rough_sea_percent=0) > lost_percent(margin_db=2)


@pytest.mark.parametrize("frequency_mhz", [1540, 2010])
def test_a_small_share_of_rough_sea_passes_only_if_the_rest_is_accepted_as_smooth(frequency_mhz):
    request = ship(frequency_mhz=frequency_mhz, margin_db=6, rough_sea_percent=0)
    assert run(PATH, request)["passed"] is False
    assert run(PATH, request | {"accept": ["calm_sea_assumed"]})["passed"] is True


def test_nothing_passes_on_the_main_figures_of_a_ship_outside_the_range():
    alone = ship(frequency_mhz=2010, margin_db=2, objective_percent=None)
    leg = alone | {"margin_db": None, "c_over_n_db": 12}
    uplink = leg | {"direction": "uplink", "noise_temperature_k": None, "terminal": "fixed", "c_over_n_db": 30}
    parts = [
        {"satellite_path": alone},
        {"transponder": {"uplink": uplink, "downlink": leg, "required_c_over_n_plus_i_db": 10}},
        {"members": [{"satellite_path": alone}] * 2, "required_units": 1},
    ]
    for require in ({"availability_percent": {"min": 99}}, {"causes.sea_multipath_percent": {"max": 1}}):
        assert status(PATH, alone, require) == "failed"
    for part in parts:
        reply = run(CHANNEL, {"components": [part], "objective_percent": 99})
        assert [finding["passed"] for finding in reply["findings"]] == [True, False]
        assert reply["cautious"]["causes"]["sea_multipath"]["unavailability_percent"] > 10
        assert status("availability/component", part, {"availability_percent": {"min": 99}}) == "failed"
    plot = answer(PATH, json.dumps(alone).encode(), "svg", "application/json").body.decode()
    assert ("at least" in plot, "at most" in plot, "leaves out sea multipath" in plot) == (False, False, True)


@pytest.mark.parametrize(("rough_percent", "margin_db"), [(100, 3), (100, 12), (40, 5)])
def test_weather_sea_and_ionosphere_add_as_a_simulation_does(rough_percent, margin_db):
    # A cold receiver and strong scintillation make the weather matter at L band.
    request = ship(margin_db=margin_db, rough_sea_percent=rough_percent, noise_temperature_k=20, n_wet=250)
    reply = run(PATH, request | {"ionosphere": STORMS})
    rng = np.random.default_rng(682)
    count = 400_000
    rows = reply["fades"]
    times = np.log([row["time_percent"] for row in rows])
    weather_db = np.interp(np.log(rng.uniform(1e-9, 100, count)), times, [row["weather_fade_db"] for row in rows])
    rough = (rng.normal(size=count) + 1j * rng.normal(size=count)) / np.sqrt(2)
    calm = np.exp(2j * np.pi * rng.random(count))
    amplitude = 10 ** (reply["steps"]["sea"]["multipath_power_db"] / 20)
    sea_db = -20 * np.log10(abs(1 + amplitude * np.where(100 * rng.random(count) < rough_percent, rough, calm)))
    m = rng.choice([1e12, 1 / 0.3**2, 1 / 0.9**2], count, p=[0.6, 0.3, 0.1])
    total_db = weather_db + sea_db - 10 * np.log10(rng.gamma(m, 1 / m))

    causes = reply["causes"]
    assert reply["unavailability_percent"] == pytest.approx(100 * np.mean(total_db > margin_db), rel=0.03)
    assert sum(causes.values()) == pytest.approx(reply["unavailability_percent"])
    without_percent = causes["weather_percent"] + causes["sea_multipath_percent"]
    assert without_percent == pytest.approx(100 * np.mean(weather_db + sea_db > margin_db), rel=0.04)
    assert rows[12]["total_fade_db"] == pytest.approx(np.percentile(total_db, 99), abs=0.2)


def test_saturated_scintillation_is_rayleigh_fading():
    given = {"s4_distribution": [{"s4": 0.5, "time_percent": 20}], "s4_frequency_mhz": 4000}
    reply = run(PATH, ship(terminal="fixed", elevation_deg=80, humid_gas_db=None, margin_db=10, ionosphere=given))
    assert reply["causes"]["ionosphere_percent"] == pytest.approx(20 * (1 - np.exp(-0.1)), rel=0.01)
    assert "ionospheric_scintillation_not_included" not in codes(reply)


@pytest.mark.parametrize("terminal", ["fixed", "maritime", "land_mobile"])
def test_an_allowance_comes_off_the_margin(terminal):
    with_allowance = lost_percent(terminal=terminal, margin_db=3.5, ionosphere={"allowance_db": 3})
    assert with_allowance == pytest.approx(lost_percent(terminal=terminal, margin_db=0.5))


def test_shares_given_as_fractions_block_and_exceedances_are_refused():
    def with_shares(*shares):
        levels = [{"s4": 0.2, "time_percent": share} for share in shares]
        return ship(margin_db=20, ionosphere=STORMS | {"s4_distribution": levels})

    assert [run(PATH, with_shares(*shares))["passed"] for shares in ((90, 10), (0.9, 0.1))] == [True, False]
    assert refusal(PATH, with_shares(100, 10)).location == ("ionosphere", "s4_distribution")


def test_an_antenna_far_above_its_station_is_refused():
    assert refusal(PATH, ship(antenna_height_m=3000)).code == "conflicting_fields"
