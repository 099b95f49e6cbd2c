"""The channels that a link may be given: a list, or a formula."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import WHOLE, Name
from app.calculations.interference.registers.links import HIGHEST_MHZ, Frequency
from app.calculations.shared.bandwidth import narrowest_channel_hz
from app.domain.errors import InputError

MAX_CHANNELS = 500


@dataclass(frozen=True)
class Assignment:
    """The frequencies of a link's two directions."""

    name: str
    frequency_mhz: float
    return_frequency_mhz: float | None

    def swapped(self) -> "Assignment | None":
        """The two frequencies exchanged, under the name with a prime; None if there are not two."""
        if self.return_frequency_mhz is None or self.return_frequency_mhz == self.frequency_mhz:
            return None
        return Assignment(f"{self.name}'", self.return_frequency_mhz, self.frequency_mhz)


class RadioChannel(Input):
    """One channel, or a pair of them for a two-way link."""

    name: Name | None = Field(
        default=None, description="Name of the channel; by default its number in the list, from 1."
    )
    frequency_mhz: Frequency = Field(description="Centre frequency of the channel.")
    return_frequency_mhz: Frequency | None = Field(
        default=None, description="Centre frequency of the return direction, if any."
    )

    def assignment(self, number: int) -> Assignment:
        """Its frequencies, under its name or else under its `number` in the list."""
        name = str(number) if self.name is None else self.name
        return Assignment(name, self.frequency_mhz, self.return_frequency_mhz)


class Arrangement(Input):
    """Evenly spaced channels, numbered from 1: f(n) = first + (n - 1) spacing, and f'(n) = f(n) + duplex spacing."""

    first_mhz: Frequency = Field(description="Centre frequency of channel 1.")
    spacing_mhz: float = Field(ge=0.001, le=10_000, description="The step from one channel's centre to the next.")
    count: Annotated[int, Field(ge=1, le=MAX_CHANNELS), WHOLE] = Field(
        description="Number of channels, or of channel pairs."
    )
    duplex_spacing_mhz: float | None = Field(
        default=None,
        ge=0.001,
        le=20_000,
        description="Offset of each return channel above its go channel, for a two-way link.",
    )

    @model_validator(mode="after")
    def _stays_in_range(self) -> Self:
        last = self.assignments()[-1]
        top_mhz = last.frequency_mhz if last.return_frequency_mhz is None else last.return_frequency_mhz
        if top_mhz > HIGHEST_MHZ:
            raise InputError(f"The channels reach {top_mhz:g} MHz; the limit is {HIGHEST_MHZ:g}.", code="out_of_range")
        return self

    @input_check
    def _spacing_is_in_mhz(self) -> Iterator[Caveat]:
        if self.count > 1 and 1e6 * self.spacing_mhz < narrowest_channel_hz(self.first_mhz, is_hop=False):
            message = f"A channel spacing of {self.spacing_mhz:g} MHz is unusually narrow. Give it in MHz, not GHz."
            yield Caveat(code="unusual_bandwidth", message=message, location="spacing_mhz")

    def halves_mhz(self) -> tuple[tuple[float, float], ...]:
        """The edges of the lower and the upper half, half a spacing beyond their outer channels.

        There are no halves without a duplex spacing, or if the go and the return channels are interleaved.
        """
        width_mhz = self.count * self.spacing_mhz
        if self.duplex_spacing_mhz is None or self.duplex_spacing_mhz < round(width_mhz, 6):
            return ()
        low_mhz = self.first_mhz - self.spacing_mhz / 2
        return tuple((edge_mhz, edge_mhz + width_mhz) for edge_mhz in (low_mhz, low_mhz + self.duplex_spacing_mhz))

    def assignments(self) -> list[Assignment]:
        """The channels in order. Each frequency is rounded to the hertz, as a person would write it."""
        found = []
        for index in range(self.count):
            low_mhz = round(self.first_mhz + index * self.spacing_mhz, 6)
            high_mhz = None if self.duplex_spacing_mhz is None else round(low_mhz + self.duplex_spacing_mhz, 6)
            found.append(Assignment(str(index + 1), low_mhz, high_mhz))
        return found
