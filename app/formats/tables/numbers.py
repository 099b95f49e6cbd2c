"""Numbers as people write them. An error is a ValueError that says how to fix it."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from app.formats.tables.options import AmbiguousError
from app.formats.tables.sheet import Cell

SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "‑": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " "})
PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_COULD_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_FRACTION = re.compile(r"[-+]?\d*(?P<mark>[.,])\d+([eE][-+]?\d+)?")
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<group>[ '’.,])\d{3}(?P<more>((?P=group)\d{3})*)(?P<fraction>(?!(?P=group))[.,]\d+)?"
)
"""1 234 567,8 or 1,234,567.8: the mark of the fraction differs from that of the groups."""


@dataclass(frozen=True)
class NumberStyle:
    """How a table writes its numbers, which decides what 1,234 and 1.234 are."""

    marks: frozenset[str]
    """The decimal marks that it is known to use. It resolves an ambiguity only if there is just one."""
    stated: bool = False
    """Whether the user gave the mark. The other one then groups thousands."""
    point_is_usual: bool = True
    """Whether a point is decimal where nothing says otherwise. Semicolons between cells suggest a decimal comma."""

    @classmethod
    def of(cls, cells: Iterable[Cell], stated: str | None, delimiter: str) -> "NumberStyle":
        """As the user states it, or as the numbers that cannot be read in two ways show it."""
        if stated:
            return cls(frozenset("." if stated == "point" else ","), stated=True)
        texts = {cell for cell in cells if isinstance(cell, str)}
        found = (_FRACTION.fullmatch(text.translate(SIGNS)) for text in texts)
        marks = frozenset(one["mark"] for one in found if one and not _COULD_BE_THOUSANDS.fullmatch(one[0]))
        return cls(marks, point_is_usual=delimiter != ";")

    def number(self, cell: Cell) -> float:
        """The value of a cell."""
        if isinstance(cell, float):
            return cell
        if not isinstance(cell, str):
            raise ValueError(f"Expected a number, got {cell}. A spreadsheet may have turned it into a date or a time.")
        text = self._with_point(cell.translate(SIGNS))
        if not PLAIN.fullmatch(text) or not math.isfinite(value := float(text)):
            raise ValueError(f"Expected a number, got {cell[:60]!r}.")
        return value

    def _with_point(self, text: str) -> str:
        """The text with a decimal point, and without marks between groups of digits."""
        if _COULD_BE_THOUSANDS.fullmatch(text):
            mark = text[-4]
            if self.marks == {mark} or (mark == "." and not self.marks and self.point_is_usual):
                return text.replace(",", ".")
            if self.stated:
                return text.replace(mark, "")
            raise AmbiguousError(
                f"{text} can be {text.replace(mark, '.')} or {text.replace(mark, '')}. "
                "Set the option decimal to point or comma."
            )
        if grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped["group"], "")
        return text.replace(",", ".")

    def percent(self, cell: Cell) -> float:
        """The value of a cell, with or without a percent sign."""
        return self.number(cell.removesuffix("%").rstrip(" \u00a0\u202f") if isinstance(cell, str) else cell)


def is_number(cell: Cell) -> bool:
    """Whether a cell holds a number, with either decimal mark."""
    try:
        NumberStyle(frozenset(), stated=True).number(cell)
    except ValueError:
        return False
    return True
