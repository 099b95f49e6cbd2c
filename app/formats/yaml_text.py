"""Builds plain data from PyYAML's events.

PyYAML's own loaders take a repeated key silently, read `no` as false and `12:30` as 750, and expand aliases without
limit. Here unquoted text stays `Bare` until its place in a request says what it is.
"""

from dataclasses import dataclass, field
from typing import Any

import yaml

from app.domain.errors import LimitError, Location, UnreadableError
from app.formats.document import Bare, Document, Position
from app.formats.text import decode
from app.settings import ENV_PREFIX, settings

_PARSER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_CORE_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("int", "float", "bool", "null", "timestamp", "map", "seq")}
_TEXT_TAGS = ("!", "tag:yaml.org,2002:str")


def too_deep() -> LimitError:
    """The refusal of a document that nests too deeply."""
    return LimitError(f"The document nests deeper than {settings().max_nesting} levels ({ENV_PREFIX}MAX_NESTING).")


@dataclass(slots=True)
class _Node:
    """A value, with about the bytes and the depth that it has once its aliases are expanded."""

    value: Any
    position: Position
    anchor: str | None = None
    size: int = 2
    depth: int = 0
    key: "_Node | None" = None
    places: dict[str | int, Position] = field(default_factory=dict)
    merged: list[dict[str, Any]] | None = None


class _Builder:
    def __init__(self) -> None:
        self.open = [_Node([], (1, 1))]
        self.anchors: dict[str | None, _Node] = {}
        self.holders: set[str] = set()
        self.places: dict[int, tuple[Any, dict[str | int, Position]]] = {}
        self.most_bytes, self.most_depth = settings().max_body_bytes, settings().max_nesting

    def take(self, event: Any) -> None:
        at = (event.start_mark.line + 1, event.start_mark.column + 1)
        tag = getattr(event, "tag", None)
        if tag and tag not in _CORE_TAGS and tag not in _TEXT_TAGS:
            raise _unreadable(f"The tag {tag} is not supported. If this is text, put it in quotes.", at)
        if isinstance(event, yaml.ScalarEvent):
            bare = tag in _CORE_TAGS or not (event.style or tag)
            self.close(_Node(Bare(event.value) if bare else event.value, at, event.anchor, len(event.value) + 2))
        elif isinstance(event, yaml.CollectionStartEvent):
            self.open.append(_Node({} if isinstance(event, yaml.MappingStartEvent) else [], at, event.anchor, depth=1))
            if len(self.open) - 1 > self.most_depth:
                raise too_deep()
        elif isinstance(event, yaml.CollectionEndEvent):
            self.close(self.finished(self.open.pop()))
        elif isinstance(event, yaml.AliasEvent):
            if (target := self.anchors.get(event.anchor)) is None:
                raise _unreadable(f"No anchor &{event.anchor} is complete before this alias.", at)
            self.close(_Node(target.value, at, None, target.size, target.depth))

    def finished(self, node: _Node) -> _Node:
        for other in node.merged or ():
            for key in other:
                if key not in node.value:
                    node.value[key], node.places[key] = other[key], self.places[id(other)][1][key]
        self.places[id(node.value)] = node.value, node.places
        return node

    def close(self, node: _Node) -> None:
        parent = self.open[-1]
        if node.anchor:
            self.anchors[node.anchor] = node
            if len(self.open) > 1 and self.open[1].key:
                self.holders.add(self.open[1].key.value)
        parent.size += node.size
        parent.depth = max(parent.depth, node.depth + 1)
        if parent.size > self.most_bytes:
            message = f"With its aliases expanded, the document exceeds {self.most_bytes:,} bytes"
            raise LimitError(f"{message} ({ENV_PREFIX}MAX_BODY_BYTES).", line=node.position[0])
        if len(self.open) - 1 + node.depth > self.most_depth:
            raise too_deep()
        if isinstance(parent.value, list):
            parent.places[len(parent.value)] = node.position
            parent.value.append(node.value)
        elif parent.key is None:
            parent.key = node
        else:
            key, parent.key = parent.key, None
            _store(parent, key, node.value)

    def document(self) -> Document:
        roots = [root for root in self.open[0].value if root != ""]
        if len(roots) != 1:
            raise UnreadableError("The file holds several YAML documents." if roots else "The document is empty.")
        places = self.places

        def position(location: Location) -> Position:
            value, at = roots[0], self.open[0].places[0]
            for part in location:
                if id(value) not in places or part not in places[id(value)][1]:
                    break
                value, at = value[part], places[id(value)][1][part]
            return at

        return Document(roots[0], position, has_bare_text=True, anchor_holders=frozenset(self.holders))


def _store(mapping: _Node, key: _Node, value: Any) -> None:
    if not isinstance(key.value, str):
        raise _unreadable("A key must be text. Put it in quotes if it starts with a bracket.", key.position)
    is_merge = isinstance(key.value, Bare) and key.value == "<<"
    if key.value in mapping.value or (is_merge and mapping.merged is not None):
        hint = " Merge several as <<: [*a, *b]." if is_merge else f" It is on line {mapping.places[key.value][0]} too."
        raise _unreadable(f"The key {key.value[:80]!r} stands twice.{hint}", key.position, "duplicate_key")
    if is_merge:
        mapping.merged = value if isinstance(value, list) else [value]
        if not all(isinstance(other, dict) for other in mapping.merged):
            raise _unreadable("Only mappings can be merged with <<.", key.position)
    else:
        mapping.value[str(key.value)], mapping.places[key.value] = value, key.position


def _unreadable(message: str, at: Position, code: str = "invalid_yaml") -> UnreadableError:
    return UnreadableError(message, code=code, line=at[0], column=at[1])


def read_yaml(data: bytes) -> Document:
    """The one document of a YAML text."""
    text, builder = decode(data), _Builder()
    try:
        for event in yaml.parse(text, _PARSER):
            builder.take(event)
    except yaml.MarkedYAMLError as error:
        if "nesting depth" in (error.problem or ""):
            raise too_deep() from None
        mark = error.problem_mark
        at = (mark.line + 1, mark.column + 1) if mark else (None, None)
        since = f", {error.context} from line {error.context_mark.line + 1}" if error.context_mark else ""
        tabs = " Indent with spaces, not tabs." if mark and "\t" in "".join(text.split("\n")[mark.line :][:1]) else ""
        raise _unreadable(f"This is not valid YAML: {error.problem}{since}.{tabs}", at) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, text.find(chr(error.character))) + 1 if error.character >= 0 else None
        raise _unreadable("This is not valid YAML: it holds a control character.", (line, None)) from None
    return builder.document()
