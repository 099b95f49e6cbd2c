"""The shares of a fixed link's objectives that interference may take (F.1094-2, recommends 2 to 4)."""

from typing import Literal, TypeAlias

from app.domain.arrays import Array
from app.domain.decibels import to_linear

Objective: TypeAlias = Literal["esr", "sesr", "bber", "unavailability_ratio", "outage_intensity_per_year"]
Category: TypeAlias = Literal["fixed_service", "co_primary", "secondary", "unwanted_emission", "unwanted_radiation"]
Group: TypeAlias = Literal["fixed_service", "co_primary", "other"]

ERROR_PERFORMANCE: tuple[Objective, ...] = ("esr", "sesr", "bber")
SHARE_PERCENT: dict[Group, float] = {"fixed_service": 89.0, "co_primary": 10.0, "other": 1.0}
GROUP_OF: dict[Category, Group] = {
    "fixed_service": "fixed_service",
    "co_primary": "co_primary",
    "secondary": "other",
    "unwanted_emission": "other",
    "unwanted_radiation": "other",
}


def fractional_degradation_percent(i_over_n_db: Array, time_percent: Array) -> Array:
    """The mean linear I/N over levels along the last axis, in percent.

    Under Rayleigh fading without diversity, the time below threshold grows in proportion to noise plus interference.
    """
    mean: Array = (to_linear(i_over_n_db) * time_percent).sum(axis=-1)
    return mean
