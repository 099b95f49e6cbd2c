"""Fixed stations as a source of a simulation."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.citations import each_method_once
from app.calculations.core.models import Caveat, Method
from app.calculations.core.rules import needs, unused
from app.calculations.core.work import POINTS_PER_LONE_PATH, Work
from app.calculations.interference.simulation.fixed_station import FixedStation
from app.calculations.interference.simulation.misplacement import find_misplaced, misplaced_caveat
from app.calculations.interference.simulation.propagation import (
    FreeSpacePaths,
    OverTerrain,
    P528Paths,
    Propagation,
)
from app.calculations.interference.simulation.source import BuiltSource, Context, SourceBase
from app.calculations.interference.simulation.station_path import StationPath, solve_path
from app.calculations.propagation.p528 import LAYERS
from app.calculations.propagation.terrain.profile import TerrainSource
from app.domain.arrays import Array
from app.domain.errors import InputError, located
from app.domain.simulation.path_loss import FadingTable, Times
from app.domain.simulation.stations import FadingStations, Stations
from app.domain.simulation.victim import Victim

_SAME_GROUND_M = 30.0
_FARTHEST_KM = 1800.0
"""Beyond this, a misplaced station would meet a limit of its method, whose message would mislead."""


class StationsSource(SourceBase):
    """Fixed stations, each with its own path to the victim."""

    type: Literal["stations"] = Field(description="The kind of source.")
    stations: list[FixedStation] = Field(
        min_length=1, max_length=10_000, description="The stations. All are always on."
    )
    propagation: FreeSpacePaths | Propagation | None = Field(
        default=None, discriminator="method", description="The method for each station that has none of its own."
    )

    @model_validator(mode="after")
    def _each_has_a_path(self) -> Self:
        sharing = sum(station.propagation is None for station in self.stations)
        if sharing:
            needs(self, ["propagation"], "unless every station has its own")
        else:
            unused(self, ["propagation"], "when every station has its own")
        shared = self.propagation
        if sharing > 1 and isinstance(shared, OverTerrain) and not isinstance(shared.profile, TerrainSource):
            message = "A profile is of one path. Give it in that station's `propagation`, or use {source: terrain}."
            raise InputError(message, "propagation", "profile")
        for index, (station, method) in enumerate(zip(self.stations, self._methods(), strict=True)):
            with located("stations", index):
                if isinstance(method, OverTerrain):
                    unused(station, ["ground_m"], "with a profile, which gives the ground")
                elif isinstance(method, P528Paths):
                    unused(station, ["surroundings"], "with p528, whose paths are not terrestrial")
        return self

    def _methods(self) -> list[FreeSpacePaths | Propagation]:
        return [method for station in self.stations if (method := station.propagation or self.propagation)]

    def build(self, context: Context) -> BuiltSource:
        victim = context.victim
        misplaced = self._misplacement_caveats(victim)
        paths = []
        for index, (station, method) in enumerate(zip(self.stations, self._methods(), strict=True)):
            with located("stations", index):
                paths.append(solve_path(station, method, victim, self.frequency_mhz or victim.frequency_mhz))
        return BuiltSource(
            self._sampled(paths, self.band_share(context)),
            self._citations(),
            self._path_caveats(paths, victim) + misplaced,
            is_beyond_horizon=any(path.is_beyond_horizon for path in paths),
        )

    def _sampled(self, paths: list[StationPath], band_share: float) -> Stations:
        by_times: dict[Times | None, list[StationPath]] = defaultdict(list)
        for method, path in zip(self._methods(), paths, strict=True):
            by_times[None if isinstance(method, FreeSpacePaths) else method.times].append(path)

        def watts(group: list[StationPath]) -> Array:
            return np.array([band_share * 10 ** (path.free_space_dbw / 10) for path in group])

        groups = tuple(
            FadingStations(watts(group), FadingTable.of(times, np.array([path.excess_db for path in group])))
            for times, group in by_times.items()
            if times is not None
        )
        return Stations(float(watts(by_times[None]).sum()), groups)

    def _misplacement_caveats(self, victim: Victim) -> list[Caveat]:
        latitude_deg, longitude_deg = np.array([(one.latitude_deg, one.longitude_deg) for one in self.stations]).T
        if (found := find_misplaced(victim, latitude_deg, longitude_deg)) is None:
            return []
        caveat = misplaced_caveat("The station", found)
        if found.distance_km > _FARTHEST_KM:
            raise InputError(caveat.message, "stations", found.station, code="out_of_range")
        return [caveat.within("stations", found.station, label=self.stations[found.station].name)]

    def paths_per_sample(self) -> float:
        return sum(not isinstance(method, FreeSpacePaths) for method in self._methods())

    def work_at(self, victim: Victim) -> Work:
        def points(station: FixedStation, method: FreeSpacePaths | Propagation) -> int:
            if not isinstance(method, OverTerrain):
                return 0 if isinstance(method, FreeSpacePaths) else LAYERS * method.times.count
            if isinstance(method.profile, TerrainSource):
                return POINTS_PER_LONE_PATH + math.ceil(station.seen_from(victim)[0] / method.profile.step_km)
            return POINTS_PER_LONE_PATH + len(method.profile.distance_km)

        return {"path_points": sum(map(points, self.stations, self._methods()))}

    def _citations(self) -> list[Method]:
        patterns = [station.antenna.citation for station in self.stations if station.antenna is not None]
        ends = [method for one in self.stations if one.surroundings for method in one.surroundings.methods()]
        return each_method_once([method.citation for method in self._methods()] + patterns + ends)

    def time_caveats(self, percents: Sequence[float]) -> list[Caveat]:
        found = [
            caveat if station.propagation is None else caveat.within("stations", index)
            for index, (station, method) in enumerate(zip(self.stations, self._methods(), strict=True))
            if not isinstance(method, FreeSpacePaths)
            for caveat in method.time_caveats(percents)
        ]
        return [_first_of(found)] if found else []

    def includes_ducting(self) -> bool:
        return all(method.method == "p452" for method in self._methods())

    def _path_caveats(self, paths: list[StationPath], victim: Victim) -> list[Caveat]:
        grounds_m = [path.last_ground_m for path in paths if path.last_ground_m is not None]
        ground_m = victim.ground_m or (float(np.median(grounds_m)) if grounds_m else 0.0)
        once: dict[tuple[str, str, bool], list[Caveat]] = defaultdict(list)
        for index, (station, path) in enumerate(zip(self.stations, paths, strict=True)):
            for caveat in path.warnings + _end_caveats(path, ground_m):
                is_shared = station.propagation is None and caveat.code == "zones_assumed"
                placed = caveat if is_shared else caveat.within("stations", index, label=station.name)
                once[caveat.code, caveat.location, caveat.blocking].append(placed)
        return [_first_of(alike) for alike in once.values()]


def _first_of(alike: list[Caveat]) -> Caveat:
    """One warning for all the stations that have it."""
    others = len({caveat.location for caveat in alike}) - 1
    if not others:
        return alike[0]
    return alike[0].model_copy(update={"message": f"{alike[0].message} Other stations with this warning: {others}."})


def _end_caveats(path: StationPath, ground_m: float) -> list[Caveat]:
    """A warning if a profile does not end at the victim: it has another length, or ends on other ground."""
    if any(caveat.code == "profile_length_differs" for caveat in path.warnings):
        cause = "its length is not the distance between them"
    elif path.last_ground_m is not None and abs(path.last_ground_m - ground_m) > _SAME_GROUND_M:
        cause = f"it ends at {path.last_ground_m:.0f} m, and the victim's ground is at {ground_m:.0f} m"
    else:
        return []
    message = f"The profile may not run from the station to the victim: {cause}. Check the places and its direction."
    return [Caveat(code="different_victims", message=message, location="propagation.profile")]
