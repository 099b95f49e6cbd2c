"""The tables of the FCC's Universal Licensing System (ULS): bars between the fields, and no header."""

import io
import math
import re
import zipfile
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from app.domain.errors import LimitError, RefusalError, UnreadableError
from app.formats.files import Opener
from app.formats.registers.uls_fields import LAST_FIELD_READ, LICENCE
from app.formats.tables.sheet import UNPACKED_PER_BYTE
from app.formats.text import decode_leniently
from app.settings import ENV_PREFIX, settings

TABLES = tuple(LAST_FIELD_READ)
_REQUIRED = tuple(table for table in TABLES if table != "SG")
_LISTING = ", ".join(f"{table}.dat" for table in _REQUIRED)


@dataclass(slots=True)
class Entry:
    """One record of a table."""

    table: str
    line: int
    fields: list[str]
    damage: str | None = None
    """Why its fields cannot be trusted."""

    def key(self, *numbers: int) -> tuple[str, ...]:
        """Its licence and some other fields, by which tables are joined."""
        return tuple([self.text(number) for number in (LICENCE, *numbers)])

    def text(self, number: int) -> str:
        """A field, counted from 1."""
        return self.fields[number - 1].strip() if number <= len(self.fields) else ""

    def fault(self, cause: str) -> ValueError:
        """A fault that names this record."""
        return ValueError(f"{self.table}.dat, line {self.line}: {cause}")

    def require_intact(self) -> None:
        """Reject a record whose fields may be misaligned."""
        if self.damage is not None:
            raise self.fault(self.damage)

    def number(self, number: int, meaning: str) -> float:
        """A field that must hold a number."""
        self.require_intact()
        text = self.text(number)
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            problem = f"is {text[:40]!r}, which is not a number" if text else "is empty"
            raise self.fault(f"The {meaning} (field {number}) {problem}.")
        return value


def entries_of(table: str, data: bytes) -> list[Entry]:
    """The records of a table. A line that does not start one continues the last, since names may hold line breaks."""
    entries: list[Entry] = []
    for line, text in enumerate(re.split(r"\r*\n|\r", decode_leniently(data)[0]), 1):
        if text.startswith(f"{table}|"):
            entries.append(Entry(table, line, text.split("|")))
        elif text.strip(" \x1a"):
            if not entries:
                raise UnreadableError(f"{table}.dat is not a ULS table: its line {line} does not start with {table}|.")
            entries[-1].fields += text.split("|")[1:]
    # The FCC adds fields from time to time, so the table itself shows how many a record has.
    widths = Counter(len(entry.fields) for entry in entries)
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    for entry in entries:
        if len(entry.fields) != usual or usual < LAST_FIELD_READ[table]:
            expected = max(usual, LAST_FIELD_READ[table])
            entry.damage = f"Expected {expected} fields, found {len(entry.fields)}."
    return entries


def table_named(name: str) -> str | None:
    """The table that a file holds, by its name in any case."""
    path = PureWindowsPath(name.upper())
    return path.stem if path.suffix == ".DAT" and path.stem in TABLES else None


def tables_in_folder(folder: Path, open_file: Opener) -> dict[str, bytes]:
    """Those of the tables that a folder has."""
    found = {}
    for table in TABLES:
        for name in (f"{table}.dat", f"{table}.DAT", f"{table.lower()}.dat"):
            try:
                found[table] = open_file(folder / name)
                break
            except RefusalError:
                continue
    return found


def tables_in_zip(data: bytes) -> dict[str, bytes]:
    """The tables that a zip holds, in any folder of it. Any other file, such as a workbook, holds none."""
    if not data.startswith(b"PK\3\4"):
        return {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [(table, one) for one in archive.infolist() if (table := table_named(one.filename))]
            if len(dict(members)) < len(members):
                raise UnreadableError("The zip holds more than one set of ULS tables. Give one.")
            _allow_bytes(sum(member.file_size for _, member in members))
            return {table: _unpacked(archive, member) for table, member in members}
    except (RefusalError, MemoryError):
        raise
    except Exception:  # zipfile passes on whatever its decompressors trip on
        raise UnreadableError("This zip or workbook is damaged, truncated or encrypted.") from None


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile unpacks the other methods without a bound.
        raise UnreadableError(f"{member.filename[:80]} is not packed by deflate. Unpack the zip, and give its folder.")
    with archive.open(member) as stream:
        return stream.read(member.file_size)


def _allow_bytes(count: int) -> None:
    if count > (limit := UNPACKED_PER_BYTE * settings().max_body_bytes):
        raise LimitError(f"The ULS tables hold more than {limit:,} bytes ({ENV_PREFIX}MAX_BODY_BYTES × 4).")


def require_all(tables: Mapping[str, bytes]) -> None:
    """Reject a set of tables that is incomplete or too large."""
    if missing := [f"{table}.dat" for table in _REQUIRED if table not in tables]:
        raise UnreadableError(f"The FCC's ULS tables are {_LISTING}. Missing here: {', '.join(missing)}.")
    _allow_bytes(sum(map(len, tables.values())))
