"""All that P.452 and P.1812 take from the points of a profile (P.452-18 Attachment 2, and equations 14 to 18)."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Bools, Ints, Values
from app.domain.propagation.terrestrial.members import Members
from app.domain.propagation.terrestrial.paths import Paths, Sight
from app.domain.sphere import EARTH_RADIUS_KM

BETA_RADIUS_KM = 3 * EARTH_RADIUS_KM
# Indices of the two ends, and of the two effective radii of the Earth.
_TX, _RX = 0, 1
_MEDIAN, _BETA = 0, 1


@dataclass(frozen=True)
class Obstruction:
    """What the Bullington construction needs. Slopes are in m/km over the ray between the antennas."""

    tx_slope: Array
    rx_slope: Array
    intrusion: Array
    """On a line-of-sight path, the greatest height over the ray divided by sqrt(d1·d2): ν but for a factor."""


@dataclass(frozen=True)
class Geometry:
    """The results of the analysis. Pairs along a first axis are for the transmitter and the receiver."""

    distance_km: Array
    radii_km: Array
    """The effective radii of the Earth for 50 % and β0 % of the time, ae and aβ. The obstruction has the same rows."""
    antennas_m: Array
    """The antennas' heights above sea level, hts and hrs."""
    trans_horizon: Bools
    horizon_km: Array
    horizon_mrad: Array
    angular_distance_mrad: Array
    smooth_earth_m: Array
    """The heights of the smooth Earth under the antennas, for diffraction, hstd and hsrd."""
    effective_m: Array
    """The antennas' effective heights for ducting, hte and hre."""
    roughness_m: Array
    slope_excess: Array
    """How much steeper the transmitter's horizon is than the ray, Stim - Str, over bare ground (equation 58)."""
    obstruction: Obstruction

    @property
    def median_radius_km(self) -> Array:
        """The median effective radius of the Earth, ae."""
        median: Array = self.radii_km[_MEDIAN]
        return median


def sum_of_ends(pair: Array) -> Array:
    """The sum of the transmitter's and the receiver's values."""
    total: Array = pair[_TX] + pair[_RX]
    return total


