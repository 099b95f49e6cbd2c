import ast
import json

import pytest

from app.calculations.core.catalogue import catalogue
from tests.support import ROOT, example

RAYLEIGH = "rayleigh_fading_assumed"
WARNED = {"id": "hop", "calculation": "degradation/assessment", "input": example("degradation/assessment")}


def codes_in_source():
    calls = (
        node
        for path in (ROOT / "app").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "Caveat"
    )
    codes = (one.value for call in calls for one in call.keywords if one.arg == "code")
    # A subscript passes on a code that was given elsewhere.
    values = (node for code in codes if not isinstance(code, ast.Subscript) for node in ast.walk(code))
    return {node.value for node in values if isinstance(node, ast.Constant) and isinstance(node.value, str)}


def test_every_code_can_be_named_in_a_plan():
    assert codes_in_source() <= set(catalogue())


@pytest.mark.parametrize(
    ("plan", "check", "status"),
    [
        ({}, {}, "passed"),
        ({"fail_on_warnings": True}, {}, "failed"),
        ({"fail_on_warnings": [RAYLEIGH]}, {}, "failed"),
        ({"fail_on_warnings": ["gaps"]}, {}, "passed"),
        ({"fail_on_warnings": True, "accept_warnings": [RAYLEIGH]}, {}, "passed"),
        ({"fail_on_warnings": True, "accept_warnings": ["gaps"]}, {}, "failed"),
        ({"fail_on_warnings": True}, {"accept_warnings": [RAYLEIGH]}, "passed"),
        ({"fail_on_warnings": True}, {"fail_on_warnings": False}, "passed"),
        ({}, {"fail_on_warnings": True}, "failed"),
        ({}, {"fail_on_warnings": ["rayleigh_fading"]}, "error"),
    ],
)
def test_a_plan_says_which_warnings_fail(client, plan, check, status):
    report = client.post("/v1/plans/check", json={"version": 1, "checks": [WARNED | check]} | plan).json()
    assert (report["checks"][0]["status"], report["passed"]) == (status, status == "passed")


def test_a_misspelt_code_is_refused(client):
    reply = client.post("/v1/plans/check", json={"version": 1, "fail_on_warnings": ["gap"], "checks": [WARNED]})
    assert (reply.status_code, "Did you mean 'gaps'" in reply.json()["detail"]) == (422, True)


def test_the_flags_do_the_same_and_the_report_says_what_to_do(cli, tmp_path):
    (path := tmp_path / "plan.json").write_text(json.dumps({"version": 1, "checks": [WARNED]}))
    done = cli("check", path, "--fail-on-warnings")
    assert (done.status, f"add {RAYLEIGH} to accept_warnings" in done.out) == (1, True)
    assert cli("check", path, "--fail-on-warnings", "--accept-warning", RAYLEIGH).status == 0


def test_a_guess_in_reading_a_file_is_such_a_warning(cli, tmp_path):
    plan = {"version": 1, "name": "Köln", "fail_on_warnings": ["file_note"], "checks": [WARNED]}
    for encoding, status in (("utf-8", 0), ("cp1252", 1)):
        (path := tmp_path / "plan.json").write_text(json.dumps(plan, ensure_ascii=False), encoding=encoding)
        assert cli("check", path).status == status


def test_the_starter_plan_passes_and_fails_on_a_warning(cli, tmp_path):
    cli("init", path := tmp_path / "plan.yaml")
    assert cli("check", path).status == 0
    with path.open("a") as plan:
        plan.write(f"  - {json.dumps(WARNED)}\n")
    assert cli("check", path).status == 1
