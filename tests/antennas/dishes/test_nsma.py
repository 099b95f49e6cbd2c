"""NSMA files, and their cross-polar envelopes between links."""

import math
import random
from contextlib import suppress

import pytest
from pytest import approx

from app.calculations.antennas.dishes.earth_station import EarthStationAntenna
from app.domain.errors import InputError
from app.formats.antennas.nsma import read_nsma
from tests.interference.registers.invented import FREE_SPACE, P452, by_pair, link, random_links
from tests.support import codes, refusal, run

DISH = "antennas/dish"
CUTS = {
    ("AZ", "H/H"): [(-180, -60), (-90, -60), (-10, -20), (0, 0), (10, -30), (90, -60), (180, -60)],
    ("AZ", "H/V"): [(-180, -60), (-90, -60), (0, -30), (90, -60), (180, -60)],
    ("AZ", "V/V"): [(-180, -60), (-90, -60), (-10, -25), (0, 0), (10, -25), (90, -60), (180, -60)],
    ("AZ", "V/H"): [(-180, -60), (-90, -60), (0, -33), (90, -60), (180, -60)],
}


def nsma_text(cuts=CUTS, units="DBI/DBR", gain=40, level=lambda db: db):
    lines = ["REVNUM:,NSMA WG16.99.050", "LOWFRQ:,6900", "HGHFRQ:,7400", f"GUNITS:,{units}", f"LWGAIN:,{gain - 1}"]
    lines += [f"MDGAIN:,{gain}", f"HGGAIN:,{gain + 1}", "ANTWGT:,", f"NUMCUT:,{len(cuts)}"]
    for (plane, polarization), points in cuts.items():
        lines += [f"PATCUT:,{plane}", f"POLARI:,{polarization}", f"NUPOIN:,{len(points)}", "FSTLST:,-180,180"]
        lines += [f"{angle:.1f},{level(db):.9f}," for angle, db in points]
    return "\n".join([*lines, "ENDFIL:,EOF", ""])


def nsma(text):
    return {"nsma": {"type": "nsma", "text": text}}


TEXT = nsma_text()


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        "\ufeff" + TEXT.lower().replace("\n", " ! remark\r\n\r\n"),
        TEXT.replace(",", ";").replace(".", ","),
        TEXT.replace(",", "\t"),
        nsma_text(units="DBD/DBR", gain=37.85),
        nsma_text(units="DBI/DBI", level=lambda db: db + 40),
        nsma_text(units="DBI/DBD", level=lambda db: db + 37.85),
        nsma_text(units="DBI/LIN", level=lambda db: 10 ** (db / 20)),
    ],
    ids=["plain", "windows", "semicolons", "tabs", "dbd", "levels in dbi", "levels in dbd", "linear"],
)
def test_the_gain_is_the_higher_co_polar_cut(text):
    reply = run(DISH, nsma(text) | {"off_axis_deg": [-10, 0, 5, 10, 180]})
    assert reply["gain_dbi"] == approx([20, 40, 27.5, 15, -20], abs=1e-4)


def test_the_azimuth_cut_continues_a_short_elevation_cut():
    text = nsma_text(CUTS | {("EL", "H/H"): [(-5, -8), (0, 0), (5, -16)]})
    reply = run(DISH, nsma(text) | {"plane": "vertical", "off_axis_deg": [-5, 2.5, 10, -10, 120]})
    assert reply["gain_dbi"] == approx([32, 32, 20, 20, -20])


def test_the_gain_and_frequency_are_checked_against_the_band():
    assert run(DISH, nsma(TEXT) | {"max_gain_dbi": 41.2, "off_axis_deg": [0]})["gain_dbi"] == approx([41.2])
    assert refusal(DISH, nsma(TEXT) | {"max_gain_dbi": 42}).location == ("max_gain_dbi",)
    assert "pattern_out_of_band" in codes(run(DISH, nsma(TEXT) | {"frequency_mhz": 11_000}))


def test_antennas_can_be_compared_after_their_files_are_read():
    first, same, other = (EarthStationAntenna(**nsma(text)) for text in (TEXT, TEXT, nsma_text(gain=41)))
    for antenna in (first, same, other):
        antenna.dish(7000, [])
    assert (first.is_like(same), first.is_like(other)) == (True, False)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (nsma_text(level=abs), "Line 14 .*sign"),
        (TEXT.replace("NUPOIN:,7", "NUPOIN:,8"), "declares 8 points"),
        (TEXT[: TEXT.rindex("PATCUT")], "truncated"),
        (TEXT.replace("DBI/DBR", "DBI/DBI"), "stay 40 dB below"),
        (TEXT.replace("GUNITS", "FIELD1"), "no GUNITS"),
        (TEXT.replace("\n10.0,", "\n-11,"), "out of order"),
        (TEXT.replace(".", ","), "decimal points"),
        (TEXT + TEXT, "one antenna"),
        (nsma_text({("AZ", "H/H"): [(-90, -40), (0, 0), (90, -40)]}), "runs from -90"),
        (nsma_text({("AZ", "H/V"): CUTS["AZ", "H/V"]}), "no co-polar"),
        ("MAKER\nMODEL\nHH 2\n-180 -60\n180 -60\n", "older layout"),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_a_faulty_file_is_rejected_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_nsma(text)


