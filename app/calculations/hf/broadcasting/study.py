"""The work that a season request asks for, listed before anything is predicted."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from app.calculations.hf.broadcasting.files import Issue, SeasonFiles
from app.calculations.hf.broadcasting.request import ChannelSearch, SeasonQuestion, SeasonTerms
from app.calculations.hf.common.solar import Solar
from app.domain.broadcasting.allocations import bands_khz, is_within
from app.domain.broadcasting.channel_ranking import Trial, channels_khz, moved, trial_of, with_worst_case_criteria
from app.domain.broadcasting.collisions import predecessors
from app.domain.broadcasting.on_air import Criteria, DaySchedule, Neighbourhood, Overlap, Slot, Transmission, hours_of
from app.domain.broadcasting.requirements import Site, ZonePoint
from app.domain.broadcasting.stations import Modulation, Station
from app.domain.errors import InputError, Location, MissingDataError
from app.formats.broadcasting.schedule import FaultyRow
from app.settings import settings

_OTHER_SOLAR = "Give solar_activity (minimum, mean or maximum) or sunspot_number."


class ChannelTrials(NamedTuple):
    """A requirement on one channel."""

    as_given: Trial
    worst_case: Trial
    """With the co-channel criteria wherever one is missing, and with the neighbours of other dates."""
    on_other_days: list[Overlap]
    is_allocated: bool


class Study:
    """The wanted transmissions, those of the previous issue, and the trials of other channels."""

    def __init__(self, request: SeasonQuestion) -> None:
        files = SeasonFiles(request)
        self.terms = SeasonTerms.model_construct(**{name: getattr(request, name) for name in SeasonTerms.model_fields})
        self.objectives = request.objectives
        self.accepted_gaps = request.accepted_codes()
        self.tables = files.tables
        self.criteria = _criteria(request)
        issue = files.issue(request.schedule, "schedule")
        self.issue = issue
        self.neighbourhood = Neighbourhood(issue.stations, self.criteria.reach_khz)
        self.days = _days(request, issue)
        self.samples_season = request.date is None
        """Whether the dates are a sample of the season, and not the one day that is asked about."""
        self.solar = {day.replace(day=1): _solar(request, day) for day in self.days}
        """The solar activity of each month, by its first day."""
        self.wanted, self.wanted_faulty = _wanted(request, issue)
        self.is_chosen_by_numbers = request.numbers is not None
        self._is_chosen_by_broadcaster = request.broadcaster is not None
        self.pair_count = 0
        """How many pairs of stations were looked at, hour by hour."""

        on_air = self._day_schedules(issue)
        self.transmissions = self._transmissions(self.wanted, on_air)
        self.previous: list[Transmission] | None = None
        if request.previous_schedule is not None:
            self.previous = self._previous(files.issue(request.previous_schedule, "previous_schedule"))
        self.ranked: Station | None = None
        self.trials: list[ChannelTrials] = []
        if request.rank_channels is not None:
            self.ranked = self._to_rank(request.rank_channels.number)
            self.trials = list(self._trials(self.ranked, request.rank_channels, on_air))
        self.slots: list[Slot] = [hour.slot for one in self._all_transmissions() for hour in one.hours]
        self._count_pairs_for_gaps()

    def _count_pairs_for_gaps(self) -> None:
        """The search for gaps looks at the faulty rows near each transmission, and at its neighbours on other dates."""
        faulty_khz = [row.frequency_khz for row in self.issue.left_out]
        emitters = [one.station.emitter for one in self._all_transmissions()]
        self.pair_count += self._pairs_in_reach([emitter.frequency_khz for emitter in emitters], faulty_khz)
        if self.samples_season:
            on_air = {one.station for one in self.transmissions}
            self.pair_count += self._pairs_on_any_day([one.emitter.frequency_khz for one in on_air])
        settings().allow("schedule_pairs", self.pair_count, is_total=True)

    def _pairs_on_any_day(self, wanted_khz: Sequence[int]) -> int:
        tuned_khz = [one.row.frequency_khz for one in self.issue.stations if one.row.frequency_khz is not None]
        return self._pairs_in_reach(wanted_khz, tuned_khz)

    def _pairs_in_reach(self, wanted_khz: Sequence[int], others_khz: Sequence[int | None]) -> int:
        """A frequency that is not known may be within reach of any other."""
        known = sorted(khz for khz in others_khz if khz is not None)
        reach = self.criteria.reach_khz
        near = sum(bisect_right(known, khz + reach) - bisect_left(known, khz - reach) for khz in wanted_khz)
        return near + len(wanted_khz) * (len(others_khz) - len(known))

    def _all_transmissions(self) -> Iterator[Transmission]:
        """In the order in which the reply takes their outcomes."""
        yield from self.transmissions
        yield from self.previous or ()
        for one in self.trials:
            yield from one.as_given.transmissions()
            yield from one.worst_case.transmissions()

    def _day_schedules(self, issue: Issue) -> list[DaySchedule]:
        return [DaySchedule(issue.stations, day, self.criteria) for day in self.days]

    def _on_air(self, station: Station, on_air: list[DaySchedule]) -> list[DaySchedule]:
        """The dates on which a station transmits. Its pairs are counted, and not yet listed."""
        days = [one for one in on_air if station.row.airtime.starts_on(one.day)]
        self.pair_count += sum(one.count_near(station) for one in days) * len(hours_of(station.row.airtime))
        return days

    def _transmissions(self, wanted: list[Station], on_air: list[DaySchedule]) -> list[Transmission]:
        days = [(one, self._on_air(one, on_air)) for one in wanted if len(one.points)]
        settings().allow("schedule_pairs", self.pair_count)
        return [day.transmission(station) for station, own_days in days for day in own_days]

    def _previous(self, previous: Issue) -> list[Transmission]:
        """The transmissions of an earlier issue that stand for the wanted ones."""
        wanted = previous.stations
        if self._is_chosen_by_broadcaster:
            codes = {one.row.broadcaster for one in self.wanted}
            wanted = [one for one in wanted if one.row.broadcaster in codes]
        elif self.is_chosen_by_numbers:
            wanted = predecessors(wanted, self.wanted, set(self.issue.stations) - set(self.wanted))
        return self._transmissions(wanted, self._day_schedules(previous))

    def _to_rank(self, number: int) -> Station:
        """The station whose channels are to be ranked, if it can have a reliability."""
        place = "rank_channels", "number"
        station = next((one for one in self.issue.stations if one.row.number == number), None)
        if station is None:
            raise _no_such_number(number, self.issue, place)
        if not len(station.points):
            raise InputError(f"The zones of requirement {number} have no test point. Add test points.", *place)
        if station.modulation not in self.criteria.required_snr_db:
            message = f"Requirement {number} needs {station.modulation}_required_snr_db to have a reliability."
            raise InputError(message, *place, code="missing_field")
        if not any(station.row.airtime.starts_on(day) for day in self.days):
            raise InputError(f"Requirement {number} is off the air. {first_on_air(station)}", *place)
        return station

    def _trials(self, station: Station, search: ChannelSearch, on_air: list[DaySchedule]) -> Iterator[ChannelTrials]:
        # A band must be allocated where the listeners are too: in Region 2, 7200 to 7300 kHz is an amateur band.
        places: list[Site | ZonePoint] = [station.site, *(self.tables.points[index] for index in station.points)]
        allocated = bands_khz((place.latitude_deg, place.longitude_deg) for place in places)
        channels = channels_khz(station.emitter.frequency_khz, allocated, all_bands=search.bands == "all")
        candidates = [moved(station, frequency_khz, self.tables) for frequency_khz in channels]
        days = [self._on_air(candidate, on_air) for candidate in candidates]
        self.pair_count += self._pairs_on_any_day(channels)
        settings().allow("schedule_pairs", self.pair_count)
        for candidate, own_days in zip(candidates, days, strict=True):
            trial = trial_of(candidate, own_days)
            missed = list(self.neighbourhood.missed_by(candidate, trial.own))
            worst_case = with_worst_case_criteria(
                trial_of(candidate, own_days, missed) if missed else trial, self.criteria
            )
            yield ChannelTrials(trial, worst_case, missed, is_within(allocated, candidate.emitter.frequency_khz))


def first_on_air(station: Station) -> str:
    """A sentence that names a date on which a station can be assessed."""
    airtime = station.row.airtime
    week = (airtime.first_date + timedelta(days=later) for later in range(7))
    first = next((day for day in week if airtime.starts_on(day)), None)
    if first is None:
        return "None of its days of the week falls between its dates."
    return f"It is first on the air on {first}, and runs until {airtime.last_date}."


def _criteria(terms: SeasonTerms) -> Criteria:
    required: dict[Modulation, float | None] = {
        "dsb": terms.required_snr_db,
        "ssb": terms.ssb_required_snr_db,
        "drm": terms.drm_required_snr_db,
    }
    ratios = {(one.wanted, one.interferer, one.offset_khz): one.ratio_db for one in terms.protection_ratios}
    ratios["dsb", "dsb", 0] = terms.required_sir_db
    return Criteria({kind: snr_db for kind, snr_db in required.items() if snr_db is not None}, ratios)


def _days(request: SeasonQuestion, issue: Issue) -> list[date]:
    if request.date is not None:
        return [request.date]
    if request.dates is not None:
        return request.dates
    if issue.season is None:
        raise InputError("No row of the schedule can be read, so its season is unknown. Give a date.", "date")
    return list(dict.fromkeys(issue.season.planning_dates))


def _solar(terms: SeasonTerms, day: date) -> Solar:
    try:
        return terms.solar_on(day)
    except InputError:
        message = f"The service's sunspot series has no smoothed number for {day:%Y-%m}. {_OTHER_SOLAR}"
        raise InputError(message, "sunspot_number", code="missing_field") from None
    except MissingDataError:
        message = f"The service has no usable sunspot series. {_OTHER_SOLAR} Or have the operator add SILSO's series"
        raise MissingDataError(f"{message} with: radiorel data add FILE.", "sunspot_number") from None


def _wanted(request: SeasonQuestion, issue: Issue) -> tuple[list[Station], list[FaultyRow]]:
    """The wanted stations, and the faulty rows that are or may be wanted."""
    if request.numbers is not None:
        numbers = set(request.numbers)
        stations = [one for one in issue.stations if one.row.number in numbers]
        faulty = [row for row in issue.left_out if row.number in numbers]
        found = {one.row.number for one in stations} | {row.number for row in faulty}
        for index, number in enumerate(request.numbers):
            if number not in found:
                raise _no_such_number(number, issue, ("numbers", index))
        return stations, faulty
    if request.broadcaster is not None:
        code = request.broadcaster.strip().upper()
        stations = [one for one in issue.stations if one.row.broadcaster == code]
        faulty = [row for row in issue.left_out if row.broadcaster in (code, "")]
        if not stations and not faulty:
            raise InputError(f"No requirement has the broadcaster code {code!r}.", "broadcaster")
        return stations, faulty
    return issue.stations, issue.left_out


def _no_such_number(number: int, issue: Issue, place: Location) -> InputError:
    for row in issue.left_out:
        if row.number == number:
            return InputError(f"Requirement {number}, on line {row.line}, is faulty. {row.message}", *place)
    message = f"No requirement has the number {number}."
    if unread := [row for row in issue.left_out if row.number is None]:
        message += f" It may be on line {unread[0].line}, which is faulty. {unread[0].message}"
    return InputError(message, *place)
