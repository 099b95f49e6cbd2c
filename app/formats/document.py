"""The data of a user's file, with the source line of each value."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from app.domain.errors import Fault, Location

Position: TypeAlias = tuple[int | None, int | None]
"""Line and column, from 1."""


class PlainScalar(str):
    """Unquoted text, as YAML calls it. Its field decides whether it is a number, a boolean or a string."""

    __slots__ = ()


class HeightUnitGuess(str):
    """A note that heights were taken as metres. It has a code of its own, since nothing else can show them wrong."""

    __slots__ = ()


@dataclass
class Document:
    """Parsed data, possibly with `PlainScalar` values, and the other documents that it includes."""

    value: Any
    position: Callable[[Location], Position] = lambda _: (None, None)
    """Finds a value's line and column, or those of the nearest value above it."""
    name: str | None = None
    """Its file, as the user wrote it; None for the body of a request."""
    has_plain_scalars: bool = False
    anchor_keys: frozenset[str] = frozenset()
    """The top-level keys under which YAML anchors are defined."""
    notes: list[str] = field(default_factory=list)
    """What the user should know of how it was read."""
    mounts: dict[Location, "Document"] = field(default_factory=dict)
    """The files that it names, by the place where the data of each now stands."""

    def place(self, fault: Fault) -> Fault:
        """The fault with its file and line: those of the nearest value that exists."""
        if fault.file is not None:
            return fault
        # Of files within files, the innermost holds the value.
        for length in reversed(range(len(fault.location) + 1)):
            if mounted := self.mounts.get(fault.location[:length]):
                inner = mounted.place(replace(fault, location=fault.location[length:]))
                return replace(inner, location=fault.location)
        if fault.line is not None:
            if not fault.location or self.position(fault.location)[0] is None:
                return replace(fault, file=self.name)
            # The fault's line is one of a text that is written out in this document, such as a deck.
            fault = replace(fault, message=f"In line {fault.line} of this text: {fault.message}")
        line, column = self.position(fault.location)
        return replace(fault, file=self.name, line=line, column=column)
