"""Basic circuit reliability, and the signal that a target needs (P.842-5 Table 1)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from app.calculations.core.basis import LOWER_LIMITS, Figure, condition
from app.calculations.core.declaration import calculation, vectorised_calculation
from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat, Input, Output, Result
from app.calculations.core.quantities import Bandwidth, Decibels, Spread
from app.calculations.reliability.common import (
    LOOKUP_TEXT,
    SkyPath,
    TableLookup,
    far_above_muf_warning,
    p842,
)
from app.calculations.shared.above_muf import ABOVE_MUF, WithAboveMuf, supported
from app.calculations.shared.bandwidth import HF_BANDWIDTH
from app.calculations.shared.percentages import IN_PERCENT
from app.domain.arrays import Array
from app.domain.propagation.hf.above_muf import (
    HIGHEST_UPPER_DECILE,
    depends_on_above_muf,
    is_above_muf_anywhere,
    without_above_muf,
)
from app.domain.reliability import circuit
from app.domain.reliability.basic_circuit import Circuits, Table1, signal_for, table_1

TABLE_1 = p842("§ 3, Tables 1 and 2")
OUTSIDE_HF = Caveat(
    code="outside_hf",
    message="The frequency is outside 2 to 30 MHz, for which P.842's signal variability is given. Treat the result as "
    "rough.",
)
HAS_MODE = condition("steps.muf_ratio", "max", HIGHEST_UPPER_DECILE, ABOVE_MUF)
"""The basis of a figure that means nothing where no mode supports the frequency."""
LEVEL_HAS_MODE = replace(HAS_MODE, guards=LOWER_LIMITS)
"""The same for a level, whose upper limits hold all the more without a mode."""
UNKNOWN_SIGNAL_EXAMPLE: dict[str, Any] = {
    "bandwidth_hz": 3000,
    "required_snr_db": 15,
    "frequency_mhz": 9.5,
    "basic_muf_mhz": 12.4,
    "high_latitude": False,
    "noise": {
        "atmospheric": {"median_db": 38, "upper_decile_db": 7.5, "lower_decile_db": 6},
        "man_made": {"median_db": 40.1, "upper_decile_db": 9.2, "lower_decile_db": 4.6},
        "galactic": {"median_db": 29.5},
    },
}
EXAMPLE = {"signal_dbw": -98} | UNKNOWN_SIGNAL_EXAMPLE


class NoiseSource(Input):
    """One kind of external noise."""

    median_db: Decibels = Field(description="Median noise factor above kT0b, Fa.")
    upper_decile_db: Spread = Field(description="Upper decile deviation, Du.")
    lower_decile_db: Spread = Field(description="Lower decile deviation, Dl, as a positive number.")


class GalacticNoise(NoiseSource):
    """Galactic noise, whose deciles Table 1 gives."""

    upper_decile_db: Spread = Field(
        default=circuit.GALACTIC_DECILE_DB, description="Upper decile deviation of galactic noise, DuG."
    )
    lower_decile_db: Spread = Field(
        default=circuit.GALACTIC_DECILE_DB, description="Lower decile deviation of galactic noise, DlG."
    )


class ExternalNoise(Input):
    """The noise at the receiver, from P.372."""

    atmospheric: NoiseSource = Field(description="Atmospheric noise, FaA.")
    man_made: NoiseSource = Field(description="Man-made noise, FaM.")
    galactic: GalacticNoise = Field(description="Galactic noise, FaG.")

    @input_check
    def _is_a_noise_factor(self) -> list[Caveat]:
        if max(self.atmospheric.median_db, self.man_made.median_db, self.galactic.median_db) >= 0:
            return []
        message = (
            "Every median_db is negative, which no HF site has. Give noise factors above kT0b, not powers: add 204 to "
            "a power in dBW, and subtract 10 log of the bandwidth in Hz."
        )
        return [Caveat(code="noise_factor_too_low", message=message)]


class CircuitConditions(WithAboveMuf, SkyPath):
    """Everything in Table 1 but the signal."""

    frequency_mhz: float = Field(ge=1, le=50, description="Operating frequency, f.")
    bandwidth_hz: Annotated[Bandwidth, HF_BANDWIDTH] = Field(description="Receiver bandwidth, b.")
    required_snr_db: Decibels = Field(description="Required signal-to-noise ratio in `bandwidth_hz`, S/Nr.")
    noise: ExternalNoise = Field(description="External noise at the receiver.")
    table_lookup: TableLookup = Field(default="interpolate", description=LOOKUP_TEXT)

    def warnings(self) -> list[Caveat]:
        """The warnings for these conditions."""
        return [] if 2 <= self.frequency_mhz <= 30 else [OUTSIDE_HF]


class BasicCircuitRequest(CircuitConditions):
    """A circuit on one frequency, against noise alone."""

    signal_dbw: Decibels = Field(description="Monthly median available receiver power of the wanted signal, S.")


class CircuitSteps(Output):
    """Intermediate values of Table 1."""

    high_latitude: Figure[bool] = Field(
        description="Whether the columns of Table 2 for 60° geomagnetic latitude or more were used."
    )
    muf_ratio: Figure[float] = Field(description="Frequency over basic MUF.")
    day_to_day_upper_decile_db: Figure[float] = Field(
        description="Upper decile deviation of the signal from day to day, DuSd (Table 1, step 4)."
    )
    day_to_day_lower_decile_db: Figure[float] = Field(
        description="Lower decile deviation of the signal from day to day, DlSd (Table 1, step 7)."
    )
    noise_factor_db: Figure[float] = Field(description="Power sum of the median noise factors (step 3).")
    noise_upper_decile_db: Figure[float] = Field(
        description="Upper decile deviation of the summed noise: the noise term of step 9."
    )
    noise_lower_decile_db: Figure[float] = Field(
        description="Lower decile deviation of the summed noise: the noise term of step 6."
    )


class SnrReply(Result):
    """The distribution of the signal-to-noise ratio."""

    snr_db: Annotated[float, LEVEL_HAS_MODE] = Field(description="Median signal-to-noise ratio, S/N (step 3).")
    snr_upper_decile_db: Figure[float] = Field(
        description="Upper decile deviation of the signal-to-noise ratio, DuSN (step 6)."
    )
    snr_lower_decile_db: Figure[float] = Field(
        description="Lower decile deviation of the signal-to-noise ratio, DlSN (step 9)."
    )
    steps: CircuitSteps = Field(description="Intermediate values.")


class BasicCircuitReply(SnrReply):
    """How often a circuit works against noise alone."""

    basic_reliability_percent: Annotated[float, supported("supported_basic_reliability_percent")] = Field(
        description="Basic circuit reliability, BCR."
    )
    supported_basic_reliability_percent: Figure[float] = Field(
        description="Basic circuit reliability, or 0 if the frequency is more than 1.48 times the basic MUF, so that "
        "no mode supports it."
    )


def _noise_level(sources: Sequence[NoiseSource]) -> circuit.Level:
    return circuit.Level(
        median_db=np.array([source.median_db for source in sources]),
        lower_db=np.array([source.lower_decile_db for source in sources]),
        upper_db=np.array([source.upper_decile_db for source in sources]),
    )


def table_1_of(requests: Sequence[CircuitConditions], signals_dbw: Sequence[float]) -> Table1:
    """Table 1 for some requests at once, each with its own signal."""
    circuits = Circuits(
        frequency_mhz=np.array([one.frequency_mhz for one in requests]),
        basic_muf_mhz=np.array([one.basic_muf_mhz for one in requests]),
        high_latitude=np.array([one.is_high_latitude() for one in requests]),
        next_row=np.array([one.table_lookup == "next_row" for one in requests]),
        noise_sources=[
            _noise_level([one.noise.atmospheric for one in requests]),
            _noise_level([one.noise.man_made for one in requests]),
            _noise_level([one.noise.galactic for one in requests]),
        ],
        bandwidth_hz=np.array([one.bandwidth_hz for one in requests]),
        required_snr_db=np.array([one.required_snr_db for one in requests]),
    )
    return table_1(circuits, np.array(signals_dbw))


def _steps(table: Table1, index: int) -> CircuitSteps:
    return CircuitSteps(
        high_latitude=table.high_latitude.item(index),
        muf_ratio=table.muf_ratio.item(index),
        day_to_day_upper_decile_db=table.day_to_day.upper_db.item(index),
        day_to_day_lower_decile_db=table.day_to_day.lower_db.item(index),
        noise_factor_db=table.noise.median_db.item(index),
        noise_upper_decile_db=table.noise.upper_db.item(index),
        noise_lower_decile_db=table.noise.lower_db.item(index),
    )


def basic_replies(requests: Sequence[BasicCircuitRequest], table: Table1, percent: Array) -> list[BasicCircuitReply]:
    """The reply to each request, with `percent` as its basic reliability: the table's own, or a digital circuit's."""
    above_muf = is_above_muf_anywhere(table.muf_ratio)
    supported = without_above_muf(percent, above_muf)
    # A digital circuit also reports the table's own reliability, which its spreads may cut to nothing.
    uses_above_muf = depends_on_above_muf(percent, supported) | (above_muf & (table.reliability_percent >= 1))
    replies = []
    for index, request in enumerate(requests):
        warnings = request.warnings()
        if uses_above_muf[index]:
            warnings.append(far_above_muf_warning("The frequency", request.allow_above_muf))
        reply = BasicCircuitReply(
            basic_reliability_percent=percent.item(index),
            supported_basic_reliability_percent=supported.item(index),
            snr_db=table.snr.median_db.item(index),
            snr_upper_decile_db=table.snr.upper_db.item(index),
            snr_lower_decile_db=table.snr.lower_db.item(index),
            steps=_steps(table, index),
            method=TABLE_1,
            warnings=warnings,
        )
        replies.append(reply)
    return replies


@vectorised_calculation("reliability/basic-circuit", examples={"A voice circuit below the MUF": EXAMPLE})
def basic_circuit(requests: Sequence[BasicCircuitRequest]) -> list[BasicCircuitReply]:
    """Basic circuit reliability

    The percentage of the time that one frequency gives the required signal-to-noise ratio (P.842-5 Table 1).
    """
    table = table_1_of(requests, [request.signal_dbw for request in requests])
    return basic_replies(requests, table, table.reliability_percent)


class RequiredSignalRequest(CircuitConditions):
    """A circuit whose signal is to be found."""

    target_reliability_percent: Annotated[float, IN_PERCENT] = Field(
        gt=0, le=100, description="The basic circuit reliability to reach."
    )


class RequiredSignalReply(SnrReply):
    """The least signal that reaches a reliability, and the S/N that it gives."""

    required_signal_dbw: Annotated[float, HAS_MODE] = Field(description="Monthly median available receiver power, S.")
    margin_db: Annotated[float, HAS_MODE] = Field(description="How far the median S/N must lie above the required S/N.")


@calculation(
    "reliability/required-signal",
    examples={"90 % of the time": {"target_reliability_percent": 90} | UNKNOWN_SIGNAL_EXAMPLE},
)
def required_signal(request: RequiredSignalRequest) -> RequiredSignalReply:
    """Signal needed for a reliability

    Inverts step 11 of P.842-5 Table 1.
    """
    at_0_dbw = table_1_of([request], [0.0])
    needed = signal_for(request.target_reliability_percent, request.required_snr_db, at_0_dbw.snr)
    warnings = request.warnings()
    if is_above_muf_anywhere(at_0_dbw.muf_ratio).item():
        message = f"The frequency is more than {HIGHEST_UPPER_DECILE} times the basic MUF, so no mode supports it."
        warnings.append(Caveat(code="above_muf", message=message, location="frequency_mhz"))
    return RequiredSignalReply(
        required_signal_dbw=needed.signal_dbw.item(),
        margin_db=needed.margin_db.item(),
        snr_db=needed.snr_db.item(),
        snr_upper_decile_db=at_0_dbw.snr.upper_db.item(),
        snr_lower_decile_db=at_0_dbw.snr.lower_db.item(),
        steps=_steps(at_0_dbw, 0),
        method=p842("§ 3, Table 1, step 11 inverted"),
        warnings=warnings,
    )
