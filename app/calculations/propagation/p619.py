"""Paths between the ground and space (ITU-R P.619-5)."""

import math
from typing import Literal

import numpy as np
from pydantic import Field

from app.calculations.core.declaration import calculation
from app.calculations.core.models import Method, Notice, Result
from app.calculations.propagation.loss import LossReply, PathModel
from app.calculations.propagation.p619_path import P619Request
from app.domain.errors import InputError
from app.domain.propagation.atmosphere import Atmosphere
from app.domain.propagation.p619 import geometry, scintillation, surroundings
from app.domain.propagation.p619.polarization import TYPICAL_DB
from app.domain.sphere import arc_and_bearing

METHOD = Method(
    recommendation="ITU-R P.619",
    edition="5",
    section="Annex 1, §§ 2 and 3, Attachments A to E",
    note="Clear air in the P.835 mean global atmosphere, without ionospheric scintillation or rain scatter. The parts "
    "are checked against other programs; no official case checks the totals.",
)
POLARIZATION_ASSUMED = Notice(
    code="polarization_assumed",
    message="The totals hold 3 dB for polarisation mismatch. A matched interferer has none: give `polarization`.",
)
NO_SCINTILLATION = Notice(
    code="scintillation_not_included",
    message="The method for scintillation holds from 4 GHz and 5°. The single-entry loss leaves it out, so it is too "
    "great for small time percentages and too small for great ones.",
)
ONLY_MULTIPLE = Notice(
    code="not_in_single_entry",
    message="Clutter and building entry count only in the multiple-entry total. Give `entry: multiple` to use it.",
)


class P619Reply(Result):
    """The losses of a path. All are null if the space station is below the horizon."""

    visible: bool = Field(description="Whether the refracted ray clears the smooth Earth.")
    basic_transmission_loss_db: float | None = Field(default=None, description="The total that `entry` names.")
    single_entry_loss_db: float | None = Field(default=None, description="Lbfs + Axp + Ag + Abs + As + Ldtb.")
    multiple_entry_loss_db: float | None = Field(default=None, description="Lbfs + Axp + Ag + Abs + Lc + Lbe + Ldtb.")
    distance_km: float = Field(description="The straight line, Dts.")
    azimuth_deg: float = Field(description="Of the space station, east of true north.")
    free_space_elevation_deg: float = Field(description="Of the straight line, θ0.")
    apparent_elevation_deg: float | None = Field(default=None, description="With refraction, θ; from 10° it is θ0.")
    free_space_loss_db: float | None = Field(default=None, description="Lbfs.")
    polarization_loss_db: float | None = Field(default=None, description="Axp.")
    gas_loss_db: float | None = Field(default=None, description="Ag, along the bent ray.")
    beam_spreading_loss_db: float | None = Field(default=None, description="Abs; 0 from 10°.")
    scintillation_loss_db: float | None = Field(
        default=None, description="As; negative for an enhancement, and null below 4 GHz or 5°."
    )
    diffraction_loss_db: float | None = Field(default=None, description="Ldtb, with ducting; 0 without an obstacle.")
    clutter_loss_db: float | None = Field(default=None, description="Lc; 0 unless it is asked for.")
    building_entry_loss_db: float | None = Field(default=None, description="Lbe; 0 outdoors.")


EXAMPLE = {
    "frequency_mhz": 19_000,
    "earth_latitude_deg": 46.95,
    "earth_longitude_deg": 7.44,
    "earth_height_km": 0.55,
    "space_latitude_deg": 0,
    "space_longitude_deg": -55,
    "space_height_km": 35_786,
    "time_percent": 20,
    "n_wet": 45,
    "earth_gain_dbi": 10,
    "polarization": {"loss_db": 0},
}


