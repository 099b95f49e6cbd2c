"""A proposed link on every channel of an arrangement."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain
from typing import Annotated, NamedTuple

from pydantic import Field

from app.calculations.core.declaration import split_calculation
from app.calculations.core.models import Caveat
from app.calculations.core.quantities import WHOLE
from app.calculations.core.splitting import Split, Task
from app.calculations.core.verdict import WARNINGS, conclude
from app.calculations.core.work import Work
from app.calculations.interference.registers import lists
from app.calculations.interference.registers.arrangements import Assignment
from app.calculations.interference.registers.candidates import WithChannels
from app.calculations.interference.registers.channels_reply import ChannelsReply, RankedChannel
from app.calculations.interference.registers.examples import PROPOSED, REGISTER, SETTINGS
from app.calculations.interference.registers.findings import (
    findings_of,
    shared_fields,
    truncation_caveats,
    unassessed_count,
    warnings_of,
    worst_margin_db,
)
from app.calculations.interference.registers.installed import Register
from app.calculations.interference.registers.prepared import Prepared
from app.calculations.interference.registers.request import (
    REGISTER_DESCRIPTION,
    with_a_field_named_register,
)
from app.calculations.interference.registers.untuned_link import UntunedLink
from app.domain.errors import located
from app.domain.interference.links import rows_of
from app.domain.interference.screening import Search, Study, examine, searches_of
from app.domain.interference.tally import Tally, total_of


@dataclass(frozen=True)
class Trials:
    """The link on each channel, as further rows of the register's table."""

    prepared: Prepared
    assignments: list[Assignment]
    rows: list[range]
    """For each assignment, the rows of its one or two directions."""
    preferred_mhz: float | None
    pairs: int
    """How many pairs the searches on all channels will look at."""
    work: Work


with with_a_field_named_register():

    class ChannelsRequest(WithChannels):
        """A proposed link, the channels that it may have, and the register that it is to join."""

        proposed: UntunedLink = Field(description="Link or station that needs a channel.")
        max_cases: Annotated[int, Field(ge=1, le=1_000_000), WHOLE] = Field(
            default=20, description="Maximum length of each list of a channel. The ranking does not depend on it."
        )
        register: Register = Field(default_factory=list, min_length=1, description=REGISTER_DESCRIPTION)

        @cached_property
        def trials(self) -> Trials:
            """The pairs are counted, so that the work is known, but none is examined yet."""
            assignments = self.assignments()
            with located("proposed"):
                directions = [self.proposed.directions(assignment) for assignment in assignments]
            prepared = self.prepare_channels(self.register, directions, lambda _: ("proposed",), self.max_cases)
            rows = []
            start = prepared.register_count
            for some in directions:
                rows.append(range(start, start + len(some)))
                start += len(some)
            old = prepared.register_rows
            new = prepared.proposed_rows
            searches = (Search(old, (new,)), Search(new, (old,)))
            pairs = prepared.pair_count(searches)
            work = prepared.work(pairs, searches, lists=len(rows))
            return Trials(prepared, assignments, rows, self.proposed.frequency_mhz, pairs, work)

        def work(self) -> Work:
            return self.trials.work

        def rough_work(self) -> Work:
            return self.work_of_brief_search(self.max_cases * len(self.assignments()))


_EXAMPLE = SETTINGS | {"proposed": PROPOSED, "register": REGISTER}


@split_calculation(
    "interference/channels",
    examples={
        "A two-way hop at 7 GHz": _EXAMPLE
        | {"arrangement": {"first_mhz": 7442, "spacing_mhz": 28, "count": 5, "duplex_spacing_mhz": 154}},
        "One way, from a list": _EXAMPLE
        | {"channels": [{"frequency_mhz": frequency} for frequency in (7442, 7470, 7680, 7708)]},
    },
)
def channels(request: ChannelsRequest) -> Split[list[Tally], ChannelsReply]:
    """Find a channel for a link

    `interference/screening` of the proposed link on every channel of an arrangement, ranked by the worst margin, with
    the links that block each channel.
    The criteria are those of F.758, and the rejection off the channel is that of SM.337.
    """
    trials = request.trials
    prepared = trials.prepared
    size = math.ceil(len(trials.rows) / prepared.task_count(trials.pairs))
    batches = [trials.rows[first : first + size] for first in range(0, len(trials.rows), size)]
    tasks = [
        Task(partial(_screen_each, prepared.study, prepared.register_rows, batch), len(batch)) for batch in batches
    ]
    return Split(tasks, partial(_reply, trials), shared=[prepared.study])


def _screen_each(study: Study, register: range, proposals: Sequence[range]) -> list[Tally]:
    return [
        total_of((examine(study, search) for search in searches_of(register, new)), study.max_listed)
        for new in proposals
    ]


def _reply(trials: Trials, batches: Iterable[list[Tally]]) -> ChannelsReply:
    prepared = trials.prepared
    tallies = list(chain.from_iterable(batches))
    unranked = [_screened(trials, index, tally) for index, tally in enumerate(tallies)]
    shared_codes = set.intersection(*(set(channel.blocking_warnings) for channel in unranked))
    rank_keys = [_rank_key(trials, one, tally, shared_codes) for one, tally in zip(unranked, tallies, strict=True)]
    order = sorted(range(len(tallies)), key=rank_keys.__getitem__)
    ranked = [unranked[index].model_copy(update={"rank": rank}) for rank, index in enumerate(order, start=1)]
    best = ranked[0]
    best_rows = trials.rows[order[0]]
    best_tally = tallies[order[0]]
    named = {
        row for tally in tallies for row in lists.named_rows(_only_failures(tally)) if row < prepared.register_count
    }
    findings = findings_of(prepared, best_tally, within="channels[0].")
    findings[0].note = _best_channel_note(best)
    is_two_way = best.return_frequency_mhz is not None
    return ChannelsReply(
        **shared_fields(prepared, findings),
        best_frequency_mhz=best.frequency_mhz if best.passed else None,
        best_return_frequency_mhz=best.return_frequency_mhz if best.passed else None,
        worst_margin_db=best.worst_margin_db,
        free_count=sum(channel.passed for channel in ranked),
        return_eirp_dbw=float(prepared.study.links.eirp_dbw[best_rows[-1]]) if is_two_way else None,
        channels=ranked,
        links=lists.placed_links(prepared, named.union(best_rows)),
        warnings=_warnings(prepared, best_tally, best_rows, tallies),
    )


