"""Fading by rain between the ground and space (ITU-R P.618-14)."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Self

from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept, input_check
from app.calculations.core.models import Caveat, Method, Output, Result
from app.calculations.core.quantities import Longitude
from app.calculations.core.rules import one_of, unused
from app.calculations.propagation.common.fading import P838, P841, RAIN_RATE_TEXT, RainRate, TimeBasis
from app.calculations.shared.alternatives import resolved
from app.calculations.shared.place import (
    Locator,
    RequiredLatitude,
    WithLocators,
    earth_station_height_caveats,
    locator_of,
)
from app.calculations.shared.polarization import WithTilt
from app.calculations.shared.rates import mapped_rain_caveats
from app.datasets.kinds import ISOTHERM_HEIGHT, RAIN_RATE, ClimateMap
from app.datasets.maps.climate import climate_at
from app.domain.errors import InputError, RefusalError
from app.domain.propagation import worst_month
from app.domain.propagation.p618.curve import RAREST_PERCENT
from app.domain.propagation.p618.rain_fading import MAX_PERCENT, RAIN_ABOVE_ISOTHERM_KM, RainFading, rain_fading
from app.domain.sphere import great_circle_km

METHOD = cite("P.618", "§ 2.2.1.1")
P837 = cite("P.837", "the map of R0.01")
P839 = cite("P.839", "the map of the 0 °C isotherm")
NO_RAIN = Caveat(
    code="no_rain_on_path",
    message="There is no rain attenuation, because the rain rate is 0 or the station is above the rain height. Check "
    "that both heights are in km above sea level.",
)
_LOWEST_RAIN_KM = 0.7
_TEMPERATE_DEG = 55
"""Up to this latitude the map of P.839 has no rain height below 0.71 km."""


class SlantRainSteps(Output):
    """The values that lead to the attenuation by rain."""

    rain_rate_mm_h: Figure[float] = Field(
        description="Rain rate for 0.01 % of the year, R0.01, as given or from the map."
    )
    rain_height_km: Figure[float] = Field(description="Rain height, hR, as given or from the map.")
    slant_length_km: Figure[float] = Field(description="Length of the path below the rain height, Ls (step 2).")
    ground_length_km: Figure[float] = Field(description="Horizontal projection of the slant path, LG (step 3).")
    gamma_db_km: Figure[float] = Field(description="Specific attenuation, γR (step 5).")
    horizontal_factor: Figure[float] = Field(description="Horizontal reduction factor, r0.01 (step 6).")
    vertical_factor: Figure[float] = Field(description="Vertical adjustment factor, v0.01 (step 7).")
    effective_length_km: Figure[float] = Field(description="Effective length of the path, LE (step 8).")
    a001_db: Figure[float] = Field(description="Attenuation exceeded for 0.01 % of the year, A0.01 (step 9).")


class RainCarrier(WithTilt):
    """A frequency and a polarisation."""

    frequency_mhz: float = Field(ge=1000, le=55_000, description="Frequency, f.")


class RainSite(WithLocators):
    """An earth station's place and rain climate."""

    locator: Locator | None = locator_of("earth station")
    latitude_deg: RequiredLatitude = resolved("The earth station's latitude, φ.")
    longitude_deg: Longitude | None = Field(
        default=None, description="The earth station's longitude, needed to read a map."
    )
    earth_height_km: float = Field(ge=-0.5, le=10, description="The earth station's height above sea level, hs.")
    rain_rate_mm_h: RainRate | None = Field(default=None, description=RAIN_RATE_TEXT)
    rain_height_km: float | None = Field(
        default=None, ge=0, le=10, description="Rain height above sea level, hR; by default from the map of P.839."
    )

    @input_check
    def _height_is_in_km(self) -> Iterator[Caveat]:
        rain_height_km = self.rain_height_km
        if rain_height_km is None:
            with suppress(RefusalError):  # The calculation itself reports a missing map.
                rain_height_km = self.from_map(ISOTHERM_HEIGHT, "rain_height_km") + RAIN_ABOVE_ISOTHERM_KM
        for caveat in earth_station_height_caveats(
            self.earth_height_km, getattr(self, "terminal", "fixed"), rain_height_km
        ):
            yield caveat.within("earth_height_km")

    @input_check
    def _rain_fits_the_place(self) -> Iterator[Caveat]:
        height_km = self.rain_height_km
        if height_km is not None and height_km < _LOWEST_RAIN_KM and abs(self.latitude_deg) <= _TEMPERATE_DEG:
            message = (
                f"The rain height is {height_km:g} km, but at this latitude it should be over {_LOWEST_RAIN_KM:g} km. "
                "Give it in km above sea level, or omit it to use the map of P.839."
            )
            yield Caveat(code="unusual_height", message=message, location="rain_height_km")
        if self.rain_rate_mm_h is not None:
            with suppress(RefusalError):  # Without the map or a longitude there is nothing to compare.
                caveats = mapped_rain_caveats(self.rain_rate_mm_h, lambda: self.from_map(RAIN_RATE, "rain_rate_mm_h"))
                yield from (caveat.within("rain_rate_mm_h") for caveat in caveats)

    def from_map(self, kind: ClimateMap, field: str) -> float:
        """The value at the station, for a field that is not given."""
        if self.longitude_deg is None:
            raise InputError(
                "Give this value, or give longitude_deg so that it can be read from the map.",
                field,
                code="missing_field",
            )
        return climate_at(kind, self.latitude_deg, self.longitude_deg, field)

    def rain_for(self, carrier: RainCarrier, elevation_deg: float) -> tuple[RainFading, SlantRainSteps]:
        """The fading by rain at an elevation, and the steps to it."""
        rate = self.rain_rate_mm_h
        if rate is None:
            rate = self.from_map(RAIN_RATE, "rain_rate_mm_h")
        height_km = self.rain_height_km
        if height_km is None:
            height_km = self.from_map(ISOTHERM_HEIGHT, "rain_height_km") + RAIN_ABOVE_ISOTHERM_KM
        fading = rain_fading(
            frequency_ghz=carrier.frequency_mhz / 1000,
            elevation_deg=elevation_deg,
            tilt_deg=carrier.polarization_tilt_deg,
            latitude_deg=self.latitude_deg,
            station_height_km=self.earth_height_km,
            rain_height_km=height_km,
            rain_rate_mm_h=rate,
        )
        return fading, SlantRainSteps(
            rain_rate_mm_h=rate,
            rain_height_km=height_km,
            slant_length_km=fading.slant_length_km,
            ground_length_km=fading.ground_length_km,
            gamma_db_km=fading.gamma_db_km,
            horizontal_factor=fading.horizontal_factor,
            vertical_factor=fading.vertical_factor,
            effective_length_km=fading.effective_length_km,
            a001_db=fading.a001_db,
        )

    def distance_km(self, other: "RainSite") -> float:
        """The great-circle distance to another station. Without both longitudes, it is the least that it can be."""
        apart_deg = 0.0
        if self.longitude_deg is not None and other.longitude_deg is not None:
            apart_deg = other.longitude_deg - self.longitude_deg
        return float(great_circle_km(self.latitude_deg, 0, other.latitude_deg, apart_deg))

    def rain_methods(self) -> list[Method]:
        """The Recommendations that the rain prediction uses."""
        methods = [P838, P841]
        if self.rain_rate_mm_h is None:
            methods.append(P837)
        if self.rain_height_km is None:
            methods.append(P839)
        return methods


