"""Envelopes and MSI files, alone and in the calculations that point an antenna."""

import math
import random
from contextlib import suppress

import numpy as np
import pytest
from pytest import approx

from app.calculations.antennas.dishes.patterns import PatternChoice
from app.domain.antennas.directions import Offset
from app.domain.errors import InputError
from app.formats.antennas.msi import read_msi
from tests.support import SHARED, codes, example, needs_shared, refusal, run

DISH = "antennas/dish"
FREE = {"method": "free-space", "frequency_mhz": 6000, "distance_km": 4000}
LOPSIDED = [(-180, 60), (-90, 60), (-10, 20), (0, 0), (10, 30), (90, 50), (180, 60)]


def envelope(points, name="below_max_db"):
    return [{"off_axis_deg": angle, name: level} for angle, level in points]


def signed(angle):
    return (angle + 180) % 360 - 180


def msi_text(gain="GAIN 30 dBi", horizontal=lambda a: min(abs(a), 40), vertical=lambda a: min(2 * abs(a), 40)):
    lines = ["NAME Test", "FREQUENCY 6000", gain]
    for name, cut in (("HORIZONTAL", horizontal), ("VERTICAL", vertical)):
        lines += [f"{name} 360", *(f"{angle} {cut(signed(angle)):.2f}" for angle in range(360))]
    return "\n".join(lines) + "\n"


def msi(text):
    return {"msi": {"type": "msi", "text": text}}


def study(*dishes):
    interferers = [{"eirp_dbw": 0, "propagation": FREE, "rx_earth_station": dish} for dish in dishes]
    return run("interference/study", {"victim": {"max_interference_dbw": -150}, "interferers": interferers})


def towards(antenna, path_azimuth_deg, elevation_deg=0):
    aim = {"azimuth_deg": 0, "elevation_deg": elevation_deg, "path_azimuth_deg": path_azimuth_deg}
    return study(antenna | aim)["interferers"][0]["rx_gain_dbi"]


@pytest.mark.parametrize(
    "antenna",
    [
        {"max_gain_dbi": 40, "envelope": envelope(LOPSIDED)},
        {"max_gain_dbi": 40, "envelope": envelope(LOPSIDED[::-1])},
        {"max_gain_dbi": 40, "envelope": envelope([(a, -b) for a, b in LOPSIDED], "relative_gain_db")},
        {"max_gain_dbi": 40, "envelope": envelope([*LOPSIDED[3:], (270, 60), (350, 20)])},
        {"envelope": envelope([(a, 40 - b) for a, b in LOPSIDED], "gain_dbi")},
    ],
)
def test_each_way_of_writing_an_envelope_gives_the_same_gains(antenna):
    reply = run(DISH, antenna | {"off_axis_deg": [0, 5, -5, 50, -50, 310, 180]})
    assert reply["gain_dbi"] == approx([40, 25, 30, 0, 0, 0, -20])


def test_one_side_serves_both_and_a_step_takes_the_higher_gain():
    points = envelope([(0, 0), (10, 20), (10, 30), (180, 30)])
    reply = run(DISH, {"max_gain_dbi": 40, "envelope": points, "off_axis_deg": [-5, 10, -10, 10.01, -10.01]})
    assert reply["gain_dbi"] == approx([30, 20, 20, 10, 10])


@pytest.mark.parametrize("mask", [[(5, 20), (180, -15)], [(5, 20), (180, -15), (355, 20)]])
def test_a_mask_without_a_main_beam_keeps_the_maximum_gain_there(mask):
    reply = run(DISH, {"max_gain_dbi": 40, "envelope": envelope(mask, "gain_dbi"), "off_axis_deg": [0, 4.9, -4.9, 10]})
    assert reply["gain_dbi"] == approx([40, 40, 40, 19])


