"""Parses a `multipart/form-data` body into its files and its other fields."""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Any

from app.api.bodies.charsets import as_unicode
from app.domain.errors import InputError, UnreadableError
from app.formats.text import decode_leniently

FORM = "multipart/form-data"
_MAX_PARTS = 1000


@dataclass(frozen=True)
class FilePart:
    """An uploaded file."""

    data: bytes
    content_type: str


@dataclass
class Form:
    """The fields and files of an upload."""

    fields: dict[str, str]
    files: dict[str, FilePart]
    """The part `file` and the `attachments`, by their file names without folders."""
    main_name: str | None = None
    """The name of the part `file`, if there is one."""


def read_form(content_type: str, body: bytes, query: Mapping[str, str]) -> Form:
    """The form in a body. The parameters of the query count as further fields."""
    form = Form(fields=dict(query), files={})
    for part in _parts(content_type, body):
        field = _text(part.field_name)
        data = _content(part)
        part_type = "" if part.content_type is None else part.content_type
        if field not in ("file", "attachments"):
            if field in form.fields:
                raise InputError("Duplicate form field. Send it only once.", field, code="duplicate")
            form.fields[field] = _text(as_unicode(data, part_type))
            continue
        path = _text(getattr(part, "file_name", None))
        if not path and not data:
            continue  # A browser sends this for a file that was not chosen.
        name = PureWindowsPath(path).name or f"{field}.csv"
        if name in form.files or (field == "file" and form.main_name is not None):
            message = "Duplicate file. Send only one `file`, and give the `attachments` different names."
            raise InputError(message, field, code="duplicate")
        form.files[name] = FilePart(data, part_type)
        if field == "file":
            form.main_name = name
    return form


def _parts(content_type: str, body: bytes) -> list[Any]:
    """The parser's fields and files, in order. Unlike Starlette's parser, this one needs no event loop."""
    from python_multipart import FormParser
    from python_multipart.exceptions import FormParserError
    from python_multipart.multipart import parse_options_header

    parts: list[Any] = []
    is_complete = False

    def keep(part: Any) -> None:
        parts.append(part)
        if len(parts) > _MAX_PARTS:
            raise UnreadableError(f"The form has more than {_MAX_PARTS} parts. Send fewer files.")

    def note_end() -> None:
        nonlocal is_complete
        is_complete = True

    try:
        _, options = parse_options_header(content_type)
        config: Any = {"MAX_MEMORY_FILE_SIZE": len(body) + 1}  # No part is written to disk.
        FormParser(FORM, keep, keep, note_end, options.get(b"boundary"), config=config).write(body)
    except (FormParserError, ValueError):
        is_complete = False
    if not is_complete:
        raise UnreadableError("The multipart form is damaged or cut short. Check its boundary, and send it again.")
    return parts


def _content(part: Any) -> bytes:
    file = getattr(part, "file_object", None)
    if isinstance(file, io.BytesIO):
        return file.getvalue()
    return b"" if part.value is None else bytes(part.value)


def _text(data: bytes | None) -> str:
    if data is None:
        return ""
    text, _ = decode_leniently(data)
    return text
