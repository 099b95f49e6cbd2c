"""The lowest antennas whose ray clears a path (P.530-19 § 2.2.2.1)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array
from app.domain.propagation.p530.clearance import Section

MIN_HEIGHT_M = 1.0
MAX_HEIGHT_M = 400.0
_BISECTIONS = 40


@dataclass(frozen=True)
class Obstacles:
    """What a ray must pass over. At each point, (1 - part) h1 + part h2 must be at least `needed_m`.

    h1 and h2 are the heights of the antennas above their ground.
    """

    part: Array
    """How far along the path each point is, between 0 and 1."""
    needed_m: Array

    @classmethod
    def of(cls, section: Section, heights_m: tuple[float, float], k_factor: float, ratio: float) -> "Obstacles":
        """For a clearance of `ratio` Fresnel radii. The section's ray is that of antennas at `heights_m`."""
        part = section.distance_km / section.length_km
        top_m = section.obstacle_m + section.uncertainty_m + section.bulge_m(k_factor)
        shortfall_m = top_m + ratio * section.fresnel_radius_m - section.ray_m
        needed_m = shortfall_m + (1 - part) * heights_m[0] + part * heights_m[1]
        return cls(part[1:-1], needed_m[1:-1])

    @classmethod
    def joined(cls, several: Sequence["Obstacles"]) -> "Obstacles":
        """All of them at once."""
        return cls(np.concatenate([one.part for one in several]), np.concatenate([one.needed_m for one in several]))

    def reversed(self) -> "Obstacles":
        """As seen from the other end."""
        return Obstacles(1 - self.part, self.needed_m)

    def far_height_m(self, near_m: float) -> float:
        """The lowest h2 for an h1."""
        return float(((self.needed_m - (1 - self.part) * near_m) / self.part).max(initial=MIN_HEIGHT_M))

    def lowest_heights_m(self) -> tuple[float, float]:
        """The h1 and h2 with the least sum of squares, rounded up. Neither can then be lowered by itself.

        The least plain sum would often put one antenna on the ground and the other on a very tall mast.
        """

        def cost(near_m: float) -> float:
            return near_m**2 + self.far_height_m(near_m) ** 2

        low_m = MIN_HEIGHT_M
        high_m = 2 * float(self.needed_m.max(initial=MIN_HEIGHT_M))
        for _ in range(_BISECTIONS):  # The cost is convex.
            middle_m = (low_m + high_m) / 2
            if cost(middle_m + 1e-4) < cost(middle_m):
                low_m = middle_m
            else:
                high_m = middle_m
        far_m = rounded_up_m(self.far_height_m(rounded_up_m(low_m)))
        return rounded_up_m(self.reversed().far_height_m(far_m)), far_m


def rounded_up_m(height_m: float) -> float:
    """To a tenth of a metre."""
    return float(np.ceil(10 * height_m)) / 10
