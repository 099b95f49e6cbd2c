"""The request for an interference-free distance."""

from typing import Self

from pydantic import Field, model_validator

from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Input
from app.calculations.core.quantities import Decibels, Spread
from app.calculations.core.rules import needs
from app.calculations.core.work import Work, radial_work, total
from app.calculations.propagation.common.loss import Curve
from app.calculations.propagation.p1546 import ByP1546
from app.calculations.propagation.p1812 import ByP1812
from app.domain.errors import InputError, located
from app.domain.interference import free_distance as model

_LOCATION_FIELDS = ("location_sigma_db", "variability_area_width_m", "building_entry")


def _losses(curve: Curve) -> model.LossCurve:
    sampler = curve.sampler
    loss_at = None if sampler is None else lambda distance_km: sampler(distance_km).loss_db
    return model.LossCurve(curve.samples.distance_km, curve.samples.loss_db, loss_at)


class SignalOnLine(Input):
    """A transmitter, and its path to the site of the other one."""

    eirp_dbw: Decibels = Field(
        description="E.i.r.p. along the line (e.r.p. + 2.15 dB), plus the receiving antenna's gain towards it."
    )
    propagation: ByP1546 | ByP1812 = Field(
        discriminator="method",
        description="A `method`, and that method's request for 50 % of the time and of locations. The path runs from "
        "this transmitter all the way to the other one, and the receiver is moved along it.",
    )
    location_sigma_db: Spread | None = Field(
        default=None, description="Standard deviation with location, σL; required unless `location_percent` is 50."
    )
    time_sigma_db: Spread | None = Field(
        default=None,
        description="Standard deviation with time, σT. By default the method gives the variation at each distance.",
    )

    @model_validator(mode="after")
    def _varies_once(self) -> Self:
        for name in ("time_percent", "location_percent"):
            if getattr(self.propagation, name) != 50:
                message = f"Give 50 here, or the variability would count twice. The ratio has its own `{name}`."
                raise InputError(message, "propagation", name)
        for name in _LOCATION_FIELDS:
            if getattr(self.propagation, name, None) is not None:
                message = (
                    "Leave this out: the path gives the median outdoors. The signal's own `location_sigma_db`, beside "
                    "`propagation`, gives its spread."
                )
                raise InputError(message, "propagation", name)
        return self

    def predict(self, enhanced_percent: float) -> tuple[model.Signal, Curve]:
        """The signal in the terms of the method, and its median curve.

        Unless σT is given, a second curve for `enhanced_percent` of the time shows how the signal varies.
        """
        curve = self.propagation.curve()
        with_time: model.LossCurve | float
        if self.time_sigma_db is not None:
            with_time = self.time_sigma_db
        elif enhanced_percent == 50:
            with_time = 0.0
        else:
            with_time = _losses(self.propagation.model_copy(update={"time_percent": enhanced_percent}).curve())
        # The spread is absent only at 50 % of locations, where it has no effect.
        location_sigma_db = 0.0 if self.location_sigma_db is None else self.location_sigma_db
        return model.Signal(self.eirp_dbw, _losses(curve), with_time, location_sigma_db), curve


class FreeDistanceRequest(WithAccept):
    """Two transmitters, and the protection that a receiver on the line between them needs."""

    wanted: SignalOnLine = Field(description="The wanted signal, D.")
    unwanted: SignalOnLine = Field(description="The unwanted signal, U.")
    required_ratio_db: Decibels = Field(description="The protection ratio, Rr.")
    time_percent: float = Field(
        ge=50, le=99, description="Percentage of time for which the ratio must be exceeded, qT."
    )
    location_percent: float = Field(
        ge=50, le=99.9999, description="Percentage of locations at which the ratio must be exceeded, qL."
    )
    required_distance_km: float | None = Field(
        default=None,
        gt=0,
        le=10_000,
        description="Required interference-free distance, such as the service area's radius.",
    )

    @model_validator(mode="after")
    def _spreads_known(self) -> Self:
        if self.location_percent != 50:
            for side, signal in (("wanted", self.wanted), ("unwanted", self.unwanted)):
                with located(side):
                    needs(signal, ["location_sigma_db"], "unless location_percent is 50")
        return self

    def work(self) -> Work:
        radials = [radial_work(signal.propagation.work()) for signal in (self.wanted, self.unwanted)]
        return total(radials + radials)  # Each path is predicted for two percentages of the time.
