"""One direction of a route, with each hop at one modulation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from app.calculations.core.models import Caveat, Finding
from app.calculations.degradation.hop.case import NOT_ASSESSED
from app.calculations.degradation.hop.caveats import rain_not_judged
from app.calculations.degradation.hop.reply import HopWorstCase
from app.calculations.degradation.route.cases import RouteFailures, Step
from app.calculations.degradation.verdict import degradation_verdict
from app.domain.availability.degradation import Source
from app.domain.availability.hop import Outage
from app.domain.availability.route import in_tandem
from app.domain.availability.varying import Varying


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

    def findings_with_sources(self, change: Callable[[Varying], Varying]) -> list[Finding]:
        """Those on the allowances, after a change to the samples at each receiver."""
        sources = [source for step in self.steps for source in step.case.with_sources(change).sources]
        return [_within(self.steps[0].leg.direction, finding) for finding in self._verdict_on(sources)["findings"]]

    @cached_property
    def findings(self) -> list[Finding]:
        """Those on the allowances and then those on each path, with their fields in the route's reply."""
        direction = self.steps[0].leg.direction
        findings = [_within(direction, finding) for finding in self.verdict["findings"]]
        for step in self.steps:
            findings += [_within(f"hops[{step.leg.index}].{direction}", one) for one in step.case.path_findings]
        return findings

    @cached_property
    def step_caveats(self) -> list[list[Caveat]]:
        """Each hop's caveats. A worst case that several hops have is applied to all of them at once."""
        failures = self._failures()
        return [step.caveats(failures) for step in self.steps]

    @cached_property
    def caveats(self) -> list[Caveat]:
        """Those of the hops and of their sum."""
        caveats = [caveat for some in self.step_caveats for caveat in some]
        return [*caveats, *rain_not_judged(self.steps[0].case.accounting, self.outage, "the route")]

    def _failures(self) -> RouteFailures:
        failures = {}
        for kind in {kind for step in self.steps for kind, _ in step.case.worst_cases}:
            worst = self._verdict_on([source for step in self.steps for source in step.worst_sources(kind)])
            pairs = zip(self.verdict["findings"], worst["findings"], strict=True)
            if failed := [there for here, there in pairs if here.passed and not there.passed]:
                direction = self.steps[0].leg.direction
                failures[kind] = [(one.field.split(".")[1], _within(direction, one)) for one in failed]
        return failures

    @cached_property
    def outage(self) -> Outage:
        """The outage from end to end, with interference."""
        return in_tandem([step.case.performance.total for step in self.steps])

    @cached_property
    def cautious(self) -> HopWorstCase | None:
        """With a pessimistic signature wherever one is missing; None if none is."""
        if all(step.case.cautious is None for step in self.steps):
            return None
        cases = [step.case.cautious or step.case for step in self.steps]
        verdict = self._verdict_on([source for case in cases for source in case.sources])
        return HopWorstCase.under(in_tandem([case.performance.total for case in cases]), verdict)


def _within(place: str, finding: Finding) -> Finding:
    return finding.model_copy(update={"field": f"{place}.{finding.field}"})
