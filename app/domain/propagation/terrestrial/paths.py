"""Sets of paths over terrain: a batch of whole profiles, or the paths to the points of one or several profiles.

All offer the same few methods, so the analysis of a profile is written once and gives the same result for each:

- `Paths` and `Joined` are whole profiles, each a path of its own. All of their points are examined.
- `Chosen` picks paths from those, for several transmissions over one profile.
- `Radial` is the paths to many points of one profile, and `Fan` is several radials. To examine every point for every
  path would take a time that grows with the square of their number, so these offer only the points that can matter.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.errors import InputError
from app.domain.propagation.terrestrial.hull import Hulls
from app.domain.propagation.terrestrial.level_ground import Level, commonest_level, horizons_km, least_clearance_km
from app.domain.propagation.terrestrial.members import Members, Table, runs, table_portions

INLAND, COASTAL_LAND, SEA = 0, 1, 2
_NUDGE_KM = 1e-7
"""More than any rounding of a distance, and less than any step between points."""


@dataclass(frozen=True)
class Profile:
    """Points from the transmitter on. The first is at distance 0."""

    distance_km: Array
    height_m: Array
    clutter_m: Array
    zone: Ints

    @cached_property
    def step_km(self) -> Array:
        """The distance from the point before; 0 at a transmitter."""
        step = np.zeros(len(self.distance_km))
        np.maximum(self.distance_km[1:] - self.distance_km[:-1], 0, out=step[1:])
        return step

    def reversed(self) -> "Profile":
        """The same ground, from its other end."""
        distance_km = self.distance_km[-1] - self.distance_km[::-1]
        return Profile(distance_km, self.height_m[::-1], self.clutter_m[::-1], self.zone[::-1])


@dataclass(frozen=True)
class Sight:
    """What decides the horizons of some paths, besides their ground."""

    antennas_m: Array
    """Above sea level, with the shape (ends, paths)."""
    bulge: Array
    """500 over the effective radii of the Earth, with the shape (radii, paths)."""
    bare_km: float
    """Clutter this close to an antenna does not count."""


class Paths:
    """Whole profiles, laid end to end. A path runs from point `first` to point `last`."""

    def __init__(self, profiles: Sequence[Profile]) -> None:
        columns = ((one.distance_km, one.height_m, one.clutter_m, one.zone) for one in profiles)
        self.terrain = Profile(*map(np.concatenate, zip(*columns, strict=True)))
        sizes = np.array([len(one.distance_km) for one in profiles])
        self.last: Ints = np.cumsum(sizes) - 1
        self.first: Ints = self.last - sizes + 1

    @cached_property
    def length_km(self) -> Array:
        """The length of each path."""
        return self.terrain.distance_km[self.last]

    def total(self, values: Array) -> Array:
        """The sum over each path of a value for each point."""
        return np.add.reduceat(values, self.first)

    def greatest(self, values: Array) -> Array:
        """The greatest over each path of a value for each point."""
        return np.maximum.reduceat(values, self.first)

    def beside(self, along_km: Array) -> Array:
        """The distances of the two inner points on either side of a place on each path, along a new first axis."""
        return self.terrain.distance_km.take(self._points_beside(along_km))

    def _points_beside(self, along_km: Array) -> Ints:
        after = self._points_after(along_km)
        return self._inside(np.array([after - 1, after]))

    def _points_after(self, along_km: Array) -> Ints:
        return self._running_km.searchsorted(self._running_km[self.first] + along_km)

    def _inside(self, points: Ints) -> Ints:
        """Moves points, in place, to the nearest that is between the terminals of their path."""
        return np.minimum(np.maximum(points, self.first + 1, out=points), self.last - 1, out=points)

    @cached_property
    def _running_km(self) -> Array:
        """Distances that go on rising from one profile to the next."""
        return self.terrain.step_km.cumsum()

    def interior(self, chosen: Bools) -> Iterator[Members]:
        """All points between the terminals of some paths, in portions that fit the processor's cache."""
        rows = chosen.nonzero()[0]
        stops = self.last[rows]
        return runs(rows, stops, stops - self.first[rows] - 1)

    def skyline(self, sight: Sight, with_clutter_m: Array | None) -> Iterator[Members]:
        """At least those points of each path that can be a horizon, on a flat Earth or one of the radii.

        `with_clutter_m` is the height of each point with the clutter that counts; None if there is no clutter.
        """
        return self.interior(np.ones(len(self.last), dtype=bool))

    def near_ray(self, chosen: Bools, sight: Sight) -> Iterator[Members]:
        """At least those points of some paths at which the diffraction parameter ν can be greatest."""
        return self.interior(chosen)


