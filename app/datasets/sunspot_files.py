"""The sunspot series of SILSO, NOAA SWPC and CelesTrak: how each is recognised and read.

A file is read into the four rows of a `Series`. All these publishers use the version 2 scale.
"""

import calendar
import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import dropwhile
from math import isnan, nan

import numpy as np

from app.datasets.kinds import Kind
from app.datasets.reading import damaged, text_lines
from app.domain.arrays import Array
from app.domain.errors import UnreadableError
from app.domain.propagation.hf.sunspots import is_smoothed, month_count, month_label, smoothed_from

_HEAD_BYTES = 4000
_MAX_SPOTS = 700
_SILSO_ROW = re.compile(r'[\s"]*(\d{4})[\s,;"]+\d\d?[\s,;"]+\1(?:[.,]\d+)[\s,;:"]')
_SILSO_OBSERVED_CELLS = 6
"""The year, month, decimal year, number, its deviation and the count of observations. A prediction has fewer."""
_CELESTRAK_NUMBER = slice(88, 92)
"""The field ISN, by the FORMAT line of the file. Predicted rows have blank fields, so it cannot be found by count."""
_OLD_SCALE_APRIL_2000 = 120.8
"""The smoothed number of that month on the classic scale. On the version 2 scale it is 175."""


@dataclass(frozen=True)
class _Month:
    count: int
    mean: float = nan
    smoothed: float = nan
    predicted: float = nan


@dataclass(frozen=True)
class _Day:
    month: int
    number: float
    kind: str
    """CelesTrak's OBS or INT for an observed day, PRD for a predicted day, and PRM for a predicted month."""


def _month_of(year: str, month: str, line: int | None) -> int:
    if not (re.fullmatch("[12][0-9]{3}", year) and re.fullmatch("0?[1-9]|1[0-2]", month)):
        raise damaged(f"{year[:20]!r} and {month[:20]!r} are not a year and a month", line)
    return month_count(int(year), int(month))


def _number(cell: object, line: int | None) -> float:
    """NaN where there is none, which the publishers write as a blank or as -1."""
    if cell is None or cell == "":
        return nan
    try:
        value = float(str(cell))
    except ValueError:
        raise damaged("a sunspot number is not a number", line) from None
    if value == -1:
        return nan
    if not 0 <= value <= _MAX_SPOTS:
        raise damaged(f"{value:g} is not a possible sunspot number", line)
    return value


def _cells(text: str) -> list[str]:
    """A row as published, or as a spreadsheet saves it."""
    text = text.replace('"', "")
    for delimiter in ";\t":
        if delimiter in text:
            return [cell.strip() for cell in text.replace(",", ".").split(delimiter)]
    return [cell.strip() for cell in text.split(",")] if "," in text else text.split()


