"""The side lobes of each reference pattern. `wavelengths` is the diameter D/λ throughout.

The patterns have one form: a parabolic main beam, a level first side lobe, a fall of 25 log φ, and a level back lobe.
"""

from typing import NamedTuple

import numpy as np

from app.domain.arrays import Array, Bools, Values

E_BAND_MHZ = 70_000.0
"""Above this, F.699 and F.1245 let the side lobes fall as far as 120°."""


class Lobes(NamedTuple):
    """What tells one pattern from another."""

    beam_edge_deg: Values
    """Where the main beam ends, φm."""
    first_lobe_dbi: Values
    """The gain of the first side lobe, G1."""
    lobe_edge_deg: Values
    """Where the fall begins, φr."""
    at_one_degree_dbi: Values
    """The gain of the falling part is this, less 25 log φ."""
    back_edge_deg: Values
    """Where the back lobe begins."""
    back_dbi: Values


def first_side_lobe_dbi(wavelengths: Array) -> Array:
    """G1 of F.699, F.1245 and Appendix 8."""
    return np.asarray(2 + 15 * np.log10(wavelengths))


def _beam_edge_deg(max_gain_dbi: Array, wavelengths: Array, first_lobe_dbi: Array) -> Array:
    """φm, where the main beam has fallen to the first side lobe."""
    return 20 / wavelengths * np.sqrt(np.maximum(max_gain_dbi - first_lobe_dbi, 0))


def _peak_envelope(max_gain_dbi: Array, wavelengths: Array, large: Bools) -> Lobes:
    """The equations that Appendix 8 and F.699 §§ 2.1.1 and 2.2.1 share."""
    first_lobe_dbi = first_side_lobe_dbi(wavelengths)
    size_db = 10 * np.log10(wavelengths)
    return Lobes(
        beam_edge_deg=_beam_edge_deg(max_gain_dbi, wavelengths, first_lobe_dbi),
        first_lobe_dbi=first_lobe_dbi,
        lobe_edge_deg=np.where(large, 15.85 * wavelengths**-0.6, 100 / wavelengths),
        at_one_degree_dbi=np.where(large, 32.0, 52 - size_db),
        back_edge_deg=48.0,
        back_dbi=np.where(large, -10.0, 10 - size_db),
    )


def _in_e_band(lobes: Lobes, frequency_mhz: Array) -> Lobes:
    """§§ 2.1.2 and 2.2.2 of F.699 and of F.1245: the back lobe begins at 120°, and is 10 dB lower."""
    above = frequency_mhz > E_BAND_MHZ
    return lobes._replace(
        back_edge_deg=np.where(above, 120.0, lobes.back_edge_deg),
        back_dbi=np.where(above, lobes.back_dbi - 10, lobes.back_dbi),
    )


def appendix8(max_gain_dbi: Array, wavelengths: Array, _frequency_mhz: Array) -> Lobes:
    """Radio Regulations Appendix 8, Annex III."""
    return _peak_envelope(max_gain_dbi, wavelengths, large=wavelengths >= 100)


def appendix7(max_gain_dbi: Array, wavelengths: Array, _frequency_mhz: Array) -> Lobes:
    """Radio Regulations Appendix 7, Annex 3."""
    large = wavelengths >= 100
    first_lobe_dbi = np.where(large, -1 + 15 * np.log10(wavelengths), -21 + 25 * np.log10(wavelengths))
    return Lobes(
        beam_edge_deg=_beam_edge_deg(max_gain_dbi, wavelengths, first_lobe_dbi),
        first_lobe_dbi=first_lobe_dbi,
        lobe_edge_deg=np.where(large, 15.85 * wavelengths**-0.6, 100 / wavelengths),
        at_one_degree_dbi=29.0,
        back_edge_deg=36.0,
        back_dbi=-10.0,
    )


