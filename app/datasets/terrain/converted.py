"""The terrain that came as GeoTIFF or DTED. It is stored as plain grids, so that reading it needs no rasterio."""

import hashlib
import json
import math
from collections import defaultdict
from dataclasses import asdict
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.datasets import directory
from app.datasets.terrain.height_grids import Grid, Layout, damaged

FOLDER = "terrain"
_HEAD_BYTES = 4096
"""A line of JSON, padded with spaces. The heights follow it."""


def stored(name: str, layout: Layout, heights_m: NDArray[Any]) -> tuple[str, bytes]:
    """The name and content of a grid's file. A grid with the same posts has the same name, and so replaces it."""
    nanodegrees = [round(1e9 * value) for value in asdict(layout).values()]
    posts = hashlib.sha256(repr(nanodegrees).encode()).hexdigest()[:12]
    head = json.dumps({"name": name[-200:], "layout": asdict(layout), "dtype": heights_m.dtype.str})
    stored_as = f"{FOLDER}/{layout.north_deg:z06.2f}_{layout.west_deg:z07.2f}_{posts}.grid"
    return stored_as, head.encode().ljust(_HEAD_BYTES) + heights_m.tobytes()


def have_the_same_heights(first: bytes, second: bytes) -> bool:
    """Whether two files for the same posts differ only in the names that they came under."""
    return first[_HEAD_BYTES:] == second[_HEAD_BYTES:]


def installed_names() -> list[str]:
    """The files of the grids."""
    return directory.names_in(FOLDER, ".grid")


def grid_in(name: str) -> Grid:
    """The grid in a stored file."""
    path = directory.peek(name)
    try:
        with path.open("rb") as file:
            head = json.loads(file.read(_HEAD_BYTES))
        layout = Layout(**head["layout"])
        if path.stat().st_size != _HEAD_BYTES + layout.rows * layout.columns * np.dtype(head["dtype"]).itemsize:
            raise damaged(head["name"])
        return Grid(head["name"], name, layout, path, head["dtype"], _HEAD_BYTES)
    except (OSError, ValueError, KeyError, TypeError):
        raise damaged(name) from None


def grids_at(south: int, west: int) -> list[Grid]:
    """The grids that reach into the square degree with this south-west corner."""
    if not directory.peek(FOLDER).is_dir():
        return []
    by_square = _names_by_square(directory.versions_of(FOLDER)[FOLDER])
    return [grid_in(name) for name in by_square.get((south, west % 360), [])]


@lru_cache(maxsize=1)
def _names_by_square(folder_version: directory.Version) -> dict[tuple[int, int], list[str]]:
    squares = defaultdict(list)
    for name in installed_names():
        layout = grid_in(name).layout
        margin = max(layout.row_step_deg, layout.column_step_deg)
        for south in range(math.floor(layout.south_deg - margin), math.floor(layout.north_deg + margin) + 1):
            for west in range(math.floor(layout.west_deg - margin), math.floor(layout.east_deg + margin) + 1):
                squares[south, west % 360].append(name)
    return squares
