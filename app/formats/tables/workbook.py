"""From the bytes of an XLSX or XLS workbook to the cells that its user sees."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, time, timedelta
from typing import Any

import openpyxl
import xlrd
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900, from_excel, to_excel

from app.domain.errors import LimitError, RefusalError, UnreadableError
from app.formats.tables.sheet import (
    EXCEL_ROWS,
    MOST_COLUMNS,
    SPACE,
    UNPACKED_PER_BYTE,
    Cell,
    Merge,
    Row,
    Sheet,
    ShownWithHours,
    ShownWithoutSeconds,
    Uncalculated,
    allow_cells,
    cell_name,
    some_of,
    too_large,
)
from app.settings import ENV_PREFIX, settings

_LONGEST_CLOCK_DAYS = 1000
"""A cell that shows only a time and holds more days than this holds a date."""


def read_workbook(data: bytes, wanted: str | None) -> Sheet:
    """The sheet of that name, or the only visible one with data."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that do not matter here
            return _chosen_sheet(_Xlsx(data) if data.startswith(b"PK") else _Xls(data), wanted)
    except (RefusalError, MemoryError):
        raise
    except Exception:  # the libraries pass on whatever their parsers trip on
        raise UnreadableError(
            "This is not a readable Excel workbook, or it is encrypted. Save it as XLSX or CSV."
        ) from None


def _chosen_sheet(book: "_Xlsx | _Xls", wanted: str | None) -> Sheet:
    names = [name for name, visible in book.visible.items() if visible or wanted]
    chosen = [name for name in names if wanted is None or name.strip().casefold() == wanted.strip().casefold()]
    filled = {name: sheet for name in chosen if (sheet := book.sheet(name)).rows}
    if len(filled) > 1 or (wanted and not filled):
        problem = f"has no sheet {wanted!r} with data" if wanted else "has several sheets with data"
        raise UnreadableError(
            f"The workbook {problem}. Set the option sheet to one of: {', '.join(filled or names)}.", code="ambiguous"
        )
    sheet = next(iter(filled.values()), Sheet([]))
    if not wanted and (hidden := [name for name, visible in book.visible.items() if not visible]):
        sheet.notes.append(f"Hidden sheets were not read: {some_of(hidden)}. The option sheet chooses one.")
    return sheet


def _filled_rows(rows: Iterable[list[Cell]]) -> list[Row]:
    filled: list[Row] = []
    spanned = 0
    for number, cells in enumerate(rows, 1):
        if len(cells) > MOST_COLUMNS or number > EXCEL_ROWS:
            raise too_large(number)
        spanned += len(cells)
        allow_cells(spanned)
        if any(cell != "" for cell in cells):
            filled.append((number, cells))
    return filled


def _note_hidden_rows(sheet: Sheet, hidden: set[int]) -> None:
    if read := [number for number, _ in sheet.rows if number in hidden]:
        sheet.notes.append(f"Rows that are hidden or filtered out were read like the others: {some_of(read)}.")


def _symbols(number_format: str) -> str:
    """A number format without its literal text, colours and locale."""
    return re.sub(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]', "", number_format.lower())


def _number(value: float, number_format: str) -> Cell:
    # A cell that shows 90 % holds 0.9.
    if "%" in number_format and "%" in _symbols(number_format):
        return f"{100 * value:.15e}%"
    return float(value)


def _moment(days: float, number_format: str, epoch: datetime) -> Cell:
    """A date, or a length of time that remembers which of its parts the sheet shows."""
    symbols = _symbols(number_format)
    has_date = "y" in symbols or "d" in symbols
    if days >= _LONGEST_CLOCK_DAYS or (has_date and days >= 1):
        return from_excel(days, epoch)
    milliseconds = round(days * 86_400_000)
    if "h" not in symbols:
        return timedelta(milliseconds=milliseconds)
    return (ShownWithHours if "s" in symbols else ShownWithoutSeconds)(milliseconds=milliseconds)


def _tags(xml: bytes, name: bytes, having: bytes = b"") -> Iterator[Mapping[bytes, bytes]]:
    """The attributes of each element of a name whose tag contains `having`.

    openpyxl gives no merges or hidden rows when it reads a sheet as a stream.
    """
    if having not in xml:
        return
    for tag in re.finditer(rb"<(?:\w{1,20}:)?%b\s(?P<attributes>[^<>]*)>" % name, xml):
        if having in tag["attributes"]:
            yield dict(re.findall(rb"""\b(\w{1,30})\s*=\s*["']([^"']*)["']""", tag["attributes"]))


