"""Point-to-area prediction from curves (ITU-R P.1546-6)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.citations import cite
from app.calculations.core.declaration import vectorised_calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Input, Output
from app.calculations.core.rules import needs, unused
from app.calculations.core.work import Work
from app.calculations.propagation.common.loss import Curve, DistanceModel, PathLoss, gather, records, smooth_curve
from app.calculations.propagation.p1812 import FieldReply
from app.calculations.propagation.terrain.given_profile import ClutterHeight
from app.calculations.propagation.terrain.profile import Placed, Terrain
from app.calculations.shared.place import NOT_IN_KM
from app.datasets.kinds import P1546_CURVES
from app.datasets.store import load
from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.interference.separation import Samples
from app.domain.propagation.ends import (
    elevation_over_level_ground_deg,
    elevation_over_terrain_deg,
    elevations_at_ends_deg,
    ground_ends,
)
from app.domain.propagation.terrestrial import p1546 as model
from app.domain.propagation.terrestrial import p1546_ground
from app.domain.propagation.terrestrial.alignment import Course
from app.domain.propagation.terrestrial.p1546_ground import Ground, Surfaces
from app.domain.propagation.terrestrial.paths import COASTAL_LAND, Profile

METHOD = cite("P.1546", "Annexes 5 and 6", note="Annex 7 is not applied.")
COAST_AS_SEA = Caveat(code="coast_as_sea", message="Coastal land counts as cold sea. Give `path` to decide otherwise.")
LOW_OVER_SEA = Caveat(code="low_antenna", message="Over sea, P.1546 is not reliable for h1 below 3 m (Annex 5, § 3.3).")
_WORK_WITHOUT_PROFILE = 100
"""A path without a profile counts as this many points."""


class PathSection(Input):
    """A section of the path."""

    zone: Literal["land", "cold_sea", "warm_sea"] = Field(
        description="Surface type of the section. If a path has both cold and warm sea, all of its sea counts as warm."
    )
    length_km: float = Field(ge=1e-4, le=1000, description="Length of the section.")


Sections = Annotated[list[PathSection], Field(min_length=1, max_length=1000)]


class P1546Request(WithAccept, Placed):
    """A path from a base station. Places check a profile, and are needed only to read tiles or to point a dish."""

    frequency_mhz: float = Field(ge=30, le=4000, description="Frequency, f.")
    time_percent: float = Field(
        ge=1, le=50, description="Percentage of time for which the field strength is exceeded, t."
    )
    location_percent: float = Field(
        default=50, ge=1, le=99, description="Percentage of locations at which the field strength is exceeded, q."
    )
    erp_kw: float = Field(
        default=1, ge=1e-12, le=1e6, description="Effective radiated power. It affects only the field strength."
    )
    tx_height_m: Annotated[float, NOT_IN_KM] = Field(
        ge=0, le=3000, description="Height of the transmitting antenna above ground, ha."
    )
    rx_height_m: float = Field(
        ge=1, le=3000, description="Height of the receiving antenna above ground, h2; at least 3 m at sea."
    )
    rx_environment: Literal["rural", "suburban", "urban", "dense_urban", "sea"] = Field(
        description="The surroundings of the receiver."
    )
    rx_clutter_height_m: ClutterHeight | None = Field(
        default=None, description="Height of the clutter around the receiver, R2; required in built-up areas."
    )
    tx_clutter_height_m: ClutterHeight | None = Field(
        default=None, description="Height of the clutter around the transmitter, R1; without it, no correction."
    )
    path: Sections | None = Field(
        default=None,
        description="The sections of land and sea, from the transmitter on. By default the profile's zones give them.",
    )
    tx_effective_height_m: float | None = Field(
        default=None,
        ge=-3000,
        le=3000,
        description="Without a profile, the effective height, heff: that of the antenna above the average ground from "
        "3 to 15 km out, or above the sea.",
    )
    profile: Terrain | None = Field(default=None, description="The terrain, if it is known. Its clutter is not used.")
    variability_area_width_m: float | None = Field(
        default=None,
        ge=1,
        le=100_000,
        description="With a profile, the variability area's width, wa; required unless `location_percent` is 50.",
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.rx_environment == "sea" and self.rx_height_m < 3:
            raise InputError(
                "At sea, P.1546 needs a receiving antenna height of at least 3 m.", "rx_height_m", code="out_of_range"
            )
        if self.rx_environment not in ("rural", "sea"):
            needs(self, ["rx_clutter_height_m"], "in a built-up area")
        if self.profile is None:
            needs(self, ["path"], "without a profile")
            unused(self, ["variability_area_width_m"], "without a profile")
        else:
            unused(self, ["tx_effective_height_m"], "with a profile")
            if self.location_percent != 50 and self.rx_environment != "sea":
                needs(self, ["variability_area_width_m"], "with a profile, unless location_percent is 50")
        return self

    def work(self) -> Work:
        if self.profile is None:
            return {"path_points": _WORK_WITHOUT_PROFILE}
        return {"path_points": self.point_count(self.profile)}


@dataclass(frozen=True)
class _Path:
    """A request, with its profile and its sections in the terms of the method."""

    request: P1546Request
    profile: Profile | None
    surfaces: Surfaces

    @classmethod
    def of(cls, request: P1546Request) -> "_Path":
        profile = None if request.profile is None else request.profile_of(request.profile)
        if request.path is None:
            assert profile is not None
            return cls(request, profile, Surfaces.of_profile(profile))
        surfaces = Surfaces.of_sections([(section.zone, section.length_km) for section in request.path])
        if profile is not None:
            surfaces.check_fits(profile)
        return cls(request, profile, surfaces)

    def whole(self) -> Ground:
        """The ground of the whole path."""
        if self.profile is None:
            return self.without_terrain(np.array([self.surfaces.length_km]))
        return p1546_ground.whole_path(self.profile, self.request.tx_height_m, self.request.rx_height_m, self.surfaces)

    def without_terrain(self, distance_km: Array) -> Ground:
        """The ground up to some distances, for a request that has no profile."""
        ground = p1546_ground.without_terrain(self.surfaces, distance_km, self.request.tx_effective_height_m)
        if self.surfaces.length_km > 3 or (ground.sea_fraction == 1).any():
            needs(self.request, ["tx_effective_height_m"], "beyond 3 km and over sea, without a profile")
        return ground

    def warnings(self, is_low_over_sea: bool) -> list[Caveat]:
        """What was assumed about the ground, and where the method is not reliable."""
        request = self.request
        warnings = []
        if request.profile is not None and self.profile is not None:
            if request.path is None and COASTAL_LAND in self.profile.zone:
                warnings.append(COAST_AS_SEA)
            warnings += request.terrain_warnings(request.profile, zones_count=request.path is None)
        if is_low_over_sea:
            warnings.append(LOW_OVER_SEA)
        return warnings


def solve(requests: Sequence[P1546Request], ground: Ground) -> model.Field:
    """The field for a request on each path, or for one request on all."""
    stations = model.Stations(
        frequency_mhz=gather(requests, "frequency_mhz"),
        time_percent=gather(requests, "time_percent"),
        tx_height_m=gather(requests, "tx_height_m"),
        rx_height_m=gather(requests, "rx_height_m"),
        environment=np.array([model.ENVIRONMENTS.index(request.rx_environment) for request in requests]),
        location_percent=gather(requests, "location_percent"),
        erp_kw=gather(requests, "erp_kw"),
        tx_clutter_m=gather(requests, "tx_clutter_height_m"),
        rx_clutter_m=gather(requests, "rx_clutter_height_m"),
        area_width_m=gather(requests, "variability_area_width_m"),
    )
    return model.p1546(partial(load, P1546_CURVES), stations, ground)


class P1546Steps(Output):
    """Annex 6 for 1 kW e.r.p. Below 1 km, steps 11 to 16 are at 1 km. A step that does not apply is null."""

    distance_km: Figure[float] = Field(description="Length of the path, d.")
    sea_fraction: Figure[float] = Field(description="Part of the path that is over sea, Fsea, from 0 to 1.")
    h1_m: Figure[float] = Field(description="The height of the transmitting antenna at which the curves are read, h1.")
    tx_effective_height_m: Figure[float | None] = Field(
        description="With a profile, the antenna's height above the average ground: heff, or hb below 15 km."
    )
    tx_clearance_angle_deg: Figure[float | None] = Field(
        description="Terrain clearance angle at the transmitter, θeff1."
    )
    rx_clearance_angle_deg: Figure[float | None] = Field(
        description="Terrain clearance angle at the receiver, θtca, before it is limited."
    )
    max_field_strength_dbuv_m: Figure[float] = Field(
        description="Greatest possible field strength, Emax, with the slope correction."
    )
    curve_field_strength_dbuv_m: Figure[float] = Field(
        description="Field strength from the curves, after interpolation and the mixed path (step 11)."
    )
    clearance_angle_correction_db: Figure[float | None] = Field(
        description="Correction for the receiver's terrain clearance angle (step 12)."
    )
    troposcatter_field_strength_dbuv_m: Figure[float | None] = Field(
        description="Field strength by tropospheric scatter, Ets (step 13)."
    )
    rx_height_correction_db: Figure[float] = Field(
        description="Correction for the height of the receiving antenna (step 14)."
    )
    tx_clutter_correction_db: Figure[float | None] = Field(
        description="Correction for clutter around the transmitter (step 15)."
    )
    slope_correction_db: Figure[float] = Field(description="Correction for the slope of the path (step 16).")
    location_sigma_db: Figure[float | None] = Field(description="Standard deviation with location, σL (step 18).")


class P1546Reply(FieldReply):
    """The field strength that is exceeded for percentages of time and locations."""

    steps: P1546Steps = Field(description="Intermediate values.")


@vectorised_calculation(
    "propagation/p1546",
    examples={
        "A broadcaster across a strait": {
            "frequency_mhz": 600,
            "time_percent": 10,
            "erp_kw": 10,
            "tx_height_m": 100,
            "tx_effective_height_m": 180,
            "rx_height_m": 10,
            "rx_environment": "rural",
            "path": [
                {"zone": "land", "length_km": 25},
                {"zone": "cold_sea", "length_km": 40},
                {"zone": "land", "length_km": 5},
            ],
        }
    },
)
def p1546(requests: Sequence[P1546Request]) -> list[P1546Reply]:
    """P.1546: point to area, from curves

    Field strength and loss from 30 to 4000 MHz over land, sea and mixed paths, with or without terrain. It needs the
    ITU's curves, which the operator adds with `radiorel data add`.
    """
    paths = [_Path.of(request) for request in requests]
    ground = Ground.joined([path.whole() for path in paths])
    field = solve(requests, ground)
    steps = records(
        distance_km=ground.distance_km,
        sea_fraction=ground.sea_fraction,
        h1_m=field.h1_m,
        tx_effective_height_m=np.where(ground.has_terrain, ground.effective_height_m, np.nan),
        tx_clearance_angle_deg=ground.tx_clearance_deg,
        rx_clearance_angle_deg=ground.rx_clearance_deg,
        max_field_strength_dbuv_m=field.max_field_db,
        curve_field_strength_dbuv_m=field.curve_db,
        clearance_angle_correction_db=field.clearance_correction_db,
        troposcatter_field_strength_dbuv_m=field.troposcatter_db,
        rx_height_correction_db=field.rx_height_correction_db,
        tx_clutter_correction_db=field.tx_clutter_correction_db,
        slope_correction_db=field.slope_correction_db,
        location_sigma_db=field.location_sigma_db,
    )
    results = records(basic_transmission_loss_db=field.loss_db, field_strength_dbuv_m=field.field_dbuv_m)
    return [
        P1546Reply(**result, steps=P1546Steps(**own), method=METHOD, warnings=path.warnings(is_low))
        for result, own, path, is_low in zip(results, steps, paths, field.low_over_sea.tolist(), strict=True)
    ]


class ByP1546(P1546Request, DistanceModel):
    """A path by P.1546."""

    method: Literal["p1546"] = Field(description="The propagation method.")

    def _known_course(self) -> Course | None:
        """None unless the request places the path, which P.1546 does not require."""
        has_start = None not in (self.tx_latitude_deg, self.tx_longitude_deg)
        return self.course() if has_start and self.has_one_direction() else None

    def outward_azimuth_deg(self) -> float | None:
        course = self._known_course()
        return None if course is None else course.azimuth_deg

    def loss(self) -> PathLoss:
        reply = p1546(self)
        length_km = reply.steps.distance_km
        tx_deg, rx_deg = elevations_at_ends_deg(_Path.of(self).profile, length_km, self.tx_height_m, self.rx_height_m)
        return PathLoss(reply, ground_ends(self._known_course(), length_km, tx_deg, rx_deg, self.rx_height_m))

    def curve(self) -> Curve:
        path = _Path.of(self)
        profile = path.profile
        if profile is None:
            return self._curve_without_terrain(path)
        ends, ground = p1546_ground.radial(profile, self.tx_height_m, self.rx_height_m, path.surfaces)
        field = solve([self], ground)
        elevation = elevation_over_terrain_deg(
            profile.distance_km, profile.height_m, ends, self.tx_height_m, self.rx_height_m
        )
        warnings = path.warnings(bool(field.low_over_sea.any()))
        return Curve(Samples(ground.distance_km, field.loss_db, elevation), METHOD, warnings, profile)

    def _curve_without_terrain(self, path: _Path) -> Curve:
        def sample(distance_km: Array) -> Samples:
            field = solve([self], path.without_terrain(distance_km))
            elevation = elevation_over_level_ground_deg(distance_km, self.tx_height_m, self.rx_height_m)
            return Samples(distance_km, field.loss_db, elevation)

        curve = smooth_curve(sample, model.FREE_SPACE_UP_TO_KM, path.surfaces.length_km, METHOD)
        field = solve([self], path.without_terrain(curve.samples.distance_km))
        curve.warnings.extend(path.warnings(bool(field.low_over_sea.any())))
        return curve
