"""The stations, circuits and bands in a request of `hf/network-plan`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.calculations.antennas.hf.request import HfAntenna
from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import Decibels, Name
from app.calculations.core.rules import distinct, needs
from app.calculations.hf.common.grounds import GROUND_FORMS, GroundOfPath
from app.calculations.hf.common.quantities import Frequencies, Frequency, MinElevation, Power
from app.calculations.hf.common.receivers import Environment
from app.calculations.hf.common.stations import Station
from app.calculations.hf.common.traffic import ServiceId, Traffic
from app.calculations.reliability.network import Link
from app.calculations.shared.bandwidth import HF_BANDWIDTH
from app.calculations.shared.place import Place
from app.calculations.shared.power import Watts, WithPower
from app.domain.errors import InputError

DISTRESS_MHZ = (2.182, 2.1875, 4.125, 4.2075, 6.215, 6.312, 8.291, 8.4145, 12.29, 12.577, 16.42, 16.8045)
"""The maritime distress and safety frequencies for voice and digital selective calling, from memory of Appendix 15 of
the Radio Regulations."""


class Equipment(WithPower):
    """A power, an antenna, noise and radios. A station's values override the network's."""

    tx_power_w: Watts | None = Field(default=None, description="Power into the antenna in watts; for SSB, its peak.")
    tx_power_dbw: Power | None = Field(
        default=None, description="Power into the antenna in dBW, in place of `tx_power_w`."
    )
    antenna: HfAntenna | None = Field(
        default=None, description="The antenna, for both transmitting and receiving. If none is given, it is isotropic."
    )
    man_made_noise: Environment | None = Field(
        default=None, description="Man-made noise at the station: a category of P.372, or a measurement."
    )
    max_channels: int | None = Field(
        default=None,
        ge=1,
        le=100,
        description="The most channels that a station can work in the same hour. By default there is no limit.",
    )

    def has_power(self) -> bool:
        """Whether a power is given in either unit."""
        return self.tx_power_dbw is not None


class PlannedStation(Equipment, Place):
    """A station. The equipment or noise that it does not give is the network's."""

    name: Name = Field(description="Name of the station, as used in `circuits` and in the table.")


_ANTENNA_WORDS = {
    "type": "{}",
    "designation": "{}",
    "code": "code {}",
    "gain_dbi": "{:g} dBi",
    "length_m": "{:g} m long",
    "height_m": "{:g} m high",
    "azimuth_deg": "towards {:g}°",
}


class AntennaAtEnd(Input):
    """The antenna that one station uses on one circuit."""

    station: Name = Field(description="Name of the station, which is one of the circuit's `terminals`.")
    antenna: HfAntenna = Field(description="The antenna with which the station transmits and receives on the circuit.")

    def label(self) -> str:
        """The antenna as an operator tells it from the station's others, such as `yagi, 12 m high, towards 40°`."""
        fields = self.antenna.model_dump(exclude_none=True)
        return ", ".join(form.format(fields[name]) for name, form in _ANTENNA_WORDS.items() if name in fields).replace(
            "_", " "
        )


