"""Separation distances round a station, as GeoJSON."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.coordination.around import Area, AroundStation, OnAzimuth
from app.calculations.coordination.separation import FLAT_EXAMPLE, Separation, separation_along
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Method, Notice, once_each
from app.calculations.core.rules import unused
from app.calculations.core.validation import validate
from app.calculations.core.work import Work, radial_work, total
from app.calculations.propagation.choice import RoundStation
from app.calculations.propagation.p1546 import Sections
from app.calculations.propagation.terrain import Placed, Terrain
from app.domain.errors import Fault, InputError, RefusalError, located

LONGEST_KM = 5000.0


class ContourRadial(OnAzimuth):
    """The ground on one azimuth, where it differs."""

    profile: Terrain | None = Field(default=None, description="Its terrain, for P.452, P.1812 and P.1546.")
    path: Sections | None = Field(default=None, description="Its sections, for P.1546.")


class ContourRequest(AroundStation):
    """A fixed station, and the path that is turned round it."""

    propagation: RoundStation = Field(
        discriminator="method",
        description="A `method` and its request, without places. Its transmitter is the station.",
    )
    radials: list[ContourRadial] = Field(default_factory=list, max_length=1440, description="Azimuths that differ.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.check_radials(self.radials)
        fields = type(self.propagation).model_fields
        with located("propagation"):
            unused(self.propagation, Placed.model_fields.keys() & fields.keys(), "in a contour, which places each path")
        for index, radial in enumerate(self.radials):
            with located("radials", index):
                unused(radial, radial.changes().keys() - fields.keys(), f"with {self.propagation.method}")
        return self

    def all_radials(self) -> list[ContourRadial]:
        """The radials of the step and those that are given, in order."""
        return self.with_steps(self.radials, ContourRadial)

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


class ContourReply(Area):
    """The area within which the criterion may not hold: to each `safe_from_km`, or to the end of its path."""

    max_distance_km: float | None = Field(description="The greatest separation; null if one is beyond its path.")
    radials: list[RadialSeparation] = Field(description="For each azimuth.")


@calculation(
    "coordination/contour",
    heavy=True,
    examples={
        "An earth station beside the date line": {
            "latitude_deg": -16.8,
            "longitude_deg": 179.9,
            "azimuth_step_deg": 15,
            "required_loss_db": 158,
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
    radials, found, methods = request.all_radials(), [], []
    needs = request.required_db(request.needed_db(warnings), radials, request.propagation.frequency_mhz)
    for radial, required in zip(radials, needs, strict=True):
        one, method = _along(request, radial, required, warnings)
        found.append(one)
        methods.append(method)
    reach = np.array([one.safe_from_km or one.examined_km for one in found])
    if reach.max() > LONGEST_KM:
        raise InputError(
            f"The contour reaches {reach.max():g} km; it can be drawn up to {LONGEST_KM:g} km.", "propagation"
        )
    distances = [one.separation_distance_km for one in found]
    return ContourReply(
        max_distance_km=None if None in distances else max(distance or 0.0 for distance in distances),
        radials=found,
        **request.area(radials, reach),
        method=methods[0],
        warnings=once_each(warnings),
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
