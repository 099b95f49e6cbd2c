"""The verdict of F.1094-2 on some sources of degradation."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pydantic import Field

from app.calculations.core.basis import Figure, Margin
from app.calculations.core.findings import judge
from app.calculations.core.models import Finding, Output, Verdict
from app.calculations.degradation.budget import BudgetRequest
from app.domain.availability.degradation import Account, Allowance, Group, Objective, Source, account_of

_MAX_NAMES = 5


class SourceUse(Output):
    """The part of each objective that one source uses."""

    name: str = Field(description="Name of the source.")
    group: Group = Field(description="Group whose allowance the source counts against.")
    used_percent: Figure[dict[Objective, float]] = Field(
        description="Percentage of each objective that the source uses."
    )


class Usage(Output):
    """What is used of each allowance."""

    margin_percent: Margin[float] = Field(
        description="Smallest margin among the allowances that have sources, in percent of the objective."
    )
    used_percent: Figure[dict[Objective, dict[Group, float]]] = Field(
        description="Percentage of each objective that each group uses. The limits are 89, 10 and 1 %."
    )
    fixed_service_used_percent: Figure[dict[Objective, dict[str, float]]] = Field(
        description="Percentage of each objective that each share of the fixed service uses."
    )
    undivided_used_percent: Figure[dict[Objective, float]] = Field(
        description="Percentage of each objective used by fixed-service sources without a share. Their limit is 89 % "
        "minus all shares."
    )


class DegradationVerdict(Usage, Verdict):
    """The verdict on the allowances, and each source's part."""

    not_assessed: list[Objective] = Field(
        description="The objectives that cannot be shown to be met, since a source's degradation of them is not known."
    )
    allowances: Figure[dict[Objective, dict[Group, float]]] = Field(
        description="The allowances, in the objective's unit."
    )
    sources: list[SourceUse] = Field(description="Each source's part, in the order given.")


def degradation_verdict(
    budget: BudgetRequest, sources: Sequence[Source], remedies: Mapping[Objective, str] | None = None
) -> dict[str, Any]:
    """All fields of a `DegradationVerdict` except the methods and the warnings.

    The finding on an objective that is not assessed advises stating its degradation. A route on which that cannot be
    done gives other advice for each such objective in `remedies`.
    """
    accounts = {name: account_of(name, sources, budget.fixed_service_shares_percent) for name in budget.objectives}
    findings = []
    margins = []
    not_assessed = []
    for objective, account in accounts.items():
        for field, allowance in _judged_allowances(objective, account):
            finding = _finding(field, allowance, objective, account)
            if finding.value is None and remedies is not None:
                finding.note = remedies[objective]
            findings.append(finding)
            if finding.margin is not None and allowance.has_sources:
                margins.append(finding.margin)
            if finding.value is None and objective not in not_assessed:
                not_assessed.append(objective)
    return {
        "findings": findings,
        # Where nothing could be assessed, no margin has been shown.
        "margin_percent": min(margins, default=0.0),
        "used_percent": {name: _used(account.groups) for name, account in accounts.items()},
        "fixed_service_used_percent": {name: _used(account.shares) for name, account in accounts.items()},
        "undivided_used_percent": {name: account.undivided.used_percent for name, account in accounts.items()},
        "not_assessed": not_assessed,
        "allowances": budget.allowances(),
        "sources": [SourceUse(name=one.name, group=one.group, used_percent=dict(one.used_percent)) for one in sources],
    }


def _used(allowances: dict[Any, Allowance]) -> dict[Any, float]:
    return {name: allowance.used_percent for name, allowance in allowances.items()}


def _judged_allowances(objective: Objective, account: Account) -> Iterator[tuple[str, Allowance]]:
    """Each allowance, with the field of the reply that holds what is used of it."""
    for group, allowance in account.groups.items():
        yield f"used_percent.{objective}.{group}", allowance
    for share, allowance in account.shares.items():
        yield f"fixed_service_used_percent.{objective}.{share}", allowance
    if account.shares and account.undivided.has_sources:
        yield f"undivided_used_percent.{objective}", account.undivided


def _finding(field: str, allowance: Allowance, objective: Objective, account: Account) -> Finding:
    """What is known can show that an allowance is exceeded. To show that it is met, nothing may be missing."""
    finding = judge(field, allowance.used_percent, "max", allowance.allowed_percent)
    if not finding.passed:
        finding.note = f"The greatest part comes from {allowance.greatest_source}."
        if allowance is account.undivided:
            finding.note += " The limit for sources without a share is 89 % minus all shares."
        return finding
    if not account.can_show_met(allowance):
        names = ", ".join(allowance.unquantified[:_MAX_NAMES]) if allowance.unquantified else "any source"
        note = f"Not assessed: no degradation of {objective} is given for {names}. Give it, even if it is 0."
        return finding.model_copy(update={"value": None, "margin": None, "passed": False, "note": note})
    if not allowance.has_sources:
        finding.note = "No source counts against this allowance."
    return finding
