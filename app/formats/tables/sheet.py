"""A table as rows of cells, whatever file it came from, and the limits on its size."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import TypeAlias

from app.domain.errors import LimitError
from app.domain.wording import first_few
from app.settings import ENV_PREFIX, settings

Cell: TypeAlias = str | float | bool | date | time | timedelta
"""Text is stripped, and an empty cell is empty text."""
Row: TypeAlias = tuple[int, list[Cell]]
"""Its number in the file, and its cells."""

UNPACKED_PER_BYTE = 4
"""A zipped file may unpack to this many times the limit on a request's body."""
MOST_COLUMNS = 1000
EXCEL_ROWS = 2**20
SPACE = " \t\r\n\u00a0\u202f\u200b\ufeff\x1a"
"""What is stripped from a cell. The last is the end-of-file mark of DOS."""
UNCALCULATED = "The cell has a formula that was never calculated. Open the workbook, recalculate it and save it."
MISQUOTED = "A quoted cell that starts in this row is not closed properly."


class Uncalculated(str):
    """Stands for a formula whose value the workbook does not hold."""

    __slots__ = ()


class ShownWithHours(timedelta):
    """A workbook's time whose format starts with hours."""


class ShownWithoutSeconds(ShownWithHours):
    """One shown as 21:40, which a spreadsheet takes as hours and minutes whatever its user meant."""


@dataclass(frozen=True)
class Merge:
    """Cells that are shown as one. Rows count from 1, and columns from 0."""

    rows: range
    columns: range


@dataclass
class Sheet:
    """The rows that are not empty, and what the user should know of how they were read."""

    rows: list[Row]
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    misquoted: dict[int, int | None] = field(default_factory=dict)
    """The lines with unbalanced quotes, each with its last column if the only fault is that this cell is left open."""


def text_of(cell: Cell) -> str:
    """A cell where text is wanted: a spreadsheet's 12 is not `12.0`."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def cell_name(row: int, column: int) -> str:
    """As a spreadsheet calls it; the column counts from 0."""
    letters = ""
    while column >= 0:
        letters = chr(ord("A") + column % 26) + letters
        column = column // 26 - 1
    return f"{letters}{row}"


def some_of(names: Sequence[object]) -> str:
    """The first few of some rows, cells or words, for a message."""
    return first_few([str(name)[:60] for name in names], most=8)


def row_limit() -> int:
    """The most rows that a table may have."""
    return max(EXCEL_ROWS, settings().max_log_events + 1000)


def too_large(line: int) -> LimitError:
    """The refusal of a table that has grown beyond the limits at this line."""
    return LimitError(f"The table has more than {MOST_COLUMNS} columns or {row_limit():,} rows.", line=line)


def allow_cells(count: int) -> None:
    """Refuse more cells, empty ones among them, than a CSV file of the largest size could fill."""
    if count > (limit := settings().max_body_bytes // 2):
        raise LimitError(f"The table spans more than {limit:,} cells ({ENV_PREFIX}MAX_BODY_BYTES / 2).")
