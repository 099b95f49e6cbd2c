"""The fewest rows of a table that meet every column: by our own search while it is small, and by HiGHS beyond."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from app.domain.arrays import Bools
from app.domain.integer_programme import Programme

MAX_SEARCHED = 24
"""The most columns that our own search takes: the hours of one day."""


@dataclass(frozen=True)
class Cover:
    """Rows that together meet every column."""

    rows: tuple[int, ...]
    at_least: int
    """No fewer rows can do it. It is less than their number only if time ran out."""


def smallest_cover(meets: Bools, deadline: float = math.inf) -> Cover:
    """The smallest cover of a table in which some row meets each column. The deadline is of `time.monotonic`."""
    if meets.shape[1] > MAX_SEARCHED:
        meets = essential_columns(meets)
    if meets.shape[1] > MAX_SEARCHED:
        return _by_highs(meets, deadline)
    rows = _by_search(meets)
    return Cover(rows, at_least=len(rows))


def essential_columns(meets: Bools) -> Bools:
    """The table without each column that is met whenever some other column is.

    The columns that remain are in an order that depends on their content alone.
    """
    packed = np.unique(np.packbits(meets.T, axis=1), axis=0)
    left = packed[np.argsort(np.bitwise_count(packed).sum(axis=1), kind="stable")]
    kept = []
    while len(left):
        hardest = left[0].copy()
        kept.append(hardest)
        left = left[(left & hardest != hardest).any(axis=1)]
    return np.unpackbits(np.array(kept), axis=1, count=len(meets)).T.astype(bool)


def _by_search(meets: Bools) -> tuple[int, ...]:
    """The smallest cover, by trying each row that meets the hardest column. Rows that another outdoes are left out."""
    meets = meets[:, np.argsort(meets.sum(axis=0), kind="stable")]
    # A set of columns is a bit mask, in which the lowest bit is the column with the fewest choices.
    rows = {mask: row for row, mask in enumerate((meets @ (1 << np.arange(meets.shape[1]))).tolist())}
    masks = [mask for mask in rows if not any(other != mask and other & mask == mask for other in rows)]

    @cache
    def complete(columns: int) -> tuple[int, ...]:
        """The fewest rows that meet a set of columns."""
        hardest = columns & -columns  # the lowest bit
        covers = ((rows[mask], *complete(columns & ~mask)) for mask in masks if mask & hardest)
        return min(covers, key=len, default=())

    return complete((1 << meets.shape[1]) - 1)


def _greedily(meets: Bools) -> tuple[int, ...]:
    """A cover that may not be the smallest: it takes the row that meets most of what is left, until nothing is."""
    rows = []
    while meets.shape[1]:
        rows.append(int(meets.sum(axis=1).argmax()))
        meets = meets[:, ~meets[rows[-1]]]
    return tuple(rows)


def _by_highs(meets: Bools, deadline: float) -> Cover:
    """An integer programme with a variable of 0 or 1 for each row, and a sum of at least 1 for each column."""
    programme = Programme()
    is_chosen = programme.variables(len(meets))
    for need in meets.T:
        programme.require(is_chosen[need], np.ones(need.sum()), 1, math.inf)
    values, bound = programme.minimize(is_chosen, np.ones(len(meets)), deadline)

    rows = _greedily(meets)
    if values is not None and values.sum() < len(rows):
        rows = tuple(np.flatnonzero(values).tolist())
    return Cover(rows, math.ceil(max(bound - 1e-6, 1)))
