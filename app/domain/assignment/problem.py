"""Channel assignment: at most one option for each link. An option is a channel pair with a polarisation."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from app.domain.arrays import Array, Bools, Ints

NONE = -1
"""The option of a link that is left out, and the owner of an aggregate at a receiver of the register."""


class Rule(IntEnum):
    """What can keep a link off a channel. Of several that a pair breaks, the first is reported."""

    HIGH_LOW = 0
    CO_SITED = 1
    I_OVER_N = 2
    AGGREGATE = 3


@dataclass(frozen=True)
class Conflicts:
    """Options, each with something that it cannot be used with: another option, or a row of the table of links."""

    option: Ints
    other: Ints
    rule: Ints


@dataclass(frozen=True)
class Sums:
    """The aggregates that some plan could take over their share."""

    victim: Ints
    """The receiver's row in the table of links."""
    owner: Ints
    """The option that has the receiver. The limit holds only if it is chosen."""
    room: Array
    """The part of the share that the register leaves."""


@dataclass(frozen=True)
class Terms:
    """What options add to the aggregates, as parts of the share."""

    option: Ints
    sum: Ints
    load: Array


@dataclass(frozen=True)
class Margins:
    """Pairs of options that meet the limits on I/N, but not by far."""

    option: Ints
    other: Ints
    margin_db: Array


@dataclass(frozen=True)
class Problem:
    """All tables with a column `option` are sorted by it, and list a pair of options both ways round."""

    link: Ints
    """The link of each option, in rising order."""
    channel: Ints
    """The channel pair of each option, whichever end is high."""
    priority: Ints
    """Of each link. One link is worth more than all those with a greater number."""
    barred: Conflicts
    """With the rows of the register, or with the option's own."""
    register_margin_db: Array
    conflicts: Conflicts
    sums: Sums
    terms: Terms
    margins: Margins

    @cached_property
    def is_open(self) -> Bools:
        """Which options the register leaves."""
        return ~np.isin(np.arange(len(self.link)), self.barred.option)

    @cached_property
    def options(self) -> list[Ints]:
        """For each link, its open options."""
        options = np.flatnonzero(self.is_open)
        return [options[run] for run in runs(self.link[options], len(self.priority))]

    @cached_property
    def barred_of(self) -> list[slice]:
        """For each option, its rows of `barred`."""
        return runs(self.barred.option, len(self.link))

    @cached_property
    def conflicts_of(self) -> list[slice]:
        """For each option, its rows of `conflicts`."""
        return runs(self.conflicts.option, len(self.link))

    @cached_property
    def terms_of(self) -> list[slice]:
        """For each option, its rows of `terms`."""
        return runs(self.terms.option, len(self.link))

    @cached_property
    def margins_of(self) -> list[slice]:
        """For each option, its rows of `margins`."""
        return runs(self.margins.option, len(self.link))

    @cached_property
    def sums_of(self) -> list[Ints]:
        """For each option, the aggregates at its own receivers."""
        order = np.argsort(self.sums.owner, kind="stable")
        return [order[run] for run in runs(self.sums.owner[order], len(self.link))]


def runs(keys: Ints, count: int) -> list[slice]:
    """Where each of the numbers from 0 to `count` - 1 stands among sorted keys."""
    edges = np.searchsorted(keys, np.arange(count + 1)).tolist()
    return list(map(slice, edges, edges[1:]))


def weights_of(priority: Ints) -> Array:
    """The least whole weights with which each link outweighs all links of lower priority together."""
    weights = np.zeros(len(priority))
    for level in np.unique(priority)[::-1]:
        weights[priority == level] = weights.sum() + 1
    return weights


def worst_loads(sums: Ints, links: Ints, loads: Array, count: int) -> Array:
    """For each of `count` aggregates, its load if every link takes the option that adds most."""
    stride = int(links.max(initial=0)) + 1
    keys, key = np.unique(sums.astype(np.int64) * stride + links, return_inverse=True)
    greatest = np.zeros(len(keys))
    np.maximum.at(greatest, key, loads)
    return np.bincount(keys // stride, greatest, count).astype(float)
