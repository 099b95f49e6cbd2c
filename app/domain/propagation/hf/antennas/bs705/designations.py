"""Reads a designation, such as AHR(S)4/4/0.5, and checks an antenna's dimensions."""

import re
from functools import lru_cache

from app.domain.errors import InputError
from app.domain.propagation.hf.antennas.bs705.curtains import Curtain, Screen, TunedReflector
from app.domain.propagation.hf.antennas.bs705.design import Design
from app.domain.propagation.hf.antennas.bs705.log_periodic import LogPeriodic
from app.domain.propagation.hf.antennas.bs705.monopole import Monopole
from app.domain.propagation.hf.antennas.bs705.wires import CrossedDipoles, Quadrant, Rhombic

_NUMBER = r"(?:[0-9]{1,6}(?:\.[0-9]{0,9})?|\.[0-9]{1,9})"
# The family's letters, an S that marks a slewable array, and the dimensions between strokes.
_DESIGNATION = re.compile(rf"([A-Z]+?)(?:\(S\)|S)?({_NUMBER}(?:/{_NUMBER})*)")
_CURTAIN = "dipoles in a row/rows/height in wavelengths"
_LOG_PERIODIC = "elements/length/first height/last height/first half length/last half length/feeder impedance"
_FORMS = {
    "AHR": _CURTAIN,
    "CHR": _CURTAIN,
    "EHR": _CURTAIN,
    "CH": _CURTAIN,
    "CT": _CURTAIN,
    "HQ": "rows/height in wavelengths",
    "HX": "height in wavelengths",
    "RH": "side/half the obtuse angle/height",
    "LPH": _LOG_PERIODIC,
    "LPV": _LOG_PERIODIC,
    "VM": "height/radius of the earth system/wires/their diameter",
}


@lru_cache(maxsize=2048)
def parse_designation(text: str) -> Design:
    """The antenna of a designation as the ITU's table writes it, in any case and with any spaces."""
    # Spaces may follow a letter, or stand beside a stroke or a bracket. One between two digits is a typo.
    found = _DESIGNATION.fullmatch(re.sub(r"\s*([/()])\s*|(?<=[A-Z])\s+", r"\1", text.strip().upper()))
    if found and found[1] == "HR":
        raise _input_error(
            f"{text.strip()!r} does not name its reflector. Write AHR for a screen, or CHR for a tuned one."
        )
    if not found or found[1] not in _FORMS:
        raise _input_error(
            f"{text.strip()[:60]!r} is not a supported BS.705 designation. "
            f"Write one of {', '.join(_FORMS)} and its dimensions, as in AHR(S)4/4/0.5."
        )
    family = found[1]
    numbers = [float(number) for number in found[2].split("/")]
    if len(numbers) != len(_FORMS[family].split("/")):
        raise _input_error(f"{family} is followed by {_FORMS[family]}, not by {found[2][:60]}.")
    return design_of(family, numbers)


def design_of(family: str, numbers: list[float]) -> Design:
    """The antenna with the letters and the numbers of a designation."""
    if family == "HQ":
        return Quadrant(_count(numbers[0], "rows", 1, 8), _height_wavelengths(numbers[1]))
    if family == "HX":
        return CrossedDipoles(_height_wavelengths(numbers[0]))
    if family == "RH":
        return Rhombic(
            side_m=_within(numbers[0], "The side in m", 10, 400),
            half_obtuse_angle_deg=_within(numbers[1], "Half the obtuse angle in degrees", 30, 89),
            height_m=_within(numbers[2], "The height in m", 1, 200),
        )
    if family == "VM":
        return Monopole(_within(numbers[0], "The height in m", 1, 150))
    if family in ("LPH", "LPV"):
        return _log_periodic(family == "LPV", numbers)
    return curtain_of(family, numbers)


def curtain_of(family: str, numbers: list[float]) -> Curtain:
    """The array of dipoles with the letters and the numbers of a designation."""
    reflectors: dict[str, Screen | TunedReflector] = {"AHR": Screen(), "CHR": TunedReflector(), "EHR": TunedReflector()}
    return Curtain(
        columns=_count(numbers[0], "dipoles in a row", 1, 16),
        rows=_count(numbers[1], "rows", 1, 8),
        height_wavelengths=_height_wavelengths(numbers[2]),
        reflector=reflectors.get(family),
        end_fed=family == "EHR",
        tropical=family == "CT",
    )


def _log_periodic(vertical: bool, numbers: list[float]) -> LogPeriodic:
    elements, length_m, first_height_m, last_height_m, first_half_m, last_half_m, feeder_ohm = numbers
    if vertical and (first_half_m > first_height_m or last_half_m > last_height_m):
        # As half lengths they would reach into the ground, so they are whole lengths, as in the ITU's code 850.
        first_half_m /= 2
        last_half_m /= 2
        if first_half_m > first_height_m or last_half_m > last_height_m:
            raise _input_error("The vertical elements reach into the ground: the heights are those of their centres.")
    if last_half_m < 1.1 * first_half_m:
        raise _input_error("The last element must be at least 10 % longer than the first.")
    if abs(last_height_m - first_height_m) > length_m:
        raise _input_error("The heights of the first and the last element differ by more than the length of the array.")
    return LogPeriodic(
        vertical=vertical,
        elements=_count(elements, "elements", 3, 40),
        length_m=_within(length_m, "The length in m", 2, 200),
        shortest_height_m=_within(first_height_m, "The first element's height in m", 0.5, 100),
        longest_height_m=_within(last_height_m, "The last element's height in m", 0.5, 100),
        shortest_half_length_m=_within(first_half_m, "The first element's half length in m", 0.2, 50),
        longest_half_length_m=_within(last_half_m, "The last element's half length in m", 0.2, 50),
        feeder_ohm=_within(feeder_ohm, "The feeder's impedance in ohms", 10, 2000),
    )


def _within(value: float, meaning: str, least: float, most: float) -> float:
    """A dimension, if the models take it."""
    if not least <= value <= most:
        raise _input_error(f"{meaning} must be from {least:g} to {most:g}, not {value:g}.")
    return value


def _count(value: float, things: str, least: int, most: int) -> int:
    if value not in range(least, most + 1):
        raise _input_error(f"The number of {things} must be a whole number from {least} to {most}, not {value:g}.")
    return int(value)


def _height_wavelengths(value: float) -> float:
    return _within(value, "The height in wavelengths", 0.05, 4)


def _input_error(message: str) -> InputError:
    return InputError(message, code="invalid_antenna")
