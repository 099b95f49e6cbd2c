"""The parts of a hop's request that a route has too: interferers, diversity and the receiver's tolerances."""

from collections.abc import Iterator
from typing import Self

from pydantic import Field, model_validator

from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import Decibels, Name
from app.calculations.core.rules import needs, unused
from app.calculations.interference.registers.links import Link
from app.calculations.propagation.terrain.profile import TX_PLACE
from app.domain.availability.degradation import Category
from app.domain.propagation.p530.selective import USUAL_DELAY_NS, Signature

_SHARE_TEXT = "Key in `fixed_service_shares_percent` of the share that the interferer belongs to."


class SteadyInterferer(Input):
    """An interferer whose level at the receiver is known."""

    name: Name = Field(description="Name of the interferer.")
    category: Category = Field(description="Category of the source (F.1094, recommends 1, a) to e)).")
    share: Name | None = Field(default=None, description=_SHARE_TEXT)
    i_over_n_db: Decibels = Field(description="Long-term interference-to-noise ratio at the receiver, I/N.")


class InterferingLink(Link):
    """Another link, or a transmitter alone, as a register has it. Its receiver only tells where its antenna points."""

    share: Name | None = Field(default=None, description=_SHARE_TEXT)

    @model_validator(mode="after")
    def _has_transmitter(self) -> Self:
        needs(self, TX_PLACE, "for an interferer")
        return self

    @input_check
    def _is_plausible(self) -> Iterator[Caveat]:
        # Only the position of its receiver is used.
        unused_fields = ("noise_figure_db", "rx_diameter_m", "rx_gain_dbi", "carrier_dbw")
        return (one for one in self.suspected_errors(is_planned=False) if one.location not in unused_fields)


class HopDiversity(Input):
    """A second receiver, on another antenna, another frequency or both."""

    antenna_spacing_m: float | None = Field(
        default=None, gt=0, le=200, description="Vertical spacing of the two receiving antennas, S."
    )
    gain_difference_db: float | None = Field(
        default=None, ge=0, le=30, description="How much less the second antenna delivers, feeder included, V."
    )
    frequency_spacing_mhz: float | None = Field(
        default=None, gt=0, le=10_000, description="Spacing of the two channels of a 1+1 system, Δf."
    )

    @model_validator(mode="after")
    def _has_a_second_branch(self) -> Self:
        if self.frequency_spacing_mhz is None:
            needs(self, ["antenna_spacing_m"], "unless frequency_spacing_mhz is given")
        if self.antenna_spacing_m is None:
            unused(self, ["gain_difference_db"], "without antenna_spacing_m")
        return self


class HopSignature(Input):
    """A receiver's tolerance of a two-ray notch, from its data sheet, at the error ratio of its threshold."""

    width_mhz: float = Field(ge=0.001, le=10_000, description="Width of the signature, W.")
    depth_db: float = Field(ge=0, le=60, description="Depth of the notch that causes an outage, B.")
    delay_ns: float = Field(
        default=USUAL_DELAY_NS, ge=0.01, le=1000, description="Echo delay at which the signature was measured, τr."
    )

    def signature(self) -> Signature:
        """As the domain takes it."""
        return Signature(self.width_mhz, self.depth_db, self.delay_ns)


class HopCrossPolar(Input):
    """A second signal on the same channel and antennas, with the other polarisation."""

    antenna_xpd_db: float = Field(
        ge=0,
        le=60,
        description="Guaranteed cross-polar discrimination on boresight, XPDg: the lesser antenna's.",
    )
    required_c_over_i_db: float = Field(
        ge=0, le=60, description="Co-channel C/I below which seconds are severely errored without a canceller, C0/I."
    )
    xpic_improvement_db: float = Field(
        default=0, ge=0, le=40, description="Improvement by a cross-polar canceller, XPIF; typically about 20 dB."
    )
