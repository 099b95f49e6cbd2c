"""The ground under an HF path, as a request gives it and as a reply repeats it."""

from collections.abc import Iterable
from typing import Annotated, Any, TypeAlias

import numpy as np
from pydantic import Discriminator, Field, Tag

from app.calculations.antennas.hf.request import HfAntenna
from app.calculations.core.models import Input
from app.calculations.shared.ground import GroundName, GroundSection, GroundType
from app.datasets.terrain import zones
from app.domain.errors import InputError
from app.domain.propagation.hf.geometry import paths_between
from app.domain.propagation.hf.ground_wave.path_grounds import PathGround
from app.domain.propagation.p368.grounds import GROUNDS, Ground, Section

_LENGTH_TOLERANCE = 0.05
_LENGTH_TOLERANCE_KM = 1.0
_PREDICTIONS_PER_SECTION = 100


OneGround: TypeAlias = Annotated[
    Annotated[GroundName, Tag("as_name")] | Annotated[GroundType, Tag("as_constants")],
    Discriminator(lambda value: "as_constants" if isinstance(value, dict | GroundType) else "as_name"),
]


class LandAndWater(Input):
    """The kinds of land and water. The service's raster of radio-climatic zones tells where each is."""

    land: OneGround = Field(description="The ground of all land: a name, or the two constants.")
    water: OneGround | None = Field(
        default=None,
        description="The ground of all water. By default it is sea water, apart from the large lakes and the brackish "
        "and polar seas.",
    )


class SectionedGround(Input):
    """The grounds along one path."""

    sections: list[GroundSection] = Field(
        min_length=1, max_length=100, description="The parts of the path, in order from the transmitter."
    )


def _form(value: Any) -> str:
    """The form that a value is meant to have, so that only that form's faults are reported."""
    if isinstance(value, SectionedGround | list) or (isinstance(value, dict) and "sections" in value):
        return "as_sections"
    if isinstance(value, LandAndWater) or (isinstance(value, dict) and {"land", "water"} & set(value)):
        return "as_map"
    return "as_constants" if isinstance(value, dict | GroundType) else "as_name"


GroundOfPath: TypeAlias = Annotated[
    Annotated[GroundName, Tag("as_name")]
    | Annotated[GroundType, Tag("as_constants")]
    | Annotated[SectionedGround, Tag("as_sections")]
    | Annotated[LandAndWater, Tag("as_map")],
    Discriminator(_form),
]
GROUND_FORMS = (
    "a name such as `sea_water`, or two constants, for the whole path; `{sections: [...]}`, for one path; or "
    "`{land: NAME}`, with land and sea from the zone raster"
)
WantedGround: TypeAlias = Annotated[
    GroundOfPath | None,
    Field(
        description=f"The ground for the wanted ground wave between vertical antennas: {GROUND_FORMS}. What is not "
        "known counts as very dry ground. With other antennas it only settles `ground_wave_ignored`. It does "
        "not apply to interferers."
    ),
]
UnwantedGround: TypeAlias = Annotated[
    GroundOfPath | None,
    Field(
        description=f"The ground from the interferer to the receiver, for its ground wave: {GROUND_FORMS}. What is "
        "not known counts as sea, or as very wet ground where the raster shows land."
    ),
]


def are_vertical(*antennas: HfAntenna) -> bool:
    """Whether all these antennas are known to be vertically polarised."""
    return all(one.build().polarization == "vertical" for one in antennas)


def _constants(given: GroundName | GroundType) -> Ground:
    return GROUNDS[given] if isinstance(given, str) else given.build()


def path_ground(given: GroundOfPath | None) -> PathGround:
    """The ground for the engine."""
    surfaces = None if zones.installed_layout() is None else zones.surfaces_along
    if isinstance(given, SectionedGround):
        return PathGround(tuple(one.build() for one in given.sections), surfaces=surfaces)
    if isinstance(given, str | GroundType):
        return PathGround((Section(_constants(given), 1.0),), surfaces=surfaces)
    if given is None:
        return PathGround(surfaces=surfaces)
    water = None if given.water is None else _constants(given.water)
    return PathGround(land=_constants(given.land), water=water, surfaces=surfaces)


def from_other_end(given: GroundOfPath | None) -> GroundOfPath | None:
    """The same ground for the opposite direction."""
    return SectionedGround(sections=given.sections[::-1]) if isinstance(given, SectionedGround) else given


def section_work(grounds: Iterable[GroundOfPath | None]) -> int:
    """What the ground waves over paths in sections count for at one frequency, in predictions."""
    sections = sum(len(one.sections) for one in grounds if isinstance(one, SectionedGround))
    return _PREDICTIONS_PER_SECTION * sections


def check_sections(
    given: GroundOfPath | None, from_deg: tuple[float, float], to_deg: tuple[float, float] | None, *location: str | int
) -> None:
    """Refuse sections that do not make up the path between two places. `to_deg` is None for many receivers."""
    if not isinstance(given, SectionedGround):
        return
    if to_deg is None:
        message = "Sections describe one path, and there are many here. Give one ground, or the kind of land."
        raise InputError(message, *location, code="conflicting_fields")
    (tx_lat, tx_lon), rx = np.radians([from_deg, to_deg])
    path_km = paths_between(tx_lat, tx_lon, rx[:1], rx[1:], False).distance_km.item()
    total_km = sum(one.length_km for one in given.sections)
    if abs(total_km - path_km) > max(_LENGTH_TOLERANCE * path_km, _LENGTH_TOLERANCE_KM):
        message = (
            f"The sections add up to {total_km:,.1f} km, but the path is {path_km:,.1f} km. Correct their lengths."
        )
        raise InputError(message, *location, code="conflicting_fields")


def ground_text(given: GroundOfPath | None, is_wanted: bool) -> str:
    """The ground that is used, and which of it is assumed."""
    if isinstance(given, SectionedGround):
        return ", then ".join(f"{one.length_km:g} km of {_name(one.build().ground)}" for one in given.sections)
    if isinstance(given, str | GroundType):
        return _name(_constants(given))
    ground = path_ground(given)
    worse_land = "very_dry_ground" if is_wanted else "very_wet_ground"
    land = f"{worse_land} (assumed)" if ground.land is None else _name(ground.land)
    if ground.surfaces is not None:
        water = "water" if ground.water is None else _name(ground.water)
        return f"{land} and {water}, where the zone raster has them"
    unmapped = _name(ground.land or GROUNDS[worse_land]) if is_wanted else _name(ground.water or GROUNDS["sea_water"])
    return f"{unmapped} all the way (assumed: no zone raster is installed)"


def _name(ground: Ground) -> str:
    names = [name for name, known in GROUNDS.items() if known == ground]
    return names[0] if names else f"ground of permittivity {ground.permittivity:g} and {ground.conductivity_s_m:g} S/m"
