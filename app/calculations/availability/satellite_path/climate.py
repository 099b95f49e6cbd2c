"""The troposphere at an earth station: its rain, cloud, gases and scintillation."""

import math
from collections.abc import Callable, Collection
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.availability.satellite_path.height import HIGHEST_GROUND_KM, StationAtHeight
from app.calculations.availability.worst_case import Omission
from app.calculations.core.citations import cite
from app.calculations.core.models import Caveat, Method
from app.calculations.core.rules import unused
from app.calculations.propagation.p618 import NO_RAIN
from app.datasets.kinds import WET_REFRACTIVITY
from app.datasets.maps.climate import Site, vapour_layers
from app.datasets.maps.layers import CLOUD, VAPOUR_CONTENT, Layer
from app.datasets.store import is_installed
from app.domain.arrays import Array
from app.domain.availability import path_gases
from app.domain.availability.path_gases import MAX_CLOUD_KG_M2
from app.domain.errors import InputError
from app.domain.propagation import cloud, zenith_gases
from app.domain.propagation.p618.rain_fading import RainFading
from app.domain.propagation.p618.total import MAPPED_PERCENTS, Weather
from app.domain.propagation.p619 import scintillation

_GASES = cite("P.676-12", "Annex 1, § 2.2", note="In the P.835 mean global atmosphere.")
_CLOUD = cite("P.840", "Annex 1, slant paths")
_WET_MAP = cite("P.453", "the map of the median Nwet")
_CLOUD_MAPS = cite("P.840", "Annex 1, slant paths and the annual maps")
_VAPOUR_MAPS = (
    cite("P.836", "Annex 2, the annual maps of total water vapour"),
    cite("P.676-12", "Annex 2, § 2.3", note="With the oxygen of the P.835 mean global atmosphere."),
)
_NEGLIGIBLE_HUMIDITY_DB = 0.05
"""A worst-case humidity loss below this gets no warning. That covers L and S band, and most of C band."""


def _by_percent(exceeded: Callable[[float], float | None]) -> Array | None:
    """The values for `MAPPED_PERCENTS`; None without the first. A missing one takes the one before it."""
    first = exceeded(MAPPED_PERCENTS[0])
    if first is None:
        return None
    values = [first]
    for percent in MAPPED_PERCENTS[1:]:
        value = exceeded(percent)
        values.append(values[-1] if value is None else value)
    return np.array(values)


