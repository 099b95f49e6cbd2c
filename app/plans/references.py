"""Replaces `{file: PATH}` in a request by that file's data. Only the client does this."""

from pathlib import Path
from typing import Any

from app.calculations.core.settling import settle
from app.calculations.core.shapes import Shape
from app.domain.errors import InputError, Location, RefusalError
from app.formats.document import Document
from app.formats.files import read_bytes, read_document
from app.formats.profiles import read_profile
from app.formats.tables.options import TableOptions
from app.formats.text import decode


def resolve(value: Any, shape: Shape, document: Document, location: Location) -> Any:
    """The data at a location of a document, with the files that it names read, relative to the document."""
    if isinstance(value, list):
        if not value or not isinstance(value[0], dict):
            return value
        return [resolve(item, shape.child(0), document, (*location, index)) for index, item in enumerate(value)]
    if not isinstance(value, dict):
        return value
    if "file" not in value:
        return {key: resolve(item, shape.child(key), document, (*location, key)) for key, item in value.items()}
    try:
        if not isinstance(value["file"], str):
            raise InputError("Write a file reference as {file: PATH}.", "file")
        path, options = (
            Path(document.name or "").parent / value["file"],
            {k: v for k, v in value.items() if k != "file"},
        )
        if shape.child("text"):
            return {"type": "voacap", "text": decode(read_bytes(path))} | options
        if options:
            raise InputError("This kind of file takes no options.", next(iter(options)))
        is_table = shape.child("distance_km") and path.suffix.lower() not in (".json", ".yaml", ".yml")
        mounted = read_profile(read_bytes(path), TableOptions()) if is_table else read_document(path)
        mounted.name = str(path)
    except RefusalError as error:
        raise error.within(*location) from None
    document.mounts[location] = mounted
    return settle(mounted.value, shape)
