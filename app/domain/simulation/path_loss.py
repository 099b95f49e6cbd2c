"""The loss towards a victim by place and time, in tables from which samples are drawn.

Time is the normal deviate of the percentage for which the loss is not exceeded: the loss is nearly linear in it.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from app.domain.arrays import Array, Bools, Ints, Values
from app.domain.propagation.ends import sight_line_deg
from app.domain.propagation.free_space import free_space_loss_db
from app.domain.sphere import wrap_deg

_LEAST_DEVIATE = -5.3
"""Tables end at 0.00001 % of the time."""
_FOCUSING_DB = 2.6
"""The greatest enhancement over free space for each decade of time below 50 % (P.452-18 equation 10a)."""


def time_deviates(rng: np.random.Generator, count: int, common_percent: Array | None) -> Array:
    """The times of some paths: those of the percentages that they share, or else independent ones."""
    if common_percent is None:
        return rng.standard_normal(count)
    from scipy.special import ndtri

    return np.asarray(ndtri(common_percent / 100))


def _percent(deviates: Array) -> Array:
    return np.array([100 * NormalDist().cdf(deviate) for deviate in deviates])


@dataclass(frozen=True)
class Times:
    """The percentages at which a method is tabulated, evenly spaced in their deviates."""

    lowest_percent: float
    highest_percent: float
    count: int

    @property
    def deviates(self) -> Array:
        """The normal deviate of each percentage."""
        ends = (NormalDist().inv_cdf(percent / 100) for percent in (self.lowest_percent, self.highest_percent))
        return np.linspace(*ends, self.count)  # type: ignore[call-overload, no-any-return]

    @property
    def percents(self) -> Array:
        """The percentages, rising."""
        return np.clip(_percent(self.deviates).round(12), self.lowest_percent, self.highest_percent)


@dataclass(frozen=True)
class FadingTable:
    """The loss in excess of free space on some paths, over time."""

    excess_db: Array
    """The shape is (paths, times)."""
    first_deviate: float
    step: float

    @classmethod
    def of(cls, times: Times, excess_db: Array) -> "FadingTable":
        """From the values at a method's percentages, continued to rarer times.

        The loss goes on falling as it does over the method's last standard deviation, but not below that of free
        space with the greatest focusing.
        """
        deviates = times.deviates
        step = float(deviates[1] - deviates[0])
        below = step * np.arange(math.floor((_LEAST_DEVIATE - deviates[0]) / step), 0)
        back = round(1 / step)
        rarest_db = excess_db[:, :1]
        slope_db = np.maximum(excess_db[:, back : back + 1] - rarest_db, 0) / (back * step)
        decades = np.log10(_percent(deviates[0] + below) / times.lowest_percent)
        focused_db = np.minimum(rarest_db, _FOCUSING_DB * math.log10(times.lowest_percent / 50))
        rarer_db = np.maximum(rarest_db + slope_db * below, focused_db + _FOCUSING_DB * decades)
        return cls(np.hstack([rarer_db, excess_db], dtype=np.float32), float(deviates[0] + below[0]), step)

    def at(self, path: Ints | int, deviate: Array) -> Array:
        """The excess on some paths at some times. Above the method's highest percentage the loss rises no more."""
        count = self.excess_db.shape[1]
        position = np.clip((deviate - self.first_deviate) / self.step, 0, count - 1)
        before = np.minimum(position.astype(np.intp), count - 2)
        index = path * count + before
        low_db, high_db = self.excess_db.take(index), self.excess_db.take(index + 1)
        return np.asarray(low_db + (position - before) * (high_db - low_db))


@dataclass(frozen=True)
class Reach:
    """The ground that a table covers: some distances from the victim, in a sector that runs clockwise."""

    nearest_km: float
    farthest_km: float
    first_azimuth_deg: float = 0.0
    width_deg: float = 360.0

    def azimuths_deg(self, count: int) -> Array:
        """Radials through the middles of equal parts of the sector."""
        return (self.first_azimuth_deg + self.width_deg * (np.arange(count) + 0.5) / count) % 360


@dataclass(frozen=True)
class Predicted:
    """A method's results on some paths."""

    loss_db: Array
    """The shape is (paths, times)."""
    victim_elevation_deg: Array
    """The elevation at which the path leaves the victim: towards the station, or the horizon that hides it."""
    station_elevation_deg: Array
    beyond_horizon: Bools
    """Only P.452 and P.1812 tell, whose error there has been measured."""


@dataclass(frozen=True)
class LossTable:
    """The paths to a victim from any place around it.

    A place takes the nearest tabulated path, and what that differs by from free space. An average of its neighbours
    in dB would smooth away the exposed places, which give most of the interference.
    """

    reach: Reach
    radial_count: int
    edges_km: Array
    """Where each distance's cell starts. Before the first is a cell of free space, too near for the method."""
    frequency_mhz: float
    rise_m: float
    """The height of the stations' antennas less that of the victim's, each above its own ground."""
    fading: FadingTable
    """A row for each cell, radial by radial."""
    tilts_deg: Array
    """The elevations at the victim and at the station, less those of a straight ray over level ground: (2, cells)."""
    has_paths_beyond_horizon: bool

    @classmethod
    def of(
        cls, reach: Reach, distance_km: Array, frequency_mhz: float, rise_m: float, times: Times, found: Predicted
    ) -> "LossTable":
        """From the paths to the same distances on each radial."""
        shape = (-1, len(distance_km))
        free_db = _free_space_db(frequency_mhz, rise_m, distance_km)
        excess_db = found.loss_db.reshape(*shape, times.count) - free_db[:, None]
        tilts_deg = [
            found.victim_elevation_deg.reshape(shape) - sight_line_deg(rise_m, distance_km),
            found.station_elevation_deg.reshape(shape) - sight_line_deg(-rise_m, distance_km),
        ]
        return cls(
            reach=reach,
            radial_count=len(excess_db),
            edges_km=np.append(distance_km[0] * (1 - 1e-9), (distance_km[1:] + distance_km[:-1]) / 2),
            frequency_mhz=frequency_mhz,
            rise_m=rise_m,
            fading=FadingTable.of(times, np.insert(excess_db, 0, 0, axis=1).reshape(-1, times.count)),
            tilts_deg=np.insert(tilts_deg, 0, 0, axis=2).reshape(2, -1),
            has_paths_beyond_horizon=bool(found.beyond_horizon.any()),
        )

    def paths(self, azimuth_deg: Array, distance_km: Array, deviate: Array) -> tuple[Array, Array, Array]:
        """The loss in dB from some places, and the paths' elevations in degrees at the victim and at the stations.

        The azimuths are those at the victim, and the times are those of `time_deviates`.
        """
        width_deg = self.reach.width_deg
        from_middle_deg = wrap_deg(azimuth_deg - self.reach.first_azimuth_deg - width_deg / 2)
        radial = np.clip((from_middle_deg / width_deg + 0.5) * self.radial_count, 0, self.radial_count - 1)
        cell = radial.astype(np.intp) * (len(self.edges_km) + 1) + self.edges_km.searchsorted(distance_km)
        return (
            _free_space_db(self.frequency_mhz, self.rise_m, distance_km) + self.fading.at(cell, deviate),
            sight_line_deg(self.rise_m, distance_km) + self.tilts_deg[0].take(cell),
            sight_line_deg(-self.rise_m, distance_km) + self.tilts_deg[1].take(cell),
        )


def _free_space_db(frequency_mhz: float, rise_m: float, distance_km: Values) -> Array:
    return free_space_loss_db(frequency_mhz, np.hypot(distance_km, rise_m / 1000))
