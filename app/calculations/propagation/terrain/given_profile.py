"""A profile that the request gives point by point, and how it is checked against the stations."""

from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import Latitude, Longitude
from app.calculations.core.rules import needs
from app.domain.arrays import Array, Ints
from app.domain.errors import InputError
from app.domain.propagation.terrestrial import alignment
from app.domain.propagation.terrestrial.alignment import Course
from app.domain.propagation.terrestrial.heights import LOWEST_LAND_M, is_no_data
from app.domain.propagation.terrestrial.paths import COASTAL_LAND, INLAND, SEA, Profile

Zone = Literal["inland", "coastal_land", "sea"]
ClutterHeight = Annotated[float, Field(ge=0, le=1000)]
ZONE_CODES: dict[Zone, int] = {"inland": INLAND, "coastal_land": COASTAL_LAND, "sea": SEA}
REVERSED = Caveat(code="profile_turned", message="The profile's coordinates start at the receiver, so it was reversed.")
DIRECTION_ASSUMED = Caveat(
    code="profile_direction_assumed",
    message="The track is taken to start at the transmitter. Give the stations' coordinates to have that checked.",
)
UNIT_UNCONFIRMED = Caveat(
    code="profile_unit_assumed",
    message="The profile's distances have no unit and are taken as km. Put the unit in the heading, or give the "
    "receiver's coordinates to confirm it.",
)
_STATE_UNITS = "State the units in the file's header, as in distance_m,height_m or distance_ft,height_ft."


