"""Whose task goes first: that of short work, of a long request, or of a job.

A request is short until its size, its estimate or the processor time that it has used shows otherwise. Short work
needs no slot, and long work never holds every process. So short work waits only for other short work.
"""

import asyncio
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

SHORT_S = 0.5
"""The greatest estimate of short work."""
SHORT_USED_S = 5.0
"""The most processor time of short work. It allows for a new process, which has yet to import what it needs."""
JOB_DELAY_S = 30.0
"""A job's task lets the tasks of requests pass for so long. Then it takes its turn, so that no job starves."""


@dataclass
class Turn:
    """The priority of one request or job."""

    take_slot: Callable[[], Awaitable[None]] | None = None
    """While the work is short: how it joins the queue of long work."""
    delay_s: float = 0.0
    """For how long its tasks let later ones pass."""
    used_s: float = 0.0
    """The processor time that it has used while short."""
    _joining: asyncio.Lock = field(default_factory=asyncio.Lock)

    @property
    def is_short(self) -> bool:
        """Whether nothing has yet shown it to be long."""
        return self.take_slot is not None

    async def become_long(self) -> None:
        """Return when it has a slot, if it needs one. A full queue refuses it."""
        async with self._joining:
            if self.take_slot is not None:
                await self.take_slot()
                self.take_slot = None

    def due(self) -> float:
        """The rank of a task that is submitted now. The lowest goes first."""
        return time.time() + self.delay_s


_TURN: ContextVar[Turn] = ContextVar("turn")


def current_turn() -> Turn:
    """Work that was given no turn is long."""
    return _TURN.get(Turn())


@contextmanager
def taking(turn: Turn) -> Iterator[None]:
    """Whatever is given to an executor within this block has that priority."""
    token = _TURN.set(turn)
    try:
        yield
    finally:
        _TURN.reset(token)


def as_job(take_slot: Callable[[], Awaitable[None]] | None = None) -> AbstractContextManager[None]:
    """Wrap a job's `run_on_workers` in this. Its tasks yield to requests. With `take_slot` it begins as short work."""
    return taking(Turn(take_slot, JOB_DELAY_S))