@pytest.mark.parametrize(
    ("points", "more", "words"),
    [
        (envelope([(0, 0), (90, 50)]), {"max_gain_dbi": 40}, "from 0° to 90°"),
        (envelope([(-90, 50), (0, 0), (180, 50)]), {"max_gain_dbi": 40}, "from -90° to 180°"),
        (envelope([(0, 0), (180, 50), (0, 30), (180, 60)]), {"max_gain_dbi": 40}, "0° follows 180°"),
        (envelope([(0, 30), (180, 60)]), {"max_gain_dbi": 40}, "co-polar"),
        (envelope(LOPSIDED), {}, "required"),
        (envelope(LOPSIDED), {"max_gain_dbi": 40, "diameter_m": 2}, "not used"),
        (envelope(LOPSIDED), {"max_gain_dbi": 40, "pattern": "f699"}, "only one"),
        (envelope([(0, 0), (180, -60)], "gain_dbi"), {}, "relative_gain_db"),
        (envelope([(0, 0), (180, -60)], "gain_dbi"), {"max_gain_dbi": 40}, "contradicts"),
        (envelope([(0, 0), (180, 60)], "gain_dbi"), {}, "below_max_db"),
        (envelope([(0, 0)]) + envelope([(180, -20)], "gain_dbi"), {"max_gain_dbi": 40}, "every point"),
    ],
)
def test_an_ambiguous_envelope_is_refused(points, more, words):
    assert words in refusal(DISH, {"envelope": points} | more).message


@pytest.mark.parametrize(
    ("line", "expected", "warnings"),
    [
        ("GAIN 30 dBi", 30, []),
        ("gain\t30,0DBI", 30, []),
        ("GAIN (dBi) 30", 30, []),
        ("GAIN 30 dBd", 32.15, []),
        ("GAIN 30", 32.15, ["gain_read_as_dbd"]),
    ],
)
def test_an_msi_gain_is_dbd_unless_marked(line, expected, warnings):
    reply = run(DISH, msi(msi_text(line)) | {"off_axis_deg": [0, 10.5]})
    assert reply["gain_dbi"] == approx([expected, expected - 10.5])
    assert codes(reply) == warnings


def test_an_msi_file_in_another_band():
    assert codes(run(DISH, msi(msi_text()) | {"frequency_mhz": 6400})) == []
    assert codes(run(DISH, msi(msi_text()) | {"frequency_mhz": 11_000})) == ["pattern_out_of_band"]


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: "\ufeff" + text.replace("\n", "\r\n") + "\x1a",
        lambda text: text.replace("\n", "\r").lower(),
        lambda text: text.replace(" ", "\t").replace(".", ","),
        lambda text: text.replace("\n", " \n\n").replace(" ", "\u00a0"),
        lambda text: text + "360 0.00\n",
    ],
)
def test_an_msi_file_as_it_is_saved(saved):
    assert run(DISH, msi(saved(msi_text()))) == run(DISH, msi(msi_text()))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (msi_text()[:-40], "declares 360"),
        (msi_text().partition("VERTICAL")[0], "VERTICAL 360"),
        (msi_text(horizontal=lambda angle: -abs(angle)), "Line 6"),
        (msi_text(horizontal=lambda angle: 30, vertical=lambda angle: 30), "below the maximum"),
        (msi_text("GAIN high"), "Line 3"),
        (msi_text(""), "no GAIN"),
        (msi_text() * 2, "one pattern"),
    ],
    ids=range(7),
)
def test_a_faulty_msi_file_is_refused(text, words):
    assert words in refusal(DISH, msi(text)).message


def test_a_damaged_msi_file_is_read_or_refused():
    chance = random.Random(12)
    clean = "FREQUENCY 900\nGAIN 9 dBi\nHORIZONTAL 2\n0 0\n180 20\nVERTICAL 4\n0 0\n90 9\n180 20\n270 9\n"
    read = 0
    for _ in range(1000):
        start = chance.randrange(len(clean))
        junk = chance.choice(["", "\n", "-", "nan", "1e99", "9" * 400, "²", ",", "\0", " 0 "])
        with suppress(InputError):
            pattern = read_msi(clean[:start] + junk + clean[start + chance.randrange(6) :])
            assert np.isfinite([pattern.horizontal.level_db(33), pattern.vertical.level_db(-170)]).all()
            read += 1
    assert 0 < read < 1000


@needs_shared
@pytest.mark.parametrize(
    ("name", "max_gain_dbi"),
    [
        ("AMB4520R8v06_1845_M45_04T_y1.msi", 16.87 + 2.15),
        ("B800A065-18-4E.pln", 13.6 + 2.15),
        ("LTE-L_1960MHz_P1.txt", 3.43),
        ("anonymous.msi", 7.69 + 2.15),
    ],
)
def test_makers_files_give_their_own_lines(name, max_gain_dbi):
    text = (SHARED / "samples/antennas/msi" / name).read_bytes().decode()
    for plane, sign in (("horizontal", 1), ("vertical", -1)):
        numbers = np.array(text.partition(plane.upper())[2].split()[1:721], dtype=float)
        angles = [signed(sign * angle) for angle in numbers[::2].tolist()]
        reply = run(DISH, msi(text) | {"plane": plane, "off_axis_deg": angles})
        assert reply["gain_dbi"] == approx(max_gain_dbi - numbers[1::2])


