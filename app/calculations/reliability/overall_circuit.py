"""Overall circuit reliability and circuit compatibility (P.842-5 Table 3 and § 8)."""

from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Result
from app.calculations.core.quantities import Decibels, Percent
from app.calculations.reliability.basic_circuit import (
    EXAMPLE,
    LEVEL_HAS_MODE,
    BasicCircuitReply,
    BasicCircuitRequest,
    basic_replies,
    table_1_of,
)
from app.calculations.reliability.common import SkyPath, compatibility, p842
from app.calculations.reliability.interferers import IN_PASSBAND_ONLY, Emission
from app.calculations.shared.above_muf import supported
from app.domain.errors import InputError
from app.domain.propagation.hf.above_muf import MATERIAL_PERCENT, is_above_muf_anywhere, without_above_muf
from app.domain.propagation.hf.ground_wave.checks import MATERIAL_DB
from app.domain.reliability.basic_circuit import Table1
from app.domain.reliability.overall_circuit import Interferers, Table3, table_3

_ANY_OFFSET_HZ = 50e6
"""The interferers are listed for this one frequency, so a stated protection ratio holds at any offset."""


class SkyInterferer(Emission, SkyPath):
    """An interfering HF signal and its path to the receiver."""

    signal_dbw: Decibels = Field(description="Monthly median available receiver power, I.")
    frequency_mhz: float | None = Field(
        default=None, ge=1, le=50, description="The interferer's frequency; by default the wanted frequency."
    )


class OverallCircuitRequest(BasicCircuitRequest):
    """A circuit on one frequency, against noise and interference."""

    required_sir_db: Decibels = Field(description="Required signal-to-interference ratio, S/Ir.")
    interferers: list[SkyInterferer] = Field(min_length=1, description="The interfering signals.")


class OverallCircuitReply(BasicCircuitReply):
    """How often a circuit works against noise and interference."""

    sir_db: Annotated[float, LEVEL_HAS_MODE, IN_PASSBAND_ONLY] = Field(
        description="Median signal-to-interference ratio, S/I (step 4), of the interferers that count. If none "
        "does, that of all of them before the receiver's filter."
    )
    sir_upper_decile_db: Figure[float] = Field(
        description="Upper decile deviation of the signal-to-interference ratio, DuSI (step 7)."
    )
    sir_lower_decile_db: Figure[float] = Field(
        description="Lower decile deviation of the signal-to-interference ratio, DlSI (step 10)."
    )
    interference_reliability_percent: Annotated[
        float, supported("supported_interference_reliability_percent"), IN_PASSBAND_ONLY
    ] = Field(description="Reliability against interference alone, ICR.")
    overall_reliability_percent: Annotated[float, supported("supported_overall_reliability_percent")] = Field(
        description="Overall circuit reliability, OCR."
    )
    compatibility_percent: Annotated[float | None, LEVEL_HAS_MODE] = Field(
        description="Circuit compatibility, CC; null when BCR is 0."
    )
    supported_interference_reliability_percent: Annotated[float, IN_PASSBAND_ONLY] = Field(
        description="Reliability against interference alone, ICR; 0 if no mode supports the frequency."
    )
    supported_overall_reliability_percent: Figure[float] = Field(
        description="Overall circuit reliability, OCR; 0 if no mode supports the frequency."
    )


