"""Delays SIGTERM, so that a load balancer sees /readyz fail while the service still answers."""

import asyncio
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from fastapi import FastAPI

from app.settings import settings


@contextmanager
def draining_on_sigterm(app: FastAPI) -> Iterator[None]:
    """Stand before the handler that the server has installed. Ctrl-C still reaches the server at once."""
    app.state.radiorel_draining = False
    stop = signal.getsignal(signal.SIGTERM)
    if not callable(stop) or threading.current_thread() is not threading.main_thread():
        yield
        return
    loop = asyncio.get_running_loop()

    def drain(number: int, _: FrameType | None) -> None:
        # A second signal does not hurry it: a worker gets one from its parent, and often one for the process group.
        app.state.radiorel_draining = True
        loop.call_soon_threadsafe(loop.call_later, settings().drain_s, stop, number, None)

    signal.signal(signal.SIGTERM, drain)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, stop)


def is_draining(app: FastAPI) -> bool:
    """Whether the service has been told to stop."""
    return getattr(app.state, "radiorel_draining", False)
