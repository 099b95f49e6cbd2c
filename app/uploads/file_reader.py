"""Finds the file that `{file: PATH}` names, and reads it with its options."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Any, Self, TypeAlias

from app.calculations.core.coercion import coerce_types
from app.calculations.core.shapes import Shape, shape_of
from app.calculations.core.validation import validate
from app.domain.errors import InputError, RefusalError, located
from app.formats.decks import read_deck
from app.formats.document import Document
from app.formats.files import DOCUMENT_SUFFIXES, FolderError, Opener, in_file, parse_document
from app.formats.registers.uls import read_uls
from app.formats.registers.uls_tables import table_named, tables_in_folder
from app.formats.tables.joins import Lookup
from app.formats.tables.options import TableOptions
from app.formats.text import decode_leniently
from app.uploads.broadcasting import read_season_file
from app.uploads.readers import pattern_type, read_data, takes_register
from app.uploads.registers.table import read_links

Reader: TypeAlias = Callable[[bytes, Path, Shape, TableOptions], Document]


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
class FileReader:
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

    def read(
        self, reference: dict[str, Any], shape: Shape, document: Document, season_field: str | None, read: Reader
    ) -> Document:
        """The file that a reference in a document names."""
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

    def antennas(self, deck: Document) -> dict[str, str]:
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
