"""The constraints of a network, and where a schedule breaks them.

A slot is one hour of one period. A schedule is the index of a frequency by circuit and slot, or `NONE`.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.reliability.day_schedules import changes_in
from app.domain.reliability.nets.interference import Interference

NONE = -1
Constraint = Literal[
    "not_scheduled",
    "frequencies",
    "mode_availability",
    "unreachable",
    "net",
    "max_channels",
    "interference",
    "day_and_night",
    "second_choice",
    "scan_list",
]


class Breach(NamedTuple):
    """A constraint of a circuit, a group or a station, and the slots in which it is not met."""

    constraint: Constraint
    owner: Literal["circuit", "group", "station"]
    number: int
    slots: Bools
    is_kept: bool = False
    """The schedule keeps the constraint, and for that reason misses the target."""


class Move(NamedTuple):
    """What happens in some slots when some circuits go to another frequency, and the others stay."""

    percent: Array
    """Against interference, for each circuit that moves."""
    is_clear: Bools
    """They meet the target against interference, and no other circuit loses it or, if it had lost it, gets worse."""
    overloads: dict[int, Bools]
    """For each of their stations that has a limit, where it is then exceeded."""

    def is_possible(self) -> Bools:
        """Where the move breaks nothing."""
        return np.asarray(np.all([self.is_clear, *(~one for one in self.overloads.values())], axis=0))


@dataclass(frozen=True)
class Rules:
    """What a schedule must keep to."""

    ends: Ints
    """The station at each end, by end and circuit."""
    group: Ints
    """For each circuit, a number from 0 that it shares with the other circuits of its net, and with no others."""
    limits: dict[int, int]
    """The most channels at once, of each station that has a limit."""
    allowed: Bools
    """By circuit and frequency."""
    available: Bools
    """By circuit, frequency and slot: whether it has the least mode availability."""
    hour_count: int
    target_percent: float
    day_and_night: bool
    interference: Interference | None = None
    avoided: Bools | None = None
    """By circuit and frequency: what is planned only as a first choice, and only where nothing else does as well."""
    aside: Bools | None = None
    """By circuit and slot: where a circuit follows the others, and has no say in their frequencies."""

    def is_aside(self) -> Bools:
        """`aside`, or nowhere."""
        return np.zeros_like(self.available[:, 0]) if self.aside is None else self.aside

    def with_unreachable_aside(self, noise_percent: Array) -> Self:
        """Set a circuit aside where no frequency serves it, if it shares a net or a radio with one that is served."""
        serves = (noise_percent >= self.target_percent) & self.available & self.allowed[..., None]
        can_serve = np.asarray(serves.any(axis=1))
        at_limit = (
            circuits
            for station, limit in self.limits.items()
            if len(np.unique(self.group[circuits := self.circuits_at(station)])) > limit
        )
        aside = np.zeros_like(can_serve)
        for tied in (*self.members(), *at_limit):
            aside[tied] |= ~can_serve[tied] & can_serve[tied].any(axis=0)
        return replace(self, aside=aside)

    def circuits_at(self, station: int) -> Ints:
        """The circuits that a station works."""
        return np.flatnonzero((self.ends == station).any(axis=0))

    def members(self) -> list[Ints]:
        """The circuits of each group."""
        return [np.flatnonzero(self.group == number) for number in range(self.group.max() + 1)]

    def against_interference(self, used: Ints, slots: Ints) -> Array:
        """The reliability against the other circuits, with frequencies by circuit for these slots."""
        return np.full(used.shape, 100.0) if self.interference is None else self.interference.percent(used, slots)

    def least_against_interference(self, noise_percent: Array) -> Array:
        """Interference is at fault below the target, unless noise alone takes a circuit lower still."""
        return np.minimum(noise_percent, self.target_percent)

    def move(self, used: Ints, before_percent: Array, circuits: Ints, row: int, slots: Ints) -> Move:
        """Try one frequency for some circuits. `before_percent` is the whole schedule's against interference."""
        trial = used[:, slots]
        is_set = trial[circuits] != NONE
        trial[circuits] = np.where(is_set, row, NONE)
        percent = self.against_interference(trial, slots)
        least_percent = np.minimum(before_percent[:, slots], self.target_percent)
        least_percent[circuits] = np.where(is_set & ~self.is_aside()[circuits][:, slots], self.target_percent, 0)
        overloads = {
            station: channel_count(trial[self.circuits_at(station)]) > limit
            for station, limit in self.limits.items()
            if station in self.ends[:, circuits]
        }
        return Move(percent[circuits], np.asarray((percent >= least_percent).all(axis=0)), overloads)


def channel_count(used: Ints) -> Ints:
    """How many different frequencies there are along the first axis."""
    count: Ints = (np.diff(np.sort(used, axis=0), axis=0, prepend=NONE) > 0).sum(axis=0)
    return count


