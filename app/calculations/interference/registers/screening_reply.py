"""The replies of a screening and of an audit."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from app.calculations.core.basis import LOWER_LIMITS, Bound, Fact, Figure, Margin, Proviso
from app.calculations.core.models import Output, Verdict
from app.calculations.core.records import Listed
from app.domain.availability.degradation import Group

Relation: TypeAlias = Literal["separate", "same_path", "return_direction"]

# The lists are ordered by margin and leave pairs out, so one that is not listed may be worse in another figure.
_CUT = "list_cut_short"
_UPPER_LIMITS: tuple[Bound, ...] = ("max", "equals")
_OF_ALL_PAIRS = Proviso("least_c_over_i_db", (_CUT,), guards=LOWER_LIMITS, whole_list_only=True)
PLAUSIBLE_CARRIERS = Proviso(None, ("unusual_carrier",), guards=LOWER_LIMITS)
_ALL_PAIRS_LISTED = Proviso("unlisted_pair_count", (_CUT,), ("max", 0.0), whole_list_only=True)
_ALL_SUMS_LISTED = Proviso("unlisted_aggregate_count", (_CUT,), ("max", 0.0), _UPPER_LIMITS, whole_list_only=True)
_Term: TypeAlias = Annotated[float, _ALL_PAIRS_LISTED]
_OptionalTerm: TypeAlias = Annotated[float | None, _ALL_PAIRS_LISTED]


def _greatest(name: str) -> Proviso:
    return Proviso(f"greatest_levels.{name}", (_CUT,), guards=_UPPER_LIMITS, whole_list_only=True)


class PlacedLink(Output):
    """Where a link is. A station alone has one end."""

    id: str = Field(description="The id of the link.")
    is_proposed: Fact[bool] = Field(description="Whether the link is proposed rather than in the register.")
    frequency_mhz: Fact[float] = Field(description="Centre frequency of the link.")
    bandwidth_hz: Fact[float] = Field(description="Bandwidth of the link.")
    tx_latitude_deg: Fact[float | None] = Field(description="Latitude of the transmitter.")
    tx_longitude_deg: Fact[float | None] = Field(description="Longitude of the transmitter.")
    rx_latitude_deg: Fact[float | None] = Field(description="Latitude of the receiver.")
    rx_longitude_deg: Fact[float | None] = Field(description="Longitude of the receiver.")


class Pair(Output):
    """One link's transmitter and another link's receiver."""

    interferer: str = Field(description="The id of the link whose transmitter interferes.")
    victim: str = Field(description="The id of the link whose receiver suffers.")
    relation: Relation = Field(
        description="`same_path` when both links run between the same two sites in the same direction, as one path "
        "under two licences does; `return_direction` when they run between them in opposite directions."
    )
    distance_km: Fact[float] = Field(description="Distance from the interfering transmitter to the victim's receiver.")
    interferer_frequency_mhz: Fact[float] = Field(description="The interferer's centre frequency.")
    victim_frequency_mhz: Fact[float] = Field(description="The victim's centre frequency.")
    tx_latitude_deg: Fact[float] = Field(description="Latitude of the interfering transmitter.")
    tx_longitude_deg: Fact[float] = Field(description="Longitude of the interfering transmitter.")
    rx_latitude_deg: Fact[float] = Field(description="Latitude of the victim's receiver.")
    rx_longitude_deg: Fact[float] = Field(description="Longitude of the victim's receiver.")


class InterferenceCase(Pair):
    """A pair with its budget. Levels are at the receiver input, and long-term unless they say otherwise."""

    passed: Figure[bool] = Field(description="Whether the pair meets each limit on I/N.")
    margin_db: Margin[float] = Field(description="How far I/N is below its limit. With two limits, the smaller margin.")
    i_over_n_db: Annotated[float, _greatest("i_over_n_db")] = Field(description="Interference-to-noise ratio, I/N.")
    c_over_i_db: Annotated[float | None, _OF_ALL_PAIRS, PLAUSIBLE_CARRIERS] = Field(
        description="Unfaded carrier-to-interference ratio; null without a carrier."
    )
    threshold_degradation_db: Annotated[float, _greatest("threshold_degradation_db")] = Field(
        description="Rise of the victim's threshold, 10 log(1 + I/N)."
    )
    short_term_i_over_n_db: Annotated[float | None, _greatest("short_term_i_over_n_db")] = Field(
        description="I/N for the short-term percentage, if one is set."
    )
    tx_off_axis_deg: _Term = Field(description="Angle between the interferer's beam and the path.")
    rx_off_axis_deg: _Term = Field(description="Angle between the victim's beam and the path.")
    tx_gain_dbi: _Term = Field(description="Gain of the interferer's antenna along the path.")
    eirp_towards_victim_dbw: _Term = Field(description="The interferer's e.i.r.p. along the path.")
    basic_transmission_loss_db: _Term = Field(description="Loss of the path, Lb.")
    short_term_loss_db: _OptionalTerm = Field(description="Loss of the path for the short-term percentage.")
    rx_gain_dbi: _Term = Field(description="Gain of the victim's antenna along the path.")
    rx_feeder_loss_db: _Term = Field(description="Loss between the victim's antenna and its receiver.")
    rejection_db: _Term = Field(description="Frequency-dependent rejection, FDR.")
    polarization_loss_db: _Term = Field(description="Discrimination between crossed polarisations.")
    interference_dbw: _Term = Field(description="Interfering power, I.")
    noise_dbw: _Term = Field(description="The victim's noise power, N.")


class UnassessedPair(Pair):
    """A pair that is near in place and frequency, and whose interference could not be worked out."""

    reason: str = Field(description="Why the pair has no interference level.")
    blocks: Fact[bool] = Field(description="Whether the pair keeps the verdict from passing.")


HighLowClashes = Annotated[
    Listed[UnassessedPair],
    Field(description="The pairs on one site whose transmitter and receiver are in the same half of a duplex band."),
]


class VictimAggregate(Output):
    """The long-term interference into one receiver from one kind of source, against F.1094's share for that kind."""

    victim: str = Field(description="The id of the link whose receiver suffers.")
    source: Group = Field(description="The kind of source.")
    includes_register: Figure[bool] = Field(
        description="Whether the register's transmitters are in the sum. In a screening they are for a proposed "
        "receiver; for a receiver of the register the sum holds only what the proposal adds."
    )
    interferer_count: Annotated[int, _ALL_SUMS_LISTED] = Field(
        description="Number of transmitters that are in the sum."
    )
    strongest_interferer: str = Field(description="The id of the link that adds most to the sum.")
    i_over_n_db: Annotated[float, _ALL_SUMS_LISTED] = Field(
        description="Aggregate I/N of the interferers. A pair in `cleared_by_bound` counts at its upper bound."
    )
    threshold_degradation_db: Annotated[float, _ALL_SUMS_LISTED] = Field(
        description="Threshold degradation of the victim due to the aggregate."
    )
    degradation_percent: Annotated[float, _ALL_SUMS_LISTED] = Field(
        description="Fractional degradation in performance, 100 I/N."
    )
    allowed_percent: Figure[float] = Field(description="The share of the objectives that this kind of source may take.")
    margin_db: Margin[float] = Field(description="How far the sum is below what the share allows.")
    passed: Figure[bool] = Field(description="Whether the aggregate is within its share.")


