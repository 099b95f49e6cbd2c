"""Antennas that a table describes: a maker's envelope, or a horizontal and a vertical cut."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from app.domain.antennas.antenna import Antenna, Plane
from app.domain.antennas.directions import Offset
from app.domain.antennas.dish import taken
from app.domain.arrays import Array, Ints, Values

_STEP_DEG = 1e-9
"""The width given to a step in a table, so that one angle has one level."""
_SAME_LEVEL_DB = 1.0
"""Two measurements of one direction may differ by this much."""


@dataclass(frozen=True)
class Cut:
    """Levels round a whole circle, in dB from the maximum gain, joined by straight lines."""

    angles_deg: Array
    """Rising, from -180° or less to 180° or more."""
    levels_db: Array

    @classmethod
    def of(cls, angles_deg: Array, levels_db: Array) -> Self:
        """From rising angles over at most one turn. At a duplicate angle, the higher level holds."""
        # With a copy of the table on each side, every angle from -180° to 180° lies between two points.
        angles = np.concatenate([angles_deg - 360, angles_deg, angles_deg + 360])
        levels = np.tile(levels_db, 3)
        distinct, first, counts = np.unique(angles, return_index=True, return_counts=True)
        steps = counts > 1
        last = first + counts - 1
        # A step becomes three points: its first level just before it, its highest on it, and its last just after it.
        angles = np.concatenate([distinct[steps] - _STEP_DEG, distinct, distinct[steps] + _STEP_DEG])
        levels = np.concatenate([levels[first[steps]], np.maximum.reduceat(levels, first), levels[last[steps]]])
        order = np.argsort(angles, kind="stable")
        return cls(angles[order], levels[order])

    @classmethod
    def highest(cls, cuts: Sequence["Cut"]) -> Self:
        """A cut that is nowhere below any of these, and is the highest of them at each of their corners."""
        angles_deg = np.unique(np.clip(np.concatenate([cut.angles_deg for cut in cuts]), -180, 180))
        return cls(angles_deg, np.max([cut.level_db(angles_deg) for cut in cuts], axis=0))

    def symmetric(self) -> "Cut":
        """The higher side on both sides."""
        return Cut.highest([self, Cut(-self.angles_deg[::-1], self.levels_db[::-1])])

    def within(self, first_deg: float, last_deg: float, elsewhere: "Cut") -> "Cut":
        """This cut between two angles, and another cut outside them."""
        edges_deg = [first_deg - _STEP_DEG, last_deg + _STEP_DEG]
        angles_deg = np.unique(np.clip(np.concatenate([self.angles_deg, elsewhere.angles_deg, edges_deg]), -180, 180))
        is_own = (first_deg <= angles_deg) & (angles_deg <= last_deg)
        return Cut(angles_deg, np.where(is_own, self.level_db(angles_deg), elsewhere.level_db(angles_deg)))

    def level_db(self, angle_deg: Values) -> Array:
        """The level at -180° to 180°."""
        return np.asarray(np.interp(angle_deg, self.angles_deg, self.levels_db))

    def higher_side_db(self, off_axis_deg: Values) -> Array:
        """The higher of the levels at an angle to either side."""
        return np.maximum(self.level_db(off_axis_deg), self.level_db(np.negative(off_axis_deg)))

    def highest_beyond_db(self, off_axis_deg: Values) -> Array:
        """The highest level at this angle or any wider one, on either side."""
        corners_deg = np.unique(np.minimum(np.abs(self.angles_deg), 180))
        from_corner_db = np.maximum.accumulate(self.higher_side_db(corners_deg)[::-1])[::-1]
        next_corner = np.minimum(np.searchsorted(corners_deg, off_axis_deg), len(corners_deg) - 1)
        return np.maximum(self.higher_side_db(off_axis_deg), from_corner_db[next_corner])


@dataclass(frozen=True)
class Port:
    """An antenna's responses when it is used in one polarisation, in dB from its maximum gain."""

    co_polar: Antenna
    cross_polar: Antenna


@dataclass(frozen=True)
class _Tabulated:
    max_gain_dbi: Values
    horizontal: Cut
    """Positive angles are to the right: clockwise, seen from above."""
    ports: Mapping[str, Port] = field(default_factory=dict, kw_only=True)
    """Under `horizontal` and `vertical`, if the cross-polar envelope of that polarisation is known."""

    def take(self, indices: Ints) -> Self:
        """The antennas at these places of the array. They differ only in their maximum gain."""
        return replace(self, max_gain_dbi=taken(self.max_gain_dbi, indices))


