"""The array types that domain functions take and return."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.floating]
Bools: TypeAlias = NDArray[np.bool_]
Ints: TypeAlias = NDArray[np.integer]
Values: TypeAlias = Array | float
"""One number or many: functions broadcast over either."""


def modulo(values: Array, period: float) -> Array:
    """`values % period`, to within rounding. In hot kernels it is over ten times as quick."""
    return np.asarray(values - period * np.floor(values / period))


def zero_unless(condition: Bools, values: Array) -> Array:
    """Finite values where a condition holds, and 0 elsewhere. In hot kernels a product is quicker than `np.where`."""
    return values * condition


def with_none(column: NDArray[Any]) -> list[Any]:
    """A column as a list, with None for NaN."""
    if column.dtype.kind == "f" and (is_null := np.isnan(column)).any():
        column = column.astype(object)
        column[is_null] = None
    values: list[Any] = column.tolist()
    return values
