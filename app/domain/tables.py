"""Tables that the Recommendations print, kept in the source as they are printed."""

import numpy as np

from app.domain.arrays import Array


def table(text: str) -> Array:
    """The numbers of a text, a row for each line that has any."""
    return np.array([line.split() for line in text.splitlines() if line.strip()], dtype=float)
