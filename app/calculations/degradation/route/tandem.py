"""One direction of a route, with each hop at one modulation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from app.calculations.core.models import Caveat, Finding
from app.calculations.degradation.hop.case import NOT_ASSESSED
from app.calculations.degradation.hop.caveats import rain_not_judged
from app.calculations.degradation.route.cases import RouteFailures, Step
from app.calculations.degradation.route.reply import Cause, RouteWeakest
from app.calculations.degradation.verdict import degradation_verdict
from app.domain.availability.degradation import SHARE_PERCENT, Group, Objective, Source
from app.domain.availability.hop import Outage
from app.domain.availability.route import in_tandem


@dataclass(frozen=True)
class Tandem:
    """Every hop has the route's objectives, so the percentages that the hops use of them add up."""

    steps: Sequence[Step]

    @cached_property
    def verdict(self) -> dict[str, Any]:
        """The fields of a `DegradationVerdict`."""
        return self._verdict_on([source for step in self.steps for source in step.sources])

    def _verdict_on(self, sources: list[Source]) -> dict[str, Any]:
        return degradation_verdict(self.steps[0].case.request, sources, NOT_ASSESSED)

    @cached_property
    def findings(self) -> list[Finding]:
        """Those on the allowances and then those on each path, with their fields in the route's reply."""
        direction = self.steps[0].leg.direction
        findings = [_within(direction, finding) for finding in self.verdict["findings"]]
        for step in self.steps:
            findings += [_within(f"hops[{step.leg.index}].{direction}", one) for one in step.case.path_findings]
        return findings

    @cached_property
    def caveats(self) -> list[Caveat]:
        """The hops' caveats. A doubt that several hops share is weighed with all of them in their worst case."""
        failures = self._failures()
        caveats = [caveat for step in self.steps for caveat in step.caveats(failures)]
        return [*caveats, *rain_not_judged(self.steps[0].case.accounting, self.outage, "the route")]

    def _failures(self) -> RouteFailures:
        failures = {}
        for doubt in {doubt for step in self.steps for doubt, _ in step.case.worst_cases}:
            worst = self._verdict_on([source for step in self.steps for source in step.worst_sources(doubt)])
            pairs = zip(self.verdict["findings"], worst["findings"], strict=True)
            if failed := [there for here, there in pairs if here.passed and not there.passed]:
                direction = self.steps[0].leg.direction
                failures[doubt] = [(one.field.split(".")[1], _within(direction, one)) for one in failed]
        return failures

    @cached_property
    def outage(self) -> Outage:
        """The outage from end to end, with interference."""
        return in_tandem([step.case.performance.total for step in self.steps])

    @cached_property
    def cautious(self) -> Outage | None:
        """The outage with a pessimistic signature wherever one is missing; None if none is."""
        if all(step.case.cautious is None for step in self.steps):
            return None
        return in_tandem([(step.case.cautious or step.case).performance.total for step in self.steps])


def _within(place: str, finding: Finding) -> Finding:
    return finding.model_copy(update={"field": f"{place}.{finding.field}"})


def weakest_of(tandems: Sequence[Tandem]) -> RouteWeakest:
    """The path that misses its clearance by most, or else the hop that takes most of the fullest allowance."""
    steps = [step for tandem in tandems for step in tandem.steps]
    blocked = [(one.margin or 0.0, step) for step in steps for one in step.case.path_findings[:2] if not one.passed]
    if blocked:
        return _weakest(min(blocked, key=lambda pair: pair[0])[1], "clearance")
    faint = min(steps, key=lambda step: step.case.low_k_margin_db)
    if faint.case.low_k_margin_db < 0:
        return _weakest(faint, "interference" if faint.case.low_k_margin_db + _rise_db(faint) >= 0 else "weak_signal")

    allowances = [
        (used / SHARE_PERCENT[group], tandem, objective, group)
        for tandem in tandems
        for objective, groups in tandem.verdict["used_percent"].items()
        for group, used in groups.items()
    ]
    _, tandem, objective, group = max(allowances, key=lambda allowance: allowance[0])
    step = max(tandem.steps, key=lambda step: _used_percent(step.sources, objective, group))
    return _weakest(step, _cause(step, objective, group), objective, _used_percent(step.sources, objective, group))


def _rise_db(step: Step) -> float:
    return step.case.performance.threshold_degradation_db


def _used_percent(sources: Sequence[Source], objective: Objective, group: Group) -> float:
    return sum(source.used_percent.get(objective, 0.0) for source in sources if source.group == group)


def _cause(step: Step, objective: Objective, group: Group) -> Cause:
    """What takes the most of a hop's part of an allowance."""
    own = step.case.performance.own
    own_percent = _used_percent(step.sources[:1], objective, group)
    if _used_percent(step.sources[1:], objective, group) > own_percent:
        return "interference"
    in_rain = replace(own, clear_air_worst_month_percent=0.0, clear_air_annual_percent=0.0)
    if step.case.accounting.used_percent(in_rain).get(objective, 0.0) > own_percent / 2:
        return "cross_polar" if own.cross_polar_rain_annual_percent > own.rain_annual_percent else "rain"
    in_clear_air: dict[Cause, float] = {
        "flat_fading": own.multipath_worst_month_percent,
        "selective_fading": own.selective_worst_month_percent,
        "cross_polar": own.cross_polar_worst_month_percent,
    }
    return max(in_clear_air, key=in_clear_air.__getitem__)


def _weakest(step: Step, cause: Cause, objective: Objective | None = None, used: float | None = None) -> RouteWeakest:
    leg = step.leg
    return RouteWeakest(hop=leg.hop.label, direction=leg.direction, cause=cause, objective=objective, used_percent=used)
