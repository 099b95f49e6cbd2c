"""The predictions of a coverage, a chunk of points at a time, so that memory stays bounded and workers share them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from app.calculations.core.models import Caveat
from app.calculations.hf.above_muf import above_muf_of, mode_availability_of
from app.calculations.hf.transmission import Transmission
from app.calculations.reliability.service import AreaPercent, TimePercent
from app.calculations.shared.percentages import IN_PERCENT
from app.datasets.ionosphere import month_coefficients
from app.domain.areas import Sampling
from app.domain.arrays import Array, Bools
from app.domain.propagation.hf.above_muf import barred_frequencies, owes_to_above_muf, without_above_muf
from app.domain.propagation.hf.circuit import Performance, System, best_frequency, performance
from app.domain.propagation.hf.error_range import at_high_end, at_low_end
from app.domain.propagation.hf.reception import Reception, reception_of
from app.domain.propagation.hf.sky import Sky

PREDICTIONS_PER_CHUNK = 48_000
POINTS_PER_CHUNK = 8192
Quantity = Literal[
    "reliability_percent",
    "basic_reliability_percent",
    "snr_db",
    "field_strength_dbuv_m",
    "signal_dbw",
    "mode_availability_percent",
    "field_strength_low_dbuv_m",
    "field_strength_high_dbuv_m",
    "reliability_low_percent",
    "reliability_high_percent",
]
RECEPTION = "reception_reliability_percent"
_RELIABILITIES = (
    "reliability_percent",
    "basic_reliability_percent",
    "reliability_low_percent",
    "reliability_high_percent",
)


class AreaService(Transmission):
    """A coverage request, apart from its area."""

    area_percent: Annotated[AreaPercent, IN_PERCENT] = 90
    time_percent: Annotated[TimePercent, IN_PERCENT] = 90
    columns: list[Quantity] = Field(
        default=["reliability_percent", "snr_db", "field_strength_dbuv_m"],
        max_length=10,
        description="What to report for each hour, frequency and point. Each reliability comes with a second column, "
        "`supported_…`, which is 0 where no mode supports the frequency. With an empty list, only `hours` has columns.",
    )
    rank_points: bool = Field(
        default=False,
        description="Whether to rank the test points as receivers, best first. The CSV is then that ranking.",
    )


@dataclass(frozen=True)
class Chunk:
    """What is kept of the predictions at some points. The last axis of each array but `owing` is the point."""

    points: Sampling
    names: list[str | None] | None
    by_frequency: dict[str, Array]
    """The columns of the reply's `predictions`, by frequency, hour and point."""
    by_hour: dict[str, Array]
    """The columns of its `hours`, by hour and point."""
    without_interference: dict[str, Array]
    """Reception reliabilities by hour and point, as in `by_hour`. Empty if there are no interferers."""
    for_ranking: dict[str, Array]
    """What else a ranking needs. Empty if none is asked for."""
    owing: Bools
    """By frequency and hour: whether a reported figure is higher because it counts a frequency without a mode."""
    warnings: list[Caveat]

    def columns(self, service: AreaService) -> dict[str, Any]:
        """The fields of `CoverageColumns`, and the columns of `hours`."""
        hours = list(enumerate(service.hours_utc))
        frequencies = list(enumerate(service.frequencies_mhz)) if self.by_frequency else []
        return {
            "latitude_deg": self.points.lat,
            "longitude_deg": self.points.lon,
            "weight": self.points.weight,
            "name": self.names,
            "hours": [
                {"hour_utc": hour} | {name: values[h] for name, values in self.by_hour.items()} for h, hour in hours
            ],
            "predictions": [
                {"hour_utc": hour, "frequency_mhz": frequency}
                | {name: values[f, h] for name, values in self.by_frequency.items()}
                for h, hour in hours
                for f, frequency in frequencies
            ],
        }


