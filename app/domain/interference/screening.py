"""Screening: what becomes of each pair of a transmitter and a receiver in a table of links."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from app.domain.arrays import Array, Bools, Ints
from app.domain.decibels import to_db
from app.domain.interference import cases
from app.domain.interference.cases import Cases, Coupled, Pairs, Rules, Terrain
from app.domain.interference.coupling import sight
from app.domain.interference.high_low import BAND_SPAN, BandHalves
from app.domain.interference.links import NO_SIGNAL, Links, Stations, rows_of, stacked
from app.domain.interference.nearby import Endpoints, Neighbourhood, band_hz, chord_km, overlap_counts
from app.domain.interference.spectra import Masks
from app.domain.interference.tally import RETURN_DIRECTION, SAME_PATH, SEPARATE, Tally, Unassessed, aggregates_of

OUT_OF_BAND_REACH = 2.5
"""In bandwidths. On one site an emission counts at least this far, the edge of its out-of-band domain (SM.1539)."""
MIN_DISTANCE_KM = 100.0
"""Pairs up to this far apart are often in sight of each other, so a shorter search is checked in free space."""
PESSIMISTIC_SHARE = 0.5
"""The part of its F.1094 share that is taken to be left for interference, beside the victim's own fading."""
FIXED_SERVICE = 0
"""The index of the fixed service among the kinds of source."""


@dataclass(frozen=True)
class Search:
    """Every pair of a receiver in the rows `victims` and a transmitter in the rows `interferers`."""

    victims: range
    interferers: tuple[range, ...]


def searches_of(register: range, proposed: range) -> tuple[Search, Search]:
    """Every pair with a proposed link at either end."""
    return Search(register, (proposed,)), Search(proposed, (register, proposed))


@dataclass(frozen=True)
class Study:
    """All that the searches of one request share."""

    links: Links
    register_count: int
    """The rows from here on are proposed."""
    masks: Masks
    rules: Rules
    terrain: Terrain | None
    """None for free space."""
    uses_bound: bool
    max_distance_km: float
    co_sited_km: float
    sets_same_path_aside: bool
    max_listed: int
    halves: BandHalves

    @property
    def proposed(self) -> Links:
        """The proposed rows."""
        return rows_of(self.links, slice(self.register_count, None))

    def transmitters(self, search: Search, min_reach: float = 0.0) -> Endpoints:
        """The transmitters. Each band is as wide as its mask, or `min_reach` bandwidths to each side if more."""
        rows = _rows_with(self.links.tx, search.interferers)
        bandwidth_hz = self.links.bandwidth_hz[rows]
        by_mask_mhz = self.masks.emission_reach_mhz(bandwidth_hz, self.links.transmitter_mask[rows])
        reach_mhz = np.maximum(by_mask_mhz, min_reach * bandwidth_hz / 1e6)
        return Endpoints(rows, self.links.tx.position_km[rows], *band_hz(self.links.frequency_mhz[rows], reach_mhz))

    def receivers(self, search: Search) -> Endpoints:
        """The receivers, with the bands that they take in."""
        rows = _rows_with(self.links.rx, (search.victims,))
        reach_mhz = self.masks.receiver_reach_mhz(self.links.bandwidth_hz[rows], self.links.receiver_mask[rows])
        return Endpoints(rows, self.links.rx.position_km[rows], *band_hz(self.links.frequency_mhz[rows], reach_mhz))

    def on_site(self, search: Search, receivers: Endpoints) -> Neighbourhood:
        """Where to look for co-sited pairs, among the search's receivers."""
        return Neighbourhood(self.transmitters(search, OUT_OF_BAND_REACH), receivers, self.co_sited_km)

    def candidate_counts(self, search: Search) -> Ints:
        """For each of the victims, how many pairs the search looks at. It examines none of them."""
        counts = np.zeros(len(search.victims), dtype=np.int64)
        receivers = self.receivers(search)
        in_range = Neighbourhood(self.transmitters(search), receivers, self.max_distance_km)
        for near in (in_range, self.on_site(search, receivers)):
            rows, found = near.candidate_counts()
            counts[rows - search.victims.start] += found
        return counts

    def in_one_band_on_site(self, search: Search) -> list[Neighbourhood]:
        """Where to look for high/low clashes. An audit looks for none."""
        if self.register_count == len(self.links):
            return []
        endpoints = self.transmitters(search)
        frequency_mhz = self.links.frequency_mhz[endpoints.row]
        widened = Endpoints(endpoints.row, endpoints.position_km, *band_hz(frequency_mhz, BAND_SPAN * frequency_mhz))
        return [Neighbourhood(widened, self.receivers(search), self.co_sited_km)]

    def within_min_distance(self, search: Search) -> list[Neighbourhood]:
        """Where to look for the pairs that too short a `max_distance_km` leaves out."""
        if self.max_distance_km >= MIN_DISTANCE_KM:
            return []
        return [Neighbourhood(self.transmitters(search), self.receivers(search), MIN_DISTANCE_KM)]

    def checked_count(self, search: Search) -> int:
        """How many pairs those two checks look at. They need no terrain."""
        checks = self.in_one_band_on_site(search) + self.within_min_distance(search)
        return sum(int(near.candidate_counts()[1].sum()) for near in checks)