@dataclass(frozen=True)
class Envelope(_Tabulated):
    """An `Antenna` with one cut, which is turned about the beam. Above and below the beam its higher side holds."""

    def gain_dbi(self, off_axis_deg: Values) -> Array:
        """The gain on the higher side."""
        return self.max_gain_dbi + self.horizontal.higher_side_db(off_axis_deg)

    def gain_in_plane_dbi(self, plane: Plane, angle_deg: Values) -> Array:
        """The gain in a plane through the beam."""
        if plane == "vertical":
            return self.gain_dbi(np.abs(angle_deg))
        return self.max_gain_dbi + self.horizontal.level_db(angle_deg)

    def gain_towards_dbi(self, offset: Offset) -> Array:
        """The gain at the angle in space. A side counts where the direction is more beside the beam than above it."""
        angle = offset.off_axis_deg
        on_its_side = self.gain_in_plane_dbi("horizontal", np.copysign(angle, offset.right))
        return np.where(np.abs(offset.right) > np.abs(offset.up), on_its_side, self.gain_dbi(angle))

    def greatest_gain_beyond_dbi(self, off_axis_deg: Values) -> Array:
        """The greatest gain at this angle or any wider one."""
        return self.max_gain_dbi + self.horizontal.highest_beyond_db(off_axis_deg)


@dataclass(frozen=True)
class TwoCuts(_Tabulated):
    """An `Antenna` with a horizontal and a vertical cut, as in an MSI file. Its axis is their 0°."""

    vertical: Cut
    """Positive angles are upwards."""

    def gain_dbi(self, off_axis_deg: Values) -> Array:
        """The greatest gain of the four: left, right, above and below."""
        levels_db = [cut.higher_side_db(off_axis_deg) for cut in (self.horizontal, self.vertical)]
        return self.max_gain_dbi + np.maximum(*levels_db)

    def gain_in_plane_dbi(self, plane: Plane, angle_deg: Values) -> Array:
        """The gain in one of the cuts, as it was given."""
        cut = self.horizontal if plane == "horizontal" else self.vertical
        return self.max_gain_dbi + cut.level_db(angle_deg)

    def gain_towards_dbi(self, offset: Offset) -> Array:
        """The lower of the horizontal cut's gain at the azimuth and the vertical cut's at the elevation.

        Adding the two attenuations, as coverage tools do, would count a dish's discrimination twice and so hide
        interference. A direction behind the antenna is also reached over its top, along the rear half of the vertical
        cut; the higher of the two readings holds.
        """
        azimuth = np.degrees(np.arctan2(offset.right, offset.ahead))
        elevation = np.degrees(np.arctan2(offset.up, np.hypot(offset.right, offset.ahead)))
        level_db = self._level_db(azimuth, elevation)
        over_the_top_db = self._level_db(np.copysign(180, azimuth) - azimuth, np.copysign(180, elevation) - elevation)
        return self.max_gain_dbi + np.where(offset.ahead < 0, np.maximum(level_db, over_the_top_db), level_db)

    @property
    def _shared_db(self) -> float:
        """The level on the axis, if both cuts pass through it. Cuts that differ there were taken through the peak."""
        horizontal_db = float(self.horizontal.level_db(0))
        vertical_db = float(self.vertical.level_db(0))
        return max(horizontal_db, vertical_db) if abs(horizontal_db - vertical_db) <= _SAME_LEVEL_DB else 0.0

    def _level_db(self, azimuth_deg: Array, elevation_deg: Array) -> Array:
        """The lower of the cuts' levels.

        A tilted beam peaks off the axis, so one cut can rise above the level that both share there. It then lifts the
        other cut by as much.
        """
        horizontal_db = self.horizontal.level_db(azimuth_deg)
        vertical_db = self.vertical.level_db(elevation_deg)
        lifted_db = np.minimum(horizontal_db + vertical_db - self._shared_db, 0)
        return np.maximum(np.minimum(horizontal_db, vertical_db), lifted_db)

    def greatest_gain_beyond_dbi(self, off_axis_deg: Values) -> Array:
        """A bound on the gain at this angle or any wider one.

        In front, cos φ = cos(azimuth) cos(elevation), so one of those two angles is at least arccos √(cos φ).
        """
        cosine = np.cos(np.radians(off_axis_deg))
        least_deg = np.where(cosine > 0, np.degrees(np.arccos(np.sqrt(np.abs(cosine)))), off_axis_deg)
        levels_db = [cut.highest_beyond_db(least_deg) for cut in (self.horizontal, self.vertical)]
        return self.max_gain_dbi + np.minimum(np.maximum(*levels_db) - self._shared_db, 0)
