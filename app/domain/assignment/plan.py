"""A plan that keeps every rule while links are placed, moved and taken out."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from app.domain.arrays import Ints
from app.domain.assignment.problem import NONE, Problem, Rule, weights_of
from app.domain.interference.links import rows_of

_ROUNDING = 1e-12


class Plan:
    """The option of each link, with what those options leave for the others."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.choice = np.full(len(problem.priority), NONE)
        self.weights = weights_of(problem.priority)
        self.in_the_way = np.zeros(len(problem.link))
        """For each option, the weight of the placed links that conflict with it."""
        self.is_chosen = np.zeros(len(problem.link) + 1, dtype=bool)
        self.is_chosen[NONE] = True  # The register's receivers are always there.
        self._room = problem.sums.room + _ROUNDING

    @property
    def count(self) -> int:
        """How many links are placed."""
        return int((self.choice != NONE).sum())

    def chosen(self, links: Ints | slice = slice(None)) -> Ints:
        """The options of those of the links that are placed."""
        options = self.choice[links]
        chosen: Ints = options[options != NONE]
        return chosen

    def score(self) -> list[int]:
        """How many links of each priority are placed. The greater list is the better plan."""
        priority = self.problem.priority
        return [int(one) for one in np.bincount(priority[self.choice != NONE], minlength=priority.max() + 1)]

    def rivals(self, option: int) -> Ints:
        """The chosen options that conflict with one."""
        others = self.problem.conflicts.other[self.problem.conflicts_of[option]]
        return others[self.is_chosen[others]]

    def exceeded(self, option: int) -> Ints:
        """The aggregates that an option would take over their share."""
        problem = self.problem
        own = problem.sums_of[option]
        terms = problem.terms_of[option]
        others = problem.terms.sum[terms]
        is_over = (problem.terms.load[terms] > self._room[others]) & self.is_chosen[problem.sums.owner[others]]
        return np.concatenate([own[self._room[own] < 0], others[is_over]])

    def fits(self, option: int) -> bool:
        """Whether an open option of a link that is not placed keeps every rule."""
        return not len(self.rivals(option)) and not len(self.exceeded(option))

    def place(self, option: int) -> None:
        """Give a link an option that fits."""
        self._change(option, 1)

    def remove(self, options: Iterable[int]) -> None:
        """Take out the links that have these options."""
        for option in options:
            self._change(option, -1)

    def restore(self, choice: Ints) -> None:
        """Go back to an earlier `choice`."""
        changed = np.flatnonzero(choice != self.choice)
        self.remove(self.chosen(changed))
        for option in choice[changed]:
            if option != NONE:
                self.place(option)

    def fill(self) -> None:
        """First come, first served: by priority and then in order, each link left out takes its first free option."""
        order = np.argsort(self.problem.priority, kind="stable")
        for link in order[self.choice[order] == NONE]:
            if (option := next(filter(self.fits, self.problem.options[link]), None)) is not None:
                self.place(option)

    def blockers(self, link: int, first_row: int) -> list[tuple[int, Rule, int]]:
        """A few rows of the table of links that together block every option of a link, each with a rule and a count.

        The options' rows start at `first_row`. A proposed link is given by its first row.
        """
        blocked: dict[tuple[int, Rule], set[int]] = defaultdict(set)
        for option in range(*np.searchsorted(self.problem.link, [link, link + 1])):
            for row, rule in self._causes(option, first_row):
                blocked[self._named_row(row, first_row), Rule(rule)].add(option)
        unexplained = set[int]().union(*blocked.values())
        found = []
        while unexplained:
            _, rule, row = min((-len(some & unexplained), rule, row) for (row, rule), some in blocked.items())
            found.append((row, rule, len(blocked[row, rule])))
            unexplained -= blocked[row, rule]
        return found

    def _causes(self, option: int, first_row: int) -> list[tuple[int, int]]:
        """The rows that block an option, each with its rule."""
        problem = self.problem
        if not problem.is_open[option]:
            barred = rows_of(problem.barred, problem.barred_of[option])
            return list(zip(barred.other.tolist(), barred.rule.tolist(), strict=True))
        rivals = rows_of(problem.conflicts, problem.conflicts_of[option])
        rivals = rows_of(rivals, self.is_chosen[rivals.other])
        if len(rivals.other):
            return list(zip((first_row + 2 * rivals.other).tolist(), rivals.rule.tolist(), strict=True))
        return [(row, Rule.AGGREGATE) for row in problem.sums.victim[self.exceeded(option)].tolist()]

    def _named_row(self, row: int, first_row: int) -> int:
        """One row for all options and both directions of a proposed link."""
        if row < first_row:
            return row
        link = self.problem.link
        return first_row + 2 * int(np.searchsorted(link, link[(row - first_row) // 2]))

    def _change(self, option: int, sign: int) -> None:
        problem = self.problem
        link = problem.link[option]
        self.choice[link] = option if sign > 0 else NONE
        self.is_chosen[option] = sign > 0
        self.in_the_way[problem.conflicts.other[problem.conflicts_of[option]]] += sign * self.weights[link]
        terms = problem.terms_of[option]
        self._room[problem.terms.sum[terms]] -= sign * problem.terms.load[terms]
