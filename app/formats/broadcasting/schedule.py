"""Reads a season's schedule, in the columns of the ITU's "File format for submission of HFBC requirements"."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import Any

from app.domain.broadcasting.requirements import (
    BANDS_KHZ,
    MINUTES_A_DAY,
    Airtime,
    Requirement,
    Season,
    Target,
    band_of,
    season_of,
    year_of,
)
from app.domain.errors import UnreadableError
from app.formats.broadcasting.lines import numbered_lines, rows

LAST_ZONE = 85
# The file's numbers have five digits. A row without one of its own is known by this plus its line.
UNNUMBERED_FROM = 100_000
# The bands at 18.9 and 25.67 MHz are also known by the nearest whole number.
_BAND_ALIASES = {19: 18, 26: 25}
# The columns of the fields that are taken as they stand. Those that are checked are in _FIELDS, below.
_ZONES = slice(16, 46)
_LANGUAGE = slice(102, 112)
_ADMINISTRATION = slice(113, 116)
_BROADCASTER = slice(117, 120)
_FREQUENCY_MANAGER = slice(121, 124)
# The blank columns between the fields. Text in one means that the row is misaligned.
_SEPARATOR_COLUMNS = (5, 10, 15, 46, 50, 55, 63, 67, 71, 79, 86, 93, 95, 101, 112, 116, 120, 124, 130)
_ALIGNED = re.compile("".join(f".{{{gap - before - 1}}} " for before, gap in pairwise((-1, *_SEPARATOR_COLUMNS))))
_WIDTH = 158
# Thousands of rows share a few hundred values, so the field parsers are cached.
_cached = lru_cache(maxsize=2048)


@dataclass(frozen=True)
class FaultyRow:
    """A row that cannot be used, with what could be read of it."""

    line: int
    message: str
    number: int | None = None
    frequency_khz: int | None = None
    airtime: Airtime | None = None
    broadcaster: str = ""
    site: str = ""
    is_repeat: bool = False
    """Whether it only repeats an earlier row, which is counted."""


@dataclass(frozen=True)
class Schedule:
    """A file's rows. No two requirements have the same number. The season is None if no row can be read."""

    season: Season | None
    requirements: tuple[Requirement, ...]
    faulty_rows: tuple[FaultyRow, ...]


def read_schedule(text: str) -> Schedule:
    """The requirements of a file as HFCC or the ITU export it. A faulty row does not affect the others."""
    requirements: dict[int, Requirement] = {}
    faulty = []
    for line, row in rows(text):
        read = _row(line, row)
        if isinstance(read, FaultyRow):
            faulty.append(read)
        elif read.number in requirements:
            # Files that were joined repeat numbers. Both rows are on the air, so both are kept.
            earlier = requirements[read.number]
            if replace(read, line=earlier.line) == earlier:
                faulty.append(FaultyRow(line, f"Duplicate of line {earlier.line}; it is counted once.", is_repeat=True))
            else:
                requirements[UNNUMBERED_FROM + line] = replace(read, number=UNNUMBERED_FROM + line, is_numbered=False)
        else:
            requirements[read.number] = read
    if not requirements and all(row.frequency_khz is None for row in faulty):
        raise UnreadableError(
            "No requirement found. A schedule has one on each line, in the ITU's fixed columns: frequency in "
            "kHz, start and stop time, CIRAF zones, site, power, azimuth, slew, antenna, days, dates and modulation.",
            line=faulty[0].line if faulty else None,
        )
    found = tuple(requirements.values())
    return Schedule(season_of(_season_name(text), found), found, tuple(faulty))


def _season_name(text: str) -> str | None:
    """The name at the start of a comment near the top, as in "; A26 ALL 21-jul-2026"."""
    for _, line in numbered_lines(text[:2000]):
        if named := re.match(r"\s*;\s*([AB][0-9]{2})\b", line.upper()):
            return named[1]
    return None


