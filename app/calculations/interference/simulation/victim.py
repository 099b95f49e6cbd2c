"""The victim of a simulation."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat, Method
from app.calculations.core.quantities import Bandwidth
from app.calculations.core.rules import one_of
from app.calculations.interference.registers.masks import MaskTable, WithMasks, narrow_mask_caveats
from app.calculations.interference.simulation.antennas import PointedAntenna, pattern_of
from app.calculations.shared.bandwidth import is_narrow_receiver, narrow_bandwidth_caveat, wide_bandwidth_caveats
from app.calculations.shared.noise import NOISE_FIELDS, ReceiverNoise, above_thermal_db, noise_caveats
from app.calculations.shared.place import NOT_IN_KM, OnTheGround, Place
from app.domain.simulation.victim import Victim

_LEAST_GAIN_DBI = -10.0
_LOWEST_BEAM_DEG = -10.0
_DISH_FROM_DBI = 25.0


class SimulationVictim(ReceiverNoise, Place, OnTheGround):
    """A receiver at a fixed place."""

    ground_m: float = Field(default=0, ge=-500, le=9000, description="Height of the ground above sea level.")
    height_m: Annotated[float, Field(ge=0, le=20_000), NOT_IN_KM] = Field(
        description="Height of the antenna above the ground."
    )
    frequency_mhz: float = Field(ge=30, le=1e6, description="Centre frequency of the receiver, f.")
    bandwidth_hz: Bandwidth = Field(description="Receiver bandwidth, B.")
    antenna: PointedAntenna | None = Field(default=None, description="The antenna's pattern, and where it points.")
    gain_dbi: float | None = Field(
        default=None, ge=-50, le=90, description="In place of `antenna`, a gain for all directions."
    )
    receiver_table: MaskTable | None = Field(
        default=None,
        description="Corners of the receiver's response, from the centre outwards, joined by straight lines in "
        "decibels. By default it takes in its bandwidth and nothing else.",
    )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        one_of(self, *NOISE_FIELDS)
        one_of(self, "antenna", "gain_dbi")
        WithMasks(receiver_table=self.receiver_table)  # Raises on an invalid table.
        self.build()
        return self

    @input_check
    def _is_plausible(self) -> Iterator[Caveat]:
        warnings: list[Caveat] = []
        noise_dbw = self.build(warnings).noise_dbw
        yield from warnings
        if is_narrow_receiver(self.bandwidth_hz, self.frequency_mhz):
            yield narrow_bandwidth_caveat(self.bandwidth_hz, "bandwidth_hz")
        yield from wide_bandwidth_caveats(self.bandwidth_hz, self.frequency_mhz, "bandwidth_hz")
        yield from narrow_mask_caveats("receiver_table", self.receiver_table, self.bandwidth_hz)
        field = next(name for name in NOISE_FIELDS if getattr(self, name) is not None)
        yield from noise_caveats(above_thermal_db(noise_dbw, self.bandwidth_hz), self.frequency_mhz, field)

    @input_check
    def _has_no_stray_minus(self) -> Iterator[Caveat]:
        """A gain or an elevation with the wrong sign hides every source."""
        if self.gain_dbi is not None and self.gain_dbi < _LEAST_GAIN_DBI:
            message = f"The gain is {self.gain_dbi:g} dBi in all directions. Is {-self.gain_dbi:g} dBi meant?"
            yield Caveat(code="sign_looks_wrong", message=message, location="gain_dbi")
        victim = self.build()
        if victim.elevation_deg < _LOWEST_BEAM_DEG and (
            victim.gain_dbi(victim.azimuth_deg, victim.elevation_deg) > _DISH_FROM_DBI
        ):
            message = f"The dish points {-victim.elevation_deg:g}° below the horizontal. Upwards is positive."
            yield Caveat(code="sign_looks_wrong", message=message, location="antenna.elevation_deg")

    def build(self, warnings: list[Caveat] | None = None) -> Victim:
        """The receiver in the terms of the method. The caveats on its antenna are added to `warnings`."""
        noise_dbw = self.noise_power_dbw()
        assert noise_dbw is not None
        place = (self.latitude_deg, self.longitude_deg, self.ground_m, self.height_m)
        channel = (self.frequency_mhz, self.bandwidth_hz, noise_dbw)
        if self.antenna is None:
            return Victim(*place, *channel, float(self.gain_dbi or 0))
        dish = pattern_of(self.antenna, self.frequency_mhz, [] if warnings is None else warnings)
        return Victim(*place, *channel, dish, self.antenna.azimuth_deg, self.antenna.elevation_deg)

    def methods(self) -> list[Method]:
        """The text that its pattern follows."""
        return [] if self.antenna is None else [self.antenna.citation]
