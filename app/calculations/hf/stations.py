"""The place and the power of an HF station, in an engineer's terms or in a planner's."""

import math
from typing import Annotated

from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import Latitude, Longitude
from app.calculations.core.rules import missing
from app.calculations.hf.quantities import Power, Watts
from app.calculations.hf.stand_ins import Resolved, is_at_fault, resolved
from app.domain.errors import InputError
from app.domain.locators import square_of
from app.domain.propagation.hf.services import BROADCASTING, UNSTATED, plausible_powers

_SAME_POWER_DB = 0.5
"""A table may have a power both in watts and rounded to whole decibels."""


def _checked(locator: str) -> str:
    square_of(locator)
    return locator


Locator = Annotated[str, Field(max_length=40), AfterValidator(_checked)]


def coordinate(value: float | None, info: ValidationInfo) -> float | None:
    """A latitude or longitude as given, or else the centre of the locator whose field has the same prefix."""
    assert info.field_name is not None
    is_latitude = info.field_name.endswith("latitude_deg")
    prefix = info.field_name.removesuffix("latitude_deg" if is_latitude else "longitude_deg")
    if is_at_fault(info, f"{prefix}locator"):
        return value
    locator = info.data[f"{prefix}locator"]
    if locator is None:
        # A place that is missing altogether is reported once, at its latitude.
        is_reported = not is_latitude and is_at_fault(info, f"{prefix}latitude_deg")
        if value is None and not is_reported:
            raise missing(f"Give {prefix}latitude_deg and {prefix}longitude_deg, or {prefix}locator, such as JN61fv.")
        return value
    square = square_of(locator)
    if value is None:
        return square.latitude_deg if is_latitude else square.longitude_deg
    place = (value, square.longitude_deg) if is_latitude else (square.latitude_deg, value)
    if not square.contains(*place):
        message = f"{value:g}° is outside the square of {prefix}locator, {locator}. Give only one of them."
        raise InputError(message, code="conflicting_fields")
    return value


class Place(Input):
    """Where a station stands."""

    locator: Locator | None = Field(
        default=None, description="A Maidenhead locator in place of coordinates. The centre of its square is used."
    )
    latitude_deg: Resolved[Latitude] = resolved("Latitude, north positive.")
    longitude_deg: Resolved[Longitude] = resolved("Longitude, east positive.")

    _from_locator = field_validator("latitude_deg", "longitude_deg")(coordinate)


class Powered(Input):
    """The power of a transmitter."""

    tx_power_w: Watts | None = Field(
        default=None,
        description="Power into the antenna in watts, in place of `tx_power_dbw`. With a `service`, it is the peak "
        "envelope power for SSB and the carrier power for AM.",
    )
    tx_power_dbw: Resolved[Power] = resolved("Power into the antenna, Pt; 30 dBW is 1 kW.")

    @field_validator("tx_power_dbw")
    @classmethod
    def _from_watts(cls, dbw: float | None, info: ValidationInfo) -> float | None:
        if is_at_fault(info, "tx_power_w"):
            return dbw
        watts = info.data["tx_power_w"]
        if watts is None:
            if dbw is None:
                raise missing("Give the power as tx_power_w, in watts, or as tx_power_dbw.")
            return dbw
        from_watts_dbw = 10 * math.log10(watts)
        if dbw is None:
            return from_watts_dbw
        if abs(dbw - from_watts_dbw) > _SAME_POWER_DB:
            message = f"tx_power_w is {watts:g} W, which is {from_watts_dbw:.1f} dBW. Give only one of the two fields."
            raise InputError(message, code="conflicting_fields")
        return dbw

    def watts(self) -> float:
        """The power in watts, however it was given."""
        return float(f"{10 ** (self.tx_power_dbw / 10):.9g}")

    def power_warnings(self, service: str | None, label: str = "", is_interferer: bool = False) -> list[Caveat]:
        """The warning that a power is probably in the wrong unit. `label` names the station where there are several."""
        plausible = plausible_powers(service, self.tx_power_w is not None, is_interferer)
        if plausible.least_dbw <= self.tx_power_dbw <= plausible.most_dbw:
            return []
        is_high = self.tx_power_dbw > plausible.most_dbw
        field = "tx_power_dbw" if self.tx_power_w is None else "tx_power_w"
        amount = f"{self.watts() / 1000:,.0f} kW" if is_high else f"{self.watts():.3g} W"
        message = (
            f"{field} is {getattr(self, field):.9g}, or {amount}, which is very {'high' if is_high else 'low'} for "
            f"{plausible.users}."
        )
        if is_high and self.tx_power_w is None:
            message += f" For {self.tx_power_dbw:g} W, give tx_power_w: {self.tx_power_dbw:g}."
        if plausible is UNSTATED:
            message += " If the power is right, give it as tx_power_w, and this warning goes."
        if plausible is BROADCASTING and not is_high:
            message += " 100 kW is tx_power_w: 100000."
        return [Caveat(code="implausible_power", message=f"{label}: {message}" if label else message)]
