"""The tables that a broadcasting season needs. They are kept as text, and read as those of a request are."""

import re
from dataclasses import dataclass

from app.datasets import directory
from app.datasets.archives import Member
from app.domain.errors import MissingDataError

_HEAD_BYTES = 8000


@dataclass(frozen=True)
class SeasonTable:
    """A kind of table. It is stored as it came, under `name`."""

    name: str
    title: str
    source: str
    """Where to get it, for the message that says it is missing."""
    published_as: str
    """The name that its publisher gives it."""
    mark: str
    """A pattern that the start of such a file holds."""


_HFCC_ZIP = "HFCC's zip of a season, at hfcc.org/data"
SITES = SeasonTable(
    name="hfbc-sites.txt",
    title="the table of HF broadcasting sites",
    source=f"site.txt or {_HFCC_ZIP}",
    published_as="site.txt",
    mark=r"^\S{1,3}[ \t].{0,60}\s\d\d?[NS]\d{2,4}\s+\d{1,3}[EW]\d\d",
)
ANTENNAS = SeasonTable(
    name="hfbc-antennas.txt",
    title="the table of HF broadcasting antenna codes",
    source=f"antenna.txt or {_HFCC_ZIP}",
    published_as="antenna.txt",
    mark=r"^ *\d{1,3}[ \t]+[A-Z]{2,3}(\(S\))? ?[\d.]+/[\d.]+",
)
TEST_POINTS = SeasonTable(
    name="ciraf-points.txt",
    title="the test points of the CIRAF zones",
    source="the ITU's ciraf.txt, cirafp.911 of NTIA's ITSHFBC, or a table of point, zone, quadrant and place",
    published_as="cirafp.911",
    # A row of cirafp.911 or of ciraf.txt, or the headings of a table.
    mark=r"^[ \d]?\d[NSEW ]{2}[ \d]\d[NS][ \d]{2}\d[EW]\d +\d+\s*$"
    r"|^\d{1,3} +\d\d? +([NSEW]{1,2} +)?\d \d\d?[NS] +\d{1,3}[EW]\s*$"
    r"|\A(sep=.\s+)?(?=.*zone)(?=.*quad)(?=.*lat)(?=.*lo?ng?)",
)
OUTLINES = SeasonTable(
    name="ciraf-zones.json",
    title="the outlines of the CIRAF zones",
    source="GeoJSON whose polygons have the property zone; only maps use it",
    published_as="ciraf-zones.json",
    mark=r'\A\s*\{[\s\S]*"(zone|ciraf)"\s*:\s*"?\d',
)
SEASON_TABLES = (OUTLINES, SITES, ANTENNAS, TEST_POINTS)


def text_of(data: bytes) -> str:
    """The text of a file in Latin-1, as the ITU and HFCC write it, or in Unicode, as an editor may have saved it."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.removeprefix(b"\xef\xbb\xbf").decode("latin-1")


def table_of(member: Member) -> SeasonTable | None:
    """Which table a file is: by its publisher's name for it, or else by how it starts."""
    for table in SEASON_TABLES:
        if member.name.lower() == table.published_as:
            return table
    head = re.sub("\r+\n?", "\n", text_of((member.content or b"")[:_HEAD_BYTES]))
    return next((table for table in SEASON_TABLES if re.search(table.mark, head, re.I | re.M)), None)


def is_installed(table: SeasonTable) -> bool:
    """Whether the operator has added a table."""
    return directory.peek(table.name).is_file()


def installed_text(table: SeasonTable, otherwise: str = "") -> str:
    """The text of an installed table. `otherwise` is added to the error, to name an alternative."""
    try:
        return text_of(directory.path(table.name).read_bytes())
    except FileNotFoundError:
        raise MissingDataError(
            f"The data directory does not have {table.title} ({table.name}). {_remedy(table)}{otherwise}"
        ) from None
    except OSError:
        raise damaged_table(table) from None


def damaged_table(table: SeasonTable) -> MissingDataError:
    """The error for an installed table that cannot be read."""
    return MissingDataError(f"The service's {table.name} is damaged or unreadable. {_remedy(table)}")


def _remedy(table: SeasonTable) -> str:
    return f"Get {table.source}, and run: radiorel data add FILE."
