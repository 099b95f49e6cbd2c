"""The exclusion zones that a simulation tries, and the least one that is enough."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from app.calculations.interference.simulation.deployment_caveats import BLOCKING_RISE_DB
from app.calculations.interference.simulation.reply import (
    CriterionResult,
)
from app.calculations.interference.simulation.request import SimulationRequest
from app.calculations.interference.simulation.source import BuiltSource
from app.domain.simulation.exclusion import least_radius_km, trial_radii_km
from app.domain.simulation.sampling import Tallies

_EDGE_ALLOWANCE_DB = 3.0
"""The estimate of what lies beyond a ring is of a mean, and a level may rise by more."""


@dataclass(frozen=True)
class ExclusionZones:
    """The zones that leave enough of every ring to judge it."""

    radii_km: list[float]
    is_limited_by_ring: bool
    """Whether wider zones were left out because `ring_ends_early` would block with them."""
    edge_margin_db: float
    """The margin that covers what lies beyond the rings as they are given, where that could block."""

    @classmethod
    def of(cls, request: SimulationRequest, built: Sequence[BuiltSource]) -> Self:
        """Those of a request. A ring that accepts `ring_ends_early` does end there."""
        unbounded = [
            one
            for source, one in zip(request.sources, built, strict=True)
            if "ring_ends_early" not in request.accepted_codes() | source.accepted_codes()
        ]

        def left_out_db(exclusion_km: float) -> float:
            return max((one.left_out_db(exclusion_km) for one in unbounded), default=0.0)

        all_km = trial_radii_km([one.source for one in built]) if request.criteria else []
        radii_km = [radius_km for radius_km in all_km if left_out_db(radius_km) < BLOCKING_RISE_DB]
        rise_db = left_out_db(0)
        margin_db = rise_db + _EDGE_ALLOWANCE_DB if rise_db >= BLOCKING_RISE_DB else 0.0
        return cls(radii_km, len(radii_km) < len(all_km), margin_db)

    def least(self, criteria: Sequence[CriterionResult], tallies: Tallies, samples: int) -> tuple[float | None, str]:
        """The least radius with which the criteria are met in every way of fading, and a note on it."""
        if all(one.met for one in criteria):
            return 0, "The criteria are met with no further exclusion zone."
        if not self.radii_km and not self.is_limited_by_ring:
            return None, "No exclusion zone would help: it needs a deployment of which it can switch off a part."
        if any(one.samples_needed > samples for one in criteria):
            return None, "There are too few samples to find an exclusion zone."
        counts = [tally.above_by_radius for tally in tallies.values()]
        if radius_km := least_radius_km(self.radii_km, counts, samples, [one.time_percent for one in criteria]):
            return radius_km, f"The criteria are met if every deployment has an exclusion_km of at least {radius_km:g}."
        tried = f"No exclusion zone up to {self.radii_km[-1]:g} km meets the criteria. " if self.radii_km else ""
        if self.is_limited_by_ring:
            return None, (
                f"{tried}A wider zone leaves too little of a ring to judge it. Widen the ring at the same density, or "
                "accept ring_ends_early in the source if the deployment ends there."
            )
        return None, f"{tried}A much wider one would cover a whole deployment."
