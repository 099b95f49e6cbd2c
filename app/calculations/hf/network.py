"""An HF network from coordinates, hour by hour."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.basis import Fact, Figure
from app.calculations.core.columns import rounded
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Caveat, Output
from app.calculations.core.quantities import Name
from app.calculations.core.rules import distinct
from app.calculations.core.validation import suggestion
from app.calculations.core.work import Work
from app.calculations.hf.above_muf import above_muf_of, above_muf_warnings
from app.calculations.hf.antennas import ISOTROPIC, HfAntenna, antenna_methods, is_steered
from app.calculations.hf.assumed import AssumedResult, assumed_of, assumed_station
from app.calculations.hf.conditions import Service
from app.calculations.hf.quantities import Frequencies, frequency_axis
from app.calculations.hf.receivers import Environment
from app.calculations.hf.transmission import PointToPoint
from app.calculations.hf.transmitters import Powered
from app.calculations.reliability.common import above_muf_advice, as_supported
from app.calculations.reliability.network import ASSUMPTION, EndToEnd, Graph, Link, NetworkFigures
from app.calculations.shared.above_muf import supported
from app.calculations.shared.place import Place
from app.domain.arrays import Array, Bools
from app.domain.errors import InputError
from app.domain.propagation.hf.above_muf import owes_to_above_muf
from app.domain.propagation.hf.reception import Reception, reception_of, two_way_percent

_TWINNED = ("independent_reliability_percent", "lower_percent", "upper_percent", "best_path")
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


class NetworkHour(NetworkFigures):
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


class LinkPrediction(Output):
    """One circuit. Each list has its reception reliability for each hour."""

    name: str | None = Field(description="The label of the circuit.")
    terminals: list[str] = Field(description="The stations at its ends.")
    distance_km: Fact[float] = Field(description="The length of the circuit's path.")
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


class HfNetworkReply(AssumedResult):
    """End-to-end reliability, hour by hour."""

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
    hours: list[NetworkHour] = Field(description="The results for each hour.")
    circuits: list[LinkPrediction] = Field(description="The circuits, in the order given.")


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
    # Both are by hour and circuit.
    weaker = np.array([two_way_percent(forward.reception.percent, back.reception.percent) for forward, back in pairs]).T
    weaker_supported = np.array(
        [
            two_way_percent(forward.reception.supported_percent, back.reception.supported_percent)
            for forward, back in pairs
        ]
    ).T
    figures = graph.figures(weaker, warnings)
    supported = figures if (weaker == weaker_supported).all() else graph.figures(weaker_supported, [])
    exact = np.array([hour["independent_reliability_percent"] for hour in figures])
    exact_supported = np.array([hour["independent_reliability_percent"] for hour in supported])
    network_owes = owes_to_above_muf(exact, exact_supported)
    for pair in pairs:
        for way in pair:
            warnings += _way_warnings(request, way, network_owes)
    return HfNetworkReply(
        **_over_the_hours(exact),
        **as_supported(_over_the_hours(exact_supported)),
        hours=[
            NetworkHour(hour_utc=hour, **fields, **as_supported({name: twins[name] for name in _TWINNED}))
            for hour, fields, twins in zip(request.hours_utc, figures, supported, strict=True)
        ],
        circuits=[
            LinkPrediction(
                name=link.name,
                terminals=link.terminals,
                distance_km=forward.distance_km,
                forward_percent=forward.reception.percent.tolist(),
                return_percent=back.reception.percent.tolist(),
                supported_forward_percent=forward.reception.supported_percent.tolist(),
                supported_return_percent=back.reception.supported_percent.tolist(),
            )
            for link, (forward, back) in zip(request.circuits, pairs, strict=True)
        ],
        assumed=assumed_of(request, stations=[assumed_station(one.name, one, one) for one in request.stations]),
        method=request.method(f"A circuit is as reliable as its weaker direction. {ASSUMPTION}"),
        supporting_methods=request.supporting_methods() + antenna_methods(one.antenna for one in request.stations),
        warnings=warnings,
    )


def _over_the_hours(percent: Array) -> dict[str, Any]:
    return {"worst_reliability_percent": percent.min(), "mean_reliability_percent": percent.mean()}


@dataclass(frozen=True)
class _Way:
    """One direction of a circuit."""

    label: str
    distance_km: float
    frequencies_mhz: list[float]
    reception: Reception
    warnings: list[Caveat]


def _one_way(request: HfNetworkRequest, link: HfLink, tx: Station, rx: Station) -> _Way:
    direction = request.direction(link, tx, rx)
    result = direction.performance()
    above_muf = above_muf_of(direction.sky(), result, frequency_axis(direction.frequencies_mhz))[..., 0]
    reception = reception_of(result.overall_percent[..., 0], above_muf)  # There is one receiver.
    return _Way(
        label=f"{tx.name} to {rx.name}",
        distance_km=result.paths.distance_km.item(),
        frequencies_mhz=direction.frequencies_mhz,
        reception=replace(
            reception, percent=rounded(reception.percent, 4), supported_percent=rounded(reception.supported_percent, 4)
        ),
        warnings=direction.path_warnings() + direction.reception_warnings() + direction.result_warnings(result),
    )


def _way_warnings(request: HfNetworkRequest, way: _Way, network_owes: Bools) -> list[Caveat]:
    """The warnings of one direction, each headed by its stations."""
    owing = way.reception.owing_in_network(network_owes)
    advice = above_muf_advice(request.allow_above_muf)
    notices = way.warnings + above_muf_warnings(owing, way.frequencies_mhz, request.hours_utc, advice)
    return [notice.within(label=way.label) for notice in notices]


def _layout_warnings(request: HfNetworkRequest) -> list[Caveat]:
    """The warnings on what makes a network look better than one that can be built."""
    warnings = []
    first_use: dict[tuple[frozenset[str], bool, float], int] = {}
    for index, link in enumerate(request.circuits):
        channels = [(frozenset(link.terminals), link.long_path, one) for one in request.frequencies_of(link)]
        earliest = min(first_use.setdefault(channel, index) for channel in channels)
        if earliest != index:
            message = (
                f"circuits[{index}] shares its path and a frequency with circuits[{earliest}]. They count as "
                "independent, so the reliability is too high. One circuit covers both directions."
            )
            warnings.append(Caveat(code="circuit_repeated", message=message))
    for station in request.stations:
        neighbours = {frozenset(link.terminals) for link in request.circuits if station.name in link.terminals}
        if is_steered(station.antenna) and len(neighbours) > 1:
            message = (
                f"The antenna of {station.name} has no azimuth_deg, so its beam is turned to each station in turn. "
                "Give one for a fixed antenna."
            )
            warnings.append(Caveat(code="antenna_follows_each_point", message=message))
    return warnings
