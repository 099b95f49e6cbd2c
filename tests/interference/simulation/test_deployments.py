"""Deployments: against arithmetic, the routes for one path, and a published study."""

import math
import tracemalloc

import numpy as np
import pytest

from app.calculations.core.validation import validate
from app.calculations.interference.simulation.request import SimulationRequest
from app.domain.sphere import EARTH_RADIUS_KM, KM_PER_DEGREE, destination
from tests.support import refusal, run

ROUTE = "interference/simulation"
VICTIM = {
    "latitude_deg": 0,
    "longitude_deg": 0,
    "height_m": 10,
    "frequency_mhz": 3800,
    "bandwidth_hz": 10e6,
    "noise_temperature_k": 300,
    "gain_dbi": 0,
}
SOURCE = {
    "name": "cells",
    "type": "deployment",
    "count": 20,
    "ring": {"inner_km": 1, "outer_km": 10},
    "height_m": 10,
    "eirp_dbw": -30,
    "propagation": {"method": "free-space"},
}
AT_1_KM_DB = 20 * math.log10(4 * math.pi * 1000 * 3800 / 299.792458)
P452 = {"method": "p452", "profile": {"source": "flat"}, "polarization": "vertical", "delta_n": 45, "n0": 325}
SECTOR = {"type": "f1336_sector", "max_gain_dbi": 18, "horizontal_beamwidth_deg": 65, "vertical_beamwidth_deg": 7}


def changed(base, changes):
    return {name: value for name, value in (base | changes).items() if value is not None}


def request(victim=None, samples=5000, **source):
    return {"victim": changed(VICTIM, victim or {}), "sources": [changed(SOURCE, source)], "samples": samples}


def mean_dbw(*arguments, **source):
    reply = run(ROUTE, request(*arguments, **source))
    return reply["mean_i_over_n_db"] + reply["noise_dbw"]


def built(*arguments, **source):
    checked = validate(SimulationRequest, request(*arguments, **source))
    return checked.sources[0].build(checked.context()).source


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def in_polygon(*rings):
    return {"ring": None, "polygon": {"type": "Polygon", "coordinates": list(rings)}}


def at(latitude, longitude):
    """One transmitter within about a metre of a place."""
    return in_polygon(box(longitude - 1e-5, latitude - 1e-5, longitude + 1e-5, latitude + 1e-5)) | {"count": 1}


@pytest.mark.parametrize("exclusion_km", [0, 4])
@pytest.mark.parametrize("number", [{"count": 99}, {"count": None, "density_per_km2": 1 / math.pi}])
def test_the_mean_in_a_ring_is_the_integral_of_the_inverse_square(number, exclusion_km):
    # 1 / π per km², half of them on: ∫ 2π r dr / (2π r²) = ln(outer / inner).
    expected = -30 - AT_1_KM_DB + 10 * math.log10(math.log(10 / max(exclusion_km, 1)))
    assert mean_dbw(**number, activity_percent=50, exclusion_km=exclusion_km) == pytest.approx(expected, abs=0.1)


def test_a_polygon_with_a_hole_gives_what_its_ring_gives():
    def circle(radius_km):
        lat, lon = destination(*np.radians([60, 10]), np.linspace(0, 2 * np.pi, 181), radius_km / EARTH_RADIUS_KM)
        return np.degrees([lon, lat]).T.tolist()

    in_the_north = {"latitude_deg": 60, "longitude_deg": 10}
    found = mean_dbw(in_the_north, **in_polygon(circle(10), circle(1)), count=None, density_per_km2=0.5 / math.pi)
    assert found == pytest.approx(-30 - AT_1_KM_DB + 10 * math.log10(math.log(10)), abs=0.1)


