"""A simulation's plot, table, report and progress."""

import csv
import io
import json
import sys
from html import escape
from xml.etree import ElementTree

import pytest

from app.calculations.interference.simulation.reply import SimulationReply
from app.execution.command_workers import CommandWorkers
from app.reports.interference.simulation.page import study_report
from tests.support import answer, example, run, without_provenance

ROUTE = "interference/simulation"
NAME = '=1+1<script>$\\frac{$"'


def satellite(name, pfd_dbw_m2):
    mask = [{"arrival_angle_deg": angle, "pfd_dbw_m2": pfd_dbw_m2} for angle in (0, 90)]
    emission = {"pfd_mask": mask, "reference_bandwidth_hz": 1e6}
    return {"name": name, "type": "satellites", "geostationary_longitudes_deg": [0], **emission}


# λ²/4π is -41.45 dB(m²) at 10 GHz, so the sources give -151.45 and -161.45 dBW: 90.9 % and 9.1 % of -151.04 dBW.
# That is an I/N of -11.04 dB at all times.
STEADY = {
    "victim": {
        "latitude_deg": 40,
        "longitude_deg": 0,
        "height_m": 10,
        "frequency_mhz": 10_000,
        "bandwidth_hz": 1e6,
        "noise_dbw": -140,
        "gain_dbi": 0,
    },
    "sources": [satellite(NAME, -110), satellite("weak", -120)],
    "criteria": [{"max_i_over_n_db": -14, "time_percent": 20}, {"max_i_over_n_db": -6, "time_percent": 1}],
    "gases": False,
    "samples": 10_000,
    "seed": 77,
}


def written(request, form):
    reply = answer(ROUTE, json.dumps(request).encode(), form)
    assert reply.status == 200, reply.body
    return reply.body.decode()


def texts(request):
    return [one.text for one in ElementTree.fromstring(written(request, "svg")).iter() if one.text]


def test_the_table_is_the_curve():
    rows = list(csv.DictReader(io.StringIO(written(example(ROUTE), "csv"))))
    (curve,) = run(ROUTE, example(ROUTE))["curves"]
    assert [float(row["time_percent"]) for row in rows] == curve["time_percents"]
    for name in ("i_over_n_db", "low_i_over_n_db", "high_i_over_n_db"):
        assert [float(row[name]) if row[name] else None for row in rows] == curve[name]
    first = next(csv.DictReader(io.StringIO(written(STEADY, "csv"))))
    assert float(first["interference_dbw"]) == pytest.approx(-151.04, abs=0.02)


def test_the_plot_marks_each_criterion_and_source():
    shown = texts(STEADY)
    assert {"Criterion: met", "Criterion: missed", "95 % confidence", NAME, "90.9", "9.1"} <= set(shown)
    assert "FAIL: the I/N limit of −14.00 dB for 20 % of the time is missed." in shown


def test_the_report_has_the_verdict_advice_and_inputs_and_names_stay_text():
    page = written(STEADY, "html")
    for text in (
        "FAIL: the I/N limit of −14.00 dB",
        "must fall by 3.0 dB",
        "10,000 samples with seed 77",
        "pfd_mask[1].pfd_dbw_m2<td>-120",
    ):
        assert text in page
    assert "<script>" not in page
    assert escape(NAME[:-1]) in page


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"criteria": STEADY["criteria"][1:]}, "PASS. "),
        ({"criteria": []}, "No verdict"),
        ({"samples": 1}, "set samples to at least 1000."),
        ({"criteria": [], "degradation": {"fade_margin_db": 30}}, "may rise by 1.0 dB"),  # -10 dB is 10 %.
        (
            {"sources": [satellite("set", -110) | {"geostationary_longitudes_deg": [180]}]},
            "source_never_reaches blocks",
        ),
    ],
)
def test_the_report_of_other_outcomes(changes, text):
    assert text in written(STEADY | changes, "html")


def test_no_rise_in_power_is_offered_while_a_warning_blocks():
    hidden = satellite("set", -110) | {"geostationary_longitudes_deg": [180]}
    blocked = STEADY | {"sources": [satellite("weak", -120), hidden]}
    assert "may rise" not in written(blocked, "html")
    assert "may rise by 7.4 dB" in written(blocked | {"accept": ["source_never_reaches"]}, "html")


def test_the_report_can_be_made_from_the_json_reply():
    reply = SimulationReply.model_validate_json(written(STEADY | {"degradation": {"fade_margin_db": 30}}, "json"))
    page = study_report(reply)[0].decode()
    for text in ("must fall by 3.0 dB", "with seed 77", "Fractional degradation", "does not hold the request"):
        assert text in page


def test_a_plans_report_has_the_plot_and_the_advice(cli, tmp_path):
    plan = tmp_path / "plan.json"
    plan.write_text(json.dumps({"version": 1, "checks": [{"id": "study", "calculation": ROUTE, "input": STEADY}]}))
    done = cli("check", plan, "--format", "html")
    assert done.status == 1
    assert "data:image/" in done.out
    assert "must fall by 3.0 dB" in done.out


@pytest.fixture
def batches(monkeypatch, tmp_path):
    """The file of a request of four batches."""
    monkeypatch.setattr("app.domain.simulation.sampling._SAMPLES_IN_BATCH", 2500)
    path = tmp_path / "study.json"
    path.write_text(json.dumps(example(ROUTE, samples=10_000)))
    return path


def test_a_stream_counts_the_samples_and_ends_in_the_reply(client, batches):
    request = json.loads(batches.read_text())
    *parts, last = map(json.loads, client.post(f"/v1/{ROUTE}?format=ndjson", json=request).text.splitlines())
    assert [one["part"] for one in parts[-4:]] == [{"done": n * 2500, "total": 10_000} for n in (1, 2, 3, 4)]
    assert without_provenance(last["result"]) == run(ROUTE, request)


def test_the_command_shows_progress(cli, batches, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert "10000/10000" in cli("call", ROUTE, batches).err


@pytest.mark.long
def test_one_and_two_workers_give_the_same_bytes(cli, configure, batches, monkeypatch):
    monkeypatch.setattr(CommandWorkers, "MIN_PARALLEL_S", 1e-9)
    replies = []
    for count in (1, 2):
        configure(heavy_workers=count)
        replies.append(cli("call", ROUTE, batches))
    assert (replies[0].status, replies[0].out) == (0, replies[1].out)
