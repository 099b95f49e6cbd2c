"""Dates and times as people and spreadsheets write them. An error is a ValueError that says how to fix it."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from functools import lru_cache

from app.formats.tables.durations import since_midnight
from app.formats.tables.options import AmbiguousError, TableOptions, fixed_zone, zone_named
from app.formats.tables.sheet import Cell

MONTHS = "january february march april may june july august september october november december"
_MONTH_OF = {name[:size]: number for number, name in enumerate(MONTHS.split(), 1) for size in (3, 4, len(name))}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", re.IGNORECASE)
_CLOCK = r"(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?P<fraction>[.,]\d+)?)?\s*(?:(?P<half>[ap])\.?m\.?)?"
_DATED = re.compile(
    rf"(?:(?P<day>.{{1,40}}?)(?:,?\s+(?:at\s+)?|[T_]))??{_CLOCK}\s*(?P<zone>\S.{{0,20}})?", re.IGNORECASE | re.ASCII
)
"""A time of day, with or without a date before it and a zone after it."""
_NUMERIC = re.compile(r"(\d{1,4})([-/.])\s?(\d{1,2})\2\s?(\d{1,4})\.?", re.ASCII)
_DAY_FIRST = re.compile(
    r"(?P<day>\d{1,2})(?:st|nd|rd|th|\.)?[-/ ]?(?P<month>[a-z]+)\.?[-/, ]*(?P<year>\d{4}|\d\d)", re.ASCII
)
_MONTH_FIRST = re.compile(
    r"(?P<month>[a-z]+)\.?[-/ ](?P<day>\d{1,2})(?:st|nd|rd|th)?[-/, ]+(?P<year>\d{4}|\d\d)", re.ASCII
)
_DATE_IN_DIGITS = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d\d")
_NUMBER = re.compile(r"\d{5,19}([.,]\d+)?", re.ASCII)
_YEAR_LAST = re.compile(
    r"(?P<day>(?:[a-z]{3} )?[a-z]{3} \d{1,2}) (?P<clock>\d\d:\d\d:\d\d(?: \S+)?) (?P<year>\d{4})",
    re.IGNORECASE | re.ASCII,
)
"""As Unix writes it: Fri Mar 14 14:10:00 UTC 2025."""
_DOTTED_CLOCK = re.compile(r"(?<=\d[ T])(\d\d?)\.(\d\d)(?:\.(\d\d))?(?=$|[ Z+-])", re.ASCII)
_SUMMER_TIME = "DST"
_EXCEL_EPOCH = datetime.combine(date(1899, 12, 30), time())
_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@lru_cache(maxsize=4096)
def _readings(text: str) -> dict[str, date]:
    """The dates that a text can be, by the order of its parts. A text whose order is plain has the one order "any"."""
    dates = {}
    for order, (year, month, day) in _parts_by_order(_WEEKDAY.sub("", text).lower()).items():
        with suppress(ValueError):  # There is no such date in this order.
            dates[order] = date(_full_year(year), int(month), int(day))
    return dates


def _parts_by_order(text: str) -> dict[str, tuple[str, str | int, str]]:
    """The year, month and day, in each order that the form of a text allows."""
    if found := _NUMERIC.fullmatch(text):
        first, mark, second, third = found.groups()
        if len(first) == 4:
            return {"any": (first, second, third)}
        parts: dict[str, tuple[str, str | int, str]] = {}
        if len(third) in (2, 4):
            parts["dmy"] = (third, second, first)
            parts["mdy"] = (third, first, second)
        if len(first) == len(third) == 2 and mark != ".":
            parts["ymd"] = (first, second, third)
        return parts
    for pattern in (_DAY_FIRST, _MONTH_FIRST):
        if (found := pattern.fullmatch(text)) and found["month"] in _MONTH_OF:
            return {"any": (found["year"], _MONTH_OF[found["month"]], found["day"])}
    return {}


def _full_year(year: str) -> int:
    """Two digits stand for 1969 to 2068, as in POSIX."""
    if len(year) == 4:
        return int(year)
    century = 2000 if int(year) < 69 else 1900
    return century + int(year)


def _with_colons(text: str) -> str:
    """Nordic locales write 14.30, which Python's ISO reader would take as 14:00:00.30."""
    if "." not in text:
        return text
    return _DOTTED_CLOCK.sub(lambda clock: clock[0].replace(".", ":"), text)


def _plain(text: str) -> str:
    """A text with single spaces, colons in its time of day, and its year before that time."""
    text = _with_colons(" ".join(text.replace("−", "-").split()))
    if found := _YEAR_LAST.fullmatch(text):
        return f"{found['day']} {found['year']} {found['clock']}"
    return text