class StationClimate(StationAtHeight):
    """An earth station's climate, with the noise and the dish that decide how the weather affects it."""

    noise_temperature_k: float | None = Field(
        default=None,
        ge=10,
        le=1e6,
        description="For a downlink, the earth station's system noise in a clear sky, referred to the antenna.",
    )
    antenna_diameter_m: float | None = Field(
        default=None,
        ge=0.01,
        le=100,
        description="The diameter of the earth station's dish, D. A larger dish has less scintillation. By default it "
        "is taken as a point, which has the most.",
    )
    antenna_efficiency: float = Field(
        default=0.5, ge=0.1, le=1, description="The dish's efficiency, η, as a fraction; 0.5 is P.618's safe estimate."
    )
    n_wet: float | None = Field(
        default=None, ge=0, le=300, description="Median wet refractivity, Nwet; by default from the map of P.453."
    )
    cloud_liquid_kg_m2: float | None = Field(
        default=None,
        ge=0,
        le=10,
        description="Cloud liquid water exceeded for 5 % of the year, L; by default from the maps of P.840. "
        "Without those, cloud counts only in the worst case.",
    )
    clear_sky_gas_db: float | None = Field(
        default=None,
        ge=0,
        le=500,
        description="Attenuation by gases on the path in a clear sky; by default computed in the mean global "
        "atmosphere of P.835, with 7.5 g/m³ of water vapour at sea level, or the site's median by the maps of P.836 "
        "if that is less.",
    )
    humid_gas_db: float | None = Field(
        default=None,
        ge=0,
        le=500,
        description="Total gaseous attenuation exceeded for 5 % of the year, AG; by default from the maps of P.836, "
        "and without those the clear-sky value.",
    )

    @model_validator(mode="after")
    def _climate_is_consistent(self) -> Self:
        if self.antenna_diameter_m is None and self.antenna_efficiency != 0.5:
            unused(self, ["antenna_efficiency"], "without antenna_diameter_m")
        clear_db = self.clear_sky_gas_db
        humid_db = self.humid_gas_db
        if clear_db is not None and humid_db is not None and humid_db < clear_db:
            raise InputError(
                "humid_gas_db is the total gaseous attenuation, so it must be at least clear_sky_gas_db.",
                "humid_gas_db",
            )
        return self

    def wet_refractivity(self) -> float:
        """Nwet, as given or from the map."""
        return self.from_map(WET_REFRACTIVITY, "n_wet") if self.n_wet is None else self.n_wet

    def _site(self) -> Site | None:
        height_km = min(self.earth_height_km, HIGHEST_GROUND_KM)  # The maps are not scaled further, for an aircraft.
        return None if self.longitude_deg is None else Site(self.latitude_deg, self.longitude_deg, height_km)

    def mapped_rain_probability_percent(self) -> float | None:
        """P0 by the maps of P.837 and P.1510; None without them."""
        site = self._site()
        return None if site is None else site.rain_probability_percent()

    def _mapped_liquid_kg_m2(self, percent: float) -> float | None:
        site = self._site()
        return None if site is None or self.cloud_liquid_kg_m2 is not None else site.cloud_kg_m2(percent)

    def _mapped_vapour_kg_m2(self, percent: float) -> float | None:
        site = self._site()
        return None if site is None or self.humid_gas_db is not None else site.vapour(VAPOUR_CONTENT, percent)

    def gases_db(self, elevation_deg: float) -> tuple[float, Array | None]:
        """The gases of a clear sky and, if they come from the maps, those for each of `MAPPED_PERCENTS`."""
        frequency_ghz = self.frequency_mhz / 1000
        height_km = self.earth_height_km
        clear_db = self.clear_sky_gas_db
        if clear_db is None:
            clear_db = path_gases.reference_gas_db(frequency_ghz, elevation_deg, height_km)
        vapour_kg_m2 = _by_percent(self._mapped_vapour_kg_m2)
        if vapour_kg_m2 is None:
            return clear_db, None
        zenith_db = zenith_gases.vapour_db(frequency_ghz, height_km, vapour_kg_m2)
        zenith_db += zenith_gases.oxygen_db(frequency_ghz, height_km)
        mapped_db = zenith_db / math.sin(math.radians(elevation_deg))
        median_db = float(mapped_db.min())
        if self.clear_sky_gas_db is None:
            return min(clear_db, median_db), mapped_db
        # Humid days add as much to a clear sky that is given above the median.
        return clear_db, mapped_db + max(clear_db - median_db, 0.0)

    def weather(self, rain: RainFading, n_wet: float) -> Weather:
        """The troposphere on the path."""
        frequency_ghz = self.frequency_mhz / 1000
        elevation_deg = rain.elevation_deg
        clear_db, mapped_gas_db = self.gases_db(elevation_deg)
        humid_db = clear_db if self.humid_gas_db is None else max(self.humid_gas_db, clear_db)
        cloud_db = cloud.cloud_db(frequency_ghz, elevation_deg, self.cloud_liquid_kg_m2 or 0.0)
        liquid_kg_m2 = _by_percent(self._mapped_liquid_kg_m2)
        mapped_cloud_db = (
            None if liquid_kg_m2 is None else liquid_kg_m2 * cloud.cloud_db(frequency_ghz, elevation_deg, 1)
        )
        effective_diameter_m = 0.0
        if self.antenna_diameter_m is not None:
            effective_diameter_m = self.antenna_diameter_m * math.sqrt(self.antenna_efficiency)  # § 2.4.1
        return Weather(
            rain=rain,
            clear_gas_db=clear_db,
            humid_gas_db=humid_db if mapped_gas_db is None else float(mapped_gas_db[0]),
            cloud_db=cloud_db if mapped_cloud_db is None else float(mapped_cloud_db[0]),
            scintillation_sigma_db=scintillation.deviation_db(
                frequency_ghz, elevation_deg, n_wet, effective_diameter_m
            ),
            system_noise_k=self.noise_temperature_k,
            mapped_gas_db=mapped_gas_db,
            mapped_cloud_db=mapped_cloud_db,
        )

    def omitted_db(self, weather: Weather) -> dict[Omission, float]:
        """The worst-case attenuation of each omitted atmospheric effect."""
        frequency_ghz = self.frequency_mhz / 1000
        elevation_deg = weather.rain.elevation_deg
        bounds: dict[Omission, float] = {}
        if self.cloud_liquid_kg_m2 is None and weather.mapped_cloud_db is None:
            bounds["cloud_not_included"] = cloud.cloud_db(frequency_ghz, elevation_deg, MAX_CLOUD_KG_M2)
        if self.humid_gas_db is None and weather.mapped_gas_db is None:
            humidity_db = path_gases.max_humidity_db(frequency_ghz, elevation_deg, self.earth_height_km)
            if humidity_db > _NEGLIGIBLE_HUMIDITY_DB:
                bounds["humidity_not_included"] = humidity_db
        return bounds

    def climate_methods(self, bounded: Collection[Omission]) -> list[Method]:
        """The Recommendations that the weather rests on, besides P.618."""
        methods = self.rain_methods()
        if self.clear_sky_gas_db is None or "humidity_not_included" in bounded:
            methods.append(_GASES)
        if self._mapped_vapour_kg_m2(MAPPED_PERCENTS[0]) is not None:
            methods += _VAPOUR_MAPS
        if self._mapped_liquid_kg_m2(MAPPED_PERCENTS[0]) is not None:
            methods.append(_CLOUD_MAPS)
        elif self.cloud_liquid_kg_m2 is not None or "cloud_not_included" in bounded:
            methods.append(_CLOUD)
        if self.n_wet is None:
            methods.append(_WET_MAP)
        return methods

    def _remedy(self, field: str, recommendation: str, *layers: Layer) -> str:
        """What to give, or else all that is needed to read it from the maps."""
        steps = ["give longitude_deg"] if self.longitude_deg is None else []
        if missing := [layer.kind.title for layer in layers if not is_installed(layer.kind)]:
            steps.append(f"install, from {recommendation}, {' and '.join(missing)}")
        return f"Give {field}, or {' and '.join(steps)}."

    def weather_warnings(self, weather: Weather, bounded: Collection[Omission]) -> list[Caveat]:
        """Caveats on omitted atmospheric effects."""
        omitted_db = self.omitted_db(weather)
        flies_above_rain = getattr(self, "terminal", None) == "aeronautical" and weather.rain.slant_length_km == 0
        warnings = [NO_RAIN] if weather.rain.a001_db == 0 and not flies_above_rain else []
        if "cloud_not_included" in omitted_db:
            message = (
                "Cloud attenuation is not included, so the availability is too high. Each kg/m² of liquid water would "
                f"attenuate this path by {omitted_db['cloud_not_included'] / MAX_CLOUD_KG_M2:.2g} dB. "
            ) + self._remedy("cloud_liquid_kg_m2", "P.840", CLOUD.layers[MAPPED_PERCENTS[0]])
            if "cloud_not_included" in bounded:
                message += f" Until then, a verdict and the required margin allow for {MAX_CLOUD_KG_M2:g} kg/m²."
            warnings.append(Caveat(code="cloud_not_included", message=message))
        if "humidity_not_included" in omitted_db:
            message = (
                f"Gaseous attenuation is fixed at its clear-sky value of {weather.clear_gas_db:.2f} dB. Humid air can "
                f"add up to {omitted_db['humidity_not_included']:.2f} dB. "
            ) + self._remedy("humid_gas_db", "P.836", *vapour_layers(VAPOUR_CONTENT, MAPPED_PERCENTS[0]))
            if "humidity_not_included" in bounded:
                message += " Until then, a verdict and the required margin allow for that."
            warnings.append(Caveat(code="humidity_not_included", message=message))
        return warnings
