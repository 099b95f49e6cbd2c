"""The frontier method: sweeps the edges, and merges the partial outcomes that look alike at the sweep's front.

A state has a column for each station on the front, after two for the source and the destination. The result is a
layered decision diagram, which can then be evaluated for any reliabilities.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from app.domain.arrays import Bools, Ints
from app.domain.reliability.network.reduction import DESTINATION, SOURCE, Edge

States: TypeAlias = NDArray[np.uint8]
FAILED, SUCCEEDED = 0, 1
WIDEST = 15
"""The most columns of a state, so that it packs into 64 bits. No column has this number, so it is also a mark."""
MAX_STATES = 4_000_000


@dataclass(frozen=True)
class Layer:
    """For each state before an edge, where it goes without and with that edge: FAILED, SUCCEEDED, or 2 + a state."""

    edge: int
    without: Ints
    using: Ints


class Rules(Protocol):
    """What a state means. Its entries are column numbers, or WIDEST."""

    start: tuple[int, int]

    def use(self, states: States, a: int, b: int) -> tuple[States, Bools, Bools]:
        """The states after using the edge between two columns, and which have succeeded and failed."""

    def leave(self, states: States, column: int, live: list[bool]) -> Bools:
        """Update the states for a station that has no edges to come, and say which fail by it."""


class Connection:
    """Is the destination reached? Each column holds the lowest column of its connected group."""

    start = (0, 1)

    def use(self, states: States, a: int, b: int) -> tuple[States, Bools, Bools]:
        low = np.minimum(states[:, a], states[:, b])
        high = np.maximum(states[:, a], states[:, b])
        joined = np.where(states == high[:, None], low[:, None], states)
        return joined, (low == 0) & (high == 1), np.zeros(len(states), dtype=bool)

    def leave(self, states: States, column: int, live: list[bool]) -> Bools:
        if column > 1:
            # A group that was named after this column takes the name of its lowest remaining one.
            states[:, column] = WIDEST
            orphans = states == column
            np.copyto(states, orphans.argmax(axis=1).astype(np.uint8)[:, None], where=orphans)
        # The source's group and the destination's must each keep a station that has edges to come.
        front = states[:, live]
        cut_off: Bools = ~((front == 0).any(axis=1) & (front == 1).any(axis=1))
        return cut_off


class SimplePath:
    """Do the edges form one path? Each column holds the other end of its fragment, itself if unused, WIDEST if inside.

    An imagined edge joins the source to the destination, so that a whole path closes the only loop.
    """

    start = (1, 0)

    def use(self, states: States, a: int, b: int) -> tuple[States, Bools, Bools]:
        far_a = states[:, a]
        far_b = states[:, b]
        loose_ends = ((states != WIDEST) & (states != np.arange(states.shape[1]))).sum(axis=1)
        # The edge would branch off a fragment, or close a loop. A loop succeeds if no other fragment is left.
        failed = (far_a == WIDEST) | (far_b == WIDEST) | (far_a == b)
        joined = states.copy()
        rows = np.flatnonzero(~failed)
        joined[:, [a, b]] = WIDEST
        joined[rows, far_a[rows]] = far_b[rows]
        joined[rows, far_b[rows]] = far_a[rows]
        return joined, (far_a == b) & (loose_ends == 2), failed

    def leave(self, states: States, column: int, live: list[bool]) -> Bools:
        loose: Bools = (states[:, column] != WIDEST) & (states[:, column] != column)
        return loose


class _Sweep(NamedTuple):
    """An order of the edges, and a measure of how many states it needs."""

    cost: int
    order: list[tuple[int, Edge]]


def sweep_order(core: Mapping[int, Edge]) -> list[tuple[int, Edge]] | None:
    """The edges in an order that keeps the front narrow; None if no order tried is narrow enough."""
    links: dict[int, dict[int, int]] = defaultdict(dict)
    for number, (a, b) in core.items():
        links[a][b] = links[b][a] = number
    starts = dict.fromkeys([SOURCE, DESTINATION, *sorted(links, key=lambda station: len(links[station]))[:4]])
    tried = [sweep for start in starts if (sweep := _greedy_sweep(links, start)) is not None]
    return min(tried).order if tried else None


def _greedy_sweep(links: Mapping[int, Mapping[int, int]], start: int) -> _Sweep | None:
    """The sweep that always takes the station that widens the front least; None if the front gets too wide."""
    to_come = {station: len(others) for station, others in links.items()}
    taken: set[int] = set()
    front: set[int] = set()
    candidates = {start: None}  # a set that keeps its order, which breaks ties
    cost = 0
    order = []

    def growth(station: int) -> tuple[int, int]:
        """By how many stations the front would grow. Of equals, the one with most neighbours taken comes first."""
        joining = 1 if to_come[station] > 0 else 0
        leaving = sum(to_come[other] == 1 for other in front if other in links[station])
        return joining - leaving, to_come[station] - len(links[station])

    while candidates:
        station = min(candidates, key=growth)
        del candidates[station]
        # Besides the front, a state has columns for the source, the destination and this station.
        if len(front - {SOURCE, DESTINATION}) + 3 > WIDEST:
            return None
        for other in sorted(links[station], key=to_come.__getitem__):
            to_come[other] -= 1
            if other in taken:
                order.append((links[station][other], (other, station)))
                cost += 4 ** len(front)
            else:
                candidates[other] = None
        taken.add(station)
        front = {member for member in front | {station} if to_come[member]}
    return _Sweep(cost, order)


def build_diagram(order: list[tuple[int, Edge]], rules: Rules) -> list[Layer] | None:
    """The diagram's layers; None if it needs more than MAX_STATES."""
    to_come = Counter(station for _, ends in order for station in ends)
    columns = [SOURCE, DESTINATION]
    states: States = np.array([rules.start], dtype=np.uint8)
    layers = []
    total = 0
    for number, ends in order:
        total += len(states)
        if total > MAX_STATES:
            return None
        for station in ends:
            if station not in columns:
                states = np.column_stack([states, np.full(len(states), len(columns), dtype=np.uint8)])
                columns.append(station)
        used, succeeded, failed = rules.use(states, *map(columns.index, ends))
        # The states without this edge are followed by those that use it.
        count = len(states)
        states = np.concatenate([states, used])
        going = np.concatenate([np.ones(count, dtype=bool), ~(succeeded | failed)])
        to_come.subtract(ends)
        for station in (end for end in ends if not to_come[end]):
            column = columns.index(station)
            going &= ~rules.leave(states, column, [to_come[member] > 0 for member in columns])
            if column > 1:
                states = np.delete(states, column, axis=1)
                # The later columns move down by one, and so do the entries that name them.
                names_later_column = (states > column) & (states != WIDEST)
                states -= names_later_column.astype(np.uint8)
                del columns[column]
        states = states[going]
        # Equal states are merged. Each is packed into one number, with four bits for a column.
        keys = states.astype(np.int64) @ (16 ** np.arange(len(columns)))
        _, first, merged = np.unique(keys, return_index=True, return_inverse=True)
        target = np.full(2 * count, FAILED, dtype=np.int32)
        target[going] = merged + 2
        target[count:][succeeded] = SUCCEEDED
        layers.append(Layer(number, without=target[:count], using=target[count:]))
        states = states[first]
    return layers
