import json

import pytest

from tests.support import example

RAYLEIGH = "rayleigh_fading_assumed"
WARNED = {"id": "hop", "calculation": "degradation/assessment", "input": example("degradation/assessment")}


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
