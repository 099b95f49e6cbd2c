"""Latitudes and longitudes as people write them: in one cell, in several columns, or as a Maidenhead locator."""

import re

from app.domain.errors import InputError
from app.domain.locators import square_of
from app.formats.tables.headings import heading_at, meanings_of, words_of
from app.formats.tables.numbers import PLAIN, SIGNS
from app.formats.tables.sheet import Cell, Uncalculated, some_of, text_of
from app.formats.tables.table import IGNORE, Table, key_of
from app.formats.tables.vocabulary import ANGLE_PARTS

_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"""([NSEW+-]?)\s*{_PART}\s*(?:[°ºD:\s]\s*(?:{_PART}\s*(?:['′’:\s]\s*(?:{_PART}\s*(?:"|″|”|''|′′|’’)?)?)?)?)?\s*([NSEW]?)"""
)
"""Its groups are a sign or hemisphere before, the degrees, minutes and seconds, and a hemisphere after."""
_SIXTIETHS = r"(\d\d(?:[.,]\d+)?)"
_OTHER_NOTATIONS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (rf"(\d+)-(\d+)-{_PART}\s*([NSEW])", r"\1 \2 \3 \4"),  # 39-10-55.0 N. Without the hemisphere it may be a date.
        (rf"(\d{{1,3}}) ?([NSEW]) ?(\d\d){_SIXTIETHS}", r"\1 \3 \4 \2"),  # 52N0830
        (rf"(\d{{1,3}}) ?([NSEW]) ?({_SIXTIETHS}|\d\d?[.,\d]*['′’:\s].*)", r"\1 \3 \2"),  # 52N08 and 52N08'30''
        (rf"(\d\d(?=.*[NS])|\d{{3}}(?=.*[EW]))(\d\d){_SIXTIETHS}? ?([NSEW])", r"\1 \2 \3 \4"),  # 520830N and 00438E
    )
]
_EXTRA_PART = re.compile(r"(latitude|longitude) (m|minutes|s|seconds|hem\w*)")


class _InvalidCoordinate(str):
    """Placeholder for a coordinate that cannot be read. Its text is the error message."""

    __slots__ = ()


def coordinate(cell: Cell, hemispheres: str) -> float:
    """Degrees, also from degrees, minutes and seconds; `hemispheres` is `NS` or `EW`."""
    if isinstance(cell, float):
        return cell
    if isinstance(cell, _InvalidCoordinate):
        raise ValueError(cell)
    text = str(cell).translate(SIGNS).upper()
    # 12E30 is east to a navigator, so an exponent needs its sign, or a fraction before it.
    if PLAIN.fullmatch(plain := text.replace(",", ".")) and not re.fullmatch(r"[-+]?\d+E\d+", text):
        return float(plain)
    for notation, replacement in _OTHER_NOTATIONS:
        if written := notation.fullmatch(text):
            text = written.expand(replacement)
            break
    if not isinstance(cell, str) or not (found := _ANGLE.fullmatch(" ".join(text.split()))):
        raise ValueError(f"Expected degrees, such as 45.52 or 45°31'12\"{hemispheres[0]}, got {str(cell)[:60]!r}.")
    before, *parts, after = found.groups()
    if before and after:
        raise ValueError(f"{cell} has both a sign and a hemisphere. Keep one.")
    side = before + after  # At most one of them is not empty.
    if side not in ("", "+", "-", *hemispheres):
        raise ValueError(
            f"{cell} has the hemisphere {side}, and this column takes {hemispheres[0]} or {hemispheres[1]}."
        )
    values = [float(part.replace(",", ".")) for part in parts if part]
    if any(value >= 60 for value in values[1:]) or not all(value.is_integer() for value in values[:-1]):
        raise ValueError(
            f"{cell} is not a valid angle: minutes and seconds are below 60, and only the last part has decimals."
        )
    degrees = sum(value / 60**place for place, value in enumerate(values))
    return -degrees if side in ("S", "W", "-") else degrees


def bounded_coordinate(cell: Cell, hemispheres: str, most: float) -> float:
    """A coordinate with a range check, for a table whose values no request model validates."""
    if not abs(value := coordinate(cell, hemispheres)) <= most:
        raise ValueError(f"Expected degrees up to {most}, got {value:g}.")
    return value


def place_fields(text: str) -> list[str]:
    """The coordinate, the part of one or the locator that a heading names."""
    return [
        one.field for one in meanings_of(text) if one.quantity in ("latitude", "longitude", "angle_part", "locator")
    ]


def read_places(table: Table, prefix: str = "", least_locator: int = 4) -> None:
    """Leave each place in its two columns of degrees, whichever way the table gives it.

    `prefix` is that of the field names. A locator of fewer characters than `least_locator` is too coarse.
    """
    join_coordinates(table, prefix)
    if f"{prefix}locator" in table.fields:
        _place_by_locators(table, prefix, least_locator)


