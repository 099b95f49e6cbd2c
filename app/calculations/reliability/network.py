"""Reliability between two stations of a network given as a graph."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.basis import Figure
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Input, Output, Result
from app.calculations.core.quantities import Name, Percent
from app.calculations.core.validation import suggestion
from app.calculations.reliability.common import p842
from app.calculations.shared.above_muf import supported
from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.reliability.network.evaluation import Network
from app.domain.reliability.network.ranking import ranked

MAX_CIRCUITS = 2000
ASSUMPTION = "The exact value takes circuits as independent and two-way, and stations as always working."


class Link(Input):
    """A two-way circuit between two stations."""

    name: Name | None = Field(default=None, description="A label for the circuit.")
    terminals: list[Name] = Field(
        min_length=2, max_length=2, description="Names of the stations at the two ends of the circuit."
    )

    @model_validator(mode="after")
    def _two_stations(self) -> Self:
        if self.terminals[0] == self.terminals[1]:
            raise InputError("Both terminals are the same station. Name two different stations.", "terminals")
        return self


class NetworkCircuit(Link):
    """A circuit of known reliability."""

    reliability_percent: Percent = Field(description="Reception reliability of the circuit, BRR or ORR.")


class EndToEnd(Input):
    """The two stations that must communicate."""

    source: Name = Field(description="Name of the station at which the communication starts.")
    destination: Name = Field(description="Name of the station to be reached from `source`.")


class NetworkRequest(WithAccept, EndToEnd):
    """Stations joined by circuits."""

    circuits: list[NetworkCircuit] = Field(
        min_length=1, max_length=MAX_CIRCUITS, description="The circuits that join the stations."
    )


class CircuitRank(Output):
    """How much one circuit matters."""

    index: Figure[int] = Field(description="Index of the circuit in the request, from 0.")
    name: str | None = Field(description="The label of the circuit.")
    terminals: list[str] = Field(description="Names of the stations at the two ends of the circuit.")
    reliability_percent: Figure[float] = Field(description="Reliability of the circuit itself.")
    importance_percent: Figure[float] = Field(
        description="End-to-end reliability with the circuit working, minus that with the circuit failed."
    )
    loss_if_failed_percent: Figure[float] = Field(
        description="Percentage points of end-to-end reliability lost if the circuit fails."
    )
    gain_if_perfect_percent: Figure[float] = Field(
        description="Percentage points of end-to-end reliability gained if the circuit always worked."
    )


class NetworkFigures(Output):
    """End-to-end reliability."""

    independent_reliability_percent: Annotated[float, supported("supported_independent_reliability_percent")] = Field(
        description="The exact end-to-end reliability, for independent two-way circuits."
    )
    lower_percent: Annotated[float, supported("supported_lower_percent")] = Field(
        description="Lower estimate of § 7.2: the best path, as the product of its circuits."
    )
    upper_percent: Annotated[float | None, supported("supported_upper_percent")] = Field(
        description="Upper estimate of § 7.2: all paths, as if they shared nothing."
    )
    best_path: list[str] = Field(description="The stations of the most reliable path; empty if none works.")
    ranking: Annotated[list[CircuitRank], supported("supported_ranking")] = Field(
        description="The circuits, the most important first."
    )


class NetworkReply(Result, NetworkFigures):
    """End-to-end reliability, and which circuits matter most."""


class Graph:
    """The stations and circuits of a request, checked and analysed."""

    def __init__(self, ends: EndToEnd, links: Sequence[Link]) -> None:
        named = dict.fromkeys(station for link in links for station in link.terminals)
        for field, station in (("source", ends.source), ("destination", ends.destination)):
            if station not in named:
                raise InputError(f"No circuit ends at {station!r}.{suggestion(station, named)}", field)
        if ends.source == ends.destination:
            raise InputError("The destination is the same as the source. Name a different station.", "destination")
        self._links = links
        # The domain takes stations 0 and 1 as the source and the destination.
        self._stations = list(dict.fromkeys([ends.source, ends.destination, *named]))
        number = {station: index for index, station in enumerate(self._stations)}
        self._network = Network([(number[link.terminals[0]], number[link.terminals[1]]) for link in links])

    def figures(self, percents: Array, warnings: list[Caveat]) -> list[dict[str, Any]]:
        """The fields of `NetworkFigures` for each row of circuit reliabilities."""
        rows = [
            {
                "independent_reliability_percent": 100 * result.exact,
                "lower_percent": 100 * result.lower,
                "upper_percent": None if result.upper is None else 100 * result.upper,
                "best_path": [self._stations[number] for number in result.best_path] if result.lower > 0 else [],
                "ranking": self._ranking(row, result.importance),
            }
            for row, result in zip(percents, self._network.evaluate(percents / 100), strict=True)
        ]
        if not self._network.connected:
            warnings.append(
                Caveat(
                    code="not_connected",
                    message="No chain of circuits joins the source to the destination. Add a circuit.",
                )
            )
        if any(row["upper_percent"] is None for row in rows):
            message = (
                "There are too many paths for the upper estimate, so upper_percent is null. The exact value is not "
                "affected."
            )
            warnings.append(Caveat(code="too_many_paths", message=message))
        return rows

    def _ranking(self, percents: Array, importance: Array) -> list[CircuitRank]:
        return [
            CircuitRank(
                index=rank.index,
                name=self._links[rank.index].name,
                terminals=self._links[rank.index].terminals,
                reliability_percent=percents[rank.index],
                importance_percent=rank.importance_percent,
                loss_if_failed_percent=rank.loss_if_failed_percent,
                gain_if_perfect_percent=rank.gain_if_perfect_percent,
            )
            for rank in ranked(percents, importance)
        ]


@calculation(
    "reliability/network",
    heavy=True,
    examples={
        "A bridge": {
            "source": "Base",
            "destination": "Camp",
            "circuits": [
                {"terminals": ["Base", "North relay"], "reliability_percent": 92},
                {"terminals": ["Base", "South relay"], "reliability_percent": 85},
                {"terminals": ["North relay", "South relay"], "reliability_percent": 97},
                {"terminals": ["North relay", "Camp"], "reliability_percent": 78},
                {"terminals": ["South relay", "Camp"], "reliability_percent": 88},
            ],
        }
    },
)
def network(request: NetworkRequest) -> NetworkReply:
    """Network reliability

    The estimates of P.842-5 § 7 and the exact two-terminal reliability of a graph, with its circuits ranked.
    """
    warnings = _listed_both_ways(request.circuits)
    percents = np.array([[circuit.reliability_percent for circuit in request.circuits]])
    (figures,) = Graph(request, request.circuits).figures(percents, warnings)
    return NetworkReply(**figures, method=p842("§ 7", ASSUMPTION), warnings=warnings)


def _listed_both_ways(links: Sequence[Link]) -> list[Caveat]:
    """The warning that a circuit is listed in both directions, which gives it a spare that it does not have."""
    seen: dict[tuple[str, ...], int] = {}
    for index, link in enumerate(links):
        if (other := seen.get(tuple(reversed(link.terminals)))) is not None:
            message = (
                f"circuits[{index}] is circuits[{other}] reversed, and they count as two independent circuits. If they "
                "are the two directions of one, list it once, with the lower reliability."
            )
            return [Caveat(code="circuit_repeated", message=message, location=f"circuits[{index}]")]
        seen[tuple(link.terminals)] = index
    return []
