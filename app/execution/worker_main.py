"""What a worker process does around its tasks."""

import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import psutil

from app.api.preload import warm_up
from app.execution.logs import REQUEST_ID, configure_logs

ValueT = TypeVar("ValueT")
_NICENESS = 10
STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
"""Windows stops a server with SIGBREAK, which reaches every process of the console."""


def prepare(parent_pid: int, warm: bool) -> None:
    """Set the process up. Only its parent decides when it ends, so that a signal to them all cuts no work short."""
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(psutil.Process(parent_pid),), daemon=True).start()
    configure_logs()
    if warm:
        warm_up()
    # The priority falls only after warming, so that a busy machine does not hold up the service's start.
    with suppress(psutil.AccessDenied):
        if sys.platform == "win32":
            psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            psutil.Process().nice(_NICENESS)
    # A large request makes millions of objects and few cycles. Looking for cycles meanwhile doubles its time.
    gc.freeze()
    gc.disable()


def run(request_id: str | None, function: Callable[..., ValueT], arguments: tuple[Any, ...]) -> ValueT:
    """One task, whose log lines carry its request's id."""
    REQUEST_ID.set(request_id)
    try:
        return function(*arguments)
    finally:
        # A full collection is worth its time only after a task that has left many objects.
        new_objects = gc.get_count()[0]
        gc.collect(generation=2 if new_objects > 10_000 else 0)


def _end_with(parent: psutil.Process) -> None:
    """A parent that is killed cannot stop its workers."""
    with suppress(psutil.NoSuchProcess):
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(1)
    os._exit(1)
