"""Shadowing of a land mobile-satellite terminal by roadside trees (ITU-R P.681)."""

from typing import Self

from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Result
from app.calculations.core.rules import one_of
from app.domain.propagation.roadside import HIGHEST_DEG, LOWEST_DEG, RAREST_PERCENT, Roadside

P681 = cite(
    "P.681",
    "Annex 1, § 4.1.1",
    note="A road lined with trees in leaf, roughly at right angles to the path, without buildings. The model is "
    "checked against one other program; no official case checks it.",
)


class RoadsideRequest(WithAccept):
    """A path from a road, and either a share of the distance or a fade depth."""

    frequency_mhz: float = Field(ge=800, le=20_000, description="Frequency, f.")
    elevation_deg: float = Field(
        ge=LOWEST_DEG, le=HIGHEST_DEG, description="Elevation of the satellite, θ. Below 20° the fade is that at 20°."
    )
    distance_percent: float | None = Field(
        default=None, ge=RAREST_PERCENT, le=80, description="Percentage of the distance driven with a deeper fade, p."
    )
    fade_depth_db: float | None = Field(
        default=None,
        ge=0,
        le=200,
        description="Fade depth for which to compute the percentage of distance, in place of `distance_percent`.",
    )

    @model_validator(mode="after")
    def _has_one_input(self) -> Self:
        one_of(self, "distance_percent", "fade_depth_db")
        return self


class RoadsideReply(Result):
    """A fade depth, and the share of the distance over which it is exceeded."""

    fade_depth_db: Figure[float] = Field(description="The fade depth, A.")
    distance_percent: Figure[float] = Field(
        description="Percentage of the distance driven, not of the time, with a deeper fade."
    )
    is_bound: Figure[bool] = Field(
        description="Whether `distance_percent` is an upper bound, because the fade is outside the model's range."
    )


_L_BAND = {"frequency_mhz": 1550, "elevation_deg": 35}


@calculation(
    "propagation/p681-roadside",
    examples={
        "The L-band fade over 10 % of a road": _L_BAND | {"distance_percent": 10},
        "How much of the road a margin of 6 dB loses": _L_BAND | {"fade_depth_db": 6},
    },
)
def p681_roadside(request: RoadsideRequest) -> RoadsideReply:
    """Shadowing by roadside trees (P.681)

    The fade that a land mobile-satellite terminal exceeds over a share of the distance driven, or the share for a fade.
    """
    road = Roadside(request.frequency_mhz / 1000, request.elevation_deg)
    if request.distance_percent is not None:
        depth_db = road.depth_db(request.distance_percent)
        return RoadsideReply(
            fade_depth_db=depth_db, distance_percent=request.distance_percent, is_bound=False, method=P681
        )
    assert request.fade_depth_db is not None
    is_bound = not road.covers(request.fade_depth_db)
    message = (
        f"The model is valid up to {road.depth_db(RAREST_PERCENT):.3g} dB, at 1 % of the distance. For this deeper "
        "fade, 1 % is an upper bound."
    )
    return RoadsideReply(
        fade_depth_db=request.fade_depth_db,
        distance_percent=float(road.percent_beyond(request.fade_depth_db)),
        is_bound=is_bound,
        method=P681,
        warnings=[Caveat(code="shadowing_bounded", message=message)] if is_bound else [],
    )
