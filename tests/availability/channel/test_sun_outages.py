"""Sun outages: their geometry against Skyfield, their noise against a direct sum, and their place in a channel."""

import csv
import io
import json
import math
from datetime import UTC, datetime

import numpy as np
import pytest

from app.calculations.availability.satellite_path.examples import KU_DOWNLINK
from app.domain.availability import sun_outages as sun
from app.domain.availability.sun_position import satellite_direction
from tests.availability.satellite_path.test_worst_case import status
from tests.support import answer, codes, refusal, run

CHANNEL = "availability/channel"
GATEWAY = KU_DOWNLINK | {"antenna_diameter_m": 3.7, "margin_db": 10}
# Skyfield 1.55 with DE421: the apparent Sun within 1° of the satellite, seen from WGS 84 and sampled each second.
# Each row has the station and its satellite, the seconds in ten outages, and the first one's peak, length and offset.
SKYFIELD = [
    ((51.5, -0.14, 0.03, 28.2), 3986, "2027-02-28T10:08:34Z", 363, 0.663),
    ((-31.8, 115.9, 0.05, 178), 3934, "2028-03-29T23:44:52Z", 210, 0.8995),
    ((19.7, -155.1, 3, -178), 3838, "2026-03-10T00:16:58Z", 252, 0.8522),
    ((69.6, 18.9, 0, -15.5), 4038, "2040-02-25T13:22:13Z", 341, 0.7126),
]


def channel(*paths, **fields):
    members = [{"satellite_path": {name: one for name, one in path.items() if one is not None}} for path in paths]
    return {"components": members if len(paths) == 1 else [{"members": members, "required_units": 1}]} | fields


def sun_of(reply):
    return reply["satellite_paths"][0]["sun_outages"]


@pytest.mark.parametrize(("place", "total_s", "peak", "duration_s", "offset_deg"), SKYFIELD)
def test_transits_agree_with_skyfield(place, total_s, peak, duration_s, offset_deg):
    """The almanac's 0.01° is 2.4 s of the Sun's motion, to which UT1 and the sampling each add up to a second."""
    peak = datetime.fromisoformat(peak)
    found = sun.transits(satellite_direction(*place), 1, peak.year)
    assert len(found) == 10
    assert abs((found[0].peak - peak).total_seconds()) < 4.4
    assert found[0].offset_deg == pytest.approx(offset_deg, abs=0.01)
    # Near the edge of the circle, an error in the offset changes the chord by 480 s × x / √(1 − x²) for each degree.
    assert found[0].duration_s == pytest.approx(duration_s, abs=1 + 4.8 * offset_deg / math.sqrt(1 - offset_deg**2))
    assert sun.time_lost(found, peak.year).annual_s == pytest.approx(total_s, rel=0.01)


@pytest.mark.parametrize(("width_deg", "offset_deg"), [(0.1, 0), (0.1, 0.3), (0.5, 0.4), (3, 0), (3, 2)])
def test_noise_is_the_disc_summed_over_the_beam(width_deg, offset_deg):
    x, y = np.meshgrid(*[np.linspace(-0.27, 0.27, 541)] * 2)
    gain = 0.5 ** (((x - offset_deg) ** 2 + y**2) / (width_deg / 2) ** 2)
    share = gain[np.hypot(x, y) <= 0.27].sum() * 1e-6 / (math.pi * width_deg**2 / (4 * math.log(2)))
    beam = sun.SunInBeam(width_deg, 20_000, 100)
    rise_db = 10 * math.log10(1 + 200 * share)
    assert beam.noise_rise_db(offset_deg) == pytest.approx(rise_db, abs=0.02)
    if offset_deg:
        assert beam.outage_radius_deg(rise_db) == pytest.approx(offset_deg, rel=0.01)


def test_a_graze_of_ten_seconds_is_no_outage():
    satellite = satellite_direction(51.5, 0, 0, 28.2)
    nearest = min(one.offset_deg for one in sun.transits(satellite, 1, 2027))
    counts = [len(sun.transits(satellite, math.hypot(nearest, seconds / 480), 2027)) for seconds in (9, 11)]
    assert counts == [0, 1]


