"""The interference at a receiver, judged by its protection criteria."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pydantic import Field

from app.calculations.core.basis import Figure, Margin
from app.calculations.core.findings import judge
from app.calculations.core.models import Caveat, Finding, Output, Verdict
from app.calculations.interference.assessment.victim import Victim
from app.domain.interference.criteria import Criterion
from app.domain.interference.receiver import Arrival, Interference, Receiver

_AGGREGATE_ALLOWANCE_DB = 7.0
"""Five interferers at a single-entry limit. The aggregate limits of Table 4.3-1 mostly allow three or four."""


class InterferenceRatios(Output):
    """An interference level and its ratios. A ratio is null where the noise or the carrier is not given."""

    interference_dbw: Figure[float] = Field(description="Interference in the receiver's bandwidth, I.")
    i_over_n_db: Figure[float | None] = Field(default=None, description="Ratio of interference to noise, I/N.")
    c_over_i_db: Figure[float | None] = Field(default=None, description="Ratio of carrier to interference, C/I.")
    c_over_n_plus_i_db: Figure[float | None] = Field(
        default=None, description="Ratio of carrier to noise plus interference, C/(N+I)."
    )
    noise_rise_db: Figure[float | None] = Field(
        default=None, description="Rise of the noise, (N+I)/N: the fade margin that is lost."
    )


class SingleEntry(InterferenceRatios):
    """One interferer on its own."""

    name: str | None = Field(description="Name of the interferer.")
    bandwidth_factor_db: Figure[float] = Field(
        description="Fraction of the interferer's power that falls in the receiver's bandwidth; 0 dB if all of it does."
    )
    share_percent: Figure[float] = Field(description="The interferer's share of the aggregate interference.")


class AggregateVerdict(Verdict, InterferenceRatios):
    """The aggregate interference, judged by the criteria."""

    margin_db: Margin[float | None] = Field(description="The smallest margin of all criteria; null when there is none.")
    noise_dbw: Figure[float | None] = Field(description="Noise power, N.")


def assess(victim: Victim, arrivals: Sequence[Arrival]) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The fields of `AggregateVerdict` but the method, and of a `SingleEntry` for each interferer."""
    receiver = victim.receiver()
    found = receiver.interference(arrivals)
    findings = [finding_of(receiver, criterion, arrivals) for criterion in receiver.criteria]
    return verdict_of(victim, receiver, arrivals, found, findings), single_entries(arrivals, found)


def single_entries(arrivals: Sequence[Arrival], found: Interference) -> list[dict[str, Any]]:
    """The fields of a `SingleEntry` for each interferer."""
    return [
        vars(one.ratios)
        | {"name": arrival.name, "bandwidth_factor_db": one.bandwidth_factor_db, "share_percent": one.share_percent}
        for arrival, one in zip(arrivals, found.contributions, strict=True)
    ]


def verdict_of(
    victim: Victim, receiver: Receiver, arrivals: Sequence[Arrival], found: Interference, findings: list[Finding]
) -> dict[str, Any]:
    """The fields of `AggregateVerdict` but the method."""
    return vars(found.aggregate) | {
        "findings": findings,
        "margin_db": min((finding.margin for finding in findings if finding.margin is not None), default=None),
        "noise_dbw": receiver.noise_dbw,
        "warnings": victim.warnings() + _aggregate_warnings(receiver, arrivals),
    }


def _aggregate_warnings(receiver: Receiver, arrivals: Sequence[Arrival]) -> list[Caveat]:
    """A warning if all criteria are for single entries, and the sum is far beyond one that each interferer meets."""
    if any(criterion.scope != "single" for criterion in receiver.criteria):
        return []
    lowered = [replace(one, power_dbw=one.power_dbw - _AGGREGATE_ALLOWANCE_DB) for one in arrivals]
    for criterion in receiver.criteria:
        each_meets = finding_of(receiver, criterion, arrivals).passed
        if each_meets and not finding_of(receiver, replace(criterion, scope="aggregate"), lowered).passed:
            message = (
                f"Each of the {len(arrivals)} interferers meets the single-entry limit on {criterion.quantity}, but "
                f"their sum is over {_AGGREGATE_ALLOWANCE_DB:g} dB more than it allows one of them. Add an aggregate "
                "criterion."
            )
            return [Caveat(code="aggregate_not_judged", message=message, location="interferers")]
    return []


def finding_of(receiver: Receiver, criterion: Criterion, arrivals: Sequence[Arrival]) -> Finding:
    """The result of checking some interferers against one criterion."""
    reading = receiver.reading(criterion, arrivals)
    if reading.worst is None:
        finding = judge(criterion.quantity, reading.value, criterion.bound, criterion.limit)
    else:
        finding = judge(f"interferers[*].{criterion.quantity}", reading.value, criterion.bound, criterion.limit)
        finding.worst = f"interferers[{reading.worst}].{criterion.quantity}"
    if criterion.reference_bandwidth_hz is not None:
        finding.note = f"Value and limit are in {criterion.reference_bandwidth_hz:g} Hz."
    return finding