def _may_be_iso(text: str) -> bool:
    """Whether a text begins as 2025-03-14 or 20250314 does. Other runs of digits are Excel's days or Unix time."""
    if not text[:4].isdecimal():
        return False
    return text[4:5] == "-" or (text[8:9] in ("T", "") and text[:2] in ("19", "20"))


def _time_of_day(found: re.Match[str], cell: Cell) -> timedelta:
    """The time since midnight in a match of `_DATED`. It may be 24:00, or lie in a leap second."""
    hours = int(found["hour"])
    if found["half"] is not None:
        if hours > 12:
            raise _not_an_instant(cell)
        hours %= 12
        if found["half"].lower() == "p":
            hours += 12
    minutes = int(found["minute"])
    seconds = 0.0 if found["second"] is None else float(found["second"])
    if found["fraction"] is not None:
        seconds += float(found["fraction"].replace(",", "."))
    clock = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if clock > timedelta(days=1) or minutes > 59 or seconds >= 61:
        raise _not_an_instant(cell)
    return clock


def _is_summer_time(instant: datetime) -> bool:
    """This compares offsets and does not ask `dst()`, since the zone database shifts Ireland's winter time instead."""
    january, july = (instant.replace(month=month, day=1).strftime("%z") for month in (1, 7))
    return int(instant.strftime("%z")) > min(int(january), int(july))


def _orders_that_fit(cells: Iterable[Cell]) -> set[str]:
    """The orders of day, month and year in which all the dates among some cells can be read."""
    orders = {"dmy", "mdy", "ymd"}
    is_dotted = False
    for cell in cells:
        if not isinstance(cell, str) or cell[:4].isdecimal():
            continue
        found = _DATED.fullmatch(_plain(cell))
        day = cell if found is None else found["day"]
        if day is not None and (readings := _readings(day)) and "any" not in readings:
            orders &= readings.keys()
            is_dotted = "." in day
    if is_dotted and "dmy" in orders:  # 04.03.2025 is written only where the day comes first.
        return {"dmy"}
    return orders


def may_have_swapped_dates(cells: Iterable[Cell]) -> bool:
    """Whether the dates look as if a spreadsheet had opened them in the other order of day and month.

    It then turns those up to the 12th into wrong dates, and leaves the later ones as text.
    """
    has_date = False
    has_text = False
    for cell in cells:
        if isinstance(cell, date):
            if cell.day > 12:
                return False
            has_date = True
        elif isinstance(cell, str) and not has_text:
            has_text = _DATE_IN_DIGITS.match(cell) is not None
    return has_date and has_text


