"""The basis of each number in a reply. Its field declares that, and verdicts and plans read the declaration.

    distance_km: Fact[float]
    basic_muf_mhz: Figure[float]
    reliability_percent: Annotated[float, worst_case("supported_reliability_percent", "above_muf")]
    snr_db: Annotated[float, condition("mode_availability_percent", "min", 10, "above_muf", guards=LOWER_LIMITS)]

A number without a declaration meets no requirement. A declaration on a list or an object holds for all that is in it.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Annotated, Literal, TypeAlias, TypeVar

Bound = Literal["min", "max", "equals"]
ALL_LIMITS: tuple[Bound, ...] = ("min", "max", "equals")
LOWER_LIMITS: tuple[Bound, ...] = ("min", "equals")
UPPER_LIMITS: tuple[Bound, ...] = ("max", "equals")
_T = TypeVar("_T")


class BasisKind(Enum):
    """The bases of a number that needs no other field."""

    FACT = auto()
    FIGURE = auto()
    MARGIN = auto()


class Unit(Enum):
    """A unit that bears on how a limit is read. Its value is the suffix by which a reply's field has it by default."""

    PERCENT = "_percent"


class Sense(Enum):
    """Which way a figure is better. Its value has the suffixes by which a reply's field has it by default."""

    HIGHER = (
        "_availability_percent", "_reliability_percent", "_compatibility_percent", "_coverage_percent",
        "_c_over_i_db", "_c_over_n_db", "_c_over_n_plus_i_db",
    )  # fmt: skip
    LOWER = ("_i_over_n_db", "_unavailability_ratio")
    OUTAGE = ("_unavailability_percent", "_outage", "_outage_without_interference", "_sun_outages")
    """Its percentages are time that is lost, and so are usually far below 1."""


Fact: TypeAlias = Annotated[_T, BasisKind.FACT]
"""It repeats the request or describes the assessment, and holds whatever caveats the reply has."""
Figure: TypeAlias = Annotated[_T, BasisKind.FIGURE]
"""A result that stands by itself. It meets a requirement unless a caveat blocks."""
Margin: TypeAlias = Annotated[_T, BasisKind.MARGIN, Sense.HIGHER]
"""A figure that is negative where a limit is missed. A plan that passes beside a negative one says why."""


@dataclass(frozen=True)
class Proviso:
    """What must also hold for a figure to meet a requirement."""

    field: str | None
    """The field to look at, in the figure's own object or else in the nearest one around it that has it.

    If there is no such field, or it is null, the figure counts only if the reply has none of `codes`. If an object on
    the way to it is null, as `cautious` can be, there is no worse case and the figure counts.
    """
    codes: tuple[str, ...]
    """The caveats that explain it. A request that accepts them all lifts the proviso."""
    limit: tuple[Bound, float | bool] | None = None
    """What the field must meet; None for the requirement itself."""
    guards: tuple[Bound, ...] = ALL_LIMITS
    """The kinds of requirement that the figure could meet wrongly."""
    members: tuple[str, ...] | None = None
    """Of a mapping, the keys that it concerns; None for all."""
    whole_list_only: bool = False
    """Whether it concerns only a requirement on `[*]` of the figure's list or column, not on one element."""


def worst_case(field: str, *codes: str) -> Proviso:
    """A requirement on the figure must also hold for this field, which has the same figure in the worst case."""
    return Proviso(field, codes)


def condition(
    field: str, bound: Bound, limit: float | bool, *codes: str, guards: tuple[Bound, ...] = ALL_LIMITS
) -> Proviso:
    """The figure counts only while this field keeps this limit."""
    return Proviso(field, codes, (bound, limit if isinstance(limit, bool) else float(limit)), guards)
