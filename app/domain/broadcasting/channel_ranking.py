"""What a requirement would get, and what harm it would do, on each channel of some bands."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from app.domain.broadcasting.assessment import Outcome
from app.domain.broadcasting.collisions import Assessed, collisions_of
from app.domain.broadcasting.on_air import Criteria, DaySchedule, Overlap, Slot, Transmission, hours_of, in_hour
from app.domain.broadcasting.requirements import CHANNEL_STEP_KHZ, band_of
from app.domain.broadcasting.stations import Station, Tables


@dataclass(frozen=True)
class Trial:
    """A station on one channel: its transmissions, and those of others with it as their only neighbour."""

    station: Station
    own: list[Transmission]
    victims: list[Transmission]

    def transmissions(self) -> list[Transmission]:
        """All that must be assessed."""
        return [*self.own, *self.victims]


@dataclass(frozen=True)
class ChannelMetrics:
    """The figures of a trial. Means are over the station's minutes on the air."""

    station: Station
    own: list[Assessed]
    mean_percent: float
    supported_mean_percent: float
    harm_percent: float
    collision_count: int
    disturbed: list[Station]
    """The stations that it disturbs, once for each collision that it causes."""
    unjudged_count: int

    def score_percent(self, allow_above_muf: bool) -> float:
        """Its mean reliability minus the loss that it causes to others."""
        return (self.mean_percent if allow_above_muf else self.supported_mean_percent) - self.harm_percent


def channels_khz(frequency_khz: int, allocated: list[tuple[int, int]], all_bands: bool) -> list[int]:
    """The allocated channels to try, and the present one. Outside the bands, a station's own is the nearest."""

    def distance_khz(band: tuple[int, int]) -> int:
        low, high = band
        return max(low - frequency_khz, frequency_khz - high)  # It is negative inside the band.

    bands = allocated if all_bands else [min(allocated, key=distance_khz)]
    # A carrier on the edge of a band would have a sideband outside it.
    inside = (channel for low, high in bands for channel in range(low + CHANNEL_STEP_KHZ, high, CHANNEL_STEP_KHZ))
    return sorted({frequency_khz, *inside})


def moved(station: Station, frequency_khz: int, tables: Tables) -> Station:
    """The station that its row gives with another frequency."""
    return tables.station(replace(station.row, frequency_khz=frequency_khz, band_mhz=band_of(frequency_khz)))


def trial_of(station: Station, days: Sequence[DaySchedule], missed: Sequence[Overlap] = ()) -> Trial:
    """A station's trial on the dates on which it is on the air. The neighbours in `missed` are added to each date."""
    further = [(one.other, one.minutes) for one in missed]
    victims = [victim for on_air in days for victim in _victims(station, on_air, further)]
    return Trial(station, [on_air.transmission(station, further) for on_air in days], victims)


def _victims(station: Station, on_air: DaySchedule, further: list[tuple[Station, int]]) -> Iterator[Transmission]:
    """The neighbours' hours that a station shares, each with that station as its only interferer."""
    for other, shared in [*on_air.neighbours(station), *further]:
        if len(other.points):
            hours = [hour for hour in hours_of(station.row.airtime) if in_hour(shared, hour)]
            suffered = tuple(on_air.hour(other, shared, hour, [(station, shared)]) for hour in hours)
            yield Transmission(other, on_air.day, suffered)


def with_worst_case_criteria(trial: Trial, criteria: Criteria) -> Trial:
    """The trial with DSB's co-channel criteria wherever one is missing, so that no channel gains from the unknown."""
    co_channel_db = criteria.ratios_db["dsb", "dsb", 0]

    def filled(slot: Slot) -> Slot:
        neighbours = (one._replace(ratio_db=co_channel_db) if one.ratio_db is None else one for one in slot.neighbours)
        snr_db = criteria.required_snr_db["dsb"] if slot.required_snr_db is None else slot.required_snr_db
        return slot._replace(neighbours=tuple(neighbours), required_snr_db=snr_db)

    def with_criteria(one: Transmission) -> Transmission:
        return replace(one, hours=tuple(hour._replace(slot=filled(hour.slot)) for hour in one.hours))

    return Trial(trial.station, list(map(with_criteria, trial.own)), list(map(with_criteria, trial.victims)))


def metrics_of(trial: Trial, assessed: Sequence[Assessed], min_loss_percent: float) -> ChannelMetrics:
    """The figures of a trial, from the assessment of its `transmissions()`."""
    own = list(assessed[: len(trial.own)])
    victims = assessed[len(trial.own) :]
    minutes_on_air = sum(hour.minutes for one in trial.own for hour in one.hours)

    def mean(some: Sequence[Assessed], figure_of: Callable[[Outcome], float | None]) -> float:
        """A figure of each hour, weighted by that hour's share of the station's minutes on the air."""
        total = 0.0
        for one in some:
            for hour, outcome in one.hours():
                if (figure := figure_of(outcome)) is not None:
                    total += hour.minutes * figure
        return total / minutes_on_air

    unjudged = {other for one in own for other in one.unjudged()}
    unjudged |= {one.transmission.station for one in victims if one.unjudged()}
    return ChannelMetrics(
        station=trial.station,
        own=own,
        mean_percent=mean(own, lambda outcome: outcome.service.mean_overall_reliability_percent),
        supported_mean_percent=mean(own, lambda outcome: outcome.supported.mean_overall_reliability_percent),
        # A victim has one neighbour, the station on trial.
        harm_percent=mean(victims, lambda outcome: outcome.effects[0].loss_percent),
        collision_count=sum(len(collisions_of(one, min_loss_percent)) for one in own),
        disturbed=[one.transmission.station for one in victims if collisions_of(one, min_loss_percent)],
        unjudged_count=len(unjudged),
    )
