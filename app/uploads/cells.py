"""Turns a row of cells into a request's fields. Each cell takes the type that its heading's field calls for."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from functools import cached_property, lru_cache
from typing import Any

from app.calculations.core.coercion import coerce_types
from app.calculations.core.shapes import Shape
from app.domain.errors import Location, RefusalError
from app.formats.tables.coordinates import coordinate
from app.formats.tables.headings import Heading, heading_at
from app.formats.tables.instants import InstantStyle
from app.formats.tables.numbers import NumberStyle
from app.formats.tables.options import AmbiguousError
from app.formats.tables.sheet import Cell, Row, text_of
from app.formats.tables.table import BOOLEANS, Table, cell_fault, key_of
from app.formats.yaml_text import read_yaml

_LATITUDE = re.compile(r"(latitude|^north|^south)_deg$")
_LONGITUDE = re.compile(r"(longitude|^east|^west)_deg$")
_MAX_ELEMENTS = 1000
POLARIZATIONS = {"v": "vertical", "vertical": "vertical", "h": "horizontal", "horizontal": "horizontal"}
COMMENT_HEADINGS = ("remark", "remarks", "note", "notes", "comment", "comments")
"""Headings that are ignored without being mapped."""


def field_named(heading: str) -> str:
    """A heading as a dotted field: `Interferers[0].TX power (dBW)` is `interferers.0.tx_power_dbw`."""
    parts = re.sub(r"\[(\d+)\]", r".\1.", heading).split(".")
    return ".".join(key for key in map(key_of, parts) if key != "")


@lru_cache(maxsize=4096)
def path_of(field: str) -> Location:
    """The keys of a dotted field."""
    return tuple(int(part) if re.fullmatch("[0-9]{1,9}", part) else part for part in field.split("."))


@lru_cache(maxsize=4096)
def shape_at(shape: Shape, path: Location) -> Shape:
    """The types allowed at a path below a shape."""
    return shape_at(shape.child(path[0]), path[1:]) if path else shape


def _is_number(shape: Shape) -> bool:
    return shape.takes(float) or shape.takes(int)


class Cells:
    """Reads the cells of a table, given the types allowed in each."""

    def __init__(self, table: Table, typed: Iterable[tuple[Cell, Shape]]) -> None:
        """`typed` has each cell with the types allowed in it. They show how the table writes numbers and dates."""
        self._table = table
        self._labels = {key_of(word): ours for word, ours in table.options.labels.items()}
        self._typed = {(cell, shape) for cell, shape in typed if isinstance(cell, str)}

    @cached_property
    def _numbers(self) -> NumberStyle:
        return self._table.style_of(cell for cell, shape in self._typed if _is_number(shape))

    @cached_property
    def _instants(self) -> InstantStyle:
        return InstantStyle((cell for cell, shape in self._typed if shape.takes(datetime)), self._table.options)

    @cached_property
    def _converted(self) -> dict[int, Heading]:
        """The columns whose values are not in the unit of their field, such as `EIRP (dBm)`."""
        found = {}
        for column, name in enumerate(self._table.fields):
            heading = heading_at(self._table, column)
            if name and heading and heading.unit and not name.endswith(heading.in_unit(heading.unit)):
                found[column] = heading
        return found

    def _in_own_unit(self, value: Any, column: int) -> Any:
        heading = self._converted.get(column)
        if heading is not None and isinstance(value, list):
            return [self._in_own_unit(one, column) for one in value]
        if heading is not None and isinstance(value, int | float):
            return heading.convert(value, str(heading.unit))
        return value

    def fields(self, row: Row, columns: Sequence[tuple[int, Location]], root: Shape) -> dict[str, Any]:
        """The nested fields of a row, from some columns and their paths. An empty cell gives no field."""
        row_number, cells = row
        found: dict[Any, Any] = {}
        for column, path in columns:
            if (cell := cells[column]) != "":
                try:
                    value = self.value(cell, str(path[-1]), shape_at(root, path))
                    _put(found, path, self._in_own_unit(value, column))
                except ValueError as error:
                    raise cell_fault(error, row_number, column) from None
        return {str(key): _with_lists(value) for key, value in found.items()}

    def value(self, cell: Cell, name: str, shape: Shape) -> Any:
        """One cell. A list or an object may be written in it as in YAML."""
        if isinstance(cell, str) and cell.startswith(("[", "{")) and (shape.names() or shape.child(0)):
            try:
                return coerce_types(read_yaml(cell.encode(errors="replace")).value, shape)
            except RefusalError as error:
                raise ValueError(error.faults[0].message) from None
        if shape.takes(datetime):
            return self._instants.instant(cell).isoformat()
        if _is_number(shape):
            return self._number(cell, name)
        if shape.takes(bool):
            return self._table.label(BOOLEANS)(cell)
        if member := shape.child(0):
            return [self.value(one, name, member) for one in self._elements(cell, member)]
        if isinstance(cell, date | time | timedelta) and shape:
            raise ValueError(f"Expected text, got {cell}. A spreadsheet may have turned it into a date or a time.")
        text = text_of(cell)
        if self._labels:
            text = self._labels.get(key_of(text), text)
        if name == "polarization":
            text = POLARIZATIONS.get(key_of(text), text)
        # One of the field's set words may be written in any case, and with spaces: `Quiet rural` is `quiet_rural`.
        return next((word for word in shape.words if key_of(word) == key_of(text)), text)

    def _number(self, cell: Cell, name: str) -> float:
        if _LATITUDE.search(name):
            return coordinate(cell, "NS")
        if _LONGITUDE.search(name):
            return coordinate(cell, "EW")
        return self._numbers.percent(cell) if "_percent" in name else self._numbers.number(cell)

    def _elements(self, cell: Cell, member: Shape) -> list[Cell]:
        """The elements of a list that is written in one cell."""
        if not isinstance(cell, str):
            return [cell]
        if not _is_number(member):
            return [part.strip() for part in re.split("[;,|\n]", cell) if part.strip()]
        parts: list[Cell] = list(re.split(r"\s*[;|]\s*|,?\s+", cell.strip(";, ")))
        if len(parts) > 1 or "," not in cell:
            return parts
        # Only commas without spaces are left. They separate the numbers, unless a single one can be a decimal comma.
        if cell.count(",") > 1 or "." in cell or not member.takes(float) or self._numbers.marks == {"."}:
            return list(cell.split(","))
        if self._numbers.marks != {","}:
            raise AmbiguousError(
                f"{cell} can be one number or two. Set the option decimal, or put a space between two."
            )
        return [cell]


def _put(tree: dict[Any, Any], path: Location, value: Any) -> None:
    """Set a value in nested mappings. An index is a key too, until `_with_lists` makes a list of its mapping."""
    for key in path[:-1]:
        tree = tree.setdefault(key, {})
        if not isinstance(tree, dict):
            break
    if not isinstance(tree, dict) or path[-1] in tree:
        raise ValueError("Another cell of this row sets the same field or its parent. Keep only one.")
    if any(isinstance(key, int) and key >= _MAX_ELEMENTS for key in path):
        raise ValueError(f"A list index in a heading must be below {_MAX_ELEMENTS}.")
    tree[path[-1]] = value


def _with_lists(value: Any) -> Any:
    """Numbered members become a list, in order, whether they count from 0 or from 1."""
    if not isinstance(value, dict):
        return value
    if value and all(isinstance(key, int) for key in value):
        return [_with_lists(value[key]) for key in sorted(value)]
    return {str(key): _with_lists(member) for key, member in value.items()}
