"""The interference of pairs that are near each other, compared with the limits on I/N."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol, Self

import numpy as np

from app.domain.antennas.directions import Offset
from app.domain.arrays import Array, Bools, Ints
from app.domain.decibels import to_linear
from app.domain.interference import millimetre
from app.domain.interference.coupling import (
    Budget,
    Sight,
    are_crossed,
    budget,
    envelope_discrimination_db,
    polarization_loss_db,
    sight,
)
from app.domain.interference.gains import Patterns, least_off_axis_deg
from app.domain.interference.links import Links, Stations, rows_of
from app.domain.propagation.free_space import free_space_loss_db

CLEAR_BY_DB = 10.0
"""A pair needs no terrain if even its worst possible level is this far below the level that would be listed."""
CLEAR_SHARE = 0.01
"""The worst possible levels of a victim's pairs that get no terrain add up to at most this part of its share."""
_ROUNDING_DB = 1e-10


@dataclass(frozen=True)
class Limit:
    """The I/N that one interferer may exceed for no more than some of the time."""

    i_over_n_db: float
    time_percent: float


@dataclass(frozen=True)
class Rules:
    """What a study allows, and how it couples a pair."""

    limits: tuple[Limit, ...]
    """The long-term limit, and perhaps a short-term one."""
    shares_percent: Array
    """The degradation that each kind of source may cause, in percent of the objective."""
    list_within_db: float
    patterns: Patterns
    main_beam_discrimination_db: float
    side_lobe_discrimination_db: float
    climate: millimetre.Climate = field(default_factory=millimetre.Climate)
    """The air on paths above 50 GHz."""


class Findings(Protocol):
    """What the terrain's reader found missing or suspect. The domain only merges it and passes it on."""

    def add(self, other: Self) -> None:
        """Add the findings on other paths."""


@dataclass(frozen=True)
class Paths:
    """What terrain does to some pairs."""

    loss_db: Array
    """The losses, with the shape (pairs, percentages); NaN where the path could not be worked out."""
    tx_horizon_deg: Array
    """The elevation of the horizon; NaN where the antennas are in sight of each other."""
    rx_horizon_deg: Array
    gap: Ints
    """Why there is no loss, or 0."""
    findings: Findings


class Terrain(Protocol):
    """A method that finds losses over the ground."""

    def least_loss_db(self, frequency_mhz: Array, distance_km: Array, time_percent: float) -> Array:
        """A loss that no ground and no weather undercuts; NaN where none is known."""

    def paths(
        self, interferers: Links, victims: Links, tx_gain_dbi: Array, rx_gain_dbi: Array, percents: Sequence[float]
    ) -> Paths:
        """The losses that are not exceeded for these percentages of the time."""


@dataclass(frozen=True)
class Pairs:
    """Interferers and their victims, as rows of one table of links."""

    interferer: Ints
    victim: Ints
    relation: Ints
    distance_km: Array

    def __len__(self) -> int:
        return len(self.victim)


@dataclass(frozen=True)
class Cases:
    """Pairs with their budgets. Arrays of two dimensions have a column for each limit."""

    pairs: Pairs
    tx_off_axis_deg: Array
    rx_off_axis_deg: Array
    long_term: Budget
    loss_db: Array
    i_over_n_db: Array
    margins_db: Array
    is_bound: Bools
    """Whether a pair's levels are only upper bounds, found without its terrain."""

    @property
    def margin_db(self) -> Array:
        """The least of each pair's margins."""
        least: Array = self.margins_db.min(axis=1)
        return least


@dataclass(frozen=True)
class Coupled:
    """Pairs with all that their budgets need except the loss."""

    pairs: Pairs
    interferers: Links
    victims: Links
    out: Sight
    back: Sight
    rejection_db: Array

    @classmethod
    def of(cls, links: Links, interferer: Ints, victim: Ints, relation: Ints, rejection_db: Array) -> "Coupled":
        """The pairs whose interferers and victims are these rows of a table of links."""
        interferers = rows_of(links, interferer)
        victims = rows_of(links, victim)
        out = sight(interferers.tx, victims.rx)
        pairs = Pairs(interferer, victim, relation, out.distance_km)
        return cls(pairs, interferers, victims, out, sight(victims.rx, interferers.tx), rejection_db)