def test_a_path_has_its_own_side_of_an_envelope():
    antenna = {"max_gain_dbi": 40, "envelope": envelope(LOPSIDED)}
    assert towards(antenna, 10) == approx(10)
    assert towards(antenna, 350) == approx(20)
    assert towards(antenna, 0, elevation_deg=10) == approx(20)
    assert study(antenna | {"off_axis_deg": 10})["interferers"][0]["rx_gain_dbi"] == approx(20)


def test_a_path_has_the_lower_of_two_cuts():
    antenna = msi(msi_text())
    assert towards(antenna, 10) == approx(20)
    assert towards(antenna, 0, elevation_deg=10) == approx(10)
    below_deg = math.degrees(math.asin(math.cos(math.radians(10)) * math.sin(math.radians(10))))
    assert towards(antenna, 10, elevation_deg=10) == approx(30 - 2 * below_deg)


@pytest.mark.parametrize("lost_db", [0, 8])
def test_a_downtilted_beam_has_its_whole_gain(lost_db):
    """The horizontal cut is taken through the beam, or else at the horizon, where it is 8 dB down."""
    text = msi_text(horizontal=lambda a: min(abs(a) + lost_db, 40), vertical=lambda a: min(2 * abs(a - 4), 40))
    assert towards(msi(text), 0, elevation_deg=4) == approx(30)
    assert towards(msi(text), 0) == approx(22)


@pytest.mark.parametrize("seed", range(6))
def test_no_direction_has_more_than_the_greatest_gain_beyond_it(seed):
    chance = np.random.default_rng(seed)

    def rough(angle):
        return abs(angle) / 3 + chance.uniform(0, 20) if angle else 3 * seed

    table = [(angle, rough(angle) if angle else 0) for angle in range(-180, 181, 5)]
    offset = Offset.between(0, 0, chance.uniform(0, 360, 20_000), chance.uniform(-90, 90, 20_000))
    nearer_deg = offset.off_axis_deg * chance.uniform(0.9, 1, 20_000)
    text = msi_text(horizontal=rough, vertical=lambda angle: 0 if angle == 7 else rough(angle))
    for choice in (PatternChoice(envelope=envelope(table)), PatternChoice(**msi(text))):
        antenna = choice.antennas(30, 6000)
        assert (antenna.gain_towards_dbi(offset) <= antenna.greatest_gain_beyond_dbi(nearer_deg) + 1e-9).all()


@pytest.mark.parametrize(
    ("antenna", "expected", "cited"),
    [
        ({"max_gain_dbi": 52}, 7, "Annex III"),
        ({"max_gain_dbi": 52, "pattern": "s580"}, 4, "S.580"),
        ({"max_gain_dbi": 52, "envelope": envelope([(0, 0), (10, 50), (180, 70)])}, 2, "envelope"),
        (msi(msi_text()), 10, "MSI"),
    ],
    ids=range(4),
)
def test_every_route_has_the_same_antenna(antenna, expected, cited):
    pointed = antenna | {"azimuth_deg": 0, "elevation_deg": 10}
    place = {"latitude_deg": 50, "longitude_deg": 0, "azimuth_step_deg": 90}
    common = {"required_loss_db": 150, "propagation": FREE}
    studied = study(pointed | {"path_azimuth_deg": 0})
    separation = run("coordination/separation", common | {"earth_station": pointed | {"path_azimuth_deg": 0}})
    contour = run("coordination/contour", common | place | {"earth_station": pointed})
    distance = run("coordination/distance", example("coordination/distance", frequency_mhz=6000, earth_station=pointed))
    assert studied["interferers"][0]["rx_gain_dbi"] == approx(expected)
    assert separation["required_loss_db"] == approx(150 + expected)
    assert contour["radials"][0]["required_loss_db"] == approx(150 + expected)
    for reply in (studied, separation, contour, distance):
        assert cited in str(reply["supporting_methods"])


def test_two_patterns_are_two_victims():
    dish = {"max_gain_dbi": 52, "off_axis_deg": 10}
    assert "different_victims" in codes(study(dish, dish | {"pattern": "s580"}))
    assert "different_victims" not in codes(study(dish, dish | {"pattern": "appendix8"}))
