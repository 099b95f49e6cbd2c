"""Quick improvements of a plan, which prove nothing. They are seeded, so only the deadline can change their result."""

import random
import time

import numpy as np

from app.domain.arrays import Bools
from app.domain.assignment.plan import Plan
from app.domain.assignment.problem import NONE

_TRIES_PER_LINK = 100
"""The search ends after this many tries without a gain, for each link that is left out."""
_MARGIN_PASSES = 5


def place_more(plan: Plan, is_allowed: Bools, deadline: float) -> None:
    """Let links that are left out displace others of no more weight, which then look for a place in their turn."""
    problem = plan.problem
    options_of = [options[is_allowed[options]] for options in problem.options]
    waiting = [link for link, options in enumerate(options_of) if len(options) and plan.choice[link] == NONE]
    draw = random.Random(0)
    tries = 0
    while tries < _TRIES_PER_LINK * len(waiting) and time.monotonic() < deadline:
        tries += 1
        index = draw.randrange(len(waiting))
        link = waiting[index]
        options = options_of[link]
        in_the_way = plan.in_the_way[options]
        options = options[in_the_way <= (0 if in_the_way.min() == 0 and tries % 2 else plan.weights[link])]
        if not len(options):
            continue
        option = options[draw.randrange(len(options))]
        displaced = plan.rivals(option)
        plan.remove(displaced)
        if not plan.fits(option):
            for other in displaced:
                plan.place(other)
            continue
        plan.place(option)
        waiting[index : index + 1] = problem.link[displaced].tolist()
        if plan.weights[problem.link[displaced]].sum() < plan.weights[link]:
            tries = 0


def use_fewer_channels(plan: Plan, deadline: float) -> None:
    """Give up each channel in turn, the least used first, if as many links then find a place on the others."""
    channel = plan.problem.channel
    used, counts = np.unique(channel[plan.chosen()], return_counts=True)
    for spared in used[np.lexsort((-used, counts))]:
        before, score, chosen = plan.choice.copy(), plan.score(), plan.chosen()
        plan.remove(chosen[channel[chosen] == spared])
        place_more(plan, np.isin(channel, channel[plan.chosen()]), deadline)
        if plan.score() < score:
            plan.restore(before)


def widen_margins(plan: Plan, deadline: float) -> None:
    """Move each link in turn to the free option on which its worst pair has the most margin."""
    problem = plan.problem

    def margin_db(option: int) -> float:
        near = problem.margins_of[option]
        margins_db = problem.margins.margin_db[near][plan.is_chosen[problem.margins.other[near]]]
        return float(margins_db.min(initial=problem.register_margin_db[option]))

    for _ in range(_MARGIN_PASSES):
        before = plan.chosen()
        for option in sorted(before, key=margin_db):
            if time.monotonic() >= deadline:
                return
            plan.remove([option])
            options = problem.options[problem.link[option]]
            ranked = sorted([option, *options[plan.in_the_way[options] == 0]], key=margin_db, reverse=True)
            plan.place(next(one for one in ranked if one == option or plan.fits(one)))
        if np.array_equal(before, plan.chosen()):
            return
