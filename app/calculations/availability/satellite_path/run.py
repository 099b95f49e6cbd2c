"""The predicted availability of a path between an earth station and a satellite (ITU-R P.618-14 and P.681)."""

from collections.abc import Collection
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.availability.common import AvailabilityReply, Objective
from app.calculations.availability.satellite_path import caveats as notes
from app.calculations.availability.satellite_path.request import SatellitePath
from app.calculations.availability.satellite_path.worst_case import WorstCase, worst_case
from app.calculations.availability.worst_case import ABOUT_CAUTIOUS, CautiousAvailability, with_bounds
from app.calculations.core.basis import Figure, Margin
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Caveat, Output
from app.calculations.core.rules import needs
from app.calculations.propagation.common.fading import TimeBasis
from app.calculations.propagation.p618 import SlantRainSteps
from app.datasets.kinds import WET_REFRACTIVITY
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
    def _asks_something(self) -> Self:
        if self.margin_db is None and self.link_budget is None:
            needs(self, ["objective_percent"], "without margin_db or link_budget")
        return self


class SatelliteFade(Output):
    """What is exceeded for one percentage of the average year."""

    time_percent: Figure[float] = Field(description="The percentage of the average year, p.")
    rain_db: Figure[float] = Field(description="Attenuation by rain, AR; 0 beyond 5 %.")
    scintillation_db: Figure[float] = Field(description="Fade by the troposphere's scintillation, AS.")
    attenuation_db: Figure[float] = Field(
        description="Gases, rain, cloud and scintillation together, over free space, AT."
    )
    noise_rise_db: Figure[float] = Field(description="Rise of the system noise above a clear sky's; 0 on an uplink.")
    weather_fade_db: Figure[float] = Field(description="The fall of C/N below a clear sky's, by attenuation and noise.")
    with_shadowing_db: Figure[float | None] = Field(
        description="That fall with roadside shadowing; null without it, and where P.681 does not reach."
    )


class SatellitePathSteps(Output):
    """The values that lead to the distribution of fades."""

    rain: SlantRainSteps = Field(description="The steps of the prediction of rain.")
    n_wet: Figure[float] = Field(description="Median wet refractivity, Nwet, as given or from the map.")
    scintillation_sigma_db: Figure[float] = Field(description="Standard deviation of the scintillation, σ.")
    clear_sky_gas_db: Figure[float] = Field(description="Attenuation by gases in a clear sky.")
    humid_gas_db: Figure[float] = Field(description="Attenuation by gases during fades, AG.")
    cloud_db: Figure[float] = Field(description="Attenuation by cloud during fades, AC; 0 if it is left out.")


class CautiousPath(CautiousAvailability):
    """A path with a bound on each thing that is left out."""

    annual_unavailability_percent: Figure[float] = Field(
        description="Part of the average year with a fade beyond the margin."
    )
    worst_month_unavailability_percent: Figure[float] = Field(description="That part of the average worst month.")
    fades: list[SatelliteFade] = Field(description="The fades against the time for which they are exceeded.")


class SatellitePathReply(AvailabilityReply):
    """The availability of a path, and the margin that its objective needs."""

    time_basis: TimeBasis = Field(description="The period of `availability_percent` and of the objective.")
    annual_unavailability_percent: Annotated[float, with_bounds("cautious.annual_unavailability_percent")] = Field(
        description="Part of the average year with a fade beyond the margin."
    )
    worst_month_unavailability_percent: Annotated[float, with_bounds("cautious.worst_month_unavailability_percent")] = (
        Field(description="That part of the average worst month.")
    )
    is_bound: Figure[bool] = Field(
        description="Whether the margin lies beyond the range of the methods, so that the time lost is only an upper "
        "bound."
    )
    clear_sky_margin_db: Margin[float] = Field(description="How far C/N may fall below its value in a clear sky.")
    free_space_margin_db: Margin[float] = Field(
        description="The same margin counted from free space, which is greater by the clear sky's gases."
    )
    required_margin_db: Figure[float | None] = Field(
        description="The least margin that meets the objective, also with the bounds of `cautious`. It is null without "
        "an objective, or if the methods can show no margin to meet it."
    )
    margin_over: Literal["clear_sky", "free_space"] = Field(
        description="The C/N from which `required_margin_db` is counted."
    )
    elevation_deg: Figure[float] = Field(description="Elevation of the path, θ.")
    fades: Annotated[list[SatelliteFade], with_bounds("cautious.fades")] = Field(
        description="The fades against the time for which they are exceeded."
    )
    cautious: CautiousPath | None = Field(description=ABOUT_CAUTIOUS)
    steps: SatellitePathSteps = Field(description="Intermediate values.")


def _fades(weather: Weather, outage: PathOutage) -> list[SatelliteFade]:
    fades = weather.fades(np.array(_SHOWN_PERCENTS))
    return [
        SatelliteFade(
            time_percent=percent,
            rain_db=fades.rain_db[row],
            scintillation_db=fades.scintillation_db[row],
            attenuation_db=fades.attenuation_db[row],
            noise_rise_db=fades.noise_rise_db[row],
            weather_fade_db=outage.weather.depth_db(percent),
            with_shadowing_db=None if outage.driving is None else outage.required_margin_db(100 - percent),
        )
        for row, percent in enumerate(_SHOWN_PERCENTS)
    ]


def _cautious(worst: WorstCase, margin_db: float, time_basis: TimeBasis) -> CautiousPath:
    outage = worst.outage
    lost_percent = outage.percent(margin_db, worst_month=time_basis == "worst_month")
    return CautiousPath(
        left_out=worst.left_out,
        availability_percent=100 - lost_percent,
        unavailability_percent=lost_percent,
        annual_unavailability_percent=outage.percent(margin_db),
        worst_month_unavailability_percent=outage.percent(margin_db, worst_month=True),
        fades=_fades(worst.weather, outage),
    )


