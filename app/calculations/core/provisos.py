"""Reads the basis that a field declares, and applies it to a finding."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache

from app.calculations.core.basis import BasisKind, Proviso, Sense, Unit
from app.calculations.core.catalogue import catalogue
from app.calculations.core.fields import EVERY, Steps, field_of, select, steps_of, worst_finding
from app.calculations.core.models import Finding, Result
from app.calculations.core.shapes import Shape, shape_of


@dataclass(frozen=True)
class Applied:
    """A proviso as it applies to one field of a reply."""

    proviso: Proviso
    steps: Steps
    """The path to the field that it looks at; empty if the reply has no such field."""
    depth: int
    """How many of the steps lead to the proviso's own field. The rest lead into that field."""


@dataclass(frozen=True)
class Basis:
    """All that is declared on the way to a field."""

    kinds: frozenset[BasisKind]
    provisos: tuple[Applied, ...]
    unit: Unit | None
    sense: Sense | None

    @property
    def is_outage(self) -> bool:
        """Whether it is a percentage of time that is lost."""
        return self.sense is Sense.OUTAGE and self.unit is Unit.PERCENT


@lru_cache(maxsize=4096)
def basis_of(reply: type[Result], field: str) -> Basis:
    """The basis of a field, such as `hours[*].snr_db`, in a kind of reply."""
    steps = steps_of(field)
    shapes = [shape_of(reply)]
    kinds = set()
    provisos = []
    unit = None
    sense = None
    for index, step in enumerate(steps):
        for declared in shapes[-1].metadata(step) if isinstance(step, str) else ():
            if isinstance(declared, BasisKind):
                kinds.add(declared)
            elif isinstance(declared, Unit):
                unit = declared
            elif isinstance(declared, Sense):
                sense = declared
            elif isinstance(declared, Proviso) and _concerns(declared, steps[:index], steps[index + 1 :]):
                provisos.append(_applied(declared, steps, shapes))
            elif isinstance(declared, Proviso):
                kinds.add(BasisKind.FIGURE)
        shapes.append(shapes[-1].child(step if isinstance(step, str) else 0))
    return Basis(frozenset(kinds), tuple(provisos), unit, sense)


def _concerns(proviso: Proviso, outer: Steps, inner: Steps) -> bool:
    if proviso.whole_list_only and any(isinstance(step, int) for step in (*outer[-1:], *inner[:1])):
        return False
    return proviso.members is None or not inner or inner[0] in proviso.members


def _applied(proviso: Proviso, steps: Steps, shapes: list[Shape]) -> Applied:
    """`shapes` runs from the reply to the object that has the declaring field."""
    own = () if proviso.field is None else steps_of(proviso.field)
    holders = [index for index, shape in enumerate(shapes) if own and own[0] in shape.names()]
    if not holders:
        return Applied(proviso, (), 0)
    holder = holders[-1]
    way = steps[:holder] + own
    rest = steps[len(shapes) :]
    if proviso.limit is not None:
        shape = shapes[holder]
        for step in own:
            shape = shape.child(step if isinstance(step, str) else 0)
        # A condition on a column beside the figure's own takes the same element. Any other column counts whole.
        is_beside = holder == len(shapes) - 1 and len(rest) == 1 and not isinstance(rest[0], str)
        rest = () if not shape.child(0) else rest if is_beside else (EVERY,)
    return Applied(proviso, way + rest, len(way))


def further_findings(reply: Result, finding: Finding, accepted: Collection[str]) -> Iterator[Finding]:
    """What else must hold for a finding that is met: its worst cases, and its conditions where they are missed."""
    if not finding.passed:
        return
    basis = basis_of(type(reply), finding.field)
    if not basis.kinds and not basis.provisos and not isinstance(finding.value, str):
        yield _invalidated(finding, "This field declares no basis, so it meets no requirement.")
    for applied in basis.provisos:
        proviso = applied.proviso
        if finding.bound in proviso.guards and not all(code in accepted for code in proviso.codes):
            yield from _findings_on(reply, finding, applied, accepted)


def _findings_on(reply: Result, finding: Finding, applied: Applied, accepted: Collection[str]) -> Iterator[Finding]:
    proviso = applied.proviso
    raised = [one.code for one in reply.warnings if one.code in proviso.codes and not one.accepted]
    raised = [code for code in dict.fromkeys(raised) if code not in accepted]

    values = [one for one in select(reply, applied.steps) if len(one[0]) >= applied.depth] if applied.steps else []
    known = [one for one in values if one[1] is not None]
    if raised and (not applied.steps or len(known) < len(values)):
        yield _invalidated(finding, _reason(raised, proviso))
    if not known:
        return
    bound, limit = proviso.limit or (finding.bound, finding.limit)
    further = worst_finding(field_of(applied.steps), known, bound, limit)
    if not further.passed:
        notes = [further.note, f"{finding.field} meets its limit, but that is not enough.", _reason(raised, proviso)]
        yield further.model_copy(update={"note": " ".join(filter(None, notes))})
    elif proviso.limit is None:
        if further.value != finding.value:
            yield further.model_copy(update={"note": f"This is the worst case of {finding.field}."})
        yield from further_findings(reply, further, accepted)


def _reason(raised: list[str], proviso: Proviso) -> str:
    """The meaning and the remedy of the caveats behind a proviso, as far as the reply shows which they are."""
    if not raised and len(proviso.codes) > 1:
        return f"The cause is one of these warnings: {', '.join(proviso.codes)}."
    return " ".join(f"{catalogue()[code].meaning} {catalogue()[code].remedy}" for code in raised or proviso.codes)


def _invalidated(finding: Finding, note: str) -> Finding:
    return finding.model_copy(update={"value": None, "margin": None, "passed": False, "note": note})
