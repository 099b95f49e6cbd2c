"""Schedules for groups of circuits that depend on each other, through a station's radios or by interference.

A group is a net or a circuit on its own. A block is the slots that must be solved together: one hour, or with a day
and a night frequency the whole day. Each block first gets its least cost, by an integer programme. The smallest set
that keeps all those costs is then found with a programme of only the blocks that earlier sets have failed.
"""

import math
import time
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.integer_programme import Programme
from app.domain.reliability import day_schedules
from app.domain.reliability.nets.rules import NONE, Rules, channel_count
from app.domain.reliability.set_cover import essential_columns

MAX_SEARCH_S = 60.0
"""The time for a search on which the verdict depends. It is far more than such a search normally takes."""
INTERFERED = 250
"""The cost of a circuit's hour that interference takes."""
_OVERLOADED = 1_000_000
"""The cost of each channel beyond a station's limit."""
_BEARABLE = 0.999
"""The interference that is planned for, as a share of the most that a receiver can bear. The rest is for rounding."""
_NEGLIGIBLE = 1e-6
_BLOCKS_PER_ROUND = 2
_RECENT = 24
"""The solutions of this many earlier blocks are tried before a programme is solved."""


class JointPlan(NamedTuple):
    """A frequency by group and slot."""

    used: Ints
    at_least: int
    is_least_cost: bool
    """False if time ran out before each block was proven to have its least cost."""


class _Terms(NamedTuple):
    """A block in a programme."""

    choice: Ints
    """The variable for each group, frequency and slot, or `NONE`."""
    columns: list[int]
    costs: list[float]


