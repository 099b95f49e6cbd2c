"""What is kept of many pairs: counts of all, and the worst few."""

import math
from collections import Counter
from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.decibels import NEPERS_PER_DB, to_db
from app.domain.interference.cases import Cases, Findings, Pairs, margin_db
from app.domain.interference.links import rows_of, stacked

ColumnsT = TypeVar("ColumnsT")
# How the two links of a pair are related.
SEPARATE = 0
SAME_PATH = 1
RETURN_DIRECTION = 2


@dataclass(frozen=True)
class Unassessed:
    """Pairs that have no level."""

    pairs: Pairs
    matters: Bools
    """False for a pair that is known to be harmless, as a link's own return direction is."""
    gap: Ints
    """Why the terrain gave no loss; 0 for a pair on one site."""


@dataclass(frozen=True)
class Aggregates:
    """The long-term interference into receivers, with a row for each victim and kind of source."""

    victim: Ints
    group: Ints
    interferer_count: Ints
    strongest: Ints
    """The row of the interferer that adds most."""
    i_over_n_db: Array
    margin_db: Array


def aggregates_of(cases: Cases, group: Ints, shares_percent: Array) -> Aggregates:
    """The power sums against F.1094's shares. Under Rayleigh fading, I/N is the fractional degradation (F.1108)."""
    level_db = cases.long_term.i_over_n_db
    # Sorted by victim, then by kind of source, then from strong to weak, the pairs of each sum stand side by side.
    order = np.lexsort((-level_db, group, cases.pairs.victim))
    sums = cases.pairs.victim[order] * len(shares_percent) + group[order]
    _, starts, counts = np.unique(sums, return_index=True, return_counts=True)
    strongest = order[starts]
    total_db = np.logaddexp.reduceat(level_db[order] * NEPERS_PER_DB, starts) / NEPERS_PER_DB
    return Aggregates(
        victim=cases.pairs.victim[strongest],
        group=group[strongest],
        interferer_count=counts,
        strongest=cases.pairs.interferer[strongest],
        i_over_n_db=total_db,
        margin_db=margin_db(to_db(shares_percent[group[strongest]] / 100), total_db),
    )


@dataclass
class Tally:
    """The outcome of some victims. Each table is None while it is empty, and keeps its first `max_rows` rows."""

    max_rows: int
    counts: Counter[str] = field(default_factory=Counter)
    cases: Cases | None = None
    worst: Cases | None = None
    """For each limit in turn the pair with the least margin, whether or not it is listed."""
    least_c_over_i_db: float = math.inf
    """Of all pairs whose victim has a carrier, whether or not they are listed."""
    aggregates: Aggregates | None = None
    co_sited: Unassessed | None = None
    missing_terrain: Unassessed | None = None
    high_low: Unassessed | None = None
    """A transmitter and a receiver on one site, in the same half of a band."""
    terrain: Findings | None = None
    """None while no terrain was read."""

    def add(self, other: "Tally") -> None:
        """Take in the outcome of other victims."""
        self.counts.update(other.counts)
        self.least_c_over_i_db = min(self.least_c_over_i_db, other.least_c_over_i_db)
        if self.terrain is None:
            self.terrain = deepcopy(other.terrain)
        elif other.terrain is not None:
            self.terrain.add(other.terrain)
        if other.cases is not None:
            self.cases = _worst_cases([other.cases] if self.cases is None else [self.cases, other.cases], self.max_rows)
        if (worst := _joined(self.worst, other.worst)) is not None:
            self.worst = rows_of(worst, worst.margins_db.argmin(axis=0))
        if (sums := _joined(self.aggregates, other.aggregates)) is not None:
            self.aggregates = self._first(sums, sums.margin_db, sums.victim, sums.group)
        self.co_sited = self._unassessed(self.co_sited, other.co_sited)
        self.missing_terrain = self._unassessed(self.missing_terrain, other.missing_terrain)
        self.high_low = self._unassessed(self.high_low, other.high_low)

    def _unassessed(self, own: Unassessed | None, others: Unassessed | None) -> Unassessed | None:
        both = _joined(own, others)
        if both is None:
            return None
        return self._first(both, ~both.matters, both.pairs.distance_km, both.pairs.victim, both.pairs.interferer)

    def _first(self, table: ColumnsT, *keys: Array | Ints | Bools) -> ColumnsT:
        """The first `max_rows` rows, sorted by the first key, then by the second, and so on."""
        return rows_of(table, np.lexsort(keys[::-1])[: self.max_rows])


def total_of(tallies: Iterable[Tally], max_rows: int) -> Tally:
    """The tallies as one, whose tables keep their first `max_rows` rows."""
    total = Tally(max_rows)
    # Sorting a long list of cases again for each tally would take most of the time.
    cases: list[Cases] = []
    for tally in tallies:
        if sum(len(part.pairs) for part in cases) > 1.5 * max_rows:
            cases = [_worst_cases(cases, max_rows)]
        if tally.cases is not None:
            cases.append(tally.cases)
        total.add(replace(tally, cases=None))
    total.cases = _worst_cases(cases, max_rows) if cases else None
    return total


def _worst_cases(parts: list[Cases], count: int) -> Cases:
    """The first cases by margin, then by victim, then by interferer."""
    pairs = stacked([part.pairs for part in parts])
    order = np.lexsort((pairs.interferer, pairs.victim, np.concatenate([part.margin_db for part in parts])))
    del pairs
    return stacked(parts, order[:count])


def _joined(one: ColumnsT | None, other: ColumnsT | None) -> ColumnsT | None:
    parts = [part for part in (one, other) if part is not None]
    return stacked(parts) if parts else None
