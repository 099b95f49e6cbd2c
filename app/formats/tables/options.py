"""The options that resolve ambiguities in a table."""

import json
import re
from datetime import UTC, timedelta, timezone, tzinfo
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([-+])([01]?\d|2[0-3])(?::?([0-5]\d))?", re.IGNORECASE | re.ASCII)


class AmbiguousError(ValueError):
    """A value that can be read in more than one way, until an option resolves it."""


def fixed_zone(text: str) -> tzinfo | None:
    """UTC or an offset from it; None for any other text."""
    if text.upper() in ("Z", "UT", "UTC", "GMT"):
        return UTC
    if found := _OFFSET.fullmatch(text.replace("−", "-")):
        sign, hours, minutes = found.groups(default="0")
        offset = timedelta(hours=int(hours), minutes=int(minutes))
        return timezone(-offset if sign == "-" else offset)
    return None


def zone_named(text: str) -> tzinfo:
    """UTC, an offset from it, or a zone of the IANA database."""
    if (fixed := fixed_zone(text)) is not None:
        return fixed
    try:
        return ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"{text[:60]!r} is not a known time zone. Write UTC, +02:00 or Europe/Berlin.") from None


def _known_zone(text: str) -> str:
    zone_named(text)
    return text


def _pairs(value: object) -> object:
    """A form or a query gives a mapping as text: a flat JSON object, or `FROM=TO; FROM=TO`."""
    if not isinstance(value, str):
        return value
    if value.lstrip().startswith("{") and value.count("{") == 1 and "[" not in value[:2]:
        return json.loads(value)
    pairs = [pair.rpartition("=") for pair in re.split(r"[;\n]", value) if pair.strip()]
    if not all(left.strip() and right.strip() for left, _, right in pairs):
        raise ValueError("Write pairs as FROM=TO, with semicolons between them.")
    return {left.strip(): right.strip() for left, _, right in pairs}


Pairs = Annotated[dict[str, str], BeforeValidator(_pairs)]


class TableOptions(BaseModel):
    """Each is needed only where the table is ambiguous, and a message then names it."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)

    timezone: Annotated[str, AfterValidator(_known_zone)] | None = Field(
        default=None, description="The time zone of times that have none: UTC, +02:00 or Europe/Berlin."
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        default=None, description="Order of day, month and year in dates such as 03/04/2026."
    )
    decimal: Literal["point", "comma"] | None = Field(default=None, description="The decimal mark, as in 1,234.")
    columns: Pairs = Field(
        default_factory=dict, description="Mapping from column headings to fields: Raised=start; Notes=ignore."
    )
    labels: Pairs = Field(
        default_factory=dict, description="Mapping from words in cells to known values: LES=land_earth_station."
    )
    header: Literal["auto", "none"] | None = Field(
        default=None,
        description="With none, the table has no header, and `columns` maps numbers or letters: 3=id; D=ignore.",
    )
    only: Pairs = Field(
        default_factory=dict,
        description="Read only the rows with one of these values in a column: Status=Live|Pending.",
    )
    rows: Literal["links", "stations", "transmitters", "receivers"] | None = Field(
        default=None,
        description="What each row of a register is; by default a link, or a station if a column is mapped to role.",
    )
    join: Pairs = Field(
        default_factory=dict,
        description="Files that complete a register's rows, each with the heading of its key: site.csv=SITE_ID.",
    )
    options: str | None = Field(
        default=None,
        description="A YAML or JSON file that holds table options. In an upload, the name of an attachment.",
    )
    sheet: str | None = Field(default=None, description="The sheet of a workbook to read.")
    encoding: str | None = Field(
        default=None, description="The encoding of a text that is not Unicode, such as cp1250."
    )
    delimiter: str | None = Field(
        default=None, pattern=r'^(tab|[^"\r\n\x00])$', description="Cell delimiter: one character, or tab."
    )
