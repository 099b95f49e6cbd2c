"""Where a deployment's transmitters are, and how many."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, model_validator

from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import WHOLE
from app.calculations.core.rules import one_of
from app.calculations.core.work import Work, admit
from app.calculations.hf.coverage.geojson_area import GeoJson, Outline, outline_of
from app.calculations.interference.simulation.misplacement import FAR_KM, find_misplaced, misplaced_caveat
from app.domain.errors import InputError, located
from app.domain.simulation.placement import FARTHEST_KM, Annulus, Region, Triangles
from app.domain.simulation.victim import Victim

_MOST_TRANSMITTERS = 10**9
_POINTS_PER_CORNER = 100
"""Cutting a polygon into triangles, as points of a profile."""
Radius = Annotated[float, Field(ge=0, le=FARTHEST_KM)]


class DeploymentRing(Input):
    """A ring round the victim."""

    inner_km: Radius = Field(description="Least distance from the victim, along the ground.")
    outer_km: float = Field(ge=0.001, le=FARTHEST_KM, description="Greatest distance from the victim.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.inner_km > self.outer_km:
            raise InputError("inner_km is beyond outer_km. Both are in kilometres.", "inner_km")
        return self


class WithDeploymentArea(Input):
    """A number of transmitters, uniform by area in a ring or a polygon."""

    ring: DeploymentRing | None = Field(default=None, description="The ring round the victim that they stand in.")
    polygon: Annotated[GeoJson, Field(discriminator="type")] | None = Field(
        default=None,
        description="In place of `ring`, a GeoJSON area. In a plan, `{file: PATH}` reads GeoJSON, KML or KMZ.",
    )
    count: Annotated[int, Field(ge=1, le=_MOST_TRANSMITTERS), WHOLE] | None = Field(
        default=None, description="Number of transmitters in the whole area, on or off."
    )
    density_per_km2: float | None = Field(
        default=None, gt=0, le=1e7, description="In place of `count`, the mean density of a Poisson number."
    )
    exclusion_km: Radius = Field(
        default=0, description="Radius of an exclusion zone round the victim. Transmitters that fall in it are off."
    )

    @model_validator(mode="after")
    def _one_area(self) -> Self:
        one_of(self, "ring", "polygon")
        one_of(self, "count", "density_per_km2")
        if not 0 < self.number <= _MOST_TRANSMITTERS:
            message = f"This density puts {self.number:.3g} transmitters in {self.area_km2:.3g} km². Check both."
            raise InputError(message, "density_per_km2")
        return self

    @input_check
    def _area_is_plausible(self) -> Iterator[Caveat]:
        if self.polygon is not None:
            yield from (caveat.within("polygon") for caveat in self._outline.warnings)
        if self.density_per_km2 is not None and self.number < (1 if self.density_per_km2 < 1e-4 else 0.05):
            message = (
                f"The area of {self.area_km2:.4g} km² has {self.number:.2g} transmitters on average. "
                "If the density is per m², multiply it by a million."
            )
            yield Caveat(code="deployment_nearly_empty", message=message, location="density_per_km2")

    @cached_property
    def _outline(self) -> Outline:
        assert self.polygon is not None
        return outline_of(self.polygon)

    def area_work(self) -> Work:
        """The work of preparing the area for one victim."""
        if self.polygon is None:
            return {}
        return {
            "path_points": _POINTS_PER_CORNER * sum(len(ring.points) for one in self._outline.shapes for ring in one)
        }

    @cached_property
    def area_km2(self) -> float:
        """The area, with any exclusion zone."""
        if self.ring is not None:
            return Annulus(self.ring.inner_km, self.ring.outer_km).area_km2
        with located("polygon"):
            admit([self.area_work()])
            longitude_deg, latitude_deg = self._outline.shapes[0][0].points[0]
            return Triangles.of(self._outline.shapes, latitude_deg, longitude_deg).area_km2

    @property
    def number(self) -> float:
        """The mean number of transmitters."""
        area_km2 = self.area_km2  # Raises on an invalid polygon, also with a count.
        return self.count or (self.density_per_km2 or 0) * area_km2

    def region(self, latitude_deg: float, longitude_deg: float) -> Region:
        """The area as seen from the victim."""
        region: Region
        if self.ring is not None:
            region = Annulus(self.ring.inner_km, self.ring.outer_km)
        else:
            with located("polygon"):
                region = Triangles.of(self._outline.shapes, latitude_deg, longitude_deg)
        if self.exclusion_km >= region.farthest_km:
            message = (
                f"The zone covers the whole deployment, which ends at {region.farthest_km:.4g} km. "
                "Give it in kilometres, or remove the source."
            )
            raise InputError(message, "exclusion_km")
        return region

    def misplacement_caveats(self, victim: Victim, region: Region) -> list[Caveat]:
        """A polygon that is wholly far off, and would be near with a sign changed or its coordinates swapped."""
        if self.polygon is None or region.nearest_km < FAR_KM:
            return []
        longitude_deg, latitude_deg = self._outline.shapes[0][0].points.mean(axis=0, keepdims=True).T
        found = find_misplaced(victim, latitude_deg, longitude_deg)
        return [] if found is None else [misplaced_caveat("The polygon's middle", found).within("polygon")]
