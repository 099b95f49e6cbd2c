"""A route as its planner knows it."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.rules import distinct, needs, one_of
from app.calculations.core.validation import suggestion
from app.calculations.core.work import Work, total
from app.calculations.degradation.budget import BudgetRequest
from app.calculations.degradation.hop.parts import InterferingLink
from app.calculations.degradation.hop.sources import WithSources
from app.calculations.degradation.route.parts import (
    Capacity,
    PathOptions,
    RouteAntenna,
    RouteEnd,
    RouteHop,
    RouteRadio,
    RouteSite,
    ShortName,
    as_in_hop,
)
from app.calculations.interference.registers.antennas import WithAntennas
from app.calculations.interference.registers.links import Link
from app.calculations.interference.registers.masks import WithMasks
from app.calculations.interference.registers.millimetre import WithMillimetrePaths
from app.calculations.interference.registers.terrain import OverTerrain
from app.calculations.propagation.terrain.profile import Placed, TerrainSource
from app.domain.arrays import Array
from app.domain.availability.degradation import Objective
from app.domain.errors import InputError, located
from app.domain.interference.links import hop_length_km, position_km

MAX_HOPS = 50
_POINTS_PER_CASE = 5000
"""One direction at one modulation takes about as long as so many points of a path."""
_POINTS_PER_PAIR = 50
"""Likewise for one of `interfering_links` into one receiver."""


class RouteRequest(WithSources, PathOptions, WithAntennas, WithMasks, WithMillimetrePaths, BudgetRequest):
    """Two-way hops in tandem, and the objectives of each direction from end to end."""

    name: ShortName | None = Field(default=None, description="Name of the route, for its report.")
    sites: list[RouteSite] = Field(min_length=2, max_length=1000, description="The sites that hops may name.")
    antennas: list[RouteAntenna] = Field(  # type: ignore[assignment]
        min_length=1, max_length=200, description="The antennas that hops, and the patterns of other links, may name."
    )
    radios: list[RouteRadio] = Field(min_length=1, max_length=100, description="The radios that hops may name.")
    hops: list[RouteHop] = Field(
        min_length=1, max_length=MAX_HOPS, description="The hops in order. Each starts where the last one ends."
    )
    channels: list[Link] = Field(
        default_factory=list,
        max_length=2 * MAX_HOPS,
        description="The register rows of `interference/assignment`, whose frequencies and polarisations replace the "
        "hops' own. Each hop needs two: one with its name as `id`, and one with ` (return)` after it.",
    )

    reference_length_km: float | None = Field(
        default=None,
        ge=1,
        le=27_500,
        description="The length for which `objectives` are stated. The route gets them in proportion to its own "
        "length. By default they are the route's.",
    )
    min_capacity_mbps: Capacity | None = Field(
        default=None,
        description="The capacity that must meet the objectives. Each hop is judged at its lowest modulation that "
        "carries it. By default each is judged at its lowest.",
    )
    modulation: ShortName | None = Field(
        default=None, description="The modulation at which every hop is judged, in place of `min_capacity_mbps`."
    )
    esr_per_sesr: float | None = as_in_hop("esr_per_sesr")
    bber_per_sesr: float | None = as_in_hop("bber_per_sesr")
    find_heights: bool = Field(
        default=False, description="Whether to find the lowest antenna heights that clear each path."
    )
    interfering_links: list[InterferingLink] = Field(
        default_factory=list, max_length=1000, description="Other links, which may interfere with any of the hops."
    )
    interference_propagation: OverTerrain | None = Field(
        default=None,
        description="P.452 for the paths from other hops and `interfering_links`. By default they are in free space.",
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        distinct((site.name for site in self.sites), "sites", "name")
        distinct((radio.name for radio in self.radios), "radios", "name")
        one_of(self, "min_capacity_mbps", "modulation", optional=True)
        for index, radio in enumerate(self.radios):
            with located("radios", index):
                self._check_masks(radio)
        for index, hop in enumerate(self.hops):
            with located("hops", index):
                self._check_hop(hop, self.hops[index - 1].b.site if index else hop.a.site)
            self._check_modulation(hop)
            if hop.dual_polarization:
                self._check_cross_polar(hop)
        distinct((hop.label for hop in self.hops), "hops", "name")
        if self.channels:
            self._check_channels()
        for index, link in enumerate(self.interfering_links):
            with located("interfering_links", index):
                self.check_share(link.share, link.category)
        return self

    def _check_masks(self, radio: RouteRadio) -> None:
        own = [mask.name for mask in self.radio_masks]
        for field, known in (("transmitter_mask", list(self.masks().named)), ("receiver_mask", own)):
            if (name := getattr(radio, field)) is not None and name not in known:
                raise InputError(f"Unknown mask {name!r}: it is not in radio_masks.{suggestion(name, known)}", field)

    def _check_hop(self, hop: RouteHop, start: str) -> None:
        _check_name(hop.radio, self.radios, "radio")
        for side, end in (("a", hop.a), ("b", hop.b)):
            with located(side):
                _check_name(end.site, self.sites, "site")
                _check_name(end.antenna, self.antennas, "antenna")
        if hop.a.site != start:
            message = f"The hop before ends at {start}, so this one must start there. List the hops in order."
            raise InputError(message, "a", "site", code="conflicting_fields")
        a, b = self.sites_of(hop)
        try:
            hop_length_km(a.latitude_deg, a.longitude_deg, b.latitude_deg, b.longitude_deg)
        except InputError as error:
            (fault,) = error.faults
            raise InputError(f"{a.name} to {b.name}: {fault.message}", "b", "site", code=fault.code) from None

    def _check_modulation(self, hop: RouteHop) -> None:
        radio = self.radio_of(hop)
        names = [one.name for one in radio.modulations]
        if self.modulation is not None and self.modulation not in names:
            message = f"The radio {radio.name} has no such modulation.{suggestion(self.modulation, names)}"
            raise InputError(message, "modulation")
        most_mbps = max(one.capacity_mbps for one in radio.modulations)
        if self.min_capacity_mbps is not None and self.min_capacity_mbps > most_mbps:
            message = f"The radio {radio.name} carries at most {most_mbps:g} Mbit/s. Ask for less, or change the radio."
            raise InputError(message, "min_capacity_mbps", code="out_of_range")

    def _check_channels(self) -> None:
        given = [row.id for row in self.channels]
        distinct(given, "channels", "id")
        wanted = [hop.link_id(is_reverse) for hop in self.hops for is_reverse in (False, True)]
        for index, name in enumerate(given):
            if name not in wanted:
                message = f"No hop has this name. Put other links in interfering_links.{suggestion(name, wanted)}"
                raise InputError(message, "channels", index, "id")
        for name in wanted:
            if name not in given:
                message = f"There is no row for {name}. Check that the assignment placed every hop."
                raise InputError(message, "channels", code="missing_field")

    def _check_cross_polar(self, hop: RouteHop) -> None:
        reason = f"for the dual_polarization of {hop.label}"
        for index in (index_of(end.antenna, self.antennas) for end in (hop.a, hop.b)):
            with located("antennas", index):
                needs(self.antennas[index], ["xpd_db"], reason)
        for index, modulation in enumerate(self.radio_of(hop).modulations):
            with located("radios", index_of(hop.radio, self.radios), "modulations", index):
                needs(modulation, ["required_c_over_i_db"], reason)

    def antenna_of(self, end: RouteEnd) -> RouteAntenna:
        """The antenna at one end of a hop."""
        return self.antennas[index_of(end.antenna, self.antennas)]

    def sites_of(self, hop: RouteHop) -> tuple[RouteSite, RouteSite]:
        """The sites at `a` and `b`."""
        return self.sites[index_of(hop.a.site, self.sites)], self.sites[index_of(hop.b.site, self.sites)]

    def radio_of(self, hop: RouteHop) -> RouteRadio:
        """The radio at both ends."""
        return self.radios[index_of(hop.radio, self.radios)]

    def _placed(self, hop: RouteHop) -> Placed:
        a, b = self.sites_of(hop)
        return Placed(
            tx_latitude_deg=a.latitude_deg,
            tx_longitude_deg=a.longitude_deg,
            rx_latitude_deg=b.latitude_deg,
            rx_longitude_deg=b.longitude_deg,
        )

    def length_km(self) -> float:
        """The sum of the hops' lengths."""
        return sum(self._placed(hop).course().apart_km or 0.0 for hop in self.hops)

    def route_objectives(self) -> dict[Objective, float]:
        """The objectives for the route's own length."""
        share = 1.0 if self.reference_length_km is None else self.length_km() / self.reference_length_km
        return {name: share * value for name, value in self.objectives.items()}

    def site_positions_km(self) -> Array:
        """The sites along the route, as vectors from the centre of the Earth."""
        sites = [self.sites_of(self.hops[0])[0], *(self.sites_of(hop)[1] for hop in self.hops)]
        return position_km(*np.array([(site.latitude_deg, site.longitude_deg) for site in sites]).T)

    def work(self) -> Work:
        points = 2 * len(self.hops) * len(self.interfering_links) * _POINTS_PER_PAIR
        for hop in self.hops:
            terrain = TerrainSource(source="terrain") if hop.profile is None else hop.profile
            points += (
                2 * len(self.radio_of(hop).modulations) * (self._placed(hop).point_count(terrain) + _POINTS_PER_CASE)
            )
        if self.interference_propagation is not None:
            # A site has up to two transmitters and two receivers.
            own_km = np.repeat(self.site_positions_km(), 2, axis=0)
            distance_km = np.linalg.norm(np.vstack([own_km, self.link_positions_km()])[:, None] - own_km, axis=-1)
            points += self.interference_propagation.point_count(distance_km[distance_km > 0])
        ends = (site for hop in self.hops for site in self.sites_of(hop)) if self.sources else ()
        return dict(
            total([{"path_points": points}, *(self.work_at(end.latitude_deg, end.longitude_deg) for end in ends)])
        )

    def link_positions_km(self) -> Array:
        """The transmitters of `interfering_links`, as vectors from the centre of the Earth."""
        places = [(link.tx_latitude_deg, link.tx_longitude_deg) for link in self.interfering_links]
        return position_km(*np.array(places, dtype=float).reshape(-1, 2).T)


def index_of(name: str, declared: Sequence[RouteSite | RouteAntenna | RouteRadio]) -> int:
    """Where a name is declared."""
    return next(index for index, one in enumerate(declared) if one.name == name)


def _check_name(name: str, declared: Sequence[RouteSite | RouteAntenna | RouteRadio], kind: str) -> None:
    names = [one.name for one in declared]
    if name not in names:
        raise InputError(f"Unknown {kind} {name!r}: it is not in {kind}s.{suggestion(name, names)}", kind)
