"""The reply of a simulation. A requirement on an estimate must also hold for the end of its confidence interval."""

import math
from typing import Annotated, Any

from pydantic import Field

from app.calculations.core.basis import LOWER_LIMITS, UPPER_LIMITS, Fact, Figure, Margin, Proviso, Unit, condition
from app.calculations.core.models import Output, Verdict
from app.domain.availability.degradation import Group
from app.domain.simulation.sampling import Fading

_WIDE_INTERVAL_DB = 1.0
_CODES = ("sampling_error", "too_few_samples")


def _at_most(field: str) -> Proviso:
    return Proviso(field, _CODES, guards=UPPER_LIMITS)


def _at_least(field: str) -> Proviso:
    return Proviso(field, _CODES, guards=LOWER_LIMITS)


_HIGH_LEVEL, _LOW_LEVEL = _at_most("high_i_over_n_db"), _at_least("low_i_over_n_db")
_HIGH_MEAN, _LOW_MEAN = _at_most("high_mean_i_over_n_db"), _at_least("low_mean_i_over_n_db")
_HIGH_PERCENT, _LOW_PERCENT = _at_most("high_degradation_percent"), _at_least("low_degradation_percent")
_IN_RANGE = condition("extrapolated", "equals", False, "time_percent_extrapolated")
_LOW = "Lower end of the level's confidence interval; null where that is no interference."
_HIGH = "Upper end of the level's confidence interval; null where that is no interference, or with too few samples."


class Levels(Output):
    """The total I/N that is exceeded for each of some percentages of the time."""

    time_percents: Annotated[Fact[list[float]], Unit.PERCENT] = Field(description="The percentages of the time.")
    extrapolated: Fact[list[bool]] = Field(
        description="For each percentage, whether it is smaller than a source's propagation method covers."
    )
    i_over_n_db: Annotated[list[float | None], _IN_RANGE, _HIGH_LEVEL, _LOW_LEVEL] = Field(
        description="The I/N that is exceeded for each percentage; null where there is no interference."
    )
    low_i_over_n_db: Annotated[list[float | None], _IN_RANGE, _HIGH_LEVEL] = Field(description=_LOW)
    high_i_over_n_db: Annotated[list[float | None], _IN_RANGE, _LOW_LEVEL] = Field(description=_HIGH)


class Curve(Levels):
    """The exceedance curve, from 99 % down to the least percentage that the samples support."""

    fading: Fading | None = Field(description="How the paths fade; null if none varies in time.")


class CriterionResult(Output):
    """The level at a criterion's percentage, for the way of fading that is worse there."""

    time_percent: Fact[float] = Field(description="The percentage of the time for which the limit may be exceeded.")
    max_i_over_n_db: Fact[float] = Field(description="The criterion's level, as an I/N.")
    fading: Fading | None = Field(description="The worse way of fading; null if no path varies in time.")
    i_over_n_db: Annotated[float | None, _HIGH_LEVEL, _LOW_LEVEL] = Field(
        description="The I/N that is exceeded for the percentage; null where there is no interference."
    )
    low_i_over_n_db: Annotated[float | None, _HIGH_LEVEL] = Field(description=_LOW)
    high_i_over_n_db: Figure[float | None] = Field(description=_HIGH)
    margin_db: Margin[float | None] = Field(description="The limit less `high_i_over_n_db`, if that is not null.")
    samples_needed: Fact[int] = Field(description="The samples with which the percentage can be judged.")
    met: Figure[bool] = Field(description="Whether the upper end of the confidence interval is within the limit.")


class CategoryResult(Output):
    """The fractional degradation by the sources that have one share of F.1094."""

    group: Group = Field(description="The share. `other` has secondary services, and unwanted emissions and radiation.")
    allowed_percent: Fact[float] = Field(description="The share of the objectives that F.1094 allows.")
    degradation_percent: Annotated[float, _HIGH_PERCENT, _LOW_PERCENT] = Field(
        description="The fractional degradation of performance, FDP: the mean of the linear I/N."
    )
    low_degradation_percent: Annotated[float, _HIGH_PERCENT] = Field(
        description="Lower end of the degradation's confidence interval."
    )
    high_degradation_percent: Figure[float] = Field(description="Upper end of the degradation's confidence interval.")


