"""The reply of `propagation/p368`."""

from typing import Annotated, TypeAlias, TypeVar

from pydantic import Field

from app.calculations.core.basis import LOWER_LIMITS, UPPER_LIMITS, Fact, Figure, Proviso
from app.calculations.core.columns import Column
from app.calculations.core.models import Output, Result

_T = TypeVar("_T")
_UNDERSTATED = ("raised_antennas", "water_conductivity_assumed")
"""With these caveats the signal may be stronger than predicted: safe for a wanted one, but not for interference."""
_Level: TypeAlias = Annotated[_T, Proviso(None, _UNDERSTATED, guards=UPPER_LIMITS)]
_Loss: TypeAlias = Annotated[_T, Proviso(None, _UNDERSTATED, guards=LOWER_LIMITS)]


class P368Curve(Output):
    """The ground wave along the path."""

    distance_km: Fact[Column] = Field(description="The distances from the transmitter, up to the receiver.")
    field_strength_dbuv_m: _Level[Column] = Field(description="The field strength at each distance, E.")
    basic_transmission_loss_db: _Loss[Column] = Field(description="The basic transmission loss at each distance, Lb.")


class P368Section(Output):
    """A part of the path that has one ground."""

    length_km: Fact[float] = Field(description="Length of the section.")
    relative_permittivity: Fact[float] = Field(description="Relative permittivity of the ground, εr.")
    conductivity_s_m: Fact[float] = Field(description="Conductivity of the ground, σ, in S/m.")


class P368Steps(Output):
    """The parts of the field strength."""

    perfect_ground_field_dbuv_m: Figure[float] = Field(description="The field strength over flat, perfect ground.")
    ground_loss_db: _Loss[float] = Field(description="How far the field strength is below that over perfect ground.")


class P368Reply(Result):
    """The ground wave at the receiver."""

    field_strength_dbuv_m: _Level[float] = Field(
        description="The total field strength, E, with the ground's part in it. Add no gain for the ground."
    )
    basic_transmission_loss_db: _Loss[float] = Field(
        description="Basic transmission loss, Lb = 141.99 + 20 log f + 10 log(P / 1 kW) − E. Over perfect ground it "
        "is that of free space. Between two short monopoles on the ground, Pr = Pt − Lb + 3.52 dB, not + 9.54 dB."
    )
    received_power_dbw: _Level[float] = Field(
        description="Power from a lossless short monopole on the ground, E − 20 log f − 108.5. Its gain in the total "
        "field is −1.25 dBi. NTIA's LFMF takes 4.77 dBi, and so gives 6 dB more."
    )
    distance_km: Fact[float] = Field(description="Length of the path.")
    sections: list[P368Section] = Field(description="The grounds that were used, from the transmitter.")
    curve: Annotated[P368Curve | None, Proviso(None, ("curve_unreliable",))] = Field(
        description="The ground wave along the path; null without `step_km`."
    )
    steps: P368Steps = Field(description="Intermediate values.")
