"""The fewest rows of a table that meet every column: by our own search while it is small, and by HiGHS beyond."""

import math
import time
from dataclasses import dataclass
from functools import cache

import numpy as np

from app.domain.arrays import Bools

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
    import highspy

    count, needs = meets.shape
    model = highspy.HighsLp()
    model.num_col_ = count
    model.num_row_ = needs
    model.col_cost_ = np.ones(count)
    model.col_lower_ = np.zeros(count)
    model.col_upper_ = np.ones(count)
    model.integrality_ = [highspy.HighsVarType.kInteger] * count
    model.row_lower_ = np.ones(needs)
    model.row_upper_ = np.full(needs, highspy.kHighsInf)
    # HiGHS takes the matrix variable by variable.
    model.a_matrix_.start_ = np.concatenate([[0], meets.sum(axis=1).cumsum()])
    model.a_matrix_.index_ = np.nonzero(meets)[1]
    model.a_matrix_.value_ = np.ones(meets.sum())

    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("time_limit", max(deadline - time.monotonic(), 0.0))
    solver.passModel(model)
    solver.run()

    rows = _greedily(meets)
    solution = solver.getSolution()
    if solution.value_valid:
        found = np.flatnonzero(np.array(solution.col_value) > 0.5)
        if len(found) < len(rows) and meets[found].any(axis=0).all():
            rows = tuple(found.tolist())
    # Before its first bound, HiGHS gives minus infinity.
    bound = solver.getInfo().mip_dual_bound
    at_least = math.ceil(bound - 1e-6) if math.isfinite(bound) else 1
    return Cover(rows, max(at_least, 1))
