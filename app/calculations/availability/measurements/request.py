"""The request for the availability from a series of measurements."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from app.calculations.availability.common import Period, Threshold
from app.calculations.availability.measurements.limits import ValueLimit
from app.calculations.availability.measurements.samples import (
    END_OFFSET,
    MAX_LIMITS,
    OFFSET,
    STANDARD,
    Readings,
    Sample,
    SeriesColumns,
)
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.rules import distinct, one_of
from app.calculations.core.validation import suggestion
from app.calculations.core.work import LOG_EVENTS, Work
from app.domain.errors import InputError, located


class MeasurementsRequest(WithAccept, Period):
    """A series of measurements of one channel."""

    samples: Annotated[list[Sample] | None, Field(min_length=1), LOG_EVENTS] = Field(
        default=None, description="The samples, in any order."
    )
    series: SeriesColumns | None = Field(default=None, description="The samples as columns, in place of `samples`.")
    sample_interval_s: float | None = Field(
        default=None,
        ge=0.001,
        le=86_400,
        description="Nominal time between two samples. It is required unless every sample has its own end.",
    )
    limits: list[ValueLimit] = Field(
        default_factory=list,
        max_length=MAX_LIMITS,
        description="Your own thresholds. Those of M.828 on `signal_lost`, `ber` and `noise_pw0p` apply as well.",
    )
    threshold: Threshold = "more_than_10_s"

    @model_validator(mode="after")
    def _has_the_limited_values(self) -> Self:
        if self.samples is None and self.series is None:
            raise InputError("Give the samples, or their columns as series.", "samples", code="missing_field")
        one_of(self, "samples", "series")
        distinct((limit.name for limit in self.limits), "limits", "name")
        names = self.value_names() if self.limits else []
        for index, limit in enumerate(self.limits):
            if limit.name not in names:
                message = f"No sample has a value named {limit.name!r}.{suggestion(limit.name, names)}"
                if self.has_shares():
                    message = (
                        "Rows of downtime and coverage, such as PRTG's, cannot be judged by limits: an interval's "
                        "average does not show how long a value was beyond one. Remove the limits."
                    )
                raise InputError(message, "limits", index, "name", code="missing_column")
        return self

    def work(self) -> Work:
        return {"log_events": len(self.samples or ())} if self.series is None else {"samples": self.series.count}

    def has_shares(self) -> bool:
        """Whether the samples give downtime and coverage in place of values."""
        return any(sample.coverage_percent is not None for sample in self.samples or ())

    def value_names(self) -> list[str]:
        """The names of the values that the samples have."""
        if self.series is not None:
            return [name for name in self.series.names() if name not in (OFFSET, END_OFFSET)]
        samples = self.samples or ()
        standard = [name for name in STANDARD if any(getattr(sample, name) is not None for sample in samples)]
        return [*standard, *dict.fromkeys(name for sample in samples for name in sample.values or ())]

    def readings(self, names: list[str]) -> Readings:
        """Some values of the samples, in order of time."""
        if self.series is None:
            return Readings.of(self.samples or (), names).in_order()
        with located("series"):
            return self.series.readings(names, self.sample_interval_s).in_order()
