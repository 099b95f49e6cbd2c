"""One set of frequencies for a whole HF network, with a schedule for each circuit and month."""

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, Context
from functools import partial
from itertools import compress, product

import numpy as np

from app.calculations.antennas.hf.request import antenna_methods
from app.calculations.core.citations import each_method_once
from app.calculations.core.declaration import split_calculation
from app.calculations.core.findings import judge, judge_limit
from app.calculations.core.models import Caveat, once_each
from app.calculations.core.splitting import Split
from app.calculations.hf.common.above_muf import above_muf_warnings
from app.calculations.hf.common.assumed import assumed_of, assumed_station
from app.calculations.hf.common.citations import P368
from app.calculations.hf.common.ground_waves import GROUND_CONTRADICTED, LOSS_UNKNOWN, WAVES_FADE, ground_first
from app.calculations.hf.common.planning import advice_warnings, planning_note
from app.calculations.hf.network_plan import caveats
from app.calculations.hf.network_plan.clock import period_of, spans_of
from app.calculations.hf.network_plan.outcome import Outcome, outcome_of
from app.calculations.hf.network_plan.parts import Circuit
from app.calculations.hf.network_plan.predictions import Predicted, Tables, joined, tasks_of
from app.calculations.hf.network_plan.reply import (
    CircuitSchedule,
    NetworkPlanReply,
    NetworkShortfall,
    PlanPeriod,
    PowerAdvice,
)
from app.calculations.hf.network_plan.request import NetworkPlanRequest
from app.calculations.hf.network_plan.violations import keeps_constraints, violations_of
from app.calculations.reliability.common import above_muf_advice
from app.domain.arrays import Array, Bools, Ints
from app.domain.propagation.hf.above_muf import depends_on_above_muf, without_above_muf
from app.domain.reliability.day_schedules import changes_in
from app.domain.reliability.nets.rules import NONE
from app.domain.reliability.network_plan import Assessment, on_schedule

MAX_IN_NOTE = 3
EXAMPLE = {
    "stations": [
        {"name": "Juba", "locator": "KJ54tu", "tx_power_w": 400},
        {"name": "Malakal", "locator": "KJ59tm"},
        {"name": "Wau", "locator": "KJ37xq"},
    ],
    "tx_power_w": 125,
    "antenna": {"type": "fixed", "gain_dbi": 3},
    "man_made_noise": "rural",
    "service": "ssb-voice",
    "frequencies_mhz": [3.2, 4.0, 4.9, 5.8, 6.9, 8.1, 9.3],
    "months": [1, 7],
    "solar_activity": "mean",
    "target_reliability_percent": 70,
    "timezone": "Africa/Juba",
}
AT_SEA = {
    "stations": [
        {"name": "Coast", "latitude_deg": 50.1, "longitude_deg": -5.1, "tx_power_w": 1000, "max_channels": 2},
        {"name": "Ferry", "latitude_deg": 49.5, "longitude_deg": -5.0},
        {"name": "Trawler", "latitude_deg": 49.3, "longitude_deg": -7.0},
        {"name": "Tug", "latitude_deg": 49.0, "longitude_deg": -5.6},
    ],
    "circuits": [
        {"terminals": ["Coast", "Ferry"], "net": "Working"},
        {"terminals": ["Coast", "Trawler"], "net": "Working"},
        {"terminals": ["Ferry", "Tug"], "service": "cw", "frequencies_mhz": [2.3, 3.4], "tx_power_w": 50},
    ],
    "tx_power_w": 150,
    "antenna": {"type": "whip", "ground": "sea_water", "loss_db": 3},
    "ground": "sea_water",
    "man_made_noise": "rural",
    "service": "ssb-voice",
    "frequencies_mhz": [2.3, 3.4, 4.146, 6.224, 8.294],
    "months": [1],
    "solar_activity": "mean",
    "target_reliability_percent": 70,
    "min_mode_availability_percent": 90,
    "required_sir_db": 12,
    "second_choice": True,
    "scan_list_length": 3,
}
EXAMPLES = {"Three stations in South Sudan, in January and July": EXAMPLE, "A coast station's net at sea": AT_SEA}


