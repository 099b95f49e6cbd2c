"""Gathers from a request, at any depth, the caveats on its input and the codes that it accepts.

A check is declared on the group of fields that it concerns, so every route that uses the group has it.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import AfterValidator, Field

from app.calculations.core.catalogue import codes_by_name
from app.calculations.core.models import Caveat, Input
from app.calculations.core.shapes import shape_of
from app.calculations.core.validation import suggestion
from app.domain.errors import InputError, Location, dotted

CheckT = TypeVar("CheckT", bound=Callable[[Any], Iterable[Caveat]])


def input_check(method: CheckT) -> CheckT:
    """Declare a method of a request, or of a part of one, that gives caveats on its own values."""
    vars(method)["is_input_check"] = True
    return method


def known_code(name: str) -> str:
    """Refuse a misspelt code, which would never match a caveat."""
    if name not in codes_by_name():
        message = f"No warning has the code {name[:60]!r}.{suggestion(name, codes_by_name(), listing=False)}"
        raise InputError(message, code="unknown_warning")
    return name


Code = Annotated[str, AfterValidator(known_code)]


class WithAccept(Input):
    """A request, or a part of one, that can accept caveats."""

    accepts_from_plan: ClassVar[frozenset[str]] = frozenset()
    """Codes whose provisos a plan's `accept_warnings` lifts as well. It is only for plans that were released so."""

    accept: list[Code] = Field(
        default_factory=list,
        max_length=1000,
        description="The codes of warnings that you have looked into. They are still listed, but block no verdict and "
        "no requirement, fail no plan, and lift the worst-case figures that stand for them.",
    )

    def accepted_codes(self) -> frozenset[str]:
        """The codes that it accepts."""
        return frozenset(codes_by_name()[name] for name in self.accept)


@dataclass(frozen=True)
class Review:
    """What a request's own values add to its verdict. It is small, so that it can travel with a merge."""

    caveats: list[Caveat] = field(default_factory=list)
    accepted: dict[str, frozenset[str]] = field(default_factory=dict)
    """The accepted codes, by the place of the part that accepts them."""

    def marked(self, caveats: Iterable[Caveat]) -> list[Caveat]:
        """The caveats, with those marked that a part around their place accepts."""
        return [one.model_copy(update={"accepted": True}) if self._accepts(one) else one for one in caveats]

    def _accepts(self, caveat: Caveat) -> bool:
        location = caveat.location
        places = ["", location, *(location[:end] for end, sign in enumerate(location) if sign in ".[")]
        return any(caveat.code in self.accepted.get(place, ()) for place in places)


def review_of(request: Input) -> Review:
    """Run the checks of a request and of all its parts."""
    review = Review()
    for place, part in _parts(request, ()):
        for check in _checks_of(type(part)):
            review.caveats.extend(caveat.within(*place) for caveat in check(part))
        if isinstance(part, WithAccept) and (codes := part.accepted_codes()):
            review.accepted[dotted(place)] = codes
    return review


def _parts(value: Any, place: Location) -> Iterator[tuple[Location, Input]]:
    if isinstance(value, Input):
        yield place, value
        for name in _fields_to_enter(type(value)):
            yield from _parts(getattr(value, name), (*place, name))
    elif isinstance(value, list | dict):
        for key, member in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _parts(member, (*place, key))


@cache
def _checks_of(model: type[Input]) -> list[Callable[[Any], Iterable[Caveat]]]:
    members = {name: member for base in reversed(model.__mro__) for name, member in vars(base).items()}
    return [member for member in members.values() if getattr(member, "is_input_check", False) is True]


@cache
def _fields_to_enter(model: type[Input]) -> list[str]:
    """The fields that can hold a check or an `accept`. A million events or points that cannot are not visited."""
    names = []
    for name in model.model_fields:
        inner = [one for one in shape_of(model).child(name).models() if issubclass(one, Input)]
        if any(issubclass(one, WithAccept) or _checks_of(one) for one in inner):
            names.append(name)
    return names