def _rows(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and cells, without blank lines and comments."""
    for line, text in enumerate(lines, 1):
        if not text.lstrip().startswith("#") and any(cells := _cells(text)):
            yield line, cells


def _named_rows(lines: list[str]) -> Iterator[tuple[int, dict[str, str]]]:
    rows = _rows(lines)
    headings = [cell.lower() for cell in next(rows)[1]]
    for line, cells in rows:
        if len(cells) != len(headings):
            raise damaged(f"a row has {len(cells)} values, not {len(headings)}", line)
        yield line, dict(zip(headings, cells, strict=True))


def _silso_rows(lines: list[str]) -> list[tuple[int, list[str]]]:
    """From the first row of data, since a user may have put headings above it."""
    if not any(_SILSO_ROW.match(text) for text in lines):
        return []
    rows = dropwhile(lambda row: not row[1][0].isdigit(), _rows(lines))
    # A colon stands before a predicted number.
    return [(line, [cell.strip(": ") for cell in cells if cell != ":"]) for line, cells in rows]


def _silso_values(lines: list[str], least_cells: int) -> tuple[list[int], Array]:
    months = []
    values = []
    for line, cells in _silso_rows(lines):
        if len(cells) < least_cells:
            raise damaged("a row is cut short", line)
        months.append(_month_of(cells[0], cells[1], line))
        values.append(_number(cells[3], line))
    return months, np.array(values)


def _silso_observed(lines: list[str]) -> list[_Month]:
    """The monthly and the smoothed file have one layout. The smoothed one ends with six months without a value."""
    months, values = _silso_values(lines, _SILSO_OBSERVED_CELLS)
    if np.isnan(values[-6:]).all() or is_smoothed(values):
        return [_Month(month, smoothed=value) for month, value in zip(months, values, strict=True)]
    return [_Month(month, mean=value) for month, value in zip(months, values, strict=True)]


def _silso_predicted(lines: list[str]) -> list[_Month]:
    months, values = _silso_values(lines, least_cells=4)
    if min(months) < month_count(2015, 1):
        raise _old_scale()
    return [_Month(month, predicted=value) for month, value in zip(months, values, strict=True)]


def _noaa(lines: list[str]) -> Iterator[_Month]:
    """`ssn` is SILSO's number. SWPC's own count, `observed_swpc_ssn`, is on another scale and is not read."""
    try:
        rows = json.loads("\n".join(lines))
    except (ValueError, RecursionError):
        raise damaged("its JSON is cut short or broken") from None
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise damaged("it is not a list of months")
    for row in rows:
        year, _, month = str(row.get("time-tag")).partition("-")
        yield _Month(
            _month_of(year, month, None),
            mean=_number(row.get("ssn"), None),
            smoothed=_number(row.get("smoothed_ssn"), None),
            predicted=_number(row.get("predicted_ssn"), None),
        )


def _celestrak_text(lines: list[str]) -> Iterator[_Month]:
    kinds = {"OBSERVED": "OBS", "MONTHLY_PREDICTED": "PRM"}
    section = None
    days = []
    for line, text in enumerate(lines, 1):
        if text.startswith("BEGIN "):
            section = text.removeprefix("BEGIN ").strip()
        elif text.startswith("END "):
            section = None
        elif section in kinds and text.strip():
            month = _month_of(text[:4], text[4:7].strip(), line)
            days.append(_Day(month, _number(text[_CELESTRAK_NUMBER].strip(), line), kinds[section]))
    if section is not None:
        raise damaged("it is cut short")
    return _months_of(days)


def _celestrak_csv(lines: list[str]) -> Iterator[_Month]:
    days = []
    for line, row in _named_rows(lines):
        date = re.fullmatch(r"(\d{4})-(\d\d)-\d\d", row["date"])
        if date is None:
            raise damaged("a date is not written as 2025-07-21. Add the file as it was downloaded", line)
        days.append(_Day(_month_of(date[1], date[2], line), _number(row["isn"], line), row["f10.7_data_type"]))
    return _months_of(days)


def _months_of(days: list[_Day]) -> Iterator[_Month]:
    """The means of the months that were observed on every day, and the monthly predictions."""
    observed = defaultdict(list)
    for day in days:
        if day.kind == "PRM":
            yield _Month(day.month, predicted=day.number)
        elif day.kind in ("OBS", "INT") and not isnan(day.number):
            observed[day.month].append(day.number)
    for month, numbers in observed.items():
        if len(numbers) == calendar.monthrange(month // 12, month % 12 + 1)[1]:
            yield _Month(month, mean=sum(numbers) / len(numbers))


def _own_table(lines: list[str]) -> Iterator[_Month]:
    for line, row in _named_rows(lines):
        yield _Month(
            _month_of(row["year"], row["month"], line),
            mean=_number(row.get("mean_v2"), line),
            smoothed=_number(row.get("smoothed_v2"), line),
            predicted=_number(row.get("predicted_v2"), line),
        )


def _old_scale() -> UnreadableError:
    message = "The file seems to be on the scale used before July 2015. Add a file of today's series, version 2."
    return UnreadableError(message, code="damaged_data")


def _series(months: Iterable[_Month]) -> Array:
    rows = list(months)
    if not rows:
        raise damaged("it holds no whole month")
    counts = [row.count for row in rows]
    first = min(counts)
    values = np.full((3, max(counts) - first + 1), nan)
    for row in rows:
        new = np.array([row.mean, row.smoothed, row.predicted])
        held = values[:, row.count - first]
        if (np.abs(new - held) > 0).any():
            raise damaged(f"it has two different values for {month_label(row.count)}")
        values[:, row.count - first] = np.fmax(held, new)
    means, smoothed, predicted = values
    smoothed = np.where(np.isnan(smoothed), smoothed_from(means), smoothed)
    if np.isnan(smoothed).all() and np.isnan(predicted).all():
        raise damaged("it has no smoothed value, nor the 13 months in a row from which one is made")
    every_month = np.arange(first, max(counts) + 1)
    if (np.abs(smoothed[every_month == month_count(2000, 4)] - _OLD_SCALE_APRIL_2000) < 1).any():
        raise _old_scale()
    return np.array([every_month, means, smoothed, predicted])


@dataclass(frozen=True)
class _Layout:
    read: Callable[[list[str]], Iterable[_Month]]
    has_observations: bool


def _layout_of(data: bytes) -> _Layout | None:
    lines = text_lines(data[:_HEAD_BYTES])
    head = "\n".join(lines)
    if "CssiSpaceWeather" in head:
        return _Layout(_celestrak_text, has_observations=True)
    if '"time-tag"' in head:
        has_observations = '"ssn"' in head or '"smoothed_ssn"' in head
        return _Layout(_noaa, has_observations) if has_observations or '"predicted_ssn"' in head else None
    if silso := _silso_rows(lines):
        is_observed = max(len([cell for cell in cells if cell]) for _, cells in silso) >= _SILSO_OBSERVED_CELLS
        return _Layout(_silso_observed if is_observed else _silso_predicted, is_observed)
    _, first_row = next(_rows(lines), (0, []))
    headings = {cell.lower() for cell in first_row}
    if {"date", "isn", "f10.7_data_type"} <= headings:
        return _Layout(_celestrak_csv, has_observations=True)
    has_observations = not headings.isdisjoint({"mean_v2", "smoothed_v2"})
    if {"year", "month"} <= headings and (has_observations or "predicted_v2" in headings):
        return _Layout(_own_table, has_observations)
    return None


def _parse(data: bytes) -> Array:
    layout = _layout_of(data)
    if layout is None:
        raise damaged("it is not a sunspot series of SILSO, NOAA or CelesTrak")
    return _series(layout.read(text_lines(data)))


def _recogniser(has_observations: bool) -> Callable[[bytes], bool]:
    def recognises(data: bytes) -> bool:
        layout = _layout_of(data)
        return layout is not None and layout.has_observations == has_observations

    return recognises


OBSERVED = Kind(
    "sunspots",
    "the series of sunspot numbers",
    "SW-All.txt or SW-All.csv from celestrak.org/SpaceData, which has predictions too; SN_ms_tot_V2.0.csv from "
    "sidc.be/SILSO/DATA; or observed-solar-cycle-indices.json from services.swpc.noaa.gov/json/solar-cycle",
    _recogniser(has_observations=True),
    _parse,
    r"sw-all\.(txt|csv)|sn_ms_tot_v2\.0\.(txt|csv)|observed-solar-cycle-indices\.json",
)
PREDICTED = Kind(
    "sunspots-predicted",
    "the predictions of the sunspot number",
    "predicted-solar-cycle.json from services.swpc.noaa.gov/json/solar-cycle, or KFprediCM.txt from "
    "sidc.be/SILSO/FORECASTS",
    _recogniser(has_observations=False),
    _parse,
    r"predicted-solar-cycle\.json|(kf)?predi(sc|cm|ml)\.(txt|csv)",
)
SUNSPOT_KINDS = (OBSERVED, PREDICTED)
