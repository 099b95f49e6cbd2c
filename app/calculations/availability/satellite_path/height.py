"""An earth station's height, as given or from its coordinates."""

import math
from collections.abc import Iterator
from typing import Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat
from app.calculations.propagation.p618 import StationInRain
from app.calculations.shared.alternatives import Resolved
from app.datasets.maps.climate import lowest_ground_km
from app.datasets.terrain.elevation import heights_at
from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.sphere import wrap_deg

HIGHEST_GROUND_KM = 10.0
HIGHEST_FLIGHT_KM = 16.0
_LOWEST_KM = -0.5


class StationAtHeight(StationInRain):
    """An earth station whose height may be left out, or may be an aircraft's."""

    earth_height_km: Resolved[float] = Field(
        default=None,  # type: ignore[assignment]
        ge=_LOWEST_KM,
        le=HIGHEST_FLIGHT_KM,
        description="The earth station's height above sea level, hs. An aircraft needs it, and only an aircraft may "
        "be above 10 km. On land it is by default from installed terrain or P.836's topography, or else sea level.",
    )
    _height_source: str | None = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _has_a_height(self) -> Self:
        terminal = getattr(self, "terminal", "fixed")
        given_km: float | None = self.earth_height_km
        if given_km is None:
            if terminal == "aeronautical":
                raise InputError("Give the aircraft's altitude, in km.", "earth_height_km", code="missing_field")
            ground = None if terminal == "maritime" else self._ground()
            height_km, self._height_source = ground or (0.0, "sea level, which has the most rain and air above it")
            self.earth_height_km = max(height_km, _LOWEST_KM)
        elif given_km > HIGHEST_GROUND_KM and terminal != "aeronautical":
            message = f"Only aeronautical terminals are above 10 km. For {given_km:g} m, write {given_km / 1000:g}."
            raise InputError(message, "earth_height_km", code="out_of_range")
        return self

    def _ground(self) -> tuple[float, str] | None:
        """The ground's height in km, and its source. A locator's centre may be on a hill, so it reads no terrain."""
        if self.longitude_deg is None:
            return None
        if self.locator is None:
            height_m = float(heights_at(*self.place_deg(self.longitude_deg)).height_m[0])
            if not math.isnan(height_m):
                return height_m / 1000, "from the installed terrain"
        height_km = lowest_ground_km(self.latitude_deg, self.longitude_deg)
        source = "the lowest nearby point of P.836's coarse topography. A deep valley is lower, and has more rain"
        return None if height_km is None else (height_km, source)

    def place_deg(self, longitude_deg: float) -> tuple[Array, Array]:
        """The coordinates as rasters take them."""
        return np.array([self.latitude_deg]), np.array([wrap_deg(longitude_deg)])

    @input_check
    def _height_is_given(self) -> Iterator[Caveat]:
        if self._height_source is not None:
            message = f"The height is taken as {self.earth_height_km:.3g} km: {self._height_source}."
            yield Caveat(code="station_height_assumed", message=message, location="earth_height_km")
