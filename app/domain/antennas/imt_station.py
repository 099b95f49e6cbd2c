"""An IMT base station: sectors whose beams are steered at random users."""

import math
from dataclasses import dataclass

import numpy as np

from app.domain.antennas.imt import ArrayPattern, Pattern
from app.domain.arrays import Array
from app.domain.decibels import to_db, to_linear

WIDEST_SECTOR_DEG = 120.0


@dataclass(frozen=True)
class Users:
    """Where a sector's users are, on level ground, and how far the beam can follow them."""

    min_distance_m: float
    cell_radius_m: float
    below_antenna_m: float
    sector_width_deg: float
    max_beam_azimuth_deg: float
    min_beam_elevation_deg: float
    max_beam_elevation_deg: float

    def draw_beams(self, rng: np.random.Generator, shape: tuple[int, ...]) -> tuple[Array, Array]:
        """The azimuths from the face and the elevations of beams at users who are uniform by area."""
        across, outwards = rng.random((2, *shape), dtype=np.float32)
        azimuth_deg = (across - 0.5) * self.sector_width_deg
        distance_m = np.sqrt(self.min_distance_m**2 + outwards * (self.cell_radius_m**2 - self.min_distance_m**2))
        elevation_deg = np.arctan2(-self.below_antenna_m, distance_m) * (180 / math.pi)
        return (
            np.clip(azimuth_deg, -self.max_beam_azimuth_deg, self.max_beam_azimuth_deg),
            np.clip(elevation_deg, self.min_beam_elevation_deg, self.max_beam_elevation_deg),
        )


@dataclass(frozen=True)
class BaseStation:
    """Sectors that face evenly round the compass and send together. The e.i.r.p. is `power_dbw` + `gain_dbi`."""

    pattern: Pattern
    sectors: int
    power_dbw: float
    """Into one sector's antenna."""
    users: Users | None = None
    """None where the beam is fixed."""
    unwanted: "BaseStation | None" = None
    """What the same sectors send without a beam, if the victim takes in both."""

    def gain_dbi(self, rng: np.random.Generator, azimuth_from_face_deg: Array, elevation_deg: Array) -> Array:
        """The sum of the sectors' gains, in float32. Each direction is that from another station, with its own users.

        The azimuth is from the first sector's face. The elevation is that at the station, above its horizon.
        """
        azimuth_deg, elevation_deg = np.broadcast_arrays(
            np.asarray(azimuth_from_face_deg, dtype=np.float32), np.asarray(elevation_deg, dtype=np.float32)
        )
        total = np.zeros(azimuth_deg.shape, dtype=np.float32)
        for sector in range(self.sectors):
            from_face_deg = azimuth_deg - 360 * sector / self.sectors
            if isinstance(self.pattern, ArrayPattern) and self.users is not None:
                gain_dbi = self.pattern.gain_dbi(from_face_deg, elevation_deg, self.users.draw_beams(rng, total.shape))
            else:
                gain_dbi = self.pattern.gain_dbi(from_face_deg, elevation_deg)
            total += to_linear(gain_dbi)
        if self.unwanted is not None:
            relative_db = self.unwanted.power_dbw - self.power_dbw
            total += to_linear(self.unwanted.gain_dbi(rng, azimuth_deg, elevation_deg) + relative_db)
        return to_db(total)