@calculation("propagation/p619", examples={"A low geostationary satellite": EXAMPLE})
def p619(request: P619Request) -> P619Reply:
    """P.619: between the ground and space

    Free space, gases along the bent ray, beam spreading, scintillation and polarisation mismatch, with an obstacle,
    clutter and building entry where they are given. It holds from Earth to space and from space to Earth alike.
    """
    places = (
        request.earth_latitude_deg,
        request.earth_longitude_deg,
        request.space_latitude_deg,
        request.space_longitude_deg,
    )
    arc, bearing = arc_and_bearing(*np.radians(places))
    line, f = geometry.Line(request.earth_height_km, request.space_height_km, float(arc)), request.frequency_mhz / 1000
    known = {
        "distance_km": line.distance_km,
        "azimuth_deg": math.degrees(bearing),
        "free_space_elevation_deg": line.elevation_deg,
        "method": METHOD,
    }
    parts = _through_air(line, Atmosphere(f))
    if parts is None:
        message = f"The space station is below the horizon, at {line.elevation_deg:.2f}°. P.619 gives no loss there."
        return P619Reply.model_validate(
            known | {"visible": False, "warnings": [Notice(code="below_horizon", message=message)]}
        )
    elevation, spreading, gas = parts
    both = {
        "free_space_loss_db": 92.45 + 20 * math.log10(f * line.distance_km),
        "polarization_loss_db": request.polarization.mismatch_db(f) if request.polarization else TYPICAL_DB,
        "gas_loss_db": gas,
        "beam_spreading_loss_db": spreading,
        "diffraction_loss_db": _obstacle_db(request, elevation),
    }
    local, flicker = _local_db(request, elevation), None
    if f >= scintillation.LOWEST_GHZ and line.elevation_deg >= scintillation.LOWEST_DEG:
        given = request.n_wet, request.earth_gain_dbi, request.time_percent
        flicker = scintillation.scintillation_db(f, line.elevation_deg, *given)
    totals = {
        "single_entry_loss_db": sum(both.values()) + (flicker or 0),
        "multiple_entry_loss_db": sum(both.values()) + sum(local.values()),
    }
    warnings = [POLARIZATION_ASSUMED] * (request.polarization is None)
    if request.entry == "single":
        warnings += [NO_SCINTILLATION] * (flicker is None) + [ONLY_MULTIPLE] * any(local.values())
    rest = {
        "visible": True,
        "basic_transmission_loss_db": totals[f"{request.entry}_entry_loss_db"],
        "apparent_elevation_deg": elevation,
        "scintillation_loss_db": flicker,
        "warnings": warnings,
    }
    return P619Reply.model_validate(known | both | local | totals | rest)


def _through_air(line: geometry.Line, air: Atmosphere) -> tuple[float, float, float] | None:
    """The apparent elevation and the losses by beam spreading and gases; None below the horizon."""
    if line.elevation_deg < 0 and line.beyond_horizon(air):
        return None
    too_high = line.elevation_deg < geometry.STRAIGHT_FROM_DEG and line.earth_km > geometry.HIGHEST_STATION_KM
    if too_high or line.elevation_deg < geometry.LOWEST_DEG:
        message = (
            f"The space station is in sight at {line.elevation_deg:.2f}°. Below 10°, P.619's refraction holds only "
            "down to -1° and for an earth station up to 3 km high."
        )
        raise InputError(message, "earth_height_km", code="out_of_range")
    elevation, spreading = line.refraction()
    ray = line.ray(air, elevation)
    return (elevation, spreading, float(ray.absorption_db[0])) if ray else None


def _obstacle_db(request: P619Request, elevation_deg: float) -> float:
    if request.obstacle is None:
        return 0.0
    f, distance, top = request.frequency_mhz / 1000, request.obstacle.distance_km, request.obstacle.height_km
    above_ray = top - geometry.ray_height_km(request.earth_height_km, elevation_deg, distance)
    rise = top - request.earth_height_km
    edge = surroundings.edge_db(f, math.hypot(distance, rise), above_ray * math.cos(math.radians(elevation_deg)))
    relief = surroundings.ducting_relief_db(f, request.time_percent, request.earth_latitude_deg, distance, rise)
    return max(edge - relief, 0)


def _local_db(request: P619Request, elevation_deg: float) -> dict[str, float]:
    f, locations, building = request.frequency_mhz / 1000, request.clutter_location_percent, request.building
    if locations and elevation_deg < 0:
        raise InputError("P.2108 § 3.3 starts at an elevation of 0°.", "clutter_location_percent", code="out_of_range")
    entry = building and surroundings.building_entry_db(f, elevation_deg, building.kind, building.probability_percent)
    return {
        "clutter_loss_db": surroundings.clutter_db(f, elevation_deg, locations) if locations else 0.0,
        "building_entry_loss_db": entry or 0.0,
    }


class ByP619(P619Request, PathModel):
    """A path by P.619."""

    method: Literal["p619"] = Field(description="The propagation method.")

    def loss(self) -> LossReply:
        reply = p619(self)
        if reply.basic_transmission_loss_db is None:
            raise InputError(f"{reply.warnings[0].message} Leave it out of the study.", code="below_horizon")
        return LossReply(
            basic_transmission_loss_db=reply.basic_transmission_loss_db, method=METHOD, warnings=reply.warnings
        )
