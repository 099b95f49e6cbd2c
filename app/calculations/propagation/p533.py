"""The path of an HF interferer: its sky wave (ITU-R P.533-14), and its ground wave (P.368-10)."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from app.calculations.antennas.hf.caveats import antenna_warnings
from app.calculations.antennas.hf.request import ISOTROPIC, HfAntenna, antenna_methods
from app.calculations.core.citations import cite
from app.calculations.core.models import Caveat
from app.calculations.core.rules import distinct, one_of
from app.calculations.core.work import Work
from app.calculations.hf.common.citations import P368, P1239
from app.calculations.hf.common.grounds import UnwantedGround, check_sections, path_ground
from app.calculations.hf.common.quantities import Frequency, Hour, Month, SunspotNumber, frequency_axis
from app.calculations.hf.common.receivers import Environment, Receiver, man_made
from app.calculations.hf.common.solar import Level, Solar, SolarActivity, solar_of_level, solar_of_number
from app.calculations.hf.common.transmission import BELOW_HF, UNDEFINED_PATH
from app.calculations.propagation.common.loss import LossReply, PathLoss, PathModel
from app.calculations.reliability.common import p842
from app.calculations.shared.place import TxPlace
from app.datasets.ionosphere import f2_maps, month_coefficients
from app.domain.arrays import Array
from app.domain.propagation.ends import Direction, Ends, PositionEstimate, ReceiverLocation
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.antennas.patterns import constant
from app.domain.propagation.hf.conventions import CORRECTED
from app.domain.propagation.hf.geometry import Paths, paths_between
from app.domain.propagation.hf.noise import external_noise
from app.domain.propagation.hf.sky import Sky
from app.domain.propagation.hf.transmission_loss import GroundCoupling, SkyWave, ground_coupling, sky_wave
from app.domain.reliability.circuit import combined, noise_power_dbw

METHOD = cite(
    "P.533",
    "Annex 1, §§ 2 to 6",
    note="The sky wave with all its modes, as `hf/circuit` gives it. Sporadic E and fading within the hour are not "
    "included. Against measurements, the monthly medians err by about 9 dB rms.",
)
BEYOND_DECILES = Caveat(
    code="beyond_deciles",
    message="P.842 tabulates the variation from day to day for 10 % and 90 % only. This percentage is extrapolated.",
)
_WORK_PER_MONTH = 10_000
"""A month of a single path takes about as long as this many predictions of a coverage."""


class Time(NamedTuple):
    """An hour of the days of a month, at a level of solar activity."""

    month: int
    sunspot_number: float
    hour_utc: int

    def __str__(self) -> str:
        return f"in month {self.month} at {self.hour_utc:02} UTC with R12 = {self.sunspot_number:.4g}"


@dataclass(frozen=True)
class SkyWaveLoss(PathLoss):
    """A path at each of its times. `reply` is for the sky wave, at the time at which it is strongest."""

    request: "ByP533"
    times: list[Time]
    wave: SkyWave
    strongest: int
    distance_km: float
    ground_wave: GroundCoupling | None
    """None beyond that wave's reach."""

    def gains(self, time: int) -> dict[str, float]:
        """The gains of the antennas that the path has, under the names that they have in a budget."""
        gains = {}
        if self.request.tx_antenna is not None:
            gains["tx_gain_dbi"] = float(self.wave.tx_gain_dbi[time])
        if self.request.rx_antenna is not None:
            gains["rx_gain_dbi"] = float(self.wave.rx_gain_dbi[time])
        return gains