def join_coordinates(table: Table, prefix: str = "") -> None:
    """Put all that the columns and the heading say of a coordinate into its one cell, for `coordinate` to read."""
    for column, name in enumerate(table.fields):
        if name is None or not name.startswith(prefix) or not name.endswith(("latitude_deg", "longitude_deg")):
            continue
        parts = [f"{name.removesuffix('_deg')}_{part}" for part in ANGLE_PARTS]
        columns = [column, *(table.fields.index(part) for part in parts if part in table.fields)]
        heading = heading_at(table, column)
        unit = None if heading is None else heading.unit
        if len(columns) > 1 or unit not in (None, "deg"):
            has_gap = parts[1] in table.fields and parts[0] not in table.fields
            for _, cells in table.rows:
                cells[column] = _joined([cells[at] for at in columns], unit, has_gap)
        for at in columns[1:]:
            table.fields[at] = IGNORE


def _joined(cells: list[Cell], unit: str | None, has_gap: bool) -> Cell:
    if all(cell == "" and not isinstance(cell, Uncalculated) for cell in cells):
        return ""
    if has_gap or "" in cells or any(isinstance(cell, Uncalculated) for cell in cells):
        return _InvalidCoordinate("A part of this coordinate is missing.")
    text = " ".join(text_of(cell) for cell in cells)
    text = re.sub("(?i)(north|south|east|west)$", lambda word: word[0][0], text)
    if unit == "dms" and re.fullmatch(r"[-+]?\d+[.,]\d+", text):
        return _InvalidCoordinate(f"The heading says degrees, minutes and seconds, but {text} is one number.")
    if unit not in ("south", "w") or re.search("[NSEW]", text.upper()):
        return text
    if text.translate(SIGNS).startswith("-"):
        return _InvalidCoordinate("The heading and this cell both give a hemisphere. Keep one.")
    return f"{text.removeprefix('+')} {unit[0]}"


def _place_by_locators(table: Table, prefix: str, least_length: int) -> None:
    """Give a row without coordinates those of the centre of its locator's square."""
    column = table.fields.index(f"{prefix}locator")
    table.fields[column] = IGNORE
    north, east = (_column_of_degrees(table, f"{prefix}{name}_deg", column) for name in ("latitude", "longitude"))
    elsewhere = []
    for number, cells in table.rows:
        locator = text_of(cells[column])
        is_unplaced = cells[north] in ("", locator) and cells[east] in ("", locator)
        if locator == "":
            continue
        try:
            square = square_of(locator)
            if not is_unplaced:
                if not square.contains(coordinate(cells[north], "NS"), coordinate(cells[east], "EW")):
                    elsewhere.append(number)
            elif len(locator) < least_length:
                raise InputError(
                    f"The locator {locator} is too coarse. Give coordinates, or {least_length} characters."
                )
            else:
                cells[north], cells[east] = square.latitude_deg, square.longitude_deg
        except ValueError as error:
            if is_unplaced:
                cells[north] = cells[east] = _InvalidCoordinate(error)
    if elsewhere:
        table.notes.append(
            f"The coordinates lie outside the locator's square in these rows: {some_of(elsewhere)}. They were used."
        )


def _column_of_degrees(table: Table, field: str, locators: int) -> int:
    """The column of a coordinate. If there is none, that of the locators becomes it, or else a new one."""
    if field in table.fields:
        column = table.fields.index(field)
        heading = heading_at(table, column)
        if heading is None or heading.quantity not in ("x", "y"):
            return column
        table.fields[column] = None  # Beside locators, these may be of a map's grid.
    if table.fields[locators] == IGNORE:
        table.fields[locators] = field
        return locators
    table.fields.append(field)
    table.headings = [*table.headings, field]
    for _, cells in table.rows:
        cells.append("")
    return len(table.fields) - 1


def refuse_stray_parts(table: Table) -> None:
    """Refuse an unused column that seems to hold minutes, seconds or hemispheres. Without it the places are wrong."""
    for column, name in enumerate(table.fields):
        if name is not None or not table.column_has_values(column):
            continue
        signs = set(map(key_of, {cells[column] for _, cells in table.rows})) - {"", "n", "north", "e", "east"}
        holds_hemispheres = bool(signs) and (signs <= {"s", "south"} or signs <= {"w", "west"})
        if holds_hemispheres or _EXTRA_PART.fullmatch(" ".join(words_of(str(table.headings[column])))):
            problem = "This column seems to be part of a coordinate."
            raise table.ambiguous_column(
                column, f"{problem} Map it to a field such as latitude_minutes or tx_longitude_hemisphere, or to ignore"
            )
