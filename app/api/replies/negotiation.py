"""Chooses the format of a reply, by `?format=` or else by the Accept header."""

import re
from functools import lru_cache
from typing import NamedTuple

from app.api.operations import Operation, operations
from app.domain.errors import UnacceptableError
from app.reports.forms import MEDIA_TYPES, writers


def forms_of(operation: Operation) -> list[str]:
    """The formats that a route offers; JSON is the first."""
    forms = list(writers(operation.reply))
    return [*forms, "ndjson"] if operation.streams else forms


class _Preference(NamedTuple):
    """How much a client wants a media type. Of two that it wants equally, the one that it names exactly is greater."""

    quality: float
    exactness: int
    """0 for `*/*`, 1 for `text/*` and 2 for `text/csv`; -1 if the header does not cover the type."""


def _preference(media_type: str, accept: str) -> _Preference:
    """The most exact range that covers the type decides (RFC 9110 § 12.5.1)."""
    ranges = ("*/*", media_type.partition("/")[0] + "/*", media_type)
    best = _Preference(quality=0.0, exactness=-1)
    for entry in accept.lower().split(","):
        name, _, parameters = entry.partition(";")
        if name.strip() not in ranges:
            continue
        exactness = ranges.index(name.strip())
        if exactness > best.exactness:
            weight = re.search(r"\bq=([01]?\.\d{1,3}|[01])", parameters)
            best = _Preference(float(weight[1]) if weight else 1.0, exactness)
    return best


@lru_cache(maxsize=512)
def choose_form(name: str, asked: str | None, accept: str) -> str:
    """The format of a route's reply, from the parameter `format` if that is given and otherwise from Accept."""
    forms = forms_of(operations()[name])
    if asked is None:
        # Java's and some other clients list HTML and pictures first by default, and mean anything.
        if not accept.strip() or accept.startswith("text/html, image/gif"):
            accept = "*/*"
        best = max(forms, key=lambda form: _preference(MEDIA_TYPES[form], accept))
        if _preference(MEDIA_TYPES[best], accept).quality > 0:
            return best
    elif asked.lower() in forms:
        return asked.lower()
    listing = ", ".join(f"{form} ({MEDIA_TYPES[form]})" for form in forms)
    raise UnacceptableError(f"{name} has no such format. It offers: {listing}.")
