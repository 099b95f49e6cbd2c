"""The reply of `hf/coverage`."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.calculations.core.basis import UPPER_LIMITS, Fact, Figure, Proviso, condition
from app.calculations.core.columns import Column
from app.calculations.core.models import Output, Part
from app.calculations.hf.common.assumed import AssumedResult
from app.calculations.hf.common.entries import (
    BEST_FREQUENCY_TEXT,
    FIELD_HIGH_TEXT,
    FIELD_LOW_TEXT,
    HIGH_TEXT,
    LOW_TEXT,
    SUPPORTED_HIGH_TEXT,
    SUPPORTED_LOW_TEXT,
    HourAndFrequency,
)
from app.calculations.hf.common.ground_waves import GROUND_ASSUMED
from app.calculations.hf.common.near_frequencies import SPACED_TEXT, ModelT, spaced_as_worst_case, with_worst_cases
from app.calculations.reliability.service import ServiceFigures
from app.calculations.shared.above_muf import ALL_HAVE_MODES, HAS_MODE, supported
from app.domain.arrays import Bools

GRID_TOO_COARSE = "grid_too_coarse"
_WEAKEST = Proviso(None, (GROUND_ASSUMED.code,), guards=UPPER_LIMITS)
"""The basis of a wanted ground wave's level, which is the least that an unknown ground could give."""
_NO_HIDDEN_HOLE = condition("hours[*].refined.hides_a_hole", "equals", False, GRID_TOO_COARSE, guards=("min",))
_REFINED_TEXT = (
    "The parent object's results with smaller cells round each transmitter that has a ground wave or a small skip "
    "zone; null if no cell is divided. A requirement must also hold for these results."
)


def _refined_as_worst_case(model: type[ModelT]) -> type[ModelT]:
    return with_worst_cases(model, "refined", GRID_TOO_COARSE)


class PointReception(Output):
    """Reception on all the frequencies together, in one hour. Each list has a value for each point."""

    reception_reliability_percent: Annotated[Column, supported("supported_reception_reliability_percent")] = Field(
        description="Probability that at least one frequency works, interference included."
    )
    supported_reception_reliability_percent: Figure[Column] = Field(
        description="Reception reliability on the supported frequencies alone."
    )


class CoverageHourColumns(PointReception):
    """One hour, over all the frequencies. Each list has a value for each point."""

    hour_utc: Fact[int] = Field(description="The hour of the day, in UTC.")
    best_frequency_mhz: Figure[Column] = Field(description=BEST_FREQUENCY_TEXT)
    basic_muf_mhz: Figure[Column] = Field(description="Basic MUF of the path.")
    wave: list[Literal["sky", "ground"]] | None = Field(
        default=None,
        description="The wave that serves on the best frequency; null if the antennas have no ground wave.",
    )
    skip_zone_points: Figure[list[int]] = Field(
        description="The indices, from 0, of the points that are in the skip zone on every frequency: beyond the "
        "ground wave's reach at `time_percent`, and inside the first supported sky wave."
    )


class AreaFigures(ServiceFigures):
    """How well the area is served in one hour."""

    supported_basic_service_reliability_percent: Figure[float] = Field(
        description="Basic service reliability, BSR, on the supported frequencies alone."
    )
    supported_area_reliability_percent: Figure[float] = Field(
        description="Share of the area that is served, AN, on the supported frequencies alone."
    )
    supported_overall_service_reliability_percent: Figure[float | None] = Field(
        default=None, description="Overall service reliability, OSR, on the supported frequencies alone."
    )
    supported_overall_area_reliability_percent: Figure[float | None] = Field(
        default=None,
        description="Share of the area that is served with interference, AI, on the supported frequencies alone.",
    )
    supported_time_service_compatibility_percent: Figure[float | None] = Field(
        default=None, description="Time service compatibility, TSC, on the supported frequencies alone."
    )
    supported_area_service_compatibility_percent: Figure[float | None] = Field(
        default=None, description="Area service compatibility, ASC, on the supported frequencies alone."
    )


class SpacedCoverageHour(PointReception, AreaFigures):
    """One hour, with near frequencies counted as one."""


class WaveShares(Output):
    """How much of the area the ground wave serves in one hour, and how much the sky wave skips."""

    ground_wave_area_percent: Figure[float] = Field(
        description="Share of the area that reaches `time_percent` with the ground wave on its best frequency."
    )
    skip_zone_area_percent: Figure[float] = Field(
        description="Share of the area that is in the skip zone on every frequency."
    )


