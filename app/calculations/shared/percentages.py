"""Percentages that were probably meant as fractions, where that makes a result look better."""

from collections.abc import Iterator

from app.calculations.core.input_checks import ValueCheck
from app.calculations.core.models import Caveat


def _fraction_caveats(percent: float) -> Iterator[Caveat]:
    if 0 < percent <= 1:
        message = f"This value is {percent:g} %. For {100 * percent:g} %, write {100 * percent:g}."
        yield Caveat(code="objective_looks_like_fraction", message=message)


IN_PERCENT = ValueCheck(_fraction_caveats)
"""For a target, which nearly anything meets if it is 0.9 in place of 90."""
QUANTILE_IN_PERCENT = ValueCheck(lambda percent: _fraction_caveats(percent) if 0.5 < percent < 1 else ())
"""For a share of time or locations. Interference is studied at 1 % and 0.1 %, but hardly at 0.9 % or 0.99 %."""
