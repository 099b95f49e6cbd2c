"""Sorts the cells of a column into groups that the general reader treats alike."""

import math
import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.availability.interruptions import WORST_BER, WORST_NOISE_PW0P
from app.formats.measurements.states import NO_RATIO_DB

_DIGITS_AS_ZERO = str.maketrans("123456789", "0" * 9)
_NUMBER_FORM = re.compile(r" *[-+]?(0+[.,]?0*|[.,]0+)([eE][-+]?0+)? *%? *")
_AS_PYTHON = str.maketrans(",%", ". ")
_EDGES = np.array(
    sorted(
        [
            *(-1000, -100, -10, -1, 0, 1, 10, 100, 1000, math.inf),
            *(math.nextafter(edge, math.inf) for edge in (-math.inf, -1000, -100, NO_RATIO_DB, -10, -1, 0, 1)),
            *(math.nextafter(edge, math.inf) for edge in (WORST_BER, WORST_NOISE_PW0P)),
        ]
    )
)
"""Where a rule may treat a number otherwise: flags, thresholds, and the digits before a mark that may be thousands."""
_MAX_FORMS = 200
_LONGEST_TIME = 64


class CellKinds:
    """Cells are of one kind if they differ only in digits, and no rule tells their numbers apart."""

    def __init__(self, role: Literal["number", "state", "unread"]) -> None:
        self.role = role
        self._codes: dict[str, int] = {}

    def of(self, cells: Sequence[str]) -> tuple[Ints, Array]:
        """Each cell's kind, and its number as written, or NaN."""
        distinct = list(dict.fromkeys(cells))
        index = dict(zip(distinct, range(len(distinct)), strict=True))
        which = np.fromiter(map(index.__getitem__, cells), dtype=np.int64, count=len(cells))
        forms = [cell.translate(_DIGITS_AS_ZERO) for cell in distinct]
        is_number = {form: _NUMBER_FORM.fullmatch(form) is not None for form in set(forms)}
        is_python = not any("," in form or "%" in form for form in is_number)
        texts = distinct if is_python else [cell.translate(_AS_PYTHON) for cell in distinct]
        values = np.array([float(text) if is_number[form] else math.nan for text, form in zip(texts, forms)])  # noqa: B905
        if self.role == "number":
            # The value of anything but a plain number, such as <1E-9, is left to the general reader.
            forms = [form if is_number[form] else f"={cell}" for cell, form in zip(distinct, forms, strict=True)]
        elif self.role == "state":
            forms = [self._state(cell, form) for cell, form in zip(distinct, forms, strict=True)]
        codes = {form: self._code(form) for form in dict.fromkeys(forms)}
        kinds = np.array(list(map(codes.__getitem__, forms))) * (len(_EDGES) + 1)
        return (kinds + np.searchsorted(_EDGES, values, side="right"))[which], values[which]

    def _state(self, cell: str, form: str) -> str:
        """Each state is a kind. A column with very many is a counter or a measurement."""
        if f"={cell}" in self._codes or len(self._codes) < _MAX_FORMS:
            self._code(f"={cell}")
            return f"={cell}"
        return form

    def _code(self, form: str) -> int:
        is_free_text = self.role != "number" and len(self._codes) >= 2 * _MAX_FORMS and "0" in form
        return self._codes.setdefault("0?" if is_free_text and form not in self._codes else form, len(self._codes))


class Seconds(NamedTuple):
    """The seconds of some times, and where anything else in them changes."""

    has_seconds: Bools
    microseconds: Ints
    starts_minute: Bools


def split_seconds(cells: Sequence[str]) -> Seconds:
    """Takes the seconds, with their fraction, out of times such as 14:10:05.25, or the last two out of Unix time."""
    count = len(cells)
    starts_minute = np.ones(count, dtype=bool)
    if max(map(len, cells)) > _LONGEST_TIME:
        return Seconds(~starts_minute, np.zeros(count, dtype=np.int64), starts_minute)
    written = np.array(cells if "".join(cells).isascii() else [cell.encode() for cell in cells], dtype=bytes)
    text = np.zeros((count, written.itemsize + 24), dtype=np.uint8)  # A row of bytes for each cell, padded.
    text[:, : written.itemsize] = written.view(np.uint8).reshape(count, -1)
    flat = text.reshape(-1)
    row = np.arange(count) * text.shape[1]

    def is_digit(at: Ints) -> Bools:
        return np.asarray(flat[at] - np.uint8(ord("0")) < 10)

    colon = row + (text == ord(":")).argmax(axis=1)
    is_clock = (flat[colon] == ord(":")) & (flat[colon + 3] == ord(":")) & (flat[colon + 4] <= ord("5"))
    is_clock &= is_digit(colon + 4) & is_digit(colon + 5) & ~is_digit(colon + 6)
    is_clock &= (flat[colon - 2] != ord("2")) | (flat[colon - 1] != ord("4"))  # 24:00 has no seconds after it.
    digits = (text[:, :20] - np.uint8(ord("0")) < 10).argmin(axis=1)
    is_unix = (text[:, 0] == ord("1")) & (digits >= 10) & (digits % 3 == 1)
    has_seconds = is_clock | is_unix

    at = np.where(is_unix, row + 8, colon + 4)
    microseconds = np.zeros(count, dtype=np.int64)
    goes_on = has_seconds.copy()
    for place in range(11):  # From tens of seconds to nanoseconds.
        if place == 2:
            has_mark = (flat[at] == ord(".")) | (flat[at] == ord(","))
            goes_on &= np.where(is_unix, has_mark == (digits == 10), has_mark)
            at += has_mark
        goes_on &= is_digit(at)
        if not goes_on.any():
            break
        microseconds += goes_on * (flat[at].astype(np.int64) - ord("0")) * (10**7 // 10**place)
        if place == 8:  # The general reader rounds Unix time to a microsecond, and cuts an ISO time there.
            microseconds += goes_on & is_unix & (flat[at] >= ord("5"))
        flat[at[goes_on]] = ord("0")
        at += 1
    starts_minute[1:] = (text[1:] != text[:-1]).any(axis=1) | (has_seconds[1:] != has_seconds[:-1])
    return Seconds(has_seconds, microseconds, starts_minute)