class SourceResult(Output):
    """One source's part of the interference. These are estimates without intervals."""

    name: str = Field(description="Name of the source.")
    mean_i_over_n_db: Annotated[float | None, _HIGH_MEAN] = Field(
        description="The source's own mean I/N; null if it never reaches the victim. An upper limit on it must hold "
        "for the total's `high_mean_i_over_n_db`."
    )
    share_of_mean_percent: Figure[float] = Field(description="The source's part of the mean interference.")
    share_of_exceedances_percent: Figure[list[float | None]] = Field(
        description="For each criterion, the source's mean part of the power in the samples above the limit; null if "
        "there are none."
    )


class SimulationReply(Levels, Verdict):
    """The distribution of the total I/N. Where paths fade in two ways, each figure is the worse."""

    mean_i_over_n_db: Annotated[float | None, _HIGH_MEAN, _LOW_MEAN] = Field(
        description="The mean of the linear I/N over all samples; null if there is no interference."
    )
    low_mean_i_over_n_db: Annotated[float | None, _HIGH_MEAN] = Field(
        description="Lower end of the mean's confidence interval."
    )
    high_mean_i_over_n_db: Figure[float | None] = Field(
        description="Upper end of the mean's confidence interval. It allows for a rare peak that was not drawn."
    )
    eirp_change_db: Margin[float | None] = Field(
        description="The greatest change in the e.i.r.p. or pfd of all sources with which every criterion is met; "
        "negative for a reduction. It keeps the margin that `ring_ends_early` asks for. It is null with too few "
        "samples, or if no criterion limits it."
    )
    high_eirp_change_db: Annotated[float | None, _at_least("eirp_change_db")] = Field(
        description="Upper end of the confidence interval of `eirp_change_db`: the most that more samples could allow. "
        "It is null where that is null, or if nothing limits it."
    )
    exclusion_km: Figure[float | None] = Field(
        description="The least of about 30 radii that meets the criteria as the `exclusion_km` of every deployment; 0 "
        "if they are met already. Where it is null, `exclusion_note` says why."
    )
    exclusion_note: str = Field(description="How to use `exclusion_km`, or why there is none.")
    criteria: list[CriterionResult] = Field(description="The result for each criterion.")
    categories: list[CategoryResult] = Field(description="The degradation for each share of F.1094 that has sources.")
    sources: list[SourceResult] = Field(description="Each source's part.")
    curves: list[Curve] = Field(description="The exceedance curve for each way of fading.")
    noise_dbw: Fact[float] = Field(description="The victim's noise power, N.")
    samples: Fact[int] = Field(description="The number of samples.")
    seed: Fact[int] = Field(description="Seed of the random numbers.")
    confidence_percent: Fact[float] = Field(description="The confidence level of the two-sided intervals.")
    inputs: dict[str, Any] = Field(default_factory=dict, exclude=True)
    """The request, which the HTML report lists if it is there. It is not written."""

    def judges_degradation(self) -> bool:
        """Whether the request has `degradation`."""
        return any(one.field.startswith("categories") for one in self.findings)

    def summary_notes(self) -> list[str]:
        """What would meet the criteria, or how much room they leave."""
        notes = []
        change_db = self.eirp_change_db
        is_blocked = any(one.blocking and not one.accepted for one in self.warnings)
        if change_db is not None and (change_db < 0 or not is_blocked):
            notes.append(self._power_advice(change_db))
        if self.exclusion_km:
            notes.append(f"Or keep the power. {self.exclusion_note}")
        elif self.exclusion_km is None and any(one.margin_db is not None and not one.met for one in self.criteria):
            notes.append(self.exclusion_note)
        needed = max((one.samples_needed for one in self.criteria), default=0)
        if needed > self.samples:
            notes.append(f"To judge every criterion, set samples to at least {needed}.")
        return notes

    def _power_advice(self, change_db: float) -> str:
        # Rounded down, a reduction is enough and a rise is allowed.
        rounded_db = math.floor(round(10 * change_db, 6)) / 10
        verb = "must fall" if change_db < 0 else "may rise"
        advice = f"The e.i.r.p. or pfd of all sources {verb} by {abs(rounded_db):.1f} dB."
        width_db = math.inf if self.high_eirp_change_db is None else self.high_eirp_change_db - change_db
        if width_db <= _WIDE_INTERVAL_DB:
            return advice
        if change_db < 0:
            part = "All" if width_db >= -change_db else f"Up to {width_db:.1f} dB"
            return f"{advice} {part} of that may be sampling error, which more samples could recover."
        bound = f" by up to {width_db:.1f} dB" if math.isfinite(width_db) else ""
        return f"{advice} More samples could raise that{bound}."
