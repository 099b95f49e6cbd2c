"""Sun outages of a land earth station's downlink (M.828-2 § 2.5.1)."""

from collections.abc import Collection
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Annotated, Literal

from pydantic import Field

from app.calculations.availability.channel.assessed import Assessed
from app.calculations.availability.channel.sun_reply import SunOutage, SunOutages, SunTime
from app.calculations.availability.satellite_path.request import SatellitePath
from app.calculations.availability.worst_case import Omission
from app.calculations.core.citations import cite
from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import WHOLE
from app.calculations.propagation.common.fading import TimeBasis
from app.domain.availability import sun_outages as sun
from app.domain.availability.sun_position import satellite_direction
from app.domain.errors import Location

SUN_METHODS = (cite("M.828", "Annex 1, § 2.5.1"), cite("S.1525", "Annex 1"))
_LEFT_OUT: Omission = "sun_not_included"
_QUIET_SUN: Omission = "quiet_sun_assumed"
_LEAP_CYCLE = range(2025, 2029)
_FEEDER_LINKS_FROM_MHZ = 3000
"""Below C band, a downlink is a service link to a mobile earth station, even if that does not move."""


class SunSettings(Input):
    """Optional settings for a fixed downlink's sun outages."""

    station: Literal["land", "subscriber"] | None = Field(
        default=None,
        description="Whose station receives. M.828 counts sun outages only at a land earth station. By default a "
        "station is taken as one from 3 GHz, and as a subscriber's below.",
    )
    year: Annotated[int | None, WHOLE] = Field(
        default=None,
        ge=1970,
        le=2100,
        description="The year whose outages are counted and listed. By default the worst year of a leap-year cycle is "
        "counted, and the present year is listed.",
    )
    sun_temperature_k: float | None = Field(
        default=None,
        ge=3000,
        le=1e8,
        description="Brightness temperature of the Sun's disc at the downlink's frequency. By default the Sun is "
        "quiet: 42,400 K at 4 GHz and 18,600 K at 12 GHz. Below 6.3 GHz, the worst case then has an active Sun.",
    )


def is_fixed_downlink(path: SatellitePath) -> bool:
    """Whether a path ends at a receiver whose sun outages can be predicted."""
    return path.direction == "downlink" and path.terminal == "fixed"


def _is_land_station(path: SatellitePath, settings: SunSettings) -> bool:
    if settings.station is None:
        return path.frequency_mhz >= _FEEDER_LINKS_FROM_MHZ
    return settings.station == "land"


def with_sun_outages(
    assessed: Assessed,
    path: SatellitePath,
    margin_db: float,
    settings: SunSettings | None,
    place: Location,
    accepted: Collection[str],
    time_basis: TimeBasis,
) -> Assessed:
    """An assessment with the sun outages of `path` added, and listed on the last of its `paths`.

    `margin_db` is how far that path's own C/N may fall from a clear sky. Without any, the link is already down.
    """
    settings = settings or SunSettings()
    if path.ionosphere is not None:
        margin_db -= path.ionosphere.allowance_db or 0
    if not is_fixed_downlink(path) or not _is_land_station(path, settings) or margin_db <= 0:
        return assessed
    missing = [name for name in ("space_longitude_deg", "antenna_diameter_m") if getattr(path, name) is None]
    if missing and _LEFT_OUT in accepted:
        return assessed
    found = _predict(path, margin_db, settings, is_bound=bool(missing))
    *others, own = assessed.paths
    assessed = replace(assessed, paths=[*others, own.model_copy(update={"sun_outages": found})])

    def lost(time: SunTime) -> float:
        return time.worst_month_percent if time_basis == "worst_month" else time.annual_percent

    def with_caveat(code: Omission, message: str) -> Assessed:
        caveat = Caveat(code=code, message=message).within(*place, label=own.name)
        return replace(assessed, warnings=[*assessed.warnings, caveat], left_out=[*assessed.left_out, code])

    if missing and lost(found) > 0:
        message = (
            f"Sun outages count only in the worst case, as up to {found.annual_s / 60:,.0f} minutes a year. Give "
            f"{' and '.join(missing)} to compute them. If the satellite is not geostationary, add {_LEFT_OUT} to "
            "accept. If this is a subscriber's station, give its component sun_outages: {station: subscriber}."
        )
        return with_sun_time(with_caveat(_LEFT_OUT, message), 0, lost(found))
    if found.active_sun is not None and _QUIET_SUN not in accepted:
        message = (
            f"Sun outages take {found.annual_s / 60:,.0f} minutes a year with a quiet Sun. A verdict allows for "
            f"{found.active_sun.annual_s / 60:,.0f} minutes, as in a strong solar maximum."
        )
        return with_sun_time(with_caveat(_QUIET_SUN, message), lost(found), lost(found.active_sun))
    return with_sun_time(assessed, lost(found), lost(found))


