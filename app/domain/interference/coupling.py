"""The geometry and the budget of interferer-victim pairs. Row i of the interferers is paired with row i of the victims.

`links.rows_of` makes such rows from indices, and a single row broadcasts against many.
"""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array, Bools, Values
from app.domain.decibels import NEPERS_PER_DB, to_db, to_linear
from app.domain.interference.links import Links, Stations
from app.domain.propagation.free_space import free_space_loss_db
from app.domain.sphere import EARTH_RADIUS_KM, arc_and_bearing

EFFECTIVE_RADIUS_KM = 4 / 3 * EARTH_RADIUS_KM
MAIN_BEAM_DB = 3.0
"""A direction is in an antenna's main beam while the gain is within this of its greatest."""


@dataclass(frozen=True)
class Sight:
    """Where one antenna lies from another."""

    distance_km: Array
    azimuth_deg: Array
    elevation_deg: Array


def sight(origin: Stations, target: Stations) -> Sight:
    """The distance and azimuth along the great circle, and the elevation of a ray over an Earth of 4/3 its radius."""
    places = (origin.latitude_deg, origin.longitude_deg, target.latitude_deg, target.longitude_deg)
    arc, bearing = arc_and_bearing(*map(np.radians, places))
    distance_km = EARTH_RADIUS_KM * arc
    rise_km = (target.altitude_m - origin.altitude_m) / 1000
    elevation = np.arctan2(rise_km, distance_km) - distance_km / (2 * EFFECTIVE_RADIUS_KM)
    return Sight(distance_km, np.degrees(bearing), np.degrees(elevation))


def free_space_carrier_dbw(links: Links, length_km: Array) -> Array:
    """The wanted level at each receiver's input, unfaded."""
    loss_db = free_space_loss_db(links.frequency_mhz, length_km)
    return links.eirp_dbw - loss_db + links.rx.gain_dbi - links.rx_feeder_loss_db


def are_crossed(interferers: Links, victims: Links) -> Bools:
    """Which pairs have one vertical and one horizontal link."""
    return (interferers.is_vertical & victims.is_horizontal) | (interferers.is_horizontal & victims.is_vertical)


def envelope_discrimination_db(gains_dbi: Array, tx_port_dbi: Array, rx_port_dbi: Array, flat_db: Values) -> Array:
    """How far crossed pairs couple below `gains_dbi`, the sum of their two gains along the path.

    Each port has a row of co-polar gains and one of cross-polar gains, NaN where they are not known. Then `flat_db`
    holds, but never above the discrimination of the antenna that is known.
    """
    tx_co, tx_cross = tx_port_dbi
    rx_co, rx_cross = rx_port_dbi
    both_db = gains_dbi - to_db(to_linear(tx_co + rx_cross) + to_linear(tx_cross + rx_co))
    one_db = np.fmin(flat_db, np.maximum(np.fmin(tx_co - tx_cross, rx_co - rx_cross), 0))
    return np.where(np.isnan(both_db), one_db, both_db)


def polarization_loss_db(
    interferers: Links,
    victims: Links,
    tx_gain_dbi: Array,
    rx_gain_dbi: Array,
    main_beams_db: float,
    elsewhere_db: float,
) -> Array:
    """The discrimination between crossed polarisations, given the gains along the path.

    The cross-polar response of either antenna couples them, so the discrimination of the main beams needs both.
    """
    is_crossed = are_crossed(interferers, victims)
    in_tx_beam = tx_gain_dbi >= interferers.tx.gain_dbi - MAIN_BEAM_DB
    in_rx_beam = rx_gain_dbi >= victims.rx.gain_dbi - MAIN_BEAM_DB
    return np.where(is_crossed, np.where(in_tx_beam & in_rx_beam, main_beams_db, elsewhere_db), 0.0)


@dataclass(frozen=True)
class Budget:
    """The terms between each interferer and its victim's input. Gains are those along the path."""

    tx_gain_dbi: Array
    eirp_towards_victim_dbw: Array
    loss_db: Array
    rx_gain_dbi: Array
    rejection_db: Array
    polarization_loss_db: Array
    interference_dbw: Array
    i_over_n_db: Array
    c_over_i_db: Array
    """NaN where the victim's carrier is not known."""


def budget(
    interferers: Links,
    victims: Links,
    tx_gain_dbi: Array,
    rx_gain_dbi: Array,
    loss_db: Array,
    rejection_db: Values = 0.0,
    polarization_db: Values = 0.0,
) -> Budget:
    """The interference at each victim's input, from the basic transmission loss and the gains along the path."""
    # The e.i.r.p. is that of the main beam, so the gain along the path takes the place of the greatest gain.
    eirp_dbw = interferers.eirp_dbw - interferers.tx.gain_dbi + tx_gain_dbi
    level_dbw = eirp_dbw - loss_db + rx_gain_dbi - victims.rx_feeder_loss_db - rejection_db - polarization_db
    return Budget(
        tx_gain_dbi=tx_gain_dbi,
        eirp_towards_victim_dbw=eirp_dbw,
        loss_db=loss_db,
        rx_gain_dbi=rx_gain_dbi,
        rejection_db=np.broadcast_to(rejection_db, level_dbw.shape),
        polarization_loss_db=np.broadcast_to(polarization_db, level_dbw.shape),
        interference_dbw=level_dbw,
        i_over_n_db=level_dbw - victims.noise_dbw,
        c_over_i_db=victims.carrier_dbw - level_dbw,
    )


def threshold_degradation_db(i_over_n_db: Values) -> Array:
    """How far interference raises a receiver's threshold, 10 log(1 + I/N)."""
    rise: Array = np.logaddexp(0, np.multiply(i_over_n_db, NEPERS_PER_DB)) / NEPERS_PER_DB
    return rise
