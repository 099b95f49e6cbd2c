"""An antenna that a request gives as a VOACAP file."""

from dataclasses import replace
from typing import Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from app.calculations.antennas.hf.files import AntennaFile, DesignFile, IoncapFile
from app.calculations.antennas.hf.parts import Azimuth, DesignFrequency, StatedPolarization, WithLoss, radians_of
from app.calculations.core.models import Caveat
from app.calculations.core.rules import unused
from app.domain.arrays import Array
from app.domain.errors import InputError, located
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.antennas.bs705.patterns import Installation
from app.domain.propagation.hf.antennas.ioncap import IoncapDipole, IoncapMonopole
from app.formats.antennas.voacap import MAX_GAIN_DBI, AntennaTable, Reading
from app.formats.antennas.voacap_designs import AntennaDesign, read_any_antenna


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
