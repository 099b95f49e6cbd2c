"""The findings and caveats of a study of a register."""

from collections.abc import Iterable, Iterator
from typing import Any

from app.calculations.core.citations import cite
from app.calculations.core.findings import judge
from app.calculations.core.models import Caveat, Finding, once_each
from app.calculations.interference.registers import lists
from app.calculations.interference.registers.prepared import Prepared
from app.calculations.interference.registers.screening_reply import ScreeningReply, UnusableRow
from app.calculations.interference.registers.terrain import missing_tiles, terrain_warnings
from app.domain.interference.cases import Pairs
from app.domain.interference.links import rows_of
from app.domain.interference.screening import FIXED_SERVICE, MIN_DISTANCE_KM, PESSIMISTIC_SHARE
from app.domain.interference.tally import RETURN_DIRECTION, SAME_PATH, Tally, total_of

METHOD = cite(
    "F.758",
    "Annex 1 § 4 (criteria as I/N)",
    note="Each pair's I/N in clear air, without rain scatter, reflections or spurious emissions. The aggregate at a "
    "register's receiver holds the register's own transmitters only in an audit. The test for high/low clashes is "
    "radiorel's own.",
)
_LEVELS = ("i_over_n_db", "short_term_i_over_n_db")
_MAX_TILES = 20


def worst_margin_db(tally: Tally) -> float | None:
    """The least margin of any pair that has a level."""
    return None if tally.worst is None else float(tally.worst.margin_db.min())


def unassessed_count(prepared: Prepared, tally: Tally) -> int:
    """How many pairs that matter have no level, and are of a kind that the request does not accept."""
    counts = {
        "co_sited_pairs": tally.counts["co_sited_that_matter"],
        "missing_terrain": tally.counts["missing_terrain"],
    }
    return sum(count for code, count in counts.items() if not prepared.accepts(code))


def findings_of(prepared: Prepared, tally: Tally, within: str = "") -> list[Finding]:
    """All findings of a study, of which the count of failed pairs comes first.

    `within` is the place in the reply of the fields that come from the tally, such as `channels[0].`.
    """
    of_pairs = [
        judge("failed_count", tally.counts["failed"], "max", 0),
        *_level_findings(prepared, tally),
        *_aggregate_findings(prepared, tally),
    ]
    return [finding.model_copy(update={"field": within + finding.field}) for finding in of_pairs]


def _level_findings(prepared: Prepared, tally: Tally) -> Iterator[Finding]:
    """For each limit on I/N, the pair that comes nearest to it or is furthest over it."""
    worst = tally.worst
    if worst is None:
        return
    for index, limit in enumerate(prepared.study.rules.limits):
        # `worst` has a row for each limit, and each row has its level at every limit's percentage of time.
        level_db = float(worst.i_over_n_db[index, index])
        finding = judge(f"cases[*].{_LEVELS[index]}", level_db, "max", limit.i_over_n_db)
        note = "The value is a bound, which the pair does not exceed." if worst.is_bound[index] else None
        yield _naming(finding, worst=f"{_LEVELS[index]} of {_pair(prepared, worst.pairs, index)}", note=note)


def _aggregate_findings(prepared: Prepared, tally: Tally) -> Iterator[Finding]:
    """The sum with the least margin, which is the first of its table."""
    sums = tally.aggregates
    if sums is not None:
        yield _naming(
            judge("aggregates[*].margin_db", float(sums.margin_db[0]), "min", 0),
            worst=f"margin_db of the aggregate into {prepared.ids[sums.victim[0]]}",
            note=f"The greatest part comes from {prepared.ids[sums.strongest[0]]}.",
        )


def _fault_of(row: UnusableRow) -> str:
    name = f"register[{row.index}]" if row.id is None else row.id
    return f"{name}: {row.reason}"


def _naming(finding: Finding, *, worst: str | None = None, note: str | None) -> Finding:
    return finding.model_copy(update={"worst": worst, "note": note})


def _pair(prepared: Prepared, pairs: Pairs, index: int) -> str:
    name = f"{prepared.ids[pairs.interferer[index]]} into {prepared.ids[pairs.victim[index]]}"
    if pairs.relation[index] == SAME_PATH:
        return f"{name} (on the same path)"
    if pairs.relation[index] == RETURN_DIRECTION:
        return f"{name} (its return direction)"
    return name