def points_per_chunk(predictions_per_point: int) -> int:
    """How many receivers the engine takes at once."""
    return min(max(PREDICTIONS_PER_CHUNK // predictions_per_point, 1), POINTS_PER_CHUNK)


def predict(service: AreaService, points: Sampling, names: list[str | None] | None) -> Chunk:
    """The predictions at some points."""
    system = service.system()
    sky = service.sky()
    noise = month_coefficients(service.month).noise
    result = performance(system, sky, noise, np.radians(points.lat), np.radians(points.lon), "sum")
    above_muf = above_muf_of(sky, result, system.frequency_mhz)

    reception = reception_of(result.overall_percent, above_muf)
    owing = reception.owing_in_area(service.time_percent)
    without_interference: dict[str, Array] = {}
    if service.interferers:
        against_noise = reception_of(result.against_noise_percent, above_muf)
        without_interference = _reception_columns(against_noise)
        owing |= against_noise.owing_in_area(service.time_percent)

    by_frequency: dict[str, Array] = {}
    for name in service.columns:
        by_frequency[name] = _quantity(system, sky, result, name)
        if name in _RELIABILITIES:
            supported = without_above_muf(by_frequency[name], above_muf)
            by_frequency[f"supported_{name}"] = supported
            owing |= owes_to_above_muf(by_frequency[name], supported).any(axis=-1)

    barred = barred_frequencies(above_muf, service.allow_above_muf)
    by_hour = _reception_columns(reception) | {
        "best_frequency_mhz": np.take(service.frequencies_mhz, best_frequency(result, barred)),
        "basic_muf_mhz": _compact(result.signal.basic_muf_mhz),
    }
    compact = {name: _compact(np.broadcast_to(values, above_muf.shape)) for name, values in by_frequency.items()}
    for_ranking = _for_ranking(system, result, above_muf) if service.rank_points else {}
    return Chunk(
        points=points,
        names=names,
        by_frequency=compact,
        by_hour=by_hour,
        without_interference=without_interference,
        for_ranking=for_ranking,
        owing=owing,
        warnings=service.result_warnings(result),
    )


def joined(chunks: Sequence[Chunk]) -> Chunk:
    """The chunks as one. They are emptied column by column, so that no more than one column is held twice."""

    def taken(columns: Sequence[dict[str, Array]]) -> dict[str, Array]:
        return {name: np.concatenate([one.pop(name) for one in columns], axis=-1) for name in list(columns[0])}

    return Chunk(
        points=Sampling(**taken([dict(vars(chunk.points)) for chunk in chunks])),
        names=None if chunks[0].names is None else [name for chunk in chunks for name in chunk.names or ()],
        by_frequency=taken([chunk.by_frequency for chunk in chunks]),
        by_hour=taken([chunk.by_hour for chunk in chunks]),
        without_interference=taken([chunk.without_interference for chunk in chunks]),
        for_ranking=taken([chunk.for_ranking for chunk in chunks]),
        owing=np.any([chunk.owing for chunk in chunks], axis=0),
        warnings=[warning for chunk in chunks for warning in chunk.warnings],
    )


def _reception_columns(reception: Reception) -> dict[str, Array]:
    return {RECEPTION: _compact(reception.percent), f"supported_{RECEPTION}": _compact(reception.supported_percent)}


def _compact(values: Array) -> Array:
    """The values in single precision, which halves their memory. A reply shows them to three decimals."""
    return values.astype(np.float32)


def _for_ranking(system: System, result: Performance, above_muf: Bools) -> dict[str, Array]:
    """What decides between points that are equally reliable, and the lengths of their paths."""
    best = best_frequency(result, above_muf)
    return {
        "low_percent": reception_of(at_low_end(system, result).overall_percent, above_muf).supported_percent,
        "snr_db": np.take_along_axis(result.snr.median_db, best[None], axis=0)[0],
        "distance_km": result.paths.distance_km,
    }


def _quantity(system: System, sky: Sky, result: Performance, name: Quantity) -> Array:
    """A column of the predictions, by frequency, hour and point. An end of the error range is computed on demand."""
    columns: dict[Quantity, Callable[[], Array]] = {
        "reliability_percent": lambda: result.overall_percent,
        "basic_reliability_percent": lambda: result.basic_percent,
        "snr_db": lambda: result.snr.median_db,
        "field_strength_dbuv_m": lambda: result.signal.field_dbuv_m,
        "signal_dbw": lambda: result.signal.power_dbw,
        "mode_availability_percent": lambda: mode_availability_of(sky, result, system.frequency_mhz),
        "field_strength_low_dbuv_m": lambda: at_low_end(system, result).signal.field_dbuv_m,
        "field_strength_high_dbuv_m": lambda: at_high_end(system, result).signal.field_dbuv_m,
        "reliability_low_percent": lambda: at_low_end(system, result).overall_percent,
        "reliability_high_percent": lambda: at_high_end(system, result).overall_percent,
    }
    return columns[name]()
