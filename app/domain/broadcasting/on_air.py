"""Which transmissions overlap in time and frequency on a date, hour by hour.

Times are sets of minutes, held as the bits of an integer. Bit 0 is the date's first minute, and bit 1440 is the next
day's. So `a & b` gives the minutes that two transmissions share, and `bit_count()` tells how many they are.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from app.domain.arrays import Ints
from app.domain.broadcasting.requirements import MINUTES_A_DAY, Airtime
from app.domain.broadcasting.stations import Emitter, Modulation, Station

NEIGHBOURS_WITHIN_KHZ = 10
_WHOLE_HOUR = (1 << 60) - 1


@dataclass(frozen=True)
class Criteria:
    """What reception needs. A modulation or an offset that is absent is not judged."""

    required_snr_db: Mapping[Modulation, float]
    ratios_db: Mapping[tuple[Modulation, Modulation, float], float]
    """By the wanted modulation, the unwanted one and the offset in kHz. That of co-channel DSB is always there."""

    @property
    def reach_khz(self) -> float:
        """Up to which offset another emission is a neighbour."""
        return max(NEIGHBOURS_WITHIN_KHZ, *(abs(offset) for _, _, offset in self.ratios_db))

    def ratio_db(self, wanted: Station, unwanted: Station) -> float | None:
        """The protection ratio between two stations. A ratio serves for both signs, unless each has its own."""
        offset_khz = unwanted.emitter.frequency_khz - wanted.emitter.frequency_khz
        kinds = wanted.modulation, unwanted.modulation
        return self.ratios_db.get((*kinds, offset_khz), self.ratios_db.get((*kinds, -offset_khz)))


class Neighbour(NamedTuple):
    """An unwanted emission in one hour."""

    emitter: Emitter
    minutes: int
    """The minutes of the hour in which it is on the air with the wanted one, as bits."""
    ratio_db: float | None


class Slot(NamedTuple):
    """An hour of a wanted emission: all that its assessment needs."""

    month: date
    """The first day of the month."""
    hour: int
    emitter: Emitter
    points: Ints
    """The wanted test points, as indices into the season's."""
    required_snr_db: float | None
    is_drm: bool
    neighbours: tuple[Neighbour, ...]

    @property
    def size(self) -> int:
        """How many field strengths it needs: one from each emitter at each point."""
        return len(self.points) * (1 + len(self.neighbours))


class Hour(NamedTuple):
    """A slot, and the stations that its neighbours are."""

    slot: Slot
    minutes: int
    """For how many minutes the wanted station is on the air."""
    others: tuple[Station, ...]


@dataclass(frozen=True)
class Transmission:
    """A wanted station's transmission that starts on a date."""

    station: Station
    day: date
    hours: tuple[Hour, ...]


def own_minutes(airtime: Airtime) -> int:
    """The minutes of a transmission that starts on the date."""
    return ((1 << airtime.duration_minutes) - 1) << airtime.start_minute


def minutes_around(airtime: Airtime, day: date) -> int:
    """The minutes of a date and the next in which something is on the air, whenever it started."""
    own = own_minutes(airtime)
    minutes = own if airtime.starts_on(day) else 0
    if airtime.starts_on(day - timedelta(days=1)):
        minutes |= own >> MINUTES_A_DAY
    if airtime.starts_on(day + timedelta(days=1)):
        minutes |= own << MINUTES_A_DAY
    return minutes


def first_day_together(wanted: Airtime, other: Airtime) -> date | None:
    """The first date on which a transmission starts that shares a minute with another."""
    if not wanted.minutes_with(other):
        return None
    start = max(wanted.first_date, other.first_date - timedelta(days=1))
    # Both repeat weekly, so a week would do. Three days more allow for transmissions that run over midnight.
    days = (start + timedelta(days=later) for later in range(10))
    return next(
        (day for day in days if wanted.starts_on(day) and minutes_around(other, day) & own_minutes(wanted)), None
    )


class Overlap(NamedTuple):
    """A neighbour, and the first date on which it is on the air with the wanted station."""

    other: Station
    day: date
    minutes: int
    """The minutes that they then share, as bits."""