def _out_of_reach(outage: PathOutage) -> str:
    limit = "P.618 ends at 0.001 % of the year" if outage.driving is None else "P.681 ends at 1 % of the road"
    return f"No margin can be shown to meet the objective, because {limit}."


def _given_margin_db(path: SatellitePath, weather: Weather) -> float | None:
    """The margin over a clear sky that the request gives, if it gives one."""
    if path.link_budget is not None:
        return path.budget_margin_db(path.link_budget) - weather.clear_gas_db
    if path.margin_db is not None and path.margin_over == "free_space":
        return path.margin_db - weather.clear_gas_db
    return path.margin_db


def predict(
    path: SatellitePath, objective: Objective, time_basis: TimeBasis, accepted: Collection[str]
) -> SatellitePathReply:
    """A path's reply. Without a margin, it describes the path at the margin that is required, and has no verdict."""
    is_monthly = time_basis == "worst_month"
    elevation_deg = path.elevation()
    rain, rain_steps = path.rain(elevation_deg)
    n_wet = path.from_map(WET_REFRACTIVITY, "n_wet") if path.n_wet is None else path.n_wet
    weather = path.weather(rain, n_wet)
    outage = PathOutage(weather.curve(), path.driving(elevation_deg))

    worst = worst_case(path, weather, outage, accepted)

    warnings = notes.weather_warnings(path, weather, worst.left_out)
    warnings += notes.terminal_warnings(path, outage, elevation_deg, worst.left_out)
    required_db = None
    if objective.objective_percent is not None:
        required_db = worst.outage.required_margin_db(objective.objective_percent, worst_month=is_monthly)
        if required_db is None:
            warnings.append(Caveat(code="objective_beyond_method", message=_out_of_reach(outage)))
    margin_db = _given_margin_db(path, weather)
    if margin_db is None:
        if required_db is None:
            raise InputError(_out_of_reach(outage), "objective_percent", code="out_of_range")
        margin_db = required_db
        objective = Objective()  # That margin meets the objective by its making, so there is nothing to judge.
    if required_db is not None and path.margin_over == "free_space":
        required_db += weather.clear_gas_db
    if outage.is_bound(margin_db):
        warnings.append(notes.bound_warning(outage, margin_db))

    annual_percent = outage.percent(margin_db)
    month_percent = outage.percent(margin_db, worst_month=True)
    lost_percent = month_percent if is_monthly else annual_percent
    cautious = _cautious(worst, margin_db, time_basis) if worst.left_out else None
    return SatellitePathReply(
        **objective.verdict(100 - lost_percent),
        cautious=cautious,
        time_basis=time_basis,
        annual_unavailability_percent=annual_percent,
        worst_month_unavailability_percent=month_percent,
        is_bound=outage.is_bound(margin_db),
        clear_sky_margin_db=margin_db,
        free_space_margin_db=margin_db + weather.clear_gas_db,
        required_margin_db=required_db,
        margin_over=path.margin_over,
        elevation_deg=elevation_deg,
        fades=_fades(weather, outage),
        steps=SatellitePathSteps(
            rain=rain_steps,
            n_wet=n_wet,
            scintillation_sigma_db=weather.scintillation_sigma_db,
            clear_sky_gas_db=weather.clear_gas_db,
            humid_gas_db=weather.humid_gas_db,
            cloud_db=weather.cloud_db,
        ),
        method=notes.METHOD,
        supporting_methods=notes.supporting_methods(path, worst.left_out),
        warnings=warnings,
    )


_LONDON = {
    "latitude_deg": 51.5,
    "longitude_deg": -0.14,
    "earth_height_km": 0.03,
    "rain_rate_mm_h": 26.5,
    "rain_height_km": 2.45,
    "n_wet": 50.4,
    "cloud_liquid_kg_m2": 0.4,
}
KU_DOWNLINK = _LONDON | {
    "direction": "downlink",
    "frequency_mhz": 11_700,
    "space_longitude_deg": 28.2,
    "polarization_tilt_deg": 0,
    "antenna_diameter_m": 1.2,
    "noise_temperature_k": 140,
    "humid_gas_db": 0.2,
    "margin_db": 5,
}
_BUDGET = {"eirp_dbw": 12, "g_over_t_db_k": -9, "bandwidth_hz": 5000, "required_c_over_n_db": -2}
_L_BAND_CAR = _LONDON | {
    "direction": "uplink",
    "frequency_mhz": 1640,
    "space_longitude_deg": 25,
    "polarization_tilt_deg": 45,
    "terminal": "land_mobile",
    "roadside_percent": 20,
    "link_budget": _BUDGET,
}


@calculation(
    "availability/satellite-path",
    examples={
        "A Ku-band downlink in London": KU_DOWNLINK | {"objective_percent": 99.9},
        "An L-band terminal on a car, from its link budget": _L_BAND_CAR | {"objective_percent": 90},
    },
    heavy=True,  # It may have to read a map first.
)
def satellite_path(request: SatellitePathRequest) -> SatellitePathReply:
    """Availability of a path to a satellite

    The time for which rain, gases, cloud and scintillation together exceed a margin, with the noise that they add on a
    downlink, and the margin that an objective needs (P.618). A land mobile terminal adds roadside shadowing (P.681).
    A ship or an aircraft must also pass with a bound on sea multipath (P.682).
    Ionospheric scintillation is yours to add.
    """
    return predict(request, request, request.time_basis, request.accepted_codes())
