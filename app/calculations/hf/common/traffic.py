"""What the traffic of an HF request needs: a named service, or a bandwidth and a signal-to-noise ratio."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, TypeAlias

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import Decibels
from app.calculations.core.rules import missing
from app.calculations.shared.alternatives import Resolved, is_at_fault, resolved
from app.calculations.shared.bandwidth import HF_BANDWIDTH
from app.domain.errors import InputError
from app.domain.propagation.hf.services import SERVICES, density_ratio_db_hz

_WIDEST_VOICE_HZ = 4000
_LEAST_BROADCAST_DB_HZ = 65
_MOST_BELOW_SERVICE_DB = 15
"""Our own value. Sources and equipment differ by up to about 10 dB on what one kind of traffic needs."""
_SHORT_NAMES = {"ssb": "ssb-voice", "morse": "cw", "ft-8": "ft8", "ft-4": "ft4"}


def _as_id(name: object) -> object:
    """A service as people write it, such as `SSB voice`, by its id."""
    if not isinstance(name, str):
        return name
    spelled = re.sub(r"[\s_-]+", "-", name.strip().lower())
    spelled = _SHORT_NAMES.get(spelled, spelled)
    if spelled not in SERVICES:
        raise InputError(
            f"Unknown service {name[:60]!r}. Give one of {', '.join(SERVICES)}; or give bandwidth_hz and "
            "required_snr_db instead."
        )
    return spelled


if TYPE_CHECKING:
    ServiceId: TypeAlias = str
else:
    ServiceId = Annotated[Literal[tuple(SERVICES)], BeforeValidator(_as_id)]


class Traffic(Input):
    """What the traffic needs."""

    service: ServiceId | None = Field(
        default=None, description="An id from `hf/services`, in place of `bandwidth_hz` and `required_snr_db`."
    )
    bandwidth_hz: Resolved[Annotated[float, Field(ge=1e-3, le=3e6)]] = resolved(
        "Receiver bandwidth, b. If it alone overrides a `service`, the service's ratio is restated in this bandwidth, "
        "so that the same signal is needed."
    )
    required_snr_db: Resolved[Decibels] = resolved(
        "Required signal-to-noise ratio in `bandwidth_hz`, S/Nr. It overrides that of a `service`."
    )

    @field_validator("bandwidth_hz")
    @classmethod
    def _bandwidth_of_service(cls, given_hz: float | None, info: ValidationInfo) -> float | None:
        if given_hz is not None or is_at_fault(info, "service"):
            return given_hz
        if info.data["service"] is None:
            raise missing(
                "Give a service, such as ssb-voice, cw, ft8 or am-broadcast; or bandwidth_hz and required_snr_db."
            )
        return float(SERVICES[info.data["service"]].bandwidth_hz)

    @field_validator("required_snr_db")
    @classmethod
    def _ratio_of_service(cls, given_db: float | None, info: ValidationInfo) -> float | None:
        if given_db is not None or is_at_fault(info, "service", "bandwidth_hz"):
            return given_db
        if info.data["service"] is None:
            raise missing("Give required_snr_db with bandwidth_hz, or a service, such as ssb-voice.")
        return SERVICES[info.data["service"]].snr_in_db(info.data["bandwidth_hz"])

    def could_be_broadcast(self) -> bool:
        """Whether it is wider than a voice channel, or needs as strong a signal as AM broadcasting does."""
        density_db_hz = density_ratio_db_hz(self.required_snr_db, self.bandwidth_hz)
        return self.bandwidth_hz > _WIDEST_VOICE_HZ or density_db_hz >= _LEAST_BROADCAST_DB_HZ

    @input_check
    def _bandwidth_is_in_hz(self) -> Iterator[Caveat]:
        # A service's ratio is restated in any bandwidth, so that only the passband for interferers is then too narrow.
        is_restated = self.service is not None and "required_snr_db" not in self.model_fields_set
        for caveat in HF_BANDWIDTH.of_field("bandwidth_hz", self):
            yield caveat.advisory() if is_restated and not getattr(self, "interferers", None) else caveat

    @input_check
    def ratio_suits_service(self) -> Iterator[Caveat]:
        """The caveat on a stated ratio that is far below the service's."""
        if self.service is None:
            return
        usual_db = SERVICES[self.service].snr_in_db(self.bandwidth_hz)
        if self.required_snr_db < usual_db - _MOST_BELOW_SERVICE_DB:
            message = (
                f"{self.service} needs {usual_db:.1f} dB in {self.bandwidth_hz:g} Hz, and a required S/N of "
                f"{self.required_snr_db:g} dB is {usual_db - self.required_snr_db:.1f} dB less. Check its sign and "
                "its bandwidth. If it is right, omit the service and give bandwidth_hz."
            )
            yield Caveat(code="snr_contradicts_service", message=message, location="required_snr_db")
