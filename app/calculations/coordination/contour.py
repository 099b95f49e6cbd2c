"""Separation distances round a station, as GeoJSON."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.coordination.separation import FLAT_EXAMPLE, LossCriterion, Separation, separation_along
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Input, Method, Notice, Output, Result
from app.calculations.core.quantities import Latitude, Longitude
from app.calculations.core.rules import distinct, unused
from app.calculations.core.validation import validate
from app.calculations.core.work import Work, radial_work, total
from app.calculations.interference.earth_station import PointedEarthStation
from app.calculations.propagation.p1546 import Sections
from app.calculations.propagation.radial import ByDistance
from app.calculations.propagation.terrain import Placed, Terrain
from app.domain.arrays import Array
from app.domain.contours import outline
from app.domain.errors import Fault, InputError, RefusalError, located
from app.domain.interference.earth_station import off_axis_deg

LONGEST_KM = 5000.0


class ContourRadial(Input):
    """What differs on one azimuth."""

    azimuth_deg: float = Field(ge=0, lt=360, description="East of true north.")
    required_loss_db: float | None = Field(default=None, ge=0, le=1000, description="The loss needed on it, in all.")
    profile: Terrain | None = Field(default=None, description="Its terrain, for P.452, P.1812 and P.1546.")
    path: Sections | None = Field(default=None, description="Its sections, for P.1546.")

    def changes(self) -> dict[str, Any]:
        """The fields of the method's request that it replaces."""
        return {
            name: value for name, value in self if value is not None and name not in ("azimuth_deg", "required_loss_db")
        }


