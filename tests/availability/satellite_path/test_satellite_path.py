import math
import random

import numpy as np
import pytest

from tests.propagation.test_p618 import official, station
from tests.support import codes, example, needs_shared, run

PATH = "availability/satellite-path"
CHANNEL = "availability/channel"
UPLINK = {"direction": "uplink", "noise_temperature_k": None}


def path(**changes):
    return example(PATH, **{"objective_percent": None} | changes)


@needs_shared
def test_the_official_total_as_a_margin_loses_the_official_time():
    def by_place(name):
        return {(row["latitude_deg"], row["longitude_deg"]): row for row in official(name)}

    rains, wets = by_place("p618_rain"), by_place("p618_scintillation")
    at_15_ghz = next(row["k_l"] for row in official("p840_cloud") if row["frequency_ghz"] == 15)
    for row in official("p618_total"):
        place = row["latitude_deg"], row["longitude_deg"]
        request = station(row) | {
            "direction": "uplink",
            "rain_rate_mm_h": rains[place]["r001_mm_h"],
            "rain_height_km": rains[place]["rain_height_km"],
            "n_wet": wets[place]["n_wet"],
            "antenna_diameter_m": row["diameter_m"],
            "antenna_efficiency": row["efficiency"],
            "clear_sky_gas_db": row["oxygen_db"],
            "humid_gas_db": row["gas_db"],
            "margin_db": row["total_db"],
            "margin_over": "free_space",
        }
        # The file gives the cloud's attenuation, not its water. The attenuation is in proportion to the water.
        each_db = run(PATH, request | {"cloud_liquid_kg_m2": 1})["steps"]["cloud_db"]
        roughly_db = at_15_ghz * (row["frequency_ghz"] / 15) ** 2 / math.sin(math.radians(row["elevation_deg"]))
        assert each_db == pytest.approx(roughly_db, rel=0.05)
        reply = run(PATH, request | {"cloud_liquid_kg_m2": row["cloud_db"] / each_db})
        assert reply["annual_unavailability_percent"] == pytest.approx(row["time_percent"], rel=1e-3)


def test_the_required_margin_passes_and_a_little_less_fails():
    rng = random.Random(828)
    for index in range(24):
        on_land = index % 4 == 0
        request = path(
            frequency_mhz=rng.uniform(1500, 20_000 if on_land else 50_000),
            latitude_deg=rng.uniform(-60, 60),
            rain_rate_mm_h=rng.uniform(0, 130),
            rain_height_km=rng.uniform(1, 5),
            terminal="land_mobile" if on_land else "fixed",
            margin_over=rng.choice(["clear_sky", "free_space"]),
            time_basis=rng.choice(["average_year", "worst_month"]),
            objective_percent=100 - 10 ** rng.uniform(0.1 if on_land else -2, 1.5),
            accept=["frequency_looks_like_if"],
        )
        needed_db = run(PATH, request)["required_margin_db"]
        assert run(PATH, request | {"margin_db": needed_db})["passed"] is True
        assert run(PATH, request | {"margin_db": needed_db - 0.001})["passed"] is False


def test_gases_count_once():
    clear = run(PATH, path(clear_sky_gas_db=0.15, margin_db=5))
    free = run(PATH, path(clear_sky_gas_db=0.15, margin_db=5.15, margin_over="free_space"))
    assert free["unavailability_percent"] == pytest.approx(clear["unavailability_percent"])
    assert clear["free_space_margin_db"] == pytest.approx(5.15)


def test_a_downlink_includes_the_noise_of_what_absorbs():
    still = {"clear_sky_gas_db": 0, "humid_gas_db": 0, "cloud_liquid_kg_m2": 0, "antenna_diameter_m": 100}
    down, up = (run(PATH, path(**still, **more))["fades"][4] for more in ({}, UPLINK))
    added_k = (275 - 2.7) * (1 - 10 ** (-up["rain_db"] / 10))
    assert up["weather_fade_db"] == pytest.approx(up["rain_db"], abs=1e-5)
    assert down["weather_fade_db"] == pytest.approx(up["rain_db"] + 10 * math.log10(1 + added_k / 140), abs=1e-5)


