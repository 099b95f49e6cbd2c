"""Studies whose parts do not fit together say so."""

import pytest
from pytest import approx

from tests.support import codes, example, run

STUDY = "interference/study"
P452 = example("propagation/p452", method="p452")
AIR = example("propagation/p528", method="p528", step_km=None, frequency_mhz=7500, time_percent=1)
SPACE = example("propagation/p619", method="p619", frequency_mhz=7500, time_percent=1, entry="multiple")
AT_VICTIM = {"earth_latitude_deg": 48.36, "earth_longitude_deg": 11.0}


def study(*paths, victim=None, **emission):
    interferers = [{"eirp_dbw": 0, "rx_gain_dbi": 0, "propagation": path} | emission for path in paths]
    victim = {"bandwidth_hz": 28e6, "noise_figure_db": 4, "criteria": ["fixed"]} | (victim or {})
    return run(STUDY, {"victim": victim, "interferers": interferers})


def at(frequency_mhz):
    return {"method": "free-space", "frequency_mhz": frequency_mhz, "distance_km": 10}


@pytest.mark.parametrize(
    ("frequencies", "emission_hz", "expected"),
    [
        ((7442, 900), None, ["different_bands"]),
        ((7442, 7460), None, []),
        ((7442, 7470), None, ["different_bands"]),
        ((7442, 7470), 28e6, []),
        ((7414, 7442, 7470), 28e6, ["different_bands"]),
    ],
)
def test_interferers_that_no_passband_spans(frequencies, emission_hz, expected):
    assert codes(study(*map(at, frequencies), emission_bandwidth_hz=emission_hz)) == expected


def test_a_victim_that_states_its_frequency_learns_which_interferer_is_outside():
    paths = at(7442), at(7469), at(7470)
    reply = study(*paths, victim={"frequency_mhz": 7442}, emission_bandwidth_hz=28e6)
    assert [(one["code"], one["message"][:14]) for one in reply["warnings"]] == [("outside_passband", "interferers[2]")]
    assert reply["interference_dbw"] == approx(study(*paths)["interference_dbw"])
    no_bandwidth = {"frequency_mhz": 7442, "bandwidth_hz": None, "noise_figure_db": None, "noise_dbw": -120}
    assert (codes(study(at(7442), victim=no_bandwidth)), codes(study(at(7443), victim=no_bandwidth))) == (
        [],
        ["outside_passband"],
    )


@pytest.mark.parametrize(
    ("paths", "same"),
    [
        ([P452, P452 | {"tx_latitude_deg": 48.72}], True),
        ([P452, P452 | {"rx_latitude_deg": 47.64}], False),
        ([P452, P452 | {"rx_height_m": 40}], False),
        ([P452, P452 | {"rx_latitude_deg": None, "rx_longitude_deg": None, "azimuth_deg": 0.5}], True),
        ([P452, P452 | {"rx_latitude_deg": None, "rx_longitude_deg": None, "azimuth_deg": 90}], False),
        ([P452, SPACE | AT_VICTIM, AIR], True),
        ([P452, SPACE], False),
        ([SPACE, SPACE | AT_VICTIM], True),  # Two earth stations into one satellite.
        ([SPACE, SPACE | AT_VICTIM | {"space_longitude_deg": 0}], False),
        ([SPACE, SPACE | AT_VICTIM, AIR], False),  # P.528 does not reach the satellite.
        ([SPACE, SPACE | AT_VICTIM, at(7500)], True),
        ([SPACE, SPACE | {"earth_height_km": 2, "space_longitude_deg": 0}], False),
        ([P452, AIR, AIR | {"low_height_m": 100}], False),  # Only the aircraft is common to those by P.528.
        ([AIR, AIR | {"low_height_m": 10_000, "high_height_m": 12_000}], True),
        ([AIR, AIR | {"low_height_m": 100, "high_height_m": 12_000}], False),
    ],
)
def test_paths_that_end_at_different_victims(paths, same):
    for ordered in (paths, paths[::-1]):
        assert codes(study(*ordered)) == ([] if same else ["different_victims"])


POINTED = {"max_gain_dbi": 45, "azimuth_deg": 249, "elevation_deg": 5, "path_azimuth_deg": None}
RECEIVES = {"rx_gain_dbi": None, "rx_earth_station": POINTED}
TRANSMITS = {"eirp_dbw": None, "tx_power_dbw": 0, "tx_earth_station": POINTED}
SOUTH = {"earth_latitude_deg": -46.95}
OTHER_SATELLITE = {"space_longitude_deg": 0}


@pytest.mark.parametrize(
    ("change", "antennas", "same"),
    [
        (SOUTH, RECEIVES, False),
        (SOUTH, {"rx_gain_dbi": None, "rx_earth_station": {"max_gain_dbi": 45, "off_axis_deg": 20}}, False),
        (SOUTH, {"rx_gain_dbi": SPACE["earth_gain_dbi"]}, False),
        (SOUTH, TRANSMITS, True),
        (OTHER_SATELLITE, RECEIVES, True),
        (OTHER_SATELLITE, TRANSMITS, False),
    ],
)
def test_the_antennas_show_which_end_of_a_slant_path_receives(change, antennas, same):
    reply = study(SPACE, SPACE | change, **antennas)
    assert (codes(reply), reply["passed"]) == (([], True) if same else (["different_victims"], False))


@pytest.mark.parametrize(
    ("path", "victim", "code"),
    [
        (AIR | {"time_percent": 99}, {}, "weaker_than_median"),
        (example("propagation/p1812", method="p1812", erp_kw=None), {}, "weaker_than_median"),
        (example("propagation/p1812", method="p1812", location_percent=50), {}, "unused_field"),
        (P452, {"scope": "single"}, "unused_field"),
        (P452 | {"rx_gain_dbi": 45}, {}, "gains_differ"),
        (at(2800), {"criteria": ["radiodetermination"]}, "criterion_for_another_band"),
    ],
)
def test_a_misleading_field_warns(path, victim, code):
    assert codes(study(path, victim=victim)) == [code]


def test_a_study_cites_each_method_once():
    indoors = SPACE | {"building": {"kind": "traditional", "probability_percent": 50}}
    dish = {"max_gain_dbi": 50, "off_axis_deg": 40}
    reply = study(P452, indoors, P452, rx_gain_dbi=None, rx_earth_station=dish)
    cited = [one["recommendation"] for one in reply["supporting_methods"]]
    assert cited == ["ITU-R P.452", "ITU Radio Regulations", "ITU-R P.619", "ITU-R P.2109"]


def test_select_does_not_recommend_what_the_route_refuses():
    request = {"path_kind": "earth_station_coordination", "time_percent": 0.1}
    chosen = [run("propagation/select", request | {"frequency_mhz": mhz})["recommended"] for mhz in (790, 800)]
    assert chosen == [None, "p620"]
