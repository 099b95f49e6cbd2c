"""Turns the rows of a register's table into records of a link's fields."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

from app.calculations.core.shapes import Shape
from app.calculations.interference.registers.links import POINTING, STATION, LinkFields
from app.domain.errors import InputError
from app.domain.interference.designators import DESIGNATOR, agrees, bandwidth_hz_of
from app.formats.tables.coordinates import coordinate
from app.formats.tables.headings import Heading, heading_at, meanings_of, unit_named
from app.formats.tables.options import AmbiguousError
from app.formats.tables.sheet import UNCALCULATED, Cell, Uncalculated, cell_name, some_of, text_of
from app.formats.tables.table import IGNORE, Table, cell_fault, key_of
from app.uploads.cells import POLARIZATIONS, Cells
from app.uploads.registers.columns import RETURN_FIELDS, column_unit, optional_fields
from app.uploads.registers.return_links import Record, return_links

_WITH_UNIT = re.compile(r"(?P<number>.*\d) ?(?P<unit>[A-Za-z]{1,6})")
_FIELDS_OF_END = {end: [f"{end}_{name}" for name in STATION] for end in ("tx", "rx")}
_POINTING_FIELDS = [f"{end}_{name}" for end in ("tx", "rx") for name in POINTING]

# The notes on a table. Each is followed by the lines or the cells that it concerns.
_CONTRADICTED = "The designator contradicts the bandwidth in these lines, and the wider was used"
_UNCODED = "The designator gives no bandwidth in these lines, so the stated one was used"
_REPOINTED = "A link's antennas point at each other, so the pointing in these lines was not used"
_OTHER_POLARIZATIONS = "These polarisations are neither V nor H, and count as not known"
_RETURNS = (
    "The return direction was added for these lines, with the same antennas and, unless its e.i.r.p. is given, the "
    "same transmitter output"
)
_NOTES = (_CONTRADICTED, _UNCODED, _REPOINTED, _OTHER_POLARIZATIONS)


@cache
def _bounds() -> dict[str, tuple[float, float]]:
    """The bounds of a link's numbers. The reader checks them itself, so that it can name the cell of a wrong value."""
    schemas = {name: one.get("anyOf", [one])[0] for name, one in LinkFields.model_json_schema()["properties"].items()}
    return {name: (one["minimum"], one["maximum"]) for name, one in schemas.items() if "minimum" in one}


class _Column:
    """Turns the cells of a column into the values of its field."""

    def __init__(self, table: Table, column: int, heading: Heading) -> None:
        self._table = table
        self._column = column
        self._heading = heading
        self._bounds = _bounds().get(str(table.fields[column]), (-math.inf, math.inf))

    @cached_property
    def _unit(self) -> str:
        """The column's unit. It is not asked for while every cell brings its own, so the heading then needs none."""
        return column_unit(self._table, self._column, self._heading)

    def number(self, cell: Cell) -> float:
        """A number, which may have its unit after it. A bandwidth may be a designator."""
        if isinstance(cell, str) and not cell.replace(".", "").isdigit():
            written = _WITH_UNIT.fullmatch(cell)
            if written is not None and (unit := unit_named(written["unit"])) in self._heading.units:
                return self._converted(self._table.style.number(written["number"]), unit)
            if self._heading.field == "bandwidth_hz" and DESIGNATOR.fullmatch(cell.upper()):
                return bandwidth_hz_of(cell)
        return self._converted(self._table.style.number(cell), self._unit)

    def angle(self, cell: Cell) -> float:
        """A latitude or a longitude."""
        return self._converted(coordinate(cell, "NS" if "latitude" in self._heading.field else "EW"), "deg")

    def _converted(self, number: float, unit: str) -> float:
        value = self._heading.convert(number, unit)
        low, high = self._bounds
        if not low <= value <= high:
            raise ValueError(f"{self._heading.field} must be from {low:g} to {high:g}, got {value:g}.")
        return value


