"""The polarisation of a wave in rain, by its name or its tilt."""

from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from app.calculations.core.models import Input
from app.calculations.core.rules import missing
from app.calculations.shared.alternatives import Resolved, is_at_fault, resolved
from app.domain.errors import InputError

TILT_DEG = {"horizontal": 0.0, "circular": 45.0, "vertical": 90.0}


class WithTilt(Input):
    """A polarisation."""

    polarization: Literal["horizontal", "vertical", "circular"] | None = Field(
        default=None, description="The polarisation by name, in place of `polarization_tilt_deg`."
    )
    polarization_tilt_deg: Resolved[Annotated[float, Field(ge=0, le=90)]] = resolved(
        "Tilt of the polarisation, τ: 0 for horizontal, 90 for vertical, 45 for circular."
    )

    @field_validator("polarization_tilt_deg")
    @classmethod
    def _tilt_of_name(cls, tilt_deg: float | None, info: ValidationInfo) -> float | None:
        if is_at_fault(info, "polarization"):
            return tilt_deg
        name = info.data["polarization"]
        if name is None:
            if tilt_deg is None:
                raise missing("Give polarization_tilt_deg, or polarization: horizontal, vertical or circular.")
            return tilt_deg
        if tilt_deg not in (None, TILT_DEG[name]):
            message = f"A {name} polarization has a tilt of {TILT_DEG[name]:g}°. Give only one of the two fields."
            raise InputError(message, code="conflicting_fields")
        return TILT_DEG[name]