def examine(study: Study, search: Search) -> Tally:
    """The cases, and the count of pairs by what became of them.

    Only the pairs that are near in both place and frequency are visited. The others are counted by subtraction.
    """
    tally = Tally(study.max_listed)
    transmitters = study.transmitters(search)
    receivers = study.receivers(search)
    # A link's transmitter and its own receiver do not form a pair.
    with_itself = len(np.intersect1d(transmitters.row, receivers.row, assume_unique=True))
    total = len(transmitters.row) * len(receivers.row) - with_itself
    overlapping = int(overlap_counts(receivers, transmitters).sum()) - with_itself  # in frequency, at any distance

    near = 0
    overlapping_on_site = 0
    for interferer, victim in Neighbourhood(transmitters, receivers, study.max_distance_km).pairs():
        are_legs = _are_legs(study, interferer, victim)
        is_on_site = ~are_legs & _on_one_site(study, study.links.tx, interferer, study.links.rx, victim)
        is_examined = ~are_legs & ~is_on_site
        near += len(victim)
        overlapping_on_site += int(is_on_site.sum())
        tally.counts.update(same_signal=int(are_legs.sum()))
        tally.add(_examined(study, interferer[is_examined], victim[is_examined]))
    for interferer, victim in _without_legs(study, study.on_site(search, receivers)):
        tally.add(_co_sited(study, interferer, victim))
    for check in study.in_one_band_on_site(search):
        for interferer, victim in _without_legs(study, check):
            tally.add(_high_low_clashes(study, interferer, victim))
    for check in study.within_min_distance(search):
        for interferer, victim in _without_legs(study, check):
            tally.counts.update(failed_beyond_max_distance=_failures_beyond(study, interferer, victim))

    # On one site an emission counts further than its mask may reach. Such a pair is co-sited, and not apart.
    adjacent_on_site = tally.counts["co_sited"] - overlapping_on_site
    tally.counts.update(
        total=total, apart_in_frequency=total - overlapping - adjacent_on_site, beyond_max_distance=overlapping - near
    )
    return tally


def outcomes(study: Study, search: Search, is_wanted: Callable[[Ints, Ints], Bools] | None = None) -> Iterator[Tally]:
    """The levels, co-sited pairs and high/low clashes of `examine`, batch by batch and with no table cut short.

    `is_wanted` picks from the interferers and victims. A batch of levels has all such pairs of its victims.
    """

    def wanted(near: Neighbourhood) -> Iterator[tuple[Ints, Ints]]:
        for interferer, victim in _without_legs(study, near):
            is_kept = slice(None) if is_wanted is None else is_wanted(interferer, victim)
            yield interferer[is_kept], victim[is_kept]

    receivers = study.receivers(search)
    for check in study.in_one_band_on_site(search):
        yield from (_high_low_clashes(study, *pairs) for pairs in wanted(check))
    yield from (_co_sited(study, *pairs) for pairs in wanted(study.on_site(search, receivers)))
    for interferer, victim in wanted(Neighbourhood(study.transmitters(search), receivers, study.max_distance_km)):
        is_apart = ~_on_one_site(study, study.links.tx, interferer, study.links.rx, victim)
        yield _examined(study, interferer[is_apart], victim[is_apart])


