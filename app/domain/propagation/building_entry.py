"""The loss into or out of a building, by P.2109."""

import math
from typing import Literal, cast

from app.domain.arrays import Array, Values
from app.domain.decibels import to_db, to_linear

BuildingKind = Literal["traditional", "thermally_efficient"]
BUILDING_ENTRY_MHZ = (80.0, 100_000.0)
# Table 1, r to z.
_BUILDINGS = {
    "traditional": (12.64, 3.72, 0.96, 9.6, 2.0, 9.1, -3.0, 4.5, -2.0),
    "thermally_efficient": (28.19, -3.00, 8.48, 13.5, 3.8, 27.8, -2.9, 9.4, -2.1),
}
_C_DB = -3.0


def building_entry_db(frequency_ghz: float, elevation_deg: Values, kind: str, deviate: Values) -> Array:
    """The loss L_BEL that is not exceeded with the probability of a standard normal deviate.

    The elevation is the path's at the façade. Arrays of float32 give float32.
    """
    r, s, t, u, v, w, x, y, z = _BUILDINGS[kind]
    log_f = math.log10(frequency_ghz)
    horizontal_db = r + s * log_f + t * log_f**2  # Lh
    a_db = horizontal_db + 0.212 * cast(Values, abs(elevation_deg)) + deviate * (u + v * log_f)  # μ1 and σ1
    b_db = w + x * log_f + deviate * (y + z * log_f)  # μ2 and σ2
    return to_db(to_linear(a_db) + to_linear(b_db) + float(to_linear(_C_DB)))  # Equation 1
