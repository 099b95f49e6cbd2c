"""What was assumed about the terrain of many paths, gathered so that each kind of warning is given once."""

from dataclasses import dataclass, field

import numpy as np

from app.calculations.core.models import Caveat
from app.calculations.propagation.terrain.ground import (
    VOIDS_FILLED,
    ZONES_ASSUMED,
    Ground,
    below_sea_level,
    depths_replaced,
    taken_as_sea,
)
from app.domain.arrays import Array, Bools
from app.domain.propagation.terrestrial.heights import is_sea_floor, sea_surface_m
from app.domain.propagation.terrestrial.paths import INLAND, SEA

_GROUND_TOLERANCE_M = 30.0


@dataclass
class TerrainFindings:
    """The data gaps and suspect heights found in the terrain so far."""

    missing_tiles: set[str] = field(default_factory=set)
    sea_tiles: set[str] = field(default_factory=set)
    has_filled_voids: bool = False
    has_assumed_zones: bool = False
    deepest_floor_m: float = 0.0
    """The lowest height that was replaced by the sea's surface; 0 if none was."""
    lowest_land_m: float = 0.0
    """The lowest height that was kept as land although it may be a depth of water; 0 if none was."""
    ground_difference_m: float = 0.0
    """The greatest difference between a station's stated ground height and the terrain's."""

    def note(self, ground: Ground, is_used: Bools) -> None:
        """Record the gaps in some ground. `is_used` marks the points of the paths that get a loss."""
        self.missing_tiles.update(ground.tile_names(ground.is_missing))
        self.sea_tiles.update(ground.tile_names(ground.is_taken_as_sea & is_used))
        self.has_filled_voids |= bool((ground.is_filled & is_used).any())
        self.has_assumed_zones |= bool((ground.is_zone_assumed & is_used).any())

    def add(self, other: "TerrainFindings") -> None:
        """Add the findings of another part of the same request."""
        self.missing_tiles |= other.missing_tiles
        self.sea_tiles |= other.sea_tiles
        self.has_filled_voids |= other.has_filled_voids
        self.has_assumed_zones |= other.has_assumed_zones
        self.deepest_floor_m = min(self.deepest_floor_m, other.deepest_floor_m)
        self.lowest_land_m = min(self.lowest_land_m, other.lowest_land_m)
        self.ground_difference_m = max(self.ground_difference_m, other.ground_difference_m)

    def warnings(self) -> list[Caveat]:
        """One warning for each kind of finding."""
        warnings = []
        if self.has_assumed_zones:
            warnings.append(ZONES_ASSUMED)
        if self.sea_tiles:
            warnings.append(taken_as_sea(sorted(self.sea_tiles)))
        if self.has_filled_voids:
            warnings.append(VOIDS_FILLED)
        if self.deepest_floor_m < 0:
            warnings.append(depths_replaced(self.deepest_floor_m))
        if self.lowest_land_m < 0:
            warnings.append(below_sea_level(self.lowest_land_m))
        if self.ground_difference_m > _GROUND_TOLERANCE_M:
            message = (
                f"Stated ground heights differ from the terrain's by up to {self.ground_difference_m:.0f} m, so a "
                "position or a height may be wrong. The stated heights are used, unless they would bury the antenna."
            )
            warnings.append(Caveat(code="ground_height_differs", message=message))
        return warnings


def surface_heights_m(ground: Ground, starts: Bools, is_used: Bools, findings: TerrainFindings) -> Array:
    """The heights of profiles that lie end to end, with the sea's surface in place of its floor.

    `starts` marks the first point of each profile. What is changed or suspect at the points that `is_used` marks is
    recorded in `findings`.
    """
    height = ground.height_m
    if not (height < 0).any():
        return height
    surface = sea_surface_m(ground.latitude_deg, ground.longitude_deg)
    is_floor = is_sea_floor(height, surface, ground.zone == SEA, starts)
    is_ambiguous = (height < surface) & ~is_floor & (ground.is_zone_assumed | (ground.zone != INLAND))
    findings.deepest_floor_m = float(height[is_floor & is_used].min(initial=findings.deepest_floor_m))
    findings.lowest_land_m = float(height[is_ambiguous & is_used].min(initial=findings.lowest_land_m))
    return np.where(is_floor, surface, height)
