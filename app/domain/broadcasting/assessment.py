"""The reliability of each hour of some wanted emissions, alone and among their neighbours (P.842-5 §§ 3 to 8)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from app.domain.arrays import Array, Bools, Ints, with_none
from app.domain.broadcasting.fields import Fields, ReceiverConditions
from app.domain.broadcasting.on_air import Neighbour, Slot
from app.domain.broadcasting.runs import Runs
from app.domain.broadcasting.wanted_wave import WantedWave, wanted_wave
from app.domain.decibels import power_sum_db, to_db, to_linear
from app.domain.propagation.hf.above_muf import MATERIAL_PERCENT, depends_on_above_muf, without_above_muf
from app.domain.reliability.broadcast import broadcast_reception
from app.domain.reliability.circuit import Level, compatibility_percent, signal_to_noise

DRM_TIME_PERCENT = 99.0
"""The share of the month for which DRM needs its least field strength (P.842-5 Attachment 1, Note 7)."""


@dataclass(frozen=True)
class Thresholds:
    """The request's thresholds for each hour, and whether its points' figures are kept."""

    bandwidth_hz: float
    area_percent: float
    time_percent: float
    drm_minimum_field_dbuv_m: float | None
    allow_above_muf: bool
    keep_points: bool


class Service(NamedTuple):
    """How a slot's test points are served. A figure is None where it is undefined, or has no criterion."""

    basic_service_reliability_percent: float | None
    area_reliability_percent: float | None
    overall_service_reliability_percent: float | None
    overall_area_reliability_percent: float | None
    time_service_compatibility_percent: float | None
    area_service_compatibility_percent: float | None
    mean_basic_reliability_percent: float | None
    mean_overall_reliability_percent: float | None
    drm_coverage_percent: float | None


class Effect(NamedTuple):
    """What one neighbour alone does to a slot."""

    sir_db: float
    """The monthly median S/I at the median test point."""
    worst_sir_db: float
    """The same at the worst test point."""
    loss_percent: float | None
    """The mean loss of circuit reliability; None if the neighbour is not judged."""
    ground_wave_matters: bool
    """Whether that loss depends on an assumed ground, or on a ground wave that is left out."""


class PointFigures(NamedTuple):
    """A slot's figures at each test point. The reliabilities are NaN without a required S/N."""

    field_dbuv_m: Array
    snr_db: Array
    above_muf: Bools
    by_ground_wave: Bools
    basic_percent: Array
    overall_percent: Array
    neighbour_fields_dbuv_m: list[Array]


class Outcome(NamedTuple):
    """The assessment of a slot."""

    median_field_dbuv_m: float
    above_muf_area_percent: float
    service: Service
    supported: Service
    """With nothing credited where neither a mode nor the ground wave supports the frequency."""
    effects: list[Effect]
    points: PointFigures | None
    ground_wave_could_serve: bool
    """Whether a wanted ground wave that is left out, or better ground, could raise the reliability of a test point."""
    rests_on_contradicted_ground: bool
    """Whether a test point's reliability would be lower over the map's ground than over the stated one."""
    rests_on_unstated_loss: bool
    """Whether it would be lower with a pessimistic loss in the ground wave of a short transmitting vertical."""

    def depends_on_above_muf(self) -> bool:
        """Whether a figure is materially higher than it is without the points that no mode reaches."""
        if self.service == self.supported:
            return False
        return bool(depends_on_above_muf(np.array(self.service, float), np.array(self.supported, float)).any())


class Assessment(NamedTuple):
    """An outcome for each slot, and how many fields they took."""

    outcomes: list[Outcome]
    prediction_count: int


