"""The step-by-step method (§ 3)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.errors import InputError
from app.domain.propagation.p528 import variability
from app.domain.propagation.p528.diffraction import Line, diffraction_line
from app.domain.propagation.p528.line_of_sight import in_sight
from app.domain.propagation.p528.terminals import Terminals
from app.domain.propagation.p528.troposcatter import BeyondHorizon, beyond_horizon
from app.domain.propagation.slant_path import trace

MODES = ("line_of_sight", "diffraction", "troposcatter")
_IN_SIGHT, _DIFFRACTION, _TROPOSCATTER = range(len(MODES))


@dataclass(frozen=True)
class Paths:
    """Distances on some links, each with a percentage of the time."""

    link: Ints
    distance_km: Array
    percent: Array

    def where(self, chosen: Bools) -> "Paths":
        """Some of the paths."""
        return Paths(self.link[chosen], self.distance_km[chosen], self.percent[chosen])


@dataclass(frozen=True)
class Losses:
    """The parts of the loss on each path."""

    free_space_db: Array
    absorption_db: Array
    ground_db: Array
    """The loss by reflection, diffraction or troposcatter."""
    variability_db: Array
    misreading_db: Array
    """The part of `variability_db` that comes from reading Tables 4 and 5 as NTIA's program does."""
    k_db: Array
    elevation: Array
    ray_km: Array
    mode: Ints
    """An index of `MODES`."""
    joined: Bools
    """False where a path needs the place where diffraction and troposcatter meet, and none was found."""

    @property
    def total_db(self) -> Array:
        """The basic transmission loss, Lb (equations 26 and 37). It is 0 dB where the terminals coincide."""
        return self.free_space_db + self.absorption_db + self.ground_db + self.variability_db


def losses(links: Terminals, paths: Paths, as_ntia: Bools) -> Losses:
    """The loss that is not exceeded for a percentage of the time. Antennas in each other's near field are refused."""
    low_km, high_km = links.height_km[:, paths.link]
    apart_km = np.hypot(paths.distance_km, high_km - low_km)
    is_apart = apart_km > 0
    if (is_apart & (apart_km < links.wavelength_km[paths.link])).any():
        raise InputError(
            "The antennas are less than a wavelength apart. Increase the distance.", "distance_km", code="out_of_range"
        )
    line = diffraction_line(links)
    far = line.horizon_km[paths.link] - paths.distance_km <= 0.001  # step 3-4
    mode = np.full(len(far), _IN_SIGHT)
    joined = np.full(len(far), True)
    if far.any():
        near_paths = paths.where(~far)
        far_paths = paths.where(far)
        # Multipath beyond the horizon starts from its value 1 km short of the horizon (step 12-3). So for each link
        # that reaches beyond it, a path of that length is added after the near ones.
        far_links, which = np.unique(far_paths.link, return_inverse=True)
        with_added = Paths(
            link=np.append(near_paths.link, far_links),
            distance_km=np.append(near_paths.distance_km, line.horizon_km[far_links] - 1),
            percent=np.append(near_paths.percent, np.full(len(far_links), 50)),
        )
        near = _in_sight(links, line, with_added)
        k_at_horizon_db = near.k_db[len(near_paths.link) + which]
        hidden = beyond_horizon(links.take(far_links), line.take(far_links), which, far_paths.distance_km)
        parts = _merged(near, _beyond_horizon(links, hidden, far_paths, k_at_horizon_db), far)
        mode[far] = np.where(hidden.scattered, _TROPOSCATTER, _DIFFRACTION)
        joined[far] = hidden.joined
    else:
        parts = _in_sight(links, line, paths)

    # Equations 25 and 36.
    free_space_db = 20 * np.log10(links.frequency_mhz[paths.link] * np.maximum(parts.ray_km, 1e-12)) + 32.45
    varying_db = np.where(as_ntia, parts.by_ntia_db, parts.by_text_db)
    return Losses(
        free_space_db=np.where(is_apart, free_space_db, 0),
        absorption_db=np.where(is_apart, parts.absorption_db, 0),
        ground_db=np.where(is_apart, parts.ground_db, 0),
        variability_db=np.where(is_apart, varying_db, 0),
        misreading_db=np.where(is_apart, varying_db - parts.by_text_db, 0),
        k_db=parts.k_db,
        elevation=parts.elevation,
        ray_km=parts.ray_km,
        mode=mode,
        joined=joined,
    )


class _Parts(NamedTuple):
    """What the steps on either side of the horizon give, for each path."""

    absorption_db: Array
    ground_db: Array
    by_text_db: Array
    """The loss by variability, as the text has it."""
    by_ntia_db: Array
    """The same, as NTIA's program has it."""
    k_db: Array
    elevation: Array
    ray_km: Array


def _in_sight(links: Terminals, line: Line, paths: Paths) -> _Parts:
    """The parts of the loss for paths within the line of sight (step 3-5)."""
    ends = links.take(paths.link)
    seen = in_sight(links, line, paths.link, paths.distance_km)
    fading = variability.LongTerm(ends, paths.distance_km, seen.loss_db, variability.elevation_weight(seen.elevation))
    k_db = variability.k_in_sight_db(ends, seen, fading.excess_db)
    by_text_db, by_ntia_db = -fading.with_multipath_db(k_db, paths.percent)
    return _Parts(
        absorption_db=seen.ray.absorption_db,
        ground_db=seen.loss_db,
        by_text_db=by_text_db,
        by_ntia_db=by_ntia_db,
        k_db=k_db,
        elevation=seen.elevation,
        ray_km=seen.direct_km,
    )


def _beyond_horizon(links: Terminals, hidden: BeyondHorizon, paths: Paths, k_at_horizon_db: Array) -> _Parts:
    """Steps 3-8 to 3-11. The ray runs from each terminal to its horizon, and from there up to the common volume."""
    ends = links.take(paths.link)
    k_db = variability.k_beyond_horizon_db(k_at_horizon_db, hidden.scatter_angle)
    fading = variability.LongTerm(ends, paths.distance_km, hidden.loss_db)
    by_text_db, by_ntia_db = -fading.with_multipath_db(k_db, paths.percent)
    to_volume = trace(ends.air, 0.0, hidden.volume_height_km, 0.0)
    return _Parts(
        absorption_db=ends.absorption_db + 2 * to_volume.absorption_db,  # equation 23
        ground_db=hidden.loss_db,
        by_text_db=by_text_db,
        by_ntia_db=by_ntia_db,
        k_db=k_db,
        elevation=ends.low_elevation,
        ray_km=ends.ray_km + 2 * to_volume.length_km,  # equation 24
    )


def _merged(near: _Parts, beyond: _Parts, far: Bools) -> _Parts:
    """Both in the order of the paths, without those that were added to `near`."""
    table = np.empty((len(near), len(far)))  # (parts, paths)
    table[:, ~far] = np.array(near)[:, : np.count_nonzero(~far)]
    table[:, far] = beyond
    return _Parts(*table)
