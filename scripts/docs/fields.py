"""The reference of every request and reply field: a page for each route. It is built with the site, not committed."""

import json
import posixpath
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from app.api.openapi.document import HIDDEN_UNION
from app.api.operations import Operation, operations
from app.calculations.core.basis import ALL_LIMITS, BasisKind, Proviso
from app.calculations.core.shapes import shape_of
from app.main import openapi_document
from scripts.docs.tables import table

Schema = dict[str, Any]

_FOLDER = "reference/fields"
_LEGEND_PAGE = f"{_FOLDER}/legend.md"
_SHARED_PAGE = f"{_FOLDER}/shared-objects.md"
_BOUNDS = {
    "minimum": "≥ {}",
    "exclusiveMinimum": "> {}",
    "maximum": "≤ {}",
    "exclusiveMaximum": "< {}",
    "minItems": "≥ {} items",
    "maxItems": "≤ {} items",
    "minProperties": "≥ {} keys",
    "maxProperties": "≤ {} keys",
    "minLength": "≥ {} characters",
    "maxLength": "≤ {} characters",
}
_LIMITS = {"min": "at least", "max": "at most", "equals": "equal to"}
_LEGEND = """\
# Reading the field reference

Each route has a page with the type, bounds, default and description of every field of its request and its reply.
Objects that several routes use are under [Shared objects](shared-objects.md).

The *basis* of a number in a reply says when it can meet a requirement: see [Verdicts](../verdicts.md). The basis of a
list or an object holds for everything in it.

| Basis | Meaning |
| --- | --- |
| Fact | It repeats the request or describes the assessment, and holds whatever warnings the reply has |
| Figure | A result. It meets a requirement unless a warning blocks |
| Margin | A figure that is negative where a limit is missed |
| Worst case | The requirement must also hold for the field that is named |
| Only while | The figure counts only while the field that is named keeps its limit |
| Only without warning | The figure counts only if the reply has none of the warnings that are named |

A request lifts the last three by naming all the [warnings](../warnings.md) in brackets in its `accept`.
"""


def page_of(route: str) -> str:
    """The path within the site of a route's page."""
    return f"{_FOLDER}/{route}.md"


def field_pages() -> dict[str, str]:
    """The Markdown of each page, by its path."""
    reference = _Reference(openapi_document()["components"]["schemas"])
    pages = {page_of(name): reference.route_page(operation) for name, operation in operations().items()}
    return pages | {_LEGEND_PAGE: _LEGEND, _SHARED_PAGE: reference.shared_page()}


