"""Replaces `{file: PATH}` in a request by that file's data."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Any, Self, TypeAlias

from app.calculations.core.coercion import coerce_types
from app.calculations.core.shapes import NO_EMPTY_FILE, Shape, shape_of
from app.calculations.core.validation import validate
from app.domain.errors import InputError, Location, RefusalError, located
from app.formats.decks import read_deck
from app.formats.document import Document
from app.formats.files import DOCUMENT_SUFFIXES, FolderError, Opener, in_file, parse_document
from app.formats.registers.uls import read_uls
from app.formats.registers.uls_tables import table_named, tables_in_folder
from app.formats.tables.joins import Lookup
from app.formats.tables.options import TableOptions
from app.formats.text import decode_leniently
from app.uploads.broadcasting import SeasonFile, read_season_file, takes_season
from app.uploads.readers import pattern_type, read_data, table_reader, takes_register
from app.uploads.registers.table import read_links
from app.uploads.series import SeriesFile, read_series, takes_series

Reader: TypeAlias = Callable[[bytes, Path, Shape, TableOptions], Document]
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


def _named(path: Path, read: Callable[[], Document]) -> Document:
    with in_file(str(path)):
        document = read()
    document.name = str(path)
    return document


def _folder_of(document: Document) -> Path:
    """The folder to which a document's paths are relative. One without a file has the working folder."""
    return Path() if document.name is None else Path(document.name).parent


def _candidate_paths(written: str, folder: Path) -> list[Path]:
    """Where a named file may be. A backslash separates folders on every system, unless only a file with it exists."""
    if any(character in written for character in "\a\b\f\n\r\t\v"):
        message = f"The path {written[:200]!r} has a control character. Write / for \\, or leave out the double quotes."
        raise InputError(message, "file")
    return list(dict.fromkeys([folder / written.replace("\\", "/"), folder / written]))


