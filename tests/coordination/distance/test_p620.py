import math
from math import log10 as lg

import numpy as np
import pytest
import shapely

from app.calculations.coordination.distance.run import HANDBOOK_EXAMPLE
from app.domain.propagation.p620 import rain_scatter
from app.domain.propagation.p620.station import Station
from tests.support import codes, refusal, run

NAME = "coordination/distance"


def zones(*sections):
    return [{"zone": one} if isinstance(one, str) else {"zone": one[0], "length_km": one[1]} for one in sections]


def loss(distance_km, frequency_mhz, time_percent, *sections, **more):
    path = {"method": "p620", "latitude_deg": 51.8, "zones": zones(*sections), **more}
    path |= {"distance_km": distance_km, "frequency_mhz": frequency_mhz, "time_percent": time_percent}
    study = {
        "victim": {"max_interference_dbw": 0},
        "interferers": [{"eirp_dbw": 0, "rx_gain_dbi": 0, "propagation": path}],
    }
    return run("interference/study", study)["interferers"][0]["basic_transmission_loss_db"]


def test_the_handbooks_511_km():
    reply = run(NAME, HANDBOOK_EXAMPLE)
    assert reply["coordination_distance_km"] == pytest.approx(511, abs=2)
    assert (codes(reply), "second hand" in reply["method"]["note"]) == ([], True)


def test_the_low_band_over_sea_and_on_a_mixed_path():
    cold = (
        49.91 * lg(300 + 1840 * 0.5**1.76)
        + 1.195 * 0.5**0.393 * 300**0.597
        - 67 * 0.3419
        + 0.018 * 300
        + 0.08748
        + 20.2
    )
    warm = 49.343 * lg(300 + 1840 * 0.5**1.58) + 1.266 * 300**0.453 - 58.9 * 0.3419 + 0.01755 + 20.2
    land = 142.8 + 20 * lg(0.5) + 10 + 30
    assert loss(300, 500, 10, "cold_sea") == pytest.approx(cold)
    assert loss(300, 500, 10, ("cold_sea", 100), "warm_sea") == pytest.approx(warm)
    mixed = loss(300, 500, 10, ("inland", 20), ("coastal_land", 40), ("cold_sea", 200), "inland")
    assert mixed == pytest.approx(cold + (1 - math.exp(-5.5 * 0.2**1.1)) * (land - cold))


def test_the_middle_band_by_ducting_and_by_troposcatter():
    oxygen = (7.19e-3 + 6.09 / 64.227 + 4.81 / 2402.5) * 0.064
    vapour = {rho: (0.05 + 0.0021 * rho + 3.6 / 210.14) * 0.0064 * rho for rho in (3, 7.5, 10)}
    tau = 1 - math.exp(-4.12e-4 * 20**2.41)
    mu1 = (10 ** (-20 / (16 - 6.6 * tau)) + 10 ** (-5 * (0.496 + 0.354 * tau))) ** 0.2
    beta = 10**0.92 * mu1 * (2.48e-4 * 200**2) ** (-0.6 - 8.5e-9 * 200**3.1 * tau) * mu1 ** (-0.935 + 0.88)
    gamma = (
        1.076
        / (2.0058 - lg(beta)) ** 1.012
        * math.exp(-(9.51 - 4.8 * lg(beta) + 0.198 * lg(beta) ** 2) * 200**1.13 / 1e6)
    )
    ducting = 122.43 + 16.5 * lg(8) - 6 / 21 + (0.1 + oxygen) * 200 + 20 * vapour[7.5] + 180 * vapour[10]
    ducting += 1.94 * lg(0.01 / beta) + 12 * (0.01 / beta) ** gamma
    assert loss(200, 8000, 0.01, ("inland", 20), "cold_sea") == pytest.approx(ducting)

    n0 = 330 + 62.6 * math.exp(-((49.8 / 32.7) ** 2))
    scatter = 187.36 + 25 * lg(8) - 2.5 * lg(4) ** 2 - 0.15 * n0 - 10.1 + 20 * lg(400)
    scatter += (5.73e-4 * (112 - 15 * math.cos(math.radians(103.6))) + oxygen + vapour[3]) * 400
    assert loss(400, 8000, 5, "inland") == pytest.approx(scatter)