@split_calculation("hf/network-plan", examples=EXAMPLES)
def network_plan(request: NetworkPlanRequest) -> Split[list[Predicted], NetworkPlanReply]:
    """HF frequency plan of a network

    The smallest set of frequencies with which every circuit meets a target both ways, in every hour, month and level
    of solar activity, and a schedule with few changes for each. Where that cannot be done, the hours that fall short
    and the power that each station needs. It keeps to nets and stations' radios, or checks an existing schedule.
    As `text` it is a table to pin up.
    """
    periods = [period_of(one, request.timezone) for one in request.periods()]
    return Split(tasks_of(request), partial(_reply, request, periods))


def _reply(
    request: NetworkPlanRequest, periods: list[PlanPeriod], values: Iterable[list[Predicted]]
) -> NetworkPlanReply:
    stations = request.ordered_stations()
    circuits = request.ordered_circuits()
    candidates = request.candidates_mhz()
    target = request.target_reliability_percent
    tables, path_warnings = joined(values, len(circuits), len(periods))
    outcome = outcome_of(request, tables)
    judged = outcome.assessment
    forward_above, return_above = on_schedule(tables.above_muf, outcome.used)
    supported = without_above_muf(judged.reliability_percent, forward_above | return_above)
    schedules = _schedules(request, periods, tables, outcome, supported)
    shortfalls = _shortfalls(schedules, sorted(request.hours_utc), judged)
    violations = violations_of(request, periods, outcome)
    chosen = [candidates[row] for row in outcome.channels]
    first_count = len(np.unique(outcome.used))
    search = outcome.search

    conditions = request.periods()
    warnings = [caveat for one in conditions for caveat in one.solar().warnings()] + path_warnings
    warnings += caveats.station_warnings(request, chosen or candidates)
    warnings += caveats.unjudged_warnings(request) if search is None else caveats.search_warnings(search, first_count)
    warnings += caveats.set_warnings(chosen) + caveats.shortfall_warnings(shortfalls, _choice_text(request))
    choices = np.hstack(outcome.firsts + outcome.seconds)
    used_mhz = np.where(choices == NONE, 0, np.take(candidates, choices)).reshape(len(circuits), -1)
    # A plan uses a distress frequency only where the request offers it and nothing else will do.
    warnings += [one if search is None else one.advisory() for one in caveats.distress_warnings(circuits, used_mhz)]
    warnings += _above_muf_warnings(request, outcome, supported)
    ground_warnings, by_ground = _ground_wave_warnings(request, tables, outcome)
    advice = _advice(outcome, by_ground)
    warnings += ground_warnings + advice_warnings({one.station: one.tx_power_dbw for one in advice}, request.service)

    worst = float(judged.reliability_percent.min())
    findings = judge_limit("worst_reliability_percent", worst, "min", target)
    if violations:
        note = " ".join(one.message for one in violations[:MAX_IN_NOTE])
        findings.append(judge("violation_count", len(violations), "max", 0).model_copy(update={"note": note}))
    has_ground_wave = request.required_sir_db is not None or any(map(request.has_ground_wave, circuits))
    power_fixes_all = all(one.cause == "power" for one in shortfalls)
    note = f"A circuit is as reliable as its weaker direction. {planning_note(request.plan_for)}"
    return NetworkPlanReply(
        frequencies_mhz=chosen,
        frequency_count=len(chosen),
        proven_smallest=search is not None and search.is_least_cost and search.at_least == first_count,
        least_frequency_count=1 if search is None else search.at_least,
        worst_reliability_percent=worst,
        supported_worst_reliability_percent=supported.min(),
        hour_count=judged.served.size,
        short_hour_count=len(shortfalls),
        served_percent=100 * judged.served.mean(),
        violation_count=len(violations),
        no_second_choice_hour_count=None if outcome.second is None else int((outcome.second == NONE).sum()),
        power_lacking_db=judged.station_shortfall_db.max() if power_fixes_all else None,
        power_advice=advice,
        target_reliability_percent=target,
        min_mode_availability_percent=request.min_mode_availability_percent,
        existing_schedule=search is None,
        plan_for=request.plan_for,
        day_and_night=request.day_and_night,
        timezone=request.timezone,
        candidates_mhz=candidates,
        hours_utc=sorted(request.hours_utc),
        periods=periods,
        schedules=schedules,
        shortfalls=shortfalls,
        violations=violations,
        scan_lists=outcome.scan_lists,
        assumed=assumed_of(request, stations=[assumed_station(one.name, one, one) for one in stations]),
        findings=findings,
        method=conditions[0].method(note),
        supporting_methods=each_method_once(method for one in conditions for method in one.supporting_methods())
        + antenna_methods(one.antenna for one in [*stations, *request.sources()[0]])
        + ([P368] if has_ground_wave else []),
        warnings=ground_first(once_each(warnings)),
    )


