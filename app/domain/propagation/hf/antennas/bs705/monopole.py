"""The vertical monopole on an earth system of radial wires."""

from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array
from app.domain.propagation.hf.antennas.bs705.design import Design, Extent, Operation
from app.domain.propagation.hf.antennas.patterns import Polarization
from app.domain.propagation.hf.antennas.wires import vertical_field


@dataclass(frozen=True)
class Monopole(Design):
    """A vertical with a sinusoidal current. Its earth system is taken as free of loss, and too small to reflect."""

    height_m: float

    @property
    def has_beam(self) -> bool:
        """It is the same at every azimuth."""
        return False

    def extent(self, operation: Operation) -> Extent:
        """Its size."""
        return Extent(0, self.height_m / operation.wavelength_m)

    @property
    def polarization(self) -> Polarization:
        return "vertical"

    def power(self, azimuth: Array, elevation: Array, operation: Operation) -> Array:
        """The field of the wire and of its image."""
        _, vertical = operation.reflection(elevation)
        field = vertical_field(np.array(2 * np.pi * self.height_m / operation.wavelength_m), elevation, vertical)
        power: Array = np.abs(field) ** 2 * np.ones_like(azimuth)
        return power
