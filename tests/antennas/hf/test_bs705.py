"""BS.705's antennas, VOACAP's files of them, the whip, and antennas/hf."""

import csv
import pickle
import random
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from app.domain.errors import InputError, MissingDataError
from app.domain.propagation.hf.antennas.bs705.designations import parse_designation
from app.domain.propagation.hf.antennas.bs705.patterns import Installation
from app.domain.propagation.p368.grounds import Ground
from app.formats.antennas.voacap import read_antenna
from app.formats.antennas.voacap_designs import read_any_antenna
from app.formats.broadcasting.tables import read_antennas
from app.settings import settings
from tests.support import ROOT, SHARED, codes, example, needs_shared, read_cases, refusal, run

REFERENCE = SHARED / "reference/antennas"
VOACAP = SHARED / "samples/antennas/voacap"
METAL = {"relative_permittivity": 2, "conductivity_s_m": 1e8}
TABLE = "; codes\n216 AHR(S)4/4/0.5\n902 RH155/68/40\n991 to be defined\n"
KINDS = [
    "AHR(S)4/4/0.5",
    "CHR2/3/0.8",
    "EHR(S)4/2/1.0",
    "EHR3/1/0.5",
    "CH1/1/0.3",
    "CT2/2/0.3",
    "HQ2/0.5",
    "HX0.3",
    "RH90/60/40",
    "LPH18/35/30/30/3/26/89",
    "LPV18/45/3/17/6/34/220",
    "VM8/8/120/3",
]


def bs705(designation, **fields):
    return {"type": "bs705", "designation": designation} | fields


def pattern(antenna, frequency_mhz=11.8, **fields):
    return run("antennas/hf", {"antenna": antenna, "frequency_mhz": frequency_mhz} | fields)


def differences(case):
    return np.array(run("antennas/hf", case["input"])["gain_dbi"]) - case["expected"]["gain_dbi"]


def curtain_file(design_mhz=10, slew_deg=0):
    values = [21.2, 1, 4, 0.01, 10, 4, 4, design_mhz, 0.5, slew_deg, 0.25, 0.83, 4]
    return "HR 4/4/.5\n13    13 parameters\n" + "".join(f"{one} [{n:2}]\n" for n, one in enumerate(values, 1))


def test_sampled_reference_cases():
    cases = read_cases(ROOT / "tests/reference/hf-antennas.jsonl")
    assert cases
    for case in cases:
        tolerance_db = 0.1 if "curtains" in case["id"] else 1
        assert abs(differences(case)).max() < tolerance_db, case["id"]


@needs_shared
def test_conformance(service_url):
    command = [sys.executable, SHARED / "conformance", service_url, "curtains", "hf-antennas", "-v"]
    done = subprocess.run(command, capture_output=True)
    assert done.returncode == 0, done.stdout.decode() + done.stderr.decode()


@needs_shared
def test_the_curtains_suite():
    assert max(abs(differences(case)).max() for case in read_cases(REFERENCE / "curtains.jsonl")) < 0.03


@needs_shared
def test_the_suite_of_other_antennas():
    for case in read_cases(REFERENCE / "others.jsonl"):
        share = 0.95 if "HX" in case["input"]["antenna"]["designation"] else 1
        assert (abs(differences(case)) < 1).mean() >= share


@needs_shared
def test_the_maxima():
    for row in csv.DictReader((REFERENCE / "rec705_maxima.csv").read_text().splitlines()):
        design_mhz = float(row["design_mhz"]) if row["design_mhz"] else None
        antenna = bs705(row["antenna"], design_frequency_mhz=design_mhz, slew_deg=float(row["slew_deg"]))
        reply = pattern(antenna, float(row["operating_mhz"]))
        tolerance_db = {"LP": 2, "HQ": 0.5, "HX": 0.5, "VM": 0.5}.get(row["antenna"][:2], 0.1)
        assert reply["max_gain_dbi"] == approx(float(row["max_gain_dbi"]), abs=tolerance_db), row
        if tolerance_db == 0.1:
            assert reply["max_elevation_deg"] == approx(float(row["elevation_deg"]), abs=1), row
            assert reply["max_off_axis_deg"] == approx(float(row["azimuth_deg"]), abs=1.01), row


