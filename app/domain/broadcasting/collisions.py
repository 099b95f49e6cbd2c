"""The collisions of a schedule, and how those of two issues differ."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from app.domain.broadcasting.assessment import Effect, Outcome
from app.domain.broadcasting.on_air import Hour, Transmission, own_minutes
from app.domain.broadcasting.requirements import Requirement
from app.domain.broadcasting.stations import Station


@dataclass(frozen=True)
class Assessed:
    """A transmission, with the outcome of each of its hours."""

    transmission: Transmission
    outcomes: Sequence[Outcome]

    def hours(self) -> Iterator[tuple[Hour, Outcome]]:
        """Each hour with its outcome."""
        return zip(self.transmission.hours, self.outcomes, strict=True)

    def unjudged(self) -> set[Station]:
        """The neighbours that do not count in its overall figures."""
        return {
            other
            for hour, outcome in self.hours()
            for other, effect in zip(hour.others, outcome.effects, strict=True)
            if effect.loss_percent is None
        }


class CollisionHour(NamedTuple):
    """One hour of a collision."""

    loss_percent: float
    hour: int
    minutes: int
    """The minutes of the hour in which both are on the air, as bits."""
    ratio_db: float
    effect: Effect


@dataclass(frozen=True)
class Collision:
    """The hours of a date in which one station alone costs another too much."""

    day: date
    wanted: Station
    interferer: Station
    hours: list[CollisionHour]

    @property
    def worst(self) -> CollisionHour:
        """The hour of the greatest loss."""
        return max(self.hours, key=lambda collision_hour: collision_hour.loss_percent)


def collisions_of(assessed: Assessed, min_loss_percent: float) -> list[Collision]:
    """The collisions that a transmission suffers."""
    transmission = assessed.transmission
    found: dict[Station, list[CollisionHour]] = {}
    for hour, outcome in assessed.hours():
        for other, neighbour, effect in zip(hour.others, hour.slot.neighbours, outcome.effects, strict=True):
            if effect.loss_percent is not None and effect.loss_percent >= min_loss_percent:
                assert neighbour.ratio_db is not None
                collision_hour = CollisionHour(
                    effect.loss_percent, hour.slot.hour, neighbour.minutes, neighbour.ratio_db, effect
                )
                found.setdefault(other, []).append(collision_hour)
    return [Collision(transmission.day, transmission.station, other, hours) for other, hours in found.items()]


def _source(row: Requirement) -> Hashable:
    """Who is heard from where on what channel. Numbers and lines change from one issue to the next."""
    return row.broadcaster, row.site, row.frequency_khz


def _minutes_by_key(collision: Collision) -> Iterator[tuple[Hashable, int]]:
    # A broadcaster may serve two areas from one site on one channel, so the wanted zones count too.
    wanted = collision.wanted.row
    pair = collision.day, _source(wanted), frozenset(wanted.targets), _source(collision.interferer.row)
    return (((pair, collision_hour.hour), collision_hour.minutes) for collision_hour in collision.hours)


def absent_from(others: Iterable[Collision], collisions: Iterable[Collision]) -> list[Collision]:
    """The collisions with a minute not in the others. A row that is split or renumbered changes nothing."""
    known: dict[Hashable, int] = {}
    for other in others:
        for key, minutes in _minutes_by_key(other):
            known[key] = known.get(key, 0) | minutes
    return [one for one in collisions if any(minutes & ~known.get(key, 0) for key, minutes in _minutes_by_key(one))]


def predecessors(previous: Sequence[Station], wanted: Sequence[Station], unwanted: Iterable[Station]) -> list[Station]:
    """The stations of an earlier issue that have become the wanted ones, whatever their numbers were.

    A row that is unchanged is its own predecessor. The predecessor of a changed row has the same broadcaster, and at
    least three of five things in common with it.
    """

    def unchanged(row: Requirement) -> Hashable:
        return _source(row), row.airtime, row.targets

    def is_predecessor(old: Requirement, new: Requirement) -> bool:
        if old.broadcaster != new.broadcaster:
            return False
        kept = [
            old.number == new.number,
            old.site == new.site,
            old.frequency_khz == new.frequency_khz,
            old.targets == new.targets,
            bool(own_minutes(old.airtime) & own_minutes(new.airtime)),
        ]
        return kept.count(True) >= 3

    still_wanted = {unchanged(one.row) for one in wanted}
    still_unwanted = {unchanged(one.row) for one in unwanted}
    earlier = {unchanged(one.row) for one in previous}
    changed = [one.row for one in wanted if unchanged(one.row) not in earlier]
    return [
        old
        for old in previous
        if unchanged(old.row) in still_wanted
        or (unchanged(old.row) not in still_unwanted and any(is_predecessor(old.row, new) for new in changed))
    ]
