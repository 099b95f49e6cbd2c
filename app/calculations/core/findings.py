"""Compares values with limits."""

from typing import Literal

from app.calculations.core.models import Finding

ROUNDING = 1e-12
"""A value within this share of its limit counts as at the limit."""


def judge(field: str, value: float, bound: Literal["min", "max"], limit: float) -> Finding:
    """The margin of a value. One that differs from the limit only by the rounding of floats is at the limit."""
    margin = value - limit if bound == "min" else limit - value
    # A level near 0 dB is a difference of large levels, and carries their rounding.
    scale = max(abs(limit), 100.0 if "_db" in field else 0.0)
    if abs(margin) <= ROUNDING * scale:
        margin = 0.0
    return Finding(field=field, bound=bound, limit=limit, value=value, margin=margin, passed=margin >= 0)


def judge_limit(field: str, value: float, bound: Literal["min", "max"], limit: float | None) -> list[Finding]:
    """The finding on a limit that the request may leave out; none if it does."""
    return [] if limit is None else [judge(field, value, bound, limit)]
