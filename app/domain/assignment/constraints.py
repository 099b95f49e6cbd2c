"""The constraints of an assignment, from a screening of every option against the register and the other options.

After the register, the table of links has two rows for each option: its go and its return direction.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.assignment.problem import NONE, Conflicts, Margins, Problem, Rule, Sums, Terms, worst_loads
from app.domain.decibels import to_linear
from app.domain.interference.cases import Cases
from app.domain.interference.links import rows_of, stacked
from app.domain.interference.screening import Search, Study, outcomes
from app.domain.interference.tally import Tally

AMPLE_MARGIN_DB = 30.0
"""More margin than this is not sought."""
TableT = TypeVar("TableT", Conflicts, Terms, Margins)
_NO_ROWS = np.zeros(0, dtype=np.int32)


def problem_of(study: Study, link: Ints, channel: Ints, priority: Ints, waived: frozenset[Rule]) -> Problem:
    """The problem whose options have these links and channels. The rules in `waived` are not applied."""
    found = _Constraints(study, link, waived)
    old = range(study.register_count)
    new = range(study.register_count, len(study.links))
    found.add_register(Search(new, (old,)))
    found.add_register(Search(old, (new,)))
    found.add_options(Search(new, (new,)))
    return found.problem(channel, priority)


def with_every_level(study: Study) -> Study:
    """The study, changed so that it lists each pair with its level, and not with a bound."""
    return replace(study, rules=replace(study.rules, list_within_db=np.inf), uses_bound=False)


class _Constraints:
    """Gathers the constraints from batches of pairs. Of the levels, it keeps only those that can matter."""

    def __init__(self, study: Study, link: Ints, waived: frozenset[Rule]) -> None:
        self._study = with_every_level(study)
        self._link = link
        self._waived = waived
        self._option = np.concatenate([np.full(study.register_count, NONE), np.arange(len(link)).repeat(2)])
        self._option = self._option.astype(np.int32)
        self._groups = len(study.rules.shares_percent)
        self._room = np.ones(len(study.links) * self._groups)  # for each receiver and kind of source
        self._is_open = np.ones(len(link), dtype=bool)
        self._register_margin_db = np.full(len(link), AMPLE_MARGIN_DB)
        self._barred = [Conflicts(_NO_ROWS, _NO_ROWS, _NO_ROWS)]
        self._conflicts = [Conflicts(_NO_ROWS, _NO_ROWS, _NO_ROWS)]
        self._terms = [Terms(_NO_ROWS, _NO_ROWS, np.zeros(0))]
        self._margins = [Margins(_NO_ROWS, _NO_ROWS, np.zeros(0))]

    def add_register(self, search: Search) -> None:
        """Take in the pairs of an option and a row of the register, in one direction."""
        for tally in outcomes(self._study, search):
            for rule, one, other in self._broken(tally):
                self._bar(self._option[np.maximum(one, other)], np.minimum(one, other), rule)
            if (cases := tally.cases) is None:
                continue
            pairs = cases.pairs
            option = self._option[np.maximum(pairs.interferer, pairs.victim)]
            np.minimum.at(self._register_margin_db, option, cases.margin_db)
            if search.victims.start < search.interferers[0].start:
                self._add_terms(cases, self._is_open[option])
                continue
            sums, loads = self._loads(cases)
            np.subtract.at(self._room, sums, loads)
            assert tally.aggregates is not None
            over = rows_of(tally.aggregates, tally.aggregates.margin_db < 0)
            over = rows_of(over, self._is_open[self._option[over.victim]])
            self._bar(self._option[over.victim], over.strongest, Rule.AGGREGATE)

    def add_options(self, search: Search) -> None:
        """Take in the pairs of two options that the register leaves open."""
        for tally in outcomes(self._study, search, self._can_meet):
            for rule, one_row, other_row in self._broken(tally):
                one, other = self._option[one_row], self._option[other_row]
                is_own = one == other
                self._bar(one[is_own], one_row[is_own], rule)
                self._conflicts.append(rows_of(Conflicts(one, other, np.full(len(one), rule, np.int8)), ~is_own))
            if (cases := tally.cases) is not None:
                passes = cases.margin_db >= 0
                self._add_terms(cases, passes)
                near = Margins(self._option[cases.pairs.interferer], self._option[cases.pairs.victim], cases.margin_db)
                self._margins.append(rows_of(near, passes & (near.margin_db < AMPLE_MARGIN_DB)))

    def problem(self, channel: Ints, priority: Ints) -> Problem:
        """All that was gathered."""
        terms = stacked(self._terms)
        used, numbers = np.unique(terms.sum, return_inverse=True)
        victim = used // self._groups
        conflicts = _both_ways(stacked(self._conflicts))
        conflicts = rows_of(conflicts, np.argsort(conflicts.rule, kind="stable"))
        _, firsts = np.unique(conflicts.option.astype(np.int64) * len(self._link) + conflicts.other, return_index=True)
        return Problem(
            link=self._link,
            channel=channel,
            priority=priority,
            barred=_by_option(stacked(self._barred)),
            register_margin_db=self._register_margin_db,
            conflicts=rows_of(conflicts, firsts),
            sums=Sums(victim, self._option[victim], self._room[used]),
            terms=_by_option(replace(terms, sum=numbers)),
            margins=_by_option(_both_ways(stacked(self._margins))),
        )

    def _can_meet(self, interferer: Ints, victim: Ints) -> Bools:
        """Which pairs of rows can be in one plan."""
        one, other = self._option[interferer], self._option[victim]
        can_meet: Bools = (one == other) | (self._link[one] != self._link[other])
        can_meet &= self._is_open[one] & self._is_open[other]
        return can_meet

    def _broken(self, tally: Tally) -> Iterator[tuple[Rule, Ints, Ints]]:
        """Each rule with the interferers and the victims that break it."""
        for rule, table in ((Rule.HIGH_LOW, tally.high_low), (Rule.CO_SITED, tally.co_sited)):
            if table is not None and rule not in self._waived:
                yield rule, table.pairs.interferer[table.matters], table.pairs.victim[table.matters]
        if tally.cases is not None:
            failed = rows_of(tally.cases.pairs, tally.cases.margin_db < 0)
            yield Rule.I_OVER_N, failed.interferer, failed.victim

    def _bar(self, option: Ints, row: Ints, rule: Rule) -> None:
        self._barred.append(Conflicts(option, row, np.full(len(option), rule, np.int8)))
        self._is_open[option] = False

    def _loads(self, cases: Cases) -> tuple[Ints, Array]:
        """The aggregate of each pair, and the part of the share that it takes. I/N is the degradation (F.1108)."""
        group = self._study.links.group[cases.pairs.interferer]
        percent = 100 * to_linear(cases.long_term.i_over_n_db)
        return cases.pairs.victim * self._groups + group, percent / self._study.rules.shares_percent[group]

    def _add_terms(self, cases: Cases, is_possible: Bools) -> None:
        """Keep the terms of the aggregates that can exceed their share. A batch has all pairs of its victims."""
        sums, loads = self._loads(cases)
        option = self._option[cases.pairs.interferer]
        # Both directions of an option can reach one receiver.
        keys, key = np.unique((sums * len(self._link) + option)[is_possible], return_inverse=True)
        sums, option = np.divmod(keys, len(self._link))
        terms = Terms(option.astype(np.int32), sums, np.bincount(key, loads[is_possible], len(keys)).astype(float))
        used, number = np.unique(sums, return_inverse=True)
        can_exceed = worst_loads(number, self._link[option], terms.load, len(used)) > self._room[used]
        self._terms.append(rows_of(terms, can_exceed[number]))


PairsT = TypeVar("PairsT", Conflicts, Margins)


def _both_ways(table: PairsT) -> PairsT:
    return stacked([table, replace(table, option=table.other, other=table.option)])


def _by_option(table: TableT) -> TableT:
    return rows_of(table, np.argsort(table.option, kind="stable"))
