"""An HF network from coordinates, hour by hour."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.columns import rounded
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Input, Notice, Output, Result
from app.calculations.core.quantities import Latitude, Longitude, Name
from app.calculations.core.rules import distinct
from app.calculations.core.validation import suggestion
from app.calculations.core.work import Work
from app.calculations.hf.antennas import ISOTROPIC, HfAntenna
from app.calculations.hf.conditions import Environment, Frequencies, PointToPoint, Power, Service, path_warnings
from app.calculations.reliability.network import ASSUMPTION, EndToEnd, Graph, Link, NetworkFigures
from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.propagation.hf.circuit import reception_percent_of


class Station(Input):
    """A station that transmits and receives."""

    name: Name = Field(description="What circuits call it.")
    latitude_deg: Latitude = Field(description="North positive.")
    longitude_deg: Longitude = Field(description="East positive.")
    tx_power_dbw: Power = Field(description="Power into the antenna, Pt.")
    antenna: HfAntenna = Field(default=ISOTROPIC, description="For both directions.")
    man_made_noise: Environment


class HfLink(Link):
    """A two-way HF circuit."""

    frequencies_mhz: Frequencies | None = Field(default=None, description="Its frequencies; by default the network's.")
    long_path: bool = Field(default=False, description="Whether it takes the long way round the Earth.")

    @model_validator(mode="after")
    def _each_frequency_once(self) -> Self:
        distinct(self.frequencies_mhz or (), "frequencies_mhz")
        return self


class HfNetworkRequest(Service, EndToEnd):
    """Stations, and the circuits between them."""

    stations: list[Station] = Field(min_length=2, max_length=500, description="The stations.")
    circuits: list[HfLink] = Field(min_length=1, max_length=500, description="The circuits.")
    frequencies_mhz: Frequencies | None = Field(default=None, description="For circuits that name none.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        names = [station.name for station in self.stations]
        distinct(names, "stations", "name")
        distinct(self.frequencies_mhz or (), "frequencies_mhz")
        for index, link in enumerate(self.circuits):
            for end, name in enumerate(link.terminals):
                if name not in names:
                    message = f"There is no station {name!r}.{suggestion(name, names)}"
                    raise InputError(message, "circuits", index, "terminals", end)
            if not self.frequencies_of(link):
                message = "Give frequencies here or for the whole network."
                raise InputError(message, "circuits", index, "frequencies_mhz", code="missing_field")
        return self

    def frequencies_of(self, link: HfLink) -> list[float]:
        """The frequencies that a circuit uses."""
        return link.frequencies_mhz or self.frequencies_mhz or []

    def work(self) -> Work:
        return {"hf_predictions": 2 * len(self.hours_utc) * sum(len(self.frequencies_of(one)) for one in self.circuits)}

    def direction(self, link: HfLink, tx: Station, rx: Station) -> PointToPoint:
        """One direction of a circuit, as `hf/circuit` would take it."""
        return PointToPoint(
            **{name: getattr(self, name) for name in Service.model_fields},
            tx_latitude_deg=tx.latitude_deg,
            tx_longitude_deg=tx.longitude_deg,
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

    hour_utc: int = Field(description="The hour.")


class LinkPrediction(Output):
    """One circuit. Each list has its reception reliability for each hour."""

    name: str | None = Field(description="Its label.")
    terminals: list[str] = Field(description="The stations at its ends.")
    distance_km: float = Field(description="Its length.")
    forward_percent: list[float] = Field(description="From the first terminal to the second.")
    return_percent: list[float] = Field(description="From the second to the first.")


class HfNetworkReply(Result):
    """End-to-end reliability, hour by hour."""

    worst_reliability_percent: float = Field(description="The exact end-to-end reliability of the worst hour.")
    mean_reliability_percent: float = Field(description="Its mean over the hours.")
    hours: list[NetworkHour] = Field(description="For each hour.")
    circuits: list[LinkPrediction] = Field(description="The circuits, in the order given.")


@calculation(
    "hf/network",
    heavy=True,
    examples={
        "Oslo to Athens, directly and through Vienna": {
            "month": 3,
            "sunspot_number": 60,
            "hours_utc": [3, 15],
            "frequencies_mhz": [5.4, 9.1, 14.6],
            "bandwidth_hz": 3000,
            "required_snr_db": 10,
            "source": "Oslo",
            "destination": "Athens",
            "stations": [
                {"name": name, "latitude_deg": lat, "longitude_deg": lon, "tx_power_dbw": 30, "man_made_noise": "rural"}
                for name, lat, lon in [("Oslo", 59.9, 10.7), ("Vienna", 48.2, 16.4), ("Athens", 38.0, 23.7)]
            ],
            "circuits": [
                {"terminals": ends} for ends in (["Oslo", "Athens"], ["Oslo", "Vienna"], ["Vienna", "Athens"])
            ],
        }
    },
)
def network(request: HfNetworkRequest) -> HfNetworkReply:
    """HF network from coordinates

    Predicts each circuit in both directions, and gives the end-to-end reliability for each hour as
    `reliability/network` does.
    """
    graph, stations = Graph(request, request.circuits), {station.name: station for station in request.stations}
    warnings: list[Notice] = []
    links, weaker = [], []
    for link in request.circuits:
        a, b = (stations[name] for name in link.terminals)
        (distance, forward), (_, back) = (_one_way(request, link, *ends, warnings) for ends in ((a, b), (b, a)))
        weaker.append(np.minimum(forward, back))
        links.append(
            LinkPrediction(
                name=link.name,
                terminals=link.terminals,
                distance_km=distance,
                forward_percent=forward.tolist(),
                return_percent=back.tolist(),
            )
        )
    figures = graph.figures(np.array(weaker).T, warnings)
    hours = [NetworkHour(hour_utc=hour, **fields) for hour, fields in zip(request.hours_utc, figures, strict=True)]
    exact = [hour.independent_reliability_percent for hour in hours]
    return HfNetworkReply(
        worst_reliability_percent=min(exact),
        mean_reliability_percent=sum(exact) / len(exact),
        hours=hours,
        circuits=links,
        method=request.method(f"A circuit is as reliable as its weaker direction. {ASSUMPTION}"),
        warnings=warnings,
    )


def _one_way(
    request: HfNetworkRequest, link: HfLink, tx: Station, rx: Station, notes: list[Notice]
) -> tuple[float, Array]:
    direction = request.direction(link, tx, rx)
    result = direction.performance()
    for notice in direction.warnings() + path_warnings(result.paths):
        notes.append(Notice(code=notice.code, message=f"{tx.name} to {rx.name}: {notice.message}"))
    return result.paths.distance_km.item(), rounded(reception_percent_of(result.overall_percent)[:, 0], 4)
