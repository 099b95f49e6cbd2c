"""Rates of rain and of failure that are possible, but more often a wrong unit."""

from collections.abc import Callable, Iterator

from app.calculations.core.input_checks import ValueCheck
from app.calculations.core.models import Caveat

_DESERT_MM_H = 6.0
"""150 mm/h, as in the wettest tropics, is 5.9 inches an hour."""
_LONGEST_MTBF_H = 1e7


def _rain_caveats(rate_mm_h: float) -> Iterator[Caveat]:
    if 0 < rate_mm_h < _DESERT_MM_H:
        message = f"Only deserts and polar regions have a rain rate as low as {rate_mm_h:g} mm/h. 1 inch is 25.4 mm."
        yield Caveat(code="unusual_rate", message=message).advisory()


def mapped_rain_caveats(rate_mm_h: float, read_map: Callable[[], float]) -> Iterator[Caveat]:
    """The caveat on a desert's rain rate, or none at all, where the map has over three times a desert's."""
    if rate_mm_h < _DESERT_MM_H and (mapped_mm_h := read_map()) > 3 * _DESERT_MM_H:
        message = (
            f"The rain rate is {rate_mm_h:g} mm/h, but the map of P.837 has {mapped_mm_h:.0f} mm/h here. Give the rate "
            "that is exceeded for 0.01 % of the year, or leave it out to use the map's."
        )
        yield Caveat(code="unusual_rate", message=message)


def _mtbf_caveats(mtbf_h: float) -> Iterator[Caveat]:
    if mtbf_h > _LONGEST_MTBF_H:
        message = f"An MTBF of {mtbf_h:g} h is {mtbf_h / 8766:,.0f} years. Check that it is in hours, not seconds."
        yield Caveat(code="unusual_rate", message=message).advisory()


def _mttr_caveats(mttr_h: float) -> Iterator[Caveat]:
    if mttr_h == 0:
        message = (
            "With an MTTR of 0 the component is never down, whatever its MTBF. Give the time to detect a failure and "
            "restore service. For a standby unit, give its repair time with installed_units and required_units."
        )
        yield Caveat(code="unusual_rate", message=message)


NOT_IN_INCHES = ValueCheck(_rain_caveats)
NOT_IN_SECONDS = ValueCheck(_mtbf_caveats)
NOT_INSTANT = ValueCheck(_mttr_caveats)
