"""Basic circuit reliability, and the signal that a target needs (P.842-5 Table 1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import Field

from app.calculations.core.declaration import calculation, vectorised_calculation
from app.calculations.core.models import Input, Notice, Output, Result
from app.calculations.core.quantities import Bandwidth, Decibels, Spread
from app.calculations.reliability.common import LOOKUP_TEXT, SkyPath, TableLookup, p842
from app.domain.arrays import Array
from app.domain.reliability import circuit
from app.domain.reliability.probability import margin_for
from app.domain.reliability.signal_variability import Deciles, day_to_day_deciles

TABLE_1 = p842("§ 3, Tables 1 and 2")
OUTSIDE_HF = Notice(code="outside_hf", message="P.842's signal variability is for sky waves from about 2 to 30 MHz.")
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

    upper_decile_db: Spread = Field(default=circuit.GALACTIC_DECILE_DB, description="Upper decile deviation, DuG.")
    lower_decile_db: Spread = Field(default=circuit.GALACTIC_DECILE_DB, description="Lower decile deviation, DlG.")


class ExternalNoise(Input):
    """The noise at the receiver, from P.372."""

    atmospheric: NoiseSource = Field(description="Atmospheric noise, FaA.")
    man_made: NoiseSource = Field(description="Man-made noise, FaM.")
    galactic: GalacticNoise = Field(description="Galactic noise, FaG.")


class CircuitConditions(SkyPath):
    """Everything in Table 1 but the signal."""

    frequency_mhz: float = Field(ge=1, le=50, description="Operating frequency, f.")
    bandwidth_hz: Bandwidth = Field(description="Receiver bandwidth, b.")
    required_snr_db: Decibels = Field(description="Required signal-to-noise ratio in that bandwidth, S/Nr.")
    noise: ExternalNoise = Field(description="External noise at the receiver.")
    table_lookup: TableLookup = Field(default="interpolate", description=LOOKUP_TEXT)

    def warnings(self) -> list[Notice]:
        """What to know about a result for these conditions."""
        return [] if 2 <= self.frequency_mhz <= 30 else [OUTSIDE_HF]


class BasicCircuitRequest(CircuitConditions):
    """A circuit on one frequency, against noise alone."""

    signal_dbw: Decibels = Field(description="Monthly median available receiver power of the wanted signal, S.")


class CircuitSteps(Output):
    """Intermediate values of Table 1."""

    high_latitude: bool = Field(description="Which columns of Table 2 were used.")
    muf_ratio: float = Field(description="Frequency over basic MUF.")
    day_to_day_upper_decile_db: float = Field(description="DuSd (step 4).")
    day_to_day_lower_decile_db: float = Field(description="DlSd (step 7).")
    noise_factor_db: float = Field(description="Power sum of the median noise factors (step 3).")
    noise_upper_decile_db: float = Field(description="The noise term of step 9.")
    noise_lower_decile_db: float = Field(description="The noise term of step 6.")


class SnrReply(Result):
    """The distribution of the signal-to-noise ratio."""

    snr_db: float = Field(description="Median signal-to-noise ratio, S/N (step 3).")
    snr_upper_decile_db: float = Field(description="Its upper decile deviation, DuSN (step 6).")
    snr_lower_decile_db: float = Field(description="Its lower decile deviation, DlSN (step 9).")
    steps: CircuitSteps = Field(description="Intermediate values.")


class BasicCircuitReply(SnrReply):
    """How often a circuit works against noise alone."""

    basic_reliability_percent: float = Field(description="Basic circuit reliability, BCR.")


@dataclass(frozen=True)
class Table1:
    """Table 1 for several circuits: arrays to go on with, and the fields of each one's `SnrReply`."""

    day_to_day: Deciles
    snr: circuit.Level
    reliability_percent: Array
    fields: list[dict[str, Any]]


