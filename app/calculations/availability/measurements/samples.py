"""The samples of a series, as a list of objects or as columns. Both forms become the same arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.availability.common import microseconds
from app.calculations.core.models import Input
from app.calculations.core.rules import distinct, needs, one_of
from app.calculations.core.validation import validate
from app.calculations.core.work import SAMPLES
from app.calculations.shared.instants import Instant
from app.domain.arrays import Array, Bools, Ints
from app.domain.availability.intervals import SECOND
from app.domain.errors import InputError, located
from app.domain.packing import unpack

STANDARD = ("signal_lost", "ber", "noise_pw0p")
"""The quantities of M.828 § 2.2.1."""
OFFSET = "offset_s"
END_OFFSET = "end_offset_s"
NO_END = np.iinfo(np.int64).min
MAX_LIMITS = 8
_LONGEST_OFFSET_S = 300 * 365.25 * 86_400
_NOT_LATER = "end must be later than the sample's time."

Name = Annotated[str, Field(min_length=1, max_length=200)]


def missing_interval() -> InputError:
    """The error for a sample whose length nothing gives."""
    message = (
        "This field is required unless every sample has its own end. If a file has a column of ends, map it to end "
        "with the option columns."
    )
    return InputError(message, "sample_interval_s", code="missing_field")


Value = Annotated[float, Field(ge=-1e300, le=1e300)]


class Sample(Input):
    """One measurement, valid from its timestamp. A sample with no value is a gap."""

    time: Instant = Field(description="When the sample begins, with Z or a UTC offset.")
    end: Instant | None = Field(default=None, description="When the sample ends; by default at the next sample.")
    signal_lost: bool | None = Field(default=None, description="Whether the wanted signal was not received.")
    ber: float | None = Field(default=None, ge=0, le=1, description="Bit error ratio; bad above 1e-2.")
    noise_pw0p: float | None = Field(default=None, ge=0, le=1e18, description="Unweighted noise; bad above 1e6 pW0p.")
    values: dict[str, Value | None] | None = Field(
        default=None, max_length=100, description="Other measured values, by the names that `limits` uses."
    )
    downtime_percent: float | None = Field(
        default=None, ge=0, le=100, description="Share of the sample's covered time in which the channel was down."
    )
    coverage_percent: float | None = Field(
        default=None, ge=0, le=100, description="Share of the sample's time that was monitored, for `downtime_percent`."
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if (self.downtime_percent is None) != (self.coverage_percent is None):
            needs(self, ["downtime_percent", "coverage_percent"], "if a sample has either")
        if self.end is not None and self.end <= self.time:
            raise InputError(_NOT_LATER, "end")
        for name in STANDARD:
            if self.values and name in self.values:
                raise InputError(f"{name} is a field of the sample. Move it out of values.", "values", name)
        return self

    def value(self, name: str) -> float | None:
        """A standard quantity or one of `values`; None if it was not measured."""
        return getattr(self, name) if name in STANDARD else (self.values or {}).get(name)


@dataclass(frozen=True)
class Readings:
    """Samples in the order given. Times are microseconds, and NaN stands for a value that was not measured."""

    times: Ints
    ends: Ints | None
    """`NO_END` for a sample without its own; None if none has one."""
    values: dict[str, Array]

    @classmethod
    def of(cls, samples: Sequence[Sample], names: Sequence[str]) -> Self:
        """The values of some names in a list of samples."""
        distinct((sample.time for sample in samples), "samples", "time")
        ends = None
        if any(has_end := [sample.end is not None for sample in samples]):
            ends = np.where(has_end, microseconds(sample.end or sample.time for sample in samples), NO_END)
        # NumPy turns None into NaN.
        values = {name: np.array([sample.value(name) for sample in samples], dtype=float) for name in names}
        return cls(microseconds(sample.time for sample in samples), ends, values)

    def in_order(self) -> "Readings":
        """The samples in order of time."""
        if (self.times[1:] > self.times[:-1]).all():
            return self
        order = np.argsort(self.times)
        ends = None if self.ends is None else self.ends[order]
        return Readings(self.times[order], ends, {name: values[order] for name, values in self.values.items()})


class SeriesColumn(Input):
    """One quantity of all the samples."""

    name: Name = Field(
        description="`offset_s` and `end_offset_s` (each sample's time and end, in seconds after `start`), "
        "`signal_lost` (1 or 0), `ber`, `noise_pw0p`, or a name that `limits` uses."
    )
    values: Annotated[list[Value | None] | None, SAMPLES] = Field(
        default=None, description="A value for each sample; null if it was not measured."
    )
    packed: str | None = Field(
        default=None,
        description="In place of `values`: little-endian 64-bit floats (NaN if not measured), compressed with zlib "
        "and encoded as Base64.",
    )

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        one_of(self, "values", "packed")
        return self

    def array(self, count: int) -> Array:
        """The values, of which there must be so many."""
        if self.packed is not None:
            with located("packed"):
                return unpack(self.packed, count)
        if len(values := np.array(self.values, dtype=float)) != count:
            raise InputError(f"The column has {len(values):,} values, but count is {count:,}.", "values")
        return values


class SeriesColumns(Input):
    """A series as columns, which suits millions of samples."""

    start: Instant = Field(description="Time of the first sample, or the origin of `offset_s`, with Z or a UTC offset.")
    count: int = Field(ge=1, le=10**9, description="Number of samples, which is the length of each column.")
    columns: list[SeriesColumn] = Field(
        min_length=1,
        max_length=MAX_LIMITS + len(STANDARD) + 2,
        description="The measured quantities. Without a column `offset_s`, samples are `sample_interval_s` apart.",
    )

    @model_validator(mode="after")
    def _has_distinct_columns(self) -> Self:
        distinct(self.names(), "columns", "name")
        return self

    def names(self) -> list[str]:
        """The names of the columns."""
        return [column.name for column in self.columns]

    def readings(self, names: Sequence[str], interval_s: float | None) -> Readings:
        """The values of some names. They are held to the rules of a `Sample`."""
        if OFFSET in self.names():
            times = self._instants(OFFSET)
            self._refuse(OFFSET, times == NO_END, "Each sample needs a time.")
            self._refuse_duplicates(times)
        elif interval_s is None:
            raise InputError(f"Give a column {OFFSET}, or sample_interval_s.", "columns", code="missing_field")
        else:
            times = microseconds([self.start]) + np.rint(np.arange(self.count) * (interval_s * SECOND)).astype(np.int64)
        ends = None
        if END_OFFSET in self.names():
            ends = self._instants(END_OFFSET)
            self._refuse(END_OFFSET, (ends != NO_END) & (ends <= times), _NOT_LATER)
        values = {name: self._array(name) for name in names}
        for name in filter(values.__contains__, STANDARD):
            self._check_standard(name, values[name])
        return Readings(times, ends, values)

    def _array(self, name: str) -> Array:
        index = self.names().index(name)
        with located("columns", index):
            values = self.columns[index].array(self.count)
        self._refuse(name, np.isinf(values), "Expected a finite number.")
        return values

    def _instants(self, name: str) -> Ints:
        offsets_s = self._array(name)
        self._refuse(name, np.abs(offsets_s) > _LONGEST_OFFSET_S, "The time is more than 300 years from start.")
        instants = np.full(self.count, NO_END)
        is_given = ~np.isnan(offsets_s)
        offsets_s = offsets_s * SECOND
        np.rint(offsets_s, out=instants, where=is_given, casting="unsafe")
        np.add(instants, microseconds([self.start]), out=instants, where=is_given)
        return instants

    def _check_standard(self, name: str, values: Array) -> None:
        if name == "signal_lost":
            self._refuse(name, ~np.isnan(values) & (values != 0) & (values != 1), "Expected 1, 0 or null.")
            return
        for index in np.flatnonzero((values < 0) | (values > (1 if name == "ber" else 1e18)))[:1].tolist():
            try:
                validate(Sample, {"time": self.start.isoformat(), name: float(values[index])})
            except InputError as error:
                [fault] = error.faults
                raise InputError(fault.message, *self._place(name, index), code=fault.code) from None

    def _refuse_duplicates(self, times: Ints) -> None:
        if (times[1:] > times[:-1]).all():
            return
        order = np.argsort(times, kind="stable")
        if len(repeats := order[1:][np.diff(times[order]) == 0]):
            index = int(repeats.min())
            instant = np.datetime_as_string(times[index].astype("datetime64[us]"), timezone="UTC")
            message = f"Duplicate value: {instant} is already at index {np.argmax(times == times[index])}."
            raise InputError(message, *self._place(OFFSET, index), code="duplicate")

    def _refuse(self, name: str, is_wrong: Bools, message: str) -> None:
        if is_wrong.any():
            raise InputError(message, *self._place(name, int(is_wrong.argmax())))

    def _place(self, name: str, index: int) -> tuple[str | int, ...]:
        return "columns", self.names().index(name), "values", index
