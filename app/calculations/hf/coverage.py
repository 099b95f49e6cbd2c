"""HF coverage of an area, worked in chunks so that memory stays bounded."""

from collections.abc import Generator
from typing import Any, Literal

import numpy as np
from pydantic import Field

from app.calculations.core.columns import Column, rounded
from app.calculations.core.declaration import streamed_calculation
from app.calculations.core.models import Notice, Output, Part, Result, once_each
from app.calculations.core.work import Work
from app.calculations.hf.antennas import is_steered
from app.calculations.hf.area import Area
from app.calculations.hf.circuit import TRANSMISSION_EXAMPLE
from app.calculations.hf.conditions import Transmission, path_warnings
from app.calculations.hf.entries import HourAndFrequency
from app.calculations.reliability.service import AreaPercent, ServiceFigures, TimePercent, service_figures
from app.datasets.ionosphere import month_coefficients
from app.domain.arrays import Array
from app.domain.propagation.hf.circuit import Performance, best_frequency, performance, reception_percent_of

PREDICTIONS_PER_CHUNK = 48_000
POINTS_PER_CHUNK = 4096
Quantity = Literal["reliability_percent", "basic_reliability_percent", "snr_db", "field_strength_dbuv_m", "signal_dbw"]
STEERED = Notice(
    code="antenna_follows_each_point",
    message="tx_antenna has no azimuth_deg, so its beam is turned to each point in turn. Give one for a fixed antenna.",
)


class CoverageRequest(Area, Transmission):
    """A transmitter and the area that it is to serve."""

    area_percent: AreaPercent = 90
    time_percent: TimePercent = 90
    columns: list[Quantity] = Field(
        default=["reliability_percent", "snr_db", "field_strength_dbuv_m"],
        max_length=5,
        description="What to report for each hour, frequency and point. An empty list leaves the hourly columns.",
    )

    def work(self) -> Work:
        return {"hf_predictions": self.most_points() * self.predictions_per_receiver()}


class CoverageHourColumns(Output):
    """One hour, over all the frequencies. Each list has a value for each point."""

    hour_utc: int = Field(description="The hour.")
    reception_reliability_percent: Column = Field(description="That a frequency works, interference included.")
    best_frequency_mhz: Column = Field(description="The most reliable frequency; of equals, that with the best S/N.")
    basic_muf_mhz: Column = Field(description="Basic MUF of the path.")


class CoverageHour(CoverageHourColumns, ServiceFigures):
    """One hour: how well the area is served, and each point."""


class CoveragePrediction(HourAndFrequency):
    """One hour and frequency. Each list has a value for each point, and is null unless `columns` names it."""

    reliability_percent: Column | None = Field(default=None, description="With noise, multipath and interference.")
    basic_reliability_percent: Column | None = Field(default=None, description="Basic circuit reliability, BCR.")
    snr_db: Column | None = Field(default=None, description="Median signal-to-noise ratio.")
    field_strength_dbuv_m: Column | None = Field(default=None, description="Median sky-wave field strength.")
    signal_dbw: Column | None = Field(default=None, description="Median available receiver power, Pr.")


class CoverageColumns(Output):
    """The points, and what was predicted at them."""

    latitude_deg: Column = Field(description="Each point's latitude. A grid runs row by row from the south-west.")
    longitude_deg: Column = Field(description="Each point's longitude, from -180 to 180.")
    weight: Column = Field(description="The area that each point stands for: km² for a grid or a polygon.")
    predictions: list[CoveragePrediction] = Field(description="For each hour and, within it, each frequency.")


class CoveragePart(Part, CoverageColumns):
    """The next points of a stream."""

    hours: list[CoverageHourColumns] = Field(description="For each hour.")


class CoverageSummary(Result):
    """How well an area is served in its worst hour."""

    worst_service_reliability_percent: float = Field(description="Reached by `area_percent`, interference included.")
    worst_area_reliability_percent: float = Field(description="The area that reaches `time_percent`, likewise.")
    area_percent: float = Field(description="The share of the area that was asked for.")
    time_percent: float = Field(description="The reliability that was asked for.")
    point_count: int = Field(description="The number of points.")
    step_deg: float | None = Field(description="The size of a point's cell; null for test points.")
    tx_latitude_deg: float = Field(description="The transmitter's latitude.")
    tx_longitude_deg: float = Field(description="The transmitter's longitude.")


class CoverageReply(CoverageColumns, CoverageSummary):
    """How well an area is served, in columns."""

    hours: list[CoverageHour] = Field(description="For each hour.")


