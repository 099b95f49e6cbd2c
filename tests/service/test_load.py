"""A real service under heavy work. Each test waits for a state, and none measures a time."""

import asyncio
import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, aclosing, closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from select import select

import psutil
import pytest

from app.api import heavy_requests
from app.execution.executors import Threads
from tests.support import example, http, metric, running_service, wait_for, workers_of

WORLD = {"south_deg": -80, "north_deg": 80, "west_deg": -180, "east_deg": 179, "step_deg": 0.5}
ENDLESS = example("hf/coverage", grid=WORLD, hours_utc=None, frequencies_mhz=list(range(2, 30)), columns=[])
MEDIUM = example("hf/coverage", grid=WORLD | {"step_deg": 1}, hours_utc=[0, 6, 12], columns=[])
LARGE = MEDIUM | {"columns": ["snr_db", "signal_dbw", "field_strength_dbuv_m", "reliability_percent"]}
SMALL = example("hf/coverage", grid=WORLD | {"step_deg": 5}, hours_utc=[0], columns=[])
SETTINGS = {"heavy_workers": 1, "max_queue": 1, "max_hf_predictions": 10**9}


@pytest.fixture(scope="module")
def service():
    with running_service(**SETTINGS) as running:
        yield running


@contextmanager
def left_open(url):
    """A request that would take minutes, whose client leaves at the end of the block."""
    connection = HTTPConnection(url.removeprefix("http://"))
    connection.request("POST", "/v1/hf/coverage", json.dumps(ENDLESS))
    yield connection
    connection.close()


def heavy(url):
    return metric(url, "radiorel_heavy_running"), metric(url, "radiorel_heavy_waiting")


def test_short_work_passes_a_full_queue_and_heavy_work_stops_when_its_client_leaves(service):
    url, _ = service
    left_earlier = metric(url, "radiorel_requests_total", status="499")
    with ExitStack() as clients:
        for state in ((1, 0), (1, 1)):
            clients.enter_context(left_open(url))
            wait_for(lambda state=state: heavy(url) == state)
        refused = http.post(f"{url}/v1/hf/coverage", json=ENDLESS)
        assert (refused.status_code, refused.headers["retry-after"], refused.json()["errors"][0]["code"]) == (
            503,
            "2",
            "busy",
        )
        assert http.get(f"{url}/healthz").status_code == http.get(f"{url}/readyz").status_code == 200
        for name in ("hf/circuit", "reliability/basic-circuit", "propagation/p452"):
            assert http.post(f"{url}/v1/{name}", json=example(name)).status_code == 200
        hop = {"id": "hop", "calculation": "degradation/hop", "input": example("degradation/hop")}
        for path, sent in {
            "degradation/hop": {"json": hop["input"]},
            "plans/check": {"json": {"version": 1, "checks": [hop]}},
            "batch": {"json": {"items": [hop] * 15}},
            "hf/coverage?format=png": {"json": example("hf/coverage")},
            "degradation/hop/upload": {"files": {"request": (None, json.dumps(hop["input"]))}},
        }.items():
            assert http.post(f"{url}/v1/{path}", **sent).status_code == 200, path
        assert heavy(url) == (1, 1)
    wait_for(lambda: heavy(url) == (0, 0))
    wait_for(lambda: metric(url, "radiorel_requests_total", status="499") == left_earlier + 2)
    assert http.post(f"{url}/v1/hf/coverage", json=example("hf/coverage")).status_code == 200


def test_workers_that_hang_or_die_are_replaced_and_counted():
    with running_service(**SETTINGS) as (url, process):
        (worker,) = workers_of(process.pid)
        with left_open(url):
            wait_for(lambda: heavy(url) == (1, 0))
            os.kill(worker, signal.SIGSTOP)
            http.get(f"{url}/healthz")
        wait_for(lambda: worker not in workers_of(process.pid))
        assert metric(url, "radiorel_worker_restarts_total", cause="cancelled") == 1

        with left_open(url) as connection:
            wait_for(lambda: heavy(url) == (1, 0))
            while not select([connection.sock], [], [], 0.5)[0]:  # One that dies between two tasks loses nothing.
                for worker in workers_of(process.pid):
                    if psutil.Process(worker).nice():  # It has started.
                        os.kill(worker, signal.SIGKILL)
            reply = connection.getresponse()
            assert (reply.status, json.load(reply)["errors"][0]["code"]) == (503, "worker_lost")
        assert metric(url, "radiorel_worker_restarts_total", cause="died") >= 1
        assert http.post(f"{url}/v1/hf/coverage", json=example("hf/coverage")).status_code == 200


