"""From the predictions to a schedule, planned or given, and the one judgement of it."""

import time
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from app.calculations.hf.common.stations import Station
from app.calculations.hf.network_plan.parts import Circuit
from app.calculations.hf.network_plan.predictions import Tables
from app.calculations.hf.network_plan.reply import ScanList
from app.calculations.hf.network_plan.request import NetworkPlanRequest
from app.domain.arrays import Array, Bools, Ints
from app.domain.propagation.hf.above_muf import excluded_frequencies, without_above_muf
from app.domain.propagation.hf.circuit import MAX_POWER_DBW
from app.domain.propagation.hf.services import plausible_powers
from app.domain.reliability.channels import overlaps_passband
from app.domain.reliability.nets.interference import Interference
from app.domain.reliability.nets.rules import NONE, Breach, Rules, breaches, by_slot, merged, picked
from app.domain.reliability.nets.scan_list import scan_list
from app.domain.reliability.nets.second_choice import judge_second, plan_second
from app.domain.reliability.network_plan import (
    Assessment,
    Choice,
    Network,
    assess,
    on_schedule,
    plan_network,
    weaker_percent,
)


class _Case(NamedTuple):
    """Which levels of the tables `wanted` and `unwanted` count."""

    wanted: list[int]
    unwanted: list[int]


_AS_STATED = _Case(wanted=[0, 1, 2], unwanted=[0, 1, 2, 3])
_AS_MAPPED = _Case(wanted=[3, 1, 2], unwanted=[0, 1, 2, 4])
_WITH_UNSTATED_LOSS = _Case(wanted=[4, 1, 2], unwanted=[0, 1, 2, 3])


class Transmitter(NamedTuple):
    """A power that can be raised: a station's own, or the one that it has on a circuit."""

    station: Station
    circuit: Circuit | None


@dataclass(frozen=True)
class Outcome:
    """A schedule and all that is found about it. Tables are by day and hour."""

    used: Ints
    """Where an existing schedule changes within an hour, the frequency of the hour's worst part."""
    firsts: list[Ints]
    seconds: list[Ints]
    """The first and second choices in each part of the hours."""
    search: Choice | None
    """None for an existing schedule."""
    second: Ints | None
    second_percent: Array | None
    channels: list[int]
    assessment: Assessment
    transmitters: list[Transmitter]
    """The stations of the assessment."""
    group: Ints
    breaches: list[Breach]
    scan_lists: list[ScanList]
    rests_on_contradicted_ground: Bools
    rests_on_unstated_loss: Bools
    """By circuit and slot: whether interference would take a first or second choice in that worst case."""


def outcome_of(request: NetworkPlanRequest, tables: Tables) -> Outcome:
    """Plan a schedule unless the request has one. What follows does not depend on which it is."""
    circuits = request.ordered_circuits()
    candidates = np.array(request.candidates_mhz())
    transmitters, network = _network(request, tables)
    noise_percent = by_slot(weaker_percent(network), len(circuits))
    rules = _rules(request, tables).with_unreachable_aside(noise_percent)
    supported = by_slot(without_above_muf(tables.reliability_percent, tables.above_muf).min(axis=0), len(circuits))
    search = None
    if request.schedule is None:
        search = plan_network(network, rules, request.time_limit_s)
        firsts, seconds = [search.used.reshape(len(circuits), -1)], []
        if request.second_choice:
            seconds = [plan_second(rules, firsts[0], supported, candidates, time.monotonic() + request.time_limit_s)]
    else:
        firsts, seconds = _given(request)

    found = [one for first in firsts for one in breaches(rules, first, noise_percent)]
    against_interference = [rules.against_interference(first, np.arange(first.shape[1])) for first in firsts]
    second_percents = []
    for first, second in zip(firsts, seconds, strict=False):
        is_usable, percent = judge_second(rules, first, second, supported, candidates)
        found += [Breach("second_choice", "circuit", *one) for one in enumerate((second != NONE) & ~is_usable)]
        second_percents.append(percent)
    rows = sorted(set(np.unique(firsts + seconds).tolist()) - {NONE})
    lists, missed = _scan_lists(request, rules, supported, rows, firsts + seconds)

    ranks = [_rank(rules, *part, noise_percent, supported) for part in zip(firsts, against_interference, strict=True)]
    worst = np.argmin(ranks, axis=0)[None]

    def at_worst(parts: list[np.ndarray]) -> np.ndarray:
        return np.take_along_axis(np.array(parts), worst, axis=0).reshape(-1, rules.hour_count)

    def serving(under: Rules) -> Bools:
        """By choice, circuit and slot."""
        slots = np.arange(firsts[0].shape[1])
        pairs = zip(firsts, seconds, strict=False)
        return np.array(
            [under.against_interference(first, slots) >= under.target_percent for first in firsts]
            + [judge_second(under, *pair, supported, candidates).is_usable for pair in pairs]
        )

    def lost_with(case: _Case) -> Bools:
        worse = _in_case(rules, tables, case)
        if worse is None:
            return np.zeros(firsts[0].shape, bool)
        return np.asarray((serving(rules) & ~serving(worse)).any(axis=0))

    used = at_worst(firsts)
    ground_unknown = _ground_unknown(request, tables, transmitters, network, used)
    return Outcome(
        used=used,
        firsts=[one.reshape(used.shape) for one in firsts],
        seconds=[one.reshape(used.shape) for one in seconds],
        search=search,
        second=at_worst(seconds) if seconds else None,
        second_percent=at_worst(second_percents) if seconds else None,
        channels=rows,
        assessment=assess(network, rules, used, ground_unknown, at_worst(against_interference)),
        transmitters=transmitters,
        group=rules.group,
        breaches=merged(found + missed),
        scan_lists=lists,
        rests_on_contradicted_ground=lost_with(_AS_MAPPED),
        rests_on_unstated_loss=lost_with(_WITH_UNSTATED_LOSS),
    )