def test_a_channel_adds_them_to_its_path_and_lists_them():
    request = channel(GATEWAY, objective_percent=99.99)
    request["components"][0] |= {"name": "Gateway", "sun_outages": {"year": 2027}}
    reply = run(CHANNEL, request)
    alone = run("availability/satellite-path", GATEWAY | {"objective_percent": 99.99})
    lost_s = sum(one["duration_s"] for one in sun_of(reply)["outages"])
    assert reply["unavailability_percent"] == pytest.approx(alone["unavailability_percent"] + lost_s / 315_360)
    table = answer(CHANNEL, json.dumps(request).encode(), "sun", "application/json").body.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(table)))
    assert len(rows) == len(sun_of(reply)["outages"])
    assert ("Gateway", "2027-03-02", "10:08") in [(row["path"], row["date_utc"], row["peak_utc"][:5]) for row in rows]


@pytest.mark.parametrize("change", [{"terminal": "maritime"}, {"direction": "uplink", "noise_temperature_k": None}])
def test_mobile_stations_and_uplinks_have_none(change):
    request = channel(GATEWAY | change)
    assert sun_of(run(CHANNEL, request)) is None
    request["components"][0]["sun_outages"] = {"year": 2027}
    assert "downlink to a fixed station" in str(refusal(CHANNEL, request))


def test_a_path_without_its_dish_or_longitude_gets_a_bound_in_the_worst_case():
    vague = GATEWAY | {"antenna_diameter_m": None, "space_longitude_deg": None, "elevation_deg": 25}
    reply = run(CHANNEL, channel(vague))
    bound, alone = sun_of(reply), reply["satellite_paths"][0]["prediction"]["unavailability_percent"]
    assert "sun_not_included" in codes(reply)
    assert reply["unavailability_percent"] == pytest.approx(alone)
    assert reply["cautious"]["unavailability_percent"] == pytest.approx(alone + bound["annual_percent"])
    for diameter_m, space_deg in np.random.default_rng(1).uniform((0.5, -50), (9, 50), (6, 2)).tolist():
        known = sun_of(
            run(CHANNEL, channel(GATEWAY | {"antenna_diameter_m": diameter_m, "space_longitude_deg": space_deg}))
        )
        assert known["annual_s"] <= bound["annual_s"]
        assert known["worst_month_percent"] <= bound["worst_month_percent"]
    assert run(CHANNEL, channel(vague, accept=["sun_not_included"]))["cautious"] is None


def test_gateways_lose_the_sun_together_only_if_their_outages_overlap():
    near = GATEWAY | {"latitude_deg": 51.9}
    together = run(CHANNEL, channel(GATEWAY, near))
    shorter = min(path["sun_outages"]["annual_percent"] for path in together["satellite_paths"])
    assert 0 < shorter < together["unavailability_percent"] < shorter + 0.001
    for other in ({"space_longitude_deg": 10}, {"latitude_deg": -26, "longitude_deg": 28}):
        assert run(CHANNEL, channel(GATEWAY, near | other))["unavailability_percent"] < shorter / 4


def test_a_transponder_loses_its_downlink_when_the_end_to_end_ratio_fails():
    downlink = {name: one for name, one in GATEWAY.items() if name != "margin_db"} | {"c_over_n_db": 20}
    uplink = downlink | {"direction": "uplink", "frequency_mhz": 14_250, "noise_temperature_k": None}
    legs = {"uplink": uplink, "downlink": downlink | {"c_over_i_db": 20}, "required_c_over_n_plus_i_db": 10}
    reply = run(CHANNEL, {"components": [{"transponder": legs}]})
    # Of the (N+I)/C of 0.1 that is allowed, the uplink and the interference take 0.01 each, so N/C may grow 8 times.
    alone = sun_of(run(CHANNEL, channel(GATEWAY | {"margin_db": 10 * math.log10(8)})))
    assert reply["causes"]["sun_outages"]["unavailability_percent"] == pytest.approx(alone["annual_percent"], rel=1e-4)


def with_settings(path, **settings):
    request = channel(path)
    request["components"][0]["sun_outages"] = settings
    return run(CHANNEL, request)


