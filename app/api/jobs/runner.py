"""Claims jobs from the store, and runs them on the application's workers."""

import asyncio
import json
import logging
import time
from collections.abc import AsyncIterator, Callable
from contextlib import aclosing, asynccontextmanager, suppress
from typing import TYPE_CHECKING, Any, TypeVar

from anyio import CapacityLimiter, to_thread
from fastapi import FastAPI

from app.api.calls import RawReply
from app.api.jobs.results import call_to_run
from app.api.jobs.submission import operation_named
from app.api.pipeline import run_on_workers
from app.api.request_cost import Cost, cost_of_body
from app.calculations.core.problems import Problem
from app.domain.errors import BusyError, RefusalError
from app.execution.checkpoints import Checkpoints
from app.execution.executors import Threads
from app.execution.jobs import job_store, may_hold_jobs
from app.execution.jobs.records import Lease
from app.execution.logs import REQUEST_ID
from app.execution.resuming_workers import ResumingWorkers
from app.execution.tasks import as_refusal
from app.execution.turns import as_job, current_turn
from app.execution.workers import Workers
from app.settings import settings

if TYPE_CHECKING:
    from app.execution.jobs.store import JobStore

ValueT = TypeVar("ValueT")
POLL_S = 1.0
"""How often the store is asked for work, and so how soon a job stops that another process has dismissed."""
RETRY_S = 5.0
"""How long a job waits for a cluster that is away, or for room on the disk."""
MAX_LOST_WORKERS = 4
"""A job fails once so many workers in a row have died with no task finished, since it is then their cause of death."""
_SWEEP_S = 60.0

log = logging.getLogger("radiorel")


async def in_store(action: Callable[["JobStore"], ValueT], limiter: CapacityLimiter) -> ValueT:
    """Use the store in a thread. With a limiter of its own, a database that hangs takes no threads from other work."""
    return await to_thread.run_sync(lambda: action(job_store()), limiter=limiter)


def has_store() -> bool:
    """Whether there may be jobs. Until then the store is not opened, which would load SQLAlchemy and create files."""
    return settings().database_url is not None or may_hold_jobs()


class Runner:
    """The jobs that one serving process runs: one in a slot for each worker, and one more for as long as it is short.

    Only its run shows whether a job is short. So while the slots are taken, each new job is tried once without one.
    """

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._threads = CapacityLimiter(workers.executor.size + 2)
        self._runs: dict[asyncio.Task[None], _Run] = {}
        self._woken = asyncio.Event()
        self._is_closing = False
        self._looking = asyncio.create_task(self._look_for_work())

    def wake(self) -> None:
        """Look for work now."""
        self._woken.set()

    def stop(self, job_id: str) -> None:
        """Stop the work on a job, if it runs here."""
        for run in self._runs.values():
            if run.lease.job.id == job_id:
                run.stop()

    async def close(self) -> None:
        """Stop, and give the jobs back, so that another process need not wait for their leases to run out."""
        self._is_closing = True
        self.wake()
        await self._looking
        for run in self._runs.values():
            run.stop()
        await asyncio.gather(*self._runs)

    async def _look_for_work(self) -> None:
        next_sweep = 0.0
        is_failing = False
        while not self._is_closing:
            self._woken.clear()
            try:
                if has_store():
                    if time.monotonic() >= next_sweep:
                        next_sweep = time.monotonic() + min(_SWEEP_S, settings().job_retention_s)
                        await in_store(lambda store: store.sweep(), self._threads)
                    await self._claim()
                is_failing = False
            except Exception as error:
                if not is_failing:
                    log.error("Cannot look for jobs. %s", as_refusal(error))
                is_failing = True
            with suppress(TimeoutError):
                await asyncio.wait_for(self._woken.wait(), POLL_S)

    async def _claim(self) -> None:
        while not self._is_closing:
            runs = self._runs.values()
            has_slot = sum(run.has_slot for run in runs) < self._workers.executor.size
            if not has_slot and not all(run.has_slot for run in runs):
                return
            if (lease := await self._next_lease(only_new=not has_slot)) is None:
                return
            run = _Run(lease, has_slot, self._workers, self._threads)
            task = asyncio.create_task(run.hold())
            self._runs[task] = run
            task.add_done_callback(self._runs.pop)
            task.add_done_callback(lambda _: self.wake())

    async def _next_lease(self, only_new: bool) -> Lease | None:
        running = [run.lease.job.id for run in self._runs.values()]
        return await in_store(lambda store: store.leases.claim(running, only_new), self._threads)