def _choice_text(request: NetworkPlanRequest) -> str:
    """The frequencies that an hour could have, in a message."""
    is_tied = any(one.net for one in request.ordered_circuits()) or any(request.channel_limits())
    if is_tied or request.schedule is not None or request.required_sir_db is not None:
        return "the scheduled frequency"
    return "the day or night frequency" if request.day_and_night else "any candidate"


def _schedules(
    request: NetworkPlanRequest, periods: list[PlanPeriod], tables: Tables, outcome: Outcome, supported: Array
) -> list[CircuitSchedule]:
    hours = sorted(request.hours_utc)
    candidates = np.array(request.candidates_mhz())
    used, second, judged = outcome.used, outcome.second, outcome.assessment
    is_set = used != NONE
    columns = {
        "distance_km": [round(one, 1) for one in tables.distance_km[0].tolist()],
        "change_count": changes_in(used).tolist(),
        "frequency_mhz": np.where(is_set, candidates[used], 0).tolist(),
        "reliability_percent": judged.reliability_percent.tolist(),
        "supported_reliability_percent": supported.tolist(),
        "meets_target": judged.served.tolist(),
        "keeps_constraints": keeps_constraints(request, outcome).tolist(),
        "mode_availability_percent": (on_schedule(tables.availability_percent, used).min(axis=0) * is_set).tolist(),
        "wave": np.where(on_schedule(tables.by_ground_wave, used).all(axis=0) & is_set, "ground", "sky").tolist(),
        "second_frequency_mhz": [None] * len(used),
        "second_reliability_percent": [None] * len(used),
    }
    if second is not None and outcome.second_percent is not None:
        for name, values in ("frequency_mhz", candidates[second]), ("reliability_percent", outcome.second_percent):
            columns[f"second_{name}"] = np.where(second == NONE, np.array(None), values).tolist()
    schedules = []
    for day, (circuit, period) in enumerate(product(request.ordered_circuits(), periods)):
        own = {name: column[day] for name, column in columns.items()}
        second_mhz = own["second_frequency_mhz"] or [None] * len(hours)
        schedules.append(
            CircuitSchedule(
                terminals=circuit.terminals,
                month=period.month,
                solar_level=period.solar_level,
                name=circuit.name,
                net=circuit.net,
                **dict(circuit.traffic),
                tx_power_w=[station.watts() for station in circuit.stations],
                antennas=[circuit.own_antennas.get(name) for name in circuit.terminals],
                spans=spans_of(hours, own["frequency_mhz"], second_mhz, period.utc_offset_h),
                **own,
            )
        )
    return schedules


def _shortfalls(schedules: list[CircuitSchedule], hours_utc: list[int], plan: Assessment) -> list[NetworkShortfall]:
    shortfalls = []
    for (day, hour), cause in plan.causes.items():
        schedule = schedules[day]
        forward_db, return_db = plan.shortfall_db[:, day, hour].tolist() if cause == "power" else (None, None)
        shortfalls.append(
            NetworkShortfall(
                terminals=schedule.terminals,
                month=schedule.month,
                solar_level=schedule.solar_level,
                hour_utc=hours_utc[hour],
                frequency_mhz=schedule.frequency_mhz[hour],
                reliability_percent=schedule.reliability_percent[hour],
                cause=cause,
                forward_lacking_db=forward_db,
                return_lacking_db=return_db,
            )
        )
    return shortfalls


