"""Submitting, polling, listing and dismissing jobs."""

import gzip
import json
import subprocess
import sys

import jsonschema
import pytest
import yaml
from fastapi import Header
from fastapi.testclient import TestClient

from app.api.keys import require_key
from app.main import create_app
from app.settings import settings
from tests.jobs.hosting import ended, jobs_client, problem, submit
from tests.support import ROOT, example, openapi_document, plan_of_misses

NAME = "propagation/free-space"
HOP = example(NAME)
JOB = {"calculation": NAME, "input": HOP}


@pytest.fixture
def jobs():
    with jobs_client() as running:
        yield running


def test_a_job_from_its_submission_to_its_deletion(jobs):
    accepted = jobs.post("/v1/jobs", json=JOB)
    place = f"/v1/jobs/{accepted.json()['id']}"
    assert (accepted.status_code, accepted.json()["status"]) == (202, "accepted")
    assert (accepted.headers["location"], accepted.headers["retry-after"]) == (place, "1")
    status = ended(jobs, place)
    assert [status[name] for name in ("status", "passed", "done", "total")] == ["successful", None, 1, 1]
    assert "retry-after" not in jobs.head(place).headers
    jsonschema.validate(status, {"$ref": "#/components/schemas/JobStatus"} | openapi_document())
    assert jobs.get("/v1/jobs").json() == {"jobs": [status]}
    assert jobs.get(f"{place}/result", headers={"accept": "text/csv"}).headers["content-type"].startswith("text/csv")
    assert problem(jobs.get(f"{place}/result?format=kmz")) == (406, "unknown_format")

    assert jobs.delete(place).json()["status"] == "dismissed"
    assert problem(jobs.get(f"{place}/result")) == (409, "job_dismissed")
    assert list(settings().state_dir.rglob(status["id"])) == []


@pytest.mark.parametrize(("miss_db", "passed"), [(-1, True), (1, False)])
def test_a_successful_job_tells_its_verdict(jobs, miss_db, passed):
    status = ended(jobs, submit(jobs, "plans/check", plan_of_misses([miss_db]), params={"plots": 0}))
    assert (status["status"], status["passed"]) == ("successful", passed)


OUTAGES = {"file": ("outages.csv", (ROOT / "examples/data/outages-2025-03.csv").read_bytes())}
PERIOD = {"request": "{period_start: 2025-03-01T00:00:00Z, period_end: 2025-03-05T00:00:00Z}"}
AS_YAML = {"content-type": "application/yaml"}


@pytest.mark.parametrize(
    ("name", "suffix", "request_parts", "status"),
    [
        (NAME, "", {"content": yaml.dump(HOP), "headers": AS_YAML}, 200),
        (NAME, "", {"content": yaml.dump(HOP | {"distance_km": -1}), "headers": AS_YAML}, 422),
        (NAME, "", {"content": gzip.compress(json.dumps(HOP).encode()), "headers": {"content-encoding": "gzip"}}, 200),
        ("availability/interruptions", "", {"files": OUTAGES, "data": PERIOD}, 200),
        ("availability/interruptions", "/upload", {"files": OUTAGES, "data": PERIOD}, 200),
        ("availability/interruptions", "/upload", {"files": OUTAGES}, 422),
    ],
)
def test_any_body_of_a_route_gives_the_routes_reply(client, jobs, name, suffix, request_parts, status):
    place = jobs.post(f"/v1/jobs{suffix}?calculation={name}", **request_parts).headers["location"]
    error = ended(jobs, place)["error"]
    result, direct = jobs.get(f"{place}/result"), client.post(f"/v1/{name}{suffix}", **request_parts)
    assert (result.status_code, result.json()) == (status, direct.json())
    assert error == (None if status == 200 else direct.json())


@pytest.mark.parametrize("padding", [0, 2**21])
def test_a_number_that_json_lacks_is_refused_as_by_the_route(client, jobs, padding):
    text = '{"distance_km": NaN, "frequency_mhz": 1e999}'
    body = f'{{"calculation": "{NAME}", "input": {text}}}' + " " * padding
    status = ended(jobs, jobs.post("/v1/jobs", content=body).headers["location"])
    assert status["error"] == client.post(f"/v1/{NAME}", content=text).json()


@pytest.mark.parametrize(
    ("query", "request_parts", "expected"),
    [
        ("", {"json": JOB | {"calculation": "hf/circut"}}, (422, "unknown_calculation")),
        ("?calculation=hf/circut", {"json": HOP}, (422, "unknown_calculation")),
        ("", {"json": HOP}, (422, "missing")),
        ("", {"json": JOB | {"input": []}}, (422, "wrong_type")),
        ("", {"files": OUTAGES}, (422, "missing")),
        ("/upload", {"files": OUTAGES}, (422, "missing")),
        ("", {"content": yaml.dump(JOB), "headers": AS_YAML}, (422, "missing")),
        ("", {"content": "{"}, (400, "invalid_json")),
        ("", {}, (400, "unreadable")),
        (f"?calculation={NAME}", {"content": "{"}, (400, "invalid_json")),
        ("?plot=3", {"json": JOB}, (422, "unknown_parameter")),
        ("", {"content": "{}", "headers": {"content-length": str(2**30)}}, (413, "limit_exceeded")),
    ],
)
def test_what_cannot_be_a_job_is_refused_at_once(jobs, query, request_parts, expected):
    assert problem(jobs.post(f"/v1/jobs{query}", **request_parts)) == expected
    assert not settings().state_dir.exists()