class _Run(ResumingWorkers):
    """One job under one lease, on the executors of the service's workers."""

    def __init__(self, lease: Lease, has_slot: bool, workers: Workers, threads: CapacityLimiter) -> None:
        checkpoints = Checkpoints(lease.job.tasks_folder, lease.job.id, self._say_in_log)
        super().__init__(workers.executor, workers.executor_for_tasks(0), checkpoints)
        self.lease = lease
        self.has_slot = has_slot
        self._threads = threads
        self._progress = (0, 0)
        self._retry_s = 0.0
        self._has_ended = False
        self._working = asyncio.create_task(self._work())

    def stop(self) -> None:
        """Cancel the job's tasks."""
        self._working.cancel()

    def show_progress(self, done: int, total: int, resumed: int) -> None:
        """It is recorded when the lease is next renewed."""
        self._progress = (done, total)

    async def hold(self) -> None:
        """Renew the lease while the work lasts, and release it if the job has not ended then."""
        while not (await asyncio.wait([self._working], timeout=min(POLL_S, self.lease.seconds / 3)))[0]:
            # The work goes on through an outage of the database. Its result counts only if the lease is still ours.
            with suppress(BusyError):
                if not await self._renew():
                    self.stop()
        if not self._has_ended:
            with suppress(BusyError):  # The lease then runs out.
                await self._renew()
                await in_store(lambda store: store.leases.release(self.lease, self._retry_s), self._threads)

    async def _renew(self) -> bool:
        return await in_store(lambda store: store.leases.renew(self.lease, *self._progress), self._threads)

    async def _work(self) -> None:
        REQUEST_ID.set(self.lease.job.id)
        try:
            outcome = await self._compute_despite_lost_workers()
        except Exception as error:
            refusal = as_refusal(error)
            if isinstance(refusal, BusyError) and not _is_lost_worker(refusal):
                log.warning("A job waits, and will be tried again. %s", refusal)
                self._retry_s = min(RETRY_S, self.lease.seconds)
                return
            problem = Problem.of(refusal).model_dump(mode="json")
            await self._end(lambda store: store.leases.fail(self.lease, problem))
        else:
            self._progress = max(self._progress, (1, 1))  # Work that is not split is one task.
            await self._end(lambda store: store.leases.succeed(self.lease, outcome))

    async def _end(self, record: Callable[["JobStore"], bool]) -> None:
        """Record how the job has ended, however long the database takes to come back."""
        while not self._has_ended:
            try:
                await self._renew()
                await in_store(record, self._threads)
                self._has_ended = True
            except BusyError:
                await asyncio.sleep(POLL_S)

    async def _compute_despite_lost_workers(self) -> dict[str, Any]:
        lost_count = 0
        while True:
            done_before = self._progress[0]
            try:
                return await self._compute()
            except BusyError as refusal:
                lost_count = 1 if self._progress[0] > done_before else lost_count + 1
                if not _is_lost_worker(refusal) or lost_count >= MAX_LOST_WORKERS:
                    raise
            await asyncio.sleep(lost_count * POLL_S)

    async def _compute(self) -> dict[str, Any]:
        operation_named(self.lease.job.calculation)
        call = await to_thread.run_sync(call_to_run, self.lease.job)
        with as_job(self._keep_slot_or_give_way):
            if cost_of_body(len(call.body)) is Cost.HEAVY:
                await current_turn().become_long()
            async with aclosing(run_on_workers(self, call)) as pieces:
                reply = await anext(pieces)
        assert isinstance(reply, RawReply)
        return dict(json.loads(reply.body))

    async def _keep_slot_or_give_way(self) -> None:
        """The job has proved long. Without a slot, it goes back to its place in the queue."""
        if not self.has_slot:
            self.stop()
            await asyncio.Event().wait()

    def _say_in_log(self, message: str) -> None:
        log.warning("Job %s: %s", self.lease.job.id, message)


def _is_lost_worker(refusal: RefusalError) -> bool:
    return refusal.faults[0].code == "worker_lost"


@asynccontextmanager
async def running_jobs(app: FastAPI) -> AsyncIterator[None]:
    """The lifespan of the routes for jobs, within that of the workers. Without workers, jobs run in threads."""
    runner = app.state.radiorel_jobs = Runner(getattr(app.state, "radiorel_workers", None) or Workers(Threads()))
    try:
        yield
    finally:
        del app.state.radiorel_jobs
        await runner.close()
