"""The route: builds the sources, and divides the samples into tasks."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from app.calculations.core.citations import each_method_once
from app.calculations.core.declaration import split_calculation
from app.calculations.core.models import Caveat, Method
from app.calculations.core.splitting import Split, Task
from app.calculations.core.work import seconds_of
from app.calculations.interference.method_error import method_error_caveats
from app.calculations.interference.simulation.examples import EXAMPLES
from app.calculations.interference.simulation.reply import SimulationReply
from app.calculations.interference.simulation.request import SimulationRequest
from app.calculations.interference.simulation.results import Outcome, groups_of
from app.calculations.interference.simulation.source import SourceBase, built
from app.calculations.interference.time_criterion import TimeCriterion
from app.domain.arrays import Array
from app.domain.errors import located
from app.domain.simulation.distribution import BINS_PER_DB
from app.domain.simulation.exclusion import ladder_km
from app.domain.simulation.sampling import Simulation, Tallies, batch_sizes, merged
from app.domain.simulation.sources import Source
from app.domain.simulation.victim import Victim

_WIDENED_DEG = 2.0
_EDGE_ALLOWANCE_DB = 3.0
"""The estimate of what lies beyond a ring is of a mean, and a level may rise by more."""
_PEAK_SAMPLES = 20_000
_PEAK_PATHS = 2_000_000


@split_calculation("interference/simulation", examples=EXAMPLES, progress_unit="samples")
def simulation(request: SimulationRequest) -> Split[Tallies | Array, SimulationReply]:
    """Aggregate interference by simulation

    The distribution of the total I/N at a victim from many sources, by Monte Carlo. It judges levels with percentages
    of time, and the fractional degradation of F.1094, each at the pessimistic end of its confidence interval.
    """
    context = request.context()
    sources = built(request.sources, context)
    narrowest_hz = min(source.received_bandwidth_hz(context) for source in request.sources)
    limits_db = [_limit_db(criterion, context.victim, narrowest_hz) for criterion in request.criteria]
    run = Simulation(
        sources,
        context.victim.noise_dbw,
        request.seed,
        ("independent", "together") if request.fading == "both" else (request.fading,),
        limits_db,
        list(groups_of(request).values()),
        ladder_km(sources) if limits_db else (),
    )
    sizes = batch_sizes(request.samples, request.paths_per_sample(), len(request.sources))
    tasks: list[Task[Tallies | Array]] = [Task(partial(_peaks, request, run), 0)]
    tasks += [Task(partial(Simulation.batch, run, index, count), count) for index, count in enumerate(sizes)]

    methods = request.victim.methods()
    caveats = []
    for index, source in enumerate(request.sources):
        with located("sources", index):
            methods += [*source.methods(context), *source.mask_methods(context)]
            found = source.caveats(context) + _time_caveats(request, source)
            caveats += [caveat.within("sources", index) for caveat in found]
    fades = any(source.fades_in_time for source in run.sources)
    merge = partial(_reply, request, limits_db, run.radii_km, fades, each_method_once(methods), caveats)
    split = Split(tasks, merge, seconds=seconds_of(request.work()), shared=[run])
    if left_out_db := max(source.left_out_db(context) for source in request.sources):
        split = split.then(partial(_with_room_beyond_rings, left_out_db))
    return split.then(_with_method_error) if any(one.is_beyond_horizon(context) for one in request.sources) else split


def _limit_db(criterion: TimeCriterion, victim: Victim, narrowest_hz: float) -> float:
    """A criterion's I/N. One that comes from a power is rounded down to the step of the levels."""
    limit_db = criterion.limit_db(victim, narrowest_hz)
    is_power = criterion.max_interference_dbw is not None
    return math.floor(round(limit_db * BINS_PER_DB, 9)) / BINS_PER_DB if is_power else limit_db


def _time_caveats(request: SimulationRequest, source: SourceBase) -> list[Caveat]:
    """A percentage that a method does not reach blocks only if it is judged, or is what the request is for."""
    judged = source.time_caveats([one.time_percent for one in request.criteria] or request.asked_percents())
    return judged or [caveat.advisory() for caveat in source.time_caveats(request.time_percents)]


def _with_room_beyond_rings(left_out_db: float, reply: SimulationReply) -> SimulationReply:
    """What lies beyond a ring does not block a design whose margin covers it."""
    if reply.eirp_change_db is not None and reply.eirp_change_db > left_out_db + _EDGE_ALLOWANCE_DB:
        reply.warnings = [one.advisory() if one.code == "ring_ends_early" else one for one in reply.warnings]
    return reply


def _with_method_error(reply: SimulationReply) -> SimulationReply:
    reply.warnings += method_error_caveats(reply.eirp_change_db, share_beyond_horizon=1)
    return reply


def _peaks(request: SimulationRequest, run: Simulation) -> Array:
    """Each source's I/N in a rare event, from a short run in which the victim's beam is wider."""
    context = request.context()
    context = replace(context, victim=replace(context.victim, widened_deg=_WIDENED_DEG))

    def widened(index: int) -> Source:
        return run.sources[index] if request.victim.antenna is None else request.sources[index].build(context)

    return run.peaks(max(min(_PEAK_SAMPLES, int(_PEAK_PATHS / request.paths_per_sample())), 1), widened)


def _reply(
    request: SimulationRequest,
    limits_db: list[float],
    radii_km: Sequence[float],
    fades: bool,
    methods: list[Method],
    caveats: list[Caveat],
    values: Iterable[Tallies | Array],
) -> SimulationReply:
    remaining = iter(values)
    peaks = next(remaining)
    assert not isinstance(peaks, dict)
    tallies = merged(value for value in remaining if isinstance(value, dict))
    return Outcome(request, limits_db, fades, tallies, peaks, radii_km).reply(methods, caveats)
