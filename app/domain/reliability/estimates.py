"""Reliability of a reception, a path and a communication (P.842-5 §§ 4 and 7), along the last axis."""

from app.domain.arrays import Array
from app.domain.probability import all_of, any_of


def reception_percent(circuits_percent: Array) -> Array:
    """At least one frequency works (§ 4)."""
    return any_of(circuits_percent)


def path_estimates(receptions_percent: Array) -> tuple[Array, Array]:
    """The lower and upper estimates for circuits in tandem.

    § 7.1 prints the formula for parallel paths by mistake; this follows its words.
    """
    return all_of(receptions_percent), receptions_percent.min(axis=-1)


def communication_estimates(paths_percent: Array) -> tuple[Array, Array]:
    """The lower and upper estimates for alternative paths (§ 7.2)."""
    return paths_percent.max(axis=-1), any_of(paths_percent)