@needs_shared
def test_log_periodic_main_beams():
    for case in read_cases(REFERENCE / "log-periodic.jsonl"):
        expected = np.array(case["expected"]["gain_dbi"])
        assert abs(np.median(differences(case)[expected > expected.max() - 3])) < 2, case["id"]


@needs_shared
def test_every_designation_of_the_itus_table_is_modelled():
    table = read_antennas((SHARED / "reference/broadcasting/antenna.txt").read_text("latin-1"))
    assert len({parse_designation(designation) for designation in table.entries.values()}) > 700


@pytest.mark.parametrize("designation", KINDS)
def test_over_metal_an_antenna_radiates_what_it_is_fed(designation):
    installation = Installation(parse_designation(designation), 9.0, 20, Ground(2, 1e12))
    azimuth = np.radians(np.arange(0.5, 360))[:, None]
    elevation = np.radians(np.arange(0.25, 90, 0.5))
    gains_dbi = installation.from_broadside(azimuth, elevation, np.array(10.0))
    maximum_dbi = installation.maximum(10).gain_dbi
    above_floor = np.where(gains_dbi > maximum_dbi - 29.99, 10 ** (gains_dbi / 10), 0)
    # The mean over the sphere is 1, less the little that lies under the floor.
    assert (above_floor * np.cos(elevation)).mean() * np.pi / 4 == approx(0.99, abs=0.02)
    assert gains_dbi.max() == approx(maximum_dbi, abs=0.05)
    assert gains_dbi.min() >= maximum_dbi - 30.001
    assert pickle.loads(pickle.dumps(installation.antenna(40))).pattern.__self__ in {installation}


def test_textbook_gains_over_metal():
    # A quarter-wave monopole has 2.15 + 3.01 dBi, and a short one a gain of 3.
    assert pattern(bs705("VM7.5/8/120/3", ground=METAL), 10)["max_gain_dbi"] == approx(5.16, abs=0.02)
    assert pattern({"type": "whip", "ground": METAL})["max_gain_dbi"] == approx(4.77, abs=0.02)
    # A dipole half a wavelength up: 120 · 4 / (73.1 - 4.0 Ω) at 30°.
    reply = pattern(bs705("CH1/1/0.5", ground=METAL))
    assert (reply["max_gain_dbi"], reply["max_elevation_deg"]) == approx((8.42, 30), abs=0.06)


def test_several_frequencies_at_once_equal_each_alone():
    random_numbers = np.random.default_rng(705)
    azimuth = random_numbers.uniform(-7, 7, 20)
    elevation = random_numbers.uniform(0, 1.5, (3, 20))
    frequencies = np.array([6.0, 9.6, 15.2])
    for designation in KINDS:
        gain = Installation(parse_designation(designation), 10).from_beam
        alone = np.array([gain(azimuth, elevation, frequency) for frequency in frequencies])
        assert gain(azimuth, elevation, frequencies[:, None, None]) == approx(alone, abs=1e-3)


def test_the_azimuth_is_that_of_the_slewed_beam():
    slewed = bs705("AHR(S)8/4/1.0", slew_deg=25)
    reply = pattern(slewed | {"azimuth_deg": 10})
    assert reply["axis_azimuth_deg"] == 345
    assert reply["max_off_axis_deg"] == approx(25, abs=1.5)

    def signal_dbw(antenna):
        return run("hf/circuit", example("hf/circuit", tx_antenna=antenna))["predictions"][0]["signal_dbw"]

    # The path leaves at 133°.
    assert signal_dbw(slewed | {"azimuth_deg": 133}) == approx(signal_dbw(slewed), abs=0.3)
    assert signal_dbw(slewed | {"azimuth_deg": 108}) < signal_dbw(slewed) - 8


