"""What the routes on fading share: climate values, given or from the maps, and the texts that they cite."""

from typing import Annotated, Literal

from pydantic import Field

from app.calculations.core.citations import cite
from app.calculations.core.models import Input
from app.calculations.core.quantities import Latitude, Longitude
from app.calculations.core.rules import needs, unused
from app.calculations.shared.place import Locator, WithLocators, locator_of
from app.calculations.shared.rates import NOT_IN_INCHES
from app.datasets.kinds import DN75, LOG_K, RAIN_RATE, ClimateMap
from app.datasets.maps.climate import climate_at
from app.domain.errors import InputError

P838 = cite("P.838", "equations 1 to 5")
P841 = cite("P.841", "Annex 1", note="Q1 = 2.85 and β = 0.13.")

LogK = Annotated[float, Field(ge=-15, le=-0.5)]
Dn75 = Annotated[float, Field(ge=0, le=150)]
RainRate = Annotated[float, Field(ge=0, le=300), NOT_IN_INCHES]
TimeBasis = Literal["average_year", "worst_month"]
LOG_K_TEXT = "Base-10 logarithm of the geoclimatic factor K, with K in percent; by default from the map LogK.csv."
DN75_TEXT = "Rise of refractivity over the lowest 75 m in N-units, dN75; by default from the map dN75.csv."
RAIN_RATE_TEXT = "Rain rate exceeded for 0.01 % of the year, R0.01; by default from the map of P.837."
_MAPS: dict[str, ClimateMap] = {"log_k": LOG_K, "dn75": DN75, "rain_rate_mm_h": RAIN_RATE}


def climate_value(request: Input, field: str, latitude_deg: float | None, longitude_deg: float | None) -> float:
    """A climate field of a request as given, or else from its map at the path's centre."""
    given: float | None = getattr(request, field)
    if given is not None:
        return given
    if latitude_deg is None or longitude_deg is None:
        message = "Missing climate value. Give this field, or latitude_deg and longitude_deg to read it from the map."
        raise InputError(message, field, code="missing_field")
    return climate_at(_MAPS[field], latitude_deg, longitude_deg, field)


class Centred(WithLocators):
    """The centre of a path, for the climate values that are not given."""

    locator: Locator | None = locator_of("path")
    latitude_deg: Latitude | None = Field(default=None, description="Latitude of the path's centre, for the maps.")
    longitude_deg: Longitude | None = Field(default=None, description="Longitude of the path's centre, for the maps.")

    def climate(self, field: str) -> float:
        """A climate value, as given or from its map."""
        return climate_value(self, field, self.latitude_deg, self.longitude_deg)

    def check_centre(self, *climate: float | None) -> None:
        """Refuse half a place, and a place that has no use because every climate value is given."""
        place = ("latitude_deg", "longitude_deg")
        if None not in climate:
            unused(self, place, "when the climate is given")
        elif self.latitude_deg is not None or self.longitude_deg is not None:
            needs(self, place, "to place the path")
