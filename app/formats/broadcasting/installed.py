"""The season's tables that the operator has installed."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from app.datasets import broadcasting
from app.datasets.broadcasting import SeasonTable
from app.domain.errors import UnreadableError
from app.formats.broadcasting.outlines import read_outlines
from app.formats.broadcasting.points import read_points
from app.formats.broadcasting.tables import read_antennas, read_sites

_READERS: dict[SeasonTable, Callable[[str], Any]] = {
    broadcasting.SITES: read_sites,
    broadcasting.ANTENNAS: read_antennas,
    broadcasting.TEST_POINTS: read_points,
    broadcasting.OUTLINES: read_outlines,
}


@lru_cache(maxsize=len(_READERS))
def read_table(table: SeasonTable, text: str) -> Any:
    """What the table's own reader makes of a text. The value is shared, and must not be changed."""
    return _READERS[table](text)


def installed_table(table: SeasonTable, otherwise: str = "") -> Any:
    """What `read_table` makes of the installed file. `otherwise` is added to the error, to name an alternative."""
    try:
        return read_table(table, broadcasting.installed_text(table, otherwise))
    except UnreadableError:
        raise broadcasting.damaged_table(table) from None
