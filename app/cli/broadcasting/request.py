"""Makes the request of `radiorel schedule` from its flags."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from app.cli.console import say
from app.domain.errors import InputError
from app.formats.document import Document
from app.formats.files import parse_document, read_bytes
from app.uploads.broadcasting import TABLES

_FILES = ("schedule", "sites", "antennas", "test_points", "previous_schedule", "protection_ratios")
_VALUES = (
    "dates", "numbers", "broadcaster", "man_made_noise", "sunspot_number", "solar_activity", "required_snr_db",
    "drm_required_snr_db", "accept",
)  # fmt: skip
_OBJECTIVES = (
    "min_service_reliability_percent", "min_area_reliability_percent", "min_mean_reliability_percent",
    "max_collisions", "max_new_collisions",
)  # fmt: skip
# A flag also overrides the other ways to say the same.
_REPLACES = {
    "dates": ("date",),
    "numbers": ("broadcaster",),
    "broadcaster": ("numbers",),
    "sunspot_number": ("solar_activity",),
    "solar_activity": ("sunspot_number", "sunspot_scale"),
    "test_points": ("test_points_file",),
}


def request_of(arguments: Namespace) -> Document:
    """The fields of --request, overridden by the other flags. Its files are named, and not yet read."""
    document = Document({})
    if arguments.request:
        document = parse_document(read_bytes(arguments.request), str(arguments.request), arguments.encoding)
    if document.value is None:
        document.value = {}
    request = document.value
    if not isinstance(request, dict):
        raise InputError(f"{arguments.request} must hold the fields of a request, such as man_made_noise: rural.")

    flags = _given(arguments, _VALUES)
    flags |= {name: _reference(path, document) for name, path in _given(arguments, _FILES).items()}
    for name, value in flags.items():
        for other in _REPLACES.get(name, ()):
            request.pop(other, None)
        request[name] = value
        document.mounts[(name,)] = Document(value)  # So that a flag's fault is not placed in the request's file.
    if limits := _given(arguments, _OBJECTIVES):
        if request.get("objectives") is None:
            request["objectives"] = limits
        elif isinstance(request["objectives"], dict):  # Validation rejects anything else.
            request["objectives"] = request["objectives"] | limits
    _add_ranking(arguments, request)
    if "man_made_noise" not in request:
        raise InputError("Give the listeners' man-made noise, such as --noise residential or --noise rural.")
    for name, path in _tables_beside(arguments.schedule).items():
        if name not in request and f"{name}_file" not in request:
            say(f"radiorel: Using {path}.")
            request[name] = _reference(path, document)
    return document


def _given(arguments: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names if getattr(arguments, name) is not None}


def _reference(path: Path, document: Document) -> dict[str, str]:
    """A flag's path starts from the working folder, where those in a request's file start from that file's."""
    return {"file": str(path if document.name is None or str(path) == "-" else path.absolute())}


def _add_ranking(arguments: Namespace, request: dict[str, Any]) -> None:
    if arguments.rank_channels is None:
        if arguments.all_bands:
            raise InputError("--all-bands needs --rank-channels. Add --rank-channels N, or leave out --all-bands.")
        return
    request["rank_channels"] = {"number": arguments.rank_channels, "bands": "all" if arguments.all_bands else "own"}
    if "numbers" not in request and "broadcaster" not in request:
        request["numbers"] = [arguments.rank_channels]


def _tables_beside(schedule: Path) -> dict[str, Path]:
    """The tables in the schedule's folder, by their publishers' names. A zip brings its own sites and antennas."""
    try:
        beside = {path.name.lower(): path for path in sorted(schedule.parent.iterdir())} if schedule.is_file() else {}
    except OSError:
        return {}
    names = ["test_points"] if schedule.suffix.lower() == ".zip" else list(TABLES)
    return {name: beside[TABLES[name].published_as] for name in names if TABLES[name].published_as in beside}
