"""The line on a map between the cells that meet a target and those that miss it."""

from typing import TYPE_CHECKING

import numpy as np

from app.domain.arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def cell_edges(margin: Array) -> Array:
    """The edges between cells whose margin is at least 0 and cells whose margin is less. NaN is neither.

    The shape is (edges, 2 ends, 2), and an end is the column and the row of a corner. Nothing is interpolated, so the
    line encloses exactly the cells that are counted as meeting the target.
    """
    side = np.select([margin >= 0, margin < 0], [np.int8(1), np.int8(-1)], np.int8(0))
    row, column = np.nonzero(side[:, :-1] * side[:, 1:] < 0)
    upright = np.array([[column + 1, row], [column + 1, row + 1]])
    row, column = np.nonzero(side[:-1] * side[1:] < 0)
    level = np.array([[column, row + 1], [column + 1, row + 1]])
    return np.concatenate([upright, level], axis=2).transpose(2, 0, 1).astype(float)


def draw_target_line(
    axes: "Axes", margin: Array, extent: tuple[float, float, float, float], colour: str, width: float
) -> None:
    """Draw the `cell_edges`. The rows of `margin` run from south to north; `extent` is west, east, south and north."""
    west, east, south, north = extent
    row_count, column_count = margin.shape
    edges = cell_edges(margin) * [(east - west) / column_count, (north - south) / row_count] + [west, south]
    # One line with a gap after each edge is drawn far sooner than a line for each.
    gaps = np.full((len(edges), 1, 2), np.nan)
    lon, lat = np.concatenate([edges, gaps], axis=1).reshape(-1, 2).T
    axes.plot(lon, lat, color=colour, linewidth=width, zorder=3, rasterized=True, scalex=False, scaley=False)