def in_free_space(coupled: Coupled, rules: Rules) -> Cases:
    """The pairs' levels in free space, whose loss is the same for all of the time. Above 50 GHz, see `millimetre`."""
    loss_db = free_space_loss_db(coupled.interferers.frequency_mhz, coupled.out.distance_km)
    return _with_loss(coupled, rules, loss_db[:, None])


def over_terrain(coupled: Coupled, rules: Rules, terrain: Terrain) -> tuple[Cases, Paths]:
    """The pairs' levels over the terrain, and their paths. A path with a gap in its terrain has levels of NaN.

    A path that is not in sight leaves each antenna towards its horizon, so the gains are taken in that direction.
    Paths above 50 GHz need no terrain.
    """
    _, _, tx_gain_dbi, rx_gain_dbi = _along_path(coupled, rules)
    percents = [limit.time_percent for limit in rules.limits]
    paths = terrain.paths(coupled.interferers, coupled.victims, tx_gain_dbi, rx_gain_dbi, percents)

    def towards(direct: Sight, horizon_deg: Array) -> Sight:
        return replace(direct, elevation_deg=np.where(np.isnan(horizon_deg), direct.elevation_deg, horizon_deg))

    out = towards(coupled.out, paths.tx_horizon_deg)
    back = towards(coupled.back, paths.rx_horizon_deg)
    paths = replace(paths, gap=np.where(coupled.interferers.frequency_mhz > millimetre.ABOVE_MHZ, 0, paths.gap))
    return _with_loss(replace(coupled, out=out, back=back), rules, paths.loss_db), paths


def at_worst(coupled: Coupled, rules: Rules, terrain: Terrain) -> Cases:
    """Levels that no terrain lets the pairs exceed: the least loss, the greatest gains and no flat discrimination."""
    interferers = coupled.interferers
    victims = coupled.victims
    distance_km = coupled.out.distance_km
    least_db = [terrain.least_loss_db(interferers.frequency_mhz, distance_km, one.time_percent) for one in rules.limits]
    tx_gain_dbi = rules.patterns.greatest_gain_dbi(interferers.tx, interferers.frequency_mhz, coupled.out.azimuth_deg)
    rx_gain_dbi = rules.patterns.greatest_gain_dbi(victims.rx, victims.frequency_mhz, coupled.back.azimuth_deg)
    # Two cross-polar terms can add up to more than the co-polar one.
    beyond = (
        least_off_axis_deg(interferers.tx, coupled.out.azimuth_deg),
        least_off_axis_deg(victims.rx, coupled.back.azimuth_deg),
    )
    crossed_db = _by_envelopes_db(coupled, rules, beyond, tx_gain_dbi + rx_gain_dbi, np.zeros(len(distance_km)))
    long_term = budget(interferers, victims, tx_gain_dbi, rx_gain_dbi, least_db[0], coupled.rejection_db, crossed_db)
    no_angle = np.full(len(distance_km), np.nan)
    return _judged(coupled.pairs, no_angle, no_angle, long_term, np.stack(least_db, axis=1), rules, is_bound=True)


def is_cleared(bounds: Cases, group: Ints, rules: Rules) -> Bools:
    """Which pairs are so weak, even at their worst, that they need no terrain.

    `bounds` must hold all pairs of each of its victims, and `group` gives each pair's kind of source. The pairs of one
    victim and one kind divide `CLEAR_SHARE` equally.
    """
    sums = bounds.pairs.victim * len(rules.shares_percent) + group
    _, its_sum, sizes = np.unique(sums, return_inverse=True, return_counts=True)
    used_percent = 100 * to_linear(bounds.long_term.i_over_n_db) * sizes[its_sum]
    is_slight = used_percent < CLEAR_SHARE * rules.shares_percent[group]
    return is_slight & (bounds.margin_db > rules.list_within_db + CLEAR_BY_DB)


def margin_db(limit_db: Array, level_db: Array) -> Array:
    """How far levels are below limits. One that differs only by the rounding of floats is at its limit."""
    margin = limit_db - level_db
    return np.where(np.abs(margin) <= _ROUNDING_DB, 0.0, margin)


