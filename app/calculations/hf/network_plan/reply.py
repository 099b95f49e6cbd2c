"""The reply of `hf/network-plan`."""

from typing import Annotated

from pydantic import Field

from app.calculations.core.basis import Fact, Figure
from app.calculations.core.models import Output, Verdict
from app.calculations.hf.common.assumed import AssumedResult
from app.calculations.hf.common.planning import PlanFor
from app.calculations.hf.common.solar import Basis
from app.calculations.shared.above_muf import supported
from app.domain.reliability.frequency_plan import Cause


class PlanPeriod(Output):
    """A month at one level of solar activity."""

    month: Fact[int] = Field(description="The month, from 1 for January.")
    solar_level: str = Field(description="The level, as the table names it: `solar minimum`, `R12 = 60` or a year.")
    r12: Fact[float] = Field(description="The sunspot number R12 that was used, on the classic scale of the maps.")
    r12_basis: Basis = Field(
        description="Whether R12 was given, is a level of the cycle, or was observed or predicted."
    )
    r12_source: str = Field(description="Where R12 comes from, and how it was converted.")
    utc_offset_h: Fact[float] = Field(description="How far the clock of `timezone` is ahead of UTC on the 15th.")
    clocks_change: Fact[bool] = Field(description="Whether that offset holds for only a part of the month.")


class CircuitMonth(Output):
    """One circuit in one period."""

    terminals: list[str] = Field(description="The stations at its ends, in order of name.")
    month: Fact[int] = Field(description="The month, from 1 for January.")
    solar_level: str = Field(description="The level of solar activity, as in `periods`.")


class FrequencySpan(Output):
    """Hours in a row on one frequency. They may run past midnight."""

    frequency_mhz: Figure[float] = Field(description="The frequency.")
    start_utc: str = Field(description="When its first hour begins, as `06:00`.")
    end_utc: str = Field(description="When its last hour ends. It equals the start if it is used all day.")
    start_local: str = Field(description="The start on the clock of `timezone`.")
    end_local: str = Field(description="The end on the clock of `timezone`.")


class CircuitSchedule(CircuitMonth):
    """The day of one circuit in one period. Each list of values has one for each of `hours_utc`."""

    name: str | None = Field(description="The label of the circuit.")
    distance_km: Fact[float] = Field(description="The length of its path.")
    change_count: Figure[int] = Field(description="How often the frequency changes round the clock.")
    spans: list[FrequencySpan] = Field(description="The schedule, from change to change.")
    frequency_mhz: Figure[list[float]] = Field(description="The frequency of both directions.")
    reliability_percent: Annotated[list[float], supported("supported_reliability_percent")] = Field(
        description="The reliability of the weaker direction; 0 on an unsupported frequency, unless it is allowed."
    )
    supported_reliability_percent: Figure[list[float]] = Field(
        description="The reliability of the weaker direction, with 0 on any unsupported frequency."
    )
    meets_target: Figure[list[bool]] = Field(description="Whether both directions reach the target.")


class NetworkShortfall(CircuitMonth):
    """An hour of a schedule that falls short of the target."""

    hour_utc: Fact[int] = Field(description="The hour of the day, in UTC.")
    frequency_mhz: Figure[float] = Field(description="The frequency of the schedule.")
    reliability_percent: Figure[float] = Field(description="The reliability of the weaker direction on it.")
    cause: Cause = Field(
        description="`power` if more power mends it. Otherwise the frequency is unsupported (`above_muf`), multipath "
        "or spread rules out the target (`multipath`), or it would take more than 80 dBW (`too_weak`)."
    )
    forward_lacking_db: Figure[float | None] = Field(
        description="The power that the first terminal lacks; null if none helps."
    )
    return_lacking_db: Figure[float | None] = Field(
        description="The power that the second terminal lacks; null if none helps."
    )


class PowerAdvice(Output):
    """A station that lacks power."""

    station: str = Field(description="Its name.")
    power_lacking_db: Figure[float] = Field(
        description="The added power that serves all its hours that power can mend."
    )
    tx_power_w: Figure[float] = Field(description="The power that it then has, rounded up to three digits.")
    tx_power_dbw: Figure[float] = Field(description="The power that it then has in dBW, rounded up to two decimals.")
    short_hour_count: Figure[int] = Field(description="In how many of those hours its signal is too weak.")
    ground_wave_may_serve: Figure[bool] = Field(
        description="Whether a ground wave may serve one of the station's circuits that fall short. The advice is for "
        "the sky wave alone, and may then not be needed."
    )


class NetworkPlanReply(AssumedResult, Verdict):
    """The set, the schedules, and what falls short."""

    frequencies_mhz: Figure[list[float]] = Field(
        description="The smallest set that serves as many hours as all the candidates can, and the others once "
        "`power_advice` is followed. The table numbers them from 1."
    )
    frequency_count: Figure[int] = Field(description="The number of frequencies in the set.")
    proven_smallest: Figure[bool] = Field(
        description="Whether it is proven that no smaller set does as well. It is false only if time ran out."
    )
    least_frequency_count: Figure[int] = Field(description="No set that does as well has fewer frequencies than this.")
    worst_reliability_percent: Annotated[float, supported("supported_worst_reliability_percent")] = Field(
        description="The reliability in the worst hour of any schedule."
    )
    supported_worst_reliability_percent: Figure[float] = Field(
        description="The reliability in the worst hour, with 0 on any unsupported frequency."
    )
    hour_count: Fact[int] = Field(description="The number of hours in all the schedules.")
    short_hour_count: Figure[int] = Field(description="How many hours of all the schedules fall short of the target.")
    served_percent: Figure[float] = Field(
        description="The share of the hours of all the schedules that meet the target."
    )
    power_lacking_db: Figure[float | None] = Field(
        description="The most power that any station lacks; 0 if every hour is served, null if no power is enough."
    )
    power_advice: list[PowerAdvice] = Field(description="The stations that lack power, and how much they need.")
    target_reliability_percent: Fact[float] = Field(description="The target, as given.")
    plan_for: PlanFor
    day_and_night: Fact[bool] = Field(description="Whether each schedule was held to two frequencies.")
    timezone: str = Field(description="The clock of the local times, as given.")
    candidates_mhz: Fact[list[float]] = Field(description="The candidates, with those of the bands.")
    hours_utc: Fact[list[int]] = Field(description="The hours that were planned, in rising order.")
    periods: list[PlanPeriod] = Field(description="The months of each level of solar activity.")
    schedules: list[CircuitSchedule] = Field(description="For each circuit, a schedule for each of `periods`.")
    shortfalls: list[NetworkShortfall] = Field(description="The hours that fall short.")