def test_they_count_only_at_a_land_earth_station():
    terminal = GATEWAY | {"terminal": "fixed", "frequency_mhz": 1540, "antenna_diameter_m": 1.2, "margin_db": 3}
    for path in (terminal, terminal | {"antenna_diameter_m": None}):
        reply = run(CHANNEL, channel(path))
        assert (sun_of(reply), reply["cautious"]) == (None, None)
    assert sun_of(with_settings(GATEWAY, station="subscriber")) is None
    # A beam of 11.36° has 2σ² = 46.5 deg², so the Sun adds 506,000 × 0.27² / 46.5 = 793 K to 140 K. That passes 3 dB
    # within r² = 46.5 ln(793 / 139.3). Twice a year it sweeps that circle, at 240 s a degree. Its declination
    # changes by 0.395° a day at an equinox, and 0.93 times as fast in this circle, which is centred at 7.5° S.
    expected_s = 2 * math.pi * 46.5 * math.log(793 / 139.3) / (0.395 * 0.93) * 240
    assert sun_of(with_settings(terminal, station="land"))["active_sun"]["annual_s"] == pytest.approx(
        expected_s, rel=0.02
    )


def test_an_active_sun_counts_only_in_the_worst_case():
    c_band = GATEWAY | {"frequency_mhz": 4000}
    reply = run(CHANNEL, channel(c_band))
    quiet, active = (with_settings(c_band, sun_temperature_k=kelvin) for kelvin in (120_000 / 4**0.75, 75_000))
    assert reply["unavailability_percent"] == pytest.approx(quiet["unavailability_percent"])
    assert reply["cautious"]["unavailability_percent"] == pytest.approx(active["unavailability_percent"])
    assert (reply["cautious"]["left_out"], quiet["cautious"]) == (["quiet_sun_assumed"], None)
    between = channel(c_band, objective_percent=(quiet["availability_percent"] + active["availability_percent"]) / 2)
    assert [run(CHANNEL, between | {"accept": one})["passed"] for one in ([], ["quiet_sun_assumed"])] == [False, True]


@pytest.mark.parametrize("field", ["annual_s", "worst_month_percent", "outages[0].duration_s"])
def test_a_requirement_on_the_quiet_suns_time_is_not_enough(field):
    request = channel(GATEWAY | {"frequency_mhz": 4000})
    found = sun_of(run(CHANNEL, request))
    require = {f"satellite_paths[0].sun_outages.{field}": {"max": found.get(field, 1000)}}
    statuses = [status(CHANNEL, request | {"accept": one}, require) for one in ([], ["quiet_sun_assumed"])]
    assert statuses == ["failed", "passed"]


def test_an_allowance_for_the_ionosphere_leaves_less_margin_for_the_sun():
    assert sun_of(run(CHANNEL, channel(GATEWAY | {"ionosphere": {"allowance_db": 4}})))["margin_db"] == 6


def test_a_plot_says_that_the_sun_fails_the_worst_case():
    request = channel(GATEWAY | {"antenna_diameter_m": None})
    request["objective_percent"] = run(CHANNEL, request)["availability_percent"] - 1e-4
    assert b"leaves out sun outages" in answer(CHANNEL, json.dumps(request).encode(), "svg", "application/json").body


@pytest.mark.parametrize("gain_dbi", [30, 50])
def test_the_beam_of_a_gain_has_that_directivity(gain_dbi):
    width = math.radians(sun.beamwidth_of_gain_deg(gain_dbi))
    angles, step = np.linspace(0, 4 * width, 2000, retstep=True)
    solid_angle = np.sum(0.5 ** ((2 * angles / width) ** 2) * 2 * np.pi * np.sin(angles) * step)
    assert 10 * math.log10(4 * np.pi / solid_angle) == pytest.approx(gain_dbi, abs=0.01)


def test_a_spare_day_adds_the_longest_outage_to_each_equinox_in_its_shortest_month():
    days = {(2, 28): 100, (3, 1): 300, (10, 12): 200}
    outages = [sun.Transit(datetime(2028, *day, tzinfo=UTC), duration_s, 0) for day, duration_s in days.items()]
    day_s = 86_400  # 2028 is a leap year.
    assert sun.time_lost(outages, 2028) == pytest.approx((600, 60_000 / (366 * day_s), 300, 30_000 / (31 * day_s)))
    bound = sun.time_lost(outages, 2028, with_spare_day=True)
    assert bound == pytest.approx((1200, 120_000 / (366 * day_s), 700, 70_000 / (29 * day_s)))
    assert sun.time_lost([], 2028, with_spare_day=True) == (0, 0, 0, 0)
