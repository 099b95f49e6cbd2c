"""A directional antenna's gain at angles from its beam."""

from typing import Annotated

import numpy as np
from pydantic import Field

from app.calculations.antennas.dishes.patterns import DishAntenna, main_beam_caveats
from app.calculations.core.basis import Figure
from app.calculations.core.columns import Column
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Output, Result
from app.domain.antennas.antenna import Antenna, Plane
from app.domain.antennas.dish import Dish
from app.domain.arrays import Array

_ONE_SIDE_DEG: Array = np.concatenate([np.arange(100) / 20, np.arange(20, 80) / 4, np.arange(20, 181)], dtype=float)
"""Steps of 0.05° as far as 5°, of 0.25° as far as 20°, and then of 1°."""


class DishRequest(WithAccept, DishAntenna):
    """An antenna, and the angles at which its gain is wanted."""

    frequency_mhz: float | None = Field(
        default=None, ge=1e-3, le=3e6, description="Frequency, f. Required with a reference pattern."
    )
    off_axis_deg: list[Annotated[float, Field(ge=-180, le=360)]] | None = Field(
        default=None,
        min_length=1,
        max_length=100_000,
        description="The angles from the beam, φ. Positive is clockwise, seen from above, or upwards. By default they "
        "cover the whole pattern.",
    )
    plane: Plane = Field(
        default="horizontal", description="Plane of `off_axis_deg`. An MSI or NSMA file has a cut for each plane."
    )

    def angles_deg(self) -> Array:
        """The angles as given. By default they cover one side of a reference pattern, or both sides of a table."""
        if self.off_axis_deg is not None:
            return np.array(self.off_axis_deg, dtype=float)
        if self.reference_pattern is not None:
            return _ONE_SIDE_DEG
        return np.concatenate([-_ONE_SIDE_DEG[:0:-1], _ONE_SIDE_DEG])


class DishSteps(Output):
    """The quantities of a reference pattern."""

    diameter_wavelengths: Figure[float] = Field(description="The diameter in wavelengths, D/λ.")
    main_beam_edge_deg: Figure[float] = Field(description="Where the main beam ends, φm.")
    first_side_lobe_dbi: Figure[float] = Field(description="The gain of the first side lobe, G1.")
    first_side_lobe_edge_deg: Figure[float] = Field(description="Where the side lobes begin to fall, φr or φmin.")
    back_lobe_edge_deg: Figure[float] = Field(description="Where the side lobes stop falling.")
    back_lobe_dbi: Figure[float] = Field(description="Gain from `back_lobe_edge_deg` to 180°.")


class DishReply(Result):
    """The gain at each angle."""

    max_gain_dbi: Figure[float] = Field(description="Main-beam gain, Gmax.")
    frequency_mhz: Figure[float | None] = Field(description="The frequency; null if none was given.")
    plane: Plane = Field(description="The plane of the angles.")
    off_axis_deg: Figure[Column] = Field(description="The angles from the beam, φ.")
    gain_dbi: Figure[Column] = Field(description="Gain at each of `off_axis_deg`, G(φ).")
    below_max_db: Figure[Column] = Field(description="How far each gain is below the maximum: the discrimination.")
    steps: DishSteps | None = Field(description="The reference pattern's quantities; null for a table.")


@calculation(
    "antennas/dish",
    examples={
        "A 1.8 m dish at 6 GHz, by F.699": {
            "pattern": "f699",
            "frequency_mhz": 6175,
            "max_gain_dbi": 38.8,
            "diameter_m": 1.8,
            "off_axis_deg": [0, 0.5, 1, 1.5, 2, 2.7, 4, 6, 10, 15, 20, 30, 48, 90, 180],
        },
        "A maker's envelope": {
            "max_gain_dbi": 38.8,
            "envelope": [
                {"off_axis_deg": angle, "below_max_db": level}
                for angle, level in [(0, 0), (1, 3), (2.5, 20), (10, 30), (30, 42), (100, 66), (180, 66)]
            ],
        },
    },
)
def dish(request: DishRequest) -> DishReply:
    """Antenna pattern

    The gain of a dish or another directional antenna at angles from its beam: by F.699, F.1245, S.465, S.580 or the
    Radio Regulations, from a maker's envelope, or from an MSI or NSMA file.
    """
    warnings: list[Caveat] = []
    antenna = request.dish(request.frequency_mhz, warnings)
    angles_deg = request.angles_deg()
    signed_deg = np.where(angles_deg > 180, angles_deg - 360, angles_deg)
    gain_dbi = antenna.gain_in_plane_dbi(request.plane, signed_deg)
    return DishReply(
        max_gain_dbi=float(antenna.max_gain_dbi),
        frequency_mhz=request.frequency_mhz,
        plane=request.plane,
        off_axis_deg=angles_deg,
        gain_dbi=gain_dbi,
        below_max_db=antenna.max_gain_dbi - gain_dbi,
        steps=_steps(antenna),
        method=request.citation,
        warnings=warnings + main_beam_caveats(antenna, np.abs(signed_deg)),
    )


def _steps(antenna: Antenna) -> DishSteps | None:
    if not isinstance(antenna, Dish):
        return None
    lobes = antenna.lobes
    return DishSteps(
        diameter_wavelengths=float(antenna.wavelengths),
        main_beam_edge_deg=float(lobes.beam_edge_deg),
        first_side_lobe_dbi=float(lobes.first_lobe_dbi),
        first_side_lobe_edge_deg=float(lobes.lobe_edge_deg),
        back_lobe_edge_deg=float(lobes.back_edge_deg),
        back_lobe_dbi=float(lobes.back_dbi),
    )