@streamed_calculation(
    "hf/coverage",
    examples={
        "Western Europe from England": TRANSMISSION_EXAMPLE
        | {
            "hours_utc": [12],
            "grid": {"south_deg": 36, "north_deg": 60, "west_deg": -10, "east_deg": 22, "step_deg": 4},
        },
        "A polygon, with an interferer": TRANSMISSION_EXAMPLE
        | {
            "hours_utc": [18],
            "polygon": {"type": "Polygon", "coordinates": [[[-9, 37], [0, 38], [3, 42], [-9, 43], [-9, 37]]]},
            "polygon_step_deg": 2,
            "required_sir_db": 10,
            "interferers": [{"tx_latitude_deg": 36.7, "tx_longitude_deg": 3.1, "tx_power_dbw": 10}],
        },
    },
)
def coverage(request: CoverageRequest) -> Generator[CoveragePart, None, CoverageReply]:
    """HF coverage of an area

    `hf/circuit` at every point of a grid, a polygon or a list, with service reliability and, given interferers, the
    time and area compatibilities (P.842 §§ 5 and 8).
    """
    points, system, sky = request.sampling(), request.system(), request.sky()
    count, hours, frequencies = len(points.lat), len(request.hours_utc), np.array(request.frequencies_mhz)
    each = {name: np.empty((len(frequencies), hours, count), np.float32) for name in request.columns}
    overall, basic, muf = np.empty((3, hours, count), np.float32)
    best = np.empty((hours, count))
    warnings = request.warnings() + request.area_warnings() + [STEERED] * is_steered(request.tx_antenna)

    def columns(at: slice) -> dict[str, Any]:
        return {
            "latitude_deg": points.lat[at],
            "longitude_deg": points.lon[at],
            "weight": points.weight[at],
            "hours": [
                {
                    "hour_utc": hour,
                    "reception_reliability_percent": overall[h, at],
                    "best_frequency_mhz": best[h, at],
                    "basic_muf_mhz": muf[h, at],
                }
                for h, hour in enumerate(request.hours_utc)
            ],
            "predictions": [
                {"hour_utc": hour, "frequency_mhz": frequency}
                | {name: values[f, h, at] for name, values in each.items()}
                for h, hour in enumerate(request.hours_utc)
                for f, frequency in enumerate(request.frequencies_mhz if each else ())
            ],
        }

    size = points_per_chunk(hours * len(frequencies))
    for first in range(0, count, size):
        at = slice(first, min(first + size, count))
        place = np.radians(points.lat[at]), np.radians(points.lon[at])
        result = performance(system, sky, month_coefficients(request.month).noise, *place)
        for name, values in each.items():
            values[..., at] = _quantity(result, name)
        basic[:, at], overall[:, at] = map(reception_percent_of, (result.against_noise_percent, result.overall_percent))
        best[:, at], muf[:, at] = frequencies[best_frequency(result)], result.signal.basic_muf_mhz
        warnings += path_warnings(result.paths)
        yield CoveragePart(done=at.stop, total=count, **columns(at))

    whole = columns(slice(None))
    for h, hour in enumerate(whole["hours"]):
        left = rounded(overall[h], 3) if request.interferers else None
        hour |= service_figures(
            rounded(basic[h], 3), left, points.weight, request.area_percent, request.time_percent, warnings
        )
    service, area = (
        ("overall_service_reliability_percent", "overall_area_reliability_percent")
        if request.interferers
        else ("basic_service_reliability_percent", "area_reliability_percent")
    )
    return CoverageReply(
        **whole,
        worst_service_reliability_percent=min(hour[service] for hour in whole["hours"]),
        worst_area_reliability_percent=min(hour[area] for hour in whole["hours"]),
        area_percent=request.area_percent,
        time_percent=request.time_percent,
        point_count=count,
        step_deg=request.grid.step_deg if request.grid else request.polygon_step_deg,
        tx_latitude_deg=request.tx_latitude_deg,
        tx_longitude_deg=request.tx_longitude_deg,
        method=request.method(),
        warnings=once_each(warnings),
    )


def points_per_chunk(predictions_per_point: int) -> int:
    """How many receivers the engine takes at once."""
    return min(max(PREDICTIONS_PER_CHUNK // predictions_per_point, 1), POINTS_PER_CHUNK)


def _quantity(result: Performance, name: Quantity) -> Array:
    return {
        "reliability_percent": result.overall_percent,
        "basic_reliability_percent": result.basic_percent,
        "snr_db": result.snr.median_db,
        "field_strength_dbuv_m": result.signal.field_dbuv_m,
        "signal_dbw": result.signal.power_dbw,
    }[name]
