import math

import numpy as np
import pytest
from pytest import approx

from app.datasets.maps.climate import Site
from app.datasets.maps.grids import P836_GRID
from app.datasets.maps.layers import CLOUD, GROUND, RAINFALL, TEMPERATURE, VAPOUR_CONTENT, VAPOUR_DENSITY, VAPOUR_SCALE
from app.domain.propagation import zenith_gases
from app.settings import settings
from tests.support import codes, example, run

PATH = "availability/satellite-path"
P619 = "propagation/p619"


def put(layer, value):
    """An installed map with one value everywhere."""
    settings().data_dir.mkdir(exist_ok=True)
    shape = P836_GRID.shape if layer is GROUND else layer.shape
    np.savez(settings().data_dir / layer.kind.name, np.full(shape, value, dtype="f4"))


def put_vapour(family, values):
    put(GROUND, 0)
    for percent, value in values.items():
        put(family.layers[percent], value)
        put(VAPOUR_SCALE.layers[percent], 2)


def path(**changes):
    bare = {"frequency_mhz": 30_000, "cloud_liquid_kg_m2": None, "humid_gas_db": None, "earth_height_km": 0}
    return run(PATH, example(PATH, **bare | changes))


def row(reply, percent):
    return next(fade for fade in reply["fades"] if fade["time_percent"] == percent)


def test_each_percentage_has_its_own_cloud_and_a_missing_map_takes_the_one_before():
    put(CLOUD.layers[20], 0.25)
    assert "cloud_not_included" in codes(path())
    put(CLOUD.layers[5], 0.5)
    reply = path()
    assert reply["cautious"]["left_out"] == ["humidity_not_included"]
    for percent, liquid in ((0.01, 0.5), (5, 0.5), (10, 0.5), (20, 0.25), (50, 0.25)):
        given = row(path(cloud_liquid_kg_m2=liquid), percent)
        for name in ("attenuation_db", "noise_rise_db"):
            assert row(reply, percent)[name] == approx(given[name])
    assert "cloud_not_included" in codes(path(longitude_deg=None, space_longitude_deg=None, elevation_deg=30))


def test_gases_from_the_maps_replace_their_bound_and_given_ones_win():
    before, given = path(), path(humid_gas_db=1.0)
    put_vapour(VAPOUR_CONTENT, {5: 60, 50: 40})
    reply = path()
    assert reply["cautious"]["left_out"] == ["cloud_not_included"]
    assert "ITU-R P.836" in str(reply["supporting_methods"])
    assert reply["steps"]["clear_sky_gas_db"] == before["steps"]["clear_sky_gas_db"]
    assert row(before, 5)["attenuation_db"] < row(reply, 5)["attenuation_db"]
    assert row(reply, 5)["attenuation_db"] < row(before["cautious"], 5)["attenuation_db"]
    assert path(humid_gas_db=1.0) == given

    zenith_db = zenith_gases.vapour_db(30, 0, np.array([60.0, 40.0]))
    swing_db = (zenith_db[0] - zenith_db[1]) / math.sin(math.radians(reply["elevation_deg"]))
    assert path(clear_sky_gas_db=3)["steps"]["humid_gas_db"] == approx(3 + swing_db)


def test_a_dry_site_has_its_own_clear_sky():
    mean_db = path()["steps"]["clear_sky_gas_db"]
    put_vapour(VAPOUR_CONTENT, {5: 8, 50: 3})
    steps = path()["steps"]
    assert steps["clear_sky_gas_db"] < steps["humid_gas_db"] < mean_db


@pytest.mark.parametrize(
    ("ghz", "km", "content", "peer_db"),
    [
        (12, 0, 60.0, 0.08304817),
        (20, 1.5, 25.0, 0.33982383),
        (22, 3, 8.0, 0.28910563),
        (30, 0.5, 45.0, 0.41393952),
        (50, 5, 3.0, 0.03162701),
    ],
)
def test_water_vapour_as_in_itu_rpy(ghz, km, content, peer_db):
    """From `zenit_water_vapour_attenuation` of itur 0.4.0."""
    assert zenith_gases.vapour_db(ghz, km, np.array([content]))[0] == approx(peer_db, rel=1e-5)


def test_the_probability_of_rain_needs_all_the_months():
    site = Site(51.5, -0.14, 0)
    for month in range(1, 13):
        assert site.rain_probability_percent() is None
        put(RAINFALL.layers[month], {1: 2000, 7: 60}.get(month, 0))
        put(TEMPERATURE.layers[month], 293.15)
    # January stops at 70 % of its hours. July's 60 mm fall at 0.5874 exp(0.0883 × 20) = 3.4346 mm/h.
    assert site.rain_probability_percent() == approx(100 * (0.7 * 744 + 60 / 3.4346) / 8766, rel=1e-5)


def test_p619_takes_dry_air_from_the_maps():
    def density(**changes):
        return run(P619, example(P619, **{"earth_height_km": 0} | changes))["water_vapour_density_g_m3"]

    assert density() is None
    put_vapour(VAPOUR_DENSITY, {50: 8, 80: 5, 99: 2})
    assert [density(time_percent=percent) for percent in (1, 20, 50, 95)] == [2, 5, 8, 8]
    assert density(time_percent=0.1) == approx(2 * math.exp(0.7 * (2.32635 - 3.09023)), rel=1e-5)
    assert density(time_percent=10) is None
    assert density(earth_height_km=2) == approx(5 / math.e)
    assert density(water_vapour_density_g_m3=6) == 6
    put_vapour(VAPOUR_CONTENT, {80: 8})
    reply = run(P619, example(P619, earth_height_km=0))
    given = run(P619, example(P619, earth_height_km=0, water_vapour_density_g_m3=8 / 2))
    assert (reply["gas_loss_db"], reply["worst_case"]) == (given["gas_loss_db"], None)
