"""The antennas that a request can name."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Annotated, Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from app.calculations.antennas.hf.bs705 import BS705, designation_of, height_warnings, loss_warnings, range_warnings
from app.calculations.antennas.hf.files import AntennaFile, DesignFile, IoncapFile
from app.calculations.antennas.hf.parts import (
    Azimuth,
    DesignFrequency,
    GroundConstants,
    GroundName,
    OptionalGround,
    OverGround,
    WithLoss,
    radians_of,
    surface_of,
)
from app.calculations.antennas.hf.wires import DipoleAntenna, InvertedVAntenna, WireAntenna, YagiAntenna
from app.calculations.core.models import Caveat, Method
from app.calculations.core.rules import one_of, unused
from app.domain.arrays import Array
from app.domain.errors import InputError, located
from app.domain.propagation.hf.antennas import patterns, wires
from app.domain.propagation.hf.antennas.antenna import WHIP_HEIGHT_M, Antenna
from app.domain.propagation.hf.antennas.bs705.designations import parse_designation
from app.domain.propagation.hf.antennas.bs705.patterns import Installation
from app.domain.propagation.hf.antennas.ioncap import IoncapDipole, IoncapMonopole
from app.formats.antennas.voacap import MAX_GAIN_DBI, AntennaTable, Reading
from app.formats.antennas.voacap_designs import AntennaDesign, read_any_antenna

StatedPolarization = Annotated[
    Literal["vertical", "horizontal"] | None,
    Field(
        description="The antenna's polarisation, for the ground wave. By default it is unknown: the antenna then "
        "gives a wanted signal no ground wave, and an interferer that of a vertical."
    ),
]


class IsotropicAntenna(WithLoss):
    """0 dBi in every direction."""

    type: Literal["isotropic"] = Field(description="The antenna type.")

    def lossless(self) -> Antenna:
        return Antenna(patterns.constant(0.0))


class FixedGainAntenna(WithLoss):
    """The same gain in every direction and at every frequency."""

    type: Literal["fixed"] = Field(description="The antenna type.")
    gain_dbi: float = Field(ge=-60, le=60, description="The gain over an isotropic antenna, G.")
    polarization: StatedPolarization = None

    def lossless(self) -> Antenna:
        return Antenna(patterns.constant(self.gain_dbi), polarization=self.polarization or "unknown")


def _vertical(
    model: Callable[[wires.Ground], patterns.Pattern],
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


class VoacapAntenna(WithLoss):
    """A VOACAP antenna file: dimensions (types 0 to 10, 22 to 24) or gains (11, 13, 14). In a plan: `{file: PATH}`."""

    type: Literal["voacap"] = Field(description="The antenna type.")
    text: str = Field(max_length=2_000_000, description="The text of the VOACAP antenna file.")
    azimuth_deg: Azimuth = None
    read_as: Reading | None = Field(
        default=None,
        description="`voacap` adds the header's gain to a type 13 table and interpolates type 14 in frequency. "
        "`iturhfprop` leaves that gain out and takes the nearest megahertz. By default type 14 is interpolated, and "
        "the header of type 13 is compared with its table's peak, with a warning where the two programs differ. "
        "For types 23 and 24, `voacap` reproduces that program's sign error off the ends of the wire.",
    )
    design_frequency_mhz: DesignFrequency = None
    polarization: StatedPolarization = None
    _file: AntennaFile | DesignFile | IoncapFile = PrivateAttr()

    @model_validator(mode="after")
    def _readable(self) -> Self:
        with located("text"):
            content = read_any_antenna(self.text)
        if isinstance(content, AntennaTable):
            self._file = self._table_file(content)
            return self
        if not isinstance(content, AntennaDesign):
            self._file = self._ioncap_file(content)
            return self
        unused(self, ["read_as", "polarization"], f"with type {content.kind}, which is not a gain table")
        if content.installation.design.ratio_range is None:
            unused(self, ["design_frequency_mhz"], f"with type {content.kind}, whose dimensions are in metres")
        self._file = DesignFile(content, self.design_frequency_mhz)
        return self

    def _ioncap_file(self, model: IoncapMonopole | IoncapDipole) -> IoncapFile:
        unused(self, ["polarization", "design_frequency_mhz"], "with types 22 to 24")
        if self.read_as == "iturhfprop":
            raise InputError("ITURHFProp does not read types 22 to 24. Set voacap, or leave it out.", "read_as")
        if isinstance(model, IoncapMonopole):
            unused(self, ["azimuth_deg"], "with type 22, which has no pattern in azimuth")
            return IoncapFile(model)
        return IoncapFile(replace(model, has_reversed_image=self.read_as == "voacap"))

    def _table_file(self, table: AntennaTable) -> AntennaFile:
        unused(self, ["design_frequency_mhz"], f"with type {table.kind}, which gives gains and not dimensions")
        if table.kind != 13:
            unused(self, ["azimuth_deg"], f"with type {table.kind}, which has no pattern in azimuth")
        if table.gains_dbi(self.read_as).max() > MAX_GAIN_DBI:
            raise InputError(
                f"With the header's gain, the table exceeds {MAX_GAIN_DBI} dBi. If the table is in dBi already, set "
                "read_as to iturhfprop.",
                "read_as",
            )
        return AntennaFile(table, self.read_as)

    def installation(self) -> Installation | None:
        """The BS.705 antenna that the file describes; None for other types."""
        return self._file.installation() if isinstance(self._file, DesignFile) else None

    def lossless(self) -> Antenna:
        if isinstance(self._file, DesignFile):
            return self._file.installation().antenna(self.azimuth_deg)
        if isinstance(self._file, IoncapFile):
            return self._file.model.antenna(radians_of(self.azimuth_deg))
        return Antenna(self._file.pattern(), radians_of(self.azimuth_deg), self.polarization or "unknown")

    def has_beam(self) -> bool:
        """Whether it has a pattern in azimuth."""
        if isinstance(self._file, DesignFile):
            return self._file.installation().design.has_beam
        if isinstance(self._file, IoncapFile):
            return self._file.has_beam()
        return self._file.table.kind == 13

    def stated_gain_dbi(self) -> float:
        """The greatest gain of a table, or what types 22 to 24 add to their model; 0 for the other types."""
        if isinstance(self._file, AntennaFile):
            return float(self._file.table.gains_dbi(self.read_as).max())
        return self._file.model.added_db if isinstance(self._file, IoncapFile) else 0.0

    def warnings(self, label: str, frequencies_mhz: Array) -> list[Caveat]:
        """Warnings about the file, or about its use at some frequencies."""
        if isinstance(self._file, IoncapFile):
            return self._file.warnings(label, frequencies_mhz, self.azimuth_deg is not None)
        found = self._file.header_warnings(label) + self._file.frequency_warnings(label, frequencies_mhz)
        if self.azimuth_deg is None and isinstance(self._file, AntennaFile):
            found += self._file.steering_warnings(label)
        return found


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
_MOST_REAL_GAIN_DBI = 30
"""The largest curtains have less, with the ground's reflection."""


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


