"""The transmission loss by scatter from a rain cell (§§ 5.1, 5.3.4 and 5.3.5)."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from app.domain.arrays import Array
from app.domain.propagation import atmosphere
from app.domain.propagation.gases import Air, vapour_pressure_hpa
from app.domain.propagation.hydrometeors.cell import EDGE_MM_H, Cell
from app.domain.propagation.hydrometeors.drops import Drops
from app.domain.propagation.hydrometeors.geometry import Beam, Station, altitude_km, dot
from app.domain.propagation.hydrometeors.sampling import MARKS, even_cube, sample

POINTS = 2**17
TRIAL_POINTS = 2**13
"""Enough to compare one cell with another."""
NO_COUPLING_DB = 500.0
"""The greatest loss that is given. It means no coupling at all."""
_SHARES_OF_BEAM = (0.0, 0.03, 0.1, 0.3, 0.6, 0.9)
"""Where the cell is tried along each beam, as shares of the way from the station up to the rain height."""
_MOVES_KM = (4.0, 2.0, 1.0)
"""The steps by which the worst of those cells is then moved, forwards, backwards and to both sides."""
ALL_POINTS = POINTS + TRIAL_POINTS * (2 * (1 + len(_SHARES_OF_BEAM)) + 4 * len(_MOVES_KM) + 3)
"""The points that one path takes: the search for the worst cell, its loss, and the three trials of lighter rain."""
_AIR_KM = np.linspace(0, 16, 17)


@dataclass(frozen=True)
class Weather:
    """The air at sea level. Its temperature is also that of the drops."""

    temperature_c: float = 15.0
    pressure_hpa: float = 1013.25
    vapour_g_m3: float = 8.0

    def gas_db_per_km(self, frequency_ghz: float) -> Array:
        """The attenuation by gases at the heights `_AIR_KM`. The air changes upwards as in P.835 (§ 5.3.1.1)."""
        kelvin, pressure, _ = atmosphere.state(_AIR_KM)
        kelvin = kelvin - kelvin[0] + self.temperature_c + 273.15
        vapour = vapour_pressure_hpa(self.vapour_g_m3 * np.exp(-_AIR_KM / 2), kelvin)
        return Air(pressure / pressure[0] * self.pressure_hpa - vapour, vapour, kelvin).db_per_km(frequency_ghz)


@dataclass(frozen=True)
class Scatter:
    """The loss by way of one cell."""

    loss_db: float
    spread_db: float
    """How far the two halves of the integration differ."""


class ScatterPath:
    """Two stations, and the air between them."""

    def __init__(
        self,
        tx: Station,
        rx: Station,
        *,
        distance_km: float,
        frequency_ghz: float,
        earth_radius_km: float,
        weather: Weather,
    ) -> None:
        self.tx = Beam(tx, -distance_km / 2, earth_radius_km)
        self.rx = Beam(rx, distance_km / 2, earth_radius_km)
        self._frequency_ghz = frequency_ghz
        self._radius_km = earth_radius_km
        self._drops = Drops(frequency_ghz, weather.temperature_c)
        self._gas_db_per_km = weather.gas_db_per_km(frequency_ghz)
        self._ground_km = min(0.0, tx.altitude_km, rx.altitude_km)

    def scatter(self, cell: Cell, count: int = POINTS) -> Scatter:
        """The loss between the antennas' terminals, with both whole patterns, over the whole cell."""
        points = sample(self.tx, self.rx, self._marks_in(cell), count)
        altitude = altitude_km(points.position_km, self._radius_km)
        inside = np.flatnonzero(cell.holds(points.position_km, altitude) & (altitude > self._ground_km))
        position = points.position_km[inside]
        altitude = altitude[inside]
        from_tx, tx_field = self._leg(self.tx, cell, position, altitude)
        from_rx, rx_field = self._leg(self.rx, cell, position, altitude)
        # The braces of equation 123 are the scalar product of the two fields. Of two circular senses, the
        # one that couples more counts.
        match = np.maximum(np.abs(dot(tx_field, rx_field)), np.abs(dot(tx_field, rx_field.conj()))) ** 2
        cross_section = match * self._drops.cross_section_per_m(
            cell.rate_mm_h(position), points.scattering_angle[inside]
        )
        # Their sum is the integral of equation 74.
        terms = from_tx * from_rx * cross_section * cell.reflectivity(altitude) * points.weight_per_km[inside]
        is_early = points.serial[inside] < 0.5
        spread_db = abs(self._loss_db(2 * terms[is_early].sum()) - self._loss_db(2 * terms[~is_early].sum()))
        return Scatter(self._loss_db(terms.sum()), spread_db)

    def worst_cell(self, cell: Cell) -> Cell:
        """The cell where it couples most, of places along each beam and around the worst of those (§ 5.3.3).

        The first of each beam's places is that of equation 95, where it comes nearest to the other beam.
        """
        cells = []
        for beam, other in ((self.tx, self.rx), (self.rx, self.tx)):
            in_ice_km = beam.range_to_altitude_km(cell.top_km, self._radius_km)
            in_rain_km = beam.range_to_altitude_km(cell.rain_height_km, self._radius_km)
            ranges_km = [min(beam.range_nearest_km(other), in_ice_km)]
            ranges_km += [share * in_rain_km for share in _SHARES_OF_BEAM]
            for range_km in ranges_km:
                x_km, y_km, _ = (beam.origin + range_km * beam.axis).tolist()
                cells.append(replace(cell, x_km=x_km, y_km=y_km))

        @cache
        def loss_db(one: Cell) -> float:
            return self.scatter(one, TRIAL_POINTS).loss_db

        worst = min(cells, key=loss_db)
        # Where rain attenuates strongly, a cell couples most when the beams only graze it.
        for km in _MOVES_KM:
            moves = ((0, 0), (km, 0), (-km, 0), (0, km), (0, -km))
            worst = min((replace(worst, x_km=worst.x_km + x, y_km=worst.y_km + y) for x, y in moves), key=loss_db)
        return worst

    def gain_of_lighter_rain_db(self, cell: Cell) -> float:
        """How much less the loss is with a half or a quarter of the rain, which attenuates less; 0 if it is no less."""
        rates = [cell.peak_mm_h / part for part in (1, 2, 4) if cell.peak_mm_h / part > EDGE_MM_H]
        losses = [self.scatter(replace(cell, peak_mm_h=rate), TRIAL_POINTS).loss_db for rate in rates]
        return losses[0] - min(losses)

    def _loss_db(self, transfer: float) -> float:
        """The transmission loss for a value of the integral (equation 73)."""
        if transfer <= 0:
            return NO_COUPLING_DB
        return min(73.4399 + 20 * math.log10(self._frequency_ghz) - 10 * math.log10(transfer), NO_COUPLING_DB)

    def _marks_in(self, cell: Cell) -> Array:
        """Points of the cell, most of them near its axis and below the rain height."""
        outwards, around, upwards = even_cube(MARKS)
        from_axis_km = cell.radius_km * outwards**1.5
        x = cell.x_km + from_axis_km * np.cos(2 * np.pi * around)
        y = cell.y_km + from_axis_km * np.sin(2 * np.pi * around)
        altitude = np.interp(upwards, [0, 0.85, 1], [self._ground_km, cell.rain_height_km + 1, cell.top_km])
        return np.stack([x, y, altitude - (x**2 + y**2) / (2 * self._radius_km)], axis=-1)

    def _leg(self, beam: Beam, cell: Cell, position_km: Array, altitude: Array) -> tuple[Array, Array]:
        """For the rays between a station and some points: its gain less the attenuation, and its field's direction.

        The first is a linear factor, which is 0 for a point that the Earth hides.
        """
        rays = beam.origin - position_km
        length_km = np.sqrt(np.maximum(dot(rays, rays), 1e-24))
        directions = -rays / length_km[:, None]
        # At the share t of a ray, its altitude is altitude + slope t + bulge t².
        bulge = np.maximum(rays[:, 0] ** 2 + rays[:, 1] ** 2, 1e-18) / (2 * self._radius_km)
        slope = beam.station.altitude_km - altitude - bulge
        lowest = np.clip(-slope / (2 * bulge), 0, 1)
        clears_earth = altitude + (slope + bulge * lowest) * lowest >= self._ground_km - 1e-9
        near, middle, far = (
            np.interp(altitude + (slope + bulge * t) * t, _AIR_KM, self._gas_db_per_km) for t in (0, 0.5, 1)
        )
        gas_db = length_km * (near + 4 * middle + far) / 6  # equation 118, by Simpson's rule
        rain_db = cell.attenuation_db(self._drops.law, position_km, altitude, rays, slope)
        factor = beam.gain(directions) * 10 ** (-(gas_db + rain_db) / 10)
        return np.where(clears_earth, factor, 0.0), beam.field(directions)