def warnings_of(prepared: Prepared, tally: Tally, proposed: range) -> list[Caveat]:
    """The warnings of a study whose proposal has these rows, even those that the request accepts."""
    rows = slice(proposed.start, proposed.stop)
    study = prepared.study
    return once_each(
        [
            *prepared.warnings,
            *terrain_warnings(tally.terrain, "propagation"),
            *_left_out(prepared, tally),
            *prepared.coverage.caveats(rows_of(study.links, rows), study.halves.return_mhz[rows]),
            *_high_low_clash(prepared, tally),
            *_share_not_given(prepared, tally),
        ]
    )


def _high_low_clash(prepared: Prepared, tally: Tally) -> Iterator[Caveat]:
    if tally.high_low is None:
        return
    pairs = tally.high_low.pairs
    sent_mhz, received_mhz = prepared.study.links.frequency_mhz[[pairs.interferer[0], pairs.victim[0]]]
    message = (
        f"A site would send and receive in the same half of the band: {prepared.ids[pairs.interferer[0]]} sends at "
        f"{sent_mhz:.10g} MHz where {prepared.ids[pairs.victim[0]]} receives at {received_mhz:.10g} MHz. Such pairs: "
        f"{tally.counts['high_low']:,}. See high_low_clashes, and try the link's two frequencies the other way round."
    )
    caveat = Caveat(code="high_low_clash", message=message, location="proposed")
    # Whoever accepts the pairs on one site has assessed the site's isolation.
    yield caveat.advisory() if prepared.accepts("co_sited_pairs") else caveat


def _share_not_given(prepared: Prepared, tally: Tally) -> Iterator[Caveat]:
    """By default interference may take all of the fixed service's share, which leaves none for the victim's fading."""
    count = tally.counts["over_pessimistic_share"]
    if prepared.is_share_given or not count or tally.counts["failed"] or tally.counts["failed_aggregates"]:
        return
    share_percent = prepared.study.rules.shares_percent[FIXED_SERVICE]
    message = (
        f"Other fixed links take more than {PESSIMISTIC_SHARE * share_percent:g} % of the objectives at some "
        f"receivers: {count:,}. That limit is radiorel's own pessimistic value: F.1094's {share_percent:g} % must also "
        "hold the victim's own fading and equipment. Give fixed_service_allowed_percent, the part that you leave for "
        "interference."
    )
    yield Caveat(code="share_not_given", message=message, location="fixed_service_allowed_percent")


def _left_out(prepared: Prepared, tally: Tally) -> list[Caveat]:
    """A warning for each kind of row or pair that was left out."""
    counts = tally.counts
    warnings = []
    if prepared.unusable:
        message = (
            f"Rows of the register could not be used and were skipped: {len(prepared.unusable):,}, of which "
            f"{sum(row.may_matter for row in prepared.unusable):,} may matter. See unusable_rows."
        )
        first = prepared.unusable[0]
        if first.may_matter:
            message += f" The first is {_fault_of(first)}"
        caveat = Caveat(code="unusable_rows", message=message, location="register")
        warnings.append(caveat if first.may_matter else caveat.advisory())
    if not prepared.register_count or not (counts["total"] > counts["same_signal"] or prepared.proposed_rows):
        message = "The register's usable rows make no pair of a transmitter and another link's receiver."
        warnings.append(Caveat(code="nothing_assessed", message=message, location="register"))
    if counts["failed_beyond_max_distance"]:
        message = (
            f"Pairs beyond {prepared.study.max_distance_km:g} km were not examined, but some within "
            f"{MIN_DISTANCE_KM:g} km would be over a limit in free space. Raise max_distance_km to at least that."
        )
        warnings.append(Caveat(code="max_distance_too_short", message=message, location="max_distance_km"))
    if counts["co_sited_that_matter"] and tally.co_sited is not None:
        message = (
            f"Pairs on one site are near in frequency, and were not assessed: {counts['co_sited_that_matter']:,}. "
            f"The nearest is {_pair(prepared, tally.co_sited.pairs, 0)}. Their coupling depends on the site and not on "
            "antenna patterns. See co_sited."
        )
        warnings.append(Caveat(code="co_sited_pairs", message=message))
    if counts["missing_terrain"]:
        message = f"Pairs have no loss over the terrain, and are in no aggregate: {counts['missing_terrain']:,}."
        if tally.missing_terrain is not None:
            message += f" The nearest is {_pair(prepared, tally.missing_terrain.pairs, 0)}."
        if tiles := missing_tiles(tally.terrain):
            message += f" Tiles to add ({len(tiles)}): {', '.join(tiles[:_MAX_TILES])}"
            message += " and more." if len(tiles) > _MAX_TILES else "."
        warnings.append(Caveat(code="missing_terrain", message=message, location="propagation"))
    if counts["failed_same_path"]:
        message = (
            f"Pairs that fail are two links on the same path: {counts['failed_same_path']:,}. They may be one link "
            "under two licences, or channels that one operator separates by polarisation. To count them without "
            "judging them, set same_path to set_aside."
        )
        warnings.append(Caveat(code="same_path", message=message))
    if counts["same_path_set_aside"]:
        message = f"Pairs of links on the same path were set aside, and not judged: {counts['same_path_set_aside']:,}."
        warnings.append(Caveat(code="same_path_set_aside", message=message, location="same_path"))
    if counts["same_signal"]:
        message = f"Pairs are legs of one signal by their signal_id, and were not judged: {counts['same_signal']:,}."
        warnings.append(Caveat(code="same_signal", message=message))
    if counts["set_aside_co_polar"]:
        message = (
            "Pairs that were set aside have a proposed link, overlapping channels and the same polarisation, so "
            f"nothing separates them: {counts['set_aside_co_polar']:,}. If the proposal replaces the other link, name "
            "that in leave_out."
        )
        warnings.append(Caveat(code="same_path_co_channel", message=message, location="same_path"))
    return warnings


