import csv
import json

import pytest

from app.calculations.hf.iturhfprop import EXAMPLE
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
        if "DOMMODE" in deck.read_text() and ours[1] in ("20", "22"):
            # The heights from equation 14, in which the program lacks a term. The report warns of it.
            assert (ours.pop(13) != theirs.pop(13), "DMhr" in got) == (True, True)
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
        ("RPT_BCR", "RPT_OCR", "unsupported", "RPT_OCR"),
        ("RPT_BCR", "RPT_BRC", "invalid", "RPT_BRC"),
        ("Path.SNRr 10.0", 'Path.Modulation "DIGITAL"', "unsupported", "DIGITAL"),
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
    assert codes(run(NAME, {"deck": EXAMPLE})) == []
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
