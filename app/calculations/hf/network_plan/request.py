"""The request of `hf/network-plan`. It sorts its lists, so that the plan does not depend on their order."""

from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from app.calculations.core.models import Input
from app.calculations.core.quantities import Decibels
from app.calculations.core.rules import distinct, one_of, unused
from app.calculations.core.work import Work
from app.calculations.hf.common.conditions import ConventionsName, DigitalModem, Service
from app.calculations.hf.common.grounds import are_vertical, check_sections, section_work
from app.calculations.hf.common.planning import PlanFor
from app.calculations.hf.common.quantities import Hour, Month, SunspotNumber
from app.calculations.hf.common.solar import Level, SolarActivity
from app.calculations.hf.network_plan.clock import period_of
from app.calculations.hf.network_plan.existing import ScheduleEntry, Timetable, repeated_passes, timetable_of
from app.calculations.hf.network_plan.network import NetworkLayout
from app.calculations.hf.network_plan.parts import Circuit
from app.calculations.shared.above_muf import WithAboveMuf
from app.calculations.shared.percentages import IN_PERCENT
from app.domain.errors import InputError, located
from app.domain.propagation.hf.sunspots import LEVELS
from app.formats.tables.options import zone_named

MAX_CANDIDATES = 300
MAX_SCHEDULES = 10_000
MAX_INTERFERING = 100
_PREDICTIONS_PER_ENTRY = 10
"""What placing an entry of a schedule in one month and solar level counts for."""


class SolarLevels(Input):
    """Several levels of solar activity."""

    solar_activities: list[Level] | None = Field(
        default=None, min_length=1, max_length=3, description="Several levels of the solar cycle that one set serves."
    )
    sunspot_numbers: list[SunspotNumber] | None = Field(
        default=None, min_length=1, max_length=12, description="Several values of R12 that one set serves."
    )


