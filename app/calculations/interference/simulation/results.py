"""From the merged samples to the results, findings and caveats of a simulation."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from app.calculations.core.citations import cite
from app.calculations.core.findings import judge
from app.calculations.core.models import Caveat, Finding, Method
from app.calculations.interference.method_error import method_error_caveats
from app.calculations.interference.simulation.exclusion import ExclusionZones
from app.calculations.interference.simulation.reply import (
    CategoryResult,
    CriterionResult,
    Curve,
    SimulationReply,
    SourceResult,
)
from app.calculations.interference.simulation.request import SimulationRequest
from app.calculations.interference.time_criterion import TimeCriterion
from app.domain.arrays import Array
from app.domain.availability.degradation import GROUP_OF, SHARE_PERCENT, Group
from app.domain.simulation.distribution import BINS_PER_DB, CONFIDENCE_PERCENT, Interval, enough_samples, samples_needed
from app.domain.simulation.sampling import Fading, Tallies

_METHOD = cite(
    "Handbook",
    "§§ 2.3 and 4.3",
    note="Levels with percentages of time, from independent random samples in which time and placement are pooled. "
    "The confidence intervals cover the sampling, and not the error of the propagation methods.",
)
_SHARES = cite(
    "F.1094",
    "recommends 2 to 4",
    note="The fractional degradation is the mean of the linear I/N. That holds for a link that is limited by "
    "multipath fading, without diversity, while the interference stays well below its fade margin.",
)
_CURVE_PERCENTS = [99, 98, 95, 90, 80, 70, 60] + [
    float(f"{step}e{power}") for power in range(1, -6, -1) for step in (5, 4, 3, 2.5, 2, 1.5, 1.2, 1, 0.8, 0.6)
]
_NEAR_FADE_MARGIN_DB = 10.0
_UNCERTAIN_MEAN_DB = 1.0


def groups_of(request: SimulationRequest) -> dict[Group, list[int]]:
    """The indices of the sources in each of F.1094's shares that has any."""
    groups: dict[Group, list[int]] = {}
    for index, source in enumerate(request.sources):
        groups.setdefault(GROUP_OF[source.category], []).append(index)
    return groups


