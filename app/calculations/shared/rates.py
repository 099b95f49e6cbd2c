"""Rates of rain and of failure that are possible, but more often a wrong unit."""

from collections.abc import Iterator

from app.calculations.core.input_checks import ValueCheck
from app.calculations.core.models import Caveat

_DESERT_MM_H = 6.0
"""150 mm/h, as in the wettest tropics, is 5.9 inches an hour."""
_LONGEST_MTBF_H = 1e7


def _rain_caveats(rate_mm_h: float) -> Iterator[Caveat]:
    if 0 < rate_mm_h < _DESERT_MM_H:
        message = f"Only deserts and polar regions have a rain rate as low as {rate_mm_h:g} mm/h. 1 inch is 25.4 mm."
        yield Caveat(code="unusual_rate", message=message)


def _mtbf_caveats(mtbf_h: float) -> Iterator[Caveat]:
    if mtbf_h > _LONGEST_MTBF_H:
        message = f"An MTBF of {mtbf_h:g} h is {mtbf_h / 8766:,.0f} years. Check that it is in hours, not seconds."
        yield Caveat(code="unusual_rate", message=message)


NOT_IN_INCHES = ValueCheck(_rain_caveats)
NOT_IN_SECONDS = ValueCheck(_mtbf_caveats)
