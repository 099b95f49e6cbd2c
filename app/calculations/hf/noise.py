"""Radio noise at a place (ITU-R P.372)."""

from typing import Annotated

import numpy as np
from pydantic import Field

from app.calculations.core.basis import Figure
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.quantities import Bandwidth
from app.calculations.core.work import Work
from app.calculations.hf.common.assumed import AssumedResult, assumed_of
from app.calculations.hf.common.citations import P372
from app.calculations.hf.common.conditions import Hours
from app.calculations.hf.common.entries import HourAndFrequency, NoiseLevel, NoiseSources, Table
from app.calculations.hf.common.quantities import Frequencies, frequency_axis
from app.calculations.hf.common.receivers import Environment, Receiver, man_made
from app.calculations.hf.common.traffic import ServiceId
from app.calculations.shared.bandwidth import HF_BANDWIDTH
from app.datasets.ionosphere import month_coefficients
from app.domain.propagation.hf.noise import external_noise, total_noise
from app.domain.propagation.hf.services import SERVICES
from app.domain.reliability.circuit import noise_power_dbw

NOTE = (
    "As ITURHFProp 14.2 realises it, for a short vertical monopole. Galactic noise is counted below foF2 too. The "
    "total is fitted on each side of its median, and {}."
)
_HIGHER = "the higher of the two medians is taken, where that program takes the lower"
_LOWER = "the lower of the two medians is taken"


class NoiseRequest(WithAccept, Hours, Receiver):
    """A receiving site."""

    frequencies_mhz: Frequencies = Field(description="The frequencies at which the noise is wanted, f.")
    man_made_noise: Environment
    service: ServiceId | None = Field(default=None, description="An id from `hf/services`, for its bandwidth.")
    bandwidth_hz: Annotated[Bandwidth | None, HF_BANDWIDTH] = Field(
        default=None, description="A bandwidth, b, for the noise power. It overrides that of a `service`."
    )

    def bandwidth_used_hz(self) -> float | None:
        """The bandwidth of the noise power, if there is one."""
        if self.bandwidth_hz is None and self.service is not None:
            return SERVICES[self.service].bandwidth_hz
        return self.bandwidth_hz

    def work(self) -> Work:
        return {"hf_predictions": len(self.hours_utc) * len(self.frequencies_mhz)}


class NoisePrediction(HourAndFrequency):
    """The noise at one hour and frequency."""

    noise: NoiseSources = Field(description="Atmospheric, man-made and galactic noise.")
    total: NoiseLevel = Field(description="The total noise, with the sources combined as log-normal distributions.")
    noise_dbw: Figure[float | None] = Field(
        default=None, description="The median total noise power in the bandwidth, if one is given."
    )


class NoiseReply(AssumedResult):
    """The noise at a site."""

    predictions: list[NoisePrediction] = Field(
        description="The predictions for each hour and, within it, each frequency."
    )


@calculation(
    "hf/noise",
    examples={
        "A rural site at noon and midnight": {
            "rx_latitude_deg": 49.88,
            "rx_longitude_deg": -119.48,
            "month": 7,
            "hours_utc": [8, 20],
            "frequencies_mhz": [5, 15],
            "man_made_noise": "rural",
            "bandwidth_hz": 3000,
        }
    },
)
def noise(request: NoiseRequest) -> NoiseReply:
    """Radio noise

    Atmospheric, man-made and galactic noise with their deciles, by hour and frequency (P.372).
    """
    hours = np.array(request.hours_utc)[:, None]
    coefficients = month_coefficients(request.month).noise
    environment = man_made(request.man_made_noise)
    sources = external_noise(
        coefficients,
        environment,
        *request.place(),
        hours,
        frequency_axis(request.frequencies_mhz),
        request.engine_conventions(),
    )
    table = Table(request.hours_utc, request.frequencies_mhz)
    higher_median = request.conventions == "corrected"
    total = total_noise(sources, higher_median)
    power = {}
    bandwidth_hz = request.bandwidth_used_hz()
    if bandwidth_hz is not None:
        power["noise_dbw"] = noise_power_dbw(total.median_db, bandwidth_hz)
    rows = table.rows(noise=table.sources(sources), total=table.levels(total), **power)
    return NoiseReply(
        predictions=[NoisePrediction(**key, **row) for key, row in zip(table.keys, rows, strict=True)],
        assumed=assumed_of(request, service=request.service, bandwidth_hz=bandwidth_hz),
        method=P372.model_copy(update={"note": NOTE.format(_HIGHER if higher_median else _LOWER)}),
    )