class RefinedCoverageHour(WaveShares, AreaFigures):
    """One hour, with smaller cells round the transmitters."""

    hides_a_hole: Fact[bool] = Field(
        description="Whether a place between the points misses `time_percent` and is worse than any point."
    )
    reception_reliability_percent: Annotated[Column | None, supported("supported_reception_reliability_percent")] = (
        Field(
            default=None,
            description="The least reception reliability found in each cell; null without the warning "
            "`grid_too_coarse`.",
        )
    )
    supported_reception_reliability_percent: Figure[Column | None] = Field(
        default=None,
        description="The least reception reliability found in each cell, on the supported frequencies alone.",
    )


@_refined_as_worst_case
@spaced_as_worst_case
class CoverageHour(WaveShares, CoverageHourColumns, AreaFigures):
    """One hour: how well the area is served, and each point."""

    spaced: SpacedCoverageHour | None = Field(default=None, description=SPACED_TEXT)
    refined: RefinedCoverageHour | None = Field(default=None, description=_REFINED_TEXT)


class CoveragePrediction(HourAndFrequency):
    """One hour and frequency. Each list has a value for each point, and is null unless `columns` names it."""

    reliability_percent: Annotated[Column | None, supported("supported_reliability_percent")] = Field(
        default=None, description="Circuit reliability with noise, multipath and interference."
    )
    basic_reliability_percent: Annotated[Column | None, supported("supported_basic_reliability_percent")] = Field(
        default=None, description="Basic circuit reliability, BCR."
    )
    snr_db: Annotated[Column | None, HAS_MODE] = Field(
        default=None, description="Median sky-wave signal-to-noise ratio."
    )
    field_strength_dbuv_m: Annotated[Column | None, HAS_MODE] = Field(
        default=None, description="Median sky-wave field strength."
    )
    signal_dbw: Annotated[Column | None, HAS_MODE] = Field(
        default=None, description="Median available receiver power, Pr."
    )
    mode_availability_percent: Figure[Column | None] = Field(
        default=None, description="Share of the days on which the frequency is below the basic MUF."
    )
    supported_reliability_percent: Figure[Column | None] = Field(
        default=None, description="The reliability; 0 where the frequency is unsupported."
    )
    supported_basic_reliability_percent: Figure[Column | None] = Field(
        default=None, description="Basic circuit reliability, BCR; 0 where the frequency is unsupported."
    )
    field_strength_low_dbuv_m: Annotated[Column | None, HAS_MODE] = Field(default=None, description=FIELD_LOW_TEXT)
    field_strength_high_dbuv_m: Annotated[Column | None, HAS_MODE] = Field(default=None, description=FIELD_HIGH_TEXT)
    reliability_low_percent: Annotated[Column | None, supported("supported_reliability_low_percent")] = Field(
        default=None, description=LOW_TEXT
    )
    reliability_high_percent: Annotated[Column | None, supported("supported_reliability_high_percent")] = Field(
        default=None, description=HIGH_TEXT
    )
    supported_reliability_low_percent: Figure[Column | None] = Field(default=None, description=SUPPORTED_LOW_TEXT)
    supported_reliability_high_percent: Figure[Column | None] = Field(default=None, description=SUPPORTED_HIGH_TEXT)
    wave: list[Literal["sky", "ground"]] | None = Field(
        default=None,
        description="The wave that the reliabilities are for. It is given whenever there is a ground wave.",
    )
    ground_wave_field_strength_dbuv_m: Annotated[Column | None, _WEAKEST] = Field(
        default=None, description="Field strength of the ground wave; -1000 far beyond its reach, and null without one."
    )
    ground_wave_snr_db: Annotated[Column | None, _WEAKEST] = Field(
        default=None,
        description="Median S/N of the ground wave; -1000 far beyond its reach, and null without one.",
    )


class RankedPlace(Output):
    """A test point and its rank."""

    rank: Figure[int] = Field(description="Rank of the test point, from 1 for the best.")
    name: str | None = Field(description="Name of the test point, if it has one.")
    point_index: Fact[int] = Field(
        description="Index of the test point in the request's `points` and in the columns, from 0."
    )
    latitude_deg: Fact[float] = Field(description="Latitude of the test point.")
    longitude_deg: Fact[float] = Field(description="Longitude of the test point, from -180 to 180.")
    distance_km: Fact[float] = Field(description="Length of the path to the test point, D.")


