"""The distance beyond which a criterion holds."""

from typing import Any, Self

from pydantic import Field, model_validator

from app.calculations.core.columns import Column
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Input, Notice, Output, Result
from app.calculations.core.rules import one_of
from app.calculations.interference.budget import RequiredLossRequest, required_loss
from app.calculations.propagation.loss import Curve
from app.calculations.propagation.p452 import EXAMPLE
from app.calculations.propagation.radial import RadialRequest
from app.domain.errors import located
from app.domain.interference.separation import crossings

FLAT_EXAMPLE: dict[str, Any] = {name: value for name, value in EXAMPLE.items() if "itude" not in name} | {
    "method": "p452",
    "profile": {"source": "flat", "length_km": 150, "step_km": 2, "zone": "inland"},
}


class LossCriterion(Input):
    """The loss that is needed."""

    required_loss_db: float | None = Field(default=None, ge=0, le=1000, description="The least acceptable loss, Lb.")
    budget: RequiredLossRequest | None = Field(
        default=None, description="Or a request of `interference/required-loss`."
    )

    @model_validator(mode="after")
    def _given_once(self) -> Self:
        one_of(self, "required_loss_db", "budget")
        return self

    def needed_db(self, warnings: list[Notice]) -> float:
        """As given, or from the budget."""
        if self.budget is None:
            return self.required_loss_db or 0.0
        with located("budget"):
            reply = required_loss(self.budget)
        warnings += reply.warnings
        return reply.required_loss_db


class SeparationRequest(LossCriterion, RadialRequest):
    """A path from the fixed station, as its transmitter, out to the farthest distance to examine."""


class Separation(Output):
    """Where the loss is enough, along one path."""

    separation_distance_km: float | None = Field(
        description="The farthest point at which the loss is still too small; null if it is so at the end of the path."
    )
    safe_from_km: float | None = Field(description="The next point examined, from which the loss stays enough.")
    first_crossing_km: float | None = Field(description="The nearest point at which the loss is enough.")
    required_loss_db: float = Field(description="The loss that is needed.")
    examined_km: float = Field(description="The length of the path.")


class SeparationSteps(Output):
    """The curve that was examined."""

    distance_km: Column = Field(description="The distances.")
    basic_transmission_loss_db: Column = Field(description="Lb at each.")
    height_m: Column | None = Field(description="The ground at each; null without a profile.")


class SeparationReply(Result, Separation):
    """The distance beyond which the criterion holds."""

    steps: SeparationSteps = Field(description="Intermediate values.")


BEYOND_RANGE = Notice(
    code="beyond_range", message="The loss is still too small at the end of a path. Examine a longer one."
)
ALWAYS_ENOUGH = Notice(
    code="enough_at_first_point",
    message="The loss is enough at every point of a path. The first point is given as an upper bound of the distance.",
)


def separation_along(curve: Curve, required_db: float, warnings: list[Notice]) -> dict[str, Any]:
    """The fields of `Separation`."""
    found = crossings(curve.distance_km, curve.loss_db, required_db, curve.loss_at)
    warnings += curve.warnings + [BEYOND_RANGE] * (found.safe_from_km is None)
    warnings += [ALWAYS_ENOUGH] * (found.farthest_short_km is None)
    return {
        "separation_distance_km": found.safe_from_km and (found.farthest_short_km or found.safe_from_km),
        "safe_from_km": found.safe_from_km,
        "first_crossing_km": found.first_km,
        "required_loss_db": required_db,
        "examined_km": curve.distance_km[-1],
    }


@calculation(
    "coordination/separation",
    examples={
        "A 7.5 GHz link over level ground": {
            "budget": {"eirp_dbw": 20, "rx_gain_dbi": 10, "noise_dbw": -130, "criteria": ["fixed"]},
            "propagation": FLAT_EXAMPLE | {"tx_latitude_deg": 48.0, "tx_longitude_deg": 11.0, "azimuth_deg": 90},
        }
    },
)
def separation(request: SeparationRequest) -> SeparationReply:
    """Separation distance

    The distance beyond which a criterion holds, by any method. On terrain the loss does not grow steadily, so this is
    the farthest point at which it is too small; the first crossing is given too.
    """
    warnings: list[Notice] = []
    required = request.needed_db(warnings)
    with located("propagation"):
        curve = request.propagation.curve()
    return SeparationReply(
        **separation_along(curve, required, warnings),
        steps=SeparationSteps(
            distance_km=curve.distance_km, basic_transmission_loss_db=curve.loss_db, height_m=curve.height_m
        ),
        method=curve.method,
        warnings=warnings,
    )