def table_1(circuits: Sequence[CircuitConditions], signals_dbw: Sequence[float]) -> Table1:
    """Work through Table 1."""
    rows: list[float] = []
    for one in circuits:
        air, man, sky = one.noise.atmospheric, one.noise.man_made, one.noise.galactic
        rows += (
            air.median_db, man.median_db, sky.median_db,
            air.lower_decile_db, man.lower_decile_db, sky.lower_decile_db,
            air.upper_decile_db, man.upper_decile_db, sky.upper_decile_db,
            one.frequency_mhz / one.basic_muf_mhz, one.bandwidth_hz, one.required_snr_db,
            one.is_high_latitude(), one.table_lookup == "next_row",
        )  # fmt: skip
    columns = np.fromiter(rows, float, len(rows)).reshape(len(circuits), -1).T
    ratio, bandwidth, required = columns[9], columns[10], columns[11]
    high = columns[12] > 0
    noise = circuit.combined([circuit.Level(*columns[source:9:3]) for source in range(3)])
    daily = day_to_day_deciles(ratio, high, columns[13] > 0)
    snr = circuit.signal_to_noise(np.array(signals_dbw), daily, noise, bandwidth)
    results = (
        snr.median_db, snr.upper_db, snr.lower_db,
        high, ratio, daily.upper_db, daily.lower_db, noise.median_db, noise.upper_db, noise.lower_db,
    )  # fmt: skip
    fields = [
        {
            "method": TABLE_1,
            "warnings": one.warnings(),
            "snr_db": row[0],
            "snr_upper_decile_db": row[1],
            "snr_lower_decile_db": row[2],
            "steps": {
                "high_latitude": row[3],
                "muf_ratio": row[4],
                "day_to_day_upper_decile_db": row[5],
                "day_to_day_lower_decile_db": row[6],
                "noise_factor_db": row[7],
                "noise_upper_decile_db": row[8],
                "noise_lower_decile_db": row[9],
            },
        }
        for one, row in zip(circuits, zip(*[column.tolist() for column in results], strict=True), strict=True)
    ]
    return Table1(daily, snr, snr.reliability_percent(required), fields)


@vectorised_calculation("reliability/basic-circuit", examples={"A voice circuit below the MUF": EXAMPLE})
def basic_circuit(requests: Sequence[BasicCircuitRequest]) -> list[BasicCircuitReply]:
    """Basic circuit reliability

    The percentage of the time that one frequency gives the required signal-to-noise ratio (P.842-5 Table 1).
    """
    table = table_1(requests, [request.signal_dbw for request in requests])
    for fields, percent in zip(table.fields, table.reliability_percent.tolist(), strict=True):
        fields["basic_reliability_percent"] = percent
    return list(map(BasicCircuitReply.__pydantic_validator__.validate_python, table.fields))


class RequiredSignalRequest(CircuitConditions):
    """A circuit whose signal is to be found."""

    target_reliability_percent: float = Field(gt=0, le=100, description="The basic circuit reliability to reach.")


class RequiredSignalReply(SnrReply):
    """The least signal that reaches a reliability, and the S/N that it gives."""

    required_signal_dbw: float = Field(description="Monthly median available receiver power, S.")
    margin_db: float = Field(description="How far the median S/N must lie above the required S/N.")


@calculation(
    "reliability/required-signal",
    examples={"90 % of the time": {"target_reliability_percent": 90} | UNKNOWN_SIGNAL_EXAMPLE},
)
def required_signal(request: RequiredSignalRequest) -> RequiredSignalReply:
    """Signal needed for a reliability

    Inverts step 11 of P.842-5 Table 1.
    """
    table = table_1([request], [0.0])
    margin = margin_for(request.target_reliability_percent, table.snr.lower_db, table.snr.upper_db).item()
    snr = request.required_snr_db + margin
    return RequiredSignalReply(
        required_signal_dbw=snr - table.snr.median_db.item(),
        margin_db=margin,
        **table.fields[0] | {"snr_db": snr, "method": p842("§ 3, Table 1, step 11 inverted")},
    )
