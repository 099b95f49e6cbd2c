"""Runs long work on a remote service as a job, which outlasts a gateway's timeout and a restart."""

import asyncio
import hashlib
import json
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import httpx
from pydantic import BaseModel, ValidationError

from app.api.operations import PLAN_CHECK
from app.calculations.core.problems import Problem
from app.calculations.entries import calculation_of, job_of, seconds_of_entry
from app.cli.client import CutError, Message, Read, Service, T, TransientError, read_whole
from app.cli.progress import Show
from app.domain.errors import LimitError, RefusalError

LONG_S = 2.0
"""Work that is estimated at more than this on one core is a job. A busy service takes many times the estimate."""
_LARGE_BYTES = 2**20
_FIRST_POLL_S = 0.1
_LONGEST_POLL_S = 2.0
_PATIENCE_S_PER_RETRY = 60


class _Status(BaseModel):
    """What the command reads of a job's state."""

    id: str
    status: str
    done: int
    total: int
    error: Problem | None = None


class ServiceWithJobs(Service):
    """A remote service. If it has no jobs, or cannot take one, each call is one request."""

    def __init__(self, client: httpx.AsyncClient, retries: int, jobs: dict[str, bool]) -> None:
        """`jobs` gets the id of each job that is submitted, and whether its outcome has been read."""
        super().__init__(client, retries, is_remote=True)
        self._jobs = jobs
        self._takes_jobs = True
        self._edition: str | None = None
        self._estimated: tuple[Any, bool] = None, False

    async def remove_jobs(self) -> None:
        """One that cannot be deleted now is left to expire."""
        for job_id in self._jobs:
            await self._remove(job_id)

    async def _remove(self, job_id: str) -> None:
        with suppress(RefusalError, TransientError):
            await self._attempt(Message("DELETE", f"jobs/{job_id}"), read_whole)

    async def _call(
        self,
        message: Message,
        read: Read[T],
        show: Show,
        data: Any,
        without_job: Callable[[], Awaitable[T]] | None = None,
    ) -> T:
        if message.body is None:
            return await self._exchange(message, read)
        if not self._is_long(message, data):
            with suppress(CutError):
                return await self._exchange(message, read, self._has_jobs)
        key = ""
        while await self._has_jobs():
            key = _digest(key, self._edition, message.path, message.query.get("plots"), message.body)
            if (job := await self._submit(message, key)) is None:
                break
            # An earlier run has used this key up. Each later run comes to the same next key.
            if job.status in ("dismissed", "failed"):
                continue
            self._jobs[job.id] = False
            try:
                answer = await self._result(job, message.query["format"], read, show)
            except RefusalError as refusal:
                code = refusal.faults[0].code
                if code not in ("unknown_job", "job_lost", "job_dismissed"):
                    raise
                self._jobs.pop(job.id, None)
                # If it is dismissed, the same command elsewhere has fetched the result, and this one runs it again.
                if code != "job_dismissed":  # The service loses jobs, as do replicas that share no store.
                    self._takes_jobs = False
                    await self._remove(job.id)
            else:
                self._jobs[job.id] = True
                return answer
        return await (without_job() if without_job else self._exchange(message, read))

    def _is_long(self, message: Message, data: Any) -> bool:
        """The parts of a plan come with the same data, which is estimated once."""
        if len(message.body or "") > _LARGE_BYTES:
            return True
        if data is not self._estimated[0]:
            self._estimated = data, _is_estimated_long(message.path, data)
        return self._estimated[1]

    async def _has_jobs(self) -> bool:
        """Learns the service's version and data, which are part of a job's key, so that no result is stale."""
        if self._takes_jobs and self._edition is None:
            try:
                about = await self._exchange(Message("GET", "about"), read_whole)
                # Some defaults and warnings depend on the month.
                self._edition = f"{datetime.now(UTC):%Y-%m} {about.text}"
            except RefusalError:
                self._takes_jobs = False
        return self._takes_jobs

    async def _submit(self, message: Message, key: str) -> _Status | None:
        """None if the service does not take the job. The route itself then answers, or says what is wrong."""
        query = {name: value for name, value in message.query.items() if name != "format"}
        query["calculation"] = message.path
        try:
            submission = replace(message, path="jobs", query=query, headers={"Idempotency-Key": key})
            return await self._exchange(submission, self._read_status)
        except RefusalError:
            self._takes_jobs = False
            return None

    async def _result(self, job: _Status, form: str, read: Read[T], show: Show) -> T:
        wait_s = _FIRST_POLL_S
        while job.status in ("accepted", "running"):
            await asyncio.sleep(wait_s)
            wait_s = min(1.3 * wait_s, _LONGEST_POLL_S)
            job = await self._patiently(Message("GET", f"jobs/{job.id}"), self._read_status)
            if job.total > 0:
                show(job.done, job.total, "tasks")
        if job.error is not None:
            self._jobs.pop(job.id, None)
            await self._remove(job.id)
            refusal = RefusalError(job.error.detail)
            refusal.faults = [one.fault() for one in job.error.errors]
            raise refusal
        if job.status == "dismissed" and not 0 < job.total == job.done:
            self._jobs.pop(job.id, None)
            raise RefusalError(f"Job {job.id} was cancelled on the service. Repeat the command to start it again.")
        return await self._patiently(Message("GET", f"jobs/{job.id}/result", {"format": form}), read)

    async def _patiently(self, message: Message, read: Read[T]) -> T:
        """A job is safe while its service restarts, so the command waits much longer than for a request."""
        end_s = time.monotonic() + self._retries * _PATIENCE_S_PER_RETRY
        while True:
            try:
                return await self._attempt(message, read)
            except TransientError as failure:
                if time.monotonic() >= end_s:
                    raise failure.refusal from None
            await asyncio.sleep(_LONGEST_POLL_S)

    async def _read_status(self, reply: httpx.Response) -> _Status:
        try:
            return _Status.model_validate_json(await reply.aread(), extra="ignore")
        except ValidationError:
            raise self.unexpected_reply() from None

    def _failure(self, content: bytes, reply: httpx.Response) -> Exception:
        """A store that is full or unavailable is not waited for at a submission, since the route can answer."""
        failure = super()._failure(content, reply)
        is_submission = reply.request.method == "POST" and reply.request.url.path.endswith("/v1/jobs")
        if is_submission and isinstance(failure, TransientError) and failure.refusal.faults[0].code != "unreachable":
            return failure.refusal
        return failure


def _digest(*parts: str | None) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _is_estimated_long(name: str, data: Any) -> bool:
    """By the estimates that split the work. What cannot be estimated here counts as short, until it is cut."""
    member = {PLAN_CHECK: "checks", "batch": "items"}.get(name)
    entries = [{"calculation": name, "input": data}]
    if member is not None:
        entries = data[member] if isinstance(data, dict) and isinstance(data.get(member), list) else []
    seconds = 0.0
    for given in entries:
        seconds += _seconds(given)
        if seconds > LONG_S:
            return True
    return False


def _seconds(given: Any) -> float:
    calculation = calculation_of(given)
    try:
        request = None if calculation is None else job_of(calculation.name, given.get("input"))[1]
        work = {} if request is None else request.rough_work() or request.work()
    except LimitError:  # The service's limits may be higher than those here.
        return 2 * LONG_S
    except Exception:  # The service says what is wrong, or has the data that is missing here.
        return 0.0
    return seconds_of_entry(given, work)
