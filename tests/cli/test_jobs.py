"""The command runs long work as a job, through a gateway that misbehaves."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx
import pytest

from app.calculations.core.problems import Problem
from app.cli import client, jobs
from app.domain.errors import BusyError, NotFoundError
from tests.support import example, http, plan_of_misses, running_service

pytestmark = pytest.mark.long
CALL = ("call", "hf/coverage", "area.json")


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with running_service(state_dir=tmp_path_factory.mktemp("state"), heavy_workers=1) as (url, _):
        yield url


@pytest.fixture(autouse=True)
def quickly(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(client, "FIRST_WAIT_S", 0.001)
    monkeypatch.setattr(jobs, "_LONGEST_POLL_S", 0.05)
    grid = {"south_deg": 40, "north_deg": 50, "west_deg": 0, "east_deg": 10, "step_deg": 5}
    Path("area.json").write_text(json.dumps(example("hf/coverage", grid=grid)))


@pytest.fixture
def all_is_long(monkeypatch):
    monkeypatch.setattr(jobs, "LONG_S", 0)


@contextmanager
def gateway(service, meddle=lambda *_: None):
    """Yields its URL and the requests seen. `meddle` may give another reply, for a request and a way to pass it on."""
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def relay(self):
            body = self.rfile.read(int(self.headers.get("content-length", 0)))
            headers = {name: self.headers[name] for name in ("content-type", "idempotency-key") if name in self.headers}
            seen.append(f"{self.command} {self.path.partition('?')[0]}")

            def forward():
                return http.request(self.command, service + self.path, content=body, headers=headers)

            reply = meddle(seen[-1], forward) or forward()
            self.send_response_only(reply.status_code)
            for name in {"content-type", "radiorel-warnings"} & set(reply.headers):
                self.send_header(name, reply.headers[name])
            self.end_headers()
            self.wfile.write(reply.content)

        do_GET = do_POST = do_DELETE = relay  # noqa: N815

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", seen
        server.shutdown()


def kept(service):
    return [job["id"] for job in http.get(f"{service}/v1/jobs").json()["jobs"] if job["status"] != "dismissed"]


def refused(error):
    problem = Problem.of(error)
    return httpx.Response(problem.status, json=problem.model_dump())


@pytest.mark.parametrize("form", ["json", "csv"])
def test_a_short_run_is_one_request_and_a_job_gives_the_same(cli, service, monkeypatch, form):
    with gateway(service) as (url, seen):
        direct = cli(*CALL, "--format", form, "--url", url)
        assert (direct.status, seen) == (0, ["POST /v1/hf/coverage"])
        monkeypatch.setattr(jobs, "LONG_S", 0)
        for _ in range(2):  # The second finds its first key used up.
            assert cli(*CALL, "--format", form, "--url", url) == direct
    assert (seen.count("POST /v1/hf/coverage"), kept(service)) == (1, [])


def test_a_request_that_is_cut_becomes_one_job_through_lost_replies(cli, service, monkeypatch):
    monkeypatch.setattr(client, "_CUT_AFTER_S", 0.01)
    submitted, polls = [], iter(range(8))  # more than a request's retries

    def meddle(request, forward):
        if request == "POST /v1/hf/coverage":
            time.sleep(0.02)
            return httpx.Response(504)
        if request == "POST /v1/jobs":
            reply = forward()
            if reply.json()["status"] != "dismissed":
                submitted.append(reply.json()["id"])
            return httpx.Response(502) if len(submitted) == 1 else reply
        return httpx.Response(502) if "GET /v1/jobs/" in request and next(polls, None) is not None else None

    with gateway(service, meddle) as (url, seen):
        assert cli(*CALL, "--url", url) == cli(*CALL, "--url", service)
    assert (seen.count("POST /v1/hf/coverage"), len(submitted), len(set(submitted))) == (1, 2, 1)


@pytest.mark.parametrize("has_changed", [False, True])
def test_the_command_again_joins_its_job_unless_the_service_has_changed(cli, service, all_is_long, has_changed):
    with gateway(service, lambda request, _: httpx.Response(502) if "/jobs/" in request else None) as (url, _):
        lost = cli(*CALL, "--url", url, "--retries", 0)
    (first,) = kept(service)
    assert (lost.status, first in lost.err) == (2, True)

    def meddle(request, forward):
        if has_changed and request == "GET /v1/about":
            return httpx.Response(200, json=forward().json() | {"version": "99"})
        return None

    with gateway(service, meddle) as (url, seen):
        assert cli(*CALL, "--url", url).status == 0
    assert (f"GET /v1/jobs/{first}/result" in seen) != has_changed
    http.delete(f"{service}/v1/jobs/{first}")


@pytest.mark.parametrize(
    ("part", "error"),
    [
        ("GET /v1/about", NotFoundError("As in 0.2.0.")),
        ("POST /v1/jobs", BusyError("No store.", code="job_store_full")),
        ("GET /v1/jobs/", NotFoundError("Another replica has it.", code="unknown_job")),
    ],
)
def test_without_jobs_the_route_answers(cli, service, all_is_long, part, error):
    def meddle(request, forward):
        if request == "POST /v1/hf/coverage":  # A gateway would find a silent request idle.
            assert "ndjson" in forward().headers["content-type"]
        return refused(error) if part in request else None

    with gateway(service, meddle) as (url, seen):
        assert json.loads(cli(*CALL, "--url", url).out) == json.loads(cli(*CALL).out)
    assert (seen[-1], sum(part in one for one in seen), kept(service)) == ("POST /v1/hf/coverage", 1, [])


def test_a_job_that_is_cancelled_fails_the_command_and_writes_nothing(cli, service, all_is_long):
    def meddle(request, forward):
        if request.startswith("GET /v1/jobs/"):
            return httpx.Response(200, json=forward().json() | {"status": "dismissed", "done": 0})
        if request == "POST /v1/jobs" and (job := forward().json())["status"] != "dismissed":
            return httpx.Response(202, json=job | {"status": "accepted"})
        return None

    with gateway(service, meddle) as (url, _):
        run = cli(*CALL, "--url", url, "--output", "map.json")
    for job_id in kept(service):
        http.delete(f"{service}/v1/jobs/{job_id}")
    assert (run.status, "cancelled" in run.err, list(Path().glob("map.json*"))) == (2, True, [])


def test_a_failed_job_is_reported_as_the_route_would(cli, service, monkeypatch):
    Path("area.json").write_text(json.dumps(example("hf/coverage", month=13), indent=1))
    direct = cli(*CALL, "--url", service)
    monkeypatch.setattr(jobs, "_LARGE_BYTES", 0)
    assert cli(*CALL, "--url", service) == direct
    assert (direct.status, "area.json:" in direct.err, kept(service)) == (2, True, [])


def test_a_plan_in_parts_has_the_report_and_the_plots_of_a_local_run(cli, service, all_is_long, monkeypatch):
    monkeypatch.setattr("app.cli.check.MOST_PLOTS", 2)
    monkeypatch.setattr("app.cli.check._MIN_PLOTS", 2)
    Path("plan.json").write_text(json.dumps(plan_of_misses([1] * 19 + [2, 30, 31])))
    with gateway(service) as (url, seen):
        assert cli("check", "plan.json", "--url", url, "--report", "html=page.html") == cli("check", "plan.json")
    folds = Path("page.html").read_text(encoding="utf-8").split('alt="The plot of ')[1:]
    assert [fold.partition('"')[0] for fold in folds] == ["dish-21", "dish-20"]
    assert (seen.count("POST /v1/jobs"), kept(service)) == (4, [])
