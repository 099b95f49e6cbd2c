"""The clearance of a ray over the terrain, and the diffraction loss where it is too little (P.530-19 § 2.2)."""

from dataclasses import dataclass, replace

import numpy as np

from app.domain.arrays import Array
from app.domain.sphere import EARTH_RADIUS_KM

MEDIAN_K = 4 / 3
TROPICAL_LOW_K_RATIO = 0.6
_TROPIC_DEG = 23.44
_EVEN_POINTS = 201
_TREES_M = 15.0


def low_k_factor(distance_km: float) -> float:
    """The effective k that is exceeded for 99.9 % of the worst month in a temperate climate (equation 4)."""
    return 157 / (144 + 2670 / distance_km)


def has_tropical_rule(latitude_deg: float, distance_km: float) -> bool:
    """Whether § 2.2.2.1, step 3, asks for the tropical clearance. The text draws no border, so the tropics do."""
    return abs(latitude_deg) <= _TROPIC_DEG and distance_km > 30


def hidden_obstacle_m(known_km: Array, known_m: Array, at_km: Array) -> Array:
    """How far an obstacle may plausibly rise above the straight lines between known heights. It is not from P.530.

    In the middle of the widest gap, it is 1.5 times the r.m.s. change of the path's height over that distance, and at
    least the height of trees. It falls with the root of a gap's width, as in a random walk, and to 0 at known points.
    """
    gaps_km = np.diff(known_km)
    widest_km = gaps_km.max()
    start_km = np.linspace(0, known_km[-1] - widest_km, _EVEN_POINTS)
    change_m = np.interp(start_km + widest_km, known_km, known_m) - np.interp(start_km, known_km, known_m)
    highest_m = max(1.5 * np.sqrt(np.mean(change_m**2)), _TREES_M)
    gap = np.clip(np.searchsorted(known_km, at_km) - 1, 0, len(gaps_km) - 1)
    part = (at_km - known_km[gap]) / gaps_km[gap]
    return np.asarray(highest_m * np.sqrt(gaps_km[gap] / widest_km) * 4 * part * (1 - part))


@dataclass(frozen=True)
class Clearance:
    """The point at which the terrain comes closest to the ray, in radii of the first Fresnel zone."""

    k_factor: float
    distance_km: float
    clearance_m: float
    fresnel_radius_m: float

    @property
    def ratio(self) -> float:
        """The clearance in Fresnel radii, h/F1; negative where the terrain blocks the ray."""
        return self.clearance_m / self.fresnel_radius_m

    @property
    def diffraction_loss_db(self) -> float:
        """The loss over average terrain, Ad (equation 2), continued down to 0 dB."""
        return max(10 - 20 * self.ratio, 0.0)

    @property
    def smooth_earth_loss_db(self) -> float:
        """The loss over a smooth Earth, the worst terrain: curve D as read from Figure 1."""
        return max(14.5 - 27.3 * self.ratio, self.diffraction_loss_db)


@dataclass(frozen=True)
class Section:
    """A vertical section along a hop. Heights are above sea level."""

    distance_km: Array
    ground_m: Array
    obstacle_m: Array
    """The top of the clutter, or the ground where there is none."""
    ray_m: Array
    fresnel_radius_m: Array
    uncertainty_m: float = 0.0
    """How much higher any obstacle may be. It is taken off the clearance (§ 2.2.2.1)."""

    @property
    def length_km(self) -> float:
        """The length of the hop."""
        return float(self.distance_km[-1])

    @property
    def tx_altitude_m(self) -> float:
        """The height of the transmitting antenna."""
        return float(self.ray_m[0])

    @property
    def rx_altitude_m(self) -> float:
        """The height of the receiving antenna."""
        return float(self.ray_m[-1])

    @property
    def mean_ground_m(self) -> float:
        """The mean terrain elevation without trees, ht. Each point counts by the distance that it stands for."""
        between_m = (self.ground_m[1:] + self.ground_m[:-1]) / 2
        return float(np.average(between_m, weights=np.diff(self.distance_km)))

    def with_obstacles(self, height_m: Array) -> "Section":
        """With obstacles of these heights above the ground, wherever they are higher than the clutter."""
        return replace(self, obstacle_m=np.maximum(self.obstacle_m, self.ground_m + height_m))

    def bulge_m(self, k_factor: float) -> Array:
        """How far the effective Earth rises over the chord between the ends."""
        d1 = self.distance_km
        d2 = self.length_km - d1
        return 1000 * d1 * d2 / (2 * k_factor * EARTH_RADIUS_KM)

    def clearance(self, k_factor: float) -> Clearance:
        """The minimum clearance between the antennas."""
        above_m = self.ray_m - self.obstacle_m - self.uncertainty_m - self.bulge_m(k_factor)
        # The two ends are left out, since the Fresnel zone has no width there.
        worst = 1 + int(np.argmin(above_m[1:-1] / self.fresnel_radius_m[1:-1]))
        return Clearance(
            k_factor=k_factor,
            distance_km=float(self.distance_km[worst]),
            clearance_m=float(above_m[worst]),
            fresnel_radius_m=float(self.fresnel_radius_m[worst]),
        )


def section(
    distance_km: Array, ground_m: Array, clutter_m: Array, altitudes_m: tuple[float, float], frequency_ghz: float
) -> Section:
    """The section over a profile, whose ground runs straight from point to point. `altitudes_m` are the two antennas'.

    Points are added between those given, since the Earth's bulge can come closest to the ray between two of them.
    """
    length_km = distance_km[-1]
    d1 = np.union1d(distance_km, np.linspace(0, length_km, _EVEN_POINTS))
    ground = np.interp(d1, distance_km, ground_m)
    return Section(
        distance_km=d1,
        ground_m=ground,
        obstacle_m=ground + np.interp(d1, distance_km, clutter_m),
        ray_m=np.interp(d1, [0, length_km], altitudes_m),
        fresnel_radius_m=17.3 * np.sqrt(d1 * (length_km - d1) / (frequency_ghz * length_km)),  # (3)
    )
