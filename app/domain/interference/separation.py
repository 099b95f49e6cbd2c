"""Where a loss is enough. On terrain it does not grow steadily, so it can be enough and then fall short again."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array


@dataclass(frozen=True)
class Crossings:
    """Distances within the range examined."""

    first_km: float | None
    """The nearest at which the loss is enough; None if there is none."""
    farthest_short_km: float | None
    """The farthest at which it is too small; None if there is none."""
    safe_from_km: float | None
    """The nearest from which it stays enough; None if it is too small at the end."""


def crossings(
    distance_km: Array, loss_db: Array, required_db: float, loss_at: Callable[[Array], Array] | None
) -> Crossings:
    """From a sampled curve. Where the loss is known at any distance, the crossings are found between the samples."""
    enough, short = np.flatnonzero(loss_db >= required_db), np.flatnonzero(loss_db < required_db)

    def bracket(after: int, pick: int) -> tuple[float, float]:
        near, far = float(distance_km[after - 1]), float(distance_km[after])
        for _ in range(3 if loss_at else 0):
            assert loss_at is not None
            finer = np.linspace(near, far, 33)
            falls_short = np.concatenate([[True], loss_at(finer[1:-1]) < required_db, [False]])
            index = int(np.flatnonzero(falls_short[:-1] & ~falls_short[1:])[pick])
            near, far = float(finer[index]), float(finer[index + 1])
        return near, far

    if not len(short):
        return Crossings(float(distance_km[0]), None, float(distance_km[0]))
    first = None if not len(enough) else bracket(enough[0], 0)[1] if enough[0] else float(distance_km[0])
    if short[-1] == len(distance_km) - 1:
        return Crossings(first, float(distance_km[-1]), None)
    return Crossings(first, *bracket(short[-1] + 1, -1))
