"""A receiving site in a request: its place and its man-made noise."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.calculations.core.models import Input
from app.calculations.core.quantities import Spread
from app.calculations.hf.common.quantities import Frequency
from app.calculations.shared.place import RxPlace
from app.domain.arrays import Array
from app.domain.propagation.hf.noise import ENVIRONMENTS, ManMadeNoise


class MeasuredNoise(Input):
    """Man-made noise as measured at the site."""

    median_db: float = Field(ge=-50, le=150, description="Median noise factor above kT0b, Fam.")
    frequency_mhz: Frequency = Field(description="The frequency at which the noise was measured.")
    slope_db_per_decade: float = Field(
        default=27.7, ge=0, le=60, description="Decrease of the noise with frequency, d of P.372."
    )
    upper_decile_db: Spread = Field(description="Upper decile deviation, Du.")
    lower_decile_db: Spread = Field(description="Lower decile deviation, Dl.")


Environment = Annotated[
    Literal["city", "residential", "rural", "quiet_rural", "quiet", "noisy"] | MeasuredNoise,
    Field(
        description="Man-made noise at the receiver: a category of P.372 (`quiet` and `noisy` are ITURHFProp's), or a "
        "measurement."
    ),
]


def man_made(environment: Environment) -> ManMadeNoise:
    """The noise for the engine."""
    if isinstance(environment, str):
        return ENVIRONMENTS[environment]
    return ManMadeNoise.measured(
        median_db=environment.median_db,
        frequency_mhz=environment.frequency_mhz,
        per_decade_db=environment.slope_db_per_decade,
        upper_db=environment.upper_decile_db,
        lower_db=environment.lower_decile_db,
    )


class Receiver(RxPlace):
    """The location of a receiver."""

    def place(self) -> tuple[Array, Array]:
        """Latitude and longitude for the engine."""
        return np.radians([self.rx_latitude_deg]), np.radians([self.rx_longitude_deg])