def test_a_beam_without_an_azimuth_is_reported_in_a_coverage():
    def follows(antenna):
        return "antenna_follows_each_point" in codes(run("hf/coverage", example("hf/coverage", tx_antenna=antenna)))

    assert follows(bs705("AHR2/2/0.5"))
    assert not follows(bs705("AHR2/2/0.5", azimuth_deg=90))
    assert not follows(bs705("HQ1/0.3"))


def test_a_code_is_looked_up_in_the_request_or_the_data_directory(tmp_path, monkeypatch):
    expected = pattern(bs705("AHR(S)4/4/0.5"))
    by_code = {"type": "bs705", "code": 216}
    assert pattern(by_code | {"antenna_table": TABLE}) == expected
    monkeypatch.setenv("RADIOREL_DATA_DIR", str(tmp_path))
    settings.cache_clear()
    try:
        with pytest.raises(MissingDataError, match="antenna_table"):
            pattern(by_code)
        (tmp_path / "hfbc-antennas.txt").write_text(TABLE)
        assert pattern(by_code) == expected
    finally:
        settings.cache_clear()


@pytest.mark.parametrize(
    ("antenna", "field", "words"),
    [
        (bs705("HR4/4/0.5"), "designation", "reflector"),
        (bs705("AHR4/4"), "designation", "rows/height"),
        (bs705("AHR4/4/0,5"), "designation", "AHR(S)4/4/0.5"),
        (bs705("AHR4.5/4/0.5"), "designation", "whole number"),
        (bs705("AHR4/4/25"), "designation", "wavelengths"),
        (bs705("RH155/68/40", slew_deg=10), "slew_deg", "slewed"),
        (bs705("RH155/68/40", design_frequency_mhz=10), "design_frequency_mhz", "metres"),
        ({"type": "bs705", "code": 991, "antenna_table": TABLE}, "code", "to be defined"),
        ({"type": "bs705", "code": 5, "antenna_table": TABLE}, "code", "does not list"),
        ({"type": "bs705", "code": 5, "antenna_table": "words"}, "antenna_table", "No antenna found"),
        ({"type": "voacap", "text": curtain_file(slew_deg=80)}, "text", "Line 12"),
    ],
)
def test_refusals(antenna, field, words):
    fault = refusal("antennas/hf", {"antenna": antenna, "frequency_mhz": 10})
    assert fault.location == ("antenna", field)
    assert words in fault.message


def test_a_designation_may_have_spaces_and_small_letters():
    assert (
        parse_designation(" ahr (s) 4 / 4 / .5 ") == parse_designation("AHRS4/4/0.5") == parse_designation("AHR4/4/0.5")
    )


def test_warnings():
    assert not codes(pattern(bs705("AHR2/2/0.5", design_frequency_mhz=10), 14))
    assert "antenna_frequency" in codes(pattern(bs705("CHR2/2/0.5", design_frequency_mhz=10), 14))
    assert "antenna_frequency" in codes(pattern(bs705("LPH18/36.5/32.2/16.7/1.4/13.2/200"), 3.9))
    assert "antenna_frequency" in codes(pattern({"type": "voacap", "text": curtain_file(design_mhz=7)}))
    for lossy in (bs705("RH155/68/40"), {"type": "whip"}):
        assert "antenna_loss_left_out" in codes(run("hf/circuit", example("hf/circuit", tx_antenna=lossy)))
        assert "antenna_loss_left_out" not in codes(run("hf/circuit", example("hf/circuit", rx_antenna=lossy)))


def test_a_voacap_curtain_is_its_designation():
    from_file = {"type": "voacap", "text": curtain_file(slew_deg=15), "design_frequency_mhz": 13}
    named = bs705("AHR4/4/0.5", slew_deg=15, design_frequency_mhz=13)
    assert pattern(from_file)["gain_dbi"] == pattern(named)["gain_dbi"]


