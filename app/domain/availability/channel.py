"""Availability of components and of the channel that they form (M.828-2, recommends 2)."""

import numpy as np

from app.domain.arrays import Array, Values

SECONDS_PER_YEAR = 365.25 * 86_400


def from_interruption(scheduled_s: Values, interruption_s: Values) -> Array:
    """Percent of the scheduled time that is not interrupted."""
    percent: Array = 100 * (np.subtract(scheduled_s, interruption_s) / scheduled_s)
    return percent


def from_mean_times(mtbf_h: Values, mttr_h: Values) -> Array:
    """Percent availability of equipment (Annex 1, equation 1)."""
    percent: Array = 100 * (mtbf_h / np.add(mtbf_h, mttr_h))
    return percent


def summed_unavailability_percent(components_percent: Array) -> Array:
    """The recommended approximation for components along the last axis. It can exceed 100."""
    total: Array = (100 - components_percent).sum(axis=-1)
    return total
