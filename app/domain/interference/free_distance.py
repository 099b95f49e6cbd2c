"""The interference-free distance, on the line from a wanted to an unwanted transmitter (Handbook § 4.2)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.interference import variability as law
from app.domain.interference.separation import crossings

LENGTH_TOLERANCE = 0.005
"""The part by which the lengths of the two paths may differ, as those of two tools' profiles do."""
_SAME_POINT_KM = 1e-6
_SAME_GROUND_M = 10.0
"""The mean difference in height up to which two profiles are of the same ground."""


@dataclass(frozen=True)
class LossCurve:
    """The loss at rising distances from a transmitter, for one percentage of the time at 50 % of locations."""

    distance_km: Array
    loss_db: Array
    loss_at: Callable[[Array], Array] | None
    """The loss at any distances; None on a profile, where it is known at the points alone."""

    def either_side_db(self, distance_km: Array) -> Array:
        """Two rows: the loss at the points before and after each distance. They are equal where the loss is known."""
        if self.loss_at is not None:
            return np.tile(self.loss_at(np.clip(distance_km, self.distance_km[0], self.distance_km[-1])), (2, 1))
        before = np.searchsorted(self.distance_km, distance_km + _SAME_POINT_KM) - 1
        after = np.searchsorted(self.distance_km, distance_km - _SAME_POINT_KM)
        return np.take(self.loss_db, np.array([before, after]), mode="clip")


@dataclass(frozen=True)
class Signal:
    """A transmitter, and its path all the way to the other one."""

    eirp_dbw: float
    median: LossCurve
    with_time: LossCurve | float
    """Its standard deviation with time, σT; or its loss at the percentage that `enhanced_percent` names."""
    location_sigma_db: float

    @property
    def length_km(self) -> float:
        """The distance to the other transmitter."""
        return float(self.median.distance_km[-1])


def enhanced_percent(time_percent: float, *, is_wanted: bool) -> float:
    """The time percentage whose loss shows how a signal varies, when the ratio must hold for `time_percent`."""
    if is_wanted and time_percent > 50:
        return 10.0  # The methods predict no fading, so equation 4.6 replaces 4.12a.
    return 100 - time_percent  # equation 4.12b


def _level_and_swing(
    signal: Signal, distance_km: Array, time_percent: float, *, is_wanted: bool
) -> tuple[Array, Array]:
    """A signal's median level in dBW, and by how many dB it fades (if it is wanted) or rises (if not) with time.

    At a distance between two points of a profile, each is taken at the point where it does more harm.
    """
    median_db = signal.median.either_side_db(distance_km)
    z = -law.deviate(time_percent)  # not negative, since the percentage is at least 50
    if isinstance(signal.with_time, LossCurve):
        swing_db = np.maximum(median_db - signal.with_time.either_side_db(distance_km), 0).max(axis=0)
        if is_wanted:
            swing_db = z * law.time_sigma_db(swing_db)  # equations 4.5 and 4.6
    else:
        swing_db = np.full_like(distance_km, z * signal.with_time)
    loss_db = median_db.max(axis=0) if is_wanted else median_db.min(axis=0)
    return signal.eirp_dbw - loss_db, swing_db


@dataclass(frozen=True)
class Ratios:
    """The terms of equation 4.8 at distances from the wanted transmitter."""

    distance_km: Array
    wanted_dbw: Array
    unwanted_dbw: Array
    time_deviation_db: Array
    location_deviation_db: float

    @property
    def median_db(self) -> Array:
        """The median ratio (equation 4.10)."""
        return self.wanted_dbw - self.unwanted_dbw

    @property
    def exceeded_db(self) -> Array:
        """The ratio that is exceeded for the percentages of time and locations (equation 4.8)."""
        return self.median_db + self.time_deviation_db + self.location_deviation_db


