"""Maps each column of a register to a field, and rejects ambiguous columns."""

import difflib
import math
import re
from contextlib import suppress
from statistics import median

from app.calculations.core.shapes import Shape
from app.calculations.interference.registers.links import POINTING, STATION
from app.domain.errors import UnreadableError
from app.formats.tables.coordinates import read_places, refuse_stray_parts
from app.formats.tables.headings import Heading, fields_meant, grid_fields, heading_at, meanings_of, words_of
from app.formats.tables.options import TableOptions
from app.formats.tables.sheet import Sheet
from app.formats.tables.table import BOOLEANS, IGNORE, Table, key_of
from app.formats.tables.vocabulary import DENSITY, TO_MHZ

RETURN_FIELDS = ("return_frequency_mhz", "return_offset_mhz", "duplex_spacing_mhz", "return_eirp_dbw")
"""The columns that describe the other direction of a row's link."""
PLACE_PART = re.compile("[tr]x_(l(at|ong)itude_[a-z]+|locator)")
"""The columns that a coordinate is made from."""
_OTHER_DIRECTION = frozenset(("return", "reverse", "paired", "duplex", "2", "b", "high", "upper"))
_OF_A_BAND = frozenset(("band", "subband", "range", "plan", "minutes", "max", "minimum", "maximum", "start", "stop"))
_OFFSET = frozenset(("duplex", "offset", "shift", "spacing", "separation", "split"))
_FREQUENCY = re.compile(r"fr[eé][qkc]|hz\b|^f ?\d")
_MIN_LOCATOR = 8
"""A square of 6 characters is kilometres wide, which is enough to turn a beam off its victim."""
_LIKELY = {"frequency_mhz": (100, 100_000), "return_frequency_mhz": (100, 100_000), "bandwidth_hz": (1e3, 5e9)}
"""The usual range of each field. A column without a unit is read in the one unit that puts it in that range."""


def optional_fields(link: Shape) -> tuple[str, ...]:
    """The fields of an end that may be missing. The service takes a register's ground heights from the terrain."""
    return ("tx_ground_m", "rx_ground_m") if link.child("unreadable") else ()


def register_table(sheet: Sheet, options: TableOptions, link: Shape) -> Table:
    """The table, with a field for each column that is read."""

    def takes(field: str) -> bool:
        return bool(PLACE_PART.fullmatch(field) or link.child(field) or field in RETURN_FIELDS)

    def headings(text: str) -> list[Heading]:
        return [one for one in meanings_of(text) if takes(one.field)]

    def field_of(text: str) -> str | None:
        if link.child(key_of(text)):
            return key_of(text)
        return next((one.field for one in headings(text) if not _is_fallback(one)), None)

    def second_choices(text: str) -> list[str]:
        fields = [one.field for one in headings(text) if one.quantity not in ("x", "y")]
        return [*fields, "return_frequency_mhz"] if fields == ["frequency_mhz"] and "rx" in words_of(text) else fields

    def last_choices(text: str) -> list[str]:
        return ["id"] if "name" in fields_meant(text) else list(filter(takes, grid_fields(text)))

    needed = [
        ["tx_latitude_deg", "rx_latitude_deg", "tx_locator", "rx_locator"],
        ["bandwidth_hz", "emission_designator"],
    ]
    if options.rows is None:
        _refuse_station_rows(sheet, options)
    table = Table(
        sheet,
        options,
        field_of,
        needed,
        second_choices=second_choices,
        last_choices=last_choices,
        keeps_invalid_rows=True,
    )
    settle_columns(table, link)
    _require_end_columns(table, link)
    table.note_unused_columns()
    return table


def _refuse_station_rows(sheet: Sheet, options: TableOptions) -> None:
    """Explain a table that starts with a header whose only latitude is of neither end."""
    if options.columns or not sheet.rows:
        return
    line, cells = sheet.rows[0]
    places = [one for cell in cells for one in meanings_of(str(cell)) if one.quantity in ("latitude", "locator", "y")]
    if [(one.quantity, one.end) for one in places] == [("latitude", "")] and len(cells) > 5:
        message = (
            "The header has no column for tx_latitude_deg or rx_latitude_deg. If each row is one station, map its "
            "transmit or receive flag to role with the option columns, or set the option rows."
        )
        raise UnreadableError(message, code="missing_column", line=line)


def settle_columns(table: Table, link: Shape) -> None:
    """Join the parts of each coordinate, and reject the unused columns that may matter."""
    for end in ("tx_", "rx_"):
        read_places(table, end, _MIN_LOCATOR)
    refuse_stray_parts(table)
    for column, name in enumerate(table.fields):
        if name is None and table.column_has_values(column):
            _refuse_if_it_matters(table, column, link)


def _is_fallback(heading: Heading) -> bool:
    """Whether a column holds its field only if no other column does."""
    if heading.field in ("frequency_mhz", "bandwidth_hz"):
        return heading.end == "rx"
    return heading.quantity in ("id", "erp", "x", "y", "locator")


