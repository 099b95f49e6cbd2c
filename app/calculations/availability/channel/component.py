"""Availability of one component of a channel, or of a redundant group (M.828-2, recommends 2 and Note 1)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, model_validator

from app.calculations.availability.channel.assessed import Assessed, PredictedPath, PredictedTransponder, left_out_of
from app.calculations.availability.channel.causes import Cause, bounded_causes, causes_of_path
from app.calculations.availability.channel.caveats import supporting_methods, warnings_of
from app.calculations.availability.channel.examples import TWO_GATEWAYS
from app.calculations.availability.channel.redundancy import direction_caveats, near_pairs, of_members
from app.calculations.availability.channel.series_path import SeriesPath
from app.calculations.availability.channel.shared_paths import join_members, work_of_states
from app.calculations.availability.channel.shared_sun import with_shared_sun
from app.calculations.availability.channel.sites import ComponentPath, Site
from app.calculations.availability.channel.sun_outages import (
    SunSettings,
    is_fixed_downlink,
    with_sun_outages,
)
from app.calculations.availability.channel.transponder import Transponder
from app.calculations.availability.common import AvailabilityReply, Objective, m828
from app.calculations.availability.satellite_path.run import path_fading, predict
from app.calculations.availability.worst_case import PREDICTED_WORST_CASE_TEXT, CautiousAvailability
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept, input_check
from app.calculations.core.models import Caveat
from app.calculations.core.quantities import WHOLE, Name, Percent
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.work import Work
from app.calculations.propagation.common.fading import TimeBasis
from app.calculations.shared.rates import NOT_IN_SECONDS, NOT_INSTANT
from app.domain.availability.channel import from_interruption, from_mean_times, of_redundant_group
from app.domain.errors import InputError, Location, dotted, located

Units = Annotated[int, Field(ge=1, le=100), WHOLE]


class ChannelComponent(WithAccept):
    """A component: its availability, its mean times, its record, a path to a satellite, or a redundant group."""

    name: Name | None = Field(default=None, description="Name of the component.")
    availability_percent: Percent | None = Field(
        default=None, description="Availability of the component, if it is known."
    )
    mtbf_h: Annotated[float | None, NOT_IN_SECONDS] = Field(
        default=None, ge=1e-6, le=1e12, description="Mean time between failures, MTBF."
    )
    mttr_h: Annotated[float | None, NOT_INSTANT] = Field(
        default=None, ge=0, le=1e12, description="Mean time to repair, MTTR."
    )
    scheduled_s: float | None = Field(default=None, ge=1e-6, le=1e12, description="Scheduled operating time.")
    interruption_s: float | None = Field(
        default=None, ge=0, le=1e12, description="Interrupted time within `scheduled_s`."
    )
    satellite_path: ComponentPath | None = Field(
        default=None, description="A path to a satellite, whose availability is predicted."
    )
    transponder: Transponder | None = Field(
        default=None,
        description="An uplink and a downlink through a transparent transponder, whose availability is predicted.",
    )
    sun_outages: SunSettings | None = Field(
        default=None, description="Whether and how the sun outages of a fixed downlink count."
    )
    members: list["ChannelComponent"] | None = Field(
        default=None,
        min_length=1,
        max_length=100,
        description="The members of a redundant group. They fail independently, except for the "
        "paths of nearby stations and a path that they share. If all are required, they are in series.",
    )
    installed_units: Units | None = Field(
        default=None,
        description="Number of identical units in a redundant group, n. Not allowed with `satellite_path`.",
    )
    required_units: Units | None = Field(
        default=None, description="Number of units or members of a redundant group that must work, k."
    )

    @model_validator(mode="after")
    def _described_once(self) -> Self:
        records = ("mtbf_h", "mttr_h"), ("scheduled_s", "interruption_s")
        one_of(self, "availability_percent", *records, "members", "satellite_path", "transponder")
        if self.satellite_path is not None:
            unused(self, ["installed_units"], "with satellite_path, because identical paths fade together")
            with located("satellite_path"):
                one_of(self.satellite_path, "margin_db", "link_budget")
        if self.transponder is not None:
            unused(self, ["installed_units"], "with transponder, because identical paths fade together")
        if self.members is not None or not any(map(is_fixed_downlink, self.all_paths())):
            unused(self, ["sun_outages"], "unless the component itself has a downlink to a fixed station")
        one_of(self, "members", "installed_units", optional=True)
        if self.interruption_s is not None and self.scheduled_s is not None and self.interruption_s > self.scheduled_s:
            raise InputError("interruption_s must not exceed scheduled_s.", "interruption_s")
        group_size = self.installed_units if self.members is None else len(self.members)
        if group_size is None:
            unused(self, ["required_units"], "without members or installed_units")
            return self
        needs(self, ["required_units"], "for a redundant group")
        if self.required_units is not None and self.required_units > group_size:
            raise InputError(f"required_units must not exceed the size of the group, {group_size}.", "required_units")
        return self

    @input_check
    def _spares_carry_the_same_traffic(self) -> Iterator[Caveat]:
        if self.members is not None and self.required_units != len(self.members):
            yield from direction_caveats([member.all_paths() for member in self.members])

    def work(self) -> Work:
        if self.satellite_path is not None:
            return self.satellite_path.work()
        if self.transponder is not None:
            return self.transponder.work()
        if self.members is None:
            return {}
        work = work_of(self.members)
        if self.required_units != len(self.members) and (
            more := work_of_states([one.all_paths() for one in self.members])
        ):
            return {"path_points": work["path_points"] + more}
        return work

    def assess(
        self, place: Location = (), accepted: frozenset[str] = frozenset(), time_basis: TimeBasis = "average_year"
    ) -> Assessed:
        """The availability of the component or group at `place`, given the codes that its parents accept.

        The worst month applies to predicted paths. Equipment fails at the same mean rate in every month, and a given
        availability or record is taken to be for the period of `time_basis` already.
        """
        accepted |= self.accepted_codes()
        if self.satellite_path is not None:
            return self._assess_path(self.satellite_path, (*place, "satellite_path"), accepted, time_basis)
        if self.transponder is not None:
            return self.transponder.assess(self.name, (*place, "transponder"), accepted, time_basis, self.sun_outages)
        if self.members is not None:
            return self._assess_members(self.members, place, accepted, time_basis)
        percent = self._unit_percent()
        if self.installed_units is not None and self.required_units is not None:
            percent = of_redundant_group([percent] * self.installed_units, self.required_units)
        cause: Cause = "given" if self.mtbf_h is None else "equipment"
        return Assessed(percent=percent, worst_case_percent=percent, causes={cause: 100 - percent})

    def all_paths(self) -> list[ComponentPath]:
        """The component's own path, or those of its members at any depth."""
        if self.satellite_path is not None:
            return [self.satellite_path]
        if self.transponder is not None:
            return [self.transponder.uplink, self.transponder.downlink]
        if self.members is None:
            return []
        return [path for member in self.members for path in member.all_paths()]

    def _assess_members(
        self, members: Sequence["ChannelComponent"], place: Location, accepted: frozenset[str], time_basis: TimeBasis
    ) -> Assessed:
        assert self.required_units is not None
        parts = [
            member.assess((*place, "members", index), accepted, time_basis) for index, member in enumerate(members)
        ]
        required = self.required_units
        paths = [member.all_paths() for member in members]
        group = with_shared_sun(
            parts,
            required,
            near_pairs(paths),
            lambda rest: of_members(rest, required, join_members(rest, paths, required, accepted), place),
        )
        # Two groups may have members of the same names, as the directions of a channel have the same gateways.
        return replace(group, warnings=[one.within(label=self.name) for one in group.warnings])

    def _assess_path(
        self, path: ComponentPath, place: Location, accepted: frozenset[str], time_basis: TimeBasis
    ) -> Assessed:
        accepted |= path.accepted_codes()
        with located(*place):
            fading = path_fading(path, accepted)
            prediction = predict(path, fading, Objective(), time_basis)
        is_monthly = time_basis == "worst_month"
        name = dotted(place) if self.name is None else self.name
        cautious = prediction.cautious
        assessed = Assessed(
            percent=prediction.availability_percent,
            worst_case_percent=prediction.availability_percent if cautious is None else cautious.availability_percent,
            paths=[PredictedPath(name=name, prediction=prediction)],
            warnings=[one.within(*place, label=name) for one in prediction.warnings],
            left_out=[] if cautious is None else cautious.left_out,
            causes=bounded_causes(fading.worst.outage)
            | causes_of_path(fading.outage, path.direction, prediction.clear_sky_margin_db, is_monthly),
            sites=[Site.nominal_and_worst(path, fading, is_monthly, accepted)],
        )
        margin_db = prediction.clear_sky_margin_db
        lost_percents = 100 - assessed.percent, 100 - assessed.worst_case_percent
        outages = fading.outage, fading.worst.outage
        own = SeriesPath(path, outages, margin_db, is_monthly, lost_percents, assessed.causes)
        assessed = replace(assessed, in_series=[own])
        return with_sun_outages(assessed, path, margin_db, self.sun_outages, place, accepted, time_basis)

    def _unit_percent(self) -> float:
        if self.mtbf_h is not None and self.mttr_h is not None:
            return float(from_mean_times(self.mtbf_h, self.mttr_h))
        if self.scheduled_s is not None and self.interruption_s is not None:
            return float(from_interruption(self.scheduled_s, self.interruption_s))
        assert self.availability_percent is not None
        return self.availability_percent


