"""The reply of a search for a channel."""

from collections.abc import Collection
from typing import Annotated

from pydantic import Field

from app.calculations.core.basis import Fact, Figure, Margin, condition
from app.calculations.core.records import Listed
from app.calculations.interference.registers.screening_reply import (
    PLAUSIBLE_CARRIERS,
    BeyondLists,
    GreatestLevels,
    HighLowClashes,
    InterferenceCase,
    PairCounts,
    RegisterVerdict,
    UnassessedPair,
    VictimAggregate,
)

_ALL_ASSESSED = condition("unassessed_count", "max", 0.0, "co_sited_pairs", "missing_terrain")
"""A channel's figures can look good only because some of its pairs have no level."""
_NOT_BLOCKED = condition(
    "is_blocked",
    "equals",
    False,
    "high_low_clash",
    "register_of_another_band",
    "share_not_given",
    "max_distance_too_short",
    "same_path_co_channel",
)
"""The other warnings that can block one channel and not the best one, which alone has its warnings in the reply."""


class RankedChannel(BeyondLists):
    """The screening of the proposed link on one channel. Each list is cut at `max_cases`."""

    rank: Figure[int] = Field(description="Rank of the channel, from 1 for the best.")
    name: str = Field(description="The channel's name or number.")
    frequency_mhz: Fact[float] = Field(
        description="The frequency from the proposed transmitter to the proposed receiver."
    )
    return_frequency_mhz: Fact[float | None] = Field(
        description="The frequency of the return direction, if there is one."
    )
    passed: Figure[bool] = Field(description="Whether a screening of the link on this channel passes.")
    worst_margin_db: Annotated[Margin[float | None], _ALL_ASSESSED, _NOT_BLOCKED] = Field(
        description="Minimum margin of any pair; null when no pair has a level."
    )
    least_c_over_i_db: Annotated[float | None, _ALL_ASSESSED, _NOT_BLOCKED, PLAUSIBLE_CARRIERS] = Field(
        description="Minimum C/I of any pair, listed or not; null when no pair has one."
    )
    greatest_levels: Annotated[GreatestLevels | None, _ALL_ASSESSED, _NOT_BLOCKED] = Field(
        description="Maximum levels of any pair; null without a short-term limit."
    )
    failed_count: Annotated[int, _ALL_ASSESSED, _NOT_BLOCKED] = Field(
        description="Number of pairs that are over a limit."
    )
    unassessed_count: Fact[int] = Field(
        description="Number of pairs that matter, have no level, and are of a kind that the request does not accept."
    )
    is_blocked: Fact[bool] = Field(description="Whether `blocking_warnings` has any entry.")
    blocking_warnings: list[str] = Field(
        description="The codes of the warnings that keep this channel from passing, whatever its margins are."
    )
    blocked_by: list[str] = Field(description="The ids of the register's links that keep this channel from passing.")
    cases: Annotated[Listed[InterferenceCase], _ALL_ASSESSED, _NOT_BLOCKED] = Field(
        description="The pairs that are over a limit, worst first."
    )
    aggregates: Annotated[Listed[VictimAggregate], _ALL_ASSESSED, _NOT_BLOCKED] = Field(
        description="The aggregates that are over their share, worst first."
    )
    pairs: PairCounts = Field(description="Number of pairs that were examined, and why the others were not.")
    co_sited: Listed[UnassessedPair] = Field(description="The pairs on one site that are near in frequency.")
    missing_terrain: Listed[UnassessedPair] = Field(description="The pairs whose terrain is missing.")
    high_low_clashes: HighLowClashes


class ChannelsReply(RegisterVerdict):
    """The channels, best first. The search passes when the first one does, and the findings are about that channel."""

    best_frequency_mhz: Figure[float | None] = Field(
        description="The frequency of the best channel; null when none passes."
    )
    best_return_frequency_mhz: Figure[float | None] = Field(
        description="Return frequency of the best channel; null for a one-way link or when none passes."
    )
    worst_margin_db: Margin[float | None] = Field(
        description="Minimum margin of any pair on the channel that ranks first."
    )
    free_count: Figure[int] = Field(description="How many of `channels` pass.")
    return_eirp_dbw: Figure[float | None] = Field(description="The e.i.r.p. of the return direction, if there is one.")
    channels: list[RankedChannel] = Field(
        description="First the channels that pass, then those that fail only on a limit, and then those that a warning "
        "blocks. Within each group, those without a high/low clash or a co-channel pair that was set aside come "
        "first, by their margins."
    )

    def pass_notes(self, judged: Collection[str]) -> list[str]:
        count = len(self.channels)
        if self.free_count == count:
            return []
        return [
            f"Channels that are not free: {count - self.free_count:,} of {count:,}. They do not fail the check, since "
            "a search needs only one free channel."
        ]