def test_voacaps_isotrope_has_its_headers_gain():
    reply = pattern({"type": "voacap", "text": "ISOTROPE\n 2     2 parameters\n 3.00 [ 1]\n 0 [ 2]\n"})
    assert set(reply["gain_dbi"]) == {3}
    assert not codes(reply)


def test_a_deck_takes_only_gain_tables():
    with pytest.raises(InputError, match="type 1, not one of the gain tables"):
        read_antenna(curtain_file())


def test_a_damaged_file_is_refused_or_has_a_finite_pattern():
    chance = random.Random(705)
    for _ in range(200):
        lines = curtain_file().splitlines()
        lines[3] = str(chance.randrange(12))
        lines[chance.randrange(len(lines))] = chance.choice(["", "0", "-1", "1", "30", "x", "1e5", "0.1"])
        try:
            read_any_antenna("\n".join(lines))
        except InputError:
            continue
        reply = pattern({"type": "voacap", "text": "\n".join(lines)}, off_axis_deg=[0], elevation_deg=[10])
        assert reply["gain_dbi"][0] <= reply["max_gain_dbi"] + 0.1


def voacap_differences(name, below_mhz=30, within_db=20):
    """From voacapl's gains, where those are within some decibels of the file's greatest at that frequency."""
    rows = [row for row in csv.DictReader((VOACAP / "gains.csv").read_text().splitlines()) if row["file"] == name]
    found = []
    for mhz in sorted({float(row["mhz"]) for row in rows if float(row["mhz"]) < below_mhz}):
        azimuths, elevations, expected = (
            [float(row[column]) for row in rows if float(row["mhz"]) == mhz]
            for column in ("off_azimuth_deg", "elevation_deg", "gain_dbi")
        )
        antenna = {"type": "voacap", "text": (VOACAP / name).read_text()}
        gains = pattern(antenna, mhz, off_axis_deg=azimuths, elevation_deg=elevations)["gain_dbi"]
        found += [got - one for got, one in zip(gains, expected, strict=True) if one > max(expected) - within_db]
    return np.array(found)


@needs_shared
@pytest.mark.parametrize(
    "name", ["isotrope", "ccir.003", "ccir.011", "ccir.026", *(f"sample.0{kind}" for kind in (0, 1, 2, 3, 4, 7))]
)
def test_voacaps_files_agree_with_voacapl(name):
    assert abs(voacap_differences(name)).max() < 0.2


@needs_shared
def test_voacaps_other_files_differ_as_the_docs_state():
    assert abs(voacap_differences("sample.05", within_db=3)).max() < 1.5
    assert abs(voacap_differences("sample.06", within_db=3)).max() < 3
    assert abs(voacap_differences("sample.08")).max() < 1.6
    assert np.median(voacap_differences("sample.09")) == approx(-2.6, abs=1)
    assert abs(voacap_differences("sample.10", below_mhz=12)).max() < 0.4


@needs_shared
def test_the_whip_is_close_to_voacaps_table():
    # That table is one shape for all frequencies, scaled to peak at 0 dB, so only a likeness can be expected.
    table = read_antenna((VOACAP / "swwhip.voa").read_text()).gains_dbi()[0, 0]
    gains = pattern({"type": "whip"}, 7, off_axis_deg=[0], elevation_deg=list(range(3, 81)))["gain_dbi"]
    assert gains == approx(table[3:81].tolist(), abs=2)


def test_a_whip_changes_the_signal_and_not_the_noise():
    plain, whip = (
        run("hf/circuit", example("hf/circuit", rx_antenna={"type": kind}))["predictions"][0]
        for kind in ("isotropic", "whip")
    )
    change_db = whip["signal_dbw"] - plain["signal_dbw"]
    assert abs(change_db) > 0.05
    assert whip["snr_db"] - plain["snr_db"] == approx(change_db, abs=0.002)
