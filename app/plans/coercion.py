"""Type coercion for plans and batches: each item's plain scalars take the types of its calculation's request."""

from typing import Any

from app.calculations.core.coercion import coerce_types
from app.calculations.core.shapes import Shape, shape_of
from app.calculations.entries import calculation_of
from app.formats.document import Document
from app.plans.model import Plan


def input_shape(item: Any) -> Shape:
    """What the input of a check or batch item may hold; nothing if its calculation is unknown."""
    calculation = calculation_of(item)
    return Shape(()) if calculation is None else shape_of(calculation.request)


def coerce_items(document: Document, root: Shape, key: str) -> Any:
    """The data of a plan or a batch, whose list under `key` names a calculation in each item.

    Top-level keys that only hold YAML anchors are left out.
    """
    data = document.value
    if not document.has_plain_scalars or not isinstance(data, dict):
        return data
    used = {name: value for name, value in data.items() if root.child(name) or name not in document.anchor_keys}
    used.pop("definitions", None)
    if not isinstance(items := used.get(key), list):
        return coerce_types(used, root)
    header = coerce_types(used | {key: []}, root)
    item_shape = root.child(key).child(0)
    return header | {key: [_coerce_item(item, item_shape) for item in items]}


def _coerce_item(item: Any, shape: Shape) -> Any:
    if not isinstance(item, dict):
        return coerce_types(item, shape)
    inner = input_shape(item)
    return {name: coerce_types(value, inner if name == "input" else shape.child(name)) for name, value in item.items()}


def plan_data(document: Document) -> Any:
    """A plan's document as plain data."""
    return coerce_items(document, shape_of(Plan), "checks")
