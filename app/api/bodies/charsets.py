"""Honours the `charset` of a Content-Type."""

import codecs
from email.message import Message

from app.domain.errors import UnreadableError

_SELF_IDENTIFYING = (
    b"PK\3\4",
    b"\x1f\x8b",
    b"\xd0\xcf\x11\xe0",
    codecs.BOM_UTF8,
    codecs.BOM_UTF16_LE,
    codecs.BOM_UTF16_BE,
)
"""How a zip, a gzip file, an old workbook and a text with a byte-order mark begin."""


def as_unicode(data: bytes, content_type: str) -> bytes:
    """A body or a part of a form, in UTF-8 if its type names a code page that it is in."""
    if "charset" not in content_type.lower() or data.startswith(_SELF_IDENTIFYING):
        return data
    # Some clients label every text ISO-8859-1, and text in a code page is hardly ever valid UTF-8 by chance.
    if b"\0" not in data and _is_utf8(data):
        return data
    header = Message()
    header["content-type"] = content_type
    charset = header.get_content_charset("utf-8")
    try:
        encoding = codecs.lookup(charset).name
        if encoding in ("utf-8", "ascii", "utf-16", "utf-32"):
            return data  # The readers detect these, and name the line of an invalid byte.
        # As in browsers: what is labelled Latin-1 comes from Windows, and may hold its dashes and quotes.
        return data.decode("cp1252" if encoding == "iso8859-1" else encoding).encode()
    except (LookupError, ValueError):
        raise UnreadableError(
            f"The text cannot be decoded as {charset[:40]!r}, the charset in its Content-Type. "
            "Correct the charset, or send UTF-8."
        ) from None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True
