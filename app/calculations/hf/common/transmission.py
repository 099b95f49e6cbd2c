"""A whole HF circuit in a request: its translation for the engine, and its warnings."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.antennas.hf.caveats import antenna_warnings
from app.calculations.antennas.hf.request import ISOTROPIC, HfAntenna, antenna_methods
from app.calculations.core.models import Caveat, Method
from app.calculations.core.quantities import Decibels
from app.calculations.core.rules import distinct, needs, unused
from app.calculations.core.work import Work
from app.calculations.hf.common.citations import P368
from app.calculations.hf.common.conditions import Service
from app.calculations.hf.common.ground_waves import (
    GROUND_ASSUMED,
    GROUND_CONTRADICTED,
    INTERFERER_GROUND_WAVE,
    LOSS_UNKNOWN,
    WANTED_GROUND_WAVE,
    WAVES_FADE,
    ground_assumed,
    interferer_ground_assumed,
    interferer_warning,
)
from app.calculations.hf.common.grounds import WantedGround, are_vertical, check_sections, path_ground, section_work
from app.calculations.hf.common.near_frequencies import near_frequency_warnings
from app.calculations.hf.common.quantities import Frequencies, frequency_axis
from app.calculations.hf.common.receivers import Environment, Receiver, man_made
from app.calculations.hf.common.transmitters import RATIO_REACH_HZ, HfInterferer, HfTransmitter, is_short_whip
from app.datasets.ionosphere import decile_table, month_coefficients
from app.domain.arrays import Array, Bools
from app.domain.errors import InputError
from app.domain.propagation.hf import circuit
from app.domain.propagation.hf.ground_wave.checks import (
    UnknownGroundWaves,
    best_ground_percent,
    contradicted_interferers,
    could_improve,
    fade_together,
    rests_on_contradicted_ground,
    rests_on_unstated_loss,
)
from app.domain.propagation.hf.ground_wave.path_grounds import PathGround
from app.domain.propagation.hf.off_channel import OffChannelLeaks
from app.domain.propagation.hf.reception import Reception, spaced_reception_of
from app.domain.propagation.hf.signal import MODES_END_KM
from app.domain.reliability.near_frequencies import first_near_pair

UNDEFINED_PATH = Caveat(
    code="undefined_path",
    message="A receiver is at the transmitter or its antipode, so every great circle joins them. The path that leaves "
    "due north is used. Move a station slightly to choose the path.",
)
DIGITAL_FAR = Caveat(
    code="digital_beyond_9000_km",
    message="Beyond 9000 km the time window is compared with a typical spread, and scatter is not predicted. Keep a "
    "larger margin.",
)

BELOW_HF = Caveat(
    code="outside_hf",
    message="A frequency is below P.533's range of 2 to 30 MHz. Treat its results as rough estimates.",
)
_SKY_WAVE_ONLY = "with conventions: iturhfprop, which gives the sky wave only"


class Transmission(Service, HfTransmitter):
    """A circuit without its receiver's location."""

    frequencies_mhz: Frequencies = Field(description="The operating frequencies, f.")
    rx_antenna: HfAntenna = Field(default=ISOTROPIC, description="The receiving antenna.")
    ground: WantedGround = None
    man_made_noise: Environment
    interferers: list[HfInterferer] = Field(default_factory=list, max_length=200, description="Unwanted transmitters.")
    required_sir_db: Decibels | None = Field(
        default=None, description="With interferers, the required signal-to-interference ratio, S/Ir."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        distinct(self.frequencies_mhz, "frequencies_mhz")
        if self.interferers:
            needs(self, ["required_sir_db"], "with interferers")
        elif "interferers" not in self.model_fields_set:
            unused(self, ["required_sir_db"], "without interferers")
        return self

    @model_validator(mode="after")
    def _grounds_fit(self) -> Self:
        if self.ground is not None and self.conventions == "iturhfprop":
            unused(self, ["ground"], _SKY_WAVE_ONLY)
        check_sections(self.ground, (self.tx_latitude_deg, self.tx_longitude_deg), self.receiver_deg(), "ground")
        for index, one in enumerate(self.interferers):
            location = "interferers", index, "ground"
            if one.ground is not None and self.conventions == "iturhfprop":
                raise InputError(
                    f"This field is not used {_SKY_WAVE_ONLY}. Remove it.", *location, code="conflicting_fields"
                )
            check_sections(one.ground, (one.tx_latitude_deg, one.tx_longitude_deg), self.receiver_deg(), *location)
        return self

    def receiver_deg(self) -> tuple[float, float] | None:
        """The latitude and longitude of the receiver, if there is just one."""
        return None

    def has_ground_wave(self) -> bool:
        """Whether the wanted signal gets a ground wave."""
        return self.conventions != "iturhfprop" and are_vertical(self.tx_antenna, self.rx_antenna)

    def ground_of(self, one: HfInterferer) -> PathGround | None:
        """An interferer's ground; None if its ground wave is left out.

        A request that accepts `interferer_ground_wave` has assessed that wave, so it gets none over a guessed ground.
        """
        is_waived = one.ground is None and INTERFERER_GROUND_WAVE in self.accept
        return None if is_waived or self.conventions == "iturhfprop" else path_ground(one.ground)

    def predictions_per_receiver(self) -> int:
        """How many signals are predicted at each receiver."""
        return len(self.hours_utc) * len(self.frequencies_mhz) * (1 + len(self.interferers))

    def system(self) -> circuit.System:
        """The system for the engine."""
        has_ground_wave = self.has_ground_wave()
        return circuit.System(
            transmitter=self.transmitter(path_ground(self.ground) if has_ground_wave else None),
            frequency_mhz=frequency_axis(self.frequencies_mhz),
            rx_antenna=self.rx_antenna.build(),
            environment=man_made(self.man_made_noise),
            bandwidth_hz=self.bandwidth_hz,
            required_snr_db=self.required_snr_db,
            modem=None if self.digital is None else self.digital.build(),
            interferers=[
                one.interferer(self.frequencies_mhz, self.bandwidth_hz, self.ground_of(one)) for one in self.interferers
            ],
            # It is absent only without interferers, and is then not used.
            required_sir_db=0.0 if self.required_sir_db is None else self.required_sir_db,
            muf_deciles=decile_table(self.month).factors if has_ground_wave else None,
            allow_above_muf=self.allow_above_muf,
            unused_ground=None if has_ground_wave or self.ground is None else path_ground(self.ground),
        )

    def supporting_methods(self) -> list[Method]:
        """The citations for the ionosphere, the noise, the reliability and the antennas."""
        used = [self.tx_antenna, self.rx_antenna, *(one.tx_antenna for one in self.interferers)]
        by_ground = self.has_ground_wave() or any(self.ground_of(one) for one in self.interferers)
        return super().supporting_methods() + antenna_methods(used) + ([P368] if by_ground else [])

    def warnings(self) -> list[Caveat]:
        """Warnings about the request that do not depend on the receiver's location."""
        of_power = self.power_warnings(self, into_whip=is_short_whip(self.tx_antenna, self.frequencies_mhz))
        return of_power + self.solar().warnings() + self.path_warnings()

    def path_warnings(self) -> list[Caveat]:
        """The warnings on antennas, frequencies and interferers, which differ between the circuits of one station."""
        frequencies = np.array(self.frequencies_mhz)
        found = antenna_warnings(self.tx_antenna, "tx_antenna", frequencies)
        found += antenna_warnings(self.rx_antenna, "rx_antenna", frequencies)
        if frequencies.min() < 2:
            found.append(BELOW_HF)
        for index, one in enumerate(self.interferers):
            own = np.array(one.frequencies_mhz(self.frequencies_mhz))
            found += antenna_warnings(one.tx_antenna, f"interferers[{index}].tx_antenna", own, is_unwanted=True)
            found += one.power_warnings(self, f"interferers[{index}]", is_interferer=True)
            found += one.channel_warnings(index, self.frequencies_mhz, self.bandwidth_hz, RATIO_REACH_HZ)
        return found

    def reception_warnings(self) -> list[Caveat]:
        """Warnings about a reliability over all the frequencies, which P.842 § 4 takes as independent."""
        return near_frequency_warnings(self.frequencies_mhz, self.bandwidth_hz)

    def has_near_frequencies(self) -> bool:
        """Whether a reply has `spaced` figures."""
        return first_near_pair(self.frequencies_mhz) is not None

    def spaced_reception(self, percent: Array, above_muf: Bools) -> Reception:
        """Reception on all the frequencies, with near ones counted as one."""
        return spaced_reception_of(percent, above_muf, self.frequencies_mhz)

    def result_warnings(
        self,
        system: circuit.System,
        result: circuit.Performance,
        lat: Array,
        lon: Array,
        advised_db: float = 0,
        in_use: Bools | bool = True,
    ) -> list[Caveat]:
        """Warnings about the paths that were predicted, to receivers at these places in radians.

        Interferers are compared with the wanted signal with any added power that the route advises. They block only
        on the frequencies and hours that are `in_use`.
        """
        found = self.distance_warnings(result)
        if could_improve(system, result).any():
            found.append(self._ground_warning(system, result))
        judged = self.as_judged(system, result)
        if (rests_on_unstated_loss(system, *judged) & in_use).any():
            found.append(LOSS_UNKNOWN)
        if (rests_on_contradicted_ground(system, *judged) & in_use).any():
            found.append(GROUND_CONTRADICTED)
        if (fade_together(result) & in_use).any():
            found.append(WAVES_FADE)
        if self.interferers:
            advised = circuit.with_signal_shifted(system, result, np.array(advised_db)) if advised_db else result
            waves = UnknownGroundWaves(system, result, advised, lat, lon, in_use)
            contradicted = contradicted_interferers(system, advised, lat, lon, in_use)
            for index, one in enumerate(self.interferers):
                place = f"interferers[{index}]"
                if index in contradicted:
                    found.append(GROUND_CONTRADICTED.within("interferers", index, label=one.name or place))
                if index in waves.left_out:
                    found.append(interferer_warning(one.name or place, place, waves.lower_reliability))
                if index in waves.assumed:
                    found.append(interferer_ground_assumed(one.name or place, place))
            leaks = OffChannelLeaks(system, advised, waves.with_left_out, in_use)
            found += [self.interferers[index].leak_warning(index, leaks.lower_reliability) for index in leaks.indices]
        return found

    def distance_warnings(self, result: circuit.Performance) -> list[Caveat]:
        """Warnings about paths that have no direction, or are too long for the digital method."""
        found = [UNDEFINED_PATH] if result.paths.undefined.any() else []
        if self.digital is not None and result.paths.distance_km.max() > MODES_END_KM:
            found.append(DIGITAL_FAR)
        return found

    def as_judged(
        self, system: circuit.System, result: circuit.Performance
    ) -> tuple[circuit.Performance, float | None]:
        """The performance that the verdict rests on, and its target reliability if the route has one."""
        return result, None

    def _ground_warning(self, system: circuit.System, result: circuit.Performance) -> Caveat:
        if system.transmitter.ground is None:
            return WANTED_GROUND_WAVE
        if self.receiver_deg() is None:
            return GROUND_ASSUMED
        return ground_assumed(float(best_ground_percent(system, result).max(axis=0).min()))


class PointToPoint(Transmission, Receiver):
    """A circuit between two places."""

    def receiver_deg(self) -> tuple[float, float]:
        return self.rx_latitude_deg, self.rx_longitude_deg

    def work(self) -> Work:
        sections = section_work([self.ground, *(one.ground for one in self.interferers)])
        return {"hf_predictions": self.predictions_per_receiver() + sections * len(self.frequencies_mhz)}

    def performance(self) -> circuit.Performance:
        """Predict the circuit."""
        return circuit.performance(self.system(), self.sky(), month_coefficients(self.month).noise, *self.place())
