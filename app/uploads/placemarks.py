"""Turns the points of a KML or GeoJSON file into a request's list of test points or stations."""

from typing import Any

from app.calculations.core.shapes import Shape
from app.formats.document import Document, PlainScalar
from app.formats.geojson import Placemark, placemarks_of
from app.formats.tables.table import key_of

_NAMES = ("name", "title", "label", "site", "station", "callsign", "id")
"""The properties that name a point, by preference."""


def place_prefix(member: Shape) -> str | None:
    """The prefix of `latitude_deg` in an object that has one place; None in any other."""
    prefixes = [name.removesuffix("latitude_deg") for name in member.names() if name.endswith("latitude_deg")]
    return prefixes[0] if len(prefixes) == 1 else None


def read_placemarks(features: Document, member: Shape) -> Document:
    """An object for each point. A property with the name of one of the object's fields gives that field."""
    placemarks, notes = placemarks_of(features.value)
    objects = [_object(placemark, member) for placemark in placemarks]
    prefix = place_prefix(member)
    taken = {name for one in objects for name in one} - {"name", f"{prefix}latitude_deg", f"{prefix}longitude_deg"}
    if taken:
        notes.append(f"These properties of its points were used: {', '.join(sorted(taken))}.")
    return Document(objects, notes=features.notes + notes, has_plain_scalars=True)


def _object(placemark: Placemark, member: Shape) -> dict[str, Any]:
    given = {key_of(key): value for key, value in placemark.properties.items() if value not in (None, "")}
    # Many tools write every property as text.
    found = {
        key: PlainScalar(value) if isinstance(value, str) else value
        for key, value in given.items()
        if member.child(key)
    }
    names = [str(given[key]) for key in _NAMES if key in given]
    if names and member.child("name"):
        found["name"] = names[0]
    prefix = place_prefix(member)
    found.pop(f"{prefix}locator", None)  # The geometry says where it is.
    return found | {f"{prefix}latitude_deg": placemark.latitude_deg, f"{prefix}longitude_deg": placemark.longitude_deg}
