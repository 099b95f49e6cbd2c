"""What P.1546-6 takes from the ground of a path: its sea, effective height and clearance angles (Annex 5)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Literal, TypeAlias

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.errors import InputError
from app.domain.propagation.terrestrial.paths import INLAND, Profile

Surface: TypeAlias = Literal["land", "cold_sea", "warm_sea"]
_SLOPES_AT_ONCE = 250_000


@dataclass(frozen=True)
class Surfaces:
    """Land and sea along a path, as stretches from the transmitter on."""

    edges_km: Array
    """Where each stretch starts, and last where the path ends."""
    sea_km: Array
    """How much sea lies before each edge."""
    warm_from_km: float
    """Where the first warm sea starts; infinite if there is none."""

    @classmethod
    def of_sections(cls, sections: Sequence[tuple[Surface, float]]) -> "Surfaces":
        """From the surface and the length in km of each section."""
        edges_km = [0.0]
        sea_km = [0.0]
        warm_from_km = math.inf
        for surface, length_km in sections:
            if surface == "warm_sea":
                warm_from_km = min(warm_from_km, edges_km[-1])
            edges_km.append(edges_km[-1] + length_km)
            sea_km.append(sea_km[-1] if surface == "land" else sea_km[-1] + length_km)
        return cls(np.array(edges_km), np.array(sea_km), warm_from_km)

    @classmethod
    def of_profile(cls, profile: Profile) -> "Surfaces":
        """From the zones of a profile, which change midway between two points. All but inland is cold sea."""
        distance = profile.distance_km
        edges_km = np.concatenate([[0], (distance[1:] + distance[:-1]) / 2, distance[-1:]])
        sea_lengths_km = np.where(profile.zone == INLAND, 0, np.diff(edges_km))
        return cls(edges_km, np.append(0, np.cumsum(sea_lengths_km)), math.inf)

    @property
    def length_km(self) -> float:
        """The length of the whole path."""
        return float(self.edges_km[-1])

    def check_fits(self, profile: Profile) -> None:
        """Refuses sections that are not as long as the profile that they describe."""
        profile_km = profile.distance_km[-1]
        if not math.isclose(self.length_km, profile_km, rel_tol=0.005):
            message = (
                f"The sections add up to {self.length_km:g} km, and the profile is {profile_km:g} km long. Make them "
                "equal, or leave out `path`."
            )
            raise InputError(message, "path")

    def sea_fraction(self, distance_km: Array) -> Array:
        """The part over sea of the paths to some distances, Fsea. It is rounded so that all sea is exactly 1."""
        fraction = np.interp(distance_km, self.edges_km, self.sea_km) / distance_km
        return np.asarray(np.minimum(fraction.round(12), 1))


@dataclass(frozen=True)
class Ground:
    """The ground of some paths. Each array has a value for each path."""

    distance_km: Array
    sea_fraction: Array
    warm_sea: Bools
    effective_height_m: Array
    """The transmitting antenna above the average ground, heff; NaN if it is not known."""
    fall_m: Array
    """The ground at the transmitter less that at the receiver; 0 without terrain."""
    tx_clearance_deg: Array
    """The clearance angle at the transmitter; NaN without terrain, as is that at the receiver."""
    rx_clearance_deg: Array

    @property
    def has_terrain(self) -> Bools:
        """Which paths come from a profile."""
        return np.asarray(~np.isnan(self.rx_clearance_deg))

    @classmethod
    def joined(cls, parts: Sequence["Ground"]) -> "Ground":
        """The paths of several, one after another."""
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def only(self, chosen: Bools) -> "Ground":
        """Some of the paths."""
        return Ground(*(getattr(self, field.name)[chosen] for field in fields(self)))


def without_terrain(surfaces: Surfaces, distance_km: Array, effective_height_m: float | None) -> Ground:
    """The paths to some distances. Up to 3 km over land, the effective height is not needed."""
    unknown = np.full(len(distance_km), np.nan)
    return Ground(
        distance_km=distance_km,
        sea_fraction=surfaces.sea_fraction(distance_km),
        warm_sea=distance_km > surfaces.warm_from_km,
        effective_height_m=unknown if effective_height_m is None else np.full(len(distance_km), effective_height_m),
        fall_m=np.zeros(len(distance_km)),
        tx_clearance_deg=unknown,
        rx_clearance_deg=unknown,
    )


def whole_path(profile: Profile, tx_height_m: float, rx_height_m: float, surfaces: Surfaces | None = None) -> Ground:
    """The path over all of a profile. Surfaces that are given replace the profile's zones, and set the length."""
    if surfaces is None:
        surfaces = Surfaces.of_profile(profile)
    last = np.array([len(profile.distance_km) - 1])
    return _over_terrain(profile, surfaces, last, surfaces.edges_km[-1:], tx_height_m, rx_height_m)


