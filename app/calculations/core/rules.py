"""Rules between the fields of a request, for use in model validators."""

from collections.abc import Iterable, Sequence

from pydantic import BaseModel
from pydantic_core import PydanticCustomError

from app.domain.errors import InputError


def one_of(model: BaseModel, *choices: str | Sequence[str], optional: bool = False) -> None:
    """Require exactly one choice, or at most one if `optional`. A choice is a field, or several that go together."""
    groups = [(choice,) if isinstance(choice, str) else choice for choice in choices]
    given = [group for group in groups if any(getattr(model, name) is not None for name in group)]
    if len(given) == 1:
        (group,) = given
        first_given = next(name for name in group if getattr(model, name) is not None)
        needs(model, group, f"with {first_given}")
    elif given:
        raise InputError(f"Give only one of: {_listing(given)}.", code="conflicting_fields")
    elif not optional:
        raise InputError(f"Give one of: {_listing(groups)}.", code="missing_field")


def _listing(groups: Iterable[Sequence[str]]) -> str:
    return "; or ".join(" and ".join(group) for group in groups)


def needs(model: BaseModel, names: Iterable[str], reason: str) -> None:
    """Require these optional fields. The reason ends the sentence that says so."""
    for name in names:
        if getattr(model, name) is None:
            raise InputError(f"This field is required {reason}.", name, code="missing_field")


def missing(advice: str) -> PydanticCustomError:
    """What a field's validator raises when neither the field nor an alternative is given."""
    return PydanticCustomError("missing", "{advice}", {"advice": advice})


def unused(model: BaseModel, names: Iterable[str], reason: str) -> None:
    """Refuse these fields, since they would be ignored. The reason ends the sentence that says so."""
    for name in names:
        if name in model.model_fields_set and getattr(model, name) is not None:
            raise InputError(f"This field is not used {reason}. Remove it.", name, code="conflicting_fields")


def distinct(values: Iterable[object], field: str, *member: str) -> None:
    """Refuse a duplicate value in a list. `member` leads from an element to the value, if it is an object."""
    seen: dict[object, int] = {}
    for index, value in enumerate(values):
        if seen.setdefault(value, index) != index:
            raise InputError(
                f"Duplicate value: {value} is already at {field}[{seen[value]}].",
                field,
                index,
                *member,
                code="duplicate",
            )
