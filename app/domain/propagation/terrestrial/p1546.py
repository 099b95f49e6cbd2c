"""Point-to-area field strength (P.1546-6 Annex 5, in the order of Annex 6)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Bools, Ints, Values
from app.domain.decibels import to_db
from app.domain.errors import InputError
from app.domain.propagation.terrestrial.p1546_curves import (
    clearance_km,
    deviate,
    edge_db,
    log_blend,
    max_field_db,
    mixed_path_db,
)
from app.domain.propagation.terrestrial.p1546_ground import Ground
from app.domain.propagation.terrestrial.p1812 import location_sigma_db

ENVIRONMENTS = ("rural", "suburban", "urban", "dense_urban", "sea")
_RURAL = ENVIRONMENTS.index("rural")
_SEA = ENVIRONMENTS.index("sea")
_SIGMA_WITHOUT_TERRAIN_DB = np.array([12.0, 10, 8, 8, 0])
"""The standard deviation with location for each of `ENVIRONMENTS` (§ 12)."""
FREE_SPACE_UP_TO_KM = 0.04


@dataclass(frozen=True)
class Stations:
    """The stations at the ends of some paths. Each field has a value for each path, or one for all."""

    frequency_mhz: Values
    time_percent: Values
    tx_height_m: Values
    """The antenna's height above the ground, as is the receiver's."""
    rx_height_m: Values
    environment: Ints | int
    """The surroundings of the receiver, as an index of `ENVIRONMENTS`."""
    location_percent: Values = 50.0
    erp_kw: Values = 1.0
    tx_clutter_m: Values = math.nan
    """The clutter's height at the transmitter, R1; NaN for no correction."""
    rx_clutter_m: Values = math.nan
    """The clutter's height at the receiver, R2. It is needed in built-up areas."""
    area_width_m: Values = math.nan
    """The width of the area of location variability, wa. With terrain it is needed on land, except at 50 %."""


@dataclass(frozen=True)
class Field:
    """The field strength on each path. Its parts are for 1 kW e.r.p., and NaN for a step that does not apply."""

    field_dbuv_m: Array
    loss_db: Array
    h1_m: Array
    """The height at which the curves were read."""
    low_over_sea: Bools
    """Where h1 is below 3 m on a path that is all sea, so that the method is not reliable (§ 3.3)."""
    max_field_db: Array
    curve_db: Array
    clearance_correction_db: Array
    troposcatter_db: Array
    rx_height_correction_db: Array
    tx_clutter_correction_db: Array
    slope_correction_db: Array
    location_sigma_db: Array


def entry_height_m(stations: Stations, ground: Ground) -> Array:
    """The height at which the curves are read, h1 (§ 3). Paths outside the method's range are refused."""
    # Without terrain, h1 over land goes from the mast's height at 3 km over to the effective height at 15 km.
    mast_m = stations.tx_height_m
    part = np.clip((ground.distance_km - 3) / 12, 0, 1)
    blended = np.where(part > 0, mast_m + (ground.effective_height_m - mast_m) * part, mast_m)
    all_sea = ground.sea_fraction == 1
    h1 = np.where(ground.has_terrain | all_sea, ground.effective_height_m, blended)

    longest_km = ground.distance_km.max()
    if longest_km > 1000 + 1e-9:
        raise InputError(f"The path is {longest_km:g} km long, and P.1546 ends at 1000 km.", code="out_of_range")
    if np.isnan(h1).any():
        raise InputError(
            "The effective height needs two points of the profile from 3 to 15 km, or from 0.2 d to d on a shorter "
            "path. Give a finer profile.",
            "profile",
        )
    if h1.max() > 3000 or (h1[all_sea] < 1).any():
        raise InputError(
            "P.1546 is valid for an effective transmitting height h1 up to 3000 m, and over sea from 1 m.",
            "tx_height_m",
            code="out_of_range",
        )
    return h1