def assess(slots: Sequence[Slot], conditions: ReceiverConditions, thresholds: Thresholds) -> Assessment:
    """Assess some slots of one month. A criterion that is not given is NaN here, and so is all that rests on it."""
    fields = Fields(slots, conditions)
    signals = fields.signals
    wanted = fields.wanted
    wanted_ground, unwanted_ground = fields.wanted_ground, fields.unwanted_ground
    field = signals.field_dbuv_m[fields.own]
    above_muf = signals.above_muf[fields.own]

    # The basic circuit reliability (Table 1).
    snr = signal_to_noise(
        signals.power_dbw[fields.own], fields.day_to_day(fields.own), fields.noise, thresholds.bandwidth_hz
    )
    required_db = np.array([slot.required_snr_db for slot in slots], dtype=float)[wanted.run]
    terms = snr, required_db, thresholds.bandwidth_hz, thresholds.allow_above_muf
    wave = wanted_wave(fields, wanted_ground.used_dbw, *terms)
    basic = wave.basic_percent
    unsupported = above_muf & ~wave.by_ground_wave
    credited = _supported(basic, wave.is_excluded)
    could_serve = np.zeros(len(basic), bool)
    if (wanted_ground.other_dbw > wanted_ground.used_dbw).any():
        at_best = wanted_wave(fields, wanted_ground.other_dbw, *terms)
        could_serve = at_best.by_ground_wave & (at_best.basic_percent > credited + MATERIAL_PERCENT)
    served_by_ground = (wanted.mean(could_serve) > 0).tolist()

    # The overall circuit reliability (Table 3). Each interferer counts at its power plus its whole protection ratio,
    # so the S/I that is then needed is 0 dB. An interferer above its MUF keeps its level.
    ratios_db = np.array([one.ratio_db for slot in slots for one in slot.neighbours], dtype=float)
    deciles = fields.day_to_day(fields.other)
    ratio_db = ratios_db[fields.pairs.run]
    unwanted = Level(signals.power_dbw[fields.other] + ratio_db, deciles.lower_db, deciles.upper_db)
    overall = _overall_percent(slots, fields, wave, unwanted, unwanted_ground.used_dbw + ratio_db)
    effects = _effects(fields, wave, credited, unwanted, ratio_db)

    def falls_with(wanted_dbw: Array, unwanted_dbw: Array) -> list[bool]:
        """For each slot, whether other ground waves would lower the reliability of a test point."""
        if (wanted_dbw == wanted_ground.used_dbw).all() and (unwanted_dbw == unwanted_ground.used_dbw).all():
            return [False] * len(slots)
        other = wanted_wave(fields, wanted_dbw, *terms)
        other_overall = _overall_percent(slots, fields, other, unwanted, unwanted_dbw + ratio_db)
        before, after = (
            without_above_muf(np.stack([one.basic_percent, percent]), one.is_excluded)
            for one, percent in ((wave, overall), (other, other_overall))
        )
        falls = np.asarray((before - after > MATERIAL_PERCENT).any(axis=0))
        return [bool(share) for share in wanted.mean(falls)]

    contradicted = falls_with(wanted_ground.mapped_dbw, unwanted_ground.mapped_dbw)
    lossy = falls_with(wanted_ground.used_dbw - fields.unstated_loss_db, unwanted_ground.used_dbw)

    covered = _drm_covered(slots, fields, conditions, thresholds)
    services = _services(wanted, basic, overall, covered, thresholds)
    supported = _services(
        wanted,
        _supported(basic, unsupported),
        _supported(overall, unsupported),
        _supported(covered, above_muf),
        thresholds,
    )
    median_fields = _listed(wanted.reached_by(field, 50))
    unsupported_shares = _listed(wanted.share_percent(above_muf))

    outcomes = []
    first_pair = 0
    for index, slot in enumerate(slots):
        pairs = range(first_pair, first_pair + len(slot.neighbours))
        points = None
        if thresholds.keep_points:
            at = wanted.part(index)
            points = PointFigures(
                field_dbuv_m=field[at],
                snr_db=snr.median_db[at],
                above_muf=above_muf[at],
                by_ground_wave=wave.by_ground_wave[at],
                basic_percent=basic[at],
                overall_percent=overall[at],
                neighbour_fields_dbuv_m=[signals.field_dbuv_m[fields.other[fields.pairs.part(one)]] for one in pairs],
            )
        outcome = Outcome(
            median_field_dbuv_m=median_fields[index],
            above_muf_area_percent=unsupported_shares[index],
            service=services[index],
            supported=supported[index],
            effects=effects[pairs.start : pairs.stop],
            points=points,
            ground_wave_could_serve=served_by_ground[index],
            rests_on_contradicted_ground=contradicted[index],
            rests_on_unstated_loss=lossy[index],
        )
        outcomes.append(outcome)
        first_pair = pairs.stop
    return Assessment(outcomes, len(signals.field_dbuv_m))


