"""Reads a line with heights from KML, KMZ, GPX or GeoJSON as a terrain profile."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from app.domain.errors import UnreadableError
from app.domain.propagation.terrestrial.heights import is_no_data
from app.formats.document import HeightUnitGuess
from app.formats.geojson import simple_geometries
from app.formats.kml import coordinate_tuples, is_kml, open_xml
from app.formats.tables.vocabulary import METRES
from app.formats.terrain.headings import meaning_of
from app.formats.terrain.places import Points, measure

_GPX_START = re.compile(rb"[\xef\xbb\xbf\xff\xfe\s]*(?=<).*?<(\w+:)?gpx[\s>]", re.DOTALL)
_HEAD_BYTES = 8192


@dataclass(frozen=True)
class _Place:
    """A point, with its numbers still as the text that the file has. The height is empty if there is none."""

    latitude: str
    longitude: str
    height: str

    @classmethod
    def of_position(cls, position: Sequence[Any]) -> "_Place":
        """From a position of KML or GeoJSON: a longitude, a latitude and perhaps a height."""
        longitude, latitude, *rest = position
        return cls(latitude=str(latitude), longitude=str(longitude), height=str(rest[0]) if rest else "")

    @property
    def has_height(self) -> bool:
        """Whether the height is given, and is not 0 however it is written."""
        return self.height.strip("-+0.") != ""


@dataclass(frozen=True)
class _Line:
    """A line, a track or a set of points that may be the profile."""

    places: list[_Place]
    is_above_ground: bool = False
    """Whether its heights count from the ground, and not from sea level."""
    is_recorded: bool = False
    """Whether its points have times, as those of a GPS receiver do."""


def read_track(data: bytes, encoding: str | None) -> Points | None:
    """The points of the file's one line that has heights; None for a file of another kind."""
    if not _is_gpx(data) and not is_kml(data):
        return None
    roots = list(open_xml(data, encoding)[0].values())
    return _points_of(_gpx_lines(roots[0]) if _is_gpx(data) else _kml_lines(roots))


def geojson_track(value: dict[str, Any]) -> Points:
    """The points of GeoJSON's one line that has heights, which are in metres (RFC 7946 section 3.1.1)."""
    features = value.get("features", [value])
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise UnreadableError("The GeoJSON's features are not a list of objects.")
    lines = []
    points = []
    notes: set[str] = set()
    for feature in features:
        for geometry in simple_geometries(feature.get("geometry", feature)):
            kind = geometry.get("type") if isinstance(geometry, dict) else None
            if kind in ("LineString", "MultiPoint"):
                lines.append(_Line(_geojson_places(geometry.get("coordinates"))))
            elif kind == "MultiLineString" and isinstance(parts := geometry.get("coordinates"), list):
                lines.append(_Line([place for part in parts for place in _geojson_places(part)]))
            elif kind == "Point":
                (place,) = _geojson_places([geometry.get("coordinates")])
                points.append(_with_height_among(feature.get("properties"), place, notes))
    if any(_has_heights(line) and len(line.places) > 2 for line in lines) or not points:
        return _points_of(lines)
    track = _points_of([_Line(points)])
    track.notes += sorted(notes)
    return track


def _geojson_places(positions: Any) -> list[_Place]:
    if not isinstance(positions, list) or not all(isinstance(one, list) and len(one) >= 2 for one in positions):
        raise UnreadableError("A point is not written as longitude, latitude and height.", code="invalid_point")
    return [_Place.of_position(one) for one in positions]


def _with_height_among(properties: Any, place: _Place, notes: set[str]) -> _Place:
    """The place with the height among its properties, where a GIS program that samples terrain at points puts it."""
    if not isinstance(properties, dict) or place.has_height:
        return place
    meanings = {key: one for key in properties if (one := meaning_of(str(key))) and one.quantity == "height"}
    if len(meanings) > 1:
        raise UnreadableError(f"Any of {', '.join(meanings)} could be the height. Keep only one.", code="ambiguous")
    for key, meaning in meanings.items():
        if meaning.unit is None:
            notes.add(HeightUnitGuess(f"{key} has no unit, and was taken as m. For feet, name it {key}_ft."))
        unit = "m" if meaning.unit is None else meaning.unit
        try:
            return replace(place, height=str(float(properties[key]) * METRES[unit]))
        except (TypeError, ValueError, OverflowError):
            return replace(place, height="")
    return place


