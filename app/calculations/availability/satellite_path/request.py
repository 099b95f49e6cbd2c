"""The request for a path between an earth station and a satellite."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.availability.worst_case import Omission
from app.calculations.core.input_checks import WithAccept, input_check
from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import Bandwidth, Decibels, Longitude
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.work import Work
from app.calculations.propagation.p618 import StationInRain
from app.calculations.shared.antenna import size_caveats
from app.calculations.shared.bandwidth import is_narrow_receiver, narrow_bandwidth_caveat
from app.calculations.shared.percentages import IN_PERCENT
from app.domain.availability import satellite_path
from app.domain.errors import InputError, located
from app.domain.propagation import cloud, roadside
from app.domain.propagation.p618.rain_fading import RainFading
from app.domain.propagation.p618.total import Weather
from app.domain.propagation.p619 import geometry, scintillation
from app.domain.sphere import EARTH_RADIUS_KM, arc_and_bearing

_WORK_IN_POINTS = 20_000
"""A path takes about as long as a profile of this length, and may have to read a map."""
_ROADSIDE_WORK_IN_POINTS = 100_000
_SHARED_RAIN_KM = 1000.0
"""At this distance the correlation of rain at two sites has fallen to 0.04 (P.618-14, equation 29)."""
_MIN_C_OVER_N0_DB_HZ = 20.0
"""A required ratio below this cannot be a C/N0, so a bandwidth of 1 with it was meant in kHz or MHz."""
_MAX_USUAL_MARGIN_DB = 25.0
_LARGE_MARGIN_DB = 20.0
"""kHz for Hz and dBm for dBW each add 30 dB, so a budget with less than this would be over 10 dB short without them."""
_MAX_PFD_FROM_MHZ = {17_300: -129.0, 10_700: -138.0, 3400: -142.0}
"""dB(W/m²) in 4 kHz: about the highest limits of Radio Regulations Table 21-4, as known from memory."""
_NEGLIGIBLE_HUMIDITY_DB = 0.05
"""A worst-case humidity loss below this gets no warning. That covers L and S band, and most of C band."""


class SatelliteBudget(Input):
    """The budget of one link. Free-space loss and gases are computed, so leave them out."""

    eirp_dbw: Decibels = Field(description="The carrier's e.i.r.p. towards the receiver.")
    g_over_t_db_k: float = Field(ge=-60, le=80, description="The receiver's figure of merit in a clear sky, G/T.")
    bandwidth_hz: Bandwidth = Field(description="The noise bandwidth. For a required C/N0, give 1.")
    required_c_over_n_db: Decibels = Field(description="Minimum C/N at which the link works.")
    other_loss_db: float = Field(
        default=0, ge=0, le=100, description="Pointing, polarisation and other losses, and any allowance for multipath."
    )
    distance_km: float | None = Field(
        default=None, ge=100, le=1e6, description="Distance to the satellite, needed with `elevation_deg`."
    )


class SatellitePath(WithAccept, StationInRain):
    """An earth station, its satellite, its climate and its margin."""

    direction: Literal["uplink", "downlink"] = Field(
        description="Whether the earth station sends or receives. On a downlink, rain and cloud also add noise."
    )
    space_longitude_deg: Longitude | None = Field(
        default=None, description="The longitude of a geostationary satellite, east of Greenwich."
    )
    elevation_deg: float | None = Field(
        default=None,
        ge=scintillation.LOWEST_DEG,
        le=90,
        description="The elevation of the path, θ, in place of `space_longitude_deg`. It is taken as fixed.",
    )
    margin_db: float | None = Field(
        default=None, ge=-500, le=1000, description="How far C/N may fall before the link fails."
    )
    margin_over: Literal["clear_sky", "free_space"] = Field(
        default="clear_sky",
        description="Reference C/N of `margin_db` and `required_margin_db`: clear sky, which includes gaseous "
        "attenuation, or free space, which does not. Both use clear-sky noise.",
    )
    link_budget: SatelliteBudget | None = Field(
        default=None, description="A budget from which the margin is computed, in place of `margin_db`."
    )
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
        description="Cloud liquid water exceeded for 5 % of the year, L (P.840). Without it, cloud counts only in "
        "the worst case.",
    )
    clear_sky_gas_db: float | None = Field(
        default=None,
        ge=0,
        le=500,
        description="Attenuation by gases on the path in a clear sky; by default computed in the mean global "
        "atmosphere of P.835, with 7.5 g/m³ of water vapour at sea level.",
    )
    humid_gas_db: float | None = Field(
        default=None,
        ge=0,
        le=500,
        description="Total gaseous attenuation exceeded for 5 % of the year, AG; by default the clear-sky value.",
    )
    terminal: Literal["fixed", "land_mobile", "maritime", "aeronautical"] = Field(
        default="fixed",
        description="Type of earth station. A land mobile terminal adds roadside shadowing. A ship or an aircraft "
        "must also pass with worst-case sea multipath.",
    )
    roadside_percent: Annotated[float | None, IN_PERCENT] = Field(
        default=None,
        gt=0,
        le=100,
        description="For a land mobile terminal, the share of its time spent on tree-lined roads; by default all.",
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        one_of(self, "space_longitude_deg", "elevation_deg")
        one_of(self, "margin_db", "link_budget", optional=True)
        if self.space_longitude_deg is not None:
            needs(self, ["longitude_deg"], "with space_longitude_deg")
        if self.direction == "downlink":
            needs(self, ["noise_temperature_k"], "on a downlink, where rain adds noise")
        else:
            unused(self, ["noise_temperature_k"], "on an uplink")
        if self.terminal != "land_mobile":
            unused(self, ["roadside_percent"], "unless the terminal is land_mobile")
        if self.antenna_diameter_m is None and self.antenna_efficiency != 0.5:
            unused(self, ["antenna_efficiency"], "without antenna_diameter_m")
        clear_db = self.clear_sky_gas_db
        humid_db = self.humid_gas_db
        if clear_db is not None and humid_db is not None and humid_db < clear_db:
            raise InputError(
                "humid_gas_db is the total gaseous attenuation, so it must be at least clear_sky_gas_db.",
                "humid_gas_db",
            )
        if self.link_budget is not None:
            with located("link_budget"):
                if self.elevation_deg is None:
                    unused(self.link_budget, ["distance_km"], "with space_longitude_deg")
                else:
                    needs(self.link_budget, ["distance_km"], "with elevation_deg")
        return self

    @input_check
    def _budget_is_plausible(self) -> Iterator[Caveat]:
        budget = self.link_budget
        if budget is None:
            return
        is_too_low_for_c_over_n0 = budget.bandwidth_hz == 1 and budget.required_c_over_n_db < _MIN_C_OVER_N0_DB_HZ
        margin_db = self.budget_margin_db(budget)
        if is_too_low_for_c_over_n0 or is_narrow_receiver(budget.bandwidth_hz, self.frequency_mhz):
            caveat = narrow_bandwidth_caveat(budget.bandwidth_hz, "link_budget.bandwidth_hz")
            yield caveat if is_too_low_for_c_over_n0 or margin_db > _LARGE_MARGIN_DB else caveat.advisory()
        elif margin_db > _LARGE_MARGIN_DB:
            yield from self._margin_caveats(budget, margin_db)
        if self.noise_temperature_k is not None and self.antenna_diameter_m is not None:
            gain_dbi = budget.g_over_t_db_k + 10 * math.log10(self.noise_temperature_k)
            yield from size_caveats(gain_dbi, self.antenna_diameter_m, self.frequency_mhz, "antenna_diameter_m")

    def _margin_caveats(self, budget: SatelliteBudget, margin_db: float) -> Iterator[Caveat]:
        """A large margin blocks if it comes from a flux density that no satellite may have."""
        max_pfd_db = next((db for mhz, db in _MAX_PFD_FROM_MHZ.items() if self.frequency_mhz >= mhz), math.inf)
        area_m2 = 4 * math.pi * (1000 * self._distance_km(budget)) ** 2
        pfd_db = budget.eirp_dbw - 10 * math.log10(area_m2 * max(budget.bandwidth_hz / 4000, 1))
        # With a C/N0, the bandwidth of 1 Hz is not the carrier's.
        is_too_strong = self.direction == "downlink" and budget.bandwidth_hz != 1 and pfd_db > max_pfd_db
        message = f"The budget leaves {margin_db:.1f} dB of margin over free space, which is unusually high."
        if is_too_strong:
            message += (
                f" The power flux-density is {pfd_db:.1f} dB(W/m²) in 4 kHz, above the limit of about {max_pfd_db:g}."
            )
        message += " Check that the e.i.r.p. is in dBW and the bandwidth in Hz."
        caveat = Caveat(code="unusual_margin", message=message, location="link_budget")
        if is_too_strong:
            yield caveat
        elif margin_db > _MAX_USUAL_MARGIN_DB:
            yield caveat.advisory()

    def work(self) -> Work:
        return {"path_points": _ROADSIDE_WORK_IN_POINTS if self.terminal == "land_mobile" else _WORK_IN_POINTS}

    def may_share_rain_with(self, other: "SatellitePath") -> bool:
        """Whether two stations may be near enough to fade together. A missing longitude is assumed to be the same."""
        apart_deg = 0.0
        if self.longitude_deg is not None and other.longitude_deg is not None:
            apart_deg = other.longitude_deg - self.longitude_deg
        arc, _ = arc_and_bearing(*np.radians([self.latitude_deg, 0, other.latitude_deg, apart_deg]))
        return bool(arc * EARTH_RADIUS_KM < _SHARED_RAIN_KM)

    def _line(self) -> geometry.Line:
        """The straight line from the station to the geostationary satellite."""
        assert self.longitude_deg is not None
        assert self.space_longitude_deg is not None
        places = np.radians([self.latitude_deg, self.longitude_deg, 0, self.space_longitude_deg])
        arc, _ = arc_and_bearing(*places)
        return geometry.Line(self.earth_height_km, satellite_path.GEOSTATIONARY_HEIGHT_KM, float(arc))

    def elevation(self) -> float:
        """The elevation in degrees, as given or of the straight line to the satellite."""
        if self.elevation_deg is not None:
            return self.elevation_deg
        elevation_deg = self._line().elevation_deg
        if elevation_deg < scintillation.LOWEST_DEG:
            message = (
                f"The satellite is at an elevation of {elevation_deg:.1f}°, and the methods for cloud and "
                "scintillation need at least 5°. Check the longitudes: west of Greenwich is negative."
            )
            raise InputError(message, "space_longitude_deg", code="out_of_range")
        return elevation_deg

    def weather(self, rain: RainFading, n_wet: float) -> Weather:
        """The troposphere on the path."""
        frequency_ghz = self.frequency_mhz / 1000
        elevation_deg = rain.elevation_deg
        clear_db = self.clear_sky_gas_db
        if clear_db is None:
            clear_db = satellite_path.reference_gas_db(frequency_ghz, elevation_deg, self.earth_height_km)
        humid_db = clear_db if self.humid_gas_db is None else max(self.humid_gas_db, clear_db)
        cloud_db = 0.0
        if self.cloud_liquid_kg_m2 is not None:
            cloud_db = cloud.cloud_db(frequency_ghz, elevation_deg, self.cloud_liquid_kg_m2)
        effective_diameter_m = 0.0
        if self.antenna_diameter_m is not None:
            effective_diameter_m = self.antenna_diameter_m * math.sqrt(self.antenna_efficiency)  # § 2.4.1
        return Weather(
            rain=rain,
            clear_gas_db=clear_db,
            humid_gas_db=humid_db,
            cloud_db=cloud_db,
            scintillation_sigma_db=scintillation.deviation_db(
                frequency_ghz, elevation_deg, n_wet, effective_diameter_m
            ),
            system_noise_k=self.noise_temperature_k,
        )

    def omitted_db(self, weather: Weather) -> dict[Omission, float]:
        """The worst-case attenuation of each omitted atmospheric effect."""
        frequency_ghz = self.frequency_mhz / 1000
        elevation_deg = weather.rain.elevation_deg
        bounds: dict[Omission, float] = {}
        if self.cloud_liquid_kg_m2 is None:
            bounds["cloud_not_included"] = cloud.cloud_db(frequency_ghz, elevation_deg, satellite_path.MAX_CLOUD_KG_M2)
        if self.humid_gas_db is None:
            humidity_db = satellite_path.max_humidity_db(frequency_ghz, elevation_deg, self.earth_height_km)
            if humidity_db > _NEGLIGIBLE_HUMIDITY_DB:
                bounds["humidity_not_included"] = humidity_db
        return bounds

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

    def _distance_km(self, budget: SatelliteBudget) -> float:
        return self._line().distance_km if budget.distance_km is None else budget.distance_km

    def budget_margin_db(self, budget: SatelliteBudget) -> float:
        """The margin over free space that a budget gives."""
        c_over_n_db = satellite_path.free_space_c_over_n_db(
            budget.eirp_dbw, budget.g_over_t_db_k, budget.bandwidth_hz, self.frequency_mhz, self._distance_km(budget)
        )
        return c_over_n_db - budget.other_loss_db - budget.required_c_over_n_db
