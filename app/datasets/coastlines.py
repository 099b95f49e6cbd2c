"""The coastlines of the maps."""

from functools import cache
from importlib.resources import files

import numpy as np

from app.domain.arrays import Array

CREDIT = "Coastlines: Natural Earth"


@cache
def coastlines() -> list[tuple[Array, Array, Array]]:
    """Lines of longitude and latitude in degrees, each with its south-western and north-eastern bounds."""
    text = files(__package__).joinpath("coastlines.txt").read_text(encoding="ascii")
    steps = (np.array(line.split(), dtype=int).reshape(-1, 2) for line in text.splitlines() if line[0] != "#")
    lines = (np.cumsum(one, axis=0) / 100 for one in steps)
    return [(line, line.min(axis=0), line.max(axis=0)) for line in lines]
