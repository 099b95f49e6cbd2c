"""The ground waves (P.368) of a season's transmitters at the test points within their reach."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.antennas.patterns import constant
from app.domain.propagation.hf.circuit import Transmitter
from app.domain.propagation.hf.geometry import RADIUS_KM, paths_between
from app.domain.propagation.hf.ground_wave.contradicted_ground import as_mapped
from app.domain.propagation.hf.ground_wave.levels import (
    HORIZONTAL_REACH_KM,
    NO_WAVE_DB,
    REACH_KM,
    GroundLevels,
    ground_levels,
)
from app.domain.propagation.hf.ground_wave.path_grounds import PathGround
from app.domain.propagation.hf.many_transmitters import Circuits
from app.domain.sphere import arc_and_bearing

BOTH_HORIZONTAL_REACH_KM = 400.0
"""To a horizontal antenna 20 m high. There, 500 kW into 20 dBi gives about 20 dB less than rural noise."""


@dataclass(frozen=True)
class GroundRules:
    """The ground, and which ground waves count."""

    ground: PathGround
    wanted_count: bool
    unwanted_count: bool


@dataclass(frozen=True)
class GroundPowers:
    """The powers of some rows at the receiver; -inf where there is no ground wave."""

    used_dbw: Array
    """Over the ground that is worse for the listener."""
    other_dbw: Array
    """Over the ground that is better for the listener. For waves that do not count, the most that they could be."""
    mapped_dbw: Array
    """With the map's ground in place of a stated one, where that is worse for the listener."""


@dataclass(frozen=True)
class GroundWaves:
    """The ground waves of some circuits. Without an antenna the receivers are isotropic."""

    transmitters: Sequence[Transmitter]
    circuits: Circuits
    rx_antenna: Antenna | None
    rules: GroundRules

    def wanted(self, rows: Ints) -> GroundPowers:
        """Those of some circuits as wanted signals, which need vertical antennas."""
        rx = self._rx()
        if rx.polarization == "unknown":
            rx = replace(rx, polarization="vertical")  # Such waves never count, but could serve.
        reach_km = [REACH_KM if one.antenna.polarization == "vertical" else 0 for one in self.transmitters]
        powers = self._powers(rows, np.array(reach_km), rx, is_wanted=True)
        return powers if self.rules.wanted_count else _left_out(powers.other_dbw)

    def unwanted(self, rows: Ints) -> GroundPowers:
        """Those of some circuits as interferers."""
        is_horizontal = np.array([one.antenna.polarization == "horizontal" for one in self.transmitters])
        rx = self._rx()
        horizontal_km = BOTH_HORIZONTAL_REACH_KM if rx.polarization == "horizontal" else HORIZONTAL_REACH_KM
        powers = self._powers(rows, np.where(is_horizontal, horizontal_km, REACH_KM), rx, is_wanted=False)
        return powers if self.rules.unwanted_count else _left_out(powers.used_dbw)

    def unstated_loss_db(self, rows: Ints) -> Array:
        """A pessimistic loss for those of some circuits that have a short transmitting vertical; otherwise 0."""
        source = self.circuits.transmitter[rows]
        loss_db = np.zeros(len(rows), np.float32)
        for number, one in enumerate(self.transmitters):
            if one.antenna.lossless_vertical_m is not None:
                own = source == number
                loss_db[own] = one.antenna.unstated_loss_db(self.circuits.frequency_mhz[rows[own]])
        return loss_db

    def _rx(self) -> Antenna:
        return Antenna(constant(0)) if self.rx_antenna is None else self.rx_antenna

    def _powers(self, rows: Ints, reach_km: Array, rx: Antenna, is_wanted: bool) -> GroundPowers:
        """`reach_km` is by transmitter."""
        circuits, ground = self.circuits, self.rules.ground
        mapped = as_mapped(ground)
        used_dbw, other_dbw, mapped_dbw = np.full((3, len(circuits.transmitter)), -np.inf, np.float32)
        near = self._within_reach(rows, reach_km)
        # The circuits are in order of transmitter.
        numbers, firsts = np.unique(circuits.transmitter[near], return_index=True)
        for number, own in zip(numbers.tolist(), np.split(near, firsts)[1:], strict=True):
            source = self.transmitters[number]
            paths = paths_between(source.lat, source.lon, circuits.rx_lat[own], circuits.rx_lon[own], False)
            link = paths, circuits.frequency_mhz[own[:1], None, None], source.power_dbw, source.antenna, rx
            bearing = None if is_wanted else paths.rx_bearing
            over = partial(ground_levels, *link, wanted_bearing=bearing)
            used_dbw[own] = other_dbw[own] = mapped_dbw[own] = _power_dbw(over(ground))
            if source.antenna.polarization == "horizontal":  # Its wave hardly depends on the ground.
                continue
            if not ground.is_stated:
                other_dbw[own] = _power_dbw(over(ground, best_case=True))
            if mapped is not None:
                mapped_dbw[own] = _power_dbw(over(mapped))
        return GroundPowers(used_dbw[rows], other_dbw[rows], mapped_dbw[rows])

    def _within_reach(self, rows: Ints, reach_km: Array) -> Ints:
        """Those of some circuits that are shorter than their transmitter's reach, in order and each once."""
        circuits = self.circuits
        lat, lon = np.array([(one.lat, one.lon) for one in self.transmitters]).T
        reach = reach_km / RADIUS_KM
        source = circuits.transmitter[rows]
        rows = np.unique(rows[np.abs(circuits.rx_lat[rows] - lat[source]) < reach[source]])  # This rules out most.
        source = circuits.transmitter[rows]
        arc, _ = arc_and_bearing(lat[source], lon[source], circuits.rx_lat[rows], circuits.rx_lon[rows])
        return rows[arc < reach[source]]


def _power_dbw(levels: GroundLevels | None) -> Array | float:
    return -np.inf if levels is None else np.where(levels.power_dbw > NO_WAVE_DB, levels.power_dbw, -np.inf).ravel()


def _left_out(most_dbw: Array) -> GroundPowers:
    """Waves that do not count."""
    none_dbw = np.full(len(most_dbw), -np.inf)
    return GroundPowers(none_dbw, most_dbw, none_dbw)
