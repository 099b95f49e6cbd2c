"""Reception over all of a circuit's frequencies (P.842-5 § 4), with and without those that no mode supports."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from app.domain.arrays import Array, Bools
from app.domain.propagation.hf.above_muf import depends_on_above_muf, without_above_muf
from app.domain.reliability.estimates import reception_percent
from app.domain.reliability.near_frequencies import spaced_reception_percent


@dataclass(frozen=True)
class Reception:
    """How often at least one frequency works, by hour and receiver."""

    percent: Array
    supported_percent: Array
    """The same on the supported frequencies alone."""
    credited: Bools
    """By frequency, hour and receiver: where an unsupported frequency has some reliability."""

    def uses_above_muf_in_area(self, time_percent: float) -> Bools:
        """By frequency and hour, the unsupported frequencies on which the service of some receiver depends."""
        depends = depends_on_above_muf(self.percent, self.supported_percent)
        # Even a small contribution may be what lifts a point to the required reliability.
        depends |= (self.percent >= time_percent) & (self.supported_percent < time_percent)
        return np.asarray((depends & self.credited).any(axis=-1))

    def uses_above_muf_in_network(self, network_depends: Bools) -> Bools:
        """The unsupported frequencies on which this circuit, or its network in that hour, depends.

        Small contributions to many circuits can add up to a large one.
        """
        return self.credited & (depends_on_above_muf(self.percent, self.supported_percent) | network_depends)


Combine: TypeAlias = Callable[[Array, Bools], Reception]
"""A rule that gives the reception from the circuit reliabilities and from where they are unsupported."""


def reception_of(circuit_percent: Array, above_muf: Bools) -> Reception:
    """The reception that some circuit reliabilities give. Their first axis is the frequency."""
    supported = without_above_muf(circuit_percent, above_muf)
    return Reception(
        percent=reception_percent(np.moveaxis(circuit_percent, 0, -1)),
        supported_percent=reception_percent(np.moveaxis(supported, 0, -1)),
        credited=above_muf & (circuit_percent > 0),
    )


def spaced_reception_of(circuit_percent: Array, above_muf: Bools, frequencies_mhz: Sequence[float]) -> Reception:
    """The reception with near frequencies counted as one."""
    return Reception(
        percent=spaced_reception_percent(circuit_percent, frequencies_mhz),
        supported_percent=spaced_reception_percent(without_above_muf(circuit_percent, above_muf), frequencies_mhz),
        credited=above_muf & (circuit_percent > 0),
    )


def reception_on_best(circuit_percent: Array, above_muf: Bools, excluded: Bools) -> Reception:
    """The reception on the best frequency alone. It is for a sweep, whose frequencies nobody holds all together."""
    allowed = without_above_muf(circuit_percent, excluded)
    return Reception(
        percent=allowed.max(axis=0),
        supported_percent=without_above_muf(circuit_percent, above_muf).max(axis=0),
        credited=above_muf & (allowed > 0),
    )


def two_way_percent(forward_percent: Array, return_percent: Array) -> Array:
    """The reliability of a two-way circuit, which is that of its weaker direction."""
    return np.minimum(forward_percent, return_percent)
