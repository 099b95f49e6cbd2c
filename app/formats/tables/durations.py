"""Lengths of time as people write them. An error is a ValueError that says how to fix it."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from app.formats.tables.numbers import NumberStyle
from app.formats.tables.options import AmbiguousError
from app.formats.tables.sheet import UNCALCULATED, Cell, ShownWithHours, ShownWithoutSeconds, Uncalculated

SECONDS_IN = {"ms": 0.001, "s": 1, "min": 60, "mm_ss": 60, "h": 3600, "hh_mm": 3600, "d": 86_400, "w": 604_800}
"""The units that a heading or a cell may name."""
UNIT_NAMES = {
    spelling: unit
    for unit, spellings in {
        "ms": "ms msec millisecond milliseconds",
        "s": "s sec secs second seconds",
        "min": "m min mins minute minutes",
        "mm_ss": "mm_ss m_ss min_sec min_s",
        "h": "h hr hrs hour hours",
        "hh_mm": "hh_mm h_mm",
        "d": "d day days",
        "w": "w wk wks week weeks",
    }.items()
    for spelling in spellings.split()
}
_ZABBIX_SECONDS_IN = {"month": 30 * 86_400, "year": 365 * 86_400}
_CLOCK = re.compile(r"(?:(\d{1,6})\s*(?:d|days?|\.)[, ]*)?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
"""21:40, 00:21:40 or 2 days, 00:21:40. Its groups are the days and the three parts of the clock."""
_TERM = re.compile(r"(\d{1,12}(?:[.,]\d+)?)\s*([a-zA-Z]+)\.?,?\s*(?:and\s+)?", re.ASCII)
"""A number and its unit."""
_CALENDAR = re.compile(r"^p[^t]*[my]|\d\s*(months?|mos?|mons?|mths?|years?|yrs?)\b")
"""Months or years, in ISO 8601 or in words."""
_LONGEST_S = 3e9
_UNIT_ADVICE = "Map the column to duration_s, duration_min or duration_h with the option columns."


@dataclass(frozen=True)
class Duration:
    """A length of time as a cell gives it."""

    seconds: float
    step_s: float = 1
    """The smallest unit that the cell shows, to which it may have been rounded."""
    has_months: bool = False


def since_midnight(clock: time) -> timedelta:
    """A spreadsheet's time of day as a length."""
    return datetime.combine(date.min, clock) - datetime.combine(date.min, time())


def duration(cell: Cell, unit: str | None, style: NumberStyle) -> Duration:
    """The length in a cell, whose heading may give a unit."""
    if isinstance(cell, Uncalculated):
        raise ValueError(UNCALCULATED)
    if isinstance(cell, time):
        cell = since_midnight(cell)
    if isinstance(cell, timedelta):
        found = _from_workbook(cell, unit)
    elif isinstance(cell, str) and (clock := _CLOCK.fullmatch(cell.lower())):
        found = _from_clock(clock, unit)
    elif isinstance(cell, str) and re.search(r"[a-df-z:]", cell.lower()):  # An e may be an exponent.
        found = _from_terms(cell, unit, style)
    else:
        found = _from_number(style.number(cell), unit)
    if not 0 <= found.seconds < _LONGEST_S:
        raise ValueError(f"A duration of {cell} is negative or longer than any log.")
    return found