def antenna_warnings(antenna: HfAntenna, label: str, frequencies_mhz: Array, is_unwanted: bool = False) -> list[Caveat]:
    """Warnings that an antenna is implausible, or is used outside its model's range. `label` names it in them.

    An antenna is taken to transmit, and is warned of for its losses too, unless its label is `rx_antenna`.
    `is_unwanted` says that it carries only interference.
    """
    found = _gain_warnings(antenna, label) + _pattern_warnings(antenna, label, frequencies_mhz)
    # A receiving antenna's unstated losses lower the external noise as much as the signal.
    if label != "rx_antenna" and antenna.loss() is None:
        found += _left_out_loss_warnings(antenna, label, frequencies_mhz)
    # Too little gain blocks for an unwanted signal, and too much for a wanted one.
    found = [one if (one.code == "antenna_gain_understated") == is_unwanted else one.advisory() for one in found]
    return found + antenna.loss_table_warnings(label, frequencies_mhz)


def _gain_warnings(antenna: HfAntenna, label: str) -> list[Caveat]:
    if not isinstance(antenna, FixedGainAntenna | VoacapAntenna):
        return []
    gain_dbi = antenna.gain_dbi if isinstance(antenna, FixedGainAntenna) else antenna.stated_gain_dbi()
    if gain_dbi <= _MOST_REAL_GAIN_DBI:
        return []
    message = (
        f"The gain of {label} reaches {gain_dbi:g} dBi, and the largest HF curtains have under {_MOST_REAL_GAIN_DBI}. "
        "Check that it is in dBi, and is not a power ratio or an e.i.r.p."
    )
    return [Caveat(code="implausible_antenna", message=message)]


def _left_out_loss_warnings(antenna: HfAntenna, label: str, frequencies_mhz: Array) -> list[Caveat]:
    if isinstance(antenna, WireAntenna) and (mismatch := antenna.mismatch(frequencies_mhz)):
        message = (
            f"The model of {label} has no loss, but the antenna {mismatch}, so its tuner and feeder may take most of "
            "the power. Check its size, or give loss_db or loss_by_frequency."
        )
        return [Caveat(code="antenna_loss_unknown", message=message)]
    if isinstance(antenna, WhipAntenna):
        message = (
            f"The whip of {label} is modelled without loss. A short whip that transmits loses much of the power in its "
            "coil and the ground, so give that loss as loss_db."
        )
        return [Caveat(code="antenna_loss_left_out", message=message)]
    installation = installation_of(antenna)
    return [] if installation is None else loss_warnings(installation, label)


def _pattern_warnings(antenna: HfAntenna, label: str, frequencies_mhz: Array) -> list[Caveat]:
    if isinstance(antenna, VoacapAntenna | WireAntenna):
        return antenna.warnings(label, frequencies_mhz)
    if isinstance(antenna, MonopoleAntenna) and antenna.height_m is not None and antenna.loss() is None:
        return height_warnings(antenna.height_m, label, frequencies_mhz)
    if isinstance(antenna, Bs705Antenna):
        return range_warnings(antenna.installation(), label, frequencies_mhz)
    return []
