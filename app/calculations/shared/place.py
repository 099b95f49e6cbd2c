"""The place of a station: its coordinates or a Maidenhead locator, and its height."""

from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from app.calculations.core.input_checks import ValueCheck, input_check
from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import Latitude, Longitude
from app.calculations.core.rules import missing
from app.calculations.shared.alternatives import Resolved, is_at_fault, is_number, resolved
from app.domain.errors import InputError
from app.domain.locators import square_of
from app.domain.sphere import KM_PER_DEGREE

_LOWEST_ANTENNA_M = 0.5
_SMALLEST_ALLOWANCE_M = 0.05
_TALLEST_MAST_M = 400.0
"""A few broadcast masts and buildings are taller. Far more often such a height is one above sea level."""
HIGHEST_SHIP_KM = 0.3
"""A mast on the Great Lakes."""
_HIGHEST_STATION_KM = 5.2
"""The highest observatories with earth stations are at about 5.1 km."""


def _checked(locator: str) -> str:
    square_of(locator)
    return locator


Locator = Annotated[str, Field(max_length=40), AfterValidator(_checked)]


def locator_of(station: str) -> Any:
    """The field for a station's locator. It is declared before the coordinates that it replaces."""
    description = f"The {station}'s Maidenhead locator, such as `JN61fv`, in place of coordinates. Its centre is used."
    return Field(default=None, description=description)


def _is_placed(value: float | None, info: ValidationInfo) -> float | None:
    """Refuse a missing coordinate. A place that is missing altogether is reported once, at its latitude."""
    if value is not None:
        return value
    assert info.field_name is not None
    prefix = info.field_name.removesuffix("latitude_deg").removesuffix("longitude_deg")
    earlier = ["locator"] if info.field_name.endswith("latitude_deg") else ["locator", "latitude_deg"]
    if is_at_fault(info, *(prefix + name for name in earlier)):
        return None
    raise missing(f"Give {prefix}latitude_deg and {prefix}longitude_deg, or {prefix}locator, such as JN61fv.")


REQUIRED = AfterValidator(_is_placed)
"""Marks a coordinate that must be given, unless a locator is."""
RequiredLatitude = Annotated[Resolved[Latitude], REQUIRED]
RequiredLongitude = Annotated[Resolved[Longitude], REQUIRED]


class WithLocators(Input):
    """Fills in the coordinates for each field named `locator`, with or without a prefix such as `tx_`."""

    @model_validator(mode="before")
    @classmethod
    def _from_locators(cls, data: Any) -> Any:
        if isinstance(data, dict):
            for name in _locator_fields(cls):
                if name in data:
                    data = data | _coordinates(data, name.removesuffix("locator"))
        return data


@cache
def _locator_fields(model: type[Input]) -> list[str]:
    return [name for name in model.model_fields if name.endswith("locator")]


def _coordinates(data: dict[str, Any], prefix: str) -> dict[str, float]:
    """The coordinates that a locator adds. Those that are given as well must lie in its square."""
    locator = data[f"{prefix}locator"]
    try:
        square = square_of(locator if isinstance(locator, str) else "")
    except InputError:
        return {}  # The locator's own field reports it.
    centre = {f"{prefix}latitude_deg": square.latitude_deg, f"{prefix}longitude_deg": square.longitude_deg}
    for name in centre:
        value = data.get(name)
        if is_number(value, -360, 360) and not square.contains(*(centre | {name: value}).values()):
            message = f"{value:g}° is outside the square of {prefix}locator, {locator}. Give only one of them."
            raise InputError(message, name, code="conflicting_fields")
    return {name: value for name, value in centre.items() if data.get(name) is None}


class Place(WithLocators):
    """Where a station stands."""

    locator: Locator | None = locator_of("station")
    latitude_deg: RequiredLatitude = resolved("The station's latitude, north positive.")
    longitude_deg: RequiredLongitude = resolved("The station's longitude, east positive.")


class TxPlace(WithLocators):
    """Where a transmitter stands."""

    tx_locator: Locator | None = locator_of("transmitter")
    tx_latitude_deg: RequiredLatitude = resolved("Transmitter latitude, north positive.")
    tx_longitude_deg: RequiredLongitude = resolved("Transmitter longitude, east positive.")


