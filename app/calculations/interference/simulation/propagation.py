"""The propagation methods of a simulation. Each makes the request of its own route, and solves it for many times."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, TypeVar

import numpy as np
from pydantic import Field, ValidationError

from app.calculations.core.models import Caveat, Input, Method
from app.calculations.propagation import free_space, p528, p1546, p1812
from app.calculations.propagation.common.clear_air import ClearAirPath, requested_link
from app.calculations.propagation.p452 import run as p452
from app.calculations.propagation.terrain.given_profile import ClutterHeight
from app.calculations.propagation.terrain.ground import ZONES_ASSUMED
from app.calculations.propagation.terrain.profile import Terrain, TerrainSource
from app.calculations.propagation.worst_case import zones_with_sea
from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.propagation.ends import elevation_over_level_ground_deg, elevations_at_ends_deg
from app.domain.propagation.terrestrial import p452 as p452_model
from app.domain.propagation.terrestrial import p1546_ground
from app.domain.propagation.terrestrial import p1812 as p1812_model
from app.domain.propagation.terrestrial.clear_air import Losses
from app.domain.propagation.terrestrial.link import Link
from app.domain.propagation.terrestrial.paths import Paths, Profile
from app.domain.simulation.path_loss import Predicted, Times

RequestT = TypeVar("RequestT", bound=Input)
_FROM_ONE_PERCENT = Times(1, 50, 17)
SEA_ASSUMED = Caveat(
    code="zones_assumed",
    message="The zones are unknown. On paths that touch sea level, that ground is taken as sea, and ground up to 100 m "
    "as coast, which lowers the loss. Give `zone`, or install a raster of zones.",
)
_P528_STEP_PERCENT = 10
"""In sight, P.528's loss can step up just below this percentage. No rarer time is given more loss than it has."""
_ORIGINS = {
    "frequency_mhz": "The frequency",
    "tx_height_m": "The height of the station's antenna",
    "rx_height_m": "The height of the victim's antenna",
    "low_height_m": "The height of the lower antenna",
    "high_height_m": "The height of the higher antenna",
    "distance_km": "The distance",
}


@dataclass(frozen=True)
class Site:
    """The victim's place, and what all paths to it from some stations have in common."""

    latitude_deg: float
    longitude_deg: float
    victim_height_m: float
    station_height_m: float
    """Above the station's own ground, as the victim's height is."""
    frequency_mhz: float


def _field(request: type[Input], name: str) -> Any:
    return request.model_fields[name]


class FreeSpacePaths(Input):
    """Paths through free space, in straight lines that nothing obstructs."""

    citation: ClassVar[Method] = free_space.METHOD

    method: Literal["free-space"] = Field(description="The propagation method.")


class TimedMethod(Input):
    """A method whose loss varies with time."""

    citation: ClassVar[Method]
    times: ClassVar[Times]

    def _request(self, kind: type[RequestT], **path: Any) -> RequestT:
        """The request of the method's own route for the median, so that the method's ranges are checked."""
        given = {name: getattr(self, name) for name in self.model_fields_set}
        try:
            return kind.model_validate(given | {"time_percent": 50} | path)
        except ValidationError as error:
            fault = error.errors()[0]
            if isinstance(cause := fault.get("ctx", {}).get("error"), InputError):
                raise cause from error
            name = str(fault["loc"][0])
            message = (
                f"{_ORIGINS.get(name, name)}, {fault['input']}, is outside the range of {self.citation.recommendation}."
                f" {fault['msg']}. Choose another method."
            )
            raise InputError(message, "method", code="out_of_range") from error

    def time_caveats(self, percents: Sequence[float]) -> list[Caveat]:
        """A warning if a level is wanted for a smaller percentage of the time than the method has."""
        lowest = self.times.lowest_percent
        if min(percents, default=lowest) >= lowest:
            return []
        message = (
            f"{self.citation.recommendation} starts at {lowest:g} % of the time, so the level for {min(percents):g} % "
            "rests on an extrapolated loss. P.452 holds down to 0.001 %."
        )
        return [Caveat(code="time_percent_extrapolated", message=message, location="propagation.method")]