def _given(request: NetworkPlanRequest) -> tuple[list[Ints], list[Ints]]:
    """An existing schedule's first choices in each part of the hours, and its second choices if it has any."""
    entry, choices_mhz, _ = request.timetable()
    rows = np.where(choices_mhz > 0, np.searchsorted(request.candidates_mhz(), choices_mhz), NONE)
    firsts, seconds = rows.T[:, entry.reshape(*entry.shape[:2], -1)]
    return list(firsts), list(seconds) if request.second_choice or (seconds != NONE).any() else []


def _rank(rules: Rules, used: Ints, against_interference: Array, noise_percent: Array, supported: Array) -> Array:
    """Lowest for a gap, then for the reliability of what misses the target, and then for the supported reliability."""
    percent = np.minimum(picked(noise_percent, used), against_interference)
    rank = np.where(percent < rules.target_percent, percent - 100, np.minimum(percent, picked(supported, used)))
    return np.where(used == NONE, -np.inf, rank)


def _network(request: NetworkPlanRequest, tables: Tables) -> tuple[list[Transmitter], Network]:
    transmitters = [Transmitter(station, None) for station in request.ordered_stations()]
    ends = []
    for circuit in request.ordered_circuits():
        ends.append((len(transmitters), len(transmitters) + 1) if circuit.has_own_power else circuit.ends)
        if circuit.has_own_power:
            transmitters += [Transmitter(station, circuit) for station in circuit.stations]
    network = Network(
        reliability_percent=tables.reliability_percent,
        shortfall_db=tables.shortfall_db,
        usable=~excluded_frequencies(tables.above_muf, request.allow_above_muf),
        station=np.repeat(ends, tables.above_muf.shape[1] // len(ends), axis=0).T,
        spare_db=np.array([MAX_POWER_DBW - one.station.tx_power_dbw for one in transmitters]),
    )
    return transmitters, network


def _ground_unknown(
    request: NetworkPlanRequest, tables: Tables, transmitters: list[Transmitter], network: Network, used: Ints
) -> Bools:
    """By day and hour: whether the power needed is beyond what is plausible, while a ground wave could help."""
    circuits = request.ordered_circuits()
    day_count = len(used) // len(circuits)
    most_dbw = [plausible_powers(one.traffic.service, is_in_watts=False).most_dbw for one in circuits]
    power_dbw = np.array([one.station.tx_power_dbw for one in transmitters])[network.station]
    room_db = np.maximum(np.repeat(most_dbw, day_count) - power_dbw, 0)
    is_beyond = (on_schedule(tables.shortfall_db, used) > room_db[..., None]).any(axis=0)
    may_have_one = [
        request.conventions != "iturhfprop"
        and all(station.antenna.build().polarization != "horizontal" for station in one.stations)
        for one in circuits
    ]
    could_help = on_schedule(tables.could_improve, used).any(axis=0) & np.repeat(may_have_one, day_count)[:, None]
    return np.asarray(is_beyond & could_help)


def _rules(request: NetworkPlanRequest, tables: Tables) -> Rules:
    circuits = request.ordered_circuits()
    candidates = request.candidates_mhz()
    ends = np.array([one.ends for one in circuits]).T
    numbers: dict[object, int] = {}
    group = np.array([numbers.setdefault(one.net or one.ends, len(numbers)) for one in circuits])
    interference = None
    if request.required_sir_db is not None:
        widest_hz = max(one.traffic.bandwidth_hz for one in circuits)
        interference = Interference(
            wanted=_levels_first(tables.wanted[:, :, _AS_STATED.wanted], len(circuits)),
            unwanted=_levels_first(tables.unwanted[:, :, :, _AS_STATED.unwanted], len(circuits)),
            ends=ends,
            power_dbw=np.array([[station.tx_power_dbw for station in one.stations] for one in circuits]).T,
            group=group,
            overlaps=overlaps_passband(np.array(candidates)[:, None], np.array(candidates), widest_hz, widest_hz),
            required_sir_db=request.required_sir_db,
            sources=np.array(request.sources()[1]),
        )
    least_percent = request.min_mode_availability_percent or 0
    avoided = np.array([list(map(one.misuses, candidates)) for one in circuits])
    return Rules(
        ends=ends,
        group=group,
        limits={index: most for index, most in enumerate(request.channel_limits()) if most and index in ends},
        allowed=np.array([np.isin(candidates, one.frequencies_mhz or candidates) for one in circuits]),
        available=by_slot(tables.availability_percent.min(axis=0) >= least_percent, len(circuits)),
        hour_count=len(request.hours_utc),
        target_percent=request.target_reliability_percent,
        day_and_night=request.day_and_night,
        interference=interference,
        avoided=None if "distress_frequency" in request.accepted_codes() else avoided,
    )


def _in_case(rules: Rules, tables: Tables, case: _Case) -> Rules | None:
    """The rules with the levels of a worst case; None if those are the same."""
    if rules.interference is None:
        return None
    wanted = _levels_first(tables.wanted[:, :, case.wanted], len(rules.group))
    unwanted = _levels_first(tables.unwanted[:, :, :, case.unwanted], len(rules.group))
    if np.array_equal(wanted, rules.interference.wanted) and np.array_equal(unwanted, rules.interference.unwanted):
        return None
    return replace(rules, interference=replace(rules.interference, wanted=wanted, unwanted=unwanted))


def _levels_first(table: Array, circuit_count: int) -> Array:
    """A table by end, day, …, level, frequency and hour as one by level, end, circuit, …, frequency and slot."""
    by_period = np.moveaxis(table.reshape(2, circuit_count, -1, *table.shape[2:]), 2, -2)
    return np.moveaxis(by_period.reshape(*by_period.shape[:-2], -1), -3, 0)


def _scan_lists(
    request: NetworkPlanRequest, rules: Rules, supported: Array, rows: list[int], choices: list[Ints]
) -> tuple[list[ScanList], list[Breach]]:
    """The list of each net and of each station with circuits outside nets, and the hours whose channel it lacks."""
    if request.scan_list_length is None:
        return [], []
    circuits = request.ordered_circuits()
    candidates = request.candidates_mhz()
    allowed = np.array([rules.allowed[rules.group == number].all(axis=0) for number in rules.group])
    allowed &= np.isin(np.arange(len(candidates)), rows)
    percent = np.where(rules.available & allowed[..., None], supported, 0)
    lists, missed = [], []

    def add(net: str | None, station: str | None, number: int, members: list[int]) -> None:
        table = percent[members]
        own = [used[members] for used in choices]
        scanned = scan_list(own, np.hstack(list(table)), request.scan_list_length or 0)
        best = table[:, scanned].max(axis=1, initial=0)
        is_served = best >= rules.target_percent
        is_lost = ~np.isin(own, [*scanned, NONE])
        missed.append(Breach("scan_list", "group" if net else "station", number, np.asarray(is_lost.any(axis=(0, 1)))))
        lists.append(
            ScanList(
                net=net,
                station=station,
                frequencies_mhz=[candidates[one] for one in scanned],
                hour_count=best.size,
                served_percent=100 * is_served.mean(),
                worst_reliability_percent=best.min(),
            )
        )

    for number, members in enumerate(rules.members()):
        if net := circuits[members[0]].net:
            add(net, None, number, members.tolist())
    for number, station in enumerate(request.ordered_stations()):
        if own := [index for index in rules.circuits_at(number).tolist() if circuits[index].net is None]:
            add(None, station.name, number, own)
    return lists, missed
