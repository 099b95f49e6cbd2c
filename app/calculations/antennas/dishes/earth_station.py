"""An earth station's antenna: its pattern, and where it points."""

from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from app.calculations.antennas.dishes.patterns import DishAntenna, main_beam_caveats
from app.calculations.core.models import Caveat, Input
from app.calculations.core.rules import needs, one_of, unused
from app.domain.antennas.dish import PatternName
from app.domain.errors import InputError
from app.domain.interference.earth_station import Aim
from app.domain.propagation.ends import Direction

Azimuth = Annotated[float, Field(ge=0, le=360)]
Elevation = Annotated[float, Field(ge=-90, le=90)]


class EarthStationAntenna(DishAntenna):
    """A dish."""

    default_pattern: ClassVar[PatternName] = "appendix8"

    pattern: PatternName | None = Field(
        default=None,
        description="A reference pattern: `appendix8` (the default), `appendix7`, `s465`, `s465_transmitting` or "
        "`s580` for earth stations; `f699` or `f1245` for fixed links.",
    )
    max_gain_dbi: float | None = Field(
        default=None, ge=10, le=90, description="Main-beam gain, Gmax. Required, unless the envelope or file holds it."
    )

    @model_validator(mode="after")
    def _has_gain(self) -> Self:
        if self.reference_pattern is not None:
            needs(self, ["max_gain_dbi"], "with a reference pattern")
        return self

    def is_like(self, other: "EarthStationAntenna") -> bool:
        """Whether both can describe one antenna."""
        # A file keeps its parsed arrays, which `==` cannot compare, so only the given values are compared.
        names = {"max_gain_dbi", "envelope", "msi", "nsma"}
        is_same_table = self.model_dump(include=names) == other.model_dump(include=names)
        return is_same_table and self.reference_pattern == other.reference_pattern


class PointedEarthStation(EarthStationAntenna):
    """A dish that points in one direction."""

    azimuth_deg: Azimuth = Field(description="Azimuth of the main beam, east of true north.")
    elevation_deg: Elevation = Field(description="Elevation of the main beam; negative below the horizontal.")

    def aim(self, frequency_mhz: float, path_azimuth_deg: float, warnings: list[Caveat]) -> Aim:
        """The pointed dish in the terms of the method, for a path that leaves it on an azimuth."""
        aim = Aim(self.dish(frequency_mhz, warnings), self.azimuth_deg, self.elevation_deg, path_azimuth_deg)
        warnings.extend(main_beam_caveats(aim.antenna, aim.offset(elevation_deg=0.0).off_axis_deg))
        return aim


class AtEndOfPath(Input):
    """The azimuth of a path from a dish, for a method that does not know it."""

    path_azimuth_deg: Azimuth | None = Field(
        default=None, description="The path's azimuth at the dish, if the propagation request does not place the path."
    )

    def azimuth_of_path(self, placed_deg: float | None) -> float:
        """The azimuth that the path's places give, `placed_deg`. If they give none, `path_azimuth_deg` is required."""
        if placed_deg is not None:
            unused(self, ["path_azimuth_deg"], "when the propagation request places the path")
            return placed_deg
        if self.path_azimuth_deg is None:
            message = "This field is required, since the propagation request does not place the path."
            raise InputError(message, "path_azimuth_deg", code="missing_field")
        return self.path_azimuth_deg


class EarthStationOnPath(AtEndOfPath, PointedEarthStation):
    """A dish that points in one direction, at the start of a path."""


class EarthStationGain(AtEndOfPath, EarthStationAntenna):
    """A dish at one end of a path: how far it points from that path, or where it points."""

    off_axis_deg: float | None = Field(
        default=None, ge=0, le=180, description="Angle between the dish's main beam and the path, φ."
    )
    azimuth_deg: Azimuth | None = Field(
        default=None, description="Azimuth of the main beam, east of true north. Alternative to `off_axis_deg`."
    )
    elevation_deg: Elevation | None = Field(
        default=None,
        description="Elevation of the main beam, with `azimuth_deg`. The path's elevation comes from the "
        "propagation method.",
    )

    @model_validator(mode="after")
    def _aimed_once(self) -> Self:
        one_of(self, "off_axis_deg", ("azimuth_deg", "elevation_deg"))
        if not self.is_pointed:
            unused(self, ["path_azimuth_deg"], "with off_axis_deg")
        return self

    @property
    def is_pointed(self) -> bool:
        """Whether its gain depends on the direction that the propagation method finds."""
        return self.off_axis_deg is None

    def gain_dbi(self, frequency_mhz: float, path: Direction, warnings: list[Caveat]) -> float:
        """Its gain towards a path that leaves it in a direction."""
        dish = self.dish(frequency_mhz, warnings)
        if self.off_axis_deg is not None:
            warnings.extend(main_beam_caveats(dish, self.off_axis_deg))
            return float(dish.gain_dbi(self.off_axis_deg))
        assert self.azimuth_deg is not None
        assert self.elevation_deg is not None
        aim = Aim(dish, self.azimuth_deg, self.elevation_deg, self.azimuth_of_path(path.azimuth_deg))
        warnings.extend(main_beam_caveats(dish, aim.offset(path.elevation_deg).off_axis_deg))
        return float(aim.gain_towards_path_dbi(path.elevation_deg))
