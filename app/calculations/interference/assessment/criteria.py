"""Table 4.3-1 as a catalogue."""

from dataclasses import asdict
from typing import Literal

from pydantic import Field

from app.calculations.core.basis import Fact
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Input, Output, Result
from app.domain.interference.criteria import CATALOGUE, Quantity, Scope


class CatalogueRow(Output):
    """A protection criterion."""

    id: str = Field(description="What a request calls it, under `criteria`.")
    service: str = Field(description="The service that it protects.")
    condition: str = Field(description="Where it applies.")
    quantity: Quantity = Field(description="What it limits.")
    bound: Literal["min", "max"] = Field(description="The kind of limit.")
    limit: Fact[float] = Field(description="The limit, in dB or dBW.")
    reference_bandwidth_hz: Fact[float | None] = Field(
        description="The bandwidth of the limit, where the table prints one."
    )
    scope: Scope = Field(
        description="Whether it holds for each interferer or for their sum. If that is unstated, the sum is judged."
    )
    peak: Fact[bool] = Field(description="Whether it limits peak power.")
    reference: str = Field(description="The ITU-R Recommendation or Radio Regulations appendix that it comes from.")


class CriteriaReply(Result):
    """The catalogue."""

    criteria: list[CatalogueRow] = Field(description="Every row of the table.")


@calculation("interference/criteria", examples={}, verb="GET")
def criteria(request: Input) -> CriteriaReply:
    """Protection criteria

    The Handbook's Table 4.3-1. An assessment can name any row by its id.
    """
    rows = [
        CatalogueRow(
            id=name,
            service=row.service,
            condition=row.condition,
            reference=row.reference,
            bound=row.criterion.bound,
            **asdict(row.criterion),
        )
        for name, row in CATALOGUE.items()
    ]
    note = "These are the Handbook's examples. The Recommendations add time percentages and other conditions."
    return CriteriaReply(criteria=rows, method=cite("Handbook", "Table 4.3-1", note))
