"""An HF network from coordinates, hour by hour."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.antennas.hf.request import ISOTROPIC, HfAntenna, antenna_methods, is_steered
from app.calculations.core.basis import Fact, Figure
from app.calculations.core.columns import rounded
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Caveat, Output
from app.calculations.core.quantities import Name
from app.calculations.core.rules import distinct
from app.calculations.core.validation import suggestion
from app.calculations.core.work import Work
from app.calculations.hf.common.above_muf import above_muf_of, above_muf_warnings
from app.calculations.hf.common.assumed import AssumedResult, assumed_of, assumed_station
from app.calculations.hf.common.conditions import Service
from app.calculations.hf.common.near_frequencies import SPACED_TEXT, spaced_as_worst_case
from app.calculations.hf.common.quantities import Frequencies, frequency_axis
from app.calculations.hf.common.receivers import Environment
from app.calculations.hf.common.transmission import PointToPoint
from app.calculations.hf.common.transmitters import Powered
from app.calculations.reliability.common import above_muf_advice, as_supported
from app.calculations.reliability.network import ASSUMPTION, CircuitRank, EndToEnd, Graph, Link, NetworkFigures
from app.calculations.shared.above_muf import supported
from app.calculations.shared.place import Place
from app.domain.arrays import Array, Bools
from app.domain.errors import InputError
from app.domain.propagation.hf.above_muf import owes_to_above_muf
from app.domain.propagation.hf.reception import Reception, reception_of, two_way_percent
from app.domain.reliability.near_frequencies import any_near

_WITH_SUPPORTED = ("independent_reliability_percent", "lower_percent", "upper_percent", "best_path", "ranking")
"""The figures of each hour that are also given on the supported frequencies alone."""


class Station(Powered, Place):
    """A station that transmits and receives."""

    name: Name = Field(description="What circuits call it.")
    antenna: HfAntenna = Field(default=ISOTROPIC, description="The antenna, for both transmitting and receiving.")
    man_made_noise: Environment


def check_terminals(link: Link, index: int, station_names: list[str]) -> None:
    """Refuse the circuit with that index in a request if it names a station that the request does not have."""
    for end, name in enumerate(link.terminals):
        if name not in station_names:
            message = f"There is no station {name!r}.{suggestion(name, station_names)}"
            raise InputError(message, "circuits", index, "terminals", end)


class HfLink(Link):
    """A two-way HF circuit."""

    frequencies_mhz: Frequencies | None = Field(default=None, description="Its frequencies; by default the network's.")
    long_path: bool = Field(default=False, description="Whether it takes the long way round the Earth.")

    @model_validator(mode="after")
    def _each_frequency_once(self) -> Self:
        if self.frequencies_mhz is not None:
            distinct(self.frequencies_mhz, "frequencies_mhz")
        return self


class HfNetworkRequest(Service, EndToEnd):
    """Stations, and the circuits between them."""

    stations: list[Station] = Field(min_length=2, max_length=500, description="The stations of the network.")
    circuits: list[HfLink] = Field(
        min_length=1, max_length=500, description="The two-way circuits that join the stations."
    )
    frequencies_mhz: Frequencies | None = Field(
        default=None, description="The frequencies of the circuits that name none of their own."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        names = [station.name for station in self.stations]
        distinct(names, "stations", "name")
        if self.frequencies_mhz is not None:
            distinct(self.frequencies_mhz, "frequencies_mhz")
        for index, link in enumerate(self.circuits):
            check_terminals(link, index, names)
            if not self.frequencies_of(link):
                message = "Give frequencies here or for the whole network."
                raise InputError(message, "circuits", index, "frequencies_mhz", code="missing_field")
        return self

    def frequencies_of(self, link: HfLink) -> list[float]:
        """The frequencies that a circuit uses."""
        if link.frequencies_mhz is not None:
            return link.frequencies_mhz
        return [] if self.frequencies_mhz is None else self.frequencies_mhz

    def work(self) -> Work:
        return {"hf_predictions": 2 * len(self.hours_utc) * sum(len(self.frequencies_of(one)) for one in self.circuits)}

    def direction(self, link: HfLink, tx: Station, rx: Station) -> PointToPoint:
        """One direction of a circuit, as `hf/circuit` would take it."""
        return PointToPoint(
            **{name: getattr(self, name) for name in Service.model_fields},
            tx_latitude_deg=tx.latitude_deg,
            tx_longitude_deg=tx.longitude_deg,
            tx_power_w=tx.tx_power_w,
            tx_power_dbw=tx.tx_power_dbw,
            tx_antenna=tx.antenna,
            rx_latitude_deg=rx.latitude_deg,
            rx_longitude_deg=rx.longitude_deg,
            rx_antenna=rx.antenna,
            man_made_noise=rx.man_made_noise,
            frequencies_mhz=self.frequencies_of(link),
            long_path=link.long_path,
        )


class NetworkHourFigures(NetworkFigures):
    """End-to-end reliability in one hour."""

    hour_utc: Fact[int] = Field(description="The hour of the day, in UTC.")
    supported_independent_reliability_percent: Figure[float] = Field(
        description="The exact value on supported frequencies alone."
    )
    supported_lower_percent: Figure[float] = Field(description="The lower estimate on supported frequencies alone.")
    supported_upper_percent: Figure[float | None] = Field(
        description="The upper estimate on supported frequencies alone."
    )
    supported_best_path: list[str] = Field(description="The most reliable path on supported frequencies alone.")
    supported_ranking: Figure[list[CircuitRank]] = Field(description="The ranking on supported frequencies alone.")


@spaced_as_worst_case
class NetworkHour(NetworkHourFigures):
    """End-to-end reliability in one hour."""

    spaced: NetworkHourFigures | None = Field(default=None, description=SPACED_TEXT)


class LinkReception(Output):
    """The reception reliability of a circuit for each hour."""

    forward_percent: Annotated[list[float], supported("supported_forward_percent")] = Field(
        description="Reception reliability from the first terminal to the second."
    )
    return_percent: Annotated[list[float], supported("supported_return_percent")] = Field(
        description="Reception reliability from the second terminal to the first."
    )
    supported_forward_percent: Figure[list[float]] = Field(
        description="The forward reliability on supported frequencies alone."
    )
    supported_return_percent: Figure[list[float]] = Field(
        description="The return reliability on supported frequencies alone."
    )


@spaced_as_worst_case
class LinkPrediction(LinkReception):
    """One circuit. Each list has its reception reliability for each hour."""

    name: str | None = Field(description="The label of the circuit.")
    terminals: list[str] = Field(description="The stations at its ends.")
    distance_km: Fact[float] = Field(description="The length of the circuit's path.")
    spaced: LinkReception | None = Field(default=None, description=SPACED_TEXT)


class NetworkSummary(Output):
    """End-to-end reliability over the hours."""

    worst_reliability_percent: Annotated[float, supported("supported_worst_reliability_percent")] = Field(
        description="The exact end-to-end reliability of the worst hour."
    )
    mean_reliability_percent: Annotated[float, supported("supported_mean_reliability_percent")] = Field(
        description="The mean of the end-to-end reliability over the hours."
    )
    supported_worst_reliability_percent: Figure[float] = Field(
        description="The reliability of the worst hour, on supported frequencies alone."
    )
    supported_mean_reliability_percent: Figure[float] = Field(
        description="The mean reliability, on supported frequencies alone."
    )


@spaced_as_worst_case
class HfNetworkReply(NetworkSummary, AssumedResult):
    """End-to-end reliability, hour by hour."""

    hours: list[NetworkHour] = Field(description="The results for each hour.")
    circuits: list[LinkPrediction] = Field(description="The circuits, in the order given.")
    spaced: NetworkSummary | None = Field(default=None, description=SPACED_TEXT)


EXAMPLE: dict[str, Any] = {
    "month": 3,
    "sunspot_number": 60,
    "hours_utc": [9, 15],
    "frequencies_mhz": [6.8, 9.1, 12.2],
    "bandwidth_hz": 3000,
    "required_snr_db": 10,
    "source": "Oslo",
    "destination": "Athens",
    "stations": [
        {"name": name, "latitude_deg": lat, "longitude_deg": lon, "tx_power_dbw": 30, "man_made_noise": "rural"}
        for name, lat, lon in [("Oslo", 59.9, 10.7), ("Vienna", 48.2, 16.4), ("Athens", 38.0, 23.7)]
    ],
    "circuits": [{"terminals": ends} for ends in (["Oslo", "Athens"], ["Oslo", "Vienna"], ["Vienna", "Athens"])],
}


@calculation(
    "hf/network",
    heavy=True,
    examples={
        "Oslo to Athens by day, directly and through Vienna": EXAMPLE,
        "The same before dawn, when most of these frequencies are above the MUF": EXAMPLE | {"hours_utc": [3]},
    },
)
def network(request: HfNetworkRequest) -> HfNetworkReply:
    """HF network from coordinates

    Predicts each circuit in both directions, and gives the end-to-end reliability for each hour as
    `reliability/network` does.
    """
    graph = Graph(request, request.circuits)
    stations = {station.name: station for station in request.stations}
    pairs = []
    for link in request.circuits:
        a, b = (stations[name] for name in link.terminals)
        pairs.append((_one_way(request, link, a, b), _one_way(request, link, b, a)))

    warnings = _layout_warnings(request) + request.solar().warnings()
    for station in request.stations:
        warnings += station.power_warnings(request.service, station.name)
    hours = _hours(request, graph, [(forward.reception, back.reception) for forward, back in pairs], warnings)
    spaced_hours = None
    if any(forward.has_near_frequencies for forward, _ in pairs):
        spaced_hours = _hours(request, graph, [(forward.spaced, back.spaced) for forward, back in pairs], [])
    network_owes = owes_to_above_muf(*_exact_percents(hours))
    for index, pair in enumerate(pairs):
        for way in pair:
            warnings += _way_warnings(request, index, way, network_owes)
    return HfNetworkReply(
        **dict(_summary(hours)),
        spaced=None if spaced_hours is None else _summary(spaced_hours),
        hours=[
            NetworkHour(**dict(hour), spaced=None if spaced_hours is None else spaced_hours[index])
            for index, hour in enumerate(hours)
        ],
        circuits=[
            LinkPrediction(
                name=link.name,
                terminals=link.terminals,
                distance_km=forward.distance_km,
                **dict(_link_reception(forward.reception, back.reception)),
                spaced=_link_reception(forward.spaced, back.spaced) if forward.has_near_frequencies else None,
            )
            for link, (forward, back) in zip(request.circuits, pairs, strict=True)
        ],
        assumed=assumed_of(request, stations=[assumed_station(one.name, one, one) for one in request.stations]),
        method=request.method(f"A circuit is as reliable as its weaker direction. {ASSUMPTION}"),
        supporting_methods=request.supporting_methods() + antenna_methods(one.antenna for one in request.stations),
        warnings=warnings,
    )


def _hours(
    request: HfNetworkRequest, graph: Graph, pairs: list[tuple[Reception, Reception]], warnings: list[Caveat]
) -> list[NetworkHourFigures]:
    """The figures of each hour, from the reception of each circuit in its two directions."""
    # Both are by hour and circuit.
    weaker = np.array([two_way_percent(forward.percent, back.percent) for forward, back in pairs]).T
    weaker_supported = np.array(
        [two_way_percent(forward.supported_percent, back.supported_percent) for forward, back in pairs]
    ).T
    figures = graph.figures(weaker, warnings)
    supported = figures if (weaker == weaker_supported).all() else graph.figures(weaker_supported, [])
    return [
        NetworkHourFigures(hour_utc=hour, **fields, **as_supported({name: others[name] for name in _WITH_SUPPORTED}))
        for hour, fields, others in zip(request.hours_utc, figures, supported, strict=True)
    ]


def _exact_percents(hours: list[NetworkHourFigures]) -> tuple[Array, Array]:
    """The exact reliability of each hour, and that on supported frequencies alone."""
    return (
        np.array([hour.independent_reliability_percent for hour in hours]),
        np.array([hour.supported_independent_reliability_percent for hour in hours]),
    )


def _summary(hours: list[NetworkHourFigures]) -> NetworkSummary:
    exact, supported = _exact_percents(hours)
    return NetworkSummary(
        worst_reliability_percent=exact.min(),
        mean_reliability_percent=exact.mean(),
        supported_worst_reliability_percent=supported.min(),
        supported_mean_reliability_percent=supported.mean(),
    )


def _link_reception(forward: Reception, back: Reception) -> LinkReception:
    return LinkReception(
        forward_percent=forward.percent.tolist(),
        return_percent=back.percent.tolist(),
        supported_forward_percent=forward.supported_percent.tolist(),
        supported_return_percent=back.supported_percent.tolist(),
    )


@dataclass(frozen=True)
class _Way:
    """One direction of a circuit."""

    label: str
    distance_km: float
    frequencies_mhz: list[float]
    has_near_frequencies: bool
    reception: Reception
    spaced: Reception
    """The reception with near frequencies counted as one."""
    warnings: list[Caveat]


def _one_way(request: HfNetworkRequest, link: HfLink, tx: Station, rx: Station) -> _Way:
    direction = request.direction(link, tx, rx)
    result = direction.performance()
    above_muf = above_muf_of(direction.sky(), result, frequency_axis(direction.frequencies_mhz))[..., 0]
    percent = result.overall_percent[..., 0]  # There is one receiver.
    return _Way(
        label=f"{tx.name} to {rx.name}",
        distance_km=result.paths.distance_km.item(),
        frequencies_mhz=direction.frequencies_mhz,
        has_near_frequencies=direction.has_near_frequencies(),
        reception=_as_written(reception_of(percent, above_muf)),
        spaced=_as_written(direction.spaced_reception(percent, above_muf)),
        warnings=direction.path_warnings()
        + direction.reception_warnings()
        + direction.result_warnings(direction.system(), result, *direction.place()),
    )


def _as_written(reception: Reception) -> Reception:
    return replace(
        reception, percent=rounded(reception.percent, 4), supported_percent=rounded(reception.supported_percent, 4)
    )


def _way_warnings(request: HfNetworkRequest, index: int, way: _Way, network_owes: Bools) -> list[Caveat]:
    """The warnings of one direction, each headed by its stations."""
    owing = way.reception.owing_in_network(network_owes)
    advice = above_muf_advice(request.allow_above_muf)
    notices = way.warnings + above_muf_warnings(owing, way.frequencies_mhz, request.hours_utc, advice)
    # A direction's own fields are not fields of the request, so each warning is placed at its circuit.
    return [one.model_copy(update={"location": ""}).within("circuits", index, label=way.label) for one in notices]


def _layout_warnings(request: HfNetworkRequest) -> list[Caveat]:
    """The warnings on what makes a network look better than one that can be built."""
    warnings = []
    on_path: dict[tuple[frozenset[str], bool], list[int]] = {}
    for index, link in enumerate(request.circuits):
        earlier = on_path.setdefault((frozenset(link.terminals), link.long_path), [])
        for other in earlier:
            if any_near(request.frequencies_of(link), request.frequencies_of(request.circuits[other])):
                message = (
                    f"circuits[{index}] shares its path with circuits[{other}], on the same frequency or one less "
                    "than 10 % away. They count as independent, so the reliability is too high. List one circuit with "
                    "all the frequencies; it covers both directions."
                )
                warnings.append(Caveat(code="circuit_repeated", message=message, location=f"circuits[{index}]"))
                break
        earlier.append(index)
    for station in request.stations:
        neighbours = {frozenset(link.terminals) for link in request.circuits if station.name in link.terminals}
        if is_steered(station.antenna) and len(neighbours) > 1:
            message = (
                f"The antenna of {station.name} has no azimuth_deg, so its beam is turned to each station in turn. "
                "Give one for a fixed antenna."
            )
            warnings.append(Caveat(code="antenna_follows_each_point", message=message))
    return warnings
