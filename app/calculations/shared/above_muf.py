"""Far above the MUF, P.533 still gives a level although no mode supports the frequency. Such figures do not count."""

from dataclasses import replace
from typing import Self

from pydantic import Field, model_validator

from app.calculations.core.basis import LOWER_LIMITS, UPPER_LIMITS, Proviso, condition, worst_case
from app.calculations.core.input_checks import WithAccept

ABOVE_MUF = "above_muf"
HAS_MODE = condition("mode_availability_percent", "min", 10.0, ABOVE_MUF, guards=LOWER_LIMITS)
"""The basis of a wanted signal's level. At the upper decile of the basic MUF there is a mode on 10 % of the days."""
LOSS_HAS_MODE = replace(HAS_MODE, guards=UPPER_LIMITS)
"""The basis of a wanted signal's loss."""
ALL_HAVE_MODES = Proviso(None, (ABOVE_MUF,), guards=LOWER_LIMITS)
"""The basis of a figure whose own frequency cannot be told from the reply. Its route must raise the caveat for it,
also where the reliability is 0."""


def supported(field: str) -> Proviso:
    """The basis of a figure that this field gives without the unsupported frequencies."""
    return worst_case(field, ABOVE_MUF)


class WithAboveMuf(WithAccept):
    """A request whose result can depend on frequencies above the MUF."""

    allow_above_muf: bool = Field(
        default=False,
        description="Whether a verdict, or a choice of frequency, may depend on a frequency above the upper decile of "
        "the basic MUF, which no mode supports. Equivalent to `above_muf` in `accept`.",
    )

    @model_validator(mode="after")
    def _allowed_by_accept(self) -> Self:
        if ABOVE_MUF in self.accept:
            self.allow_above_muf = True
        return self

    def accepted_codes(self) -> frozenset[str]:
        codes = super().accepted_codes()
        return codes | {ABOVE_MUF} if self.allow_above_muf else codes