def test_a_repeated_idempotency_key_gives_the_same_job(jobs):
    key = {"idempotency-key": "audit-17"}
    assert submit(jobs, NAME, HOP, headers=key) == submit(jobs, NAME, HOP, headers=key) != submit(jobs, NAME, HOP)
    other = JOB | {"input": HOP | {"distance_km": 3}}
    assert problem(jobs.post("/v1/jobs", json=other, headers=key)) == (422, "idempotency_key_reused")


def assert_hidden(client, place, headers):
    assert client.get("/v1/jobs", headers=headers).json() == {"jobs": []}
    for verb, path in (("GET", place), ("GET", f"{place}/result"), ("DELETE", place)):
        assert problem(client.request(verb, path, headers=headers)) == (404, "unknown_job")


def test_a_job_belongs_to_its_key(configure):
    configure(api_keys="north,south")
    with jobs_client(headers={"x-api-key": "north"}) as client:
        place = submit(client, NAME, HOP)
        assert_hidden(client, place, {"x-api-key": "south"})
        assert client.get(place, headers={"x-api-key": "west"}).status_code == 401
        assert ended(client, place)["status"] == "successful"


def test_a_host_with_its_own_authentication_must_name_the_user():
    def user(x_user: str = Header()):
        return x_user

    with jobs_client(headers={"x-user": "ann"}) as client:
        client.app.dependency_overrides[require_key] = lambda: None
        assert problem(client.post("/v1/jobs", json=JOB)) == (503, "jobs_unavailable")
        client.app.dependency_overrides[require_key] = user
        place = submit(client, NAME, HOP)
        assert_hidden(client, place, {"x-user": "bob"})
        assert ended(client, place)["status"] == "successful"


@pytest.mark.parametrize("sent_root", ["", "/api"])
def test_the_location_is_right_behind_a_root_path_and_a_prefix(sent_root):
    with jobs_client("/radio", root_path="/api") as client:
        reply = client.post(f"{sent_root}/radio/v1/jobs", json=JOB)
    assert reply.headers["location"] == f"/api/radio/v1/jobs/{reply.json()['id']}"


def test_no_job_is_accepted_that_nothing_would_run(client):
    assert problem(client.post("/v1/jobs", json=JOB)) == (503, "jobs_unavailable")


def test_a_wrong_method_names_the_right_ones(client):
    assert client.put("/v1/jobs").headers["allow"] == "GET, POST"
    assert client.post("/v1/jobs/1").headers["allow"] == "DELETE, GET"


def test_a_browser_may_submit_and_dismiss(configure):
    configure(cors_origins="http://localhost:3000")
    client = TestClient(create_app(), headers={"origin": "http://localhost:3000"})
    asked = {"access-control-request-method": "DELETE", "access-control-request-headers": "idempotency-key"}
    assert client.options("/v1/jobs/1", headers=asked).status_code == 200
    assert "Location" in client.get("/v1/jobs").headers["access-control-expose-headers"]


def test_a_state_folder_that_cannot_be_made_is_a_clear_error(configure, tmp_path):
    (tmp_path / "file").touch()
    configure(state_dir=tmp_path / "file/state")
    with jobs_client() as client:
        reply = client.post("/v1/jobs", json=JOB)
        assert problem(client.get("/v1/jobs")) == (503, "jobs_unavailable")
    assert problem(reply) == (503, "jobs_unavailable")
    assert "RADIOREL_STATE_DIR" in reply.text


@pytest.mark.long
def test_a_service_that_has_had_no_job_loads_no_database_and_makes_no_file():
    script = """
import sys
from tests.jobs.hosting import jobs_client
with jobs_client() as client:
    assert [client.get(path).status_code for path in ("/v1/jobs", "/v1/jobs/1")] == [200, 404]
assert "sqlalchemy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
    assert not settings().state_dir.exists()


def test_the_list_is_filtered_by_status(jobs):
    ids = {one["status"]: one["id"] for one in (ended(jobs, submit(jobs, NAME, body)) for body in (HOP, {}))}
    for status in ("successful", "failed"):
        assert [job["id"] for job in jobs.get(f"/v1/jobs?status={status}").json()["jobs"]] == [ids[status]]


def test_no_query_parameter_is_ignored(jobs):
    place = submit(jobs, NAME, HOP)
    replies = [
        *map(jobs.get, ("/v1/jobs?status=done", "/v1/jobs?state=failed", f"{place}?format=csv", f"{place}/result?f=1")),
        jobs.delete(f"{place}?force=1"),
        jobs.post("/v1/jobs?format=csv", json=JOB),
        jobs.post(f"/v1/jobs?calculation={NAME}&format=bogus", json=HOP),
    ]
    assert {problem(reply) for reply in replies} == {(422, "unknown_parameter")}
    assert "/result" in replies[-1].text
    assert len(jobs.get("/v1/jobs").json()["jobs"]) == 1


def test_a_dismissed_job_is_submitted_again_as_its_error_says(jobs):
    place = submit(jobs, NAME, HOP, headers={"idempotency-key": "a"})
    jobs.delete(place)
    assert "new Idempotency-Key" in jobs.get(f"{place}/result").text
    assert [submit(jobs, NAME, HOP, headers={"idempotency-key": key}) == place for key in "ab"] == [True, False]