class _Reference:
    """Writes each nested object once: on its route's page, or on the shared page if several routes use it."""

    def __init__(self, schemas: dict[str, Schema]) -> None:
        self._schemas = schemas
        self._nested = {name: self._objects_within(operation) for name, operation in operations().items()}
        uses = Counter(name for names in self._nested.values() for name in names)
        self._shared = {name for name, count in uses.items() if count > 1}
        self._replies = {
            model.__name__: model for operation in operations().values() for model in shape_of(operation.reply).models()
        }

    def route_page(self, operation: Operation) -> str:
        page = page_of(operation.name)
        summary, _, description = operation.documentation.partition("\n")
        parts = [
            f"# {operation.name}",
            f"`{operation.verb} /v1/{operation.name}`: {summary}. See also [the legend]({_way(page, _LEGEND_PAGE)}).",
            _escaped(description),
        ]
        if operation.request:
            parts += ["## Request", self._fields(operation.request.__name__, page)]
        parts += ["## Reply", self._fields(operation.reply.__name__, page)]
        own = [name for name in self._nested[operation.name] if name not in self._shared]
        return "\n\n".join(parts + self._objects(own, page))

    def shared_page(self) -> str:
        parts = ["# Shared objects", "The objects that occur in the requests or replies of several routes."]
        return "\n\n".join(parts + self._objects(sorted(self._shared), _SHARED_PAGE))

    def _objects_within(self, operation: Operation) -> list[str]:
        found: list[str] = []
        waiting = [model.__name__ for model in (operation.request, operation.reply) if model]
        while waiting:
            for name in re.findall(r'"\$ref": "#/components/schemas/(\w+)"', json.dumps(self._schemas[waiting.pop(0)])):
                if name not in found:
                    found.append(name)
                    waiting.append(name)
        return found

    def _objects(self, names: list[str], page: str) -> list[str]:
        return [f"## {name}\n\n{self._fields(name, page)}" for name in names]

    def _fields(self, name: str, page: str) -> str:
        schema = self._schemas[name]
        rows = []
        for key, field in schema.get("properties", {}).items():
            # Not columns of their own: the names in a basis are so long that the description would be out of view.
            lines = [
                _escaped(re.sub(r" The default is `[^`]*`\.$", "", field.get("description", ""))),
                _default(field, name not in self._replies and key in schema.get("required", ())),
                *self._bases(name, key),
            ]
            rows.append([f"`{key}`", self._type(field, page), "<br>".join(filter(None, lines))])
        fields = table(["Field", "Type", "Description"], rows) if rows else ""
        return f"{_escaped(schema.get('description', ''))}\n\n{fields}"

    def _type(self, schema: Schema, page: str) -> str:
        if "$ref" in schema:
            name = schema["$ref"].rpartition("/")[2]
            return f"[{name}]({_way(page, _SHARED_PAGE) if name in self._shared else ''}#{name.lower()})"
        if members := schema.get("anyOf") or schema.get("oneOf") or schema.get(HIDDEN_UNION):
            return " or ".join(dict.fromkeys(self._type(member, page) for member in members))
        if "enum" in schema or "const" in schema:
            return ", ".join(map(_literal, schema.get("enum") or [schema["const"]]))
        bounds = [text.format(_number(schema[key])) for key, text in _BOUNDS.items() if key in schema]
        limits = f" ({' and '.join(bounds)})" if bounds else ""
        if schema.get("type") == "array":
            return f"list{limits} of {self._type(schema.get('items', {}), page)}"
        if isinstance(values := schema.get("additionalProperties"), dict):
            keys = self._type({"type": "string"} | schema.get("propertyNames", {}), page)
            return f"mapping{limits} from {keys} to {self._type(values, page)}"
        return schema.get("format", schema.get("type", "any value")) + limits

    def _bases(self, name: str, key: str) -> Iterator[str]:
        fields = self._replies[name].model_fields if name in self._replies else {}
        for declared in fields[key].metadata if key in fields else ():
            if isinstance(declared, Proviso):
                yield f"**Basis:** {_proviso(declared)}"
            elif isinstance(declared, BasisKind):
                yield f"**Basis:** {declared.name.capitalize()}"


def _proviso(proviso: Proviso) -> str:
    if proviso.field is None:
        text = "Only without warning"
    elif proviso.limit is None:
        text = f"Worst case: `{proviso.field}`"
    else:
        bound, limit = proviso.limit
        text = f"Only while `{proviso.field}` is {_LIMITS[bound]} {_number(limit)}"
    if proviso.guards != ALL_LIMITS:
        text += f", for {' or '.join(map(_literal, proviso.guards))}"
    if proviso.members:
        text += f", for the keys {', '.join(map(_literal, proviso.members))}"
    if proviso.whole_list_only:
        text += ", for the whole list"
    return f"{text} ({', '.join(map(_literal, proviso.codes))})" if proviso.codes else text


def _default(field: Schema, is_required: bool) -> str:
    for key in ("x-default", "default"):
        if key in field:
            return f"**Default:** {_literal(field[key])}"
    return "**Required**" if is_required else ""


def _literal(value: Any) -> str:
    return f"`{value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)}`"


def _number(value: float | bool) -> str:
    return json.dumps(value) if isinstance(value, bool) else f"{value:,.12g}"


def _escaped(text: str) -> str:
    """Outside backticks, `<` would start an HTML tag."""
    return re.sub(r"(`[^`]*`)|<", lambda match: match[1] or "&lt;", text.strip())


def _way(page: str, target: str) -> str:
    return "" if page == target else posixpath.relpath(target, posixpath.dirname(page))
