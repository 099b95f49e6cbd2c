"""What is P.452-18's own in its clear-air method: gases, its troposcatter, and no clutter near the antennas."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from app.domain.arrays import Array, Bools, Values
from app.domain.errors import InputError
from app.domain.propagation.gases import Air, vapour_pressure_hpa
from app.domain.propagation.terrestrial.clear_air import Losses, geometry_of, losses, troposcatter_base_db
from app.domain.propagation.terrestrial.climate import annual_percent
from app.domain.propagation.terrestrial.link import Link
from app.domain.propagation.terrestrial.profile_analysis import Geometry

_BARE_KM = 0.05
"""Clutter this close to an antenna is ignored."""
_SCATTER_VAPOUR_G_M3 = 3.0
_LEAST_PERCENT = 0.001


def for_average_year(link: Link, is_of_worst_month: Bools | bool) -> Link:
    """The link with its percentages of the worst month converted to those of the year (equation 1)."""
    if not np.count_nonzero(is_of_worst_month):
        return link
    annual = annual_percent(link.percent, link.centre_latitude_deg, link.zones.sea_fraction)
    percent = np.where(is_of_worst_month, annual, link.percent)
    if percent.min() < _LEAST_PERCENT:
        message = (
            f"This worst-month percentage equals {percent.min():.2g} % of the average year, and the method starts at "
            "0.001 %."
        )
        raise InputError(message, "time_percent", code="out_of_range")
    return replace(link, percent=percent)


def p452(link: Link, tx_gain_dbi: Values, rx_gain_dbi: Values, pressure_hpa: Values, temperature_c: Values) -> Losses:
    """The loss on each path, and its parts. The gains are those towards the horizon."""
    return losses_over(link, analysed(link), tx_gain_dbi, rx_gain_dbi, pressure_hpa, temperature_c)


def analysed(link: Link) -> Geometry:
    """All that the method takes from the profiles. It depends neither on the frequency nor on the time."""
    return geometry_of(link, _BARE_KM)


def losses_over(
    link: Link, path: Geometry, tx_gain_dbi: Values, rx_gain_dbi: Values, pressure_hpa: Values, temperature_c: Values
) -> Losses:
    """The losses on analysed paths. With percentages in a column, those that depend on time have a row for each."""
    scatter_db_per_km, surface_db_per_km = _gases_db_per_km(link, pressure_hpa, temperature_c + 273.15)
    coupling_db = 0.051 * np.exp(0.055 * (tx_gain_dbi + rx_gain_dbi))  # Lc, equation 45b
    fixed_db = 190 + coupling_db - scatter_enhancement_db(link.percent)
    scatter_db = fixed_db + troposcatter_base_db(link, path) + scatter_db_per_km * path.distance_km  # equation 45
    return losses(
        link, path, gas_db_per_km=surface_db_per_km, troposcatter_db=scatter_db, obstruction_mrad=path.slope_excess
    )


def scatter_enhancement_db(percent: Values) -> Array:
    """How far the troposcatter loss falls below its median: the last term of equation 45."""
    return np.asarray(10.1 * np.log10(50 / percent) ** 0.7)


@lru_cache(maxsize=16)
def _both_airs(pressure_hpa: float, temperature_k: float, density_g_m3: float) -> Air:
    """The air for troposcatter, and below it that for the other mechanisms. Most requests have the same."""
    densities = np.array([[_SCATTER_VAPOUR_G_M3], [density_g_m3]])
    return Air(pressure_hpa, vapour_pressure_hpa(densities, temperature_k), temperature_k)


def _gases_db_per_km(link: Link, pressure_hpa: Values, temperature_k: Values) -> tuple[Values, Values]:
    """The attenuation by gases for troposcatter, and for the other mechanisms, whose air is wetter over sea.

    The sum over the spectral lines is costly. The branches give the same result, and each finds it as few times as the
    paths' weather, humidity and frequencies allow.
    """

    def attenuation(density_g_m3: Array) -> Array:
        air = Air(pressure_hpa, vapour_pressure_hpa(density_g_m3, temperature_k), temperature_k)
        return air.db_per_km(link.frequency)

    density = 7.5 + 2.5 * link.zones.sea_fraction  # equation 9a
    pressure = np.asarray(pressure_hpa)
    temperature = np.asarray(temperature_k)
    is_one_weather = pressure.size == temperature.size == 1
    is_one_frequency = np.asarray(link.frequency).size == 1
    if is_one_weather and not np.count_nonzero(density != density[0]):
        air = _both_airs(pressure.item(), temperature.item(), density.item(0))
        if is_one_frequency:
            both = air.db_per_km(link.frequency)
            return both.item(0), both.item(1)
        # The links of a register share few channels.
        channels, channel = np.unique(link.frequency, return_inverse=True)
        for_scatter, for_others = air.db_per_km(channels)[:, channel]
        return for_scatter, for_others
    if not (is_one_frequency and is_one_weather):
        for_scatter, for_others = attenuation(np.array([np.full_like(density, _SCATTER_VAPOUR_G_M3), density]))
        return for_scatter, for_others
    # Neighbouring paths of a radial often share a density, so each run of equal densities is worked out once.
    starts_run = np.append(True, density[1:] != density[:-1])
    found = attenuation(np.append(_SCATTER_VAPOUR_G_M3, density[starts_run])[:, None]).ravel()
    for_scatter, for_each_run = found[:1], found[1:]
    return for_scatter, for_each_run[starts_run.cumsum() - 1]
