"""The request for a path between an earth station and a satellite."""

import math
from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.availability.satellite_path.budget import SatelliteBudget
from app.calculations.availability.satellite_path.ionosphere import Ionosphere
from app.calculations.availability.satellite_path.terminal import Terminal
from app.calculations.core.input_checks import WithAccept, input_check
from app.calculations.core.models import Caveat
from app.calculations.core.quantities import Longitude
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.work import Work
from app.calculations.shared.antenna import moving_antenna_caveats, size_caveats
from app.domain.availability import satellite_path
from app.domain.availability.ionosphere import SEVERE_BELOW_MHZ, belt_at
from app.domain.errors import InputError, located
from app.domain.propagation.p619 import geometry, scintillation
from app.domain.sphere import arc_and_bearing

_WORK_IN_POINTS = 10_000
"""A path takes about as long as a profile of this length, and may have to read a map."""
_JOINT_WORK_IN_POINTS = 20_000
_S4_WORK_IN_POINTS = 100_000
_MAX_FEED_LOSS_DB = 6.0
_SHARED_RAIN_KM = 1000.0
"""At this distance the correlation of rain at two sites has fallen to 0.04 (P.618-14, equation 29)."""


class SatellitePath(WithAccept, Terminal):
    """An earth station, its satellite, its climate and its margin."""

    direction: Literal["uplink", "downlink"] = Field(
        description="Whether the earth station sends or receives. On a downlink, rain and cloud also add noise."
    )
    space_longitude_deg: Longitude | None = Field(
        default=None, description="The longitude of a geostationary satellite, east of Greenwich."
    )
    elevation_deg: float | None = Field(
        default=None,
        ge=scintillation.LOWEST_DEG,
        le=90,
        description="The elevation of the path, θ, in place of `space_longitude_deg`. It is taken as fixed.",
    )
    margin_db: float | None = Field(
        default=None, ge=-500, le=1000, description="How far C/N may fall before the link fails."
    )
    margin_over: Literal["clear_sky", "free_space"] = Field(
        default="clear_sky",
        description="Reference C/N of `margin_db` and `required_margin_db`: clear sky, which includes gaseous "
        "attenuation, or free space, which does not. Both use clear-sky noise.",
    )
    link_budget: SatelliteBudget | None = Field(
        default=None, description="A budget from which the margin is computed, in place of `margin_db`."
    )
    ionosphere: Ionosphere | None = Field(
        default=None,
        description="Ionospheric scintillation, which matters below 10 GHz. By default it counts only in the worst "
        "case, below 3 GHz at equatorial and auroral latitudes.",
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        one_of(self, "space_longitude_deg", "elevation_deg")
        one_of(self, "margin_db", "link_budget", optional=True)
        if self.space_longitude_deg is not None:
            needs(self, ["longitude_deg"], "with space_longitude_deg")
        if self.direction == "downlink":
            needs(self, ["noise_temperature_k"], "on a downlink, where rain adds noise")
        else:
            unused(self, ["noise_temperature_k"], "on an uplink")
        if self.link_budget is not None:
            with located("link_budget"):
                if self.elevation_deg is None:
                    unused(self.link_budget, ["distance_km"], "with space_longitude_deg")
                else:
                    needs(self.link_budget, ["distance_km"], "with elevation_deg")
        gain_dbi = self.budget_gain_dbi()
        if gain_dbi is not None and (self.antenna_gain_dbi or -math.inf) > gain_dbi + _MAX_FEED_LOSS_DB:
            message = f"The budget's G/T and noise_temperature_k give a gain of only {gain_dbi:.1f} dBi. Correct one."
            raise InputError(message, "antenna_gain_dbi", code="conflicting_fields")
        return self

    def budget_gain_dbi(self) -> float | None:
        """The earth station's gain, if a downlink's budget implies it."""
        if self.link_budget is None or self.noise_temperature_k is None:
            return None
        return self.link_budget.g_over_t_db_k + 10 * math.log10(self.noise_temperature_k)

    @input_check
    def _budget_is_plausible(self) -> Iterator[Caveat]:
        budget = self.link_budget
        if budget is None:
            return
        yield from budget.caveats(self.frequency_mhz, self._distance_km(budget), self.direction == "downlink")
        gain_dbi = self.budget_gain_dbi()
        if gain_dbi is not None and self.antenna_diameter_m is not None:
            yield from size_caveats(gain_dbi, self.antenna_diameter_m, self.frequency_mhz, "antenna_diameter_m")
        if self.terminal != "fixed":
            field = "link_budget.g_over_t_db_k"
            yield from moving_antenna_caveats(self.terminal, self.frequency_mhz, field, gain_dbi=gain_dbi)

    @input_check
    def _s4_shares_are_in_percent(self) -> Iterator[Caveat]:
        if self.ionosphere is not None and self.ionosphere.s4_distribution is not None:
            is_severe = self.frequency_mhz < SEVERE_BELOW_MHZ
            yield from self.ionosphere.fraction_caveats(
                belt_at(self.latitude_deg, self.longitude_deg) if is_severe else None
            )

    def work(self) -> Work:
        if self.ionosphere is not None and self.ionosphere.s4_distribution is not None:
            return {"path_points": _S4_WORK_IN_POINTS}
        is_joint = self.terminal != "fixed" or self.ionosphere is not None or self.frequency_mhz < SEVERE_BELOW_MHZ
        return {"path_points": _JOINT_WORK_IN_POINTS if is_joint else _WORK_IN_POINTS}

    def may_share_rain_with(self, other: "SatellitePath") -> bool:
        """Whether two stations may be near enough to fade together. A missing longitude is assumed to be the same."""
        return self.distance_km(other) < _SHARED_RAIN_KM

    def _line(self) -> geometry.Line:
        """The straight line from the station to the geostationary satellite."""
        assert self.longitude_deg is not None
        assert self.space_longitude_deg is not None
        places = np.radians([self.latitude_deg, self.longitude_deg, 0, self.space_longitude_deg])
        arc, _ = arc_and_bearing(*places)
        return geometry.Line(self.earth_height_km, satellite_path.GEOSTATIONARY_HEIGHT_KM, float(arc))

    def elevation(self) -> float:
        """The elevation in degrees, as given or of the straight line to the satellite."""
        if self.elevation_deg is not None:
            return self.elevation_deg
        elevation_deg = self._line().elevation_deg
        if elevation_deg < scintillation.LOWEST_DEG:
            message = (
                f"The satellite is at an elevation of {elevation_deg:.1f}°, and the methods for cloud and "
                "scintillation need at least 5°. Check the longitudes: west of Greenwich is negative."
            )
            raise InputError(message, "space_longitude_deg", code="out_of_range")
        return elevation_deg

    def _distance_km(self, budget: SatelliteBudget) -> float:
        return self._line().distance_km if budget.distance_km is None else budget.distance_km

    def budget_margin_db(self, budget: SatelliteBudget) -> float:
        """The margin over free space that a budget gives."""
        return budget.margin_db(self.frequency_mhz, self._distance_km(budget))