class RxPlace(WithLocators):
    """Where a receiver stands."""

    rx_locator: Locator | None = locator_of("receiver")
    rx_latitude_deg: RequiredLatitude = resolved("Receiver latitude, north positive.")
    rx_longitude_deg: RequiredLongitude = resolved("Receiver longitude, east positive.")


class OptionalEnds(WithLocators):
    """Where the ends of a path stand, if the request says so."""

    tx_locator: Locator | None = locator_of("transmitter")
    tx_latitude_deg: Latitude | None = Field(default=None, description="Transmitter latitude, north positive.")
    tx_longitude_deg: Longitude | None = Field(default=None, description="Transmitter longitude, east positive.")
    rx_locator: Locator | None = locator_of("receiver")
    rx_latitude_deg: Latitude | None = Field(default=None, description="Receiver latitude, north positive.")
    rx_longitude_deg: Longitude | None = Field(default=None, description="Receiver longitude, east positive.")


def locator_caveats(part: Input) -> Iterator[Caveat]:
    """For a path over the ground: the locators whose centres may be kilometres from their stations."""
    for name in _locator_fields(type(part)):
        if (locator := getattr(part, name)) is None:
            continue
        square = square_of(locator)
        height_km = square.height_deg * KM_PER_DEGREE
        if height_km > 1 and getattr(part, name.replace("locator", "latitude_deg")) == square.latitude_deg:
            message = (
                f"The square {locator} is {height_km:.3g} km from south to north, and its centre is used. Give "
                "coordinates, or a locator of 8 or 10 characters."
            )
            caveat = Caveat(code="coarse_locator", message=message, location=name)
            yield caveat if height_km > 10 else caveat.advisory()


class OnTheGround(WithLocators):
    """Stations whose exact places matter, since the path between them is short or follows the terrain."""

    _has_exact_places = input_check(locator_caveats)


def low_antenna_caveats(height_m: float) -> Iterator[Caveat]:
    """A height in km puts the antenna on the ground, where the terrain hides interference."""
    if 0 < height_m < _LOWEST_ANTENNA_M:
        message = f"The antenna is {height_m:g} m above the ground. For {height_m:g} km, write {1000 * height_m:g}."
        yield Caveat(code="unusual_height", message=message)


def _tall_mast_caveats(height_m: float) -> Iterator[Caveat]:
    if height_m > _TALLEST_MAST_M:
        message = f"Hardly any mast is {height_m:g} m tall. Give the height above the ground, not the sea, in metres."
        yield Caveat(code="unusual_height", message=message)


def _small_allowance_caveats(height_m: float) -> Iterator[Caveat]:
    if 0 < height_m <= _SMALLEST_ALLOWANCE_M:
        message = f"An allowance of {height_m:g} m is next to none. For {height_m:g} km, write {1000 * height_m:g}."
        yield Caveat(code="unusual_height", message=message)


ALLOWANCE_NOT_IN_KM = ValueCheck(_small_allowance_caveats)
NOT_IN_KM = ValueCheck(low_antenna_caveats)
ON_A_MAST = ValueCheck(_tall_mast_caveats)


def earth_station_height_caveats(height_km: float, terminal: str, rain_height_km: float | None) -> Iterator[Caveat]:
    """A height in metres lifts an earth station out of the rain and most of the air."""
    if terminal == "aeronautical":
        return
    if terminal == "maritime" and height_km > HIGHEST_SHIP_KM:
        yield _station_height_caveat(height_km, "too high for a ship")
    elif height_km > _HIGHEST_STATION_KM:
        yield _station_height_caveat(height_km, "too high for a station on the ground")
    elif rain_height_km is not None and height_km >= max(rain_height_km, 1):
        yield _station_height_caveat(height_km, "above all rain")


def _station_height_caveat(height_km: float, reason: str) -> Caveat:
    """The caveat on an earth station that is improbably high. `reason` ends the sentence that says so."""
    message = (
        f"A height of {height_km:g} km above sea level is {reason}. For {height_km:g} m, write {height_km / 1000:g}."
    )
    return Caveat(code="unusual_height", message=message)


def _high_station_caveats(height_km: float) -> Iterator[Caveat]:
    if height_km > _HIGHEST_STATION_KM:
        yield _station_height_caveat(height_km, "right only for an aircraft").advisory()


NOT_IN_METRES = ValueCheck(_high_station_caveats)