class Neighbourhood:
    """The stations of a whole season, to find the neighbours that a few dates miss."""

    def __init__(self, stations: Iterable[Station], reach_khz: float) -> None:
        self._reach_khz = reach_khz
        self._tuned = sorted((one for one in stations if one.row.frequency_khz is not None), key=_frequency_khz)

    def missed_by(self, wanted: Station, transmissions: Iterable[Transmission]) -> Iterator[Overlap]:
        """The neighbours that a station meets in none of these transmissions, the nearest in frequency first."""
        own_khz = wanted.row.frequency_khz
        if own_khz is None:
            return
        seen = {other for one in transmissions for hour in one.hours for other in hour.others}
        first = bisect_left(self._tuned, own_khz - self._reach_khz, key=_frequency_khz)
        last = bisect_right(self._tuned, own_khz + self._reach_khz, key=_frequency_khz)
        for other in sorted(self._tuned[first:last], key=lambda one: abs(_frequency_khz(one) - own_khz)):
            if other in seen or other.row.line == wanted.row.line:
                continue
            if day := first_day_together(wanted.row.airtime, other.row.airtime):
                yield Overlap(other, day, minutes_around(other.row.airtime, day) & own_minutes(wanted.row.airtime))


def _frequency_khz(station: Station) -> int:
    return station.emitter.frequency_khz


def in_hour(minutes: int, hour: int) -> int:
    """Those of a transmission's minutes that fall in an hour of either day. It lasts a day at most, so none is lost."""
    return (minutes >> 60 * hour | minutes >> (60 * hour + MINUTES_A_DAY)) & _WHOLE_HOUR


def hours_of(airtime: Airtime) -> list[int]:
    """The hours of the day that a transmission touches, in its order."""
    last_minute = airtime.start_minute + airtime.duration_minutes - 1
    return list(dict.fromkeys(hour % 24 for hour in range(airtime.start_minute // 60, last_minute // 60 + 1)))


class DaySchedule:
    """The stations that are on the air on a date or in the night after it."""

    def __init__(self, stations: Iterable[Station], day: date, criteria: Criteria) -> None:
        self.day = day
        self.criteria = criteria
        self._reach_khz = criteria.reach_khz
        # A row that names only a band has no channel, and so is nobody's neighbour.
        tuned = [one for one in stations if one.row.frequency_khz is not None]
        tuned.sort(key=_frequency_khz)
        self._on_air = [(one, minutes) for one in tuned if (minutes := minutes_around(one.row.airtime, day))]
        self._frequencies_khz = [station.emitter.frequency_khz for station, _ in self._on_air]

    def _near(self, frequency_khz: int) -> range:
        first = bisect_left(self._frequencies_khz, frequency_khz - self._reach_khz)
        return range(first, bisect_right(self._frequencies_khz, frequency_khz + self._reach_khz))

    def count_near(self, station: Station) -> int:
        """How many stations must be looked at to find one's neighbours."""
        return len(self._near(station.emitter.frequency_khz))

    def neighbours(self, wanted: Station) -> Iterator[tuple[Station, int]]:
        """The other rows near a station's frequency, each with the minutes that it shares with its transmission."""
        if wanted.row.frequency_khz is None:
            return
        own = own_minutes(wanted.row.airtime)
        for index in self._near(wanted.row.frequency_khz):
            other, minutes = self._on_air[index]
            if minutes & own and other.row.line != wanted.row.line:
                yield other, minutes & own

    def transmission(self, wanted: Station, further: Iterable[tuple[Station, int]] = ()) -> Transmission:
        """A station's hours with all its neighbours, and with any further ones."""
        neighbours = [*self.neighbours(wanted), *further]
        own = own_minutes(wanted.row.airtime)
        hours = (self.hour(wanted, own, hour, neighbours) for hour in hours_of(wanted.row.airtime))
        return Transmission(wanted, self.day, tuple(hours))

    def hour(self, wanted: Station, minutes: int, hour: int, neighbours: list[tuple[Station, int]]) -> Hour:
        """One hour of a station, with those of some neighbours that are on the air in it."""
        others = []
        found = []
        for other, shared in neighbours:
            if together := in_hour(shared, hour):
                others.append(other)
                found.append(Neighbour(other.emitter, together, self.criteria.ratio_db(wanted, other)))
        slot = Slot(
            month=self.day.replace(day=1),
            hour=hour,
            emitter=wanted.emitter,
            points=wanted.points,
            required_snr_db=self.criteria.required_snr_db.get(wanted.modulation),
            is_drm=wanted.modulation == "drm",
            neighbours=tuple(found),
        )
        return Hour(slot, minutes=in_hour(minutes, hour).bit_count(), others=tuple(others))
