"""The ground wave: NTIA's figures, the conventions, the method's limits, and land and sea from the map."""

import csv
import json
import math
from typing import get_args

import numpy as np
import pytest
from pytest import approx

from app.calculations.shared.ground import GroundName
from app.datasets.store import install
from app.datasets.terrain import zones
from app.domain.errors import MissingDataError
from app.domain.propagation.p368 import attenuation, height_errors, link_budget, mixed_path, smooth_earth, surfaces
from app.domain.propagation.p368.grounds import GROUNDS, Ground, Section
from tests.datasets.test_rasters import geotiff
from tests.reports.test_path_plots import plotted
from tests.support import SHARED, answer, assert_agrees, codes, example, needs_shared, read_cases, refusal, run

ROUTE = "propagation/p368"
SEA, DRY = GROUNDS["sea_water"], GROUNDS["medium_dry_ground"]


def path(frequency_mhz, *sections, **more):
    listed = [{"ground": ground, "length_km": length_km} for ground, length_km in sections]
    return {"frequency_mhz": frequency_mhz, "tx_power_w": 1000, "sections": listed} | more


def between(tx, rx, **more):
    ends = ("tx_latitude_deg", "tx_longitude_deg", "rx_latitude_deg", "rx_longitude_deg")
    return {"frequency_mhz": 3, "tx_power_w": 1000} | dict(zip(ends, (*tx, *rx), strict=True)) | more


def field(request):
    return run(ROUTE, request)["field_strength_dbuv_m"]


def passes(request, name, **limit):
    check = {"id": "a", "calculation": ROUTE, "input": request, "require": {name: limit}}
    return json.loads(answer("plans/check", json.dumps({"version": 1, "checks": [check]}).encode()).body)["passed"]


@needs_shared
def test_all_validation_rows():
    rows = np.loadtxt(SHARED / "reference/p368/lfmf.csv", delimiter=",", skiprows=1)
    count = 0
    for ground in GROUNDS.values():
        own = rows[(rows[:, 6] == ground.permittivity) & (rows[:, 7] == ground.conductivity_s_m)]
        frequency_mhz, distance_km, loss_db, expected = own[:, [2, 5, 9, 10]].T
        found = smooth_earth.field_dbuv_m(distance_km, frequency_mhz, ground)
        assert found == approx(expected, abs=0.02)
        assert smooth_earth.basic_loss_db(found, frequency_mhz) == approx(loss_db, abs=0.02)
        count += len(own)
    assert count == 3575


@needs_shared
def test_all_generated_cases():
    cases = read_cases(SHARED / "reference/p368/cases.jsonl")
    for case in cases:
        assert_agrees(run(ROUTE, case["input"]), case["expected"], 0.02, case["id"])
    assert len(cases) == 40


def test_the_conventions_over_nearly_perfect_ground():
    reply = run(ROUTE, path(1, ("sea_water", 1)))
    assert reply["field_strength_dbuv_m"] == approx(20 * math.log10(300_000), abs=0.02)
    assert reply["basic_transmission_loss_db"] == approx(32.45, abs=0.02)  # free space
    # Two monopoles over perfect ground are two short dipoles of 1.76 dBi in free space.
    assert reply["received_power_dbw"] == approx(30 - 32.45 + 2 * 1.76, abs=0.02)
    assert (codes(reply), reply["supporting_methods"]) == ([], [])


def test_the_field_recovers_at_a_coast_and_a_curve_is_its_single_paths():
    curve = run(ROUTE, path(3, ("medium_dry_ground", 50), ("sea_water", 10), step_km=5))["curve"]
    assert curve["distance_km"] == list(range(5, 61, 5))
    fields = curve["field_strength_dbuv_m"]
    assert (fields[9], fields[11]) == approx((29.3, 42.2), abs=0.05)  # by NTIA's program
    assert fields[3] == approx(field(path(3, ("medium_dry_ground", 20))), abs=1e-3)
    assert fields[10] == approx(field(path(3, ("medium_dry_ground", 50), ("sea_water", 5))), abs=1e-3)


