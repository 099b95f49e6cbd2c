"""Point-to-area field strength (P.1546-6 Annex 5, in the order of Annex 6)."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.propagation.terrestrial.p1546_curves import (
    clearance_km,
    deviate,
    edge_db,
    log_blend,
    max_field_db,
    mixed_path_db,
)
from app.domain.propagation.terrestrial.p1812 import location_sigma_db

ENVIRONMENTS = ("rural", "suburban", "urban", "dense_urban", "sea")
_RURAL, _SEA = 0, 4
_SIGMA_WITHOUT_TERRAIN_DB = np.array([12.0, 10, 8, 8, 0])


@dataclass(frozen=True)
class Inputs:
    """A value for each path. NaN stands for what is not known or does not apply."""

    frequency_mhz: Array
    time_percent: Array
    location_percent: Array
    tx_height_m: Array
    rx_height_m: Array
    environment: Ints
    tx_clutter_m: Array
    rx_clutter_m: Array
    area_width_m: Array
    distance_km: Array
    sea_fraction: Array
    warm_sea: Bools
    effective_height_m: Array
    ground_fall_m: Array
    """The ground at the transmitter less that at the receiver; 0 without terrain."""
    tx_clearance_deg: Array
    rx_clearance_deg: Array


@dataclass(frozen=True)
class Field:
    """The field strength for 1 kW e.r.p. and its parts; NaN for a step that does not apply."""

    field_db: Array
    loss_db: Array
    max_field_db: Array
    curve_db: Array
    clearance_correction_db: Array
    troposcatter_db: Array
    rx_height_correction_db: Array
    tx_clutter_correction_db: Array
    slope_correction_db: Array
    location_sigma_db: Array


def entry_height_m(path: Inputs) -> Array:
    """h1 (§ 3). Without terrain, a short land path goes from the mast's height over to the effective height."""
    part = np.clip((path.distance_km - 3) / 12, 0, 1)
    blended = np.where(
        part > 0, path.tx_height_m + (path.effective_height_m - path.tx_height_m) * part, path.tx_height_m
    )
    return np.where(np.isnan(path.rx_clearance_deg) & (path.sea_fraction < 1), blended, path.effective_height_m)


def field_strength(curves: Array, path: Inputs) -> Field:
    """Steps 1 to 20."""
    frequency, percent, true_km, h1 = path.frequency_mhz, path.time_percent, path.distance_km, entry_height_m(path)
    distance, root = np.maximum(true_km, 1), np.sqrt(frequency)
    rise_km = (path.tx_height_m - path.rx_height_m + path.ground_fall_m) / 1000
    slant = np.hypot(true_km, rise_km)
    most = max_field_db(true_km, percent, path.sea_fraction) + 20 * np.log10(true_km / slant)
    curve = mixed_path_db(curves, frequency, percent, h1, distance, path.sea_fraction, path.warm_sea, most)

    has_terrain = ~np.isnan(path.rx_clearance_deg)
    clearance = edge_db(0.036 * root) - edge_db(0.065 * np.clip(path.rx_clearance_deg, 0.55, 40) * root)  # § 11
    scatter = _troposcatter_db(path, distance)
    receiver = _rx_height_correction_db(path, h1, distance)
    clutter = -edge_db(_clutter_nu(root, path.tx_clutter_m - path.tx_height_m))  # § 10
    slope = 20 * np.log10(distance / np.hypot(distance, rise_km))  # § 14
    field = np.fmax(curve + clearance * has_terrain, scatter) + receiver + clutter + slope

    nearest = np.hypot(0.04, rise_km)  # § 15
    short = log_blend(slant, nearest, np.hypot(1, rise_km), 106.9 - 20 * np.log10(nearest), field)
    field = np.where(true_km >= 1, field, np.where(true_km <= 0.04, 106.9 - 20 * np.log10(slant), short))

    by_area = location_sigma_db(frequency / 1000, path.area_width_m) * (path.environment != _SEA)  # § 12
    sigma = np.where(has_terrain & (path.environment != _SEA), by_area, _SIGMA_WITHOUT_TERRAIN_DB[path.environment])
    field = np.minimum(field + np.where(path.location_percent == 50, 0, deviate(path.location_percent) * sigma), most)
    return Field(
        field, 139.3 - field + 20 * np.log10(frequency), most, curve, np.where(has_terrain, clearance, np.nan), scatter,
        receiver, np.where(np.isnan(path.tx_clutter_m), np.nan, clutter), slope, sigma,
    )  # fmt: skip


