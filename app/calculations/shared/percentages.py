"""Percentages that were probably meant as fractions, where that makes a result look better."""

from collections.abc import Iterator

from app.calculations.core.input_checks import ValueCheck
from app.calculations.core.models import Caveat


def fraction_caveats(percent: float, most: float = 1.0) -> Iterator[Caveat]:
    """The caveat on a percentage that is no more than its fraction could be."""
    if 0 < percent <= most:
        message = f"A value is {percent:g} %. For {100 * percent:g} %, write {100 * percent:g}."
        yield Caveat(code="objective_looks_like_fraction", message=message)


IN_PERCENT = ValueCheck(fraction_caveats)
"""For a target, which nearly anything meets if it is 0.9 in place of 90."""
QUANTILE_IN_PERCENT = ValueCheck(lambda percent: fraction_caveats(percent) if 0.5 < percent < 1 else ())
"""For a share of time or locations. Interference is studied at 1 % and 0.1 %, but hardly at 0.9 % or 0.99 %."""
