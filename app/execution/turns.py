"""Whose task goes first: that of short work, of a long request, or of a job."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

JOB_DELAY_S = 30.0
"""A job's task lets the tasks of requests pass for so long. Then it takes its turn, so that no job starves."""


@dataclass
class Turn:
    """The standing of one request or job with the workers."""

    delay_s: float = 0.0

    def due(self) -> float:
        """The rank of a task that is submitted now. The lowest goes first."""
        return time.time() + self.delay_s


TURN: ContextVar[Turn] = ContextVar("turn", default=Turn())  # noqa: B039 (the default is never changed)


@contextmanager
def taking(turn: Turn) -> Iterator[None]:
    """Whatever is given to an executor within this block has that standing."""
    token = TURN.set(turn)
    try:
        yield
    finally:
        TURN.reset(token)


def as_job() -> AbstractContextManager[None]:
    """Wrap a job's `run_on_workers` in this. It takes no slot, has no deadline, and its tasks yield to requests."""
    return taking(Turn(delay_s=JOB_DELAY_S))
