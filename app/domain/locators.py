"""Maidenhead locators: pairs of characters that divide longitude and latitude ever more finely."""

import re
from dataclasses import dataclass

from app.domain.errors import InputError
from app.domain.sphere import wrap_deg

_LOCATOR = re.compile(r"[A-R]{2}\d\d(?:[A-X]{2}(?:\d\d(?:[A-X]{2})?)?)?", re.ASCII | re.IGNORECASE)
_PAIRS = (("A", 18), ("0", 10), ("A", 24), ("0", 10), ("A", 24))
"""For each pair, its first character and the number of parts into which it divides the square before it."""


@dataclass(frozen=True)
class Square:
    """The centre of a locator's square, and its height. It is twice as many degrees wide."""

    latitude_deg: float
    longitude_deg: float
    height_deg: float

    def contains(self, latitude_deg: float, longitude_deg: float) -> bool:
        """Whether a place lies in the square or on its edge."""
        east_deg = wrap_deg(longitude_deg - self.longitude_deg)
        return max(2 * abs(latitude_deg - self.latitude_deg), abs(east_deg)) <= self.height_deg + 1e-9


def square_of(locator: str) -> Square:
    """The square of a locator of 4, 6, 8 or 10 characters, in either case."""
    text = "".join(locator.split())
    if not _LOCATOR.fullmatch(text):
        raise InputError(
            f"Expected a Maidenhead locator of 4, 6, 8 or 10 characters, such as JN61 or JN61fv, got {locator[:60]!r}."
        )
    text = text.upper()
    south_deg = -90.0
    west_deg = -180.0
    height_deg = 180.0
    for east, north, (first, parts) in zip(text[::2], text[1::2], _PAIRS, strict=False):
        height_deg /= parts
        west_deg += (ord(east) - ord(first)) * 2 * height_deg
        south_deg += (ord(north) - ord(first)) * height_deg
    return Square(south_deg + height_deg / 2, west_deg + height_deg, height_deg)
