"""The request of `hf/network-plan`. It sorts its lists, so that the plan does not depend on their order."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from app.calculations.antennas.hf.request import ISOTROPIC, HfAntenna
from app.calculations.core.models import Input
from app.calculations.core.quantities import Name
from app.calculations.core.rules import distinct, one_of
from app.calculations.core.work import Work
from app.calculations.hf.common.conditions import ConventionsName, DigitalModem, Service
from app.calculations.hf.common.planning import PlanFor
from app.calculations.hf.common.quantities import Frequencies, Frequency, Hour, Month, Power, SunspotNumber
from app.calculations.hf.common.receivers import Environment
from app.calculations.hf.common.solar import Level, SolarActivity
from app.calculations.hf.common.stations import Station, check_terminals
from app.calculations.hf.common.traffic import Traffic
from app.calculations.reliability.network import Link
from app.calculations.shared.above_muf import WithAboveMuf
from app.calculations.shared.percentages import IN_PERCENT
from app.calculations.shared.place import Place
from app.calculations.shared.power import Watts, WithPower
from app.domain.errors import InputError
from app.domain.propagation.hf.sunspots import LEVELS
from app.formats.tables.options import zone_named

MAX_CANDIDATES = 300
MAX_SCHEDULES = 10_000


class Equipment(WithPower):
    """A power, an antenna and noise. A station's values override the network's."""

    tx_power_w: Watts | None = Field(default=None, description="Power into the antenna in watts; for SSB, its peak.")
    tx_power_dbw: Power | None = Field(
        default=None, description="Power into the antenna in dBW, in place of `tx_power_w`."
    )
    antenna: HfAntenna | None = Field(
        default=None, description="The antenna, for both transmitting and receiving. If none is given, it is isotropic."
    )
    man_made_noise: Environment | None = Field(
        default=None, description="Man-made noise at the station: a category of P.372, or a measurement."
    )

    def has_power(self) -> bool:
        """Whether a power is given in either unit."""
        return self.tx_power_dbw is not None


class PlannedStation(Equipment, Place):
    """A station. The power, antenna or noise that it does not give is the network's."""

    name: Name = Field(description="Name of the station, as used in `circuits` and in the table.")


class PlannedCircuit(Link):
    """A circuit that is worked both ways on one frequency."""


class CandidateBand(Input):
    """A band in which a frequency can be had. It is cut into equal parts, and the middle of each is a candidate."""

    low_mhz: Frequency = Field(description="The lower edge of the band.")
    high_mhz: Frequency = Field(description="The upper edge of the band.")
    step_mhz: float = Field(
        default=0.5,
        ge=0.01,
        le=30,
        description="The band is cut into equal parts of at most this width, and the middle of each is a candidate.",
    )

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.high_mhz <= self.low_mhz:
            raise InputError("The upper edge must be above low_mhz.", "high_mhz")
        return self

    def candidates_mhz(self) -> list[float]:
        """The middles of the parts, to the nearest kilohertz if that is inside the band."""
        width_mhz = self.high_mhz - self.low_mhz
        parts = max(math.ceil(round(width_mhz / self.step_mhz, 6)), 1)
        middles = (self.low_mhz + width_mhz * (part + 0.5) / parts for part in range(parts))
        return [round(one, 3) if self.low_mhz < round(one, 3) < self.high_mhz else one for one in middles]


class SolarLevels(Input):
    """Several levels of solar activity."""

    solar_activities: list[Level] | None = Field(
        default=None, min_length=1, max_length=3, description="Several levels of the solar cycle that one set serves."
    )
    sunspot_numbers: list[SunspotNumber] | None = Field(
        default=None, min_length=1, max_length=12, description="Several values of R12 that one set serves."
    )


@dataclass(frozen=True)
class Circuit:
    """A circuit. Its ends are indices into the stations, sorted by name."""

    ends: tuple[int, int]
    name: str | None


