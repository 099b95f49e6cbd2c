"""The kind of an earth station, and the surroundings of one that moves."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.calculations.availability.satellite_path.climate import StationClimate
from app.calculations.availability.satellite_path.height import HIGHEST_FLIGHT_KM
from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat
from app.calculations.core.rules import unused
from app.calculations.shared.antenna import moving_antenna_caveats, size_caveats
from app.calculations.shared.percentages import IN_PERCENT
from app.calculations.shared.place import HIGHEST_SHIP_KM
from app.datasets.terrain.zones import UNKNOWN, zones_at
from app.domain.availability import satellite_path
from app.domain.errors import InputError
from app.domain.propagation import roadside
from app.domain.propagation.terrestrial.paths import INLAND, SEA

_SEA_FIELDS = ("antenna_height_m", "antenna_gain_dbi", "rough_sea_percent")
_HIGHEST_MAST_M = 100.0
_MOBILE_BANDS_MHZ = ((1500, 1675), (1980, 2025), (2160, 2200), (2483.5, 2535), (2655, 2690))
"""The mobile-satellite L and S bands, as known from memory, with the round figure of 1.5 GHz."""
_HIGHEST_IF_MHZ = 2150
_DISH_BANDS_MHZ = ((1452, 1710), (1750, 1850), (1980, 2120))
"""Where dishes work within a modem's IF range, as known from memory: radio, mobile and weather satellites, and TT&C."""


class Terminal(StationClimate):
    """An earth station in its surroundings."""

    terminal: Literal["fixed", "land_mobile", "maritime", "aeronautical"] = Field(
        default="fixed",
        description="Type of earth station. A land mobile terminal adds roadside shadowing. A ship or an aircraft "
        "adds multipath from the sea. State it in the mobile-satellite L and S bands, or a verdict must hold for a "
        "ship too.",
    )
    roadside_percent: Annotated[float | None, IN_PERCENT] = Field(
        default=None,
        gt=0,
        le=100,
        description="For a land mobile terminal, the share of its time spent on tree-lined roads; by default all.",
    )
    antenna_height_m: float | None = Field(
        default=None,
        ge=0,
        le=1000 * HIGHEST_FLIGHT_KM + _HIGHEST_MAST_M,
        description="For a ship or an aircraft, the antenna's height above the water; by default `earth_height_km`.",
    )
    antenna_gain_dbi: float | None = Field(
        default=None,
        ge=-10,
        le=70,
        description="For a ship or an aircraft, the antenna's gain, with its beam on the satellite. By default it "
        "follows from `antenna_diameter_m` or a downlink's G/T, or else is 0 dBi, and from 3 GHz a 0.3 m dish's.",
    )
    rough_sea_percent: Annotated[float | None, IN_PERCENT] = Field(
        default=None,
        ge=0,
        le=100,
        description="For a ship or an aircraft, the share of the period judged that it spends over waves of 1 m or "
        "more; by default all. For the rest, the main figures take the sea as a mirror, and the worst case "
        "as the worse of a mirror and a rough sea.",
    )

    @model_validator(mode="after")
    def _terminal_is_consistent(self) -> Self:
        if self.terminal != "land_mobile":
            unused(self, ["roadside_percent"], "unless the terminal is land_mobile")
        if not self.is_over_sea:
            unused(self, _SEA_FIELDS, "unless the terminal is maritime or aeronautical")
        if (self.antenna_height_m or 0) > 1000 * max(self.earth_height_km, 0) + _HIGHEST_MAST_M:
            message = (
                f"The antenna is {self.antenna_height_m:g} m above the water, but earth_height_km puts it "
                f"{1000 * self.earth_height_km:g} m above sea level. Correct one of them."
            )
            raise InputError(message, "antenna_height_m", code="conflicting_fields")
        return self

    @input_check
    def _gain_fits_the_dish(self) -> Iterator[Caveat]:
        if self.antenna_gain_dbi is not None and self.antenna_diameter_m is not None:
            yield from size_caveats(
                self.antenna_gain_dbi, self.antenna_diameter_m, self.frequency_mhz, "antenna_gain_dbi"
            )

    @input_check
    def _frequency_is_not_an_if(self) -> Iterator[Caveat]:
        is_in_band = any(low <= self.frequency_mhz <= high for low, high in _DISH_BANDS_MHZ)
        if self.antenna_diameter_m is not None and self.frequency_mhz <= _HIGHEST_IF_MHZ and not is_in_band:
            message = (
                f"Hardly any dish works with a satellite at {self.frequency_mhz:g} MHz. If that is a modem's IF, give "
                "the radio frequency, where rain is far worse: an IF of 1200 MHz from an LNB at 9750 MHz is 10950 MHz."
            )
            yield Caveat(code="frequency_looks_like_if", message=message, location="frequency_mhz")

    @input_check
    def _antenna_can_move(self) -> Iterator[Caveat]:
        if self.terminal != "fixed":
            kind = self.terminal, self.frequency_mhz
            yield from moving_antenna_caveats(*kind, "antenna_diameter_m", diameter_m=self.antenna_diameter_m)
            yield from moving_antenna_caveats(*kind, "antenna_gain_dbi", gain_dbi=self.antenna_gain_dbi)

    @input_check
    def _fixed_terminal_is_on_land(self) -> Iterator[Caveat]:
        if self._is_fixed_in_mobile_band and "terminal" in self.model_fields_set and self._zone() == SEA:
            message = "The raster of zones puts this fixed terminal at sea. For multipath, set terminal to maritime."
            yield Caveat(code="fixed_terminal_at_sea", message=message, location="terminal")

    @property
    def _is_fixed_in_mobile_band(self) -> bool:
        return self.terminal == "fixed" and any(low <= self.frequency_mhz <= high for low, high in _MOBILE_BANDS_MHZ)

    def _zone(self) -> int:
        return UNKNOWN if self.longitude_deg is None else int(zones_at(*self.place_deg(self.longitude_deg))[0])

    def may_be_a_ship(self) -> bool:
        """Whether the terminal is fixed only by default, and neither its band nor its place rules out the sea."""
        if "terminal" in self.model_fields_set or not self._is_fixed_in_mobile_band:
            return False
        zone = self._zone()
        return zone == SEA or (zone != INLAND and self.earth_height_km <= HIGHEST_SHIP_KM)

    @property
    def is_over_sea(self) -> bool:
        """Whether the sea reflects into the terminal."""
        return self.terminal in ("maritime", "aeronautical")

    @property
    def describes_sea(self) -> bool:
        """Whether the request gives a field that serves only to predict multipath."""
        return any(getattr(self, name) is not None for name in _SEA_FIELDS)

    def driving(self, elevation_deg: float) -> satellite_path.Driving | None:
        """The roads of a land mobile terminal."""
        if self.terminal != "land_mobile":
            return None
        frequency_ghz = self.frequency_mhz / 1000
        if frequency_ghz > roadside.HIGHEST_GHZ or elevation_deg < roadside.LOWEST_DEG:
            message = (
                "The roadside shadowing model is valid up to 20 GHz and from 7° of elevation. This path has "
                f"{frequency_ghz:g} GHz and {elevation_deg:.1f}°."
            )
            raise InputError(message, "terminal", code="out_of_range")
        road = roadside.Roadside(frequency_ghz, min(elevation_deg, roadside.HIGHEST_DEG))
        return satellite_path.Driving(road, 1.0 if self.roadside_percent is None else self.roadside_percent / 100)
