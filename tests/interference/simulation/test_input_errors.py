"""Suspected input errors in a source that would lower its interference."""

import math

import pytest

from app.calculations.core.validation import validate
from app.calculations.interference.simulation.request import SimulationRequest
from tests.interference.simulation.test_deployments import P452, ROUTE, SOURCE, VICTIM, box, in_polygon
from tests.support import refusal, run

SATELLITE = {"name": "geo", "type": "satellites", "geostationary_longitudes_deg": [10]}
DENSITY = SATELLITE | {"eirp_density_dbw_hz": -40}
MASK = SATELLITE | {"pfd_mask": [{"arrival_angle_deg": angle, "pfd_dbw_m2": -130} for angle in (0, 90)]}
STATION = {"latitude_deg": 0.1, "longitude_deg": 0, "height_m": 30, "eirp_dbw": 0}
STATIONS = {"name": "fixed", "type": "stations", "propagation": {"method": "free-space"}, "stations": [STATION]}


def request(source, **more):
    return {"victim": VICTIM, "sources": [source], "samples": 200} | more


def blocking(reply, code):
    return [one["blocking"] for one in reply["warnings"] if one["code"] == code]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (DENSITY | {"emission_bandwidth_hz": 250}, [True]),
        (SOURCE | {"emission_bandwidth_hz": 100, "frequency_mhz": 3830}, [True]),
        (STATIONS | {"emission_bandwidth_hz": 100, "frequency_mhz": 3830}, [True]),
        (STATIONS | {"emission_bandwidth_hz": 100e6, "frequency_mhz": 3830}, []),
        (STATIONS | {"emission_bandwidth_hz": 100}, []),
        (MASK | {"reference_bandwidth_hz": 1e9}, [True]),
        (MASK | {"reference_bandwidth_hz": 4e6}, [True]),
        (MASK | {"reference_bandwidth_hz": 1e6}, []),
        # In 4 kHz this would be -86 dB(W/m²) in 1 MHz, which is 19 dB above any limit of Article 21.
        (MASK | {"reference_bandwidth_hz": 4e6, "pfd_mask": [p | {"pfd_dbw_m2": -110} for p in MASK["pfd_mask"]]}, []),
    ],
)
def test_a_bandwidth_blocks_where_it_could_hide_the_source(source, expected):
    assert blocking(run(ROUTE, request(source)), "unusual_bandwidth") == expected


@pytest.mark.parametrize(
    ("source", "place"),
    [
        *((one | {"emission_bandwidth_hz": 100e9}, ["emission_bandwidth_hz"]) for one in (DENSITY, SOURCE, STATIONS)),
        (DENSITY | {"category": "fixed_service"}, ["category"]),
        (STATIONS | {"propagation": P452 | {"delta_n": -45}}, ["propagation", "delta_n"]),
        (STATIONS | {"stations": [STATION | {"height_m": -1}]}, ["stations", 0, "height_m"]),
    ],
)
def test_a_refusal_names_the_field(source, place):
    assert list(refusal(ROUTE, request(source)).location) == ["sources", 0, *place]


def ring(inner_km, outer_km, **more):
    return SOURCE | {"ring": {"inner_km": inner_km, "outer_km": outer_km}} | more


def by_density(*radii_km, **more):
    return ring(*radii_km, count=None, density_per_km2=0.5, **more)


def test_what_lies_beyond_a_ring_in_free_space():
    # The power of a ring is as the logarithm of the ratio of its radii.
    checked = validate(SimulationRequest, request(by_density(1, 10, exclusion_km=9)))
    expected_db = 10 * math.log10(math.log(20 / 9) / math.log(10 / 9))
    assert checked.sources[0].build(checked.context()).left_out_db(0) == pytest.approx(expected_db)


@pytest.mark.parametrize(
    ("source", "limit_db", "expected"),
    [
        (by_density(1, 10, exclusion_km=9), 0, [True]),
        (by_density(1, 10, exclusion_km=9), 30, [False]),
        (by_density(1, 10), 0, [False]),
        (by_density(1, 27), 0, []),
        (ring(9, 10), 0, []),
        (ring(1, 8, exclusion_km=7.51), 0, [True]),
        (by_density(1, 10, exclusion_km=9, propagation=P452), 0, [True]),
        (by_density(1, 60, exclusion_km=9, propagation=P452), 0, []),
    ],
)
def test_a_ring_that_ends_early(source, limit_db, expected):
    victim = VICTIM | {"latitude_deg": 52}  # At the equator, ducts carry far beyond the horizon for 10 % of the time.
    reply = run(ROUTE, request(source, victim=victim, criteria=[{"max_i_over_n_db": limit_db, "time_percent": 20}]))
    assert blocking(reply, "ring_ends_early") == expected


@pytest.mark.parametrize("number", [{"count": 100}, {"count": None, "density_per_km2": 0.5}])
def test_no_zone_is_advised_that_leaves_too_little_of_a_ring(number):
    # The mean is -30 dBW x 2π x 0.5 x ln(8 / r) at 1 km, or an I/N of 4.8 dB + 10 log ln(8 / r): -2 dB at 6.5 km.
    asked = request(ring(1, 8, **number), criteria=[{"max_i_over_n_db": -2, "time_percent": 20}])
    reply = run(ROUTE, asked)
    assert reply["exclusion_km"] is None
    assert "Widen the ring" in reply["exclusion_note"]
    assert 6.5 < run(ROUTE, asked | {"accept": ["ring_ends_early"]})["exclusion_km"] < 8


@pytest.mark.parametrize("limit_db", [-10, 0, 30])
def test_the_change_in_power_keeps_the_margin_for_what_lies_beyond_a_ring(limit_db):
    def reply(change_db):
        source = by_density(1, 10, exclusion_km=9, eirp_dbw=-30 + change_db)
        return run(ROUTE, request(source, criteria=[criterion], accept=["sign_looks_wrong"]))

    criterion = {"max_i_over_n_db": limit_db, "time_percent": 20}
    change_db = reply(0)["eirp_change_db"]
    assert reply(change_db)["passed"]
    assert not reply(change_db + 0.1)["passed"]


@pytest.mark.parametrize(
    ("radii_km", "count", "expected"),
    [((500, 1500), 20, [True]), ((0, 800), 2000, [True]), ((50, 300), 20, [True]), ((50, 300), 200, [])],
)
def test_a_ring_in_metres(radii_km, count, expected):
    # The horizon is at 26 km, so the area in sight is 1/129 of the ring from 50 to 300 km.
    reply = run(ROUTE, request(ring(*radii_km, count=count, propagation=P452)))
    assert blocking(reply, "ring_looks_like_metres") == expected


@pytest.mark.parametrize(("outer_km", "zone_km", "expected"), [(120, 45, []), (120, 10, [True]), (300, 45, [True])])
def test_a_zone_beyond_the_horizon_explains_a_ring_with_none_in_sight(outer_km, zone_km, expected):
    reply = run(ROUTE, request(ring(1, outer_km, count=10, exclusion_km=zone_km, propagation=P452)))
    assert blocking(reply, "ring_looks_like_metres") == expected


@pytest.mark.parametrize(("west_deg", "expected"), [(3.9, [True]), (-4.1, []), (-12, [])])
def test_a_polygon_with_the_wrong_sign_of_longitude(west_deg, expected):
    source = SOURCE | in_polygon(box(west_deg, 52.1, west_deg + 0.2, 52.2))
    reply = run(ROUTE, request(source, victim=VICTIM | {"latitude_deg": 52, "longitude_deg": -4}))
    assert blocking(reply, "station_looks_misplaced") == expected
