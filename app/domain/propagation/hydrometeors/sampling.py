"""Points and weights for the integral of equation 74, which crowd into both beams however narrow they are.

A point is given by three angles: the turn of its plane about the line between the stations, and in that plane its angle
from the line at each station. In them, dV / (r1² r2²) is the product of their steps over the length of the line. So
nothing grows without bound near a station, and each beam lies at known values of two angles.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from app.domain.arrays import Array
from app.domain.propagation.hydrometeors.geometry import LEFT, Beam, dot

MARKS = 256
"""How many values of an angle each beam, and the rain, asks to have resolved."""
_MARKS_PER_STEP = 8
_ROOT = 1.2207440846057596
"""The root of x⁴ = x + 1. Multiples of its inverse powers fill a cube evenly."""


@dataclass(frozen=True)
class Points:
    """Places at which the integrand is taken."""

    position_km: Array
    scattering_angle: Array
    weight_per_km: Array
    """The share of each in the integral of dV / (r1² r2²)."""
    serial: Array
    """Where each comes in the sequence, from 0 to 1. Each half of the sequence is an integration of its own."""


@cache
def even_cube(count: int) -> Array:
    """Points that fill the unit cube evenly, of shape (3, count). They are always the same."""
    return np.asarray((0.5 + np.outer(_ROOT ** -np.arange(1.0, 4.0), np.arange(1, count + 1))) % 1)


def sample(tx: Beam, rx: Beam, rain_km: Array, count: int) -> Points:
    """Up to `count` points of all space, dense in the beams and where the `MARKS` points `rain_km` lie."""
    length_km = math.dist(tx.origin, rx.origin)
    along = (rx.origin - tx.origin) / length_km
    up = np.cross(along, LEFT)

    def turn_of(vectors: Array) -> Array:
        return np.arctan2(dot(vectors, LEFT), dot(vectors, up))

    def angle_of(vectors: Array, line: Array) -> Array:
        return np.arctan2(np.hypot(dot(vectors, LEFT), dot(vectors, up)), dot(vectors, line))

    turn_shares, tx_shares, rx_shares = even_cube(count)
    turn_marks = [turn_of(rain_km - tx.origin)]
    angles = []
    for beam, line, shares in ((tx, along, tx_shares), (rx, -along, rx_shares)):
        aim = angle_of(beam.axis, line)
        marks = [aim + _around_beam(beam.half_width), angle_of(rain_km - beam.origin, line)]
        angles.append(_spread(shares, marks, 0, np.pi))
        turns = turn_of(beam.axis) + _around_beam(beam.half_width / max(math.sin(aim), beam.half_width))
        turn_marks.append((turns + np.pi) % (2 * np.pi) - np.pi)
    turn, turn_step = _spread(turn_shares, turn_marks, -np.pi, np.pi)
    (at_tx, tx_step), (at_rx, rx_step) = angles

    # Two rays in one plane meet only if their angles add up to less than π. The law of sines then gives the place.
    meet = np.flatnonzero(at_tx + at_rx < np.pi)
    scattering_angle = (at_tx + at_rx)[meet]  # equation 115
    range_km = length_km * np.sin(at_rx[meet]) / np.sin(scattering_angle)
    outwards = np.outer(np.cos(turn[meet]), up) + np.outer(np.sin(turn[meet]), LEFT)
    direction = np.outer(np.cos(at_tx[meet]), along) + np.sin(at_tx[meet])[:, None] * outwards
    weight = (turn_step * tx_step * rx_step)[meet] / (count * length_km)
    return Points(tx.origin + range_km[:, None] * direction, scattering_angle, weight, meet / count)


def _around_beam(half_width: float) -> Array:
    """Angles from a beam's axis: half of them even over the main beam, and half ever wider apart out to ±π."""
    even = np.linspace(-1, 1, MARKS // 2)
    widening = half_width * np.sinh(even * math.asinh(np.pi / half_width))
    return np.concatenate([min(2 * half_width, np.pi) * even, widening])


def _spread(shares: Array, marks: list[Array], low: float, high: float) -> tuple[Array, Array]:
    """Shares of 0 to 1 as angles that are as dense as the marks, and the derivative of that mapping."""
    ordered = np.sort(np.concatenate(marks))
    inside = ordered[(ordered > low) & (ordered < high)]
    edges = np.concatenate([[low], inside[::_MARKS_PER_STEP], inside[-1:], [high]])
    widths = np.diff(edges)
    within, whole = np.modf(shares * len(widths))
    step = whole.astype(int)
    return edges[step] + within * widths[step], widths[step] * len(widths)
