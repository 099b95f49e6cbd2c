"""The integer programme of some links that no constraint joins to the others, solved by HiGHS."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.assignment.problem import NONE, Problem, Rule, Terms, runs, worst_loads
from app.domain.integer_programme import Programme
from app.domain.interference.links import rows_of


class Solution(NamedTuple):
    """The best options that were found, and a weight that no plan exceeds."""

    options: Ints
    bound: float


class _Row(NamedTuple):
    options: list[int]
    factors: list[float]
    limit: float


def solve(problem: Problem, links: Ints, weights: Array, terms: Terms, start: Ints, deadline: float) -> Solution:
    """A variable of 0 or 1 for each open option of the links. Of the aggregates, only `terms` count."""
    options = np.concatenate([problem.options[link] for link in links])
    rows = [_at_most_one(problem.options[link].tolist()) for link in links]
    rows += [*_conflict_rows(problem, options), *_sum_rows(problem, rows_of(terms, np.isin(terms.option, options)))]
    programme = Programme()
    is_chosen = programme.variables(len(options))
    # One search for the variables of all rows is much quicker than one for each row.
    columns = iter(np.searchsorted(options, list(chain.from_iterable(row.options for row in rows))).tolist())
    for row in rows:
        programme.require(list(islice(columns, len(row.options))), row.factors, -math.inf, row.limit)
    gains = weights[np.searchsorted(links, problem.link[options])]
    values, bound = programme.minimize(is_chosen, -gains, deadline, start=np.isin(options, start).astype(float))
    found = start if values is None else options[values > 0]
    return Solution(found, math.floor(1e-3 - bound) if math.isfinite(bound) else weights.sum())


def _at_most_one(options: list[int]) -> _Row:
    return _Row(options, [1.0] * len(options), 1.0)


def _conflict_rows(problem: Problem, options: Ints) -> Iterator[_Row]:
    """One row for all options of a link that conflict with the same options of another.

    High/low clashes have rows of their own, since each then holds a whole half of the band.
    """
    groups: dict[tuple[int, tuple[int, ...]], list[int]] = defaultdict(list)
    for option in options.tolist():
        link = int(problem.link[option])
        found = rows_of(problem.conflicts, problem.conflicts_of[option])
        found = rows_of(found, (found.other > option) & problem.is_open[found.other])
        rivals: dict[int, list[int]] = defaultdict(list)
        kinds = 2 * problem.link[found.other] + (found.rule == Rule.HIGH_LOW)
        for kind, other in zip(kinds.tolist(), found.other.tolist(), strict=True):
            rivals[kind].append(other)
        for others in rivals.values():
            groups[link, tuple(others)].append(option)
    return (_at_most_one([*own, *others]) for (_, others), own in groups.items())


def _sum_rows(problem: Problem, terms: Terms) -> Iterator[_Row]:
    """An aggregate keeps within its room, or, if its receiver's option is not chosen, within its worst load."""
    terms = rows_of(terms, np.argsort(terms.sum, kind="stable"))
    used, number = np.unique(terms.sum, return_inverse=True)
    worst = worst_loads(number, problem.link[terms.option], terms.load, len(used))
    for index, run, load in zip(used, runs(number, len(used)), worst.tolist(), strict=True):
        options, loads = terms.option[run].tolist(), terms.load[run].tolist()
        owner, room = int(problem.sums.owner[index]), float(problem.sums.room[index])
        yield _Row(options, loads, room) if owner == NONE else _Row([*options, owner], [*loads, load - room], load)