class InstantStyle:
    """How a table writes its instants: as the user says, or as its dates that cannot be read in two ways show."""

    def __init__(self, cells: Iterable[Cell], options: TableOptions) -> None:
        cells = list(cells)
        self._zone = zone_named(options.timezone) if options.timezone else None
        self._orders = _orders_that_fit(cells) if options.date_order is None else {options.date_order}
        self._marks_summer_time = any(isinstance(cell, str) and _SUMMER_TIME in cell for cell in cells)

    def instant(self, cell: Cell, day: Cell = "", zone: tzinfo | None = None, days_later: int = 0) -> datetime:
        """The instant in a cell. A cell with only a time takes its date from `day`; `zone` is the heading's."""
        try:
            value, zone_name = self._parse(cell)
            if isinstance(value, timedelta):
                midnight, zone_name = self._start_of_day(day, zone_name, cell)
                value = midnight + timedelta(days=days_later) + value
            if value.tzinfo is not None:
                return value
            return self._localized(value, zone_name, self._zone if zone is None else zone, cell)
        except OverflowError:
            raise _not_an_instant(cell) from None

    def _start_of_day(self, day: Cell, zone_name: str, cell: Cell) -> tuple[datetime, str]:
        """The midnight from which a time of day counts, and its zone's name. The time's own zone comes first."""
        if day != "":
            start, zone_name_of_day = self._parse(day)
            if isinstance(start, datetime):
                if zone_name:
                    return datetime.combine(start.date(), time()), zone_name
                return datetime.combine(start.date(), time(), start.tzinfo), zone_name_of_day
        raise ValueError(f"{cell} is a time without a date. Add the date, or a column of dates.")

    def is_time_of_day(self, cell: Cell) -> bool:
        """Whether a cell that can be read has no date of its own."""
        return isinstance(self._parse(cell)[0], timedelta)

    def _parse(self, cell: Cell) -> tuple[datetime | timedelta, str]:
        """A date and time, or a time of day; and the name of the zone that follows it, which may be empty."""
        if isinstance(cell, datetime | timedelta):
            return cell, ""
        if isinstance(cell, date):
            return datetime.combine(cell, time()), ""
        if isinstance(cell, time):
            return since_midnight(cell), ""
        if isinstance(cell, float):
            return _from_number(Decimal(repr(cell))), ""
        text = _with_colons(str(cell))
        if _may_be_iso(text):
            with suppress(ValueError):
                return datetime.fromisoformat(text), ""
        if _NUMBER.fullmatch(text):
            return _from_number(Decimal(text.replace(",", "."))), ""
        text = _plain(text)
        found = _DATED.fullmatch(text)
        if found is None:
            return self._midnight(text, cell), ""
        clock = _time_of_day(found, cell)
        zone_name = "" if found["zone"] is None else found["zone"].strip("() ")
        if found["day"] is None:
            return clock, zone_name
        return self._midnight(found["day"], cell) + clock, zone_name

    def _midnight(self, text: str, cell: Cell) -> datetime:
        readings = _readings(text)
        if not readings:
            raise _not_an_instant(cell)
        dates = {day for order, day in readings.items() if order == "any" or order in self._orders}
        if len(dates) != 1:
            listing = " or ".join(f"{day:%d %B %Y} ({order})" for order, day in readings.items())
            clash = "" if dates else ", which does not fit the order of the other dates or the one that is set"
            raise AmbiguousError(f"{text} can be {listing}{clash}. Set the option date_order.")
        return datetime.combine(dates.pop(), time())

    def _localized(self, value: datetime, name: str, zone: tzinfo | None, cell: Cell) -> datetime:
        """A local time as an instant. `name` is what the cell says of its zone, and `zone` is that of the table."""
        if name and (own := fixed_zone(name)):
            return value.replace(tzinfo=own)
        if zone is None:
            cause = f"has the zone {name!r}, which has no unique UTC offset" if name else "has no time zone"
            raise AmbiguousError(f"{cell} {cause}. Set the option timezone, as UTC, +02:00 or Europe/Berlin.")
        # Where the clocks change, a local time stands for two instants or for none.
        both = [value.replace(tzinfo=zone, fold=fold) for fold in (0, 1)]
        if name.upper() == _SUMMER_TIME:
            both = [one for one in both if _is_summer_time(one)]
            if not both:
                raise AmbiguousError(f"{zone} has no summer time at {cell}. Set the option timezone, as Europe/Berlin.")
        elif name:
            both = [one for one in both if one.tzname() == name.upper()]
        elif self._marks_summer_time and both[0].astimezone(UTC) < both[1].astimezone(UTC):
            both = both[1:]  # The hour that comes twice would be marked the first time.
        fitting = {one.astimezone(UTC) for one in both}
        if not fitting:
            raise AmbiguousError(f"{cell} is not in the zone {zone} that the option timezone gives.")
        if len(fitting) > 1:
            raise ValueError(
                f"The clocks of {zone} change at {cell}, so it is skipped or repeated. Add its UTC offset."
            )
        return fitting.pop()


def unix_ticks_per_second(number: float) -> int | None:
    """Whether a Unix time counts seconds (1), milliseconds, microseconds or nanoseconds (10**9); None if it is none.

    From 1985 to 2128 the four ranges lie far apart.
    """
    return next((ticks for ticks in (1, 10**3, 10**6, 10**9) if 5e8 <= number / ticks < 5e9), None)


def _from_number(exact: Decimal) -> datetime | timedelta:
    """Excel's days, or Unix time to the nearest microsecond. A float has too few digits for nanoseconds."""
    number = float(exact)
    if 0 <= number < 1:
        return timedelta(milliseconds=round(number * 86_400_000))
    if 25_569 <= number < 100_000:  # 1970 to 2173
        # Five decimals of a day, as a sheet shows it, are good only to the second.
        is_rounded = round(number, 6) == number
        return _EXCEL_EPOCH + timedelta(seconds=round(number * 86_400, 0 if is_rounded else 3))
    if ticks := unix_ticks_per_second(number):
        return _UNIX_EPOCH + timedelta(microseconds=round(exact * 1_000_000 / ticks))
    raise _not_an_instant(f"{number:g}")


def _not_an_instant(cell: Cell) -> ValueError:
    return ValueError(f"Expected a date and time such as 2025-03-01 12:00:00, got {str(cell)[:60]!r}.")
