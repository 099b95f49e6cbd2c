"""Conversions between the measures of an emission and of a wave (Handbook § 2.2)."""

from typing import Self, get_args

from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Result
from app.calculations.core.quantities import Decibels
from app.calculations.core.rules import needs, one_of
from app.calculations.shared.power import WithPower
from app.domain.interference.levels import Conversion, Measure

GIVEN: tuple[Measure, ...] = get_args(Measure)


class ConvertRequest(WithAccept, WithPower):
    """Give one of the six levels. Each gain, distance or loss that is added lets more of the others be found."""

    eirp_dbw: Decibels | None = Field(default=None, description="Equivalent isotropically radiated power.")
    erp_dbw: Decibels | None = Field(default=None, description="Effective radiated power, against a half-wave dipole.")
    field_strength_dbuv_m: Decibels | None = Field(default=None, description="Electric field strength, E.")
    power_flux_density_dbw_m2: Decibels | None = Field(default=None, description="Power flux density, S.")
    rx_power_dbw: Decibels | None = Field(default=None, description="Power from the receiving antenna.")
    tx_gain_dbi: Decibels | None = Field(
        default=None, description="Transmitting gain, Gt, which links the transmitter's power and the e.i.r.p."
    )
    rx_gain_dbi: Decibels | None = Field(
        default=None, description="Receiving gain, Gr. With the frequency, it links the wave and the received power."
    )
    frequency_mhz: float | None = Field(default=None, ge=1e-3, le=3e6, description="Frequency, f.")
    distance_km: float | None = Field(
        default=None, ge=1e-6, le=1e13, description="The distance, which links the two ends through free space."
    )
    loss_db: float | None = Field(
        default=None,
        ge=0,
        le=1000,
        description="Basic transmission loss between the two ends, Lb. Alternative to `distance_km`.",
    )

    @model_validator(mode="after")
    def _linked(self) -> Self:
        one_of(self, *GIVEN)
        one_of(self, "distance_km", "loss_db", optional=True)
        if self.tx_power_dbw is not None:
            needs(self, ["tx_gain_dbi"], "with tx_power_dbw")
        if self.rx_power_dbw is not None:
            needs(self, ["rx_gain_dbi"], "with rx_power_dbw")
        if self.rx_gain_dbi is not None or self.loss_db is not None:
            needs(self, ["frequency_mhz"], "with rx_gain_dbi or loss_db")
        return self


class ConvertReply(Result):
    """Every level that follows from the request; null for the others."""

    eirp_dbw: Figure[float | None] = Field(
        default=None, description="Equivalent isotropically radiated power (equation 2.3)."
    )
    erp_dbw: Figure[float | None] = Field(
        default=None, description="Effective radiated power, 2.15 dB below the e.i.r.p."
    )
    tx_power_dbw: Figure[float | None] = Field(default=None, description="Power into the transmitting antenna.")
    field_strength_dbuv_m: Figure[float | None] = Field(default=None, description="Field strength (equation 2.2).")
    power_flux_density_dbw_m2: Figure[float | None] = Field(default=None, description="Power flux density.")
    rx_power_dbw: Figure[float | None] = Field(default=None, description="Power from the receiving antenna.")


@calculation(
    "interference/convert",
    examples={
        "1 kW e.r.p. at 1 km": {"erp_dbw": 30, "distance_km": 1},
        "Field strength to received power": {"field_strength_dbuv_m": 41, "frequency_mhz": 600, "rx_gain_dbi": 12},
    },
)
def convert(request: ConvertRequest) -> ConvertReply:
    """Convert levels

    Between transmitter power, e.i.r.p., e.r.p., field strength, power flux density and received power.
    """
    conversion = Conversion(
        tx_gain_dbi=request.tx_gain_dbi,
        rx_gain_dbi=request.rx_gain_dbi,
        frequency_mhz=request.frequency_mhz,
        distance_km=request.distance_km,
        loss_db=request.loss_db,
    )
    given = next(name for name in GIVEN if getattr(request, name) is not None)
    levels = conversion.levels(given, getattr(request, given))
    note = "Equation 2.2 rounds 145.76 dB to 145.8 dB, and is used as printed."
    return ConvertReply(**levels, method=cite("Handbook", "§ 2.2, equations 2.2 and 2.3", note))