def test_damaged_files_are_read_or_rejected():
    chance = random.Random(1)
    for _ in range(300):
        at = chance.randrange(len(TEXT))
        with suppress(InputError):
            damaged = TEXT[:at] + chance.choice(["", ",", "\n", "-", "e99", "nan"]) + TEXT[at + chance.randrange(9) :]
            assert all(one.cut.levels_db.max() <= 0 for one in read_nsma(damaged).cuts)


SETTINGS = FREE_SPACE | {"antennas": [{"name": "dish"} | nsma(TEXT)], "list_within_db": 300}
DISHES = {"tx_pattern": "dish", "rx_pattern": "dish"}


def discrimination_db(sent, received, ends=((0, 1), (0, 2)), flat_db=10, **changes):
    rows = [
        link("a", (0, 0), (0, 3), polarization=sent, **DISHES),
        link("b", *ends, polarization=received, **DISHES | changes),
    ]
    reply = run("interference/audit", SETTINGS | {"register": rows, "polarization_discrimination_db": flat_db})
    return by_pair(reply["cases"])["a", "b"]["polarization_loss_db"]


def test_crossed_links_add_both_cross_polar_terms():
    in_beams_db = -10 * math.log10(10**-3.0 + 10**-3.3)
    assert discrimination_db("horizontal", "vertical") == approx(in_beams_db, abs=0.02)
    assert discrimination_db("vertical", "horizontal") == approx(in_beams_db, abs=0.02)
    # From behind the receiver, whose envelopes meet there, only the transmitter's cross-polar term is weaker.
    assert discrimination_db("horizontal", "vertical", ((0, 3), (0, 2))) == approx(-10 * math.log10(1.001), abs=0.01)
    # Back to back, the two terms are equal.
    assert discrimination_db("horizontal", "vertical", ((0, -3), (0, -2))) == approx(-10 * math.log10(2))
    assert discrimination_db("vertical", "vertical") == discrimination_db("vertical", None) == 0


def test_one_envelope_only_limits_the_flat_figure():
    assert discrimination_db("horizontal", "vertical", rx_pattern=None) == 10
    assert discrimination_db("horizontal", "vertical", flat_db=50, rx_pattern=None) == approx(30, abs=0.02)


def test_the_bound_holds_where_cross_polar_terms_exceed_the_co_polar_one():
    strong = {key: [(-180, -25), (180, -25)] for key in (("AZ", "H/V"), ("AZ", "V/H"))}
    rows = [
        row | DISHES | {"polarization": ("horizontal", "vertical")[index % 2], "eirp_dbw": -60}
        for index, row in enumerate(random_links(2, 12))
    ]
    request = SETTINGS | {"antennas": [{"name": "dish"} | nsma(nsma_text(CUTS | strong))], "register": rows}

    def sums_db(use_bound):
        propagation = P452 | {"missing_tiles": "sea", "use_bound": use_bound}
        reply = run("interference/audit", request | {"propagation": propagation, "list_within_db": 0})
        assert (reply["pairs"]["cleared_by_bound"] > 0) == use_bound
        return {(one["victim"], one["source"]): one["i_over_n_db"] for one in reply["aggregates"]}

    bounds_db = sums_db(use_bound=True)
    assert all(bounds_db[key] >= level_db - 1e-9 for key, level_db in sums_db(use_bound=False).items())


@pytest.mark.parametrize(
    ("cut", "cause"),
    [
        ({("EL", "H/H"): [(0, -60), (80, -30), (90, 0), (100, -30), (180, -60)]}, "beam is at 90°"),
        ({("AZ", "H/H"): [(0, -60), (170, -30), (180, 0), (190, -30), (360, -60)]}, "beam is at 180°"),
        ({("AZ", "H/H"): CUTS["AZ", "H/V"]}, "H/H stay 30 dB below"),
    ],
    ids=["from the zenith", "from behind", "mislabelled"],
)
def test_a_cut_that_would_hide_the_main_beam_is_rejected(cut, cause):
    with pytest.raises(InputError, match=cause):
        read_nsma(nsma_text(CUTS | cut))
