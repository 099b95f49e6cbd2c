"""What the requests and replies of P.452 and P.1812 share."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from app.calculations.core.basis import Figure
from app.calculations.core.models import Caveat, Output
from app.calculations.core.work import Work, admit_profile
from app.calculations.propagation.common.loss import per_path, records
from app.calculations.propagation.terrain.profile import Placed, Terrain
from app.datasets.kinds import DELTA_N, N0, Kind
from app.datasets.maps.refractivity import look_up
from app.domain.arrays import Array
from app.domain.interference.separation import Samples
from app.domain.propagation.ends import Ends, ground_ends
from app.domain.propagation.terrestrial.clear_air import Losses
from app.domain.propagation.terrestrial.link import Link, RefractivityMaps, Stations, link_of
from app.domain.propagation.terrestrial.paths import Paths, Profile

CoastDistance = Annotated[float, Field(ge=0, le=10_000)]
PATH_EXAMPLE: dict[str, Any] = {
    "tx_latitude_deg": 48.0,
    "tx_longitude_deg": 11.0,
    "rx_latitude_deg": 48.36,
    "rx_longitude_deg": 11.0,
    "tx_height_m": 30,
    "rx_height_m": 10,
    "polarization": "vertical",
    "delta_n": 45,
    "n0": 325,
    "profile": {
        "distance_km": [0, 5, 10, 15, 20, 25, 30, 35, 40],
        "height_m": [620, 600, 585, 640, 610, 560, 575, 530, 510],
        "zone": ["inland"] * 9,
    },
}


class ClearAirPath(Placed):
    """A path over terrain. The places fix its centre: half the profile's length from the transmitter."""

    profile: Terrain = Field(description="The terrain from the transmitter to the receiver.")
    polarization: Literal["horizontal", "vertical"] = Field(description="The polarisation.")
    tx_coast_distance_km: CoastDistance | None = Field(
        default=None,
        description="Distance over land from the transmitter to the coast, dct; by default from the zones.",
    )
    rx_coast_distance_km: CoastDistance | None = Field(
        default=None, description="Distance over land from the receiver to the coast, dcr; by default from the zones."
    )
    delta_n: float | None = Field(
        default=None, ge=0, le=150, description="Lapse rate of refractivity in N-units/km, ΔN; by default from the map."
    )
    n0: float | None = Field(
        default=None, ge=200, le=500, description="Refractivity at sea level in N-units, N0; by default from the map."
    )

    def work(self) -> Work:
        return {"path_points": self.point_count(self.profile)}

    def outward_azimuth_deg(self) -> float:
        """The path's azimuth at its transmitter."""
        return self.course().azimuth_deg

    def points_and_warnings(self) -> tuple[Profile, list[Caveat]]:
        """The profile, and the warnings about it, from one reading of the terrain."""
        admit_profile(self.point_count(self.profile))
        warnings: list[Caveat] = []
        points = self._surface(self.profile, warnings)
        return points, warnings + self._length_warnings(float(points.distance_km[-1]))


def _from_map(kind: Kind, latitude_deg: Array, longitude_deg: Array) -> Array:
    (values,) = look_up([kind], latitude_deg, longitude_deg)
    return values


INSTALLED_MAPS = RefractivityMaps(delta_n=partial(_from_map, DELTA_N), n0=partial(_from_map, N0))


def requested_link(requests: Sequence[ClearAirPath], paths: Paths, bearing_rad: Array | None = None) -> Link:
    """The link for a request on each path, or for one request on all paths.

    With `bearing_rad`, the paths take these directions in place of that of the request, as those of a map do.
    """
    courses = [request.course() for request in requests]
    if len(requests) == 1:
        lat, lon, bearing = courses[0].lat, courses[0].lon, courses[0].bearing
    else:
        lat, lon, bearing = np.array([(course.lat, course.lon, course.bearing) for course in courses]).T
    is_vertical = [request.polarization == "vertical" for request in requests]
    stations = Stations(
        frequency_ghz=per_path(requests, "frequency_mhz") / 1000,
        time_percent=per_path(requests, "time_percent"),
        tx_height_m=per_path(requests, "tx_height_m"),
        rx_height_m=per_path(requests, "rx_height_m"),
        vertical=is_vertical[0] if len(requests) == 1 else np.array(is_vertical),
        tx_latitude_rad=lat,
        tx_longitude_rad=lon,
        bearing_rad=bearing if bearing_rad is None else bearing_rad,
        tx_coast_km=per_path(requests, "tx_coast_distance_km"),
        rx_coast_km=per_path(requests, "rx_coast_distance_km"),
        delta_n=per_path(requests, "delta_n"),
        n0=per_path(requests, "n0"),
    )
    return link_of(paths, stations, INSTALLED_MAPS)