class ContourRequest(LossCriterion):
    """A fixed station, and the path that is turned round it."""

    latitude_deg: Latitude = Field(description="The station's latitude.")
    longitude_deg: Longitude = Field(description="The station's longitude.")
    propagation: ByDistance = Field(
        discriminator="method",
        description="A `method` and its request, without places. Its transmitter is the station.",
    )
    azimuth_step_deg: Annotated[float, Field(ge=0.25, le=120)] | None = Field(
        default=5, description="The step from north. Null uses only the azimuths of `radials`."
    )
    radials: list[ContourRadial] = Field(default_factory=list, max_length=1440, description="Azimuths that differ.")
    earth_station: PointedEarthStation | None = Field(
        default=None, description="The station's dish. Its gain on each azimuth is added to the loss needed at 0 dBi."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        distinct((radial.azimuth_deg for radial in self.radials), "radials", "azimuth_deg")
        if self.azimuth_step_deg is None and len(self.radials) < 3:
            raise InputError("Without a step, give at least three radials.", "radials")
        fields = type(self.propagation).model_fields
        with located("propagation"):
            unused(self.propagation, Placed.model_fields.keys() & fields.keys(), "in a contour, which places each path")
        for index, radial in enumerate(self.radials):
            with located("radials", index):
                unused(radial, radial.changes().keys() - fields.keys(), f"with {self.propagation.method}")
        return self

    def all_radials(self) -> list[ContourRadial]:
        """The radials of the step and those that are given, in order."""
        steps = np.arange(0, 360 - 1e-9, self.azimuth_step_deg).round(9).tolist() if self.azimuth_step_deg else []
        found = {azimuth: ContourRadial(azimuth_deg=azimuth) for azimuth in steps}
        return [radial for _, radial in sorted((found | {one.azimuth_deg: one for one in self.radials}).items())]

    def path_on(self, radial: ContourRadial) -> dict[str, Any]:
        """The fields of the method's request on one azimuth."""
        given = {name: getattr(self.propagation, name) for name in self.propagation.model_fields_set}
        if isinstance(self.propagation, Placed):
            given |= {"tx_latitude_deg": self.latitude_deg, "tx_longitude_deg": self.longitude_deg}
            given["azimuth_deg"] = radial.azimuth_deg
        return given | radial.changes()

    def work(self) -> Work:
        paths = (self.propagation.model_copy(update=self.path_on(radial)) for radial in self.all_radials())
        return total(radial_work(path.work()) for path in paths)


class RadialSeparation(Separation):
    """The separation on one azimuth."""

    azimuth_deg: float = Field(description="East of true north.")


class ContourGeometry(Output):
    """A GeoJSON geometry: a MultiPolygon where the date line cuts it."""

    type: Literal["Polygon", "MultiPolygon"] = Field(description="The kind of geometry.")
    coordinates: list[list[list[float]]] | list[list[list[list[float]]]] = Field(description="Longitude, latitude.")


class ContourReply(Result):
    """The area within which the criterion may not hold."""

    max_distance_km: float | None = Field(description="The greatest separation; null if one is beyond its path.")
    latitude_deg: float = Field(description="The station's latitude.")
    longitude_deg: float = Field(description="The station's longitude.")
    radials: list[RadialSeparation] = Field(description="For each azimuth.")
    geometry: ContourGeometry = Field(
        description="Through each `safe_from_km`, or the end of a path that is too short."
    )


@calculation(
    "coordination/contour",
    examples={
        "An earth station beside the date line": {
            "latitude_deg": -16.8,
            "longitude_deg": 179.9,
            "azimuth_step_deg": 15,
            "required_loss_db": 165,
            "earth_station": {"max_gain_dbi": 52, "azimuth_deg": 280, "elevation_deg": 10},
            "propagation": FLAT_EXAMPLE,
        }
    },
)
def contour(request: ContourRequest) -> ContourReply:
    """Separation contour

    The separation distance on each azimuth round a station, and the area within as GeoJSON.
    """
    warnings: list[Notice] = []
    needed, radials = request.needed_db(warnings), request.all_radials()
    azimuths = np.array([radial.azimuth_deg for radial in radials])
    gains: Array = np.zeros(len(radials))
    if dish := request.earth_station:
        with located("earth_station"):
            angles = off_axis_deg(dish.azimuth_deg, dish.elevation_deg, azimuths, 0.0)
            gains = dish.gain_dbi(request.propagation.frequency_mhz, angles)
    found, methods = [], []
    for radial, gain in zip(radials, gains.tolist(), strict=True):
        required = needed + gain if radial.required_loss_db is None else radial.required_loss_db
        one, method = _along(request, radial, required, warnings)
        found.append(one)
        methods.append(method)
    reach = np.array([one.safe_from_km or one.examined_km for one in found])
    if reach.max() > LONGEST_KM:
        raise InputError(
            f"The contour reaches {reach.max():g} km; it can be drawn up to {LONGEST_KM:g} km.", "propagation"
        )
    rings = outline(request.latitude_deg, request.longitude_deg, azimuths, reach)
    distances = [one.separation_distance_km for one in found]
    return ContourReply(
        max_distance_km=None if None in distances else max(distance or 0.0 for distance in distances),
        latitude_deg=request.latitude_deg,
        longitude_deg=request.longitude_deg,
        radials=found,
        geometry=ContourGeometry(type="Polygon", coordinates=rings)
        if len(rings) == 1
        else ContourGeometry(type="MultiPolygon", coordinates=[[ring] for ring in rings]),
        method=methods[0],
        warnings=list({notice.message: notice for notice in warnings}.values()),
    )


def _along(
    request: ContourRequest, radial: ContourRadial, required_db: float, notes: list[Notice]
) -> tuple[RadialSeparation, Method]:
    def place(fault: Fault) -> Fault:
        own = fault.location and fault.location[0] in radial.changes()
        where = ("radials", request.radials.index(radial)) if own else ("propagation",)
        return replace(
            fault, location=where + fault.location, message=f"On azimuth {radial.azimuth_deg:g}°: {fault.message}"
        )

    try:
        curve = validate(type(request.propagation), request.path_on(radial)).curve()
    except RefusalError as error:
        raise error.amend(place) from None
    return RadialSeparation(azimuth_deg=radial.azimuth_deg, **separation_along(curve, required_db, notes)), curve.method
