"""Links and single stations as columns of arrays. NaN stands for what a row does not have."""

import math
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from app.domain.arrays import Array, Bools, Ints
from app.domain.errors import InputError
from app.domain.sphere import EARTH_RADIUS_KM

ColumnsT = TypeVar("ColumnsT")
Polarization: TypeAlias = Literal["horizontal", "vertical"]

NO_SIGNAL = -1
SHORTEST_HOP_KM = 0.001
LONGEST_HOP_KM = 500.0
"""Ends that are further apart show a wrong coordinate, such as a longitude without its sign."""


@dataclass(frozen=True)
class Stations:
    """One end of each link."""

    latitude_deg: Array
    longitude_deg: Array
    ground_m: Array
    """Above sea level."""
    height_m: Array
    """Above the ground."""
    gain_dbi: Array
    diameter_m: Array
    azimuth_deg: Array
    """The azimuth of the beam."""
    elevation_deg: Array
    """The elevation of the beam."""
    pattern: NDArray[np.str_]
    """The name of the antenna's own pattern; empty where it has none."""

    @property
    def exists(self) -> Bools:
        """Whether each row has this end."""
        return ~np.isnan(self.latitude_deg)

    @property
    def altitude_m(self) -> Array:
        """The height of the antenna above sea level."""
        return self.ground_m + self.height_m

    @cached_property
    def position_km(self) -> Array:
        """The places as vectors from the centre of the Earth, with the shape (rows, 3)."""
        return position_km(self.latitude_deg, self.longitude_deg)


@dataclass(frozen=True)
class Links:
    """Each row is one direction of a link on one frequency, a transmitter alone or a receiver alone."""

    frequency_mhz: Array
    bandwidth_hz: Array
    eirp_dbw: Array
    tx: Stations
    rx: Stations
    is_vertical: Bools
    is_horizontal: Bools
    """Neither is set where the polarisation is not known."""
    rx_feeder_loss_db: Array
    noise_dbw: Array
    """The noise at the receiver input."""
    carrier_dbw: Array
    """The wanted signal there, unfaded."""
    group: Ints
    """The index of the transmitter's kind of source among F.1094's shares."""
    signal: Ints
    """A number that the legs of one signal share; `NO_SIGNAL` for any other row."""
    transmitter_mask: NDArray[np.str_]
    """The name of the radio's own emission mask; empty where it has none."""
    receiver_mask: NDArray[np.str_]

    def __len__(self) -> int:
        return len(self.frequency_mhz)


def rows_of(columns: ColumnsT, at: Ints | Bools | slice) -> ColumnsT:
    """Some rows of a dataclass whose fields are arrays, or such dataclasses."""
    whole: Any = columns
    if not is_dataclass(columns):
        return cast("ColumnsT", whole[at])
    some: ColumnsT = replace(whole, **{one.name: rows_of(getattr(whole, one.name), at) for one in fields(whole)})
    return some


def stacked(parts: list[ColumnsT], at: Ints | slice = slice(None)) -> ColumnsT:
    """The rows of several such dataclasses, one after another; or some of them, without a copy of all."""
    first: Any = parts[0]
    if not is_dataclass(parts[0]):
        return cast("ColumnsT", np.concatenate(cast("list[Array]", parts))[at])
    columns = {one.name: stacked([getattr(part, one.name) for part in parts], at) for one in fields(first)}
    whole: ColumnsT = replace(first, **columns)
    return whole


def hop_length_km(
    tx_latitude_deg: float, tx_longitude_deg: float, rx_latitude_deg: float, rx_longitude_deg: float
) -> float:
    """The length of a hop. Ends that coincide or are too far apart are refused. For speed per row, it avoids NumPy."""
    tx_lat = math.radians(tx_latitude_deg)
    rx_lat = math.radians(rx_latitude_deg)
    across = math.radians(rx_longitude_deg - tx_longitude_deg)
    haversine = math.sin((rx_lat - tx_lat) / 2) ** 2 + math.cos(tx_lat) * math.cos(rx_lat) * math.sin(across / 2) ** 2
    length_km = 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(haversine, 1)))
    if length_km < SHORTEST_HOP_KM:
        raise InputError("Both ends have the same position. Check the coordinates.", "rx_latitude_deg")
    if length_km > LONGEST_HOP_KM:
        message = f"The ends are {length_km:,.0f} km apart, too far for one hop. Check the coordinates and their signs."
        raise InputError(message, "rx_longitude_deg", code="out_of_range")
    return length_km


def position_km(latitude_deg: Array, longitude_deg: Array) -> Array:
    """Places as vectors from the centre of the Earth, along a last axis."""
    lat = np.radians(latitude_deg)
    lon = np.radians(longitude_deg)
    unit: Array = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
    return EARTH_RADIUS_KM * unit
