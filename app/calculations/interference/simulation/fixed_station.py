"""A transmitter at a fixed place, as a simulation's request gives it."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.antennas.dishes.patterns import main_beam_caveats
from app.calculations.core.models import Caveat
from app.calculations.core.quantities import Decibels, Name
from app.calculations.core.rules import one_of, unused
from app.calculations.interference.simulation.antennas import PointedAntenna
from app.calculations.interference.simulation.propagation import (
    FreeSpacePaths,
    Propagation,
)
from app.calculations.propagation.surroundings import Surroundings
from app.calculations.shared.place import NOT_IN_KM, OnTheGround, Place
from app.calculations.shared.power import WithPower
from app.domain.antennas.antenna import Antenna
from app.domain.antennas.directions import Offset
from app.domain.simulation.victim import Victim
from app.domain.sphere import EARTH_RADIUS_KM, arc_and_bearing


class FixedStation(WithPower, Place, OnTheGround):
    """A transmitter at a fixed place."""

    name: Name | None = Field(default=None, description="Name of the station.")
    height_m: Annotated[float, Field(ge=0, le=20_000), NOT_IN_KM] = Field(
        description="Height of the antenna above the ground."
    )
    ground_m: float | None = Field(
        default=None,
        ge=-500,
        le=9000,
        description="With `free-space` or `p528`, the ground above sea level. By default it is the victim's.",
    )
    eirp_dbw: Decibels | None = Field(
        default=None, description="E.i.r.p. towards the victim, in place of a power with a gain or an antenna."
    )
    tx_gain_dbi: Decibels | None = Field(default=None, description="With a power, the gain towards the victim, Gt.")
    antenna: PointedAntenna | None = Field(
        default=None, description="With a power, the antenna's pattern and where it points, in place of `tx_gain_dbi`."
    )
    other_loss_db: float = Field(
        default=0, ge=0, le=500, description="Other losses: feeder, polarisation, shielding and the like."
    )
    propagation: FreeSpacePaths | Propagation | None = Field(
        default=None, discriminator="method", description="The station's own method, in place of the source's."
    )
    surroundings: Surroundings | None = Field(
        default=None,
        description="Clutter and buildings at the station (`tx`) and at the victim (`rx`). Their loss is added to the "
        "path's, and is the same in every sample. Not with `p528`.",
    )

    @model_validator(mode="after")
    def _has_an_eirp(self) -> Self:
        one_of(self, "eirp_dbw", "tx_power_dbw")
        if self.eirp_dbw is None:
            one_of(self, "tx_gain_dbi", "antenna")
        else:
            unused(self, ["tx_gain_dbi", "antenna"], "with eirp_dbw, which includes the gain")
        return self

    def seen_from(self, victim: Victim) -> tuple[float, float, float]:
        """The distance in km, and the path's azimuth in degrees at the victim and at the station."""
        here, there = np.radians([[self.latitude_deg, self.longitude_deg], [victim.latitude_deg, victim.longitude_deg]])
        arc, from_victim = arc_and_bearing(*there, *here)
        _, from_station = arc_and_bearing(*here, *there)
        return float(arc) * EARTH_RADIUS_KM, math.degrees(from_victim), math.degrees(from_station)

    def gain_dbi(
        self, pattern: Antenna | None, azimuth_deg: float, elevation_deg: float, warnings: list[Caveat]
    ) -> float:
        """The gain in a direction; 0 if the e.i.r.p. is given."""
        if self.antenna is None or pattern is None:
            return self.tx_gain_dbi or 0.0
        offset = Offset.between(self.antenna.azimuth_deg, self.antenna.elevation_deg, azimuth_deg, elevation_deg)
        warnings += [caveat.within("antenna") for caveat in main_beam_caveats(pattern, offset.off_axis_deg)]
        return float(pattern.gain_towards_dbi(offset))