class GreatestLevels(Output):
    """The greatest levels of any pair, listed or not."""

    i_over_n_db: Figure[float] = Field(description="Maximum long-term I/N.")
    threshold_degradation_db: Figure[float] = Field(description="Threshold degradation at the greatest long-term I/N.")
    short_term_i_over_n_db: Figure[float] = Field(description="Maximum short-term I/N.")


class BeyondLists(Output):
    """Summary of the entries that `cases` and `aggregates` omit."""

    least_c_over_i_db: Annotated[float | None, PLAUSIBLE_CARRIERS] = Field(
        description="Minimum C/I of any pair, listed or not; null when no pair has one."
    )
    greatest_levels: GreatestLevels | None = Field(
        description="Maximum levels of any pair. Null without a short-term limit, since `cases` is then in the "
        "order of I/N."
    )
    unlisted_pair_count: Fact[int] = Field(
        description="Number of pairs that have a level or a bound, and are not in `cases`."
    )
    unlisted_aggregate_count: Fact[int] = Field(description="Number of aggregates that are not in `aggregates`.")


class UnusableRow(Output):
    """A row of the register that could not be used."""

    index: Fact[int] = Field(description="Index of the row in the register, from 0.")
    id: str | None = Field(description="The id of the row, if it has one.")
    reason: str = Field(description="Why the row cannot be used.")
    may_matter: Fact[bool] = Field(
        description="Whether the row may affect the verdict. False if its readable values put it too far from the "
        "proposal in frequency or distance."
    )


