"""The direct and the reflected ray between terminals in sight of each other (§ 7)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array
from app.domain.propagation.p528.terminals import EFFECTIVE_RADIUS_KM, Terminals
from app.domain.sphere import EARTH_RADIUS_KM

_ANGLES = np.concatenate([[0], np.geomspace(1e-7, 0.3, 200), np.linspace(0.32, np.pi / 2, 50)])


@dataclass(frozen=True)
class Optics:
    """The rays at some reflection angles, ψ."""

    angle: Array
    radius_km: Array
    reach_km: Array
    """D1 and D2: from the point of reflection to below each terminal, in the plane that touches the Earth there."""
    distance_km: Array
    direct_km: Array
    reflected_km: Array
    difference_km: Array
    elevation: Array


def optics(ends: Terminals, angle: Array) -> Optics:
    """Equations 38 to 53."""
    cosine, height = np.cos(angle), ends.height_km[:, None]
    radius = EARTH_RADIUS_KM / (1 + (EARTH_RADIUS_KM / EFFECTIVE_RADIUS_KM - 1) * cosine)
    refracted = (radius - EARTH_RADIUS_KM) / (EFFECTIVE_RADIUS_KM - EARTH_RADIUS_KM)
    height = height - (height - ends.effective_km[:, None]) * refracted
    arc = np.maximum(np.arccos(radius * cosine / (radius + height)) - angle, 0)
    reach = (radius + height) * np.sin(arc)
    above = np.where(angle > 1.56, height, reach * np.tan(angle))
    across, rise = reach[0] + reach[1], above[1] - above[0]
    direct, reflected = np.maximum(np.abs(height[1] - height[0]), np.hypot(across, rise)), across / cosine
    difference = 4 * above[0] * above[1] / np.maximum(direct + reflected, 1e-12)
    distance, elevation = radius * (arc[0] + arc[1]), np.arctan2(rise, across) - arc[0]
    return Optics(angle, radius, reach, distance, direct, reflected, difference, elevation)


class Search:
    """Finds reflection angles. The text bisects; secants from a table reach the same roots in a few steps."""

    def __init__(self, ends: Terminals) -> None:
        self._ends, self._table = ends, optics(ends, _ANGLES)

    def at_distance(self, distance_km: Array) -> Optics:
        """Step 6-7."""
        return self._solve(lambda rays: -rays.distance_km, -distance_km)

    def at_difference(self, difference_km: Array) -> Optics:
        """Steps 6-2 and 6-3."""
        return self._solve(lambda rays: rays.difference_km, difference_km)

    def _solve(self, rising: Callable[[Optics], Array], target: Array) -> Optics:
        values = np.maximum.accumulate(rising(self._table))
        cell = np.clip(np.searchsorted(values, target), 1, len(values) - 1)
        least, most = _ANGLES[cell - 1], _ANGLES[cell]
        before, missed, angle, misses = least, values[cell - 1] - target, most, values[cell] - target
        for _ in range(3):
            step = np.divide(misses * (angle - before), misses - missed, out=0 * angle, where=misses != missed)
            before, missed, angle = angle, misses, np.clip(angle - step, least, most)
            rays = optics(self._ends, angle)
            misses = rising(rays) - target
        return rays