@calculation(
    "reliability/overall-circuit",
    examples={
        "One co-channel interferer": EXAMPLE
        | {"required_sir_db": 12, "interferers": [{"signal_dbw": -121, "basic_muf_mhz": 10.2, "high_latitude": False}]}
    },
)
def overall_circuit(request: OverallCircuitRequest) -> OverallCircuitReply:
    """Overall circuit reliability

    The lesser of the reliabilities against noise and against interference (P.842-5 Table 3), and the compatibility.
    """
    table = table_1_of([request], [request.signal_dbw])
    (basic,) = basic_replies([request], table, table.reliability_percent)
    warnings = list(basic.warnings)
    wanted_mhz = [request.frequency_mhz]
    counted = []
    for index, other in enumerate(request.interferers):
        warnings += other.channel_warnings(index, wanted_mhz, request.bandwidth_hz, _ANY_OFFSET_HZ)
        if other.effect(wanted_mhz, request.bandwidth_hz, _ANY_OFFSET_HZ).affects.item():
            counted.append(other)

    # If the receiver rejects every interferer, the reply still gives the S/I of all of them before its filter.
    result = table_3(
        request.signal_dbw,
        table,
        _interferers(counted if counted else request.interferers, request.frequency_mhz),
        request.required_sir_db,
        next_row=request.table_lookup == "next_row",
        rejected=not counted,
    )
    warnings += _leak_warnings(request, table, result)
    overall_percent = result.overall_percent.item()
    share = compatibility(overall_percent, basic.basic_reliability_percent, "compatibility_percent", warnings)
    above_muf = is_above_muf_anywhere(table.muf_ratio)
    supported_against_interference = without_above_muf(result.against_interference_percent, above_muf)
    return OverallCircuitReply(
        **dict(basic, method=p842("§§ 6 and 8, Tables 1 to 3"), warnings=warnings),
        sir_db=result.sir.median_db.item(),
        sir_upper_decile_db=result.sir.upper_db.item(),
        sir_lower_decile_db=result.sir.lower_db.item(),
        interference_reliability_percent=result.against_interference_percent.item(),
        overall_reliability_percent=overall_percent,
        compatibility_percent=share,
        supported_interference_reliability_percent=supported_against_interference.item(),
        supported_overall_reliability_percent=without_above_muf(result.overall_percent, above_muf).item(),
    )


def _leak_warnings(request: OverallCircuitRequest, table: Table1, result: Table3) -> list[Caveat]:
    """The warnings on the interferers that are left out, if at their least rejection they could change a figure."""
    effects = [one.effect([request.frequency_mhz], request.bandwidth_hz, _ANY_OFFSET_HZ) for one in request.interferers]
    counts = np.array([one.affects.item() for one in effects])
    if counts.all():
        return []
    others = _interferers(request.interferers, request.frequency_mhz)
    ratios_db = np.where(counts, others.protection_ratio_db, [-one.least_rejection_db.item() for one in effects])
    leaky = table_3(
        request.signal_dbw,
        table,
        replace(others, protection_ratio_db=ratios_db),
        request.required_sir_db,
        next_row=request.table_lookup == "next_row",
        rejected=False,
    )
    lost_percent = result.against_interference_percent - leaky.against_interference_percent
    if lost_percent <= MATERIAL_PERCENT and result.sir.median_db - leaky.sir.median_db <= MATERIAL_DB:
        return []
    is_blocking = (result.overall_percent - leaky.overall_percent).item() > MATERIAL_PERCENT
    return [one.leak_warning(index, is_blocking) for index, one in enumerate(request.interferers) if not counts[index]]


def _interferers(given: list[SkyInterferer], wanted_mhz: float) -> Interferers:
    return Interferers(
        signal_dbw=np.array([one.signal_dbw for one in given]),
        protection_ratio_db=np.array([one.protection_ratio_db for one in given]),
        frequency_mhz=np.array([wanted_mhz if one.frequency_mhz is None else one.frequency_mhz for one in given]),
        basic_muf_mhz=np.array([one.basic_muf_mhz for one in given]),
        high_latitude=np.array([one.is_high_latitude() for one in given]),
    )


class CircuitCompatibilityRequest(WithAccept):
    """A circuit's reliability without and with interference."""

    basic_reliability_percent: Percent = Field(description="Basic circuit reliability, BCR.")
    overall_reliability_percent: Percent = Field(description="Overall circuit reliability, OCR.")

    @model_validator(mode="after")
    def _interference_never_helps(self) -> Self:
        if self.overall_reliability_percent > self.basic_reliability_percent:
            raise InputError(
                "Overall reliability cannot exceed basic reliability. Check that they are not swapped.",
                "overall_reliability_percent",
            )
        return self


class CircuitCompatibilityReply(Result):
    """What interference leaves of a circuit."""

    compatibility_percent: Figure[float | None] = Field(description="Circuit compatibility, CC; null when BCR is 0.")


@calculation(
    "compatibility/circuit",
    examples={"From 90 % to 72 %": {"basic_reliability_percent": 90, "overall_reliability_percent": 72}},
)
def circuit_compatibility(request: CircuitCompatibilityRequest) -> CircuitCompatibilityReply:
    """Circuit compatibility

    Overall reliability as a share of basic reliability (P.842-5 § 8). To start from signal levels, use
    `reliability/overall-circuit`.
    """
    warnings: list[Caveat] = []
    share = compatibility(
        request.overall_reliability_percent, request.basic_reliability_percent, "compatibility_percent", warnings
    )
    return CircuitCompatibilityReply(compatibility_percent=share, method=p842("§ 8"), warnings=warnings)
