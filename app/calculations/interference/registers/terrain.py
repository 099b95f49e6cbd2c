"""The choice of propagation for the pairs of a register, and P.452 as the domain's `Terrain`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from app.calculations.core.models import Caveat, Input
from app.calculations.propagation.p452.station_pairs import HIGHEST_MHZ, P452Between, Reason, Sites, losses_between
from app.calculations.propagation.terrain.caveats import TerrainFindings
from app.domain.arrays import Array
from app.domain.interference.cases import Findings, Paths
from app.domain.interference.links import Links, Stations

GAPS = {
    Reason.MISSING_TILE: "A terrain tile on the path is not installed.",
    Reason.VOID: "The terrain has a void on the path.",
    Reason.TOO_SHORT: "The path is too short for P.452.",
    Reason.TOO_LONG: "The profile would have too many points: use a wider step_km.",
    Reason.FREQUENCY_OUT_OF_RANGE: "P.452 covers 100 MHz to 50 GHz.",
    Reason.NO_ANTENNA_HEIGHT: "An antenna has no height.",
}


class InFreeSpace(Input):
    """Every path up to 50 GHz is taken to be clear, however far it runs beyond the horizon. It needs no data."""

    method: Literal["free-space"] = Field(description="The propagation method.")


class OverTerrain(P452Between):
    """P.452 over the installed terrain."""

    time_percent: float = Field(
        default=20, ge=0.001, le=50, description="The part of the average year for which the long-term limit holds."
    )
    use_bound: bool = Field(
        default=True,
        description="Whether to read no terrain for a pair that is far within the limits even with the least loss "
        "that P.452 can give.",
    )


@dataclass(frozen=True)
class InstalledTerrain:
    """P.452 over the installed tiles."""

    options: OverTerrain

    def least_loss_db(self, frequency_mhz: Array, distance_km: Array, time_percent: float) -> Array:
        least_db = self.options.least_loss_db(frequency_mhz, distance_km, time_percent)
        return np.where(frequency_mhz <= HIGHEST_MHZ, least_db, np.nan)

    def paths(
        self, interferers: Links, victims: Links, tx_gain_dbi: Array, rx_gain_dbi: Array, percents: Sequence[float]
    ) -> Paths:
        tx = _sites(interferers.tx, tx_gain_dbi)
        rx = _sites(victims.rx, rx_gain_dbi)
        found = losses_between(self.options, tx, rx, interferers.frequency_mhz, percents)
        return Paths(
            loss_db=found.loss_db.T,
            tx_horizon_deg=np.where(found.trans_horizon, found.tx_horizon_deg, np.nan),
            rx_horizon_deg=np.where(found.trans_horizon, found.rx_horizon_deg, np.nan),
            gap=found.reason,
            findings=found.findings,
        )


def _sites(stations: Stations, gain_dbi: Array) -> Sites:
    return Sites(stations.latitude_deg, stations.longitude_deg, stations.height_m, gain_dbi, stations.ground_m)


def missing_tiles(findings: Findings | None) -> list[str]:
    """The names of the tiles that are not installed."""
    return sorted(findings.missing_tiles) if isinstance(findings, TerrainFindings) else []


def terrain_warnings(findings: Findings | None, location: str) -> list[Caveat]:
    """One warning for each kind of finding, if any terrain was read."""
    warnings = findings.warnings() if isinstance(findings, TerrainFindings) else []
    return [warning.model_copy(update={"location": location}) for warning in warnings]