def _row(line: int, row: str) -> Requirement | FaultyRow:
    padded = row.expandtabs().ljust(_WIDTH)
    if not _ALIGNED.match(padded):
        return _misaligned(line, padded)
    values: dict[str, Any] = {}
    causes = []
    for name, columns, read in _FIELDS:
        try:
            values[name] = read(padded[columns].strip())
        except ValueError as error:
            written = padded[columns].strip()
            found = f"is {written!r}" if written else "is blank"
            causes.append(f"The {name} (columns {columns.start + 1} to {columns.stop}) {found}, but must be {error}.")
    airtime = _airtime(values, causes)
    frequency_khz, band_mhz = values.get("frequency", (None, None))
    number = values.get("number")
    broadcaster = padded[_BROADCASTER].strip().upper()
    if causes or airtime is None:
        return FaultyRow(
            line,
            " ".join(causes),
            number=number,
            frequency_khz=frequency_khz,
            airtime=airtime,
            broadcaster=broadcaster,
            site=values.get("site", ""),
        )
    administration = padded[_ADMINISTRATION].strip().upper()
    return Requirement(
        line=line,
        number=UNNUMBERED_FROM + line if number is None else number,
        is_numbered=number is not None,
        frequency_khz=frequency_khz,
        band_mhz=band_mhz,
        airtime=airtime,
        zones=padded[_ZONES].strip(),
        targets=values["target area"],
        site=values["site"],
        power_kw=values["power"],
        azimuth_deg=values["azimuth"],
        slew_deg=values["slew"],
        antenna_code=values["antenna code"],
        design_frequency_khz=values["design frequency"],
        modulation=values["modulation"],
        language=padded[_LANGUAGE].strip(),
        administration=administration,
        broadcaster=broadcaster,
        frequency_manager=padded[_FREQUENCY_MANAGER].strip().upper() or administration,
    )


def _misaligned(line: int, row: str) -> FaultyRow:
    """A row whose fields are misaligned. Only its first word can be trusted."""
    gap = next(gap for gap in _SEPARATOR_COLUMNS if row[gap] != " ")
    message = f"Misaligned fields: column {gap + 1} holds {row[gap]!r}, but must be blank."
    start = re.match(r"\s*([0-9]{4,5})\b", row)
    if start and 2000 <= int(start[1]) <= 30_000:
        return FaultyRow(line, message, frequency_khz=int(start[1]))
    return FaultyRow(line, message)


def _airtime(values: dict[str, Any], causes: list[str]) -> Airtime | None:
    """The row's times, if they are all there and agree. Otherwise the cause is added."""
    names = ("start time", "stop time", "list of days", "start date", "stop date")
    if any(name not in values for name in names):
        return None
    airtime = Airtime(
        start_minute=values["start time"],
        stop_minute=values["stop time"],
        days=values["list of days"],
        first_date=values["start date"],
        last_date=values["stop date"],
    )
    if airtime.start_minute == airtime.stop_minute:
        causes.append("The start and stop times are the same. A whole day is 0000 to 2400.")
        return None
    if airtime.last_date < airtime.first_date:
        causes.append(f"The stop date, {airtime.last_date}, is before the start date, {airtime.first_date}.")
        return None
    return airtime


def _within(text: str, low: float, high: float, expected: str) -> float:
    if not re.fullmatch(r"[-+]?[0-9]*\.?[0-9]+", text) or not low <= float(text) <= high:
        raise ValueError(expected)
    return float(text)


def _whole(text: str, low: int, high: int, expected: str) -> int:
    if not (text.isascii() and text.isdigit() and low <= int(text) <= high):
        raise ValueError(expected)
    return int(text)


@_cached
def _frequency(text: str) -> tuple[int | None, int | None]:
    """The frequency in kHz, and the band."""
    expected = f"2000 to 30000 kHz, or one of the bands {', '.join(map(str, BANDS_KHZ))}"
    value = _whole(text, 1, 30_000, expected)
    if value >= 2000:
        return value, band_of(value)
    band = _BAND_ALIASES.get(value, value)
    if band not in BANDS_KHZ:
        raise ValueError(expected)
    return None, band


