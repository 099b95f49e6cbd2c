"""The `antenna` of a victim, a fixed station or a deployment."""

from pydantic import Field

from app.calculations.antennas.dishes.earth_station import Azimuth, Elevation
from app.calculations.antennas.dishes.patterns import DishAntenna
from app.calculations.core.models import Caveat
from app.domain.antennas.antenna import Antenna
from app.domain.errors import located


class PointedAntenna(DishAntenna):
    """An antenna that points in one direction."""

    azimuth_deg: Azimuth = Field(description="Azimuth of the main beam, east of true north.")
    elevation_deg: Elevation = Field(description="Elevation of the main beam; negative below the horizontal.")


class DeploymentAntenna(DishAntenna):
    """The antenna of each transmitter."""

    elevation_deg: Elevation = Field(default=0, description="Elevation of the main beam; negative for a downtilt.")


def pattern_of(antenna: DishAntenna, frequency_mhz: float, warnings: list[Caveat]) -> Antenna:
    """The pattern. Its errors, and the caveats that it adds to `warnings`, are located at `antenna`."""
    found: list[Caveat] = []
    with located("antenna"):
        pattern = antenna.dish(frequency_mhz, found)
    warnings += [caveat.within("antenna") for caveat in found]
    return pattern
