"""The fewest frequencies that meet a target in every hour: an exact set cover over at most 24 hours."""

from functools import cache

import numpy as np

from app.domain.arrays import Array, Bools
from app.domain.probability import ROUNDING_PERCENT


def smallest_set(reliability_percent: Array, target_percent: float) -> list[int]:
    """Rows of a table by frequency and hour, so that one meets the target in each hour in which any does.

    Of the smallest sets it is one whose worst such hour is best.
    """
    table = reliability_percent[:, reliability_percent.max(axis=0) >= target_percent - ROUNDING_PERCENT]
    best = _cover(table >= target_percent - ROUNDING_PERCENT)
    levels = np.unique(table[(table > target_percent) & (table <= table.max(axis=0).min(initial=100))])
    while len(levels):
        middle = len(levels) // 2
        tried = _cover(table >= levels[middle])
        best, levels = (tried, levels[middle + 1 :]) if len(tried) == len(best) else (best, levels[:middle])
    return sorted(best)


def _cover(meets: Bools) -> tuple[int, ...]:
    """Branches on the hour with the fewest choices, among the rows that no other row outdoes."""
    meets = meets[:, np.argsort(meets.sum(axis=0), kind="stable")]
    rows = {mask: row for row, mask in enumerate((meets @ (1 << np.arange(meets.shape[1]))).tolist())}
    masks = [mask for mask in rows if not any(other != mask and other & mask == mask for other in rows)]

    @cache
    def complete(hours: int) -> tuple[int, ...]:
        hardest = hours & -hours
        return min(((rows[mask], *complete(hours & ~mask)) for mask in masks if mask & hardest), key=len, default=())

    return complete((1 << meets.shape[1]) - 1)
