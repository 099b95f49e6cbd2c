"""A pool of resources whose waiters are served by priority."""

import asyncio
import heapq
import itertools
from collections.abc import Iterable
from typing import Generic, TypeVar

ItemT = TypeVar("ItemT")


class PriorityPool(Generic[ItemT]):
    """The waiter of the lowest rank gets the item that was put back last."""

    def __init__(self, items: Iterable[ItemT] = ()) -> None:
        self._items = list(items)
        self._waiting: list[tuple[float, int, asyncio.Future[ItemT]]] = []
        self._arrivals = itertools.count()

    def __len__(self) -> int:
        return len(self._items)

    def put(self, item: ItemT) -> None:
        """Add one, or give it back."""
        while self._waiting:
            *_, granted = heapq.heappop(self._waiting)
            if not granted.cancelled():
                granted.set_result(item)
                return
        self._items.append(item)

    async def get(self, rank: float) -> ItemT:
        """Take one."""
        if self._items:
            return self._items.pop()
        granted: asyncio.Future[ItemT] = asyncio.get_running_loop().create_future()
        heapq.heappush(self._waiting, (rank, next(self._arrivals), granted))
        try:
            return await granted
        except asyncio.CancelledError:
            if not granted.cancelled():
                self.put(granted.result())
            raise
