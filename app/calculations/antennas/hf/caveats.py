"""The warnings on an HF antenna's gain, pattern and loss."""

from app.calculations.antennas.hf.bs705 import height_warnings, loss_warnings, range_warnings
from app.calculations.antennas.hf.request import (
    Bs705Antenna,
    FixedGainAntenna,
    HfAntenna,
    MonopoleAntenna,
    WhipAntenna,
    installation_of,
)
from app.calculations.antennas.hf.voacap import VoacapAntenna
from app.calculations.antennas.hf.wires import WireAntenna
from app.calculations.core.models import Caveat
from app.domain.arrays import Array

_MOST_REAL_GAIN_DBI = 30
"""The largest curtains have less, with the ground's reflection."""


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
