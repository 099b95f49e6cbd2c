"""The sunspot number R12 that stands for a level of solar activity, or for a month of a published series.

A month is counted from January of the year 0. A series is on the version 2 scale, and NaN where it has no value.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array

LEVELS = {"minimum": 5.0, "mean": 60.0, "maximum": 130.0}
"""R12 on the scale of the maps: round values for the cycles' mean minimum (7), mean (61) and mean maximum (132) from
1958 to 2024."""

OLD_AFTER_MONTHS = 12
"""A prediction that was published longer ago gets a warning."""
FAR_AHEAD_MONTHS = 60
"""About half a cycle. A prediction further ahead rests on the average of past cycles, and not on this one's course."""

_REACH = 6
"""The months on each side that enter a smoothed value."""
_WEIGHTS = np.array([0.5, *[1.0] * 11, 0.5]) / 12
_LONGEST_GAP = 12
"""The most months that are filled in between the last observed value and the first prediction."""


def month_count(year: int, month: int) -> int:
    """A year and its month from 1 to 12, as one number."""
    return 12 * year + month - 1


def month_label(count: int) -> str:
    """Such a number as `2025-07`."""
    return f"{count // 12}-{count % 12 + 1:02}"


def smoothed_from(means: Array) -> Array:
    """The 13-month running mean with half weights at its ends, which is R12 (P.1239 and SILSO alike)."""
    return np.convolve(np.pad(means, _REACH, constant_values=np.nan), _WEIGHTS, mode="valid")


def is_smoothed(values: Array) -> bool:
    """Whether monthly values are smoothed already. Monthly means jump by tens, and smoothed values bend by units."""
    bends = np.abs(np.diff(values, 2))
    bends = bends[~np.isnan(bends)]
    return len(bends) > 0 and bool(bends.max() < 15 and bends.mean() < 4)


@dataclass(frozen=True)
class Series:
    """The values of one file, for each month of an unbroken run."""

    months: Array
    means: Array
    smoothed: Array
    predicted: Array
    """Predictions of the smoothed value."""

    def issued(self) -> int:
        """About when the file was published, judged by its content, since copying a file changes its date."""
        with_mean = self.months[~np.isnan(self.means)]
        with_smoothed = self.months[~np.isnan(self.smoothed)]
        if len(with_mean):
            return int(with_mean[-1]) + 1
        if len(with_smoothed):
            return int(with_smoothed[-1]) + _REACH + 1
        # Predictions start where the smoothed values end.
        return int(self.months[~np.isnan(self.predicted)][0]) + _REACH

    def span(self) -> tuple[int, int]:
        """The first and the last month that have a smoothed value, observed or predicted."""
        known = self.months[~np.isnan(self.smoothed) | ~np.isnan(self.predicted)]
        return int(known[0]), int(known[-1])


@dataclass(frozen=True)
class SmoothedNumber:
    """The smoothed sunspot number of a month, on the version 2 scale."""

    number: float
    predicted_in: int | None
    """When the prediction was published; None for an observed value."""
    is_bridged: bool = False
    """Whether it lies between the last observed value and the first prediction, and was made from both."""


def smoothed_number(files: Sequence[Series], month: int) -> SmoothedNumber | None:
    """The observed value, or else the newest prediction. None if the files do not reach the month."""
    newest_first = sorted(files, key=Series.issued, reverse=True)
    for series in newest_first:
        if (number := _at(series, series.smoothed, month)) is not None:
            return SmoothedNumber(number, predicted_in=None)
    for series in newest_first:
        if (number := _at(series, series.predicted, month)) is not None:
            return SmoothedNumber(number, series.issued())
        for observed in newest_first:
            if (number := _bridged(observed, series, month)) is not None:
                return SmoothedNumber(number, series.issued(), is_bridged=True)
    return None


def _at(series: Series, values: Array, month: int) -> float | None:
    index = month - int(series.months[0])
    if not 0 <= index < len(values) or np.isnan(values[index]):
        return None
    return float(values[index])


def _bridged(observed: Series, forecast: Series, month: int) -> float | None:
    """The value of a month after the last smoothed one and before the first prediction."""
    past = np.flatnonzero(~np.isnan(observed.smoothed))
    future = np.flatnonzero(~np.isnan(forecast.predicted))
    if not len(past) or not len(future):
        return None
    last = observed.months[past[-1]]
    first = forecast.months[future[0]]
    if not last < month < first or first - last > _LONGEST_GAP + 1:
        return None
    measured = ~np.isnan(observed.means)
    if not measured.any():
        return float(np.interp(month, [last, first], [observed.smoothed[past[-1]], forecast.predicted[future[0]]]))
    # The running mean as usual, with predictions in place of the monthly means that are still to come.
    to_come = future[forecast.months[future] > observed.months[measured][-1]]
    months = np.concatenate([observed.months[measured], forecast.months[to_come]])
    values = np.concatenate([observed.means[measured], forecast.predicted[to_come]])
    return float(np.interp(np.arange(month - _REACH, month + _REACH + 1), months, values) @ _WEIGHTS)
