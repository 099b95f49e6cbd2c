"""When an HF circuit is used, under what solar activity, and what its traffic needs."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.citations import cite
from app.calculations.core.models import Input, Method
from app.calculations.core.rules import distinct, one_of
from app.calculations.hf.common.citations import P372, P1239
from app.calculations.hf.common.quantities import Hour, Month
from app.calculations.hf.common.solar import Solar, SolarActivity
from app.calculations.hf.common.traffic import Traffic
from app.calculations.reliability.common import p842
from app.calculations.reliability.digital_circuit import METHOD as SPREAD_METHOD
from app.calculations.shared.above_muf import WithAboveMuf
from app.datasets.ionosphere import f2_maps
from app.domain.propagation.hf.conventions import CORRECTED, ITURHFPROP, Conventions
from app.domain.propagation.hf.digital import Modem, SpreadLimits
from app.domain.propagation.hf.sky import Sky

ConventionsName = Annotated[
    Literal["corrected", "iturhfprop"],
    Field(description="`corrected` fixes six defects of the ITU's software. `iturhfprop` keeps them, to match it."),
]


class Hours(Input):
    """A month, and hours of its days."""

    month: Month = Field(description="The month, from 1 for January.")
    hours_utc: list[Hour] = Field(
        default_factory=lambda: list(range(24)), min_length=1, description="Hours from 0 to 23; by default all."
    )
    conventions: ConventionsName = "corrected"

    @model_validator(mode="after")
    def _each_hour_once(self) -> Self:
        distinct(self.hours_utc, "hours_utc")
        return self

    def engine_conventions(self) -> Conventions:
        """The conventions for the engine."""
        return CORRECTED if self.conventions == "corrected" else ITURHFPROP


class DigitalModem(Input):
    """What a digital receiver tolerates (P.533 § 10)."""

    amplitude_ratio_db: float = Field(
        ge=0,
        le=100,
        description="Amplitude ratio, A. A mode that is more than this far below the strongest is ignored.",
    )
    time_window_ms: float = Field(
        ge=0, le=50, description="Time window, Tw. Modes that arrive within this time of the first add to the signal."
    )
    frequency_window_hz: float = Field(
        ge=0, le=1000, description="Frequency window, Fw: the shift in frequency that is tolerated either way."
    )
    max_time_spread_ms: float | None = Field(
        default=None,
        ge=0,
        le=1000,
        description="The time spread that is tolerated, T0 (P.842-3 § 9). Its probability enters the reliability.",
    )
    max_frequency_spread_hz: float | None = Field(
        default=None,
        ge=0,
        le=10_000,
        description="The frequency spread that is tolerated, F0. Give both spreads or neither.",
    )

    @model_validator(mode="after")
    def _both_spreads(self) -> Self:
        one_of(self, ("max_time_spread_ms", "max_frequency_spread_hz"), optional=True)
        return self

    def build(self) -> Modem:
        """The modem for the engine."""
        limits = None
        if self.max_time_spread_ms is not None and self.max_frequency_spread_hz is not None:
            limits = SpreadLimits(self.max_time_spread_ms, self.max_frequency_spread_hz)
        return Modem(self.amplitude_ratio_db, self.time_window_ms, self.frequency_window_hz, limits)


class Service(Traffic, SolarActivity, Hours, WithAboveMuf):
    """The solar activity, and what the traffic needs."""

    digital: DigitalModem | None = Field(default=None, description="For a digital system, its tolerance of multipath.")

    def solar(self) -> Solar:
        """The solar activity in the month."""
        return self.solar_in(self.month)

    def r12(self) -> float:
        """R12 on the scale of the maps."""
        return self.solar().r12

    def sky(self) -> Sky:
        """The ionosphere for the engine."""
        hours = np.array(self.hours_utc)[:, None]
        r12 = self.r12()
        return Sky(self.month, r12, hours, *f2_maps(self.month, r12), self.engine_conventions())

    def method(self, note: str = "") -> Method:
        """The citation of P.533, with anything that the route adds to its note."""
        text = f"As ITURHFProp 14.2 realises it, with `{self.conventions}` conventions; P.372 noise; P.842-5. {note}"
        return cite("P.533", "Annex 1", note=text.strip())

    def supporting_methods(self) -> list[Method]:
        """The citations for the ionosphere, the noise and the reliability."""
        methods = [P1239, P372, p842("§§ 3 to 8")]
        if self.digital is not None and self.digital.max_time_spread_ms is not None:
            methods.append(SPREAD_METHOD)
        return methods
