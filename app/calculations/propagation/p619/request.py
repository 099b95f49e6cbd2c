"""The request for a path between the ground and space."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.input_checks import WithAccept, input_check
from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import Latitude, Longitude
from app.calculations.core.rules import one_of, unused
from app.calculations.core.work import Work
from app.calculations.propagation.p528 import LAYERS
from app.calculations.propagation.p2109 import Building
from app.calculations.shared.alternatives import resolved
from app.calculations.shared.percentages import quantile_caveats
from app.calculations.shared.place import (
    NOT_IN_METRES,
    Locator,
    RequiredLatitude,
    RequiredLongitude,
    WithLocators,
    locator_of,
)
from app.datasets.maps.climate import Site
from app.datasets.maps.layers import VAPOUR_CONTENT, VAPOUR_DENSITY
from app.domain.errors import InputError
from app.domain.propagation.atmosphere import VAPOUR_SCALE_KM
from app.domain.propagation.p619 import geometry, humidity, polarization, totals
from app.domain.sphere import arc_and_bearing

_MOST_VAPOUR_G_M3 = 50
"""Saturated air holds this at 40 °C."""
_GEOSTATIONARY_ERRORS_KM = {"radius": 42_164, "altitude in metres": 35_786_000, "radius in metres": 42_164_000}


class Mismatch(Input):
    """How the polarisations of the wave and the antenna differ (§ 2.2)."""

    loss_db: float | None = Field(
        default=None, ge=0, le=100, description="Polarisation mismatch loss, Axp, if it is known."
    )
    xpd_db: float | None = Field(
        default=None,
        ge=0,
        le=100,
        description="Cross-polar discrimination of the path, Rxpd. Alternative to `loss_db`.",
    )
    electron_content_per_m2: float | None = Field(
        default=None,
        ge=1e14,
        le=1e20,
        description="Total electron content along the path, NT, for the Faraday rotation of a linearly polarised "
        "wave. Alternative to `loss_db`.",
    )
    magnetic_field_t: float | None = Field(
        default=None,
        ge=1e-7,
        le=1e-3,
        description="With the electron content, the mean magnetic field along the path, Bav.",
    )
    crossed: bool = Field(default=False, description="Whether the two antennas are orthogonal.")

    @model_validator(mode="after")
    def _given_once(self) -> Self:
        one_of(self, "loss_db", "xpd_db", ("electron_content_per_m2", "magnetic_field_t"))
        if self.loss_db is not None:
            unused(self, ["crossed"], "with loss_db")
        return self

    def _rotation(self, frequency_ghz: float) -> float | None:
        if self.electron_content_per_m2 is None or self.magnetic_field_t is None:
            return None
        return polarization.faraday_rotation(frequency_ghz, self.electron_content_per_m2, self.magnetic_field_t)

    def mismatch_db(self, frequency_ghz: float) -> float:
        """Polarisation mismatch loss, Axp."""
        if self.xpd_db is not None:
            return polarization.depolarization_db(self.xpd_db, self.crossed)
        if (rotation := self._rotation(frequency_ghz)) is not None:
            return polarization.faraday_db(rotation, self.crossed)
        assert self.loss_db is not None
        return self.loss_db

    def depends_on_faraday_null(self, frequency_ghz: float) -> bool:
        """Whether Axp is great only at the exact angle that the ionosphere is taken to turn the wave by."""
        rotation = self._rotation(frequency_ghz)
        return rotation is not None and polarization.near_faraday_null(rotation, self.crossed)


class Obstacle(Input):
    """A ridge or wall on the azimuth of the space station, taken as a knife edge (§ 2.6)."""

    distance_km: float = Field(ge=0.005, le=200, description="Distance from the earth station to the obstacle.")
    height_km: float = Field(ge=0, le=10, description="Height of the obstacle's top above sea level.")


class P619Request(WithAccept, WithLocators):
    """An earth station and a space station. The loss is the same in both directions."""

    frequency_mhz: float = Field(ge=100, le=100_000, description="Frequency, f.")
    earth_locator: Locator | None = locator_of("earth station")
    earth_latitude_deg: RequiredLatitude = resolved("The earth station's latitude, φt.")
    earth_longitude_deg: RequiredLongitude = resolved("The earth station's longitude.")
    earth_height_km: Annotated[float, NOT_IN_METRES] = Field(
        ge=0, le=10, description="Height of the earth station's antenna above sea level, Ht."
    )
    space_latitude_deg: Latitude = Field(description="Latitude of the sub-satellite point, φs.")
    space_longitude_deg: Longitude = Field(description="Longitude of the sub-satellite point.")
    space_height_km: float = Field(ge=15, le=1e10, description="Altitude of the space station, Hs.")
    time_percent: float = Field(
        ge=0.001, le=99.999, description="Percentage of time for which the loss is not exceeded, p."
    )
    n_wet: float = Field(ge=0, le=300, description="The median wet term of the surface refractivity, Nwet (P.453).")
    water_vapour_density_g_m3: float | None = Field(
        default=None,
        ge=0,
        le=_MOST_VAPOUR_G_M3,
        description="Water vapour at the earth station, ρ: the density that is not exceeded for `time_percent`. By "
        "default from the maps of P.836, and at most their median. Without those, the loss is for the mean global "
        "atmosphere, and its worst case for the dry air that `n_wet` suggests.",
    )
    earth_gain_dbi: float = Field(
        ge=-50,
        le=90,
        description="The earth station's gain along the path, Ga. It is used only for scintillation, which a large "
        "dish averages out, and is not taken off the loss.",
    )
    entry: Literal["single", "multiple"] = Field(
        default="single",
        description="Which total is given as the basic transmission loss: that for a `single` interferer "
        "(equation 14), or that for one of `multiple` interferers whose powers are added (equation 15).",
    )
    polarization: Mismatch | None = Field(
        default=None, description="The polarisation mismatch; by default 3 dB, with a warning."
    )
    obstacle: Obstacle | None = Field(
        default=None, description="Terrain or a building that may hide the space station."
    )
    clutter_location_percent: float | None = Field(
        default=None,
        ge=0.1,
        le=99.9,
        description="For an urban site, percentage of locations at which the clutter loss is not exceeded.",
    )
    building: Building | None = Field(default=None, description="The building, for an earth station indoors.")

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        if self.clutter_location_percent is not None and self.frequency_mhz < 10_000:
            raise InputError(
                "The clutter model (P.2108 § 3.3) starts at 10 GHz. Leave this field out at lower frequencies.",
                "clutter_location_percent",
                code="out_of_range",
            )
        most_g_m3 = _MOST_VAPOUR_G_M3 / humidity.at_sea_level_g_m3(1, self.earth_height_km)
        if self.water_vapour_density_g_m3 is not None and self.water_vapour_density_g_m3 > most_g_m3:
            message = f"At {self.earth_height_km:g} km, give at most {most_g_m3:.3g} g/m³, the density at that height."
            raise InputError(message, "water_vapour_density_g_m3", code="out_of_range")
        return self

    @input_check
    def _time_is_in_percent(self) -> Iterator[Caveat]:
        return (caveat.within("time_percent") for caveat in quantile_caveats(self.time_percent))

    @input_check
    def _orbit_is_plausible(self) -> Iterator[Caveat]:
        for what, height_km in _GEOSTATIONARY_ERRORS_KM.items():
            if math.isclose(self.space_height_km, height_km, rel_tol=0.007):
                message = f"{self.space_height_km:.10g} is the geostationary orbit's {what}. Its altitude is 35786 km."
                yield Caveat(code="unusual_height", message=message, location="space_height_km")

    def work(self) -> Work:
        return {"path_points": LAYERS}

    def line_and_azimuth(self) -> tuple[geometry.Line, float]:
        """The straight line to the space station, and its azimuth in degrees."""
        earth = np.radians([self.earth_latitude_deg, self.earth_longitude_deg])
        space = np.radians([self.space_latitude_deg, self.space_longitude_deg])
        arc, bearing = arc_and_bearing(*earth, *space)
        return geometry.Line(self.earth_height_km, self.space_height_km, float(arc)), math.degrees(bearing)

    def vapour_g_m3(self) -> float | None:
        """The density as given, or that of dry air by the maps; None without either."""
        if self.water_vapour_density_g_m3 is not None:
            return self.water_vapour_density_g_m3
        site = Site(self.earth_latitude_deg, self.earth_longitude_deg, self.earth_height_km)
        exceeded_percent = min(max(100 - self.time_percent, 50), 99)
        density_g_m3 = site.vapour(VAPOUR_DENSITY, exceeded_percent)
        if density_g_m3 is None:
            return None
        # Dry air often thins faster than the reference profile, which would then hold more vapour than there is.
        if (content_kg_m2 := site.vapour(VAPOUR_CONTENT, exceeded_percent)) is not None:
            density_g_m3 = min(density_g_m3, content_kg_m2 / VAPOUR_SCALE_KM)
        if self.time_percent < 1:
            return humidity.drier_g_m3(density_g_m3, self.earth_latitude_deg, self.time_percent)
        return density_g_m3

    def link(self) -> totals.Link:
        """The path in the terms of the method."""
        frequency_ghz = self.frequency_mhz / 1000
        line, _ = self.line_and_azimuth()
        mismatch = self.polarization
        obstacle = self.obstacle
        building = self.building
        return totals.Link(
            line=line,
            frequency_ghz=frequency_ghz,
            percent=self.time_percent,
            latitude_deg=self.earth_latitude_deg,
            n_wet=self.n_wet,
            gain_dbi=self.earth_gain_dbi,
            polarization_db=polarization.TYPICAL_DB if mismatch is None else mismatch.mismatch_db(frequency_ghz),
            vapour_g_m3=self.vapour_g_m3(),
            ridge=None if obstacle is None else totals.Ridge(obstacle.distance_km, obstacle.height_km),
            clutter_percent=self.clutter_location_percent,
            indoors=None if building is None else totals.Indoors(building.kind, building.probability_percent),
        )
