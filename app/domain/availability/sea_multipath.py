"""An upper bound on the fading by reflection from the sea, after P.682-4 § 4.2.1.

It leaves out the corrections for grazing angles and for the Earth's curvature, which only weaken the reflection, and
takes the sea to be rough all the time.
"""

import cmath
import math

import numpy as np

from app.domain.arrays import Array

NEGLIGIBLE_DB = -40.0
"""A reflection that is weaker than this fades by less than 0.3 dB for 0.001 % of the time."""


def _sea_permittivity(frequency_ghz: float) -> complex:
    """At 20 °C and a salinity of 35 g/kg (P.527-6)."""
    relaxation = 66.65744 / (1 + 1j * frequency_ghz / 20.80447) + 1.53978 / (1 + 1j * frequency_ghz / 288.6210)
    return 3.47479 + relaxation - 86.24279j / frequency_ghz


def max_multipath_db(frequency_ghz: float, elevation_deg: float, gain_dbi: float, is_circular: bool) -> float:
    """The mean power of the reflection against that of the direct wave. Linear polarisation is taken as horizontal."""
    permittivity = _sea_permittivity(frequency_ghz)
    sine = math.sin(math.radians(elevation_deg))
    root = cmath.sqrt(permittivity - (1 - sine**2))
    horizontal = (sine - root) / (sine + root)
    vertical = (permittivity * sine - root) / (permittivity * sine + root)
    # The two cancel at the zenith.
    reflection = max(abs(horizontal + vertical) / 2, 1e-6) if is_circular else abs(horizontal)

    off_axis_deg = 1.5 * elevation_deg  # From an aircraft, the sea lies further off the beam.
    main_beam_db = -0.0004 * (10 ** (gain_dbi / 10) - 1) * off_axis_deg**2
    side_lobe_db = max(32 - 25 * math.log10(off_axis_deg), 0) - gain_dbi  # The usual envelope, and at least 0 dBi.
    return 20 * math.log10(reflection) + min(max(main_beam_db, side_lobe_db), 0)


def percent_beyond(multipath_db: float, depth_db: Array) -> Array:
    """The time for which the level lies further below the direct wave than a depth, by Rice's law."""
    power = 10 ** (multipath_db / 10)
    amplitude = np.linspace(0, 1 + 6 * math.sqrt(power), 4001)
    # The Bessel function I0(z) is scaled by exp(-z). Where it would overflow, that product falls as the root of z.
    z = 2 * amplitude / power
    held = np.minimum(z, 600)
    scaled_bessel = np.i0(held) * np.exp(-held) * np.sqrt(600 / np.maximum(z, 600))
    density = z * np.exp(-((amplitude - 1) ** 2) / power) * scaled_bessel
    below = np.append(0, np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(amplitude)))
    percent: Array = 100 * np.interp(10 ** (-np.maximum(depth_db, -100) / 20), amplitude, below / below[-1])
    return percent