class InlineProfile(Input):
    """Points from the transmitter to the receiver. In a plan: `{file: PATH}`."""

    distance_km: list[Annotated[float, Field(ge=0, le=10_000)]] = Field(
        min_length=3, description="Distance from the transmitter, d: 0, then increasing by at least 1 mm."
    )
    height_m: list[Annotated[float, Field(ge=-11_000, le=9000)]] = Field(
        description="Ground above sea level, h. Where it is the floor of the sea, the surface counts."
    )
    clutter_height_m: list[ClutterHeight] | None = Field(
        default=None, description="Representative height of the clutter at each point, R."
    )
    zone: list[Zone] | None = Field(
        default=None, description="Each point's radio-climatic zone: inland (A2), coastal (A1) or sea (B)."
    )
    latitude_deg: list[Latitude] | None = Field(
        default=None, description="Each point's latitude. The places show whether the profile starts at the receiver."
    )
    longitude_deg: list[Longitude] | None = Field(default=None, description="Each point's longitude.")
    distance_basis: Literal["stated", "places", "assumed_km", "assumed_m"] = Field(
        default="stated",
        description="Where the distances come from. The reader of a file sets this: `stated` if they had a unit, "
        "`places` if they follow from the points' places, and `assumed_km` or `assumed_m` if they had no unit. In the "
        "last three cases they must fit the stations' places.",
    )

    @model_validator(mode="after")
    def _same_points(self) -> Self:
        count = len(self.distance_km)
        for name in ("height_m", "clutter_height_m", "zone", "latitude_deg", "longitude_deg"):
            if (values := getattr(self, name)) is not None and len(values) != count:
                raise InputError(
                    f"{name} has {len(values)} values, and distance_km has {count}. Give one value for each point.",
                    name,
                )
        if self.latitude_deg or self.longitude_deg or self.distance_basis == "places":
            needs(self, ["latitude_deg", "longitude_deg"], "to place the points")
        return self

    def is_used_as_given(self) -> bool:
        """Whether it has no unit to confirm, no places to check and no height below sea level."""
        return self.distance_basis == "stated" and self.latitude_deg is None and min(self.height_m) >= 0

    def along(self, course: Course | None, warnings: list[Caveat]) -> Profile:
        """The profile from the transmitter on, in km. The course is None where the request has no places."""
        points = self._as_given()
        apart_km = None if course is None else course.apart_km
        if apart_km is not None and apart_km < alignment.SAME_PLACE_KM:
            # Stations at one place only set the climate, so there is nothing to check the profile against.
            course = None
            apart_km = None
        if self.distance_basis in ("assumed_km", "assumed_m"):
            points = replace(points, distance_km=self._in_confirmed_unit(points.distance_km, apart_km, warnings))
        length_km = float(points.distance_km[-1])
        if self.latitude_deg and self._starts_at_receiver(course, length_km, warnings):
            points = points.reversed()
        if apart_km is not None and alignment.is_unit_error(points.distance_km, apart_km):
            raise InputError(
                f"The profile is {length_km:.4g} km long, and the stations are {apart_km:.4g} km apart. Check the "
                "unit of its distances. If the receiver's coordinates only give a direction, give azimuth_deg instead.",
                "profile",
                code="profile_contradicts_stations",
            )
        return points

    def _as_given(self) -> Profile:
        """The points as arrays. Distances that do not rise from 0, and impossible heights, are refused."""
        count = len(self.distance_km)
        distance = np.fromiter(self.distance_km, float, count)
        height = np.fromiter(self.height_m, float, count)
        if distance[0] != 0:
            raise InputError("The profile must start at 0, at the transmitter.", "profile", "distance_km", 0)
        if not (rising := distance[1:] - distance[:-1] >= 1e-6).all():
            raise InputError(
                "The distances must increase, by at least 1 mm from each point to the next.",
                "profile",
                "distance_km",
                int(rising.argmin()) + 1,
            )
        if height.min() < LOWEST_LAND_M:
            self._check_depths(height)
        clutter = np.zeros(count)
        if self.clutter_height_m is not None and any(self.clutter_height_m):
            clutter = np.fromiter(self.clutter_height_m, float, count)
        return Profile(distance, height, clutter, self._zone_codes())

    def _zone_codes(self) -> Ints:
        count = len(self.distance_km)
        if self.zone is None:
            return np.full(count, INLAND, np.int8)
        if self.zone.count(self.zone[0]) == count:  # One zone throughout is common, and much quicker to convert.
            return np.full(count, ZONE_CODES[self.zone[0]], np.int8)
        return np.fromiter(map(ZONE_CODES.get, self.zone), np.int8, count)

    def _check_depths(self, height_m: Array) -> None:
        """Refuse the first mark for missing data, or else the first point of land that is lower than any land."""
        for index in np.flatnonzero(is_no_data(height_m)).tolist():
            message = f"{height_m[index]:g} marks a point without data. Give its height, which is 0 at sea."
            raise InputError(message, "profile", "height_m", index, code="terrain_void")
        for index in np.flatnonzero(height_m < LOWEST_LAND_M).tolist():
            if self.zone and self.zone[index] != "sea":
                message = (
                    f"No land lies at {height_m[index]:g} m, and the point's zone is {self.zone[index]}. Correct the "
                    "height, or set the zone to sea."
                )
                raise InputError(message, "profile", "height_m", index, code="out_of_range")

    def _in_confirmed_unit(self, distance_km: Array, apart_km: float | None, warnings: list[Caveat]) -> Array:
        """Distances that had no unit, in km. They are read as km or as m, whichever fits the stations' distance."""
        written = distance_km * 1000 if self.distance_basis == "assumed_m" else distance_km
        opening = f"The profile's distances run to {written[-1]:g} without a unit"
        if apart_km is None:
            if alignment.could_be_metres(written):
                message = f"{opening}, and without the receiver's coordinates they could be km or m. {_STATE_UNITS}"
                raise InputError(message, "profile", code="ambiguous")
            warnings.append(UNIT_UNCONFIRMED)
            return written
        unit_km = alignment.confirmed_unit_km(float(written[-1]), apart_km)
        if unit_km is None:
            message = (
                f"{opening}. Neither km nor m fits the stations, which are {apart_km:.4g} km apart. {_STATE_UNITS}"
            )
            raise InputError(message, "profile", code="profile_contradicts_stations")
        return (written * unit_km).round(12)

    def _starts_at_receiver(self, course: Course | None, length_km: float, warnings: list[Caveat]) -> bool:
        """Whether the points' places start at the receiver. A track that misses the stations is refused."""
        is_track = self.distance_basis == "places"
        if course is None:
            if is_track:
                warnings.append(DIRECTION_ASSUMED)
            return False
        lat = np.array(self.latitude_deg)
        lon = np.array(self.longitude_deg)
        forward_km = course.miss_km(lat, lon, length_km)
        backward_km = course.miss_km(lat[::-1], lon[::-1], length_km)
        miss_km = min(forward_km, backward_km)
        tolerance_km = alignment.tolerance_km(length_km)
        message = (
            f"The profile runs from {lat[0]:.5f}, {lon[0]:.5f} to {lat[-1]:.5f}, {lon[-1]:.5f}. One of these is "
            f"{miss_km:.3g} km from its end of the path. Check that the profile is for this path."
        )
        if is_track and miss_km > tolerance_km:
            raise InputError(message, "profile", code="profile_contradicts_stations")
        if miss_km > (alignment.NEAR_STATION_KM if is_track else tolerance_km):
            warnings.append(Caveat(code="profile_ends_differ", message=message))
        # Ends that fit only roughly still show the direction, as long as each is in its own half of the path.
        is_backward = backward_km < min(forward_km, length_km / 2)
        if is_backward:
            warnings.append(REVERSED)
        return is_backward
