"""A table without a header, whose columns are known by their numbers or letters."""

import re
from collections import Counter
from collections.abc import Iterable

from app.domain.errors import UnreadableError
from app.formats.tables.sheet import Cell, Sheet


def numbered_heading(name: str) -> str:
    """The heading that stands for a column's number, from 1, or its letters in a spreadsheet."""
    if re.fullmatch("[0-9]{1,4}", name) and int(name) > 0:
        return f"column {int(name)}"
    if not re.fullmatch("[A-Za-z]{1,2}", name):
        raise UnreadableError(f"Without a header, name a column by its number from 1 or its letter, not {name[:60]!r}.")
    number = 0
    for letter in name.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return f"column {number}"


def numbered_headings(sheet: Sheet, named: Iterable[str]) -> list[Cell]:
    """A heading for each column. `named` has the columns that the user maps, which must exist and differ."""
    widths = Counter(len(cells) for _, cells in sheet.rows)
    # In a text, a row that is wider than most has a stray delimiter.
    width = widths.most_common(1)[0][0] if sheet.delimiter else max(widths)
    headings: list[Cell] = [f"column {number}" for number in range(1, width + 1)]
    for heading, count in Counter(map(numbered_heading, named)).items():
        if heading not in headings:
            raise UnreadableError(f"The option columns names {heading}, but the table has {width} columns.")
        if count > 1:
            raise UnreadableError(f"The option columns names {heading} twice. Keep one.")
    return headings
