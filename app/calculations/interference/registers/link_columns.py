"""Converts the links of a request to the domain's column arrays."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from app.calculations.interference.registers.link_table import LinkTable
from app.calculations.interference.registers.links import GROUPS, POINTING, STATION, LinkFields
from app.domain.arrays import Array, Ints
from app.domain.availability.degradation import GROUP_OF
from app.domain.interference import levels
from app.domain.interference.coupling import free_space_carrier_dbw, sight
from app.domain.interference.links import NO_SIGNAL, Links, Stations

_GROUP_INDEX = {category: GROUPS.index(group) for category, group in GROUP_OF.items()}


def columns_of(links: Sequence[LinkFields] | LinkTable, noise_figure_db: float | None = None) -> Links:
    """Complete links as columns, each antenna of a link pointing at the other.

    `noise_figure_db` serves the receivers that state no noise of their own. Without it their noise is NaN.
    """
    table = links if isinstance(links, LinkTable) else LinkTable.of(links)

    def column(name: str, default: float | None = None) -> Array:
        values = table[name]
        return values if default is None else np.where(np.isnan(values), default, values)

    def names(field: str) -> NDArray[np.str_]:
        return np.array([name or "" for name in table[field].tolist()], dtype=str)

    def stations(end: str) -> Stations:
        numbers = {name: column(f"{end}_{name}") for name in (*STATION, *POINTING, "diameter_m")}
        return Stations(**numbers, pattern=names(f"{end}_pattern"))

    tx = stations("tx")
    rx = stations("rx")
    bandwidth_hz = _fill_nan(column("bandwidth_hz"), column("designated_hz"))
    fed_dbw = column("tx_power_dbw") - column("tx_feeder_loss_db", 0)
    by_figure_k = levels.noise_temperature_k(column("noise_figure_db", noise_figure_db))
    columns = Links(
        frequency_mhz=column("frequency_mhz"),
        bandwidth_hz=bandwidth_hz,
        eirp_dbw=_fill_nan(column("eirp_dbw"), fed_dbw + tx.gain_dbi),
        tx=_pointed(tx, rx),
        rx=_pointed(rx, tx),
        is_vertical=table["polarization"] == "vertical",
        is_horizontal=table["polarization"] == "horizontal",
        rx_feeder_loss_db=column("rx_feeder_loss_db", 0),
        noise_dbw=levels.thermal_noise_dbw(_fill_nan(column("noise_temperature_k"), by_figure_k), bandwidth_hz),
        carrier_dbw=column("carrier_dbw"),
        group=np.array([_GROUP_INDEX[category] for category in table["category"].tolist()], dtype=np.int8),
        signal=_signals(table),
        transmitter_mask=names("transmitter_mask"),
        receiver_mask=names("receiver_mask"),
    )
    unfaded_dbw = free_space_carrier_dbw(columns, sight(tx, rx).distance_km)
    return replace(columns, carrier_dbw=_fill_nan(columns.carrier_dbw, unfaded_dbw))


def _signals(table: LinkTable) -> Ints:
    """A number for each `signal_id`. A row that joins no other leg gets none, so a stray name hides no interference."""
    signals = np.full(len(table), NO_SIGNAL)
    rows = np.flatnonzero(table.has("signal_id") & table.has("tx_latitude_deg") & table.has("rx_latitude_deg"))
    if not rows.size:
        return signals
    legs = table.take(rows)

    def ends(end: str) -> list[tuple[object, ...]]:
        names = ("signal_id", "frequency_mhz", f"{end}_latitude_deg", f"{end}_longitude_deg")
        return list(zip(*(legs[name].tolist() for name in names), strict=True))

    starts, stops = ends("tx"), ends("rx")
    joints = set(starts) & set(stops)
    numbers: dict[object, int] = {}
    for row, start, stop in zip(rows, starts, stops, strict=True):
        if start in joints or stop in joints:
            signals[row] = numbers.setdefault(start[0], len(numbers))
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