class Reading:
    """The records of a table, as they are filled in."""

    def __init__(self, table: Table, link: Shape) -> None:
        self._table = table
        self._link = link
        self.records: list[Record] = [{} for _ in table.rows]
        self._optional = optional_fields(link)
        self._without_return: set[int] = set()
        """The rows whose return direction cannot be read."""
        self._noted: dict[str, list[Any]] = {note: [] for note in _NOTES}
        for index, (number, _) in enumerate(table.rows):
            if number in table.misaligned_rows:
                self._mark_unusable(index, *table.misaligned_rows[number])

    def _line(self, index: int) -> int:
        """The number in the file of a record's row."""
        number, _ = self._table.rows[index]
        return number

    def _mark_unusable(self, index: int, column: int, cause: str | ValueError) -> None:
        """Mark a row as unreadable by its first fault. Where a link cannot be so marked, the table is refused."""
        number = self._line(index)
        # An error that an option resolves concerns the whole table.
        if not self._link.child("unreadable") or isinstance(cause, AmbiguousError):
            raise cell_fault(cause, number, column)
        self.records[index].setdefault("unreadable", self._fault_text(index, column, str(cause)))

    def _fault_text(self, index: int, column: int, cause: str) -> str:
        number = self._line(index)
        return f"Line {number}, cell {cell_name(number, column)} ({str(self._table.headings[column])[:60]}): {cause}"

    def read_columns(self) -> None:
        """Fill the records from each column that holds a field."""
        for column, name in enumerate(self._table.fields):
            if name and name != IGNORE and (self._link.child(name) or name in RETURN_FIELDS):
                self._read_column(column, name)

    def _read_column(self, column: int, name: str) -> None:
        """Each distinct cell is read once, since a register repeats its sites and channels."""
        parse = self._parser(column, name)
        known: dict[Cell, Any] = {}
        for index, (number, cells) in enumerate(self._table.rows):
            cell = cells[column]
            if number in self._table.misaligned_rows and name != "id":
                continue
            try:
                if isinstance(cell, Uncalculated):
                    raise ValueError(UNCALCULATED)
                if cell == "":
                    continue
                if cell not in known or isinstance(cell, bool):  # True would be found as 1.0.
                    known[cell] = parse(cell)
            except ValueError as error:
                self._mark_unusable(index, column, error)
                if name in RETURN_FIELDS:
                    self._without_return.add(index)
            else:
                if known[cell] is not None:
                    self.records[index][name] = known[cell]

    def _parser(self, column: int, name: str) -> Callable[[Cell], Any]:
        if name == "id":
            return text_of
        if name == "polarization":
            return self._polarization
        heading = heading_at(self._table, column)
        if heading is None and (name in RETURN_FIELDS or name.endswith("itude_deg")):
            # An `RX frequency` beside the transmitter's, or a locator.
            [own, *_] = meanings_of(name)
            written = meanings_of(self._table.mapped_heading(column))
            heading = replace(own, unit=written[0].unit) if written and name in RETURN_FIELDS else own
        if heading is not None and heading.units:
            reader = _Column(self._table, column, heading)
            return reader.angle if name.endswith("itude_deg") else reader.number
        shape = self._link.child(name)
        cells = Cells(self._table, ((row[column], shape) for _, row in self._table.rows))
        return lambda cell: cells.value(cell, name, shape)

    def _polarization(self, cell: Cell) -> str | None:
        labels = {key_of(yours): key_of(ours) for yours, ours in self._table.options.labels.items()}
        found = POLARIZATIONS.get(labels.get(key_of(cell), key_of(cell)))
        if found is None:
            self._noted[_OTHER_POLARIZATIONS].append(text_of(cell))
        return found

    def finish_rows(self) -> None:
        """Name each row, require its values, and keep one of two values that say the same."""
        for index, record in enumerate(self.records):
            record.setdefault("id", f"line {self._line(index)}")
            self._require_values(index)
            if "eirp_dbw" in record:
                record.pop("tx_power_dbw", None)
            self._resolve_pointing(index)
            if "emission_designator" in record:
                self._resolve_bandwidth(index)
        self._add_notes()

    def _add_notes(self) -> None:
        table = self._table
        for text, items in self._noted.items():
            if items:
                table.notes.append(f"{text}: {some_of(items)}.")
        if "eirp_dbw" in table.fields and "tx_power_dbw" in table.fields:
            table.notes.append("Where a row has both an e.i.r.p. and a transmitter's power, the e.i.r.p. was used.")

    def add_returns(self) -> None:
        """Add a row for the other direction of each two-way link that has none in the table."""
        table = self._table
        for index in self._without_return:
            self.records[index].pop("frequency_mhz", None)  # By this alone the row could be judged harmless.
        # Spacings are mostly written without a sign, whichever side the return is on.
        is_signed = any(record.get("duplex_spacing_mhz", 0) < 0 for record in self.records) or any(
            table.read("duplex_spacing_mhz", lambda cell: text_of(cell).startswith("+"))
        )
        found = return_links(self.records, is_signed)
        for index, record, problem in found:
            table.rows.append(table.rows[index])
            self.records.append(record)
            if problem is not None:
                self._mark_unusable(len(self.records) - 1, table.fields.index("duplex_spacing_mhz"), problem)
        if found:
            table.notes.append(f"{_RETURNS}: {some_of([self._line(index) for index, _, _ in found])}.")

    def _resolve_pointing(self, index: int) -> None:
        """Only a station alone keeps its azimuth and elevation."""
        record = self.records[index]
        is_link = "tx_latitude_deg" in record and "rx_latitude_deg" in record
        if is_link and not record.keys().isdisjoint(_POINTING_FIELDS):
            self._noted[_REPOINTED].append(self._line(index))
            for name in _POINTING_FIELDS:
                record.pop(name, None)

    def _resolve_bandwidth(self, index: int) -> None:
        """Replace the designator with a bandwidth in Hz. Of two that differ, the wider hides no interference."""
        record = self.records[index]
        stated_hz = record.get("bandwidth_hz")
        try:
            coded_hz = bandwidth_hz_of(record.pop("emission_designator"))
        except InputError as error:
            if stated_hz is None:
                self._mark_unusable(index, self._table.fields.index("emission_designator"), str(error))
            else:
                self._noted[_UNCODED].append(self._line(index))
            return
        if stated_hz is None:
            record["bandwidth_hz"] = coded_hz
        elif not agrees(coded_hz, stated_hz):
            record["bandwidth_hz"] = max(coded_hz, stated_hz)
            self._noted[_CONTRADICTED].append(self._line(index))

    def _require_values(self, index: int) -> None:
        """Mark a row unusable if a required cell is empty. An end of which nothing is given is simply absent."""
        record = self.records[index]
        needed = [["frequency_mhz"], ["bandwidth_hz", "emission_designator"]]
        for end, names in _FIELDS_OF_END.items():
            missing = [[name] for name in names if name not in record]
            if len(missing) < len(names):
                needed += missing
                if end == "tx":
                    needed.append(["eirp_dbw", "tx_power_dbw"])
        for group in needed:
            if group[0] not in self._optional and record.keys().isdisjoint(group):
                for name in group:
                    if name in self._table.fields:
                        self._mark_unusable(index, self._table.fields.index(name), "The cell is empty.")
