"""Dishes by a reference pattern: F.699, F.1245, S.465, S.580, and Appendices 7 and 8 of the Radio Regulations.

Everything broadcasts. For a register, call `Dish.of` once for all its antennas, check `outside_range`, and then `take`
the antenna of each pair. The lobes are then worked out once for each antenna, and not for each pair.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from app.domain.antennas import lobes
from app.domain.antennas.antenna import Plane
from app.domain.antennas.directions import Offset
from app.domain.arrays import Array, Bools, Ints, Values
from app.domain.errors import InputError
from app.domain.propagation.free_space import wavelength_m

PatternName = Literal["f699", "f1245", "s465", "s465_transmitting", "s580", "appendix7", "appendix8"]

SMALLEST_WAVELENGTHS = 10.0
"""Below this diameter the back lobe of Appendix 8 and of F.699 § 2.2.1 is above 0 dBi."""


@dataclass(frozen=True)
class Pattern:
    """A reference pattern, and the range that its text gives it."""

    title: str
    lobes: Callable[[Array, Array, Array], lobes.Lobes]
    lowest_mhz: float = 0.0
    highest_mhz: float = math.inf
    min_wavelengths: float = 0.0
    has_main_beam: bool = True


PATTERNS: dict[PatternName, Pattern] = {
    "f699": Pattern("F.699", lobes.f699, 100, 86_000, min_wavelengths=0.63),
    "f1245": Pattern("F.1245", lobes.f1245, 1000, 86_000),
    "s465": Pattern("S.465", lobes.s465, 2000, 31_000, has_main_beam=False),
    "s465_transmitting": Pattern("S.465", lobes.s465_transmitting, 2000, 31_000, has_main_beam=False),
    "s580": Pattern("S.580", lobes.s580, 2000, 31_000, min_wavelengths=50, has_main_beam=False),
    "appendix7": Pattern("Appendix 7", lobes.appendix7, min_wavelengths=35),
    "appendix8": Pattern("Appendix 8", lobes.appendix8),
}


def diameter_in_wavelengths(max_gain_dbi: Values, frequency_mhz: Values, diameter_m: Values | None = None) -> Array:
    """D/λ. Where the diameter is None or NaN, it is estimated from the gain (F.699-8, recommends 3)."""
    estimate: Array = 10 ** ((np.asarray(max_gain_dbi, dtype=float) - 7.7) / 20)
    if diameter_m is None:
        return estimate
    return np.where(np.isnan(diameter_m), estimate, diameter_m / wavelength_m(frequency_mhz))


def ideal_gain_dbi(wavelengths: Array) -> Array:
    """The gain of a uniformly lit aperture, which no dish exceeds."""
    return np.asarray(20 * np.log10(np.pi * wavelengths))


@dataclass(frozen=True)
class Dish:
    """One dish or an array of them, each at its frequency. It is an `Antenna`."""

    pattern: PatternName
    max_gain_dbi: Array
    frequency_mhz: Array
    wavelengths: Array
    """Its diameter, D/λ."""
    lobes: lobes.Lobes

    @classmethod
    def of(
        cls, pattern: PatternName, max_gain_dbi: Values, frequency_mhz: Values, diameter_m: Values | None = None
    ) -> Self:
        """Dishes of these sizes, even outside the pattern's range. A diameter of NaN is one that is not known."""
        wavelengths = diameter_in_wavelengths(max_gain_dbi, frequency_mhz, diameter_m)
        gain, frequency, wavelengths = np.broadcast_arrays(max_gain_dbi, frequency_mhz, wavelengths)
        return cls(pattern, gain, frequency, wavelengths, PATTERNS[pattern].lobes(gain, wavelengths, frequency))

    def take(self, indices: Ints) -> Self:
        """The dishes at these places of the array."""
        return replace(
            self,
            max_gain_dbi=taken(self.max_gain_dbi, indices),
            frequency_mhz=taken(self.frequency_mhz, indices),
            wavelengths=taken(self.wavelengths, indices),
            lobes=lobes.Lobes(*(taken(values, indices) for values in self.lobes)),
        )

    @property
    def outside_band(self) -> Bools:
        """Which are at a frequency that the pattern does not cover."""
        pattern = PATTERNS[self.pattern]
        return (self.frequency_mhz < pattern.lowest_mhz) | (self.frequency_mhz > pattern.highest_mhz)

    @property
    def below_min_size(self) -> Bools:
        """Which are smaller than the pattern's text allows."""
        return self.wavelengths < PATTERNS[self.pattern].min_wavelengths

    @property
    def impossible_gain(self) -> Bools:
        """Which have a gain that a dish of their size cannot have."""
        too_low = self.max_gain_dbi <= lobes.first_side_lobe_dbi(self.wavelengths)
        return too_low | (self.max_gain_dbi >= ideal_gain_dbi(self.wavelengths))

    @property
    def outside_range(self) -> Bools:
        """Which the pattern does not describe. Their gains are finite, but rest on no text."""
        return self.outside_band | self.below_min_size | self.impossible_gain

    @property
    def too_small(self) -> Bools:
        """Which are so small that the pattern is above 0 dBi in every direction, as no real antenna is."""
        return np.broadcast_to(np.greater(self.lobes.back_dbi, 0), self.wavelengths.shape)

    def check(self) -> None:
        """Raise an error for the first dish that is outside the range."""
        pattern = PATTERNS[self.pattern]
        if self.outside_band.any():
            raise InputError(
                f"{pattern.title} covers {pattern.lowest_mhz:g} to {pattern.highest_mhz:g} MHz, not "
                f"{self.frequency_mhz[self.outside_band][0]:g} MHz. Choose another pattern, or give an envelope.",
                "pattern",
            )
        if self.impossible_gain.any():
            wavelengths = self.wavelengths[self.impossible_gain][0]
            raise InputError(
                f"A dish of {wavelengths:.4g} wavelengths cannot have this gain. Check the gain and diameter.",
                "max_gain_dbi",
            )
        if self.below_min_size.any():
            raise InputError(
                f"{pattern.title} is for antennas of at least {pattern.min_wavelengths:g} wavelengths, and this one "
                f"is {self.wavelengths[self.below_min_size][0]:.4g} across. Choose another pattern, or give an "
                "envelope.",
                "pattern",
            )

    def _main_beam_dbi(self, off_axis_deg: Values) -> Array:
        """The parabola that all the patterns share, as in F.699-8, recommends 2.1.1."""
        return self.max_gain_dbi - 2.5e-3 * (self.wavelengths * off_axis_deg) ** 2

    def gain_dbi(self, off_axis_deg: Values) -> Array:
        """The gain at angles from the main beam, 0° to 180°. No side lobe is above the main beam."""
        angle = np.asarray(off_axis_deg)
        shape = self.lobes
        # The floor on the angle only spares the logarithm a zero, where the main beam holds anyway.
        falling = shape.at_one_degree_dbi - 25 * np.log10(np.maximum(angle, 1e-9))
        if self.pattern == "s580":
            falling = np.where(angle > lobes.S580_EDGE_DEG, lobes.s580_far_dbi(angle), falling)
        gain = np.select(
            [angle < shape.beam_edge_deg, angle < shape.lobe_edge_deg, angle < shape.back_edge_deg],
            [self._main_beam_dbi(angle), shape.first_lobe_dbi, falling],
            shape.back_dbi,
        )
        return np.asarray(np.minimum(gain, self.max_gain_dbi))

    def gain_towards_dbi(self, offset: Offset) -> Array:
        """The gain in a direction."""
        return self.gain_dbi(offset.off_axis_deg)

    def gain_in_plane_dbi(self, plane: Plane, angle_deg: Values) -> Array:
        """A reference pattern is the same in every plane, and on both sides."""
        return self.gain_dbi(np.abs(angle_deg))

    def greatest_gain_beyond_dbi(self, off_axis_deg: Values) -> Array:
        """The greatest gain at this angle or any wider one. A pattern can step up only where two of its parts meet."""
        edges = [self.lobes.lobe_edge_deg, self.lobes.back_edge_deg]
        if self.pattern == "s580":
            edges.append(math.nextafter(lobes.S580_EDGE_DEG, math.inf))
        greatest = self.gain_dbi(off_axis_deg)
        for edge_deg in edges:
            greatest = np.where(off_axis_deg < edge_deg, np.maximum(greatest, self.gain_dbi(edge_deg)), greatest)
        return greatest

    def lacks_main_beam_at(self, off_axis_deg: Values) -> Bools:
        """Where a pattern of side lobes alone is asked about the main beam: inside φmin, or on a wider beam."""
        gain = self.gain_dbi(off_axis_deg)
        if PATTERNS[self.pattern].has_main_beam:
            return np.zeros(gain.shape, dtype=bool)
        return np.less(off_axis_deg, self.lobes.lobe_edge_deg) | (self._main_beam_dbi(off_axis_deg) > gain)


def taken(values: Values, indices: Ints) -> Array:
    """The values at some places of an array. A single value holds for every place."""
    array = np.asarray(values)
    return array if array.ndim == 0 else array[indices]