def _from_workbook(cell: timedelta, unit: str | None) -> Duration:
    """A spreadsheet stores a typed 21:40 as hours and minutes, also under a heading that says otherwise."""
    seconds = cell.total_seconds()
    hours, minutes = divmod(int(seconds // 60), 60)
    if seconds > 0 and seconds % 60 == 0:
        if isinstance(cell, ShownWithoutSeconds) and unit == "mm_ss":
            return Duration(60 * hours + minutes)
        if isinstance(cell, ShownWithoutSeconds) and unit in ("s", "min"):
            raise AmbiguousError(
                f"The workbook holds {hours}:{minutes:02} as hours and minutes, which the heading contradicts. "
                "Map the column to duration_mm_ss or duration_hh_mm with the option columns."
            )
        if isinstance(cell, ShownWithHours) and unit == "mm_ss" and hours:
            raise _hours_under_minutes(hours, minutes)
    return Duration(seconds, step_s=60 if isinstance(cell, ShownWithoutSeconds) else 1)


def _hours_under_minutes(hours: int, minutes: int) -> ValueError:
    return AmbiguousError(
        f"{hours}:{minutes:02}:00 is what a spreadsheet makes of {hours}:{minutes:02}, and the heading says mm:ss. "
        f"Write {hours} min {minutes} s, or map the column to duration_hh_mm with the option columns."
    )


def _from_clock(clock: re.Match[str], unit: str | None) -> Duration:
    days, first, second, third = clock.groups()
    if third is None and not days:
        if unit is None:
            raise AmbiguousError(f"{clock[0]} can be hours and minutes, or minutes and seconds. {_UNIT_ADVICE}")
        if unit in ("s", "min", "mm_ss"):
            return Duration(60 * int(first) + int(second))
    if unit == "mm_ss" and third == "00" and int(first) >= 24:
        raise _hours_under_minutes(int(first), int(second))
    seconds = 3600 * int(first) + 60 * int(second)
    if days:
        seconds += 86_400 * int(days)
    if third is None:
        return Duration(seconds, step_s=60)
    return Duration(seconds + float(third.replace(",", ".")))


def _from_number(number: float, unit: str | None) -> Duration:
    if unit is None:
        raise AmbiguousError(f"The duration {number:g} has no unit. {_UNIT_ADVICE}")
    if unit in ("mm_ss", "hh_mm") and 0 < number < 1:
        raise AmbiguousError(
            f"{number:g} may be a spreadsheet's time, which is a fraction of a day. "
            "Map the column to duration_d, duration_h or duration_min with the option columns."
        )
    return Duration(number * SECONDS_IN[unit], step_s=max(SECONDS_IN[unit], 1))


def _from_terms(text: str, unit: str | None, style: NumberStyle) -> Duration:
    """Such as 21 min 40 s, PT21M40S, or Zabbix's 3M 2d 4h."""
    if _CALENDAR.search(text.lower()):
        raise ValueError(f"Months and years differ in length, so {text[:60]!r} is not exact. Give days, or the end.")
    spelled = text
    if text.lower().startswith("p"):  # Without its P and T, ISO 8601's P2DT21M40S is 2d21m40s.
        spelled = re.sub(r"^p(\d+[dw])?t?", r"\1", text.lower())
    terms = _TERM.findall(spelled) if len(text) < 80 else []
    names = [name.lower() for _, name in terms]
    if not terms or _TERM.sub("", spelled) or not all(name in UNIT_NAMES or name == "y" for name in names):
        raise ValueError(f"Expected a duration such as 00:21:40 or 21 min 40 s, got {text[:60]!r}.")
    if [name for _, name in terms] == ["M"] and unit not in ("min", "mm_ss"):
        raise AmbiguousError(
            f"{text} can be months or minutes. Give days for months; for minutes, map the column to duration_min "
            "with the option columns."
        )
    units = [_unit_at(names, index) for index in range(len(names))]
    sizes = [(SECONDS_IN | _ZABBIX_SECONDS_IN)[name] for name in units]
    seconds = sum(style.number(number) * size for (number, _), size in zip(terms, sizes, strict=True))
    return Duration(seconds, step_s=max(min(sizes), 1), has_months="month" in units or "year" in units)


def _unit_at(names: list[str], index: int) -> str:
    """Units fall from left to right, so an m straight after years, or before minutes or anything longer, is months."""
    if names[index] == "y":
        return "year"
    if names[index] == "m":
        after_years = names[:index] == ["y"]
        if after_years or any(UNIT_NAMES.get(name) in ("w", "d", "h", "min") for name in names[index + 1 :]):
            return "month"
    return UNIT_NAMES[names[index]]
