"""The request of `hf/circuit`."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.calculations.core.rules import unused
from app.calculations.hf.common.quantities import Frequencies
from app.calculations.hf.common.transmission import PointToPoint
from app.calculations.shared.above_muf import ABOVE_MUF
from app.calculations.shared.percentages import IN_PERCENT
from app.domain.arrays import Array, Bools
from app.domain.errors import InputError
from app.domain.propagation.hf.above_muf import excluded_frequencies
from app.domain.propagation.hf.luf import sweep_mhz
from app.domain.propagation.hf.reception import Reception, reception_of, reception_on_best

DEFAULT_STEP_MHZ = 1.0


class CircuitRequest(PointToPoint):
    """Two stations, a month, and some frequencies or a sweep."""

    frequencies_mhz: Frequencies = Field(
        default_factory=lambda: sweep_mhz(DEFAULT_STEP_MHZ),
        description="The operating frequencies, f. Without them, 2 to 30 MHz are swept.",
    )
    sweep_step_mhz: float | None = Field(
        default=None,
        ge=0.1,
        le=4,
        description="The step of a sweep from 2 to 30 MHz, in place of `frequencies_mhz`; by default 1 MHz.",
    )
    luf_reliability_percent: Annotated[float, IN_PERCENT] = Field(
        default=90,
        ge=1,
        le=100,
        description="The reliability that the lowest usable frequency must reach. 50 gives the LUF of P.533 § 9, at "
        "which the median S/N meets the requirement.",
    )
    include_modes: bool = Field(default=False, description="Whether to list each mode with its losses and delay.")

    @model_validator(mode="before")
    @classmethod
    def _no_sweep_by_an_empty_list(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("frequencies_mhz") == [] and data.get("sweep_step_mhz") is None:
            message = "The list is empty. Give a frequency, or sweep_step_mhz for a sweep from 2 to 30 MHz."
            raise InputError(message, "frequencies_mhz", code="too_short")
        return data

    @model_validator(mode="after")
    def _list_or_sweep(self) -> Self:
        if "frequencies_mhz" in self.model_fields_set:
            unused(self, ["sweep_step_mhz"], "with frequencies_mhz")
        elif self.sweep_step_mhz is not None:
            # Changed in place, since an assignment would count the list as given.
            self.frequencies_mhz[:] = sweep_mhz(self.sweep_step_mhz)
        return self

    def swept_step_mhz(self) -> float | None:
        """The step of the sweep; None if the frequencies are listed."""
        if "frequencies_mhz" in self.model_fields_set:
            return None
        return DEFAULT_STEP_MHZ if self.sweep_step_mhz is None else self.sweep_step_mhz

    def accepted_codes(self) -> frozenset[str]:
        """A sweep holds frequencies far above the MUF that nobody chose, so `above_muf` cannot be accepted."""
        codes = super().accepted_codes()
        return codes if self.swept_step_mhz() is None else codes - {ABOVE_MUF}

    def has_near_frequencies(self) -> bool:
        return self.swept_step_mhz() is None and super().has_near_frequencies()

    def reception(self, percent: Array, above_muf: Bools) -> Reception:
        """Reception on all the listed frequencies together, or on the best of a sweep."""
        if self.swept_step_mhz() is None:
            return reception_of(percent, above_muf)
        return reception_on_best(percent, above_muf, excluded_frequencies(above_muf, self.allow_above_muf))
