"""A GeoJSON object as the area of a request, with warnings on how it was read."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import ConfigDict, Field, field_validator

from app.calculations.core.models import Caveat, Input
from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.polygons import Ring, Shape, ring_of
from app.formats.geojson import in_degrees, simple_geometries

# A position may go on with a height and a measure, such as a time in milliseconds.
Position = Annotated[list[Annotated[float, Field(ge=-1e15, le=1e15)]], Field(min_length=2, max_length=4)]
Line = list[Position]
Rings = list[Line]


class _GeoJson(Input):
    """A GeoJSON object. RFC 7946 lets it have members of any other name, so those are ignored."""

    model_config = ConfigDict(extra="ignore")

    crs: Any = Field(
        default=None, description="The coordinate reference system, in older files: degrees or Web Mercator."
    )


class Polygon(_GeoJson):
    """A GeoJSON Polygon."""

    type: Literal["Polygon"] = Field(description="The GeoJSON object type.")
    coordinates: Rings = Field(description="The outer ring, then any holes: lists of [longitude, latitude].")


class MultiPolygon(_GeoJson):
    """A GeoJSON MultiPolygon."""

    type: Literal["MultiPolygon"] = Field(description="The GeoJSON object type.")
    coordinates: list[Rings] = Field(description="The rings of each polygon.")


class LineString(_GeoJson):
    """A GeoJSON LineString. In a file without polygons, a closed one is taken as an outline."""

    type: Literal["LineString"] = Field(description="The GeoJSON object type.")
    coordinates: Line = Field(description="A list of [longitude, latitude].")


class MultiLineString(_GeoJson):
    """A GeoJSON MultiLineString."""

    type: Literal["MultiLineString"] = Field(description="The GeoJSON object type.")
    coordinates: list[Line] = Field(description="The positions of each line.")


class Marker(_GeoJson):
    """A GeoJSON Point or MultiPoint, which adds nothing to an area."""

    type: Literal["Point", "MultiPoint"] = Field(description="The GeoJSON object type.")


Geometry = Polygon | MultiPolygon | LineString | MultiLineString | Marker


class GeometryCollection(_GeoJson):
    """A GeoJSON GeometryCollection."""

    type: Literal["GeometryCollection"] = Field(description="The GeoJSON object type.")
    geometries: list[Annotated[Geometry, Field(discriminator="type")]] = Field(
        description="The geometries in the collection."
    )

    @field_validator("geometries", mode="before")
    @classmethod
    def _flattened(cls, given: Any) -> Any:
        if not isinstance(given, list):
            return given
        return [part for member in given for part in simple_geometries(member) if part is not None]


class PolygonFeature(_GeoJson):
    """A GeoJSON Feature."""

    type: Literal["Feature"] = Field(description="The GeoJSON object type.")
    geometry: Annotated[Geometry | GeometryCollection, Field(discriminator="type")] | None = Field(
        description="The feature's geometry, or null if it has none."
    )


class PolygonCollection(_GeoJson):
    """A GeoJSON FeatureCollection."""

    type: Literal["FeatureCollection"] = Field(description="The GeoJSON object type.")
    features: list[PolygonFeature] = Field(min_length=1, description="The shapes, whose union is the area.")


GeoJson = Geometry | GeometryCollection | PolygonFeature | PolygonCollection


@dataclass(frozen=True)
class Outline:
    """The polygons of a GeoJSON object."""

    shapes: list[Shape]
    warnings: list[Caveat]


def outline_of(area: GeoJson) -> Outline:
    """Read every polygon. Geometries without area are ignored, with a warning."""
    geometries = _geometries(area)
    polygons = [(rings, crs) for one, crs in geometries for rings in _polygons(one)]
    notes = []
    if polygons:
        unused = sum(1 for one, _ in geometries if not _polygons(one))
    else:
        polygons = [([line], crs) for one, crs in geometries for line in _closed_lines(one)]
        unused = sum(1 for one, _ in geometries if not _closed_lines(one))
        notes.append("There is no polygon, so the closed lines are taken as outlines.")
    shapes: list[Shape] = []
    open_count = 0
    for written, crs in polygons:
        lines, of_crs = _in_degrees(written, crs)
        notes += of_crs
        rings = [ring_of(line) for line in lines]
        if not rings or rings[0] is None:
            unused += 1
            continue
        shapes.append([ring for ring in rings if ring is not None])
        open_count += sum(1 for line in lines if _is_open(line))
    if not shapes:
        raise InputError("The area contains no polygon. If its points are the test points, give the file as `points`.")
    if open_count:
        notes.append(f"Rings that do not end where they start are closed with a straight edge ({open_count}).")
    warnings = [Caveat(code="polygon_reading", message=note) for note in dict.fromkeys(notes)]
    if unused:
        message = f"Points, lines and empty shapes add nothing to the area, and were ignored ({unused})."
        warnings.append(Caveat(code="geometry_without_area", message=message))
    return Outline(shapes, warnings + _ring_warnings([ring for rings in shapes for ring in rings]))


def _geometries(one: GeoJson | None, crs: Any = None) -> list[tuple[Geometry | None, Any]]:
    """Each simple geometry with its own `crs`, or else that of what holds it. None stands for an empty feature."""
    if one is None:
        return [(None, crs)]
    if one.crs:
        crs = one.crs
    members: list[Any]
    if isinstance(one, PolygonCollection):
        members = one.features
    elif isinstance(one, PolygonFeature):
        members = [one.geometry]
    elif isinstance(one, GeometryCollection):
        members = one.geometries if one.geometries else [None]
    else:
        return [(one, crs)]
    return [found for member in members for found in _geometries(member, crs)]


def _polygons(geometry: Geometry | None) -> list[Rings]:
    if isinstance(geometry, Polygon):
        return [geometry.coordinates]
    return geometry.coordinates if isinstance(geometry, MultiPolygon) else []


def _closed_lines(geometry: Geometry | None) -> list[Line]:
    if not isinstance(geometry, LineString | MultiLineString):
        return []
    lines = [geometry.coordinates] if isinstance(geometry, LineString) else geometry.coordinates
    return [line for line in lines if line and line[0][:2] == line[-1][:2]]


def _in_degrees(rings: Rings, crs: Any) -> tuple[list[Array], list[str]]:
    """The rings of a polygon as arrays of longitude and latitude, with any notes on their system of coordinates."""
    positions = np.array([position[:2] for ring in rings for position in ring], dtype=float).reshape(-1, 2)
    degrees, notes = in_degrees(positions, crs)
    return np.split(degrees, np.cumsum([len(ring) for ring in rings], dtype=int)[:-1]), notes


def _is_open(line: Array) -> bool:
    """Whether the gap is more than rounding, about 100 m, so that the ring may have been cut short."""
    return len(line) > 0 and bool(np.abs(line[0] - line[-1]).max() > 0.001)


def _ring_warnings(rings: list[Ring]) -> list[Caveat]:
    warnings = []
    if any(ring.crosses_date_line for ring in rings):
        message = "An edge spans more than 180° of longitude, and is taken the short way, over the date line."
        warnings.append(Caveat(code="polygon_over_date_line", message=message))
    for pole in sorted({ring.filled_pole for ring in rings if ring.filled_pole is not None}):
        message = f"A ring goes round the Earth, and is taken to enclose the {'north' if pole > 0 else 'south'} pole."
        warnings.append(Caveat(code="polygon_round_pole", message=message))
    if any(ring.crosses_itself for ring in rings):
        message = "A ring crosses itself. What it encloses twice is left out of the area."
        warnings.append(Caveat(code="polygon_crosses_itself", message=message))
    return warnings
