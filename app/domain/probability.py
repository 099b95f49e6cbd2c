"""Independent events, in percent, along the last axis."""

import numpy as np
from numpy.typing import ArrayLike

from app.domain.arrays import Array

ROUNDING_PERCENT = 1e-9
"""Percentages closer than this are equal: they differ by the rounding of floats."""


def all_of(percent: ArrayLike) -> Array:
    """The probability that all happen."""
    product: Array = 100 * np.prod(np.divide(percent, 100), axis=-1)
    return product


def any_of(percent: ArrayLike) -> Array:
    """The probability that at least one happens."""
    return 100 - all_of(np.subtract(100, percent))


def at_least(count: int, percent: Array) -> Array:
    """The probability that `count` or more happen."""
    exactly = np.zeros((*percent.shape[:-1], percent.shape[-1] + 1))
    exactly[..., 0] = 1
    for chance in np.moveaxis(percent / 100, -1, 0):
        happens = exactly * chance[..., None]
        exactly -= happens
        exactly[..., 1:] += happens[..., :-1]
    total: Array = np.clip(100 * exactly[..., count:].sum(axis=-1), 0, 100)
    return total
