"""A base station's sectors, steering and power."""

import cmath
import math
import random

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx
from scipy.stats import ks_2samp

from app.calculations.antennas.imt.station import ImtAntenna
from app.calculations.core.input_checks import review_of
from app.domain.antennas.imt_station import Users
from tests.antennas.imt.test_imt_patterns import ARRAY, OMNI, SECTOR
from tests.support import codes, run

STATION = {"pattern": ARRAY | {"mechanical_tilt_deg": 10}, "sectors": 1, "users": {"cell_radius_m": 100}}
ARRAY_GAIN_DB = 10 * math.log10(64)


def eirp_dbw(fields, azimuth_deg, elevation_deg, **options):
    station = ImtAntenna.model_validate(fields).build(20, **options)
    return station.power_dbw + station.gain_dbi(np.random.default_rng(1), azimuth_deg, elevation_deg)


def unit(azimuth_deg, elevation_deg):
    """East, north and up."""
    azimuth, elevation = math.radians(azimuth_deg), math.radians(elevation_deg)
    level = math.cos(elevation)
    return np.array([level * math.sin(azimuth), level * math.cos(azimuth), math.sin(elevation)])


def summed_gain(face_deg, beam, towards):
    """The linear gain of 8 columns and 4 rows, 0.5 and 0.7 wavelengths apart and tilted by 10°, element by element."""
    ahead, right, up = unit(face_deg, -10), unit(face_deg + 90, 0), unit(face_deg, 80)
    across, upwards = (towards - beam) @ right, (towards - beam) @ up
    field = sum(cmath.exp(2j * math.pi * (0.5 * m * across + 0.7 * n * upwards)) for m in range(8) for n in range(4))
    phi, theta = math.degrees(math.atan2(towards @ right, towards @ ahead)), math.degrees(math.asin(towards @ up))
    element_dbi = 5 - min(min(12 * (phi / 65) ** 2, 30) + min(12 * (theta / 65) ** 2, 30), 30)
    return 10 ** (element_dbi / 10) * abs(field) ** 2 / 32


def random_beam(draw, face_deg):
    """Towards a user who is thrown into a square until inside the sector, 18.5 m below the antenna."""
    while True:
        aside_m, ahead_m = draw.uniform(-100, 100), draw.uniform(0, 100)
        distance_m, azimuth_deg = math.hypot(aside_m, ahead_m), math.degrees(math.atan2(aside_m, ahead_m))
        if 20 <= distance_m <= 100 and abs(azimuth_deg) <= 60:
            elevation_deg = -math.degrees(math.atan(18.5 / distance_m))
            return unit(face_deg + max(-50, min(azimuth_deg, 50)), max(elevation_deg, -30))


@pytest.mark.parametrize("direction", [(20, 0), (-75, -12), (200, 25)])
def test_steered_gain_has_the_distribution_of_a_sum_over_elements(direction):
    draw = random.Random(1)
    slow = [
        sum(summed_gain(face, random_beam(draw, face), unit(*direction)) for face in (0, 120, 240)) for _ in range(2000)
    ]
    fields = {
        "pattern": STATION["pattern"] | {"rows": 4, "row_spacing_wavelengths": 0.7},
        "sectors": 3,
        "users": {
            "cell_radius_m": 100,
            "min_distance_m": 20,
            "max_beam_azimuth_deg": 50,
            "min_beam_elevation_deg": -30,
        },
        "conducted_power_dbw": 0,
    }
    quick = 10 ** (eirp_dbw(fields, np.full(50_000, direction[0]), direction[1]) / 10)
    assert ks_2samp(slow, quick).pvalue > 0.001
    assert quick.mean() == approx(np.mean(slow), abs=4 * np.std(slow) / math.sqrt(len(slow)))


@pytest.mark.parametrize(
    "power",
    [{"conducted_power_dbw": 3}, {"element_power_dbw": 3 - ARRAY_GAIN_DB}, {"peak_eirp_dbw": 8 + ARRAY_GAIN_DB}],
)
def test_each_form_of_the_power_counts_the_gain_once(power):
    square = {"cell_radius_m": 100, "max_beam_azimuth_deg": 0, "min_beam_elevation_deg": -10}
    fields = STATION | power | {"users": square}  # Every user is over 10° down, so the beam stays at that limit.
    assert eirp_dbw(fields, 0, -10) == approx(3 + 5 + ARRAY_GAIN_DB, abs=1e-3)
    # In another channel there is no array gain, and the element's pattern holds.
    assert eirp_dbw(fields, 0, 3, beam_share=0) == approx(3 + 5 - 12 * (13 / 65) ** 2, abs=1e-3)


