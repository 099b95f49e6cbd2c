"""The domain's tables of pairs as the lists of a reply."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, Literal, get_args

import numpy as np

from app.calculations.core.records import ModelT, Records
from app.calculations.interference.registers.links import GROUPS
from app.calculations.interference.registers.prepared import Prepared
from app.calculations.interference.registers.screening_reply import (
    GreatestLevels,
    InterferenceCase,
    PairCounts,
    PlacedLink,
    Relation,
    UnassessedPair,
    VictimAggregate,
)
from app.calculations.interference.registers.terrain import GAPS
from app.calculations.propagation.p452.station_pairs import Reason
from app.domain.decibels import to_linear
from app.domain.interference.cases import Cases, Pairs
from app.domain.interference.coupling import threshold_degradation_db
from app.domain.interference.tally import Aggregates, Tally, Unassessed

RELATIONS: tuple[Relation, ...] = get_args(Relation)
_SHORT_TERM = 1
"""The column of the short-term limit in the arrays of `Cases`. That of the long term comes first."""
_ON_ONE_SITE = "The antennas are on one site, where their coupling must be measured or taken from the site's design."
_IN_ONE_HALF = "The site would send in the half of the band in which it receives."
OWN_RETURN = "The link's own return direction, on a channel that does not overlap. Its duplexer keeps it out."


def _records(model: type[ModelT], /, **columns: Any) -> Records[ModelT]:
    """A row for each entry of some columns, which are arrays or lists."""
    arrays = {name: np.array(one, dtype=object) if isinstance(one, list) else one for name, one in columns.items()}
    # A whole number in a field of floats is still written with its decimal point.
    whole = (name for name, one in arrays.items() if one.dtype.kind == "i")
    floats = {name: arrays[name].astype(float) for name in whole if model.model_fields[name].annotation is not int}
    return Records(model, arrays | floats)


def _pair_columns(prepared: Prepared, pairs: Pairs) -> dict[str, Any]:
    links = prepared.study.links
    return {
        "interferer": [prepared.ids[row] for row in pairs.interferer],
        "victim": [prepared.ids[row] for row in pairs.victim],
        "relation": [RELATIONS[relation] for relation in pairs.relation],
        "distance_km": pairs.distance_km,
        "interferer_frequency_mhz": links.frequency_mhz[pairs.interferer],
        "victim_frequency_mhz": links.frequency_mhz[pairs.victim],
        "tx_latitude_deg": links.tx.latitude_deg[pairs.interferer],
        "tx_longitude_deg": links.tx.longitude_deg[pairs.interferer],
        "rx_latitude_deg": links.rx.latitude_deg[pairs.victim],
        "rx_longitude_deg": links.rx.longitude_deg[pairs.victim],
    }


def listed_cases(prepared: Prepared, cases: Cases | None) -> Sequence[InterferenceCase]:
    """Each pair with the terms of its budget."""
    if cases is None:
        return []
    links = prepared.study.links
    budget = cases.long_term
    has_short_term = len(prepared.study.rules.limits) > _SHORT_TERM
    nothing = np.broadcast_to(np.nan, len(cases.pairs))
    return _records(
        InterferenceCase,
        **_pair_columns(prepared, cases.pairs),
        passed=cases.margin_db >= 0,
        margin_db=cases.margin_db,
        i_over_n_db=budget.i_over_n_db,
        c_over_i_db=budget.c_over_i_db,
        threshold_degradation_db=threshold_degradation_db(budget.i_over_n_db),
        short_term_i_over_n_db=cases.i_over_n_db[:, _SHORT_TERM] if has_short_term else nothing,
        tx_off_axis_deg=cases.tx_off_axis_deg,
        rx_off_axis_deg=cases.rx_off_axis_deg,
        tx_gain_dbi=budget.tx_gain_dbi,
        eirp_towards_victim_dbw=budget.eirp_towards_victim_dbw,
        basic_transmission_loss_db=budget.loss_db,
        short_term_loss_db=cases.loss_db[:, _SHORT_TERM] if has_short_term else nothing,
        rx_gain_dbi=budget.rx_gain_dbi,
        rx_feeder_loss_db=links.rx_feeder_loss_db[cases.pairs.victim],
        rejection_db=budget.rejection_db,
        polarization_loss_db=budget.polarization_loss_db,
        interference_dbw=budget.interference_dbw,
        noise_dbw=links.noise_dbw[cases.pairs.victim],
    )


def listed_aggregates(prepared: Prepared, sums: Aggregates | None) -> Sequence[VictimAggregate]:
    """Each sum against its share."""
    if sums is None:
        return []
    is_audit = not prepared.proposed_rows
    return _records(
        VictimAggregate,
        victim=[prepared.ids[row] for row in sums.victim],
        source=[GROUPS[group] for group in sums.group],
        includes_register=(sums.victim >= prepared.register_count) | is_audit,
        interferer_count=sums.interferer_count,
        strongest_interferer=[prepared.ids[row] for row in sums.strongest],
        i_over_n_db=sums.i_over_n_db,
        threshold_degradation_db=threshold_degradation_db(sums.i_over_n_db),
        degradation_percent=100 * to_linear(sums.i_over_n_db),
        allowed_percent=prepared.study.rules.shares_percent[sums.group],
        margin_db=sums.margin_db,
        passed=sums.margin_db >= 0,
    )


def listed_unassessed(
    prepared: Prepared, table: Unassessed | None, code: Literal["co_sited_pairs", "missing_terrain", "high_low_clash"]
) -> Sequence[UnassessedPair]:
    """Each pair that has no level, and why."""
    if table is None:
        return []
    if code == "co_sited_pairs":
        reasons = [_ON_ONE_SITE if matters else OWN_RETURN for matters in table.matters]
    elif code == "high_low_clash":
        reasons = [_IN_ONE_HALF] * len(table.pairs)
    else:
        reasons = [GAPS[Reason(gap)] for gap in table.gap.tolist()]
    blocks = table.matters & (not prepared.waives(code))
    return _records(UnassessedPair, **_pair_columns(prepared, table.pairs), reason=reasons, blocks=blocks)


def beyond_lists(tally: Tally) -> dict[str, Any]:
    """The fields of `BeyondLists`, for a tally whose tables are the ones that are listed."""
    greatest = None
    if tally.worst is not None and len(tally.worst.pairs) > _SHORT_TERM:
        levels_db = tally.worst.i_over_n_db.max(axis=0)
        greatest = GreatestLevels(
            i_over_n_db=levels_db[0],
            threshold_degradation_db=threshold_degradation_db(levels_db)[0],
            short_term_i_over_n_db=levels_db[_SHORT_TERM],
        )
    case_count = 0 if tally.cases is None else len(tally.cases.pairs)
    aggregate_count = 0 if tally.aggregates is None else len(tally.aggregates.victim)
    return {
        "least_c_over_i_db": tally.least_c_over_i_db if math.isfinite(tally.least_c_over_i_db) else None,
        "greatest_levels": greatest,
        "unlisted_pair_count": tally.counts["examined"] + tally.counts["cleared_by_bound"] - case_count,
        "unlisted_aggregate_count": tally.counts["aggregates"] - aggregate_count,
    }


def pair_counts(tally: Tally) -> PairCounts:
    """What became of the pairs."""
    return PairCounts(**{name: tally.counts[name] for name in PairCounts.model_fields})


def named_rows(tally: Tally) -> set[int]:
    """The rows of the links that the lists of a tally name."""
    rows: set[int] = set()
    for table in (tally.cases, tally.co_sited, tally.missing_terrain, tally.high_low):
        if table is not None:
            rows.update(table.pairs.interferer.tolist(), table.pairs.victim.tolist())
    if tally.aggregates is not None:
        rows.update(tally.aggregates.victim.tolist(), tally.aggregates.strongest.tolist())
    return rows


def placed_links(prepared: Prepared, rows: Iterable[int]) -> Sequence[PlacedLink]:
    """The places of some links, the proposed ones first."""
    links = prepared.study.links
    at = sorted(rows, key=lambda row: (row in prepared.register_rows, row))
    return _records(
        PlacedLink,
        id=[prepared.ids[row] for row in at],
        is_proposed=[row in prepared.proposed_rows for row in at],
        frequency_mhz=links.frequency_mhz[at],
        bandwidth_hz=links.bandwidth_hz[at],
        tx_latitude_deg=links.tx.latitude_deg[at],
        tx_longitude_deg=links.tx.longitude_deg[at],
        rx_latitude_deg=links.rx.latitude_deg[at],
        rx_longitude_deg=links.rx.longitude_deg[at],
    )
