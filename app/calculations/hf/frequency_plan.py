"""The fewest frequencies, and their schedule, that keep a circuit at a target reliability."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.calculations.core.basis import Fact, Figure
from app.calculations.core.columns import rounded
from app.calculations.core.declaration import calculation
from app.calculations.core.findings import judge_limit
from app.calculations.core.models import Caveat, Output, Verdict
from app.calculations.hf.common.above_muf import above_muf_of, above_muf_warnings, hour_spans, mode_availability_of
from app.calculations.hf.common.assumed import AssumedResult, assumed_of
from app.calculations.hf.common.examples import ENGLAND_TO_ROME
from app.calculations.hf.common.ground_waves import BEFORE_MORE_POWER, GROUND_ASSUMED, WANTED_GROUND_WAVE, ground_first
from app.calculations.hf.common.grounds import path_ground
from app.calculations.hf.common.planning import PlanFor, advice_warnings, as_planned, planning_note, power_cannot_help
from app.calculations.hf.common.quantities import frequency_axis
from app.calculations.hf.common.transmission import PointToPoint
from app.calculations.reliability.common import above_muf_advice
from app.calculations.shared.above_muf import supported
from app.calculations.shared.percentages import IN_PERCENT
from app.datasets.ionosphere import decile_table, month_coefficients
from app.domain.arrays import Bools
from app.domain.propagation.hf.above_muf import depends_on_above_muf, excluded_frequencies, without_above_muf
from app.domain.propagation.hf.circuit import MAX_POWER_DBW, Performance, System, performance, power_shortfall_db
from app.domain.propagation.hf.ground_wave.best_ground import with_best_ground
from app.domain.propagation.hf.ground_wave.checks import MATERIAL_DB
from app.domain.propagation.hf.services import plausible_powers
from app.domain.reliability.frequency_plan import Candidates, Cause, Schedule, schedule_for, shortfalls_of


class FrequencyPlanRequest(PointToPoint):
    """A circuit whose `frequencies_mhz` are candidates."""

    target_reliability_percent: Annotated[float, IN_PERCENT] = Field(
        gt=0, le=100, description="The reliability that one frequency must reach in each hour."
    )
    plan_for: PlanFor = "median"

    def as_judged(self, system: System, result: Performance) -> tuple[Performance, float]:
        return as_planned(system, result, self.plan_for), self.target_reliability_percent


class HourOnFrequency(Output):
    """One hour on one frequency of the set."""

    hour_utc: Fact[int] = Field(description="The hour of the day, in UTC.")
    frequency_mhz: Figure[float] = Field(
        description="The best frequency of the set. In an hour that falls short, the candidate that needs the least "
        "added power. If no candidate is supported, the lowest of the set, or of all if the set is empty."
    )
    reliability_percent: Figure[float] = Field(
        description="The reliability on `frequency_mhz`; 0 if that frequency is unsupported, unless `allow_above_muf` "
        "is set."
    )
    wave: Literal["sky", "ground"] = Field(description="The wave that the reliability is for.")


class Slot(HourOnFrequency):
    """One hour of the schedule."""

    meets_target: Figure[bool] = Field(description="Whether the reliability in this hour reaches the target.")
    supported_reliability_percent: Figure[float] = Field(
        description="Circuit reliability; 0 if the frequency is unsupported."
    )
    mode_availability_percent: Figure[float] = Field(
        description="Share of the days on which the frequency is below the basic MUF; 100 % for the ground wave."
    )


class Shortfall(HourOnFrequency):
    """An hour of the schedule in which no candidate reaches the target."""

    power_lacking_db: Figure[float | None] = Field(
        description="The added power needed to reach the target; null unless `cause` is `power`."
    )
    cause: Literal[Cause, "ground_unknown"] = Field(
        description="`power` if more power would meet the target. Otherwise no candidate is supported (`above_muf`), "
        "multipath or spread rules out the target (`multipath`), or it would take more than 80 dBW (`too_weak`). It is "
        "`ground_unknown` if no plausible power is enough, but could be once the grounds and polarisations are stated."
    )
    supported_reliability_percent: Figure[float] = Field(
        description="Circuit reliability; 0 if the frequency is unsupported."
    )


class FrequencyPlanReply(AssumedResult, Verdict):
    """The set, its schedule, and the hours that no candidate serves."""

    frequencies_mhz: Figure[list[float]] = Field(
        description="The smallest set that serves every hour that can be served, and that holds the candidate nearest "
        "to the target for each of the others."
    )
    frequency_count: Figure[int] = Field(description="The number of frequencies in the set.")
    worst_reliability_percent: Annotated[float, supported("supported_worst_reliability_percent")] = Field(
        description="The reliability in the worst hour of the schedule."
    )
    supported_worst_reliability_percent: Figure[float] = Field(
        description="The reliability in the worst hour, with 0 on an unsupported frequency."
    )
    power_lacking_db: Figure[float | None] = Field(
        description="The added power with which this set serves every hour; 0 if it does, null if an hour has none."
    )
    schedule: list[Slot] = Field(description="The frequency and its reliability for each hour.")
    shortfalls: list[Shortfall] = Field(description="The hours that fall short.")
    plan_for: PlanFor
    ground_wave_may_serve: Figure[bool] = Field(
        description="Whether a ground wave that is left out, or one over better ground than was assumed, may serve "
        "hours that fall short. The power in `power_lacking_db` may then not be needed."
    )


@calculation(
    "hf/frequency-plan",
    heavy=True,
    examples={
        "England to Rome, all day": ENGLAND_TO_ROME
        | {"frequencies_mhz": [4.0, 5.3, 6.8, 8.1, 9.3, 10.6, 12.2, 14.5], "target_reliability_percent": 70}
    },
)
def frequency_plan(request: FrequencyPlanRequest) -> FrequencyPlanReply:
    """HF frequency plan

    From candidate frequencies, the smallest set and its schedule that meet a target with one frequency at a time.
    Where none does, the hours that fall short and the power that they need. A frequency that no mode supports is left
    out unless the request allows it.
    """
    # Ties between sets go by position, so the work is done in rising order.
    frequencies = sorted(request.frequencies_mhz)
    hours = sorted(request.hours_utc)
    ordered = request.model_copy(update={"frequencies_mhz": frequencies, "hours_utc": hours})
    target = request.target_reliability_percent
    sky = ordered.sky()
    axis = frequency_axis(frequencies)
    system = ordered.system()
    median = ordered.performance()
    result = as_planned(system, median, request.plan_for)
    # There is one receiver, so the arrays from here on are by frequency and hour.
    above_muf = above_muf_of(sky, result, axis)[..., 0]
    candidates = _candidates(ordered, system, result, above_muf)
    plan = schedule_for(candidates, target)
    short = shortfalls_of(plan, candidates, request.tx_power_dbw, MAX_POWER_DBW)
    ground_unknown, by_better_wave = _ground_unknown(ordered, system, plan)
    power_db = None if ground_unknown.any() else short.power_db
    scheduled = plan.used, np.arange(len(hours))
    supported = without_above_muf(plan.reliability_percent, above_muf[scheduled])
    availability = rounded(mode_availability_of(sky, result, axis)[..., 0][scheduled], 4)

    schedule = []
    shortfalls = []
    for h in map(hours.index, request.hours_utc):  # The reply has the hours in the request's order.
        entry = {
            "hour_utc": hours[h],
            "frequency_mhz": frequencies[plan.used[h]],
            "reliability_percent": plan.reliability_percent[h],
            "supported_reliability_percent": supported[h],
            "wave": "ground" if result.by_ground_wave[plan.used[h], h, 0] else "sky",
        }
        schedule.append(Slot(**entry, meets_target=bool(plan.served[h]), mode_availability_percent=availability[h]))
        if ground_unknown[h]:
            shortfalls.append(Shortfall(**entry, power_lacking_db=None, cause="ground_unknown"))
        elif (gap := short.by_hour.get(h)) is not None:
            shortfalls.append(Shortfall(**entry, power_lacking_db=gap.power_db, cause=gap.cause))

    uses_above_muf = np.zeros_like(above_muf)
    uses_above_muf[scheduled] = depends_on_above_muf(plan.reliability_percent, supported)
    in_use = np.zeros_like(above_muf)
    in_use[scheduled] = True
    of_path = request.result_warnings(system, median, *request.place(), power_db or 0, in_use[..., None])
    is_left_out = bool(shortfalls) and WANTED_GROUND_WAVE in of_path
    if is_left_out:
        of_path[of_path.index(WANTED_GROUND_WAVE)] = Caveat(code=WANTED_GROUND_WAVE.code, message=BEFORE_MORE_POWER)
    warnings = request.warnings() + of_path + _beyond_power(shortfalls)
    if shortfall_db := [one.power_lacking_db for one in shortfalls if one.power_lacking_db]:
        warnings += advice_warnings({"the transmitter": request.tx_power_dbw + max(shortfall_db)}, request.service)
    warnings += above_muf_warnings(uses_above_muf, frequencies, hours, above_muf_advice(request.allow_above_muf))
    worst = float(plan.reliability_percent.min())
    return FrequencyPlanReply(
        frequencies_mhz=[frequencies[index] for index in plan.chosen],
        frequency_count=len(plan.chosen),
        worst_reliability_percent=worst,
        supported_worst_reliability_percent=supported.min(),
        power_lacking_db=power_db,
        schedule=schedule,
        shortfalls=shortfalls,
        findings=judge_limit("worst_reliability_percent", worst, "min", target),
        plan_for=request.plan_for,
        ground_wave_may_serve=is_left_out or by_better_wave,
        assumed=assumed_of(request),
        method=request.method(planning_note(request.plan_for)),
        supporting_methods=request.supporting_methods(),
        warnings=ground_first(warnings),
    )


def _candidates(request: FrequencyPlanRequest, system: System, result: Performance, above_muf: Bools) -> Candidates:
    return Candidates(
        reliability_percent=rounded(result.overall_percent[..., 0], 4),
        snr_db=result.serving_snr_db[..., 0],
        shortfall_db=power_shortfall_db(system, result, request.target_reliability_percent)[..., 0],
        usable=~excluded_frequencies(above_muf, request.allow_above_muf),
    )


def _ground_unknown(request: FrequencyPlanRequest, system: System, plan: Schedule) -> tuple[Bools, bool]:
    """The hours that only an unknown ground puts beyond a plausible power, and whether a ground wave could help any."""
    room_db = max(plausible_powers(request.service, is_in_watts=False).most_dbw - request.tx_power_dbw, 0)
    is_beyond = plan.shortfall_db > room_db
    may_change = ~plan.served if request.has_ground_wave() else is_beyond
    if not may_change.any() or request.conventions == "iturhfprop":
        return np.zeros_like(plan.served), False
    sky = request.sky()
    best = with_best_ground(system, path_ground(request.ground), decile_table(request.month).factors)
    median = performance(best, sky, month_coefficients(request.month).noise, *request.place())
    result = as_planned(best, median, request.plan_for)
    at_best = _candidates(request, best, result, above_muf_of(sky, result, best.frequency_mhz)[..., 0])
    at_best_db = np.where(at_best.usable, at_best.shortfall_db, np.inf)
    helps = ~plan.served & (at_best_db <= room_db) & (at_best_db < plan.shortfall_db - MATERIAL_DB)
    by_better_wave = (helps & result.by_ground_wave[..., 0]).any() and not path_ground(request.ground).is_stated
    # Where no power helps, its own cause is the better advice, unless the ground alone could be enough.
    is_decisive = helps & (np.isfinite(plan.shortfall_db) | (at_best_db <= 0))
    return is_decisive.any(axis=0) & is_beyond, bool(by_better_wave)


def _beyond_power(shortfalls: list[Shortfall]) -> list[Caveat]:
    """The warnings that say why no power serves some hours."""

    def hours_of(cause: str) -> str:
        return hour_spans([one.hour_utc for one in shortfalls if one.cause == cause])

    def when(cause: Cause) -> str:
        hours = hours_of(cause)
        return f"At {hours} UTC" if hours else ""

    warnings = []
    if hours := hours_of("above_muf"):
        message = (
            f"No mode supports any candidate at {hours} UTC, so those hours count as 0 % at any power. "
            "Add a lower frequency, or set allow_above_muf."
        )
        warnings.append(Caveat(code="above_muf", message=message))
    if hours := hours_of("ground_unknown"):
        message = (
            f"No power is advised for {hours} UTC, since the ground wave may settle those hours. State the antennas' "
            "polarisation, and `ground` for the path and for any nearby interferer. Or add other frequencies."
        )
        warnings.append(Caveat(code=GROUND_ASSUMED.code, message=message))
    return warnings + power_cannot_help(when)