def test_the_high_band_with_a_horizon():
    oxygen = (2e-4 * (1 - 1.2e-5 * 729) + 4 / 324.936 + 0.28 / (37.75**2 + 1.771)) * 6561 * 6.24e-4
    clear = 92.5 + 20 * lg(81 * 50) + 50 * (oxygen + 0.04593 * 6561 * 2.369e-4) - 5.2 * (1 - math.exp(-5))
    steep = 0.2 * 81 ** (1 / 3)
    shielding = 20 * lg(1 + 4.5 * 0.2 * 9) + steep + 15 * (1 - math.exp(-0.5)) * (1 - math.exp(-steep))
    for elevation, extra in ((0, 0), (0.2, shielding), (5, 35), (-0.1, -0.3 * (82**0.5 - 1.0568)), (-3, -10)):
        got = loss(50, 81_000, 0.5, "inland", horizon_elevation_deg=elevation, horizon_distance_km=3)
        assert got == pytest.approx(clear + extra)


def test_the_correction_factor_is_whole_from_375_km_inland_and_nothing_at_sea():
    for zone, role, added in (
        ("inland", "transmitting", 15),
        ("inland", "receiving", 25),
        ("warm_sea", "receiving", 0),
    ):
        assert loss(500, 4000, 1, zone, correction=role) - loss(500, 4000, 1, zone) == pytest.approx(added)


@pytest.mark.parametrize(
    ("frequency", "least"),
    [(4, 98 + 10**0.92 / 2), (47, 45 + 10**0.92 / 4), (60, 10), (69, 65 / 3), (80, 45), (99, 39)],
)
def test_the_minimum_distance(frequency, least):
    reply = run(NAME, dict(HANDBOOK_EXAMPLE, frequency_mhz=1000 * frequency, latitude_deg=-51.8, required_loss_db=0))
    assert reply["coordination_distance_km"] == pytest.approx(least)


@pytest.mark.parametrize(
    ("changes", "greatest"),
    [
        ({}, 1200),
        ({"frequency_mhz": 90_000, "time_percent": 0.05}, 110),
        ({"maximum": "appendix_7"}, 375),
        ({"maximum": "appendix_7", "zones": zones(("inland", 100), "cold_sea")}, 900),
        ({"maximum": "appendix_7", "zones": zones(("inland", 300), ("warm_sea", 200), "inland")}, 575),
    ],
)
def test_the_maximum_distance(changes, greatest):
    reply = run(NAME, dict(HANDBOOK_EXAMPLE, required_loss_db=900, **changes))
    assert (reply["coordination_distance_km"], codes(reply)) == (pytest.approx(greatest), ["maximum_distance"])


def test_rain_scatter_gives_a_circle_along_the_beam():
    rate = 4.17 * 0.01**-0.418 + 1.6 * lg(30) ** 3
    in_cell = 0.0168 * rate**1.2 * 3.5 * rate**-0.08
    gases = (7.19e-3 + 6.09 / 144.227 + 4.81 / 2026.5) * 0.144 + (0.06575 + 3.6 / 112.54) * 144 * 7.5e-4
    at_200 = 168 + 20 * lg(200 / 12) - 13.2 * lg(rate) - 45 + 0.005 * 2**1.7 * rate**0.4 + 172 * gases
    at_200 += 631 * 0.0168 * rate**0.7 * 10 ** -((rate + 1) ** 0.19) - 10 * lg(
        2.17 / in_cell * (1 - 10 ** (-in_cell / 5))
    )
    rain = {"required_loss_db": at_200, "terrestrial_gain_dbi": 45, "rain_zone": "K", "north_america_or_europe": True}
    dish = {"max_gain_dbi": 50, "azimuth_deg": 180, "elevation_deg": 5}
    request = dict(HANDBOOK_EXAMPLE, frequency_mhz=12_000, time_percent=0.01, latitude_deg=45, required_loss_db=50)
    reply = run(NAME, request | {"rain_scatter": rain, "earth_station": dish, "azimuth_step_deg": 90})
    radius, offset = reply["steps"]["rain_scatter"]["radius_km"], 2.45 / (2 * math.tan(math.radians(5)))
    assert 200 <= radius < 201
    across = math.sqrt(radius**2 - offset**2)
    assert [one["distance_km"] for one in reply["radials"]] == pytest.approx(
        [radius - offset, across, radius + offset, across]
    )
    assert codes(run(NAME, request)) == ["rain_scatter_not_included"]
    assert refusal(NAME, request | {"rain_scatter": rain}).location == ("rain_scatter",)