class _Analysis:
    """Fills a value for each path, portion by portion. This is where P.452 and P.1812 spend their time.

    Pairs have the shape (ends, paths), `radii`, `bulge` and `intrusion` (radii, paths), and `slopes` (ends, radii,
    paths). Slopes are in m/km, over the straight ray between the antennas.
    """

    def __init__(self, paths: Paths, heights_m: Array, radius_km: Values, bare_km: float) -> None:
        self.terrain = paths.terrain
        self.bare_km = bare_km
        count = len(paths.last)
        distance, ground = self.terrain.distance_km, self.terrain.height_m
        self.length = paths.length_km
        self.ends_m = np.array([ground[paths.first], ground[paths.last]])
        self.antennas = self.ends_m + heights_m
        self.chord = (self.antennas[_RX] - self.antennas[_TX]) / self.length  # Str, equation 15
        self.radii = np.empty((2, count))
        self.radii[_MEDIAN] = radius_km
        self.radii[_BETA] = BETA_RADIUS_KM
        self.bulge = 500 / self.radii
        self.has_clutter = bool(np.count_nonzero(self.terrain.clutter_m != 0))
        self.cluttered = ground
        if self.has_clutter:
            self.cluttered = np.where(distance >= bare_km, ground + self.terrain.clutter_m, ground)

        # The straight line that fits the ground best, by its heights at both ends.
        step = self.terrain.step_km
        before = np.concatenate([ground[:1], ground[:-1]])
        area = step * (ground + before)
        v1 = paths.total(area)  # equation 147
        # Each term is step (h[i] (2 d[i] + d[i-1]) + h[i-1] (d[i] + 2 d[i-1])), with d[i-1] = d[i] - step.
        v2 = paths.total(area * (3 * distance - step) - step * step * before)  # equation 148
        # hst and hsr, equations 149 and 150.
        self.fitted = np.array([2 * v1 * self.length - v2, v2 - v1 * self.length]) / self.length**2
        self.floor = np.minimum(self.fitted, self.ends_m)  # equation 154
        self.tilt = (self.floor[_RX] - self.floor[_TX]) / self.length  # m, equation 155

        # `horizons` and `clearances` fill these in.
        self.horizon_tangent = np.empty((2, count))  # The steepest slope to bare ground, on the median Earth.
        self.flat_slope = np.empty((2, count))  # The same on a flat Earth: αobt and αobr.
        self.horizon_point: Ints = np.empty((2, count), dtype=np.intp)
        self.tallest = np.empty(count)  # The greatest height over the ray on a flat Earth, hobs.
        self.roughness = np.empty(count)  # hm
        self.slopes = np.empty((2, 2, count))  # The steepest slopes with clutter: Stim and Srim, over the ray.
        self.intrusion = np.zeros((2, count))

    def _view(self, on: Members) -> tuple[Array, Array, Array, Array]:
        """The distances from both ends, and the heights over the ray without and with clutter, on a flat Earth."""
        out = self.terrain.distance_km[on.points]
        length = on.spread(self.length)
        ray = on.spread(self.antennas[_TX]) + on.spread(self.chord) * out
        bare = covered = self.terrain.height_m[on.points] - ray
        if self.has_clutter:
            covered = np.where(out > length - self.bare_km, bare, self.cluttered[on.points] - ray)
        return out, length - out, bare, covered

    def horizons(self, on: Members) -> None:
        """Find the horizons of some paths, their steepest slopes and the roughness between the horizons."""
        out, back, bare, covered = self._view(on)
        rows = on.rows
        bulge = on.spread(self.bulge[_MEDIAN])
        self.tallest[rows] = on.greatest(bare)  # equation 151a
        for end, near, far in ((_TX, out, back), (_RX, back, out)):
            slope = bare / near
            rise = bulge * far
            self.flat_slope[end, rows] = on.greatest(slope)  # equations 151b and 151c
            # Equations 137 and 141 for the transmitter, and 142b and 144 for the receiver.
            steepest, self.horizon_point[end, rows] = on.peak(slope + rise, last=end == _RX)
            self.horizon_tangent[end, rows] = steepest
            if self.has_clutter:
                slope = covered / near
                steepest = on.greatest(slope + rise)
            self.slopes[end, _MEDIAN, rows] = steepest  # equations 14 and 18
            self.slopes[end, _BETA, rows] = on.greatest(slope + 500 / BETA_RADIUS_KM * far)
        # Equation 157.
        first, last = (on.spread(point) for point in self.horizon_point)
        over_floor = self.terrain.height_m[on.points] - on.spread(self.tilt) * out
        between = (on.points >= np.minimum(first, last)) & (on.points <= np.maximum(first, last))
        self.roughness[rows] = on.greatest(np.where(between, over_floor, -np.inf)) - self.floor[_TX, rows]

    def clearances(self, on: Members) -> None:
        """Find the greatest ν of paths that are in sight on either radius, or without their clutter (equation 16)."""
        out, back, bare, covered = self._view(on)
        rows = on.rows
        root = np.sqrt(out * back)
        rise = on.spread(self.bulge[_MEDIAN]) * root
        height = bare / root
        greatest, point = on.peak(height + rise, last=True)
        if self.has_clutter:
            height = covered / root
            greatest = on.greatest(height + rise)
        self.intrusion[:, rows] = greatest, on.greatest(height + 500 / BETA_RADIUS_KM * root)
        # A line-of-sight path has no horizons, so the point of greatest ν is used for both (equations 141a and 144a).
        clear = self.horizon_tangent[_TX, rows] <= 0
        rows = np.arange(len(self.length))[rows][clear]
        point = point[clear]
        self.horizon_point[:, rows] = point
        smooth = self.floor[_TX, rows] + self.tilt[rows] * self.terrain.distance_km[point]
        self.roughness[rows] = self.terrain.height_m[point] - smooth

    def geometry(self) -> Geometry:
        """The results, once all paths have been examined."""
        # θt and θr (equations 138 to 143). The slopes are over the ray, so the ray's own slope is added back.
        towards = np.array([self.chord, -self.chord])
        angles = 1000 * np.arctan(
            (np.maximum(self.horizon_tangent, 0) + towards - self.bulge[_MEDIAN] * self.length) / 1000
        )
        horizon = self.terrain.distance_km[self.horizon_point]
        horizon[_RX] = self.length - horizon[_RX]
        blocked = self.tallest > 0
        # An obstacle lowers the smooth Earth at both ends, by hobs gt and hobs gr (equation 152).
        lowering = np.maximum(self.tallest, 0) * self.flat_slope / np.where(blocked, sum_of_ends(self.flat_slope), 1)
        return Geometry(
            distance_km=self.length,
            radii_km=self.radii,
            antennas_m=self.antennas,
            trans_horizon=self.horizon_tangent[_TX] > 0,
            horizon_km=horizon,
            horizon_mrad=angles,
            angular_distance_mrad=1000 * self.length / self.radii[_MEDIAN] + sum_of_ends(angles),  # equation 145
            smooth_earth_m=np.minimum(self.fitted - lowering, self.ends_m),  # equation 153
            effective_m=self.antennas - self.floor,  # equation 156
            roughness_m=self.roughness,
            slope_excess=self.horizon_tangent[_TX],
            obstruction=Obstruction(self.slopes[_TX], self.slopes[_RX], self.intrusion),
        )


def analyse(paths: Paths, heights_m: Array, radius_km: Values, bare_km: float) -> Geometry:
    """Analyse paths with antennas at a pair of heights above ground. Clutter within `bare_km` of an end is ignored."""
    analysis = _Analysis(paths, heights_m, radius_km, bare_km)
    sight = Sight(analysis.antennas, analysis.bulge, bare_km)
    for members in paths.skyline(sight, analysis.cluttered if analysis.has_clutter else None):
        analysis.horizons(members)
    over_ray = np.minimum(analysis.slopes[_TX, _MEDIAN], analysis.slopes[_TX, _BETA])
    is_in_sight = np.minimum(analysis.horizon_tangent[_TX], over_ray) <= 0
    for members in paths.near_ray(is_in_sight, sight):
        analysis.clearances(members)
    return analysis.geometry()
