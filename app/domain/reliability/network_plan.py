"""One set of frequencies for a whole network, a schedule for each day, and the added power that stations need.

A day is one circuit in one month at one level of solar activity. Both directions use the same frequency.
"""

import time
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.reliability import day_schedules
from app.domain.reliability.frequency_plan import Cause
from app.domain.reliability.nets.joint import INTERFERED, Joint
from app.domain.reliability.nets.rules import NONE, Rules, by_day, by_slot
from app.domain.reliability.shared_set import distinct_pairs, set_for_hours, set_for_pairs

NEAR_DB = 1.0
"""In an hour that falls short, a candidate whose shortfall is within this of the best is as good."""
MIN_SHORTFALL_DB = 0.01
"""The least shortfall of an hour that misses the target, however it was rounded."""

# What an hour costs on a frequency. Each outweighs a whole day of the one before.
_NOT_NEAREST = _AVOIDED = 1
_SHORT = 30
_NOT_FIXED = 1000
_UNAVAILABLE = 30_000
_FORBIDDEN = 10**10
"""It also outweighs every other cost of all circuits together, so that a circuit keeps to its own frequencies."""

NetworkCause = Literal[Cause, "interference", "not_scheduled", "ground_unknown"]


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
class Choice:
    """A frequency by day and hour, or `NONE`, and what is proven about it."""

    used: Ints
    at_least: int
    """No smaller set does as well. It is less than the size of this one only if time ran out."""
    is_least_cost: bool = True
    """False if time ran out while a schedule that serves more hours might still have been found."""


@dataclass(frozen=True)
class Assessment:
    """What a schedule does by day and hour, whether it was planned or given."""

    reliability_percent: Array
    """The reliability of the weaker direction; 0 where the frequency is not usable."""
    served: Bools
    shortfall_db: Array
    """By end, day and hour: 0 where that direction meets the target, and infinite where no power fixes it."""
    station_shortfall_db: Array
    """For each station, the added power that serves all of its hours that power can fix."""
    station_short_hours: Ints
    """For each station, in how many of those hours it needs more power."""
    causes: dict[tuple[int, int], NetworkCause]
    """Why each day and hour that is not served falls short."""


