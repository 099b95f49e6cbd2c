"""The solar activity of an HF request: a sunspot number, a year, or a level of the cycle."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import WHOLE
from app.calculations.core.rules import missing
from app.calculations.shared.alternatives import is_at_fault
from app.datasets.sunspot_files import PREDICTED
from app.datasets.sunspots import installed_series
from app.domain.errors import InputError
from app.domain.propagation.hf.f2_maps import SATURATED_R12, VERSION_2_SCALE, classic_r12
from app.domain.propagation.hf.sunspots import (
    FAR_AHEAD_MONTHS,
    LEVELS,
    OLD_AFTER_MONTHS,
    Series,
    month_count,
    month_label,
    smoothed_number,
)

Level = Literal["minimum", "mean", "maximum"]
Basis = Literal["given", "level", "observed", "predicted"]

SATURATED = Caveat(
    code="sunspots_saturated",
    message="R12 is above 160, where the maps stop changing, so the ionosphere is taken as at 160. Check "
    "sunspot_scale.",
)


@dataclass(frozen=True)
class Solar:
    """R12 on the scale of the maps, and where it comes from."""

    r12: float
    basis: Basis
    source: str
    caveats: tuple[Caveat, ...] = ()

    def warnings(self) -> list[Caveat]:
        """Warnings about the sunspot number."""
        return [*self.caveats, SATURATED] if self.r12 > SATURATED_R12 else list(self.caveats)


def solar_of_level(level: Level) -> Solar:
    """A level of the solar cycle."""
    return Solar(LEVELS[level], "level", f"The {level} of an average solar cycle since 1958.")


def solar_of_number(number: float, scale: Literal["classic", "version_2"] = "classic") -> Solar:
    """A sunspot number that the request gives."""
    if scale == "version_2":
        return Solar(classic_r12(number), "given", f"{number:g} on the version 2 scale, divided by {VERSION_2_SCALE}.")
    return Solar(number, "given", "The request's number, taken to be on the classic scale.")


def solar_of_month(year: int, month: int) -> Solar:
    """A month of the installed series."""
    files = installed_series()
    count = month_count(year, month)
    found = smoothed_number(files, count)
    if found is None:
        raise _not_in_series(files, count)
    r12 = round(classic_r12(found.number), 2)
    source = (
        f"The 13-month smoothed number for {month_label(count)} is {found.number:.1f} on the version 2 scale, and is "
        f"divided by {VERSION_2_SCALE}."
    )
    if found.predicted_in is None:
        return Solar(r12, "observed", f"{source} It was observed.")
    how = "made from the last observations and the first predictions" if found.is_bridged else "a prediction"
    source += f" It is {how} of about {month_label(found.predicted_in)}."
    return Solar(r12, "predicted", source, _prediction_caveats(found.predicted_in, count))


def _not_in_series(files: list[Series], month: int) -> InputError:
    spans = sorted(series.span() for series in files)
    covered = " and ".join(f"{month_label(first)} to {month_label(last)}" for first, last in spans)
    _, end_of_earliest = spans[0]
    remedy = f"predictions ({PREDICTED.source})" if month > end_of_earliest else "a series that has this month"
    message = (
        f"The service's sunspot series covers {covered}, and has no smoothed number for {month_label(month)}. In place "
        "of year, give solar_activity (minimum, mean or maximum) or sunspot_number. Or have the operator get "
        f"{remedy} and run: radiorel data add FILE."
    )
    return InputError(message, "year", code="out_of_range")


def _prediction_caveats(predicted_in: int, month: int) -> tuple[Caveat, ...]:
    today = datetime.now(UTC)
    caveats = []
    if month_count(today.year, today.month) - predicted_in > OLD_AFTER_MONTHS:
        message = (
            f"The sunspot number is predicted by a file of about {month_label(predicted_in)}, which is more than a "
            "year old. Get a newer one, and run: radiorel data add FILE."
        )
        caveats.append(Caveat(code="sunspot_file_old", message=message))
    if month - predicted_in > FAR_AHEAD_MONTHS:
        message = (
            "The sunspot number is predicted more than five years ahead, and may be wrong by half. Check the plan "
            "with solar_activity minimum and maximum too."
        )
        caveats.append(Caveat(code="sunspots_far_ahead", message=message))
    return tuple(caveats)


class SolarActivity(Input):
    """The solar activity, which is resolved for a month."""

    year: Annotated[int, Field(ge=1749, le=2200), WHOLE] | None = Field(
        default=None,
        description="In place of `sunspot_number`, the year. The month's smoothed number is taken from the series that "
        "the operator has added, and converted to the scale of the maps.",
    )
    solar_activity: Level | None = Field(
        default=None,
        description="In place of `sunspot_number`, a level of an average solar cycle: "
        + ", ".join(f"`{level}` is R12 = {r12:g}" for level, r12 in LEVELS.items())
        + ".",
    )
    sunspot_number: float | None = Field(
        default=None,
        ge=0,
        le=450,
        validate_default=True,
        description="The smoothed sunspot number, R12: a running mean over a year, centred on the month.",
    )
    sunspot_scale: Literal["classic", "version_2"] = Field(
        default="classic",
        description="The scale of `sunspot_number`. `classic` is that of the maps. The series published since July "
        "2015 is `version_2`: it runs about 1.45 times higher, and is divided by that.",
    )

    @field_validator("sunspot_number")
    @classmethod
    def _one_source(cls, number: float | None, info: ValidationInfo) -> float | None:
        alternatives = ("year", "solar_activity")
        if is_at_fault(info, *alternatives):
            return number
        given = [name for name in alternatives if info.data[name] is not None]
        if number is not None:
            given.append("sunspot_number")
        if not given:
            raise missing(
                "Give the solar activity: solar_activity (minimum, mean or maximum); or year, if the service has a "
                "sunspot series; or sunspot_number."
            )
        if len(given) > 1:
            raise InputError(f"Give only one of: {'; or '.join(given)}.", code="conflicting_fields")
        return number

    @field_validator("sunspot_scale")
    @classmethod
    def _not_for_a_level(cls, scale: str, info: ValidationInfo) -> str:
        if scale != "classic" and info.data.get("solar_activity") is not None:
            raise InputError("sunspot_scale does not apply to solar_activity. Remove it.", code="conflicting_fields")
        return scale

    def solar_in(self, month: int) -> Solar:
        """The activity in a month."""
        if self.year is not None:
            return solar_of_month(self.year, month)
        if self.solar_activity is not None:
            return solar_of_level(self.solar_activity)
        assert self.sunspot_number is not None
        return solar_of_number(self.sunspot_number, self.sunspot_scale)
