"""The area of a coverage request: a grid, a polygon or test points."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from app.calculations.core.models import Input, Notice
from app.calculations.core.quantities import Latitude, Longitude, Name
from app.calculations.core.rules import one_of
from app.calculations.reliability.service import Weight
from app.domain import areas
from app.domain.arrays import Array
from app.domain.errors import InputError

Step = Annotated[float, Field(ge=0.001, le=90)]
Position = Annotated[list[Annotated[float, Field(ge=-1e5, le=1e5)]], Field(min_length=2, max_length=3)]
Rings = Annotated[list[Annotated[list[Position], Field(min_length=4)]], Field(min_length=1)]


class Grid(Input):
    """Points at equal steps of latitude and longitude, ends included."""

    south_deg: Latitude = Field(description="The first row.")
    north_deg: Latitude = Field(description="The last row.")
    west_deg: Longitude = Field(description="The first column.")
    east_deg: Longitude = Field(
        description="The last column. If it is less than the first, the grid spans the date line."
    )
    step_deg: Step = Field(description="The step in both directions.")

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.north_deg < self.south_deg:
            raise InputError("The north edge lies south of the south edge.", "north_deg")
        if abs(self.east_deg - self.west_deg) > 360:
            raise InputError("The grid goes more than once round the Earth.", "east_deg")
        return self

    def edges(self) -> tuple[float, float, float, float]:
        """South, north, west, and an east that is not less than the west."""
        return self.south_deg, self.north_deg, self.west_deg, self.east_deg + 360 * (self.east_deg < self.west_deg)


class _GeoJson(Input):
    """RFC 7946 lets an object have members of any other name."""

    model_config = ConfigDict(extra="ignore")


class Polygon(_GeoJson):
    """A GeoJSON Polygon."""

    type: Literal["Polygon"] = Field(description="The kind of object.")
    coordinates: Rings = Field(description="The outer ring, then any holes: closed lists of [longitude, latitude].")

    def polygons(self) -> list[Rings]:
        """The rings of each polygon."""
        return [self.coordinates]


class MultiPolygon(_GeoJson):
    """A GeoJSON MultiPolygon."""

    type: Literal["MultiPolygon"] = Field(description="The kind of object.")
    coordinates: list[Rings] = Field(min_length=1, description="The rings of each polygon.")

    def polygons(self) -> list[Rings]:
        """The rings of each polygon."""
        return self.coordinates


class PolygonFeature(_GeoJson):
    """A GeoJSON Feature."""

    type: Literal["Feature"] = Field(description="The kind of object.")
    geometry: Polygon | MultiPolygon = Field(discriminator="type", description="Its shape.")

    def polygons(self) -> list[Rings]:
        """The rings of each polygon."""
        return self.geometry.polygons()


class PolygonCollection(_GeoJson):
    """A GeoJSON FeatureCollection."""

    type: Literal["FeatureCollection"] = Field(description="The kind of object.")
    features: list[PolygonFeature] = Field(min_length=1, description="The shapes, whose union is the area.")

    def polygons(self) -> list[Rings]:
        """The rings of each polygon."""
        return [polygon for feature in self.features for polygon in feature.polygons()]


class AreaPoint(Input):
    """A test point."""

    name: Name | None = Field(default=None, description="A label.")
    latitude_deg: Latitude = Field(description="North positive.")
    longitude_deg: Longitude = Field(description="East positive.")
    weight: Weight = 1


class Area(Input):
    """Where the receivers stand."""

    grid: Grid | None = Field(default=None, description="A grid, weighted by area.")
    polygon: (
        Annotated[Polygon | MultiPolygon | PolygonFeature | PolygonCollection, Field(discriminator="type")] | None
    ) = Field(default=None, description="Or a GeoJSON area, sampled at the centres of cells and weighted by area.")
    polygon_step_deg: Step | None = Field(default=None, description="With a polygon, the size of those cells.")
    points: list[AreaPoint] | None = Field(default=None, min_length=1, description="Or test points.")

    @model_validator(mode="after")
    def _one_area(self) -> Self:
        one_of(self, "grid", ("polygon", "polygon_step_deg"), "points")
        self._polygons()
        return self

    def _polygons(self) -> list[list[Array]]:
        return [list(map(_ring, rings)) for rings in self.polygon.polygons()] if self.polygon else []

    def most_points(self) -> int:
        """An upper bound on the number of points, found without making them."""
        if self.grid:
            (south, north, west, east), step = self.grid.edges(), self.grid.step_deg
            return areas.steps_between(south, north, step) * areas.steps_between(west, east, step)
        return len(self.points) if self.points else areas.polygon_work(self._polygons(), self.polygon_step_deg or 1)

    def sampling(self) -> areas.Sampling:
        """The points and their weights."""
        if self.grid:
            return areas.grid(*self.grid.edges(), self.grid.step_deg)
        if self.points:
            lat, lon, weight = np.array([(p.latitude_deg, p.longitude_deg, p.weight) for p in self.points], float).T
            return areas.Sampling(lat, areas.wrapped(lon), weight)
        found = areas.polygon_points(self._polygons(), self.polygon_step_deg or 1)
        if not len(found.lat):
            raise InputError("No cell's centre lies in the polygon. Use a smaller step.", "polygon_step_deg")
        return found

    def area_warnings(self) -> list[Notice]:
        """How a polygon was read, where there are two ways."""
        rings = [ring for polygon in self.polygon.polygons() for ring in polygon] if self.polygon else []
        if any(_ring(ring)[:, 0].tolist() != [position[0] for position in ring] for ring in rings):
            message = "An edge spans more than 180° of longitude, and is taken the short way, over the date line."
            return [Notice(code="polygon_over_date_line", message=message)]
        return []


def _ring(positions: list[list[float]]) -> Array:
    ring = np.array([position[:2] for position in positions], dtype=float)
    if (np.abs(ring) > (360, 90)).any():
        raise InputError("A position is off the Earth. GeoJSON puts the longitude first, in degrees.", "polygon")
    if (ring[0] != ring[-1]).any():
        raise InputError(f"The ring that starts at {positions[0]} does not end there.", "polygon")
    ring = areas.continuous(ring)
    if abs(ring[0, 0] - ring[-1, 0]) > 1:
        raise InputError("A ring circles a pole. Close it along the date line and latitude ±90.", "polygon")
    return ring
