"""Basic circuit reliability for digital modulation (P.842-3 § 9)."""

from typing import Annotated

from pydantic import Field

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Caveat
from app.calculations.reliability.basic_circuit import (
    EXAMPLE,
    TABLE_1,
    BasicCircuitReply,
    BasicCircuitRequest,
    basic_replies,
    table_1_of,
)
from app.calculations.shared.above_muf import ALL_HAVE_MODES
from app.domain.reliability.digital import spreads
from app.domain.sphere import EARTH_RADIUS_KM

METHOD = cite("P.842-3", "§ 9", note="An approximate method. Edition 5 refers to P.533 instead.")


class DigitalCircuitRequest(BasicCircuitRequest):
    """A circuit whose modem also limits time and frequency spread."""

    distance_km: float = Field(ge=0.001, le=40_100, description="Path length, D.")
    max_time_spread_ms: float = Field(ge=0, le=1000, description="Time spread tolerated at -10 dB, T0.")
    max_frequency_spread_hz: float = Field(ge=0, le=10_000, description="Frequency spread tolerated at -10 dB, F0.")

    def warnings(self) -> list[Caveat]:
        """The warnings of any circuit, and one if the terminals contradict the path length."""
        found = super().warnings()
        if self.high_latitude is None:
            arc, _ = self.arc_and_bearing()
            between_km = arc * EARTH_RADIUS_KM
            if abs(self.distance_km - between_km) > max(0.05 * between_km, 10):
                message = (
                    f"The terminals are {between_km:.0f} km apart along the path. The spreads are computed for "
                    "distance_km, so correct it or the coordinates."
                )
                found.append(Caveat(code="distance_disagrees", message=message, location="distance_km"))
        return found


class DigitalCircuitReply(BasicCircuitReply):
    """The three probabilities, whose product is the basic reliability."""

    time_spread_ms: Figure[float] = Field(description="Median time spread, Tm.")
    frequency_spread_hz: Figure[float] = Field(description="Median frequency spread, Fm.")
    snr_probability_percent: Annotated[float, ALL_HAVE_MODES] = Field(
        description="Probability that the required S/N is reached, RSN."
    )
    time_spread_probability_percent: Figure[float] = Field(
        description="Probability that the tolerated time spread is not exceeded, RT."
    )
    frequency_spread_probability_percent: Figure[float] = Field(
        description="Probability that the tolerated frequency spread is not exceeded, RF."
    )


@calculation(
    "reliability/digital-circuit",
    examples={
        "A serial-tone modem": EXAMPLE | {"distance_km": 1200, "max_time_spread_ms": 2, "max_frequency_spread_hz": 0.2}
    },
)
def digital_circuit(request: DigitalCircuitRequest) -> DigitalCircuitReply:
    """Reliability of a digital circuit

    The product of the probabilities that S/N, time spread and frequency spread are acceptable (P.842-3 § 9).
    """
    table = table_1_of([request], [request.signal_dbw])
    spread = spreads(
        request.distance_km,
        request.frequency_mhz,
        request.basic_muf_mhz,
        request.max_time_spread_ms,
        request.max_frequency_spread_hz,
    )
    percent = spread.circuit_percent(table.reliability_percent)
    (basic,) = basic_replies([request], table, percent)
    return DigitalCircuitReply(
        **dict(basic, method=METHOD, supporting_methods=[TABLE_1]),
        time_spread_ms=float(spread.time_ms),
        frequency_spread_hz=float(spread.frequency_hz),
        snr_probability_percent=table.reliability_percent.item(),
        time_spread_probability_percent=float(spread.time_percent),
        frequency_spread_probability_percent=float(spread.frequency_percent),
    )
