"""Alternative fields: watts for dBW, a locator for coordinates, a service for its requirements.

The alternative is declared first. A validator fills in the field that it replaces, so that all later code reads one
value. That field reports its own absence, so that every missing field is named in the same reply.
"""

from typing import TYPE_CHECKING, Annotated, Any, Optional, TypeAlias, TypeGuard, TypeVar

from pydantic import Field, ValidationInfo

_T = TypeVar("_T")

if TYPE_CHECKING:
    Resolved: TypeAlias = Annotated[_T, "never None once the request is valid"]
else:
    Resolved = Optional


def resolved(description: str) -> Any:
    """A field that a request may leave out, and that its validator then fills in."""
    return Field(default=None, validate_default=True, description=description)


def is_at_fault(info: ValidationInfo, *names: str) -> bool:
    """Whether one of these earlier fields was refused. The field that depends on it then adds no second error."""
    return any(name not in info.data for name in names)


def is_number(value: object, least: float, most: float) -> TypeGuard[float]:
    """Whether a value that is not yet validated is a number in this range."""
    return isinstance(value, int | float) and not isinstance(value, bool) and least <= value <= most
