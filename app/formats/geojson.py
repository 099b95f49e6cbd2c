"""What GeoJSON files need beyond RFC 7946: the `crs` member of its forerunner, and points with their properties."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from app.domain.arrays import Array
from app.domain.errors import InputError

GEOMETRIES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection")
# WGS 84, and the datums of Europe, North America, Australia and New Zealand, which are within metres of it.
_IN_DEGREES = frozenset(("CRS84", "CRS84H", "CRS83", "4326", "4979", "4258", "4269", "4617", "4283", "7844", "4167"))
_WEB_MERCATOR = frozenset(("3857", "900913", "3785", "102100"))
_WEB_MERCATOR_RADIUS_M = 6_378_137.0
_ROUNDING_DEG = 1e-6


def is_geojson(value: Any) -> bool:
    """Whether some JSON is a GeoJSON object."""
    return isinstance(value, dict) and value.get("type") in (*GEOMETRIES, "Feature", "FeatureCollection")


def in_degrees(positions: Array, crs: Any) -> tuple[Array, list[str]]:
    """Longitudes and latitudes, from positions in the system that a `crs` member names, with any notes."""
    name = _crs_name(crs)
    code = re.split(r"[:/#]", name)[-1].upper()
    fits = bool((np.abs(positions) <= np.array([360, 90]) + _ROUNDING_DEG).all())
    if code in _WEB_MERCATOR and not fits:
        east, north = (positions / _WEB_MERCATOR_RADIUS_M).T
        positions = np.degrees(np.column_stack([east, np.arcsin(np.tanh(north))]))
        if np.abs(positions[:, 0]).max() <= 360:
            return positions, []
    if not fits and code in _IN_DEGREES:
        raise InputError("A position is out of range. GeoJSON and KML put the longitude first, in degrees.")
    if not fits:
        raise InputError(f"The positions are in {name[:80]}, not in degrees. Export the file in WGS 84 (EPSG:4326).")
    notes = []
    if code not in _IN_DEGREES:
        notes.append(f"The file names {name[:80]}, but its positions were taken as WGS 84 degrees.")
    return np.clip(positions, (-360, -90), (360, 90)), notes


def _crs_name(crs: Any) -> str:
    """The name in a `crs` member of any of its old forms. Without one, RFC 7946's own system holds."""
    if isinstance(crs, dict):
        properties = crs.get("properties")
        named = properties if isinstance(properties, dict) else {}
        crs = named.get("name") or named.get("code") or named.get("href")
    return str(crs) if crs else "CRS84"


def simple_geometries(geometry: Any) -> Iterator[Any]:
    """A geometry or, of a GeometryCollection, its members at any depth."""
    if isinstance(geometry, dict) and geometry.get("type") == "GeometryCollection":
        members = geometry.get("geometries")
        if isinstance(members, list):
            for member in members:
                yield from simple_geometries(member)
            return
    yield geometry


@dataclass(frozen=True)
class Placemark:
    """A point, and the properties of its feature."""

    latitude_deg: float
    longitude_deg: float
    properties: dict[str, Any]


def placemarks_of(value: dict[str, Any]) -> tuple[list[Placemark], list[str]]:
    """The points of a GeoJSON object in their order, and notes on what else it holds."""
    features = value.get("features") if value["type"] == "FeatureCollection" else [value]
    if not isinstance(features, list) or not all(map(is_geojson, features)):
        raise InputError("`features` is not a list of GeoJSON features.")
    positions: list[list[float]] = []
    properties: list[dict[str, Any]] = []
    others = 0
    for number, feature in enumerate(features, 1):
        geometry = feature.get("geometry") if feature["type"] == "Feature" else feature
        found = [position for part in simple_geometries(geometry) for position in _points(part, number)]
        given = feature.get("properties")
        own = dict(given) if isinstance(given, dict) else {}
        if "id" in feature:
            own.setdefault("id", feature["id"])
        positions += found
        properties += [own] * len(found)
        if not found:
            others += 1
    if not positions:
        raise InputError("The file holds no points. For an area, give it as `polygon` and set `polygon_step_deg`.")
    places, notes = in_degrees(np.array(positions, dtype=float), value.get("crs"))
    if others:
        notes.append(f"{others} of its {len(features)} features have no point, and were skipped.")
    return [Placemark(lat, lon, own) for (lon, lat), own in zip(places.tolist(), properties, strict=True)], notes


def _points(geometry: Any, feature: int) -> list[list[float]]:
    """The positions of a Point or a MultiPoint, and none of any other geometry."""
    if not isinstance(geometry, dict) or geometry.get("type") not in ("Point", "MultiPoint"):
        return []
    given = geometry.get("coordinates")
    if given == []:
        return []
    positions: list[Any] = given if geometry["type"] == "MultiPoint" and isinstance(given, list) else [given]
    for position in positions:
        if not (isinstance(position, list) and len(position) >= 2 and all(map(_is_coordinate, position[:2]))):
            raise InputError(f"Feature {feature} has a point that is not [longitude, latitude].")
    return [position[:2] for position in positions]


def _is_coordinate(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e15