class OverTerrain(TimedMethod):
    """A method for paths over the ground."""

    shortest_km: ClassVar[float] = 0.01

    profile: Terrain = Field(
        description="The ground: `{source: terrain}` for the installed terrain, or `{source: flat}` for level ground. "
        "One station's own `propagation` may give its points, from the station to the victim."
    )

    @property
    def is_level(self) -> bool:
        """Whether the ground is `{source: flat}`."""
        return isinstance(self.profile, TerrainSource) and self.profile.source == "flat"

    @staticmethod
    def _ends(site: Site, place_deg: tuple[float, float]) -> dict[str, float]:
        return {
            "frequency_mhz": site.frequency_mhz,
            "tx_latitude_deg": place_deg[0],
            "tx_longitude_deg": place_deg[1],
            "tx_height_m": site.station_height_m,
            "rx_latitude_deg": site.latitude_deg,
            "rx_longitude_deg": site.longitude_deg,
            "rx_height_m": site.victim_height_m,
        }


class ClearAir(OverTerrain):
    """What P.452 and P.1812 share."""

    polarization: Literal["horizontal", "vertical"] = _field(ClearAirPath, "polarization")
    delta_n: float | None = _field(ClearAirPath, "delta_n")
    n0: float | None = _field(ClearAirPath, "n0")

    @abstractmethod
    def path(self, site: Site, place_deg: tuple[float, float]) -> p452.ByP452 | p1812.ByP1812:
        """The request for the path from a place to the victim."""

    @abstractmethod
    def _losses(self, link: Link, gains_dbi: tuple[float, float]) -> tuple[Array, Losses]:
        """The loss with the shape (times, paths), and its parts."""

    def with_likely_sea(self, profile: Profile, warnings: list[Caveat]) -> Profile:
        """The profile with sea wherever it lies at sea level, if the warnings say that its zones are unknown."""
        if self.is_level or ZONES_ASSUMED not in warnings or not (profile.height_m <= 0).any():
            return profile
        warnings.insert(0, SEA_ASSUMED)
        return replace(profile, zone=zones_with_sea(profile))

    def link(self, path: ClearAirPath, paths: Paths, bearing_rad: Array | None = None) -> Link:
        """The link of some paths at all of the method's times."""
        return replace(requested_link([path], paths, bearing_rad), percent=self.times.percents[:, None])

    def predict(self, link: Link, gains_dbi: tuple[float, float] = (0, 0), *, from_victim: bool = False) -> Predicted:
        """The results on some paths. Both methods are reciprocal, so the profiles may start at the victim."""
        loss_db, parts = self._losses(link, gains_dbi)
        first_deg, last_deg = np.degrees(parts.geometry.horizon_mrad / 1000)
        elevations_deg = (first_deg, last_deg) if from_victim else (last_deg, first_deg)
        return Predicted(loss_db.T, *elevations_deg, parts.geometry.trans_horizon)


class P452Paths(ClearAir):
    """Paths by P.452, over the average year."""

    citation = p452.METHOD
    times = Times(0.001, 50, 33)

    method: Literal["p452"] = Field(description="The propagation method.")
    pressure_hpa: float = _field(p452.P452Request, "pressure_hpa")
    temperature_c: float = _field(p452.P452Request, "temperature_c")

    def path(self, site: Site, place_deg: tuple[float, float]) -> p452.ByP452:
        return self._request(p452.ByP452, **self._ends(site, place_deg), tx_gain_dbi=0, rx_gain_dbi=0)

    def _losses(self, link: Link, gains_dbi: tuple[float, float]) -> tuple[Array, Losses]:
        parts = p452_model.p452(link, *gains_dbi, self.pressure_hpa, self.temperature_c)
        return parts.blended_db, parts


