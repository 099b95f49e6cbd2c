"""Decodes text as editors and spreadsheets save it."""

import codecs
import re

from app.domain.errors import UnreadableError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

_SEQUENCE = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}")


def decode(data: bytes) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32, with or without a mark."""
    encoding = _unicode_form(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise UnreadableError(f"This is not {encoding.upper()} text. Save the file as UTF-8.", line=line) from None


def _unicode_form(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if 3 * head.count(0) > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def decode_leniently(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The same, or text in a Windows code page, with a note that says which was assumed.

    Numbers and field names are the same in every code page, so a wrong guess can only misspell a label.
    """
    if encoding and _unicode_form(data) == "utf-8":
        try:
            # Some codecs give halves of surrogate pairs, which are no text and fail to encode.
            return data.decode(encoding).encode().decode("utf-8-sig"), []
        except (LookupError, ValueError):
            raise UnreadableError(f"The file cannot be read with the encoding {encoding!r}.") from None
    try:
        return decode(data), []
    except UnreadableError:
        if _unicode_form(data) != "utf-8" or b"\0" in data:
            raise
    if not re.search(rb"[\x80-\xff]{2}", _SEQUENCE.sub(b"", data)) and _SEQUENCE.search(data):
        text = data.decode(errors="surrogateescape").lstrip("\ufeff")
        mended = re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 255]).decode("cp1252", "replace"), text)
        return mended, ["The file is UTF-8 but for single bytes, which were read as cp1252."]
    # Cyrillic words are whole runs of high bytes; western accents stand mostly alone.
    runs = [len(run) for run in re.findall(rb"[\xc0-\xff]+", data[:200_000])]
    page = "cp1251" if 2 * sum(length for length in runs if length >= 3) > sum(runs) else "cp1252"
    note = f"The file is not UTF-8, and was read as {page}. If names look wrong, set the option encoding."
    return data.decode(page, errors="replace"), [note]
