"""Notes that explain why a check passes although its reply shows a missed limit or a poor figure."""

from collections.abc import Collection, Iterator, Mapping
from functools import cache

import numpy as np

from app.calculations.core.basis import BasisKind, Sense
from app.calculations.core.fields import select, steps_of
from app.calculations.core.models import Finding, Result, Verdict
from app.calculations.core.provisos import basis_of
from app.calculations.core.shapes import Shape, shape_of
from app.plans.model import Requirement

_MAX_OWN_MISSES = 5
_DEEPEST_MARGIN = 4
"""How many steps into a reply margins are looked for. `satellite_paths[*].prediction.clear_sky_margin_db` has four."""
_MOST_OUTAGE_PERCENT = 50


def notes_on(reply: Result, findings: Collection[Finding]) -> list[str]:
    """Sentences on the limits and margins that a reply misses, where the check's findings do not show the miss."""
    is_met = all(finding.passed for finding in findings)
    judged = {finding.field for finding in findings}
    if isinstance(reply, Verdict) and reply.passed is False and "passed" in judged:
        if is_met:
            return ["The check expects a miss: it requires passed to be false.", *_own_misses(reply)]
        return _own_misses(reply)
    if not is_met:
        return []
    own = reply.pass_notes(judged)
    return _negative_margin(reply, judged) if own is None else own


def notes_on_sides(reply: Result, require: Mapping[str, Requirement]) -> Iterator[str]:
    """A sentence on each requirement that the worst result would meet, as when `min` and `max` are swapped."""
    for field, limits in require.items():
        if limits.equals is not None:
            continue
        basis = basis_of(type(reply), field)
        if basis.sense is Sense.HIGHER:
            if limits.min is None:
                yield f"{field} has only a max, so it passes however low it is. If higher is better, write min."
        elif basis.sense is Sense.LOWER or basis.is_outage:
            if limits.max is None:
                yield f"{field} has only a min, so it passes however high it is. If lower is better, write max."
            elif basis.is_outage and _MOST_OUTAGE_PERCENT < limits.max < 100:
                yield (
                    f"{field} is the time that is lost, and may be up to {limits.max:g} %. For an availability of "
                    f"{limits.max:g} %, write max: {100 - limits.max:.6g}."
                )


def _own_misses(reply: Verdict) -> list[str]:
    """A requirement on `passed` replaces the reply's own findings, so these tell why it is false."""
    missed = [finding for finding in reply.findings if not finding.passed]
    notes = []
    for finding in missed[:_MAX_OWN_MISSES]:
        note = f"{finding.subject()} misses the calculation's own limit"
        if finding.margin is not None:
            note += f" of {finding.limit:.12g}, with a margin of {finding.margin:+.4g}"
        notes.append(f"{note}." if finding.note is None else f"{note}. {finding.note}")
    if len(missed) > _MAX_OWN_MISSES:
        notes.append(f"In all, {len(missed):,} of the calculation's own limits are missed.")
    return notes


def _negative_margin(reply: Result, judged: Collection[str]) -> list[str]:
    """A note on the first margin that is negative. Those that lie deeper in the reply are mostly its parts."""
    for field in _margin_fields(type(reply)):
        margins = [np.atleast_1d(value) for _, value in select(reply, steps_of(field)) if _is_numeric(value)]
        if not margins:
            continue
        least = min(float(values.min()) for values in margins)
        if least >= 0:
            continue
        if "[*]" in field:
            negative_count = sum(int((values < 0).sum()) for values in margins)
            count = sum(len(values) for values in margins)
            fact = f"{field} is negative in {negative_count:,} of {count:,} elements, down to {least:.4g}."
        else:
            fact = f"{field} is {least:.4g}."
        if any(BasisKind.MARGIN in basis_of(type(reply), one).kinds for one in judged):
            return [f"{fact} The check's limits on margins allow it."]
        return [f"{fact} The check sets no limit on that margin. To fail on it, require {field}: {{min: 0}}."]
    return []


def _is_numeric(value: object) -> bool:
    return isinstance(value, int | float | np.ndarray)


@cache
def _margin_fields(kind: type[Result]) -> list[str]:
    """The fields of a kind of reply that hold a margin, written as in `require`, with the shallowest first."""
    fields = _numbers_in(shape_of(kind), "", _DEEPEST_MARGIN)
    margins = (field for field in fields if BasisKind.MARGIN in basis_of(kind, field).kinds)
    return sorted(margins, key=lambda field: len(steps_of(field)))


def _numbers_in(shape: Shape, field: str, depth: int) -> Iterator[str]:
    if shape.takes(float):
        yield field
    if depth == 0:
        return
    for member in shape.names():
        yield from _numbers_in(shape.child(member), f"{field}.{member}" if field else member, depth - 1)
    if shape.child(0):
        yield from _numbers_in(shape.child(0), f"{field}[*]", depth - 1)
