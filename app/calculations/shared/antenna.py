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
