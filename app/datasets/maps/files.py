"""How the files of the ITU's world maps are recognised and read."""

import io
import re
from dataclasses import dataclass

import numpy as np

from app.datasets.maps.checks import Geography
from app.datasets.maps.grids import WorldGrid
from app.datasets.reading import damaged, numbers_in_row, require, text_lines
from app.domain.arrays import Array
from app.domain.errors import UnreadableError

_NUMPY_MARK = b"\x93NUMPY"


@dataclass(frozen=True)
class MapFile:
    """A map as text or as a NumPy array."""

    grid: WorldGrid
    low: float
    high: float
    geography: Geography

    def recognises(self, data: bytes) -> bool:
        """Whether the first row has the map's length and range."""
        row = first_row(data, self.grid.shape)
        if row is None:
            return False
        is_latitudes = np.all(row == self.grid.first_latitude_deg)
        return not is_latitudes and bool(np.all((self.low <= row) & (row <= self.high)))

    def parse(self, data: bytes) -> Array:
        """The values, by latitude and longitude."""
        values = grid_values(data, self.grid.shape)
        in_range = (self.low <= values) & (values <= self.high)
        require(in_range, f"a value is not between {self.low:g} and {self.high:g}")
        return values

    def mismatch(self, name: str, data: bytes) -> str | None:
        """Why a whole map on this grid is another one. A damaged file is left for `parse` to refuse."""
        try:
            values = grid_values(data, self.grid.shape)
        except UnreadableError:
            return None
        return self.geography.mismatch(name, values, self.grid) if np.isfinite(values).all() else None


class RefractivityFile(MapFile):
    """The map of ΔN or of N0."""

    def recognises(self, data: bytes) -> bool:
        """Whether the first eight values are in the map's range."""
        words = _first_line(data[:400]).split()[:8]
        if len(words) < 8 or not all(re.fullmatch(r"\d+\.\d+", word) for word in words):
            return False
        # The grid of latitudes that comes with the maps starts with a row of 90s, which would pass for ΔN.
        is_latitudes = all(float(word) == 90 for word in words)
        return not is_latitudes and all(self.low <= float(word) <= self.high for word in words)

    def parse(self, data: bytes) -> Array:
        """The values, by latitude and longitude."""
        values = super().parse(data)
        require(np.abs(values[:, 0] - values[:, -1]) < 0.01, "the columns for 0° and 360° differ")
        return values


def grid_values(data: bytes, shape: tuple[int, int]) -> Array:
    """The numbers of a file that must have so many rows and columns."""
    rows, columns = shape
    values = _numpy_grid(data, shape) if data.startswith(_NUMPY_MARK) else _text_grid(data, columns)
    if values is None:
        raise damaged(f"it is not an array of {rows} by {columns} numbers")
    require(len(values) == rows, f"it has {len(values)} rows, not {rows}")
    return values


def first_row(data: bytes, shape: tuple[int, int]) -> Array | None:
    """The first row of a file, if that has the length for this shape."""
    if data.startswith(_NUMPY_MARK):
        values = _numpy_grid(data, shape)
        return None if values is None else np.asarray(values[0])
    _, columns = shape
    try:
        return np.array(numbers_in_row(_words(_first_line(data[: 60 * columns])), columns, line=1))
    except UnreadableError:
        return None


def _first_line(head: bytes) -> str:
    return next(iter(text_lines(head)), "")


def _words(text: str) -> list[str]:
    """A row's values, between commas or spaces, or between semicolons as a spreadsheet with decimal commas has them."""
    if ";" in text:
        return text.replace(",", ".").replace(";", " ").split()
    return text.replace(",", " ").split()


def _numpy_grid(data: bytes, expected: tuple[int, int]) -> Array | None:
    """The array of a NumPy file, if that is whole and has this shape. An .npz is a zip of such files."""
    file = io.BytesIO(data)
    try:
        np.lib.format.read_magic(file)
        shape, is_by_column, dtype = np.lib.format.read_array_header_1_0(file)
        if shape != expected or dtype.kind != "f":
            return None
        values = np.frombuffer(data, dtype, offset=file.tell()).reshape(shape, order="F" if is_by_column else "C")
    except Exception:  # NumPy raises whatever its parser of the header trips on
        return None
    return np.ascontiguousarray(values, dtype=float)


def _text_grid(data: bytes, columns: int) -> Array:
    lines = enumerate(map(_words, text_lines(data)), 1)
    return np.array([np.array(numbers_in_row(words, columns, line)) for line, words in lines if words])