class _Xlsx:
    """A workbook of Excel 2007 or later. `visible` tells for each sheet, by its name, whether it is shown."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        limit = UNPACKED_PER_BYTE * settings().max_body_bytes
        if sum(member.file_size for member in self._archive.infolist()) > limit:
            raise LimitError(f"The workbook unpacks to more than {limit:,} bytes ({ENV_PREFIX}MAX_BODY_BYTES × 4).")
        reader: Any = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
        reader.read()
        self._book = reader.wb
        self._paths = {sheet.name: relation.target for sheet, relation in reader.parser.find_sheets()}
        self.visible = {sheet.title: sheet.sheet_state == "visible" for sheet in self._book.worksheets}
        parts = (self._archive.read(name) for name in self._archive.namelist() if name.endswith("workbook.xml"))
        calculation = next(_tags(b"".join(parts), b"calcPr"), {})
        # A program that cannot calculate stores 0 or nothing for a formula, and asks Excel to calculate on loading.
        self._never_calculated = calculation.get(b"fullCalcOnLoad") in (b"1", b"true")
        self._may_be_stale = self._never_calculated or calculation.get(b"calcOnSave") in (b"0", b"false")

    def sheet(self, name: str) -> Sheet:
        values = self._book[name]
        values.reset_dimensions()  # some programs write a wrong size, which would cut the table short
        xml = self._archive.read(self._paths[name])
        if re.search(rb"<(\w{1,20}:)?f[ >/]", xml):  # An element f is a formula.
            sheet = self._with_formulas(values, name)
        else:
            sheet = Sheet(_filled_rows([self._cell(cell) for cell in row] for row in values.iter_rows()))
        for merge in _tags(xml, b"mergeCell"):
            left, top, right, bottom = range_boundaries(merge[b"ref"].decode())
            if left and top and right and bottom:
                sheet.merges.append(Merge(range(top, bottom + 1), range(left - 1, min(right, MOST_COLUMNS))))
        hidden = (row for row in _tags(xml, b"row", b"hidden") if row.get(b"hidden") in (b"1", b"true"))
        _note_hidden_rows(sheet, {int(row.get(b"r", 0)) for row in hidden})
        return sheet

    def _with_formulas(self, values: Any, name: str) -> Sheet:
        """openpyxl gives either the stored values or the formulas, so the sheet is read a second time."""
        formulas: Any = openpyxl.load_workbook(io.BytesIO(self._data), read_only=True)[name]
        formulas.reset_dimensions()
        stored: list[str] = []

        def read(shown: Any, written: Any) -> Cell:
            if written.data_type != "f":
                return self._cell(shown)
            has_no_value = shown.value is None and shown.data_type == "n"
            if has_no_value or (self._never_calculated and shown.value in (None, 0, time(), timedelta())):
                return Uncalculated("a formula without its value")
            stored.append(written.coordinate)
            return self._cell(shown)

        rows = zip(values.iter_rows(), formulas.iter_rows(), strict=True)
        sheet = Sheet(_filled_rows(list(map(read, shown, written)) for shown, written in rows))
        if stored and self._may_be_stale:
            sheet.notes.append(
                f"The workbook was saved without calculating it, so these formulas may be out of date: "
                f"{some_of(stored)}. Open it, recalculate it and save it."
            )
        return sheet

    def _cell(self, cell: Any) -> Cell:
        value = cell.value
        if value is None:
            return ""
        if isinstance(value, str):
            return value.strip(SPACE)
        if isinstance(value, bool) or (isinstance(value, date) and value.year > 1910):
            return value
        if isinstance(value, date | time | timedelta):  # A date at the start of Excel's calendar may be a length.
            days = to_excel(value, self._book.epoch)  # type: ignore[no-untyped-call]
            return _moment(days, cell.number_format, self._book.epoch)
        return _number(value, cell.number_format)


class _Xls:
    """A workbook of Excel 97 to 2003, with the same interface as `_Xlsx`."""

    def __init__(self, data: bytes) -> None:
        _require_finite_streams(data)
        self._book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True, on_demand=True
        )
        self.visible = {}
        stored = 0
        for source in self._book:  # xlrd tells whether a sheet is hidden only after loading it.
            stored += sum(map(source.row_len, range(source.nrows)))
            allow_cells(stored)
            self.visible[source.name] = source.visibility == 0
        self._spanned = 0

    def sheet(self, name: str) -> Sheet:
        source = self._book.sheet_by_name(name)
        self._spanned += source.nrows * source.ncols
        allow_cells(self._spanned)
        sheet = Sheet(_filled_rows([self._cell(cell) for cell in row] for row in source.get_rows()))
        sheet.merges = [
            Merge(range(top + 1, bottom + 1), range(left, min(right, MOST_COLUMNS)))
            for top, bottom, left, right in source.merged_cells
        ]
        _note_hidden_rows(sheet, {index + 1 for index, row in source.rowinfo_map.items() if row.hidden})
        # XLS stores the same empty text for a formula that gives nothing and for one that was never calculated.
        empty = [
            cell_name(number, column)
            for number, row in enumerate(source.get_rows(), 1)
            for column, cell in enumerate(row)
            if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value
        ]
        if empty:
            sheet.notes.append(f"These cells are empty, but may be formulas never calculated: {some_of(empty)}.")
        return sheet

    def _cell(self, cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if isinstance(cell.value, str):
            return cell.value.strip(SPACE)
        number_format = self._book.format_map[self._book.xf_list[cell.xf_index].format_key].format_str or ""
        if cell.ctype == xlrd.XL_CELL_DATE:
            epoch = CALENDAR_MAC_1904 if self._book.datemode else CALENDAR_WINDOWS_1900
            return _moment(cell.value, number_format, epoch)
        if not math.isfinite(cell.value):
            return "#NUM!"
        return _number(cell.value, number_format)


def _require_finite_streams(data: bytes) -> None:
    """xlrd would follow a damaged file's circular chain of short sectors until memory runs out."""
    container = xlrd.compdoc.CompDoc(data, logfile=io.StringIO())
    for entry in container.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < container.min_size_std_stream:
            sector = entry.first_SID
            seen = set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("circular chain")
                seen.add(sector)
                sector = container.SSAT[sector]
