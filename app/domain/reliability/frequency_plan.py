"""The fewest frequencies that meet a target in every hour: an exact set cover over at most 24 hours."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.probability import ROUNDING_PERCENT
from app.domain.reliability.set_cover import smallest_cover

Cause: TypeAlias = Literal["power", "above_muf", "multipath", "too_weak"]


@dataclass(frozen=True)
class Candidates:
    """Tables by frequency, from the lowest, and by hour."""

    reliability_percent: Array
    snr_db: Array
    shortfall_db: Array
    """The added power that reaches the target; infinite where none does."""
    usable: Bools


@dataclass(frozen=True)
class Schedule:
    """A set of candidates, and what it does in each hour."""

    chosen: list[int]
    used: Ints
    """An hour without a usable candidate has the lowest frequency of the set, or of all if the set is empty."""
    reliability_percent: Array
    served: Bools
    shortfall_db: Array
    """0 in an hour that is served, and infinite in one that no power can serve."""


def schedule_for(candidates: Candidates, target_percent: float) -> Schedule:
    """The smallest set that serves each hour that can be served, and does the best that can be done in the others.

    The best for an hour that falls short is the candidate with the least shortfall or, if power cannot help, the
    most reliable. The set holds it, so that the set passes once that power is added.
    """
    usable = candidates.usable
    percent = np.where(usable, candidates.reliability_percent, 0)
    shortfall_db = np.where(usable, candidates.shortfall_db, np.inf)
    meets = usable & (percent >= target_percent - ROUNDING_PERCENT)
    served = np.asarray(meets.any(axis=0))
    least = shortfall_db.min(axis=0)
    nearest = usable & np.where(np.isfinite(least), shortfall_db == least, percent == percent.max(axis=0))
    suits = np.where(served, meets, nearest)

    # An hour that falls short counts as perfect on its nearest candidates, and an unsuitable one counts as below 0.
    chosen = smallest_set(np.where(suits, np.where(served, percent, 100), -1), target_percent)
    # Each hour takes the most reliable frequency of the set that suits it and, of equals, that with the best S/N.
    rows = np.array(chosen if chosen else [0])
    rank = np.where(suits, percent, -1)[rows]
    equals = suits[rows] & (rank == rank.max(axis=0))
    used = rows[np.where(equals, candidates.snr_db[rows], -np.inf).argmax(axis=0)]
    return Schedule(
        chosen=chosen,
        used=used,
        reliability_percent=percent[used, np.arange(len(used))],
        served=served,
        shortfall_db=np.where(served, 0, least),
    )


@dataclass(frozen=True)
class HourShortfall:
    """Why an hour falls short."""

    cause: Cause
    power_db: float | None
    """The added power that serves the hour; None if no power that a transmitter can have does."""


@dataclass(frozen=True)
class Shortfalls:
    """The hours of a schedule that fall short, and the power that they need."""

    by_hour: dict[int, HourShortfall]
    """For the index of each hour that falls short."""
    power_db: float | None
    """The added power that serves every hour: 0 if all are served, and None if none is enough."""


def shortfalls_of(schedule: Schedule, candidates: Candidates, power_dbw: float, most_power_dbw: float) -> Shortfalls:
    """Why each hour that is not served falls short, and whether more power fixes it."""
    by_hour = {}
    for hour in np.flatnonzero(~schedule.served).tolist():
        shortfall_db = float(schedule.shortfall_db[hour])
        if not candidates.usable[:, hour].any():
            by_hour[hour] = HourShortfall("above_muf", power_db=None)
        elif np.isinf(shortfall_db):
            by_hour[hour] = HourShortfall("multipath", power_db=None)
        elif power_dbw + shortfall_db <= most_power_dbw:
            by_hour[hour] = HourShortfall("power", power_db=shortfall_db)
        else:
            by_hour[hour] = HourShortfall("too_weak", power_db=None)
    power_fixes_all = all(one.cause == "power" for one in by_hour.values())
    return Shortfalls(by_hour, power_db=float(schedule.shortfall_db.max()) if power_fixes_all else None)


def smallest_set(reliability_percent: Array, target_percent: float) -> list[int]:
    """Rows of a table by frequency and hour, so that one meets the target in each hour in which any does.

    Of the smallest sets it is one whose worst such hour is best.
    """
    table = reliability_percent[:, reliability_percent.max(axis=0) >= target_percent - ROUNDING_PERCENT]
    best = smallest_cover(table >= target_percent - ROUNDING_PERCENT).rows
    worst_hour_at_best = table.max(axis=0).min(initial=100)
    levels = np.unique(table[(table > target_percent) & (table <= worst_hour_at_best)])
    # Bisect for the highest reliability that a set of that size still reaches in every hour.
    while len(levels):
        middle = len(levels) // 2
        tried = smallest_cover(table >= levels[middle]).rows
        if len(tried) == len(best):
            best = tried
            levels = levels[middle + 1 :]
        else:
            levels = levels[:middle]
    return sorted(best)