class StationInRain(RainSite, RainCarrier):
    """An earth station, with its frequency, polarisation and rain climate."""

    def rain(self, elevation_deg: float) -> tuple[RainFading, SlantRainSteps]:
        """The fading by rain at an elevation, and the steps to it."""
        return self.rain_for(self, elevation_deg)


class SlantRainRequest(WithAccept, StationInRain):
    """A slant path, and either a percentage of time or an attenuation."""

    elevation_deg: float = Field(ge=0.1, le=90, description="Elevation of the path, θ.")
    time_percent: float | None = Field(
        default=None,
        ge=RAREST_PERCENT,
        le=15,
        description="The time for which an attenuation is exceeded, p: from 0.001 to 5 % of the year.",
    )
    time_basis: TimeBasis = Field(default="average_year", description="Period that `time_percent` refers to.")
    rain_attenuation_db: float | None = Field(
        default=None,
        ge=0,
        le=1000,
        description="Attenuation for which to compute the time percentage, in place of `time_percent`.",
    )

    @model_validator(mode="after")
    def _has_one_input(self) -> Self:
        one_of(self, "time_percent", "rain_attenuation_db")
        if self.time_percent is None and self.time_basis != "average_year":
            unused(self, ["time_basis"], "without time_percent")
        return self

    def annual_percent(self, time_percent: float) -> float:
        """A percentage as one of the year, which must be within the method's range."""
        percent = time_percent
        if self.time_basis == "worst_month":
            percent = float(worst_month.annual_percent(time_percent))
        if not RAREST_PERCENT <= percent <= MAX_PERCENT:
            message = f"This is {percent:.3g} % of the year, but the method is valid from 0.001 to 5 %."
            raise InputError(message, "time_percent", code="out_of_range")
        return percent


