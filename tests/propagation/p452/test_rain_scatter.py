"""P.452 § 5 has no official case, so it is checked against physics: closed forms, a plain sum, and reciprocity."""

import math

import numpy as np
import pytest

from app.domain.antennas.dish import Dish
from app.domain.propagation.hydrometeors.cell import Cell
from app.domain.propagation.hydrometeors.drops import Drops
from app.domain.propagation.hydrometeors.geometry import Station
from app.domain.propagation.hydrometeors.scatter import POINTS, ScatterPath, Weather
from app.domain.propagation.rain import rain_law
from tests.support import codes, example, refusal, run

NAME = "propagation/p452-rain-scatter"


class Bell:
    """A beam of the gain G exp(-θ²/2s²). G = 2/s² makes it radiate all its power."""

    def __init__(self, s):
        self.s = s
        self.max_gain_dbi = 10 * math.log10(2 / s**2)

    def gain_dbi(self, off_axis_deg):
        return self.max_gain_dbi - 10 / math.log(10) * np.radians(off_axis_deg) ** 2 / (2 * self.s**2)

    def gain_towards_dbi(self, offset):
        return self.gain_dbi(offset.off_axis_deg)


def flat_path(tx, rx, distance_km, frequency_ghz):
    return ScatterPath(
        tx, rx, distance_km=distance_km, frequency_ghz=frequency_ghz, earth_radius_km=1e9, weather=Weather()
    )


@pytest.mark.parametrize(("s1", "s2"), [(1e-4, 1e-4), (1e-3, 5e-5), (2e-5, 5e-4)])
@pytest.mark.parametrize(
    ("polarization", "match"), [("horizontal", 1), ("vertical", math.cos(math.radians(30)) ** 2), ("circular", 0.8705)]
)
@pytest.mark.parametrize("ghz", [6, 20])
def test_narrow_beams_follow_the_bistatic_radar_equation(s1, s2, polarization, match, ghz):
    # Both beams rise at 15° and cross on the cell's axis, so the ray turns by 30°. Circular: ((1 + cos 30°) / 2)².
    rise, rate = math.radians(15), 20
    range_m = 10_000 / math.cos(rise)
    w1, w2 = s1 * range_m, s2 * range_m
    volume_m3 = (2 * math.pi) ** 1.5 * (w1 * w2) ** 2 / (math.hypot(w1, w2) * math.sin(2 * rise))
    drops = Drops(ghz, 15)
    section_m2 = match * drops.cross_section_per_m(rate, 2 * rise) * volume_m3
    ratio = (2 / s1**2) * (2 / s2**2) * (0.299792458 / ghz) ** 2 * section_m2 / ((4 * math.pi) ** 3 * range_m**4)
    # Each leg leaves the cell along a radius, on which the attenuation falls exponentially.
    radius_km = 10 - 1.5 * math.log10(rate)
    reach_km = radius_km / math.log(rate / 0.4) / drops.law.alpha
    rain_db = 2 * drops.law.db_per_km(rate) * reach_km * (1 - math.exp(-radius_km / reach_km)) / math.cos(rise)
    heights_km = np.linspace(0, 10 * math.tan(rise), 100)
    gas_db = 2 * range_m / 1000 * np.interp(heights_km, range(17), Weather().gas_db_per_km(ghz)).mean()

    path = flat_path(Station(Bell(s1), 0, 0, 15, polarization), Station(Bell(s2), 0, 180, 15, polarization), 20, ghz)
    expected_db = -10 * math.log10(ratio) + rain_db + gas_db
    assert path.scatter(Cell(rate, 4)).loss_db == pytest.approx(expected_db, abs=0.15)