def test_no_mode_is_missed_or_found_twice():
    rng = np.random.default_rng(1)
    for size, angle in zip(10 ** rng.uniform(-3.5, 5.5, 100), rng.uniform(-135, -45, 100), strict=True):
        roots = attenuation._roots(size * np.exp(1j * np.radians(angle)))
        # The zeros of Ai' and Ai, which are the roots for q = 0 and ∞, are π apart in ⅔ t^1.5.
        assert np.diff(2 / 3 * np.abs(roots) ** 1.5) == approx(np.pi, abs=1.2)
        assert 0.9 < abs(roots[0]) < 2.8


def test_the_field_falls_with_distance_and_its_two_methods_meet():
    rng = np.random.default_rng(2)
    for _ in range(60):
        ground = Ground(rng.uniform(1.5, 100), 10 ** rng.uniform(-6, 2))
        frequency_mhz = 10 ** rng.uniform(-2, math.log10(30))
        air = {"is_vertical": rng.random() < 0.7, "surface_refractivity": rng.uniform(250, 400)}
        fields = smooth_earth.field_dbuv_m(np.geomspace(0.001, 20_000, 60), frequency_mhz, ground, **air)
        assert (np.diff(fields) < 0).all()
        sides_km = smooth_earth.changeover_km(frequency_mhz) * np.array([1 - 1e-9, 1 + 1e-9])
        near, far = smooth_earth.field_dbuv_m(sides_km, frequency_mhz, ground, **air)
        assert near == approx(far, abs=0.1)


def test_a_mixed_path_is_reciprocal_and_may_be_cut_anywhere():
    sections = [Section(DRY, 12), Section(SEA, 80), Section(GROUNDS["wet_ground"], 3)]
    whole = mixed_path.field_dbuv_m(sections, 5.0, 10, 2)
    assert mixed_path.field_dbuv_m(sections[::-1], 5.0, 2, 10) == approx(whole)
    cut = [sections[0], Section(SEA, 30), Section(SEA, 50), sections[2]]
    assert mixed_path.field_dbuv_m(cut, 5.0, 10, 2) == approx(whole)


