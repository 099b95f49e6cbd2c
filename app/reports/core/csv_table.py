"""Writes rows as CSV that a spreadsheet opens safely."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, TypeAlias

Rows: TypeAlias = Iterable[Iterable[Any]]
"""The header, and then the values."""
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_ROWS_AT_ONCE = 10_000


def _safe(value: Any) -> Any:
    """Text that a spreadsheet would take for a formula gets the apostrophe that marks text."""
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    return str(value).lower() if isinstance(value, bool) else value


def write_csv(rows: Rows) -> Iterator[bytes]:
    """RFC 4180, with a byte order mark for Excel if the first rows are not ASCII."""
    rest = iter(rows)
    is_first = True
    while some := list(islice(rest, _ROWS_AT_ONCE)):
        text = io.StringIO()
        csv.writer(text).writerows(map(_safe, row) for row in some)
        piece = text.getvalue()
        yield piece.encode("utf-8-sig" if is_first and not piece.isascii() else "utf-8", "replace")
        is_first = False