def _supported(percent: Array, above_muf: Bools) -> Array:
    """The reliabilities with 0 where no mode supports the frequency. One that is unknown stays NaN."""
    return without_above_muf(percent, above_muf & ~np.isnan(percent))


def _effects(fields: Fields, wave: WantedWave, basic: Array, unwanted: Level, ratio_db: Array) -> list[Effect]:
    """What each neighbour of each slot does alone. The overall reliability is the lesser of the basic and its own."""

    def loss_percent(pair_rows: Ints | slice, ground_dbw: Array) -> Array:
        rows = fields.wanted_row[pair_rows]
        sky = Level(unwanted.median_db[pair_rows], unwanted.lower_db[pair_rows], unwanted.upper_db[pair_rows])
        against = wave.against_percent(rows, sky, ground_dbw[pair_rows] + ratio_db[pair_rows])
        return np.asarray(np.maximum(basic[rows] - against, 0))

    ground = fields.unwanted_ground
    loss = loss_percent(slice(None), ground.used_dbw)
    in_doubt = np.flatnonzero(ground.other_dbw != ground.used_dbw)
    differs = np.zeros(len(loss), bool)
    differs[in_doubt] = np.abs(loss_percent(in_doubt, ground.other_dbw) - loss[in_doubt]) > MATERIAL_PERCENT
    matters = (fields.pairs.mean(differs) > 0).tolist()

    power_dbw = fields.signals.power_dbw[fields.other]
    near = np.flatnonzero(np.isfinite(ground.used_dbw))
    power_dbw[near] = power_sum_db(np.stack([power_dbw[near], ground.used_dbw[near]]), axis=0)
    sir_db = wave.power_dbw[fields.wanted_row] - power_dbw
    medians_db = _listed(fields.pairs.reached_by(sir_db, 50))
    worst_db = _listed(fields.pairs.least(sir_db))
    losses_percent = _listed(fields.pairs.mean(loss))
    return [Effect(*figures) for figures in zip(medians_db, worst_db, losses_percent, matters, strict=True)]


def _simultaneous(neighbours: Sequence[Neighbour]) -> list[list[int]]:
    """The sets of judged neighbours that are on the air at one time, taken whenever one of them comes on."""
    judged = [(index, one.minutes) for index, one in enumerate(neighbours) if one.ratio_db is not None]
    starts = 0
    for _, minutes in judged:
        starts |= minutes & ~(minutes << 1)  # The minutes in which it is on, and was not a minute before.
    sets = []
    while starts:
        minute = starts & -starts  # The lowest bit.
        sets.append([index for index, minutes in judged if minutes & minute])
        starts ^= minute
    return sets


