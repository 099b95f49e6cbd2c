"""A leg at one modulation. The hop's own code makes its caveats, and asks the route whether a worst case matters."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

from app.calculations.core.models import Caveat, Finding
from app.calculations.degradation.hop.case import Case
from app.calculations.degradation.hop.caveats import model_caveats
from app.calculations.degradation.hop.interferers import InterfererLevel
from app.calculations.degradation.hop.prediction import Prediction
from app.calculations.degradation.hop.terrain_caveats import terrain_caveats
from app.calculations.degradation.route.legs import Leg
from app.domain.availability.degradation import Objective, Source
from app.domain.availability.varying import Varying

WorstCaseKind = frozenset[str]
"""A kind of worst case: the names of what it changes, such as the terrain, the rain or the signature."""
RouteFailures = Mapping[WorstCaseKind, list[tuple[Objective, Finding]]]
"""The route's findings that fail only when all its hops have their worst case of a kind."""


@dataclass(frozen=True)
class TandemCase(Case):
    """A hop that shares its objectives with others. It keeps the worst cases that it is asked about."""

    nominal: Mapping[str, object] = field(default_factory=dict)
    """The assumptions of the hop as predicted. Each worst case is made from it, in one step or several."""
    route_failures: RouteFailures = field(default_factory=dict)
    worst_cases: list[tuple[WorstCaseKind, "TandemCase"]] = field(default_factory=list)

    @cached_property
    def kind(self) -> WorstCaseKind:
        """What it assumes differently from the hop as predicted."""
        changed = frozenset(name for name, value in _assumptions(self).items() if value is not self.nominal[name])
        # More rain also changes the cross-polar outage of the hops that have any. That is still one kind.
        return changed - {"cross_polar"} if "rain" in changed else changed

    @property
    def required_depth_db(self) -> None:
        """No depth can be named, since it depends on the other hops' signatures."""

    def first_failure_in(self, worst: Case) -> Finding | None:
        """A finding on its own path, or else one of the route to whose failure this worst case adds."""
        assert isinstance(worst, TandemCase)
        self.worst_cases.append((worst.kind, worst))
        for here, there in zip(self.path_findings, worst.path_findings, strict=True):
            if here.passed and not there.passed:
                return there
        # This case may itself be a worst case, in which some findings fail already.
        failed = {finding.field for _, finding in self.route_failures.get(self.kind, ())}
        for objective, finding in self.route_failures.get(worst.kind, ()):
            if finding.field in failed:
                continue
            pairs = zip(self.sources, worst.sources, strict=True)
            if any(there.used_percent[objective] > here.used_percent[objective] for here, there in pairs):
                return finding
        return None


def _assumptions(case: Case) -> dict[str, object]:
    """All that a worst case may change."""
    return {one.name: getattr(case, one.name) for one in fields(Case) if one.name != "fades"} | vars(case.fades)


class Step:
    """A leg at one of its radio's modulations."""

    def __init__(
        self, leg: Leg, modulation: int, prediction: Prediction, levels: list[InterfererLevel], varying: Varying | None
    ) -> None:
        self.leg = leg
        self.modulation = modulation
        self.prediction = prediction
        case = TandemCase(
            prediction.request, prediction.section, prediction.fades, levels, prediction.unobstructed_margin_db, varying
        )
        self.case = replace(case, nominal=_assumptions(case))
        self.own_caveats = self._caveats_of(self.case)
        """The caveats if no worst case fails the route's objectives. Making them fills `case.worst_cases`."""

    def caveats(self, failures: RouteFailures) -> list[Caveat]:
        """The hop's caveats, weighed against the route's objectives."""
        if not any(kind in failures for kind, _ in self.case.worst_cases):
            return self.own_caveats
        return self._caveats_of(replace(self.case, route_failures=failures, worst_cases=[]))

    def _caveats_of(self, case: Case) -> list[Caveat]:
        with self.leg.located(self.modulation):
            found = [*terrain_caveats(case, self.prediction.terrain), *model_caveats(case, self.prediction.path)]
        # The route gives that one for the sum of its hops.
        return [self.leg.placed(caveat, self.modulation) for caveat in found if caveat.code != "rain_not_judged"]

    @cached_property
    def sources(self) -> list[Source]:
        """The leg's own fading, and then its interference, each with a name that says which leg it is of."""
        own, *others = self.case.sources
        return [
            replace(own, name=f"the fading of {self.leg.label}"),
            *(replace(one, name=f"{one.name}, interfering with {self.leg.label}") for one in others),
        ]

    def worst_sources(self, kind: WorstCaseKind) -> list[Source]:
        """The sources, each with the most that it uses in any worst case that changes no more than this kind does."""
        cases = [self.case, *(worst for own, worst in self.case.worst_cases if own <= kind)]
        return [
            replace(
                source,
                used_percent={
                    name: max(case.sources[at].used_percent[name] for case in cases) for name in source.used_percent
                },
            )
            for at, source in enumerate(self.sources)
        ]
