"""Transmitters that each sample places anew round the victim.

Paths are worked in float32, a cache-sized block at a time, and summed in float64.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from app.domain.antennas.antenna import Antenna
from app.domain.antennas.directions import Offset
from app.domain.antennas.imt_station import BaseStation
from app.domain.arrays import Array, Ints, zero_unless
from app.domain.decibels import to_db, to_linear
from app.domain.propagation.building_entry import BuildingKind, building_entry_db
from app.domain.propagation.clutter import SHORTEST_KM, terrestrial_clutter_db
from app.domain.propagation.ends import radio_horizon_km
from app.domain.propagation.free_space import free_space_loss_db
from app.domain.simulation.path_loss import LossTable, time_deviates
from app.domain.simulation.placement import Annulus, Region
from app.domain.simulation.victim import Victim
from app.domain.sphere import EARTH_RADIUS_KM

_PATHS_AT_ONCE = 16_384
_RADIAN_DEG = 180 / math.pi
_STEPS = 64
_NEAREST_KM = 0.01
_TEN_PERCENT = -1.28
"""The normal deviate of 10 % of the time."""


@dataclass(frozen=True)
class FixedBeam:
    """An antenna with one beam."""

    antenna: Antenna
    elevation_deg: float

    def gain_dbi(self, _rng: np.random.Generator, azimuth_from_face_deg: Array, elevation_deg: Array) -> Array:
        """The gain towards directions."""
        offset = Offset.between(0.0, self.elevation_deg, azimuth_from_face_deg, elevation_deg)
        return self.antenna.gain_towards_dbi(offset)


@dataclass(frozen=True)
class Deployment:
    """Like transmitters, uniform by area in a region."""

    victim: Victim
    region: Region
    number: float
    """How many are placed in each sample: exactly, or on average if `is_poisson`."""
    is_poisson: bool
    activity: float
    height_m: float
    power_w: float
    """The part of one transmitter's power that is in the victim's band. Without an antenna it is an e.i.r.p."""
    exclusion_km: float = 0.0
    """Those nearer than this are silent. They are still drawn, so that a zone changes no other random number."""
    antenna: FixedBeam | BaseStation | None = None
    azimuth_deg: float | None = None
    """Where every antenna faces; None for a random azimuth."""
    table: LossTable | None = None
    """None for free space."""
    has_clutter: bool = False
    indoor_share: float = 0.0
    building: BuildingKind = "traditional"

    @property
    def fades_in_time(self) -> bool:
        """Whether the loss varies with time."""
        return self.table is not None

    @property
    def extent_km(self) -> tuple[float, float]:
        """The least and greatest distance of a transmitter that can be on."""
        return max(self.region.nearest_km, self.exclusion_km), self.region.farthest_km

    @property
    def horizon_km(self) -> float:
        """The greatest distance at which a transmitter is in sight over level ground."""
        return radio_horizon_km(self.victim.height_m, self.height_m)

    def left_out_db(self, exclusion_km: float = 0.0) -> float:
        """About how much the mean would rise if a ring went on to twice its radius, with a zone at least this wide.

        A polygon is the whole deployment. So is a ring with an exact number, until a zone switches some of them off.
        Antennas and clutter are left out. In free space, equal ratios of distance give equal power. Beyond the edge,
        the further loss is that at the edge.
        """
        nearest_km, edge_km = self.extent_km
        nearest_km = max(nearest_km, exclusion_km)
        if not isinstance(self.region, Annulus) or (not self.is_poisson and nearest_km == self.region.nearest_km):
            return 0.0
        to_km = min(2 * edge_km, self.horizon_km) if self.table is None else 2 * edge_km
        nearest_km = max(nearest_km, min(_NEAREST_KM, edge_km / 2))
        gains = np.ones(_STEPS)
        if self.table is not None:
            steps_km = nearest_km * (edge_km / nearest_km) ** ((np.arange(_STEPS) + 0.5) / _STEPS)
            azimuth_deg, distance_km = np.meshgrid(self.table.reach.azimuths_deg(self.table.radial_count), steps_km)
            loss_db = self.table.paths(azimuth_deg, distance_km, np.full_like(distance_km, _TEN_PERCENT))[0]
            gains = steps_km**2 * to_linear(-loss_db).mean(axis=1)
        within = gains.mean() * math.log(edge_km / nearest_km)
        beyond = gains[-1] * math.log(max(to_km / edge_km, 1))
        return 10 * math.log10(1 + beyond / within) if within else 0.0

    def with_wider_beam(self, angle_deg: float) -> Self:
        """The same, with the victim's beam wider by an angle on each side."""
        return replace(self, victim=replace(self.victim, widened_deg=angle_deg))

    def draw(self, rng: np.random.Generator, count: int, common_percent: Array | None) -> Array:
        """The interference in watts for each sample."""
        return np.asarray(self.draw_outside(rng, count, common_percent, ())[0])

    def draw_outside(
        self, rng: np.random.Generator, count: int, common_percent: Array | None, radii_km: Sequence[float]
    ) -> Array:
        """The interference in watts from all transmitters, then from those outside each radius: (1 + radii, count)."""
        if self.is_poisson:
            active = rng.poisson(self.number * self.activity, count)
        else:
            active = rng.binomial(round(self.number), self.activity, count)
        common = None if common_percent is None or self.table is None else time_deviates(rng, count, common_percent)
        edges_km = np.array(radii_km, dtype=np.float32)
        ring_count = len(edges_km) + 1
        by_ring = np.zeros((count, ring_count))
        for samples, sizes in _blocks(active):
            distance_km, azimuth_deg = self.region.draw(rng, int(sizes.sum()))
            deviate = None if common is None else common[samples].repeat(sizes)
            coupling = to_linear(self._coupling_db(rng, distance_km, azimuth_deg, deviate))
            if self.exclusion_km:
                coupling = zero_unless(distance_km >= self.exclusion_km, coupling)
            cells = np.arange(0, len(sizes) * ring_count, ring_count).repeat(sizes)
            cells += sum((distance_km >= edge_km for edge_km in edges_km), np.uint8(0))
            by_ring[samples] += np.bincount(cells, coupling, len(sizes) * ring_count).reshape(-1, ring_count)
        return np.asarray(self.power_w * by_ring[:, ::-1].cumsum(axis=1)[:, ::-1].T)

    def _coupling_db(
        self, rng: np.random.Generator, distance_km: Array, azimuth_deg: Array, deviate: Array | None
    ) -> Array:
        """Both antennas' gains less all losses, for transmitters at some places."""
        count = len(distance_km)
        frequency_ghz = self.victim.frequency_mhz / 1000
        if self.table is None:
            loss_db, arrival_deg, departure_deg = self._free_space(distance_km)
        else:
            deviate = time_deviates(rng, count, None) if deviate is None else deviate
            found = self.table.paths(azimuth_deg, distance_km, deviate)
            loss_db, arrival_deg, departure_deg = (values.astype(np.float32) for values in found)
        if self.has_clutter:
            location = rng.standard_normal(count, dtype=np.float32)
            clutter_db = terrestrial_clutter_db(frequency_ghz, np.maximum(distance_km, SHORTEST_KM), location)
            loss_db += zero_unless(distance_km >= SHORTEST_KM, clutter_db)
        if self.indoor_share:
            location = rng.standard_normal(count, dtype=np.float32)
            entry_db = building_entry_db(frequency_ghz, departure_deg, self.building, location)
            loss_db += zero_unless(rng.random(count, dtype=np.float32) < self.indoor_share, entry_db)
        if self.antenna is not None:
            loss_db -= self.antenna.gain_dbi(rng, self._from_face_deg(rng, distance_km, azimuth_deg), departure_deg)
        azimuth, arrival = azimuth_deg / _RADIAN_DEG, arrival_deg / _RADIAN_DEG
        level = np.cos(arrival)
        gain_dbi = self.victim.gain_towards_dbi(level * np.sin(azimuth), level * np.cos(azimuth), np.sin(arrival))
        return gain_dbi.astype(np.float32) - loss_db

    def _free_space(self, distance_km: Array) -> tuple[Array, Array, Array]:
        """The loss over the straight line, and that line's elevations at the victim and at the transmitter."""
        victim_km = EARTH_RADIUS_KM + (self.victim.ground_m + self.victim.height_m) / 1000
        rise_km = (self.height_m - self.victim.height_m) / 1000
        arc = distance_km / EARTH_RADIUS_KM
        across_km = (victim_km + rise_km) * np.sin(arc)
        # The versine as a squared sine keeps the Earth's bulge precise in float32.
        up_km = rise_km - 2 * (victim_km + rise_km) * np.sin(arc / 2) ** 2
        at_1_km_db = float(free_space_loss_db(self.victim.frequency_mhz, 1.0))
        loss_db = at_1_km_db + to_db(np.maximum(across_km**2 + up_km**2, 10 ** (-at_1_km_db / 10)))
        arrival = np.arctan2(up_km, across_km)
        return loss_db, _RADIAN_DEG * arrival, -_RADIAN_DEG * (arrival + arc)

    def _from_face_deg(self, rng: np.random.Generator, distance_km: Array, azimuth_deg: Array) -> Array:
        """The victim's azimuth from the face of each antenna."""
        if self.azimuth_deg is None:
            return 360 * rng.random(len(distance_km), dtype=np.float32)
        arc, azimuth = distance_km / EARTH_RADIUS_KM, azimuth_deg / _RADIAN_DEG
        # The great circle's bearing turns on its way, as the meridians converge.
        north = np.cos(arc) * np.cos(azimuth) - math.tan(math.radians(self.victim.latitude_deg)) * np.sin(arc)
        return np.asarray(_RADIAN_DEG * np.arctan2(-np.sin(azimuth), -north) - self.azimuth_deg)


def _blocks(active: Ints) -> Iterator[tuple[slice, Ints]]:
    """The samples that each block of paths serves, and how many of its paths each has. A sample may span blocks."""
    ends = np.cumsum(active)
    for start in range(0, int(ends[-1]), _PATHS_AT_ONCE):
        stop = min(start + _PATHS_AT_ONCE, int(ends[-1]))
        samples = slice(int(ends.searchsorted(start, side="right")), int(ends.searchsorted(stop)) + 1)
        yield samples, np.diff(np.minimum(ends[samples], stop), prepend=start)