def radial(profile: Profile, tx_height_m: float, rx_height_m: float, surfaces: Surfaces) -> tuple[Ints, Ground]:
    """The points of a profile that the method can reach, and the paths to them."""
    ends = np.arange(2, len(profile.distance_km))
    ground = _over_terrain(profile, surfaces, ends, profile.distance_km[ends], tx_height_m, rx_height_m)
    usable = ~np.isnan(ground.effective_height_m)
    usable[-1] = True  # The whole path is never left out: without an effective height, it is refused.
    return ends[usable], ground.only(usable)


def to_points(profile: Profile, ends: Ints, tx_height_m: float, rx_height_m: float) -> Ground:
    """The paths to some points of a profile, with the sea that its zones give."""
    surfaces = Surfaces.of_profile(profile)
    return _over_terrain(profile, surfaces, ends, profile.distance_km[ends], tx_height_m, rx_height_m)


def _over_terrain(
    profile: Profile, surfaces: Surfaces, ends: Ints, distance_km: Array, tx_height_m: float, rx_height_m: float
) -> Ground:
    """The paths to the points whose indices are `ends`."""
    distance, height = profile.distance_km, profile.height_m
    antenna_m = height[0] + tx_height_m
    # The transmitter looks at the first 15 km, or at the whole of a shorter path.
    farthest = np.minimum(np.searchsorted(distance, 15, side="right") - 1, ends)
    seen = slice(1, max(int(farthest.max()), 1) + 1)
    steepest_so_far = np.maximum.accumulate((height[seen] - antenna_m) / distance[seen])
    tx_slope = steepest_so_far[np.maximum(farthest - 1, 0)]  # § 4.3
    return Ground(
        distance_km=distance_km,
        sea_fraction=surfaces.sea_fraction(distance_km),
        warm_sea=distance_km > surfaces.warm_from_km,
        effective_height_m=antenna_m - _average_height_m(profile, distance[ends], farthest),
        fall_m=height[0] - height[ends],
        tx_clearance_deg=np.degrees(np.arctan(tx_slope / 1000)),
        rx_clearance_deg=np.degrees(np.arctan(_rx_slope(profile, ends, rx_height_m) / 1000)),
    )


def _average_height_m(profile: Profile, length_km: Array, farthest: Ints) -> Array:
    """The ground from 3 to 15 km, or from 0.2 d to d on a shorter path (§ 3); NaN with fewer than two points there."""
    count = int(farthest.max()) + 1
    distance, height = profile.distance_km[:count], profile.height_m[:count]
    start_km = np.where(length_km >= 15, 3, 0.2 * length_km)
    nearest = np.minimum(np.searchsorted(distance, start_km), farthest)
    trapezia = (distance[1:] - distance[:-1]) * (height[1:] + height[:-1]) / 2
    area_so_far = np.append(0, np.cumsum(trapezia))
    width_km = np.where(farthest > nearest, distance[farthest] - distance[nearest], np.nan)
    return np.asarray((area_so_far[farthest] - area_so_far[nearest]) / width_km)


def _rx_slope(profile: Profile, ends: Ints, rx_height_m: float) -> Array:
    """The steepest slope in m/km from each receiver to the ground within 16 km (§ 11); 0 if no point lies there."""
    distance, height = profile.distance_km, profile.height_m
    window = int((ends - np.searchsorted(distance, distance[ends] - 16.000001)).max()) + 1
    portion = max(_SLOPES_AT_ONCE // window, 1)
    steepest = np.empty(len(ends))
    for start in range(0, len(ends), portion):
        at = ends[start : start + portion, None]  # (receivers, 1)
        before = np.maximum(at - np.arange(1, window + 1), 0)  # (receivers, window)
        back_km = distance[at] - distance[before]
        slopes = np.where(back_km <= 16, (height[before] - height[at] - rx_height_m) / back_km, -np.inf)
        steepest[start : start + portion] = slopes.max(axis=1)
    return np.where(np.isfinite(steepest), steepest, 0)