def _are_legs(study: Study, interferer: Ints, victim: Ints) -> Bools:
    """Which pairs are different legs of one signal. Two channels on one leg are not, nor a proposed and an old row."""
    signal = study.links.signal
    are_legs: Bools = (signal[interferer] != NO_SIGNAL) & (signal[interferer] == signal[victim])
    are_legs &= (interferer < study.register_count) == (victim < study.register_count)
    if are_legs.any():
        are_legs &= _relation(study, interferer, victim) == SEPARATE
    return are_legs


def _without_legs(study: Study, near: Neighbourhood) -> Iterator[tuple[Ints, Ints]]:
    for interferer, victim in near.pairs():
        is_kept = ~_are_legs(study, interferer, victim)
        yield interferer[is_kept], victim[is_kept]


def _examined(study: Study, interferer: Ints, victim: Ints) -> Tally:
    """The outcome of some near pairs that are not on one site."""
    links = study.links
    tally = Tally(study.max_listed)
    relation = _relation(study, interferer, victim)
    rejection_db = study.masks.rejection_between_db(links, interferer, victim)
    is_in_band = np.isfinite(rejection_db)  # Bands that overlap by less than a rounding error share nothing.
    is_set_aside = is_in_band & (relation == SAME_PATH) & study.sets_same_path_aside
    tally.counts.update(apart_in_frequency=int((~is_in_band).sum()), same_path_set_aside=int(is_set_aside.sum()))
    if is_set_aside.any():
        tally.counts.update(_set_aside_counts(study, interferer[is_set_aside], victim[is_set_aside]))
    at = np.flatnonzero(is_in_band & ~is_set_aside)
    if not at.size:
        return tally

    coupled = Coupled.of(links, interferer[at], victim[at], relation[at], rejection_db[at])
    if study.terrain is None:
        found = cases.in_free_space(coupled, study.rules)
    else:
        found = _over_terrain(study, study.terrain, coupled, tally)
    if len(found.pairs):
        _keep(study, found, tally)
    return tally


def _set_aside_counts(study: Study, interferer: Ints, victim: Ints) -> dict[str, int]:
    """How many of these pairs have a proposed link and overlapping channels, and how many one polarisation too."""
    links = study.links
    overlaps = _channels_overlap(links, interferer, victim) & (np.maximum(interferer, victim) >= study.register_count)
    both_vertical = links.is_vertical[interferer] & links.is_vertical[victim]
    both_horizontal = links.is_horizontal[interferer] & links.is_horizontal[victim]
    return {
        "set_aside_overlapping": int(overlaps.sum()),
        "set_aside_co_polar": int((overlaps & (both_vertical | both_horizontal)).sum()),
    }


def _failures_beyond(study: Study, interferer: Ints, victim: Ints) -> int:
    """How many of the pairs beyond `max_distance_km`, and of their sums, are over a limit in free space."""
    apart_km = np.linalg.norm(study.links.tx.position_km[interferer] - study.links.rx.position_km[victim], axis=1)
    is_beyond = apart_km > chord_km(study.max_distance_km)
    counts = _examined(replace(study, terrain=None), interferer[is_beyond], victim[is_beyond]).counts
    return counts["failed"] + counts["failed_aggregates"]


def _over_terrain(study: Study, terrain: Terrain, coupled: Coupled, tally: Tally) -> Cases:
    """The pairs that have a level or a bound. The others go into the tally."""
    parts = []
    if study.uses_bound:
        bounds = cases.at_worst(coupled, study.rules, terrain)
        is_cleared = cases.is_cleared(bounds, coupled.interferers.group, study.rules)
        parts.append(rows_of(bounds, is_cleared))
        coupled = rows_of(coupled, ~is_cleared)
    if len(coupled.pairs):
        found, paths = cases.over_terrain(coupled, study.rules, terrain)
        has_gap = paths.gap != 0
        parts.append(rows_of(found, ~has_gap))
        tally.terrain = paths.findings
        if has_gap.any():
            tally.missing_terrain = rows_of(Unassessed(coupled.pairs, matters=has_gap, gap=paths.gap), has_gap)
            tally.counts.update(missing_terrain=int(has_gap.sum()))
    return stacked(parts)


