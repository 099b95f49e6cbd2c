"""Ground waves in a season, held against NTIA's LFMF and `hf/circuit`."""

import numpy as np
import pytest
from pytest import approx

from app.datasets.store import install
from tests.datasets.test_rasters import geotiff
from tests.hf.broadcasting.test_schedule import ROUTE, row, season
from tests.support import codes, example, refusal, run

WHIP = {"type": "whip", "ground": "wet_ground"}
MAST = "VM8/8/120/3"
CURTAIN = "AHR(S)2/2/0.5"
CODES = ("ground_assumed", "ground_wave_ignored", "interferer_ground_wave")
POINT = {"latitude_deg": 53.5 + 50 / 111.195, "longitude_deg": 10}  # 50 km north of BAY
WANTED = row(1, khz=10_000)
NEAR = row(2, khz=10_000, site="BAY", antenna=3, kw=1)


def request(*rows, designation=MAST, **changes):
    files = {
        "sites": example(ROUTE)["sites"] + "BAY Bayside                        XXX 53N30 010E00\n",
        "antennas": f"  2 {CURTAIN}\n  3 {designation}\n",
        "test_points": [{"point": 1, "zone": 28} | POINT],
    }
    return season(*rows, **files, include_points=True, at_minute=0, **changes)


def assessed(*rows, **changes):
    reply = run(ROUTE, request(*rows, **changes))
    warnings = {one["code"]: one["blocking"] for one in reply["warnings"] if one["code"] in CODES}
    return reply["requirements"][0]["hours"][0], warnings


def test_a_vertical_neighbour_interferes_by_ground_wave():
    hour, warnings = assessed(WANTED, NEAR, numbers=[1], ground="sea_water")
    # LFMF gives 72.45 dB(µV/m) from a short monopole. A quarter wave has 0.4 dB more, and a monopole receives with
    # -1.25 dBi, against the sky wave's 0 dBi.
    assert hour["interferers"][0]["sir_db"] == approx(hour["field_strength_dbuv_m"][0] - (72.45 + 0.4 - 1.25), abs=0.1)
    assert (hour["overall_reliability_percent"], warnings) == ([0], {})


def test_unknown_ground_is_sea_and_nothing_blocks():
    (sea, _), (unknown, warnings) = (assessed(WANTED, NEAR, numbers=[1], ground=one) for one in ("sea_water", None))
    assert (unknown, warnings) == (sea, {"ground_assumed": False})
    land, _ = assessed(WANTED, NEAR, numbers=[1], ground="medium_dry_ground")
    assert land["overall_reliability_percent"][0] > sea["overall_reliability_percent"][0]
    assert assessed(WANTED, NEAR, numbers=[1], designation=CURTAIN)[1] == {}


@pytest.mark.parametrize("terms", [{"conventions": "iturhfprop"}, {"accept": ["interferer_ground_wave"]}])
def test_a_wave_that_is_left_out_gets_the_blocking_warning(terms):
    hour, warnings = assessed(WANTED, NEAR, numbers=[1], **terms)
    (other,) = hour["interferers"]
    assert other["sir_db"] == approx(hour["field_strength_dbuv_m"][0] - other["field_strength_dbuv_m"][0], abs=0.002)
    assert warnings == {"interferer_ground_wave": True}


def test_a_wanted_vertical_serves_vertical_listeners_above_the_muf():
    hour, warnings = assessed(NEAR, rx_antenna=WHIP, ground="sea_water")
    assert (hour["wave"], hour["above_muf"], warnings) == (["ground"], [True], {})
    assert hour["supported_basic_reliability_percent"] == [100]
    assert hour["supported_mean_overall_reliability_percent"] == 100
    for terms, code in (({"rx_antenna": WHIP}, "ground_assumed"), ({}, "ground_wave_ignored")):
        hour, warnings = assessed(NEAR, **terms)
        assert (hour["supported_basic_reliability_percent"], warnings) == ([0], {code: False})


