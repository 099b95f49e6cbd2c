"""The runner neither loses nor wrongly fails an accepted job, and repeats no finished task."""

import asyncio
import errno
import signal
import time
from types import SimpleNamespace

import pytest

from app.api import pipeline
from app.api.jobs import results, runner
from app.calculations import entries
from app.domain.errors import BusyError
from app.execution import checkpoints
from app.execution.executors import Threads
from app.execution.jobs import job_store
from app.execution.jobs.files import unavailable
from app.execution.jobs.leases import Leases
from app.execution.jobs.records import NO_KEY
from app.settings import settings
from tests.jobs.hosting import ended, jobs_client, problem, submit
from tests.support import example, http, running_service, wait_for

TASK_COUNT = 6
HOP = {"calculation": "propagation/free-space", "input": example("propagation/free-space")}
BATCH = {"items": [HOP | {"id": str(number)} for number in range(TASK_COUNT)]}


@pytest.fixture
def tasks(monkeypatch, configure):
    """Makes each item of a batch a task. Once `allowed` have begun, the next ones hang or raise the `errors`."""
    configure(job_lease_s=0.3)
    monkeypatch.setattr(runner, "POLL_S", 0.02)
    monkeypatch.setattr(entries, "TASK_S", 0)
    state = SimpleNamespace(count=0, allowed=1000, hanging=0, errors=[])
    run = Threads.run

    async def counted(self, function, *arguments):
        if "run_task" in repr(function):
            if state.count >= state.allowed and state.errors:
                raise state.errors.pop()
            state.hanging += 1
            try:
                while state.count >= state.allowed:
                    await asyncio.sleep(0.01)
            finally:
                state.hanging -= 1
            state.count += 1
        return await run(self, function, *arguments)

    monkeypatch.setattr(Threads, "run", counted)
    return state


def half_done(client, tasks):
    tasks.allowed = 3
    place = submit(client, "batch", BATCH)
    wait_for(lambda: client.get(place).json()["done"] == 3)
    return place


def assert_whole(client, place):
    assert ended(client, place)["status"] == "successful"
    assert [one["id"] for one in client.get(f"{place}/result").json()["results"]] == list("012345")


@pytest.mark.parametrize("change", [None, "program", "data"])
def test_a_stopped_service_gives_its_job_back_and_the_next_resumes_it(tasks, monkeypatch, request, change):
    with jobs_client() as client:
        place = half_done(client, tasks)
        assert client.get(place).json()["total"] == TASK_COUNT
        early = client.get(f"{place}/result")
        assert (problem(early), early.headers["retry-after"]) == ((409, "job_not_finished"), "1")
    assert job_store().counts()["accepted"] == 1
    if change == "program":
        monkeypatch.setattr(checkpoints, "code_digest", lambda: "another build")
    elif change == "data":
        request.getfixturevalue("with_stand_in_curves")
    tasks.allowed = 1000
    with jobs_client() as client:
        assert_whole(client, place)
    assert tasks.count == TASK_COUNT + (3 if change else 0)


@pytest.mark.parametrize("by_another_process", [False, True])
def test_dismissing_stops_the_tasks(tasks, by_another_process):
    with jobs_client() as client:
        place = half_done(client, tasks)
        other = jobs_client() if by_another_process else client
        assert other.delete(place).json()["status"] == "dismissed"
        wait_for(lambda: tasks.hanging == 0)
        assert (client.get(place).json()["status"], tasks.count) == ("dismissed", 3)
    assert list(settings().state_dir.rglob("*.task")) == []


@pytest.mark.parametrize("code", ["worker_lost", "cluster_unavailable", "data_changed"])
def test_a_job_outlasts_trouble_with_its_workers(tasks, code):
    tasks.errors = [BusyError("Trouble.", code=code) for _ in range(3)]
    with jobs_client() as client:
        place = half_done(client, tasks)
        wait_for(lambda: not tasks.errors)
        tasks.allowed = 1000
        assert_whole(client, place)


def test_a_short_job_passes_long_ones_which_keep_their_order(tasks, monkeypatch):
    monkeypatch.setattr(pipeline, "SHORT_S", 0.002)
    long = {"items": [{"calculation": "hf/circuit", "input": example("hf/circuit")}] * 2}
    tasks.allowed = 0
    with jobs_client() as client:
        places = [submit(client, "batch", long) for _ in range(3)]
        assert ended(client, submit(client, HOP["calculation"], HOP["input"]))["status"] == "successful"
        assert [client.get(place).json()["status"] for place in places] == ["running", "accepted", "accepted"]
        tasks.allowed = 1000
        jobs = [ended(client, place) for place in places]
    assert ([job["status"] for job in jobs], tasks.count) == (["successful"] * 3, 6)
    assert jobs == sorted(jobs, key=lambda job: job["finished"])


