"""Reads the outlines of the CIRAF zones, for maps."""

import json
from typing import Any

import numpy as np

from app.domain.arrays import Array
from app.domain.errors import UnreadableError


def read_outlines(text: str) -> dict[int, list[Array]]:
    """Each zone's outer rings, as rows of longitude and latitude, from GeoJSON."""
    outlines: dict[int, list[Array]] = {}
    try:
        for feature in json.loads(text)["features"]:
            properties = {name.lower(): value for name, value in feature["properties"].items()}
            zone = int(properties["zone" if "zone" in properties else "ciraf"])
            outlines.setdefault(zone, []).extend(_outer_rings(feature["geometry"]))
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        outlines.clear()
    if not outlines or not all(outlines.values()):
        raise UnreadableError("The zones must be GeoJSON polygons in degrees, each with its number as `zone`.")
    return outlines


def _outer_rings(geometry: dict[str, Any]) -> list[Array]:
    if geometry["type"] == "GeometryCollection":  # Cutting a zone at the date line may leave lines beside its areas.
        return [ring for part in geometry["geometries"] if "Polygon" in part["type"] for ring in _outer_rings(part)]
    if geometry["type"] not in ("Polygon", "MultiPolygon"):
        raise ValueError("not an area")
    polygons = [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
    rings = [np.array(polygon[0], dtype=float)[:, :2] for polygon in polygons]
    if not all(ring.shape[1] == 2 and np.all(np.abs(ring) <= (360, 90)) for ring in rings):
        raise ValueError("not degrees")
    return rings
