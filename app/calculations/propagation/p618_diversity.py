"""Rain on the paths from two earth stations at once (ITU-R P.618-14, § 2.2.4.1)."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, Self

from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite, each_method_once
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import ValueCheck, WithAccept
from app.calculations.core.models import Caveat, Output, Result
from app.calculations.core.rules import needs
from app.calculations.propagation.p618 import NO_RAIN, RainCarrier, RainSite, SlantRainSteps
from app.calculations.shared.percentages import fraction_caveats
from app.domain.errors import InputError, located
from app.domain.propagation.p618 import diversity
from app.domain.propagation.rain_probability import MAX_RAIN_PERCENT
from app.domain.propagation.worst_month import worst_month_percent

METHOD = cite("P.618", "§§ 2.2.1.1 and 2.2.4.1", note="The time to switch between sites is not included.")
RAIN_PROBABILITY_TEXT = "Percentage of the year with rain at the earth station, P0 (P.837)."


def _dry_time_caveats(percent: float) -> Iterator[Caveat]:
    if percent > MAX_RAIN_PERCENT:
        message = (
            f"P.837 has rain for at most {MAX_RAIN_PERCENT} % of the time. If {percent:g} % is the dry time, give "
            f"{100 - percent:g}."
        )
        yield Caveat(code="rain_probability_too_high", message=message)


NOT_THE_DRY_TIME = ValueCheck(_dry_time_caveats)


class DiversityStation(RainSite):
    """One of the two earth stations, and the attenuation at which its path fails."""

    elevation_deg: float = Field(ge=0.1, le=90, description="Elevation of the path, θ.")
    rain_probability_percent: Annotated[float, ValueCheck(partial(fraction_caveats, most=0.1)), NOT_THE_DRY_TIME] = (
        Field(ge=0, le=100, description=RAIN_PROBABILITY_TEXT)
    )
    rain_attenuation_db: float = Field(
        ge=0, le=1000, description="Threshold of attenuation by rain, a. It is less than a margin on C/N."
    )

    @model_validator(mode="after")
    def _is_placed(self) -> Self:
        needs(self, ["longitude_deg"], "for the distance between the stations")
        return self


class DiversityRequest(WithAccept, RainCarrier):
    """Two earth stations that use one frequency."""

    stations: list[DiversityStation] = Field(min_length=2, max_length=2, description="The two earth stations.")


class DiversityPathSteps(Output):
    """One path's attenuation by rain, and its log-normal fit."""

    rain: SlantRainSteps = Field(description="The prediction by § 2.2.1.1.")
    log_mean: Figure[float | None] = Field(description="Mean of ln A in rain, mlnA; null for a path without rain.")
    log_sigma: Figure[float | None] = Field(
        description="Standard deviation of ln A in rain, σlnA; null for a path without rain."
    )
    fitted_percent: Figure[float] = Field(
        description="Percentage of the year above this path's threshold, by the fit (equation 34)."
    )


class DiversitySteps(Output):
    """The values that lead to the joint probability."""

    distance_km: Figure[float] = Field(description="Great-circle distance between the stations, d.")
    rain_correlation: Figure[float] = Field(description="Correlation of the occurrence of rain, ρr (equation 29).")
    attenuation_correlation: Figure[float] = Field(description="Correlation of the attenuations, ρa (equation 31).")
    both_raining_percent: Figure[float] = Field(description="Probability of rain at both stations, Pr (equation 28).")
    both_exceeding_percent: Figure[float] = Field(
        description="Probability that both thresholds are exceeded while it rains at both stations, Pa (equation 30)."
    )
    stations: list[DiversityPathSteps] = Field(description="Each station's path, in the order given.")


class DiversityReply(Result):
    """The time for which rain exceeds the thresholds of both paths."""

    annual_percent: Figure[float] = Field(description="Percentage of the average year with both thresholds exceeded.")
    worst_month_percent: Figure[float] = Field(
        description="Percentage of the average worst month with both thresholds exceeded, converted as for one path."
    )
    steps: DiversitySteps = Field(description="Intermediate values.")


def _path_steps(station: DiversityStation, carrier: RainCarrier) -> tuple[DiversityPathSteps, float]:
    """A station's steps, and the fraction of its time with rain for which its threshold is exceeded."""
    fading, rain = station.rain_for(carrier, station.elevation_deg)
    if fading.a001_db < diversity.NEGLIGIBLE_DB:
        return DiversityPathSteps(rain=rain, log_mean=None, log_sigma=None, fitted_percent=0), 0.0
    fit = diversity.fit_log_normal(fading, station.rain_probability_percent)
    if fit is None:
        message = (
            f"No log-normal distribution fits a path with rain for only {station.rain_probability_percent:g} % of the "
            "year. Give the probability in percent, such as 5 for 5 %."
        )
        raise InputError(message, "rain_probability_percent", code="out_of_range")
    share = fit.share_beyond(station.rain_attenuation_db)
    percent = station.rain_probability_percent * share
    return DiversityPathSteps(rain=rain, log_mean=fit.mean, log_sigma=fit.sigma, fitted_percent=percent), share


_STATION = {
    "latitude_deg": 51.5,
    "longitude_deg": -0.14,
    "earth_height_km": 0.03,
    "elevation_deg": 31,
    "rain_rate_mm_h": 26.5,
    "rain_height_km": 2.45,
    "rain_probability_percent": 5.4,
    "rain_attenuation_db": 8,
}


@calculation(
    "propagation/p618-diversity",
    examples={
        "Two Ka-band gateways near London": {
            "frequency_mhz": 28_500,
            "polarization": "circular",
            "stations": [_STATION, _STATION | {"latitude_deg": 51.8, "longitude_deg": -0.6, "earth_height_km": 0.12}],
        }
    },
    heavy=True,  # It may have to read a map first.
)
def p618_diversity(request: DiversityRequest) -> DiversityReply:
    """Site diversity in rain (P.618)

    The time for which rain attenuates the paths from two earth stations by more than their thresholds at once.
    `availability/component` applies it to redundant paths, with their margins, noise, cloud and equipment.
    """
    paths = []
    shares = []
    for index, station in enumerate(request.stations):
        with located("stations", index):
            path, share = _path_steps(station, request)
        paths.append(path)
        shares.append(share)
    first, second = request.stations
    distance_km = first.distance_km(second)
    joint = diversity.joint_rain(distance_km, [first.rain_probability_percent, second.rain_probability_percent], shares)
    return DiversityReply(
        annual_percent=joint.percent,
        worst_month_percent=float(worst_month_percent(joint.percent)) if joint.percent > 0 else 0.0,
        steps=DiversitySteps(
            distance_km=distance_km,
            rain_correlation=diversity.rain_correlation(distance_km),
            attenuation_correlation=diversity.attenuation_correlation(distance_km),
            both_raining_percent=100 * joint.raining,
            both_exceeding_percent=100 * joint.exceeding,
            stations=paths,
        ),
        method=METHOD,
        supporting_methods=each_method_once([*first.rain_methods(), *second.rain_methods()]),
        warnings=[NO_RAIN.within("stations", index) for index, path in enumerate(paths) if path.log_mean is None],
    )