def test_a_process_does_not_take_over_its_own_job(tasks, monkeypatch):
    monkeypatch.setattr(Threads, "size", 2)
    monkeypatch.setattr(Leases, "renew", lambda *_: True)  # The lease runs out, as in an outage.
    tasks.allowed = 0
    with jobs_client() as client:
        place = submit(client, "batch", BATCH)
        wait_for(lambda: tasks.hanging)
        time.sleep(settings().job_lease_s)
        ended(client, submit(client, HOP["calculation"], HOP["input"]))  # The older job would be claimed first.
        assert [job.token for job in job_store().jobs_of(NO_KEY)] == [1, 1]
        tasks.allowed = 1000
        assert_whole(client, place)


def test_a_job_that_kills_every_worker_fails(tasks):
    tasks.allowed = 0
    tasks.errors = [BusyError("Died.", code="worker_lost") for _ in range(100)]
    with jobs_client() as client:
        place = submit(client, "batch", BATCH)
        assert ended(client, place)["status"] == "failed"
        assert problem(client.get(f"{place}/result")) == (503, "worker_lost")


def test_a_job_waits_for_room_on_the_disk(tasks, monkeypatch):
    errors = [OSError(errno.ENOSPC, "No space left on device")] * 2
    save = results.save_as_ours

    def save_unless_full(*arguments):
        if errors:
            raise errors.pop()
        save(*arguments)

    monkeypatch.setattr(results, "save_as_ours", save_unless_full)
    with jobs_client() as client:
        assert_whole(client, submit(client, "batch", BATCH))
    assert (errors, tasks.count) == ([], TASK_COUNT)


def test_a_job_goes_on_through_an_outage_of_the_database(tasks, monkeypatch):
    refused = []

    def away(*arguments):
        refused.append(arguments)
        raise unavailable("the database cannot be reached.")

    with jobs_client() as client:
        place = half_done(client, tasks)
        with monkeypatch.context() as outage:
            for method in ("renew", "claim", "succeed", "release"):
                outage.setattr(Leases, method, away)
            tasks.allowed = 1000
            wait_for(lambda: len(refused) > 30 and list(settings().state_dir.rglob("result.json")))
        assert_whole(client, place)
    assert tasks.count == TASK_COUNT


def test_a_shutdown_in_the_moment_of_success_keeps_the_result(monkeypatch):
    succeed = Leases.succeed

    def succeed_unheard(*arguments):
        succeed(*arguments)
        raise unavailable("the database cannot be reached.")

    monkeypatch.setattr(Leases, "succeed", succeed_unheard)
    with jobs_client() as client:
        place = submit(client, "batch", BATCH)
        ended(client, place)
    assert_whole(jobs_client(), place)


@pytest.mark.long
def test_a_killed_service_resumes_its_job_from_the_finished_tasks(with_data, configure):
    configure(job_lease_s=1, heavy_workers=1)
    grid = {"south_deg": -60, "north_deg": 60, "west_deg": -180, "east_deg": 179, "step_deg": 1.5}
    coverage = example("hf/coverage", grid=grid, hours_utc=list(range(10)), columns=[])

    def saved():
        return {path: path.stat().st_mtime_ns for path in settings().state_dir.rglob("*.task")}

    with running_service() as (url, process):
        place = http.post(f"{url}/v1/jobs", json={"calculation": "hf/coverage", "input": coverage}).headers["location"]
        wait_for(lambda: len(saved()) >= 3)
        process.send_signal(signal.SIGKILL)
        process.wait()
    before = saved()
    cut_short = max(before, key=lambda path: int(path.stem))  # Perhaps.
    del before[cut_short]

    with running_service() as (url, _):
        wait_for(lambda: len(saved()) > len(before) + 1)
        assert before.items() <= saved().items()  # Tasks are saved in order, so none of these has run again.
        assert ended(http, url + place)["status"] == "successful"
        assert http.get(f"{url}{place}/result").content == http.post(f"{url}/v1/hf/coverage", json=coverage).content
