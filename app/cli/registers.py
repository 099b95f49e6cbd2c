"""`radiorel data` for registers that are installed under a name."""

import hashlib
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from app import __version__
from app.calculations.core.shapes import shape_of
from app.calculations.interference.registers.installed import RegisterFile, installed_register, stored_form
from app.cli.console import emit, local_files
from app.datasets import registers, transaction
from app.domain.errors import InputError, MissingDataError, RefusalError
from app.formats.document import Document
from app.formats.files import read_bytes
from app.reports.core.wording import printable


def add(arguments: Namespace) -> None:
    """Read a register as a plan would, and install it in place of any of the same name."""
    stored_as = registers.file_for(arguments.register)
    if len(arguments.files) > 1:
        raise InputError("A register is one file, or one folder of ULS tables. Name further files with --join.")
    (path,) = arguments.files
    sources = {}

    def read(file: Path) -> bytes:
        content = read_bytes(file)
        sources[file.name] = hashlib.sha256(content).hexdigest()
        return content

    document = Document({})
    files = replace(local_files(arguments), open=read)
    try:
        rows = files.resolve({"file": str(path)}, shape_of(RegisterFile).child("rows"), document, ("rows",))
        notes = [f"{path.name}: {note}" for note in document.mounts["rows",].notes]
        content = stored_form(rows, sources, notes)
    except RefusalError as refusal:
        placed = refusal.amend(document.place)
        raise placed.amend(lambda fault: replace(fault, location=fault.location[1:])) from None
    transaction.write_all({stored_as: content})
    emit("".join(f"{line}\n" for line in state(arguments.register)), None)


def remove(name: str) -> None:
    """Delete a register."""
    transaction.remove(registers.find(name))
    emit(f"Removed the register {name}\n", None)


def state(name: str) -> Iterator[str]:
    """A register's size and sources, and what was found in reading it."""
    try:
        register = installed_register(name)
    except MissingDataError:
        yield f"DAMAGED   register {name}"
        return
    table = register.table
    yield f"installed register {name}: {len(table):,} rows"
    details = [f"from {file}, SHA-256 {digest}" for file, digest in register.sources.items()]
    if len(reasons := table["unreadable"][table.has("unreadable")]):
        details.append(f"unusable rows: {len(reasons):,}. The first: {reasons[0]}")
    details += register.notes
    if register.version != __version__:
        details.append(f"radiorel {register.version} installed it, so each process validates it anew. Add it again.")
    yield from (f"{'':10}{printable(line)}" for line in details)
