"""A contour around a station as rings or lines in longitude and latitude (RFC 7946). Angles are in degrees."""

import math
from itertools import groupby, pairwise
from typing import TypeAlias

import numpy as np

from app.domain.arrays import Array, Bools
from app.domain.sphere import EARTH_RADIUS_KM, destination

Line: TypeAlias = list[list[float]]
"""Positions, each a longitude and a latitude."""
Ring: TypeAlias = Line
"""A line that ends where it starts."""

_LONGEST_EDGE_KM = 20.0
# The corners of the map by their distance along its border, anticlockwise from the south-east.
_CORNERS = {0: [180.0, -90.0], 180: [180.0, 90.0], 540: [-180.0, 90.0], 720: [-180.0, -90.0]}
_BORDER = 1080
"""The length of that border, in degrees."""


def outline(lat: float, lon: float, azimuth_deg: Array, distance_km: Array) -> list[Ring]:
    """Anticlockwise rings around the area within distances on rising azimuths.

    They are cut at the date line, and closed over a pole.
    """
    azimuths, distances = filled_in(*closed_loop(azimuth_deg, distance_km))
    ring = _positions(lat, lon, azimuths[:-1], distances[:-1])[::-1]
    return _closed_along_border(cut_at_date_line([*ring, ring[0]]))


def open_line(lat: float, lon: float, azimuth_deg: Array, distance_km: Array) -> list[Line]:
    """The line through distances on rising azimuths, from the first to the last, cut at the date line."""
    return cut_at_date_line(_positions(lat, lon, *filled_in(azimuth_deg, distance_km)))


def outward_line(lat: float, lon: float, azimuth_deg: float, distance_km: float) -> list[Line]:
    """The great circle from a station on one azimuth, cut at the date line."""
    distances = np.linspace(0, distance_km, 2 + int(distance_km // _LONGEST_EDGE_KM))
    return cut_at_date_line(_positions(lat, lon, np.full(len(distances), azimuth_deg), distances))


def closed_loop(azimuth_deg: Array, distance_km: Array) -> tuple[Array, Array]:
    """Distances on rising azimuths, with those at 0° and 360° added, so that the line through them is closed."""
    azimuths = np.union1d(azimuth_deg, [0.0, 360.0])
    return azimuths, np.interp(azimuths, azimuth_deg, distance_km, period=360)


def filled_in(azimuth_deg: Array, distance_km: Array) -> tuple[Array, Array]:
    """Distances on rising azimuths, with more interpolated between them, so that few still give a round shape.

    There is a point at each whole degree, and there are more where the distance changes quickly.
    """
    whole_degrees = np.arange(math.ceil(azimuth_deg[0]), azimuth_deg[-1])
    azimuths = np.union1d(azimuth_deg, whole_degrees)
    change_km = np.abs(np.diff(np.interp(azimuths, azimuth_deg, distance_km)))
    edges_before = np.append(0, np.cumsum(1 + change_km // _LONGEST_EDGE_KM))
    azimuths = np.interp(np.arange(edges_before[-1] + 1), edges_before, azimuths)
    return azimuths, np.interp(azimuths, azimuth_deg, distance_km)


def stretches(azimuth_deg: Array, distance_km: Array, is_chosen: Bools) -> list[tuple[Array, Array]]:
    """The azimuths and distances of each run of neighbouring radials that are chosen.

    The azimuths must rise. In a run that passes north they go on rising, beyond 360°.
    """
    if is_chosen.all():
        return [closed_loop(azimuth_deg, distance_km)]
    count = len(azimuth_deg)
    # Starting from a radial that is not chosen keeps a run over north in one piece.
    numbers = np.arange(count) + is_chosen.argmin()
    found = []
    for chosen, group in groupby(numbers.tolist(), key=lambda number: is_chosen[number % count]):
        if chosen:
            turns, index = np.divmod(list(group), count)
            found.append((azimuth_deg[index] + 360 * turns, distance_km[index]))
    return found


def _positions(lat: float, lon: float, azimuth_deg: Array, distance_km: Array) -> Line:
    """The places at some azimuths and distances. None lies exactly on the date line, so each has a side of it."""
    places = destination(np.radians(lat), np.radians(lon), np.radians(azimuth_deg), distance_km / EARTH_RADIUS_KM)
    lats, lons = np.degrees(places).round(9)
    line: Line = np.column_stack([np.clip(lons, -179.999999999, 179.999999999), lats]).tolist()
    return line


def cut_at_date_line(line: Line) -> list[Line]:
    """The line as one or more chains that do not cross the date line."""
    chains = [[line[0]]]
    for before, after in pairwise(line):
        lon_before, lat_before = before
        lon_after, lat_after = after
        if abs(lon_after - lon_before) > 180:
            edge = math.copysign(180, lon_before)
            span = lon_after + 2 * edge - lon_before
            # An edge from 180° to -180° lies on the date line itself, and has no span.
            lat = lat_before if span == 0 else lat_before + (lat_after - lat_before) * (edge - lon_before) / span
            chains[-1].append([edge, lat])
            chains.append([[-edge, lat]])
        chains[-1].append(after)
    return chains


def _closed_along_border(chains: list[Line]) -> list[Ring]:
    """The chains of an anticlockwise ring that was cut at the date line, joined into rings again."""
    if len(chains) == 1:
        return chains
    # The last chain ends where the first starts, so the two are one.
    chains = [chains[-1][:-1] + chains[0], *chains[1:-1]]

    # From where a chain leaves the map, the area's edge follows the border to where the next one enters.
    rings = []
    while chains:
        piece = chains.pop()
        while True:
            leaves = _on_border(piece[-1])
            following = min([piece, *chains], key=lambda chain: (_on_border(chain[0]) - leaves) % _BORDER)
            gap = (_on_border(following[0]) - leaves) % _BORDER
            passed = sorted(((at - leaves) % _BORDER, corner) for at, corner in _CORNERS.items())
            piece += [corner for ahead, corner in passed if 0 < ahead < gap]
            if following is piece:
                break
            chains.remove(following)
            piece += following
        rings.append([*piece, piece[0]])
    return rings


def _on_border(position: list[float]) -> float:
    """How far along the border of the map a position on the date line lies."""
    lon, lat = position
    if lon > 0:
        return 90 + lat  # Up the eastern edge, from the corner at 0.
    return 540 + (90 - lat)  # Down the western edge, from the corner at 540.


def gaps_deg(azimuth_deg: Array) -> Array:
    """The angle from each of some rising azimuths clockwise to the next."""
    return np.diff(azimuth_deg, append=azimuth_deg[0] + 360)


def neighbours(azimuth_deg: Array, between_deg: float) -> tuple[int, int]:
    """Of rising azimuths, the indices of the two on either side of another, the nearer first."""
    after = int(np.searchsorted(azimuth_deg, between_deg)) % len(azimuth_deg)
    before = (after - 1) % len(azimuth_deg)
    if (azimuth_deg[after] - between_deg) % 360 < (between_deg - azimuth_deg[before]) % 360:
        return after, before
    return before, after
