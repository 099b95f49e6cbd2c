"""The network of a plan: its stations and circuits, each with the network's values where it has none of its own."""

from collections import Counter
from functools import cached_property
from itertools import combinations
from typing import Any

from pydantic import Field

from app.calculations.antennas.hf.request import ISOTROPIC
from app.calculations.core.quantities import Name
from app.calculations.core.rules import distinct
from app.calculations.core.validation import suggestion
from app.calculations.hf.common.grounds import GroundOfPath, from_other_end
from app.calculations.hf.common.quantities import Frequencies, MinElevation
from app.calculations.hf.common.stations import Station, check_terminals
from app.calculations.hf.common.traffic import Traffic
from app.calculations.hf.network_plan.parts import CandidateBand, Circuit, Equipment, PlannedCircuit, PlannedStation
from app.domain.errors import InputError


class NetworkLayout(Equipment, Traffic):
    """Stations, the circuits between them, and their candidate frequencies."""

    stations: list[PlannedStation] = Field(
        min_length=2, max_length=100, description="The stations. A station list can be given as a file."
    )
    circuits: list[PlannedCircuit] | None = Field(
        default=None,
        min_length=1,
        max_length=500,
        description="The circuits, each worked both ways on one frequency. By default, every pair of stations.",
    )
    frequencies_mhz: Frequencies | None = Field(
        default=None, description="The candidate frequencies of the circuits that have none of their own."
    )
    bands: list[CandidateBand] | None = Field(
        default=None, min_length=1, max_length=100, description="Bands that give candidates, with or without a list."
    )
    net: Name | None = Field(
        default=None,
        description="Name of a net that holds every circuit that names no other. A net uses one channel in each hour.",
    )
    ground: GroundOfPath | None = Field(
        default=None,
        description="The ground between all stations, for wanted and interfering ground waves: a name such as "
        "`sea_water`, two constants, or `{land: NAME}` with land and sea from the zone raster. What is not known "
        "counts as the worse ground for the verdict.",
    )
    min_elevation_deg: MinElevation = Field(
        default=3, description="Minimum take-off angle of each circuit's sky wave. Modes below it are removed."
    )

    def _check_stations(self) -> None:
        distinct([station.name for station in self.stations], "stations", "name")
        for index, station in enumerate(self.stations):
            if not station.has_power() and not self.has_power():
                message = f"Give the power of {station.name} here, or tx_power_w for the whole network."
                raise InputError(message, "stations", index, "tx_power_w", code="missing_field")
            if station.man_made_noise is None and self.man_made_noise is None:
                message = f"Give the noise at {station.name} here or for the whole network, such as rural or city."
                raise InputError(message, "stations", index, "man_made_noise", code="missing_field")

    def _check_circuits(self) -> None:
        if self.circuits is None:
            return
        names = [station.name for station in self.stations]
        first_use: dict[frozenset[str], int] = {}
        for index, link in enumerate(self.circuits):
            check_terminals(link, index, names)
            earlier = first_use.setdefault(frozenset(link.terminals), index)
            if earlier != index:
                message = f"circuits[{earlier}] already joins these stations. One circuit covers both directions."
                raise InputError(message, "circuits", index, "terminals", code="duplicate")

    def _check_nets(self) -> None:
        circuits = self.ordered_circuits()
        sizes = Counter(one.net for one in circuits)
        for index, link in enumerate(self.circuits or ()):
            if link.net is not None and sizes[link.net] == 1:
                hint = suggestion(link.net, [net for net in sizes if net and net != link.net], listing=False)
                message = f"No other circuit is in the net {link.net!r}.{hint} A circuit on its own needs no net."
                raise InputError(message, "circuits", index, "net")
        for net in sorted(filter(None, sizes)):
            lists = [set(one.frequencies_mhz) for one in circuits if one.net == net and one.frequencies_mhz]
            if lists and not set.intersection(*lists):
                message = (
                    f"The circuits of the net {net!r} have no frequency in common. Give them one, or split the net."
                )
                raise InputError(message, "circuits", code="conflicting_fields")

    def _shared_mhz(self) -> list[float]:
        """The network's listed frequencies and those of its bands."""
        candidates: set[float] = set()
        if self.frequencies_mhz is not None:
            candidates.update(self.frequencies_mhz)
        if self.bands is not None:
            candidates.update(one for band in self.bands for one in band.candidates_mhz())
        return sorted(candidates)

    def ordered_stations(self) -> list[Station]:
        """The stations in order of name, each with the network's equipment where it has none of its own."""
        return [self._equipped(station) for station in sorted(self.stations, key=lambda one: one.name)]

    def _equipped(self, station: PlannedStation) -> Station:
        power = station if station.has_power() else self
        antenna = self.antenna if station.antenna is None else station.antenna
        fields: dict[str, Any] = {
            "name": station.name,
            "latitude_deg": station.latitude_deg,
            "longitude_deg": station.longitude_deg,
            "tx_power_w": power.tx_power_w,
            "tx_power_dbw": power.tx_power_dbw,
            "antenna": ISOTROPIC if antenna is None else antenna,
            "man_made_noise": self.man_made_noise if station.man_made_noise is None else station.man_made_noise,
        }
        return Station(**fields)

    def ordered_circuits(self) -> list[Circuit]:
        """The circuits in order of their stations' names."""
        return self._ordered_circuits

    @cached_property
    def _ordered_circuits(self) -> list[Circuit]:
        names = sorted(station.name for station in self.stations)
        links = self.circuits or [PlannedCircuit(terminals=list(pair)) for pair in combinations(names, 2)]
        stations = self.ordered_stations()
        shared_mhz = self._shared_mhz()
        shared = Traffic(**{name: getattr(self, name) for name in Traffic.model_fields})
        circuits = []
        for link in links:
            first, second = sorted(map(names.index, link.terminals))
            ground = self.ground if link.ground is None else link.ground
            circuits.append(
                Circuit(
                    ends=(first, second),
                    terminals=sorted(link.terminals),
                    name=link.name,
                    net=link.net or self.net,
                    frequencies_mhz=link.frequencies_mhz or shared_mhz or None,
                    has_own_frequencies=link.frequencies_mhz is not None,
                    traffic=Traffic(**link.traffic_fields()) if link.traffic_fields() else shared,
                    stations=(link.equipped(stations[first]), link.equipped(stations[second])),
                    own_antennas={one.station: one.label() for one in link.antennas or ()},
                    has_own_power=link.tx_power_dbw is not None,
                    ground=ground if link.terminals[0] == names[first] else from_other_end(ground),
                    min_elevation_deg=link.min_elevation_deg or self.min_elevation_deg,
                )
            )
        return sorted(circuits, key=lambda one: one.ends)

    def sources(self) -> tuple[list[Station], list[list[int]]]:
        """Each station once for each antenna that it uses, and which of them is at each end, by end and circuit."""
        found: dict[tuple[str, str], tuple[int, Station]] = {}

        def number(one: Station) -> int:
            return found.setdefault((one.name, one.antenna.model_dump_json()), (len(found), one))[0]

        at_ends = [[number(one.stations[end]) for one in self.ordered_circuits()] for end in range(2)]
        return [station for _, station in found.values()], at_ends

    def channel_limits(self) -> list[int | None]:
        """For each station, in order of name, the most channels that it can work at once."""
        return [one.max_channels or self.max_channels for one in sorted(self.stations, key=lambda one: one.name)]
