"""One worker process, as its parent sees it.

Each worker has its own pair of pipes, and only the worker holds their far ends. So killing it affects no other request,
and its death shows as a closed pipe even in the middle of a message. The pools of the standard library and of loky
share their pipes: they fail all tasks when one process dies, or wait for ever for the rest of its message.
"""

import asyncio
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import IO, Any, cast

import cloudpickle
import psutil

from app.execution import worker_main
from app.execution.logs import REQUEST_ID

_BOOTSTRAP = f"import sys; sys.path[:] = sys.argv[1:]; from {worker_main.__name__} import main; main()"
"""The worker gets its parent's import path. Unlike multiprocessing, it does not import the parent's main module."""
MAX_GROWTH_BYTES = 500 * 2**20
"""Python seldom returns memory to the system, so a process that has grown by this much is worth replacing."""


class WorkerLostError(Exception):
    """The process died before it had finished its task."""


class Process:
    """Runs one task at a time, and can be killed in the middle of it."""

    def __init__(self) -> None:
        # The matrices are small: threads in the linear algebra would only take cores from other workers.
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
        command = [sys.executable, "-c", _BOOTSTRAP, *map(str, sys.path)]
        with _signals_blocked():
            self._child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        self._pid = self._child.pid
        self._tasks = cast("IO[bytes]", self._child.stdin)
        self._outcomes = cast("IO[bytes]", self._child.stdout)
        # The pipes are served by a thread, since not every event loop on Windows supports subprocesses.
        self._io_thread = ThreadPoolExecutor(1)
        self._io_thread.submit(self._skip_start_up_output)
        threading.Thread(target=self._child.wait, daemon=True).start()  # So that it never lingers as a zombie.

    async def start(self, preload: Callable[[], None] | None) -> None:
        """Return when it is ready for tasks."""
        # In a virtual environment on Windows, the child is only a launcher, whose id is not the worker's.
        self._pid = await asyncio.shield(self.submit(worker_main.prepare, os.getpid(), preload))
        self._first_bytes = self.memory_bytes()

    def is_alive(self) -> bool:
        """Whether it is still running."""
        return self._child.poll() is None

    def submit(self, function: Callable[..., Any], *arguments: Any) -> asyncio.Future[Any]:
        """Send it a task. Do not cancel the future: call `stop` to end a task."""
        running = asyncio.wrap_future(self._io_thread.submit(self._call, (REQUEST_ID.get(), function, arguments)))
        running.add_done_callback(_retrieve_exception)
        return running

    def has_grown(self) -> bool:
        """Whether it holds much more memory than at its start."""
        return self.memory_bytes() - self._first_bytes > MAX_GROWTH_BYTES

    def memory_bytes(self) -> int:
        """Its resident memory."""
        try:
            return psutil.Process(self._pid).memory_info().rss
        except psutil.Error:  # It has just died, which its next task will show.
            return 0

    def cpu_seconds(self) -> float:
        """The processor time that it has used; 0 once it has died."""
        try:
            return sum(psutil.Process(self._pid).cpu_times()[:2])
        except psutil.Error:
            return 0

    async def stop(self) -> None:
        """Kill it, and wait until it is gone."""
        self._child.kill()
        await asyncio.to_thread(self._clean_up)

    def _skip_start_up_output(self) -> None:
        for line in self._outcomes:
            if line.endswith(worker_main.READY):
                return

    def _call(self, task: tuple[Any, ...]) -> Any:
        message = cloudpickle.dumps(task)
        try:
            worker_main.send(self._tasks, message)
            message = worker_main.receive(self._outcomes)
        except (EOFError, OSError, MemoryError):  # Half a message may be left, so the pipes are of no further use.
            raise WorkerLostError from None
        value, error = pickle.loads(message)
        if error is not None:
            raise error
        return value

    def _clean_up(self) -> None:
        self._child.wait()
        self._io_thread.shutdown()
        self._outcomes.close()
        with suppress(OSError):  # Part of a task may be left in the buffer.
            self._tasks.close()


def was_lost(task: asyncio.Future[Any]) -> bool:
    """Whether a finished task failed because its process died."""
    return isinstance(task.exception(), WorkerLostError)


def _retrieve_exception(task: asyncio.Future[Any]) -> None:
    """asyncio logs a failure that nobody has looked at, such as that of a task whose process we killed."""
    if not task.cancelled():
        task.exception()


@contextmanager
def _signals_blocked() -> Iterator[None]:
    """A child inherits the signal mask, so Ctrl-C cannot hit it before `worker_main.prepare` has run."""
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, worker_main.STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)
