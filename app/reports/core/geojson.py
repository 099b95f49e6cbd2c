"""Building blocks for GeoJSON feature collections (RFC 7946)."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import orjson
from pydantic_core import to_json, to_jsonable_python

from app.calculations.core.json_writer import one_array
from app.calculations.core.models import Result
from app.domain.contours import Line, cut_at_date_line

FEATURES_AT_ONCE = 2000
_dumps = partial(orjson.dumps, default=to_jsonable_python, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_UTC_Z)


def feature(geometry: Any, properties: dict[str, Any]) -> dict[str, Any]:
    """A geometry with its properties."""
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def point(lat: float, lon: float) -> dict[str, Any]:
    """The geometry of a place."""
    if lon > 180:
        lon -= 360
    return {"type": "Point", "coordinates": [lon, lat]}


def line(lat1: float, lon1: float, lat2: float, lon2: float) -> dict[str, Any]:
    """The geometry of a short path; two parts where the date line cuts it (RFC 7946 § 3.1.9)."""
    parts = cut_at_date_line([point(lat1, lon1)["coordinates"], point(lat2, lon2)["coordinates"]])
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return multi_line(parts)


def collection(reply: Result, features: Iterable[dict[str, Any]]) -> Iterator[bytes]:
    """Some features, with the methods, warnings and provenance of their reply."""
    notes = {name: getattr(reply, name) for name in ("method", "supporting_methods", "warnings", "provenance")}
    yield to_json({"type": "FeatureCollection", **notes}).removesuffix(b"}") + b',"features":'
    rest = iter(features)
    yield from one_array(map(_dumps, iter(lambda: list(islice(rest, FEATURES_AT_ONCE)), [])))
    yield b"}"


def multi_line(lines: list[Line]) -> dict[str, Any]:
    return {"type": "MultiLineString", "coordinates": lines}


def box(south: float, north: float, west: float, east: float) -> dict[str, Any]:
    """The geometry between two parallels and two meridians; two parts where the date line cuts it."""
    parts = []
    for turn in (0, -360, 360):
        left = max(west + turn, -180)
        right = min(east + turn, 180)
        if right - left > 1e-9:
            corners = ((left, south), (right, south), (right, north), (left, north), (left, south))
            parts.append([[[round(lon, 9), round(lat, 9)] for lon, lat in corners]])
    if len(parts) > 1:
        return {"type": "MultiPolygon", "coordinates": parts}
    return {"type": "Polygon", "coordinates": parts[0]}
