import csv
import json

import pytest

from app.calculations.hf.decks.run import EXAMPLE
from tests.antennas.hf.test_antennas import type_13, type_14
from tests.support import ROOT, SHARED, codes, needs_shared, read_cases, refusal, run

NAME = "hf/iturhfprop"


def lines(report):
    return [[cell.strip() for cell in line.split(",")] for line in report.splitlines() if line[:1].isdigit()]


@needs_shared
@pytest.mark.parametrize("name", ["1-5-85", "1-8-84", "164-1-78", "moscow_201805_10_31_B4"])
def test_the_samples_reproduce_their_published_reports(cli, with_data, name):
    deck = SHARED / f"samples/iturhfprop/{name}.in"
    got, published = cli("iturhfprop", "-s", deck).out, deck.with_suffix(".out").read_text()
    assert len(lines(got)) == len(lines(published)) > 0
    for ours, theirs in zip(lines(got), lines(published), strict=True):
        for cell, expected in zip(ours, theirs, strict=True):
            assert cell == expected or float(cell) == pytest.approx(float(expected), abs=0.1)
    layout = [[len(line) for line in text.splitlines() if line[:1].isdigit()] for text in (got, published)]
    assert layout[0] == layout[1]


def test_an_area_run_agrees_with_the_program(cli, tmp_path):
    (case,) = read_cases(ROOT / "tests/reference/deck.jsonl")
    (tmp_path / "area.in").write_text(case["input"]["deck"], encoding="utf-16")
    header, *rows = csv.reader(cli("iturhfprop", "-c", tmp_path / "area.in").out.splitlines())
    assert (header, len(rows)) == (case["expected"][0].split(","), len(case["expected"]) - 1)
    for ours, theirs in zip(rows, case["expected"][1:], strict=True):
        for name, cell, expected in zip(header, ours, theirs.split(","), strict=True):
            assert cell == expected or float(cell) == pytest.approx(float(expected), abs=0.1), (name, theirs)


@pytest.mark.parametrize(
    ("old", "new", "code", "named"),
    [
        ("RPT_BCR", "RPT_BRC", "invalid", "RPT_BRC"),
        ('Noise "RURAL"', "Noise -140", "unsupported", "-dB(W/Hz)"),
        ("Path.hour 6,", "Path.hour 0,", "out_of_range", "Path.hour"),
        ("Path.txpower 0.0", "Path.txpower 0,5", "invalid", "decimal mark"),
        ('TXAntFilePath "ISOTROPIC"', 'TXAntFilePath "../README.md"', "file_reference", "README.md"),
    ],
)
def test_what_cannot_be_done_is_named_with_its_line(old, new, code, named):
    fault = refusal(NAME, {"deck": EXAMPLE.replace(old, new)})
    assert (fault.code, named in fault.message) == (code, True)
    assert old in EXAMPLE.splitlines()[fault.line - 1]


def test_settings_without_effect_and_defaults_are_named():
    assert codes(run(NAME, {"deck": EXAMPLE.replace("7.1,14.2", "7.1")})) == []
    deck = EXAMPLE.replace("Path.SNRr", "  Path.SNRr") + "Path.Relr 90\n"
    said = " ".join(warning["message"] for warning in run(NAME, {"deck": deck})["warnings"])
    assert all(words in said for words in ("Line 16 is indented", "Path.SNRr is not set", "no effect here: Path.Relr"))


def test_a_deck_as_the_body_and_in_a_plan(client, cli, tmp_path):
    reply = client.post(f"/v1/{NAME}?format=csv", content=EXAMPLE, headers={"content-type": "text/plain"})
    assert reply.text.splitlines()[0] == "month,hour,frequency,BMUF,Ep,SNR,BCR"
    (tmp_path / "a.in").write_text(EXAMPLE.replace("Path.SSN 80", "Path.SSN many"))
    check = {
        "id": "a",
        "calculation": NAME,
        "input": {"deck": {"file": "a.in"}},
        "require": {"columns.BCR[*]": {"min": 0}},
    }
    (tmp_path / "plan.json").write_text(json.dumps({"version": 1, "checks": [check]}))
    assert f"{tmp_path / 'a.in'}:12: " in cli("check", tmp_path / "plan.json").out
    (tmp_path / "a.in").write_text(EXAMPLE)
    assert cli("check", tmp_path / "plan.json").status == 0


def deck_with(*removed, **settings):
    """The example, with `Path.` left off the keys that are set, and without the lines that start with some words."""
    replaced = (*removed, *(f"Path.{key} " for key in settings))
    kept = [line for line in EXAMPLE.splitlines() if not line.startswith(replaced)]
    return "\n".join([*kept, *(f"Path.{key} {value}" for key, value in settings.items()), ""])


def columns(deck, **antennas):
    return run(NAME, {"deck": deck, "antennas": antennas})["columns"]


