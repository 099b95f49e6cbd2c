"""The unfaded signal of a hop, and how it fades. Neither depends on its interferers or its objectives."""

from dataclasses import dataclass, replace

import numpy as np

from app.calculations.degradation.hop.case import cross_polar_on, rain_on, selective_on
from app.calculations.degradation.hop.path import HopTerrain, section_of
from app.calculations.degradation.hop.request import HopRequest
from app.calculations.interference.registers.link_columns import columns_of
from app.calculations.interference.registers.links import LinkFields
from app.calculations.propagation.common.fading import climate_value
from app.domain.availability.hop import Fades, gas_loss_db
from app.domain.interference.links import Links
from app.domain.propagation.p530.clearance import Section
from app.domain.propagation.p530.diversity import Diversity
from app.domain.propagation.p530.multipath import MultipathPath, has_multipath


@dataclass(frozen=True)
class Prediction:
    """A hop before interference."""

    request: HopRequest
    terrain: HopTerrain
    section: Section
    own: LinkFields
    """The hop as a link of a register, on the ground of its section."""
    link: Links
    """The same as columns."""
    gas_db: float
    path: MultipathPath | None
    """None if the hop is too short for multipath."""
    rain_rate_mm_h: float
    fades: Fades

    @property
    def unobstructed_dbw(self) -> float:
        """The wanted level without diffraction or fading."""
        return float(self.link.carrier_dbw[0]) - self.gas_db

    @property
    def threshold_dbw(self) -> float:
        """The receiver's threshold without interference."""
        return _threshold_dbw(self.request, float(self.link.noise_dbw[0]))

    @property
    def unobstructed_margin_db(self) -> float:
        """The flat fade margin without diffraction or interference."""
        return self.unobstructed_dbw - self.threshold_dbw

    def with_radio(self, request: HopRequest) -> "Prediction":
        """For a request that differs only in `tx_power_dbw`, its threshold, its signatures and `cross_polar`."""
        assert request.tx_power_dbw is not None
        assert self.request.tx_power_dbw is not None
        more_db = request.tx_power_dbw - self.request.tx_power_dbw
        return replace(
            self,
            request=request,
            own=self.own.model_copy(update={"tx_power_dbw": request.tx_power_dbw}),
            link=replace(self.link, eirp_dbw=self.link.eirp_dbw + more_db, carrier_dbw=self.link.carrier_dbw + more_db),
            fades=replace(
                self.fades,
                selective=selective_on(request, self.section),
                cross_polar=cross_polar_on(request, self.section, self.rain_rate_mm_h),
            ),
        )


def predict(request: HopRequest, terrain: HopTerrain) -> Prediction:
    """The hop over its terrain."""
    # The path (P.530 § 2.2).
    section = section_of(request, terrain.points)

    # The unfaded signal (§ 2.1).
    own = request.link(
        tx_ground_m=section.tx_altitude_m - request.tx_height_m, rx_ground_m=section.rx_altitude_m - request.rx_height_m
    )
    gas_db = gas_loss_db(request.frequency_mhz / 1000, section.length_km, request.water_vapour_g_m3)

    # Its fading (§§ 2.3, 2.4.1, 4, 5.1 and 6.2), in the climate of the path's centre.
    latitude_deg, longitude_deg = request.placed().course().places_deg(np.array(section.length_km / 2)).tolist()
    path = _multipath_path(request, section, latitude_deg, longitude_deg)
    rain_rate_mm_h = climate_value(request, "rain_rate_mm_h", latitude_deg, longitude_deg)
    fades = Fades(
        multipath=None if path is None else path.fading(),
        diversity=_diversity(request, section),
        rain=rain_on(request, section, rain_rate_mm_h),
        selective=selective_on(request, section),
        cross_polar=cross_polar_on(request, section, rain_rate_mm_h),
    )
    return Prediction(request, terrain, section, own, columns_of([own]), gas_db, path, rain_rate_mm_h, fades)


def _threshold_dbw(request: HopRequest, noise_dbw: float) -> float:
    if request.threshold_dbw is not None:
        return request.threshold_dbw
    assert request.required_c_over_n_db is not None
    return noise_dbw + request.required_c_over_n_db


def _multipath_path(
    request: HopRequest, section: Section, latitude_deg: float, longitude_deg: float
) -> MultipathPath | None:
    if not has_multipath(section.length_km):
        return None
    return MultipathPath(
        frequency_ghz=request.frequency_mhz / 1000,
        distance_km=section.length_km,
        tx_altitude_m=section.tx_altitude_m,
        rx_altitude_m=section.rx_altitude_m,
        mean_ground_m=section.mean_ground_m,
        log_k=climate_value(request, "log_k", latitude_deg, longitude_deg),
        dn75=climate_value(request, "dn75", latitude_deg, longitude_deg),
    )


def _diversity(request: HopRequest, section: Section) -> Diversity | None:
    given = request.diversity
    if given is None:
        return None
    return Diversity(
        frequency_ghz=request.frequency_mhz / 1000,
        distance_km=section.length_km,
        antenna_spacing_m=0.0 if given.antenna_spacing_m is None else given.antenna_spacing_m,
        frequency_spacing_ghz=0.0 if given.frequency_spacing_mhz is None else given.frequency_spacing_mhz / 1000,
        gain_difference_db=0.0 if given.gain_difference_db is None else given.gain_difference_db,
    )
