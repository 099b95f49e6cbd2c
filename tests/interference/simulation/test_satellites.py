"""Satellites as a source: orbits, element sets, the air, and the limits of Article 21."""

import csv
import math
import pickle

import numpy as np
import pytest

from app.calculations.core.validation import validate
from app.calculations.interference.simulation.request import SimulationRequest
from app.calculations.interference.simulation.satellites import SatelliteSource
from app.calculations.interference.simulation.source import Context
from app.domain.errors import InputError
from app.domain.propagation.p619.geometry import Line
from app.domain.simulation.satellites import article21
from app.domain.simulation.satellites.elements import TleOrbits
from app.domain.simulation.satellites.orbits import Fleet, Viewpoint, Walker
from app.domain.simulation.satellites.sky import sky_of
from app.domain.simulation.victim import Victim
from app.formats.tle import read_tle
from tests.support import SHARED, codes, needs_shared, refusal, run

ROUTE = "interference/simulation"
# An invented satellite, whose epoch is 2026-06-14T00:00Z.
FIRST = "1 90001U 26001A   26165.00000000  .00000000  00000+0  10000-3 0  9992"
SECOND = "2 90001  87.9000 229.0000 0010000  86.0000 274.0000 13.16000000    19"
TLE = f"TEST 1\n{FIRST}\n{SECOND}\n"
SHELL = {"altitude_km": 1200, "inclination_deg": 87.9, "planes": 18, "satellites_per_plane": 36}
VICTIM = {"latitude_deg": 60, "longitude_deg": 25, "height_m": 60, "frequency_mhz": 11200, "bandwidth_hz": 40e6}
VICTIM |= {"noise_temperature_k": 900, "gain_dbi": 0}
LIMIT = {"pfd_limit": "10700-11700-ngso"}


def request(**source):
    return {"victim": VICTIM, "sources": [{"name": "fleet", "type": "satellites"} | source], "samples": 2000}


def mask(level_db, reference_hz):
    points = [{"arrival_angle_deg": angle, "pfd_dbw_m2": level_db} for angle in (0, 90)]
    return {"pfd_mask": points, "reference_bandwidth_hz": reference_hz}


def signed(line):
    return line[:68] + str((sum(int(sign) for sign in line[:68] if sign.isdigit()) + line.count("-")) % 10)


def level_dbw(longitude_deg, refraction=False, gases=False, **emission):
    """From one geostationary satellite, into 1 MHz and 0 dBi on the equator, at a wavelength of 0.03 m."""
    fields = {"name": "one", "type": "satellites", "geostationary_longitudes_deg": [longitude_deg]} | emission
    victim = Victim(0, 0, 0, 0, 299.792458 / 0.03, 1e6, -140, 0.0)
    source = pickle.loads(
        pickle.dumps(validate(SatelliteSource, fields).build(Context(victim, refraction, gases)).source)
    )
    power_w = source.draw(np.random.default_rng(0), 3, None)[2]
    return 10 * math.log10(power_w) if power_w else None


@pytest.mark.parametrize("seed", range(20))
def test_culling_finds_what_placing_every_satellite_finds(seed):
    rng = np.random.default_rng(seed)
    planes, per_plane = rng.integers(1, 12, 2).tolist()
    shell = Walker(10 ** rng.uniform(2.5, 4.7), rng.uniform(0, 180), planes, per_plane, int(rng.integers(planes)))
    view = Viewpoint(math.asin(rng.uniform(-1, 1)), 0.0, 6372.0, -0.02)
    first_node, first_along = rng.uniform(0, 2 * np.pi, (2, 30))
    seen = shell.seen(first_node, first_along, view)

    plane, slot = np.divmod(np.arange(planes * per_plane), per_plane)
    node = first_node[:, None] + 2 * np.pi * plane / planes
    along = first_along[:, None] + 2 * np.pi * (slot + shell.phasing * plane / planes) / per_plane
    tilt = math.radians(shell.inclination_deg)
    xy = np.exp(1j * node) * (np.cos(along) + 1j * np.sin(along) * math.cos(tilt))
    unit = np.stack([xy.real, xy.imag, np.sin(along) * math.sin(tilt)])
    offset = np.tensordot(view.axes(), (6371 + shell.altitude_km) * unit, 1) - np.reshape([0, 0, 6372], (3, 1, 1))
    visible = offset[2] > math.sin(-0.02) * np.linalg.norm(offset, axis=0)
    assert np.bincount(seen.sample, minlength=30).tolist() == visible.sum(axis=1).tolist()
    for got, expected in zip((seen.east_km, seen.north_km, seen.up_km), offset, strict=True):
        assert np.bincount(seen.sample, got, 30) == pytest.approx((expected * visible).sum(axis=1), abs=1)