def test_a_budget_straight_below_the_satellite():
    budget = {"eirp_dbw": 50, "g_over_t_db_k": 15, "bandwidth_hz": 1e7, "required_c_over_n_db": 8, "other_loss_db": 1}
    reply = run(PATH, path(latitude_deg=0, longitude_deg=28.2, margin_db=None, link_budget=budget))
    loss_db = 92.448 + 20 * math.log10(11.7 * 35_786)
    assert reply["elevation_deg"] == pytest.approx(90)
    assert reply["free_space_margin_db"] == pytest.approx(50 - loss_db + 15 + 228.599 - 70 - 8 - 1, abs=0.005)


@pytest.mark.parametrize(("margin_db", "percent"), [(60, 0.001), (0.01, 100), (-3, 100)])
def test_beyond_the_method_the_time_is_an_upper_bound(margin_db, percent):
    reply = run(PATH, path(margin_db=margin_db))
    assert (reply["annual_unavailability_percent"], codes(reply)) == (percent, ["availability_bounded"])


def test_an_objective_beyond_the_method_never_passes():
    reply = run(PATH, path(margin_db=500, objective_percent=99.9999))
    assert (reply["passed"], reply["required_margin_db"]) == (False, None)
    assert "objective_beyond_method" in codes(reply)
    assert run(PATH, path(margin_db=500, objective_percent=99.999))["passed"] is True


def test_an_objective_alone_has_no_verdict():
    reply = run(PATH, path(margin_db=None, objective_percent=99.9))
    assert (reply["passed"], reply["availability_percent"]) == (None, pytest.approx(99.9))


def test_what_is_left_out_is_reported():
    assert codes(run(PATH, path(cloud_liquid_kg_m2=None, humid_gas_db=None))) == [
        "cloud_not_included",
        "humidity_not_included",
    ]
    ship = run(PATH, path(frequency_mhz=1540, terminal="maritime"))
    assert {"ionospheric_scintillation_not_included", "multipath_not_included"} <= set(codes(ship))


def test_shadowing_and_weather_add_as_a_simulation_does():
    request = path(frequency_mhz=19_000, space_longitude_deg=None, elevation_deg=45, margin_db=12)
    rows = run(PATH, request)["fades"]
    rng = np.random.default_rng(681)
    times, places = rng.uniform(1e-9, 100, (2, 400_000))
    weather_db = np.interp(
        np.log(times), np.log([row["time_percent"] for row in rows]), [row["weather_fade_db"] for row in rows]
    )
    # P.681 at 45°: M = 3.7775 and N = 14.825.
    scale = math.exp(1.5 * (1.5**-0.5 - 19**-0.5))
    trees_db = scale * (14.825 - 3.7775 * np.log(np.clip(places, 1, 20)))
    trees_db *= np.clip(np.log(80 / places) / math.log(4), 0, 1)
    reply = run(PATH, request | {"terminal": "land_mobile"})
    assert reply["unavailability_percent"] == pytest.approx(100 * np.mean(weather_db + trees_db > 12), abs=0.2)


def test_a_station_above_the_rain_passes_only_on_an_aircraft():
    request = path(earth_height_km=3, margin_db=2, objective_percent=99.9)
    assert [run(PATH, request | {"terminal": one})["passed"] for one in ("fixed", "aeronautical")] == [False, True]


def test_slight_cloud_is_warned_of_only_where_it_takes_time():
    wide, narrow = (run(PATH, path(frequency_mhz=4000, cloud_liquid_kg_m2=None, margin_db=db)) for db in (6, 1))
    assert "cloud_not_included" in wide["cautious"]["left_out"]
    assert "cloud_not_included" not in codes(wide)
    assert "cloud_not_included" in codes(narrow)
    assert "cloud_not_included" in codes(run(PATH, path(frequency_mhz=20_000, cloud_liquid_kg_m2=None, margin_db=90)))


@pytest.mark.parametrize(("latitude_deg", "is_warned"), [(45, False), (5, True)])
def test_the_ionosphere_matters_at_c_band_only_in_its_belts(latitude_deg, is_warned):
    reply = run(PATH, path(frequency_mhz=4000, latitude_deg=latitude_deg))
    assert ("ionospheric_scintillation_not_included" in codes(reply)) is is_warned


@pytest.mark.parametrize(("frequency_mhz", "passed"), [(1200, False), (1900, False), (1694, True), (2070, True)])
def test_a_modems_if_does_not_pass_as_the_frequency_of_a_dish(frequency_mhz, passed):
    reply = run(PATH, path(frequency_mhz=frequency_mhz, antenna_diameter_m=1.8, margin_db=6, objective_percent=99.9))
    assert (reply["passed"], "frequency_looks_like_if" not in codes(reply)) == (passed, passed)