class Joined(Paths):
    """Whole profiles that already lie end to end, with so many points each."""

    def __init__(self, terrain: Profile, counts: Ints) -> None:
        self.terrain = terrain
        self.last = np.cumsum(counts) - 1
        self.first = self.last - counts + 1


class Chosen(Paths):
    """Some of a set of paths, in any order and as often as they are wanted, without a copy of their points."""

    def __init__(self, paths: Paths, rows: Ints) -> None:
        self._all = paths
        self._rows = rows
        self.terrain = paths.terrain
        self.first = paths.first[rows]
        self.last = paths.last[rows]

    def total(self, values: Array) -> Array:
        return self._all.total(values)[self._rows]

    def greatest(self, values: Array) -> Array:
        return self._all.greatest(values)[self._rows]


class _Overlapping(Paths):
    """Many paths over the same points, for which it pays to look for level ground."""

    @cached_property
    def _level(self) -> Level | None:
        return commonest_level(self.terrain.height_m, self.terrain.clutter_m)

    def near_ray(self, chosen: Bools, sight: Sight) -> Iterator[Members]:
        """Along a level stretch ν has at most one peak, so only its neighbours and the ends of the stretch count."""
        level = self._level
        if level is None:
            yield from self.interior(chosen)
            return
        peaks_km = []
        for level_m in level.heights_m:
            tx_m, rx_m = sight.antennas_m - level_m
            peaks_km.append(least_clearance_km(tx_m, rx_m, sight.bulge, self.length_km))
        on_level = self._on_level(level, peaks_km, sight.bare_km)
        rows = chosen.nonzero()[0]
        starts = level.others.searchsorted(self.first[rows] + 1)
        counts = level.others.searchsorted(self.last[rows]) - starts
        for part in table_portions(counts + len(on_level)):
            part_rows = rows[part]
            uneven = level.others.take(starts[part] + np.arange(counts[part].max())[:, None], mode="clip")
            uneven = np.minimum(uneven, self.last[part_rows] - 1)
            yield Table(part_rows, np.concatenate([uneven, on_level.take(part_rows, axis=1)]))

    def _on_level(self, level: Level, peaks_km: list[Array], bare_km: float) -> Ints:
        """The points beside some peaks, and those where a path or its clutter begins or ends: (points, paths)."""
        if len(level.heights_m) > 1:
            from_end_km = np.full_like(self.length_km, bare_km + _NUDGE_KM)
            peaks_km = [*peaks_km, np.array([from_end_km, self.length_km - from_end_km])]
        before, after = self._points_beside(np.concatenate(peaks_km))
        return np.concatenate([before, after, [self.first + 1, self.last - 1]])