class PointService(Output):
    """How well a test point is served over the hours, on the supported frequencies alone."""

    supported_mean_reception_reliability_percent: Figure[float] = Field(
        description="The point's mean reception reliability over the hours, which decides its rank. Where frequencies "
        "are near each other, the `spaced` mean does."
    )
    supported_mean_reception_reliability_low_percent: Figure[float] = Field(
        description="The point's mean reception reliability with the wanted signal at the low end of its error range. "
        "It breaks ties in the ranking."
    )
    supported_worst_reception_reliability_percent: Figure[float] = Field(
        description="The reception reliability in the point's worst hour."
    )
    worst_hour_utc: Figure[int] = Field(
        description="The point's worst hour, in UTC. If several are equally bad, the first in `hours_utc`."
    )
    served_hour_count: Figure[int] = Field(description="The number of hours in which the point reaches `time_percent`.")


@spaced_as_worst_case
class RankedPoint(PointService, RankedPlace):
    """How well one test point is served, on the supported frequencies alone."""

    mean_best_snr_db: Annotated[float, ALL_HAVE_MODES] = Field(
        description="The mean over the hours of the median S/N on the best frequency. It breaks ties between points "
        "that are equal in both mean reliabilities."
    )
    spaced: PointService | None = Field(default=None, description=SPACED_TEXT)


class CoverageColumns(Output):
    """The points, and what was predicted at them."""

    latitude_deg: Fact[Column] = Field(description="Each point's latitude. A grid runs row by row from the south-west.")
    longitude_deg: Fact[Column] = Field(description="Each point's longitude, from -180 to 180.")
    weight: Fact[Column] = Field(description="The area that each point represents: km² for a grid or a polygon.")
    name: list[str | None] | None = Field(default=None, description="Each test point's label; null if none has one.")
    predictions: Annotated[list[CoveragePrediction], _NO_HIDDEN_HOLE] = Field(
        description="The predictions for each hour and, within it, each frequency."
    )


class CoveragePart(Part, CoverageColumns):
    """The next points of a stream."""

    hours: list[CoverageHourColumns] = Field(description="The results for each hour.")


class WorstHour(Output):
    """How well an area is served in its worst hour."""

    worst_service_reliability_percent: Annotated[float, supported("supported_worst_service_reliability_percent")] = (
        Field(
            description="The reception reliability that `area_percent` of the area reaches in the worst hour, "
            "interference included."
        )
    )
    worst_area_reliability_percent: Annotated[float, supported("supported_worst_area_reliability_percent")] = Field(
        description="The share of the area that reaches `time_percent` in the worst hour, interference included."
    )
    supported_worst_service_reliability_percent: Figure[float] = Field(
        description="The worst service reliability on the supported frequencies alone."
    )
    supported_worst_area_reliability_percent: Figure[float] = Field(
        description="The worst area reliability on the supported frequencies alone."
    )


class CoverageSummary(WorstHour, AssumedResult):
    """The worst hour, and what was asked for."""

    area_percent: Fact[float] = Field(description="The share of the area that was asked for.")
    time_percent: Fact[float] = Field(description="The reliability that was asked for.")
    point_count: Fact[int] = Field(description="The number of points.")
    step_deg: Fact[float | None] = Field(
        description="The size of the cell that each point represents; null for test points."
    )
    tx_latitude_deg: Fact[float] = Field(description="The transmitter's latitude.")
    tx_longitude_deg: Fact[float] = Field(description="The transmitter's longitude.")
    frequencies_mhz: Fact[list[float]] = Field(description="The frequencies that were asked for.")
    allow_above_muf: Fact[bool] = Field(
        description="Whether the request counts frequencies that no mode supports. If not, the map shows the "
        "`supported_` figures."
    )


@_refined_as_worst_case
@spaced_as_worst_case
class CoverageReply(CoverageColumns, CoverageSummary):
    """How well an area is served, in columns."""

    hours: list[CoverageHour] = Field(description="The results for each hour.")
    ranking: list[RankedPoint] | None = Field(
        default=None, description="With `rank_points`, the test points as receivers, best first."
    )
    spaced: WorstHour | None = Field(default=None, description=SPACED_TEXT)
    refined: WorstHour | None = Field(default=None, description=_REFINED_TEXT)

    def in_skip_zone(self, hour: CoverageHour) -> Bools:
        """For each point, whether it is in the skip zone in an hour."""
        skipped = np.zeros(self.point_count, bool)
        skipped[hour.skip_zone_points] = True
        return skipped
