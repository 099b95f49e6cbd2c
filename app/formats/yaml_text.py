"""Builds plain data from PyYAML's events.

PyYAML's own loaders take a repeated key silently, read `no` as false and `12:30` as 750, and expand aliases without
limit. Here unquoted text stays a `PlainScalar` until its field gives it a type.
"""

from dataclasses import dataclass, field
from typing import Any

import yaml

from app.domain.errors import LimitError, Location, UnreadableError
from app.formats.document import Document, PlainScalar, Position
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
    """In a mapping that is being read, the key that waits for its value."""
    places: dict[str | int, Position] = field(default_factory=dict)
    """Where each member stands, by its key or index."""
    merged: list[dict[str, Any]] | None = None
    """The mappings that its `<<` names."""


class _Builder:
    """Takes the parser's events one by one, and refuses a document as soon as it passes a limit."""

    def __init__(self) -> None:
        self.open = [_Node([], (1, 1))]
        """The collections that have begun and not ended, outermost first. The first is the list of documents."""
        self.anchors: dict[str | None, _Node] = {}
        self.holders: set[str] = set()
        """The top-level keys under which anchors are defined."""
        self.collections: dict[int, _Node] = {}
        """Each finished collection, by the `id` of its value. Holding the value keeps that id from being used again."""
        self.most_bytes = settings().max_body_bytes
        self.most_depth = settings().max_nesting

    def take(self, event: Any) -> None:
        """Begin, end or add a value."""
        at = (event.start_mark.line + 1, event.start_mark.column + 1)
        tag = getattr(event, "tag", None)
        if tag and tag not in _CORE_TAGS and tag not in _TEXT_TAGS:
            raise _unreadable(f"The tag {tag} is not supported. If this is text, put it in quotes.", at)
        if isinstance(event, yaml.ScalarEvent):
            is_plain = tag in _CORE_TAGS or not (event.style or tag)
            value = PlainScalar(event.value) if is_plain else event.value
            self.close(_Node(value, at, event.anchor, size=len(value) + 2))
        elif isinstance(event, yaml.CollectionStartEvent):
            self.open.append(_Node({} if isinstance(event, yaml.MappingStartEvent) else [], at, event.anchor, depth=1))
            if len(self.open) - 1 > self.most_depth:
                raise too_deep()
        elif isinstance(event, yaml.CollectionEndEvent):
            self.close(self.finished(self.open.pop()))
        elif isinstance(event, yaml.AliasEvent):
            if (target := self.anchors.get(event.anchor)) is None:
                raise _unreadable(f"Undefined alias. Define the anchor &{event.anchor} before it, not around it.", at)
            self.close(_Node(target.value, at, size=target.size, depth=target.depth))

    def finished(self, node: _Node) -> _Node:
        """A collection with the members that it merges. Its own keys win, and then those of the earlier mappings."""
        for other in node.merged or ():
            for key in other:
                if key not in node.value:
                    node.value[key] = other[key]
                    node.places[key] = self.collections[id(other)].places[key]
        self.collections[id(node.value)] = node
        return node

    def close(self, node: _Node) -> None:
        """Put a finished value into the collection that holds it."""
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
            if not isinstance(node.value, str):
                raise _unreadable("A key must be text. Put it in quotes if it starts with a bracket.", node.position)
            parent.key = node
        else:
            _store(parent, parent.key, node.value)
            parent.key = None

    def document(self) -> Document:
        """What has been built. Empty documents, as after a last `---`, are skipped."""
        roots = [root for root in self.open[0].value if root != ""]
        if len(roots) != 1:
            raise UnreadableError(
                "The file holds several YAML documents. Keep only one." if roots else "The document is empty."
            )

        def position(location: Location) -> Position:
            value = roots[0]
            at = self.open[0].places[0]
            for part in location:
                collection = self.collections.get(id(value))
                if collection is None or part not in collection.places:
                    break
                value = value[part]
                at = collection.places[part]
            return at

        return Document(roots[0], position, has_plain_scalars=True, anchor_keys=frozenset(self.holders))


def _store(mapping: _Node, key: _Node, value: Any) -> None:
    is_merge = isinstance(key.value, PlainScalar) and key.value == "<<"
    if key.value in mapping.value or (is_merge and mapping.merged is not None):
        hint = " Merge several as <<: [*a, *b]." if is_merge else f" It is also on line {mapping.places[key.value][0]}."
        raise _unreadable(f"Duplicate key {key.value[:80]!r}.{hint}", key.position, "duplicate_key")
    if is_merge:
        mapping.merged = value if isinstance(value, list) else [value]
        if not all(isinstance(other, dict) for other in mapping.merged):
            raise _unreadable("Only mappings can be merged with <<.", key.position)
    else:
        mapping.value[str(key.value)] = value
        mapping.places[key.value] = key.position


def _unreadable(message: str, at: Position, code: str = "invalid_yaml") -> UnreadableError:
    line, column = at
    return UnreadableError(message, code=code, line=line, column=column)


def _syntax_error(error: yaml.MarkedYAMLError, text: str) -> UnreadableError:
    message = f"This is not valid YAML: {error.problem}"
    if error.context_mark is not None:
        message += f", {error.context} from line {error.context_mark.line + 1}"
    mark = error.problem_mark
    if mark is None:
        return _unreadable(f"{message}.", (None, None))
    lines = text.split("\n")
    if mark.line < len(lines) and "\t" in lines[mark.line]:
        message += ". Indent with spaces, not tabs"
    return _unreadable(f"{message}.", (mark.line + 1, mark.column + 1))


def read_yaml(data: bytes) -> Document:
    """The one document of a YAML text."""
    text = decode(data)
    builder = _Builder()
    try:
        for event in yaml.parse(text, _PARSER):
            builder.take(event)
    except yaml.MarkedYAMLError as error:
        if error.problem is not None and "nesting depth" in error.problem:
            raise too_deep() from None
        raise _syntax_error(error, text) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, text.find(chr(error.character))) + 1 if error.character >= 0 else None
        raise _unreadable("This is not valid YAML: it holds a control character.", (line, None)) from None
    return builder.document()
