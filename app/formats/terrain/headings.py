"""Which of the shared vocabulary's quantities a terrain profile reads, and which column it prefers."""

from dataclasses import dataclass
from enum import IntEnum

from app.formats.tables.headings import Heading, meanings_of, words_of

METRIC = ("km", "m", "cm")
_READ_AS = {
    "measure": "distance",
    "distance": "distance",
    "length": "distance",
    "clutter": "clutter_height",
    "ground": "height",
    "elevation": "height",
    "altitude": "height",
    "zone": "zone",
    "climatic_zone": "zone",
}


class Rank(IntEnum):
    """How strong a column's claim to a quantity is. Of two columns with one quantity, the lower rank is read."""

    OWN_NAME = 0
    """The field's own name, such as `height_m`, which the option `columns` gives too."""
    NAMES_GROUND = 1
    WITH_UNIT = 2
    AMBIGUOUS = 3
    """Beside a plainer heading, a `z` or an `alt` may be the line of sight's, and a length that of the whole path."""
    WITHOUT_UNIT = 4
    AMBIGUOUS_WITHOUT_UNIT = 5


@dataclass(frozen=True)
class Meaning:
    """What a column of a profile holds."""

    quantity: str
    unit: str | None
    rank: Rank
    heading: Heading


def meaning_of(text: str) -> Meaning | None:
    """The length or the zone that a heading names; None for any other."""
    heading = next((one for one in meanings_of(text) if one.quantity in _READ_AS and not one.end), None)
    if heading is None:
        return None
    quantity = _READ_AS[heading.quantity]
    is_ambiguous = heading.quantity == "length" or words_of(text)[0] == "site"
    if heading.unit is None:
        rank = Rank.AMBIGUOUS_WITHOUT_UNIT if is_ambiguous else Rank.WITHOUT_UNIT
    elif text == f"{quantity}_{heading.unit}":
        rank = Rank.OWN_NAME
    elif heading.quantity == "ground":
        rank = Rank.NAMES_GROUND
    else:
        rank = Rank.AMBIGUOUS if is_ambiguous or words_of(text)[0] in ("z", "alt") else Rank.WITH_UNIT
    return Meaning(quantity, heading.unit, rank, heading)
