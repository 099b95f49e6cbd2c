"""The predictions of a coverage, a chunk of points at a time, so that memory stays bounded and workers share them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from app.calculations.core.models import Caveat
from app.calculations.hf.common.above_muf import above_muf_of, sky_mode_availability_of
from app.calculations.hf.common.transmission import Transmission
from app.calculations.hf.coverage.reply import PointReception
from app.calculations.reliability.common import as_supported
from app.calculations.reliability.service import AreaPercent, TimePercent
from app.calculations.shared.percentages import IN_PERCENT
from app.datasets.ionosphere import month_coefficients
from app.domain.areas import Sampling
from app.domain.arrays import Array, Bools, Ints
from app.domain.propagation.hf.above_muf import depends_on_above_muf, excluded_frequencies, without_above_muf
from app.domain.propagation.hf.circuit import Performance, System, best_frequency, performance
from app.domain.propagation.hf.error_range import at_high_end, at_low_end
from app.domain.propagation.hf.ground_wave.levels import NO_WAVE_DB
from app.domain.propagation.hf.reception import Combine, Reception, reception_by, reception_of
from app.domain.propagation.hf.skip_zone import SkipDistances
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
    "ground_wave_field_strength_dbuv_m",
    "ground_wave_snr_db",
]
RECEPTION = "reception_reliability_percent"
WITHOUT_INTERFERENCE = "basic_reception_reliability_percent"
AT_LOW_END = "reception_reliability_low_percent"
BY_GROUND_WAVE = "by_ground_wave"
IN_SKIP_ZONE = "in_skip_zone"
_WAVES = np.array(["sky", "ground"], object)
_OF_GROUND_WAVE = ("ground_wave_field_strength_dbuv_m", "ground_wave_snr_db")
_LEVELS = ("snr_db", "field_strength_dbuv_m", "signal_dbw", "field_strength_low_dbuv_m", "field_strength_high_dbuv_m")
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
        max_length=12,
        description="What to report for each hour, frequency and point. Each reliability comes with a second column, "
        "`supported_…`, which is 0 where no mode supports the frequency. With an empty list, only `hours` has columns.",
    )
    rank_points: bool = Field(
        default=False,
        description="Whether to rank the test points as receivers, best first. The CSV is then that ranking.",
    )


@dataclass(frozen=True)
class Chunk:
    """What is kept of the predictions at some points. Arrays end with the point axis, except `uses_above_muf`."""

    points: Sampling
    names: list[str | None] | None
    by_frequency: dict[str, Array]
    """The columns of the reply's `predictions`, by frequency, hour and point."""
    by_hour: dict[str, Array]
    """The other columns of its `hours`, by hour and point."""
    reception: dict[str, Array]
    """Reception reliabilities by hour and point, as `_reception_columns` names them."""
    spaced: dict[str, Array]
    """The same with near frequencies counted as one. Empty if there are none."""
    for_ranking: dict[str, Array]
    """What else a ranking needs. Empty if none is asked for."""
    waves: dict[str, Bools]
    """Where the ground wave serves on the best frequency, and the skip zone, by hour and point."""
    uses_above_muf: Bools
    """By frequency and hour: whether a reported figure depends on a frequency without a mode."""
    warnings: list[Caveat]
    finer: list["Chunk"]
    """The predictions at the points that subdivide some of these cells."""

    def columns(self, service: AreaService, first_index: int = 0) -> dict[str, Any]:
        """The fields of `CoverageColumns`, and the columns of `hours`."""
        hours = list(enumerate(service.hours_utc))
        by_hour: dict[str, Any] = self.by_hour | {name: self.reception[name] for name in PointReception.model_fields}
        by_hour["skip_zone_points"] = [(first_index + np.flatnonzero(row)).tolist() for row in self.waves[IN_SKIP_ZONE]]
        if service.has_ground_wave():
            by_hour["wave"] = _wave_names(self.waves[BY_GROUND_WAVE])
        frequencies = list(enumerate(service.frequencies_mhz)) if self.by_frequency else []
        return {
            "latitude_deg": self.points.lat,
            "longitude_deg": self.points.lon,
            "weight": self.points.weight,
            "name": self.names,
            "hours": [{"hour_utc": hour} | {name: values[h] for name, values in by_hour.items()} for h, hour in hours],
            "predictions": [
                {"hour_utc": hour, "frequency_mhz": frequency}
                | {
                    name: _wave_names(values[f, h]) if name == "wave" else values[f, h]
                    for name, values in self.by_frequency.items()
                }
                for h, hour in hours
                for f, frequency in frequencies
            ],
        }


