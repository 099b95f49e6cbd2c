"""Which wanted frequencies an HF interferer counts against, in every route that takes one."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.basis import LOWER_LIMITS, Proviso
from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import Decibels, Name
from app.calculations.core.rules import unused
from app.calculations.shared.bandwidth import HF_BANDWIDTH
from app.domain.arrays import Array
from app.domain.reliability.channels import EDGE_REJECTION_DB, ChannelEffect, channel_effect

ADJACENT_CHANNEL = "interferer_adjacent_channel"
IN_PASSBAND_ONLY = Proviso(None, (ADJACENT_CHANNEL,), guards=LOWER_LIMITS)
"""The basis of a figure against interference alone, which can fall although the reliability does not."""


class Emission(Input):
    """Where an interferer lies in frequency, and what the receiver does to it."""

    name: Name | None = Field(default=None, description="A label for the interferer.")
    frequency_mhz: float | None = None
    protection_ratio_db: Decibels = Field(
        default=0,
        description="Relative protection ratio, R; 0 when co-channel. An interferer whose emission misses the "
        "receiver's passband counts only if this is given.",
    )
    bandwidth_hz: Annotated[float | None, HF_BANDWIDTH] = Field(
        default=None,
        ge=1e-3,
        le=3e6,
        description="With `frequency_mhz`, the width of the emission; by default 10 kHz, or the receiver's if wider.",
    )

    @model_validator(mode="after")
    def _width_needs_a_frequency(self) -> Self:
        if self.frequency_mhz is None:
            unused(self, ["bandwidth_hz"], "without frequency_mhz, since the interferer is then co-channel")
        return self

    def frequencies_mhz(self, wanted_mhz: list[float]) -> list[float]:
        """The interferer's frequency, for each wanted frequency."""
        return wanted_mhz if self.frequency_mhz is None else [self.frequency_mhz] * len(wanted_mhz)

    def effect(self, wanted_mhz: list[float], passband_hz: float, ratio_reach_hz: float) -> ChannelEffect:
        """What it does to each wanted frequency. A stated protection ratio counts up to `ratio_reach_hz` away."""
        is_ratio_stated = "protection_ratio_db" in self.model_fields_set
        return channel_effect(
            np.array(wanted_mhz),
            np.array(self.frequencies_mhz(wanted_mhz)),
            passband_hz=passband_hz,
            emission_hz=self.bandwidth_hz,
            protection_ratio_db=self.protection_ratio_db if is_ratio_stated else None,
            ratio_reach_hz=ratio_reach_hz,
        )

    def channel_warnings(
        self, index: int, wanted_mhz: list[float], passband_hz: float, ratio_reach_hz: float
    ) -> list[Caveat]:
        """The warnings on where it is left out, and where it counts in full although it is outside the passband."""
        label = self._label(index)
        wanted = np.array(wanted_mhz)
        effect = self.effect(wanted_mhz, passband_hz, ratio_reach_hz)
        found = []
        if effect.left_out.any():
            message = (
                f"{label} is outside the passband at {_listing(wanted[effect.left_out])} MHz, so it is left out "
                "there. Give its protection_ratio_db to count it as an adjacent channel."
            )
            found.append(Caveat(code="interferer_off_channel", message=message))
        elif not effect.affects.any():
            message = f"{label} is not within {ratio_reach_hz / 1e6:g} MHz of a wanted frequency, so it is left out."
            found.append(Caveat(code="interferer_off_channel", message=message))
        if effect.taken_as_co_channel.any():
            listing = _listing(wanted[effect.taken_as_co_channel])
            message = (
                f"{label} counts as co-channel at {listing} MHz, although its frequency is outside "
                "the passband. Give the protection_ratio_db for that offset, or its bandwidth_hz without a ratio."
            )
            found.append(Caveat(code="interferer_taken_as_co_channel", message=message))
        return found

    def leak_warning(self, index: int, is_blocking: bool) -> Caveat:
        """The warning that it could matter where it is left out. It blocks if a circuit reliability could fall."""
        lowered = "reliability" if is_blocking else "figures against interference alone"
        message = (
            f"{self._label(index)} is outside the passband and is left out, but could lower the {lowered} if the "
            f"receiver's selectivity is poor ({EDGE_REJECTION_DB:g} dB at the edge of the passband)."
        )
        if "protection_ratio_db" not in self.model_fields_set:
            message += " Give the receiver's rejection as its protection_ratio_db, such as -60 for 60 dB."
        caveat = Caveat(code=ADJACENT_CHANNEL, message=message, location=f"interferers[{index}]")
        return caveat if is_blocking else caveat.advisory()

    def _label(self, index: int) -> str:
        return f"interferers[{index}] ({self.name})" if self.name else f"interferers[{index}]"


def _listing(frequencies_mhz: Array) -> str:
    return ", ".join(f"{frequency:.9g}" for frequency in np.sort(frequencies_mhz))
