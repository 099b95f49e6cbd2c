"""The dipole, the inverted V and the Yagi of a request, and the checks on their sizes."""

import math
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.calculations.antennas.hf.bs705 import height_warnings, range_warnings
from app.calculations.antennas.hf.parts import Azimuth, DesignFrequency, OverGround, radians_of, surface_of
from app.calculations.core.models import Caveat
from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.propagation.free_space import wavelength_m
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.antennas.bs705.patterns import Installation
from app.domain.propagation.hf.antennas.field_antennas import Dipole, InvertedV, Yagi
from app.domain.propagation.hf.antennas.wires import dipole

WireLength = Annotated[float, Field(ge=1, le=200)]
_LEAST_APEX_DEG = 60
_SHORTEST_WAVELENGTHS = 0.25
"""A shorter wire has under 13 Ω of radiation resistance, so that its tuner and feeder take much of the power."""
_LONGEST_WAVELENGTHS = 1.25
"""On a longer wire the current is no longer close to a sinusoid."""
_HALF_WAVE_IN_FEET = (1.5, 1.68)
"""A wire of 0.46 to 0.51 wavelengths, if its length in feet is read as metres."""
_USUAL_MAST_M = 20


class _Elevated(OverGround):
    """An antenna whose height decides its horizontally polarised ground wave."""

    height_m: float

    def build(self) -> Antenna:
        return replace(super().build(), height_m=self.height_m)


class DipoleAntenna(_Elevated):
    """A horizontal dipole that is fed at its centre. Its azimuth is that of the broadside, across the wire."""

    type: Literal["dipole"] = Field(description="The antenna type.")
    height_m: float = Field(ge=1, le=300, description="Height above the ground.")
    length_m: WireLength | None = Field(
        default=None, description="Length of the wire from end to end; by default half a wave at each frequency."
    )
    azimuth_deg: Azimuth = None

    def lossless(self) -> Antenna:
        ground = surface_of(self.ground)
        if self.length_m is None:
            return Antenna(dipole(self.height_m, ground), radians_of(self.azimuth_deg), "horizontal")
        return Installation(Dipole(self.length_m, self.height_m), ground=ground).antenna(self.azimuth_deg)

    def warnings(self, label: str, frequencies_mhz: Array) -> list[Caveat]:
        """Where its size does not suit some frequencies."""
        if self.length_m is None:
            return height_warnings(self.height_m, label, frequencies_mhz)
        return _long_wire_warnings(self, self.length_m, label, frequencies_mhz)

    def mismatch(self, frequencies_mhz: Array) -> str | None:
        """Why it cannot take power efficiently at some frequencies, if that is so."""
        return None if self.length_m is None else _short_wire(self.length_m, frequencies_mhz)


class InvertedVAntenna(_Elevated):
    """A dipole that slopes from one mast down to both ends. Its azimuth is that of the broadside, across the wire."""

    type: Literal["inverted_v"] = Field(description="The antenna type.")
    length_m: WireLength = Field(description="Length of the wire, both legs together.")
    height_m: float = Field(ge=1, le=50, description="Height of the apex above the ground.")
    end_height_m: float = Field(ge=0.5, le=50, description="Height of the wire's two ends above the ground.")
    azimuth_deg: Azimuth = None

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.end_height_m >= self.height_m:
            message = "The ends must be lower than the apex, height_m. For a level wire, use the type dipole."
            raise InputError(message, "end_height_m", code="conflicting_fields")
        least_m = 2 * (self.height_m - self.end_height_m) / math.cos(math.radians(_LEAST_APEX_DEG / 2))
        if self.length_m < least_m:
            message = (
                f"To drop from {self.height_m:g} m to {self.end_height_m:g} m with at least {_LEAST_APEX_DEG}° between "
                f"its legs, the wire must be {least_m:.1f} m long. Give the length of both legs together, and all "
                "sizes in metres."
            )
            raise InputError(message, "length_m", code="conflicting_fields")
        return self

    def lossless(self) -> Antenna:
        design = InvertedV(self.length_m, self.height_m, self.end_height_m)
        return Installation(design, ground=surface_of(self.ground)).antenna(self.azimuth_deg)

    def warnings(self, label: str, frequencies_mhz: Array) -> list[Caveat]:
        """Where its size does not suit some frequencies."""
        return _long_wire_warnings(self, self.length_m, label, frequencies_mhz)

    def mismatch(self, frequencies_mhz: Array) -> str | None:
        """Why it cannot take power efficiently at some frequencies, if that is so."""
        return _short_wire(self.length_m, frequencies_mhz)


