"""What a simulation asks of a source of interference."""

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

import numpy as np

from app.domain.arrays import Array


class Source(Protocol):
    """Transmitters of one kind. It is a frozen dataclass, which can be sent to a worker."""

    @property
    def fades_in_time(self) -> bool:
        """Whether `common_percent` makes a difference."""

    def draw(self, rng: np.random.Generator, count: int, common_percent: Array | None) -> Array:
        """The interference in watts at the receiver's input, for each of `count` samples, in bounded memory.

        `common_percent` is each sample's percentage of time for all paths; None where they fade independently.
        """

    def with_wider_beam(self, angle_deg: float) -> "Source":
        """The same source, with the victim's beam wider by an angle on each side."""


@runtime_checkable
class Excludable(Protocol):
    """A source whose transmitters an exclusion zone round the victim can silence."""

    @property
    def extent_km(self) -> tuple[float, float]:
        """The least and greatest distance of a transmitter that can be on."""

    def draw_outside(
        self, rng: np.random.Generator, count: int, common_percent: Array | None, radii_km: Sequence[float]
    ) -> Array:
        """What `draw` gives, then a row for each rising radius with what it would give with that exclusion zone."""