@dataclass(frozen=True)
class Outcome:
    """A finished simulation."""

    request: SimulationRequest
    limits_db: list[float]
    fades: bool
    is_beyond_horizon: bool
    tallies: Tallies
    peaks: Array
    """Each source's linear I/N in a rare event."""
    zones: ExclusionZones

    def reply(self, methods: list[Method], caveats: list[Caveat]) -> SimulationReply:
        """The reply, with the methods and caveats of the sources."""
        request = self.request
        exclusion_km, exclusion_note = self._exclusion()
        change_db, high_change_db = self._eirp_changes_db()
        if change_db is not None and change_db >= 0:
            caveats = [one.advisory() if one.code == "ring_ends_early" else one for one in caveats]
        caveats = [*caveats, *self._sampling_caveats(), *self._reach_caveats(), *self._fade_margin_caveats()]
        if self.is_beyond_horizon:
            caveats += method_error_caveats(change_db, share_beyond_horizon=1)
        return SimulationReply(
            **self._levels(request.time_percents, list(self.tallies)),
            mean_i_over_n_db=_db(self._mean.value),
            low_mean_i_over_n_db=_db(self._mean.low),
            high_mean_i_over_n_db=_db(self._mean.high),
            eirp_change_db=change_db,
            high_eirp_change_db=high_change_db,
            exclusion_km=exclusion_km,
            exclusion_note=exclusion_note,
            criteria=self._criteria,
            categories=self._categories,
            sources=self._sources(),
            curves=[self._curve(way) for way in self.tallies],
            noise_dbw=request.victim.build().noise_dbw,
            samples=request.samples,
            seed=request.seed,
            inputs=request.model_dump(mode="json", exclude_none=True),
            confidence_percent=CONFIDENCE_PERCENT,
            findings=list(self._findings()),
            warnings=caveats,
            method=_METHOD,
            supporting_methods=methods if request.degradation is None else [*methods, _SHARES],
        )

    def _exceeded_db(self, percent: float, way: Fading) -> Interval:
        return self.tallies[way].distribution.exceeded_db(percent)

    def _levels(self, percents: list[float], ways: list[Fading]) -> dict[str, Any]:
        levels = [_worst(self._exceeded_db(percent, way) for way in ways) for percent in percents]
        return {
            "time_percents": percents,
            "extrapolated": [one < self._least_covered_percent for one in percents],
            "i_over_n_db": [_finite(level.value) for level in levels],
            "low_i_over_n_db": [_finite(level.low) for level in levels],
            "high_i_over_n_db": [_finite(level.high) for level in levels],
        }

    @cached_property
    def _least_covered_percent(self) -> float:
        """The least of the reply's percentages that every source's method covers. Asking many stations is slow."""
        percents = sorted([*_CURVE_PERCENTS, *self.request.time_percents, 100])
        sources = self.request.sources
        return percents[bisect_left(percents, True, key=lambda p: not any(one.time_caveats([p]) for one in sources))]

    def _curve(self, way: Fading) -> Curve:
        percents = [one for one in _CURVE_PERCENTS if samples_needed(one) <= self.request.samples]
        return Curve(**self._levels(percents, [way]), fading=way if self.fades else None)

    @cached_property
    def _mean(self) -> Interval:
        peak = float(self.peaks.max())
        return _worst(tally.distribution.moments.interval(peak) for tally in self.tallies.values())

    def _worse_way(self, percent: float) -> Fading:
        levels = {way: self._exceeded_db(percent, way) for way in self.tallies}
        return max(levels, key=lambda way: (levels[way].high, levels[way].value))

    @cached_property
    def _criteria(self) -> list[CriterionResult]:
        results = []
        for criterion, limit_db in zip(self.request.criteria, self.limits_db, strict=True):
            percent = criterion.time_percent
            level = _worst(self._exceeded_db(percent, way) for way in self.tallies)
            results.append(
                CriterionResult(
                    time_percent=percent,
                    max_i_over_n_db=limit_db,
                    fading=self._worse_way(percent) if self.fades else None,
                    i_over_n_db=_finite(level.value),
                    low_i_over_n_db=_finite(level.low),
                    high_i_over_n_db=_finite(level.high),
                    margin_db=_finite(limit_db - level.high),
                    samples_needed=samples_needed(percent),
                    met=level.high <= limit_db,
                )
            )
        return results

    @cached_property
    def _categories(self) -> list[CategoryResult]:
        results = []
        for index, (group, members) in enumerate(groups_of(self.request).items()):
            peak = float(self.peaks[members].max())
            mean = _worst(tally.groups[index].interval(peak) for tally in self.tallies.values())
            results.append(
                CategoryResult(
                    group=group,
                    allowed_percent=SHARE_PERCENT[group],
                    degradation_percent=100 * mean.value,
                    low_degradation_percent=100 * mean.low,
                    high_degradation_percent=100 * mean.high,
                )
            )
        return results

    @property
    def _judged_categories(self) -> list[CategoryResult]:
        return [] if self.request.degradation is None else self._categories

    def _sources(self) -> list[SourceResult]:
        totals = max((tally.totals for tally in self.tallies.values()), key=sum)
        rows = [self.tallies[self._worse_way(one.time_percent)].exceedances[i] for i, one in enumerate(self._criteria)]
        return [
            SourceResult(
                name=source.name,
                mean_i_over_n_db=_db(totals[index] / self.request.samples),
                share_of_mean_percent=_share_percent(totals, index) or 0.0,
                share_of_exceedances_percent=[_share_percent(row, index) for row in rows],
            )
            for index, source in enumerate(self.request.sources)
        ]

    def _findings(self) -> Iterator[Finding]:
        for index, result in enumerate(self._criteria):
            field, limit_db = f"criteria[{index}].high_i_over_n_db", result.max_i_over_n_db
            given = _as_given(self.request.criteria[index])
            if result.high_i_over_n_db is not None:
                finding = judge(field, result.high_i_over_n_db, "max", limit_db)
                yield finding.model_copy(update={"note": given})
                continue
            absent = f"There is interference for less than {result.time_percent:g} % of the time."
            note = f"{given} {absent if result.met else self._too_few(result.time_percent)}"
            yield Finding(
                field=field, bound="max", limit=limit_db, value=None, margin=None, passed=result.met, note=note
            )
        for index, share in enumerate(self._judged_categories):
            field = f"categories[{index}].high_degradation_percent"
            yield judge(field, share.high_degradation_percent, "max", share.allowed_percent)

    def _eirp_changes_db(self) -> tuple[float | None, float | None]:
        """The change in power that meets every limit, and the upper end of its confidence interval."""
        if any(one.margin_db is None and not one.met for one in self._criteria):
            return None, None
        change_db = self._change_db(is_upper_end=True)
        return change_db, None if change_db is None else self._change_db(is_upper_end=False)

    def _change_db(self, *, is_upper_end: bool) -> float | None:
        """The change in power that the closest limit allows, at one end of the confidence intervals."""
        margins_db = [self._fade_headroom_db()]
        for one in self._criteria:
            level_db = one.high_i_over_n_db if is_upper_end else one.low_i_over_n_db
            margins_db.append(None if level_db is None else _finite(one.max_i_over_n_db - level_db))
        for share in self._judged_categories:
            percent = share.high_degradation_percent if is_upper_end else share.low_degradation_percent
            margins_db.append(_db(share.allowed_percent / percent) if percent > 0 else None)
        least_db = min((one - self.zones.edge_margin_db for one in margins_db if one is not None), default=None)
        # One bin less, since a level that has moved may be rounded up into the next.
        return None if least_db is None else (math.floor(least_db * BINS_PER_DB) - 1) / BINS_PER_DB

    def _exclusion(self) -> tuple[float | None, str]:
        is_degraded = any(one.high_degradation_percent > one.allowed_percent for one in self._judged_categories)
        if is_degraded or any(self._fade_margin_caveats()) or not self._criteria:
            return None, "An exclusion zone is found only for `criteria`, and only while any `degradation` is met."
        return self.zones.least(self._criteria, self.tallies, self.request.samples)

    def _too_few(self, percent: float) -> str:
        return (
            f"The level for {percent:g} % of the time needs at least {samples_needed(percent):,} samples, and there "
            f"are {self.request.samples:,}."
        )

    def _would_meet(self, criterion: CriterionResult, factor: float) -> bool:
        limit = (criterion.max_i_over_n_db, criterion.time_percent)
        return all(tally.distribution.would_bound(*limit, factor) for tally in self.tallies.values())

    def _would_keep_share(self, index: int, factor: float) -> bool:
        group, members = list(groups_of(self.request).items())[index]
        peak = float(self.peaks[members].max())
        mean = _worst(tally.groups[index].times(factor).interval(peak) for tally in self.tallies.values())
        return 100 * mean.high <= SHARE_PERCENT[group]

    def _sampling_caveats(self) -> Iterator[Caveat]:
        way = next(iter(self.tallies))
        lists = {"time_percents": self.request.asked_percents(), "criteria": [c.time_percent for c in self._criteria]}
        for field, percents in lists.items():
            if percents and self._exceeded_db(min(percents), way).high == math.inf:
                yield Caveat(code="too_few_samples", message=self._too_few(min(percents)), location=field)
        close = [
            (f"criteria[{index}]", f"The I/N for {one.time_percent:g} % of the time", partial(self._would_meet, one))
            for index, one in enumerate(self._criteria)
            if one.margin_db is not None
            and not one.met
            and (one.i_over_n_db is None or one.i_over_n_db <= one.max_i_over_n_db)
        ] + [
            ("degradation", f"The degradation by {one.group} sources", partial(self._would_keep_share, index))
            for index, one in enumerate(self._judged_categories)
            if one.degradation_percent <= one.allowed_percent < one.high_degradation_percent
        ]
        for location, subject, is_enough in close:
            message = (
                f"{subject} is estimated within its limit, but its confidence interval is not. About "
                f"{enough_samples(self.request.samples, is_enough):,} samples are needed, if the estimate holds."
            )
            yield Caveat(code="sampling_error", message=message, location=location)
        if self.request.criteria and self.request.degradation is None:
            return
        mean = self._mean
        if mean.value > 0 and (above_db := 10 * math.log10(mean.high / mean.value)) > _UNCERTAIN_MEAN_DB:
            message = f"The mean I/N depends on rare peaks, and may be {above_db:.1f} dB higher than its estimate."
            yield Caveat(code="mean_is_uncertain", message=message, location="samples")

    def _reach_caveats(self) -> Iterator[Caveat]:
        for index, source in enumerate(self.request.sources):
            if not any(tally.totals[index] for tally in self.tallies.values()):
                message = (
                    f"{source.name} gave no interference in any of {self.request.samples:,} samples. Check its place, "
                    "frequency and activity."
                )
                yield Caveat(code="source_never_reaches", message=message).within("sources", index)

    def _fade_headroom_db(self) -> float | None:
        """How far the greatest I/N is below the level that is near the fade margin, if that can block."""
        greatest_db = _db(max(tally.distribution.moments.greatest for tally in self.tallies.values()))
        if self.request.degradation is None or greatest_db is None:
            return None
        return self.request.degradation.fade_margin_db - _NEAR_FADE_MARGIN_DB - greatest_db

    def _fade_margin_caveats(self) -> Iterator[Caveat]:
        if (headroom_db := self._fade_headroom_db()) is not None and headroom_db < 0:
            below_db = headroom_db + _NEAR_FADE_MARGIN_DB
            message = (
                f"The greatest I/N is {abs(below_db):.1f} dB {'below' if below_db > 0 else 'above'} the fade margin, "
                "so the mean I/N can understate the added outage."
            )
            yield Caveat(code="peaks_near_fade_margin", message=message, location="degradation.fade_margin_db")


def _as_given(criterion: TimeCriterion) -> str:
    if criterion.max_interference_dbw is None:
        level = f"an I/N of {criterion.max_i_over_n_db:g} dB"
    else:
        reference_hz = criterion.reference_bandwidth_hz
        band = "" if reference_hz is None else f" in {reference_hz / 1e6:g} MHz"
        level = f"{criterion.max_interference_dbw:g} dBW{band}"
    return f"The criterion is {level} for {criterion.time_percent:g} % of the time."


def _worst(intervals: Iterable[Interval]) -> Interval:
    return Interval(*(max(ends) for ends in zip(*intervals, strict=True)))


def _finite(level_db: float) -> float | None:
    return round(level_db, 9) if math.isfinite(level_db) else None


def _db(ratio: float) -> float | None:
    return 10 * math.log10(ratio) if ratio > 0 else None


def _share_percent(parts: Array, index: int) -> float | None:
    return float(100 * (parts[index] / parts.sum())) if parts.any() else None
