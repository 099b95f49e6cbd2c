"""The user's own thresholds on measured values (M.828-2 Annex 1, § 2.2.3)."""

import math
from typing import Self

from pydantic import Field, model_validator

from app.calculations.availability.measurements.samples import Name
from app.calculations.core.models import Input
from app.domain.arrays import Array, Bools
from app.domain.availability.interruptions import WORST_BER, WORST_NOISE_PW0P
from app.domain.errors import InputError


class ValueLimit(Input):
    """A threshold on one measured value. A sample beyond it is bad, and a sample without the value is a gap."""

    name: Name = Field(description="`ber`, `noise_pw0p`, a name in the samples' `values`, or a column's heading.")
    min: float | None = Field(default=None, ge=-1e18, le=1e18, description="Lowest good value, in the column's unit.")
    max: float | None = Field(default=None, ge=-1e18, le=1e18, description="Highest good value, in the column's unit.")

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.min is None and self.max is None:
            raise InputError("Give min, max or both.", code="missing_field")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise InputError("min must not be above max.", "min")
        return self

    def bounds(self) -> tuple[float, float]:
        """The lowest and the highest good value."""
        return -math.inf if self.min is None else self.min, math.inf if self.max is None else self.max

    def is_broken_by(self, values: Array) -> Bools:
        """Which values are beyond it. NaN is not."""
        lowest, highest = self.bounds()
        return (values < lowest) | (values > highest)


M828_MAXIMA = {"signal_lost": 0.0, "ber": WORST_BER, "noise_pw0p": WORST_NOISE_PW0P}