def test_many_paths_at_once_equal_single_ones():
    rng = np.random.default_rng(3)
    kind = rng.integers(0, 6, (12, 8)).repeat(len(surfaces.MIDDLES) // 8, axis=1)
    along = surfaces.Surfaces(kind, np.geomspace(0.5, 3000, 12))
    frequencies = np.array([2.0, 25.0])
    for is_wanted in (True, False):
        single = [mixed_path.field_dbuv_m(along.sections(one, DRY, is_wanted), frequencies) for one in range(12)]
        assert approx(np.array(single), abs=0.05) == along.field_dbuv_m(frequencies, DRY, is_wanted).T


def test_raised_antennas_meet_no_upper_limit_on_the_signal():
    request = path(30, ("land", 5), tx_height_m=30, rx_height_m=30, polarization="horizontal")
    reply = run(ROUTE, request)
    two_rays_db = 20 * math.log10(5000**2 / 30**2)
    assert reply["basic_transmission_loss_db"] - two_rays_db == approx(6, abs=0.15)
    assert codes(reply) == ["raised_antennas"]
    assert "about 6 dB" in reply["warnings"][0]["message"]
    assert passes(request, "field_strength_dbuv_m", min=0)
    assert not passes(request, "field_strength_dbuv_m", max=200)
    assert not passes(request, "basic_transmission_loss_db", min=0)
    assert passes(request | {"accept": ["raised_antennas"]}, "field_strength_dbuv_m", max=200)


@pytest.mark.parametrize(
    "near", [path(30, ("land", 0.1), tx_height_m=50, rx_height_m=50), path(0.1, ("sea_water", 0.2))]
)
def test_short_range_blocks(near):
    assert "ground_wave_too_near" in codes(run(ROUTE, near))
    assert not passes(near, "field_strength_dbuv_m", min=0)


def test_near_points_of_a_curve_do_not_block_the_receiver():
    request = path(30, ("land", 20), tx_height_m=50, rx_height_m=50, step_km=0.5)
    assert codes(run(ROUTE, request)) == ["raised_antennas", "curve_unreliable"]
    assert passes(request, "field_strength_dbuv_m", min=0)
    assert not passes(request, "curve.field_strength_dbuv_m[*]", min=0)


def test_a_mast_on_land_and_a_ship_get_the_error_of_millingtons_mean():
    sections = ("medium_dry_ground", 30), ("sea_water", 30)
    warnings = {one["code"]: one for one in run(ROUTE, path(10, *sections, tx_height_m=50))["warnings"]}
    gains_db = [field(path(10, one, tx_height_m=50)) - field(path(10, one)) for one in sections]
    assert f"{(gains_db[0] - gains_db[1]) / 2:.1f} dB too low" in warnings["unequal_heights_on_mixed_path"]["message"]
    assert codes(run(ROUTE, path(10, *sections, tx_height_m=5, rx_height_m=5))) == ["sky_wave_not_included"]


def test_millisiemens_are_noticed():
    section = {"length_km": 20, "relative_permittivity": 15, "conductivity_s_m": 8}
    (warning,) = run(ROUTE, path(1) | {"sections": [section]})["warnings"]
    assert (warning["code"], warning["location"]) == ("unusual_conductivity", "sections[0].conductivity_s_m")
    assert set(get_args(GroundName)) == set(GROUNDS)
    assert codes(run(ROUTE, path(1, *((name, 1) for name in GROUNDS)))) == []


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"sections": None}, "missing_field"),
        ({"tx_power_w": None}, "missing_field"),
        ({"sections": [{"length_km": 5, "conductivity_s_m": 0.01}]}, "missing_field"),
        ({"sections": [{"length_km": 6000, "ground": "land"}] * 2}, "out_of_range"),
        ({"land": {"ground": "land"}}, "conflicting_fields"),
        ({"tx_locator": "JO22aa"}, "conflicting_fields"),
        (between((1, 1), (1, 1), sections=None), "out_of_range"),
    ],
)
def test_refusals(changes, code):
    assert refusal(ROUTE, example(ROUTE, **changes)).code == code


def test_land_and_sea_from_the_raster():
    request = between((10.5, 20.1), (10.5, 20.9), land={"ground": "medium_dry_ground"})
    with pytest.raises(MissingDataError, match="not installed"):
        run(ROUTE, request)
    cells = np.full((100, 100), 1, "uint8")
    cells[:, :12] = 3
    install("rcz.tif", geotiff(cells))
    degree_km = 111.195 * math.cos(math.radians(10.5))
    by_hand = path(3, ("medium_dry_ground", 0.02 * degree_km), ("sea_water", 0.78 * degree_km))
    assert field(request) == approx(field(by_hand), abs=0.3)
    assert refusal(ROUTE, request | {"land": None}).location == ("land",)
    at_sea = between((10.5, 20.4), (10.5, 20.9), water={"ground": "fresh_water"})
    assert field(at_sea) == approx(field(path(3, ("fresh_water", degree_km / 2))), abs=0.01)
    with pytest.raises(MissingDataError, match="does not cover"):
        run(ROUTE, request | {"rx_longitude_deg": 21.5})


def test_what_the_map_lacks_is_land_for_a_wanted_signal_and_sea_for_an_unwanted_one():
    along = zones.surfaces_along(0.1, 0.2, np.array([0.0, 1.0]), 80.0)
    assert along.is_unmapped.all()
    for is_wanted, ground in ((True, DRY), (False, SEA)):
        expected = float(smooth_earth.field_dbuv_m(80, 4.0, ground))
        assert along.field_dbuv_m(4.0, DRY, is_wanted) == approx(np.full((1, 2), expected), abs=0.01)


