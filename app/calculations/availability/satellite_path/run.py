"""The predicted availability of a path between an earth station and a satellite (ITU-R P.618-14 and P.681)."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.availability.common import Objective
from app.calculations.availability.satellite_path import caveats
from app.calculations.availability.satellite_path.examples import EXAMPLES
from app.calculations.availability.satellite_path.reply import (
    CautiousPath,
    PathCauses,
    SatelliteFade,
    SatellitePathReply,
    SatellitePathSteps,
)
from app.calculations.availability.satellite_path.request import SatellitePath
from app.calculations.availability.satellite_path.sea import SeaEffect, sea_effect
from app.calculations.availability.satellite_path.worst_case import WorstCase, worst_case
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Caveat
from app.calculations.core.rules import needs
from app.calculations.propagation.common.fading import TimeBasis
from app.calculations.propagation.p618 import SlantRainSteps
from app.domain.availability.satellite_path import PathOutage
from app.domain.errors import InputError
from app.domain.propagation.p618.total import Weather

_SHOWN_PERCENTS = (0.001, 0.002, 0.003, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10, 20, 30, 50)


class SatellitePathRequest(Objective, SatellitePath):
    """A path with a margin, an objective, or both."""

    time_basis: TimeBasis = Field(
        default="average_year", description="The period of the objective and of `availability_percent`."
    )

    @model_validator(mode="after")
    def _has_margin_or_objective(self) -> Self:
        if self.margin_db is None and self.link_budget is None:
            needs(self, ["objective_percent"], "without margin_db or link_budget")
        return self


def _fades(weather: Weather, outage: PathOutage) -> list[SatelliteFade]:
    fades = weather.fades(np.array(_SHOWN_PERCENTS))
    weather_db = outage.weather.depths_db(np.array(_SHOWN_PERCENTS)).tolist()
    total_db = weather_db if outage.is_weather_alone else outage.depths_db(_SHOWN_PERCENTS)
    return [
        SatelliteFade(
            time_percent=percent,
            rain_db=fades.rain_db[row],
            scintillation_db=fades.scintillation_db[row],
            attenuation_db=fades.attenuation_db[row],
            noise_rise_db=fades.noise_rise_db[row],
            weather_fade_db=weather_db[row],
            with_shadowing_db=None if outage.driving is None else total_db[row],
            total_fade_db=total_db[row],
        )
        for row, percent in enumerate(_SHOWN_PERCENTS)
    ]


def _causes(outage: PathOutage, margin_db: float, time_basis: TimeBasis) -> PathCauses:
    weather, local, ionosphere = outage.causes(margin_db, worst_month=time_basis == "worst_month")
    return PathCauses(
        weather_percent=weather,
        sea_multipath_percent=0.0 if outage.sea is None else local,
        shadowing_percent=0.0 if outage.driving is None else local,
        ionosphere_percent=ionosphere,
    )


def _worst_case_figures(worst: WorstCase, margin_db: float, time_basis: TimeBasis) -> CautiousPath:
    outage = worst.outage
    lost_percent = outage.percent(margin_db, worst_month=time_basis == "worst_month")
    return CautiousPath(
        left_out=worst.left_out,
        availability_percent=100 - lost_percent,
        unavailability_percent=lost_percent,
        annual_unavailability_percent=outage.percent(margin_db),
        worst_month_unavailability_percent=outage.percent(margin_db, worst_month=True),
        causes=_causes(outage, margin_db, time_basis),
        fades=_fades(worst.weather, outage),
    )


def _objective_out_of_range(outage: PathOutage) -> str:
    limit = (
        "P.618 is valid only down to 0.001 % of the year"
        if outage.driving is None
        else "P.681 is valid only down to 1 % of the distance"
    )
    return f"No margin can be shown to meet the objective, because {limit}. Lower the objective, or add redundancy."


def _given_margin_db(path: SatellitePath, weather: Weather) -> float | None:
    """The margin over a clear sky that the request gives, if it gives one."""
    if path.link_budget is not None:
        return path.budget_margin_db(path.link_budget) - weather.clear_gas_db
    if path.margin_db is not None and path.margin_over == "free_space":
        return path.margin_db - weather.clear_gas_db
    return path.margin_db


@dataclass(frozen=True)
class PathFading:
    """A path's fades, nominal in `outage` and pessimistic in `worst.outage`, and what they were computed from."""

    outage: PathOutage
    worst: WorstCase
    margin_db: float | None
    """The margin over a clear sky, if the request gives a margin or a budget."""
    weather: Weather
    sea: SeaEffect
    rain_steps: SlantRainSteps
    n_wet: float


