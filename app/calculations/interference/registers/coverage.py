"""Checks that a register covers the proposal's band, and has both transmitters and receivers."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from app.calculations.core.models import Caveat
from app.calculations.interference.registers.link_table import LinkTable
from app.domain.arrays import Array
from app.domain.interference.links import Links

_WARNING_RATIO = 1.075
_OTHER_BAND_RATIO = 1.15
"""Between these two ratios, a few rows may be at the other end of the proposal's own band."""
_MANY_ROWS = 50
_OTHER_BAND_RATIO_OF_MANY = 1.05
"""Many rows fill their band, and so show more closely where the register was cut."""


@dataclass(frozen=True)
class Coverage:
    """What a register has. Rows that are unusable or left out count, since they show what its source holds."""

    frequencies_mhz: Array
    """In rising order."""
    transmitter_count: int
    receiver_count: int

    @classmethod
    def of(cls, register: LinkTable) -> Self:
        """The coverage of these rows."""
        return cls(
            np.sort(register["frequency_mhz"][register.has("frequency_mhz")]),
            int((register.has("tx_latitude_deg") | register.has("tx_longitude_deg")).sum()),
            int((register.has("rx_latitude_deg") | register.has("rx_longitude_deg")).sum()),
        )

    def caveats(self, proposed: Links, return_mhz: Array) -> Iterator[Caveat]:
        """Gaps in the register's coverage of a proposal, whose return directions have these frequencies."""
        if len(proposed) and len(self.frequencies_mhz):
            yield from self._band_caveats(proposed.frequency_mhz, return_mhz)
        counts = f"The register has {self.transmitter_count:,} transmitters and {self.receiver_count:,} receivers"
        for is_needed, count, other_count, question in (
            (proposed.tx.exists.any(), self.receiver_count, self.transmitter_count, "whom the proposal disturbs"),
            (proposed.rx.exists.any(), self.transmitter_count, self.receiver_count, "who disturbs the proposal"),
        ):
            if is_needed and 2 * count < other_count:
                message = (
                    f"{counts}, so it {'may not' if count else 'cannot'} show {question}. If it has a row for each "
                    "station, give each one's receiver as well as its transmitter."
                )
                caveat = Caveat(code="register_of_one_end", message=message, location="register")
                yield caveat.advisory() if count else caveat

    def _band_caveats(self, frequency_mhz: Array, return_mhz: Array) -> Iterator[Caveat]:
        known_mhz = self.frequencies_mhz
        ratio = np.fmin(self._ratio_to_nearest(frequency_mhz), self._ratio_to_nearest(return_mhz))
        is_beyond = (frequency_mhz < known_mhz[0]) | (frequency_mhz > known_mhz[-1])
        # A register with rows both above and below may hold all bands, and have no link in this one.
        blocks = is_beyond & (
            ratio > (_OTHER_BAND_RATIO_OF_MANY if len(known_mhz) >= _MANY_ROWS else _OTHER_BAND_RATIO)
        )
        worst = np.lexsort((ratio, blocks))[-1]
        if blocks[worst] or ratio[worst] > _WARNING_RATIO:
            nearest_mhz = known_mhz[np.abs(known_mhz - frequency_mhz[worst]).argmin()]
            message = (
                f"The register has no row in the band of {frequency_mhz[worst]:.10g} MHz. Its rows run from "
                f"{known_mhz[0]:.10g} to {known_mhz[-1]:.10g} MHz, and the nearest is at {nearest_mhz:.10g} MHz. Check "
                "that it covers the proposal's band, and that both give frequencies in MHz."
            )
            caveat = Caveat(code="register_of_another_band", message=message, location="register")
            yield caveat if blocks[worst] else caveat.advisory()

    def _ratio_to_nearest(self, frequency_mhz: Array) -> Array:
        """Of each frequency and the register's nearest, the greater over the lesser."""
        above = np.searchsorted(self.frequencies_mhz, frequency_mhz)
        ratios = self.frequencies_mhz[np.clip([above - 1, above], 0, len(self.frequencies_mhz) - 1)] / frequency_mhz
        return np.asarray(np.maximum(ratios, 1 / ratios).min(axis=0))
