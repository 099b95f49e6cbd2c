"""The executor of a Dask cluster. The cluster is trusted: what its workers send back is unpickled here."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import CancelledError as LostFutureError
from contextlib import suppress
from typing import Any, TypeVar, cast
from uuid import uuid4

import cloudpickle
from anyio import to_thread
from distributed import Client, KilledWorker

from app.domain.errors import BusyError
from app.execution import serialisation
from app.execution.dask_worker import Report, entry_point
from app.execution.installation import Installation
from app.execution.turns import current_turn

ValueT = TypeVar("ValueT")
CONNECT_S = 4.0
SCHEDULER_TIMEOUT_S = 30.0
"""A scheduler that does not answer for so long counts as lost."""
WITHOUT_WORKERS_S = 20.0
"""How long a task waits on a cluster without workers. It is time enough for Dask to restart one that has died."""
_POLL_S = 1.0


class Cluster:
    """An `Executor` that connects when it has work, and again after it has lost its scheduler."""

    is_ready = True

    def __init__(self, address: str) -> None:
        self._address = address
        self._client: Any = None
        self._threads = 0
        self._digest = ""
        self._polling: asyncio.Task[None] | None = None
        self._polled_at = 0.0
        self._send_locks: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._entry_point = entry_point()

    @property
    def size(self) -> int:
        """The threads of all its workers, when they were last counted."""
        return max(self._threads, 1)

    async def run(self, function: Callable[..., ValueT], *arguments: Any) -> ValueT:
        """The function's value, from any worker. Cancelling removes it from the queue, but cannot stop it."""
        pickled = cloudpickle.dumps((function, serialisation.without_shared_data(arguments)))
        preferred = None
        while True:
            name, address, (outcome, value) = await self._attempt(pickled, preferred)
            if outcome == "done":
                return cast("ValueT", value)
            if outcome == "refused":
                raise value
            if outcome == "cache_miss":
                await self._send_shared_data(serialisation.shared_data_of(arguments), address)
                preferred = [address]
            elif difference := await self._difference(outcome, value):
                who = address if name == address else f"{name} ({address})"
                message = (
                    f"The Dask worker {who} does not match this installation. {difference} "
                    "Give it the same radiorel, data and settings, or stop it."
                )
                raise BusyError(message, code="worker_differs")

    async def close(self) -> None:
        """Leave the cluster, whose scheduler then drops the tasks of this client."""
        if self._polling is not None:
            self._polling.cancel()
            await asyncio.gather(self._polling, return_exceptions=True)
        await self._disconnect()

    async def _attempt(self, pickled: bytes, preferred: list[str] | None) -> tuple[str, str, Report]:
        """Offer a task to the cluster once. Gives the name, the address and the report of the worker that took it."""
        await self._poll()
        client = self._client
        if client is None or client.status != "running":
            raise self._lost()
        future = client.submit(
            self._entry_point,
            self._digest,
            pickled,
            key=f"radiorel-{uuid4().hex}",
            priority=-current_turn().due(),
            workers=preferred,
            allow_other_workers=preferred is not None,
        )
        result = asyncio.ensure_future(future.result())
        try:
            await self._watch(result, client)
            return cast("tuple[str, str, Report]", result.result())
        except KilledWorker:
            message = (
                "Several Dask workers died on one task of this request, perhaps for lack of memory. "
                "Give them more memory, or split the request."
            )
            raise BusyError(message, code="worker_lost") from None
        except (LostFutureError, OSError):
            raise self._lost() from None
        finally:
            result.cancel()
            future.release()

    async def _watch(self, result: asyncio.Future[Any], client: Any) -> None:
        """Wait for a result as long as one can come. Dask itself would wait for ever."""
        had_workers_at = time.monotonic()
        while True:
            await asyncio.wait([result], timeout=_POLL_S)
            if result.done() and not result.cancelled():
                return
            await self._poll()
            if result.cancelled() or self._client is not client:
                raise self._lost()
            if self._threads:
                had_workers_at = time.monotonic()
            elif time.monotonic() - had_workers_at > WITHOUT_WORKERS_S:
                message = f"The Dask scheduler at {self._address} has no workers. Start one, and try again."
                raise BusyError(message, code="cluster_unavailable")

    async def _poll(self) -> None:
        """Connect if need be, and count the workers again once a second. Tasks that ask meanwhile share the outcome."""
        if self._polling is None or (self._polling.done() and time.monotonic() - self._polled_at > _POLL_S):
            self._polling = asyncio.create_task(self._refresh())
            # asyncio would log a failure for which no task is waiting any more.
            self._polling.add_done_callback(lambda poll: poll.cancelled() or poll.exception())
        await asyncio.shield(self._polling)

    async def _refresh(self) -> None:
        if self._client is None or self._client.status != "running":
            await self._disconnect()
            await self._connect()
        try:
            async with asyncio.timeout(SCHEDULER_TIMEOUT_S):
                self._threads = sum((await self._client.nthreads()).values())
        except (OSError, RuntimeError):
            await self._disconnect()
            raise self._lost() from None
        await self._read_installation()
        self._polled_at = time.monotonic()

    async def _connect(self) -> None:
        try:
            async with asyncio.timeout(SCHEDULER_TIMEOUT_S):
                self._client = Client(self._address, asynchronous=True, set_as_default=False, timeout=CONNECT_S)
                await self._client
        except Exception as error:  # What Dask raises depends on what is wrong with the address, or listens there.
            await self._disconnect()
            message = (
                f"Cannot reach the Dask scheduler at {self._address}: {str(error) or 'it does not answer'}. "
                "Check the address, and that the scheduler is running."
            )
            raise BusyError(message, code="cluster_unavailable") from None

    async def _disconnect(self) -> None:
        client = self._client
        self._client = None
        self._send_locks.clear()
        if client is not None:
            with suppress(OSError):
                await asyncio.wait_for(client.close(), CONNECT_S)

    async def _send_shared_data(self, data: serialisation.SharedData, address: str) -> None:
        """Send a worker the shared data, unless another task has just done so. If it has died, another will ask."""
        async with self._send_locks[address]:
            client = self._client
            if client is None:
                raise self._lost()
            with suppress(OSError):
                missing = await client.run(serialisation.missing_from_cache, list(data), workers=[address])
                if missing.get(address):
                    await client.run(serialisation.add_to_cache, data, workers=[address])

    async def _read_installation(self) -> Installation:
        installation = await to_thread.run_sync(Installation.here, abandon_on_cancel=True)
        self._digest = installation.digest()
        return installation

    async def _difference(self, outcome: str, theirs: Any) -> str | None:
        """Why a worker would not run a task. None if a file was just added for both, so that it is worth a new try."""
        if outcome == "not_installed":
            return f"It has no radiorel, or another version ({theirs})."
        ours = await self._read_installation()
        if theirs.keys() != vars(ours).keys():
            return f"It has another version of radiorel ({theirs.get('version')})."
        return Installation(**theirs).difference_from(ours)

    def _lost(self) -> BusyError:
        message = f"The connection to the Dask scheduler at {self._address} was lost. Check that it is running."
        return BusyError(message, code="cluster_unavailable")
