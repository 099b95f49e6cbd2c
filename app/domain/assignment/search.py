"""The search for the plan that places most links, and the proof that none places more.

Weak terms of the aggregates are first left out, which parts the links into small independent groups and can only raise
the bound. Where a solution then exceeds a share, that aggregate gets all its terms, and the groups are solved again.
"""

import time
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from app.domain.arrays import Bools, Ints
from app.domain.assignment import programme
from app.domain.assignment.local_search import place_more, use_fewer_channels, widen_margins
from app.domain.assignment.plan import Plan
from app.domain.assignment.problem import NONE, Problem, Terms, weights_of, worst_loads
from app.domain.interference.links import rows_of

Preference: TypeAlias = Literal["more_margin", "fewer_channels"]
_WEAK_LOAD = 0.002
_MAX_CONFLICTS = 2_000_000
"""HiGHS is not given a group with more, since it would take too much memory and could not keep its time limit."""
_LOCAL_SEARCH_ENDS = 0.3
_SOLVER_ENDS = 0.85
"""In parts of the time that the search has."""


@dataclass(frozen=True)
class Outcome:
    """A plan, and how good it is known to be."""

    plan: Plan
    first_come_count: int
    bound: int
    """The best plan places no more links than this."""
    is_proven: bool


def best_plan(problem: Problem, prefer: Preference, deadline: float) -> Outcome:
    """The best plan that is found by the deadline, on `time.monotonic`. It is never worse than first come."""
    plan = Plan(problem)
    plan.fill()
    first_come_count = plan.count
    start = time.monotonic()
    place_more(plan, problem.is_open, start + _LOCAL_SEARCH_ENDS * (deadline - start))
    bound, is_proven = _solve(plan, start + _SOLVER_ENDS * (deadline - start))
    if prefer == "fewer_channels":
        use_fewer_channels(plan, deadline)
    else:
        widen_margins(plan, deadline)
    plan.fill()
    return Outcome(plan, first_come_count, plan.count if is_proven else bound, is_proven)


def _solve(plan: Plan, deadline: float) -> tuple[int, bool]:
    """Improve the plan, and return the bound on its count and whether it is proven best."""
    problem = plan.problem
    is_whole = np.zeros(len(problem.sums.room), dtype=bool)
    bounds: dict[bytes, float] = {}  # on the weight of each group that need not be solved again
    least = len(problem.priority)
    while True:
        terms = _binding_terms(problem, is_whole)
        whole_count = is_whole.sum()
        groups = _groups(problem, terms)
        unsolved = [links for links in groups if links.tobytes() not in bounds and NONE in plan.choice[links]]
        stale = []
        for index, links in enumerate(unsolved):
            now = time.monotonic()
            # The small groups come first, and leave most of their time to the large ones.
            part = max(len(links) / sum(map(len, unsolved[index:])), 0.25)
            bounds[links.tobytes()], exceeded = _solve_group(plan, links, terms, now + part * (deadline - now))
            if not is_whole[exceeded].all():
                stale.append(links)
            is_whole[exceeded] = True
        plan.fill()
        gaps = [_gap(plan, links, bounds.get(links.tobytes(), np.inf)) for links in groups]
        left_out = [int((plan.choice[links] == NONE).sum()) for links in groups]
        least = min(least, plan.count + int(np.minimum(gaps, left_out).sum()))
        if not any(gaps) or is_whole.sum() == whole_count or time.monotonic() >= deadline:
            return least, not any(gaps) or (least == plan.count and np.ptp(problem.priority) == 0)
        for links in stale:
            del bounds[links.tobytes()]


def _gap(plan: Plan, links: Ints, bound: float) -> float:
    """How much more weight a group may be able to have."""
    weights = weights_of(plan.problem.priority[links])
    return float(max(min(bound, weights.sum()) - weights[plan.choice[links] != NONE].sum(), 0))


def _solve_group(plan: Plan, links: Ints, terms: Terms, deadline: float) -> tuple[float, list[int]]:
    """Take HiGHS's solution if it is better. Return its bound, and the aggregates that it exceeded."""
    problem = plan.problem
    rows = [problem.conflicts_of[option] for link in links for option in problem.options[link]]
    if time.monotonic() >= deadline or sum(run.stop - run.start for run in rows) > _MAX_CONFLICTS:
        return np.inf, []
    weights = weights_of(problem.priority[links])
    solution = programme.solve(problem, links, weights, terms, plan.chosen(links), deadline)
    before, score = plan.choice.copy(), plan.score()
    if weights[np.isin(links, problem.link[solution.options])].sum() <= weights[before[links] != NONE].sum():
        return solution.bound, []
    plan.remove(plan.chosen(links))
    exceeded: list[int] = []
    for option in sorted(solution.options, key=lambda option: problem.priority[problem.link[option]]):
        if plan.fits(option):
            plan.place(option)
        else:
            exceeded += plan.exceeded(option).tolist()
    if exceeded:
        place_more(plan, problem.is_open & np.isin(problem.link, links), deadline)
    if plan.score() < score:
        plan.restore(before)
    return solution.bound, exceeded


def _binding_terms(problem: Problem, is_whole: Bools) -> Terms:
    """The terms that count for now, of the aggregates that those terms can take over their share."""
    terms = problem.terms
    is_possible = np.append(problem.is_open, True)[problem.sums.owner][terms.sum] & problem.is_open[terms.option]
    terms = rows_of(terms, is_possible & (is_whole[terms.sum] | (terms.load >= _WEAK_LOAD)))
    worst = worst_loads(terms.sum, problem.link[terms.option], terms.load, len(is_whole))
    return rows_of(terms, (worst > problem.sums.room)[terms.sum])


def _groups(problem: Problem, terms: Terms) -> list[Ints]:
    """The links that have an open option, in groups that no constraint joins, the smallest first."""
    count = len(problem.priority)
    member = problem.sums.owner.copy()  # An option of each aggregate, to which its other options are joined.
    of_register = rows_of(terms, member[terms.sum] == NONE)
    member[of_register.sum] = of_register.option
    one = problem.link[np.concatenate([problem.conflicts.option, terms.option])]
    other = problem.link[np.concatenate([problem.conflicts.other, member[terms.sum]])]
    one, other = np.divmod(np.unique(one * count + other), count)
    group = np.arange(count)
    while (group[one] != group[other]).any():
        np.minimum.at(group, one, group[other])
        np.minimum.at(group, other, group[one])
        group = group[group]
    links = np.unique(problem.link[problem.is_open])
    return sorted((links[group[links] == number] for number in np.unique(group[links])), key=len)
