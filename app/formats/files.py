"""Opens the files that a user names on the command line or in a plan."""

import sys
from dataclasses import replace
from pathlib import Path

from app.domain.errors import RefusalError, UnreadableError
from app.formats.document import Document
from app.formats.json_text import read_json
from app.formats.yaml_text import read_yaml


def read_bytes(path: Path) -> bytes:
    """The content of a file, or of standard input for `-`."""
    try:
        return sys.stdin.buffer.read() if str(path) == "-" else path.read_bytes()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise UnreadableError(f"Cannot read {path}: {reason}.", code="no_file") from None


def read_document(path: Path) -> Document:
    """A JSON or YAML file. Faults name it."""
    data = read_bytes(path)
    try:
        document = read_json(data) if path.suffix.lower() in (".json", ".geojson") else read_yaml(data)
    except RefusalError as error:
        raise error.amend(lambda fault: replace(fault, file=str(path))) from None
    document.name = str(path)
    return document