def test_the_deadline_ends_a_whole_reply_and_withdraws_its_task(client, configure, monkeypatch):
    withdrawn = []

    async def never_ending(*_):
        try:
            await asyncio.Event().wait()
        except asyncio.CancelledError:
            withdrawn.append(True)
            raise

    configure(deadline_s=0.01)
    monkeypatch.setattr(Threads, "run", never_ending)
    assert (client.post("/v1/hf/coverage", json=MEDIUM).status_code, withdrawn) == (504, [True])


def test_the_deadline_ends_a_stream_that_has_begun(client, monkeypatch):
    """The deadline is moved to the moment at which the first part has been passed on."""
    deadlines = []
    timeout, run = asyncio.timeout, heavy_requests.run_on_workers

    def noted(seconds):
        deadlines.append(timeout(seconds))
        return deadlines[-1]

    async def stalling(workers, call):
        async with aclosing(run(workers, call)) as pieces:
            yield await anext(pieces)
            deadlines[-1].reschedule(asyncio.get_running_loop().time())
            await asyncio.Event().wait()

    monkeypatch.setattr(asyncio, "timeout", noted)
    monkeypatch.setattr(heavy_requests, "run_on_workers", stalling)
    first, last = map(json.loads, client.post("/v1/hf/coverage?format=ndjson", json=MEDIUM).text.splitlines())
    assert (first["part"]["total"], last["error"]["status"]) == (161 * 360, 504)


def test_sigterm_finishes_what_is_running_and_what_is_queued(tmp_path):
    with (
        (tmp_path / "log").open("w") as log,
        running_service(log=log, log_requests=False, **SETTINGS) as (url, process),
        ThreadPoolExecutor(2) as pool,
    ):
        workers = workers_of(process.pid)
        os.kill(min(workers), signal.SIGSTOP)  # So that both requests are surely still in flight.
        padded = json.dumps(SMALL) + " " * 2**20  # Its size makes it long.
        replies = [pool.submit(http.post, f"{url}/v1/hf/coverage", content=padded) for _ in range(2)]
        wait_for(lambda: heavy(url) == (1, 1))
        process.terminate()
        for number in (signal.SIGTERM, signal.SIGCONT):
            os.kill(min(workers), number)
        assert [reply.result().json()["point_count"] for reply in replies] == [33 * 72] * 2
        assert process.wait(60) == 0
    assert not Path(f"/proc/{min(workers)}").exists()
    assert (tmp_path / "log").read_text() == ""


def test_a_reply_too_large_to_hold_arrives_whole(service):
    reply = http.post(f"{service[0]}/v1/hf/coverage", json=LARGE, headers={"accept-encoding": ""})
    assert int(reply.headers["content-length"]) > 16 * 2**20
    assert len(reply.json()["predictions"][-1]["snr_db"]) == 161 * 360


@contextmanager
def paused_download(url, form):
    connection = HTTPConnection(url.removeprefix("http://"))
    connection.request("POST", f"/v1/hf/coverage?format={form}", json.dumps(LARGE))
    with closing(connection), connection.getresponse() as reply:
        yield reply


@pytest.mark.parametrize("form", ["json", "ndjson"])
def test_a_paused_download_holds_no_turn_and_arrives_whole(service, form):
    url, _ = service
    with paused_download(url, form) as reply:
        assert http.post(f"{url}/v1/hf/coverage", json=SMALL).status_code == 200
        assert reply.read() == http.post(f"{url}/v1/hf/coverage?format={form}", json=LARGE).content


def test_paused_downloads_hold_no_more_than_the_spool_and_leave_no_files(tmp_path):
    """Each reply has 16 to 32 MiB, so the spool has room for one."""
    with running_service(environment={"TMPDIR": str(tmp_path)}, spool_bytes=32 * 2**20, **SETTINGS) as (url, _):
        with paused_download(url, "json") as first, paused_download(url, "json") as second:
            assert heavy(url) == (1, 0)
            assert second.read() == first.read()
        with paused_download(url, "json"):
            wait_for(lambda: heavy(url) == (0, 0))
            assert list(tmp_path.glob("radiorel-*/*"))
        wait_for(lambda: not list(tmp_path.glob("radiorel-*")))
