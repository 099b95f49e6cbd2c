"""Reads VOACAP antenna files of types 0 to 10 and 22 to 24: the isotrope, and antennas by their dimensions."""

from dataclasses import dataclass, replace

import numpy as np

from app.domain.errors import InputError
from app.domain.propagation.hf.antennas.bs705.curtains import Screen, TunedReflector
from app.domain.propagation.hf.antennas.bs705.design import Design
from app.domain.propagation.hf.antennas.bs705.designations import curtain_of, design_of
from app.domain.propagation.hf.antennas.bs705.patterns import Installation
from app.domain.propagation.hf.antennas.ioncap import IoncapDipole, IoncapMonopole
from app.domain.propagation.p368.grounds import Ground
from app.formats.antennas.voacap import MAX_GAIN_DBI, AntennaTable, Header, is_table, read_header, table_of

# The letters of BS.705's designation for each of VOACAP's types.
_FAMILIES = {1: "AHR", 2: "CHR", 3: "EHR", 4: "CT", 5: "LPH", 6: "LPV", 7: "RH", 8: "HQ", 9: "HX", 10: "VM"}
_CURTAINS = ("AHR", "CHR", "EHR", "CT")
# The number of the parameter that holds the design frequency. The other families have their dimensions in metres.
_DESIGN_FREQUENCY_AT = dict.fromkeys(_CURTAINS, 8) | {"HQ": 6, "HX": 6}


@dataclass(frozen=True)
class AntennaDesign:
    """The antenna of a file, as VOACAP uses it, and what the file states besides."""

    kind: int
    installation: Installation
    header_db: float
    operating_mhz: float
    design_mhz: float | None
    """None where the dimensions are in metres, or the file states 0."""


def read_any_antenna(text: str) -> AntennaTable | AntennaDesign | IoncapMonopole | IoncapDipole:
    """What a file's text holds. The isotrope is a table of one value."""
    header = read_header(text)
    if is_table(header):
        return table_of(header)
    if header.kind == 0:
        gain_dbi = _ranged(header, 1, "the gain", -MAX_GAIN_DBI, MAX_GAIN_DBI)
        return AntennaTable(0, np.full((1, 1, 91), gain_dbi), header_db=0.0, frequencies_mhz=np.zeros(1))
    if header.kind == 22:
        return IoncapMonopole(_size(header, 6, "the height"), _added_db(header, 7), _ground(header))
    if header.kind in (23, 24):
        length, height = _size(header, 6, "the length"), _size(header, 7, "the height")
        return IoncapDipole(length, height, _added_db(header, 8), _ground(header))
    if header.kind not in _FAMILIES:
        raise header.error(
            f"This is antenna type {header.kind:g}. Types 0 to 11, 13, 14 and 22 to 24 are supported.", 2
        )
    return _antenna_design(header)


def _ground(header: Header) -> Ground:
    return Ground(_ranged(header, 3, "the permittivity", 1, 100), _ranged(header, 4, "the conductivity", 1e-6, 1e6))


def _size(header: Header, number: int, meaning: str) -> float:
    """A size in metres or, if it is negative, in wavelengths."""
    if header.parameter(number, meaning) < 0:
        return _ranged(header, number, f"{meaning} in wavelengths, which is written negative,", -10, -0.01)
    return _ranged(header, number, f"{meaning} in m (a size in wavelengths is written negative)", 1, 300)


def _added_db(header: Header, number: int) -> float:
    return _ranged(header, number, "the gain above a dipole", -MAX_GAIN_DBI, MAX_GAIN_DBI)


def _antenna_design(header: Header) -> AntennaDesign:
    family = _FAMILIES[int(header.kind)]
    ground = _ground(header)
    operating_mhz = _ranged(header, 5, "the operating frequency", 1, 30)
    design_mhz = None
    if family in _DESIGN_FREQUENCY_AT and header.parameter(_DESIGN_FREQUENCY_AT[family], "the design frequency") != 0:
        design_mhz = _ranged(header, _DESIGN_FREQUENCY_AT[family], "the design frequency", 1, 30)
    installation = Installation(
        design=_design(header, family),
        # VOACAP rescales every antenna to the operating frequency, except the crossed dipoles.
        design_frequency_mhz=design_mhz if family == "HX" else None,
        slew_deg=_ranged(header, 10, "the slew", -45, 45) if family in _CURTAINS else 0.0,
        ground=ground,
    )
    return AntennaDesign(int(header.kind), installation, header.gain_db, operating_mhz, design_mhz)


def _design(header: Header, family: str) -> Design:
    numbers = _dimensions(header, family)
    try:
        if family not in _CURTAINS:
            return design_of(family, numbers)
        curtain = curtain_of(family, numbers)
    except InputError as error:
        raise header.error(f"The dimensions in the antenna file cannot be modelled. {error}") from None
    if family == "CT":
        return curtain
    if family != "AHR":
        return replace(curtain, reflector=TunedReflector(_ranged(header, 11, "the current ratio", 0, 1)))
    screen = Screen(
        distance_wavelengths=_ranged(header, 11, "the screen's distance in wavelengths", 0.05, 0.5),
        wire_spacing_m=_ranged(header, 12, "the spacing of the screen's wires in m", 0.1, 10),
        wire_diameter_m=_ranged(header, 13, "the diameter of the screen's wires in mm", 0.1, 30) / 1000,
    )
    return replace(curtain, reflector=screen)


def _dimensions(header: Header, family: str) -> list[float]:
    """The numbers of the antenna's designation, in that order."""
    at = header.parameter
    if family in _CURTAINS:
        return [at(6, "the dipoles in a row"), at(7, "the number of rows"), at(9, "the height")]
    if family == "RH":
        return [at(6, "the side"), at(8, "half the obtuse angle"), at(7, "the height")]
    if family == "HQ":
        return [1, at(7, "the height")]
    if family == "HX":
        return [at(7, "the height")]
    if family == "VM":
        return [at(6, "the height")]
    # A file has the elements' whole lengths, and a designation their half lengths.
    return [
        at(6, "the number of elements"),
        at(9, "the length of the array"),
        at(10, "the shortest element's height"),
        at(11, "the longest element's height"),
        at(7, "the shortest element") / 2,
        at(8, "the longest element") / 2,
        at(12, "the feeder's impedance"),
    ]


def _ranged(header: Header, number: int, meaning: str, least: float, most: float) -> float:
    value = header.parameter(number, meaning)
    if not least <= value <= most:
        raise header.error(f"Expected {meaning} from {least:g} to {most:g}, got {value:g}.", number)
    return value
