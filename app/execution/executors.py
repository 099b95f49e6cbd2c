"""The interface to where heavy work runs: threads, local processes or a cluster."""

import asyncio
from collections import deque
from collections.abc import AsyncGenerator, Callable, Iterable
from typing import Any, Protocol, TypeVar

from anyio import to_thread

ValueT = TypeVar("ValueT")


class Executor(Protocol):
    """Runs functions somewhere else. They are functions of modules, and their arguments and values can be pickled."""

    @property
    def size(self) -> int:
        """How many it runs at once."""

    @property
    def is_ready(self) -> bool:
        """Whether it has started."""

    async def run(self, function: Callable[..., ValueT], *arguments: Any) -> ValueT:
        """The function's value. Cancelling this removes it from the queue, or stops it if possible."""

    async def close(self) -> None:
        """Stop whatever it is doing."""


class Threads:
    """Threads of this process, for an application that has no workers. A function that has begun cannot be stopped."""

    size = 1
    is_ready = True

    async def run(self, function: Callable[..., ValueT], *arguments: Any) -> ValueT:
        """The function's value."""
        return await to_thread.run_sync(function, *arguments, abandon_on_cancel=True)

    async def close(self) -> None:
        """There is nothing to stop."""


async def in_order(
    executor: Executor, function: Callable[[Any], ValueT], arguments: Iterable[Any]
) -> AsyncGenerator[ValueT, None]:
    """The function's value for each argument. Closing this cancels the rest.

    Only a few are submitted ahead, so that requests take turns, and values do not pile up unread.
    """
    ahead: deque[asyncio.Task[ValueT]] = deque()
    try:
        for argument in arguments:
            ahead.append(asyncio.create_task(executor.run(function, argument)))
            if len(ahead) >= 2 * executor.size:
                yield await ahead.popleft()
        while ahead:
            yield await ahead.popleft()
    finally:
        for task in ahead:
            task.cancel()
        await asyncio.gather(*ahead, return_exceptions=True)