def test_directions_from_elements_agree_with_skyfield():
    # Skyfield 1.55 from the same sphere: seconds after the epoch, azimuth, elevation and range.
    time_s, azimuth, elevation, range_km = np.transpose(
        [(79760, 253.6941, 18.1825, 2553.17), (997, 286.8405, 1.1034, 3961.09), (21934, 87.4914, 28.2982, 2057.54)]
    )
    view = Viewpoint(math.radians(60), math.radians(25), 6371.11, 0.0)
    (seen,) = TleOrbits(read_tle(TLE), 2461205.5, 86400).seen(time_s, view)
    ground_km = np.hypot(seen.east_km, seen.north_km)
    assert sorted(seen.sample) == [0, 1, 2]
    assert np.degrees(np.arctan2(seen.east_km, seen.north_km)) % 360 == pytest.approx(azimuth[seen.sample], abs=0.002)
    assert np.degrees(np.arctan2(seen.up_km, ground_km)) == pytest.approx(elevation[seen.sample], abs=0.002)
    assert np.hypot(ground_km, seen.up_km) == pytest.approx(range_km[seen.sample], abs=0.1)


@needs_shared
def test_onewebs_elements_give_the_mean_of_a_like_shell():
    tle = (SHARED / "reference/simulation/oneweb.tle").read_text(encoding="utf-8")
    real = run(ROUTE, request(tle=tle, duration_h=24, **LIMIT))
    ideal = run(ROUTE, request(orbit=SHELL | {"planes": 15, "satellites_per_plane": 40}, **LIMIT))
    assert real["mean_i_over_n_db"] == pytest.approx(ideal["mean_i_over_n_db"], abs=0.2)
    assert not any(warning["blocking"] for warning in real["warnings"])


def test_an_eirp_density_suffers_the_loss_of_free_space():
    loss_db = 20 * math.log10(4 * math.pi * 35_793_000 / 0.03)
    assert level_dbw(0, eirp_density_dbw_hz=-20) == pytest.approx(-20 + 60 - loss_db, abs=0.001)


@pytest.mark.parametrize("carrier_hz", [25e3, 1e6, 36e6])
def test_a_carrier_of_any_width_puts_the_masks_pfd_in_the_reference_bandwidth(carrier_hz):
    expected_dbw = -120 + 10 * math.log10(0.03**2 / (4 * math.pi))
    assert level_dbw(0, emission_bandwidth_hz=carrier_hz, **mask(-120, 1e6)) == pytest.approx(expected_dbw, abs=0.01)


def test_refraction_lifts_a_satellite_from_below_the_horizon():
    # The straight horizon is at acos(6371 / 42164) = 81.31°.
    assert level_dbw(81.8, **mask(-120, 1e6)) is None
    expected_dbw = -120 + 10 * math.log10(0.03**2 / (4 * math.pi))
    assert level_dbw(81.8, refraction=True, **mask(-120, 1e6)) == pytest.approx(expected_dbw, abs=0.001)
    assert level_dbw(82.3, refraction=True, **mask(-120, 1e6)) is None


def test_dry_air_absorbs_about_as_p676s_curve_shows():
    # At 10 GHz: 0.008 dB/km at sea level, over an equivalent height of 5 km.
    loss_db = level_dbw(0, **mask(-120, 1e6)) - level_dbw(0, gases=True, **mask(-120, 1e6))
    assert loss_db == pytest.approx(0.04, abs=0.005)


@pytest.mark.parametrize("height_km", [0, 1, 3])
@pytest.mark.parametrize("arc_deg", [77, 80, 81.3])
def test_bending_agrees_with_p619s_formula(height_km, arc_deg):
    line = Line(height_km, 35_793, math.radians(arc_deg))
    sky = sky_of(height_km, 35_793, 11, refraction=True, gases=False)
    apparent = np.interp(math.radians(line.elevation_deg), sky.geometric, sky.apparent)
    assert math.degrees(apparent) == pytest.approx(line.refraction()[0], abs=0.05)


@pytest.mark.parametrize(
    ("name", "count", "expected_db"),
    [
        ("17700-19300-ngso", 50, -115),
        ("17700-19300-ngso", 169, -120),
        ("17700-19300-ngso", 633, -130),
        ("17700-19300-ngso", 1584, -135.3),
        ("17700-19300-ngso", 10_000, -116 - 10 * math.log10(5000 * 550 / 6921)),
        ("3400-4200-ngso", 4, -138),
        ("3400-4200-ngso", 200, -148),
    ],
)
def test_x_and_y_follow_the_number_of_satellites(name, count, expected_db):
    assert article21.points_of(name, Fleet.circular(count, 550, 53))[1] == (5, pytest.approx(expected_db))


