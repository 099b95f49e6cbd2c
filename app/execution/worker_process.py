"""One worker process, as a loky pool of its own.

A pool fails all its tasks when it loses a process. With several in one pool, those might be of other requests.
"""

import asyncio
import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing import resource_tracker
from typing import Any

import psutil
from loky import ProcessPoolExecutor
from loky.backend import get_context

from app.execution import worker_main
from app.execution.logs import REQUEST_ID

MOST_GROWTH_BYTES = 500 * 2**20
"""Python seldom returns memory to the system, so a process that has grown by this much is worth replacing."""


def can_start_processes() -> bool:
    """Whether the system has the semaphores that loky needs. Linux keeps them in /dev/shm, which a sandbox may lack."""
    try:
        get_context().Lock()
    except (OSError, ImportError):
        return False
    return True


class Process:
    """Runs one task at a time, and can be stopped mid-work."""

    def __init__(self, warm: bool) -> None:
        environment = {
            # The matrices are small: threads in the linear algebra would only take cores from other workers.
            "OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", "1"),
            # loky would end a process that has grown, and make the next request wait for a new one: see `has_grown`.
            "LOKY_MAX_MEMORY_LEAK_SIZE": "1e18",
        }
        self._pool = ProcessPoolExecutor(
            1, initializer=worker_main.prepare, initargs=(os.getpid(), warm), env=environment
        )

    async def start(self) -> None:
        """Return when it is ready for tasks."""
        with _signals_held():
            starting = self.submit(os.getpid)
        self._pid = await asyncio.shield(starting)
        # loky keeps the worker's ends of both pipes open here, for further workers. If the worker died halfway through
        # a large task or value, it would then wait for ever to send or receive the rest.
        self._pool._call_queue._reader.close()
        self._pool._result_queue._writer.close()
        self._first_bytes = self._memory_bytes()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> asyncio.Future[Any]:
        """Hand it a task. The future is not to be cancelled: `stop` is the way to end a task."""
        running = asyncio.wrap_future(self._pool.submit(worker_main.run, REQUEST_ID.get(), function, arguments))
        running.add_done_callback(_note_outcome)
        return running

    def has_grown(self) -> bool:
        """Whether it holds much more memory than at its start."""
        return self._memory_bytes() - self._first_bytes > MOST_GROWTH_BYTES

    async def stop(self) -> None:
        """Kill it, and wait until it is gone."""
        await asyncio.to_thread(self._shut_down)

    def _shut_down(self) -> None:
        feeder = self._pool._call_queue._thread
        self._pool.shutdown(kill_workers=True)
        # This thread holds semaphores until it ends, and uvicorn's processes exit without waiting for threads.
        if feeder is not None:
            feeder.join(timeout=1)

    def _memory_bytes(self) -> int:
        try:
            return psutil.Process(self._pid).memory_info().rss
        except psutil.Error:  # It has just died, which its next task will show.
            return 0


def was_lost(task: asyncio.Future[Any]) -> bool:
    """Whether a task that has ended did so by the death of its process."""
    return isinstance(task.exception(), BrokenProcessPool)


def _note_outcome(task: asyncio.Future[Any]) -> None:
    """asyncio logs a failure that nobody has looked at, such as that of a task whose process we killed."""
    if not task.cancelled():
        task.exception()


@contextmanager
def _signals_held() -> Iterator[None]:
    """A process that starts meanwhile inherits this, so that Ctrl-C cannot hit it before `worker_main.prepare` has run."""
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    # The start of Python's resource tracker would release the signals, so it comes first.
    resource_tracker.ensure_running()
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, worker_main.STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)