def test_antennas_face_as_given():
    envelope = [{"off_axis_deg": angle, "gain_dbi": 20 - angle / 6} for angle in (0, 180)]
    victim = {"gain_dbi": None, "antenna": {"envelope": envelope, "azimuth_deg": 30, "elevation_deg": 0}}
    to_the_east = at(0, 1 / KM_PER_DEGREE) | {"antenna": {"envelope": envelope}}
    # The victim looks 60° aside, which leaves it 10 dBi.
    for azimuth_deg, down_db in ((270, 0), (300, 5), (90, 30)):
        found = mean_dbw(victim, 100, **to_the_east, azimuth_deg=azimuth_deg)
        assert found == pytest.approx(-30 - down_db - AT_1_KM_DB + 10, abs=0.02)
    # The mean of 10^(-3 x) for x from 0 to 1.
    at_random_db = 10 * math.log10(0.999 / (3 * math.log(10)))
    assert mean_dbw(victim, 50_000, **to_the_east) == pytest.approx(-20 - AT_1_KM_DB + at_random_db, abs=0.1)


def test_a_sector_that_faces_the_victim_sends_its_peak_eirp():
    imt = {"pattern": SECTOR, "sectors": 1, "peak_eirp_dbw": 20}
    found = mean_dbw(None, 100, **at(1 / KM_PER_DEGREE, 0), eirp_dbw=None, imt=imt, azimuth_deg=180)
    assert found == pytest.approx(20 - AT_1_KM_DB, abs=0.02)


@pytest.mark.parametrize("percent", [0.1, 20])
def test_paths_that_fade_together_have_the_loss_of_p452(percent):
    ends = {"tx_latitude_deg": 0.5, "tx_longitude_deg": 0, "rx_latitude_deg": 0, "rx_longitude_deg": 0}
    path = {"frequency_mhz": 3800, "tx_height_m": 10, "rx_height_m": 10, "tx_gain_dbi": 0, "rx_gain_dbi": 0}
    one = run("propagation/p452", changed(P452, {"method": None, "time_percent": percent}) | ends | path)
    source = built(**at(0.5, 0) | {"count": 10}, propagation=P452)
    watts = source.draw(np.random.default_rng(1), 3, np.full(3, percent))
    assert 10 * np.log10(watts) == pytest.approx(-30 + 10 - one["basic_transmission_loss_db"], abs=0.3)


def test_there_is_no_clutter_loss_where_p2108_does_not_hold():
    near = {"ring": {"inner_km": 0.1, "outer_km": 0.2}}
    assert mean_dbw(**near, clutter="p2108") == pytest.approx(mean_dbw(**near), abs=0.05)


def test_a_sample_of_many_transmitters_takes_little_memory():
    source = built(count=1_000_000)
    tracemalloc.start()
    watts = source.draw(np.random.default_rng(1), 2, None)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4e6
    assert 10 * np.log10(watts) == pytest.approx(30 - AT_1_KM_DB + 10 * math.log10(2 * math.log(10) / 99), abs=0.05)


CRITERIA = {"criteria": [{"max_i_over_n_db": -6, "time_percent": 20}, {"max_i_over_n_db": 0, "time_percent": 1}]}
ENDS_THERE = {"accept": ["ring_ends_early"]}


@pytest.mark.parametrize("propagation", [SOURCE["propagation"], P452])
def test_the_exclusion_distance_works_when_followed_and_a_smaller_one_does_not(propagation):
    def reply(exclusion_km):
        asked = request(propagation=propagation, exclusion_km=exclusion_km, eirp_dbw=-27, count=5) | CRITERIA
        asked["sources"].append(SOURCE | {"name": "more", "eirp_dbw": -36, "exclusion_km": exclusion_km})
        return run(ROUTE, asked | ENDS_THERE)

    found_km = reply(0)["exclusion_km"]
    assert 1 < found_km < 10
    followed = reply(found_km)
    assert followed["passed"]
    assert followed["exclusion_km"] == 0
    assert not reply(found_km / 1.1)["passed"]


def test_the_exclusion_distance_of_one_transmitter_is_where_its_level_is_the_limit():
    noise_dbw = 10 * math.log10(1.380649e-23 * 300 * 10e6)
    asked = request(count=1, eirp_dbw=noise_dbw + AT_1_KM_DB + 20 * math.log10(5))
    # The I/N is 0 dB at 5 km, and 1 % of the ring lies between 4.9 and 5 km. The radii are 7 % apart.
    assert 4.9 <= run(ROUTE, asked | ENDS_THERE | {"criteria": CRITERIA["criteria"][1:]})["exclusion_km"] <= 5 * 1.08