class Joint:
    """The costs of schedules, and the search. The tables are by group or circuit, frequency and slot."""

    def __init__(self, rules: Rules, cost: Ints, noise_percent: Array) -> None:
        self.rules = rules
        self.cost = cost
        self.allowed = np.array([rules.allowed[circuits].all(axis=0) for circuits in rules.members()])
        at_station = ((np.unique(rules.group[rules.circuits_at(one)]), most) for one, most in rules.limits.items())
        self.limits = [(groups, most) for groups, most in at_station if len(groups) > most]
        self.shares = None
        self.overlaps = np.eye(cost.shape[1], dtype=bool)
        if rules.interference is not None:
            shares = rules.interference.shares(rules.least_against_interference(noise_percent))
            self.shares = np.where(shares > _NEGLIGIBLE, shares, 0)
            self.overlaps = rules.interference.overlaps
        self.blocks = list(np.arange(cost.shape[2]).reshape(-1, rules.hour_count if rules.day_and_night else 1))

    def cost_of(self, used: Ints, slots: Ints) -> Ints:
        """The cost of each column of frequencies by group, in its slot."""
        total: Ints = self.cost[np.arange(len(used))[:, None], used, slots].sum(axis=0)
        for groups, most in self.limits:
            total += _OVERLOADED * np.maximum(channel_count(used[groups]) - most, 0)
        if self.shares is not None:
            own = used[self.rules.group].T
            shares = self.shares[slots[:, None], np.arange(own.shape[1]), own]  # by slot, circuit, end and group
            load = (shares * self.overlaps[own[..., None], used.T[:, None]][:, :, None]).sum(axis=3)
            total += INTERFERED * (load > _BEARABLE).any(axis=2).sum(axis=1)
        return total

    def _block_cost(self, used: Ints, block: Ints) -> int:
        return int(self.cost_of(used, block).sum())

    def plan(self, alone: Ints, at_least: int, percent: Array, time_limit_s: float) -> JointPlan:
        """The best schedules, given those of each group alone and a bound on the size of their set."""
        slots = np.arange(alone.shape[1])
        floor = self.cost[np.arange(len(alone))[:, None], alone, slots].sum(axis=0)
        if (self.cost_of(alone, slots) == floor).all():
            return JointPlan(alone, at_least, is_least_cost=True)
        deadline = time.monotonic() + max(time_limit_s, MAX_SEARCH_S)
        used = self._least_costs(alone, floor, deadline)
        is_least_cost = time.monotonic() < deadline
        used, at_least = self._on_smallest_set(used, time.monotonic() + time_limit_s)
        rows = np.unique(used)
        for day in slots.reshape(-1, self.rules.hour_count):
            used[:, day] = self._with_few_changes(used[:, day], day, rows, percent)
        return JointPlan(used, min(at_least, len(np.unique(used))), is_least_cost)

    def _least_costs(self, alone: Ints, floor: Ints, deadline: float) -> Ints:
        """Each block first gets its share of the time, so that a hard one leaves no other unsolved."""
        used = alone.copy()
        unproven = []
        for number, block in enumerate(self.blocks):
            known = [used[:, one] for one in reversed(self.blocks[max(number - _RECENT, 0) : number + 1])]
            used[:, block] = min(known, key=partial(self._block_cost, block=block))
            if self._block_cost(used[:, block], block) > floor[block].sum():
                until = time.monotonic() + (deadline - time.monotonic()) / (len(self.blocks) - number)
                self._improve(used, block, until)
                if time.monotonic() >= until:
                    unproven.append(block)
        for block in unproven:
            self._improve(used, block, deadline)
        return used

    def _improve(self, used: Ints, block: Ints, deadline: float) -> None:
        every = np.ones(self.cost.shape[1], dtype=bool)
        found = self._solved(block, every, np.isin(np.arange(len(every)), used), deadline)
        if found is not None and self._block_cost(found, block) < self._block_cost(used[:, block], block):
            used[:, block] = found

    def _reused(self, known: Iterable[Ints], block: Ints, least: int) -> Ints | None:
        """A solution of another block that has this block's least cost, which saves a programme."""
        return next((one for one in known if self._block_cost(one, block) <= least), None)

    def _solved(self, block: Ints, rows: Bools, preferred: Bools, deadline: float) -> Ints | None:
        """A block's cheapest schedule on some frequencies. Of equals, it has the most on preferred ones."""
        if not (self.allowed & rows).any(axis=1).all() or time.monotonic() >= deadline:
            return None
        programme = Programme()
        choice, columns, costs = self._add_block(programme, block, (self.allowed & rows)[..., None])
        others = choice[:, ~preferred][choice[:, ~preferred] != NONE]
        tie_break = [0.5 / choice[:, 0].size] * len(others)
        values, _ = programme.minimize([*columns, *others], costs + tie_break, deadline)
        return None if values is None else np.where(choice == NONE, 0, values[choice]).argmax(axis=1)

    def _on_smallest_set(self, used: Ints, deadline: float) -> tuple[Ints, int]:
        """Schedules of the same cost on the fewest frequencies, and a bound on their number."""
        slots = np.arange(used.shape[1])
        least = np.array([self._block_cost(used[:, block], block) for block in self.blocks])
        # No group can spend more above its own cheapest frequency than its whole block spends above all theirs.
        cheapest = self.cost.min(axis=1, keepdims=True)
        spare = (least - cheapest.sum(axis=0).reshape(len(least), -1).sum(axis=1)).repeat(len(slots) // len(least))
        is_open = self.allowed[..., None] & (self.cost <= cheapest + spare)

        programme = Programme()
        in_set = programme.variables(self.cost.shape[1])
        for need in essential_columns(np.hstack(list(is_open))).T:
            programme.require(in_set[need], np.ones(need.sum()), 1, math.inf)
        at_least = 1
        trial = used.copy()
        while time.monotonic() < deadline:
            values, bound = programme.minimize(in_set, np.ones(len(in_set)), deadline)
            at_least = math.ceil(max(at_least, bound - 1e-6))
            if values is None or at_least >= len(np.unique(used)):
                break
            failed = self._fit(trial, values[in_set] > 0, least, deadline)
            if len(np.unique(trial)) < len(np.unique(used)):
                used = trial.copy()
            if not failed:
                break
            for number in failed:
                block = self.blocks[number]
                choice, columns, costs = self._add_block(programme, block, is_open[:, :, block])
                programme.require(columns, costs, 0, least[number] + 0.5)
                for group, row, hour in np.argwhere(choice != NONE):
                    programme.require([choice[group, row, hour], in_set[row]], [1, -1], -1, 0)
        return used, at_least

    def _fit(self, used: Ints, rows: Bools, least: Ints, deadline: float) -> list[int]:
        """Move blocks onto a set where that costs nothing. The result is the first few that cannot be moved."""
        failed: list[int] = []
        for number, block in enumerate(self.blocks):
            if rows[used[:, block]].all():
                continue
            known = (used[:, one] for one in reversed(self.blocks[max(number - _RECENT, 0) : number]))
            found = self._reused((one for one in known if rows[one].all()), block, least[number])
            if found is None:
                found = self._solved(block, rows, rows, deadline)
            if found is not None and self._block_cost(found, block) <= least[number]:
                used[:, block] = found
                continue
            failed.append(number)
            if len(failed) == _BLOCKS_PER_ROUND:
                break
        return failed

    def _with_few_changes(self, used: Ints, day: Ints, rows: Ints, percent: Array) -> Ints:
        """One day at the same cost with few changes: first of all groups together, and then of each in turn."""

        def costs(trials: Ints) -> Ints:
            """By trial and hour, above the day's present cost. The trials are by group, trial and hour."""
            total = self.cost_of(trials.reshape(len(used), -1), np.tile(day, trials.shape[1]))
            return total.reshape(-1, len(day)) - self.cost_of(used, day)

        if not self.rules.day_and_night:
            states = np.unique(used, axis=1)
            mean_percent = percent[np.arange(len(used))[:, None, None], states[..., None], day].mean(axis=0)
            cost = costs(states[..., None].repeat(len(day), axis=2))
            used = states[:, day_schedules.fewest_changes(cost[None], mean_percent[None])[0]]
        for group in range(len(used)):
            own = rows[self.allowed[group, rows]]
            trials = used[:, None].repeat(len(own), axis=1)
            trials[group] = own[:, None]
            cost, own_percent = costs(trials), percent[group][own[:, None], day]
            used[group] = own[day_schedules.best_days(cost[None], own_percent[None], self.rules.day_and_night)[0]]
        return used

    def _add_block(self, programme: Programme, block: Ints, is_open: Bools) -> _Terms:
        """A variable of 0 or 1 for each frequency that is open to a group in a slot, and the constraints on them."""
        is_open = np.broadcast_to(is_open, (*self.allowed.shape, len(block)))
        choice = np.full(is_open.shape, NONE)
        choice[is_open] = programme.variables(is_open.sum())
        terms = _Terms(choice, choice[is_open].tolist(), self.cost[:, :, block][is_open].tolist())
        for hour, slot in enumerate(block):
            for own in choice[:, :, hour]:
                programme.require(own[own != NONE], np.ones((own != NONE).sum()), 1, 1)
            penalties = [(_add_limit(programme, choice[one, :, hour], most), _OVERLOADED) for one, most in self.limits]
            if self.shares is not None:
                for group, shares in zip(self.rules.group, self.shares[slot], strict=True):
                    penalties.append((self._add_victim(programme, choice[:, :, hour], group, shares), INTERFERED))
            terms.columns.extend(column for column, _ in penalties)
            terms.costs.extend(cost for _, cost in penalties)
        if self.rules.day_and_night:
            for own in choice:
                _add_two_spans(programme, own)
        return terms

    def _add_victim(self, programme: Programme, choice: Ints, group: int, shares: Array) -> int:
        """A variable that is 1 if a circuit has too much interference. Its shares are by frequency, end and group."""
        [is_lost] = programme.variables(1).tolist()
        for row in np.flatnonzero((choice[group] != NONE) & shares.any(axis=(1, 2))):
            own = choice[group, row]
            rivals, their_rows = np.nonzero((choice != NONE) & self.overlaps[row])
            columns = choice[rivals, their_rows]
            is_fatal = shares[row].max(axis=0) > _BEARABLE
            for rival in np.flatnonzero(is_fatal):
                theirs = columns[rivals == rival]
                programme.require([is_lost, own, *theirs], [-1, 1] + [1] * len(theirs), -1, 1)
            for lesser in np.where(is_fatal, 0, shares[row]).tolist():
                # The sum of the lesser ones is limited only while the circuit is on this frequency and not lost.
                if (excess := sum(lesser) - _BEARABLE) > 0:
                    factors = [-excess, excess, *np.take(lesser, rivals)]
                    programme.require([is_lost, own, *columns], factors, -math.inf, _BEARABLE + excess)
        return int(is_lost)


def _add_limit(programme: Programme, choice: Ints, most: int) -> int:
    """A variable for the channels beyond a station's limit. The variables of its groups are by group and frequency."""
    is_worked = programme.variables(choice.shape[1])
    [excess] = programme.variables(1, upper=len(choice)).tolist()
    for group, row in np.argwhere(choice != NONE):
        programme.require([choice[group, row], is_worked[row]], [1, -1], -1, 0)
    programme.require([excess, *is_worked], [-1] + [1] * len(is_worked), -math.inf, most)
    return int(excess)


def _add_two_spans(programme: Programme, choice: Ints) -> None:
    """At most two changes round the clock. One group's variables are by frequency and hour."""
    changes = programme.variables(choice.shape[1])
    programme.require(changes, np.ones(len(changes)), 0, 2)
    for row, hour in np.argwhere(choice != NONE):
        now, before = choice[row, hour], choice[row, hour - 1]
        if before == NONE:
            programme.require([now, changes[hour]], [1, -1], -1, 0)
        elif before != now:
            programme.require([now, changes[hour], before], [1, -1, -1], -2, 0)
