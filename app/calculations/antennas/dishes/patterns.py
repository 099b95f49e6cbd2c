"""Which pattern an antenna has: a reference pattern by name, an envelope, or a maker's file. Every route asks here."""

from functools import cached_property
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.antennas.dishes.citations import ENVELOPE, MSI, NSMA, REFERENCE_PATTERNS
from app.calculations.antennas.dishes.nsma import NsmaFile
from app.calculations.core.models import Caveat, Input, Method
from app.calculations.core.rules import one_of
from app.calculations.shared.antenna import size_caveats
from app.domain.antennas import envelopes
from app.domain.antennas.antenna import Antenna
from app.domain.antennas.dish import PATTERNS, SMALLEST_WAVELENGTHS, Dish, PatternName
from app.domain.antennas.tabulated import Envelope, TwoCuts
from app.domain.arrays import Values
from app.domain.errors import InputError, located
from app.formats.antennas.msi import MsiPattern, read_msi

_LEVELS = ("gain_dbi", "below_max_db", "relative_gain_db")
_BAND_RATIO = 1.15
"""A frequency within this ratio of a file's is taken to be in the antenna's band."""


class EnvelopePoint(Input):
    """A corner of a radiation pattern envelope. Every point gives its level in the same one of the three ways."""

    off_axis_deg: float = Field(
        ge=-180, le=360, description="The angle from the main beam, φ. Positive is clockwise, seen from above."
    )
    gain_dbi: float | None = Field(default=None, ge=-200, le=90, description="Gain at `off_axis_deg`.")
    below_max_db: float | None = Field(
        default=None,
        ge=0,
        le=200,
        description="Level below the maximum gain, as a positive number. Alternative to `gain_dbi`; needs "
        "`max_gain_dbi`.",
    )
    relative_gain_db: float | None = Field(
        default=None,
        ge=-200,
        le=0,
        description="Level relative to the maximum gain, as a negative number. Alternative to `gain_dbi`; needs "
        "`max_gain_dbi`.",
    )

    @model_validator(mode="after")
    def _one_level(self) -> Self:
        one_of(self, *_LEVELS)
        return self


class MsiFile(Input):
    """An antenna's pattern in the MSI (Planet) format. In a plan, `{file: PATH}` gives it."""

    type: Literal["msi"] = Field(description="The format of the text.")
    text: str = Field(max_length=500_000, description="The file's text. Its gain is in dBd unless it is marked dBi.")

    @cached_property
    def contents(self) -> MsiPattern:
        """What the text says."""
        with located("text"):
            return read_msi(self.text)


class PatternChoice(Input):
    """An antenna's pattern: a reference pattern, an envelope, or an MSI or NSMA file."""

    default_pattern: ClassVar[PatternName] = "f699"
    """A subclass that changes it must also declare `pattern` again, since its description names the default."""

    pattern: PatternName | None = Field(
        default=None,
        description="A reference pattern: `f699` (the default) or `f1245` for fixed links; `s465`, "
        "`s465_transmitting`, `s580`, `appendix7` or `appendix8` for earth stations.",
    )
    envelope: list[EnvelopePoint] | None = Field(
        default=None,
        min_length=2,
        max_length=10_000,
        description="Co-polar radiation pattern envelope, in order of angle: 0° to 180° if symmetric, or else "
        "-180° to 180° or 0° to 360°. Interpolated linearly in dB. Alternative to `pattern`.",
    )
    msi: MsiFile | None = Field(default=None, description="MSI (Planet) file of the antenna. Alternative to `pattern`.")
    nsma: NsmaFile | None = Field(
        default=None, description="NSMA file of the antenna, with any cross-polar envelopes. Alternative to `pattern`."
    )

    @model_validator(mode="after")
    def _one_pattern(self) -> Self:
        one_of(self, "pattern", "envelope", "msi", "nsma", optional=True)
        return self

    @property
    def reference_pattern(self) -> PatternName | None:
        """The reference pattern that holds; None if a table does."""
        if self.envelope is not None or self.msi is not None or self.nsma is not None:
            return None
        return self._named_pattern

    @property
    def _named_pattern(self) -> PatternName:
        return self.default_pattern if self.pattern is None else self.pattern

    @property
    def citation(self) -> Method:
        """The text that its gains follow."""
        if self.reference_pattern is not None:
            return REFERENCE_PATTERNS[self.reference_pattern]
        if self.nsma is not None:
            return NSMA
        return ENVELOPE if self.msi is None else MSI

    def antennas(
        self, max_gain_dbi: Values | None, frequency_mhz: Values | None, diameter_m: Values | None = None
    ) -> Antenna:
        """An array of antennas with this pattern. If it is a `Dish`, the caller looks at its `outside_range`."""
        if self.envelope is not None:
            return _envelope(self.envelope, max_gain_dbi)
        if self.msi is not None:
            return _two_cuts(self.msi, max_gain_dbi)
        if self.nsma is not None:
            return self.nsma.antennas(max_gain_dbi)
        if max_gain_dbi is None or frequency_mhz is None:
            missing = "max_gain_dbi" if max_gain_dbi is None else "frequency_mhz"
            raise InputError("This field is required with a reference pattern.", missing, code="missing_field")
        return Dish.of(self._named_pattern, max_gain_dbi, frequency_mhz, diameter_m)

    def antenna(
        self, max_gain_dbi: float | None, frequency_mhz: float | None, diameter_m: float | None, warnings: list[Caveat]
    ) -> Antenna:
        """One antenna with this pattern. Raises outside the pattern's range, and adds caveats to `warnings`."""
        if diameter_m is not None and self.reference_pattern is None:
            message = "This field is not used with an envelope, or an MSI or NSMA file. Remove it."
            raise InputError(message, "diameter_m", code="conflicting_fields")
        antenna = self.antennas(max_gain_dbi, frequency_mhz, diameter_m)
        if isinstance(antenna, Dish):
            antenna.check()
            warnings.extend(_size_caveats(antenna))
            if diameter_m is not None:
                warnings.extend(size_caveats(float(antenna.max_gain_dbi), diameter_m, float(antenna.frequency_mhz)))
        if self.msi is not None:
            warnings.extend(_msi_caveats(self.msi.contents, max_gain_dbi, frequency_mhz))
        if self.nsma is not None:
            warnings.extend(_band_caveats("NSMA", self.nsma.contents.band_mhz, frequency_mhz))
        return antenna


