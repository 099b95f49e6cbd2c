"""Who goes first on the workers. Long tasks last until a file appears, so no test measures a time."""

import asyncio
import json
import os

import pytest

from app.api import pipeline
from app.api.calls import Call
from app.domain.errors import BusyError
from app.execution import process_pool, turns
from app.execution.executors import Threads
from app.execution.priority_pool import PriorityPool
from app.execution.process_pool import Processes
from app.execution.turns import as_job
from app.execution.workers import Workers
from tests.support import example, workers_of


@pytest.fixture
def hold(tmp_path):
    """A task that notes each of its starts in a file, and uses the processor until the file `end` exists."""

    def task(name):
        with (tmp_path / "starts").open("a") as starts:
            starts.write(name)
        while not (tmp_path / "end").exists():
            pass
        return name

    (tmp_path / "starts").touch()
    task.started = (tmp_path / "starts").read_text
    task.end = (tmp_path / "end").touch
    return task


def with_workers(scenario, cluster=None):
    async def run():
        workers = Workers(Processes(1), cluster)
        try:
            await asyncio.wait_for(scenario(workers), 120)
        finally:
            await workers.close()

    asyncio.run(run())


async def until(condition):
    while not condition():
        await asyncio.sleep(0.01)


def request(workers, function, *arguments, may_be_short=True, kind="any"):
    async def run():
        async with workers.turn(kind, may_be_short):
            return await workers.executor.run(function, *arguments)

    return asyncio.create_task(run())


def job(workers, function, *arguments):
    with as_job():
        return asyncio.create_task(workers.executor.run(function, *arguments))


def test_short_work_passes_a_job_a_slot_and_a_full_queue_on_a_process_that_then_goes(configure, monkeypatch, hold):
    configure(max_queue=1)
    monkeypatch.setattr(process_pool, "SPARE_IDLE_S", 0)
    others = workers_of(os.getpid())

    async def scenario(workers):
        long = [job(workers, hold, name) for name in "jk"]
        await until(hold.started)
        long += [request(workers, hold, name, may_be_short=False) for name in "ab"]
        with pytest.raises(BusyError, match="queue is full"):
            await request(workers, hold, "c", may_be_short=False)
        assert len(workers_of(os.getpid()) - others) == 1
        assert await request(workers, abs, -1) == 1
        await until(lambda: len(workers_of(os.getpid()) - others) == 1)
        assert hold.started() == "j"
        hold.end()
        await asyncio.gather(*long)
        assert hold.started()[:2] == "ja"  # The request has passed the second job.

    with_workers(scenario)


def test_a_job_that_has_waited_long_enough_goes_before_a_request(monkeypatch, hold):
    monkeypatch.setattr(turns, "JOB_DELAY_S", 0)

    async def scenario(workers):
        hold.end()
        await asyncio.gather(
            *(job(workers, hold, name) for name in "jk"), request(workers, hold, "a", may_be_short=False)
        )
        assert hold.started() == "jka"

    with_workers(scenario)


def test_work_that_only_looked_short_goes_on_in_a_free_slot_or_else_gives_way(monkeypatch, hold):
    monkeypatch.setattr(turns, "SHORT_USED_S", 0.2)
    monkeypatch.setattr(process_pool, "GRACE_S", 0.05)

    async def scenario(workers):
        long = [request(workers, hold, name) for name in "abc"]
        await until(lambda: hold.started() == "ab")
        assert await request(workers, hold.started, kind="other") == "ab"  # It has passed the third.
        await until(lambda: not workers._short)
        hold.end()
        assert await asyncio.gather(*long) == ["a", "b", "c"]
        assert (hold.started().count("a"), hold.started().count("b")) == (1, 2)

    with_workers(scenario)


def test_short_work_of_several_tasks_stays_off_a_busy_cluster():
    class Busy(Threads):
        async def run(self, *_):
            await asyncio.Event().wait()

    hop = {"calculation": "degradation/hop", "input": example("degradation/hop")}
    call = Call("batch", json.dumps({"items": [hop] * 20}).encode())
    assert len(pipeline.begin(call).tasks) > 1

    async def scenario(workers):
        async with workers.turn(call.name, may_be_short=True):
            (reply,) = [piece async for piece in pipeline.run_on_workers(workers, call)]
        assert reply.status == 200

    with_workers(scenario, Busy())


def test_a_single_task_with_a_long_estimate_is_not_begun_as_short(monkeypatch):
    call = Call("interference/assignment", json.dumps(example("interference/assignment")).encode())
    assert pipeline.begin(call, only_if_short=True).status == 200
    monkeypatch.setattr(pipeline, "SHORT_S", 0)
    assert pipeline.begin(call, only_if_short=True) is None


def test_a_thing_granted_to_a_cancelled_task_goes_to_the_next():
    async def scenario():
        stock = PriorityPool()
        second, first = (asyncio.create_task(stock.get(rank)) for rank in (2, 1))
        await asyncio.sleep(0)
        stock.put("thing")
        first.cancel()
        return await second

    assert asyncio.run(scenario()) == "thing"
