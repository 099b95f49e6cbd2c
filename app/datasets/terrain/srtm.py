"""Ground heights from SRTM `.hgt` tiles in the data directory."""

import re

import numpy as np

from app.datasets import directory
from app.datasets.terrain.height_grids import Grid, Layout, damaged, is_possible
from app.domain.errors import UnreadableError

FOLDER = "srtm"
_SIDES = {2 * side**2: side for side in (1201, 3601)}


def is_tile(name: str) -> bool:
    """Whether a file is meant as a tile. Its content has no mark."""
    return name.lower().endswith(".hgt")


def verified_name(name: str, data: bytes) -> str:
    """The name under which a valid tile is stored. Only its name says where it lies."""
    if not (place := re.match(r"[NS][0-8]\d[EW](0\d\d|1[0-7]\d|180)", name.upper())):
        raise UnreadableError(
            "A tile's name must give its south-west corner, as N38W078.hgt does.", code="damaged_data"
        )
    if len(data) not in _SIDES:
        raise UnreadableError("The tile is damaged: it has neither 1201 nor 3601 points a side.", code="damaged_data")
    if not is_possible(np.frombuffer(data, dtype=">i2")):
        raise UnreadableError("The tile is damaged: a height is impossible.", code="damaged_data")
    return f"{place[0]}.hgt"


def installed_names() -> list[str]:
    """The tiles that are there, also those that were copied to the top of the data directory."""
    return directory.names_in(FOLDER, ".hgt") + directory.names_in("", ".hgt")


def tile_name(south: int, west: int) -> str:
    """The name of the tile that has this south-west corner."""
    west = (west + 180) % 360 - 180
    return f"{'S' if south < 0 else 'N'}{abs(south):02d}{'W' if west < 0 else 'E'}{abs(west):03d}.hgt"


def grid_at(south: int, west: int) -> Grid | None:
    """The tile that has this south-west corner, if it is installed."""
    name = tile_name(south, west)
    for stored_as in (f"{FOLDER}/{name}", name):
        if (path := directory.peek(stored_as)).is_file():
            break
    else:
        return None
    if (side := _SIDES.get(path.stat().st_size)) is None:
        raise damaged(name)
    step_deg = 1 / (side - 1)
    return Grid(name, stored_as, Layout(south + 1, west, step_deg, step_deg, side, side), path, ">i2")
