import math

import numpy as np
import pytest

from app.domain.propagation.atmosphere import Atmosphere
from app.domain.propagation.gases import Air, vapour_pressure_hpa
from app.domain.propagation.slant_path import trace
from tests.support import ROOT, SHARED, codes, example, needs_shared, read_cases, refusal, run

NAME = "propagation/p619"
ON_EQUATOR = {"earth_latitude_deg": 0, "earth_longitude_deg": 0, "earth_height_km": 0, "space_longitude_deg": 0}


def reply(**changes):
    return run(NAME, example(NAME, **changes))


def at_elevation(degrees, height_km=0.0):
    """A station on the equator, and the geostationary longitude that it sees at a free-space elevation."""
    arc = math.degrees(math.acos((6371 + height_km) / 42157 * math.cos(math.radians(degrees)))) - degrees
    return ON_EQUATOR | {"earth_height_km": height_km, "space_longitude_deg": arc}


def test_the_parts_agree_with_crc_covlib():
    for case in read_cases(ROOT / "tests/reference/p619.jsonl"):
        got, expected = run(NAME, case["input"]), case["expected"]
        expected["apparent_elevation_deg"] = expected.pop("gas_elevation_deg")
        for name, value in expected.items():
            assert got[name] == pytest.approx(value, rel=1e-3 if name == "gas_loss_db" else 0, abs=1e-6), (
                case["id"],
                name,
            )


def test_the_official_slant_path_of_p676():
    assert trace(Atmosphere(28), 0.0, 100.0, math.radians(30)).absorption_db == pytest.approx([0.470812], abs=2e-5)


@needs_shared
def test_the_official_specific_attenuations_of_p676():
    f, oxygen, water, _ = np.loadtxt(
        SHARED / "reference/p619/p676_specific_attenuation.csv", delimiter=",", skiprows=1
    ).T
    air = Air(1013.25, vapour_pressure_hpa(7.5, 288.15), 288.15)
    assert len(f) == 350
    assert air.oxygen_db_per_km(f) == pytest.approx(oxygen, rel=1e-9)
    assert air.water_vapour_db_per_km(f) == pytest.approx(water, rel=1e-9)


def test_both_totals_worked_by_hand():
    got = reply(
        **at_elevation(30),
        frequency_mhz=28_000,
        time_percent=99,
        n_wet=64,
        earth_gain_dbi=-30,
        polarization={"xpd_db": 20, "crossed": True},
        clutter_location_percent=50,
        building={"kind": "traditional", "probability_percent": 50},
    )
    distance = math.sqrt(42157**2 - (6371 * math.cos(math.pi / 6)) ** 2) - 6371 / 2
    common = 92.45 + 20 * math.log10(28 * distance) + 10 * math.log10(101) + 0.470812  # The gases are P.676's example.
    scintillation = 3 * (0.0036 + 0.0064) * 28 ** (7 / 12) * math.sqrt(3.86 * math.sin(11 * math.pi / 12)) / 0.5**1.2
    clutter = (93 * 28**0.175 * math.log(2) / math.tan(0.05 * 2 / 3 + math.pi / 6)) ** (1 / 3) - 1
    log_f = math.log10(28)
    walls = 12.64 + 3.72 * log_f + 0.96 * log_f**2 + 0.212 * 30, 9.1 - 3 * log_f, -3
    entry = 10 * math.log10(sum(10 ** (level / 10) for level in walls))
    assert got["single_entry_loss_db"] == pytest.approx(common + scintillation, abs=1e-4)
    assert got["multiple_entry_loss_db"] == pytest.approx(common + clutter + entry, abs=1e-4)
    assert (got["basic_transmission_loss_db"], codes(got)) == (got["single_entry_loss_db"], ["not_in_single_entry"])


@pytest.mark.parametrize(
    ("frequency", "earth", "space", "expected"),
    [
        (20_000, (46.95, 7.44, 0.55), (0, 0, 35_786), 213.437135),
        (6425, (51.5072, -0.1276, 0.02), (0, 64, 35_786), 204.240380),
        (40_000, (46.95, 7.44, 0.55), (47.5, 8, 20), 166.543308),
        (20_000, (46.5, 8, 2), (0, 86.4910005806733, 35_786), 223.628242),
    ],
)
def test_totals_agree_with_the_unofficial_vectors_of_ofcom(frequency, earth, space, expected):
    names = [f"{end}_{name}" for end in ("earth", "space") for name in ("latitude_deg", "longitude_deg", "height_km")]
    got = reply(
        **dict(zip(names, earth + space, strict=True)), frequency_mhz=frequency, time_percent=50, polarization=None
    )
    assert got["basic_transmission_loss_db"] == pytest.approx(expected, abs=0.01)
    assert "polarization_assumed" in codes(got)


