"""The dipole, the monopole and the short whip over flat ground, by image theory."""

import math

import numpy as np

from app.domain.arrays import Array
from app.domain.decibels import to_db
from app.domain.propagation.free_space import wavelength_m
from app.domain.propagation.hf.antennas.patterns import (
    Pattern,
)
from app.domain.propagation.hf.geometry import single
from app.domain.propagation.p368.grounds import Complex, Ground

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
LOWEST_HEIGHT_WAVELENGTHS = 0.15
"""A lower antenna has losses near the ground that these patterns leave out."""
_DIPOLE_OHM = 73.13  # the radiation resistance of a half-wave dipole in free space
_DEEPEST_NULL = 1e-6  # -60 dBi
_WHIP_NULL = 1e-3  # -30 dBi


AVERAGE_GROUND = Ground(permittivity=4, conductivity_s_m=0.01)
"""The ground of BS.705's patterns."""
PERFECT_GROUND = Ground(permittivity=1, conductivity_s_m=math.inf)


def dipole(height_m: float, ground: Ground) -> Pattern:
    """A horizontal dipole, half a wavelength long at each frequency, with its main beam broadside.

    The field is that of the dipole and its image, and the feed resistance includes the image's mutual resistance.
    """

    def gain(azimuth: Array, elevation: Array, frequency_mhz: Array) -> Array:
        spacing = 2 * height_m / wavelength_m(frequency_mhz)  # from the dipole to its image, in wavelengths
        straight_down, _ = ground.reflection(np.array(np.pi / 2), frequency_mhz)
        resistance = _DIPOLE_OHM + (straight_down * _mutual_impedance_ohm(spacing)).real
        power = dipole_power(np.pi / 2, spacing, ground.reflection(elevation, frequency_mhz), azimuth, elevation)
        return single(to_db(np.maximum(120 * power / resistance, _DEEPEST_NULL)))

    return gain


def dipole_power(
    half_length: Array | float, spacing: Array, reflection: tuple[Complex, Complex], azimuth: Array, elevation: Array
) -> Array:
    """The squared field of a level dipole and its image, given kl and the distance between them in wavelengths."""
    horizontal, vertical = reflection
    delay = np.exp(-2j * np.pi * spacing * np.sin(elevation))
    along_wire = np.cos(elevation) * np.sin(azimuth)
    at_feed = np.cos(half_length).astype(np.result_type(half_length, along_wire))  # Single precision stays so.
    element = (np.cos(half_length * along_wire) - at_feed) / np.maximum(1 - along_wire**2, 1e-6)
    # The horizontally and the vertically polarised parts of the field, each with its own reflection.
    across = np.abs((1 + horizontal * delay) * np.cos(azimuth)) ** 2
    along = np.abs((1 - vertical * delay) * np.sin(azimuth) * np.sin(elevation)) ** 2
    return np.asarray(element**2 * (across + along))


def loop_resistance_ohm(half_length: Array) -> Array:
    """A dipole's radiation resistance in free space at the current's maximum, given kl. A monopole has half."""
    cosines = (_NODES + 1) / 2
    lobes = (np.cos(half_length[..., None] * cosines) - np.cos(half_length[..., None])) ** 2 / (1 - cosines**2)
    return np.asarray(60 * lobes @ _WEIGHTS)


def _mutual_impedance_ohm(spacing: Array) -> Complex:
    """The mutual impedance of two half-wave dipoles side by side, by the induced EMF. Lengths are in wavelengths."""
    along = _NODES / 4
    to_end = np.hypot(spacing[..., None], along - 0.25)
    impedance: Complex = 15j * (np.cos(2 * np.pi * along) * np.exp(-2j * np.pi * to_end) / to_end) @ _WEIGHTS
    return impedance


def monopole(height_m: Array | float | None, ground: Ground) -> Pattern:
    """A vertical with a sinusoidal current on a loss-free ground system; a quarter wave if no height is given."""

    def gain(azimuth: Array, elevation: Array, frequency_mhz: Array) -> Array:
        wavelength = wavelength_m(frequency_mhz.astype(float))
        phase = 2 * np.pi * (wavelength / 4 if height_m is None else height_m) / wavelength
        resistance = loop_resistance_ohm(phase) / 2
        _, vertical = ground.reflection(elevation, frequency_mhz)
        field = vertical_field(phase, elevation, vertical)
        return single(to_db(np.maximum(30 * np.abs(field) ** 2 / resistance, _DEEPEST_NULL)))

    return gain


def short_whip(ground: Ground) -> Pattern:
    """A loss-free vertical that is much shorter than a wavelength: 4.77 dBi at the horizon over perfect ground.

    P.372 refers external noise to such an antenna. Its losses and mismatch lower that noise as much as the signal.
    """

    def gain(azimuth: Array, elevation: Array, frequency_mhz: Array) -> Array:
        _, vertical = ground.reflection(elevation, frequency_mhz)
        power = 3 / 4 * np.abs((1 + vertical) * np.cos(elevation)) ** 2
        return single(to_db(np.maximum(power, _WHIP_NULL)))

    return gain


def vertical_field(phase: Array, elevation: Array, reflection: Complex) -> Complex:
    """The field of a vertical of electrical height kh with a sinusoidal current, and of its image."""
    sine = np.sin(elevation.astype(float))
    cosine = np.cos(elevation.astype(float))
    direct = np.cos(phase * sine) - np.cos(phase) + 1j * (np.sin(phase * sine) - sine * np.sin(phase))
    field: Complex = (direct + reflection * direct.conj()) / np.maximum(cosine, 1e-6)
    return field