def test_scatter_from_above_the_rain_height_loses_6_5_db_per_km():
    # At 300 km the common volume lies 6e-5 × 250² = 3.75 km high. Up to 10 GHz only equation 78 has the rain height.
    station = Station(6, 0.01, 45, 0)
    losses = [float(rain_scatter.loss_db(station, 40, height_km, 45, np.array(300.0))) for height_km in (2.5, 4, 5)]
    assert (losses[0] - losses[1], losses[1] - losses[2]) == pytest.approx((6.5 * (3.75 - 2.5), 0))


SEA = {"zones": zones("cold_sea")}
HILL = {"horizon_elevation_deg": 2}


def distances(radials):
    listed = [{"azimuth_deg": azimuth} | ground for azimuth, ground in radials.items()]
    reply = run(NAME, dict(HANDBOOK_EXAMPLE, time_percent=1, required_loss_db=180, radials=listed))
    return {one["azimuth_deg"]: one["distance_km"] for one in reply["radials"]}


@pytest.mark.parametrize(
    ("radials", "alike"),
    [
        (dict.fromkeys(range(90, 271, 10), SEA), {95: SEA, 265: SEA, 275: {}, 85: {}}),
        (dict.fromkeys((350, 10), SEA), {0: SEA, 355: SEA, 15: {}}),
        (dict.fromkeys((90, 180, 270), SEA), {135: SEA, 0: {}}),
        (dict.fromkeys((0, 10, 20, 180, 190), SEA), {5: SEA, 100: {}, 185: SEA, 270: {}}),
        ({90: HILL, 100: SEA, 110: HILL, 120: HILL}, {95: SEA, 105: SEA, 115: HILL}),
        (dict.fromkeys((10, 20, 30, 60), HILL), {15: HILL, 45: {}}),
        (dict.fromkeys((90, 180), HILL), {135: {}}),
        ({90: {"required_loss_db": 190}, 100: {"required_loss_db": 185}}, {95: {"required_loss_db": 190}}),
    ],
)
def test_a_step_between_two_radials_has_the_worse_of_their_grounds(radials, alike):
    found = distances(radials)
    assert len({distances({0: ground})[0] for ground in (SEA, HILL, {})}) == 3
    assert {azimuth: found[azimuth] for azimuth in alike} == {a: distances({a: own})[a] for a, own in alike.items()}


def test_a_contour_is_shorter_behind_a_hill_and_grows_with_the_loss_needed():
    hill = [{"azimuth_deg": 90, "horizon_elevation_deg": 2}]
    near, far = (
        run(NAME, dict(HANDBOOK_EXAMPLE, radials=hill, longitude_deg=179, required_loss_db=db)) for db in (195, 205)
    )
    by_azimuth = {one["azimuth_deg"]: one["distance_km"] for one in far["radials"]}
    assert by_azimuth[90] < by_azimuth[85] == far["coordination_distance_km"]
    inner, outer = (shapely.geometry.shape(reply["geometry"]) for reply in (near, far))
    assert outer.is_valid
    assert outer.covers(inner)


@pytest.mark.parametrize(
    ("changes", "location"),
    [
        ({"time_percent": 0.5}, ("time_percent",)),
        ({"zones": zones("inland", "cold_sea")}, ("zones", 0, "length_km")),
        ({"zones": zones(("inland", 5))}, ("zones", 0, "length_km")),
    ],
)
def test_refusals(changes, location):
    assert refusal(NAME, dict(HANDBOOK_EXAMPLE, **changes)).location == location
