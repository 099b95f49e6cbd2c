"""What contours share: the azimuths around a station, its dish, and the area as GeoJSON."""

from abc import abstractmethod
from bisect import bisect
from collections.abc import Callable, Sequence
from statistics import median_low
from typing import Annotated, Any, Literal, TypeVar

import numpy as np
from pydantic import Field

from app.calculations.antennas.dishes.earth_station import PointedEarthStation
from app.calculations.coordination.separation import LossCriterion
from app.calculations.core.basis import Figure
from app.calculations.core.models import Caveat, Input, Output, Result
from app.calculations.core.rules import distinct
from app.calculations.shared.place import OnTheGround, Place
from app.domain.arrays import Array
from app.domain.contours import Ring, gaps_deg, neighbours, outline
from app.domain.errors import InputError, located
from app.domain.interference.separation import Need

BEAM_BETWEEN = Caveat(
    code="beam_between_radials",
    message="The contour reaches farther on the azimuth of the dish's beam than on the radials beside it. Add a radial "
    "there.",
    location="radials",
)
_WIDEST_SECTOR_DEG = 45.0
"""Two radials that are this close describe the ground between them."""
_UNEVEN = 1.5
"""A gap that is wider than this many times the usual one may be left to the default on purpose."""


class OnAzimuth(Input):
    """Overrides for one azimuth."""

    azimuth_deg: float = Field(ge=0, lt=360, description="The direction from the station, east of true north.")
    required_loss_db: float | None = Field(
        default=None,
        ge=0,
        le=1000,
        description="The basic transmission loss needed on this azimuth, including all gains.",
    )

    def changes(self) -> dict[str, Any]:
        """The fields of the path that it replaces."""
        return {name: value for name, value in self if value is not None and name not in OnAzimuth.model_fields}


class Reach(Output):
    """The result on one azimuth."""

    azimuth_deg: Figure[float] = Field(description="The direction from the station, east of true north.")

    @abstractmethod
    def reach_km(self) -> float:
        """How far the contour lies from the station."""

    def rank(self) -> float:
        """Of several results on one azimuth, that of the highest rank is the worst."""
        return self.reach_km()


RadialT = TypeVar("RadialT", bound=OnAzimuth)
ReachT = TypeVar("ReachT", bound=Reach)


def clockwise(radials: Sequence[ReachT]) -> list[ReachT]:
    """The radials by rising azimuth. In a reply, the one on a dish's beam may come last."""
    return sorted(radials, key=lambda radial: radial.azimuth_deg)


def azimuths_and_reaches(radials: Sequence[Reach]) -> tuple[Array, Array]:
    """The azimuth of each radial in degrees, and how far the contour lies on it in kilometres."""
    return np.array([one.azimuth_deg for one in radials]), np.array([one.reach_km() for one in radials])