def test_scatter_falls_by_6_5_db_for_each_km_above_the_rain():
    tx, rx = Station(Bell(1e-3), 0, 0, 45, "horizontal"), Station(Bell(1e-3), 0, 180, 45, "horizontal")
    path = flat_path(tx, rx, 10, 6)  # The beams cross at 5 km.
    # The higher rain attenuates each leg over 2√2 km more, about 2 km from the axis, where ρ0 is 3.54 km.
    rain_db = 4 * math.sqrt(2) * Drops(6, 15).law.db_per_km(5 * math.exp(-2 / 3.54))
    difference_db = path.scatter(Cell(5, 2)).loss_db - path.scatter(Cell(5, 4)).loss_db
    assert difference_db == pytest.approx(13 - rain_db, abs=0.05)


def test_wide_beams_agree_with_a_plain_sum_over_boxes():
    # Light rain at 5 GHz, so that only the gases attenuate: 0.008 dB/km over about 57 km.
    tx, rx = Station(Bell(0.2), 0, -45, 0, "vertical"), Station(Bell(0.3), 0, 225, 0, "vertical")
    across = np.arange(-9.9, 10, 0.2)
    x, y, z = np.meshgrid(across, 20 + across, np.arange(0.05, 6, 0.1))
    from_axis = np.hypot(x, y - 20)
    r1, r2 = np.sqrt((x + 20) ** 2 + y**2 + z**2), np.sqrt((x - 20) ** 2 + y**2 + z**2)
    g1 = 50 * np.exp(-(np.arccos((x + 20 + y) / r1 / 2**0.5) ** 2) / 0.08)
    g2 = 2 / 0.09 * np.exp(-(np.arccos((20 - x + y) / r2 / 2**0.5) ** 2) / 0.18)
    angle = np.pi - np.arccos((r1**2 + r2**2 - 1600) / (2 * r1 * r2))
    section = Drops(5, 15).cross_section_per_m(0.4 ** (from_axis / 10), angle) * 10 ** (-0.65 * np.maximum(z - 1, 0))
    transfer = np.sum((g1 * g2 * section / (r1 * r2) ** 2)[from_axis < 10]) * 0.2 * 0.2 * 0.1
    expected_db = 73.44 + 20 * math.log10(5) - 10 * math.log10(transfer) + 0.45
    assert flat_path(tx, rx, 40, 5).scatter(Cell(1, 1, 0, 20)).loss_db == pytest.approx(expected_db, abs=0.15)


@pytest.mark.parametrize("rate", [1, 5, 30])
@pytest.mark.parametrize("ghz", [6, 8, 12])
def test_the_cross_section_is_near_rayleighs_law(ghz, rate):
    # π⁵ |K|² Z / λ⁴, with |K|² = 0.93 and Marshall and Palmer's Z = 200 R^1.6 mm⁶/m³.
    rayleigh = math.pi**5 * 0.93 * 200e-18 * rate**1.6 / (0.3 / ghz) ** 4
    sections = Drops(ghz, 15).cross_section_per_m(rate, np.linspace(0, np.pi, 5))
    assert np.abs(10 * np.log10(sections / rayleigh)).max() < 2.5


@pytest.mark.parametrize("ghz", [20, 30, 40])
def test_spherical_drops_attenuate_much_as_those_of_p838(ghz):
    assert Drops(ghz, 15).law.db_per_km(20) == pytest.approx(rain_law(ghz, 45).db_per_km(20), rel=0.15)


@pytest.mark.parametrize("seed", range(3))
def test_the_integration_has_converged_and_is_reciprocal(seed):
    random = np.random.default_rng(seed)
    ghz, distance_km = random.uniform(6, 30), random.uniform(3, 150)
    ends = [
        (Dish.of("f699", random.uniform(30, 60), 1000 * ghz), random.uniform(0.02, 0.5), bearing, elevation)
        for bearing, elevation in ((random.uniform(-3, 3), random.uniform(0, 2)), random.uniform((0, 5), (360, 50)))
    ]
    there = [Station(*end, "vertical") for end in ends]
    back = [Station(dish, km, bearing + 180, elevation, "vertical") for dish, km, bearing, elevation in ends[::-1]]
    shared = {"distance_km": distance_km, "frequency_ghz": ghz, "earth_radius_km": 8500, "weather": Weather()}
    path = ScatterPath(*there, **shared)
    cell = path.worst_cell(Cell(30, 3.5))
    loss_db = path.scatter(cell).loss_db
    assert path.scatter(cell, 4 * POINTS).loss_db == pytest.approx(loss_db, abs=0.15)
    turned = Cell(30, 3.5, -cell.x_km, -cell.y_km)
    assert ScatterPath(*back, **shared).scatter(turned).loss_db == pytest.approx(loss_db, abs=0.15)