def f699(max_gain_dbi: Array, wavelengths: Array, frequency_mhz: Array) -> Lobes:
    """F.699-8, recommends 2."""
    below_1_ghz = frequency_mhz < 1000
    large = (wavelengths > 100) & ~below_1_ghz
    lobes = _in_e_band(_peak_envelope(max_gain_dbi, wavelengths, large), frequency_mhz)
    return lobes._replace(  # § 2.3
        back_edge_deg=np.where(below_1_ghz, 144.5 * wavelengths**-0.2, lobes.back_edge_deg),  # φs
        back_dbi=np.where(below_1_ghz, -2 - 5 * np.log10(wavelengths), lobes.back_dbi),
    )


def f1245(max_gain_dbi: Array, wavelengths: Array, frequency_mhz: Array) -> Lobes:
    """F.1245-3, recommends 2."""
    large = wavelengths > 100  # § 2.1; otherwise § 2.2, which has no level side lobe
    first_lobe_dbi = first_side_lobe_dbi(wavelengths)
    beam_edge_deg = _beam_edge_deg(max_gain_dbi, wavelengths, first_lobe_dbi)
    lobes = Lobes(
        beam_edge_deg=beam_edge_deg,
        first_lobe_dbi=first_lobe_dbi,
        lobe_edge_deg=np.where(large, np.maximum(beam_edge_deg, 12.02 * wavelengths**-0.6), beam_edge_deg),
        at_one_degree_dbi=np.where(large, 29.0, 39 - 5 * np.log10(wavelengths)),
        back_edge_deg=48.0,
        back_dbi=np.where(large, -13.0, -3 - 5 * np.log10(wavelengths)),
    )
    return _in_e_band(lobes, frequency_mhz)


def _from_min_angle(max_gain_dbi: Array, wavelengths: Array, least_deg: Array, at_one_degree_dbi: float) -> Lobes:
    """S.465 and S.580 begin at φmin. Nearer in, the main beam is Appendix 8's, down to their gain at φmin."""
    first_lobe_dbi = at_one_degree_dbi - 25 * np.log10(least_deg)
    return Lobes(
        beam_edge_deg=np.minimum(_beam_edge_deg(max_gain_dbi, wavelengths, first_lobe_dbi), least_deg),
        first_lobe_dbi=first_lobe_dbi,
        lobe_edge_deg=least_deg,
        at_one_degree_dbi=at_one_degree_dbi,
        back_edge_deg=48.0,
        back_dbi=-10.0,
    )


def _min_angle_deg(wavelengths: Array) -> Array:
    """φmin of S.465-6, recommends 2."""
    return np.where(wavelengths >= 50, np.maximum(1, 100 / wavelengths), np.maximum(2, 114 * wavelengths**-1.09))


def s465(max_gain_dbi: Array, wavelengths: Array, _frequency_mhz: Array) -> Lobes:
    """S.465-6, recommends 2, with Note 5 for small receiving antennas."""
    least_deg = np.where(wavelengths < 33.3, 2.5, _min_angle_deg(wavelengths))
    return _from_min_angle(max_gain_dbi, wavelengths, least_deg, 32.0)


def s465_transmitting(max_gain_dbi: Array, wavelengths: Array, _frequency_mhz: Array) -> Lobes:
    """S.465-6, recommends 2."""
    return _from_min_angle(max_gain_dbi, wavelengths, _min_angle_deg(wavelengths), 32.0)


def s580(max_gain_dbi: Array, wavelengths: Array, _frequency_mhz: Array) -> Lobes:
    """S.580-6, recommends 1, which holds as far as `S580_EDGE_DEG`."""
    return _from_min_angle(max_gain_dbi, wavelengths, _min_angle_deg(wavelengths), 29.0)


S580_EDGE_DEG = 20.0


def s580_far_dbi(off_axis_deg: Array) -> Array:
    """S.580-6 beyond 20°: -3.5 dBi (Note 5) until it meets S.465 at 26.3° (recommends 2)."""
    return np.asarray(np.minimum(-3.5, 32 - 25 * np.log10(np.maximum(off_axis_deg, S580_EDGE_DEG))))