@needs_shared
def test_lakes_and_brackish_seas_are_not_taken_for_the_ocean():
    install("rcz.tif", (SHARED / "reference/maps/rcz.tif").read_bytes())
    waters = [
        ((47.6, -87.5), 0.003),  # Superior
        ((43.6, -78.2), 0.003),  # Ontario
        ((60.8, 31.3), 0.003),  # Ladoga
        ((56.0, 18.5), 0.5),  # the Baltic
        ((42.0, 50.0), 1),  # the Caspian
        ((56.0, 3.0), 5),  # the North Sea
        ((30.0, 179.8), 5),  # across the date line
    ]
    for (lat, lon), conductivity_s_m in waters:
        (section,) = run(ROUTE, between((lat, lon), (lat, lon + 0.5)))["sections"]
        assert section["conductivity_s_m"] == conductivity_s_m
    lake = between((47.6, -87.5), (47.6, -87))
    assert codes(run(ROUTE, lake)) == ["water_conductivity_assumed"]
    assert not passes(lake, "received_power_dbw", max=0)
    assert passes(lake | {"water": {"ground": "fresh_water"}}, "received_power_dbw", max=0)


def test_the_curve_as_a_plot_and_a_table():
    reply, (axes,) = plotted(ROUTE, example(ROUTE))
    assert axes.lines[0].get_ydata() == approx(reply.curve.field_strength_dbuv_m)
    assert [text.get_text()[:4] for text in axes.get_legend().get_texts()] == ["Land", "Wate"]
    header, *rows = csv.reader(answer(ROUTE, json.dumps(example(ROUTE)).encode(), "csv").body.decode().splitlines())
    assert (header[1:], len(rows)) == (["field_strength_dbuv_m", "basic_transmission_loss_db"], 300)


def test_the_guide_offers_it_below_30_mhz():
    request = {"path_kind": "point_to_area", "frequency_mhz": 0.518, "signal": "wanted"}
    assert run("propagation/select", request)["recommended"] == "p368"


def test_the_error_at_short_range_is_that_against_two_rays():
    """With both antennas 50 m above the sea and 300 m apart, the surface wave is under 1 % of a ray."""
    wavelength_m, reflected_m = 299.792458 / 30, math.hypot(300, 100)
    sine, cosine = 100 / reflected_m, 300 / reflected_m
    permittivity = 70 - 60j * wavelength_m * 5
    root = np.sqrt(permittivity - cosine**2)
    fresnel = (permittivity * sine - root) / (permittivity * sine + root)
    rays = 1 + cosine**3 * fresnel * np.exp(-2j * np.pi * (reflected_m - 300) / wavelength_m)
    two_rays_dbuv_m = 20 * math.log10(abs(rays) * 150_000 / 0.3)  # Each ray is half of 300 mV/m at 1 km.
    (error_db,) = height_errors.short_range_db([Section(SEA, 0.3)], 30, 50, 50, True, np.array([0.3]))
    found_dbuv_m = field(path(30, ("sea_water", 0.3), tx_height_m=50, rx_height_m=50))
    assert found_dbuv_m - error_db == approx(two_rays_dbuv_m, abs=0.1)


@pytest.mark.parametrize(("is_vertical", "gain_db"), [(True, 0), (False, 6.02)])
def test_the_least_loss_of_a_sky_wave_at_45_degrees(is_vertical, gain_db):
    # The hop by a layer at 70 km is 140 √2 km long. At each end the ground adds 3 dB, and a monopole's cos² takes 3 dB.
    free_space_db = 32.45 + 20 * math.log10(5 * 140 * math.sqrt(2))
    assert link_budget.least_sky_wave_loss_db(5, 140, is_vertical) == approx(free_space_db - gain_db, abs=0.01)


def test_a_maps_many_distances_each_have_the_field_of_that_distance_alone():
    distances_km = np.linspace(900, 901, 10_000)  # They need the same modes, so they are summed in several parts.
    fields = smooth_earth.field_dbuv_m(distances_km, 3, SEA)
    alone = [smooth_earth.field_dbuv_m(distances_km[[index]], 3, SEA)[0] for index in (0, -1)]
    assert fields == approx(np.linspace(*alone, 10_000), abs=1e-4)
