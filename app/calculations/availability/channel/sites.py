"""An earth station of a redundant group, and the time for which it is down together with another."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated

from pydantic import ConfigDict, Field

from app.calculations.availability.satellite_path.request import SatellitePath
from app.calculations.availability.satellite_path.run import PathFading
from app.calculations.availability.satellite_path.worst_case import WorstCase
from app.calculations.availability.worst_case import ASSUMED_RAIN_PROBABILITY
from app.calculations.propagation.p618_diversity import NOT_THE_DRY_TIME, RAIN_PROBABILITY_TEXT
from app.domain.availability.site_diversity import (
    PLAUSIBLE_RAIN_PERCENTS,
    TYPICAL_RAIN_PERCENT,
    SiteOutage,
    both_down_percent,
)
from app.domain.availability.transponder import with_power_control
from app.domain.propagation.worst_month import worst_month_percent

_SAME_STATION_KM = 1.0
_SAME_SATELLITE_DEG = 0.5
"""Coordinates that were rounded differently still name one station and one satellite."""


class ComponentPath(SatellitePath):
    """An earth station, its satellite, its climate and its margin, as a component of a channel."""

    # Generated clients know this schema by its released name.
    __qualname__ = "SatellitePath"
    model_config = ConfigDict(title="SatellitePath")

    rain_probability_percent: Annotated[float | None, NOT_THE_DRY_TIME] = Field(
        default=None,
        ge=0,
        le=100,
        description=f"{RAIN_PROBABILITY_TEXT} Used for site diversity, if another member of a redundant group has a "
        "station within 1000 km. By default from the monthly maps of P.837 and P.1510. Without those, 5 % is "
        "assumed, and a verdict must hold from 0.2 to 20 %.",
    )

    def rain_probability(self) -> float | None:
        """P0 at the station, if it is known."""
        given = self.rain_probability_percent
        return self.mapped_rain_probability_percent() if given is None else given

    def is_same_path(self, other: "ComponentPath") -> bool:
        """Whether two paths have the same station, direction and satellite, as far as their fields tell."""
        if self.direction != other.direction or not self._may_be_same_station(other):
            return False
        if self.space_longitude_deg is None or other.space_longitude_deg is None:
            return abs(self.elevation() - other.elevation()) < _SAME_SATELLITE_DEG
        return abs(math.remainder(self.space_longitude_deg - other.space_longitude_deg, 360)) < _SAME_SATELLITE_DEG

    def _may_be_same_station(self, other: "ComponentPath") -> bool:
        if self.terminal == other.terminal != "fixed":  # A terminal that moves has no one position.
            return self.may_share_rain_with(other)
        if None in (self.longitude_deg, other.longitude_deg) and self.rain_rate_mm_h != other.rain_rate_mm_h:
            return False
        return self.distance_km(other) < _SAME_STATION_KM


@dataclass(frozen=True)
class Site:
    """A path with its outage, either nominal or in the worst case."""

    path: ComponentPath
    outage: SiteOutage
    lost_percent: float
    """The path's own unavailability, in the year or in the worst month."""
    is_monthly: bool
    assumed_rain_percents: tuple[float, ...]
    """The probabilities of rain to try if the path has none."""

    @classmethod
    def of(
        cls,
        path: ComponentPath,
        fading: PathFading | WorstCase,
        margin_db: float,
        is_monthly: bool,
        accepted: Collection[str],
        control_db: float = 0,
    ) -> "Site":
        """A path at a margin, with the range of its power control."""
        outage = with_power_control(fading.outage, control_db)
        is_bounded = isinstance(fading, WorstCase) and ASSUMED_RAIN_PROBABILITY not in accepted
        return cls(
            path,
            SiteOutage.of(fading.weather, outage, margin_db, control_db),
            outage.percent(margin_db, worst_month=is_monthly),
            is_monthly,
            PLAUSIBLE_RAIN_PERCENTS if is_bounded else (TYPICAL_RAIN_PERCENT,),
        )

    @classmethod
    def nominal_and_worst(
        cls, path: ComponentPath, fading: PathFading, is_monthly: bool, accepted: Collection[str]
    ) -> tuple["Site", "Site"]:
        assert fading.margin_db is not None
        at_margin = fading.margin_db, is_monthly, accepted
        return cls.of(path, fading, *at_margin), cls.of(path, fading.worst, *at_margin)

    def in_period(self, annual_percent: float) -> float:
        """A percentage of the year as one of the period that is assessed."""
        return float(worst_month_percent(min(annual_percent, 100))) if self.is_monthly else annual_percent

    def both_down_percent(self, other: "Site") -> float:
        """The time for which both paths are down: from the product of their own times to the smaller of them."""
        independent_percent = self.lost_percent * other.lost_percent / 100
        if not self.path.may_share_rain_with(other.path):
            return independent_percent
        known = [self.path.rain_probability(), other.path.rain_probability()]
        assumed = {*self.assumed_rain_percents, *other.assumed_rain_percents}
        choices = {tuple(percent if given is None else given for given in known) for percent in assumed}
        distance_km = self.path.distance_km(other.path)
        annual = max(both_down_percent([self.outage, other.outage], list(choice), distance_km) for choice in choices)
        return min(max(self.in_period(annual), independent_percent), self.lost_percent, other.lost_percent)
