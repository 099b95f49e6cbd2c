"""Replaces `{file: PATH}` in a request by that file's data. Only the client does this."""

from pathlib import Path
from typing import Any

from app.calculations.core.settling import settle
from app.calculations.core.shapes import Shape
from app.domain.errors import InputError, Location, RefusalError
from app.formats.document import Document
from app.formats.files import read_document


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
        if not isinstance(value["file"], str) or len(value) > 1:
            raise InputError("Write a file reference as {file: PATH}.", "file")
        mounted = read_document(Path(document.name or "").parent / value["file"])
    except RefusalError as error:
        raise error.within(*location) from None
    document.mounts[location] = mounted
    return settle(mounted.value, shape)