def _along_path(coupled: Coupled, rules: Rules) -> tuple[Offset, Offset, Array, Array]:
    """Where the path lies from each beam, and the two gains there."""

    def offset(antennas: Stations, path: Sight) -> Offset:
        return Offset.between(antennas.azimuth_deg, antennas.elevation_deg, path.azimuth_deg, path.elevation_deg)

    tx_offset = offset(coupled.interferers.tx, coupled.out)
    rx_offset = offset(coupled.victims.rx, coupled.back)
    tx_gain_dbi = rules.patterns.gain_dbi(coupled.interferers.tx, coupled.interferers.frequency_mhz, tx_offset)
    rx_gain_dbi = rules.patterns.gain_dbi(coupled.victims.rx, coupled.victims.frequency_mhz, rx_offset)
    return tx_offset, rx_offset, tx_gain_dbi, rx_gain_dbi


def _with_millimetre_paths(coupled: Coupled, rules: Rules, loss_db: Array) -> tuple[Coupled, Array]:
    """The pairs and their losses, with the elevations and losses of those above 50 GHz replaced."""
    at = np.flatnonzero(coupled.interferers.frequency_mhz > millimetre.ABOVE_MHZ)
    if not at.size:
        return coupled, loss_db
    high = rows_of(coupled, at)
    percents = [limit.time_percent for limit in rules.limits]
    found = millimetre.paths(high.interferers, high.victims, high.out.distance_km, percents, rules.climate)

    def merged(whole: Array, part: Array) -> Array:
        values = np.broadcast_to(whole, (len(whole), *part.shape[1:])).copy()
        values[at] = part
        return values

    out = replace(coupled.out, elevation_deg=merged(coupled.out.elevation_deg, found.tx_elevation_deg))
    back = replace(coupled.back, elevation_deg=merged(coupled.back.elevation_deg, found.rx_elevation_deg))
    return replace(coupled, out=out, back=back), merged(loss_db, found.loss_db)


def _with_loss(coupled: Coupled, rules: Rules, loss_db: Array) -> Cases:
    coupled, loss_db = _with_millimetre_paths(coupled, rules, loss_db)
    tx_offset, rx_offset, tx_gain_dbi, rx_gain_dbi = _along_path(coupled, rules)
    ends = (coupled.interferers, coupled.victims, tx_gain_dbi, rx_gain_dbi)
    crossed_db = polarization_loss_db(*ends, rules.main_beam_discrimination_db, rules.side_lobe_discrimination_db)
    crossed_db = _by_envelopes_db(coupled, rules, (tx_offset, rx_offset), tx_gain_dbi + rx_gain_dbi, crossed_db)
    long_term = budget(*ends, loss_db[:, 0], coupled.rejection_db, crossed_db)
    angles_deg = (tx_offset.off_axis_deg, rx_offset.off_axis_deg)
    return _judged(coupled.pairs, *angles_deg, long_term, loss_db, rules, is_bound=False)


def _by_envelopes_db(
    coupled: Coupled, rules: Rules, towards: tuple[Offset | Array, Offset | Array], gains_dbi: Array, flat_db: Array
) -> Array:
    """The discrimination by the antennas' cross-polar envelopes, and `flat_db` for the pairs without any."""
    interferers = coupled.interferers
    victims = coupled.victims
    has_envelopes = are_crossed(interferers, victims) & ((interferers.tx.pattern != "") | (victims.rx.pattern != ""))
    if not has_envelopes.any():
        return flat_db
    tx_port_dbi = rules.patterns.port_gains_dbi(interferers, interferers.tx, towards[0])
    rx_port_dbi = rules.patterns.port_gains_dbi(victims, victims.rx, towards[1])
    return np.where(has_envelopes, envelope_discrimination_db(gains_dbi, tx_port_dbi, rx_port_dbi, flat_db), flat_db)


def _judged(
    pairs: Pairs, tx_deg: Array, rx_deg: Array, long_term: Budget, loss_db: Array, rules: Rules, is_bound: bool
) -> Cases:
    # The I/N for each limit differs from the long-term one, in the first column, only by the loss.
    i_over_n_db = long_term.i_over_n_db[:, None] + (loss_db[:, :1] - loss_db)
    margins_db = margin_db(np.array([limit.i_over_n_db for limit in rules.limits]), i_over_n_db)
    return Cases(
        pairs=pairs,
        tx_off_axis_deg=tx_deg,
        rx_off_axis_deg=rx_deg,
        long_term=long_term,
        loss_db=loss_db,
        i_over_n_db=i_over_n_db,
        margins_db=margins_db,
        is_bound=np.full(len(pairs), is_bound),
    )