def _keep(study: Study, found: Cases, tally: Tally) -> None:
    """Enter pairs that have a level or a bound into the tally.

    Bounds count in the aggregates and in the worst margins, which are thus never better than the full result.
    """
    margin_db = found.margin_db
    is_listed = margin_db <= study.rules.list_within_db
    tally.cases = rows_of(found, is_listed)
    tally.worst = rows_of(found, found.margins_db.argmin(axis=0))
    tally.least_c_over_i_db = float(np.fmin.reduce(found.long_term.c_over_i_db, initial=np.inf))
    tally.aggregates = aggregates_of(found, study.links.group[found.pairs.interferer], study.rules.shares_percent)
    is_over_part = tally.aggregates.margin_db < -to_db(PESSIMISTIC_SHARE)
    tally.counts.update(
        over_pessimistic_share=int((is_over_part & (tally.aggregates.group == FIXED_SERVICE)).sum()),
        examined=int((~found.is_bound).sum()),
        cleared_by_bound=int(found.is_bound.sum()),
        aggregates=len(tally.aggregates.victim),
        listed=int(is_listed.sum()),
        failed=int((margin_db < 0).sum()),
        failed_same_path=int(((margin_db < 0) & (found.pairs.relation == SAME_PATH)).sum()),
        failed_aggregates=int((tally.aggregates.margin_db < 0).sum()),
    )


def _co_sited(study: Study, interferer: Ints, victim: Ints) -> Tally:
    """The outcome of some pairs on one site, which get no level.

    Such a pair matters, except that a link's duplexer keeps its own return direction out if the two channels do not
    overlap. A proposal and a link of the register share no duplexer, even on one path.
    """
    tally = Tally(study.max_listed)
    if len(victim):
        pairs = _pairs_on_site(study, interferer, victim)
        is_own = (interferer < study.register_count) == (victim < study.register_count)
        has_duplexer = is_own & (pairs.relation == RETURN_DIRECTION)
        matters = ~has_duplexer | _channels_overlap(study.links, interferer, victim)
        tally.co_sited = Unassessed(pairs, matters, gap=np.zeros(len(victim), dtype=np.int8))
        tally.counts.update(co_sited=len(victim), co_sited_that_matter=int(matters.sum()))
    return tally


def _high_low_clashes(study: Study, interferer: Ints, victim: Ints) -> Tally:
    """Those of some pairs on one site whose transmitter sends in the half of the band in which the other receives."""
    tally = Tally(study.max_listed)
    clashes = study.halves.share_a_half(study.links, interferer, victim)
    if count := int(clashes.sum()):
        pairs = _pairs_on_site(study, interferer[clashes], victim[clashes])
        tally.high_low = Unassessed(pairs, matters=np.full(count, True), gap=np.zeros(count, dtype=np.int8))
        tally.counts.update(high_low=count)
    return tally


def _pairs_on_site(study: Study, interferer: Ints, victim: Ints) -> Pairs:
    distance_km = sight(rows_of(study.links.tx, interferer), rows_of(study.links.rx, victim)).distance_km
    return Pairs(interferer, victim, _relation(study, interferer, victim), distance_km)


def _channels_overlap(links: Links, interferer: Ints, victim: Ints) -> Bools:
    return Masks().share(*_channels(links, interferer), *_channels(links, victim)) > 0


def _relation(study: Study, interferer: Ints, victim: Ints) -> Ints:
    def meet(own_end: Stations, victims_end: Stations) -> Bools:
        return _on_one_site(study, own_end, interferer, victims_end, victim)

    tx = study.links.tx
    rx = study.links.rx
    is_return = meet(tx, rx) & meet(rx, tx)
    is_same_path = meet(tx, tx) & meet(rx, rx)
    return np.select([is_return, is_same_path], [RETURN_DIRECTION, SAME_PATH], default=SEPARATE)


def _on_one_site(study: Study, ends: Stations, at: Ints, other_ends: Stations, other_at: Ints) -> Bools:
    apart_km: Array = np.linalg.norm(ends.position_km[at] - other_ends.position_km[other_at], axis=1)
    return apart_km <= chord_km(study.co_sited_km)


def _channels(links: Links, rows: Ints) -> tuple[Array, Array]:
    """The frequencies and bandwidths, in the order in which `Masks` takes them."""
    return links.frequency_mhz[rows], links.bandwidth_hz[rows]


def _rows_with(ends: Stations, ranges: tuple[range, ...]) -> Ints:
    """The rows in these ranges that have this end."""
    rows: Ints = np.concatenate([np.arange(one.start, one.stop) for one in ranges])
    return rows[ends.exists[rows]]
