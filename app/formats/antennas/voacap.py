"""Reads VOACAP antenna files: the gain tables, types 11, 13 and 14, and the header that every type has."""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from app.domain.arrays import Array
from app.domain.errors import InputError

Reading = Literal["voacap", "iturhfprop"]
"""The program whose way of reading a file is followed."""


class _Layout(NamedTuple):
    """How a type of file lists its gains. Each block has those at the 91 elevations from 0° to 90°."""

    block_count: int
    leading_count: int
    """How many numbers precede a block's gains. The first of them labels the block."""
    first_label: int


_LAYOUTS = {
    11: _Layout(block_count=1, leading_count=0, first_label=0),  # The same at every azimuth and frequency.
    13: _Layout(block_count=360, leading_count=1, first_label=0),  # A block for each degree of azimuth.
    14: _Layout(block_count=30, leading_count=2, first_label=1),  # A block for each MHz.
}
_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_FIRST_NUMBER = re.compile(rf"\s*({_NUMBER})(?![^\s\[])")
# Fixed columns let a minus sign touch the number before it.
_TOUCHING = re.compile(r"(?<=[0-9.])-")
MAX_GAIN_DBI = 60
SAME_GAIN_DB = 0.5
"""Gains this close are taken for the same figure, rounded differently."""


@dataclass(frozen=True)
class AntennaTable:
    """A file's table, by frequency, azimuth and elevation, and the gain in its header."""

    kind: int
    table_db: Array
    header_db: float
    frequencies_mhz: Array
    """The frequencies of the table. A file that holds for any frequency has a single 0."""

    @property
    def peak_db(self) -> float:
        """The greatest value of the table, without the header's gain."""
        return float(self.table_db.max())

    @property
    def header_repeats_peak(self) -> bool:
        """Whether the header only states the table's own maximum, as in the ITU's type 13 files."""
        return abs(self.header_db - self.peak_db) <= SAME_GAIN_DB

    def adds_header(self, reading: Reading | None = None) -> bool:
        """Whether the header's gain counts. For type 13, VOACAP adds it and ITURHFProp does not.

        Without a reading it is added where it cannot be a statement of the peak: it is a loss, or the table is
        relative to its own maximum.
        """
        if self.kind != 13 or reading == "voacap":
            return True
        if reading == "iturhfprop" or self.header_repeats_peak:
            return False
        return self.header_db < 0 or self.peak_db <= SAME_GAIN_DB

    def gains_dbi(self, reading: Reading | None = None) -> Array:
        """The gains by frequency, azimuth and elevation."""
        return self.table_db + self.header_db if self.adds_header(reading) else self.table_db


@dataclass(frozen=True)
class Header:
    """The numbered parameters at the start of a file, and the lines after them."""

    lines: list[tuple[int, str]]
    """The lines that are not blank, with their numbers. The first counts the parameters, so item n is parameter n."""
    count: int

    def parameter(self, number: int, meaning: str) -> float:
        """The value that the file labels with a number."""
        if number > self.count:
            raise self.error(f"The file has {self.count} parameters, and {meaning} is parameter {number}.", 0)
        return _parameter(self.lines, number, meaning)

    @property
    def gain_db(self) -> float:
        """The maximum gain that it states."""
        return self.parameter(1, "the maximum gain")

    @property
    def kind(self) -> float:
        """The antenna type."""
        return self.parameter(2, "the antenna type")

    def error(self, message: str, number: int | None = None) -> InputError:
        """An error in the file, at the line of a parameter if one is given."""
        return _input_error(message, None if number is None else self.lines[number][0])


def read_header(text: str) -> Header:
    """The header of a file's text."""
    lines = list(enumerate(text.replace("−", "-").replace("\x1a", "").splitlines(), 1))
    lines = [(number, line) for number, line in lines if line.strip(" \t\ufeff")]
    # The title may be empty, and so already gone.
    start = 0 if lines and re.fullmatch(r"\s*\d+\s+\d+\s+parameters\s*", lines[0][1]) else 1
    count = _parameter(lines, start, "the number of parameters")
    if count not in range(2, 21):
        raise _input_error(f"Expected the number of parameters, from 2 to 20, got {count:g}.", lines[start][0])
    return Header(lines[start:], int(count))


def read_antenna(text: str) -> AntennaTable:
    """The gain table in a file's text."""
    return table_of(read_header(text))


def is_table(header: Header) -> bool:
    """Whether a file is a gain table."""
    return header.kind in _LAYOUTS


def table_of(header: Header) -> AntennaTable:
    """The gain table after a header."""
    lines = header.lines
    most_dbi = header.gain_db
    kind = header.kind
    if not is_table(header):
        raise header.error(f"This is antenna type {kind:g}, not one of the gain tables, types 11, 13 and 14.", 2)
    blocks, leading, first_label = _LAYOUTS[int(kind)]
    values, places = _numbers(lines[1 + header.count :])
    width = leading + 91
    labels = values[: blocks * width : width]
    wrong = np.flatnonzero(labels != first_label + np.arange(len(labels)))
    if leading > 0 and len(wrong) > 0:
        message = f"Block {first_label + wrong[0]} should start here: there is a missing or extra value before it."
        raise _input_error(message, places[wrong[0] * width])
    if len(values) != blocks * width:
        raise _input_error(f"Type {kind:g} has {blocks * width} values, and the file has {len(values)}.", lines[-1][0])
    table = values.reshape(blocks, width)[:, leading:]
    if kind == 14:
        antenna = AntennaTable(14, table[:, None], header_db=most_dbi, frequencies_mhz=labels)
    else:
        design_mhz = header.parameter(4, "the frequency") if kind == 13 and header.count >= 4 else 0.0
        antenna = AntennaTable(int(kind), table[None], header_db=most_dbi, frequencies_mhz=np.array([design_mhz]))
    gains = antenna.gains_dbi()
    if not (gains.min() >= -1000 and gains.max() <= MAX_GAIN_DBI):
        raise _input_error(f"The gains are not all between -1000 and {MAX_GAIN_DBI} dBi.", None)
    return antenna


def _parameter(lines: list[tuple[int, str]], index: int, meaning: str) -> float:
    if index >= len(lines):
        raise _input_error(f"The file ends before {meaning}.", None)
    found = _FIRST_NUMBER.match(lines[index][1])
    if not found or abs(float(found[1])) > 1e6:
        raise _input_error(f"Expected {meaning} at the start of the line.", lines[index][0])
    return float(found[1])


def _numbers(lines: list[tuple[int, str]]) -> tuple[Array, list[int]]:
    """All the numbers on some lines, and the line of each."""
    values: list[float] = []
    places: list[int] = []
    for number, line in lines:
        words = _TOUCHING.sub(" -", line).split()
        try:
            values += map(float, words)
        except ValueError:
            raise _input_error(f"Expected numbers with decimal points, got {line.strip()[:60]!r}.", number) from None
        places += [number] * len(words)
    return np.array(values), places


def _input_error(message: str, line: int | None) -> InputError:
    if line is not None:
        message = f"Line {line} of the antenna file: {message}"
    return InputError(message, code="invalid_antenna")