def _has_heights(line: _Line) -> bool:
    """Whether any height is not 0. Google Earth saves only zeros, although it shows a path's elevation profile."""
    return any(place.has_height for place in line.places)


def _points_of(lines: list[_Line]) -> Points:
    line = _the_one_with_heights(lines)
    columns: dict[str, list[float]] = {"latitude_deg": [], "longitude_deg": [], "height_m": []}
    for number, place in enumerate(line.places, 1):
        columns["latitude_deg"].append(_number(place.latitude, "latitude", number, -90, 90))
        columns["longitude_deg"].append(_number(place.longitude, "longitude", number, -180, 360))
        columns["height_m"].append(_number(place.height, "height", number, -11_000, 9000))
    if (is_missing := is_no_data(np.array(columns["height_m"]))).any():
        message = (
            f"Point {is_missing.argmax() + 1} has a no-data value as its height. Give its real height, which is 0 at "
            "sea."
        )
        raise UnreadableError(message, code="invalid_point")
    points = Points(columns, [None] * len(line.places))
    if line.is_recorded:
        points.notes.append("The track has times, so its heights may be a GPS receiver's. They were taken as ground.")
    elif len(set(columns["height_m"])) == 1:
        points.notes.append("The line has one height throughout, as a drawn line has. It was taken as level ground.")
    measure(points)
    return points


def _the_one_with_heights(lines: list[_Line]) -> _Line:
    if not lines:
        raise UnreadableError("The file has no line, track or points to make a profile of.")
    with_heights = [line for line in lines if _has_heights(line)]
    usable = [line for line in with_heights if not line.is_above_ground]
    if not usable:
        problem = "heights above the ground, not the ground's own" if with_heights else "no heights, or only zeros"
        raise UnreadableError(
            f"The line has {problem}. Add the ground's heights with an elevation service, or use {{source: srtm}}.",
            code="no_heights",
        )
    # A line of two points is the line of sight that is drawn beside a profile.
    profiles = [line for line in usable if len(line.places) > 2]
    if not profiles:
        return usable[0]  # It is refused later, for having too few points.
    if len(profiles) > 1:
        raise UnreadableError(f"The file has {len(profiles)} lines with heights. Keep only one.", code="ambiguous")
    return profiles[0]


def _number(text: str, what: str, point: int, low: float, high: float) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not low <= value <= high:
        shown = f": it has {text[:40]!r}" if text else ""
        raise UnreadableError(f"Point {point} has no {what}{shown}.", code="invalid_point")
    return value


def _all(parent: Element, *names: str) -> list[Element]:
    return [element for element in parent.iter() if element.tag in names]


def _text(parent: Element, name: str) -> str:
    return parent.findtext(name, "").strip()


def _gpx_lines(root: Element) -> list[_Line]:
    lines = _all(root, "trk", "rte")
    # The points of nested tracks would be read again for each track around them.
    if any(len(_all(line, "trk", "rte")) > 1 for line in lines):
        raise UnreadableError("A track or route is nested inside another. Export the file again with a single track.")
    groups = [_all(line, "trkpt", "rtept") for line in lines]
    if not groups:
        groups = [_all(root, "wpt")]
    return [
        _Line(
            [_Place(point.get("lat", ""), point.get("lon", ""), _text(point, "ele")) for point in group],
            is_recorded=bool(_text(group[0], "time")),
        )
        for group in groups
        if group
    ]


def _kml_lines(roots: list[Element]) -> list[_Line]:
    groups = [[line] for root in roots for line in _all(root, "LineString", "Track")]
    if not groups:
        groups = [_all(root, "Point") for root in roots]
    return [
        _Line(
            [place for geometry in group for place in _kml_places(geometry)],
            is_above_ground=any(_text(geometry, "altitudeMode").startswith("relative") for geometry in group),
            is_recorded=bool(_text(group[0], "when")),
        )
        for group in groups
        if group
    ]


def _kml_places(geometry: Element) -> list[_Place]:
    if geometry.tag == "Track":
        tuples = [(element.text or "").split() for element in geometry.findall("coord")]
    else:
        tuples = coordinate_tuples(geometry)
    if any(len(parts) not in (2, 3) for parts in tuples):
        raise UnreadableError("A point is not written as longitude, latitude and height.", code="invalid_point")
    return [_Place.of_position(parts) for parts in tuples]


def _is_gpx(data: bytes) -> bool:
    head = data[:_HEAD_BYTES].replace(b"\0", b"")  # Without its zero bytes, UTF-16 or UTF-32 reads as ASCII.
    return bool(_GPX_START.match(head))
