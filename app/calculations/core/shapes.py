"""Follows a path through the types of a model, to find the types that are allowed there."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

NO_EMPTY_FILE = object()
"""Marks a list that may be empty only if the request says so. An empty file is more likely a failed export."""


def _alternatives(annotation: Any) -> Iterator[Any]:
    """The plain types that an annotation allows, without unions and constraints."""
    origin = get_origin(annotation)
    if origin is Annotated:
        yield from _alternatives(get_args(annotation)[0])
    elif origin in (Union, UnionType):
        for member in get_args(annotation):
            yield from _alternatives(member)
    else:
        yield annotation


def _fields(kind: Any) -> dict[str, Any]:
    """The named members of a model, or of a mapping with fixed keys."""
    if get_origin(kind) is dict:
        keys, value = get_args(kind)
        return dict.fromkeys(get_args(keys), value) if get_origin(keys) is Literal else {}
    if get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel):
        if not kind.__pydantic_fields_complete__:
            kind.model_rebuild()  # It resolves forward references, but also builds the validator, which is slow.
        return {field.alias or name: field.annotation for name, field in kind.model_fields.items() if not field.exclude}
    return {}


@dataclass(frozen=True, eq=False)
class Shape:
    """The types allowed at one place in a model. It is falsy where none is."""

    kinds: tuple[Any, ...]

    def __bool__(self) -> bool:
        return bool(self.kinds)

    def names(self) -> list[str]:
        """The fields that an object here may have."""
        return list(dict.fromkeys(name for kind in self.kinds for name in _fields(kind)))

    def required(self) -> list[str]:
        """The fields that a model here must have."""
        models = (kind for kind in self.kinds if get_origin(kind) is None and _fields(kind))
        return [name for model in models for name, field in model.model_fields.items() if field.is_required()]

    @cached_property
    def words(self) -> list[str]:
        """The literal values allowed here, such as `rural` and `city`."""
        return [str(word) for kind in self.kinds if get_origin(kind) is Literal for word in get_args(kind)]

    def child(self, key: str | int) -> "Shape":
        """The types allowed under a field name or a list index."""
        return _child(self, key if isinstance(key, str) else 0)

    def metadata(self, name: str) -> list[Any]:
        """What `Annotated` adds to a field of a model here."""
        models = (kind for kind in self.kinds if get_origin(kind) is None and name in _fields(kind))
        return [one for model in models for one in model.model_fields[name].metadata]

    def models(self) -> set[type[BaseModel]]:
        """The models allowed here or anywhere within."""
        found: set[type[BaseModel]] = set()
        waiting = list(self.kinds)
        while waiting:
            kind = waiting.pop()
            if get_origin(kind) in (list, dict):
                waiting += _alternatives(get_args(kind)[-1])
            elif get_origin(kind) is None and _fields(kind) and kind not in found:
                found.add(kind)
                waiting += (one for annotation in _fields(kind).values() for one in _alternatives(annotation))
        return found

    def takes(self, scalar: type) -> bool:
        """Whether a value of this scalar type is allowed here."""
        return scalar in self._scalars

    @cached_property
    def _scalars(self) -> set[Any]:
        literals = (value for kind in self.kinds if get_origin(kind) is Literal for value in get_args(kind))
        return {kind for kind in self.kinds if isinstance(kind, type)} | set(map(type, literals))

    def tagged(self, tag: str | int) -> "Shape":
        """The members of a union that pydantic means by a tag in an error's location; all of them if unknown."""

        def matches(kind: Any) -> bool:
            literals = (get_args(field) for field in _fields(kind).values() if get_origin(field) is Literal)
            return getattr(kind, "__name__", None) == tag or any(tag in values for values in literals)

        return Shape(tuple(filter(matches, self.kinds)) or self.kinds)


@lru_cache(maxsize=4096)
def _child(shape: Shape, key: str | int) -> Shape:
    found: list[Any] = []
    for kind in shape.kinds:
        if kind is Any:
            found.append(Any)
        elif isinstance(key, int):
            if get_origin(kind) is list:
                found.extend(get_args(kind))
        elif fields := _fields(kind):
            if key in fields:
                found.append(fields[key])
        elif get_origin(kind) is dict:
            _, value = get_args(kind)
            found.append(value)
    return Shape(tuple(kind for annotation in found for kind in _alternatives(annotation)))


_ROOTS: dict[type[BaseModel], Shape] = {}


def shape_of(model: type[BaseModel]) -> Shape:
    """The shape at the root of a model. It is the same object each time, since children are cached by their parent."""
    return _ROOTS.setdefault(model, Shape((model,)))
