"""Reliability and compatibility over a service area (P.842-5 §§ 5, 6 and 8)."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Input, Output, Result
from app.calculations.core.quantities import Name, Percent
from app.calculations.reliability.common import compatibility, p842
from app.calculations.shared.above_muf import supported
from app.calculations.shared.percentages import IN_PERCENT
from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.reliability.estimates import reception_percent_of_each
from app.domain.reliability.service import Served, served

Weight = Annotated[float, Field(ge=1e-12, le=1e12, description="The area that the point represents, in any unit.")]
AreaPercent = Annotated[float, Field(gt=0, le=100, description="Share of the area that must be served, pA.")]
TimePercent = Annotated[Percent, Field(description="Reception reliability at which a point is served, pT.")]
EXAMPLE = {
    "points": [
        {"basic_percent": [92, 60], "overall_percent": [85, 60]},
        {"basic_percent": [75, 81], "overall_percent": [40, 72]},
        {"basic_percent": [55, 70], "overall_percent": [55, 31], "weight": 0.5},
    ],
    "area_percent": 75,
    "time_percent": 90,
}


class ServicePoint(Input):
    """A test point."""

    name: Name | None = Field(default=None, description="A label for the test point.")
    basic_percent: list[Percent] = Field(min_length=1, description="Basic circuit reliability on each frequency.")
    overall_percent: list[Percent] | None = Field(
        default=None, description="Overall circuit reliability on each frequency, in the order of `basic_percent`."
    )
    weight: Weight = 1

    @model_validator(mode="after")
    def _interference_never_helps(self) -> Self:
        if self.overall_percent is None:
            return self
        if len(self.overall_percent) != len(self.basic_percent):
            raise InputError("Give as many values as in basic_percent.", "overall_percent")
        for index, (overall, basic) in enumerate(zip(self.overall_percent, self.basic_percent, strict=True)):
            if overall > basic:
                raise InputError(
                    "Overall reliability cannot exceed basic reliability. Check that they are not swapped.",
                    "overall_percent",
                    index,
                )
        return self


class ServiceRequest(WithAccept):
    """Test points in a service area."""

    points: list[ServicePoint] = Field(min_length=1, description="The test points.")
    area_percent: Annotated[AreaPercent, IN_PERCENT]
    time_percent: Annotated[TimePercent, IN_PERCENT]


class ServiceFigures(Output):
    """How well an area is served. The figures with interference are null when there is none to consider."""

    basic_service_reliability_percent: Annotated[float, supported("supported_basic_service_reliability_percent")] = (
        Field(
            description="Basic service reliability, BSR: the reception reliability that `area_percent` of the "
            "area reaches."
        )
    )
    area_reliability_percent: Annotated[float, supported("supported_area_reliability_percent")] = Field(
        description="Share of the area that reaches `time_percent`, AN."
    )
    overall_service_reliability_percent: Annotated[
        float | None, supported("supported_overall_service_reliability_percent")
    ] = Field(
        default=None,
        description="Overall service reliability, OSR: what `area_percent` of the area reaches with interference.",
    )
    overall_area_reliability_percent: Annotated[
        float | None, supported("supported_overall_area_reliability_percent")
    ] = Field(default=None, description="Share of the area that reaches `time_percent` with interference, AI.")
    time_service_compatibility_percent: Annotated[
        float | None, supported("supported_time_service_compatibility_percent")
    ] = Field(
        default=None,
        description="Time service compatibility, TSC: the overall service reliability as a share of the basic one.",
    )
    area_service_compatibility_percent: Annotated[
        float | None, supported("supported_area_service_compatibility_percent")
    ] = Field(
        default=None,
        description="Area service compatibility, ASC: the area served with interference as a share of that without.",
    )


class ServiceSteps(Output):
    """Each test point's reception reliability."""

    basic_reception_reliability_percent: Figure[list[float]] = Field(
        description="Basic reception reliability of each point, BRR."
    )
    overall_reception_reliability_percent: Figure[list[float] | None] = Field(
        description="Overall reception reliability of each point, ORR; null without interference."
    )
    name: list[str | None] = Field(description="The label of each point.")


class ServiceReply(Result, ServiceFigures):
    """How well an area is served."""

    steps: ServiceSteps = Field(description="Intermediate values.")


def service_figures(basic: Served, overall: Served | None, warnings: list[Caveat]) -> list[dict[str, Any]]:
    """The fields of `ServiceFigures` for each row, such as an hour. `overall` is None where nothing interferes."""
    rows: list[dict[str, Any]] = [
        {"basic_service_reliability_percent": service, "area_reliability_percent": area}
        for service, area in zip(basic.service_percent.tolist(), basic.area_percent.tolist(), strict=True)
    ]
    if overall is None:
        return rows

    def add_compatibility(field: str, with_interference: Array, without: Array) -> None:
        for row, figures in enumerate(rows):
            figures[field] = compatibility(with_interference.item(row), without.item(row), field, warnings)

    for row, figures in enumerate(rows):
        figures["overall_service_reliability_percent"] = overall.service_percent.item(row)
        figures["overall_area_reliability_percent"] = overall.area_percent.item(row)
    add_compatibility("time_service_compatibility_percent", overall.service_percent, basic.service_percent)
    add_compatibility("area_service_compatibility_percent", overall.area_percent, basic.area_percent)
    return rows


def _overall_percents(points: list[ServicePoint]) -> list[list[float]]:
    percents = []
    for index, point in enumerate(points):
        if point.overall_percent is None:
            message = "To assess interference, give overall_percent for every point."
            raise InputError(message, "points", index, "overall_percent", code="missing_field")
        percents.append(point.overall_percent)
    return percents


def _serve(request: ServiceRequest, with_interference: bool) -> ServiceReply:
    points = request.points
    weights = np.array([point.weight for point in points], dtype=float)

    def served_by(reception_percent: Array) -> Served:
        one_row = reception_percent[np.newaxis]
        return served(one_row, weights, request.area_percent, request.time_percent)

    basic = reception_percent_of_each([point.basic_percent for point in points])
    overall = reception_percent_of_each(_overall_percents(points)) if with_interference else None
    warnings: list[Caveat] = []
    (figures,) = service_figures(served_by(basic), None if overall is None else served_by(overall), warnings)
    return ServiceReply(
        **figures,
        steps=ServiceSteps(
            basic_reception_reliability_percent=basic.tolist(),
            overall_reception_reliability_percent=None if overall is None else overall.tolist(),
            name=[point.name for point in points],
        ),
        method=p842("§§ 5, 6 and 8" if with_interference else "§ 5 and Attachment 1"),
        warnings=warnings,
    )


@calculation("reliability/service", examples={"Three test points, two frequencies": EXAMPLE})
def service(request: ServiceRequest) -> ServiceReply:
    """Service and area reliability

    The reception reliability that a share of the area reaches, and the share that reaches a reliability (P.842-5 § 5).
    """
    return _serve(request, with_interference=any(point.overall_percent for point in request.points))


@calculation("compatibility/service", examples={"Three test points, two frequencies": EXAMPLE})
def service_compatibility(request: ServiceRequest) -> ServiceReply:
    """Time and area service compatibility

    What interference leaves of the service reliability and of the area served (P.842-5 § 8).
    """
    return _serve(request, with_interference=True)
