"""The ground along HF paths, and P.368's field over it. What is unknown has a weakest and a strongest case."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.propagation.hf.geometry import Paths
from app.domain.propagation.p368 import mixed_path, smooth_earth
from app.domain.propagation.p368.grounds import GROUNDS, Ground, Section
from app.domain.propagation.p368.surfaces import Surfaces

POOR_LAND = GROUNDS["very_dry_ground"]
GOOD_LAND = GROUNDS["very_wet_ground"]
SEA_WATER = GROUNDS["sea_water"]
MIXED_PATH_ERROR_DB = np.array([0.0, 2.7, 5.5])
"""The largest published error of Millington's method against theory, with no, one and more changes of ground."""
_NODES = 32
"""A search computes the field on this many frequencies, since each costs P.368's roots afresh."""

SurfaceMap: TypeAlias = Callable[[Array, Array, Array, Array], Surfaces]
"""Land and water along paths, given their first latitude and longitude, their bearing and their length."""


@dataclass(frozen=True)
class PathGround:
    """What is known of the ground along a transmitter's paths."""

    sections: tuple[Section, ...] = ()
    """The stated grounds from the transmitter, scaled to each path's length. With them, the map is only a check."""
    land: Ground | None = None
    water: Ground | None = None
    surfaces: SurfaceMap | None = None
    searched: int = 0
    """How many rising frequencies at the end of the list belong to a search. The field is interpolated on those."""

    @property
    def is_stated(self) -> bool:
        """Whether the request leaves nothing to assume."""
        return bool(self.sections)

    def field_dbuv_m(self, paths: Paths, frequency_mhz: Array, strongest: bool) -> tuple[Array, Array]:
        """The field of 1 kW from a short monopole, by frequency and path; and the error of each path's field.

        What is unknown is taken to give the weakest field, or the strongest. The frequencies have one axis.
        """
        searched = self.searched
        if not searched:
            return self._exact_field_dbuv_m(paths, frequency_mhz, strongest)
        own_mhz, searched_mhz = frequency_mhz[:-searched], frequency_mhz[-searched:]
        nodes_mhz = np.geomspace(searched_mhz[0], searched_mhz[-1], _NODES)
        field, error_db = self._exact_field_dbuv_m(paths, np.concatenate([own_mhz, nodes_mhz]), strongest)
        between = [np.interp(np.log(searched_mhz), np.log(nodes_mhz), of_path) for of_path in field[-_NODES:].T]
        return np.concatenate([field[:-_NODES], np.transpose(between)]), error_db

    def _exact_field_dbuv_m(self, paths: Paths, frequency_mhz: Array, strongest: bool) -> tuple[Array, Array]:
        distance_km = np.maximum(paths.distance_km, smooth_earth.SHORTEST_KM)
        land = self.land or (GOOD_LAND if strongest else POOR_LAND)
        changes: Ints = np.zeros(len(paths), np.intp)
        if len(self.sections) > 1:
            field = np.stack([mixed_path.field_dbuv_m(self._scaled(km), frequency_mhz) for km in distance_km], axis=-1)
            changes += sum(a.ground != b.ground for a, b in zip(self.sections, self.sections[1:], strict=False))
        elif self.sections or self.surfaces is None:
            unmapped = (self.water or SEA_WATER) if strongest else land
            ground = self.sections[0].ground if self.sections else unmapped
            field = smooth_earth.field_dbuv_m(distance_km, frequency_mhz[:, None], ground)
        else:
            surfaces = self.surfaces(paths.tx_lat, paths.tx_lon, paths.tx_bearing, distance_km)
            field = surfaces.field_dbuv_m(frequency_mhz, land, not strongest, self.water)
            changes = (surfaces.kind[:, :-1] != surfaces.kind[:, 1:]).sum(axis=1)
        return field, MIXED_PATH_ERROR_DB[np.minimum(changes, 2)]

    def _scaled(self, distance_km: float) -> list[Section]:
        scale = distance_km / sum(one.length_km for one in self.sections)
        return [replace(one, length_km=one.length_km * scale) for one in self.sections]
