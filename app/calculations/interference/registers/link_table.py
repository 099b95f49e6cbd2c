"""Validated links as a table with a column for each field, so that a large register needs no object for each row."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from app.calculations.core.shapes import shape_of
from app.calculations.interference.registers.links import PLACES, LinkFields, RegisterRow
from app.domain.arrays import Bools, Ints
from app.domain.errors import InputError
from app.domain.interference.designators import bandwidth_hz_of

Column: TypeAlias = NDArray[Any]
"""Numbers with NaN where none is given, or texts with None."""


def _designated_hz(link: LinkFields) -> float | None:
    try:
        return None if link.emission_designator is None else bandwidth_hz_of(link.emission_designator)
    except InputError:
        return None


def _suspected_errors(link: LinkFields) -> str | None:
    """The caveats on a register's row, as JSON."""
    if not isinstance(link, RegisterRow) or link.unreadable is not None:
        return None
    caveats = [vars(caveat) for caveat in link.suspected_errors(is_planned=False)]
    return json.dumps(caveats) if caveats else None


_DERIVED: dict[str, Callable[[LinkFields], Any]] = {
    "designated_hz": _designated_hz,
    "suspected_errors": _suspected_errors,
}


@cache
def column_types() -> dict[str, type]:
    """The type of each column's array."""
    shape = shape_of(RegisterRow)
    types = {name: float if shape.child(name).takes(float) else object for name in RegisterRow.model_fields}
    return types | {"designated_hz": float, "suspected_errors": object}


@dataclass(frozen=True)
class LinkTable:
    """A column is made only when it is asked for. It may be shared, and must not be changed."""

    row_count: int
    column: Callable[[str], Column]

    @classmethod
    def of(cls, links: Sequence[LinkFields]) -> "LinkTable":
        """The table of some links."""
        rows = [vars(link) for link in links]
        made: dict[str, Column] = {}

        def column(name: str) -> Column:
            if name not in made:
                values = list(map(_DERIVED[name], links)) if name in _DERIVED else [row.get(name) for row in rows]
                made[name] = np.array(values, dtype=column_types()[name])  # Among numbers, None becomes NaN.
            return made[name]

        return cls(len(rows), column)

    def __len__(self) -> int:
        return self.row_count

    def __getitem__(self, name: str) -> Column:
        return self.column(name)

    def has(self, name: str) -> Bools:
        """Which rows have a value in a column."""
        values = self[name]
        return np.asarray(np.not_equal(values, np.array(None)) if values.dtype == object else ~np.isnan(values))

    def places_deg(self) -> Column:
        """Latitude and longitude in two columns, with a row for each link's transmitter and then its receiver."""
        return np.column_stack([self[name] for name in PLACES]).reshape(-1, 2)

    def take(self, indices: Ints) -> "LinkTable":
        """Some of its rows."""
        return LinkTable(len(indices), lambda name: self[name][indices])

    def followed_by(self, other: "LinkTable") -> "LinkTable":
        """The rows of both."""
        return LinkTable(len(self) + len(other), lambda name: np.concatenate([self[name], other[name]]))

    def with_columns(self, columns: Mapping[str, Column]) -> "LinkTable":
        """The same rows, with some columns replaced."""
        return LinkTable(len(self), lambda name: columns[name] if name in columns else self[name])