class YagiAntenna(_Elevated):
    """A horizontal Yagi of full size, with its elements 0.2 wavelengths apart."""

    type: Literal["yagi"] = Field(description="The antenna type.")
    elements: int = Field(ge=2, le=6, description="Number of elements, with the reflector and the driven element.")
    height_m: float = Field(ge=3, le=100, description="Height of the boom above the ground.")
    design_frequency_mhz: DesignFrequency = None
    azimuth_deg: Azimuth = None

    def _installation(self) -> Installation:
        design = Yagi(self.elements, self.height_m)
        return Installation(design, self.design_frequency_mhz, ground=surface_of(self.ground))

    def lossless(self) -> Antenna:
        return self._installation().antenna(self.azimuth_deg)

    def warnings(self, label: str, frequencies_mhz: Array) -> list[Caveat]:
        """Where its size does not suit some frequencies."""
        found = range_warnings(self._installation(), label, frequencies_mhz)
        return found + height_warnings(self.height_m, label, frequencies_mhz)

    def mismatch(self, frequencies_mhz: Array) -> str | None:
        """Why it cannot take power efficiently at some frequencies, if that is so."""
        outside = [one for one in frequencies_mhz if not self._installation().is_valid_at(float(one))]
        return f"is a Yagi for {self.design_frequency_mhz:g} MHz, used at {outside[0]:g} MHz" if outside else None


WireAntenna = DipoleAntenna | InvertedVAntenna | YagiAntenna


def _short_wire(length_m: float, frequencies_mhz: Array) -> str | None:
    lowest_mhz = frequencies_mhz.min()
    wavelengths = length_m / float(wavelength_m(lowest_mhz))
    if wavelengths >= _SHORTEST_WAVELENGTHS:
        return None
    return f"is only {wavelengths:.2f} wavelengths long at {lowest_mhz:g} MHz"


def _long_wire_warnings(
    wire: DipoleAntenna | InvertedVAntenna, length_m: float, label: str, frequencies_mhz: Array
) -> list[Caveat]:
    found = []
    lowest_mhz, highest_mhz = frequencies_mhz.min(), frequencies_mhz.max()
    if _HALF_WAVE_IN_FEET[0] <= length_m / wavelength_m(lowest_mhz) <= _HALF_WAVE_IN_FEET[1]:
        message = (
            f"The length of {label}, {length_m:g} m, would be half a wave at {lowest_mhz:g} MHz if it were in feet. "
            f"If so, give length_m: {0.3048 * length_m:.1f}, and the heights in metres too."
        )
        caveat = Caveat(code="implausible_antenna", message=message)
        # Wires are also worked on their third harmonic, so it takes a second sign to block.
        found.append(caveat if wire.height_m > _USUAL_MAST_M else caveat.advisory())
    wavelengths = length_m / float(wavelength_m(highest_mhz))
    if wavelengths > _LONGEST_WAVELENGTHS:
        message = (
            f"The wire of {label} is {wavelengths:.1f} wavelengths long at {highest_mhz:g} MHz, so its pattern splits "
            "into lobes, whose gain may be a few dB off."
        )
        if wire.azimuth_deg is None:
            message += " Its broadside is turned along the path, and may be a null. Give azimuth_deg."
        code = "antenna_gain_understated" if wire.azimuth_deg is None else "antenna_frequency"
        found.append(Caveat(code=code, message=message))
    return found
