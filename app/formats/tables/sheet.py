"""From the bytes of a CSV file or a workbook to rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import Any, TypeAlias

from app.domain.errors import LimitError, RefusalError, UnreadableError
from app.formats.tables.options import TableOptions
from app.formats.text import decode_leniently
from app.settings import ENV_PREFIX, settings

Cell: TypeAlias = str | float | bool | date | time | timedelta
"""Text is stripped, and an empty cell is empty text."""
Row: TypeAlias = tuple[int, list[Cell]]
"""Its number in the file, and its cells."""

DELIMITERS = ("\t", ";", ",", "|")
UNPACKED_PER_BYTE = 4
MOST_COLUMNS = 1000
_EXCEL_ROWS = 2**20
_SPACE = " \t\r\n\u00a0\u202f\u200b\ufeff\x1a"


@dataclass
class Sheet:
    """The rows that are not empty, and what the user should know of how they were read."""

    rows: list[Row]
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)


def read_sheet(data: bytes, options: TableOptions) -> Sheet:
    """The cells of a file, whose kind its content shows."""
    if data.startswith(b"PK"):
        if data[2:4] == b"\3\4":
            return _read_workbook(data, options)
    elif data.startswith(bytes.fromhex("d0cf11e0")):
        raise UnreadableError("This is an old or an encrypted Excel workbook. Save it as XLSX or CSV.")
    text, notes = decode_leniently(data, options.encoding)
    declared = re.match(r'"?sep=(.)"?[^\r\n]*', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    delimiter = options.delimiter or (declared[1] if declared else _likeliest_delimiter(text))
    return Sheet(_split(text, "\t" if delimiter == "tab" else delimiter), delimiter, notes)


def _most_rows() -> int:
    return max(_EXCEL_ROWS, settings().max_log_events + 1000)


def _too_large(line: int) -> LimitError:
    return LimitError(f"The table has more than {MOST_COLUMNS} columns or {_most_rows():,} rows.", line=line)


def allow_cells(count: int) -> None:
    """Refuse more cells, empty ones among them, than a CSV file of the largest size could fill."""
    if count > (limit := settings().max_body_bytes // 2):
        raise LimitError(f"The table spans more than {limit:,} cells ({ENV_PREFIX}MAX_BODY_BYTES / 2).")


def _split(text: str, delimiter: str, strict: bool = True) -> list[Row]:
    # Spaces after a closing quote are common, and the csv module's strict mode would refuse them.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|\r|\n|$)', '"', text) if delimiter != " " and '" ' in text else text
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)
    rows: list[Row] = []
    start, most_rows = 1, _most_rows()
    try:
        for raw in reader:
            if strict and (len(raw) > MOST_COLUMNS or start > most_rows):
                raise _too_large(start)
            cells: list[Cell] = [cell.strip(_SPACE) for cell in raw]
            if any(cells):
                rows.append((start, cells))
            start = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise UnreadableError(
                f"A quoted cell that starts in this row is not closed properly ({error}).", line=start
            ) from None
    return rows


def _likeliest_delimiter(text: str) -> str:
    """The one that splits most rows alike. A comma loses a tie, since it may be a decimal mark."""
    head = text[:50_000]

    def agreement(delimiter: str) -> int:
        widths = Counter(len(cells) for _, cells in _split(head, delimiter, strict=False)[:200] if len(cells) > 1)
        return max(widths.values(), default=0)

    best = max(DELIMITERS, key=agreement)
    only_numbers = re.fullmatch(r"[-+.\d\seE]+", head.partition("\n")[2]) and not agreement(best)
    return " " if only_numbers else best


def _read_workbook(data: bytes, options: TableOptions) -> Sheet:
    import openpyxl

    limit = UNPACKED_PER_BYTE * settings().max_body_bytes
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limit:
                raise LimitError(f"The workbook unpacks to more than {limit:,} bytes ({ENV_PREFIX}MAX_BODY_BYTES × 4).")
            has_formulas = any(
                re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in archive.namelist() if "sheet" in name
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            name, rows = _choose_sheet(book, options.sheet)
            if has_formulas:
                _require_values(book[name], openpyxl.load_workbook(io.BytesIO(data), read_only=True)[name])
    except (RefusalError, MemoryError):
        raise
    except Exception:  # openpyxl passes on the errors of zipfile and of the XML parser
        raise UnreadableError("This is not a readable XLSX workbook. Save it as XLSX or CSV.") from None
    return Sheet(rows)


def _choose_sheet(book: Any, wanted: str | None) -> tuple[str, list[Row]]:
    names = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible" or wanted]
    chosen = [name for name in names if wanted is None or name.strip().casefold() == wanted.strip().casefold()]
    filled = {name: rows for name in chosen if (rows := _rows(book[name]))}
    if len(filled) > 1 or (wanted and not filled):
        problem = f"has no sheet {wanted!r} with data" if wanted else "has several sheets with data"
        raise UnreadableError(
            f"The workbook {problem}. Set the option sheet to one of: {', '.join(filled or names)}.", code="ambiguous"
        )
    return next(iter(filled.items()), (names[0], []))


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs write a wrong size, which would cut the table short
    rows: list[Row] = []
    spanned = 0
    for number, raw in enumerate(sheet.iter_rows(), 1):
        if len(raw) > MOST_COLUMNS or number > _EXCEL_ROWS:
            raise _too_large(number)
        allow_cells(spanned := spanned + len(raw))
        cells = [_cell(cell) for cell in raw]
        if any(cell != "" for cell in cells):
            rows.append((number, cells))
    return rows


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None or isinstance(value, str):
        return (value or "").strip(_SPACE)
    if isinstance(value, bool | date | time | timedelta):
        return value
    # A cell that shows 90 % holds 0.9.
    shown_as_percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
    return f"{100 * value:.15e}%" if shown_as_percent else float(value)


def _require_values(values: Any, formulas: Any) -> None:
    formulas.reset_dimensions()
    for shown, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        for cell, source in zip(shown, written, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                message = f"Cell {source.coordinate} holds a formula without its value. Open the workbook and save it."
                raise UnreadableError(message, line=source.row, column=source.column)