class PlannedCircuit(WithPower, Link):
    """A circuit that is worked both ways on one frequency. What it does not give is the network's."""

    net: Name | None = Field(
        default=None, description="Name of the circuit's net. All circuits of a net use the same channel in each hour."
    )
    frequencies_mhz: Frequencies | None = Field(
        default=None,
        description="The only frequencies that this circuit may use, in place of the network's candidates. Other "
        "circuits do not get them.",
    )
    service: ServiceId | None = Field(
        default=None, description="The circuit's service, an id from `hf/services`, in place of the network's traffic."
    )
    bandwidth_hz: Annotated[float, Field(ge=1e-3, le=3e6), HF_BANDWIDTH] | None = Field(
        default=None, description="The circuit's receiver bandwidth, b, with its own `service` or `required_snr_db`."
    )
    required_snr_db: Decibels | None = Field(
        default=None, description="The circuit's required signal-to-noise ratio in its `bandwidth_hz`, S/Nr."
    )
    tx_power_w: Watts | None = Field(
        default=None, description="The power in watts that both stations use on this circuit, in place of their own."
    )
    tx_power_dbw: Power | None = Field(
        default=None, description="The power in dBW that both stations use on this circuit, in place of `tx_power_w`."
    )
    antennas: list[AntennaAtEnd] | None = Field(
        default=None,
        min_length=1,
        max_length=2,
        description="The antenna at one or both ends of this circuit, in place of the station's own.",
    )
    ground: GroundOfPath | None = Field(
        default=None,
        description=f"The ground between the two stations, in place of the network's: {GROUND_FORMS}. Sections run "
        "from the first of `terminals` to the second.",
    )
    min_elevation_deg: MinElevation | None = Field(
        default=None, description="Minimum take-off angle of the circuit's sky wave, in place of the network's."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        distinct(self.frequencies_mhz or (), "frequencies_mhz")
        distinct([one.station for one in self.antennas or ()], "antennas", "station")
        for index, one in enumerate(self.antennas or ()):
            if one.station not in self.terminals:
                message = f"{one.station!r} is not an end of this circuit. Name {' or '.join(self.terminals)}."
                raise InputError(message, "antennas", index, "station")
        if self.service is None and self.traffic_fields():
            needs(self, ["bandwidth_hz", "required_snr_db"], "for a circuit's own traffic, unless it names a service")
        return self

    @input_check
    def _ratio_suits_service(self) -> Iterator[Caveat]:
        if self.service is not None and self.required_snr_db is not None:
            yield from Traffic(**self.traffic_fields()).ratio_suits_service()

    def equipped(self, station: Station) -> Station:
        """One of its ends, with the power and the antenna that it uses on this circuit."""
        power = {} if self.tx_power_dbw is None else self.model_dump(include=set(WithPower.model_fields))
        antenna = next((one.antenna for one in self.antennas or () if one.station == station.name), station.antenna)
        return station.model_copy(update=power | {"antenna": antenna})

    def traffic_fields(self) -> dict[str, Any]:
        """The fields of `Traffic` that the circuit gives."""
        return {name: getattr(self, name) for name in Traffic.model_fields if getattr(self, name) is not None}


class CandidateBand(Input):
    """A band in which a frequency can be had. It is cut into equal parts, and the middle of each is a candidate."""

    low_mhz: Frequency = Field(description="The lower edge of the band.")
    high_mhz: Frequency = Field(description="The upper edge of the band.")
    step_mhz: float = Field(
        default=0.5,
        ge=0.01,
        le=30,
        description="The band is cut into equal parts of at most this width, and the middle of each is a candidate.",
    )

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.high_mhz <= self.low_mhz:
            raise InputError("The upper edge must be above low_mhz.", "high_mhz")
        return self

    def candidates_mhz(self) -> list[float]:
        """The middles of the parts, to the nearest kilohertz if that is inside the band."""
        width_mhz = self.high_mhz - self.low_mhz
        parts = max(math.ceil(round(width_mhz / self.step_mhz, 6)), 1)
        middles = (self.low_mhz + width_mhz * (part + 0.5) / parts for part in range(parts))
        return [round(one, 3) if self.low_mhz < round(one, 3) < self.high_mhz else one for one in middles]


@dataclass(frozen=True)
class Circuit:
    """A circuit, with the network's values where it has none of its own."""

    ends: tuple[int, int]
    """Indices into the stations, sorted by name."""
    terminals: list[str]
    name: str | None
    net: str | None
    frequencies_mhz: list[float] | None
    """The frequencies that it may use; None where an existing schedule is checked against no list."""
    has_own_frequencies: bool
    traffic: Traffic
    stations: tuple[Station, Station]
    """Its ends, with the power and the antenna that they use on it."""
    has_own_power: bool
    own_antennas: dict[str, str]
    """The label of each antenna that it gives, by station."""
    ground: GroundOfPath | None
    """Sections run from the first end."""
    min_elevation_deg: float

    def misuses(self, frequency_mhz: float) -> bool:
        """Whether a frequency is for distress, and not among the circuit's own."""
        own_mhz = self.frequencies_mhz if self.has_own_frequencies else None
        return frequency_mhz in DISTRESS_MHZ and frequency_mhz not in (own_mhz or ())

    def label(self) -> str:
        """The circuit in a message."""
        return " – ".join(self.terminals)
