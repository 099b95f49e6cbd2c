"""The fewest frequencies, and their schedule, that keep a circuit at a target reliability."""

import numpy as np
from pydantic import Field

from app.calculations.core.columns import rounded
from app.calculations.core.declaration import calculation
from app.calculations.core.findings import judge_all
from app.calculations.core.models import Output, Verdict
from app.calculations.hf.circuit import EXAMPLE
from app.calculations.hf.conditions import PointToPoint, path_warnings
from app.domain.arrays import Array
from app.domain.propagation.hf.circuit import Performance, best_frequency
from app.domain.reliability.circuit import Level
from app.domain.reliability.frequency_plan import smallest_set
from app.domain.reliability.probability import margin_for


class FrequencyPlanRequest(PointToPoint):
    """A circuit whose `frequencies_mhz` are candidates."""

    target_reliability_percent: float = Field(gt=0, le=100, description="What one frequency must reach in each hour.")


class Slot(Output):
    """One hour of the schedule."""

    hour_utc: int = Field(description="The hour.")
    frequency_mhz: float = Field(description="The best frequency of the set; if the set is empty, the best candidate.")
    reliability_percent: float = Field(description="The reliability on it.")
    meets_target: bool = Field(description="Whether that reaches the target.")


class Shortfall(Output):
    """An hour in which no candidate reaches the target."""

    hour_utc: int = Field(description="The hour.")
    frequency_mhz: float = Field(description="The candidate that lacks the least power. It need not be in the set.")
    reliability_percent: float = Field(description="The reliability on it.")
    power_lacking_db: float | None = Field(description="What it lacks; null if multipath rules out the target.")


class FrequencyPlanReply(Verdict):
    """The set, its schedule, and the hours that no candidate serves."""

    frequencies_mhz: list[float] = Field(description="The smallest set that serves every hour that can be served.")
    frequency_count: int = Field(description="Its size.")
    worst_reliability_percent: float = Field(description="The worst hour of the schedule.")
    power_lacking_db: float | None = Field(description="The added power with which every hour is served; 0 if it is.")
    schedule: list[Slot] = Field(description="For each hour.")
    shortfalls: list[Shortfall] = Field(description="The hours that fall short.")


@calculation(
    "hf/frequency-plan",
    heavy=True,
    examples={
        "England to Rome, all day": {name: value for name, value in EXAMPLE.items() if name != "hours_utc"}
        | {"frequencies_mhz": [4.0, 5.3, 6.8, 8.1, 9.3, 10.6, 12.2, 14.5], "target_reliability_percent": 70}
    },
)
def frequency_plan(request: FrequencyPlanRequest) -> FrequencyPlanReply:
    """HF frequency plan

    From candidate frequencies, the smallest set and its schedule that meet a target with one frequency at a time.
    Where none does, the hours that fall short and the power that they lack.
    """
    result, candidates, target = request.performance(), request.frequencies_mhz, request.target_reliability_percent
    reliability, lacking = rounded(result.overall_percent[..., 0], 4), _power_lacking_db(request, result)
    chosen = sorted(smallest_set(reliability, target), key=candidates.__getitem__)
    best = best_frequency(result)[:, 0]
    used = np.array(chosen)[reliability[chosen].argmax(axis=0)] if chosen else best
    schedule, shortfalls = [], []
    for h, hour in enumerate(request.hours_utc):
        percent = float(reliability[used[h], h])
        schedule.append(
            Slot(
                hour_utc=hour,
                frequency_mhz=candidates[used[h]],
                reliability_percent=percent,
                meets_target=percent >= target,
            )
        )
        if percent < target:
            least = float(lacking[:, h].min())
            nearest = int(lacking[:, h].argmin() if np.isfinite(least) else best[h])
            shortfalls.append(
                Shortfall(
                    hour_utc=hour,
                    frequency_mhz=candidates[nearest],
                    reliability_percent=reliability[nearest, h],
                    power_lacking_db=least if np.isfinite(least) else None,
                )
            )
    worst, needs = min(slot.reliability_percent for slot in schedule), [one.power_lacking_db for one in shortfalls]
    return FrequencyPlanReply(
        frequencies_mhz=[candidates[index] for index in chosen],
        frequency_count=len(chosen),
        worst_reliability_percent=worst,
        power_lacking_db=None if None in needs else max((need or 0.0 for need in needs), default=0.0),
        schedule=schedule,
        shortfalls=shortfalls,
        **judge_all(("worst_reliability_percent", worst, "min", target)),
        method=request.method(),
        warnings=request.warnings() + path_warnings(result.paths),
    )


def _power_lacking_db(request: FrequencyPlanRequest, result: Performance) -> Array:
    """By frequency and hour, rounded up to 0.01 dB so that adding it is enough; infinite where power cannot help."""

    def lacking(ratio: Level, required_db: float, percent: Array) -> Array:
        margin = margin_for(np.minimum(percent, 100), ratio.lower_db, ratio.upper_db)
        return np.where(percent <= 100, required_db + margin - ratio.median_db, np.inf)

    target = np.array(request.target_reliability_percent)
    survival = np.maximum(result.multipath.survival, 1e-30) if result.multipath else 1.0
    most = lacking(result.snr, request.required_snr_db, target / survival)
    if result.sir:
        most = np.maximum(most, lacking(result.sir, request.required_sir_db or 0.0, target))
    rounded_up: Array = np.ceil(100 * most[..., 0] + 0.05) / 100
    return rounded_up
