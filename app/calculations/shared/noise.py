"""A receiver's noise, as a power, a temperature or a figure, and the levels of it that are implausible."""

import math
from collections.abc import Iterator

from pydantic import Field

from app.calculations.core.input_checks import ValueCheck
from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import Bandwidth, Decibels
from app.domain.interference import levels

NOISE_FIELDS = ("noise_dbw", "noise_temperature_k", "noise_figure_db")
_NOISIEST_RECEIVER_DB = 20.0
_NOISIEST_SITE_DB = 35.0
_NOISY_SITES_TO_MHZ = 1000.0
"""Up to here, the noise of other equipment on a site can be far above the receiver's own."""


class ReceiverNoise(Input):
    """A receiver's bandwidth and noise."""

    bandwidth_hz: Bandwidth | None = Field(default=None, description="Receiver bandwidth, B.")
    noise_dbw: Decibels | None = Field(default=None, description="Noise power in the receiver's bandwidth, N.")
    noise_temperature_k: float | None = Field(
        default=None, ge=1e-3, le=1e18, description="In place of `noise_dbw`, the system noise temperature: N = kTB."
    )
    noise_figure_db: float | None = Field(
        default=None, ge=0, le=150, description="In place of `noise_dbw`, the noise figure: N = kT0BF with T0 = 290 K."
    )

    def noise_power_dbw(self) -> float | None:
        """The noise power, N, if it is known."""
        temperature = self.noise_temperature_k
        if self.noise_figure_db is not None:
            temperature = float(levels.noise_temperature_k(self.noise_figure_db))
        if temperature is None or self.bandwidth_hz is None:
            return self.noise_dbw
        return float(levels.thermal_noise_dbw(temperature, self.bandwidth_hz))


def above_thermal_db(power_dbw: float, bandwidth_hz: float) -> float:
    """How far a power is above kT0B. For a noise power, that is its noise figure."""
    return power_dbw - float(levels.thermal_noise_dbw(levels.noise_temperature_k(0.0), bandwidth_hz))


def most_noise_db(frequency_mhz: float) -> float:
    """The highest plausible noise figure, with external noise. The margins are our own judgement."""
    decades = math.log10(frequency_mhz)
    city_db = 76.8 - 27.7 * decades + 15  # The median of P.372, and more than its upper decile.
    lightning_db = 110 - 42 * decades
    return max(_NOISIEST_RECEIVER_DB, city_db, lightning_db)


def noise_caveats(figure_db: float, frequency_mhz: float, field: str = "") -> Iterator[Caveat]:
    """Too high a noise makes every interferer look weak beside it."""
    if figure_db > _NOISIEST_RECEIVER_DB and figure_db > most_noise_db(frequency_mhz):
        message = (
            f"The noise is {figure_db:.1f} dB above kT0B, which is unusually high. Check that a power is in dBW, a "
            "noise figure in dB and the bandwidth in Hz."
        )
        caveat = Caveat(code="unusual_noise", message=message, location=field)
        may_be_a_noisy_site = frequency_mhz <= _NOISY_SITES_TO_MHZ and figure_db <= _NOISIEST_SITE_DB
        yield caveat.advisory() if may_be_a_noisy_site else caveat


LINK_NOISE_FIGURE = ValueCheck(lambda figure_db: noise_caveats(figure_db, frequency_mhz=6000))
"""For a noise figure that serves all the links of a register, which are mostly microwave links."""
