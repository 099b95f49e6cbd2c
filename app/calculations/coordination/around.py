"""What contours share: the azimuths round a station, its dish, and the area as GeoJSON."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal, TypeVar

import numpy as np
from pydantic import Field

from app.calculations.coordination.separation import LossCriterion
from app.calculations.core.models import Input, Output, Result
from app.calculations.core.quantities import Latitude, Longitude
from app.calculations.core.rules import distinct
from app.calculations.interference.earth_station import PointedEarthStation
from app.domain.arrays import Array, Values
from app.domain.contours import outline
from app.domain.errors import InputError, located
from app.domain.interference.earth_station import off_axis_deg


class OnAzimuth(Input):
    """What differs on one azimuth."""

    azimuth_deg: float = Field(ge=0, lt=360, description="East of true north.")
    required_loss_db: float | None = Field(default=None, ge=0, le=1000, description="The loss needed on it, in all.")

    def changes(self) -> dict[str, Any]:
        """The fields of the path that it replaces."""
        return {name: value for name, value in self if value is not None and name not in OnAzimuth.model_fields}


RadialT = TypeVar("RadialT", bound=OnAzimuth)


class AroundStation(LossCriterion):
    """A fixed station."""

    latitude_deg: Latitude = Field(description="The station's latitude.")
    longitude_deg: Longitude = Field(description="The station's longitude.")
    azimuth_step_deg: Annotated[float, Field(ge=0.25, le=120)] | None = Field(
        default=5, description="The step from north. Null uses only the azimuths of `radials`."
    )
    earth_station: PointedEarthStation | None = Field(
        default=None, description="The station's dish. Its gain on each azimuth is added to the loss needed at 0 dBi."
    )

    def check_radials(self, given: Sequence[OnAzimuth]) -> None:
        """They differ, and enclose an area."""
        distinct((radial.azimuth_deg for radial in given), "radials", "azimuth_deg")
        if self.azimuth_step_deg is None and len(given) < 3:
            raise InputError("Without a step, give at least three radials.", "radials")

    def with_steps(self, given: Sequence[RadialT], plain: Callable[..., RadialT]) -> list[RadialT]:
        """The radials of the step and those that are given, in order."""
        steps = np.arange(0, 360 - 1e-9, self.azimuth_step_deg).round(9).tolist() if self.azimuth_step_deg else []
        found = {azimuth: plain(azimuth_deg=azimuth) for azimuth in steps} | {one.azimuth_deg: one for one in given}
        return [found[azimuth] for azimuth in sorted(found)]

    def required_db(
        self, needed_db: float, radials: Sequence[OnAzimuth], frequency_mhz: float, horizon_deg: Values = 0.0
    ) -> list[float]:
        """The loss needed on each radial."""
        gains: Array = np.zeros(len(radials))
        if dish := self.earth_station:
            azimuths = np.array([radial.azimuth_deg for radial in radials])
            with located("earth_station"):
                angles = off_axis_deg(dish.azimuth_deg, dish.elevation_deg, azimuths, horizon_deg)
                gains = dish.gain_dbi(frequency_mhz, angles)
        return [
            needed_db + gain if radial.required_loss_db is None else radial.required_loss_db
            for radial, gain in zip(radials, gains.tolist(), strict=True)
        ]

    def area(self, radials: Sequence[OnAzimuth], reach_km: Array) -> dict[str, Any]:
        """The fields of `Area`."""
        rings = outline(self.latitude_deg, self.longitude_deg, np.array([one.azimuth_deg for one in radials]), reach_km)
        geometry = ContourGeometry(type="Polygon", coordinates=rings)
        if len(rings) > 1:
            geometry = ContourGeometry(type="MultiPolygon", coordinates=[[ring] for ring in rings])
        return {"latitude_deg": self.latitude_deg, "longitude_deg": self.longitude_deg, "geometry": geometry}


class ContourGeometry(Output):
    """A GeoJSON geometry: a MultiPolygon where the date line cuts it."""

    type: Literal["Polygon", "MultiPolygon"] = Field(description="The kind of geometry.")
    coordinates: list[list[list[float]]] | list[list[list[list[float]]]] = Field(description="Longitude, latitude.")


class Area(Result):
    """An area round a station."""

    latitude_deg: float = Field(description="The station's latitude.")
    longitude_deg: float = Field(description="The station's longitude.")
    geometry: ContourGeometry = Field(description="The contour.")
