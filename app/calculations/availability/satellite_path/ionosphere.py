"""The ionospheric scintillation that a user gives for a path."""

from collections.abc import Iterator
from typing import Self

from pydantic import Field, model_validator

from app.calculations.core.models import Caveat, Input
from app.calculations.core.rules import one_of
from app.domain.availability.ionosphere import PESSIMISTIC_AT_MHZ, PESSIMISTIC_PERCENTS, Belt, scaled_s4
from app.domain.errors import InputError

_SAME_S4 = 0.05
"""An S4 at GPS L1 is a little higher at the frequency of the belts' values, and still counts as the same."""
_MAX_FACTOR_BELOW_BELT = 20
"""A calm site may have a twentieth of its belt's pessimistic time. A fraction gives a hundredth, or less."""


class S4Share(Input):
    """A strength of scintillation, and how long it lasts."""

    s4: float = Field(ge=0, le=1.4, description="The scintillation index, S4, at the path's elevation.")
    time_percent: float = Field(
        gt=0, le=100, description="Percentage of the time with this S4, not of the time for which it is exceeded."
    )


class Ionosphere(Input):
    """Ionospheric scintillation, as a fixed allowance or as a distribution of S4."""

    allowance_db: float | None = Field(
        default=None, ge=0, le=60, description="A loss that is taken from the margin at all times."
    )
    s4_distribution: list[S4Share] | None = Field(
        default=None,
        min_length=1,
        max_length=30,
        description="The time with each S4; the rest has no scintillation. The same shares serve for the year and the "
        "worst month, so give those of the period that is judged.",
    )
    s4_frequency_mhz: float | None = Field(
        default=None,
        ge=100,
        le=55_000,
        description="The frequency at which the values of S4 hold, such as 1575.42 for GPS L1.",
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        one_of(self, "allowance_db", ("s4_distribution", "s4_frequency_mhz"))
        if self._total_percent() > 100.000001:
            message = (
                f"The shares add up to {self._total_percent():g} %. Give the time with each S4, not the time for "
                "which it is exceeded."
            )
            raise InputError(message, "s4_distribution")
        return self

    def _total_percent(self) -> float:
        return sum(one.time_percent for one in self.s4_distribution or ())

    def fraction_caveats(self, belt: Belt | None) -> Iterator[Caveat]:
        """The caveat on shares that may be fractions. It blocks if they add up to 1, or are far too low for a belt."""
        total_percent = self._total_percent()
        if self.s4_distribution is None or total_percent > 1.005:
            return
        message = (
            f"The shares add up to {total_percent:.3g} %. If they are fractions of the time, multiply them by 100."
        )
        blocks = len(self.s4_distribution) > 1 and total_percent >= 0.995
        if belt is not None:
            weakest = min(s4 for s4, _ in self.levels(PESSIMISTIC_AT_MHZ))
            belt_percent = sum(
                percent for s4, percent in PESSIMISTIC_PERCENTS[belt].items() if s4 >= weakest - _SAME_S4
            )
            if total_percent < belt_percent / _MAX_FACTOR_BELOW_BELT:
                blocks = True
                message += f" In the {belt} belt, radiorel's own pessimistic share for such S4 is {belt_percent:g} %."
        caveat = Caveat(code="objective_looks_like_fraction", message=message, location="ionosphere.s4_distribution")
        yield caveat if blocks else caveat.advisory()

    def levels(self, frequency_mhz: float) -> tuple[tuple[float, float], ...]:
        """Each S4 at a path's frequency, with its share of the time."""
        if self.s4_distribution is None or self.s4_frequency_mhz is None:
            return ()
        return tuple(
            (scaled_s4(one.s4, self.s4_frequency_mhz, frequency_mhz), one.time_percent / 100)
            for one in self.s4_distribution
        )
