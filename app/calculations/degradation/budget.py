"""The allowances of F.1094-2 for each objective."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.findings import judge
from app.calculations.core.input_checks import WithAccept, input_check
from app.calculations.core.models import Caveat, Result
from app.calculations.core.quantities import Name
from app.calculations.core.validation import suggestion
from app.domain.availability.degradation import SHARE_PERCENT, Category, Group, Objective, divided
from app.domain.errors import InputError

METHOD = cite("F.1094", "recommends 2 to 4")
_UNUSUAL_OBJECTIVES: dict[Objective, tuple[float, float]] = {
    "sesr": (0.002, 0.01),
    "esr": (0.04, 0.2),
    "bber": (0.0002, 0.01),
    "unavailability_ratio": (0.01, 0.05),
}
"""For each objective, the values from which it warns and from which it blocks. For errors, the first values are
those of G.826 for a whole path of 27,500 km; the others are our own judgement."""


class BudgetRequest(WithAccept):
    """A link's objectives."""

    objectives: dict[Objective, Annotated[float, Field(ge=1e-20, le=1e8)]] = Field(
        min_length=1, description="The objectives from F.1668 and F.1703. All but the outage intensity are ratios."
    )
    fixed_service_shares_percent: dict[Name, Annotated[float, Field(gt=0, le=89)]] = Field(
        default_factory=dict, description="A subdivision of the 89 % (Note 1), in percent of the whole objective."
    )

    @model_validator(mode="after")
    def _objectives_and_shares_are_valid(self) -> Self:
        for objective, value in self.objectives.items():
            if value > 1 and objective != "outage_intensity_per_year":
                raise InputError(
                    "This objective is a ratio and must be at most 1. Write 0.02 % as 0.0002.", "objectives", objective
                )
        total = sum(self.fixed_service_shares_percent.values())
        if not judge("shares", total, "max", SHARE_PERCENT["fixed_service"]).passed:
            message = f"The shares add up to {total:g} %; the fixed service has only 89 %."
            raise InputError(message, "fixed_service_shares_percent")
        return self

    @input_check
    def _objectives_are_ratios(self) -> Iterator[Caveat]:
        for objective, (unusual, implausible) in _UNUSUAL_OBJECTIVES.items():
            if (value := self.objectives.get(objective, 0)) >= unusual:
                message = (
                    f"An objective of {value:g} for {objective} allows {100 * value:g} % to be lost, which is "
                    "unusually high. Give the ratio that may be lost: write both 0.01 % and an availability of 99.99 "
                    "% as 0.0001."
                )
                caveat = Caveat(code="unusual_objective", message=message, location=f"objectives.{objective}")
                yield caveat if value >= implausible else caveat.advisory()

    def check_share(self, share: str | None, category: Category) -> None:
        """Refuse a source's share unless it is one of the fixed service's subdivisions."""
        if share is None:
            return
        if category != "fixed_service":
            raise InputError("share is allowed only for the category fixed_service.", "share")
        if share not in self.fixed_service_shares_percent:
            hint = suggestion(share, self.fixed_service_shares_percent)
            raise InputError(f"Unknown share: it is not a key of fixed_service_shares_percent.{hint}", "share")

    def allowances(self) -> dict[Objective, dict[Group, float]]:
        """Each group's part of each objective."""
        return {objective: divided(value, SHARE_PERCENT) for objective, value in self.objectives.items()}


class BudgetReply(Result):
    """What each kind of source may take, in the unit of the objective."""

    allowances: Figure[dict[Objective, dict[Group, float]]] = Field(
        description="Each group's part of each objective: X = 89 %, Y = 10 % and Z = 1 %."
    )
    fixed_service_allowances: Figure[dict[Objective, dict[str, float]]] = Field(
        description="The subdivision of the fixed service's part, X, for each objective."
    )


@calculation(
    "degradation/budget",
    examples={"A microwave hop": {"objectives": {"sesr": 0.0002, "unavailability_ratio": 0.0005}}},
)
def budget(request: BudgetRequest) -> BudgetReply:
    """Degradation budget

    Divides each objective: 89 % for the fixed service, 10 % for co-primary services, 1 % for all else (F.1094-2).
    """
    shares = request.fixed_service_shares_percent
    return BudgetReply(
        allowances=request.allowances(),
        fixed_service_allowances={objective: divided(value, shares) for objective, value in request.objectives.items()},
        method=METHOD,
    )