@pytest.mark.parametrize("asked", [request(eirp_dbw=10), request(samples=50)])
def test_no_exclusion_distance_is_given_where_none_would_pass(asked):
    assert run(ROUTE, asked | CRITERIA)["exclusion_km"] is None


@pytest.mark.parametrize(
    ("changes", "code", "blocks"),
    [
        ({"activity_percent": 0.5}, "objective_looks_like_fraction", True),
        ({"count": None, "density_per_km2": 1e-5}, "deployment_nearly_empty", True),
        ({"eirp_dbw": 23, "height_m": 1.5}, "unusual_eirp", False),
        ({"clutter": "p2108", "height_m": 35}, "antenna_above_clutter", True),
        ({"clutter": "p2108", "ring": {"inner_km": 0.1, "outer_km": 2}}, "no_clutter_near_victim", False),
        ({"ring": {"inner_km": 50, "outer_km": 500}}, "ring_looks_like_metres", True),
        ({"ring": {"inner_km": 1, "outer_km": 40}}, "free_space_beyond_horizon", False),
    ],
)
def test_suspected_input_errors(changes, code, blocks):
    warnings = run(ROUTE, request(**changes))["warnings"]
    assert [one["blocking"] for one in warnings if one["code"] == code] == [blocks]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"exclusion_km": 500}, "exclusion_km"),
        ({"indoor_percent": 50}, "building"),
        ({"azimuth_deg": 10}, "azimuth_deg"),
        ({"clutter": "p2108", "victim": {"frequency_mhz": 400}}, "clutter"),
        (
            {"clutter": "p2108", "propagation": P452 | {"profile": {"source": "flat", "clutter_height_m": 15}}},
            "clutter",
        ),
        (at(48, 2), "polygon"),
    ],
)
def test_refusals_name_the_field(changes, field):
    assert refusal(ROUTE, request(**changes)).location[-1] == field


@pytest.mark.long
@pytest.mark.parametrize(
    ("density", "samples", "published_dbw"),
    [(0.001, 200_000, -199.2), (0.01, 50_000, -187.7), (0.1, 20_000, -176.6), (1, 5000, -165.3)],
)
def test_the_published_study_of_drones_round_an_earth_station(density, samples, published_dbw):
    """nicklasorte/7GHz_UWB_NRPM, docs/results.md at 3b4fcc9: the level for 20 %, with the pattern of SA.509-3."""
    points = [(angle, 57.42 - 3 * (angle / 0.1135) ** 2) for angle in np.linspace(0, 0.293, 20)]
    points += [(angle, 29 - 25 * math.log10(angle)) for angle in np.geomspace(0.46, 48, 100)]
    points += [(48.01, -13), (80, -13), (80.01, -8), (120, -8), (120.01, -13), (180, -13)]
    envelope = [{"off_axis_deg": float(angle), "gain_dbi": float(gain)} for angle, gain in points]
    antenna = {"envelope": envelope, "azimuth_deg": 0, "elevation_deg": 13}
    victim = changed(VICTIM, {"frequency_mhz": 8100, "noise_temperature_k": 150, "gain_dbi": None, "antenna": antenna})
    drones = changed(SOURCE, {"count": None, "density_per_km2": density / 8, "eirp_dbw": -64.3})
    sources = [
        drones | {"name": f"{h} m", "height_m": h, "ring": {"inner_km": 0.01, "outer_km": 13.03 + 4.122 * math.sqrt(h)}}
        for h in range(17, 116, 14)
    ]
    reply = run(ROUTE, {"victim": victim, "sources": sources, "time_percents": [20], "samples": samples})
    assert reply["i_over_n_db"][0] + reply["noise_dbw"] == pytest.approx(published_dbw, abs=0.3)
    assert not [one for one in reply["warnings"] if one["blocking"]]
