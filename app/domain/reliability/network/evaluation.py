"""Two-terminal reliability of a network: exact for independent circuits, and by the estimates of P.842-5 § 7."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from app.domain.arrays import Array
from app.domain.errors import LimitError
from app.domain.reliability.network.frontier import Connection, Layer, SimplePath, build_diagram, sweep_order
from app.domain.reliability.network.reduction import DESTINATION, SOURCE, Edge, Merge, reduce_graph

_MAX_PATH_TERMS = 250_000_000
_FIRST_OPEN = 2
"""In a layer of a diagram, states 0 and 1 have failed and succeeded. The undecided states follow them."""


@dataclass(frozen=True)
class Evaluation:
    """Probabilities from 0 to 1, for one set of circuit reliabilities."""

    exact: float
    importance: Array
    """For each circuit, the exact value with it working less that with it failed (Birnbaum)."""
    lower: float
    best_path: list[int]
    upper: float | None
    """None where the paths are too many to add up."""


class Network:
    """The structure of a network, analysed once. Station 0 is the source and station 1 the destination."""

    def __init__(self, edges: Sequence[Edge]) -> None:
        self._edges = edges
        reduction = reduce_graph(edges)
        self._merges = reduction.merges
        self.connected = bool(reduction.core)
        order = sweep_order(reduction.core) if self.connected else []
        connection = None if order is None else build_diagram(order, Connection())
        if order is None or connection is None:
            raise LimitError(
                f"The network is too densely meshed for an exact result: {len(reduction.core)} circuits remain after "
                "merging those in series and in parallel. Leave out the weakest circuits, which gives a lower bound.",
                "circuits",
                code="network_too_hard",
            )
        self._connection = connection
        self._paths = build_diagram(order, SimplePath())

    def evaluate(self, chances: Array) -> Iterator[Evaluation]:
        """An evaluation for each row of circuit reliabilities."""
        for row in chances:
            if not self.connected:
                yield Evaluation(exact=0.0, importance=np.zeros_like(row), lower=0.0, best_path=[], upper=0.0)
                continue
            exact, importance = self._exact(row)
            lower, best_path = _best_path(self._edges, row.tolist())
            upper = self._upper(row, len(chances)) if exact < 1 - 1e-12 else 1.0
            # Rounding must not put an estimate on the wrong side of the exact value. An estimate of 0 has no rounding.
            if upper is not None and upper != 0:
                upper = max(upper, exact)
            yield Evaluation(exact, importance, min(lower, exact), best_path, upper)

    def _exact(self, chances: Array) -> tuple[float, Array]:
        """The exact reliability, and its slope with that of each circuit."""
        works = chances.tolist()
        for merge in self._merges:
            a = works[merge.first]
            b = works[merge.second]
            works.append(a * b if merge.in_series else a + b - a * b)
        # From the last layer back: the probability of success from each state.
        values = [np.array([0.0, 1.0])]
        for layer in reversed(self._connection):
            chance = works[layer.edge]
            after = values[-1]
            values.append(np.concatenate([[0, 1], (1 - chance) * after[layer.without] + chance * after[layer.using]]))
        exact = float(values.pop()[_FIRST_OPEN])

        # From the first layer on: the probability of reaching each state, which weighs what its circuit changes.
        slope = np.zeros(len(works))
        reach: Array = np.ones(1)
        for layer, after in zip(self._connection, reversed(values), strict=True):
            chance = works[layer.edge]
            slope[layer.edge] = reach @ (after[layer.using] - after[layer.without])
            without, using = (np.bincount(target, reach, len(after)) for target in (layer.without, layer.using))
            reach = ((1 - chance) * without + chance * using)[_FIRST_OPEN:]
        # The merges are undone from the last: by the chain rule, each passes its slope on to its two parts.
        for number, merge in reversed(list(enumerate(self._merges, len(chances)))):
            for own, other in ((merge.first, merge.second), (merge.second, merge.first)):
                slope[own] = slope[number] * (works[other] if merge.in_series else 1 - works[other])
        return min(exact, 1.0), np.clip(slope[: len(chances)], 0, 1)

    def _upper(self, chances: Array, rows: int) -> float | None:
        """1 - ∏(1 - p) over all simple paths (§ 7.2), of which there can be millions.

        Its logarithm is -Σ_k (Σ_paths p^k) / k, and the diagram gives each inner sum without listing the paths.
        """
        powers, weights = _log_series()
        if self._paths is None:
            return None
        state_count = sum(len(layer.using) for layer in self._paths)
        if rows * len(powers) * state_count > _MAX_PATH_TERMS:
            return None
        sums = _path_sums(self._paths, self._merges, chances[:, None] ** powers)
        return float(-np.expm1(-sums @ weights))


def _log_series() -> tuple[Array, Array]:
    """Powers and weights with Σ weight·p^power = -ln(1 - p): 32 terms, then the rest as an Euler-Maclaurin integral."""
    terms = np.arange(1.0, 34)
    weights = 1 / terms
    # The sum of f(k) = p^k / k from 33 on is its integral from 32.5, plus (f(33) - f(32)) / 24.
    weights[-2:] *= [23 / 24, 1 / 24]
    # The integral is taken by Gauss's rule in t, from 0 to 1, where k = 32.5 exp(24 t²).
    nodes, widths = np.polynomial.legendre.leggauss(48)
    depth = (nodes + 1) / 2
    return np.concatenate([terms, 32.5 * np.exp(24 * depth**2)]), np.concatenate([weights, 24 * depth * widths])


def _path_sums(layers: Sequence[Layer], merges: Sequence[Merge], edge_weights: Array) -> Array:
    """The sum over all simple paths of the product of their edges' weights, for each column of weights."""
    weights = list(edge_weights)
    # The estimate is 1 long before the cap, which keeps astronomical counts of paths finite.
    for merge in merges:
        a = weights[merge.first]
        b = weights[merge.second]
        weights.append(np.minimum(a * b if merge.in_series else a + b, 1e100))
    ends = np.repeat([[0.0], [1.0]], edge_weights.shape[1], axis=1)  # the states that have failed and succeeded
    sums = ends
    for layer in reversed(layers):
        sums = np.concatenate([ends, np.minimum(sums[layer.without] + weights[layer.edge] * sums[layer.using], 1e100)])
    total: Array = sums[_FIRST_OPEN]
    return total


def _best_path(edges: Sequence[Edge], chances: Sequence[float]) -> tuple[float, list[int]]:
    """The most reliable path, by Dijkstra's method: its reliability and its stations."""
    links = defaultdict(list)
    for (a, b), chance in zip(edges, chances, strict=True):
        links[a].append((b, chance))
        links[b].append((a, chance))
    came_from: dict[int, int] = {}
    # An entry is the negated reliability so far, so that the best comes first; the hops; a station; the one before.
    queue = [(-1.0, 0, SOURCE, SOURCE)]
    negated = 0.0
    while DESTINATION not in came_from:
        negated, hops, station, previous = heapq.heappop(queue)
        if station not in came_from:
            came_from[station] = previous
            for other, chance in links[station]:
                heapq.heappush(queue, (negated * chance, hops + 1, other, station))
    path = [DESTINATION]
    while path[-1] != SOURCE:
        path.append(came_from[path[-1]])
    return abs(negated), path[::-1]