class SlantRainReply(Result):
    """An attenuation by rain, and the time for which it is exceeded."""

    rain_attenuation_db: Figure[float] = Field(description="The attenuation by rain, Ap.")
    annual_percent: Figure[float] = Field(description="Percentage of the average year with more attenuation, p.")
    worst_month_percent: Figure[float] = Field(
        description="Percentage of the average worst month with more attenuation, pw."
    )
    is_bound: Figure[bool] = Field(
        description="Whether the times are upper bounds, because they are outside the method's range."
    )
    steps: SlantRainSteps = Field(description="Intermediate values.")


_LONDON = {
    "frequency_mhz": 14_250,
    "latitude_deg": 51.5,
    "earth_height_km": 0.03,
    "elevation_deg": 31,
    "polarization_tilt_deg": 0,
    "rain_rate_mm_h": 26.5,
    "rain_height_km": 2.45,
}


@calculation(
    "propagation/p618-rain",
    examples={
        "A Ku-band uplink in London, for 0.01 % of the year": _LONDON | {"time_percent": 0.01},
        "How often rain costs it 4 dB": _LONDON | {"rain_attenuation_db": 4},
    },
    heavy=True,  # It may have to read a map first.
)
def p618_rain(request: SlantRainRequest) -> SlantRainReply:
    """Rain fading between the ground and space (P.618)

    The attenuation by rain that is exceeded for a time, or the time for an attenuation. `availability/satellite-path`
    adds gases, cloud, scintillation and noise.
    """
    fading, steps = request.rain(request.elevation_deg)
    curve = fading.curve()
    warnings = [NO_RAIN] if fading.a001_db == 0 else []
    is_bound = False
    if request.time_percent is not None:
        percent = request.annual_percent(request.time_percent)
        depth_db = float(fading.depth_db(percent))
        if curve.depth_db(percent) > depth_db + 0.01:
            message = (
                f"In rain this heavy the formula is not monotonic: it gives {curve.depth_db(percent):.2f} dB for a "
                "greater percentage. Plan with that value."
            )
            warnings.append(Caveat(code="rain_formula_turns_back", message=message))
    else:
        assert request.rain_attenuation_db is not None
        depth_db = request.rain_attenuation_db
        percent = fading.percent_beyond(depth_db)
        is_bound = fading.a001_db > 0 and not curve.covers(depth_db)
    if is_bound:
        message = (
            f"The method runs from {curve.fade_db[-1]:.3g} dB at 5 % of the year to {curve.fade_db[0]:.3g} dB at "
            f"0.001 %. The attenuation lies outside that, so {percent:g} % is only an upper bound."
        )
        warnings.append(Caveat(code="rain_time_bounded", message=message))
    return SlantRainReply(
        rain_attenuation_db=depth_db,
        annual_percent=percent,
        worst_month_percent=float(worst_month.worst_month_percent(percent)) if percent > 0 else 0.0,
        is_bound=is_bound,
        steps=steps,
        method=METHOD,
        supporting_methods=request.rain_methods(),
        warnings=warnings,
    )