class ClearAirSteps(Output):
    """The path's parameters, and the loss by each mechanism."""

    path_type: Literal["line_of_sight", "trans_horizon"] = Field(
        description="Whether the antennas see each other at the median effective Earth radius."
    )
    distance_km: Figure[float] = Field(description="Length of the path, d.")
    path_centre_latitude_deg: Figure[float] = Field(description="Latitude of the path's centre, φ.")
    delta_n: Figure[float] = Field(description="Lapse rate of refractivity, ΔN, as given or from the map.")
    n0: Figure[float] = Field(description="Refractivity at sea level, N0, as given or from the map.")
    effective_earth_radius_km: Figure[float] = Field(description="Median effective radius of the Earth, ae.")
    beta0_percent: Figure[float] = Field(
        description="Time for which refractivity falls by over 100 N-units/km near the ground, β0."
    )
    sea_fraction: Figure[float] = Field(description="Part of the path that is over sea, ω, from 0 to 1.")
    longest_land_km: Figure[float] = Field(description="Longest unbroken stretch of land, coastal or inland, dtm.")
    longest_inland_km: Figure[float] = Field(description="Longest unbroken stretch inland, dlm.")
    tx_coast_distance_km: Figure[float] = Field(
        description="Distance over land from the transmitter to the coast, dct."
    )
    rx_coast_distance_km: Figure[float] = Field(description="Distance over land from the receiver to the coast, dcr.")
    tx_horizon_distance_km: Figure[float] = Field(description="Distance from the transmitter to its horizon, dlt.")
    rx_horizon_distance_km: Figure[float] = Field(description="Distance from the receiver to its horizon, dlr.")
    tx_horizon_angle_mrad: Figure[float] = Field(
        description="Elevation of the transmitter's horizon, or of a receiver in sight, θt."
    )
    rx_horizon_angle_mrad: Figure[float] = Field(
        description="Elevation of the receiver's horizon, or of a transmitter in sight, θr."
    )
    angular_distance_mrad: Figure[float] = Field(description="Angular distance of the path, θ.")
    tx_smooth_earth_height_m: Figure[float] = Field(
        description="Height of the smooth Earth at the transmitter, for diffraction, hstd."
    )
    rx_smooth_earth_height_m: Figure[float] = Field(
        description="Height of the smooth Earth at the receiver, for diffraction, hsrd."
    )
    tx_effective_height_m: Figure[float] = Field(
        description="Effective height of the transmitting antenna, for ducting, hte."
    )
    rx_effective_height_m: Figure[float] = Field(
        description="Effective height of the receiving antenna, for ducting, hre."
    )
    terrain_roughness_m: Figure[float] = Field(
        description="Greatest height of the terrain over the smooth Earth between the horizons, hm."
    )
    line_of_sight_loss_db: Figure[float] = Field(
        description="Line-of-sight loss that is not exceeded for the time percentage, Lb0p."
    )
    line_of_sight_beta0_loss_db: Figure[float] = Field(
        description="Line-of-sight loss that is not exceeded for β0 % of the time, Lb0β."
    )
    median_diffraction_loss_db: Figure[float] = Field(
        description="Median diffraction loss in excess of free space, Ld50."
    )
    diffraction_loss_db: Figure[float] = Field(
        description="Diffraction loss in excess of free space for the time percentage, Ldp."
    )
    troposcatter_loss_db: Figure[float] = Field(description="Basic transmission loss by troposcatter, Lbs.")
    ducting_loss_db: Figure[float] = Field(description="Basic transmission loss by ducting and layer reflection, Lba.")


def steps_of(link: Link, losses: Losses, **own: Any) -> list[dict[str, Any]]:
    """The fields of `ClearAirSteps` for each path, and a method's own."""
    path = losses.geometry
    pairs = {
        "coast_distance_km": link.coast_km,
        "horizon_distance_km": path.horizon_km,
        "horizon_angle_mrad": path.horizon_mrad,
        "smooth_earth_height_m": path.smooth_earth_m,
        "effective_height_m": path.effective_m,
    }
    rows = records(
        distance_km=path.distance_km,
        path_centre_latitude_deg=link.centre_latitude_deg,
        delta_n=link.delta_n,
        n0=link.n0,
        effective_earth_radius_km=path.median_radius_km,
        beta0_percent=losses.beta0_percent,
        sea_fraction=link.zones.sea_fraction,
        longest_land_km=link.zones.longest_land_km,
        longest_inland_km=link.zones.longest_inland_km,
        angular_distance_mrad=path.angular_distance_mrad,
        terrain_roughness_m=path.roughness_m,
        line_of_sight_loss_db=losses.line_of_sight_db,
        line_of_sight_beta0_loss_db=losses.line_of_sight_beta0_db,
        median_diffraction_loss_db=losses.median_diffraction_db,
        diffraction_loss_db=losses.diffraction_db,
        troposcatter_loss_db=losses.troposcatter_db,
        ducting_loss_db=losses.ducting_db,
        **{f"tx_{name}": at_tx for name, (at_tx, _) in pairs.items()},
        **{f"rx_{name}": at_rx for name, (_, at_rx) in pairs.items()},
        **own,
    )
    for row, beyond in zip(rows, path.trans_horizon.tolist(), strict=True):
        row["path_type"] = "trans_horizon" if beyond else "line_of_sight"
    return rows


def ends_of(request: ClearAirPath, steps: ClearAirSteps, rx_height_m: float) -> Ends:
    """The ends of a path, which leaves each antenna at its horizon angle, θt or θr."""
    tx_deg = math.degrees(steps.tx_horizon_angle_mrad / 1000)
    rx_deg = math.degrees(steps.rx_horizon_angle_mrad / 1000)
    return ground_ends(request.course(), steps.distance_km, tx_deg, rx_deg, rx_height_m)


def samples_of(losses: Losses, loss_db: Array) -> Samples:
    """The losses of a radial, each with the elevation θt at which its path leaves the transmitter."""
    tx_horizon_mrad, _ = losses.geometry.horizon_mrad
    return Samples(losses.geometry.distance_km, loss_db, np.degrees(tx_horizon_mrad / 1000))