@dataclass(frozen=True)
class Line:
    """Two transmitters, and the percentages for which the ratio of their signals is sought between them."""

    wanted: Signal
    unwanted: Signal
    time_percent: float
    location_percent: float

    def __post_init__(self) -> None:
        wanted_km = self.wanted.length_km
        unwanted_km = self.unwanted.length_km
        if abs(unwanted_km - wanted_km) > LENGTH_TOLERANCE * wanted_km:
            raise InputError(
                f"The wanted path has {wanted_km:g} km and the unwanted one {unwanted_km:g} km. Each must run from its "
                "own transmitter all the way to the other."
            )

    @property
    def is_smooth(self) -> bool:
        """Whether both losses are known at any distance."""
        return self.wanted.median.loss_at is not None and self.unwanted.median.loss_at is not None

    def from_unwanted_km(self, from_wanted_km: Array) -> Array:
        """The same places, measured from the other transmitter: x' = s - x."""
        return self.unwanted.length_km * (1 - from_wanted_km / self.wanted.length_km)

    def from_wanted_km(self, from_unwanted_km: Array) -> Array:
        """Places that are measured from the unwanted transmitter, as distances from the wanted one."""
        return self.wanted.length_km * (1 - from_unwanted_km / self.unwanted.length_km)

    def places_km(self) -> Array:
        """The distances from the wanted transmitter at which the ratio is examined.

        They are the points of the profiles or, without any profile, the samples of both curves. Those that are too near
        either transmitter for its method are left out.
        """
        own = self.wanted.median.distance_km
        other = self.from_wanted_km(self.unwanted.median.distance_km)
        pairs = ((own, self.wanted), (other, self.unwanted))
        counted = [km for km, signal in pairs if self.is_smooth or signal.median.loss_at is None]
        places = np.sort(np.concatenate(counted))
        places = places[np.diff(places, prepend=-np.inf) > _SAME_POINT_KM]
        places = places[(places >= own[0] - _SAME_POINT_KM) & (places <= other[0] + _SAME_POINT_KM)]
        if not len(places):
            raise InputError(
                "No point between the transmitters is far enough from both for the methods. Give a longer path, or a "
                "profile with more points."
            )
        return np.asarray(places.round(9))

    def ratios(self, distance_km: Array) -> Ratios:
        """The ratio with the receiver at some distances from the wanted transmitter."""
        other_km = self.from_unwanted_km(distance_km)
        wanted_dbw, fade_db = _level_and_swing(self.wanted, distance_km, self.time_percent, is_wanted=True)
        unwanted_dbw, rise_db = _level_and_swing(self.unwanted, other_km, self.time_percent, is_wanted=False)
        with_time_db = 0.0 - law.combined_sigma_db(fade_db, rise_db)  # equation 4.11a
        with_location_db = law.ratio_deviation_db(  # equation 4.11b
            self.wanted.location_sigma_db, self.unwanted.location_sigma_db, self.location_percent
        )
        return Ratios(distance_km, wanted_dbw, unwanted_dbw, with_time_db, float(with_location_db))


@dataclass(frozen=True)
class FreeDistance:
    """Where the ratio is enough, in distances from the wanted transmitter."""

    distance_km: float
    """The distance up to which it is enough without a break; 0 if it is too small at the first point."""
    first_failure_km: float | None
    last_protected_km: float | None
    ratios: Ratios


def free_distance(line: Line, required_ratio_db: float) -> FreeDistance:
    """Equation 4.8, solved for the distance."""
    ratios = line.ratios(line.places_km())

    def ratio_at(negated_km: Array) -> Array:
        return line.ratios(-negated_km).exceeded_db

    # `crossings` finds the distance from which a curve stays high enough. Here that holds towards the wanted
    # transmitter, not away from it, so the distances are negated on the way in and on the way out.
    found = crossings(
        -ratios.distance_km[::-1], ratios.exceeded_db[::-1], required_ratio_db, ratio_at if line.is_smooth else None
    )
    return FreeDistance(
        distance_km=0.0 if found.safe_from_km is None else -found.safe_from_km,
        first_failure_km=None if found.farthest_short_km is None else -found.farthest_short_km,
        last_protected_km=None if found.first_km is None else -found.first_km,
        ratios=ratios,
    )


def is_same_ground(line: Line, wanted_height_m: Array, unwanted_height_m: Array) -> bool:
    """Whether the heights at the points of the two paths are one profile, seen from its two ends."""
    places_km = line.places_km()
    own_m = np.interp(places_km, line.wanted.median.distance_km, wanted_height_m)

    def misfit_m(distance_km: Array) -> float:
        return float(np.abs(np.interp(distance_km, line.unwanted.median.distance_km, unwanted_height_m) - own_m).mean())

    reversed_m = misfit_m(line.from_unwanted_km(places_km))
    # On gentle ground, a profile that was not reversed can be within the tolerance too. It then fits better as it is.
    fits_better_unreversed = misfit_m(places_km) + 1 < reversed_m
    return reversed_m <= _SAME_GROUND_M and not fits_better_unreversed
