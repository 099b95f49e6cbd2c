"""The request for a prediction over an area."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from app.calculations.antennas.dishes.patterns import DishAntenna
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.work import Work
from app.calculations.propagation.p452.run import ByP452
from app.calculations.propagation.p1546 import ByP1546
from app.calculations.propagation.p1812 import ByP1812
from app.calculations.propagation.terrain.profile import RX_PLACE, TX_PLACE, TerrainSource
from app.calculations.shared.alternatives import Resolved, resolved
from app.calculations.shared.place import REQUIRED, OnTheGround, Place
from app.domain.disc import Disc
from app.domain.errors import InputError, located
from app.domain.locators import square_of
from app.domain.propagation.area import Threshold

Quantity = Literal["loss", "field_strength", "margin"]
FieldStrength = Annotated[float, Field(ge=-300, le=300)]
Loss = Annotated[float, Field(ge=0, le=1000)]
ThresholdField = Literal["min_field_strength_dbuv_m", "max_field_strength_dbuv_m", "max_loss_db", "min_loss_db"]
_THRESHOLDS: tuple[ThresholdField, ...] = get_args(ThresholdField)
_FIELD_THRESHOLDS = ("min_field_strength_dbuv_m", "max_field_strength_dbuv_m")


class AreaAntenna(DishAntenna):
    """The station's antenna. Only how far its gain lies below that of its main beam counts."""

    azimuth_deg: float = Field(ge=0, le=360, description="Azimuth of the main beam, east of true north.")
    elevation_deg: float = Field(
        default=0, ge=-90, le=90, description="Elevation of the main beam; a downward tilt is negative."
    )


class AreaRequest(WithAccept, Place, OnTheGround):
    """A station, and the disc around it."""

    latitude_deg: Annotated[Resolved[Annotated[float, Field(ge=-80, le=80)]], REQUIRED] = resolved(
        "The station's latitude, north positive."
    )
    radius_km: float = Field(ge=0.1, le=900, description="The radius of the disc.")
    cell_size_m: float = Field(ge=10, le=20_000, description="The side of a cell.")
    propagation: ByP452 | ByP1812 | ByP1546 = Field(
        discriminator="method",
        description="A `method` and that method's request, with the station as its transmitter. It has no places and "
        "no length, and its `profile` names a source, such as `{source: terrain}`.",
    )
    erp_kw: float | None = Field(
        default=None,
        ge=1e-12,
        le=1e6,
        description="With P.452, the effective radiated power, which gives a field strength. The other methods have "
        "`erp_kw` in their own requests.",
    )
    antenna: AreaAntenna | None = Field(
        default=None,
        description="A directional antenna. The radiated power and a threshold of loss are then those of its main "
        "beam. By default the station radiates alike in all directions.",
    )
    min_field_strength_dbuv_m: FieldStrength | None = Field(
        default=None,
        description="A threshold for service: the field strength that a cell needs. Give at most one threshold.",
    )
    max_field_strength_dbuv_m: FieldStrength | None = Field(
        default=None, description="A threshold for protection: the field strength that a cell must not exceed."
    )
    max_loss_db: Loss | None = Field(
        default=None, description="A threshold for service: the maximum loss that the link tolerates."
    )
    min_loss_db: Loss | None = Field(
        default=None, description="A threshold for protection: the least loss that keeps interference acceptable."
    )
    quantity: Quantity | None = Field(
        default=None,
        description="What the map, the KMZ and the GeoTIFF show. By default the margin if there is a threshold, else "
        "the field strength if there is one, else the loss.",
    )

    @field_validator("locator")
    @classmethod
    def _is_not_polar(cls, locator: str | None) -> str | None:
        if locator is not None and abs(square_of(locator).latitude_deg) > 80:
            raise InputError("An area's station must be within 80° of the equator.", code="out_of_range")
        return locator

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        one_of(self, *_THRESHOLDS, optional=self.quantity != "margin")
        if not isinstance(self.propagation, ByP452):
            unused(self, ["erp_kw"], "with this method, which has propagation.erp_kw")
        elif self.quantity == "field_strength" or self.threshold_field() in _FIELD_THRESHOLDS:
            needs(self, ["erp_kw"], "for a field strength by P.452")
        with located("propagation"):
            self._check_path()
        return self

    def _check_path(self) -> None:
        path = self.propagation
        unused(path, [*TX_PLACE, *RX_PLACE, "azimuth_deg"], "in an area, which places each path")
        by_zones = ["path"] if isinstance(path, ByP1546) else ["tx_coast_distance_km", "rx_coast_distance_km"]
        unused(path, by_zones, "in an area, where the zones give it for each path")
        if not isinstance(path.profile, TerrainSource):
            raise InputError("An area needs a source of terrain, such as {source: terrain}.", "profile")
        with located("profile"):
            unused(path.profile, ["length_km"], "in an area, which has radius_km")

    def source(self) -> TerrainSource:
        """Where the ground comes from."""
        assert isinstance(self.propagation.profile, TerrainSource)
        return self.propagation.profile

    def disc(self) -> Disc:
        """The cells and their samples. The step is whole millimetres, so that each sample's distance is exact."""
        cell_km = self.cell_size_m / 1000
        step_km = round(min(self.source().step_km, cell_km), 6)
        return Disc(self.latitude_deg, self.longitude_deg, self.radius_km, cell_km, step_km)

    def threshold_field(self) -> ThresholdField | None:
        """The name of the field that gives a threshold, if any does."""
        return next((name for name in _THRESHOLDS if getattr(self, name) is not None), None)

    def threshold(self) -> Threshold | None:
        """The threshold that is given, if any is."""
        name = self.threshold_field()
        if name is None:
            return None
        return Threshold(getattr(self, name), is_of_field=name in _FIELD_THRESHOLDS, is_minimum=name.startswith("min_"))

    def shown_quantity(self) -> Quantity:
        """The quantity that is asked for, or else the margin, the field strength or the loss, whichever there is."""
        if self.quantity is not None:
            return self.quantity
        if self.threshold() is not None:
            return "margin"
        return "loss" if isinstance(self.propagation, ByP452) and self.erp_kw is None else "field_strength"

    def work(self) -> Work:
        disc = self.disc()
        # On smooth ground each sample is compared with all points before it. A hundred cells cost about one profile.
        searches = disc.rough_cell_count // 100
        return {
            "area_cells": disc.rough_cell_count,
            "path_points": (disc.radial_count + searches) * disc.points_per_radial,
        }
