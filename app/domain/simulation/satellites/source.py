"""The interference from all the visible satellites of a system."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from app.domain.arrays import Array
from app.domain.decibels import to_linear
from app.domain.propagation.free_space import wavelength_m
from app.domain.simulation.satellites.orbits import Geostationary, Orbits, Sightings, Viewpoint
from app.domain.simulation.satellites.sky import sky_of
from app.domain.simulation.victim import Victim
from app.domain.sphere import EARTH_RADIUS_KM

_STEPS = 1 << 14
"""The rows of the tables for each unit of tan(elevation / 2). A row spans 0.007° at most."""


@dataclass(frozen=True)
class Emission:
    """What each satellite sends in 1 Hz, by arrival angle: dB(W/m²), or with `is_eirp` dBW."""

    points: Sequence[tuple[float, float]]
    is_eirp: bool = False


@dataclass(frozen=True, eq=False)
class Satellites:
    """A source. Its tables go by the geometric elevation, from that of `view.lowest` up."""

    fades_in_time: ClassVar[bool] = False

    victim: Victim
    orbits: Orbits
    view: Viewpoint
    is_eirp: bool
    peak_w: float
    level: Array
    """The power in an isotropic antenna as a share of `peak_w`; for an e.i.r.p., at 1 km."""
    bend: Array | None
    """How far refraction lifts the ray, in radians."""

    @classmethod
    def of(
        cls, victim: Victim, orbits: Orbits, emission: Emission, bandwidth_hz: float, *, refraction: bool, gases: bool
    ) -> Self:
        """Tabulate the emission, the gases and the refraction. Rays are traced to the median altitude."""
        height_km = (victim.ground_m + victim.height_m) / 1000
        altitude_km = float(np.median(orbits.fleet().altitude_km))
        sky = sky_of(height_km, altitude_km, victim.frequency_mhz / 1000, refraction=refraction, gases=gases)
        place = math.radians(victim.latitude_deg), math.radians(victim.longitude_deg)
        view = Viewpoint(*place, radius_km=EARTH_RADIUS_KM + height_km, lowest=float(sky.geometric[0]))

        geometric = 2 * np.arctan(np.arange(math.tan(view.lowest / 2) + 0.5 / _STEPS, 1 + 2 / _STEPS, 1 / _STEPS))
        bend = np.interp(geometric, sky.geometric, sky.apparent - sky.geometric)
        level_db = np.interp(np.degrees(geometric + bend), *np.transpose(emission.points))
        level_db -= np.interp(geometric, sky.geometric, sky.absorption_db)
        area_m2 = float(wavelength_m(victim.frequency_mhz)) ** 2 / (4 * math.pi)
        peak_w = float(to_linear(level_db.max())) * bandwidth_hz * area_m2 / (4e6 * math.pi if emission.is_eirp else 1)
        level = to_linear(level_db - level_db.max()).astype(np.float32)
        return cls(
            victim, orbits, view, emission.is_eirp, peak_w, level, bend.astype(np.float32) if refraction else None
        )

    def with_wider_beam(self, angle_deg: float) -> Self:
        """The same, with the victim's beam wider by an angle on each side."""
        return replace(self, victim=replace(self.victim, widened_deg=angle_deg))

    def draw(self, rng: np.random.Generator, count: int, common_percent: Array | None) -> Array:
        """The power in watts at the receiver, in each of `count` samples."""
        total = np.zeros(1 if isinstance(self.orbits, Geostationary) else count)
        for seen in self.orbits.sightings(rng, len(total), self.view):
            if len(seen.sample):
                first = seen.sample.min()
                sums = np.bincount(seen.sample - first, self._received(seen))
                total[first : first + len(sums)] += sums
        return np.asarray(np.full(count, self.peak_w) * total)

    def _received(self, seen: Sightings) -> Array:
        """The power from each satellite, as a share of `peak_w`."""
        ground_km = np.maximum(np.sqrt(seen.east_km**2 + seen.north_km**2), 1e-6)
        range_km = np.sqrt(ground_km**2 + seen.up_km**2)
        row = (seen.up_km / (range_km + ground_km) - math.tan(self.view.lowest / 2)) * _STEPS
        index = row.astype(np.intp)
        level = self.level.take(index, mode="clip") * (row >= 0)
        if self.is_eirp:
            level /= range_km**2
        cos, sin = ground_km / range_km, seen.up_km / range_km
        if self.bend is not None:
            bend = self.bend.take(index, mode="clip")
            kept = 1 - bend**2 / 2  # The cosine of a small angle.
            cos, sin = cos * kept - sin * bend, sin * kept + cos * bend
        scale = cos / ground_km
        gain_dbi = self.victim.gain_towards_dbi(seen.east_km * scale, seen.north_km * scale, sin)
        return np.asarray(level * to_linear(gain_dbi))