def test_the_route_puts_the_cell_where_the_beams_cross():
    request = example(NAME)
    reply = run(NAME, request)
    steps = reply["steps"]
    # The link's beam passes 0.021° of latitude south of the earth station, which looks due south.
    assert (steps["cell_latitude_deg"], steps["cell_longitude_deg"]) == pytest.approx((49.959, 8.55), abs=0.005)
    assert "No official case" in reply["method"]["note"]
    for change in (
        {"tx": request["rx"], "rx": request["tx"]},
        {k: v for k, v in steps.items() if k.startswith("cell_l")},
    ):
        other_db = run(NAME, request | change)["transmission_loss_db"]
        assert other_db == pytest.approx(reply["transmission_loss_db"], abs=0.15)


def test_uncertain_results_warn():
    assert codes(run(NAME, example(NAME, cell_latitude_deg=40, cell_longitude_deg=8))) == ["no_common_rain"]
    assert codes(run(NAME, example(NAME, frequency_mhz=4000))) == ["rain_scatter_below_5_ghz"]
    heavy = example(NAME, frequency_mhz=38_000, rain_rate_mm_h=100, cell_latitude_deg=49.959, cell_longitude_deg=8.55)
    assert "lighter_rain_couples_more" in codes(run(NAME, heavy))


def test_the_map_serves_its_own_percentage_only():
    assert refusal(NAME, example(NAME, time_percent=0.1, rain_rate_mm_h=None)).location == ("rain_rate_mm_h",)


def test_a_study_adds_no_gain_and_holds_both_paths_of_an_interferer():
    wet = {"tx_power_dbw": -3, "other_loss_db": 2, "propagation": {"method": "p452-rain-scatter"} | example(NAME)}
    clear_air = {"method": "p452"} | example("propagation/p452", frequency_mhz=11_200, time_percent=0.01)
    dry = {"eirp_dbw": 10, "rx_gain_dbi": 0, "propagation": clear_air}
    request = example("interference/study", interferers=[wet, dry])
    reply = run("interference/study", request)
    loss_db = run(NAME, example(NAME))["transmission_loss_db"]
    assert reply["interferers"][0]["interference_dbw"] == pytest.approx(-3 - 2 - loss_db)
    assert reply["max_time_percent"] == pytest.approx(0.02)
    twice = request | {"interferers": [wet | {"rx_gain_dbi": 52}]}
    assert refusal("interference/study", twice).location == ("interferers", 0, "rx_gain_dbi")


def test_the_maps_are_read_at_the_middle_of_the_path(monkeypatch):
    def sloping_map(kind, latitude_deg, longitude_deg, field):
        return {"rain_rate_mm_h": latitude_deg, "rain_height_km": longitude_deg / 4}[field]

    monkeypatch.setattr("app.calculations.propagation.p452.rain_scatter.climate_at", sloping_map)
    reply = run(NAME, example(NAME, rain_rate_mm_h=None, rain_height_km=None))
    assert reply["steps"]["rain_rate_mm_h"] == pytest.approx(49.99, abs=0.001)
    assert reply["steps"]["rain_height_km"] == pytest.approx(8.275 / 4 + 0.36, abs=0.001)
    assert {"ITU-R P.837", "ITU-R P.839"} <= {one["recommendation"] for one in reply["supporting_methods"]}
