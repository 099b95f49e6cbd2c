"""Decibels and sums of powers."""

import math

import numpy as np

from app.domain.arrays import Array, Values

NEPERS_PER_DB = math.log(10) / 10


def to_linear(level_db: Values) -> Array:
    """The power ratio of a level."""
    ratio: Array = np.exp(np.multiply(level_db, NEPERS_PER_DB))
    return ratio


def to_db(ratio: Values) -> Array:
    """The level of a positive power ratio."""
    level: Array = 10 * np.log10(ratio)
    return level


def power_sum_db(levels_db: Array, axis: int = -1) -> Array:
    """The level of the sum of the powers along an axis. A level of -inf adds nothing; no level overflows."""
    total: Array = np.logaddexp.reduce(levels_db * NEPERS_PER_DB, axis=axis) / NEPERS_PER_DB
    return total