def _advice(outcome: Outcome, with_ground_wave: set[str]) -> list[PowerAdvice]:
    """The power that each station needs. It is rounded up, so that it is enough."""
    three_digits = Context(prec=3, rounding=ROUND_CEILING)
    judged = outcome.assessment
    lacking_db = judged.station_shortfall_db
    advice = []
    for index in np.flatnonzero(lacking_db).tolist():
        station, circuit = outcome.transmitters[index]
        # The two ends of a circuit that has its own power share one figure.
        sharing = (
            [index] if circuit is None else [n for n, one in enumerate(outcome.transmitters) if one.circuit is circuit]
        )
        added_db = lacking_db[sharing].max().item()
        needed_dbw = station.tx_power_dbw + added_db
        advice.append(
            PowerAdvice(
                station=station.name,
                terminals=None if circuit is None else circuit.terminals,
                power_lacking_db=added_db,
                tx_power_w=float(three_digits.create_decimal(f"{10 ** (needed_dbw / 10):.9g}")),
                tx_power_dbw=math.ceil(round(100 * needed_dbw, 6)) / 100,
                short_hour_count=judged.station_short_hours[index],
                ground_wave_may_serve=station.name in with_ground_wave,
            )
        )
    return advice


def _ground_wave_warnings(
    request: NetworkPlanRequest, tables: Tables, outcome: Outcome
) -> tuple[list[Caveat], set[str]]:
    """The warnings on ground waves, and the stations of the short circuits that a better one might serve."""
    circuits = request.ordered_circuits()

    def circuits_with(by_day: np.ndarray) -> list[Circuit]:
        return list(compress(circuits, map(np.any, by_day.reshape(len(circuits), -1))))

    def scheduled(table: Bools, choices: list[Ints]) -> Bools:
        by_day = np.any([on_schedule(table, used).any(axis=0) & (used != NONE) for used in choices], axis=0)
        return np.reshape(by_day, (len(circuits), -1))

    improvable = circuits_with(np.logical_or(*tables.could_improve))
    short = {one.label() for one in circuits_with(~outcome.assessment.served)}
    left_out = [one for one in improvable if not request.has_ground_wave(one)]
    assumed = list(filter(request.has_ground_wave, improvable))
    labels = {one.label() for one in assumed}
    at_best = tables.best_ground_percent.min(axis=0).max(axis=1).reshape(len(circuits), -1).min(axis=1)
    at_best_percent = max(compress(at_best, [one.label() in labels for one in circuits]), default=0)
    warnings = caveats.ground_wave_warnings(left_out, assumed, short, at_best_percent)
    choices = outcome.firsts + outcome.seconds
    contradicted = scheduled(tables.rests_on_contradicted_ground, choices) | outcome.rests_on_contradicted_ground
    for caveat, found in (
        (WAVES_FADE, scheduled(tables.waves_fade, outcome.firsts)),
        (LOSS_UNKNOWN, scheduled(tables.rests_on_unstated_loss, choices) | outcome.rests_on_unstated_loss),
        (GROUND_CONTRADICTED, contradicted),
    ):
        warnings += caveats.on_circuits(caveat, circuits_with(found))
    if request.ground is None and any(one.constraint == "interference" for one in outcome.breaches):
        warnings.append(caveats.INTERFERING_GROUND_ASSUMED)
    return warnings, {name for one in improvable if one.label() in short for name in one.terminals}


def _above_muf_warnings(request: NetworkPlanRequest, outcome: Outcome, supported: Array) -> list[Caveat]:
    """The warning that a schedule depends on unsupported frequencies."""
    candidates = request.candidates_mhz()
    days, hours = np.nonzero(depends_on_above_muf(outcome.assessment.reliability_percent, supported))
    uses_above_muf = np.zeros((len(candidates), len(request.hours_utc)), dtype=bool)
    uses_above_muf[outcome.used[days, hours], hours] = True
    return above_muf_warnings(
        uses_above_muf, candidates, sorted(request.hours_utc), above_muf_advice(request.allow_above_muf)
    )
