"""What is P.1812-8's own: its troposcatter, location variability, building entry and field strength."""

import math
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Bools, Values
from app.domain.decibels import to_db
from app.domain.errors import InputError
from app.domain.propagation.approximations import inverse_normal
from app.domain.propagation.terrestrial.clear_air import Losses, geometry_of, losses, troposcatter_base_db
from app.domain.propagation.terrestrial.link import Link
from app.domain.propagation.terrestrial.paths import SEA, Paths

SHORTEST_KM = 0.25
LONGEST_KM = 3000.0


@dataclass(frozen=True)
class Locations:
    """The receivers' surroundings. Each field has a value for each path, or one for all."""

    percent: Values = 50.0
    """The share of the locations at which the loss is not exceeded, pL."""
    sigma_db: Values = math.nan
    """The standard deviation with location, σL; NaN if it is not given."""
    area_width_m: Values = math.nan
    """Or the width of the area that σL follows from, wa. With neither, the loss does not vary outdoors."""
    indoors: Bools | bool = False
    entry_db: Values = 0.0
    """The median loss into the building, Lbe; 0 outdoors."""
    entry_sigma_db: Values = 0.0
    """Its standard deviation, σbe; 0 outdoors."""


@dataclass(frozen=True)
class Prediction:
    """The result on each path."""

    loss_db: Array
    field_dbuv_m: Array
    sigma_db: Array
    """The standard deviation with location, building entry included, σloc."""
    median: Losses
    """The losses at 50 % of locations outdoors."""


def check_lengths(paths: Paths) -> None:
    """Refuses paths that are too short or too long for the method."""
    if paths.length_km.min() < SHORTEST_KM or paths.length_km.max() > LONGEST_KM:
        raise InputError("P.1812 is valid for paths from 0.25 to 3000 km.", "profile", code="out_of_range")


def p1812(link: Link, locations: Locations, erp_kw: Values = 1.0) -> Prediction:
    """The loss that is not exceeded, and the field that is exceeded, for percentages of time and locations."""
    check_lengths(link.paths)
    median = _median_losses(link)
    sigma_db = _sigma_db(link, locations)
    varied_db = median.blended_db + locations.entry_db - inverse_normal(locations.percent / 100) * sigma_db
    loss_db = np.maximum(median.line_of_sight_db, varied_db)  # equation 69
    return Prediction(loss_db, field_strength_dbuv_m(loss_db, link.frequency, erp_kw), sigma_db, median)


def field_strength_dbuv_m(loss_db: Array, frequency_ghz: Values, erp_kw: Values) -> Array:
    """The field strength that goes with a basic transmission loss (equation 70, which is for 1 kW)."""
    return np.asarray(199.36 + 20 * np.log10(frequency_ghz) - loss_db + to_db(erp_kw))


def location_sigma_db(frequency_ghz: Values, resolution_m: Values) -> Array:
    """The standard deviation with location in an area of some width, σL (equation 64; P.1546-6 has the same)."""
    return (0.024 * frequency_ghz + 0.52) * np.power(resolution_m, 0.28)


def _median_losses(link: Link) -> Losses:
    """The losses at 50 % of locations (equations 44, 57 and 63). The method has no term for gases."""
    path = geometry_of(link, bare_km=0.0)
    scatter = 190.1 + troposcatter_base_db(link, path) - 10.125 * np.log10(50 / link.percent) ** 0.7
    return losses(
        link, path, gas_db_per_km=0.0, troposcatter_db=scatter, obstruction_mrad=path.angular_distance_mrad - 0.3
    )


def _sigma_db(link: Link, locations: Locations) -> Array:
    """The standard deviation with location, σloc. A σL that is given is not scaled by the antenna's height."""
    terrain = link.paths.terrain
    receivers = link.paths.last
    _, rx_height_m = link.heights_m
    height_factor = np.clip(1 - (rx_height_m - terrain.clutter_m[receivers]) / 10, 0, 1)  # u(h), equation 65
    by_width = location_sigma_db(link.frequency, locations.area_width_m) * np.where(locations.indoors, 1, height_factor)
    known = np.where(np.isnan(locations.sigma_db), by_width, locations.sigma_db)
    outdoors = np.where(np.isnan(known) | (terrain.zone[receivers] == SEA), 0, known)
    return np.asarray(np.hypot(outdoors, locations.entry_sigma_db))