@pytest.mark.parametrize(
    ("designation", "snr_db", "is_blocked"), [("VM2/8/120/3", 55, True), ("VM2/8/120/3", 0, False), (MAST, 55, False)]
)
def test_a_short_vertical_blocks_where_its_loss_would_lower_reception(designation, snr_db, is_blocked):
    """At 10 MHz a mast of 2 m is 0.07 wavelengths high, and one of 8 m is 0.27."""
    terms = request(NEAR, designation=designation, rx_antenna=WHIP, ground="sea_water", required_snr_db=snr_db)
    blocking = [one["code"] for one in run(ROUTE, terms)["warnings"] if one["blocking"]]
    assert ("antenna_loss_unknown" in blocking) is is_blocked


@pytest.mark.parametrize(("zone", "true", "false"), [(1, "sea_water", "dry_ground"), (3, "dry_ground", "sea_water")])
def test_the_raster_blocks_a_stated_ground_that_favours_the_listener(zone, true, false):
    """But for its edges, the raster is all sea or all land. The site and the point are 50 km apart in it."""
    cells = np.full((100, 100), zone, "uint8")
    cells[:, 0], cells[:, -1] = 1, 3
    install("rcz.tif", geotiff(cells))
    places = {
        "sites": example(ROUTE)["sites"] + "BAY Bayside                        XXX 10N12 020E30\n",
        "test_points": [{"point": 1, "zone": 28, "latitude_deg": 10.65, "longitude_deg": 20.5}],
    }

    def is_blocked(number, ground):
        terms = request(WANTED, NEAR, numbers=[number], ground=ground, rx_antenna=WHIP, required_snr_db=10 * number)
        return "ground_contradicted" in codes(run(ROUTE, terms | places))

    favoured, harmed = (1, 2) if zone == 1 else (2, 1)
    assert is_blocked(favoured, false)
    assert not any((is_blocked(harmed, false), is_blocked(favoured, true), is_blocked(favoured, {"land": "land"})))


@pytest.mark.parametrize("wanted", [1, 2])
def test_a_point_is_what_hf_circuit_gives(wanted):
    ground = "very_wet_ground"
    terms = {"rx_antenna": WHIP, "required_snr_db": 24, "required_sir_db": 0, "man_made_noise": "rural"}
    reply = run(ROUTE, request(WANTED, NEAR, numbers=[wanted], ground=ground, **terms))
    stations = [
        {"tx_latitude_deg": 54.5, "tx_longitude_deg": -2.5, "tx_power_dbw": 50}
        | {"tx_antenna": {"type": "bs705", "designation": CURTAIN, "azimuth_deg": 115}},
        {"tx_latitude_deg": 53.5, "tx_longitude_deg": 10, "tx_power_dbw": 30, "ground": ground}
        | {"tx_antenna": {"type": "bs705", "designation": MAST}},
    ]
    date = reply["assumed"]["dates"][0]
    circuit = stations[wanted - 1] | terms | {f"rx_{name}": value for name, value in POINT.items()}
    circuit |= {"month": int(date["date"][5:7]), "sunspot_number": date["r12"], "hours_utc": [18]}
    circuit |= {"frequencies_mhz": [10], "bandwidth_hz": 9000, "interferers": [stations[2 - wanted]]}
    (expected,) = run("hf/circuit", circuit)["predictions"]
    hour = reply["requirements"][0]["hours"][0]
    assert hour["wave"] == [expected["wave"]]
    assert 0 < expected["overall_reliability_percent"] < 100
    for name in ("basic_reliability_percent", "overall_reliability_percent"):
        assert hour[name] == approx([expected[name]], abs=0.02)


def test_a_ground_that_cannot_be_used_is_refused():
    assert "many here" in str(refusal(ROUTE, request(NEAR, ground={"sections": [{"length_km": 50, "ground": "land"}]})))
    assert "sky wave only" in str(refusal(ROUTE, request(NEAR, ground="land", conventions="iturhfprop")))
