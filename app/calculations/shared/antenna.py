"""A dish's gain against its size."""

import math
from collections.abc import Iterator

from app.calculations.core.models import Caveat
from app.domain.antennas.dish import ideal_gain_dbi
from app.domain.propagation.free_space import wavelength_m

_MIN_EFFICIENCY = 0.15
"""Dishes have 0.35 to 0.75. A diameter in feet makes that 0.03 to 0.07."""
_IDEAL_DISH_DBI = float(ideal_gain_dbi(1 / wavelength_m(1.0)))
"""The gain of a uniformly lit aperture of 1 m at 1 MHz."""
_DISHES_FROM_MHZ = 3000
_LARGEST_MOVING_M = 1.5
_LARGEST_ON_A_SHIP_M = 5.0
"""Our own limits. L-band terminals have dishes of up to about 1.2 m, and ships at C band of up to about 3.7 m."""
_BEST_EFFICIENCY = 0.8
_LARGEST_ON_A_MAST_M = 5.0
_MOST_ON_A_MAST_DBI = (30.0, 58.0)
"""Our own limits. At low frequencies arrays outdo such a dish, and at high ones a mast sways too much for it."""
SIZE_CODE = "gain_contradicts_size"


def aperture_efficiency(gain_dbi: float, diameter_m: float, frequency_mhz: float) -> float:
    """The gain as a share of the most that a dish of this size can have."""
    return math.pow(10, (gain_dbi - _IDEAL_DISH_DBI) / 10) / (diameter_m * frequency_mhz) ** 2


def size_caveats(gain_dbi: float, diameter_m: float, frequency_mhz: float, field: str = "") -> Iterator[Caveat]:
    """Too large a diameter gives a pattern with lower side lobes than the antenna has, and less scintillation."""
    efficiency = aperture_efficiency(gain_dbi, diameter_m, frequency_mhz)
    if not _MIN_EFFICIENCY <= efficiency <= 1:
        message = (
            f"A dish of {diameter_m:g} m with {gain_dbi:.1f} dBi at {frequency_mhz:g} MHz has an aperture efficiency "
            f"of {100 * efficiency:.0f} %, and real ones have 35 to 75 %. Check the gain, and that the diameter is in "
            "metres: 6 ft is 1.8 m."
        )
        yield Caveat(code=SIZE_CODE, message=message, location=field)


def _best_gain_dbi(diameter_m: float, frequency_mhz: float) -> float:
    return _IDEAL_DISH_DBI + 10 * math.log10(_BEST_EFFICIENCY * (diameter_m * frequency_mhz) ** 2)


def hop_gain_caveats(gain_dbi: float, frequency_mhz: float, field: str) -> Iterator[Caveat]:
    """A gain, given without a diameter, that is beyond the antennas of line-of-sight hops."""
    floor_dbi, ceiling_dbi = _MOST_ON_A_MAST_DBI
    if gain_dbi <= floor_dbi:
        return
    most_dbi = min(max(_best_gain_dbi(_LARGEST_ON_A_MAST_M, frequency_mhz), floor_dbi), ceiling_dbi)
    if gain_dbi > most_dbi:
        message = (
            f"At {frequency_mhz:g} MHz the antennas of hops have at most about {most_dbi:.0f} dBi, not {gain_dbi:g}. "
            "Check the gain. If it is right, give the diameter too."
        )
        yield Caveat(code=SIZE_CODE, message=message, location=field)


def moving_antenna_caveats(
    terminal: str, frequency_mhz: float, field: str, *, diameter_m: float | None = None, gain_dbi: float | None = None
) -> Iterator[Caveat]:
    """Too large an antenna on a ship, an aircraft or a vehicle hides the sea, and too high a G/T adds margin."""
    is_large = terminal == "maritime" and frequency_mhz >= _DISHES_FROM_MHZ
    most_m = _LARGEST_ON_A_SHIP_M if is_large else _LARGEST_MOVING_M
    most_dbi = _best_gain_dbi(most_m, frequency_mhz)
    if diameter_m is not None and diameter_m > most_m:
        fault = f"The dish is {diameter_m:g} m wide. Give its diameter in metres."
    elif gain_dbi is not None and gain_dbi > most_dbi:
        fault = f"This value means a gain of {gain_dbi:.1f} dBi. Check it, and its sign."
    else:
        return
    message = f"At {frequency_mhz:g} MHz, {terminal} terminals have at most about {most_m:g} m and {most_dbi:.0f} dBi."
    yield Caveat(code="antenna_too_large_to_move", message=f"{message} {fault}", location=field)
