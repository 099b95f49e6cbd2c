"""The request fields for interference that varies, on a hop or a route."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from app.calculations.core.models import Input
from app.calculations.core.quantities import WHOLE
from app.calculations.core.rules import distinct, unused
from app.calculations.core.work import Work, total
from app.calculations.interference.simulation import cost
from app.calculations.interference.simulation.request import AnySource
from app.domain.simulation.victim import Victim

PEAK_SAMPLES = 10_000
"""So many more samples find the greatest level of each source."""


class WithSources(Input):
    """Interference that varies, and is simulated at each receiver."""

    sources: list[AnySource] = Field(
        default_factory=list,
        max_length=100,
        description="Sources as in `interference/simulation`, whose victim is each receiver. One of the fixed service "
        "counts against the share in `fixed_service_shares_percent` that has its name, if any.",
    )
    samples: Annotated[int, Field(ge=1, le=100_000_000), WHOLE] = Field(
        default=1_000_000, description="The number of independent draws of `sources` at each receiver."
    )
    seed: Annotated[int, Field(ge=0, le=2**32 - 1), WHOLE] = Field(
        default=1, description="Seed of the random numbers for `sources`. The same seed gives the same reply."
    )

    @model_validator(mode="after")
    def _sources_are_consistent(self) -> Self:
        if not self.sources:
            unused(self, ["samples", "seed"], "without sources")
        distinct((source.name for source in self.sources), "sources", "name")
        return self

    def paths_per_sample(self) -> float:
        """The paths of all sources in one sample."""
        return cost.paths_per_sample(self.sources)

    def work_at(self, latitude_deg: float, longitude_deg: float) -> Work:
        """The work of the sources at a receiver. Each is built twice, the second time for its greatest level."""
        if not self.sources:
            return {}
        paths = cost.sampling_work(self.sources, self.samples + 2 * PEAK_SAMPLES)
        place = Victim(latitude_deg, longitude_deg, 0, 0, 0, 0, 0, 0.0)  # The work depends on nothing else.
        return total([paths, *(2 * [source.work_at(place) for source in self.sources])])
