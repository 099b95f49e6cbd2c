"""Compares a reply with a check's requirements, by the basis that each field declares."""

from collections.abc import Collection, Iterator

from app.calculations.core.basis import BasisKind
from app.calculations.core.fields import select, steps_of, worst_finding
from app.calculations.core.models import Caveat, Finding, Result, Verdict
from app.calculations.core.provisos import basis_of, further_findings
from app.calculations.core.verdict import Conclusion, conclude
from app.calculations.registry import find
from app.calculations.shared.percentages import quantile_caveats
from app.domain.errors import located
from app.plans.model import Check, Requirement, WarningRules


def judge_check(check: Check, rules: WarningRules, reply: Result) -> Conclusion:
    """A check's verdict. The calculation's own limits count too, unless the check says what `passed` should be."""
    require = check.require or {}
    findings = list(reply.findings) if isinstance(reply, Verdict) and "passed" not in require else []
    from_plan: frozenset[str] = getattr(find(check.calculation).request, "accepts_from_plan", frozenset())
    accepted = reply.accepted_codes | from_plan.intersection(rules.accept_warnings or ())
    for field, requirement in require.items():
        with located("require", field):
            findings += _findings_on(reply, field, requirement, accepted)

    caveats = [*reply.warnings, *(one for finding in findings for one in _as_fraction(finding, require, accepted))]
    if all(BasisKind.FACT in basis_of(type(reply), field).kinds for field in require):
        # No caveat makes a fact untrue, and the reply's own findings already hold what blocks its verdict.
        caveats = [caveat.advisory() for caveat in caveats]
    return conclude(findings, caveats, rules.failing_codes())


def _as_fraction(finding: Finding, required: Collection[str], accepted: Collection[str]) -> Iterator[Caveat]:
    """A plan's own limit has the check of any target: 0.999 blocks where the value would miss 99.9."""
    is_target = finding.field in required and finding.bound == "min" and "_percent" in finding.field
    if is_target and isinstance(finding.limit, float) and isinstance(finding.value, float):
        for caveat in quantile_caveats(finding.limit):
            if 1 < finding.value < 100 * finding.limit and caveat.code not in accepted:
                yield caveat.within(label=f"The limit on {finding.field}")


def _findings_on(reply: Result, field: str, requirement: Requirement, accepted: Collection[str]) -> Iterator[Finding]:
    """A finding for each limit. If the field meets it and its worst case or its condition does not, it is on that."""
    values = list(select(reply, steps_of(field)))
    for bound, limit in requirement.limits():
        finding = worst_finding(field, values, bound, limit)
        yield next((one for one in further_findings(reply, finding, accepted) if not one.passed), finding)
