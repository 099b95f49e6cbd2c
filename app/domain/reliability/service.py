"""Reliability over a service area (P.842-5 § 5 and Attachment 1). Test points lie along the last axis."""

import numpy as np

from app.domain.arrays import Array
from app.domain.probability import ROUNDING_PERCENT


def service_reliability_percent(reception_percent: Array, weights: Array, area_percent: float) -> Array:
    """The highest reception reliability that at least `area_percent` of the area reaches, without interpolation."""
    best_first = np.argsort(-reception_percent, axis=-1)
    covered = np.cumsum(weights[best_first], axis=-1)
    last = np.argmax(100 * covered / covered[..., -1:] >= area_percent - ROUNDING_PERCENT, axis=-1, keepdims=True)
    point = np.take_along_axis(best_first, last, axis=-1)
    return np.take_along_axis(reception_percent, point, axis=-1)[..., 0]


def area_reliability_percent(reception_percent: Array, weights: Array, time_percent: float) -> Array:
    """The share of the area that reaches `time_percent` or more."""
    served = reception_percent >= time_percent - ROUNDING_PERCENT
    share: Array = 100 * ((served * weights).sum(axis=-1) / weights.sum())
    return np.minimum(share, 100)
