"""The reference pattern of an earth station's antenna (Radio Regulations Appendix 8, Annex III)."""

import numpy as np

from app.domain.arrays import Array, Values
from app.domain.sphere import arc_and_bearing


def diameter_in_wavelengths(max_gain_dbi: float) -> float:
    """The estimate for an antenna whose diameter is not given."""
    return float(10 ** ((max_gain_dbi - 7.7) / 20))


def first_side_lobe_dbi(wavelengths: float) -> float:
    """G1."""
    return float(2 + 15 * np.log10(wavelengths))


def gain_dbi(max_gain_dbi: float, wavelengths: float, off_axis_deg: Values) -> Array:
    """The gain at angles from the main beam, for a diameter in wavelengths."""
    angle, side_lobe = np.asarray(off_axis_deg), first_side_lobe_dbi(wavelengths)
    beam_edge = 20 / wavelengths * np.sqrt(max_gain_dbi - side_lobe)
    if wavelengths >= 100:
        lobe_edge, envelope, back = 15.85 * wavelengths**-0.6, 32.0, -10.0
    else:
        lobe_edge, envelope, back = 100 / wavelengths, 52 - 10 * np.log10(wavelengths), 10 - 10 * np.log10(wavelengths)
    beam, far = (
        max_gain_dbi - 2.5e-3 * (wavelengths * angle) ** 2,
        envelope - 25 * np.log10(np.maximum(angle, lobe_edge)),
    )
    return np.select([angle < beam_edge, angle < lobe_edge, angle < 48], [beam, side_lobe, far], back)


def off_axis_deg(
    beam_azimuth_deg: float, beam_elevation_deg: float, azimuth_deg: Values, elevation_deg: Values
) -> Array:
    """The angle between the main beam and other directions."""
    beam = np.radians([beam_elevation_deg, beam_azimuth_deg])
    return np.degrees(arc_and_bearing(beam[0], beam[1], np.radians(elevation_deg), np.radians(azimuth_deg))[0])


def ideal_gain_dbi(wavelengths: float) -> float:
    """The gain of a uniformly lit aperture, which no dish exceeds."""
    return float(20 * np.log10(np.pi * wavelengths))
