"""Labels beside points on a map, placed so that they do not hide one another."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from app.domain.arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FONT_SIZE = 7.5
_CHARACTER_WIDTH = 0.57 * _FONT_SIZE
_HEIGHT = 1.4 * _FONT_SIZE
_DOT_RADIUS = 4.5


def label_points(axes: "Axes", texts: Sequence[str | None], lat: Array, lon: Array) -> int:
    """Write each text beside its point, clear of any station's mark, and return how many found no free place.

    The figure must have been laid out. Lengths here are in printer's points.
    """
    points_per_pixel = 72 / axes.figure.dpi
    centres = axes.transData.transform(np.column_stack([lon, lat])) * points_per_pixel
    frame = np.array(axes.bbox.extents) * points_per_pixel
    marks = [line.get_xydata() for line in axes.lines if line.get_marker() != "None"]
    dots = np.vstack([centres, *(axes.transData.transform(one) * points_per_pixel for one in marks)])
    # A box is its left, bottom, right and top.
    taken = np.hstack([dots - _DOT_RADIUS, dots + _DOT_RADIUS])
    background = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
    left_out = 0
    for text, centre, place in zip(texts, centres, zip(lon, lat, strict=True), strict=True):
        if text is None:
            continue
        size = np.array([len(text) * _CHARACTER_WIDTH, _HEIGHT])
        boxes = (np.hstack([centre + corner, centre + corner + size]) for corner in _corners(size[0]))
        box = next((one for one in boxes if _is_free(one, taken, frame)), None)
        if box is None:
            left_out += 1
            continue
        taken = np.vstack([taken, box])
        # The width is only estimated, so the text is held at the end that faces its point.
        left, bottom, right, _ = box - np.tile(centre, 2)
        side, shift = ("left", left + 1) if left + right >= 0 else ("right", right - 1)
        offset = (shift, bottom + _HEIGHT / 2)
        written = axes.annotate(text, place, offset, textcoords="offset points", ha=side, va="center")
        written.set(fontsize=_FONT_SIZE, bbox=background, zorder=7, in_layout=False)
    return left_out


def _corners(width: float) -> Array:
    """Where the lower left corner of a label may lie from its point, best first: beside, then above or below it."""
    gap = _DOT_RADIUS + 1
    beside = [(x, y) for y in (-_HEIGHT / 2, 0, -_HEIGHT) for x in (gap, -gap - width)]
    above_or_below = [(x, y) for x in (-width / 2, 0, -width) for y in (gap, -gap - _HEIGHT)]
    return np.array(beside + above_or_below)


def _is_free(box: Array, taken: Array, frame: Array) -> bool:
    """Whether a box lies within the frame, and overlaps none of those that are taken."""
    is_inside = (box[:2] >= frame[:2]).all() and (box[2:] <= frame[2:]).all()
    overlaps = (box[:2] < taken[:, 2:]).all(axis=1) & (box[2:] > taken[:, :2]).all(axis=1)
    return bool(is_inside and not overlaps.any())
