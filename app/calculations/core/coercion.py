"""Type coercion: a plain (unquoted) scalar takes the type of its field, so `007` can be a name or a number."""

import re
from typing import Any

from app.calculations.core.shapes import Shape
from app.formats.document import PlainScalar

_TEXT = Shape((str, dict[str, str]))
_NULLS = frozenset(("", "~", "null", "Null", "NULL"))
_BOOLEANS = {"true": True, "false": False}
_YAML_BOOLEANS = _BOOLEANS | {"yes": True, "no": False, "on": True, "off": False}
_WHOLE = re.compile(r"[-+]?[0-9]{1,30}")
_DECIMAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NOT_FINITE = re.compile(r"[-+]?\.(nan|inf)", re.IGNORECASE)


def coerce_types(value: Any, shape: Shape) -> Any:
    """A copy of the data with each `PlainScalar` converted to the type of its field."""
    if isinstance(value, PlainScalar):
        return _scalar(str(value), shape)
    if isinstance(value, dict):
        if "file" in value:  # A path and a table's options are text.
            return {key: coerce_types(item, shape.child(key) or _TEXT) for key, item in value.items()}
        return {key: coerce_types(item, shape.child(key)) for key, item in value.items()}
    if isinstance(value, list):
        member = shape.child(0)
        return [coerce_types(item, member) for item in value]
    return value


def _scalar(text: str, shape: Shape) -> Any:
    """Null, a boolean, a number or the text itself. `no` is false only in a boolean field."""
    if text in _NULLS:
        return None
    if shape.takes(str) and not shape.takes(float):
        return text
    booleans = _YAML_BOOLEANS if shape.takes(bool) else _BOOLEANS
    if text.lower() in booleans:
        return booleans[text.lower()]
    digits = text.replace("−", "-").replace("_", "")
    if _WHOLE.fullmatch(digits):
        return int(digits)
    if _DECIMAL.fullmatch(digits):
        return float(digits)
    if _NOT_FINITE.fullmatch(text):
        return float(text.replace(".", ""))  # Validation then refuses YAML's .nan or .inf as what it is.
    return text
