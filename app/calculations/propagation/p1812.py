"""Path-specific prediction for point-to-area services (ITU-R P.1812-8)."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import vectorised_calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Input
from app.calculations.core.quantities import Spread
from app.calculations.core.rules import one_of
from app.calculations.propagation.common.clear_air import (
    PATH_EXAMPLE,
    ClearAirPath,
    ClearAirSteps,
    ends_of,
    requested_link,
    samples_of,
    steps_of,
)
from app.calculations.propagation.common.loss import Curve, DistanceModel, LossReply, PathLoss, gather, records
from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.propagation.terrestrial import p1812 as model
from app.domain.propagation.terrestrial.link import Link
from app.domain.propagation.terrestrial.paths import Paths, Radial

METHOD = cite("P.1812", "Annex, § 4")


class BuildingEntry(Input):
    """The loss into a building, from P.2109 or P.2040."""

    median_db: float = Field(ge=0, le=200, description="Median building entry loss, Lbe.")
    sigma_db: Spread = Field(description="Standard deviation of the building entry loss, σbe.")


class P1812Request(WithAccept, ClearAirPath):
    """A path to a receiver whose exact location within a small area is not known."""

    frequency_mhz: float = Field(ge=30, le=6000, description="Frequency, f.")
    time_percent: float = Field(ge=1, le=50, description="Percentage of time for which the loss is not exceeded, p.")
    tx_height_m: float = Field(
        ge=1, le=3000, description="Height of the transmitting antenna's centre above ground, htg."
    )
    rx_height_m: float = Field(ge=1, le=3000, description="Height of the receiving antenna's centre above ground, hrg.")
    location_percent: float = Field(
        default=50, ge=1, le=99, description="Percentage of locations at which the loss is not exceeded, pL."
    )
    location_sigma_db: Spread | None = Field(
        default=None, description="Standard deviation with location, σL. It is applied as given, and ignored at sea."
    )
    variability_area_width_m: float | None = Field(
        default=None,
        ge=1,
        le=100_000,
        description="In place of σL, the width of the area over which the loss varies, wa. It gives σL by equation 64, "
        "which outdoors falls to 0 as the antenna rises to 10 m above the clutter (equation 65).",
    )
    building_entry: BuildingEntry | None = Field(
        default=None, description="The loss into the building, for a receiver indoors."
    )
    erp_kw: float = Field(
        default=1, ge=1e-12, le=1e6, description="Effective radiated power. It affects only the field strength."
    )

    @model_validator(mode="after")
    def _variability_known(self) -> Self:
        one_of(self, "location_sigma_db", "variability_area_width_m", optional=self.location_percent == 50)
        for name in ("tx_latitude_deg", "rx_latitude_deg"):
            latitude_deg = getattr(self, name)
            if latitude_deg is not None and abs(latitude_deg) > 80:
                raise InputError("P.1812 is valid only from 80° S to 80° N.", name, code="out_of_range")
        return self


class P1812Steps(ClearAirSteps):
    """The path's parameters, and the loss by each mechanism."""

    free_space_loss_db: Figure[float] = Field(description="Loss in free space, Lbfs.")
    median_location_loss_db: Figure[float] = Field(description="Loss at 50 % of locations outdoors, Lbc.")
    location_sigma_db: Figure[float] = Field(
        description="Standard deviation with location, building entry included, σloc."
    )


class FieldReply(LossReply):
    """A loss, and the field strength that goes with it."""

    field_strength_dbuv_m: Figure[float] = Field(description="Field strength at `erp_kw`, E.")


class P1812Reply(FieldReply):
    """The loss that is not exceeded for percentages of time and locations."""

    steps: P1812Steps = Field(description="Intermediate values.")


def solve(
    requests: Sequence[P1812Request], paths: Paths, bearing_rad: Array | None = None
) -> tuple[Link, model.Prediction]:
    """The prediction for a request on each path, or for one request on all."""
    model.check_lengths(paths)  # A wrong length is reported before missing places or maps.
    link = requested_link(requests, paths, bearing_rad)
    entries = [request.building_entry for request in requests]
    locations = model.Locations(
        percent=gather(requests, "location_percent"),
        sigma_db=gather(requests, "location_sigma_db"),
        area_width_m=gather(requests, "variability_area_width_m"),
        indoors=np.array([entry is not None for entry in entries]),
        entry_db=np.array([0.0 if entry is None else entry.median_db for entry in entries]),
        entry_sigma_db=np.array([0.0 if entry is None else entry.sigma_db for entry in entries]),
    )
    return link, model.p1812(link, locations, gather(requests, "erp_kw"))


@vectorised_calculation(
    "propagation/p1812",
    examples={
        "40 km over hills at 600 MHz": {"frequency_mhz": 600, "time_percent": 50, "location_percent": 95}
        | {"location_sigma_db": 5.5, "erp_kw": 10}
        | PATH_EXAMPLE
    },
)
def p1812(requests: Sequence[P1812Request]) -> list[P1812Reply]:
    """P.1812: point to area, over a terrain profile

    Loss and field strength from 30 MHz to 6 GHz, with location variability and building entry.
    """
    profiles, warnings = zip(*(request.points_and_warnings() for request in requests), strict=True)
    link, found = solve(requests, Paths(profiles))
    losses = found.median
    steps = steps_of(
        link,
        losses,
        free_space_loss_db=losses.free_space_db,
        median_location_loss_db=losses.blended_db,
        location_sigma_db=found.sigma_db,
    )
    results = records(basic_transmission_loss_db=found.loss_db, field_strength_dbuv_m=found.field_dbuv_m)
    return [
        P1812Reply(**result, steps=P1812Steps(**own), method=METHOD, warnings=own_warnings)
        for result, own, own_warnings in zip(results, steps, warnings, strict=True)
    ]


class ByP1812(P1812Request, DistanceModel):
    """A path by P.1812."""

    method: Literal["p1812"] = Field(description="The propagation method.")

    def loss(self) -> PathLoss:
        reply = p1812(self)
        return PathLoss(reply, ends_of(self, reply.steps, self.rx_height_m))

    def curve(self) -> Curve:
        points, warnings = self.points_and_warnings()
        paths = Radial.from_distance(points, model.SHORTEST_KM)
        _, found = solve([self], paths)
        return Curve(samples_of(found.median, found.loss_db), METHOD, warnings, points)