def truncation_caveats(prepared: Prepared, tally: Tally, cases: str) -> list[Caveat]:
    """A warning if a list is longer than `max_cases`. `cases` is the tally's count of the cases to be listed."""
    lengths = {
        "cases": tally.counts[cases],
        "aggregates over their share": tally.counts["failed_aggregates"],
        "co-sited pairs": tally.counts["co_sited"],
        "high/low clashes": tally.counts["high_low"],
        "pairs without terrain": tally.counts["missing_terrain"],
    }
    cut = [f"{length:,} {name}" for name, length in lengths.items() if length > prepared.study.max_listed]
    if not cut:
        return []
    message = (
        f"There are {', '.join(cut)}, and each list has only its first {prepared.study.max_listed:,}. The verdict "
        "and the counts cover them all. Raise max_cases to see more."
    )
    return [Caveat(code="list_cut_short", message=message, location="max_cases")]


def shared_fields(prepared: Prepared, findings: list[Finding]) -> dict[str, Any]:
    """All fields of a `RegisterVerdict` except its links and warnings."""
    return {
        "findings": findings,
        "max_i_over_n_db": prepared.study.rules.limits[0].i_over_n_db,
        "register_count": prepared.register_count,
        "unusable_count": len(prepared.unusable),
        "unusable_rows": prepared.unusable,
        "method": METHOD,
        "supporting_methods": prepared.methods,
    }


def reply_of(prepared: Prepared, tallies: Iterable[Tally]) -> ScreeningReply:
    """The reply of a screening or an audit, from the tallies of its tasks."""
    tally = total_of(tallies, prepared.study.max_listed)
    return ScreeningReply(
        **shared_fields(prepared, findings_of(prepared, tally)),
        **lists.beyond_lists(tally),
        worst_margin_db=worst_margin_db(tally),
        failed_count=tally.counts["failed"],
        failed_same_path_count=tally.counts["failed_same_path"],
        case_count=tally.counts["listed"],
        cases=lists.listed_cases(prepared, tally.cases),
        failed_aggregate_count=tally.counts["failed_aggregates"],
        aggregates=lists.listed_aggregates(prepared, tally.aggregates),
        pairs=lists.pair_counts(tally),
        co_sited=lists.listed_unassessed(prepared, tally.co_sited, "co_sited_pairs"),
        missing_terrain=lists.listed_unassessed(prepared, tally.missing_terrain, "missing_terrain"),
        high_low_clashes=lists.listed_unassessed(prepared, tally.high_low, "high_low_clash"),
        links=lists.placed_links(prepared, lists.named_rows(tally).union(prepared.proposed_rows)),
        warnings=warnings_of(prepared, tally, prepared.proposed_rows) + truncation_caveats(prepared, tally, "listed"),
    )
