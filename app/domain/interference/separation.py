"""Where a loss is enough. On terrain it does not grow steadily, so it can be enough and then fall short again."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from app.domain.arrays import Array
from app.domain.interference.earth_station import Aim

_NARROWINGS = 3
"""How often the interval around a crossing is cut into 32 parts."""
_SPLITTINGS = 6
"""How often, at most, an interval that may hide the beam is cut into eighths."""
_EIGHTHS = np.arange(1, 8) / 8


@dataclass(frozen=True)
class Samples:
    """A path from a fixed station, with its other end at rising distances."""

    distance_km: Array
    loss_db: Array
    elevation_deg: Array
    """The elevation at which the path leaves the fixed station."""

    def joined(self, more: "Samples") -> "Samples":
        """These samples and some more, in the order of their distances."""
        distance, order = np.unique(np.append(self.distance_km, more.distance_km), return_index=True)
        loss = np.append(self.loss_db, more.loss_db)
        elevation = np.append(self.elevation_deg, more.elevation_deg)
        return Samples(distance, loss[order], elevation[order])


Sampler: TypeAlias = Callable[[Array], Samples]
"""A method that gives the loss at any distances, not only at the points of a profile."""


@dataclass(frozen=True)
class Crossings:
    """Distances within the range examined."""

    first_km: float | None
    """The nearest at which the loss is enough; None if there is none."""
    farthest_short_km: float | None
    """The farthest at which it is too small; None if there is none."""
    safe_from_km: float | None
    """The nearest from which it stays enough; None if it is too small at the end."""


def crossings(
    distance_km: Array, loss_db: Array, required_db: float, loss_at: Callable[[Array], Array] | None
) -> Crossings:
    """Where a sampled curve reaches a required loss.

    With `loss_at`, which gives the loss at any distances, the crossings are found between the samples too.
    """
    enough = np.flatnonzero(loss_db >= required_db)
    short = np.flatnonzero(loss_db < required_db)
    start_km = float(distance_km[0])

    def bracket(after: int, last: bool) -> tuple[float, float]:
        """A distance that falls short and one that does not, between the sample `after` and the one before it.

        If the curve crosses more than once there, they enclose its first or its `last` crossing.
        """
        near, far = float(distance_km[after - 1]), float(distance_km[after])
        if loss_at is None:
            return near, far
        for _ in range(_NARROWINGS):
            finer = np.linspace(near, far, 33)
            falls_short = np.concatenate([[True], loss_at(finer[1:-1]) < required_db, [False]])
            turns_enough = np.flatnonzero(falls_short[:-1] & ~falls_short[1:])
            index = int(turns_enough[-1] if last else turns_enough[0])
            near, far = float(finer[index]), float(finer[index + 1])
        return near, far

    if not len(short):
        return Crossings(start_km, None, start_km)
    if not len(enough):
        first_km = None
    elif enough[0] == 0:
        first_km = start_km
    else:
        _, first_km = bracket(enough[0], last=False)
    if short[-1] == len(distance_km) - 1:
        return Crossings(first_km, float(distance_km[-1]), None)
    farthest_short_km, safe_from_km = bracket(short[-1] + 1, last=True)
    return Crossings(first_km, farthest_short_km, safe_from_km)


@dataclass(frozen=True)
class Need:
    """The loss that a path must have: a fixed part, and the gain towards the path of a dish at the fixed station."""

    fixed_db: float
    aim: Aim | None = None

    def gain_dbi(self, elevation_deg: Array) -> Array:
        """The dish's part; 0 without a dish."""
        if self.aim is None:
            return np.zeros_like(elevation_deg)
        return self.aim.gain_towards_path_dbi(elevation_deg)

    def loss_db(self, elevation_deg: Array) -> Array:
        """The whole loss that is needed, for paths that leave the fixed station at these elevations."""
        return self.fixed_db + self.gain_dbi(elevation_deg)


@dataclass(frozen=True)
class Separation:
    """The result along one path."""

    crossings: Crossings
    distance_km: float | None
    """None if the loss is too small at the end of the path."""
    elevation_deg: float
    """The path's elevation at the fixed station, for that distance or else for the end of the path."""
    gain_dbi: float
    """The dish's gain towards it."""
    samples: Samples
    beam_lies_beyond: bool
    """Whether the other station would sink into the beam beyond the path's end, and the loss may be too small there."""


def separation(samples: Samples, sampler: Sampler | None, need: Need) -> Separation:
    """The distance beyond which the loss is enough, with the dish's gain taken anew at each distance."""

    def net_db(some: Samples) -> Array:
        return some.loss_db - need.gain_dbi(some.elevation_deg)

    if sampler is None:
        found = crossings(samples.distance_km, net_db(samples), need.fixed_db, None)
    else:
        samples = _through_beam(samples, sampler, need)
        found = crossings(samples.distance_km, net_db(samples), need.fixed_db, lambda km: net_db(sampler(km)))

    if found.safe_from_km is None:
        distance_km = None
    elif sampler is None and found.farthest_short_km is not None:
        distance_km = found.farthest_short_km
    else:
        # The crossing is known closely, and is given from its safe side.
        distance_km = found.safe_from_km

    if distance_km is None:
        elevation = samples.elevation_deg[-1:]
    elif sampler is None:
        elevation = samples.elevation_deg[samples.distance_km == distance_km]
    else:
        elevation = sampler(np.array([distance_km])).elevation_deg
    beam_lies_beyond = sampler is not None and distance_km is not None and _beam_lies_beyond(samples, need)
    gain = need.gain_dbi(elevation)
    return Separation(found, distance_km, float(elevation[0]), float(gain[0]), samples, beam_lies_beyond)


def _through_beam(samples: Samples, sampler: Sampler, need: Need) -> Samples:
    """The samples, with more wherever a narrow beam could hide between two at which the loss is enough."""
    if need.aim is None:
        return samples
    for _ in range(_SPLITTINGS):
        distance, loss, elevation = samples.distance_km, samples.loss_db, samples.elevation_deg
        enough = loss >= need.loss_db(elevation)
        worst_db = np.minimum(loss[:-1], loss[1:]) - need.aim.greatest_gain_dbi(elevation[:-1], elevation[1:])
        suspect = np.flatnonzero(enough[:-1] & enough[1:] & (worst_db < need.fixed_db))
        if not len(suspect):
            break
        between = distance[suspect, None] + np.diff(distance)[suspect, None] * _EIGHTHS
        samples = samples.joined(sampler(between.ravel()))
    return samples


def _beam_lies_beyond(samples: Samples, need: Need) -> bool:
    last_deg = samples.elevation_deg[-1]
    still_sinking = 0 < last_deg < samples.elevation_deg[0]
    if need.aim is None or not still_sinking:
        return False
    return bool(samples.loss_db[-1] - need.aim.greatest_gain_dbi(0.0, last_deg) < need.fixed_db)
