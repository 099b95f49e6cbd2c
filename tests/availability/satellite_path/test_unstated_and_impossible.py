"""What a request leaves unsaid cannot make it pass, and neither can an antenna that no moving terminal has."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from app.calculations.availability.satellite_path import height, terminal
from app.datasets.maps.layers import GROUND, VAPOUR_SCALE
from app.domain.availability.ionosphere import belt_at
from app.domain.propagation.terrestrial.paths import INLAND, SEA
from tests.availability.satellite_path.test_maps import put
from tests.support import codes, example, refusal, run

PATH = "availability/satellite-path"
ASSUMED_S4 = "ionospheric_scintillation_assumed"
L_BAND = {
    "direction": "downlink",
    "frequency_mhz": 1542,
    "latitude_deg": 50,
    "longitude_deg": -10,
    "earth_height_km": 0.02,
    "elevation_deg": 9,
    "polarization": "circular",
    "noise_temperature_k": 200,
    "rain_rate_mm_h": 25,
    "rain_height_km": 2,
    "n_wet": 40,
    "cloud_liquid_kg_m2": 0.4,
    "margin_db": 3,
    "objective_percent": 99.5,
}
SHIP = L_BAND | {"terminal": "maritime"}
OFF_BRAZIL = SHIP | {"latitude_deg": -12, "longitude_deg": -30, "elevation_deg": 59, "antenna_gain_dbi": 17}


def message(reply, code):
    return next(one["message"] for one in reply["warnings"] if one["code"] == code)


def test_an_unstated_terminal_is_a_ship_in_the_worst_case():
    reply = run(PATH, L_BAND)
    assert reply["passed"] is False
    assert "State terminal" in reply["findings"][1]["note"]
    assert reply["cautious"]["availability_percent"] == approx(run(PATH, SHIP)["availability_percent"])
    assert reply["availability_percent"] == run(PATH, L_BAND | {"terminal": "fixed"})["availability_percent"]


@pytest.mark.parametrize(
    "changes",
    [
        {"terminal": "fixed"},
        {"margin_db": 25},
        {"earth_height_km": 0.6},
        {"frequency_mhz": 2250},
        {"accept": ["terminal_not_stated"]},
    ],
)
def test_a_terminal_that_the_sea_cannot_fail_passes(changes):
    assert run(PATH, L_BAND | changes)["passed"] is True


def test_the_raster_of_zones_clears_an_inland_station_and_questions_a_fixed_one_at_sea(monkeypatch):
    monkeypatch.setattr(terminal, "zones_at", lambda *place: [INLAND])
    assert run(PATH, L_BAND)["passed"] is True
    monkeypatch.setattr(terminal, "zones_at", lambda *place: [SEA])
    reply = run(PATH, L_BAND | {"terminal": "fixed"})
    assert reply["passed"] is True
    assert "fixed_terminal_at_sea" in codes(reply)


def budget(g_over_t_db_k):
    values = {"eirp_dbw": 20, "bandwidth_hz": 5000, "required_c_over_n_db": 6, "distance_km": 40_000}
    return {"margin_db": None, "link_budget": values | {"g_over_t_db_k": g_over_t_db_k}}


@pytest.mark.parametrize("changes", [{"antenna_gain_dbi": 40}, {"antenna_diameter_m": 60}, budget(23)])
def test_an_impossible_ship_is_blocked(changes):
    reply = run(PATH, SHIP | changes)
    assert reply["passed"] is not True
    assert "antenna_too_large_to_move" in codes(reply)


@pytest.mark.parametrize(
    "changes",
    [
        {"antenna_gain_dbi": 24},
        budget(-4),
        budget(12) | {"direction": "uplink", "noise_temperature_k": None},
        {"antenna_diameter_m": 3.7, "frequency_mhz": 4000},
        {"antenna_diameter_m": 13, "terminal": "fixed"},
    ],
)
def test_real_antennas_are_not_questioned(changes):
    assert "antenna_too_large_to_move" not in codes(run(PATH, SHIP | changes))


def test_belts_follow_the_magnetic_field():
    singapore, lima, london, tromso = (1.3, 103.8), (-12, -77), (51.5, 0), (69.7, 19)
    assert [belt_at(*one) for one in (singapore, lima, london, tromso)] == ["equatorial", "equatorial", None, "auroral"]
    assert [belt_at(-26, one) for one in (-58, 135, None)] == ["equatorial", None, "equatorial"]


def test_the_equatorial_ionosphere_fails_only_a_path_at_risk():
    request = OFF_BRAZIL | {"margin_db": 2, "objective_percent": 99.9}
    reply = run(PATH, request)
    assert reply["passed"] is False
    assert "radiorel's own" in message(reply, ASSUMED_S4)
    for changes in (
        {"objective_percent": 98},
        {"margin_db": 12},
        {"ionosphere": {"allowance_db": 0.5}},
        {"accept": [ASSUMED_S4]},
        {"accept": ["ionospheric_scintillation_not_included"]},
    ):
        assert run(PATH, request | changes)["passed"] is True


def test_deep_equatorial_fades_are_those_of_rayleigh_for_a_hundredth_of_the_time():
    reply = run(PATH, OFF_BRAZIL | {"terminal": "fixed", "antenna_gain_dbi": None, "margin_db": 15})
    rayleigh_percent = 1 - math.exp(-(10**-1.5))
    assert reply["cautious"]["causes"]["ionosphere_percent"] == approx(rayleigh_percent, rel=0.05)


def test_an_aircraft_cruises_at_11_km_and_nothing_else_does():
    aircraft = L_BAND | {"terminal": "aeronautical", "earth_height_km": 11, "elevation_deg": 30, "margin_db": 10}
    reply = run(PATH, aircraft)
    assert (reply["passed"], reply["steps"]["sea"]["height_m"]) == (True, 11_000)
    assert "no_rain_on_path" not in codes(reply)
    assert "aeronautical" in str(refusal(PATH, aircraft | {"terminal": "fixed"}))
    assert "altitude" in str(refusal(PATH, aircraft | {"earth_height_km": None}))


def test_a_missing_height_comes_from_terrain_then_topography_then_sea_level(monkeypatch):
    def check(height_km, source):
        reply = run(PATH, example(PATH, earth_height_km=None))
        assert source in message(reply, "station_height_assumed")
        assert reply["fades"] == run(PATH, example(PATH, earth_height_km=height_km))["fades"]

    check(0, "sea level")
    put(GROUND, 0.5)
    check(0.5, "P.836")
    monkeypatch.setattr(height, "heights_at", lambda *place: SimpleNamespace(height_m=np.array([250.0])))
    check(0.25, "terrain")


def test_the_warning_names_only_the_maps_that_are_missing():
    put(GROUND, 0)
    put(VAPOUR_SCALE.layers[5], 2)
    text = message(run(PATH, example(PATH, frequency_mhz=20_000, humid_gas_db=None)), "humidity_not_included")
    assert "total water vapour content for 5 %" in text
    assert not any(word in text for word in ("scale height", "ground heights", "longitude_deg"))


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [({}, "State terminal"), (OFF_BRAZIL | {"objective_percent": 99.9}, "Give the path's ionosphere")],
)
def test_a_finding_names_its_heaviest_cause_first(changes, remedy):
    path = L_BAND | changes | {"cloud_liquid_kg_m2": None}
    objective = {"objective_percent": path.pop("objective_percent")}
    gateway = path | {"terminal": "fixed", "ionosphere": {"allowance_db": 0}, "antenna_gain_dbi": None}
    gateway |= {"frequency_mhz": 12_000, "margin_db": 40}
    channel = {"components": [{"satellite_path": gateway}, {"satellite_path": path}]}
    note = run("availability/channel", channel | objective)["findings"][1]["note"]
    assert note.index(remedy) < note.index("Cloud is not given")
    note = run(PATH, path | objective)["findings"][1]["note"]
    assert remedy in note
    assert "Cloud is not given" not in note  # At L band it takes no time.


@pytest.mark.parametrize(("objective", "warns"), [(None, True), (99.5, False), (99.9995, True)])
def test_the_floor_of_p618_is_reported_only_where_it_may_decide(objective, warns):
    path = {name: value for name, value in L_BAND.items() if name != "objective_percent"} | {"terminal": "fixed"}
    alone = run(PATH, path | {"objective_percent": objective})
    assert (alone["is_bound"], "availability_bounded" in codes(alone)) == (True, warns)
    for other_percent, decides in ((100, warns), (99, objective is None)):
        components = [{"satellite_path": path}, {"availability_percent": other_percent}]
        reply = run("availability/channel", {"components": components, "objective_percent": objective})
        assert ("availability_bounded" in codes(reply)) == decides


@pytest.mark.parametrize(
    ("place", "percent", "blocking"),
    [(OFF_BRAZIL, 0.02, [True]), (OFF_BRAZIL, 0.5, [False]), (OFF_BRAZIL, 2, []), (SHIP, 0.02, [False])],
)
def test_a_share_of_s4_that_may_be_a_fraction(place, percent, blocking):
    ionosphere = {"s4_distribution": [{"s4": 0.6, "time_percent": percent}], "s4_frequency_mhz": 1575.42}
    warnings = run(PATH, place | {"ionosphere": ionosphere})["warnings"]
    assert [one["blocking"] for one in warnings if one["code"] == "objective_looks_like_fraction"] == blocking