def p1546(curves: Callable[[], Array], stations: Stations, ground: Ground) -> Field:
    """Steps 1 to 20. `curves` supplies the tabulated field strengths, and is asked once the paths are found valid."""
    h1 = entry_height_m(stations, ground)
    frequency = np.broadcast_to(stations.frequency_mhz, h1.shape)
    percent = np.broadcast_to(stations.time_percent, h1.shape)
    root_frequency = np.sqrt(frequency)
    sea = ground.sea_fraction
    true_km = ground.distance_km
    distance = np.maximum(true_km, 1)  # A shorter path is taken at 1 km, up to step 17.
    rise_km = (stations.tx_height_m - stations.rx_height_m + ground.fall_m) / 1000
    slant_km = np.hypot(true_km, rise_km)
    most = max_field_db(true_km, percent, sea) + 20 * np.log10(true_km / slant_km)  # Emax, with the slope correction
    curve = mixed_path_db(curves(), frequency, percent, h1, distance, sea, ground.warm_sea, most)  # steps 1 to 11

    clearance_deg = np.clip(ground.rx_clearance_deg, 0.55, 40)
    clearance = edge_db(0.036 * root_frequency) - edge_db(0.065 * clearance_deg * root_frequency)  # step 12, § 11
    field = np.where(ground.has_terrain, curve + clearance, curve)
    scatter = _troposcatter_db(frequency, percent, ground, distance)  # step 13; NaN without terrain
    receiver = _rx_height_correction_db(stations, frequency, h1, distance)  # step 14
    clutter = -edge_db(_clutter_nu(root_frequency, stations.tx_clutter_m - stations.tx_height_m))  # step 15, § 10
    slope = 20 * np.log10(distance / np.hypot(distance, rise_km))  # step 16, § 14
    field = np.fmax(field, scatter) + receiver + clutter + slope

    # Step 17 (§ 15): below 1 km, the field goes over to that of free space.
    nearest_km = np.hypot(FREE_SPACE_UP_TO_KM, rise_km)
    blended = log_blend(slant_km, nearest_km, np.hypot(1, rise_km), 106.9 - 20 * np.log10(nearest_km), field)
    short = np.where(true_km <= FREE_SPACE_UP_TO_KM, 106.9 - 20 * np.log10(slant_km), blended)
    field = np.where(true_km >= 1, field, short)

    # Step 18 (§ 12).
    by_area = location_sigma_db(frequency / 1000, stations.area_width_m)
    is_by_area = ground.has_terrain & (stations.environment != _SEA)
    sigma = np.where(is_by_area, by_area, _SIGMA_WITHOUT_TERRAIN_DB[stations.environment])
    field = np.where(stations.location_percent == 50, field, field + deviate(stations.location_percent) * sigma)

    field = np.minimum(field, most)  # step 19
    return Field(
        field_dbuv_m=field + to_db(stations.erp_kw),
        loss_db=139.3 - field + 20 * np.log10(frequency),  # step 20
        h1_m=h1,
        low_over_sea=(sea == 1) & (h1 < 3),
        max_field_db=most,
        curve_db=curve,
        clearance_correction_db=np.where(ground.has_terrain, clearance, np.nan),
        troposcatter_db=scatter,
        rx_height_correction_db=receiver,
        tx_clutter_correction_db=np.where(np.isnan(stations.tx_clutter_m), np.nan, clutter),
        slope_correction_db=slope,
        location_sigma_db=sigma,
    )


def _troposcatter_db(frequency_mhz: Array, percent: Array, ground: Ground, distance_km: Array) -> Array:
    """The field strength by tropospheric scatter, Ets (§ 13)."""
    arc_deg = np.degrees(distance_km / (6370 * 4 / 3))
    angle_deg = np.maximum(arc_deg + ground.tx_clearance_deg + ground.rx_clearance_deg, 0)  # θs
    decades = np.log10(frequency_mhz)
    frequency_loss = 5 * decades - 2.5 * (decades - 3.3) ** 2  # Lf
    time_gain = 10.1 * np.log10(50 / percent) ** 0.7  # Gt
    return np.asarray(24.4 - 20 * np.log10(distance_km) - 10 * angle_deg - frequency_loss + 0.15 * 325 + time_gain)


def _clutter_nu(root_frequency: Array, depth_m: Values) -> Array:
    """ν for an antenna that lies a depth below the clutter across a street (equations 28 and 30)."""
    return np.asarray(
        0.0108 * root_frequency * np.sign(depth_m) * np.sqrt(depth_m * np.degrees(np.arctan(depth_m / 27)))
    )


def _rx_height_correction_db(stations: Stations, frequency: Array, h1: Array, distance_km: Array) -> Array:
    """The correction from the height that the curves are for to that of the receiving antenna (§ 9)."""
    height = stations.rx_height_m
    per_decade = 3.2 + 6.2 * np.log10(frequency)  # Kh2
    open_country = per_decade * np.log10(height / 10)

    # In built-up areas the reference is R2', the clutter's height allowing for the angle at which the ray arrives.
    clutter = np.maximum((1000 * distance_km * stations.rx_clutter_m - 15 * h1) / (1000 * distance_km - 15), 1)
    shadowed = 6.03 - edge_db(_clutter_nu(np.sqrt(frequency), clutter - height))
    built_up = np.where(height < clutter, shadowed, per_decade * np.log10(height / clutter))
    built_up -= per_decade * np.log10(10 / np.minimum(clutter, 10))  # The curves are for at least 10 m.

    # At sea, a low antenna's correction sets in between the distances that clear 0.6 of the Fresnel zone at its own
    # height and at 10 m.
    own_km = clearance_km(frequency, h1, height)
    nominal_km = clearance_km(frequency, h1, 10)
    between = np.where(distance_km <= own_km, 0, log_blend(distance_km, own_km, nominal_km, 0, open_country))
    at_sea = np.where((height >= 10) | (distance_km >= nominal_km), open_country, between)
    on_land = np.where(stations.environment == _RURAL, open_country, built_up)
    return np.where(stations.environment == _SEA, at_sea, on_land)
