"""The source `deployment`: like transmitters at random places."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.calculations.antennas.dishes.earth_station import Azimuth
from app.calculations.antennas.imt.patterns import F1336Omni, M2101Array
from app.calculations.antennas.imt.station import ImtAntenna
from app.calculations.core.input_checks import input_check
from app.calculations.core.models import Caveat, Input, Method
from app.calculations.core.quantities import Percent
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.work import Work, total
from app.calculations.interference.simulation.antennas import DeploymentAntenna, pattern_of
from app.calculations.interference.simulation.deployment_area import WithDeploymentArea
from app.calculations.interference.simulation.deployment_caveats import deployment_caveats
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
from app.calculations.propagation.terrain.profile import TerrainSource
from app.calculations.shared.percentages import fraction_caveats
from app.calculations.shared.place import NOT_IN_KM
from app.domain.antennas.imt_station import BaseStation
from app.domain.errors import InputError
from app.domain.propagation.building_entry import BUILDING_ENTRY_MHZ, BuildingKind
from app.domain.propagation.clutter import TERRESTRIAL_MHZ
from app.domain.simulation.deployment import Deployment, FixedBeam
from app.domain.simulation.path_loss import LossTable
from app.domain.simulation.placement import Region
from app.domain.simulation.victim import Victim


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
            return self.area_work()
        try:
            reach = self.region(victim.latitude_deg, victim.longitude_deg).reach
            return total([self.area_work(), table_work(self.propagation, reach)])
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
        return BuiltSource(
            deployment,
            self._citations(),
            caveats + self.misplacement_caveats(victim, region) + deployment_caveats(deployment),
            is_beyond_horizon=table is not None and table.has_paths_beyond_horizon,
            left_out_db=deployment.left_out_db,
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
        dish = pattern_of(self.antenna, frequency_mhz, warnings)
        return FixedBeam(dish, self.antenna.elevation_deg), self.eirp_dbw - float(dish.max_gain_dbi)

    def _table(self, victim: Victim, region: Region) -> tuple[LossTable | None, list[Caveat]]:
        if isinstance(self.propagation, FreeSpacePaths):
            return None, []
        site = Site(victim.latitude_deg, victim.longitude_deg, victim.height_m, self.height_m, victim.frequency_mhz)
        return loss_table(self.propagation, site, region.reach)

    def _citations(self) -> list[Method]:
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

    def time_caveats(self, percents: Sequence[float]) -> list[Caveat]:
        return [] if isinstance(self.propagation, FreeSpacePaths) else self.propagation.time_caveats(percents)

    def includes_ducting(self) -> bool:
        return self.propagation.method == "p452"
