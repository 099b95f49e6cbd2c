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
    solar_level: str = Field(
        description="The level of solar activity, as the table names it: `solar minimum`, `R12 = 60` or a year."
    )
    r12: Fact[float] = Field(description="The sunspot number R12 that was used, on the classic scale of the maps.")
    r12_basis: Basis = Field(
        description="Whether R12 was given, is a level of the cycle, or was observed or predicted."
    )
    r12_source: str = Field(description="Where R12 comes from, and how it was converted.")
    utc_offset_h: Fact[float] = Field(description="How far `timezone` is ahead of UTC on the 15th.")
    clocks_change: Fact[bool] = Field(description="Whether the UTC offset changes during the month.")


class CircuitMonth(Output):
    """One circuit in one period."""

    terminals: list[str] = Field(description="The stations at the two ends of the circuit, in order of name.")
    month: Fact[int] = Field(description="The month, from 1 for January.")
    solar_level: str = Field(description="The level of solar activity, as in `periods`.")


class FrequencySpan(Output):
    """Hours in a row on one frequency. They may run past midnight."""

    frequency_mhz: Figure[float] = Field(description="The frequency used during the span.")
    start_utc: str = Field(description="Start of the span in UTC, such as `06:00`.")
    end_utc: str = Field(description="End of the span in UTC. It equals the start if the frequency is used all day.")
    start_local: str = Field(description="Start of the span in the local time of `timezone`.")
    end_local: str = Field(description="End of the span in the local time of `timezone`.")


class CircuitSchedule(CircuitMonth):
    """The day of one circuit in one period. Each list of values has one for each of `hours_utc`."""

    name: str | None = Field(description="The label of the circuit.")
    distance_km: Fact[float] = Field(description="The length of the circuit's path.")
    change_count: Figure[int] = Field(description="How often the frequency changes in 24 hours.")
    spans: list[FrequencySpan] = Field(description="The schedule, from change to change.")
    frequency_mhz: Figure[list[float]] = Field(description="The frequency that both directions use, for each hour.")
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
    reliability_percent: Figure[float] = Field(
        description="The reliability of the weaker direction on `frequency_mhz`."
    )
    cause: Cause = Field(
        description="`power` if more power would meet the target. Otherwise the frequency is unsupported "
        "(`above_muf`), multipath "
        "or spread rules out the target (`multipath`), or it would take more than 80 dBW (`too_weak`)."
    )
    forward_lacking_db: Figure[float | None] = Field(
        description="The added power that the first terminal needs; null if no power is enough."
    )
    return_lacking_db: Figure[float | None] = Field(
        description="The added power that the second terminal needs; null if no power is enough."
    )


class PowerAdvice(Output):
    """A station that needs more power."""

    station: str = Field(description="Name of the station.")
    power_lacking_db: Figure[float] = Field(
        description="The added power with which the station meets the target in every hour whose `cause` is `power`."
    )
    tx_power_w: Figure[float] = Field(description="The advised power in watts, rounded up to three digits.")
    tx_power_dbw: Figure[float] = Field(description="The advised power in dBW, rounded up to two decimals.")
    short_hour_count: Figure[int] = Field(
        description="The number of hours in which the station's signal is too weak and more power would help."
    )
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
        description="Whether it is proven that no smaller set does as well. False only if time ran out."
    )
    least_frequency_count: Figure[int] = Field(description="A lower bound on the size of any set that does as well.")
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
        description="The greatest added power that any station needs; 0 if every hour is served, null if no power is "
        "enough."
    )
    power_advice: list[PowerAdvice] = Field(description="The stations that need more power, and how much.")
    target_reliability_percent: Fact[float] = Field(description="The target, as given.")
    plan_for: PlanFor
    day_and_night: Fact[bool] = Field(description="Whether each schedule was limited to two frequencies.")
    timezone: str = Field(description="The time zone of the local times, as given.")
    candidates_mhz: Fact[list[float]] = Field(description="The candidates, with those of the bands.")
    hours_utc: Fact[list[int]] = Field(description="The hours that were planned, in rising order.")
    periods: list[PlanPeriod] = Field(description="The months of each level of solar activity.")
    schedules: list[CircuitSchedule] = Field(description="For each circuit, a schedule for each of `periods`.")
    shortfalls: list[NetworkShortfall] = Field(description="The hours that fall short.")