@dataclass(frozen=True)
class Files:
    """Where files come from, and the options of the tables that set none of their own."""

    open: Opener
    options: TableOptions
    opened: list[Path] = field(default_factory=list)
    """Every file that has been read, so that no output overwrites one."""

    @classmethod
    def of(cls, opener: Opener, options: TableOptions) -> Self:
        """Files with these options, and with those of the options file that they name."""
        files = cls(opener, options)
        return replace(files, options=files._with_saved(options, Path()))

    def _with_saved(self, given: TableOptions, folder: Path) -> TableOptions:
        """The options in the file that `options` names. Those that are given override them, or extend a mapping."""
        if given.options is None:
            return given
        with located("options"):
            path, data = self._first_of(_candidate_paths(given.options, folder))
        document = parse_document(data, str(path))
        try:
            saved = validate(TableOptions, coerce_types(document.value, shape_of(TableOptions)))
            if saved.options is not None:
                raise InputError("An options file cannot name another. Put all the options in one.", "options")
        except RefusalError as error:
            raise error.amend(document.place) from None
        found = saved.model_dump(exclude_unset=True)
        for name, value in given.model_dump(exclude_unset=True, exclude={"options"}).items():
            found[name] = found.get(name, {}) | value if isinstance(value, dict) else value
        return validate(TableOptions, found)

    def resolve(self, value: Any, shape: Shape, document: Document, location: Location) -> Any:
        """The data at a location of a document, with the files that it names read, relative to the document."""
        if isinstance(value, list):
            if not value or not isinstance(value[0], dict):
                return value
            return [self.resolve(item, shape.child(0), document, (*location, i)) for i, item in enumerate(value)]
        if not isinstance(value, dict) or not shape:
            return value
        if "file" in value:
            return self._mount(value, shape, document, location)
        if takes_season(shape):
            return self._season(value, shape, document, location)
        if takes_series(shape) and isinstance(value.get("samples"), dict) and "file" in value["samples"]:
            return self._measurements(value, shape, document, location)
        found = {key: self.resolve(item, shape.child(key), document, (*location, key)) for key, item in value.items()}
        for key, item in found.items():
            if item == [] and (*location, key) in document.mounts and NO_EMPTY_FILE in shape.metadata(key):
                message = f"The file has no links. Check it, or write {key}: [] if there are none."
                raise InputError(message, *location, key)
        if (deck := document.mounts.get((*location, "deck"))) and "antennas" not in found:
            with located(*location, "deck"), in_file(deck.name):
                found["antennas"] = self._antennas(deck)
        return found

    def resolve_input(self, value: Any, shape: Shape, document: Document, location: Location) -> Any:
        """`resolve` for the input of a check or a batch's item, which may be a request's file that names others.

        Those are relative to that file, and are read no deeper, so that no files can name each other in a circle.
        """
        data = self.resolve(value, shape, document, location)
        request = document.mounts.get(location)
        if request is None or not isinstance(data, dict) or "file" in data:
            return data
        # The outer document keeps these files too, since its notes and its limit on uploads go by its mounts.
        return self.resolve(data, shape, Document(data, name=request.name, mounts=document.mounts), location)

    def _measurements(self, value: dict[str, Any], shape: Shape, document: Document, location: Location) -> Any:
        """A request for a series. Its limits say which columns to read, and a large file becomes `series`."""
        found = self.resolve({key: item for key, item in value.items() if key != "samples"}, shape, document, location)
        place = (*location, "samples")
        read = partial(read_series, limits=found.get("limits"))
        data = self._mount(value["samples"], shape.child("samples"), document, place, read=read)
        if not isinstance(document.mounts[place], SeriesFile):
            return found | {"samples": data}
        if found.get("series") is not None:
            raise InputError("Give only one of: samples; or series.", *location, code="conflicting_fields")
        document.mounts[(*location, "series")] = document.mounts.pop(place)
        return found | {"series": data}

    def _season(self, value: dict[str, Any], shape: Shape, document: Document, location: Location) -> dict[str, Any]:
        """A season's request. The schedule's zip brings the tables that the request does not give."""
        found = {}
        for key, item in value.items():
            place = (*location, key)
            is_season_file = key == "test_points" or shape.child(key).takes(str)
            if is_season_file and isinstance(item, dict) and "file" in item:
                found[key] = self._mount(item, shape.child(key), document, place, season_field=key)
            else:
                found[key] = self.resolve(item, shape.child(key), document, place)
        if isinstance(schedule := document.mounts.get((*location, "schedule")), SeasonFile):
            for key, table in schedule.tables.items():
                given = next((name for name in (key, f"{key}_file") if found.get(name) is not None), None)
                if given is None:
                    document.mounts[(*location, key)] = table
                    found[key] = table.value
                elif found[given] != table.value:
                    advice = "Leave that out to use the zip's."
                    schedule.notes.append(f"{table.name} was not used, since the request gives `{given}`. {advice}")
        return found

    def _mount(
        self,
        reference: dict[str, Any],
        shape: Shape,
        document: Document,
        location: Location,
        season_field: str | None = None,
        read: Reader = read_data,
    ) -> Any:
        """The data of a referenced file. The document keeps the file, to find the line of any later fault in it."""
        with located(*location):
            mounted = self._read(reference, shape, document, season_field, read)
        document.mounts[location] = mounted
        return coerce_types(mounted.value, shape) if mounted.has_plain_scalars else mounted.value

    def _read(
        self, reference: dict[str, Any], shape: Shape, document: Document, season_field: str | None, read: Reader
    ) -> Document:
        if not isinstance(reference["file"], str):
            raise InputError("Write a file reference as {file: PATH}.", "file")
        # A key beside `file` is either a field of the place itself, as an antenna's azimuth is, or a table's option.
        beside = {key: value for key, value in reference.items() if key != "file"}
        fields = {key: value for key, value in beside.items() if shape.child(key)}
        own_options = {key: value for key, value in beside.items() if key not in fields}
        own = self._with_saved(validate(TableOptions, own_options), _folder_of(document))
        options = self.options.model_copy(update=own.model_dump(exclude_unset=True))
        paths = _candidate_paths(reference["file"], _folder_of(document))
        if takes_register(shape):
            return self._register(paths, shape, options)
        path, data = self._first_of(paths)
        is_antenna = bool(shape.child("text"))
        if fields and not is_antenna:
            raise InputError(
                "This field cannot be combined with `file`. Put it in the file.",
                next(iter(fields)),
                code="conflicting_fields",
            )
        with in_file(str(path)):
            is_document = path.suffix.lower() in DOCUMENT_SUFFIXES
            if season_field is not None and not (season_field == "test_points" and is_document):
                return read_season_file(season_field, str(path), data, options)
            if is_antenna or shape.takes(str):
                text, _ = decode_leniently(data, options.encoding)
                value = {"type": pattern_type(shape, path), "text": text} | fields if is_antenna else text
                mounted = Document(value)
            else:
                mounted = read(data, path, shape, options)
        mounted.name = str(path)
        return mounted

    def _register(self, paths: list[Path], shape: Shape, options: TableOptions) -> Document:
        """A file, or the FCC's tables by their folder or by one of them. Among uploads they are found by name."""
        try:
            path, data = self._first_of(paths)
        except RefusalError as refusal:
            tables = self._uls_tables(paths[0])
            if not isinstance(refusal, FolderError) and (paths[0].suffix or not tables):
                raise
            return _named(paths[0], partial(read_uls, tables))
        if table_named(path.name):
            return _named(path, partial(read_uls, self._uls_tables(path.parent)))
        if options.join:
            with located("join"):
                lookups = [
                    Lookup(name, self._first_of(_candidate_paths(name, path.parent))[1], key)
                    for name, key in options.join.items()
                ]
            return _named(path, partial(read_links, data, options, shape.child(0), lookups))
        return _named(path, partial(read_data, data, path, shape, options))

    def _uls_tables(self, folder: Path) -> dict[str, bytes]:
        return tables_in_folder(folder, lambda table: self._first_of([table])[1])

    def _antennas(self, deck: Document) -> dict[str, str]:
        """The patterns that a deck names. A fault in the deck is left for the service to report."""
        names: list[str] = []
        with suppress(RefusalError):
            names = read_deck(deck.value).antenna_files()
        return {name: decode_leniently(self._antenna(name, deck))[0] for name in names}

    def _antenna(self, name: str, deck: Document) -> bytes:
        """From the deck's folder, or from the working folder as in ITURHFProp, or else by its name beside the deck."""
        written = PureWindowsPath(name)
        folder = _folder_of(deck)
        with suppress(RefusalError):
            return self._first_of([folder / written.as_posix(), Path(written.as_posix())])[1]
        path, data = self._first_of([folder / written.as_posix(), folder / written.name])
        deck.notes.append(f"{name} was not found, so {path} was used.")
        return data

    def _first_of(self, paths: list[Path]) -> tuple[Path, bytes]:
        """The first file that can be opened. If none can, the refusal is that of the first."""
        refusals = []
        for path in paths:
            try:
                data = self.open(path)
            except RefusalError as error:
                refusals.append(error)
            else:
                self.opened.append(path)
                return path, data
        raise refusals[0]