@_cached
def _minute(text: str) -> int:
    expected = "HHMM, from 0000 to 2400"
    hours, minutes = divmod(_whole(text, 0, 2400, expected), 100)
    if minutes >= 60:
        raise ValueError(expected)
    return 60 * hours + minutes


@_cached
def _targets(text: str) -> tuple[Target, ...]:
    expected = f"CIRAF zones from 1 to {LAST_ZONE}, written like 27,28NW,37-39"
    targets = []
    # Spaces round a comma or a dash mean nothing, and any other space stands for a comma.
    for entry in re.sub(r"\s*([,-])\s*", r"\1", text.upper()).strip(",").replace(" ", ",").split(","):
        if span := re.fullmatch(r"([0-9]+)-([0-9]+)", entry):
            first = _whole(span[1], 1, LAST_ZONE, expected)
            targets += [Target(zone) for zone in range(first, _whole(span[2], first, LAST_ZONE, expected) + 1)]
        elif zone := re.fullmatch(r"([0-9]+)([NS]?[EW]?)", entry):
            targets.append(Target(_whole(zone[1], 1, LAST_ZONE, expected), zone[2]))
        else:
            raise ValueError(expected)
    return tuple(dict.fromkeys(targets))


def _site(text: str) -> str:
    if not text:
        raise ValueError("a code of the table of sites")
    return text.upper()


@_cached
def _power_kw(text: str) -> float:
    return _within(text, 0.001, 5000, "above 0 and at most 5000 kW")


@_cached
def _azimuth_deg(text: str) -> float:
    return _within(text, 0, 360, "0 to 360 degrees") % 360


@_cached
def _slew_deg(text: str) -> float:
    if not text:
        return 0.0
    return _within(text.replace("\u2212", "-"), -30, 30, "-30 to 30 degrees")


@_cached
def _days(text: str) -> frozenset[int]:
    if not re.fullmatch(r"[1-7 ._-]*[1-7][ ._-]*", text):
        raise ValueError("digits from 1 (Sunday) to 7 (Saturday)")
    return frozenset(int(day) for day in text if day.isdigit())


@_cached
def _date(text: str) -> date:
    expected = "a date as DDMMYY"
    if not re.fullmatch("[0-9]{5,6}", text):
        raise ValueError(expected)
    try:
        return date(year_of(int(text[-2:])), int(text[-4:-2]), int(text[:-4]))
    except ValueError:
        raise ValueError(expected) from None


def _modulation(text: str) -> str:
    if text.upper() not in ("D", "T", "N"):
        raise ValueError("D (DSB), T (SSB) or N (DRM)")
    return text.upper()


@_cached
def _design_frequency_khz(text: str) -> int | None:
    if not text.strip("0"):
        return None
    return _whole(text, 1, 99_999, "a frequency in kHz, 0 or blank")


def _number(text: str) -> int | None:
    if not text.strip("0"):
        return None
    return _whole(text, 1, 99_999, "a whole number or blank")


# Each field's name in messages, its columns, and its reader, which raises a ValueError that says what is expected.
_FIELDS: tuple[tuple[str, slice, Callable[[str], Any]], ...] = (
    ("frequency", slice(0, 5), _frequency),
    ("start time", slice(6, 10), lambda text: _minute(text) % MINUTES_A_DAY),
    ("stop time", slice(11, 15), _minute),
    ("target area", _ZONES, _targets),
    ("site", slice(47, 50), _site),
    ("power", slice(51, 55), _power_kw),
    ("azimuth", slice(56, 63), _azimuth_deg),
    ("slew", slice(64, 67), _slew_deg),
    ("antenna code", slice(68, 71), lambda text: _whole(text, 0, 999, "a number of the table of antennas")),
    ("list of days", slice(72, 79), _days),
    ("start date", slice(80, 86), _date),
    ("stop date", slice(87, 93), _date),
    ("modulation", slice(94, 95), _modulation),
    ("design frequency", slice(96, 101), _design_frequency_khz),
    ("number", slice(125, 130), _number),
)
