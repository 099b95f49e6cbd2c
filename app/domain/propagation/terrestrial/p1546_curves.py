"""Reading P.1546-6's curves at any height, distance, frequency and time (Annex 5, §§ 2 and 4 to 8)."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Bools, Ints, Values
from app.domain.propagation.approximations import inverse_normal, knife_edge_db

FREQUENCIES_MHZ = np.array([100.0, 600, 2000])
TIMES_PERCENT: Array = np.array([1.0, 10, 50])
HEIGHTS_M: Array = np.array([10, 20, 37.5, 75, 150, 300, 600, 1200])
DISTANCES_KM: Array = np.concatenate(
    [np.arange(1.0, 20), np.arange(20, 100, 5), np.arange(100, 200, 10), np.arange(200, 1001, 25)]
)
LAND, COLD_SEA, WARM_SEA = 0, 1, 2
_K_NU = np.array([1.35, 3.31, 6.0])
"""Kν at each nominal frequency, for an antenna below the surrounding ground (§ 4.3)."""


def deviate(percent: Values) -> Array:
    """The normal deviate that is exceeded for a percentage, Qi (§ 16)."""
    return inverse_normal(np.divide(percent, 100), c0=2.515517)


def edge_db(nu: Values) -> Array:
    """The loss over a knife edge, J(ν) (equation 12a)."""
    return knife_edge_db(nu, -0.7806)


def max_field_db(distance_km: Array, percent: Array, sea_fraction: Values) -> Array:
    """The greatest possible field strength, Emax (equations 1 to 3 and 42)."""
    enhancement = 2.38 * (1 - np.exp(-distance_km / 8.94)) * np.log10(50 / percent)
    return np.asarray(106.9 - 20 * np.log10(distance_km) + sea_fraction * enhancement)


def clearance_km(frequency_mhz: Array, first_m: Values, second_m: Values) -> Array:
    """The path length that just clears 0.6 of the first Fresnel zone, D06 (equation 41)."""
    first = np.maximum(first_m, 0)
    by_frequency = 3.89e-5 * frequency_mhz * first * second_m
    by_horizon = 4.1 * (np.sqrt(first) + np.sqrt(second_m))
    return np.asarray(np.maximum(by_frequency * by_horizon / (by_frequency + by_horizon), 0.001))


def log_blend(x: Array, first_x: Values, second_x: Values, first: Values, second: Values) -> Array:
    """Interpolate or extrapolate in the logarithm of x. Where both ends coincide there is only the first."""
    span = np.log(np.divide(second_x, first_x))
    return np.asarray(first + np.subtract(second, first) * np.log(x / first_x) / np.where(span == 0, np.inf, span))


def _below(nominal: Array, values: Array) -> Ints:
    """The index of the lower of the two nominal values that each value is found from."""
    return np.clip(np.searchsorted(nominal, values, side="right") - 1, 0, len(nominal) - 2)


@dataclass(frozen=True)
class CurveReader:
    """Reads the curves as if each path were all land, or all sea.

    Intermediate arrays run over the two nominal times and the two nominal frequencies around each path's own, and then
    over the paths.
    """

    curves: Array
    """The tabulated field strengths, by kind of path, time, frequency, distance and height."""
    kind: Ints
    over_sea: bool
    frequency_mhz: Array
    percent: Array
    height_m: Array
    most_db: Array
    """The greatest possible field strength on each path, Emax."""

    def field_db(self, distance_km: Array) -> Array:
        """The field strength at the paths' own height, frequency and time (steps 6 to 10)."""
        field = self._at_frequency(distance_km)
        if self.over_sea and (self.frequency_mhz < 100).any():
            field = self._over_sea_below_100_mhz(distance_km, field)
        # Between two nominal times, the field is linear in the normal deviate (§ 7).
        lower = _below(TIMES_PERCENT, self.percent)
        first = deviate(TIMES_PERCENT[lower])
        second = deviate(TIMES_PERCENT[lower + 1])
        at_first, at_second = field
        return np.asarray(at_first + (at_second - at_first) * (first - deviate(self.percent)) / (first - second))

    def _over_sea_below_100_mhz(self, distance_km: Array, field: Array) -> Array:
        """The field with equation 15 in its place on paths that would be clear of the sea at 600 MHz."""
        own_km = clearance_km(self.frequency_mhz, self.height_m, 10)  # df
        nominal_km = clearance_km(np.array(600.0), self.height_m, 10)  # d600
        between = log_blend(distance_km, own_km, nominal_km, self._sea_max_db(own_km), self._at_frequency(nominal_km))
        near = np.where(distance_km <= own_km, self._sea_max_db(distance_km), between)
        return np.where((self.frequency_mhz < 100) & (distance_km < nominal_km), near, field)

    def _sea_max_db(self, distance_km: Array) -> Array:
        return max_field_db(distance_km, self.percent, 1)

    @property
    def _frequency_index(self) -> Ints:
        return _below(FREQUENCIES_MHZ, self.frequency_mhz) + np.arange(2)[:, None]

    def _at_frequency(self, distance_km: Array) -> Array:
        """The field at the paths' own height (equation 8) and frequency (equation 14), for two nominal times."""
        height: Array = np.maximum(self.height_m, 10.0)
        row = _below(HEIGHTS_M, height)
        pair = self._curve(distance_km, row), self._curve(distance_km, row + 1)
        field = np.minimum(log_blend(height, HEIGHTS_M[row], HEIGHTS_M[row + 1], *pair), self.most_db)
        if (low := self.height_m < 10).any():
            field = np.where(low, self._low_antenna(distance_km, *pair), field)
        nominal = FREQUENCIES_MHZ[self._frequency_index]
        field = log_blend(self.frequency_mhz, nominal[0], nominal[1], field[:, 0], field[:, 1])
        return np.where(self.frequency_mhz > 2000, np.minimum(field, self.most_db), field)

    def _curve(self, distance_km: Array, height: Ints | int) -> Array:
        """The field between two tabulated distances (equation 13), for the nominal height with the index `height`."""
        time = _below(TIMES_PERCENT, self.percent) + np.arange(2)[:, None, None]
        near = _below(DISTANCES_KM, distance_km)
        ends = (self.curves[self.kind, time, self._frequency_index, index, height] for index in (near, near + 1))
        return log_blend(distance_km, DISTANCES_KM[near], DISTANCES_KM[near + 1], *ends)

    def _low_antenna(self, distance_km: Array, at_10_m: Array, at_20_m: Array) -> Array:
        """The field for h1 below 10 m, over land or sea (equations 9 to 12)."""
        height = self.height_m
        index = self._frequency_index

        def below_ground(metres: Values) -> Array:
            return 6.03 - edge_db(_K_NU[index] * np.degrees(np.arctan(np.divide(metres, -9000))))

        at_0_m = at_10_m + 0.5 * (at_10_m - at_20_m + below_ground(-10.0))
        on_land = np.where(height >= 0, at_0_m + 0.1 * height * (at_10_m - at_0_m), at_0_m + below_ground(height))
        if not self.over_sea:
            return on_land
        own = clearance_km(FREQUENCIES_MHZ[index], height, 10)  # Dh1
        limit = clearance_km(FREQUENCIES_MHZ[index], 20, 10)  # D20
        at_limit = log_blend(height, 10, 20, self._curve(limit, 0), self._curve(limit, 1))
        near = log_blend(distance_km, own, limit, self._sea_max_db(own), at_limit)
        share = 1 - limit / distance_km
        far = log_blend(height, 10, 20, at_10_m, at_20_m) * (1 - share) + on_land * share
        return np.where(distance_km <= own, self._sea_max_db(distance_km), np.where(distance_km < limit, near, far))


def mixed_path_db(
    curves: Array,
    frequency_mhz: Array,
    percent: Array,
    h1_m: Array,
    distance_km: Array,
    sea: Array,
    warm: Bools,
    most: Array,
) -> Array:
    """The field over land and sea together (§ 8), where `sea` is the fraction over sea."""

    def read(kind: Ints, height_m: Array, *, over_sea: bool) -> Array:
        return CurveReader(curves, kind, over_sea, frequency_mhz, percent, height_m, most).field_db(distance_km)

    land = read(np.array(LAND), h1_m, over_sea=False)
    if not sea.any():
        return land
    # The curves for sea are read at no less than 3 m on a mixed path, and 1 m on one that is all sea.
    sea_h1_m = np.maximum(h1_m, np.where(sea < 1, 3, 1))
    water = read(np.where(warm, WARM_SEA, COLD_SEA), sea_h1_m, over_sea=True)
    weight = (1 - (1 - sea) ** (2 / 3)) ** np.maximum(1, 1 + (water - land) / 40)  # A = A0^V
    return np.asarray(land + weight * (water - land))