# The decks and figures of the trials deck-fractional-ssn and deck-levels-differ-unannounced, from ITURHFProp.
@pytest.mark.parametrize(
    ("places", "settings", "snr"),
    [
        ((51, -2, 41, 13), {"month": 4, "hour": 15, "SSN": "63.40", "frequency": 14.1}, 14.86),
        ((41.1, -74.2, 69, -117), {"month": 10, "hour": 14, "SSN": 140, "frequency": 7.15}, -29.36),
    ],
)
def test_a_fractional_sunspot_number_and_a_mode_that_equation_14_screens(places, settings, snr):
    ends = dict(zip(("L_tx.lat", "L_tx.lng", "L_rx.lat", "L_rx.lng"), places, strict=True))
    assert columns(deck_with(txpower=-10, **ends, **settings))["SNR"] == pytest.approx([snr], abs=0.02)


AREA = "LL.lat 34\nLL.lng 4\nUR.lat 42\nUR.lng 12\nlatinc 8\nlnginc 8\n"


def test_an_area_deck_without_a_receiver():
    flat = "Flat\n 3 3 parameters\n 5.0 [ 1]\n 11 [ 2]\n 0.0 [ 3]\n" + " 0.0" * 91
    settings = {"L_tx.lng": -2, "month": 4, "hour": 15, "SSN": 90, "frequency": 14.1, "txpower": -10}
    deck = deck_with("Path.L_rx", "TX", **settings) + AREA + 'TXAntFilePath "a"\n'
    # From ITURHFProp, in the trial deck-area-deck-with-antenna-file.
    assert columns(deck, a=flat)["SNR"] == pytest.approx([15.56, 13.47, 22.59, 19.89], abs=0.02)
    beam = type_13(lambda az, el: -az / 20, mhz=14.1)
    reply = run(NAME, {"deck": deck, "antennas": {"a": beam}})
    assert "antenna_not_aimed" in codes(reply)
    assert reply["columns"] == columns(deck + "Path.L_rx.lat 0\nPath.L_rx.lng 0\n", a=beam)


def test_antenna_files_are_read_as_the_program_reads_them():
    deck = deck_with("TX", frequency=10.4, hour=12)
    named = deck + 'TXAntFilePath "a"\n'
    (plain,) = columns(deck)["SNR"]
    nearest = columns(named, a=type_14(lambda f, el: 10 if f == 10 else 0))
    assert nearest["SNR"] == pytest.approx([plain + 10], abs=0.01)
    reply = run(NAME, {"deck": named, "antennas": {"a": type_13(lambda az, el: 0, header=12)}})
    assert reply["columns"]["SNR"] == pytest.approx([plain], abs=0.01)
    assert "antenna_header_gain" in codes(reply)


def test_a_dump_gives_every_column_and_says_so():
    dump, everything = (
        run(NAME, {"deck": deck_with("Rpt") + f'RptFileFormat "{option}"\n'}) for option in ("RPT_DUMPPATH", "RPT_ALL")
    )
    assert dump["columns"] == everything["columns"]
    assert any("RPT_DUMPPATH" in warning["message"] for warning in dump["warnings"])
    assert "unset_columns" in codes(dump)


def test_a_digital_deck_agrees_with_the_program():
    """The expected lines are the output of ITURHFProp 14.2 for that deck."""
    (case,) = read_cases(ROOT / "tests/reference/digital_deck.jsonl")
    reply = run(NAME, case["input"])
    for name, expected in case["expected"].items():
        assert reply["columns"][name] == pytest.approx(expected, abs=0.1), name
    assert "digital_window" in codes(reply)


def test_a_digital_deck_loses_nothing_to_modes_that_all_fit_its_window():
    modem = {"Modulation": '"DIGITAL"', "A": 500, "TW": 50, "FW": 1000, "T0": 1000, "F0": 1000}
    found = columns(deck_with("Rpt", frequency=7.1, **modem) + 'RptFileFormat "RPT_ALL"\n')
    assert found["MIR"] == found["RT"] == found["RF"] == [100] * 4
    assert found["OCR"] == found["RSN"] == found["BCR"]
    assert max(found["BCR"]) > 50


def test_noise_codes_comments_and_settings_that_iturhfprop_would_ignore():
    expected = columns(EXAMPLE)
    assert columns("*** Remark ***\n; another\n" + deck_with(ManMadeNoise=2)) == expected
    reply = run(NAME, {"deck": deck_with(ManMadeNoise="rural", SSN="= 80")})
    assert reply["columns"] == expected
    assert sum("ITURHFProp would ignore it" in warning["message"] for warning in reply["warnings"]) == 2


def test_reliability_far_above_the_muf_is_warned_of():
    night = {"month": 12, "hour": 3, "SSN": 10, "frequency": "3.6,28", "BW": 1, "SNRr": -40}
    reply = run(NAME, {"deck": deck_with(**night)})
    assert min(reply["columns"]["BCR"]) > 50
    assert max(reply["columns"]["BMUF"]) < 14
    (warning,) = (one["message"] for one in reply["warnings"] if one["code"] == "above_muf")
    assert ("28 MHz at 03" in warning, "3.6 MHz" in warning) == (True, False)


def test_an_antenna_found_only_by_its_name_is_reported(cli, tmp_path):
    (tmp_path / "beam.13").write_text(type_13(lambda az, el: 1))
    (tmp_path / "a.in").write_text(deck_with("TX") + 'TXAntFilePath "C:\\ants\\beam.13"\n')
    result = cli("iturhfprop", "-c", tmp_path / "a.in")
    assert (result.status, "beam.13 was not found, so" in result.err) == (0, True)