def _wave_names(by_ground_wave: Array | Bools) -> Any:
    return _WAVES[by_ground_wave.astype(np.intp)].tolist()


def points_per_chunk(predictions_per_point: int) -> int:
    """How many receivers the engine takes at once."""
    return min(max(PREDICTIONS_PER_CHUNK // predictions_per_point, 1), POINTS_PER_CHUNK)


def chunk_slices(service: AreaService, point_count: int) -> list[slice]:
    """The points of each chunk."""
    size = points_per_chunk(len(service.hours_utc) * len(service.frequencies_mhz))
    return [slice(first, first + size) for first in range(0, point_count, size)]


def predict(
    service: AreaService, skip: SkipDistances | None, points: Sampling, names: list[str | None] | None, finer: Sampling
) -> Chunk:
    """The predictions at some points, and at the finer points within their cells."""
    chunk = _predict(service, skip, points, names)
    if not len(finer.lat):
        return chunk
    bare = service.model_copy(update={"columns": []})
    parts = [_predict(bare, skip, finer[at], None) for at in chunk_slices(service, len(finer.lat))]
    return replace(chunk, finer=parts, warnings=[one for part in (chunk, *parts) for one in part.warnings])


def _predict(
    service: AreaService, skip: SkipDistances | None, points: Sampling, names: list[str | None] | None
) -> Chunk:
    system = service.system()
    sky = service.sky()
    noise = month_coefficients(service.month).noise
    lat, lon = np.radians(points.lat), np.radians(points.lon)
    result = performance(system, sky, noise, lat, lon, "sum")
    above_muf = above_muf_of(sky, result, system.frequency_mhz)
    no_sky_wave = above_muf if result.ground_wave is None else result.ground_wave.sky_above_muf

    low = at_low_end(system, result) if service.rank_points else None

    def receptions_by(combine: Combine) -> dict[str, Reception]:
        found = {RECEPTION: reception_by(combine, result, above_muf)}
        if service.interferers:
            found[WITHOUT_INTERFERENCE] = reception_by(combine, result, above_muf, "against_noise_percent")
        if low is not None:
            found[AT_LOW_END] = reception_by(combine, low, above_muf)
        return found

    receptions = receptions_by(reception_of)
    spaced = receptions_by(service.spaced_reception) if service.has_near_frequencies() else {}
    uses_above_muf = receptions[RECEPTION].uses_above_muf_in_area(service.time_percent)
    if service.interferers:
        uses_above_muf |= receptions[WITHOUT_INTERFERENCE].uses_above_muf_in_area(service.time_percent)

    by_frequency: dict[str, Array] = {}
    for name in service.columns:
        if name in _OF_GROUND_WAVE and not service.has_ground_wave():
            continue
        by_frequency[name] = _quantity(system, sky, result, name)
        if name in _RELIABILITIES:
            supported = without_above_muf(by_frequency[name], above_muf)
            by_frequency[f"supported_{name}"] = supported
            uses_above_muf |= depends_on_above_muf(by_frequency[name], supported).any(axis=-1)

    # These levels have no other field that shows a plan whether there is a mode.
    if "mode_availability_percent" not in service.columns and any(name in _LEVELS for name in service.columns):
        uses_above_muf |= no_sky_wave.any(axis=-1)
    if service.rank_points:
        uses_above_muf |= above_muf.all(axis=0).any(axis=-1)

    excluded = excluded_frequencies(above_muf, service.allow_above_muf)
    best = best_frequency(result, excluded)
    by_hour = {
        "best_frequency_mhz": np.take(service.frequencies_mhz, best),
        "basic_muf_mhz": _compact(result.signal.basic_muf_mhz),
    }
    compact: dict[str, Any] = {
        name: _compact(np.broadcast_to(values, above_muf.shape)) for name, values in by_frequency.items()
    }
    if compact and service.has_ground_wave():
        compact["wave"] = result.by_ground_wave
    for_ranking = _for_ranking(result, above_muf) if service.rank_points else {}
    return Chunk(
        points=points,
        names=names,
        by_frequency=compact,
        by_hour=by_hour,
        reception=_reception_columns(receptions),
        spaced=_reception_columns(spaced),
        for_ranking=for_ranking,
        waves=_waves(service, result, no_sky_wave, best, skip),
        uses_above_muf=uses_above_muf,
        finer=[],
        warnings=service.result_warnings(system, result, lat, lon),
    )


def _waves(
    service: AreaService, result: Performance, no_sky_wave: Bools, best: Ints, skip: SkipDistances | None
) -> dict[str, Bools]:
    """The ground wave's reach ends where noise leaves it less than `time_percent` on every frequency."""
    no_wave = no_sky_wave.all(axis=0)
    if result.ground_wave is not None:
        no_wave &= result.ground_wave.basic_percent.max(axis=0) < service.time_percent
    nowhere = np.zeros(best.shape, bool)
    return {
        BY_GROUND_WAVE: np.take_along_axis(result.by_ground_wave, best[None], axis=0)[0],
        IN_SKIP_ZONE: nowhere if skip is None else no_wave & skip.may_hold(result.paths),
    }


def joined(chunks: Sequence[Chunk]) -> Chunk:
    """The chunks as one. They are emptied column by column, so that no more than one column is held twice."""

    def taken(columns: Sequence[dict[str, Any]]) -> dict[str, Any]:
        return {name: np.concatenate([one.pop(name) for one in columns], axis=-1) for name in list(columns[0])}

    return Chunk(
        points=Sampling(**taken([dict(vars(chunk.points)) for chunk in chunks])),
        names=None if chunks[0].names is None else [name for chunk in chunks for name in chunk.names or ()],
        by_frequency=taken([chunk.by_frequency for chunk in chunks]),
        by_hour=taken([chunk.by_hour for chunk in chunks]),
        reception=taken([chunk.reception for chunk in chunks]),
        spaced=taken([chunk.spaced for chunk in chunks]),
        for_ranking=taken([chunk.for_ranking for chunk in chunks]),
        waves=taken([chunk.waves for chunk in chunks]),
        finer=[part for chunk in chunks for part in chunk.finer],
        uses_above_muf=np.any([chunk.uses_above_muf for chunk in chunks], axis=0),
        warnings=[warning for chunk in chunks for warning in chunk.warnings],
    )


def _reception_columns(receptions: dict[str, Reception]) -> dict[str, Array]:
    """Each reception under its name, and on the supported frequencies alone under `supported_` and its name."""
    columns = {name: _compact(one.percent) for name, one in receptions.items()}
    return columns | as_supported({name: _compact(one.supported_percent) for name, one in receptions.items()})


def _compact(values: Array) -> Array:
    """The values in single precision, which halves their memory. A reply shows them to three decimals."""
    return values.astype(np.float32)


def _for_ranking(result: Performance, above_muf: Bools) -> dict[str, Array]:
    """What decides between points whose reliabilities are equal, and the lengths of their paths."""
    best = best_frequency(result, above_muf)
    return {
        "snr_db": np.take_along_axis(result.serving_snr_db, best[None], axis=0)[0],
        "distance_km": result.paths.distance_km,
    }


def _quantity(system: System, sky: Sky, result: Performance, name: Quantity) -> Array:
    """A column of the predictions, by frequency, hour and point. An end of the error range is computed on demand."""
    ground, no_wave = result.ground_wave, np.array(NO_WAVE_DB)
    columns: dict[Quantity, Callable[[], Array]] = {
        "reliability_percent": lambda: result.overall_percent,
        "basic_reliability_percent": lambda: result.basic_percent,
        "snr_db": lambda: result.snr.median_db,
        "field_strength_dbuv_m": lambda: result.signal.field_dbuv_m,
        "signal_dbw": lambda: result.signal.power_dbw,
        "mode_availability_percent": lambda: sky_mode_availability_of(sky, result, system.frequency_mhz),
        "field_strength_low_dbuv_m": lambda: at_low_end(system, result).signal.field_dbuv_m,
        "field_strength_high_dbuv_m": lambda: at_high_end(system, result).signal.field_dbuv_m,
        "reliability_low_percent": lambda: at_low_end(system, result).overall_percent,
        "reliability_high_percent": lambda: at_high_end(system, result).overall_percent,
        "ground_wave_field_strength_dbuv_m": lambda: no_wave if ground is None else ground.field_dbuv_m,
        "ground_wave_snr_db": lambda: (
            no_wave if ground is None else np.where(ground.in_reach, ground.snr.median_db, no_wave)
        ),
    }
    return columns[name]()
