"""Interference budgets with known losses, and the loss that a criterion requires (Handbook §§ 2.1, 2.2 and 4.3)."""

from typing import Self

from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Result
from app.calculations.core.quantities import Bandwidth, Decibels, Name
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.interference.assessment.findings import AggregateVerdict, SingleEntry, assess
from app.calculations.interference.assessment.victim import LIMIT_FIELDS, Victim
from app.calculations.shared.losses import other_loss_caveats
from app.calculations.shared.power import WithPower
from app.domain.errors import InputError
from app.domain.interference.levels import Budget
from app.domain.interference.receiver import Arrival

POWER_AND_GAIN = ("tx_power_dbw", "tx_gain_dbi")


class Emission(WithPower):
    """An interferer's emission towards the victim, and the victim's gain towards it."""

    eirp_dbw: Decibels | None = Field(default=None, description="E.i.r.p. towards the victim.")
    tx_gain_dbi: Decibels | None = Field(
        default=None, description="With `tx_power_dbw`, the gain towards the victim, Gt."
    )
    rx_gain_dbi: Decibels | None = Field(default=None, description="The victim's gain towards the interferer, Gr.")
    other_loss_db: float = Field(
        default=0, ge=0, le=500, description="Other losses: feeder, polarisation, shielding and the like."
    )
    emission_bandwidth_hz: Bandwidth | None = Field(
        default=None, description="The bandwidth over which the power is spread. Without it, all the power counts."
    )

    def check_link(self) -> None:
        """Refuse a budget without the transmitter's power or gain, or the receiver's gain."""
        one_of(self, "eirp_dbw", POWER_AND_GAIN)
        needs(self, ["rx_gain_dbi"], "for a link budget")

    def budget(self) -> Budget:
        """The terms of the link budget, once both ends are given."""
        assert self.rx_gain_dbi is not None
        if self.eirp_dbw is not None:
            return Budget(self.eirp_dbw, self.rx_gain_dbi, self.other_loss_db)
        assert self.tx_power_dbw is not None
        assert self.tx_gain_dbi is not None
        return Budget(self.tx_power_dbw + self.tx_gain_dbi, self.rx_gain_dbi, self.other_loss_db)


class BudgetInterferer(Emission):
    """An interferer: its power at the receiver, or a link budget."""

    name: Name | None = Field(default=None, description="Name of the interferer.")
    interference_dbw: Decibels | None = Field(
        default=None, description="Interference power at the receiver input, I. Alternative to a link budget."
    )
    loss_db: float | None = Field(
        default=None,
        ge=0,
        le=1000,
        description="Basic transmission loss for a link budget, Lb. Alternative to `interference_dbw`.",
    )

    @model_validator(mode="after")
    def _level_or_budget(self) -> Self:
        one_of(self, "interference_dbw", "loss_db")
        if self.loss_db is None:
            unused(self, ["eirp_dbw", *POWER_AND_GAIN, "rx_gain_dbi"], "with interference_dbw")
        else:
            self.check_link()
        return self

    def power_dbw(self) -> float:
        """Its whole power at the receiver input."""
        if self.interference_dbw is not None:
            return self.interference_dbw - self.other_loss_db
        assert self.loss_db is not None
        return self.budget().received_dbw(self.loss_db)


class InterferenceRequest(WithAccept, Victim):
    """A receiver and its interferers."""

    interferers: list[BudgetInterferer] = Field(min_length=1, max_length=100_000, description="The interferers.")

    def emission_bandwidths_hz(self) -> list[float | None]:
        return [one.emission_bandwidth_hz for one in self.interferers]


class InterferenceReply(AggregateVerdict):
    """Aggregate and single-entry interference."""

    interferers: list[SingleEntry] = Field(description="Each interferer on its own, in the order given.")


@calculation(
    "interference/assessment",
    examples={
        "Two interferers into a fixed link": {
            "bandwidth_hz": 28e6,
            "noise_figure_db": 4,
            "criteria": ["fixed"],
            "interferers": [
                {"name": "neighbouring hop", "eirp_dbw": 8, "rx_gain_dbi": -3, "loss_db": 141},
                {"name": "earth station", "interference_dbw": -134, "emission_bandwidth_hz": 72e6},
            ],
        }
    },
)
def assessment(request: InterferenceRequest) -> InterferenceReply:
    """Assess interference

    I, I/N, C/I and C/(N+I) for each interferer and for their power sum, judged by limits given by value or by their id
    in Table 4.3-1.
    """
    arrivals = [
        Arrival(one.name, one.power_dbw(), one.emission_bandwidth_hz, ("interferers", index))
        for index, one in enumerate(request.interferers)
    ]
    verdict, singles = assess(request, arrivals)
    for index, one in enumerate(request.interferers):
        for caveat in other_loss_caveats(one.other_loss_db, one.loss_db):
            verdict["warnings"].append(caveat.within("interferers", index))
    return InterferenceReply(
        **verdict, interferers=[SingleEntry(**one) for one in singles], method=cite("Handbook", "§§ 2.1, 2.2 and 4.3")
    )


class RequiredLossRequest(WithAccept, Emission, Victim):
    """One interferer and a receiver's criteria."""

    @model_validator(mode="after")
    def _whole_link(self) -> Self:
        self.check_link()
        return self

    def emission_bandwidths_hz(self) -> list[float | None]:
        return [self.emission_bandwidth_hz]


class RequiredLossReply(Result):
    """The least loss at which every criterion holds."""

    required_loss_db: Figure[float] = Field(description="Required basic transmission loss, Lb.")
    permissible_interference_dbw: Figure[float] = Field(
        description="Total power of the emission at the receiver input at `required_loss_db`."
    )
    noise_dbw: Figure[float | None] = Field(description="Noise power, N.")


@calculation(
    "interference/required-loss",
    examples={"Handbook A4": {"eirp_dbw": 16.98, "rx_gain_dbi": 14.3, "noise_dbw": -162.58, "max_i_over_n_db": -10}},
)
def required_loss(request: RequiredLossRequest) -> RequiredLossReply:
    """Required loss

    The basic transmission loss at which one interferer just meets the receiver's criteria.
    """
    receiver = request.receiver()
    if not receiver.criteria:
        raise InputError(f"Give a criterion: {', '.join(LIMIT_FIELDS)} or criteria.", code="missing_field")
    permissible = receiver.permissible_dbw(request.emission_bandwidth_hz)
    return RequiredLossReply(
        required_loss_db=request.budget().loss_for_db(permissible),
        permissible_interference_dbw=permissible,
        noise_dbw=receiver.noise_dbw,
        method=cite("Handbook", "§§ 2.2 and 4.3"),
        warnings=request.warnings() + other_loss_caveats(request.other_loss_db),
    )
