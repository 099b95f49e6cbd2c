"""A check's input can be a request's file, which names files of its own."""

import json

import pytest

PLAN = "version: 1\nchecks:\n  - {id: march, calculation: availability/interruptions, input: {file: site/march.yaml}}\n"
REQUEST = (
    "period_start: 2025-03-01T00:00:00Z\nperiod_end: 2025-03-02T00:00:00Z\nobjective_percent: 99\n"
    "events: {file: log.csv}\n"
)
LOG = "component,cause,start,end,ticket\nsatellite,equipment,2025-03-01T01:00:00Z,2025-03-01T01:07:12Z,7\n"


@pytest.fixture
def checked(cli, tmp_path):
    def check(request=REQUEST, log=LOG):
        (tmp_path / "site").mkdir()
        (tmp_path / "plan.yaml").write_text(PLAN)
        (tmp_path / "site/march.yaml").write_text(request)
        (tmp_path / "site/log.csv").write_text(log)
        return json.loads(cli("check", tmp_path / "plan.yaml", "--format", "json").out)["checks"][0]

    return check


def test_its_files_are_relative_to_it_and_their_notes_are_kept(checked):
    check = checked()
    assert check["findings"][0]["value"] == pytest.approx(100 * (1 - 432 / 86_400))
    assert ["ticket" in warning["message"] for warning in check["warnings"]] == [True]


@pytest.mark.parametrize(
    ("changes", "file", "line"),
    [
        ({"log": LOG.replace("T01:07", "T00:07")}, "log.csv", 2),
        ({"request": REQUEST.replace("log.csv", "lost.csv")}, "march.yaml", 4),
        ({"request": REQUEST.replace(": 99", ": 199")}, "march.yaml", 3),
        ({"request": "file: march.yaml\n"}, "march.yaml", 1),
    ],
)
def test_an_error_is_placed_in_the_file_that_has_it(checked, changes, file, line):
    error = checked(**changes)["errors"][0]
    assert (error["file"].endswith(file), error["line"]) == (True, line)


def test_uploads_name_each_other_too(client):
    files = [("file", ("plan.yaml", PLAN)), ("attachments", ("march.yaml", REQUEST)), ("attachments", ("log.csv", LOG))]
    check = client.post("/v1/plans/check/upload", files=files).json()["checks"][0]
    assert check["findings"][0]["value"] == pytest.approx(99.5)