@pytest.mark.parametrize("place", [at_elevation(-0.9), at_elevation(-4, 2), ON_EQUATOR | {"space_longitude_deg": 180}])
def test_a_satellite_below_the_horizon_has_a_place_and_no_loss(place):
    got = reply(**place)
    assert (got["visible"], got["basic_transmission_loss_db"], codes(got)) == (False, None, ["below_horizon"])
    interferer = {"eirp_dbw": 0, "rx_gain_dbi": 0, "propagation": example(NAME, **place, method="p619")}
    fault = refusal("interference/study", {"victim": {"max_interference_dbw": -150}, "interferers": [interferer]})
    assert (fault.code, fault.location) == ("below_horizon", ("interferers", 0, "propagation"))


def test_refraction_lifts_a_satellite_over_the_horizon_but_is_not_stretched_beyond_its_range():
    assert reply(**at_elevation(-0.5))["apparent_elevation_deg"] == pytest.approx(
        -0.5 + 1 / (1.728 - 0.27055 + 0.0093075)
    )
    assert refusal(NAME, example(NAME, **at_elevation(-1.5, 2))).code == "out_of_range"
    assert refusal(NAME, example(NAME, **at_elevation(5, 4))).code == "out_of_range"


def test_faraday_rotation_of_one_radian():
    ionosphere = {"electron_content_per_m2": 1e14 / 2.36 / 5e-5, "magnetic_field_t": 5e-5}
    for crossed, share in ((False, math.cos(1)), (True, math.sin(1))):
        got = reply(frequency_mhz=1000, polarization=ionosphere | {"crossed": crossed})
        assert got["polarization_loss_db"] == pytest.approx(-20 * math.log10(share))


def test_an_obstacle_on_the_ray_costs_6_db_and_ducting_takes_loss_off_a_low_one():
    on_ray = {"distance_km": 2, "height_km": 2 * math.tan(math.pi / 6) + 4 / (2 * 6371)}
    grazing = 6.9 + 20 * math.log10(math.sqrt(1.01) - 0.1)
    assert reply(**at_elevation(30), obstacle=on_ray, time_percent=50)["diffraction_loss_db"] == pytest.approx(grazing)
    assert reply(**ON_EQUATOR, obstacle=on_ray)["diffraction_loss_db"] == 0

    low = at_elevation(-0.57) | {"frequency_mhz": 2000, "obstacle": {"distance_km": 10, "height_km": 0.03}}
    median, rare = (reply(**low, time_percent=p)["diffraction_loss_db"] for p in (50, 10))
    log_ratio, angle = 1 - 1.67, 3 - 10 / 17 - 1  # β = 10^1.67 on the equator; the horizon's angle less 0.1 mrad a km.
    gamma = 1.076 / 0.3358**1.012 * math.exp(-(9.51 - 4.8 * 1.67 + 0.198 * 1.67**2) * 1e-6 * 200**1.13)
    shielding = 20 * math.log10(1 + 0.361 * angle * math.sqrt(20)) + 0.264 * angle * 2 ** (1 / 3)
    assert median - rare == pytest.approx(
        -1.94 * log_ratio - 12 * (10 ** (gamma * log_ratio) - 1) - shielding, abs=1e-3
    )
    assert median > rare > 0


def test_the_loss_in_the_air_falls_as_the_satellite_rises():
    replies = [reply(**at_elevation(degrees, 1)) for degrees in (-0.9, -0.7, -0.6, 0, 1, 3, 9.9, 10.1, 45, 90)]
    assert np.diff([one["gas_loss_db"] + one["beam_spreading_loss_db"] for one in replies]).max() < 0


def test_a_total_below_free_space_is_flagged():
    humid = at_elevation(5.5) | {"frequency_mhz": 12_000, "n_wet": 120}
    rare, median = (reply(**humid, time_percent=p) for p in (0.001, 50))
    assert rare["basic_transmission_loss_db"] < rare["free_space_loss_db"] - 3
    assert (codes(rare), codes(median)) == (["below_free_space"], [])
    assert codes(reply(**humid, time_percent=0.001, entry="multiple")) == []


@pytest.mark.parametrize(
    ("radians", "crossed", "expected"), [(1.5, False, ["faraday_null"]), (1.5, True, []), (0.05, True, [])]
)
def test_a_loss_that_rests_on_a_faraday_null_is_flagged(radians, crossed, expected):
    ionosphere = {"electron_content_per_m2": radians * 1e14 / 2.36 / 5e-5, "magnetic_field_t": 5e-5, "crossed": crossed}
    assert codes(reply(frequency_mhz=1000, polarization=ionosphere, entry="multiple")) == expected
