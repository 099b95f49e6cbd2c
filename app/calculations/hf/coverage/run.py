"""HF coverage of an area."""

from collections.abc import Iterable
from functools import partial
from typing import Any, Self

from pydantic import model_validator

from app.calculations.antennas.hf.request import is_steered
from app.calculations.core.columns import rounded
from app.calculations.core.declaration import split_calculation
from app.calculations.core.models import Caveat, once_each
from app.calculations.core.rules import needs
from app.calculations.core.splitting import Split, Task
from app.calculations.core.work import Work
from app.calculations.hf.common.above_muf import above_muf_warnings
from app.calculations.hf.common.assumed import assumed_of
from app.calculations.hf.common.examples import TRANSMISSION_EXAMPLE
from app.calculations.hf.coverage.area import Area
from app.calculations.hf.coverage.chunks import (
    RECEPTION,
    WITHOUT_INTERFERENCE,
    AreaService,
    Chunk,
    joined,
    points_per_chunk,
    predict,
)
from app.calculations.hf.coverage.ranking import ranking
from app.calculations.hf.coverage.reply import CoveragePart, CoverageReply, PointReception
from app.calculations.reliability.common import above_muf_advice, as_supported
from app.calculations.reliability.service import service_figures
from app.domain.areas import Sampling
from app.domain.arrays import Array
from app.domain.reliability.service import Served, served

STEERED = Caveat(
    code="antenna_follows_each_point",
    message="tx_antenna has no azimuth_deg, so its beam is turned to each point in turn. For a fixed antenna, set "
    "azimuth_deg.",
)


class CoverageRequest(Area, AreaService):
    """A transmitter and the area that it is to serve."""

    @model_validator(mode="after")
    def _points_to_rank(self) -> Self:
        if self.rank_points:
            needs(self, ["points"], "with rank_points")
        return self

    def work(self) -> Work:
        return {"hf_predictions": self.most_points() * self.predictions_per_receiver()}


@split_calculation(
    "hf/coverage",
    examples={
        "Western Europe from England": TRANSMISSION_EXAMPLE
        | {
            "hours_utc": [12],
            "grid": {"south_deg": 36, "north_deg": 60, "west_deg": -10, "east_deg": 23, "step_deg": 1.5},
        },
        "A polygon, with an interferer": TRANSMISSION_EXAMPLE
        | {
            "hours_utc": [18],
            "polygon": {"type": "Polygon", "coordinates": [[[-9, 37], [0, 38], [3, 42], [-9, 43], [-9, 37]]]},
            "polygon_step_deg": 0.5,
            "required_sir_db": 10,
            "interferers": [{"tx_latitude_deg": 32.9, "tx_longitude_deg": 13.2, "tx_power_dbw": 10}],
        },
        "Named stations, best first": {
            "tx_locator": "IO92ma",
            "month": 6,
            "sunspot_number": 80,
            "hours_utc": [0, 6, 12, 18],
            "frequencies_mhz": [7.1, 10.1, 14.2],
            "tx_power_w": 400,
            "service": "ssb-voice",
            "man_made_noise": "rural",
            "points": [
                {"name": "Athens", "locator": "KM17ux"},
                {"name": "Oslo", "locator": "JO59jv"},
                {"name": "Rome", "locator": "JN61fv"},
            ],
            "rank_points": True,
            "columns": ["reliability_percent", "reliability_low_percent"],
        },
    },
)
def coverage(request: CoverageRequest) -> Split[Chunk, CoverageReply]:
    """HF coverage of an area

    `hf/circuit` at every point of a grid, a polygon or a list, with service reliability and, given interferers, the
    time and area compatibilities (P.842 §§ 5 and 8). It can rank named stations as receivers.
    """
    # Each task takes its own points along, and not the whole area.
    service = AreaService.model_construct(**{name: getattr(request, name) for name in AreaService.model_fields})
    points = request.sampling()
    names = [point.name for point in request.points or ()]
    has_names = any(name is not None for name in names)
    size = points_per_chunk(len(request.hours_utc) * len(request.frequencies_mhz))
    tasks = []
    for first in range(0, len(points.lat), size):
        at = slice(first, first + size)
        some = Sampling(points.lat[at], points.lon[at], points.weight[at])
        tasks.append(Task(partial(predict, service, some, names[at] if has_names else None), len(some.lat)))

    warnings = request.warnings() + request.reception_warnings() + request.area_warnings()
    if is_steered(request.tx_antenna):
        warnings.append(STEERED)
    step_deg = request.grid.step_deg if request.grid else request.polygon_step_deg
    return Split(tasks, partial(_reply, service, step_deg, warnings), columns=partial(_part, service))