def _troposcatter_db(path: Inputs, distance_km: Array) -> Array:
    """§ 13."""
    angle = np.maximum(np.degrees(distance_km / (6370 * 4 / 3)) + path.tx_clearance_deg + path.rx_clearance_deg, 0)
    decades = np.log10(path.frequency_mhz)
    spectrum, time = 5 * decades - 2.5 * (decades - 3.3) ** 2, 10.1 * np.log10(50 / path.time_percent) ** 0.7
    return np.asarray(24.4 - 20 * np.log10(distance_km) - 10 * angle - spectrum + 0.15 * 325 + time)


def _clutter_nu(root_frequency: Array, depth_m: Array) -> Array:
    """ν for an antenna that lies a depth below the clutter across a street (equations 28 and 30)."""
    return np.asarray(
        0.0108 * root_frequency * np.sign(depth_m) * np.sqrt(depth_m * np.degrees(np.arctan(depth_m / 27)))
    )


def _rx_height_correction_db(path: Inputs, h1: Array, distance_km: Array) -> Array:
    """§ 9."""
    frequency, height = path.frequency_mhz, path.rx_height_m
    per_decade = 3.2 + 6.2 * np.log10(frequency)
    open_country = per_decade * np.log10(height / 10)

    clutter = np.maximum((1000 * distance_km * path.rx_clutter_m - 15 * h1) / (1000 * distance_km - 15), 1)
    shadowed = 6.03 - edge_db(_clutter_nu(np.sqrt(frequency), clutter - height))
    built_up = np.where(height < clutter, shadowed, per_decade * np.log10(height / clutter))
    built_up -= per_decade * np.log10(10 / np.minimum(clutter, 10))

    own, nominal = clearance_km(frequency, h1, height), clearance_km(frequency, h1, 10)
    between = np.where(distance_km <= own, 0, log_blend(distance_km, own, nominal, 0, open_country))
    at_sea = np.where((height >= 10) | (distance_km >= nominal), open_country, between)
    return np.select([path.environment == _RURAL, path.environment == _SEA], [open_country, at_sea], built_up)


def terrain_features(distance_km: Array, height_m: Array, ends: Ints, tx_m: float, rx_m: float) -> Array:
    """For the paths to some points of a profile, along the first axis: the effective height (NaN if fewer than two
    points lie where the ground is averaged), the fall of the ground, and both clearance angles (§§ 3, 4.3 and 11)."""
    length, mast = distance_km[ends], height_m[0] + tx_m
    reach = np.minimum(np.searchsorted(distance_km, 15, side="right") - 1, ends)
    first = np.minimum(np.searchsorted(distance_km, np.where(length >= 15, 3, 0.2 * length)), reach)
    near = slice(1, max(int(reach.max()), 1) + 1)
    step = distance_km[near] - distance_km[: near.stop - 1]
    area = np.append(0, np.cumsum(step * (height_m[near] + height_m[: near.stop - 1]) / 2))
    mean = (area[reach] - area[first]) / np.where(reach > first, distance_km[reach] - distance_km[first], np.nan)
    from_tx = np.maximum.accumulate((height_m[near] - mast) / distance_km[near])[np.maximum(reach - 1, 0)]

    from_rx = np.empty(len(ends))
    window = int((ends - np.searchsorted(distance_km, length - 16.000001)).max()) + 1
    size = max(250_000 // window, 1)
    for start in range(0, len(ends), size):
        at = ends[start : start + size, None]
        before = np.maximum(at - np.arange(1, window + 1), 0)
        back = distance_km[at] - distance_km[before]
        slopes = np.where(back <= 16, (height_m[before] - height_m[at] - rx_m) / back, -np.inf).max(axis=1)
        from_rx[start : start + size] = np.where(np.isfinite(slopes), slopes, 0)
    return np.array(
        [mast - mean, height_m[0] - height_m[ends], *np.degrees(np.arctan([from_tx / 1000, from_rx / 1000]))]
    )
