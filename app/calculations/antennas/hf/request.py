"""The antennas that a request can name."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.calculations.antennas.hf.bs705 import BS705, designation_of
from app.calculations.antennas.hf.parts import (
    DesignFrequency,
    GroundConstants,
    OptionalGround,
    OverGround,
    StatedPolarization,
    WithLoss,
    surface_of,
)
from app.calculations.antennas.hf.voacap import VoacapAntenna
from app.calculations.antennas.hf.wires import DipoleAntenna, InvertedVAntenna, WireAntenna, YagiAntenna
from app.calculations.core.models import Method
from app.calculations.core.rules import one_of, unused
from app.calculations.shared.ground import GroundName
from app.domain.errors import located
from app.domain.propagation.hf.antennas import wires
from app.domain.propagation.hf.antennas.antenna import WHIP_HEIGHT_M, Antenna
from app.domain.propagation.hf.antennas.bs705.designations import parse_designation
from app.domain.propagation.hf.antennas.bs705.patterns import Installation
from app.domain.propagation.hf.antennas.patterns import Pattern, constant
from app.domain.propagation.p368.grounds import Ground


class IsotropicAntenna(WithLoss):
    """0 dBi in every direction."""

    type: Literal["isotropic"] = Field(description="The antenna type.")

    def lossless(self) -> Antenna:
        return Antenna(constant(0.0))


class FixedGainAntenna(WithLoss):
    """The same gain in every direction and at every frequency."""

    type: Literal["fixed"] = Field(description="The antenna type.")
    gain_dbi: float = Field(ge=-60, le=60, description="The gain over an isotropic antenna, G.")
    polarization: StatedPolarization = None

    def lossless(self) -> Antenna:
        return Antenna(constant(self.gain_dbi), polarization=self.polarization or "unknown")


def _vertical(
    model: Callable[[Ground], Pattern],
    ground: GroundName | GroundConstants | None,
    height_m: float | None,
) -> Antenna:
    return Antenna(
        model(surface_of(ground)),
        polarization="vertical",
        over_perfect_ground=model(wires.PERFECT_GROUND),
        lossless_vertical_m=height_m,
    )


class MonopoleAntenna(OverGround):
    """A matched vertical, such as a ship's whip or a mast. Its tuner and earth have no loss unless one is given."""

    type: Literal["monopole"] = Field(description="The antenna type.")
    height_m: float | None = Field(
        default=None, ge=1, le=150, description="Height of the vertical; by default a quarter wave at each frequency."
    )

    def lossless(self) -> Antenna:
        return _vertical(partial(wires.monopole, self.height_m), self.ground, self.height_m)


class WhipAntenna(WithLoss):
    """The short vertical whip of a listener's receiver. Its pattern acts on signals, and not on external noise."""

    type: Literal["whip"] = Field(description="The antenna type.")
    ground: OptionalGround = None

    def lossless(self) -> Antenna:
        return _vertical(wires.short_whip, self.ground, WHIP_HEIGHT_M)


class Bs705Antenna(WithLoss):
    """A broadcasting antenna of BS.705, by its designation or by its code in the ITU's table."""

    type: Literal["bs705"] = Field(description="The antenna type.")
    designation: str | None = Field(
        default=None,
        max_length=100,
        description="The BS.705 designation as the ITU's table writes it, in any case and with any spaces, such as "
        "`AHR(S)4/4/0.5`, `HQ1/0.3` or `RH155/68/40`.",
    )
    code: int | None = Field(
        default=None, ge=0, le=999, description="The antenna's code in the ITU's table, in place of `designation`."
    )
    antenna_table: str | None = Field(
        default=None,
        max_length=1_000_000,
        description="With `code`, the text of the ITU's antenna.txt; by default the one in the data directory. "
        "In a plan: `{file: PATH}`.",
    )
    design_frequency_mhz: DesignFrequency = None
    slew_deg: float = Field(
        default=0, ge=-45, le=45, description="The slew of a curtain's beam from its broadside, clockwise, s."
    )
    azimuth_deg: float | None = Field(
        default=None,
        ge=0,
        le=360,
        description="Azimuth of the slewed beam, east of true north, as in a schedule: the broadside azimuth plus the "
        "slew. By default the beam points along the path.",
    )
    ground: OptionalGround = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        one_of(self, "designation", "code")
        if self.code is None:
            unused(self, ["antenna_table"], "without code")
        # The data directory is opened only when the calculation runs.
        if self.code is None or self.antenna_table is not None:
            self.installation()
        return self

    def name(self) -> str:
        """The antenna's designation."""
        if self.code is not None:
            return designation_of(self.code, self.antenna_table)
        return str(self.designation).strip()

    def installation(self) -> Installation:
        """The antenna as it is built and fed."""
        name = self.name()
        with located("designation" if self.code is None else "code"):
            design = parse_designation(name)
        if design.ratio_range is None:
            unused(self, ["design_frequency_mhz"], f"with {name}, whose dimensions are in metres")
        if self.slew_deg != 0 and not design.can_slew:
            unused(self, ["slew_deg"], f"with {name}: only a row of several dipoles can be slewed")
        return Installation(design, self.design_frequency_mhz, self.slew_deg, surface_of(self.ground))

    def lossless(self) -> Antenna:
        return self.installation().antenna(self.azimuth_deg)


HfAntenna = Annotated[
    IsotropicAntenna
    | FixedGainAntenna
    | DipoleAntenna
    | MonopoleAntenna
    | VoacapAntenna
    | Bs705Antenna
    | WhipAntenna
    | InvertedVAntenna
    | YagiAntenna,
    Field(discriminator="type"),
]
ISOTROPIC = IsotropicAntenna(type="isotropic")


def installation_of(antenna: HfAntenna | None) -> Installation | None:
    """The BS.705 model behind an antenna, if it has one."""
    return antenna.installation() if isinstance(antenna, Bs705Antenna | VoacapAntenna) else None


def antenna_methods(used: Iterable[HfAntenna | None]) -> list[Method]:
    """The citations for some antennas' models, for `supporting_methods`."""
    if any(installation_of(antenna) is not None for antenna in used):
        return [BS705]
    return []


def is_steered(antenna: HfAntenna) -> bool:
    """Whether it has a beam that follows the path."""
    if isinstance(antenna, WireAntenna):
        return antenna.azimuth_deg is None
    if isinstance(antenna, VoacapAntenna):
        return antenna.has_beam() and antenna.azimuth_deg is None
    if isinstance(antenna, Bs705Antenna):
        return antenna.installation().design.has_beam and antenna.azimuth_deg is None
    return False