@needs_shared
def test_the_limits_are_those_of_the_reference_table():
    expected = {}
    with (SHARED / "reference/simulation/pfd_masks.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            suffix = {"any": "", "geostationary": "-gso", "non-geostationary": "-ngso"}[row["orbit"]]
            points = [tuple(map(float, one.rstrip("-XY").split(":"))) for one in row["mask_deg_dbw_m2"].split()]
            for band in row["bands_mhz"].split():
                expected[band + suffix] = (points, float(row["reference_bandwidth_hz"]))
    one = Fleet.circular(1, 550, 53)
    limits = article21.LIMITS.items()
    assert {name: (article21.points_of(name, one), limit.reference_bandwidth_hz) for name, limit in limits} == expected


@pytest.mark.parametrize(
    ("source", "field", "words"),
    [
        ({"orbit": SHELL, "pfd_limit": "17700-19300-ngso"}, "pfd_limit", "Use '10700-11700-ngso'"),
        ({"orbit": SHELL, "pfd_limit": "10700-11700-gso"}, "pfd_limit", "648 of these are not"),
        ({"geostationary_longitudes_deg": [10], **LIMIT}, "pfd_limit", "Use '10700-11700-gso'"),
        ({"orbit": SHELL | {"altitude_km": 20_000}, **LIMIT}, "pfd_limit", "apogee"),
        ({"orbit": SHELL | {"phasing": 18}, **LIMIT}, "phasing", "0 to 17"),
        ({"orbit": SHELL | {"altitude_km": 35_786, "inclination_deg": 0}, **LIMIT}, "altitude_km", "stand still"),
        ({"orbit": SHELL, "duration_h": 24, **LIMIT}, "duration_h", "without tle"),
        ({"tle": TLE, **LIMIT}, "duration_h", "with tle"),
        ({"orbit": SHELL, **mask(-120, 1e6), "pfd_mask": mask(-120, 1)["pfd_mask"][::-1]}, "pfd_mask", "must rise"),
    ],
)
def test_a_contradiction_is_refused(source, field, words):
    fault = refusal(ROUTE, request(**source))
    assert (fault.location[:2], fault.location[-1]) == (("sources", 0), field)
    assert words in fault.message


@pytest.mark.parametrize(
    ("source", "code"),
    [
        ({"orbit": SHELL, **mask(126, 1e6)}, "sign_looks_wrong"),
        ({"orbit": SHELL, **mask(-96, 1e6)}, "unusual_power"),
        ({"orbit": SHELL, **mask(-150, 4)}, "unusual_bandwidth"),
        ({"orbit": SHELL, **mask(-126, 1)}, "unusual_bandwidth"),
        ({"orbit": SHELL, "eirp_density_dbw_hz": 10}, "unusual_power"),
        ({"tle": TLE, "duration_h": 24, **LIMIT}, "short_orbit_period"),
        ({"tle": TLE, "duration_h": 720, "start": "2026-09-01T00:00:00Z", **LIMIT}, "stale_elements"),
    ],
)
def test_a_suspected_error_gets_a_caveat(source, code):
    assert code in codes(run(ROUTE, request(**source)))


@pytest.mark.parametrize(
    "source",
    [
        {"orbit": SHELL, **mask(-186, 1)},
        {"orbit": SHELL, "eirp_density_dbw_hz": -50},
        {"tle": TLE, "duration_h": 720, "start": "2026-06-14T00:00:00Z", **LIMIT},
    ],
)
def test_an_ordinary_source_gets_no_caveat(source):
    assert not [one for one in run(ROUTE, request(**source))["warnings"] if one["location"].startswith("sources")]


@pytest.mark.parametrize(
    "text", [f"{FIRST}\n{SECOND}", f"\ufeff# Saved\r\n0 TEST 1   \r\n\r\n  {FIRST}  \r\n{SECOND}\r\n\r\n"]
)
def test_elements_are_read_as_users_have_them(text):
    assert [(one.first, one.second) for one in read_tle(text)] == [(FIRST, SECOND)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TLE.replace("87.9", "86.9"), r"Line 3 \(TEST 1\) has the checksum 9"),
        (TLE.replace("  ", " "), "Line 2 .* fixed columns"),
        (f"{FIRST}\n", "Line 2 .* should be line 2"),
        (f"{FIRST}\n{signed(SECOND.replace('90001', '90002'))}", "is for satellite 90002"),
        (TLE + TLE, "Line 5 .* count twice"),
        ('[{"OBJECT_NAME": "TEST 1"}]', "not OMM"),
        ("\n", "no element sets"),
    ],
)
def test_damaged_elements_are_named(text, words):
    with pytest.raises(InputError, match=words):
        read_tle(text)


def test_a_satellite_that_decays_is_named():
    first = signed(FIRST.replace("90001", "90002").replace("10000-3", "50000-2"))
    second = signed(SECOND.replace("90001", "90002").replace("13.16", "16.30"))
    fault = refusal(ROUTE, request(tle=f"{TLE}FALLING\n{first}\n{second}", duration_h=720, **LIMIT))
    assert fault.location == ("sources", 0, "tle")
    assert "FALLING (90002, line 5)" in fault.message
    assert "TEST 1" not in fault.message


@pytest.mark.parametrize("count", [10, 700, 20_000])
def test_the_work_counts_the_runs_of_sgp4(count):
    steps = np.random.default_rng(1).integers(0, 720, count)  # A day has 720 steps of two minutes.
    runs = len(np.union1d(steps, steps + 1))
    assert TleOrbits(read_tle(TLE), 2461205.5, 86400).sgp4_runs(count) == pytest.approx(runs, rel=0.1)
    parsed = SimulationRequest.model_validate(request(tle=TLE, duration_h=24, **LIMIT) | {"samples": count})
    assert parsed.work()["simulated_paths"] == pytest.approx(count + 15 * runs, rel=0.1)
