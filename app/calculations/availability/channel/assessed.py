"""The availability of one component of a channel, with its causes and the predictions behind it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pydantic import Field

from app.calculations.availability.channel.causes import Cause
from app.calculations.availability.channel.series_path import SeriesPath
from app.calculations.availability.channel.sites import Site
from app.calculations.availability.channel.sun_reply import SunOutages
from app.calculations.availability.satellite_path.reply import SatellitePathReply
from app.calculations.availability.worst_case import Omission, SharedRain
from app.calculations.core.basis import Figure, Margin
from app.calculations.core.models import Caveat, Method, Output


class PredictedPath(Output):
    """A component that is a path to a satellite."""

    name: str = Field(description="Name of the component, or its location in the request if it has no name.")
    prediction: SatellitePathReply = Field(description="The reply of `availability/satellite-path` for this path.")
    sun_outages: SunOutages | None = Field(
        default=None, description="Sun outages of a land earth station, which `prediction` does not include."
    )


class PredictedTransponder(Output):
    """The clear-sky ratios of a component that is an uplink and a downlink through a transponder."""

    name: str = Field(description="Name of the component, or its location in the request if it has no name.")
    uplink_c_over_n_db: Figure[float] = Field(description="C/N of the uplink alone in a clear sky.")
    downlink_c_over_n_db: Figure[float] = Field(description="C/N of the downlink alone in a clear sky.")
    clear_sky_c_over_n_plus_i_db: Figure[float] = Field(description="End-to-end C/(N+I) without any fade.")
    clear_sky_margin_db: Margin[float] = Field(description="How far the end-to-end C/(N+I) may fall from a clear sky.")


@dataclass(frozen=True)
class Assessed:
    """A component's availability, with the path predictions that it is based on."""

    percent: float
    worst_case_percent: float
    """The availability with a worst-case value for each effect in `left_out`."""
    paths: Sequence[PredictedPath] = ()
    transponders: Sequence[PredictedTransponder] = ()
    warnings: Sequence[Caveat] = ()
    left_out: Sequence[Omission | SharedRain] = ()
    sites: Sequence[tuple[Site, Site]] = ()
    """The paths that must all work, each nominal and in the worst case."""
    in_series: Sequence[SeriesPath] = ()
    """The paths and legs that must all work, any of which another member of a group may share."""
    equipment_percent: float = 100
    """The availability of what has no path and is in series with the rest."""
    methods: Sequence[Method] = ()
    """The methods that join the paths."""
    causes: Mapping[Cause, float] = field(default_factory=dict)
    """The unavailability by cause, which sums to 100 minus `percent`."""
    worst_case_sun_percent: float = 0
    """The time that sun outages take from `worst_case_percent`."""


def left_out_of(parts: Sequence[Assessed]) -> list[Omission | SharedRain]:
    """The effects that any of the components omits."""
    return sorted({kind for part in parts for kind in part.left_out})
