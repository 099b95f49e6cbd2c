"""Interference between stations on the Earth's surface, in clear air (ITU-R P.452-18)."""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import vectorised_calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.propagation.common.clear_air import (
    PATH_EXAMPLE,
    ClearAirPath,
    ClearAirSteps,
    ends_of,
    requested_link,
    samples_of,
    steps_of,
)
from app.calculations.propagation.common.loss import Curve, DistanceModel, LossReply, PathLoss, per_path
from app.calculations.shared.place import NOT_IN_KM
from app.domain.propagation.terrestrial import p452 as model
from app.domain.propagation.terrestrial.clear_air import Losses
from app.domain.propagation.terrestrial.link import Link
from app.domain.propagation.terrestrial.paths import Paths, Radial

METHOD = cite(
    "P.452", "Annex 1, § 4", note="Clear air only. Hydrometeor scatter (§ 5) is a path of its own, `p452-rain-scatter`."
)
EXAMPLE = {"frequency_mhz": 7500, "time_percent": 1, "tx_gain_dbi": 0, "rx_gain_dbi": 0} | PATH_EXAMPLE


class P452Request(WithAccept, ClearAirPath):
    """An interference path."""

    frequency_mhz: float = Field(ge=100, le=50_000, description="Frequency, f.")
    time_percent: float = Field(
        ge=0.001, le=50, description="Percentage of time for which the loss is not exceeded, p or pw."
    )
    time_basis: Literal["average_year", "worst_month"] = Field(
        default="average_year", description="The period that `time_percent` is a part of."
    )
    tx_height_m: Annotated[float, NOT_IN_KM] = Field(
        ge=0.01, le=10_000, description="Height of the transmitting antenna's centre above ground, htg."
    )
    rx_height_m: Annotated[float, NOT_IN_KM] = Field(
        ge=0.01, le=10_000, description="Height of the receiving antenna's centre above ground, hrg."
    )
    tx_gain_dbi: float = Field(
        ge=-100,
        le=90,
        description="Transmitting antenna's gain towards the horizon, Gt; for troposcatter coupling only.",
    )
    rx_gain_dbi: float = Field(
        ge=-100, le=90, description="Receiving antenna's gain towards the horizon, Gr; for troposcatter coupling only."
    )
    pressure_hpa: float = Field(default=1013.25, ge=200, le=1200, description="Dry air pressure, for gas attenuation.")
    temperature_c: float = Field(default=15, ge=-90, le=60, description="Air temperature, for gas attenuation.")


class P452Steps(ClearAirSteps):
    """The path's parameters, and the loss by each mechanism."""

    annual_time_percent: Figure[float] = Field(
        description="Percentage of the average year, p, converted from the worst month if that was given."
    )
    free_space_gas_loss_db: Figure[float] = Field(description="Loss in free space with attenuation by gases, Lbfsg.")


class P452Reply(LossReply):
    """The loss that is not exceeded for a percentage of the time."""

    steps: P452Steps = Field(description="Intermediate values.")


def _solve(requests: Sequence[P452Request], paths: Paths) -> tuple[Link, Losses]:
    is_of_worst_month = np.array([request.time_basis == "worst_month" for request in requests])
    link = model.for_average_year(requested_link(requests, paths), is_of_worst_month)
    losses = model.p452(
        link,
        tx_gain_dbi=per_path(requests, "tx_gain_dbi"),
        rx_gain_dbi=per_path(requests, "rx_gain_dbi"),
        pressure_hpa=per_path(requests, "pressure_hpa"),
        temperature_c=per_path(requests, "temperature_c"),
    )
    return link, losses


@vectorised_calculation("propagation/p452", examples={"40 km over hills at 7.5 GHz": EXAMPLE})
def p452(requests: Sequence[P452Request]) -> list[P452Reply]:
    """P.452: interference between stations on the ground

    Line of sight, diffraction, troposcatter and ducting over a terrain profile, from 100 MHz to 50 GHz and for 0.001 to
    50 % of the average year or the worst month.
    """
    profiles, warnings = zip(*(request.points_and_warnings() for request in requests), strict=True)
    link, losses = _solve(requests, Paths(profiles))
    steps = steps_of(link, losses, annual_time_percent=link.percent, free_space_gas_loss_db=losses.free_space_db)
    return [
        P452Reply(basic_transmission_loss_db=loss, steps=P452Steps(**own), method=METHOD, warnings=own_warnings)
        for loss, own, own_warnings in zip(losses.blended_db.tolist(), steps, warnings, strict=True)
    ]


class ByP452(P452Request, DistanceModel):
    """A path by P.452."""

    method: Literal["p452"] = Field(description="The propagation method.")

    def loss(self) -> PathLoss:
        reply = p452(self)
        return PathLoss(reply, ends_of(self, reply.steps, self.rx_height_m))

    def curve(self) -> Curve:
        points, warnings = self.points_and_warnings()
        paths = Radial.from_distance(points, 0.0)
        _, losses = _solve([self], paths)
        return Curve(samples_of(losses, losses.blended_db), METHOD, warnings, points)
