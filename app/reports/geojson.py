"""Areas as GeoJSON feature collections (RFC 7946)."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np
from pydantic_core import to_json

from app.calculations.coordination.contour import ContourReply, RadialSeparation
from app.calculations.coordination.distance.run import DistanceReply
from app.calculations.coordination.radials import Area
from app.calculations.core.columns import as_written
from app.calculations.core.models import Output, Result
from app.calculations.hf.coverage.reply import CoverageReply
from app.domain.arrays import Array
from app.domain.contours import Line, cut_at_date_line, open_line, outward_line
from app.reports.core.catalogue import writes

_FEATURES_AT_ONCE = 2000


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
    return _lines(parts)


def collection(reply: Result, features: Iterable[dict[str, Any]]) -> Iterator[bytes]:
    """Some features, with the methods and warnings of their reply."""
    notes = {"method": reply.method, "supporting_methods": reply.supporting_methods, "warnings": reply.warnings}
    # The text is written piece by piece, so the closing brace of the head and the brackets of each list are cut off.
    yield to_json({"type": "FeatureCollection", **notes})[:-1] + b',"features":['
    rest = iter(features)
    joint = b""
    while some := list(islice(rest, _FEATURES_AT_ONCE)):
        yield joint + to_json(some)[1:-1]
        joint = b","
    yield b"]}"


@writes("geojson")
def coordination_geojson(reply: DistanceReply) -> Iterator[bytes]:
    """The coordination area, and its station."""
    properties = {"role": "contour", "coordination_distance_km": reply.coordination_distance_km}
    return collection(reply, [feature(reply.geometry, properties), _station(reply)])


@writes("geojson")
def separation_geojson(reply: ContourReply) -> Iterator[bytes]:
    """The area within a separation contour, and its station.

    If the contour lies beyond some path, there is no polygon, since its edge would be taken for a boundary. There are
    then lines where the contour was found, and a line along each radial.
    """
    properties = {
        "role": "contour",
        "max_distance_km": reply.max_distance_km,
        "max_safe_from_km": reply.max_safe_from_km,
    }
    if reply.max_safe_from_km is not None:
        return collection(reply, [feature(reply.geometry, properties), _station(reply)])
    found: list[Line] = []
    for azimuth_deg, distance_km in reply.known_stretches():
        if len(azimuth_deg) > 1:
            found += open_line(reply.latitude_deg, reply.longitude_deg, azimuth_deg, distance_km)
    contour = feature(_lines(found) if found else None, properties)
    return collection(reply, [contour, _station(reply), *(_radial(reply, one) for one in reply.radials)])


def _station(reply: Area) -> dict[str, Any]:
    return feature(point(reply.latitude_deg, reply.longitude_deg), {"role": "station"})


def _radial(reply: ContourReply, radial: RadialSeparation) -> dict[str, Any]:
    """The part of a path on which the loss may be too small."""
    properties = {
        "role": "beyond_range" if radial.safe_from_km is None else "radial",
        "azimuth_deg": radial.azimuth_deg,
        "safe_from_km": radial.safe_from_km,
        "examined_km": radial.examined_km,
    }
    lines = outward_line(reply.latitude_deg, reply.longitude_deg, radial.azimuth_deg, radial.reach_km())
    return feature(_lines(lines), properties)


def _lines(lines: list[Line]) -> dict[str, Any]:
    return {"type": "MultiLineString", "coordinates": lines}


def _cell(lat: float, lon: float, step: float) -> dict[str, Any]:
    """The cell round a point."""
    return box(max(lat - step / 2, -90), min(lat + step / 2, 90), lon - step / 2, lon + step / 2)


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


def _columns_of(entry: Output, suffix: str) -> dict[str, Array]:
    """The columns of an hour or a prediction, with a suffix on their names. Its single values are left out."""
    return {f"{name}_{suffix}": values for name, values in entry if isinstance(values, np.ndarray) and values.ndim}


@writes("geojson")
def coverage_geojson(reply: CoverageReply) -> Iterator[bytes]:
    """A feature for each cell or test point, with a property for each hour, and for each hour and frequency."""
    columns = {"weight": reply.weight}
    ranks = {one.point_index: one.rank for one in reply.ranking or ()}
    for hour in reply.hours:
        columns |= _columns_of(hour, f"{hour.hour_utc:02}h")
    for prediction in reply.predictions:
        columns |= _columns_of(prediction, f"{prediction.hour_utc:02}h_{prediction.frequency_mhz:.12g}mhz")

    def features() -> Iterator[dict[str, Any]]:
        for first in range(0, reply.point_count, _FEATURES_AT_ONCE):
            every = (reply.latitude_deg, reply.longitude_deg, *columns.values())
            lists = (as_written(values[first : first + _FEATURES_AT_ONCE]).tolist() for values in every)
            for index, (lat, lon, *values) in enumerate(zip(*lists, strict=True), first):
                geometry = point(lat, lon) if reply.step_deg is None else _cell(lat, lon, reply.step_deg)
                label: dict[str, Any] = {} if reply.name is None else {"name": reply.name[index]}
                if ranks:
                    label["rank"] = ranks[index]
                yield feature(geometry, label | dict(zip(columns, values, strict=True)))

    return collection(reply, features())
