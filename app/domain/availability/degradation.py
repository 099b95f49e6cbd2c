"""The shares of a fixed link's objectives that interference may take (F.1094-2, recommends 2 to 4)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, TypeVar

import numpy as np

from app.domain.arrays import Array
from app.domain.decibels import to_linear

Objective: TypeAlias = Literal["esr", "sesr", "bber", "unavailability_ratio", "outage_intensity_per_year"]
Category: TypeAlias = Literal["fixed_service", "co_primary", "secondary", "unwanted_emission", "unwanted_radiation"]
Group: TypeAlias = Literal["fixed_service", "co_primary", "other"]
ShareT = TypeVar("ShareT", bound=str)

ERROR_PERFORMANCE: tuple[Objective, ...] = ("esr", "sesr", "bber")
SHARE_PERCENT: dict[Group, float] = {"fixed_service": 89.0, "co_primary": 10.0, "other": 1.0}
GROUP_OF: dict[Category, Group] = {
    "fixed_service": "fixed_service",
    "co_primary": "co_primary",
    "secondary": "other",
    "unwanted_emission": "other",
    "unwanted_radiation": "other",
}


@dataclass(frozen=True)
class TimeAtLevel:
    """An interference-to-noise ratio, and the share of the time that is spent at it."""

    i_over_n_db: float
    time_percent: float


def fractional_degradation_percent(i_over_n_db: Array, time_percent: Array) -> Array:
    """The mean linear I/N over levels along the last axis, in percent.

    Under Rayleigh fading without diversity, the time below threshold grows in proportion to noise plus interference.
    """
    mean: Array = (to_linear(i_over_n_db) * time_percent).sum(axis=-1)
    return mean


def divided(objective_value: float, shares_percent: Mapping[ShareT, float]) -> dict[ShareT, float]:
    """Each share's part of an objective, in the objective's unit."""
    return {name: objective_value * share / 100 for name, share in shares_percent.items()}


def used_percent_of(
    objectives: Mapping[Objective, float], stated: Mapping[Objective, float], time_at_levels: Sequence[TimeAtLevel]
) -> dict[Objective, float]:
    """What a source takes of each objective: by its stated degradations, and of error performance by its I/N."""
    used = {name: 100 * value / objectives[name] for name, value in stated.items()}
    if time_at_levels:
        i_over_n_db = np.array([level.i_over_n_db for level in time_at_levels])
        time_percent = np.array([level.time_percent for level in time_at_levels])
        fraction = float(fractional_degradation_percent(i_over_n_db, time_percent))
        used |= {name: fraction for name in ERROR_PERFORMANCE if name in objectives}
    return used


@dataclass(frozen=True)
class Source:
    """Something that degrades a link."""

    name: str
    group: Group
    used_percent: Mapping[Objective, float]
    """What it takes of each objective for which it is quantified."""
    share: str | None = None
    """The subdivision of the fixed service that it belongs to."""
    raises_noise: bool = False
    """Such a source costs every objective something, whether or not that is quantified."""

    def may_not_affect(self, objective: Objective) -> bool:
        """Whether the source may have no effect on an objective for which it is not quantified.

        A cause within the fixed service, such as rain, may concern only availability or only error performance. An
        interferer concerns both, and what degrades one measure of either degrades the others too.
        """
        is_errors = objective in ERROR_PERFORMANCE
        has_related = any((name in ERROR_PERFORMANCE) == is_errors for name in self.used_percent)
        return self.group == "fixed_service" and not self.raises_noise and not has_related


@dataclass(frozen=True)
class Allowance:
    """A part of one objective, and what its sources take of it. Both are in percent of the whole objective."""

    allowed_percent: float
    used_percent: float
    has_sources: bool
    unquantified: tuple[str, ...]
    """The sources without whose degradation the allowance cannot be shown to be met."""
    greatest_source: str | None
    """The name of the source that takes most; None if no source is quantified."""


@dataclass(frozen=True)
class Account:
    """The allowances of one objective."""

    groups: dict[Group, Allowance]
    shares: dict[str, Allowance]
    undivided: Allowance
    """What the shares leave of the 89 %, for the sources of the fixed service that name none."""
    is_assessed: bool
    """Whether any source is quantified for the objective."""

    def can_show_met(self, allowance: Allowance) -> bool:
        """Whether enough is known to say that an allowance is met. Partial data can always show that it is not."""
        return self.is_assessed and not allowance.unquantified


def account_of(objective: Objective, sources: Sequence[Source], shares_percent: Mapping[str, float]) -> Account:
    """What the sources take of each group's allowance (recommends 2 to 4), and of its subdivisions (Note 1)."""
    fixed = [source for source in sources if source.group == "fixed_service"]
    by_share: dict[str | None, list[Source]] = {}
    for source in fixed:
        by_share.setdefault(source.share, []).append(source)
    left_percent = max(SHARE_PERCENT["fixed_service"] - math.fsum(shares_percent.values()), 0.0)
    return Account(
        groups={
            group: _allowance(objective, allowed, [source for source in sources if source.group == group])
            for group, allowed in SHARE_PERCENT.items()
        },
        shares={name: _allowance(objective, part, by_share.get(name, [])) for name, part in shares_percent.items()},
        undivided=_allowance(objective, left_percent, by_share.get(None, [])),
        is_assessed=any(objective in source.used_percent for source in sources),
    )


def _allowance(objective: Objective, allowed_percent: float, sources: Sequence[Source]) -> Allowance:
    stated = [source for source in sources if objective in source.used_percent]
    unquantified = [source for source in sources if objective not in source.used_percent]
    if stated:
        # A cause such as rain may concern one objective alone, so omitting the others is not a data gap. A source that
        # raises the noise affects every objective, so omitting one is.
        unquantified = [source for source in unquantified if source.raises_noise]
    greatest = max(stated, key=lambda source: source.used_percent[objective], default=None)
    return Allowance(
        allowed_percent=allowed_percent,
        used_percent=math.fsum(source.used_percent[objective] for source in stated),
        has_sources=bool(sources),
        unquantified=tuple(source.name for source in unquantified),
        greatest_source=None if greatest is None else greatest.name,
    )
