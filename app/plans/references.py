"""Replaces `{file: PATH}` in a request by that file's data. What the place calls for decides how the file is read."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Any

from app.calculations.core.settling import settle
from app.calculations.core.shapes import Shape
from app.calculations.core.validation import validate
from app.domain.errors import InputError, Location, RefusalError, located
from app.formats.decks import read_deck
from app.formats.document import Document
from app.formats.files import DOCUMENT_SUFFIXES, Opener, in_file, parse_document
from app.formats.logs import read_instants, read_log, read_samples
from app.formats.profiles import read_profile
from app.formats.tables.options import TableOptions
from app.formats.text import decode_leniently
from app.plans.records import read_records

_MAIN_FILES = ("events", "samples", "error_times", "points", "profile", "deck", "interferers", "sources")


def main_file_of(shape: Shape) -> Location | None:
    """Where a request takes a file that comes without a place: its log, series, points, profile or deck."""
    if shape.child("propagation").child("profile"):
        return "propagation", "profile"
    return next(((name,) for name in _MAIN_FILES if _is_readable(shape.child(name), name)), None)


def put_main_file(document: Document, place: Location | None, name: str) -> None:
    """Refer to a file in that place."""
    holder = document.value
    for key in (place or ())[:-1]:
        holder = holder.setdefault(key, {}) if isinstance(holder, dict) else None
    if place is None or not isinstance(holder, dict):
        raise InputError("This request has no place for a table of its own. Name it there as {file: NAME}.")
    if holder.setdefault(place[-1], {"file": name}) != {"file": name}:
        raise InputError("This is given both in the request and as a file.", *place, code="conflicting_fields")


def _is_readable(shape: Shape, name: str) -> bool:
    return bool(_table_reader(shape)) or (name == "deck" and bool(shape))


def _table_reader(shape: Shape) -> Callable[[bytes, TableOptions], Document] | None:
    member = shape.child(0)
    if shape.child("distance_km").child(0):
        return read_profile
    if member.child("cause"):
        return read_log
    if member.child("ber"):
        return read_samples
    if member.takes(datetime):
        return read_instants
    return partial(read_records, shape=member) if member.names() else None


@dataclass(frozen=True)
class Files:
    """Where files come from, and the options of the tables that set none of their own."""

    open: Opener
    options: TableOptions
    opened: list[Path] = field(default_factory=list)

    def resolve(self, value: Any, shape: Shape, document: Document, location: Location) -> Any:
        """The data at a location of a document, with the files that it names read, relative to the document."""
        if isinstance(value, list):
            if not value or not isinstance(value[0], dict):
                return value
            return [self.resolve(item, shape.child(0), document, (*location, i)) for i, item in enumerate(value)]
        if not isinstance(value, dict) or not shape:
            return value
        if "file" in value:
            with located(*location):
                mounted = document.mounts[location] = self._read(value, shape, document)
            return settle(mounted.value, shape) if mounted.has_bare_text else mounted.value
        found = {key: self.resolve(item, shape.child(key), document, (*location, key)) for key, item in value.items()}
        if (deck := document.mounts.get((*location, "deck"))) and "antennas" not in found:
            with located(*location, "deck"), in_file(deck.name):
                found["antennas"] = self._antennas(deck)
        return found

    def _read(self, reference: dict[str, Any], shape: Shape, document: Document) -> Document:
        if not isinstance(reference["file"], str):
            raise InputError("Write a file reference as {file: PATH}.", "file")
        path = Path(document.name or "").parent / reference["file"]
        rest = {key: value for key, value in reference.items() if key != "file"}
        own = {key: rest.pop(key) for key in list(rest) if not shape.child(key)}
        options = validate(TableOptions, self.options.model_dump(exclude_unset=True) | own)
        self.opened.append(path)
        data, is_antenna = self.open(path), bool(shape.child("text"))
        if rest and not is_antenna:
            raise InputError("This cannot stand beside `file`.", next(iter(rest)), code="conflicting_fields")
        reader = None if path.suffix.lower() in DOCUMENT_SUFFIXES else _table_reader(shape)
        with in_file(str(path)):
            if is_antenna or shape.takes(str):
                text = decode_leniently(data, options.encoding)[0]
                mounted = Document({"type": "voacap", "text": text} | rest if is_antenna else text)
            else:
                mounted = reader(data, options) if reader else parse_document(data, str(path), options.encoding)
        mounted.name = str(path)
        return mounted

    def _antennas(self, deck: Document) -> dict[str, str]:
        """The patterns that a deck names. A fault in the deck is left for the service to report."""
        names: list[str] = []
        with suppress(RefusalError):
            names = read_deck(deck.value).antenna_files()
        return {name: decode_leniently(self._antenna(name, Path(deck.name or "").parent))[0] for name in names}

    def _antenna(self, name: str, folder: Path) -> bytes:
        """Beside the deck, or where ITURHFProp would look: relative to the working folder."""
        written = PureWindowsPath(name)
        for path in (folder / written.as_posix(), Path(written.as_posix())):
            with suppress(RefusalError):
                return self.open(path)
        return self.open(folder / written.name)
