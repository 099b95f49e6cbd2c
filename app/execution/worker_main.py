"""The main loop of a worker process: it reads pickled tasks from one pipe, and writes their outcomes to another."""

import gc
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO

import cloudpickle
import psutil

from app.execution.logs import REQUEST_ID, configure_logs

READY = b"radiorel worker ready\n"
"""Precedes the first message. Whatever Python's start-up has printed before it is skipped."""
_LENGTH_BYTES = 8
_NICENESS = 10
STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
"""Windows stops a server with SIGBREAK, which reaches every process of the console."""


def send(pipe: IO[bytes], message: bytes) -> None:
    """Write one message, preceded by its length."""
    pipe.write(len(message).to_bytes(_LENGTH_BYTES))
    pipe.write(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    """Read one message. Raises EOFError if the other process ends before the message is complete."""
    length = int.from_bytes(_read_exactly(pipe, _LENGTH_BYTES))
    return _read_exactly(pipe, length)


def _read_exactly(pipe: IO[bytes], count: int) -> bytes:
    data = pipe.read(count)
    if len(data) < count:
        raise EOFError
    return data


def main() -> None:
    """Run tasks until the parent closes its pipe. The pipes arrive as standard input and output."""
    # Imports and large requests make millions of objects and few cycles. Looking for cycles meanwhile doubles the time.
    gc.disable()
    with open(os.dup(0), "rb") as tasks, open(os.dup(1), "wb") as outcomes:  # noqa: PTH123 (descriptors)
        # A library that prints must not corrupt the messages.
        null = os.open(os.devnull, os.O_RDWR)
        os.dup2(null, 0)
        os.dup2(null, 1)
        with suppress(EOFError, OSError):
            outcomes.write(READY)
            outcomes.flush()
            while True:
                module_count = len(sys.modules)
                send(outcomes, _run(tasks))
                # A full collection is worth its time only after a task that has left many objects.
                new_objects = gc.get_count()[0]
                gc.collect(generation=2 if new_objects > 10_000 else 0)
                if len(sys.modules) > module_count:
                    gc.freeze()  # Code lasts, so later collections are spared it.
        os._exit(0)  # Closing the pipe would try again to flush it.


def _run(tasks: IO[bytes]) -> bytes:
    """Run the next task, and return its value and its exception, pickled. Its log lines carry its request's id."""
    message = receive(tasks)
    outcome: bytes
    try:
        request_id, function, arguments = pickle.loads(message)
        del message  # It may be large.
        REQUEST_ID.set(request_id)
        outcome = cloudpickle.dumps((function(*arguments), None))
    except Exception as error:
        outcome = cloudpickle.dumps((None, error))
    return outcome


def prepare(parent_pid: int, preload: Callable[[], None] | None) -> int:
    """The first task, which returns the process id. Stop signals are ignored: only the parent ends a worker."""
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=_exit_with, args=(psutil.Process(parent_pid),), daemon=True).start()
    configure_logs()
    if preload:
        preload()
    # The priority falls only after preloading, so that a busy machine does not hold up the service's start.
    with suppress(psutil.AccessDenied):
        if sys.platform == "win32":
            psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            psutil.Process().nice(_NICENESS)
    gc.freeze()
    return os.getpid()


def _exit_with(parent: psutil.Process) -> None:
    """A parent that is killed cannot stop its workers."""
    with suppress(psutil.NoSuchProcess):
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(1)
    os._exit(1)
