"""The step-by-step method (§ 3)."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.propagation.p528 import variability
from app.domain.propagation.p528.diffraction import diffraction_line
from app.domain.propagation.p528.line_of_sight import in_sight
from app.domain.propagation.p528.terminals import Terminals
from app.domain.propagation.p528.troposcatter import beyond_horizon
from app.domain.propagation.slant_path import trace

MODES = ("line_of_sight", "diffraction", "troposcatter")


@dataclass(frozen=True)
class Losses:
    """The parts of the loss at each distance."""

    free_space_db: Array
    absorption_db: Array
    ground_db: Array
    """By reflection, diffraction or troposcatter."""
    variability_db: Array
    misreading_db: Array
    """The part of that which comes from reading Tables 4 and 5 as NTIA's program does."""
    k_db: Array
    elevation: Array
    ray_km: Array
    mode: Ints
    joined: bool

    @property
    def total_db(self) -> Array:
        """Lb (equations 26 and 37). The official tables give 0 dB where the terminals coincide."""
        return self.free_space_db + self.absorption_db + self.ground_db + self.variability_db


def losses(ends: Terminals, distance_km: Array, percent: float, as_ntia: bool) -> Losses:
    """The loss that is not exceeded for a percentage of the time."""
    line = diffraction_line(ends)
    far = line.horizon_km - distance_km <= 0.001
    parts, mode, joined = np.empty((7, len(distance_km))), np.zeros(len(distance_km), int), True

    # Multipath beyond the horizon starts from its value 1 km short of it.
    near_km = np.append(distance_km[~far], [line.horizon_km - 1] * int(far.any()))
    seen = in_sight(ends, line, near_km)
    fading = variability.LongTerm(ends, near_km, seen.loss_db, variability.elevation_weight(seen.elevation))
    k_db = variability.k_in_sight_db(ends, seen, fading.excess_db)
    gain = fading.with_multipath_db(k_db, percent)
    columns = seen.ray.absorption_db, seen.loss_db, *-gain, k_db, seen.elevation, seen.direct_km
    parts[:, ~far] = np.stack(columns)[:, : (~far).sum()]

    if far.any():
        hidden = beyond_horizon(ends, line, distance_km[far])
        k_db = variability.k_beyond_horizon_db(k_db[-1], hidden.scatter_angle)
        gain = variability.LongTerm(ends, distance_km[far], hidden.loss_db).with_multipath_db(k_db, percent)
        ray = trace(ends.air, 0.0, hidden.volume_height_km, 0.0)
        absorption, length = ends.absorption_db + 2 * ray.absorption_db, ends.ray_km + 2 * ray.length_km
        parts[:, far] = absorption, hidden.loss_db, *-gain, k_db, np.full_like(length, ends.elevation[0]), length
        mode[far], joined = 1 + hidden.scattered, hidden.joined

    apart = (distance_km > 0) | (ends.height_km[1] > ends.height_km[0])
    parts[:4] *= apart
    absorption, ground, by_text, by_ntia, k_db, elevation, length = parts
    free_space = np.where(apart, 20 * np.log10(ends.frequency_mhz * np.maximum(length, 1e-12)) + 32.45, 0)
    varying = by_ntia if as_ntia else by_text
    return Losses(free_space, absorption, ground, varying, varying - by_text, k_db, elevation, length, mode, joined)
