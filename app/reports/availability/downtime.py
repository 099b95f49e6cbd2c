"""The share of each interval that was down or not measured."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from app.calculations.availability.measurements.reply import IntervalLoss
from app.reports.core.canvas import GREY, VERMILION

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_shares(axes: "Axes", intervals: Sequence[IntervalLoss]) -> None:
    """Stacked steps over Matplotlib's days since 1970."""
    edges_s = np.array([intervals[0].start.timestamp(), *(one.end.timestamp() for one in intervals)])
    lengths_s = np.maximum(np.diff(edges_s), 1e-6)
    down = 100 * np.array([one.downtime_s for one in intervals]) / lengths_s
    gap = 100 * np.array([one.gap_s for one in intervals]) / lengths_s
    axes.stairs(down + gap, edges_s / 86_400, fill=True, color=GREY, label="Not measured, so taken as bad")
    axes.stairs(down, edges_s / 86_400, fill=True, color=VERMILION, label="Down")
    axes.set_ylabel("Share of interval (%)")
    axes.set_ylim(0, min(max(1.1 * float((down + gap).max()), 1), 100))
    axes.grid()