class P1812Paths(ClearAir):
    """Paths by P.1812, at the median of locations."""

    citation = p1812.METHOD
    times = _FROM_ONE_PERCENT
    shortest_km = p1812_model.SHORTEST_KM

    method: Literal["p1812"] = Field(description="The propagation method.")

    def path(self, site: Site, place_deg: tuple[float, float]) -> p1812.ByP1812:
        return self._request(p1812.ByP1812, **self._ends(site, place_deg))

    def _losses(self, link: Link, gains_dbi: tuple[float, float]) -> tuple[Array, Losses]:
        found = p1812_model.p1812(link, p1812_model.Locations())
        return found.loss_db, found.median


class P1546Paths(OverTerrain):
    """Paths by P.1546, at the median of locations. The victim is the receiver."""

    citation = p1546.METHOD
    times = _FROM_ONE_PERCENT

    method: Literal["p1546"] = Field(description="The propagation method.")
    rx_environment: Literal["rural", "suburban", "urban", "dense_urban", "sea"] = _field(
        p1546.P1546Request, "rx_environment"
    )
    rx_clutter_height_m: ClutterHeight | None = _field(p1546.P1546Request, "rx_clutter_height_m")
    tx_clutter_height_m: ClutterHeight | None = _field(p1546.P1546Request, "tx_clutter_height_m")

    def path(self, site: Site, place_deg: tuple[float, float]) -> p1546.ByP1546:
        """The request for the path from a place to the victim."""
        return self._request(p1546.ByP1546, **self._ends(site, place_deg))

    def predict(self, path: p1546.ByP1546, profiles: Sequence[Profile], warnings: list[Caveat]) -> Predicted:
        """The results over profiles that start at the stations, since the method is not reciprocal."""
        heights_m = path.tx_height_m, path.rx_height_m
        ground = p1546_ground.Ground.joined([p1546_ground.whole_path(one, *heights_m) for one in profiles])
        fields = [p1546.solve([path.model_copy(update={"time_percent": p})], ground) for p in self.times.percents]
        if fields[0].low_over_sea.any():
            warnings.append(p1546.LOW_OVER_SEA)
        ends_deg = [elevations_at_ends_deg(one, one.distance_km[-1], *heights_m) for one in profiles]
        station_deg, victim_deg = np.array(ends_deg).T
        loss_db = np.column_stack([field.loss_db for field in fields])
        return Predicted(loss_db, victim_deg, station_deg, np.zeros(len(profiles), bool))


class P528Paths(TimedMethod):
    """Paths by P.528, over a smooth Earth at the level of the victim's ground."""

    citation = p528.METHOD
    times = Times(1, 99, 33)

    method: Literal["p528"] = Field(description="The propagation method.")
    polarization: Literal["horizontal", "vertical"] = _field(p528.AirPath, "polarization")

    def predict(self, site: Site, distance_km: Array, warnings: list[Caveat]) -> Predicted:
        """The results at some rising distances."""
        heights_m = site.victim_height_m, site.station_height_m
        path = self._request(
            p528.ByP528,
            frequency_mhz=site.frequency_mhz,
            low_height_m=min(heights_m),
            high_height_m=max(heights_m),
            distance_km=float(distance_km[-1]),
        )
        percents = np.append(self.times.percents, _P528_STEP_PERCENT)
        loss_db = path.losses_db(distance_km.repeat(len(percents)), np.tile(percents, len(distance_km)), warnings)
        loss_db, at_step_db = np.hsplit(loss_db.reshape(len(distance_km), -1), [-1])
        loss_db = np.where(percents[:-1] < _P528_STEP_PERCENT, np.minimum(loss_db, at_step_db), loss_db)
        victim_deg = elevation_over_level_ground_deg(distance_km, *heights_m)
        station_deg = elevation_over_level_ground_deg(distance_km, *heights_m[::-1])
        return Predicted(loss_db, victim_deg, station_deg, np.zeros(len(distance_km), bool))


Propagation = P452Paths | P1812Paths | P1546Paths | P528Paths
