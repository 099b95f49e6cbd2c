"""Registers that the operator has installed under a name.

Each is a zip of NumPy arrays, without pickles. It holds the rows as they were read, as JSON, and the columns that
validation made of them. Another version of radiorel may validate differently, so it makes its own from the rows.
"""

import io
import json
import zipfile
import zlib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from app import __version__
from app.calculations.core.models import Caveat, Input
from app.calculations.core.validation import validate
from app.calculations.core.work import LINKS
from app.calculations.interference.registers.link_table import Column, LinkTable, column_types
from app.calculations.interference.registers.links import RegisterRow
from app.datasets import directory, registers
from app.domain.errors import InputError, MissingDataError

Register = Annotated[list[RegisterRow], LINKS]


class RegisterFile(Input):
    """The content of a register that is to be installed."""

    rows: Register = Field(min_length=1)


@dataclass(frozen=True)
class InstalledRegister:
    """A register's rows, and how they were read."""

    table: LinkTable
    version: str
    """The radiorel that installed it."""
    sources: dict[str, str]
    """The SHA-256 of each file that it was read from."""
    notes: list[str]

    def caveats(self) -> list[Caveat]:
        """The warnings that a request would get if it brought the files itself."""
        return [Caveat(code="file_note", message=note) for note in self.notes]


def stored_form(rows: Any, sources: dict[str, str], notes: list[str]) -> bytes:
    """Validate a register, and give the content of its file. The same input gives the same bytes."""
    table = _validated(rows)
    if table.has("unreadable").all():
        raise InputError(f"No row is usable, so nothing was installed. The first: {table['unreadable'][0]}")
    arrays = {}
    texts = {}
    for name, kind in column_types().items():
        if not table.has(name).any():
            continue
        if kind is float:
            arrays[name] = table[name]
        else:
            numbers: dict[str | None, int] = {}
            arrays[name] = np.array([numbers.setdefault(text, len(numbers)) for text in table[name]], dtype=np.int32)
            texts[name] = list(numbers)
    head = {"version": __version__, "row_count": len(table), "sources": sources, "notes": notes, "texts": texts}
    for name, value in (("head", head), ("rows", rows)):
        arrays[name] = np.frombuffer(json.dumps(value).encode(), dtype=np.uint8)
    file = io.BytesIO()
    np.savez_compressed(file, allow_pickle=False, **arrays)
    return file.getvalue()


def installed_register(name: str) -> InstalledRegister:
    """The register of this name. A process reads each version of it once."""
    stored_as = registers.find(name)
    path = directory.path(stored_as)
    try:
        return _read(path, directory.version_read(stored_as))
    except (OSError, EOFError, ValueError, KeyError, IndexError, zipfile.BadZipFile, zlib.error, InputError):
        message = f"The service's register {name!r} is damaged. Run: radiorel data add FILE --register {name}."
        raise MissingDataError(message) from None


def _validated(rows: Any) -> LinkTable:
    return LinkTable.of(validate(RegisterFile, {"rows": rows}).rows)


@lru_cache(maxsize=2)
def _read(path: Path, version: directory.Version) -> InstalledRegister:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
        head = json.loads(arrays["head"].tobytes())
        count = head["row_count"]

        def stored(name: str) -> Column:
            if name not in arrays:
                return np.broadcast_to(np.array(None, dtype=column_types()[name]), count)
            values: Column = arrays[name]
            return np.array(head["texts"][name], dtype=object)[values] if name in head["texts"] else values

        column = stored if head["version"] == __version__ else _validated(json.loads(arrays["rows"].tobytes())).column
        columns = {name: column(name) for name in column_types()}
    return InstalledRegister(LinkTable(count, columns.__getitem__), head["version"], head["sources"], head["notes"])