def with_sun_time(assessed: Assessed, lost: float, worst_lost: float) -> Assessed:
    """An assessment with more time lost to the Sun, or less if it is negative."""
    lost, worst_lost = min(lost, assessed.percent), min(worst_lost, assessed.worst_case_percent)
    causes = dict(assessed.causes)
    if lost or worst_lost:
        causes["sun_outages"] = causes.get("sun_outages", 0) + lost
    return replace(
        assessed,
        percent=min(assessed.percent - lost, 100),
        worst_case_percent=min(assessed.worst_case_percent - worst_lost, 100),
        causes=causes,
        worst_case_sun_percent=assessed.worst_case_sun_percent + worst_lost,
    )


def _beam(path: SatellitePath, margin_db: float, sun_k: float) -> sun.SunInBeam:
    """The beam of the dish, or else of the budget's gain, or else the worst that there could be."""
    noise_k = path.noise_temperature_k
    assert noise_k is not None
    if path.antenna_diameter_m is not None:
        width_deg = sun.beamwidth_of_dish_deg(path.antenna_diameter_m, path.frequency_mhz / 1000)
    elif (gain_dbi := path.budget_gain_dbi()) is not None:
        width_deg = sun.beamwidth_of_gain_deg(gain_dbi)
    else:
        return sun.worst_beam(sun_k, noise_k, margin_db)
    return sun.SunInBeam(width_deg, sun_k, noise_k)


def _predict(path: SatellitePath, margin_db: float, settings: SunSettings, is_bound: bool) -> SunOutages:
    space_deg = path.space_longitude_deg
    longitudes = (0.0, 0.0) if space_deg is None or path.longitude_deg is None else (path.longitude_deg, space_deg)
    satellite = satellite_direction(path.latitude_deg, longitudes[0], path.earth_height_km, longitudes[1])

    def time_lost(beam: sun.SunInBeam) -> SunTime:
        radius_deg = beam.outage_radius_deg(margin_db)
        totals = [
            sun.time_lost(sun.transits(satellite, radius_deg, year), year, with_spare_day=is_bound)
            for year in (_LEAP_CYCLE if settings.year is None else [settings.year])
        ]
        annual = max(totals, key=lambda one: one.annual_percent)
        month = max(totals, key=lambda one: one.worst_month_percent)
        return SunTime(
            sun_temperature_k=beam.sun_k,
            beamwidth_deg=beam.beamwidth_deg,
            annual_s=annual.annual_s,
            annual_percent=annual.annual_percent,
            worst_month_s=month.worst_month_s,
            worst_month_percent=month.worst_month_percent,
        )

    active_k = settings.sun_temperature_k or sun.active_sun_k(path.frequency_mhz / 1000)
    sun_k = active_k if is_bound else settings.sun_temperature_k or sun.quiet_sun_k(path.frequency_mhz / 1000)
    beam = _beam(path, margin_db, sun_k)
    main = time_lost(beam)
    active = time_lost(replace(beam, sun_k=active_k)) if active_k > sun_k else main
    year = settings.year or datetime.now(UTC).year
    transits = [] if is_bound else sun.transits(satellite, beam.outage_radius_deg(margin_db), year)
    return SunOutages(
        **dict(main),
        is_bound=is_bound,
        margin_db=margin_db,
        active_sun=active if active.annual_s > main.annual_s else None,
        year=year,
        outages=[_listed(one, beam) for one in transits],
    )


def _listed(transit: sun.Transit, beam: sun.SunInBeam) -> SunOutage:
    start, peak, end = (
        (transit.peak + timedelta(seconds=side * transit.duration_s / 2 + 0.5)).replace(microsecond=0)
        for side in (-1, 0, 1)
    )
    return SunOutage(
        start_utc=start,
        peak_utc=peak,
        end_utc=end,
        duration_s=transit.duration_s,
        offset_deg=transit.offset_deg,
        noise_rise_db=beam.noise_rise_db(transit.offset_deg),
    )