def _best_channel_note(first: RankedChannel) -> str:
    """A plan's report shows only findings, so one of them names the channel."""
    channel = f"{first.name}, at {first.frequency_mhz:.10g} MHz"
    if first.return_frequency_mhz is not None:
        channel += f" with its return at {first.return_frequency_mhz:.10g} MHz"
    return f"The best channel is {channel}." if first.passed else f"No channel passes. The first in rank is {channel}."


class _RankKey(NamedTuple):
    """What ranks a channel. The fields count in this order, and in each the lesser value is the better."""

    fails: bool
    is_blocked: bool
    has_conflict: bool
    """A high/low clash or a co-channel pair that was set aside. Neither has a margin, so it must not look best."""
    shortfall_db: float
    """The worst margin with the other sign; minus infinity where no pair has a level."""
    off_preferred_mhz: float


def _rank_key(trials: Trials, channel: RankedChannel, tally: Tally, shared_codes: set[str]) -> _RankKey:
    """A warning that blocks every channel, as those of `shared_codes` do, tells none from another."""
    is_blocked = not shared_codes.issuperset(channel.blocking_warnings)
    return _RankKey(
        fails=is_blocked or tally.counts["failed"] > 0 or tally.counts["failed_aggregates"] > 0,
        is_blocked=is_blocked,
        has_conflict=tally.counts["high_low"] > 0 or tally.counts["set_aside_overlapping"] > 0,
        shortfall_db=-math.inf if channel.worst_margin_db is None else -channel.worst_margin_db,
        off_preferred_mhz=0.0 if trials.preferred_mhz is None else abs(channel.frequency_mhz - trials.preferred_mhz),
    )


def _only_failures(tally: Tally) -> Tally:
    """The tally without the cases and aggregates that pass."""
    cases = None if tally.cases is None else rows_of(tally.cases, tally.cases.margin_db < 0)
    sums = None if tally.aggregates is None else rows_of(tally.aggregates, tally.aggregates.margin_db < 0)
    return replace(tally, cases=cases, aggregates=sums)


def _screened(trials: Trials, index: int, whole: Tally) -> RankedChannel:
    """A channel that has no rank yet."""
    prepared = trials.prepared
    tally = _only_failures(whole)
    cases = lists.listed_cases(prepared, tally.cases)
    aggregates = lists.listed_aggregates(prepared, tally.aggregates)
    co_sited = lists.listed_unassessed(prepared, tally.co_sited, "co_sited_pairs")
    missing_terrain = lists.listed_unassessed(prepared, tally.missing_terrain, "missing_terrain")
    clashes = lists.listed_unassessed(prepared, tally.high_low, "high_low_clash")
    pairs = chain(cases, (pair for pair in chain(co_sited, missing_terrain, clashes) if pair.blocks))
    names = [name for pair in pairs for name in (pair.interferer, pair.victim)]
    names += [name for one in aggregates for name in (one.victim, one.strongest_interferer)]
    own = {prepared.ids[row] for row in trials.rows[index]}
    caveats = [*prepared.review.caveats, *warnings_of(prepared, whole, trials.rows[index])]
    passed, findings = conclude(findings_of(prepared, whole), prepared.review.marked(caveats))
    blocking = [str(finding.value) for finding in findings if finding.field == WARNINGS]
    return RankedChannel(
        rank=0,
        **vars(trials.assignments[index]),
        **lists.beyond_lists(tally),
        passed=bool(passed),
        is_blocked=bool(blocking),
        blocking_warnings=blocking,
        unassessed_count=unassessed_count(prepared, whole),
        worst_margin_db=worst_margin_db(whole),
        failed_count=whole.counts["failed"],
        blocked_by=[name for name in dict.fromkeys(names) if name not in own],
        cases=cases,
        aggregates=aggregates,
        pairs=lists.pair_counts(whole),
        co_sited=co_sited,
        missing_terrain=missing_terrain,
        high_low_clashes=clashes,
    )


def _warnings(prepared: Prepared, best: Tally, best_rows: range, tallies: Sequence[Tally]) -> list[Caveat]:
    """The warnings of the best channel, and two kinds that any channel can raise.

    Terrain that is missing on any channel may hide a better one, and the lists of any channel may be cut short.
    """
    whole = total_of(tallies, max_rows=1)
    counts = best.counts.copy()
    counts["missing_terrain"] = whole.counts["missing_terrain"]
    warnings = warnings_of(prepared, replace(best, counts=counts, terrain=whole.terrain), best_rows)
    if not best.counts["missing_terrain"]:
        warnings = [one.advisory() if one.code == "missing_terrain" else one for one in warnings]
    longest = Tally(best.max_rows)
    for tally in tallies:
        longest.counts |= tally.counts  # The union of two counters keeps the greater of each count.
    return warnings + truncation_caveats(prepared, longest, "failed")
