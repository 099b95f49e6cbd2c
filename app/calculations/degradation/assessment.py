"""Sources of degradation compared with the allowances of F.1094-2."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from app.calculations.core.declaration import calculation
from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import Decibels, Name, Percent
from app.calculations.core.rules import needs, one_of
from app.calculations.degradation.budget import METHOD, BudgetRequest
from app.calculations.degradation.verdict import DegradationVerdict, degradation_verdict
from app.domain.availability.degradation import (
    ERROR_PERFORMANCE,
    GROUP_OF,
    Category,
    Objective,
    Source,
    TimeAtLevel,
    used_percent_of,
)
from app.domain.errors import InputError, located
from app.domain.probability import ROUNDING_PERCENT

RAYLEIGH = Caveat(
    code="rayleigh_fading_assumed",
    message="A source given as I/N degrades error performance by its mean linear I/N. That assumes Rayleigh fading "
    "without diversity, and interference too weak to cause errors by itself.",
)


class InterferenceLevel(Input):
    """One level of a distribution."""

    i_over_n_db: Decibels = Field(description="Interference-to-noise ratio, I/N.")
    time_percent: Percent = Field(description="Share of the time at this level (not the time that it is exceeded).")


class DegradationSource(Input):
    """Something that degrades the link, by stated amounts, by its I/N, or by both for different objectives."""

    name: Name = Field(description="Name of the source.")
    category: Category = Field(
        description="Category of the source (F.1094, recommends 1, a) to e)). `secondary`, `unwanted_emission` and "
        "`unwanted_radiation` share the 1 %."
    )
    share: Name | None = Field(
        default=None, description="Key in `fixed_service_shares_percent` of the share that the source belongs to."
    )
    degradation: dict[Objective, Annotated[float, Field(ge=0, le=1e8)]] | None = Field(
        default=None,
        min_length=1,
        description="Degradation that the source causes, for each objective and in the objective's unit.",
    )
    i_over_n_db: Decibels | None = Field(default=None, description="A steady I/N, which counts for ESR, SESR and BBER.")
    i_over_n_distribution: list[InterferenceLevel] | None = Field(
        default=None, min_length=1, description="An I/N that varies. The time not listed is free of interference."
    )

    @model_validator(mode="after")
    def _quantified_once(self) -> Self:
        one_of(self, "i_over_n_db", "i_over_n_distribution", optional=True)
        if self.i_over_n_db is None and self.i_over_n_distribution is None:
            needs(self, ["degradation"], "unless i_over_n_db or i_over_n_distribution is given")
        elif twice := [name for name in ERROR_PERFORMANCE if name in self.stated]:
            raise InputError(
                "This degradation is already computed from the source's I/N. Remove one of the two.",
                "degradation",
                twice[0],
            )
        total = sum(level.time_percent for level in self.levels())
        if total > 100 + ROUNDING_PERCENT:
            raise InputError(
                f"The time percentages add up to {total:g} %, more than 100 %. Give the time spent at each level, not "
                "the time for which it is exceeded.",
                "i_over_n_distribution",
            )
        return self

    @property
    def stated(self) -> dict[Objective, float]:
        """The degradations that are given as amounts; none for a source that has only an I/N."""
        return {} if self.degradation is None else self.degradation

    def levels(self) -> list[TimeAtLevel]:
        """Each I/N with its share of the time; none for a source that has only stated degradations."""
        if self.i_over_n_db is not None:
            return [TimeAtLevel(self.i_over_n_db, time_percent=100.0)]
        if self.i_over_n_distribution is not None:
            return [TimeAtLevel(level.i_over_n_db, level.time_percent) for level in self.i_over_n_distribution]
        return []

    def source(self, objectives: dict[Objective, float]) -> Source:
        """The source, with what it takes of each objective for which it is quantified."""
        levels = self.levels()
        used = used_percent_of(objectives, self.stated, levels)
        return Source(self.name, GROUP_OF[self.category], used, self.share, raises_noise=bool(levels))


class DegradationRequest(BudgetRequest):
    """A link's objectives and what degrades it."""

    sources: list[DegradationSource] = Field(min_length=1, max_length=10_000, description="The sources of degradation.")

    @model_validator(mode="after")
    def _sources_fit(self) -> Self:
        for index, source in enumerate(self.sources):
            for name in source.stated:
                if name not in self.objectives:
                    raise InputError(
                        f"There is no objective for {name}. Add it to objectives, or remove this degradation.",
                        "sources",
                        index,
                        "degradation",
                        name,
                    )
            if source.degradation is None and self.objectives.keys().isdisjoint(ERROR_PERFORMANCE):
                raise InputError(
                    "An I/N counts only for esr, sesr and bber, and objectives has none of them. Add one, or give "
                    "the source's degradation.",
                    "sources",
                    index,
                )
            with located("sources", index):
                self.check_share(source.share, source.category)
        return self


class DegradationReply(DegradationVerdict):
    """What is used of each allowance."""


@calculation(
    "degradation/assessment",
    examples={
        "A hop that shares its band with satellites": {
            "objectives": {"sesr": 0.0002},
            "sources": [
                {"name": "multipath fading", "category": "fixed_service", "degradation": {"sesr": 0.00012}},
                {"name": "satellite downlink", "category": "co_primary", "i_over_n_db": -12},
                {"name": "radar spurious", "category": "unwanted_emission", "i_over_n_db": -24},
            ],
        }
    },
)
def assessment(request: DegradationRequest) -> DegradationReply:
    """Assess sources against the budget

    Adds up what each group of sources takes of each objective, and judges it against its share (F.1094-2).
    """
    sources = [source.source(request.objectives) for source in request.sources]
    warnings = [RAYLEIGH] if any(source.raises_noise for source in sources) else []
    verdict = degradation_verdict(request, sources)
    for objective in request.objectives:
        if unquantified := [source for source in sources if objective not in source.used_percent]:
            names = ", ".join(source.name for source in unquantified)
            message = (
                f"No degradation of {objective} is given for these sources, so none is counted: {names}. Give it, even "
                "if it is 0."
            )
            caveat = Caveat(code="not_quantified", message=message, location="sources")
            # An objective that is not assessed fails by its own finding.
            is_gap = objective not in verdict["not_assessed"] and not all(
                one.may_not_affect(objective) for one in unquantified
            )
            warnings.append(caveat if is_gap else caveat.advisory())
    return DegradationReply(**verdict, method=METHOD, warnings=warnings)