class AroundStation(Place, OnTheGround, LossCriterion):
    """A fixed station."""

    azimuth_step_deg: Annotated[float, Field(ge=0.25, le=120)] | None = Field(
        default=5,
        description="The angle between radials, starting from north. Null uses only the azimuths of `radials`.",
    )
    earth_station: PointedEarthStation | None = Field(
        default=None, description="The station's dish. Its gain towards each path is added to the loss needed at 0 dBi."
    )

    def check_radials(self, given: Sequence[OnAzimuth]) -> None:
        """Refuse radials that repeat an azimuth, or are too few to enclose an area."""
        distinct((radial.azimuth_deg for radial in given), "radials", "azimuth_deg")
        if self.azimuth_step_deg is None and len(given) < 3:
            raise InputError("Without azimuth_step_deg, give at least three radials.", "radials")

    def grounds(self, given: Sequence[RadialT], plain: Callable[..., RadialT]) -> dict[float, list[RadialT]]:
        """For each azimuth clockwise from north, the radials whose ground it may have. The worst of them counts.

        A step between two given radials has the ground of either, if they are close or as far apart as most are. It
        has the default ground, that of a `plain` radial, unless they are both.
        """
        given = sorted(given, key=lambda radial: radial.azimuth_deg)
        found: dict[float, list[RadialT]] = {}
        if self.azimuth_step_deg is not None:
            # The margin keeps rounding from adding 360°, which is north again.
            steps = np.arange(0, 360 - 1e-9, self.azimuth_step_deg).round(9).tolist()
            found = {azimuth: [plain(azimuth_deg=azimuth)] for azimuth in steps}
        if len(given) > 1:
            azimuths = [radial.azimuth_deg for radial in given]
            gaps = gaps_deg(np.array(azimuths)).tolist()
            usual_deg = median_low(gaps)
            for azimuth, default in found.items():
                before = bisect(azimuths, azimuth) - 1
                is_close = gaps[before] <= _WIDEST_SECTOR_DEG
                is_usual = gaps[before] < 180 and gaps[before] <= _UNEVEN * usual_deg
                if is_close or is_usual:
                    beside = self._beside([given[before], given[(before + 1) % len(given)]])
                    found[azimuth] = beside if is_close and is_usual else beside + default
        found |= {radial.azimuth_deg: [radial] for radial in given}
        return dict(sorted(found.items()))

    def _beside(self, radials: list[RadialT]) -> list[RadialT]:
        """Radials as they hold on an azimuth nearby, where a loss of their own excludes the dish's gain."""
        if self.earth_station is not None:
            own = [one for one in radials if one.required_loss_db is not None]
            radials = radials + [one.model_copy(update={"required_loss_db": None}) for one in own]
        return radials

    def need(
        self, fixed_db: float, radial: OnAzimuth, azimuth_deg: float, frequency_mhz: float, warnings: list[Caveat]
    ) -> Need:
        """The loss needed on an azimuth. A radial's own loss already includes all gains."""
        if radial.required_loss_db is not None:
            return Need(radial.required_loss_db)
        if self.earth_station is None:
            return Need(fixed_db)
        with located("earth_station"):
            return Need(fixed_db, self.earth_station.aim(frequency_mhz, azimuth_deg, warnings))

    def sweep(
        self, grounds: dict[float, list[RadialT]], solve: Callable[[RadialT, float], ReachT], warnings: list[Caveat]
    ) -> list[ReachT]:
        """The result on each azimuth. `solve` takes a radial that gives the ground, and an azimuth.

        A dish's beam that lies between two radials is tried too, on the ground of both. If it reaches farther
        than they do, it is added last, so that the others keep their indices. A request that lists all its azimuths
        gets a warning in place of an added radial.
        """

        def worst(radials: list[RadialT], azimuth_deg: float) -> ReachT:
            return max((solve(radial, azimuth_deg) for radial in radials), key=lambda one: one.rank())

        found = [worst(radials, azimuth_deg) for azimuth_deg, radials in grounds.items()]
        if self.earth_station is None:
            return found
        beam_deg = self.earth_station.azimuth_deg % 360
        if beam_deg in grounds:
            return found
        azimuths = list(grounds)
        nearer, farther = neighbours(np.array(azimuths), beam_deg)
        on_beam = worst(self._beside(grounds[azimuths[nearer]] + grounds[azimuths[farther]]), beam_deg)
        if on_beam.reach_km() <= max(found[nearer].reach_km(), found[farther].reach_km()):
            return found
        if self.azimuth_step_deg is None:
            warnings.append(BEAM_BETWEEN)
            return found
        return [*found, on_beam]

    def area(self, radials: Sequence[Reach]) -> dict[str, Any]:
        """The fields of `Area` that give the station and the shape."""
        rings = outline(self.latitude_deg, self.longitude_deg, *azimuths_and_reaches(clockwise(radials)))
        return {"latitude_deg": self.latitude_deg, "longitude_deg": self.longitude_deg, "geometry": _geometry_of(rings)}


class ContourPolygon(Output):
    """A contour as a GeoJSON Polygon."""

    type: Literal["Polygon"] = Field(description="The kind of geometry.")
    coordinates: Figure[list[Ring]] = Field(
        description="One closed ring of positions, each a longitude and a latitude."
    )


class ContourMultiPolygon(Output):
    """A contour that the date line cuts, as a GeoJSON MultiPolygon."""

    type: Literal["MultiPolygon"] = Field(description="The kind of geometry.")
    coordinates: Figure[list[list[Ring]]] = Field(
        description="A polygon for each piece, with one closed ring of positions, each a longitude and a latitude."
    )


ContourGeometry = Annotated[ContourPolygon | ContourMultiPolygon, Field(discriminator="type")]


def _geometry_of(rings: list[Ring]) -> ContourGeometry:
    if len(rings) > 1:
        return ContourMultiPolygon(type="MultiPolygon", coordinates=[[ring] for ring in rings])
    return ContourPolygon(type="Polygon", coordinates=rings)


class Area(Result):
    """An area around a station."""

    latitude_deg: Figure[float] = Field(description="The station's latitude.")
    longitude_deg: Figure[float] = Field(description="The station's longitude.")
    frequency_mhz: Figure[float] = Field(description="The frequency for which the contour was found, f.")
    geometry: ContourGeometry = Field(
        description="The area within the contour, as a GeoJSON geometry. With the warning `beyond_range` it stops "
        "where the paths end, and the true area is larger."
    )