class ByP533(SolarActivity, Receiver, TxPlace, PathModel):
    """An HF sky wave and ground wave, at some months, hours and levels of solar activity. The worst is judged."""

    method: Literal["p533"] = Field(description="The propagation method.")
    frequency_mhz: Frequency = Field(description="Frequency, f.")
    long_path: bool = Field(default=False, description="Whether the signal takes the long path round the Earth.")
    months: list[Month] = Field(
        default_factory=lambda: list(range(1, 13)),
        min_length=1,
        max_length=12,
        description="The months in which the interferer is on the air, from 1 for January; by default all.",
    )
    hours_utc: list[Hour] = Field(
        default_factory=lambda: list(range(24)),
        min_length=1,
        max_length=24,
        description="The hours at which the interferer is on the air, from 0 to 23; by default all.",
    )
    sunspot_numbers: list[SunspotNumber] | None = Field(
        default=None, min_length=1, max_length=12, description="Several values of R12 to try, on `sunspot_scale`."
    )
    solar_activities: list[Level] | None = Field(
        default=None, min_length=1, max_length=3, description="Several levels of an average solar cycle to try."
    )
    time_percent: float = Field(
        default=50,
        ge=1,
        le=99,
        description="The share of a month's days on which the level at that hour is exceeded (P.842 Table 2). It is "
        "not a share of the year.",
    )
    tx_antenna: HfAntenna | None = Field(
        default=None,
        description="The interferer's antenna, in place of `tx_gain_dbi`. Each mode gets the gain at its elevation.",
    )
    rx_antenna: HfAntenna | None = Field(
        default=None,
        description="The victim's antenna, in place of `rx_gain_dbi`. Without an azimuth it points at this interferer.",
    )
    ground: UnwantedGround = None

    @field_validator("sunspot_number")
    @classmethod
    def _one_source(cls, number: float | None, info: ValidationInfo) -> float | None:
        """Replaces the check of the base, which does not know the lists."""
        return number

    @model_validator(mode="after")
    def _each_time_once(self) -> Self:
        one_of(self, "solar_activities", "sunspot_numbers", "solar_activity", "sunspot_number", "year")
        for name in ("months", "hours_utc", "sunspot_numbers", "solar_activities"):
            if getattr(self, name) is not None:
                distinct(getattr(self, name), name)
        return self

    @model_validator(mode="after")
    def _ground_fits(self) -> Self:
        ends = (self.tx_latitude_deg, self.tx_longitude_deg), (self.rx_latitude_deg, self.rx_longitude_deg)
        check_sections(self.ground, *ends, "ground")
        return self

    def solar(self, month: int) -> list[Solar]:
        """The levels of solar activity to try in a month."""
        if self.solar_activities is not None:
            return [solar_of_level(level) for level in self.solar_activities]
        if self.sunspot_numbers is not None:
            return [solar_of_number(number, self.sunspot_scale) for number in self.sunspot_numbers]
        return [self.solar_in(month)]

    def r12s(self, month: int) -> list[float]:
        """The values of R12 to try in a month, on the scale of the maps and each once."""
        return sorted({one.r12 for one in self.solar(month)})

    def times(self) -> list[Time]:
        """Every time that is predicted."""
        return [Time(month, r12, hour) for month, r12 in self._periods() for hour in self.hours_utc]

    def level_count(self) -> int:
        """How many levels of solar activity are tried in each month."""
        if self.solar_activities is not None:
            return len(self.solar_activities)
        return 1 if self.sunspot_numbers is None else len(self.sunspot_numbers)

    def work(self) -> Work:
        return {"hf_predictions": _WORK_PER_MONTH * len(self.months) * self.level_count()}

    def loss(self, tx_gain_dbi: float = 0.0, rx_gain_dbi: float = 0.0) -> SkyWaveLoss:
        """The gains are those of the budget. The ground wave takes them for an end that has no antenna."""
        tx_lat = math.radians(self.tx_latitude_deg)
        tx_lon = math.radians(self.tx_longitude_deg)
        path = paths_between(tx_lat, tx_lon, *self.place(), self.long_path)
        wave = self._wave(path)
        strongest = int(wave.coupling_db.argmax())
        short_path = paths_between(tx_lat, tx_lon, *self.place(), False)
        tx = Antenna(constant(tx_gain_dbi)) if self.tx_antenna is None else self.tx_antenna.build()
        rx = Antenna(constant(rx_gain_dbi)) if self.rx_antenna is None else self.rx_antenna.build()
        by_ground = ground_coupling(short_path, frequency_axis([self.frequency_mhz]), tx, rx, path_ground(self.ground))
        supporting = [P1239] if by_ground is None else [P1239, P368]
        if self.time_percent != 50:
            supporting.append(p842("Table 2, and Table 1 step 11"))
        reply = LossReply(
            basic_transmission_loss_db=wave.loss_db[strongest],
            method=METHOD,
            supporting_methods=supporting + antenna_methods([self.tx_antenna, self.rx_antenna]),
            warnings=self._warnings(path),
        )
        # Each mode has an elevation of its own. Only a dish would read these directions, and none is allowed.
        level = Direction(azimuth_deg=None, elevation_deg=0.0)
        victim = PositionEstimate.at_place(math.radians(self.rx_latitude_deg), math.radians(self.rx_longitude_deg))
        ends = Ends(level, level, ReceiverLocation(places=(victim,)))
        return SkyWaveLoss(
            reply,
            ends,
            request=self,
            times=self.times(),
            wave=wave,
            strongest=strongest,
            distance_km=path.distance_km.item(),
            ground_wave=by_ground,
        )

    def noise_dbw(self, environment: Environment, month: int, frequency_mhz: float, bandwidth_hz: float) -> Array:
        """The median external noise at the receiver, for each hour from 0 to 23 UTC (P.842-5 Table 1, step 3)."""
        hours = np.arange(24)[:, None]
        frequency = frequency_axis([frequency_mhz])
        sources = external_noise(
            month_coefficients(month).noise, man_made(environment), *self.place(), hours, frequency, CORRECTED
        )
        # The antenna's loss lowers this noise as much as the interference.
        loss_db = (self.rx_antenna or ISOTROPIC).build().loss_db(frequency)
        return noise_power_dbw(combined(sources).median_db - loss_db, bandwidth_hz).astype(float).ravel()

    def _periods(self) -> list[tuple[int, float]]:
        return [(month, r12) for month in self.months for r12 in self.r12s(month)]

    def _wave(self, path: Paths) -> SkyWave:
        """The sky wave at each time, in the order of `times`."""
        hours = np.array(self.hours_utc)[:, None]
        frequency = frequency_axis([self.frequency_mhz])
        tx = None if self.tx_antenna is None else self.tx_antenna.build()
        rx = None if self.rx_antenna is None else self.rx_antenna.build()
        skies = (Sky(month, r12, hours, *f2_maps(month, r12), CORRECTED) for month, r12 in self._periods())
        return SkyWave.joined([sky_wave(sky, path, frequency, self.time_percent, tx, rx) for sky in skies])

    def _warnings(self, path: Paths) -> list[Caveat]:
        caveats = (caveat for month in self.months for solar in self.solar(month) for caveat in solar.warnings())
        warnings = list({caveat.code: caveat for caveat in caveats}.values())  # one of each kind
        for name in ("tx_antenna", "rx_antenna"):
            if (antenna := getattr(self, name)) is not None:
                warnings += antenna_warnings(antenna, name, np.array([self.frequency_mhz]), is_unwanted=True)
        if self.frequency_mhz < 2:
            warnings.append(BELOW_HF)
        if not 10 <= self.time_percent <= 90:
            warnings.append(BEYOND_DECILES)
        if path.undefined.any():
            warnings.append(UNDEFINED_PATH)
        return warnings
