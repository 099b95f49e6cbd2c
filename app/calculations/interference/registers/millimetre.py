"""The fields and citations of interference paths above 50 GHz."""

from dataclasses import replace

import numpy as np
from pydantic import Field

from app.calculations.core.citations import cite
from app.calculations.core.models import Input, Method
from app.calculations.interference.registers.link_table import LinkTable
from app.domain.arrays import Array
from app.domain.interference.coupling import sight
from app.domain.interference.links import Links, rows_of
from app.domain.interference.millimetre import ABOVE_MHZ, HIGH_K, WARMER_K, Climate, gases_db_per_km
from app.domain.propagation.atmosphere import VAPOUR_G_M3


class MillimetreClimate(Input):
    """The air on interference paths above 50 GHz, whose loss is that of free space, gases and the horizon."""

    water_vapour_g_m3: float = Field(
        default=0, ge=0, le=30, description="Water vapour density in the driest season, at the antennas' altitude."
    )
    k_factor: float = Field(
        default=HIGH_K,
        ge=1.33,
        le=1e6,
        description="Effective Earth-radius factor for the horizon. 1000000 removes the horizon, as a duct may.",
    )


class WithMillimetrePaths(Input):
    """A request whose interferers may be above 50 GHz."""

    above_50_ghz: MillimetreClimate | None = Field(
        default=None, description="The air on interference paths above 50 GHz; by default dry, with a k-factor of 3."
    )

    def millimetre_climate(self) -> Climate:
        """The air, as the domain takes it."""
        return Climate() if self.above_50_ghz is None else Climate(**self.above_50_ghz.model_dump())

    def millimetre_methods(self, frequency_mhz: Array) -> list[Method]:
        """The texts that the paths of transmitters on these frequencies add to `supporting_methods`."""
        if not (frequency_mhz > ABOVE_MHZ).any():
            return []
        climate = self.millimetre_climate()
        gases = (
            f"Gases on interference paths above 50 GHz: {climate.water_vapour_g_m3:g} g/m³ of water vapour, at the "
            f"higher antenna's altitude, in air {WARMER_K:g} K warmer than the reference atmosphere."
        )
        horizon = (
            "Only these terms are used above 50 GHz, without terrain: focusing, and for the long term a knife edge at "
            f"the sea-level horizon, with k = {climate.k_factor:g}."
        )
        return [cite("P.676", "Annex 1, § 1", note=gases), cite("P.452", "equations 10a and 13", note=horizon)]


def with_absorbed_carriers(links: Links, rows: LinkTable) -> Links:
    """The links, with gases taken off the free-space carriers above 50 GHz. Otherwise C/I would be overstated."""
    high = np.flatnonzero((links.frequency_mhz > ABOVE_MHZ) & links.tx.exists & links.rx.exists)
    at = high[~rows.has("carrier_dbw")[high]]
    if not at.size:
        return links
    hops = rows_of(links, at)
    db_per_km = gases_db_per_km(hops.frequency_mhz, np.minimum(hops.tx.altitude_m, hops.rx.altitude_m), VAPOUR_G_M3)
    carrier_dbw = links.carrier_dbw.copy()
    carrier_dbw[at] -= db_per_km * sight(hops.tx, hops.rx).distance_km
    return replace(links, carrier_dbw=carrier_dbw)
