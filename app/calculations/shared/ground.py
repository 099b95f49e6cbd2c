"""The ground that a ground wave travels over."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, model_validator

from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat, Input
from app.calculations.core.rules import one_of
from app.domain.propagation.p368.grounds import GROUNDS, LEAST_WATER_PERMITTIVITY, MOST_LAND_S_M, Ground, Section

_MOST_WATER_S_M = 8.0

GroundName = Literal[
    "sea_water",
    "low_salinity_sea_water",
    "fresh_water",
    "very_wet_ground",
    "wet_ground",
    "land",
    "medium_dry_ground",
    "dry_ground",
    "very_dry_ground",
    "fresh_water_ice",
    "cold_fresh_water_ice",
]


def conductivity_caveats(ground: Ground) -> Iterator[Caveat]:
    """Maps of conductivity are in mS/m, and such a figure makes land as good as the sea."""
    given = ground.conductivity_s_m
    is_water = ground.permittivity >= LEAST_WATER_PERMITTIVITY
    if given > (_MOST_WATER_S_M if is_water else MOST_LAND_S_M):
        message = (
            f"Hardly any {'sea' if is_water else 'land'} has {given:g} S/m. For {given:g} mS/m, write {given / 1000:g}."
        )
        yield Caveat(code="unusual_conductivity", message=message, location="conductivity_s_m")


class _WithGround(Input):
    """The fields that give a ground."""

    ground: GroundName | None = Field(default=None, description="One of P.368's grounds, in place of the constants.")
    relative_permittivity: float | None = Field(
        default=None, ge=1.5, le=100, description="Relative permittivity of the ground, εr."
    )
    conductivity_s_m: float | None = Field(
        default=None, ge=1e-6, le=100, description="Conductivity of the ground, σ, in S/m: 5 mS/m is 0.005."
    )

    @model_validator(mode="after")
    def _is_given_once(self) -> Self:
        one_of(self, "ground", ("relative_permittivity", "conductivity_s_m"))
        return self

    @input_check
    def _is_in_siemens(self) -> Iterator[Caveat]:
        return conductivity_caveats(self._constants())

    def _constants(self) -> Ground:
        if self.ground is not None:
            return GROUNDS[self.ground]
        assert self.relative_permittivity is not None
        assert self.conductivity_s_m is not None
        return Ground(self.relative_permittivity, self.conductivity_s_m)


class GroundType(_WithGround):
    """A ground, by its name or by its two electrical constants."""

    def build(self) -> Ground:
        """The ground for the method."""
        return self._constants()


class GroundSection(_WithGround):
    """A part of a path that has one ground, by its name or by its two electrical constants."""

    length_km: float = Field(ge=0.001, le=10_000, description="Length of the section.")

    def build(self) -> Section:
        """The section for the method."""
        return Section(self._constants(), self.length_km)
