"""Names a field of a reply, as `hours[*].snr_db` does, and compares its values with a limit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, TypeAlias

import numpy as np
from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from app.calculations.core.basis import Bound
from app.calculations.core.columns import as_written
from app.calculations.core.findings import judge
from app.calculations.core.models import Finding
from app.calculations.core.records import Records
from app.calculations.core.shapes import shape_of
from app.calculations.core.validation import describe, suggestion
from app.domain.errors import InputError, Location, dotted

EVERY = slice(None)
"""The step `[*]`."""
Steps: TypeAlias = tuple[str | int | slice, ...]
Selected: TypeAlias = tuple[Location, Any]
"""A value, or a whole column of numbers, with its place in the reply."""
_SEGMENT = re.compile(r"[^.\[\]]+(\[(\*|-?[0-9]{1,9})\])*")
_STEP = re.compile(r"\[(\*|-?[0-9]{1,9})\]|([^.\[\]]+)")


def steps_of(field: str) -> Steps:
    """The names and indices of a field."""
    return tuple(name or (EVERY if index == "*" else int(index)) for index, name in _STEP.findall(field))


def field_of(steps: Steps) -> str:
    """The inverse of `steps_of`."""
    parts = (f".{step}" if isinstance(step, str) else "[*]" if step == EVERY else f"[{step}]" for step in steps)
    return "".join(parts).removeprefix(".")


def check_field(field: str, reply: type[BaseModel]) -> None:
    """Refuse a field that does not lead to a single value in that kind of reply."""
    if not all(map(_SEGMENT.fullmatch, field.split("."))):
        raise _invalid("Write a field as name, name.part, name[0] or name[*].")
    shape = shape_of(reply)
    walked = "The reply"
    for step in steps_of(field):
        if not isinstance(step, str):
            if not (shape := shape.child(0)):
                raise _invalid(f"{walked} is not a list here. Remove the last index or [*].")
        elif shape.child(step):
            shape = shape.child(step)
            walked = step
        else:
            hint = " It is a list: add [*] or an index." if shape.child(0) else suggestion(step, shape.names())
            raise _invalid(f"{walked} has no field {step!r}.{hint}")
    if not any(shape.takes(kind) for kind in (float, int, bool, str, datetime)):
        hint = "It is a list: add [*] or an index." if shape.child(0) else f"Name a part: {', '.join(shape.names())}."
        raise _invalid(f"{walked} is not a single value. {hint}")


def select(value: Any, steps: Steps, place: Location = ()) -> Iterator[Selected]:
    """Each value to which some steps lead. A null or an empty list on the way ends it there."""
    if isinstance(value, np.ndarray):
        value = as_written(value)
        if steps == (EVERY,) and len(value) > 0:
            yield place, value
            return
        value = value.tolist()
    if isinstance(value, Records):
        if not value:
            value = []
        elif len(steps) == 2 and steps[0] == EVERY and isinstance(name := steps[1], str):
            yield from (((*place, index, name), one) for index, one in enumerate(value.values(name)))
            return
    # A user's name for a member may read as several steps, as "IMT 3.5" does.
    if isinstance(value, dict) and (names := [name for name in value if steps_of(str(name)) == steps]):
        for name in names:
            yield from select(value[name], (), (*place, name))
        return
    if value is None or not steps or value == []:
        yield place, value
        return
    step = steps[0]
    rest = steps[1:]
    if isinstance(step, slice):
        for index, member in enumerate(value):
            yield from select(member, rest, (*place, index))
        return
    members: Any = vars(value) if isinstance(value, BaseModel) else value
    if isinstance(step, int) and not -len(members) <= step < len(members):
        raise _invalid(f"{dotted(place)} has {len(members)} elements, numbered from 0.")
    if isinstance(step, str) and step not in members:
        raise _invalid(f"{dotted(place)} has no field {step!r} in this reply.{suggestion(step, members)}")
    yield from select(members[step], rest, (*place, step))


def worst_finding(field: str, values: Sequence[Selected], bound: Bound, limit: Any) -> Finding:
    """The finding on a field's value, or on the worst of its values."""
    judged = (_judged(field, place, value, bound, limit) for place, value in values)
    worst = next(judged)
    missed_count = worst.missed_count
    count = worst.count
    for one in judged:
        worst = min(worst, one, key=_Judged.rank)
        missed_count += one.missed_count
        count += one.count
    finding = worst.finding
    if EVERY in steps_of(field):
        finding.worst = dotted(worst.place)
        if missed_count > 0 and count > 1:
            tally = f"{missed_count} of {count} elements miss it."
            finding.note = tally if finding.note is None else f"{tally} {finding.note}"
    return finding


@dataclass(frozen=True, slots=True)
class _Judged:
    """A single value, or a whole column of numbers, compared with one limit."""

    place: Location
    finding: Finding
    """Of a column, that on its worst element."""
    missed_count: int
    count: int

    def rank(self) -> tuple[bool, bool, float]:
        """The worst ranks lowest: a null value, then a miss, then the least margin."""
        finding = self.finding
        return finding.value is not None, finding.passed, 0.0 if finding.margin is None else finding.margin


def _judged(field: str, place: Location, value: Any, bound: Bound, limit: Any) -> _Judged:
    if not isinstance(value, np.ndarray):
        finding = _finding(field, value, bound, limit)
        return _Judged(place, finding, missed_count=0 if finding.passed else 1, count=1)
    number = limit if isinstance(limit, float) else 0.0  # `_finding` refuses a limit that is not a number.
    shortfalls = {"min": number - value, "max": value - number, "equals": np.abs(value - number)}[bound]
    index = int(shortfalls.argmax())
    finding = _finding(field, float(value[index]), bound, limit)
    return _Judged((*place, index), finding, missed_count=int((shortfalls > 0).sum()), count=len(value))


def _finding(field: str, value: Any, bound: Bound, limit: Any) -> Finding:
    if value is None or value == []:
        note = f"{'A null value' if value is None else 'An empty list'} meets no requirement."
        return Finding(field=field, bound=bound, limit=limit, value=None, margin=None, passed=False, note=note)
    if isinstance(value, datetime):
        value = to_jsonable_python(value)
    is_number = not isinstance(value, bool | str)
    if is_number and isinstance(limit, float):
        if bound != "equals":
            return judge(field, value, bound, limit)
        # An exact limit is missed on either side, so its margin is never positive.
        return judge(field, value, "min" if value < limit else "max", limit).model_copy(update={"bound": bound})
    if bound != "equals" or type(value) is not type(limit):
        raise _invalid(f"The value {describe(value)} cannot be compared with {bound}: {describe(limit)}.")
    return Finding(field=field, bound=bound, limit=limit, value=value, margin=None, passed=value == limit)


def _invalid(message: str) -> InputError:
    return InputError(message, code="invalid_requirement")