def work_of(components: Sequence[ChannelComponent]) -> Work:
    """The work of predicting every path to a satellite among some components."""
    points = sum(part.work().get("path_points", 0) for part in components)
    return {"path_points": points} if points > 0 else {}


class ComponentReply(AvailabilityReply):
    """A component's availability, judged against the objective if there is one."""

    time_basis: TimeBasis = Field(description="The period of the availability and of the objective.")
    transponders: list[PredictedTransponder] = Field(
        default_factory=list, description="Clear-sky ratios of the transponder, or of each one in a redundant group."
    )
    cautious: CautiousAvailability | None = Field(default=None, description=PREDICTED_WORST_CASE_TEXT)


class ComponentRequest(Objective, ChannelComponent):
    """One component, or one redundant group."""

    time_basis: TimeBasis = Field(
        default="average_year",
        description="The period of the objective and of the result. The worst month applies to predicted paths. "
        "MTBF and MTTR give the same mean in every month, and given figures must be for this period.",
    )


@calculation(
    "availability/component",
    examples={
        "From MTBF and MTTR": {"mtbf_h": 9000, "mttr_h": 6, "objective_percent": 99.9},
        "Two of three amplifiers": {"mtbf_h": 9000, "mttr_h": 6, "installed_units": 3, "required_units": 2},
        "Two gateways in site diversity": TWO_GATEWAYS,
    },
)
def component(request: ComponentRequest) -> ComponentReply:
    """Availability of a component

    From its interrupted time, from MTBF and MTTR, or as a redundant group of which k of n must work (M.828-2).
    """
    assessed = request.assess(time_basis=request.time_basis)
    cautious = None
    if left_out := left_out_of([assessed]):
        percent = assessed.worst_case_percent
        cautious = CautiousAvailability(
            left_out=left_out, availability_percent=percent, unavailability_percent=100 - percent
        )
    return ComponentReply(
        **request.verdict(assessed.percent),
        time_basis=request.time_basis,
        transponders=list(assessed.transponders),
        cautious=cautious,
        method=m828("recommends 2, Note 1 and Annex 1, equation 1"),
        supporting_methods=supporting_methods([assessed]),
        warnings=warnings_of([assessed], request),
    )
