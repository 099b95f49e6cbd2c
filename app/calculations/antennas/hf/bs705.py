"""For antennas that are modelled from their dimensions: the citation, the ITU's codes, and the warnings."""

from app.calculations.core.citations import cite
from app.calculations.core.models import Caveat
from app.datasets.broadcasting import ANTENNAS
from app.domain.arrays import Array
from app.domain.errors import InputError, UnreadableError
from app.domain.propagation.free_space import wavelength_m
from app.domain.propagation.hf.antennas.bs705.monopole import Monopole
from app.domain.propagation.hf.antennas.bs705.patterns import Installation
from app.domain.propagation.hf.antennas.bs705.wires import Rhombic
from app.domain.propagation.hf.antennas.wires import LOWEST_HEIGHT_WAVELENGTHS
from app.formats.broadcasting.installed import installed_table, read_table
from app.formats.broadcasting.tables import CodeTable

BS705 = cite(
    "BS.705",
    "Annex 1",
    note="Modelled from antenna theory and compared with NTIA's REC705 routines, not with the text. "
    "No gain is lower than 30 dB below the maximum, or than -30 dBi.",
)


def designation_of(code: int, table_text: str | None) -> str:
    """The designation of a code, from a request's table or else from the installed one."""
    table: CodeTable[int, str]
    if table_text is None:
        table = installed_table(ANTENNAS, " Or give the antenna's designation, or antenna_table.")
    else:
        try:
            table = read_table(ANTENNAS, table_text)
        except UnreadableError as error:
            raise InputError(error.faults[0].message, "antenna_table", code="invalid_antenna") from None
    if code not in table.entries:
        cause = table.faults.get(code, "The table does not list it.")
        raise InputError(f"Antenna code {code} cannot be modelled. {cause}", "code", code="invalid_antenna")
    designation: str = table.entries[code]
    return designation


def range_warnings(installation: Installation, label: str, frequencies_mhz: Array) -> list[Caveat]:
    """Where a BS.705 antenna is used at frequencies for which it is not built."""
    if isinstance(installation.design, Monopole):
        return height_warnings(installation.design.height_m, label, frequencies_mhz)
    band = installation.band_mhz
    outside = [float(one) for one in frequencies_mhz if not installation.is_valid_at(float(one))]
    if band is None or not outside:
        return []
    named = ", ".join(f"{frequency:g}" for frequency in outside)
    message = (
        f"The model of {label} is valid from {band[0]:.3g} to {band[1]:.3g} MHz. At {named} MHz its pattern is "
        "computed as if it were still matched, so its real gain may be much lower."
    )
    return [Caveat(code="antenna_frequency", message=message)]


def loss_warnings(installation: Installation, label: str) -> list[Caveat]:
    """For an antenna that transmits: the losses that its model leaves out."""
    if not isinstance(installation.design, Rhombic):
        return []
    message = (
        f"The gain of {label} leaves out the power that a rhombic loses in its termination. "
        "Allow for about 3 dB less gain, as a wire model with that loss shows."
    )
    return [Caveat(code="antenna_loss_left_out", message=message)]


def height_warnings(height_m: float, label: str, frequencies_mhz: Array) -> list[Caveat]:
    """Where an antenna is so low that the ground takes much of its power."""
    lowest_mhz = frequencies_mhz.min()
    wavelengths = height_m / float(wavelength_m(lowest_mhz))
    if wavelengths >= LOWEST_HEIGHT_WAVELENGTHS:
        return []
    message = (
        f"The height of {label} is {wavelengths:.2f} wavelengths at {lowest_mhz:g} MHz. Losses near the ground "
        "make its real gain lower than modelled. Raise it, or give its loss as loss_db."
    )
    return [Caveat(code="low_antenna", message=message)]
