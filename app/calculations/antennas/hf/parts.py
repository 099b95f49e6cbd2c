"""What the HF antennas of a request share: the azimuth, the ground and the loss."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat, Input
from app.calculations.core.rules import distinct, one_of
from app.calculations.shared.ground import GroundName, conductivity_caveats
from app.domain.arrays import Array
from app.domain.propagation.hf.antennas.antenna import Antenna, Loss
from app.domain.propagation.hf.antennas.wires import AVERAGE_GROUND
from app.domain.propagation.p368.grounds import GROUNDS, Ground

Azimuth = Annotated[
    Annotated[float, Field(ge=0, le=360)] | None,
    Field(description="Azimuth of the main beam, east of true north. By default the antenna points along the path."),
]
DesignFrequency = Annotated[
    Annotated[float, Field(ge=1, le=30)] | None,
    Field(
        description="For an antenna with dimensions in wavelengths, the frequency that they refer to. By default the "
        "antenna is designed for each operating frequency."
    ),
]
StatedPolarization = Annotated[
    Literal["vertical", "horizontal"] | None,
    Field(
        description="The antenna's polarisation, for the ground wave. By default it is unknown: the antenna then "
        "gives a wanted signal no ground wave, and an interferer that of a vertical."
    ),
]
_LEAST_METAL_S_M = 1000
"""A figure this high stands for a metal screen or for perfect ground."""
_LOSS_TABLE_REACH = 1.1
"""The ends of a table of losses hold for frequencies within this ratio of them."""


def radians_of(degrees: float | None) -> float | None:
    """An optional azimuth for the engine."""
    return None if degrees is None else math.radians(degrees)


class GroundConstants(Input):
    """The electrical constants of the ground."""

    relative_permittivity: float = Field(ge=1.5, le=100, description="Relative permittivity of the ground, εr.")
    conductivity_s_m: float = Field(ge=0, le=1e8, description="Conductivity of the ground, σ, in S/m.")

    @input_check
    def _is_in_siemens(self) -> Iterator[Caveat]:
        if self.conductivity_s_m < _LEAST_METAL_S_M:
            yield from conductivity_caveats(surface_of(self))


OptionalGround = Annotated[
    GroundName | GroundConstants | None,
    Field(description="The ground around the antenna, by name or by its constants; by default εr 4 and 0.01 S/m."),
]


def surface_of(ground: GroundName | GroundConstants | None) -> Ground:
    """The ground for the engine."""
    if ground is None:
        return AVERAGE_GROUND
    if isinstance(ground, str):
        return GROUNDS[ground]
    return Ground(ground.relative_permittivity, ground.conductivity_s_m)


class AntennaLoss(Input):
    """An antenna's loss at one frequency."""

    frequency_mhz: float = Field(ge=1, le=30, description="The frequency at which the loss holds.")
    loss_db: float = Field(ge=0, le=60, description="The antenna's loss at that frequency, as a positive number.")


class WithLoss(Input):
    """An HF antenna of any type."""

    loss_db: float | None = Field(
        default=None,
        ge=0,
        le=60,
        description="Loss in the feeder, tuner and earth system, as a positive number; by default none. It lowers "
        "every signal that the antenna sends or receives. On receiving it comes off the wanted S/N in full, which is "
        "pessimistic where external noise dominates, and leaves S/I and an I/N against external noise unchanged.",
    )
    loss_by_frequency: list[AntennaLoss] | None = Field(
        default=None,
        min_length=2,
        max_length=100,
        description="The antenna's loss at several frequencies, in place of `loss_db`. It is interpolated linearly, "
        "and must cover the frequencies in use.",
    )

    @model_validator(mode="after")
    def _one_loss(self) -> Self:
        one_of(self, "loss_db", "loss_by_frequency", optional=True)
        distinct([one.frequency_mhz for one in self.loss_by_frequency or []], "loss_by_frequency")
        return self

    def loss(self) -> Loss | None:
        """The loss for the engine; None if none is stated."""
        if self.loss_by_frequency is None:
            return None if self.loss_db is None else Loss((1.0,), (self.loss_db,))
        points = sorted(self.loss_by_frequency, key=lambda one: one.frequency_mhz)
        return Loss(tuple(one.frequency_mhz for one in points), tuple(one.loss_db for one in points))

    def lossless(self) -> Antenna:
        """The antenna for the engine, without the stated loss."""
        raise NotImplementedError

    def build(self) -> Antenna:
        """The antenna for the engine."""
        antenna, loss = self.lossless(), self.loss()
        return antenna if loss is None else replace(antenna, loss=loss)

    def loss_table_warnings(self, label: str, frequencies_mhz: Array) -> list[Caveat]:
        """Where the loss at a frequency in use is a guess."""
        if self.loss_by_frequency is None:
            return []
        listed = [one.frequency_mhz for one in self.loss_by_frequency]
        lowest, highest = min(listed), max(listed)
        outside = [
            one for one in frequencies_mhz if not lowest / _LOSS_TABLE_REACH <= one <= highest * _LOSS_TABLE_REACH
        ]
        if not outside:
            return []
        message = (
            f"The losses of {label} are given from {lowest:g} to {highest:g} MHz, and the nearest one is used at "
            f"{outside[0]:g} MHz. Add that frequency to loss_by_frequency."
        )
        return [Caveat(code="antenna_loss_unknown", message=message)]


class OverGround(WithLoss):
    """An antenna whose pattern depends on the ground."""

    ground: GroundName | GroundConstants = Field(
        description="The ground around the antenna, by name or by its constants."
    )
