"""Free-space loss."""

from typing import Literal

import numpy as np
from pydantic import Field

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.propagation.common.loss import Curve, DistanceModel, LossReply, PathLoss, smooth_curve
from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.interference.separation import Samples
from app.domain.propagation.ends import Direction, Ends, ReceiverLocation
from app.domain.propagation.free_space import free_space_loss_db, wavelength_m

METHOD = cite("P.525", "§ 2.2")


class FreeSpaceRequest(WithAccept):
    """A path through empty space."""

    frequency_mhz: float = Field(ge=1e-3, le=3e6, description="Frequency, f.")
    distance_km: float = Field(gt=0, le=1e13, description="Distance between the antennas, d.")


class FreeSpaceReply(LossReply):
    """The loss between isotropic antennas."""

    wavelength_m: Figure[float] = Field(description="Wavelength, λ.")


@calculation("propagation/free-space", examples={"A 30 km hop": {"frequency_mhz": 7500, "distance_km": 30}})
def free_space(request: FreeSpaceRequest) -> FreeSpaceReply:
    """Free-space loss

    20 log(4πd/λ), for antennas in each other's far field (P.525).
    """
    wavelength = float(wavelength_m(request.frequency_mhz))
    if 1000 * request.distance_km < wavelength:
        message = (
            f"The distance is less than a wavelength ({wavelength:.3g} m): the formula is valid only in the far field."
        )
        raise InputError(message, "distance_km", code="out_of_range")
    return FreeSpaceReply(
        basic_transmission_loss_db=float(free_space_loss_db(request.frequency_mhz, request.distance_km)),
        wavelength_m=wavelength,
        method=METHOD,
    )


class ByFreeSpace(FreeSpaceRequest, DistanceModel):
    """A path through free space. To find the gain of a pointed dish, the path is taken to leave it level."""

    method: Literal["free-space"] = Field(description="The propagation method.")

    def loss(self) -> PathLoss:
        level = Direction(azimuth_deg=None, elevation_deg=0.0)
        return PathLoss(free_space(self), Ends(level, level, ReceiverLocation(altitudes=())))

    def curve(self) -> Curve:
        def sample(distance_km: Array) -> Samples:
            return Samples(distance_km, free_space_loss_db(self.frequency_mhz, distance_km), np.zeros_like(distance_km))

        # The formula holds from one wavelength on, and no curve starts nearer than 1 m.
        nearest_km = max(free_space(self).wavelength_m, 1) / 1000
        return smooth_curve(sample, nearest_km, self.distance_km, METHOD)
