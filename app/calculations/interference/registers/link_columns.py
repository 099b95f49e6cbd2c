"""Converts the links of a request to the domain's column arrays."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from app.calculations.interference.registers.links import GROUPS, POINTING, STATION, LinkFields
from app.domain.arrays import Array, Ints
from app.domain.availability.degradation import GROUP_OF
from app.domain.interference import levels
from app.domain.interference.coupling import free_space_carrier_dbw, sight
from app.domain.interference.links import NO_SIGNAL, Links, Stations


def columns_of(links: Sequence[LinkFields], noise_figure_db: float | None = None) -> Links:
    """Complete links as columns, each antenna of a link pointing at the other.

    `noise_figure_db` serves the receivers that state no noise of their own. Without it their noise is NaN.
    """
    rows = [vars(link) for link in links]

    def column(name: str, default: float | None = None) -> Array:
        values = np.array([row[name] for row in rows], dtype=float)  # None becomes NaN.
        return values if default is None else np.where(np.isnan(values), default, values)

    def names(field: str) -> NDArray[np.str_]:
        return np.array([row[field] or "" for row in rows], dtype=str)

    def stations(end: str) -> Stations:
        numbers = {name: column(f"{end}_{name}") for name in (*STATION, *POINTING, "diameter_m")}
        return Stations(**numbers, pattern=names(f"{end}_pattern"))

    tx = stations("tx")
    rx = stations("rx")
    bandwidth_hz = np.array([link.width_hz for link in links], dtype=float)
    fed_dbw = column("tx_power_dbw") - column("tx_feeder_loss_db", 0)
    by_figure_k = levels.noise_temperature_k(column("noise_figure_db", noise_figure_db))
    columns = Links(
        frequency_mhz=column("frequency_mhz"),
        bandwidth_hz=bandwidth_hz,
        eirp_dbw=_fill_nan(column("eirp_dbw"), fed_dbw + tx.gain_dbi),
        tx=_pointed(tx, rx),
        rx=_pointed(rx, tx),
        is_vertical=np.array([link.polarization == "vertical" for link in links], dtype=bool),
        is_horizontal=np.array([link.polarization == "horizontal" for link in links], dtype=bool),
        rx_feeder_loss_db=column("rx_feeder_loss_db", 0),
        noise_dbw=levels.thermal_noise_dbw(_fill_nan(column("noise_temperature_k"), by_figure_k), bandwidth_hz),
        carrier_dbw=column("carrier_dbw"),
        group=np.array([GROUPS.index(GROUP_OF[link.category]) for link in links], dtype=np.int8),
        signal=_signals(links),
        transmitter_mask=names("transmitter_mask"),
        receiver_mask=names("receiver_mask"),
    )
    unfaded_dbw = free_space_carrier_dbw(columns, sight(tx, rx).distance_km)
    return replace(columns, carrier_dbw=_fill_nan(columns.carrier_dbw, unfaded_dbw))


def _signals(links: Sequence[LinkFields]) -> Ints:
    """A number for each `signal_id`. A row that joins no other leg gets none, so a stray name hides no interference."""

    def start(leg: LinkFields) -> tuple[object, ...]:
        return leg.signal_id, leg.frequency_mhz, leg.tx_latitude_deg, leg.tx_longitude_deg

    def end(leg: LinkFields) -> tuple[object, ...]:
        return leg.signal_id, leg.frequency_mhz, leg.rx_latitude_deg, leg.rx_longitude_deg

    named = {row: link for row, link in enumerate(links) if link.signal_id is not None}
    legs = {row: link for row, link in named.items() if None not in start(link) + end(link)}
    joints = set(map(start, legs.values())) & set(map(end, legs.values()))
    numbers: dict[str | None, int] = {}
    signals = np.full(len(links), NO_SIGNAL)
    for row, leg in legs.items():
        if start(leg) in joints or end(leg) in joints:
            signals[row] = numbers.setdefault(leg.signal_id, len(numbers))
    return signals


def _pointed(antennas: Stations, far_ends: Stations) -> Stations:
    """The antennas, each pointing at its far end unless it has a pointing of its own."""
    towards = sight(antennas, far_ends)
    return replace(
        antennas,
        azimuth_deg=_fill_nan(antennas.azimuth_deg, towards.azimuth_deg),
        elevation_deg=_fill_nan(antennas.elevation_deg, towards.elevation_deg),
    )


def _fill_nan(given: Array, otherwise: Array) -> Array:
    return np.where(np.isnan(given), otherwise, given)
