"""What a prediction leaves out, and what a record does not show. A verdict must hold with a bound on each."""

from typing import Literal, TypeAlias, get_args

from pydantic import Field

from app.calculations.core.basis import Figure, Proviso, worst_case
from app.calculations.core.models import Output

Omission: TypeAlias = Literal["cloud_not_included", "humidity_not_included", "multipath_not_included"]
SharedRain: TypeAlias = Literal["paths_taken_as_independent"]
SHARED_RAIN: SharedRain = "paths_taken_as_independent"
Unobserved: TypeAlias = Literal[
    "gaps", "events_without_length", "unclassified_events", "coarse_sampling", "bad_at_the_edge"
]
ABOUT_CAUTIOUS = (
    "The same figures with a bound on what is left out: a path's cloud, humidity and sea multipath, and the rain "
    "that redundant paths share. An objective and a plan's requirements must hold for these too. Null when nothing is "
    "left out, or the request accepts that."
)


class CautiousAvailability(Output):
    """An availability with a bound on each thing that is left out."""

    left_out: list[Omission | SharedRain] = Field(
        description="The things that have a bound, by their names in `accept`."
    )
    availability_percent: Figure[float] = Field(description="The availability with those bounds.")
    unavailability_percent: Figure[float] = Field(description="100 less that availability.")


def with_bounds(field: str, is_breakdown: bool = False) -> Proviso:
    """The basis of a figure that this field under `cautious` gives with the bounds.

    Unclassified events count in full, so only a breakdown by component or cause can lack their time.
    """
    unobserved = [code for code in get_args(Unobserved) if is_breakdown or code != "unclassified_events"]
    return worst_case(field, *get_args(Omission), SHARED_RAIN, *unobserved)