def _require_end_columns(table: Table, link: Shape) -> None:
    """Reject a table in which a required column is missing."""
    ends = [end for end in ("tx", "rx") if any(f"{end}_{name}" in table.fields for name in STATION)]
    needed = [[f"{end}_{name}"] for end in ends for name in STATION if f"{end}_{name}" not in optional_fields(link)]
    if len(ends) == 1:
        other = "rx" if ends == ["tx"] else "tx"
        needed += [[f"{ends[0]}_{name}", f"{other}_latitude_deg"] for name in POINTING]
    if "tx" in ends:
        needed.append(["eirp_dbw", "tx_power_dbw"])
    if link.child("unreadable") or "frequency_mhz" in link.required():
        needed.append(["frequency_mhz"])
    if missing := [" or ".join(group) for group in needed if not any(name in table.fields for name in group)]:
        message = f"The header has no column for {', '.join(missing)}."
        if unused := [str(text)[:40] for text, name in zip(table.headings, table.fields, strict=True) if not name]:
            message += f" Its other headings are: {', '.join(unused[:20])}."
        message += " The option columns can map your headings, each to a field with its unit, such as eirp_dbm."
        raise UnreadableError(message, code="missing_column", line=table.header_row or None)


def _refuse_if_it_matters(table: Table, column: int, link: Shape) -> None:
    """Reject an unused column if ignoring it could lose a direction, a power, a place or a value."""
    text = str(table.headings[column])
    words = set(words_of(text))
    absent = [name for name in link.names() if name not in table.fields]
    with_end = [one.field for one in meanings_of(f"tx {text}") if one.quantity not in ("x", "y", "erp")]
    powers = {"eirp", "erp"} if "eirp_dbw" in table.fields else {"eirp", "erp", "power"}
    is_power = bool(words & powers) and words.isdisjoint(DENSITY) and not meanings_of(text)
    is_second = bool(words & {*_OTHER_DIRECTION, "max", "maximum", "peak"}) or {"rx", "eirp"} <= words
    problem = None
    if _holds_other_frequencies(table, column):
        problem = "This seems to give the frequency of the other direction. Map it to return_frequency_mhz or to "
        problem += "duplex_spacing_mhz, or"
    elif is_power and is_second:
        problem = "This seems to be a second power. Map it to eirp_dbw or to return_eirp_dbw, with its unit, or"
    elif words & {"latitude", "longitude"}:
        problem = "This seems to be part of a coordinate. Map it to a field such as tx_longitude_hemisphere, or"
    elif words & {"repeater", "reflector", "passive"} and _says_yes(table, column):
        problem = "A path over a repeater needs a row for each leg, to point its antennas correctly. Then map this"
    elif with_end and with_end[0] in absent and not with_end[0].endswith(POINTING):
        problem = f"This column does not say TX or RX. Map it to {with_end[0]}, to the receiver's field, or"
    elif nearest := difflib.get_close_matches(key_of(text)[:100], absent, n=1, cutoff=0.88):
        problem = f"Unknown column. Did you mean {nearest[0]!r}? Map it to a field, or"
    if problem is not None:
        raise table.ambiguous_column(column, f"{problem} to {IGNORE}")


def _says_yes(table: Table, column: int) -> bool:
    """Whether any cell says more than no."""
    keys = {key_of(cells[column]) for _, cells in table.rows}
    return any(BOOLEANS.get(key, key not in ("", "none", "n_a", "na")) for key in keys)


def _holds_other_frequencies(table: Table, column: int) -> bool:
    """Whether a column seems to give a second channel: by its heading, or by values near the row's frequency."""
    words = words_of(str(table.headings[column]))
    if "frequency_mhz" not in table.fields:
        return False
    first = table.fields.index("frequency_mhz")
    pairs = {(cells[column], cells[first]) for _, cells in table.rows if cells[column] not in ("", cells[first])}
    if "frequency" in words and ("rx" in words or not _OTHER_DIRECTION.isdisjoint(words)):
        return bool(pairs)
    is_offset = not _OFFSET.isdisjoint(words) and {"channel", "m", "ft", "antenna", "diversity"}.isdisjoint(words)
    if not (is_offset or _FREQUENCY.search(" ".join(words))) or not _OF_A_BAND.isdisjoint(words):
        return False
    own_heading = heading_at(table, first)
    own_unit = (own_heading and own_heading.unit) or "mhz"
    unit = next((word for word in words if word in TO_MHZ), own_unit)
    for other, own in pairs:
        with suppress(ValueError):
            other_mhz = TO_MHZ[unit](table.style.number(other))
            own_mhz = TO_MHZ[own_unit](table.style.number(own))
            # The two directions are 0.5 % to 15 % apart. A round 7500 is the name of a band.
            apart_mhz = min(abs(other_mhz - own_mhz), abs(other_mhz) if is_offset else math.inf)
            if 0.005 * own_mhz < apart_mhz < 0.15 * own_mhz and (is_offset or other_mhz % 500 != 0):
                return True
    return False


def column_unit(table: Table, column: int, heading: Heading) -> str:
    """The unit of the cells that name none: that of the heading, or else the only one that the values allow."""
    if heading.unit is not None:
        return heading.unit
    text = str(table.headings[column])[:60]
    possible = list(heading.units)
    if "deg" in possible or len(possible) == 1:
        return possible[0]
    if "dbi" in possible:
        table.notes.append(f"The column {text} was taken to be in dBi.")
        return "dbi"
    if heading.field in _LIKELY:
        values = []
        for _, cells in table.rows:
            with suppress(ValueError):
                values.append(table.style.number(cells[column]))
        low, high = _LIKELY[heading.field]
        if values:
            typical = median(values)
            if likely := [unit for unit in possible if low <= heading.units[unit](typical) <= high]:
                possible = likely
    if "ft" in possible:
        possible = ["m", "ft"]
    if len(possible) > 1:
        choices = " or ".join(heading.in_unit(unit) for unit in possible)
        raise table.ambiguous_column(column, f"The heading {text} has no unit. Add one, or map it to {choices}")
    table.notes.append(f"The column {text} has no unit. By its values it was read as {heading.in_unit(possible[0])}.")
    return possible[0]