class PairCounts(Output):
    """What became of each ordered pair of a usable transmitter and another row's receiver. The parts sum to `total`."""

    total: Fact[int] = Field(
        description="Number of transmitter-receiver pairs; in a screening, of those with a proposed link at either end."
    )
    apart_in_frequency: Fact[int] = Field(
        description="Not examined: the emission mask does not reach the receiver's band."
    )
    beyond_max_distance: Fact[int] = Field(description="Not examined: near in frequency, but beyond `max_distance_km`.")
    co_sited: Fact[int] = Field(
        description="Not examined: on one site, where antenna patterns and path loss do not hold."
    )
    same_path_set_aside: Fact[int] = Field(description="Not examined: on the same path, and set aside on request.")
    same_signal: Fact[int] = Field(description="Not examined: two legs of one signal, which share a `signal_id`.")
    cleared_by_bound: Fact[int] = Field(
        description="Far within the limits even with the least loss that any terrain gives."
    )
    missing_terrain: Fact[int] = Field(
        description="Not examined: the terrain of the path is not installed, or has voids."
    )
    examined: Fact[int] = Field(description="Examined: the budget was worked out in full.")


class RegisterVerdict(Verdict):
    """Reply fields shared by screening, channel search and audit."""

    max_i_over_n_db: Fact[float] = Field(
        description="The long-term limit on each pair's I/N, from which margins count."
    )
    register_count: Fact[int] = Field(description="Number of rows of the register that took part.")
    unusable_count: Fact[int] = Field(description="Number of rows of the register that could not be used.")
    unusable_rows: list[UnusableRow] = Field(description="The unusable rows, first the ones that may matter.")
    links: Listed[PlacedLink] = Field(description="The places of the proposed links, and of each link that is named.")


class ScreeningReply(BeyondLists, RegisterVerdict):
    """The cases of interference. Each list is cut at `max_cases`; the verdict and the counts cover everything."""

    worst_margin_db: Margin[float | None] = Field(
        description="Minimum margin of any pair; null when no pair has a level."
    )
    failed_count: Figure[int] = Field(description="Number of pairs that are over a limit.")
    failed_same_path_count: Figure[int] = Field(
        description="Number of failed pairs whose two links are on the same path."
    )
    case_count: Figure[int] = Field(
        description="Number of pairs that are over a limit, or within `list_within_db` of it."
    )
    cases: Listed[InterferenceCase] = Field(description="The pairs over a limit or near it, worst first.")
    failed_aggregate_count: Figure[int] = Field(description="Number of aggregates that are over their share.")
    aggregates: Listed[VictimAggregate] = Field(description="The sum for each victim and kind of source, worst first.")
    pairs: PairCounts = Field(description="Number of pairs that were examined, and why the others were not.")
    co_sited: Listed[UnassessedPair] = Field(description="The pairs on one site that are near in frequency.")
    missing_terrain: Listed[UnassessedPair] = Field(description="The pairs whose terrain is missing.")
    high_low_clashes: HighLowClashes
