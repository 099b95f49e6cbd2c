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

    id: str = Field(description="Identifier of the criterion, for use in `criteria`.")
    service: str = Field(description="Service that the criterion protects.")
    condition: str = Field(description="Conditions under which the criterion applies.")
    quantity: Quantity = Field(description="Quantity that the criterion limits.")
    bound: Literal["min", "max"] = Field(description="Whether the limit is a minimum or a maximum.")
    limit: Fact[float] = Field(description="The limit, in dB or dBW.")
    reference_bandwidth_hz: Fact[float | None] = Field(
        description="The bandwidth of the limit, where the table prints one."
    )
    scope: Scope = Field(
        description="Whether the criterion is single-entry or aggregate. If unstated, it is applied to the aggregate."
    )
    peak: Fact[bool] = Field(description="Whether the criterion limits peak power.")
    reference: str = Field(
        description="The ITU-R Recommendation or Radio Regulations appendix that defines the criterion."
    )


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
