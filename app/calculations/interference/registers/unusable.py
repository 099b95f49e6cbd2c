"""Whether the rows of a register that cannot be used may matter to a proposal."""

from collections.abc import Mapping

import numpy as np

from app.calculations.interference.registers.link_table import LinkTable
from app.calculations.interference.registers.screening_reply import UnusableRow
from app.domain.arrays import Array, Bools
from app.domain.interference.links import LONGEST_HOP_KM, Links, position_km
from app.domain.interference.nearby import Endpoints, Neighbourhood, band_hz, overlap_counts, within_reach
from app.domain.interference.screening import OUT_OF_BAND_REACH, Study

_WIDEST_SHARE = 0.25
"""A row without a bandwidth is taken to be no wider than this part of its frequency."""


def unusable_rows(register: LinkTable, reasons: Mapping[int, str], study: Study) -> list[UnusableRow]:
    """The rows that have a reason, by their index. Those that may matter come first, and otherwise in order."""
    indices = sorted(reasons)
    matters = may_matter(register.take(np.array(indices, dtype=np.intp)), study)
    rows = [
        UnusableRow(index=index, id=register["id"][index], reason=reasons[index], may_matter=it_may)
        for index, it_may in zip(indices, matters, strict=True)
    ]
    return sorted(rows, key=lambda row: not row.may_matter)


def may_matter(rows: LinkTable, study: Study) -> list[bool]:
    """Whether each row may be near the proposal, for all that can be read of it. In an audit every row matters."""
    proposed = study.proposed
    if not rows or not len(proposed):
        return [True] * len(rows)
    is_harmless = _is_in_another_band(rows, proposed, study) | _is_far_away(rows, proposed, study)
    return [not harmless for harmless in is_harmless.tolist()]


def _is_in_another_band(rows: LinkTable, proposed: Links, study: Study) -> Bools:
    """Which rows have a frequency, and are too far in frequency from every proposed link to matter."""
    frequency_mhz = rows["frequency_mhz"]
    bands = _bands(study, frequency_mhz, _width_hz(rows))
    proposed_bands = _bands(study, proposed.frequency_mhz, proposed.bandwidth_hz)
    return np.asarray((overlap_counts(bands, proposed_bands) == 0) & ~np.isnan(frequency_mhz))


def _is_far_away(rows: LinkTable, proposed: Links, study: Study) -> Bools:
    """Which rows have a place, and are too far from every proposed station to matter."""
    # One end may be all that is known, and the other lies within a hop of it. A latitude or a longitude of 0 is how
    # some registers write an unknown one.
    places_deg = rows.places_deg()
    is_known = (np.abs(places_deg) > 0).all(axis=1)
    is_near = np.zeros(len(places_deg), dtype=bool)
    places_km = position_km(places_deg[is_known, 0], places_deg[is_known, 1])
    is_near[is_known] = has_any_near(places_km, ends_km(proposed), study.max_distance_km + LONGEST_HOP_KM)
    has_known_end = is_known.reshape(-1, 2).any(axis=1)
    has_near_end = is_near.reshape(-1, 2).any(axis=1)
    return np.asarray(has_known_end & ~has_near_end)


def _width_hz(rows: LinkTable) -> Array:
    """Each row's bandwidth. If it states both a number and a designator, which may disagree, the greater counts."""
    stated_hz = np.fmax(rows["bandwidth_hz"], rows["designated_hz"])
    return np.where(np.isnan(stated_hz), 1e6 * _WIDEST_SHARE * rows["frequency_mhz"], stated_hz)


def _bands(study: Study, frequency_mhz: Array, width_hz: Array) -> Endpoints:
    """The band in which each link can send or receive. All are put at one place, so that only the bands count."""
    reach_mhz = np.maximum(study.masks.widest_reach_mhz(width_hz), OUT_OF_BAND_REACH * width_hz / 1e6)
    return Endpoints(np.arange(len(width_hz)), np.zeros((len(width_hz), 3)), *band_hz(frequency_mhz, reach_mhz))


def ends_km(links: Links) -> Array:
    """The places of all transmitters and receivers."""
    return np.concatenate([ends.position_km[ends.exists] for ends in (links.tx, links.rx)])


def has_any_near(places_km: Array, others_km: Array, distance_km: float) -> Bools:
    """True for each place that has one of the others within the distance, and for some within a few times that."""

    def on_one_band(some_km: Array, around_km: Array) -> Endpoints:
        rows = within_reach(some_km, around_km, distance_km)
        return Endpoints(rows, some_km[rows], np.zeros(len(rows)), np.ones(len(rows)))

    others, places = on_one_band(others_km, places_km), on_one_band(places_km, others_km)
    rows, counts = Neighbourhood(others, places, distance_km).candidate_counts()
    has_any = np.zeros(len(places_km), dtype=bool)
    has_any[rows] = counts > 0
    return has_any