class NetworkPlanRequest(NetworkLayout, SolarActivity, SolarLevels, WithAboveMuf):
    """A network, its candidate frequencies, and the months and solar activity that one set of them must serve."""

    months: list[Month] = Field(
        default_factory=lambda: list(range(1, 13)),
        min_length=1,
        description="The months to plan, from 1 for January; by default all.",
    )
    hours_utc: list[Hour] = Field(
        default_factory=lambda: list(range(24)), min_length=1, description="Hours from 0 to 23; by default all."
    )
    target_reliability_percent: Annotated[float, IN_PERCENT] = Field(
        ge=1, le=100, description="The reliability that each circuit must reach in each hour, in both directions."
    )
    plan_for: PlanFor = "median"
    day_and_night: bool = Field(
        default=False,
        description="Whether a circuit may use only two frequencies in a month, each for one unbroken part of the day.",
    )
    min_mode_availability_percent: Annotated[float, IN_PERCENT] | None = Field(
        default=None,
        ge=1,
        le=100,
        description="The least share of the days on which a frequency is below the basic MUF. 90 keeps it at or below "
        "the optimum working frequency. It does not apply where the ground wave serves.",
    )
    required_sir_db: Decibels | None = Field(
        default=None,
        description="The required signal-to-interference ratio, S/Ir. With it, circuits on the same channel interfere, "
        "unless they share a net or a station. Without it, all circuits take turns.",
    )
    second_choice: bool = Field(
        default=False,
        description="Whether to plan a second frequency for each hour, at least 10 % from the first. It meets the same "
        "target and constraints, and may add channels to the set.",
    )
    scan_list_length: int | None = Field(
        default=None,
        ge=1,
        le=100,
        description="The most channels in a scan list for automatic link establishment (ALE). With it, each net and "
        "station gets a list, which must hold every frequency that its schedules use.",
    )
    schedule: list[ScheduleEntry] | None = Field(
        default=None,
        min_length=1,
        max_length=100_000,
        description="An existing schedule. It is checked as it is, and nothing is planned.",
    )
    timezone: str = Field(
        default="UTC",
        max_length=100,
        description="The time zone of the table and the chart: `UTC`, an offset such as `+05:45`, or a zone such as "
        "`Europe/Berlin`, whose summer time is followed month by month.",
    )
    time_limit_s: float = Field(
        default=10, ge=0, le=300, description="How long to search for the smallest set, after the predictions."
    )
    digital: DigitalModem | None = Field(default=None, description="For a digital system, its tolerance of multipath.")
    conventions: ConventionsName = "corrected"

    @field_validator("sunspot_number")
    @classmethod
    def _one_source(cls, number: float | None, info: ValidationInfo) -> float | None:
        # A list that was refused is absent here, and needs no second error.
        if any(info.data.get(name, []) is not None for name in SolarLevels.model_fields):
            return number
        return SolarActivity._one_source(number, info)

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, text: str) -> str:
        zone_named(text)
        return text

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        # The solar activity is given in exactly one way: as one of the lists, or as one of the single values.
        single = (name for name in SolarActivity.model_fields if name != "sunspot_scale")
        one_of(self, *SolarLevels.model_fields, *single)
        for field in ("frequencies_mhz", "months", "hours_utc", *SolarLevels.model_fields):
            if (values := getattr(self, field)) is not None:
                distinct(values, field)
        self._check_stations()
        self._check_circuits()
        self._check_sizes()
        self._check_nets()
        self._check_grounds()
        if self.schedule is not None:
            if "timezone" not in self.model_fields_set and any(one.start_utc is None for one in self.schedule):
                message = "The schedule is in local time. Give its time zone, such as Africa/Juba or +02:00."
                raise InputError(message, "timezone", code="missing_field")
            self.timetable()
        return self

    def _check_sizes(self) -> None:
        if self.schedule is None and any(one.frequencies_mhz is None for one in self.ordered_circuits()):
            raise InputError(
                "Give the candidate frequencies as frequencies_mhz or as bands, or give every circuit its own.",
                "frequencies_mhz",
                code="missing_field",
            )
        if self.circuits is not None and all(one.frequencies_mhz for one in self.circuits):
            unused(self, ["frequencies_mhz", "bands"], "since every circuit has its own frequencies")
        candidates = len(self.candidates_mhz())
        if candidates > MAX_CANDIDATES:
            message = f"There are {candidates:,} candidates; the limit is {MAX_CANDIDATES}. "
            if self.bands is None:
                raise InputError(f"{message}List fewer frequencies.", "frequencies_mhz")
            raise InputError(f"{message}Use a wider step_mhz.", "bands")
        if self.required_sir_db is not None and len(self.ordered_circuits()) > MAX_INTERFERING:
            raise InputError(f"With required_sir_db, the limit is {MAX_INTERFERING} circuits.", "circuits")
        if self.schedule_count() > MAX_SCHEDULES:
            message = (
                f"Circuits, months and levels of solar activity make {self.schedule_count():,} schedules; the limit "
                f"is {MAX_SCHEDULES:,}. List only the circuits that are needed."
            )
            raise InputError(message, "circuits")

    def _check_grounds(self) -> None:
        reason = "with conventions: iturhfprop, which gives the sky wave only"
        if self.conventions == "iturhfprop":
            unused(self, ["required_sir_db", "ground"], reason)
        check_sections(self.ground, (0, 0), None, "ground")
        circuits = {frozenset(one.terminals): one for one in self.ordered_circuits()}
        for index, link in enumerate(self.circuits or ()):
            circuit = circuits[frozenset(link.terminals)]
            first, second = ((one.latitude_deg, one.longitude_deg) for one in circuit.stations)
            with located("circuits", index):
                check_sections(link.ground, first, second, "ground")
                if self.conventions == "iturhfprop":
                    unused(link, ["ground"], reason)

    def has_ground_wave(self, circuit: Circuit) -> bool:
        """Whether a circuit's wanted signals get a ground wave."""
        return self.conventions != "iturhfprop" and are_vertical(*(one.antenna for one in circuit.stations))

    def timetable(self) -> Timetable:
        """The existing schedule in the request's months and hours."""
        periods = [period_of(one, self.timezone) for one in self.periods()]
        return timetable_of(self.schedule or (), self.ordered_circuits(), periods, sorted(self.hours_utc))

    def schedule_count(self) -> int:
        """The number of schedules: one for each circuit, month and level of solar activity."""
        return len(self.ordered_circuits()) * len(self.months) * len(self._levels())

    def work(self) -> Work:
        unwanted = 0 if self.required_sir_db is None else max(len(self.sources()[0]), len(self.ordered_circuits()))
        signals = 2 * self.schedule_count() * (1 + unwanted)
        passes = len(self.candidates_mhz()) + repeated_passes(self.schedule or ())
        sections = 2 * section_work(one.ground for one in self.circuits or ()) * len(self.candidates_mhz())
        entries = _PREDICTIONS_PER_ENTRY * len(self.schedule or ()) * len(self.months) * len(self._levels())
        return {"hf_predictions": signals * len(self.hours_utc) * passes + sections + entries}

    def candidates_mhz(self) -> list[float]:
        """Every frequency that a circuit may use or that the existing schedule does use, from the lowest."""
        candidates = {mhz for circuit in self.ordered_circuits() for mhz in circuit.frequencies_mhz or ()}
        for entry in self.schedule or ():
            candidates.update(filter(None, (entry.frequency_mhz, entry.second_frequency_mhz)))
        return sorted(candidates)

    def _levels(self) -> list[dict[str, Any]]:
        """For each level of solar activity, from the lowest, the field that sets it in place of the request's."""
        if self.solar_activities is not None:
            return [{"solar_activity": level} for level in sorted(self.solar_activities, key=LEVELS.__getitem__)]
        if self.sunspot_numbers is not None:
            return [{"sunspot_number": number} for number in sorted(self.sunspot_numbers)]
        return [{}]

    def periods(self) -> list[Service]:
        """The conditions of each level of solar activity, month by month."""
        shared = {name: getattr(self, name) for name in Service.model_fields if name != "month"}
        shared["hours_utc"] = sorted(self.hours_utc)
        return [Service(**(shared | level), month=month) for level in self._levels() for month in sorted(self.months)]
