"""The wanted and the unwanted transmitters of an HF request."""

import math

from pydantic import Field, ValidationInfo, field_validator

from app.calculations.antennas.hf.request import ISOTROPIC, HfAntenna
from app.calculations.core.models import Caveat
from app.calculations.core.rules import missing
from app.calculations.hf.common.grounds import UnwantedGround
from app.calculations.hf.common.quantities import Frequency, MinElevation, Power, frequency_axis
from app.calculations.hf.common.traffic import Traffic
from app.calculations.reliability.interferers import Emission
from app.calculations.shared.alternatives import Resolved, is_at_fault, resolved
from app.calculations.shared.place import TxPlace
from app.calculations.shared.power import Watts, WithPower
from app.domain.propagation.free_space import wavelength_m
from app.domain.propagation.hf import circuit
from app.domain.propagation.hf.antennas.wires import LOWEST_HEIGHT_WAVELENGTHS
from app.domain.propagation.hf.geometry import MIN_ELEVATION
from app.domain.propagation.hf.ground_wave.path_grounds import PathGround
from app.domain.propagation.hf.services import BROADCASTING, COMMUNICATION, SHORT_WHIP, UNSTATED, plausible_powers

RATIO_REACH_HZ = 100_000
"""An interferer with a stated protection ratio affects the wanted frequencies this near."""
_TALLEST_WHIP_M = 12.0


def is_short_whip(antenna: HfAntenna, frequencies_mhz: list[float]) -> bool:
    """Whether an antenna is a rod that needs a loading coil on all of its frequencies, which limits its power."""
    height_m = antenna.build().lossless_vertical_m
    if height_m is None or height_m > _TALLEST_WHIP_M or not frequencies_mhz:
        return False
    return bool(height_m < LOWEST_HEIGHT_WAVELENGTHS * wavelength_m(max(frequencies_mhz)))


class Powered(WithPower):
    """The power of an HF transmitter."""

    tx_power_w: Watts | None = Field(
        default=None,
        description="Power into the antenna in watts, in place of `tx_power_dbw`. With a `service`, it is the peak "
        "envelope power for SSB and the carrier power for AM.",
    )
    tx_power_dbw: Resolved[Power] = resolved("Power into the antenna, Pt; 30 dBW is 1 kW.")

    @field_validator("tx_power_dbw")
    @classmethod
    def _is_given(cls, dbw: float | None, info: ValidationInfo) -> float | None:
        if dbw is None and not is_at_fault(info, "tx_power_w"):
            raise missing("Give the power as tx_power_w, in watts, or as tx_power_dbw.")
        return dbw

    def watts(self) -> float:
        """The power in watts, however it was given."""
        return float(f"{10 ** (self.tx_power_dbw / 10):.9g}")

    def power_warnings(
        self, traffic: Traffic, label: str = "", is_interferer: bool = False, into_whip: bool = False
    ) -> list[Caveat]:
        """The warning that a power is probably in the wrong unit. `label` names the station where there are several."""
        plausible = plausible_powers(traffic.service, self.tx_power_w is not None, is_interferer)
        if into_whip and self.tx_power_w is None and self.tx_power_dbw > SHORT_WHIP.most_dbw:
            plausible = SHORT_WHIP
        if plausible.least_dbw <= self.tx_power_dbw <= plausible.most_dbw:
            return []
        is_high = self.tx_power_dbw > plausible.most_dbw
        field = self.power_field()
        amount = f"{self.watts() / 1000:,.0f} kW" if is_high else f"{self.watts():.3g} W"
        message = (
            f"{field} is {getattr(self, field):.9g}, or {amount}, which is very {'high' if is_high else 'low'} for "
            f"{plausible.users}."
        )
        if is_high and self.tx_power_w is None:
            message += f" For {self.tx_power_dbw:g} W, give tx_power_w: {self.tx_power_dbw:g}."
        if plausible is UNSTATED:
            message += " If the power is right, give it as tx_power_w to remove this warning."
        if plausible is BROADCASTING and not is_high:
            message += " 100 kW is tx_power_w: 100000."
        caveat = Caveat(
            code="implausible_power",
            message=f"{label}: {message}" if label else message,
            location="" if label else field,
        )
        # Only too strong a wanted signal makes a circuit look better. Watts are what they say, a request without a
        # service is a broadcaster's if its traffic could be, and a coast station may have 30 kW.
        if self.tx_power_w is not None or (plausible is UNSTATED and traffic.could_be_broadcast()):
            plausible = BROADCASTING
        elif plausible is COMMUNICATION:
            plausible = UNSTATED
        return [caveat if self.tx_power_dbw > plausible.most_dbw and not is_interferer else caveat.advisory()]


class HfTransmitter(TxPlace, Powered):
    """A transmitter."""

    tx_antenna: HfAntenna = Field(default=ISOTROPIC, description="The transmitting antenna.")
    long_path: bool = Field(default=False, description="Whether the signal takes the long path round the Earth.")
    min_elevation_deg: MinElevation = 3

    def transmitter(self, ground: PathGround | None = None) -> circuit.Transmitter:
        """The transmitter for the engine. Without a ground it has no ground wave."""
        return circuit.Transmitter(
            lat=math.radians(self.tx_latitude_deg),
            lon=math.radians(self.tx_longitude_deg),
            power_dbw=self.tx_power_dbw,
            antenna=self.tx_antenna.build(),
            long_way=self.long_path,
            min_elevation=self.min_elevation_deg / 3 * MIN_ELEVATION,  # At 3° it is exactly P.533's.
            ground=ground,
        )


class HfInterferer(Emission, HfTransmitter):
    """An unwanted transmitter. An antenna without an azimuth points at the receiver."""

    frequency_mhz: Frequency | None = Field(
        default=None,
        description="The interferer's frequency. It affects the wanted frequencies whose passband its emission "
        "overlaps and, with a protection ratio, those within 0.1 MHz. By default it is co-channel with every wanted "
        "frequency.",
    )

    ground: UnwantedGround = None

    def interferer(self, wanted_mhz: list[float], passband_hz: float, ground: PathGround | None) -> circuit.Interferer:
        """The interferer for the engine."""
        own = frequency_axis(self.frequencies_mhz(wanted_mhz))
        effect = self.effect(wanted_mhz, passband_hz, RATIO_REACH_HZ)
        affects, rejection_db = effect.affects[:, None, None], effect.least_rejection_db[:, None, None]
        return circuit.Interferer(self.transmitter(ground), self.protection_ratio_db, own, affects, rejection_db)
