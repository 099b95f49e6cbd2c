"""Lengths of time as people write them. A fault is a ValueError that says what would settle it."""

import re
from datetime import date, datetime, time, timedelta

from app.formats.tables.numbers import NumberStyle
from app.formats.tables.sheet import Cell

SECONDS_IN = {"s": 1, "min": 60, "h": 3600, "d": 86_400}
UNIT_NAMES = {
    spelling: unit
    for unit, spellings in {
        "s": "s sec secs second seconds",
        "min": "m min mins minute minutes mm_ss",
        "h": "h hr hrs hour hours hh_mm h_mm",
        "d": "d day days",
    }.items()
    for spelling in spellings.split()
}
_CLOCK = re.compile(r"(?:(\d{1,6})\s*(?:d|days?|\.)[, ]*)?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_TERM = re.compile(r"(\d{1,12}(?:[.,]\d+)?)\s*([a-z]+)(?:,?\s*)", re.ASCII)
_SETTLE = "Map the column to duration_s, duration_min or duration_h with the option columns."


def since_midnight(clock: time) -> timedelta:
    """A spreadsheet's time of day as a length."""
    return datetime.combine(date.min, clock) - datetime.combine(date.min, time())


def duration(cell: Cell, unit: str | None, style: NumberStyle) -> timedelta:
    """The length in a cell, whose heading may give a unit."""
    if isinstance(cell, timedelta):
        return cell
    if isinstance(cell, time):
        return since_midnight(cell)
    seconds = _seconds(cell.lower() if isinstance(cell, str) else cell, unit, style)
    if not 0 <= seconds < 3e9:
        raise ValueError(f"A duration of {cell} is negative or longer than any log.")
    return timedelta(seconds=seconds)


def _seconds(cell: Cell, unit: str | None, style: NumberStyle) -> float:
    text = cell if isinstance(cell, str) else ""
    if found := _CLOCK.fullmatch(text):
        days, first, second, third = found.groups()
        if third is None and unit is None and not days:
            raise ValueError(f"{cell} can be hours and minutes, or minutes and seconds. {_SETTLE}")
        scale = 1 if third is None and not days and unit in ("s", "min") else 60
        rest = float(third.replace(",", ".")) if third else 0
        return 86_400 * int(days or 0) + scale * (60 * int(first) + int(second)) + rest
    spelled = re.sub(r"^p(\d+d)?t?", r"\1", text)  # ISO 8601, in which an M before the T is months.
    terms = _TERM.findall(spelled) if len(text) < 80 and not re.match(r"p[^t]*m", text) else []
    if terms and not _TERM.sub("", spelled) and all(name in UNIT_NAMES for _, name in terms):
        return sum(style.number(number) * SECONDS_IN[UNIT_NAMES[name]] for number, name in terms)
    if re.search(r"[a-df-z:]", text):
        raise ValueError(f"Expected a duration such as 00:21:40 or 21 min 40 s, got {text[:60]!r}.")
    number = style.number(cell)
    if unit is None:
        raise ValueError(f"The duration {number:g} has no unit. {_SETTLE}")
    return number * SECONDS_IN[unit]
