"""What P.452-18 § 4 and P.1812-8 § 4 share: the mechanisms of a path, and their blending. Frequencies are in GHz."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Bools
from app.domain.propagation.anomalous import anomalous_percent
from app.domain.propagation.approximations import inverse_normal
from app.domain.propagation.terrestrial.climate import Zones, effective_radius_km
from app.domain.propagation.terrestrial.diffraction import delta_bullington_db
from app.domain.propagation.terrestrial.ducting import ducting_db
from app.domain.propagation.terrestrial.paths import Paths
from app.domain.propagation.terrestrial.profile_analysis import Geometry, analyse, smooth_obstruction


@dataclass(frozen=True)
class Link:
    """The inputs. Each has a value for each path, or one for all; pairs are for the transmitter and the receiver."""

    paths: Paths
    zones: Zones
    frequency: Array
    percent: Array
    heights_m: Array
    vertical: Bools
    coast_km: Array
    centre_latitude_deg: Array
    delta_n: Array
    n0: Array


@dataclass(frozen=True)
class Losses:
    """The loss by each mechanism, and the result."""

    geometry: Geometry
    beta0_percent: Array
    free_space_db: Array
    line_of_sight_db: Array
    line_of_sight_beta0_db: Array
    median_diffraction_db: Array
    diffraction_db: Array
    troposcatter_db: Array
    ducting_db: Array
    blended_db: Array


def geometry_of(link: Link, bare_km: float) -> Geometry:
    """Analyse the profiles."""
    radius = np.broadcast_to(effective_radius_km(link.delta_n), link.paths.last.shape)
    return analyse(link.paths, link.heights_m, radius, bare_km)


def troposcatter_base_db(link: Link, path: Geometry) -> Array:
    """The terms of the troposcatter loss that both Recommendations have."""
    spectrum = 25 * np.log10(link.frequency) - 2.5 * np.log10(link.frequency / 2) ** 2
    return np.asarray(spectrum + 20 * np.log10(path.distance_km) + 0.573 * path.angular_distance_mrad - 0.15 * link.n0)


def losses(link: Link, path: Geometry, gas_db_per_km: Array, troposcatter_db: Array, obstruction_mrad: Array) -> Losses:
    """Equations 8 to 12, 41 to 46 and 58 to 64. `obstruction_mrad` is the variable of Fj."""
    length, percent, sea = path.distance_km, link.percent, link.zones.sea_fraction
    beta0 = anomalous_percent(link.centre_latitude_deg, link.zones.longest_land_km, link.zones.tau)
    slant = np.hypot(length, (path.antennas_m[0] - path.antennas_m[1]) / 1000)
    free_space = 92.4 + 20 * np.log10(link.frequency * slant) + gas_db_per_km * slant
    focusing = 2.6 * (1 - np.exp(-0.1 * path.horizon_km.sum(axis=0)))
    sight, sight_beta0 = (free_space + focusing * np.log10(p / 50) for p in (percent, beta0))

    median, at_beta0 = delta_bullington_db(
        path, smooth_obstruction(link.paths, path), link.frequency, link.vertical, sea
    )
    fi = np.where(percent > beta0, inverse_normal(percent / 100) / inverse_normal(beta0 / 100), 1)
    diffraction = median + fi * (at_beta0 - median) * (percent < 50)
    ducting = ducting_db(path, link.zones, link.coast_km, link.frequency, percent, beta0) + gas_db_per_km * length

    fj = 0.5 - 0.5 * np.tanh(3 * 0.8 * obstruction_mrad / 0.3)
    fk = 0.5 - 0.5 * np.tanh(3 * 0.5 * (length - 20) / 20)
    over_land, diffracted, usual = (1 - sea) * diffraction, sight + diffraction, free_space + median
    least_sight = np.where(percent < beta0, sight + over_land, usual + (sight_beta0 + over_land - usual) * fi)
    least_ducting = 2.5 * np.logaddexp(ducting / 2.5, sight / 2.5)
    enhanced = diffracted + np.minimum(least_ducting - diffracted, 0) * (1 - fk)
    modified = enhanced + (least_sight - enhanced) * fj
    scale = -0.2 * np.log(10)
    blended = np.logaddexp(scale * troposcatter_db, scale * modified) / scale
    return Losses(path, beta0, free_space, sight, sight_beta0, median, diffraction, troposcatter_db, ducting, blended)
