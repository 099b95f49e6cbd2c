"""What a user can say to settle how a table is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class TableOptions:
    """Each is needed only where the table is ambiguous, and a message then names it."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    timezone: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """The table's own headings, and the field that each one is."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """The table's own words in cells, and what each one is called here."""
