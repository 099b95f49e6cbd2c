import itertools
import math
import random

import pytest
from pytest import approx

from tests.support import codes, refusal, run

NAME = "reliability/network"


def request(edges, source, destination):
    circuits = [{"terminals": [str(a), str(b)], "reliability_percent": 100 * p} for a, b, p in edges]
    return {"source": str(source), "destination": str(destination), "circuits": circuits}


def paths(edges, at, seen=()):
    if at == 1:
        yield 1.0
        return
    for a, b, p in edges:
        if at in (a, b) and (other := a + b - at) not in seen:
            yield from (p * rest for rest in paths(edges, other, (*seen, at)))


def enumerated(edges):
    total = 0.0
    for ups in itertools.product((False, True), repeat=len(edges)):
        if next(paths(list(itertools.compress(edges, ups)), 0), None) is not None:
            total += math.prod(p if up else 1 - p for (_, _, p), up in zip(edges, ups, strict=True))
    return 100 * total


@pytest.mark.parametrize("seed", range(40))
def test_against_enumeration(seed):
    rng = random.Random(seed)
    stations = rng.randint(4, 7)
    pairs = [(0, 2), (1, 3)] + [rng.sample(range(stations), 2) for _ in range(rng.randint(2, 9))]
    edges = [(a, b, rng.choice([rng.random(), rng.random(), 0.999, 1, 0])) for a, b in pairs]
    reply, products = run(NAME, request(edges, 0, 1)), list(paths(edges, 0))
    assert reply["independent_reliability_percent"] == approx(enumerated(edges), abs=1e-9)
    assert reply["lower_percent"] == approx(100 * max(products, default=0))
    assert reply["upper_percent"] == approx(100 - 100 * math.prod(1 - p for p in products), abs=1e-6)
    for rank in reply["ranking"][::3]:
        up, down = ([(a, b, q if i == rank["index"] else p) for i, (a, b, p) in enumerate(edges)] for q in (1, 0))
        assert rank["importance_percent"] == approx(enumerated(up) - enumerated(down), abs=1e-9)
    importances = [round(rank["importance_percent"], 8) for rank in reply["ranking"]]
    assert importances == sorted(importances, reverse=True)


def test_a_grid_has_the_known_number_of_shortest_paths():
    # As circuits become unreliable, only the C(10, 5) shortest paths of 10 circuits count.
    edges = [((r, c), (r + i, c + j), 1e-4) for r in range(6) for c in range(6) for i, j in ((0, 1), (1, 0))]
    edges = [edge for edge in edges if max(edge[1]) < 6]
    reply = run(NAME, request(edges, (0, 0), (5, 5)))
    assert len(edges) == 60
    assert reply["independent_reliability_percent"] == approx(100 * 252e-40, rel=1e-5, abs=0)
    assert reply["upper_percent"] == approx(100 * 252e-40, rel=1e-5, abs=0)


def test_a_self_dual_grid_works_half_the_time():
    # Crossing n + 1 by n stations at p = 1/2 has probability exactly 1/2 (Harris-Kesten duality).
    def station(r, c):
        return "west" if c == 0 else "east" if c == 6 else (r, c)

    edges = [(station(r, c), station(r, c + 1), 0.5) for r in range(6) for c in range(6)]
    edges += [((r, c), (r + 1, c), 0.5) for r in range(5) for c in range(1, 6)]
    assert run(NAME, request(edges, "west", "east"))["independent_reliability_percent"] == approx(50)


def test_many_relays_side_by_side():
    edges = [(end, relay, 0.05) for relay in range(2, 500) for end in (0, 1)]
    assert run(NAME, request(edges, 0, 1))["independent_reliability_percent"] == approx(100 - 100 * 0.9975**498)


def test_a_dense_mesh_is_refused():
    edges = [(a, b, 0.3) for a, b in itertools.combinations(range(30), 2)]
    assert refusal(NAME, request(edges, 0, 1)).code == "network_too_hard"


def test_stations_that_are_apart_or_unknown():
    edges = [("Base", "Hill", 0.9), ("Camp", "Lake", 0.9)]
    apart = run(NAME, request(edges, "Base", "Camp"))
    assert (apart["independent_reliability_percent"], codes(apart)) == (0, ["not_connected"])
    assert "'Camp'" in refusal(NAME, request(edges, "Base", "Kamp")).message
