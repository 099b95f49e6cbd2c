"""The control points of a path up to 9000 km, and the basic MUFs of its modes (P.533-14 §§ 2 and 3.1 to 3.5)."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from app.domain.arrays import Array, Bools, Values
from app.domain.propagation.hf.e_layer import foe_mhz, zenith_angle
from app.domain.propagation.hf.geomagnetism import magnetic_maps
from app.domain.propagation.hf.geometry import (
    MIN_ELEVATION,
    Paths,
    Points,
    elevation,
    ground_range_km,
    incidence_cosine,
    single,
)
from app.domain.propagation.hf.grid import cells
from app.domain.propagation.hf.sky import Sky

E_HEIGHT_KM = 110.0
LONGEST_E_PATH_KM = 4000.0
LONGEST_HOP_KM = 4000.0
MAX_E_HOPS = 3
MAX_F2_HOPS = 6


@dataclass(frozen=True)
class ControlPoints:
    """The ionosphere at some points of each path, which lie along the first axis."""

    place: Points
    fof2: Array
    m3000: Array
    foe: Array
    gyrofrequency: Array
    longitudinal_gyrofrequency: Array

    def __getitem__(self, points: slice) -> "ControlPoints":
        return ControlPoints(*(getattr(self, field.name)[points] for field in fields(self)))

    @cached_property
    def _ratio(self) -> Array:
        """The ratio x of equations 5 and 6."""
        return np.maximum(self.fof2 / self.foe, 2)

    @cached_property
    def _factor(self) -> Array:
        """The MUF factor of a 3000 km hop, B (equation 6)."""
        return self.m3000 - 0.124 + (self.m3000**2 - 4) * (0.0215 + 0.005 * np.sin(7.854 / self._ratio - 1.9635))

    @cached_property
    def longest_hop_km(self) -> Array:
        """The longest F2 hop, dmax, before it is limited to 4000 km (equation 5)."""
        x = 1 / self._ratio**2
        return 4780 + (12610 + x * (2140 + x * (-49720 + x * 688900))) * (1 / self._factor - 0.303)

    def f2_muf_mhz(self, hop_km: Array, longest_km: Array) -> Array:
        """The basic MUF of an F2 hop (equation 3)."""
        scale = _distance_factor(np.minimum(hop_km, longest_km), longest_km) / _distance_factor(3000.0, longest_km)
        return (1 + scale * (self._factor - 1)) * self.fof2 + self.gyrofrequency / 2 * (1 - hop_km / longest_km)


def _distance_factor(hop_km: Values, longest_km: Array) -> Array:
    """How the MUF grows with the length of the hop, Cd (equation 4)."""
    z = 1 - 2 * hop_km / longest_km
    return 0.74 + z * (-0.591 + z * (-0.424 + z * (-0.090 + z * (0.088 + z * (0.181 + z * 0.096)))))


def _control_points(sky: Sky, paths: Paths, *along_km: Array) -> ControlPoints:
    place = paths.points(np.stack([np.atleast_2d(along) for along in along_km]))
    where = cells(place)
    field = magnetic_maps()
    fof2, m3000 = sky.f2_layer(place)
    return ControlPoints(
        place=place,
        fof2=fof2,
        m3000=m3000,
        foe=foe_mhz(sky, place, zenith_angle(sky, place)),
        gyrofrequency=where.read(field.gyrofrequency_mhz),
        longitudinal_gyrofrequency=np.abs(where.read(field.longitudinal_mhz)),  # fL of equation 23
    )


def _mirror_height_km(m3000: Array) -> Array:
    """The mirror-reflection height of the F2 layer, hr (equation 2)."""
    return np.minimum(1490 / m3000 - 176, 500)


def fewest_hops(distance_km: Array, height_km: Values, min_elevation: float) -> Array:
    """The number of hops of the lowest-order mode, n0. No hop is longer than 4000 km or leaves below the elevation."""
    longest = np.minimum(2 * single(ground_range_km(min_elevation, height_km)), LONGEST_HOP_KM)
    return np.floor(distance_km / longest) + 1


class ModeStructure:
    """What holds for a path and an hour at every frequency.

    It has the control points of Table 1, where T is the transmitter, R the receiver and d0 the lowest-order hop:

    - `middle` is the middle of the path, M.
    - `ends` are T + 1000 km and R - 1000 km. Up to 2000 km both are M, so a mean or an extreme needs no special case.
    - `hop_middles` are T + d0/2 and R - d0/2. Only the paths in the slice `far` have them. The paths are in order of
      length, and that slice starts at the first that is longer than dmax in some hour. It is None if no path is.

    A minimum elevation above P.533's 3° removes the modes below it. It does not move the control points, so the other
    modes stay as they are, and the MUF of the path is that of the lowest-order mode that is left.
    """

    def __init__(self, sky: Sky, paths: Paths, min_elevation: float) -> None:
        # Values at control points are (point, hour, path). Index 0 takes the only point that `middle` has.
        self.distance_km = distance = single(paths.distance_km)
        inset = np.minimum(distance / 2, 1000)
        three = _control_points(sky, paths, distance / 2, inset, distance - inset)
        self.middle = middle = three[:1]
        self.ends = three[1:]
        self.dmax_km = np.minimum(middle.longest_hop_km[0], LONGEST_HOP_KM)
        self.beyond_dmax: Bools = distance > self.dmax_km
        self.f2_height_km = _mirror_height_km(middle.m3000[0])
        self.fewest_f2_hops = fewest_hops(distance, self.f2_height_km, MIN_ELEVATION)
        e_hops = fewest_hops(distance, E_HEIGHT_KM, min_elevation)
        has_e_modes = distance <= LONGEST_E_PATH_KM
        self.fewest_e_hops = np.where(has_e_modes, e_hops, np.inf)
        self.lowest_e_muf_mhz = np.where(has_e_modes, self.e_muf_mhz(distance / e_hops, slice(None)), 0)

        first_hop = distance / self.fewest_f2_hops
        beyond = np.flatnonzero(self.beyond_dmax.any(axis=0))
        self.far = far = slice(int(beyond[0]) if len(beyond) else len(paths), None)
        self.hop_middles: ControlPoints | None = None
        if len(beyond):
            half_hop = first_hop[:, far] / 2
            self.hop_middles = _control_points(sky, paths[far], half_hop, distance[far] - half_hop)
            self._height_beyond_dmax(self.hop_middles)
        is_raised = min_elevation > MIN_ELEVATION
        if is_raised:
            left = fewest_hops(distance, self.f2_height_km, min_elevation)
            self.fewest_f2_hops = np.maximum(self.fewest_f2_hops, left)

        most = max(MAX_F2_HOPS, int(self.fewest_f2_hops.max()))
        hops = distance / single(np.arange(1, most + 1))[:, None, None]
        self.f2_mufs_mhz = middle.f2_muf_mhz(hops, self.dmax_km)
        """The basic MUF of each F2 mode, by its number of hops from 1."""
        self.lowest_f2_muf_mhz = middle.f2_muf_mhz(first_hop, self.dmax_km)[0]
        if self.hop_middles is not None:
            self._mufs_beyond_dmax(self.hop_middles, first_hop[:, far], hops[..., far])
        if is_raised:
            lowest = self.fewest_f2_hops.astype(np.intp)[None] - 1
            self.lowest_f2_muf_mhz = np.take_along_axis(self.f2_mufs_mhz, lowest, axis=0)[0]

    def _mufs_beyond_dmax(self, points: ControlPoints, first_hop: Array, hops: Array) -> None:
        """Replace the MUFs where a path is longer than dmax (equations 7 and 8)."""
        far = self.far
        beyond = self.beyond_dmax[:, far]
        lowest = points.f2_muf_mhz(first_hop, self.dmax_km[:, far]).min(axis=0)
        # Mn / Mn0 of equation 8 takes each control point's own dmax, which may exceed 4000 km.
        own = points.longest_hop_km
        scaling = (points.f2_muf_mhz(hops[:, None], own) / points.f2_muf_mhz(first_hop, own)).min(axis=1)
        np.copyto(self.f2_mufs_mhz[..., far], lowest * scaling, where=beyond)
        np.copyto(self.lowest_f2_muf_mhz[:, far], lowest, where=beyond)

    def _height_beyond_dmax(self, points: ControlPoints) -> None:
        """Replace the mirror height where a path is longer than dmax (§ 5.2.1)."""
        far = self.far
        # The ITU's software looks for the lowest foF2 at R - 1000 too, but not at T + 1000.
        fof2 = np.concatenate([points.fof2, self.middle.fof2[..., far], self.ends.fof2[1:, :, far]])
        m3000 = np.concatenate([points.m3000, self.middle.m3000[..., far], self.ends.m3000[1:, :, far]])
        weakest = np.take_along_axis(m3000, fof2.argmin(axis=0)[None], axis=0)[0]
        np.copyto(self.f2_height_km[:, far], _mirror_height_km(weakest), where=self.beyond_dmax[:, far])

    def e_muf_mhz(self, hop_km: Array, paths: slice) -> Array:
        """The basic MUF of an E mode (equation 1)."""
        foe: Array = self.ends.foe[..., paths].min(axis=0)
        return foe / incidence_cosine(elevation(hop_km, E_HEIGHT_KM), E_HEIGHT_KM)

    @cached_property
    def path_muf_mhz(self) -> Array:
        """The basic MUF of the path (§ 3.1); beyond 7000 km, that of § 5.4."""
        muf: Array = np.maximum(self.lowest_f2_muf_mhz, self.lowest_e_muf_mhz)
        if self.hop_middles is not None:
            distance = self.distance_km[self.far]
            longest = np.minimum(self.hop_middles.longest_hop_km, LONGEST_HOP_KM)
            of_first_hop = self.hop_middles.f2_muf_mhz(distance / self.fewest_f2_hops[:, self.far], longest).min(axis=0)
            np.copyto(muf[:, self.far], of_first_hop, where=distance > 7000)
        return muf