class DishAntenna(PatternChoice):
    """An antenna with its own gain and size."""

    max_gain_dbi: float | None = Field(
        default=None, ge=-50, le=90, description="Main-beam gain, Gmax. Required, unless the envelope or file holds it."
    )
    diameter_m: float | None = Field(
        default=None,
        ge=0.01,
        le=600,
        description="The dish's diameter, D, for a reference pattern. By default 20 log(D/λ) = Gmax - 7.7.",
    )

    def dish(self, frequency_mhz: float | None, warnings: list[Caveat]) -> Antenna:
        """Its pattern at a frequency."""
        return self.antenna(self.max_gain_dbi, frequency_mhz, self.diameter_m, warnings)


def main_beam_caveats(antenna: Antenna, off_axis_deg: Values) -> list[Caveat]:
    """A warning if a pattern that describes only side lobes is asked about the main beam."""
    if not isinstance(antenna, Dish) or not antenna.lacks_main_beam_at(off_axis_deg).any():
        return []
    message = (
        f"{PATTERNS[antenna.pattern].title} describes side lobes from {float(antenna.lobes.lobe_edge_deg):.3g}° "
        "outwards, and a gain is needed on or near the main beam. Nearer in, the main beam of Appendix 8 is used. "
        "Just outside, a small dish has more gain than the pattern gives."
    )
    return [Caveat(code="inside_main_beam", message=message)]


def _envelope(points: list[EnvelopePoint], max_gain_dbi: Values | None) -> Envelope:
    name = next(name for name in _LEVELS if getattr(points[0], name) is not None)
    values = [getattr(point, name) for point in points]
    if None in values:
        message = f"The first point gives `{name}`, so every point must."
        raise InputError(message, "envelope", values.index(None), name, code="missing_field")
    angles_deg = np.array([point.off_axis_deg for point in points], dtype=float)
    levels = np.array(values, dtype=float)
    if name == "gain_dbi":
        return envelopes.from_gains(angles_deg, levels, max_gain_dbi)
    relative_db = -levels if name == "below_max_db" else levels
    return envelopes.from_relative_levels(angles_deg, relative_db, max_gain_dbi)


def _two_cuts(file: MsiFile, max_gain_dbi: Values | None) -> TwoCuts:
    with located("msi"):
        contents = file.contents
    if contents.max_gain_dbi is not None:
        source = "the MSI file" if contents.gain_is_marked else "the MSI file, whose GAIN has no unit and so is dBd,"
        max_gain_dbi = envelopes.agreed_gain_dbi(contents.max_gain_dbi, max_gain_dbi, source)
    if max_gain_dbi is None:
        message = "This field is required, since the MSI file has no GAIN."
        raise InputError(message, "max_gain_dbi", code="missing_field")
    return TwoCuts(max_gain_dbi, contents.horizontal, contents.vertical)


def _size_caveats(dish: Dish) -> list[Caveat]:
    if not dish.too_small:
        return []
    message = (
        f"The dish is {float(dish.wavelengths):.3g} wavelengths across, too small for the pattern of "
        f"{PATTERNS[dish.pattern].title}. Below {SMALLEST_WAVELENGTHS:g} that pattern is above 0 dBi in every "
        "direction, which no antenna is. Give the antenna's own `envelope`, or its gain towards the path."
    )
    return [Caveat(code="dish_too_small", message=message)]


def _msi_caveats(contents: MsiPattern, stated_gain_dbi: float | None, frequency_mhz: float | None) -> list[Caveat]:
    warnings = []
    if contents.max_gain_dbi is not None and not contents.gain_is_marked and stated_gain_dbi is None:
        message = (
            f"The MSI file's GAIN has no unit, so it is read as dBd, which makes {contents.max_gain_dbi:.4g} dBi. "
            "Write `dBd` or `dBi` after it, or confirm it with `max_gain_dbi`."
        )
        warnings.append(Caveat(code="gain_read_as_dbd", message=message))
    return warnings + _band_caveats("MSI", contents.band_mhz, frequency_mhz)


def _band_caveats(kind: str, band_mhz: tuple[float, float] | None, frequency_mhz: float | None) -> list[Caveat]:
    if band_mhz is None or frequency_mhz is None:
        return []
    lowest_mhz, highest_mhz = band_mhz
    if lowest_mhz / _BAND_RATIO <= frequency_mhz <= highest_mhz * _BAND_RATIO:
        return []
    nearest_mhz = lowest_mhz if frequency_mhz < lowest_mhz else highest_mhz
    message = (
        f"The {kind} file is for {nearest_mhz:g} MHz. It is used unchanged at {frequency_mhz:g} MHz, where the "
        "antenna's gain and pattern may be quite different."
    )
    return [Caveat(code="pattern_out_of_band", message=message)]