def by_slot(table: np.ndarray, circuit_count: int) -> np.ndarray:
    """A table by day, frequency and hour as one by circuit, frequency and slot. Each circuit's days are in a row."""
    _, frequencies, hours = table.shape
    return table.reshape(circuit_count, -1, frequencies, hours).swapaxes(1, 2).reshape(circuit_count, frequencies, -1)


def by_day(table: np.ndarray, hour_count: int) -> np.ndarray:
    """The inverse of `by_slot`."""
    circuits, frequencies, _ = table.shape
    return table.reshape(circuits, frequencies, -1, hour_count).swapaxes(1, 2).reshape(-1, frequencies, hour_count)


def picked(table: np.ndarray, used: Ints) -> np.ndarray:
    """From a table by circuit, frequency and slot, the values on a schedule."""
    return np.take_along_axis(table, used[:, None], axis=1)[:, 0]


def breaches(rules: Rules, used: Ints, noise_percent: Array) -> list[Breach]:
    """All that a schedule breaks. The reliability against noise is by circuit, frequency and slot."""
    against_interference = rules.against_interference(used, np.arange(used.shape[1]))
    is_interfered = against_interference < rules.least_against_interference(picked(noise_percent, used))
    meets = noise_percent >= rules.target_percent
    return merged([*_broken(rules, used, is_interfered), *_costly(rules, used, meets, against_interference)])


def merged(found: Iterable[Breach]) -> list[Breach]:
    """One breach for each constraint and owner that has any slots."""
    by_key: dict[tuple[object, ...], Breach] = {}
    for one in found:
        if one.slots.any():
            key = one.constraint, one.owner, one.number, one.is_kept
            by_key[key] = one._replace(slots=one.slots | by_key.get(key, one).slots)
    return list(by_key.values())


def _broken(rules: Rules, used: Ints, is_interfered: Bools) -> Iterator[Breach]:
    is_set = used != NONE
    changes = changes_in(used.reshape(len(used), -1, rules.hour_count)).repeat(rules.hour_count, axis=1)
    of_circuits: dict[Constraint, Bools] = {
        "not_scheduled": ~is_set,
        "frequencies": is_set & ~np.take_along_axis(rules.allowed, used, axis=1),
        "mode_availability": is_set & ~picked(rules.available, used),
        "interference": is_set & is_interfered,
        "day_and_night": is_set & (changes > 2) & rules.day_and_night,
    }
    for constraint, table in of_circuits.items():
        yield from (Breach(constraint, "circuit", number, slots) for number, slots in enumerate(table))
    for number, circuits in enumerate(rules.members()):
        yield Breach("net", "group", number, channel_count(used[circuits]) > 1)
    for station, limit in rules.limits.items():
        yield Breach("max_channels", "station", station, channel_count(used[rules.circuits_at(station)]) > limit)


def _costly(rules: Rules, used: Ints, meets: Bools, against_interference: Array) -> Iterator[Breach]:
    """The constraints that keep a circuit off every frequency on which it would meet the target."""
    is_short = (used != NONE) & ~picked(meets, used)
    meets = meets & rules.allowed[..., None]
    serves = meets & rules.available
    can_serve = np.asarray(serves.any(axis=1))
    for number, slots in enumerate(is_short & meets.any(axis=1) & ~can_serve & picked(rules.available, used)):
        yield Breach("mode_availability", "circuit", number, slots, is_kept=True)
    for number, slots in enumerate(is_short & rules.is_aside() & ~meets.any(axis=1)):
        yield Breach("unreachable", "circuit", number, slots, is_kept=True)

    for number, circuits in enumerate(rules.members()):
        wanting = is_short[circuits] & can_serve[circuits]
        suits = (serves[circuits] | ~can_serve[circuits, None]) & rules.allowed[circuits, :, None]
        better = suits.all(axis=0) & wanting.any(axis=0)
        yield Breach("net", "group", number, wanting.any(axis=0) & ~better.any(axis=0), is_kept=True)

        is_stuck = better.any(axis=0)
        obstacles = []
        for row in np.flatnonzero(better.any(axis=1)).tolist():
            slots = np.flatnonzero(better[row])
            move = rules.move(used, against_interference, circuits, row, slots)
            is_stuck[slots] &= ~move.is_possible()
            obstacles.append((slots, move))
        every = np.arange(len(is_stuck))
        for slots, move in obstacles:
            for station, is_over in move.overloads.items():
                yield Breach("max_channels", "station", station, is_stuck & np.isin(every, slots[is_over]), True)
            interfered = is_stuck & np.isin(every, slots[~move.is_clear])
            for circuit, is_wanting in zip(circuits.tolist(), wanting, strict=True):
                yield Breach("interference", "circuit", circuit, interfered & is_wanting, is_kept=True)
