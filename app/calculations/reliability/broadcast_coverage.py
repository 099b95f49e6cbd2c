"""Broadcast coverage (P.842-5 Attachment 1, Note 7)."""

from typing import Annotated

import numpy as np
from pydantic import Field

from app.calculations.core.basis import Figure, Margin
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Output, Result
from app.calculations.core.quantities import Decibels, Name
from app.calculations.reliability.common import (
    LOOKUP_TEXT,
    SkyPath,
    TableLookup,
    far_above_muf_warning,
    p842,
)
from app.calculations.reliability.service import Weight
from app.calculations.shared.above_muf import ALL_HAVE_MODES, WithAboveMuf, supported
from app.calculations.shared.percentages import IN_PERCENT
from app.domain.propagation.hf.above_muf import is_above_muf_anywhere, without_above_muf
from app.domain.reliability.broadcast import broadcast_reception
from app.domain.reliability.service import area_reliability_percent

METHOD = p842(
    "Attachment 1, Note 7",
    "The field strength varies as the wanted signal of Table 1: from day to day and within the hour, by step 11.",
)


class BroadcastPoint(SkyPath):
    """A test point in the target area."""

    name: Name | None = Field(default=None, description="A label for the test point.")
    field_strength_dbuv_m: Decibels = Field(description="Monthly median field strength.")
    weight: Weight = 1


class BroadcastCoverageRequest(WithAboveMuf):
    """A transmission and its target area."""

    frequency_mhz: float = Field(ge=2, le=30, description="Operating frequency, f.")
    min_field_strength_dbuv_m: Decibels = Field(description="Minimum usable field strength (for DRM, see BS.1615).")
    time_percent: Annotated[float, IN_PERCENT] = Field(
        gt=0, le=100, description="Share of the month in which the minimum field strength must be reached; 99 for DRM."
    )
    points: list[BroadcastPoint] = Field(min_length=1, description="The test points.")
    table_lookup: TableLookup = Field(default="interpolate", description=LOOKUP_TEXT)


class BroadcastSteps(Output):
    """Values for each test point."""

    time_percent: Annotated[list[float], supported("supported_time_percent")] = Field(
        description="Share of the month in which the minimum field strength is reached."
    )
    margin_db: Annotated[Margin[list[float]], ALL_HAVE_MODES] = Field(
        description="The field strength reached for `time_percent`, less the minimum."
    )
    supported_time_percent: Figure[list[float]] = Field(
        description="Share of the month in which the minimum is reached; 0 where no mode supports the frequency."
    )
    name: list[str | None] = Field(description="The label of each test point.")


class BroadcastCoverageReply(Result):
    """How much of the target area is covered."""

    coverage_percent: Annotated[float, supported("supported_coverage_percent")] = Field(
        description="Share of the area that reaches the minimum for `time_percent`."
    )
    supported_coverage_percent: Figure[float] = Field(
        description="Share of the area that is covered, where a point counts as not covered if the frequency is more "
        "than 1.48 times its basic MUF."
    )
    steps: BroadcastSteps = Field(description="Intermediate values.")


@calculation(
    "reliability/broadcast-coverage",
    examples={
        "DRM": {
            "frequency_mhz": 9.7,
            "min_field_strength_dbuv_m": 25,
            "time_percent": 99,
            "points": [
                {"field_strength_dbuv_m": 52, "basic_muf_mhz": 13, "high_latitude": False},
                {"field_strength_dbuv_m": 44, "basic_muf_mhz": 10.5, "high_latitude": False},
            ],
        }
    },
)
def broadcast_coverage(request: BroadcastCoverageRequest) -> BroadcastCoverageReply:
    """Broadcast coverage

    The share of a target area in which a minimum field strength is reached for a share of the month.
    """
    points = request.points
    ratios = np.array([request.frequency_mhz / point.basic_muf_mhz for point in points])
    reception = broadcast_reception(
        field_dbuv_m=np.array([point.field_strength_dbuv_m for point in points]),
        minimum_dbuv_m=request.min_field_strength_dbuv_m,
        required_time_percent=request.time_percent,
        muf_ratio=ratios,
        high_latitude=np.array([point.is_high_latitude() for point in points]),
        next_row=request.table_lookup == "next_row",
    )
    reached = reception.time_percent
    weights = np.array([point.weight for point in points], dtype=float)
    supported = without_above_muf(reached, is_above_muf_anywhere(ratios))
    warnings = []
    if count := int(is_above_muf_anywhere(ratios).sum()):
        subject = f"At {count} of {len(points)} points the frequency"
        warnings.append(far_above_muf_warning(subject, request.allow_above_muf))
    return BroadcastCoverageReply(
        coverage_percent=float(area_reliability_percent(reached, weights, request.time_percent)),
        supported_coverage_percent=float(area_reliability_percent(supported, weights, request.time_percent)),
        steps=BroadcastSteps(
            time_percent=reached.tolist(),
            margin_db=reception.margin_db.tolist(),
            supported_time_percent=supported.tolist(),
            name=[point.name for point in points],
        ),
        method=METHOD,
        warnings=warnings,
    )
