"""The pattern of an antenna file, and the warnings on how it was read and used."""

from dataclasses import dataclass, replace

from app.calculations.antennas.hf.bs705 import range_warnings
from app.calculations.core.models import Caveat
from app.domain.arrays import Array
from app.domain.propagation.hf.antennas.bs705.patterns import Installation
from app.domain.propagation.hf.antennas.gain_tables import (
    filler_frequencies_mhz,
    is_off_design,
    off_axis_beam,
    tabulated,
)
from app.domain.propagation.hf.antennas.ioncap import IoncapDipole, IoncapMonopole
from app.domain.propagation.hf.antennas.patterns import Pattern
from app.formats.antennas.voacap import SAME_GAIN_DB, AntennaTable, Reading
from app.formats.antennas.voacap_designs import AntennaDesign

_SAME_MODEL_DB = 1.0
"""A header whose gain is further than this from the model's does not describe the same antenna."""
_NOTABLE_LOSS_DB = 3.0


@dataclass(frozen=True)
class AntennaFile:
    """A gain table, read as one of the two programs does or, without a reading, as its content suggests."""

    table: AntennaTable
    reading: Reading | None

    def pattern(self) -> Pattern:
        """The pattern for the engine."""
        return tabulated(self.table.gains_dbi(self.reading), self.table.frequencies_mhz, self.reading == "iturhfprop")

    def header_warnings(self, label: str) -> list[Caveat]:
        """Warn if the header's gain is ambiguous. An explicit `read_as` removes the ambiguity."""
        table = self.table
        if self.reading is not None or table.header_db == 0:
            return []
        figures = (
            f"The header of {label} gives a gain of {table.header_db:g} dB, and its table peaks at {table.peak_db:g}."
        )
        if table.kind == 13 and not table.header_repeats_peak:
            done = "added, as in VOACAP" if table.adds_header() else "left out, as in ITURHFProp"
            message = f"{figures} The header's gain is {done}. Set read_as to voacap or iturhfprop to choose."
        elif table.kind != 13 and table.header_repeats_peak and table.header_db > SAME_GAIN_DB:
            message = (
                f"{figures} The two are added, as in VOACAP and ITURHFProp. If the table is in dBi already, the gain "
                "counts twice: write 0 in the header. Otherwise set read_as to confirm it."
            )
        else:
            return []
        return [Caveat(code="antenna_header_gain", message=message)]

    def frequency_warnings(self, label: str, frequencies_mhz: Array) -> list[Caveat]:
        """Warn if the table has no data for a frequency in use."""
        table = self.table
        if table.kind == 14:
            nearest = self.reading == "iturhfprop"
            fillers_mhz = filler_frequencies_mhz(table.table_db, table.frequencies_mhz, frequencies_mhz, nearest)
            if len(fillers_mhz) == 0:
                return []
            named = ", ".join(f"{frequency:g}" for frequency in fillers_mhz)
            message = (
                f"The table of {label} has one value at every elevation at {named} MHz, which may be a placeholder. "
                "Use a file that models these frequencies."
            )
        else:
            design = float(table.frequencies_mhz[0])
            if not is_off_design(design, frequencies_mhz):
                return []
            message = (
                f"The pattern of {label} is for {design:g} MHz, and is used unchanged at other frequencies. Use a file "
                "made for the operating frequency."
            )
        return [Caveat(code="antenna_frequency", message=message)]

    def steering_warnings(self, label: str) -> list[Caveat]:
        """For an antenna that is turned along the path: whether the table's azimuth 0 is its main beam."""
        beam = off_axis_beam(self.table.table_db)
        if beam is None:
            return []
        message = (
            f"{label} has no azimuth_deg, so azimuth 0 of its table is turned along the path. The table has "
            f"{beam.advantage_db:.1f} dB more at azimuth {beam.azimuth_deg}. If it runs by compass bearing, "
            "set azimuth_deg to 0."
        )
        return [Caveat(code="antenna_beam_off_axis", message=message)]


@dataclass(frozen=True)
class DesignFile:
    """A file of dimensions, and the design frequency if the request gives one."""

    content: AntennaDesign
    design_frequency_mhz: float | None

    def installation(self) -> Installation:
        """The antenna as it is built and fed."""
        if self.design_frequency_mhz is None:
            return self.content.installation
        return replace(self.content.installation, design_frequency_mhz=self.design_frequency_mhz)

    def header_warnings(self, label: str) -> list[Caveat]:
        """Where the file's own maximum gain is not that of its dimensions. A gain of 0 is not stated."""
        content = self.content
        modelled_dbi = content.installation.maximum(content.operating_mhz).gain_dbi
        if content.header_db == 0 or abs(modelled_dbi - content.header_db) <= _SAME_MODEL_DB:
            return []
        message = (
            f"The header of {label} gives a gain of {content.header_db:g} dBi. The gain that is used follows from the "
            f"dimensions, and is {modelled_dbi:.1f} dBi at {content.operating_mhz:g} MHz."
        )
        return [Caveat(code="antenna_header_gain", message=message)]

    def frequency_warnings(self, label: str, frequencies_mhz: Array) -> list[Caveat]:
        """Where the antenna is used outside its range, or is rescaled although the file means one of a fixed size."""
        installation = self.installation()
        found = range_warnings(installation, label, frequencies_mhz)
        stated_mhz = self.content.design_mhz
        if stated_mhz is None or installation.design_frequency_mhz is not None:
            return found
        # Files for any band state the same figure as both the operating and the design frequency.
        if stated_mhz != self.content.operating_mhz and is_off_design(stated_mhz, frequencies_mhz):
            message = (
                f"The file of {label} states a design frequency of {stated_mhz:g} MHz. As in VOACAP, the antenna is "
                "taken as designed for each operating frequency. Set design_frequency_mhz to fix its size."
            )
            found.append(Caveat(code="antenna_frequency", message=message))
        return found


@dataclass(frozen=True)
class IoncapFile:
    """A file of types 22 to 24."""

    model: IoncapMonopole | IoncapDipole

    def has_beam(self) -> bool:
        """Whether it has a pattern in azimuth."""
        return isinstance(self.model, IoncapDipole)

    def warnings(self, label: str, frequencies_mhz: Array, is_fixed: bool) -> list[Caveat]:
        """Where VOACAP's model departs far from a real antenna. `is_fixed` says that it has an azimuth."""
        found = []
        losses_db = self.model.loss_db(frequencies_mhz)
        if losses_db.max() > _NOTABLE_LOSS_DB:
            message = (
                f"VOACAP's model of {label} is {losses_db.max():.0f} dB below a lossless antenna of that size at "
                f"{frequencies_mhz[losses_db.argmax()]:g} MHz. To state the loss yourself, use the type "
                f"{'dipole' if self.has_beam() else 'monopole'} with loss_db."
            )
            found.append(Caveat(code="antenna_gain_understated", message=message))
        if is_fixed and self.has_beam() and self.model.added_db > 0:
            message = (
                f"As in VOACAP, {label} has its added {self.model.added_db:g} dB behind it as well as in front. For a "
                "beam that does not face every path, use the type yagi."
            )
            found.append(Caveat(code="antenna_beam_off_axis", message=message))
        return found
