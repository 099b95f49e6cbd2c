"""The reply of a prediction over an area."""

from typing import Annotated

from pydantic import Field

from app.calculations.core.basis import Fact, Figure, Margin, Proviso, worst_case
from app.calculations.core.columns import Column
from app.calculations.core.models import Output, Part, Result
from app.calculations.propagation.area.request import Quantity, ThresholdField

_NEAR_CELLS = "near_cells_not_judged"
_NEAR_CELLS_MEET_IT = Proviso("worst_case.worst_margin_db", (_NEAR_CELLS,), ("min", 0.0), whole_list_only=True)
"""The columns omit the cells next to the station, so they represent the area only if those meet the threshold."""


class AreaColumns(Output):
    """A value for each cell that has data, clockwise from north and outwards."""

    latitude_deg: Figure[Column] = Field(description="The latitude of each cell's centre.")
    longitude_deg: Figure[Column] = Field(description="The longitude of each cell's centre.")
    sample_azimuth_deg: Figure[Column] = Field(description="The azimuth from the station of each cell's sample point.")
    sample_distance_km: Figure[Column] = Field(description="Distance from the station to each cell's sample point.")
    basic_transmission_loss_db: Annotated[Column, _NEAR_CELLS_MEET_IT] = Field(
        description="Basic transmission loss to each cell's sample point, Lb."
    )
    antenna_discrimination_db: Figure[Column | None] = Field(
        description="How far the antenna's gain towards each sample point is below its main-beam gain; null without "
        "`antenna`."
    )
    field_strength_dbuv_m: Annotated[Column | None, _NEAR_CELLS_MEET_IT] = Field(
        description="Field strength at each sample point, less the antenna discrimination; null for P.452 without "
        "`erp_kw`."
    )
    margin_db: Annotated[Margin[Column | None], _NEAR_CELLS_MEET_IT] = Field(
        description="How far each cell is inside the threshold; negative where it misses it, and null without one."
    )


class AreaPart(Part, AreaColumns):
    """The next cells of a stream."""


class AreaGrid(Output):
    """The raster that holds the cells, in latitude and longitude on WGS 84."""

    north_deg: Fact[float] = Field(description="Latitude of the raster's northern edge.")
    south_deg: Fact[float] = Field(description="Latitude of the raster's southern edge.")
    west_deg: Fact[float] = Field(
        description="Longitude of the raster's western edge. Across the date line, one of the two edges is beyond "
        "±180°."
    )
    east_deg: Fact[float] = Field(description="Longitude of the raster's eastern edge.")
    row_count: Fact[int] = Field(description="Number of cells from north to south.")
    column_count: Fact[int] = Field(description="Number of cells from west to east.")


class AreaThreshold(Output):
    """The threshold that the request gave."""

    field: ThresholdField = Field(description="Name of the request field that gave the threshold.")
    limit: Fact[float] = Field(description="Value of the threshold, in the unit of its request field.")


class AreaWorstCase(Output):
    """The figures with the cells that are too near the station, at the loss of free space in the main beam."""

    area_missing_km2: Figure[float] = Field(description="The area that misses the threshold.")
    area_meeting_percent: Figure[float] = Field(description="The share of all cells' area that meets the threshold.")
    worst_margin_db: Margin[float] = Field(description="The least margin of any cell.")


def _with_near_cells(name: str) -> Proviso:
    return worst_case(f"worst_case.{name}", _NEAR_CELLS)


class AreaSummary(Result):
    """The figures of the whole area."""

    quantity: Quantity = Field(description="What the map, the KMZ and the GeoTIFF show.")
    frequency_mhz: Fact[float] = Field(description="The frequency of the prediction, f.")
    time_percent: Fact[float] = Field(description="The share of the time for which the loss is not exceeded, p.")
    threshold: AreaThreshold | None = Field(
        description="The threshold that each cell is compared with; null without a threshold."
    )
    area_km2: Fact[float] = Field(description="The area of the cells that have data.")
    area_meeting_km2: Figure[float | None] = Field(description="The area that meets the threshold; null without one.")
    area_missing_km2: Annotated[float | None, _with_near_cells("area_missing_km2")] = Field(
        description="The area that misses the threshold; null without one."
    )
    area_meeting_percent: Annotated[float | None, _with_near_cells("area_meeting_percent")] = Field(
        description="The share of `area_km2` that meets the threshold; null without one."
    )
    worst_margin_db: Annotated[Margin[float | None], _with_near_cells("worst_margin_db")] = Field(
        description="The least margin of any cell; null without a threshold."
    )
    worst_case: AreaWorstCase | None = Field(
        default=None, description="With a threshold for protection, the figures for which a requirement must hold too."
    )
    cell_count: Fact[int] = Field(description="How many cells have data.")
    too_near_cell_count: Fact[int] = Field(
        description="How many cells are too near the station for the method. They have no data, and count only in "
        "`worst_case`."
    )
    nearest_sample_km: Fact[float] = Field(description="The distance of the nearest place that was sampled.")
    radial_count: Fact[int] = Field(description="Number of radials on which the samples lie, evenly spaced from north.")
    step_km: Fact[float] = Field(description="The spacing of the samples on a radial, and of each path's profile.")
    tx_latitude_deg: Fact[float] = Field(description="The station's latitude.")
    tx_longitude_deg: Fact[float] = Field(description="The station's longitude.")
    grid: AreaGrid = Field(description="The raster that holds the cells.")


class AreaReply(AreaColumns, AreaSummary):
    """The figures of an area, and the values of its cells."""