class Radial(_Overlapping):
    """The paths from the start of one profile to some of its points."""

    def __init__(self, profile: Profile, ends: Ints) -> None:
        self.terrain = profile
        self.first = np.zeros(len(ends), dtype=np.intp)
        self.last = ends

    @classmethod
    def from_distance(cls, profile: Profile, shortest_km: float) -> "Radial":
        """The paths that are long enough for a method, and have a point between their ends."""
        first = max(int(profile.distance_km.searchsorted(shortest_km)), 2)
        if first >= len(profile.distance_km):
            message = f"The method starts at {shortest_km:g} km, and the profile is shorter."
            raise InputError(message, "profile", code="out_of_range")
        return cls(profile, np.arange(first, len(profile.distance_km)))

    def _points_after(self, along_km: Array) -> Ints:
        if self._even_step_km is None:
            return self.terrain.distance_km.searchsorted(along_km)
        return (along_km / self._even_step_km + 1).astype(np.intp)

    @cached_property
    def _even_step_km(self) -> float | None:
        """The step between points that are evenly spaced, as sampled terrain is. They are found without a search."""
        distance = self.terrain.distance_km
        step_km = float(distance[-1]) / (len(distance) - 1)
        is_off = np.abs(distance - step_km * np.arange(len(distance))) > _NUDGE_KM / 10
        return None if np.count_nonzero(is_off) else step_km

    def total(self, values: Array) -> Array:
        return values.cumsum()[self.last]

    def greatest(self, values: Array) -> Array:
        return np.maximum.accumulate(values)[self.last]

    def skyline(self, sight: Sight, with_clutter_m: Array | None) -> Iterator[Members]:
        """A horizon is a corner of the convex hull of the terrain before the receiver, and real terrain has few.

        On level ground and sea every point is a corner. Along such a stretch the elevation from an antenna has one
        peak, at its horizon. All else that is sought only rises or falls, and so is greatest where the stretch ends.
        """
        distance = self.terrain.distance_km
        searched: Ints = np.arange(1, len(distance))
        on_level: Ints = np.empty((0, len(self.last)), dtype=np.intp)
        if level := self._level:
            searched = level.others[1:]
            peaks_km = []
            for level_m in level.heights_m:
                from_tx_km, from_rx_km = horizons_km(sight.antennas_m - level_m, sight.bulge)
                peaks_km += [from_tx_km, self.length_km - from_rx_km]
            on_level = self._on_level(level, peaks_km, sight.bare_km)

        # Each surface, and the last point of each path at which it counts.
        surfaces = [(self.terrain.height_m, self.last - 1)]
        if with_clutter_m is not None:
            bare_from = distance.searchsorted(self.length_km - sight.bare_km, side="right")
            surfaces.append((with_clutter_m, self._inside(bare_from - 1)))
        along_km = distance[searched]
        # The hull on the most curved Earth has the corners of all others. A little more keeps ties despite rounding.
        drop_m = 1.000001 * sight.bulge.max() * along_km**2
        hulls = [
            (Hulls(along_km, height_m[searched] - drop_m), searched.searchsorted(last, side="right") - 1)
            for height_m, last in surfaces
        ]
        counts = len(on_level) + np.add.reduce([hull.counts[ends] for hull, ends in hulls])
        for rows in table_portions(counts):
            corners = [searched[hull.corners(ends[rows])] for hull, ends in hulls]
            yield Table(rows, np.concatenate([*corners, on_level[:, rows]]))


class Fan(_Overlapping):
    """The paths of several radials, one radial after another, so that a method takes them all in one pass."""

    def __init__(self, radials: Sequence[Radial]) -> None:
        super().__init__([radial.terrain for radial in radials])
        self.radials = radials
        self._spans = [slice(first, last + 1) for first, last in zip(self.first, self.last, strict=True)]
        counts = [len(radial.last) for radial in radials]
        self._first_rows = np.cumsum(counts) - counts
        self.first = self.first.repeat(counts)
        self.last = self.first + np.concatenate([radial.last for radial in radials])

    def total(self, values: Array) -> Array:
        return np.concatenate([one.total(values[span]) for one, span in zip(self.radials, self._spans, strict=True)])

    def greatest(self, values: Array) -> Array:
        return np.concatenate([one.greatest(values[span]) for one, span in zip(self.radials, self._spans, strict=True)])

    def skyline(self, sight: Sight, with_clutter_m: Array | None) -> Iterator[Members]:
        for radial, span, first_row in zip(self.radials, self._spans, self._first_rows, strict=True):
            rows = slice(first_row, first_row + len(radial.last))
            radial_sight = Sight(sight.antennas_m[:, rows], sight.bulge[:, rows], sight.bare_km)
            for members in radial.skyline(radial_sight, None if with_clutter_m is None else with_clutter_m[span]):
                yield Table(np.arange(rows.start, rows.stop)[members.rows], members.points + span.start)
