"""One set of frequencies for a whole network, a schedule for each day, and the added power that stations need.

A day is one circuit in one month at one level of solar activity. Both directions use the same frequency.
"""

import time
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.reliability import day_schedules
from app.domain.reliability.frequency_plan import Cause
from app.domain.reliability.shared_set import distinct_pairs, set_for_hours, set_for_pairs

NEAR_DB = 1.0
"""In an hour that falls short, a candidate whose shortfall is within this of the best is as good."""
MIN_SHORTFALL_DB = 0.01
"""The least shortfall of an hour that misses the target, however it was rounded."""

# What an hour costs on a frequency. Each outweighs a whole day of the one before.
_NOT_NEAREST = 1
_SHORT = 30
_NOT_FIXED = 1000


@dataclass(frozen=True)
class Network:
    """Predictions by end, day, frequency (from the lowest) and hour. The end is the one that transmits."""

    reliability_percent: Array
    shortfall_db: Array
    """The added power that reaches the target; infinite where none does."""
    usable: Bools
    station: Ints
    """The station at each end, by end and day."""
    spare_db: Array
    """For each station, the most power that can be added."""


@dataclass(frozen=True)
class NetworkPlan:
    """A set, and what it does by day and hour."""

    chosen: tuple[int, ...]
    at_least: int
    """No smaller set does as well. It is less than the size of this one only if time ran out."""
    used: Ints
    reliability_percent: Array
    """The reliability of the weaker direction; 0 where the frequency is not usable."""
    served: Bools
    shortfall_db: Array
    """By end, day and hour: 0 where that direction meets the target, and infinite where no power fixes it."""
    station_shortfall_db: Array
    """For each station, the added power that serves all of its hours that power can fix."""
    station_short_hours: Ints
    """For each station, in how many of those hours it needs more power."""
    causes: dict[tuple[int, int], Cause]
    """Why each day and hour that is not served falls short."""


def plan_network(network: Network, target_percent: float, day_and_night: bool, time_limit_s: float) -> NetworkPlan:
    """The smallest set that serves as many hours as all candidates could, and the rest with the least added power."""
    usable = network.usable.all(axis=0)
    percent = np.where(usable, network.reliability_percent.min(axis=0), 0)
    shortfall_db = _shortfall_db(network, target_percent)
    cost = _costs(network, percent, shortfall_db, day_and_night)

    deadline = time.monotonic() + time_limit_s
    if day_and_night:
        pairs = distinct_pairs(map(day_schedules.cheapest_pairs, cost))
        cover = set_for_pairs(pairs, _by_frequency(percent), deadline)
    else:
        suits = cost == cost.min(axis=1, keepdims=True)
        cover = set_for_hours(_by_frequency(suits), _by_frequency(percent), deadline)

    rows = np.array(cover.rows)
    if day_and_night:
        used = rows[np.array(list(map(day_schedules.day_and_night, cost[:, rows], percent[:, rows])))]
    else:
        used = rows[day_schedules.fewest_changes(cost[:, rows], percent[:, rows])]

    scheduled_db = on_schedule(shortfall_db, used)
    ends, days, _ = np.nonzero(_fixable_db(scheduled_db))
    return NetworkPlan(
        chosen=cover.rows,
        at_least=cover.at_least,
        used=used,
        reliability_percent=on_schedule(percent, used),
        served=scheduled_db.max(axis=0) == 0,
        shortfall_db=scheduled_db,
        station_shortfall_db=_by_station(network, scheduled_db),
        station_short_hours=np.bincount(network.station[ends, days], minlength=len(network.spare_db)),
        causes=_causes(network, used, scheduled_db),
    )


def on_schedule(table: np.ndarray, used: Ints) -> np.ndarray:
    """From a table whose last axes are day, frequency and hour, the values on the frequencies that are used."""
    days, hours = used.shape
    values: np.ndarray = table[..., np.arange(days)[:, None], used, np.arange(hours)]
    return values


def _causes(network: Network, used: Ints, scheduled_db: Array) -> dict[tuple[int, int], Cause]:
    causes: dict[tuple[int, int], Cause] = {}
    for day, hour in np.argwhere(scheduled_db.max(axis=0) > 0).tolist():
        both_ends = np.s_[:, day, used[day, hour], hour]
        if not network.usable[both_ends].all():
            causes[day, hour] = "above_muf"
        elif np.isinf(network.shortfall_db[both_ends]).any():
            causes[day, hour] = "multipath"
        elif np.isinf(scheduled_db[:, day, hour]).any():
            causes[day, hour] = "too_weak"
        else:
            causes[day, hour] = "power"
    return causes


def _by_frequency(table: np.ndarray) -> np.ndarray:
    """A row for each frequency, with the hours of all days side by side."""
    return np.moveaxis(table, 1, 0).reshape(table.shape[1], -1)


def _shortfall_db(network: Network, target_percent: float) -> Array:
    """0 where a direction meets the target, and infinite where no power that its transmitter can have fixes it."""
    meets = network.reliability_percent >= target_percent
    shortfall_db = np.where(meets, 0, np.maximum(network.shortfall_db, MIN_SHORTFALL_DB))
    possible = network.usable & (shortfall_db <= network.spare_db[network.station][..., None, None])
    return np.where(possible, shortfall_db, np.inf)


def _fixable_db(scheduled_db: Array) -> Array:
    """The power shortfall, with 0 at both ends in an hour that no power fixes."""
    return np.where(np.isfinite(scheduled_db).all(axis=0), scheduled_db, 0)


def _by_station(network: Network, scheduled_db: Array) -> Array:
    """Each station's largest shortfall in any hour that power can fix."""
    most_db = np.zeros(len(network.spare_db))
    np.maximum.at(most_db, network.station, _fixable_db(scheduled_db).max(axis=-1))
    return most_db


def _costs(network: Network, percent: Array, shortfall_db: Array, day_and_night: bool) -> Ints:
    """By day, frequency and hour: 0 where the target is met, and otherwise more the less can be done about it."""
    worse_end_db = shortfall_db.max(axis=0)
    # The schedule that needs the least added power sets the advice. `fixed` is where that advice is enough.
    if day_and_night:
        thriftiest = np.array([day_schedules.day_and_night_of_least_power(day) for day in worse_end_db])
    else:
        thriftiest = worse_end_db.argmin(axis=1)
    advised_db = _by_station(network, on_schedule(shortfall_db, thriftiest))
    fixed = (shortfall_db <= advised_db[network.station][..., None, None]).all(axis=0)

    least_db = worse_end_db.min(axis=1, keepdims=True)
    # Where power cannot help, the nearest is the most reliable of those that are usable.
    rank = np.where(network.usable.all(axis=0), percent, -1)
    nearest = np.where(
        np.isfinite(least_db), worse_end_db <= least_db + NEAR_DB, rank == rank.max(axis=1, keepdims=True)
    )
    short = _SHORT + np.where(fixed, 0, _NOT_FIXED) + np.where(nearest, 0, _NOT_NEAREST)
    return np.where(worse_end_db == 0, 0, short)
