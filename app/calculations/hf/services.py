"""The named HF services as a catalogue."""

from pydantic import Field

from app.calculations.core.basis import Fact
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Input, Output, Result
from app.domain.propagation.hf.services import SERVICES, PowerKind, density_ratio_db_hz

METHOD = cite(
    "F.339",
    "J3E telephony",
    note="F.339 is quoted at second hand, and only for SSB voice. Each service names its own source. The figures are "
    "for planning: where your equipment's own figure is known, give that as required_snr_db.",
)


class ServiceRow(Output):
    """A kind of traffic and what it needs."""

    id: str = Field(description="The value to give as `service` in a request.")
    title: str = Field(description="The traffic and its grade.")
    bandwidth_hz: Fact[float] = Field(description="The bandwidth in which the ratio is stated, b.")
    required_snr_db: Fact[float] = Field(description="The required signal-to-noise ratio in `bandwidth_hz`, S/Nr.")
    required_snr_db_hz: Fact[float] = Field(
        description="The required S/N against the noise in 1 Hz, as VOACAP takes it."
    )
    power: PowerKind = Field(description="The kind of transmitter power to which the S/N refers.")
    source: str = Field(description="The source of the required S/N.")


class ServicesReply(Result):
    """The catalogue."""

    services: list[ServiceRow] = Field(description="Every service that a request can name.")


@calculation("hf/services", examples={}, verb="GET")
def services(request: Input) -> ServicesReply:
    """HF services

    The bandwidth and required signal-to-noise ratio for which each `service` of an HF request stands, such as
    SSB voice, CW, FT8 or AM broadcasting.
    """
    rows = [
        ServiceRow(
            id=name,
            title=one.title,
            bandwidth_hz=one.bandwidth_hz,
            required_snr_db=one.required_snr_db,
            required_snr_db_hz=round(density_ratio_db_hz(one.required_snr_db, one.bandwidth_hz), 1),
            power=one.power,
            source=one.source,
        )
        for name, one in SERVICES.items()
    ]
    return ServicesReply(services=rows, method=METHOD)
