"""Gathers from a request, at any depth, the caveats on its input and the codes that it accepts.

A check is declared on the field or the group of fields that it concerns, so every route that uses the group has it.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Annotated, Any, ClassVar, TypeVar, Union, get_args, get_origin

from pydantic import AfterValidator, Field

from app.calculations.core.catalogue import codes_by_name
from app.calculations.core.models import Caveat, Input
from app.calculations.core.shapes import shape_of
from app.calculations.core.validation import suggestion
from app.domain.errors import InputError, Location, dotted

CheckT = TypeVar("CheckT", bound=Callable[[Any], Iterable[Caveat]])
MOST_REPEATS = 10
"""How many elements of one list get a caveat of their own for the same cause."""
_INDEX = re.compile(r"\[\d+\]")


def input_check(method: CheckT) -> CheckT:
    """Declare a method of a request, or of a part of one, that gives caveats on its own values."""
    vars(method)["is_input_check"] = True
    return method


@dataclass(frozen=True)
class ValueCheck:
    """An input check of a single field, as part of its `Annotated` type. It is not run on null."""

    caveats: Callable[[Any], Iterable[Caveat]]

    def of_field(self, name: str, part: Input) -> list[Caveat]:
        """The caveats on a field's value, located at that field."""
        value = getattr(part, name)
        return [] if value is None else [caveat.within(name) for caveat in self.caveats(value)]


def known_code(name: str) -> str:
    """Refuse a misspelt code, which would never match a caveat."""
    if name not in codes_by_name():
        message = f"Unknown warning code {name[:60]!r}.{suggestion(name, codes_by_name(), listing=False)}"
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
        description="Codes of the warnings that you have reviewed. They are still listed, but block no verdict and "
        "no requirement, fail no plan, and waive the worst-case figures that belong to them.",
    )

    def accepted_codes(self) -> frozenset[str]:
        """The codes that it accepts."""
        return frozenset(codes_by_name()[name] for name in self.accept)


@dataclass(frozen=True)
class Review:
    """What a request's own values add to its verdict. It is small, so that it can be pickled with a merge."""

    caveats: list[Caveat] = field(default_factory=list)
    accepted: dict[str, frozenset[str]] = field(default_factory=dict)
    """The accepted codes, by the place of the part that accepts them."""

    def marked(self, caveats: Iterable[Caveat]) -> list[Caveat]:
        """The caveats, with those marked that a part around their place accepts, and without long runs of repeats."""
        marked = [one.model_copy(update={"accepted": True}) if self._accepts(one) else one for one in caveats]
        return _without_repeats(marked)

    def _accepts(self, caveat: Caveat) -> bool:
        location = caveat.location
        places = ["", location, *(location[:end] for end, sign in enumerate(location) if sign in ".[")]
        return any(caveat.code in self.accepted.get(place, ()) for place in places)


def _without_repeats(caveats: list[Caveat]) -> list[Caveat]:
    """The first few of the caveats that differ only in a list's index. The last of these counts the others."""
    kinds = [(one.code, one.blocking, one.accepted, _INDEX.sub("[]", one.location)) for one in caveats]
    totals = Counter(kinds)
    seen: Counter[object] = Counter()
    kept = []
    for caveat, kind in zip(caveats, kinds, strict=True):
        seen[kind] += 1
        if seen[kind] < MOST_REPEATS or totals[kind] == MOST_REPEATS or "[" not in caveat.location:
            kept.append(caveat)
        elif seen[kind] == MOST_REPEATS:
            message = f"{caveat.message} The same warning applies to {totals[kind] - MOST_REPEATS:,} more."
            kept.append(caveat.model_copy(update={"message": message}))
    return kept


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
    checks = [member for member in members.values() if getattr(member, "is_input_check", False) is True]
    for name, declared in model.model_fields.items():
        # Pydantic leaves the annotations of a union's members where they are.
        members_of_union = get_args(declared.annotation) if get_origin(declared.annotation) is Union else ()
        notes = [*declared.metadata, *(one for member in members_of_union for one in get_args(member))]
        checks += [partial(one.of_field, name) for one in notes if isinstance(one, ValueCheck)]
    return checks


@cache
def _fields_to_enter(model: type[Input]) -> list[str]:
    """The fields that can hold a check or an `accept`. A million events or points that cannot are not visited."""
    names = []
    for name in model.model_fields:
        inner = [one for one in shape_of(model).child(name).models() if issubclass(one, Input)]
        if any(issubclass(one, WithAccept) or _checks_of(one) for one in inner):
            names.append(name)
    return names
