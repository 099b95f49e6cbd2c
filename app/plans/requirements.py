"""Compares a reply with a check's requirements, by the basis that each field declares."""

from collections.abc import Collection, Iterator

from app.calculations.core.basis import BasisKind, Unit
from app.calculations.core.fields import select, steps_of, worst_finding
from app.calculations.core.models import Caveat, Finding, Result, Verdict
from app.calculations.core.provisos import basis_of, further_findings
from app.calculations.core.verdict import Conclusion, conclude
from app.calculations.registry import find
from app.calculations.shared.percentages import fraction_caveats, quantile_caveats
from app.domain.errors import located
from app.plans.model import Check, Requirement, WarningRules
from app.plans.notes import notes_on_sides


def judge_check(check: Check, rules: WarningRules, reply: Result) -> Conclusion:
    """A check's verdict. The calculation's own limits count too, unless the check says what `passed` should be."""
    require = check.require or {}
    findings = list(reply.findings) if isinstance(reply, Verdict) and "passed" not in require else []
    from_plan: frozenset[str] = getattr(find(check.calculation).request, "accepts_from_plan", frozenset())
    accepted = reply.accepted_codes | from_plan.intersection(rules.accept_warnings or ())
    for field, requirement in require.items():
        with located("require", field):
            findings += _findings_on(reply, field, requirement, accepted)

    caveats = [*reply.warnings, *(one for one, decides in _fractions(check, reply, findings) if decides)]
    if all(BasisKind.FACT in basis_of(type(reply), field).kinds for field in require):
        # No caveat makes a fact untrue, and the reply's own findings already hold what blocks its verdict.
        caveats = [caveat.advisory() for caveat in caveats]
    return conclude(findings, caveats, rules.failing_codes(reply.accepted_codes))


def notes_on_limits(check: Check, reply: Result, findings: Collection[Finding]) -> list[str]:
    """A sentence on each limit that may have been typed as a fraction but does not block, or on the wrong side."""
    suspects = _fractions(check, reply, findings)
    notes = [caveat.message for caveat, decides in suspects if not (decides and caveat.blocking)]
    if all(finding.passed for finding in findings):
        notes += notes_on_sides(reply, check.require or {})
    return list(dict.fromkeys(notes))


def _fractions(check: Check, reply: Result, findings: Collection[Finding]) -> Iterator[tuple[Caveat, bool]]:
    """The caveat on each least percentage of 1 or less, and whether it counts for the verdict.

    It does as on any target: 0.999 blocks where the value would miss 99.9.
    """
    for field, requirement in (check.require or {}).items():
        limit = requirement.min
        basis = basis_of(type(reply), field)
        if limit is None or basis.unit is not Unit.PERCENT:
            continue
        values = (one.value for one in findings if (one.field, one.bound, one.limit) == (field, "min", limit))
        would_miss = any(isinstance(value, float) and 1 < value < 100 * limit for value in values)
        deciding = list(quantile_caveats(limit)) if would_miss else []
        for caveat in deciding or (() if basis.is_outage else fraction_caveats(limit)):
            if caveat.code not in reply.accepted_codes:
                yield caveat.within(label=f"The limit on {field}"), bool(deciding)


def _findings_on(reply: Result, field: str, requirement: Requirement, accepted: Collection[str]) -> Iterator[Finding]:
    """A finding for each limit. If the field meets it and its worst case or its condition does not, it is on that."""
    values = list(select(reply, steps_of(field)))
    for bound, limit in requirement.limits():
        finding = worst_finding(field, values, bound, limit)
        yield next((one for one in further_findings(reply, finding, accepted) if not one.passed), finding)
