"""The times of day, months and frequencies in the cells of an HF schedule. An error is a ValueError."""

import re
from datetime import time, timedelta
from typing import NamedTuple

from app.formats.tables.instants import MONTHS
from app.formats.tables.numbers import SIGNS, NumberStyle
from app.formats.tables.options import AmbiguousError
from app.formats.tables.sheet import Cell, text_of

DAY_MIN = 24 * 60
_TO = r"\s*(?:[-—]|\bto\b)\s*"
_UTC = re.compile(r"\s*\(?(z|utc|gmt)\)?$")
_CLOCK = re.compile(r"(?P<hour>\d\d?)(?:[:.h]?(?P<minute>[0-5]\d)(?::00)?)?\s*(?:h|(?P<half>[ap])\.?m\.?)?", re.ASCII)
_ALL_DAY = ("h24", "24h", "24 h", "all day")
_WITH_UNIT = re.compile(r"(.*?)\s*([km]hz)", re.IGNORECASE)
_PER_MHZ = {"khz": 1000, "mhz": 1}


class Span(NamedTuple):
    """A part of the day, in minutes. It may run past midnight, and lasts all day if it ends when it starts."""

    start_min: int
    end_min: int


def _plain(cell: Cell) -> str:
    return text_of(cell).translate(SIGNS).lower().strip()


def says_utc(cell: Cell) -> bool:
    """Whether a time or a heading ends in its zone, as `0600Z` and `Circuit (UTC)` do."""
    return re.search(r"(?<![a-z])(z|utc|gmt)[)\]]?$", _plain(cell)) is not None


def minute_of_day(cell: Cell) -> int:
    """From `06:00`, `0600`, `6 am`, a spreadsheet's time, or a bare hour. The end of the day is 1440."""
    if isinstance(cell, time):
        return 60 * cell.hour + cell.minute
    if isinstance(cell, timedelta):
        if timedelta() <= cell <= timedelta(days=1):
            return round(cell / timedelta(minutes=1))
    elif found := _CLOCK.fullmatch(_UTC.sub("", _plain(cell))):
        hour = int(found["hour"])
        if found["half"] and hour <= 12:
            hour = hour % 12 + (12 if found["half"] == "p" else 0)
        if (minute := 60 * hour + int(found["minute"] or 0)) <= DAY_MIN:
            return minute
    raise ValueError(f"Expected a time of day such as 0600 or 06:00, got {text_of(cell)[:60]!r}.")


def minute_beside(cell: Cell, other_end: Cell) -> int:
    """One end of a span. A spreadsheet saves 0015 as 15, which beside 600 need not be an hour."""
    text = _plain(cell)
    if re.fullmatch(r"[1-9]|1\d|2[0-3]", text) and re.fullmatch(r"\d{3,4}", _plain(other_end)):
        raise AmbiguousError(f"{text} can be 00:{text:0>2} or {text}:00. Write it with a colon.")
    return minute_of_day(cell)


def span_in(cell: Cell) -> Span:
    """From `0600-1200`, `18:00 to 06:00` or `H24`."""
    if _plain(cell) in _ALL_DAY:
        return Span(0, DAY_MIN)
    ends = re.split(_TO, _plain(cell)[:100]) if isinstance(cell, str) else []
    if len(ends) != 2:
        hint = "" if isinstance(cell, str | float) else " A spreadsheet may have turned it into a date or a time."
        raise ValueError(f"Expected a span of time such as 0600-1200, got {text_of(cell)[:60]!r}.{hint}")
    if len({end.rstrip(".").endswith("m") for end in ends}) > 1:
        raise AmbiguousError(f"Only one end of {cell} has am or pm. Write both, or use the 24-hour clock.")
    return Span(*map(minute_of_day, ends))


def months_in(cell: Cell) -> list[int]:
    """From `7`, `July`, `Nov-Feb`, `1, 4, 7` or `all`."""
    if not isinstance(cell, str | float):
        raise ValueError(f"Expected months, got {cell}. A spreadsheet may have made a date of them: write Jan-Mar.")
    if _plain(cell) in ("all", "all year"):
        return list(range(1, 13))
    months: set[int] = set()
    for part in re.split(r"[\s,;/]+", re.sub(_TO, "-", _plain(cell)[:200]).strip(",; ")):
        first, dash, last = part.partition("-")
        start = _month(first)
        length = (_month(last) - start) % 12 if dash else 0
        months.update((start - 1 + step) % 12 + 1 for step in range(length + 1))
    return sorted(months)


def _month(word: str) -> int:
    for number, name in enumerate(MONTHS.split(), 1):
        if word.lstrip("0").removesuffix(".0") == str(number) or (len(word) >= 3 and name.startswith(word.rstrip("."))):
            return number
    raise ValueError(f"Expected a month such as 7, Jul or Nov-Feb, got {word[:60]!r}.")


def frequency_mhz(cell: Cell, unit: str | None, style: NumberStyle) -> float:
    """A frequency in its own unit or its heading's. With neither, only one unit may put it in the HF band."""
    if isinstance(cell, str) and (found := _WITH_UNIT.fullmatch(cell[:100])):
        cell, unit = found[1], found[2].lower()
    if unit != "khz" and isinstance(cell, str) and re.fullmatch(r"\d\d?[.,]\d{3}", cell):
        number = float(cell.replace(",", "."))  # 5,120 kHz and 5,120 MHz with a decimal comma are the same frequency.
    else:
        number = style.number(cell)
    if unit is None:
        if number < 1000 and number.is_integer():
            raise AmbiguousError(
                f"{number:g} can be a channel or a frequency. Put kHz or MHz in the heading or the cell, or map "
                f"channels with the option labels, as in '{number:g}=5120 kHz'."
            )
        unit = "khz" if number >= 1000 else "mhz"
    if not 1 <= (mhz := round(number / _PER_MHZ[unit], 9)) < 100:
        name = "kHz" if unit == "khz" else "MHz"
        raise ValueError(f"{number:g} {name} is not an HF frequency. Check its unit, and the option decimal.")
    return mhz