@pytest.mark.parametrize(
    ("fields", "beam_share", "tolerance_db"),
    [
        (STATION | {"sectors": 3}, 0, 0.1),
        ({"pattern": SECTOR, "sectors": 3}, 1, 0.1),
        ({"pattern": OMNI, "sectors": 1}, 1, 0.1),
        (STATION | {"sectors": 3, "users": {"cell_radius_m": 150, "max_beam_azimuth_deg": 5}}, 1, 0.3),
        (STATION | {"sectors": 3, "users": {"cell_radius_m": 150, "max_beam_azimuth_deg": 5}}, 0.3, 0.3),
    ],
)
def test_eirp_averaged_over_the_sphere_is_the_total_radiated_power(fields, beam_share, tolerance_db):
    across, upwards = np.random.default_rng(2).uniform(-1, 1, (2, 300_000))
    fields = fields | {"total_radiated_power_dbw": 7}
    levels_dbw = eirp_dbw(fields, 180 * across, np.degrees(np.arcsin(upwards)), beam_share=beam_share)
    mean_dbw = 10 * math.log10(np.mean(10 ** (levels_dbw / 10)))
    assert mean_dbw == approx(7 + 10 * math.log10(fields["sectors"]), abs=tolerance_db)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"conducted_power_dbw": None}, "Give one of"),
        ({"peak_eirp_dbw": 30}, "Give only one of"),
        ({"users": None}, "required with an M.2101"),
        ({"pattern": SECTOR}, "not an array"),
        ({"pattern": OMNI, "users": None, "sectors": 3}, "no sectors"),
        ({"users": {"cell_radius_m": 20, "min_distance_m": 35}}, "beyond cell_radius_m"),
        ({"users": {"cell_radius_m": 99, "min_beam_elevation_deg": 30, "max_beam_elevation_deg": 0}}, "negative"),
    ],
)
def test_refusals(change, words):
    with pytest.raises(ValidationError, match=words):
        ImtAntenna.model_validate(STATION | {"conducted_power_dbw": 0} | change)


def test_a_steering_range_with_the_wrong_sign_blocks():
    users = {"cell_radius_m": 100, "min_beam_elevation_deg": 0, "max_beam_elevation_deg": 30}
    (caveat,) = review_of(ImtAntenna.model_validate(STATION | {"peak_eirp_dbw": 30, "users": users})).caveats
    assert (caveat.code, caveat.location) == ("antenna_tilted_up", "users.min_beam_elevation_deg")


def shelf(edge_mhz, end_mhz, down_db):
    corners = [(edge_mhz, 0), (edge_mhz, down_db), (end_mhz, down_db)]
    return [{"offset_mhz": offset, "attenuation_db": level} for offset, level in corners]


@pytest.mark.parametrize(
    ("victim_mhz", "receiver_table", "array_gain_db"),
    [
        (3500, None, ARRAY_GAIN_DB),
        (3505.5, None, 0),
        (3520, None, 0),
        # The filter lets in 10 MHz of the beam at -50 dB, beside 1 MHz of unwanted emissions at -40 dB.
        (3520, shelf(0.5, 30, 50), 10 * math.log10((64 + 1) / 2)),
    ],
)
def test_a_deployment_steers_its_beam_down_at_a_victim_beside_its_user(victim_mhz, receiver_table, array_gain_db):
    # The antenna is 100 m above both, and 200 m north of them. Its second sector faces south.
    victim = {"latitude_deg": 0, "longitude_deg": 0, "ground_m": 0, "height_m": 1.5, "gain_dbi": 0}
    victim |= {"frequency_mhz": victim_mhz, "bandwidth_hz": 1e6, "noise_temperature_k": 290}
    victim |= {"receiver_table": receiver_table}
    north_deg, side_deg = math.degrees(0.2 / 6371), 1e-6
    corners = [(north_deg, -side_deg), (north_deg, side_deg), (north_deg + side_deg, 0)]
    users = {"cell_radius_m": 200, "min_distance_m": 200, "max_beam_azimuth_deg": 0}
    source = {
        "name": "station",
        "type": "deployment",
        "polygon": {"type": "Polygon", "coordinates": [[[east, north] for north, east in [*corners, corners[0]]]]},
        "count": 1,
        "height_m": 101.5,
        "azimuth_deg": 60,
        "frequency_mhz": 3500,
        "emission_bandwidth_hz": 10e6,
        "emission_table": shelf(5, 25, 40),
        "propagation": {"method": "free-space"},
    }

    def mean_db(**transmitter):
        request = {"victim": victim, "sources": [source | transmitter], "samples": 1000, "gases": False}
        reply = run("interference/simulation", request)
        assert ("beam_in_adjacent_channel" in codes(reply)) == ("imt" in transmitter and victim_mhz == 3505.5)
        return reply["mean_i_over_n_db"]

    imt = STATION | {"sectors": 3, "users": users, "conducted_power_dbw": 0}
    gain_db = mean_db(imt=imt) - mean_db(eirp_dbw=0, azimuth_deg=None)
    below_panel_deg = math.degrees(math.atan(100 / 200)) - 10
    # The other two sectors are 30 dB down, and add 0.02 dB at most.
    assert gain_db == approx(5 - 12 * (below_panel_deg / 65) ** 2 + array_gain_db, abs=0.03)


@pytest.mark.parametrize(("field", "power"), [("conducted_power_dbw", 46), ("element_power_dbw", 20)])
def test_a_power_in_dbm_or_in_the_wrong_form_is_pointed_out(field, power):
    (caveat,) = review_of(ImtAntenna.model_validate(STATION | {field: power})).caveats
    assert (caveat.code, caveat.location) == ("unusual_eirp", field)


def test_a_beam_stops_at_each_of_its_limits():
    # The users are from atan(20 / 10) = 63° to atan(20 / 400) = 2.9° below the horizon, and up to 60° aside.
    users = Users(10, 400, 20, 120, max_beam_azimuth_deg=50, min_beam_elevation_deg=-30, max_beam_elevation_deg=-5)
    azimuth_deg, elevation_deg = users.draw_beams(np.random.default_rng(1), (5000,))
    assert (azimuth_deg.min(), azimuth_deg.max(), elevation_deg.min(), elevation_deg.max()) == (-50, 50, -30, -5)
