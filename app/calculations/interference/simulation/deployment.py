"""The source `deployment`: like transmitters at random places."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.calculations.antennas.dishes.earth_station import Azimuth, Elevation
from app.calculations.antennas.dishes.patterns import DishAntenna
from app.calculations.antennas.imt.patterns import F1336Omni, M2101Array
from app.calculations.antennas.imt.station import ImtAntenna
from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat, Input, Method
from app.calculations.core.quantities import Percent
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.work import Work
from app.calculations.interference.simulation.deployment_area import WithDeploymentArea
from app.calculations.interference.simulation.loss_table import loss_table, table_work
from app.calculations.interference.simulation.propagation import (
    FreeSpacePaths,
    OverTerrain,
    P1546Paths,
    Propagation,
    Site,
)
from app.calculations.interference.simulation.source import BuiltSource, Context, SourceBase
from app.calculations.propagation.p2108 import TERRESTRIAL_CLUTTER, check_band
from app.calculations.propagation.p2109 import BUILDING_ENTRY
from app.calculations.propagation.surroundings import HIGHEST_IN_CLUTTER_M
from app.calculations.propagation.terrain.profile import TerrainSource
from app.calculations.shared.percentages import fraction_caveats
from app.calculations.shared.place import NOT_IN_KM
from app.domain.antennas.imt_station import BaseStation
from app.domain.errors import InputError, located
from app.domain.propagation.building_entry import BUILDING_ENTRY_MHZ, BuildingKind
from app.domain.propagation.clutter import SHORTEST_KM, TERRESTRIAL_MHZ
from app.domain.simulation.deployment import Deployment, FixedBeam
from app.domain.simulation.path_loss import LossTable
from app.domain.simulation.placement import Region
from app.domain.simulation.victim import Victim

_HIGHEST_TERRESTRIAL_M = 400.0
_HORIZON_KM_PER_ROOT_M = 4.122
"""On an Earth of 4/3 the radius."""
_WIDE_RING_KM = 100.0
_FAR_START_KM = 200.0
_FAR_END_KM = 500.0
_NOTABLE_RISE_DB = 1.0
BLOCKING_RISE_DB = 3.0
"""From this, what lies beyond a ring would double its interference."""


class DeploymentAntenna(DishAntenna):
    """The antenna of each transmitter."""

    elevation_deg: Elevation = Field(default=0, description="Elevation of the main beam; negative for a downtilt.")


class DeploymentBuilding(Input):
    """The buildings of the transmitters that are indoors (P.2109)."""

    kind: BuildingKind = Field(description="Construction type of the buildings.")


class DeploymentSource(WithDeploymentArea, SourceBase):
    """Like transmitters, which each sample places anew."""

    type: Literal["deployment"] = Field(description="The type of source.")
    height_m: Annotated[float, Field(ge=0, le=50_000), NOT_IN_KM] = Field(
        description="Height of the antennas above the ground. In free space that is the victim's ground."
    )
    activity_percent: float = Field(default=100, gt=0, le=100, description="Probability that a transmitter is on.")
    eirp_dbw: float | None = Field(
        default=None,
        ge=-200,
        le=100,
        description="E.i.r.p. of one transmitter in its whole emission: in all directions, or in the main beam of "
        "`antenna`.",
    )
    antenna: DeploymentAntenna | None = Field(default=None, description="With `eirp_dbw`, each transmitter's pattern.")
    imt: ImtAntenna | None = Field(
        default=None, description="In place of `eirp_dbw`, the sectors, beams and power of an IMT base station."
    )
    azimuth_deg: Azimuth | None = Field(
        default=None,
        description="Azimuth of every antenna, or of its first sector, east of true north. By default each is random.",
    )
    propagation: Annotated[FreeSpacePaths | Propagation, Field(discriminator="method")] = Field(
        description="The method for the paths to the victim."
    )
    clutter: Literal["p2108"] | None = Field(
        default=None, description="Adds the loss of P.2108 § 3.2 at the transmitter's end, on paths of 0.25 km or more."
    )
    indoor_percent: Percent | None = Field(default=None, description="Probability that a transmitter is indoors.")
    building: DeploymentBuilding | None = Field(default=None, description="With `indoor_percent`, the buildings.")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        one_of(self, "eirp_dbw", "imt")
        if self.imt is not None:
            unused(self, ["antenna"], "with imt")
        if self.antenna is None and (self.imt is None or isinstance(self.imt.pattern, F1336Omni)):
            unused(self, ["azimuth_deg"], "without a directional antenna")
        if self.indoor_percent:
            needs(self, ["building"], "with indoor_percent")
        if self.building is not None:
            needs(self, ["indoor_percent"], "with building")
        if self.clutter and self._method_has_clutter():
            message = "The propagation method is given a clutter height, so clutter would count twice. Remove one."
            raise InputError(message, "clutter", code="conflicting_fields")
        return self

    def _method_has_clutter(self) -> bool:
        method = self.propagation
        if isinstance(method, P1546Paths) and method.tx_clutter_height_m:
            return True
        profile = method.profile if isinstance(method, OverTerrain) else None
        return isinstance(profile, TerrainSource) and profile.clutter_height_m > 0

    @input_check
    def _is_plausible(self) -> Iterator[Caveat]:
        yield from (caveat.within("activity_percent") for caveat in fraction_caveats(self.activity_percent, 0.999))
        # Too few indoors, and too much power, can only overstate the interference.
        yield from (caveat.advisory().within("indoor_percent") for caveat in fraction_caveats(self.indoor_percent or 0))
        is_small = bool(self.indoor_percent) or (self.height_m < 3 and self.antenna is None)
        most_dbw = 10 if is_small else 35 if self.antenna is None else 55
        if self.eirp_dbw is not None and self.eirp_dbw > most_dbw:
            message = (
                f"Such transmitters seldom have over {most_dbw} dBW. "
                f"If this is {self.eirp_dbw:g} dBm, write {self.eirp_dbw - 30:g}."
            )
            yield Caveat(code="unusual_eirp", message=message, location="eirp_dbw")

    def paths_per_sample(self) -> float:
        """Each sector that is on is a path. Those in the exclusion zone are drawn too."""
        return self.number * self.activity_percent / 100 * (1 if self.imt is None else self.imt.sectors)

    def work_at(self, victim: Victim) -> Work:
        if isinstance(self.propagation, FreeSpacePaths):
            return {}
        try:
            return table_work(self.propagation, self.region(victim.latitude_deg, victim.longitude_deg).reach)
        except InputError:
            return {}  # `build` refuses it, and names the source.

    def build(self, context: Context) -> BuiltSource:
        victim = context.victim
        self._check_band(victim.frequency_mhz)
        region = self.region(victim.latitude_deg, victim.longitude_deg)
        table, caveats = self._table(victim, region)
        antenna, power_dbw = self._transmitter(context, caveats)
        deployment = Deployment(
            victim=victim,
            region=region,
            number=self.number,
            is_poisson=self.count is None,
            activity=self.activity_percent / 100,
            height_m=self.height_m,
            power_w=10 ** (power_dbw / 10) * self.band_share(context),
            exclusion_km=self.exclusion_km,
            antenna=antenna,
            azimuth_deg=self.azimuth_deg,
            table=table,
            has_clutter=self.clutter is not None,
            indoor_share=(self.indoor_percent or 0) / 100,
            building="traditional" if self.building is None else self.building.kind,
        )
        caveats += [*self._clutter_caveats(deployment), *self._horizon_caveats(deployment)]
        caveats += [*self._metres_caveats(victim), *self._edge_caveats(deployment)]
        return BuiltSource(
            deployment,
            self._methods(),
            caveats,
            is_beyond_horizon=table is not None and table.has_paths_beyond_horizon,
            left_out_db=partial(self._left_out_db, deployment),
        )

    def _check_band(self, frequency_mhz: float) -> None:
        if self.clutter:
            check_band(frequency_mhz, TERRESTRIAL_MHZ, "P.2108's terrestrial model", "clutter")
        if self.indoor_percent:
            check_band(frequency_mhz, BUILDING_ENTRY_MHZ, "P.2109", "indoor_percent")

    def _transmitter(self, context: Context, warnings: list[Caveat]) -> tuple[FixedBeam | BaseStation | None, float]:
        """The antenna, and the power in dBW to which its gain is added."""
        victim = context.victim
        frequency_mhz = self.frequency_mhz or victim.frequency_mhz
        if self.imt is not None:
            warnings += [caveat.within("imt") for caveat in self.imt.band_caveats(frequency_mhz)]
            gap = self.channel_gap(victim)
            if isinstance(self.imt.pattern, M2101Array) and 0 <= gap < 1:
                message = (
                    "The array's unwanted emissions have one element's pattern, as in M.2101. In the first adjacent "
                    "channel a real array keeps some of its beam, so the peaks may be higher."
                )
                warnings.append(Caveat(code="beam_in_adjacent_channel", message=message, location="frequency_mhz"))
            station = self.imt.build(self.height_m, beam_share=1 if gap < 0 else self.own_channel_share(context))
            return station, station.power_dbw
        assert self.eirp_dbw is not None
        if self.antenna is None:
            return None, self.eirp_dbw
        found: list[Caveat] = []
        with located("antenna"):
            dish = self.antenna.dish(frequency_mhz, found)
        warnings += [caveat.within("antenna") for caveat in found]
        return FixedBeam(dish, self.antenna.elevation_deg), self.eirp_dbw - float(dish.max_gain_dbi)

    def _table(self, victim: Victim, region: Region) -> tuple[LossTable | None, list[Caveat]]:
        if isinstance(self.propagation, FreeSpacePaths):
            return None, []
        site = Site(victim.latitude_deg, victim.longitude_deg, victim.height_m, self.height_m, victim.frequency_mhz)
        return loss_table(self.propagation, site, region.reach)

    def _methods(self) -> list[Method]:
        found = [self.propagation.citation]
        if self.clutter:
            found.append(TERRESTRIAL_CLUTTER)
        if self.indoor_percent:
            found.append(BUILDING_ENTRY)
        if self.antenna is not None:
            found.append(self.antenna.citation)
        if self.imt is not None:
            found.append(self.imt.pattern.citation())
        return found

    def _left_out_db(self, deployment: Deployment, exclusion_km: float = 0) -> float:
        """A polygon is the whole deployment. So is a ring with a count, until a zone switches some of that off."""
        exclusion_km = max(exclusion_km, self.exclusion_km)
        if self.ring is None or (self.count is not None and exclusion_km <= self.ring.inner_km):
            return 0.0
        to_km = 2 * self.ring.outer_km
        if isinstance(self.propagation, FreeSpacePaths):
            to_km = min(to_km, self._horizon_km(deployment.victim))
        return replace(deployment, exclusion_km=exclusion_km).rise_if_continued_db(to_km)

    def _edge_caveats(self, deployment: Deployment) -> Iterator[Caveat]:
        if (rise_db := self._left_out_db(deployment)) >= _NOTABLE_RISE_DB:
            message = (
                "Transmitters beyond the ring are left out. At the same density they could raise this source's "
                f"interference by roughly {rise_db:.0f} dB. Widen the ring at that density until the result settles, "
                "or accept this code in the source if the deployment ends there."
            )
            caveat = Caveat(code="ring_ends_early", message=message, location="ring.outer_km")
            yield caveat if rise_db >= BLOCKING_RISE_DB else caveat.advisory()

    def _metres_caveats(self, victim: Victim) -> Iterator[Caveat]:
        """A ring in metres starts out of harm's way, or spreads a count too thinly."""
        if self.ring is None:
            return
        horizon_km = self._horizon_km(victim)
        if self.ring.outer_km < max(3 * horizon_km, _WIDE_RING_KM):
            return
        starts_far = self.ring.inner_km >= max(3 * horizon_km, _FAR_START_KM)
        has_none_in_sight = self.number * math.pi * horizon_km**2 < self.area_km2
        is_sparse = self.count is not None and (has_none_in_sight or self.ring.outer_km >= _FAR_END_KM)
        if starts_far or is_sparse or isinstance(self.propagation, FreeSpacePaths):
            message = (
                f"The ring runs from {self.ring.inner_km:g} to {self.ring.outer_km:g} km, and the radio horizon is at "
                f"{horizon_km:.3g} km. If these are metres, divide them by 1,000."
            )
            yield Caveat(code="ring_looks_like_metres", message=message, location="ring")

    def _horizon_km(self, victim: Victim) -> float:
        return _HORIZON_KM_PER_ROOT_M * (math.sqrt(victim.height_m) + math.sqrt(self.height_m))

    def time_caveats(self, percents: Sequence[float]) -> list[Caveat]:
        return [] if isinstance(self.propagation, FreeSpacePaths) else self.propagation.time_caveats(percents)

    def includes_ducting(self) -> bool:
        return self.propagation.method == "p452"

    def _clutter_caveats(self, deployment: Deployment) -> Iterator[Caveat]:
        if not self.clutter:
            return
        victim, (nearest_km, _) = deployment.victim, deployment.extent_km
        if self.height_m > HIGHEST_IN_CLUTTER_M:
            message = (
                f"At {self.height_m:g} m the antennas are above most clutter, yet every path gets its loss of up to "
                "about 30 dB. Remove `clutter`, or give it to a second source with only those below the rooftops."
            )
            yield Caveat(code="antenna_above_clutter", message=message, location="clutter")
        elif victim.height_m > _HIGHEST_TERRESTRIAL_M:
            message = f"P.2108 § 3.2 is for paths along the ground, and the victim is {victim.height_m:g} m above it."
            yield Caveat(code="antenna_above_clutter", message=message, location="clutter")
        if nearest_km < SHORTEST_KM:
            message = f"P.2108 starts at {SHORTEST_KM:g} km, so transmitters nearer than that have no clutter loss."
            yield Caveat(code="no_clutter_near_victim", message=message, location="clutter")

    def _horizon_caveats(self, deployment: Deployment) -> Iterator[Caveat]:
        horizon_km, farthest_km = self._horizon_km(deployment.victim), deployment.region.farthest_km
        if isinstance(self.propagation, FreeSpacePaths) and farthest_km > 1.01 * horizon_km:
            message = (
                f"The deployment reaches {farthest_km:.4g} km, and the radio horizon is at {horizon_km:.3g} km. "
                "Free space overstates what comes from beyond it. Use P.452."
            )
            yield Caveat(code="free_space_beyond_horizon", message=message, location="propagation")