def _part(service: AreaService, chunk: Chunk, done: int, total: int) -> CoveragePart:
    return CoveragePart(done=done, total=total, **chunk.columns(service))


def _reply(
    service: AreaService, step_deg: float | None, request_warnings: list[Caveat], chunks: Iterable[Chunk]
) -> CoverageReply:
    whole = joined(list(chunks))
    # Where one chunk finds that a cause blocks, another's finding that it does not is dropped.
    blocking = {(one.code, one.location) for one in whole.warnings if one.blocking}
    warnings = request_warnings + [
        one for one in whole.warnings if one.blocking or (one.code, one.location) not in blocking
    ]
    hourly, worst = _figures(service, whole.points.weight, whole.reception, warnings)
    columns = whole.columns(service)
    for hour, figures in zip(columns["hours"], hourly, strict=True):
        hour |= figures
    if whole.spaced:
        hourly, worst["spaced"] = _figures(service, whole.points.weight, whole.spaced, [])
        for index, (hour, figures) in enumerate(zip(columns["hours"], hourly, strict=True)):
            hour["spaced"] = figures | {name: whole.spaced[name][index] for name in PointReception.model_fields}
    advice = above_muf_advice(service.allow_above_muf)
    warnings += above_muf_warnings(whole.uses_above_muf, service.frequencies_mhz, service.hours_utc, advice)
    return CoverageReply(
        **columns,
        **worst,
        area_percent=service.area_percent,
        time_percent=service.time_percent,
        point_count=len(whole.points.lat),
        step_deg=step_deg,
        tx_latitude_deg=service.tx_latitude_deg,
        tx_longitude_deg=service.tx_longitude_deg,
        frequencies_mhz=service.frequencies_mhz,
        allow_above_muf=service.allow_above_muf,
        ranking=ranking(service, whole) if service.rank_points else None,
        assumed=assumed_of(service),
        method=service.method(),
        supporting_methods=service.supporting_methods(),
        warnings=once_each(warnings),
    )


def _figures(
    service: AreaService, weight: Array, reception: dict[str, Array], warnings: list[Caveat]
) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """The fields of each hour's `AreaFigures`, and those of `WorstHour`."""
    hourly, worst = _served(service, weight, reception, "", warnings)
    supported_hourly, supported_worst = _served(service, weight, reception, "supported_", [])
    hours = [one | as_supported(supported) for one, supported in zip(hourly, supported_hourly, strict=True)]
    return hours, worst | as_supported(supported_worst)


def _served(
    service: AreaService, weight: Array, reception: dict[str, Array], prefix: str, warnings: list[Caveat]
) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """The service figures of each hour and those of the worst, from the reception columns with a prefix."""

    def served_by(reception_percent: Array) -> Served:
        # The points are judged by the three decimals that the reply shows of them.
        return served(rounded(reception_percent, 3), weight, service.area_percent, service.time_percent)

    overall = served_by(reception[prefix + RECEPTION])
    if service.interferers:
        hours = service_figures(served_by(reception[prefix + WITHOUT_INTERFERENCE]), overall, warnings)
    else:
        hours = service_figures(overall, None, warnings)
    return hours, {
        "worst_service_reliability_percent": overall.service_percent.min().item(),
        "worst_area_reliability_percent": overall.area_percent.min().item(),
    }
