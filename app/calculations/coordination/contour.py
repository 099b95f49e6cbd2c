"""Separation distances around a station, as GeoJSON."""

from dataclasses import replace
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.coordination.radials import Area, AroundStation, OnAzimuth, Reach, azimuths_and_reaches, clockwise
from app.calculations.coordination.separation import (
    FLAT_EXAMPLE,
    NOT_BEFORE_BEAM,
    Separation,
    also_over_sea,
    curve_over_sea,
    separation_fields,
    separation_warnings,
)
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import once_each
from app.calculations.core.rules import unused
from app.calculations.core.validation import validate
from app.calculations.core.work import Work, radial_work, total
from app.calculations.propagation.choice import ByContourMethod, holds_long_term
from app.calculations.propagation.common.loss import Curve, DistanceModel
from app.calculations.propagation.p1546 import Sections
from app.calculations.propagation.surroundings import WithSurroundings
from app.calculations.propagation.terrain.profile import Placed, Terrain
from app.domain.arrays import Array
from app.domain.contours import stretches
from app.domain.errors import Fault, InputError, RefusalError, located
from app.domain.interference.separation import separation

LONGEST_KM = 5000.0


class ContourRadial(OnAzimuth):
    """Path parameters that differ on one azimuth."""

    profile: Terrain | None = Field(
        default=None, description="Terrain profile on this azimuth, for P.452, P.1812 and P.1546."
    )
    path: Sections | None = Field(default=None, description="Land and sea sections on this azimuth, for P.1546.")


class ContourRequest(WithAccept, AroundStation, WithSurroundings):
    """A fixed station, and the path to sweep around it."""

    propagation: ByContourMethod = Field(
        discriminator="method",
        description="A `method` and its request, without places. The station is its transmitter.",
    )
    radials: list[ContourRadial] = Field(
        default_factory=list,
        max_length=1440,
        description="Azimuths with their own terrain or required loss. An azimuth step between two of them takes the "
        "worse result.",
    )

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

    def path_on(self, radial: ContourRadial, azimuth_deg: float) -> dict[str, Any]:
        """The fields of the method's request on an azimuth, with the ground of a radial."""
        given = {name: getattr(self.propagation, name) for name in self.propagation.model_fields_set}
        if isinstance(self.propagation, Placed):
            given |= {"tx_latitude_deg": self.latitude_deg, "tx_longitude_deg": self.longitude_deg}
            given["azimuth_deg"] = azimuth_deg
        return given | radial.changes()

    def work(self) -> Work:
        grounds = self.grounds(self.radials, ContourRadial)
        paths = (self.path_on(radial, azimuth) for azimuth, radials in grounds.items() for radial in radials)
        return total(radial_work(self.propagation.model_copy(update=path).work()) for path in paths)


class RadialSeparation(Reach, Separation):
    """The separation on one azimuth."""

    def reach_km(self) -> float:
        return self.examined_km if self.safe_from_km is None else self.safe_from_km

    def rank(self) -> float:
        return np.inf if self.safe_from_km is None else self.safe_from_km


class ContourReply(Area):
    """The area within which the loss may be too small. It reaches to each `safe_from_km`, or to the end of a path."""

    max_distance_km: Annotated[
        float | None, NOT_BEFORE_BEAM, also_over_sea("radials[*].over_sea.separation_distance_km")
    ] = Field(description="Largest separation distance on any azimuth; null if one lies beyond the end of its path.")
    max_safe_from_km: Annotated[float | None, NOT_BEFORE_BEAM, also_over_sea("radials[*].over_sea.safe_from_km")] = (
        Field(
            description="Largest `safe_from_km` on any azimuth, the distance to plan with; null if one lies beyond "
            "the end of its path."
        )
    )
    radials: list[RadialSeparation] = Field(
        description="The result on each azimuth. The azimuth of the dish's beam is appended if the contour is farther "
        "out there than on the adjacent radials."
    )

    def known_stretches(self) -> list[tuple[Array, Array]]:
        """The azimuths and distances of each part of the contour that was found within the paths."""
        radials = clockwise(self.radials)
        is_found = np.array([radial.safe_from_km is not None for radial in radials])
        return stretches(*azimuths_and_reaches(radials), is_found)


@calculation(
    "coordination/contour",
    heavy=True,
    examples={
        "An earth station near a border, on level ground": {
            "latitude_deg": 52.2,
            "longitude_deg": 6.4,
            "azimuth_step_deg": 10,
            "required_loss_db": 163,
            "earth_station": {"max_gain_dbi": 52, "azimuth_deg": 130, "elevation_deg": 15},
            "propagation": FLAT_EXAMPLE,
        }
    },
)
def contour(request: ContourRequest) -> ContourReply:
    """Separation contour

    The separation distance on each azimuth around a station, and the area within as GeoJSON.
    """
    frequency_mhz = request.propagation.frequency_mhz
    criterion = request.criterion(frequency_mhz, request.earth_station, holds_long_term(request.propagation))
    warnings = criterion.warnings
    grounds = request.grounds(request.radials, ContourRadial)
    first_deg, (first_radial, *_) = next(iter(grounds.items()))
    first = _predict(request, first_radial, first_deg)

    def solve(radial: ContourRadial, azimuth_deg: float) -> RadialSeparation:
        # A method without places has the same curve on every azimuth.
        is_new = isinstance(request.propagation, Placed) and (radial is not first_radial or azimuth_deg != first_deg)
        path, curve, at_sea = _predict(request, radial, azimuth_deg) if is_new else first
        need = request.need(criterion.loss_db, radial, azimuth_deg, frequency_mhz, warnings)
        along = separation(curve.samples, curve.sampler, need)
        warnings.extend(separation_warnings(path, curve, along) + request.surroundings_caveats(path, curve))
        return RadialSeparation(azimuth_deg=azimuth_deg, **separation_fields(need, along, at_sea))

    found = request.sweep(grounds, solve, warnings)
    reach_km = max(one.reach_km() for one in found)
    if reach_km > LONGEST_KM:
        message = f"The contour reaches {reach_km:g} km; it can be drawn up to {LONGEST_KM:g} km. Shorten the path."
        raise InputError(message, "propagation")
    distances = [one.separation_distance_km for one in found if one.separation_distance_km is not None]
    is_closed = len(distances) == len(found)
    return ContourReply(
        max_distance_km=max(distances) if is_closed else None,
        max_safe_from_km=reach_km if is_closed else None,
        radials=found,
        frequency_mhz=frequency_mhz,
        **request.area(found),
        method=first.curve.method,
        supporting_methods=criterion.methods + request.surroundings_methods(),
        warnings=once_each(warnings),
    )


class _Prediction(NamedTuple):
    path: DistanceModel
    curve: Curve
    at_sea: Curve | None


def _predict(request: ContourRequest, radial: ContourRadial, azimuth_deg: float) -> _Prediction:
    """The loss along one azimuth. A fault is reported in the radial if that gave the field, and else in the path."""

    def place(fault: Fault) -> Fault:
        is_of_radial = len(fault.location) > 0 and fault.location[0] in radial.changes()
        azimuths = [one.azimuth_deg for one in request.radials]
        where = ("radials", azimuths.index(radial.azimuth_deg)) if is_of_radial else ("propagation",)
        return replace(fault, location=where + fault.location, message=f"On azimuth {azimuth_deg:g}°: {fault.message}")

    try:
        path = validate(type(request.propagation), request.path_on(radial, azimuth_deg))
        curve = request.surrounded(path.curve())
        return _Prediction(path, curve, curve_over_sea(request, path, curve))
    except RefusalError as error:
        raise error.amend(place) from None