def _overall_percent(
    slots: Sequence[Slot], fields: Fields, wave: WantedWave, unwanted: Level, ground_dbw: Array
) -> Array:
    """The overall circuit reliability in the worst part of the hour. Interferers that take turns do not add up."""
    # A part of an hour is a set of neighbours that are on the air together, and each of them is a member of it.
    slot_of_part: list[int] = []
    part_of_member: list[int] = []
    pair_of_member: list[int] = []
    first_pair = 0
    for index, slot in enumerate(slots):
        for members in _simultaneous(slot.neighbours):
            part_of_member += [len(slot_of_part) for _ in members]
            pair_of_member += [first_pair + member for member in members]
            slot_of_part.append(index)
        first_pair += len(slot.neighbours)
    # Each part gets a row for each test point of its slot. Each member's rows then add into those of its part.
    parts, wanted_rows = fields.wanted.rows_of(np.array(slot_of_part, dtype=np.intp))
    _, part_rows = parts.rows_of(np.array(part_of_member, dtype=np.intp))
    _, pair_rows = fields.pairs.rows_of(np.array(pair_of_member, dtype=np.intp))

    def summed_db(levels_db: Array) -> Array:
        return to_db(np.bincount(part_rows, to_linear(levels_db[pair_rows]), len(wanted_rows)).astype(float))

    # The power sums of the medians and of the deciles (Table 3, steps 4, 7 and 10).
    median = summed_db(unwanted.median_db)
    lower = median - summed_db(unwanted.median_db - unwanted.lower_db)
    upper = summed_db(unwanted.median_db + unwanted.upper_db) - median
    with np.errstate(divide="ignore"):  # Most rows have no ground wave.
        steady_dbw = summed_db(ground_dbw)
    overall = wave.basic_percent.astype(float)
    against = np.full(len(overall), 100.0)
    np.minimum.at(against, wanted_rows, wave.against_percent(wanted_rows, Level(median, lower, upper), steady_dbw))
    return np.asarray(np.minimum(overall, against))


def _drm_covered(
    slots: Sequence[Slot], fields: Fields, conditions: ReceiverConditions, thresholds: Thresholds
) -> Array:
    """100 at each point that DRM covers, and 0 at the others."""
    covered = np.full(len(fields.own), np.nan)
    if thresholds.drm_minimum_field_dbuv_m is not None:
        is_drm = np.array([slot.is_drm for slot in slots])[fields.wanted.run]
        own = fields.own[is_drm]
        signals = fields.signals
        reception = broadcast_reception(
            field_dbuv_m=signals.field_dbuv_m[own],
            minimum_dbuv_m=thresholds.drm_minimum_field_dbuv_m,
            required_time_percent=DRM_TIME_PERCENT,
            muf_ratio=signals.muf_ratio[own],
            high_latitude=signals.high_latitude[own],
            next_row=conditions.sky.conventions.coarse_table_2,
        )
        covered[is_drm] = np.where(reception.margin_db >= 0, 100, 0)
    return covered


def _services(wanted: Runs, basic: Array, overall: Array, covered: Array, thresholds: Thresholds) -> list[Service]:
    """The figures of each slot, from the percentages at its test points."""
    is_known = ~np.isnan(basic[wanted.starts])

    def served(percent: Array) -> tuple[Array, Array]:
        """The service reliability and the area reliability."""
        # The points are judged by the three decimals that a reply shows of them.
        shown = np.round(np.nan_to_num(percent), 3)
        service = wanted.reached_by(shown, thresholds.area_percent)
        area = wanted.share_percent(shown >= thresholds.time_percent)
        return np.where(is_known, service, np.nan), np.where(is_known, area, np.nan)

    basic_service, basic_area = served(basic)
    overall_service, overall_area = served(overall)
    columns = {
        "basic_service_reliability_percent": basic_service,
        "area_reliability_percent": basic_area,
        "overall_service_reliability_percent": overall_service,
        "overall_area_reliability_percent": overall_area,
        "time_service_compatibility_percent": compatibility_percent(overall_service, basic_service),
        "area_service_compatibility_percent": compatibility_percent(overall_area, basic_area),
        "mean_basic_reliability_percent": wanted.mean(basic),
        "mean_overall_reliability_percent": wanted.mean(overall),
        "drm_coverage_percent": wanted.mean(covered),
    }
    rows = zip(*(_listed(columns[name]) for name in Service._fields), strict=True)
    return [Service._make(row) for row in rows]


def _listed(values: Array) -> list[Any]:
    """Figures to three decimals, with None for NaN. Adding 0.0 turns -0.0 into 0.0."""
    return with_none(np.round(values, 3) + 0.0)
