"""The integer programme of some links that no constraint joins to the others, solved by HiGHS."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.assignment.problem import NONE, Problem, Rule, Terms, runs, worst_loads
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
    import highspy

    options = np.concatenate([problem.options[link] for link in links])
    rows = [_at_most_one(problem.options[link].tolist()) for link in links]
    rows += [*_conflict_rows(problem, options), *_sum_rows(problem, rows_of(terms, np.isin(terms.option, options)))]
    model = highspy.HighsLp()
    model.num_col_ = len(options)
    model.num_row_ = len(rows)
    model.sense_ = highspy.ObjSense.kMaximize
    model.col_cost_ = weights[np.searchsorted(links, problem.link[options])]
    model.col_lower_ = np.zeros(len(options))
    model.col_upper_ = np.ones(len(options))
    model.integrality_ = [highspy.HighsVarType.kInteger] * len(options)
    model.row_lower_ = np.full(len(rows), -highspy.kHighsInf)
    model.row_upper_ = np.array([row.limit for row in rows])
    model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    model.a_matrix_.start_ = np.cumsum([0, *(len(row.options) for row in rows)])
    model.a_matrix_.index_ = np.searchsorted(options, list(chain.from_iterable(row.options for row in rows)))
    model.a_matrix_.value_ = np.array(list(chain.from_iterable(row.factors for row in rows)))

    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("time_limit", max(deadline - time.monotonic(), 0.0))
    solver.passModel(model)
    first = highspy.HighsSolution()
    first.col_value = np.isin(options, start).astype(float).tolist()
    solver.setSolution(first)
    solver.run()

    solution = solver.getSolution()
    found = options[np.array(solution.col_value) > 0.5] if solution.value_valid else start
    has_run = solver.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit)
    bound = solver.getInfo().mip_dual_bound
    # Before its first bound, HiGHS gives an infinite one.
    return Solution(found, math.floor(bound + 1e-3) if has_run and math.isfinite(bound) else weights.sum())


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
