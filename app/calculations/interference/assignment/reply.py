"""The reply of a channel assignment."""

from typing import Literal

from pydantic import Field

from app.calculations.core.basis import Fact, Figure, Margin
from app.calculations.core.models import Output
from app.calculations.interference.registers.screening_reply import RegisterVerdict
from app.domain.interference.links import Polarization


class Blocker(Output):
    """A link that keeps another off some of its channels."""

    id: str = Field(description="The id of a row of the register, or of a proposed link.")
    is_proposed: Fact[bool] = Field(description="Whether the blocking link is proposed rather than in the register.")
    rule: Literal["high_low", "co_sited", "i_over_n", "aggregate"] = Field(
        description="The rule that would be broken. For `aggregate`, `id` names the receiver whose share would be "
        "exceeded, or the strongest interferer if the register alone exceeds it."
    )
    option_count: Figure[int] = Field(description="Number of the left-out link's options that are blocked in this way.")


class AssignedLink(Output):
    """A proposed link with its channel pair, or with what blocks it."""

    id: str = Field(description="The id of the link.")
    channel: str | None = Field(
        description="Name of the channel pair, with a prime if its frequencies are swapped; null if left out."
    )
    frequency_mhz: Figure[float | None] = Field(description="Frequency from `tx` to `rx`; null if left out.")
    return_frequency_mhz: Figure[float | None] = Field(description="Frequency from `rx` to `tx`; null if left out.")
    high_end: Literal["tx", "rx"] | None = Field(
        description="The end that sends on the higher frequency; null if left out."
    )
    polarization: Polarization | None = Field(description="Polarisation of both directions, given or chosen.")
    is_fixed: Fact[bool] = Field(description="Whether the request fixed the link's channel.")
    worst_margin_db: Margin[float | None] = Field(
        description="Minimum I/N margin of any pair with this link; null if it is left out or no pair has a level."
    )
    option_count: Fact[int] = Field(
        description="Number of combinations of channel pair, high end and polarisation that the link could have."
    )
    blocked_by: list[Blocker] = Field(
        description="For a link that is left out, links that together block all its options. Others may block them too."
    )
    tx_latitude_deg: Fact[float] = Field(description="Latitude of the `tx` end.")
    tx_longitude_deg: Fact[float] = Field(description="Longitude of the `tx` end.")
    rx_latitude_deg: Fact[float] = Field(description="Latitude of the `rx` end.")
    rx_longitude_deg: Fact[float] = Field(description="Longitude of the `rx` end.")


class AssignmentReply(RegisterVerdict):
    """A channel plan. It passes if every link is placed and a screening of the plan passes."""

    assigned_count: Figure[int] = Field(description="Number of links that have a channel pair.")
    unassigned_count: Figure[int] = Field(description="Number of links that are left out.")
    is_proven_best: Figure[bool] = Field(
        description="Whether no plan places more links, priority by priority. It says nothing about `prefer`."
    )
    assigned_count_bound: Figure[int] = Field(description="Proven upper bound on the number of links in the best plan.")
    first_come_count: Figure[int] = Field(
        description="Number of links placed if each in turn, by priority, takes its first free channel."
    )
    channel_count: Figure[int] = Field(description="Number of channel pairs that the plan uses.")
    fixed_service_allowed_percent: Fact[float] = Field(
        description="The share within which the search kept each aggregate from fixed links."
    )
    worst_margin_db: Margin[float | None] = Field(
        description="Minimum I/N margin of any pair in the plan; null when no pair has a level."
    )
    worst_aggregate_margin_db: Margin[float | None] = Field(
        description="Minimum margin of any aggregate in a screening of the plan; null when no pair has a level."
    )
    failed_count: Figure[int] = Field(description="Number of pairs over a limit in a screening of the plan.")
    assignments: list[AssignedLink] = Field(description="The proposed links, in the order of the request.")
    register_rows: Fact[list[dict[str, float | str]]] = Field(
        description="Both directions of each placed link, as rows for a `register` or a screening's `proposed`."
    )
