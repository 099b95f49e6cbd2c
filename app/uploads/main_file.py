"""The place in a request of a file that comes without one, as an upload or an argument does."""

from app.calculations.core.shapes import Shape
from app.domain.errors import InputError, Location
from app.formats.document import Document
from app.uploads.broadcasting import takes_season
from app.uploads.readers import table_reader

_MAIN_FILES = (
    "register",
    "events",
    "samples",
    "error_times",
    "points",
    "profile",
    "deck",
    "interferers",
    "sources",
    "stations",
)


def main_file_of(shape: Shape) -> Location | None:
    """Where a request takes a file that comes without a place: its log, profile, register, season and so on."""
    if takes_season(shape):
        return ("schedule",)
    if shape.child("propagation").child("profile"):
        return "propagation", "profile"
    return next(((name,) for name in _MAIN_FILES if _is_readable(shape.child(name), name)), None)


def put_main_file(document: Document, shape: Shape, name: str) -> None:
    """Refer to a file in the request's place for one.

    With a step for a polygon, it is that polygon. In a network plan that has its stations, it is the schedule.
    """
    place = main_file_of(shape)
    holder = document.value
    for key in () if place is None else place[:-1]:
        holder = holder.setdefault(key, {}) if isinstance(holder, dict) else None
    if place is None or not isinstance(holder, dict):
        raise InputError("This request has no default field for a table. Refer to it as {file: NAME}.")
    if place == ("points",) and "polygon_step_deg" in holder and "polygon" not in holder:
        place = ("polygon",)
    if place == ("stations",) and shape.child("schedule") and holder.get("stations") not in (None, {"file": name}):
        place = ("schedule",)
    if holder.setdefault(place[-1], {"file": name}) != {"file": name}:
        raise InputError("Given both in the request and as a file. Keep one.", *place, code="conflicting_fields")


def _is_readable(shape: Shape, name: str) -> bool:
    return table_reader(shape) is not None or (name == "deck" and bool(shape))