def path_fading(path: SatellitePath, accepted: Collection[str]) -> PathFading:
    """The distributions of a path's fades. The worst case omits the effects whose codes are accepted."""
    elevation_deg = path.elevation()
    rain, rain_steps = path.rain(elevation_deg)
    n_wet = path.wet_refractivity()
    weather = path.weather(rain, n_wet)
    sea = sea_effect(path, elevation_deg, accepted)
    outage = PathOutage(weather.curve(), path.driving(elevation_deg), sea.predicted)
    if (given := path.ionosphere) is not None:
        outage = replace(outage, s4_levels=given.levels(path.frequency_mhz), allowance_db=given.allowance_db or 0.0)
    worst = worst_case(path, weather, outage, sea, accepted)
    return PathFading(outage, worst, _given_margin_db(path, weather), weather, sea, rain_steps, n_wet)


def predict(path: SatellitePath, fading: PathFading, objective: Objective, time_basis: TimeBasis) -> SatellitePathReply:
    """A path's reply. Without a margin, it describes the path at the margin that is required, and has no verdict."""
    is_monthly = time_basis == "worst_month"
    weather = fading.weather
    outage = fading.outage
    worst = fading.worst
    elevation_deg = weather.rain.elevation_deg

    warnings = path.weather_warnings(weather, worst.left_out) + caveats.ionosphere_warnings(path, worst)
    warnings += fading.sea.warnings + caveats.shadowing_warnings(outage, elevation_deg)
    required_db = None
    if objective.objective_percent is not None:
        required_db = worst.outage.required_margin_db(objective.objective_percent, worst_month=is_monthly)
        if required_db is None:
            warnings.append(Caveat(code="objective_beyond_method", message=_objective_out_of_range(outage)))
    margin_db = fading.margin_db
    if margin_db is None:
        if required_db is None:
            raise InputError(_objective_out_of_range(outage), "objective_percent", code="out_of_range")
        margin_db = required_db
        objective = Objective()  # That margin meets the objective by construction, so there is nothing to judge.
    if required_db is not None and path.margin_over == "free_space":
        required_db += weather.clear_gas_db
    if outage.is_bound(margin_db):
        warnings.append(caveats.bound_warning(outage, margin_db, bool(fading.sea.left_out)))

    annual_percent = outage.percent(margin_db)
    month_percent = outage.percent(margin_db, worst_month=True)
    lost_percent = month_percent if is_monthly else annual_percent
    cautious = _worst_case_figures(worst, margin_db, time_basis) if worst.left_out else None
    reply = SatellitePathReply(
        **objective.verdict(100 - lost_percent),
        cautious=cautious,
        time_basis=time_basis,
        annual_unavailability_percent=annual_percent,
        worst_month_unavailability_percent=month_percent,
        causes=_causes(outage, margin_db, time_basis),
        is_bound=outage.is_bound(margin_db),
        clear_sky_margin_db=margin_db,
        free_space_margin_db=margin_db + weather.clear_gas_db,
        required_margin_db=required_db,
        margin_over=path.margin_over,
        elevation_deg=elevation_deg,
        fades=_fades(weather, outage),
        steps=SatellitePathSteps(
            rain=fading.rain_steps,
            n_wet=fading.n_wet,
            scintillation_sigma_db=weather.scintillation_sigma_db,
            clear_sky_gas_db=weather.clear_gas_db,
            humid_gas_db=weather.humid_gas_db,
            cloud_db=weather.cloud_db,
            sea=fading.sea.steps,
        ),
        method=caveats.METHOD,
        supporting_methods=caveats.supporting_methods(path, worst.left_out) + fading.sea.methods,
        warnings=warnings,
    )
    worst_percent = (cautious or reply).availability_percent
    warnings = caveats.without_slight_weather(reply, path.omitted_db(weather))
    warnings = caveats.without_harmless_bounds(warnings, objective, worst_percent, [reply])
    reply.warnings = caveats.heaviest_first(warnings, caveats.omitted_percents(reply))
    return reply


@calculation(
    "availability/satellite-path",
    examples=EXAMPLES,
    heavy=True,  # It may have to read a map first.
)
def satellite_path(request: SatellitePathRequest) -> SatellitePathReply:
    """Availability of a path to a satellite

    The time for which rain, gases, cloud and scintillation together exceed a margin, with the noise that they add on a
    downlink, and the margin that an objective needs (P.618). A land mobile terminal adds roadside shadowing (P.681).
    A ship or an aircraft adds multipath from the sea (P.682). Ionospheric scintillation counts if it is given.
    Gases are by P.676, rain's specific attenuation by P.838, and the worst month by P.841.
    """
    return predict(request, path_fading(request, request.accepted_codes()), request, request.time_basis)
