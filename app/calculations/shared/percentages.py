"""Percentages that were probably meant as fractions, where that makes a result look better."""

from collections.abc import Iterator

from app.calculations.core.input_checks import ValueCheck
from app.calculations.core.models import Caveat


def fraction_caveats(percent: float, most: float = 1.0) -> Iterator[Caveat]:
    """The caveat on a percentage so small that it may have been given as a fraction."""
    if 0 < percent <= most:
        message = f"A value is {percent:g} %. For {100 * percent:g} %, write {100 * percent:g}."
        yield Caveat(code="objective_looks_like_fraction", message=message)


def quantile_caveats(percent: float) -> Iterator[Caveat]:
    """Interference is studied at any small percentage, but 0.9 to 0.999 are nearly always 90 to 99.9 %."""
    if 0.5 < percent < 1:
        yield from (caveat if percent >= 0.9 else caveat.advisory() for caveat in fraction_caveats(percent))


IN_PERCENT = ValueCheck(fraction_caveats)
"""For a target, which nearly anything meets if it is 0.9 in place of 90."""
QUANTILE_IN_PERCENT = ValueCheck(quantile_caveats)
"""For a share of time or locations."""