class NetworkPlanRequest(Equipment, Traffic, SolarActivity, SolarLevels, WithAboveMuf):
    """A network, its candidate frequencies, and the months and solar activity that one set of them must serve."""

    stations: list[PlannedStation] = Field(
        min_length=2, max_length=100, description="The stations. A station list can be given as a file."
    )
    circuits: list[PlannedCircuit] | None = Field(
        default=None,
        min_length=1,
        max_length=500,
        description="The circuits, each worked both ways on one frequency. By default, every pair of stations.",
    )
    frequencies_mhz: Frequencies | None = Field(default=None, description="The candidate frequencies.")
    bands: list[CandidateBand] | None = Field(
        default=None, min_length=1, max_length=100, description="Bands that give candidates, with or without a list."
    )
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
        return self

    def _check_stations(self) -> None:
        distinct([station.name for station in self.stations], "stations", "name")
        for index, station in enumerate(self.stations):
            if not station.has_power() and not self.has_power():
                message = f"Give the power of {station.name} here, or tx_power_w for the whole network."
                raise InputError(message, "stations", index, "tx_power_w", code="missing_field")
            if station.man_made_noise is None and self.man_made_noise is None:
                message = f"Give the noise at {station.name} here or for the whole network, such as rural or city."
                raise InputError(message, "stations", index, "man_made_noise", code="missing_field")

    def _check_circuits(self) -> None:
        if self.circuits is None:
            return
        names = [station.name for station in self.stations]
        first_use: dict[frozenset[str], int] = {}
        for index, link in enumerate(self.circuits):
            check_terminals(link, index, names)
            earlier = first_use.setdefault(frozenset(link.terminals), index)
            if earlier != index:
                message = f"circuits[{earlier}] already joins these stations. One circuit covers both directions."
                raise InputError(message, "circuits", index, "terminals", code="duplicate")

    def _check_sizes(self) -> None:
        candidates = len(self.candidates_mhz())
        if not candidates:
            raise InputError(
                "Give the candidate frequencies as frequencies_mhz or as bands.",
                "frequencies_mhz",
                code="missing_field",
            )
        if candidates > MAX_CANDIDATES:
            message = f"There are {candidates:,} candidates; the limit is {MAX_CANDIDATES}. Use a wider step_mhz."
            raise InputError(message, "bands")
        if self.schedule_count() > MAX_SCHEDULES:
            message = (
                f"Circuits, months and levels of solar activity make {self.schedule_count():,} schedules; the limit "
                f"is {MAX_SCHEDULES:,}. List only the circuits that are needed."
            )
            raise InputError(message, "circuits")

    def schedule_count(self) -> int:
        """The number of schedules: one for each circuit, month and level of solar activity."""
        return len(self.ordered_circuits()) * len(self.months) * len(self._levels())

    def work(self) -> Work:
        return {"hf_predictions": 2 * self.schedule_count() * len(self.hours_utc) * len(self.candidates_mhz())}

    def candidates_mhz(self) -> list[float]:
        """The listed frequencies and those of the bands, from the lowest."""
        candidates: set[float] = set()
        if self.frequencies_mhz is not None:
            candidates.update(self.frequencies_mhz)
        if self.bands is not None:
            candidates.update(one for band in self.bands for one in band.candidates_mhz())
        return sorted(candidates)

    def ordered_stations(self) -> list[Station]:
        """The stations in order of name, each with the network's equipment where it has none of its own."""
        return [self._equipped(station) for station in sorted(self.stations, key=lambda one: one.name)]

    def _equipped(self, station: PlannedStation) -> Station:
        power = station if station.has_power() else self
        antenna = self.antenna if station.antenna is None else station.antenna
        fields: dict[str, Any] = {
            "name": station.name,
            "latitude_deg": station.latitude_deg,
            "longitude_deg": station.longitude_deg,
            "tx_power_w": power.tx_power_w,
            "tx_power_dbw": power.tx_power_dbw,
            "antenna": ISOTROPIC if antenna is None else antenna,
            "man_made_noise": self.man_made_noise if station.man_made_noise is None else station.man_made_noise,
        }
        return Station(**fields)

    def ordered_circuits(self) -> list[Circuit]:
        """The circuits in order of their stations' names."""
        names = sorted(station.name for station in self.stations)
        if self.circuits is None:
            return [Circuit(ends, name=None) for ends in combinations(range(len(names)), 2)]
        circuits = []
        for link in self.circuits:
            first, second = sorted(map(names.index, link.terminals))
            circuits.append(Circuit((first, second), link.name))
        return sorted(circuits, key=lambda one: one.ends)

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