def plan_network(network: Network, rules: Rules, time_limit_s: float) -> Choice:
    """The smallest set that serves as many hours as all candidates could, and the rest with little added power."""
    circuit_count = len(rules.group)
    allowed = rules.allowed.repeat(network.usable.shape[1] // circuit_count, axis=0)[..., None]
    available = by_day(rules.available, rules.hour_count) & allowed
    # An hour in which no frequency has the least mode availability gets the one that is best in other ways.
    available |= allowed & ~available.any(axis=1, keepdims=True)
    members = rules.members()
    is_separate = len(members) == circuit_count and not rules.limits and rules.interference is None
    network = replace(network, usable=network.usable & available)
    percent = weaker_percent(network)
    shortfall_db = _shortfall_db(network, rules.target_percent)
    cost = (
        _costs(network, percent, shortfall_db, rules.day_and_night) if is_separate else _graded(percent, shortfall_db)
    )
    cost = by_slot(cost + np.where(available, 0, np.where(allowed, _UNAVAILABLE, _FORBIDDEN)), circuit_count)

    aside = rules.is_aside()[:, None]
    cost = np.where(aside & rules.allowed[..., None], 0, cost)

    percent = by_slot(percent, circuit_count)
    group_cost = np.array([cost[circuits].sum(axis=0) for circuits in members])
    if rules.avoided is not None:
        group_cost += _AVOIDED * np.array([rules.avoided[circuits].any(axis=0) for circuits in members])[..., None]
    # A group is as reliable as its weakest circuit, of those that have a say if any has.
    group_percent = np.array(
        [np.where(aside[one] & ~aside[one].all(axis=0), 100, percent[one]).min(axis=0) for one in members]
    )
    days = by_day(group_cost, rules.hour_count), by_day(group_percent, rules.hour_count)
    alone = _plan_days(*days, rules.day_and_night, time.monotonic() + time_limit_s)
    joint = Joint(rules, group_cost, percent)
    plan = joint.plan(alone.used.reshape(len(members), -1), alone.at_least, group_percent, time_limit_s)
    return Choice(plan.used[rules.group].reshape(-1, rules.hour_count), plan.at_least, plan.is_least_cost)


def _plan_days(cost: Ints, percent: Array, day_and_night: bool, deadline: float) -> Choice:
    """The plan of days that share nothing but the set."""
    if day_and_night:
        pairs = distinct_pairs(map(day_schedules.cheapest_pairs, cost))
        cover = set_for_pairs(pairs, _by_frequency(percent), deadline)
    else:
        suits = cost == cost.min(axis=1, keepdims=True)
        cover = set_for_hours(_by_frequency(suits), _by_frequency(percent), deadline)
    rows = np.array(cover.rows)
    return Choice(rows[day_schedules.best_days(cost[:, rows], percent[:, rows], day_and_night)], cover.at_least)


def assess(
    network: Network,
    rules: Rules,
    used: Ints,
    ground_unknown: Bools | bool = False,
    against_interference: Array | None = None,
) -> Assessment:
    """Judge a schedule by day and hour. No power is advised for a short hour that is marked `ground_unknown`.

    The reliability against interference must be given if the frequencies of an hour are not all in use at once.
    """
    if against_interference is None:
        by_circuit = used.reshape(len(rules.group), -1)
        against_interference = rules.against_interference(by_circuit, np.arange(by_circuit.shape[1]))
    against_interference = against_interference.reshape(used.shape)
    noise_percent = on_schedule(weaker_percent(network), used)
    percent = np.where(used == NONE, 0, np.minimum(noise_percent, against_interference))
    is_interfered = against_interference < rules.least_against_interference(noise_percent)
    scheduled_db = on_schedule(_shortfall_db(network, rules.target_percent), used)
    causes = _causes(network, used, scheduled_db, is_interfered)
    scheduled_db[:, is_interfered | (used == NONE)] = np.inf
    is_ground_unknown = np.broadcast_to(ground_unknown, used.shape)
    for (day, hour), cause in causes.items():
        if cause in ("power", "too_weak") and is_ground_unknown[day, hour]:
            causes[day, hour], scheduled_db[:, day, hour] = "ground_unknown", np.inf
    ends, days, _ = np.nonzero(_fixable_db(scheduled_db))
    return Assessment(
        reliability_percent=percent,
        served=scheduled_db.max(axis=0) == 0,
        shortfall_db=scheduled_db,
        station_shortfall_db=_by_station(network, scheduled_db),
        station_short_hours=np.bincount(network.station[ends, days], minlength=len(network.spare_db)),
        causes=causes,
    )


def weaker_percent(network: Network) -> Array:
    """The reliability of the weaker direction by day, frequency and hour; 0 where the frequency is not usable."""
    return np.where(network.usable.all(axis=0), network.reliability_percent.min(axis=0), 0)


def on_schedule(table: np.ndarray, used: Ints) -> np.ndarray:
    """From a table whose last axes are day, frequency and hour, the values on the frequencies that are used."""
    days, hours = used.shape
    values: np.ndarray = table[..., np.arange(days)[:, None], used, np.arange(hours)]
    return values


def _causes(
    network: Network, used: Ints, scheduled_db: Array, is_interfered: Bools
) -> dict[tuple[int, int], NetworkCause]:
    causes: dict[tuple[int, int], NetworkCause] = {}
    for day, hour in np.argwhere((scheduled_db.max(axis=0) > 0) | is_interfered | (used == NONE)).tolist():
        both_ends = np.s_[:, day, used[day, hour], hour]
        if used[day, hour] == NONE:
            causes[day, hour] = "not_scheduled"
        elif not network.usable[both_ends].all():
            causes[day, hour] = "above_muf"
        elif is_interfered[day, hour]:
            causes[day, hour] = "interference"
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


def _graded(percent: Array, shortfall_db: Array) -> Ints:
    """Costs that can be summed over circuits that share a channel or a radio.

    A short hour costs 100 and its shortfall up to 40 dB. One that no power fixes costs about as much as interference.
    """
    worse_end_db = shortfall_db.max(axis=0)
    short = np.where(np.isinf(worse_end_db), INTERFERED - percent // 10, 100 + np.ceil(np.minimum(worse_end_db, 40)))
    return np.where(worse_end_db == 0, 0, short).astype(int)
