"""The points of a profile that are examined for each of some paths: the members of those paths.

`profile_analysis.py` works out a value at each member, and then needs the greatest on each path. `Runs` and `Table` lay
the members out in two ways, and offer the same three methods for that.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from app.domain.arrays import Array, Ints

Rows: TypeAlias = Ints | slice
"""Some of a set of paths."""
_Number = TypeVar("_Number", bound=np.number)
_POINTS_AT_ONCE = 12_000
"""This many fit in the CPU cache."""
_BEYOND = 2**40
"""More than the index of any point."""


@dataclass(frozen=True)
class Runs:
    """Each path's points in order, path after path. This suits many points for each path."""

    rows: Ints
    points: Ints
    """Indices into the terrain."""
    starts: Ints
    """Where each path's points begin in that list."""
    counts: Ints

    def spread(self, values: NDArray[_Number]) -> NDArray[_Number]:
        """Each path's value, at each of its points."""
        return values[self.rows].repeat(self.counts)

    def greatest(self, values: Array) -> Array:
        """The greatest value on each path."""
        return np.maximum.reduceat(values, self.starts)

    def peak(self, values: Array, last: bool) -> tuple[Array, Ints]:
        """The greatest value on each path, and the first or last point that has it."""
        top = self.greatest(values)
        hits = (values == top.repeat(self.counts)).nonzero()[0]
        if len(hits) > len(top):
            # Some path has its greatest value at several points.
            chosen = hits.searchsorted(self.starts + self.counts) - 1 if last else hits.searchsorted(self.starts)
            hits = hits[chosen]
        return top, self.points[hits]


class Table:
    """A column of points for each path, in any order and with repeats. This suits few points for each path."""

    def __init__(self, rows: Rows, points: Ints) -> None:
        self.rows = rows
        # NumPy is quick only if the longer axis is the one that lies in order in memory.
        self.points = np.asfortranarray(points) if len(points) > points.shape[1] else points

    def spread(self, values: NDArray[_Number]) -> NDArray[_Number]:
        """Each path's value, which broadcasts over its points."""
        return values[self.rows]

    def greatest(self, values: Array) -> Array:
        """The greatest value on each path."""
        top: Array = np.maximum.reduce(values)
        return top

    def peak(self, values: Array, last: bool) -> tuple[Array, Ints]:
        """The greatest value on each path, and the first or last point that has it."""
        top = self.greatest(values)
        is_top = values == top
        if last:
            return top, np.maximum.reduce(np.where(is_top, self.points, 0))
        return top, np.minimum.reduce(np.where(is_top, self.points, _BEYOND))


Members: TypeAlias = Runs | Table


def runs(rows: Ints, stops: Ints, counts: Ints) -> Iterator[Runs]:
    """For each of the paths `rows`, the `counts` points before its stop, in portions that fit the cache."""
    for part in _parts(counts.cumsum() // _POINTS_AT_ONCE):
        part_counts = counts[part]
        ends = part_counts.cumsum()
        points = np.arange(ends[-1]) + (stops[part] - ends).repeat(part_counts)
        yield Runs(rows[part], points, ends - part_counts, part_counts)


def table_portions(counts: Ints) -> list[Rows]:
    """Paths with so many points each, in groups whose tables fit the cache and are not mostly repeats."""
    if not len(counts):
        return []
    if counts.max() * len(counts) <= _POINTS_AT_ONCE:
        return [slice(None)]
    order = counts.argsort(kind="stable")
    rising = counts[order]
    # A group ends where the cache is full, and where the counts pass a power of 8.
    group = rising.cumsum() // _POINTS_AT_ONCE + np.log2(np.maximum(rising, 8)).astype(int) // 3
    return [order[part] for part in _parts(group)]


def _parts(group: Ints) -> list[slice]:
    """The stretches over which a rising number stays the same."""
    if not len(group):
        return []
    changes = [] if group[0] == group[-1] else ((group[1:] != group[:-1]).nonzero()[0] + 1).tolist()
    return [slice(start, stop) for start, stop in pairwise([0, *changes, len(group)])]
