"""A protection criterion of a level and a percentage of the time, for studies and simulations."""

import math
from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import Bandwidth, Decibels
from app.calculations.core.rules import one_of, unused
from app.calculations.interference.assessment.victim import Victim as Limits
from app.domain.interference.criteria import Criterion
from app.domain.simulation.victim import Victim

TimePercent = Annotated[float, Field(ge=1e-5, le=99.999)]
_LONG_TERM_PERCENT = 10


class TimeCriterion(Input):
    """A level that the total interference may exceed for no more than a percentage of the time."""

    time_percent: TimePercent = Field(description="The percentage of the time for which the level may be exceeded.")
    max_i_over_n_db: Decibels | None = Field(default=None, description="The level as a ratio to the noise, I/N.")
    max_interference_dbw: Decibels | None = Field(
        default=None, description="In place of `max_i_over_n_db`, the level as a power at the receiver's input, I."
    )
    reference_bandwidth_hz: Bandwidth | None = Field(
        default=None, description="The bandwidth that `max_interference_dbw` is stated in, if not the receiver's."
    )

    @model_validator(mode="after")
    def _one_level(self) -> Self:
        one_of(self, "max_i_over_n_db", "max_interference_dbw")
        if self.max_interference_dbw is None:
            unused(self, ["reference_bandwidth_hz"], "without max_interference_dbw")
        return self

    def criterion(self) -> Criterion:
        """Its level, as a limit on the sum of the interferers."""
        if self.max_interference_dbw is None:
            assert self.max_i_over_n_db is not None
            return Criterion("i_over_n_db", self.max_i_over_n_db, "aggregate")
        return Criterion("interference_dbw", self.max_interference_dbw, "aggregate", self.reference_bandwidth_hz)

    def limit_db(self, victim: Victim, narrowest_hz: float) -> float:
        """The level as an I/N. All the power is taken to lie in `narrowest_hz`, or evenly over a wider reference."""
        if self.max_interference_dbw is None:
            assert self.max_i_over_n_db is not None
            return self.max_i_over_n_db
        reference_hz = self.reference_bandwidth_hz or victim.bandwidth_hz
        spread = min(max(narrowest_hz / reference_hz, 1), victim.bandwidth_hz / reference_hz)
        return self.max_interference_dbw + 10 * math.log10(spread) - victim.noise_dbw

    def suspected_errors(self, victim: Victim) -> Iterator[Caveat]:
        """The caveats on a level or a percentage that would let nearly anything pass."""
        return self.suspected_errors_at(victim.frequency_mhz, self.limit_db(victim, victim.bandwidth_hz))

    def suspected_errors_at(self, frequency_mhz: float, limit_db: float | None) -> Iterator[Caveat]:
        """The same for any receiver. `limit_db` is the level as an I/N, if the noise is known."""
        is_long_term = self.time_percent >= _LONG_TERM_PERCENT
        noise_dbw = None if self.max_i_over_n_db is None else -200  # Any noise makes a limit on I/N valid.
        limits = Limits(noise_dbw=noise_dbw, **self.model_dump(exclude={"time_percent"}, exclude_none=True))
        found = list(limits.suspected_errors(frequency_mhz, frequency_mhz, is_long_term))
        yield from (caveat for caveat in found if caveat.blocking)
        if is_long_term and limit_db is not None and limit_db > 0 and not found:
            message = (
                f"This level is {limit_db:.1f} dB above the noise for {self.time_percent:g} % of the time, where "
                "criteria are below the noise. Check its sign, and that a power is in dBW."
            )
            field = "max_i_over_n_db" if self.max_interference_dbw is None else "max_interference_dbw"
            yield Caveat(code="sign_looks_wrong", message=message, location=field)
        if self.time_percent > 50:
            message = (
                f"The level may be exceeded for {self.time_percent:g} % of the time. If it must be kept for that "
                f"long, write {100 - self.time_percent:g}."
            )
            yield Caveat(code="weaker_than_median", message=message, location="time_percent")
