"""The route: builds the sources, and divides the samples into tasks."""

import math
from collections.abc import Callable, Iterable
from functools import partial

from app.calculations.core.citations import each_method_once
from app.calculations.core.declaration import split_calculation
from app.calculations.core.models import Caveat, Method
from app.calculations.core.splitting import Split, Task
from app.calculations.core.work import seconds_of
from app.calculations.interference.simulation.examples import EXAMPLES
from app.calculations.interference.simulation.exclusion import ExclusionZones
from app.calculations.interference.simulation.reply import SimulationReply
from app.calculations.interference.simulation.request import SimulationRequest
from app.calculations.interference.simulation.results import Outcome, groups_of
from app.calculations.interference.simulation.source import SourceBase, build_all
from app.calculations.interference.time_criterion import TimeCriterion
from app.domain.arrays import Array
from app.domain.simulation.distribution import BINS_PER_DB
from app.domain.simulation.sampling import Simulation, Tallies, batch_sizes, merged
from app.domain.simulation.victim import Victim

_WIDENED_DEG = 2.0
_PEAK_SAMPLES = 20_000
_PEAK_PATHS = 2_000_000


@split_calculation("interference/simulation", examples=EXAMPLES, progress_unit="samples")
def simulation(request: SimulationRequest) -> Split[Tallies | Array, SimulationReply]:
    """Aggregate interference by simulation

    The distribution of the total I/N at a victim from many sources, by Monte Carlo. It judges levels with percentages
    of time, and the fractional degradation of F.1094, each at the pessimistic end of its confidence interval.
    """
    context = request.context()
    built = build_all(request.sources, context)
    sources = [one.source for one in built]
    zones = ExclusionZones.of(request, built)
    narrowest_hz = min(source.received_bandwidth_hz(context) for source in request.sources)
    limits_db = [_limit_db(criterion, context.victim, narrowest_hz) for criterion in request.criteria]
    run = Simulation(
        sources,
        context.victim.noise_dbw,
        request.seed,
        ("independent", "together") if request.fading == "both" else (request.fading,),
        limits_db,
        list(groups_of(request).values()),
        zones.radii_km,
    )
    sizes = batch_sizes(request.samples, request.paths_per_sample(), len(request.sources))
    peak_samples = max(min(_PEAK_SAMPLES, int(_PEAK_PATHS / request.paths_per_sample())), 1)
    tasks: list[Task[Tallies | Array]] = [Task(partial(Simulation.peaks, run, peak_samples, _WIDENED_DEG), 0)]
    tasks += [Task(partial(Simulation.batch, run, index, count), count) for index, count in enumerate(sizes)]

    methods = request.victim.methods()
    caveats = []
    for index, (source, one) in enumerate(zip(request.sources, built, strict=True)):
        methods += one.methods
        caveats += [caveat.within("sources", index) for caveat in one.caveats + _time_caveats(request, source)]
    outcome = partial(
        Outcome,
        request=request,
        limits_db=limits_db,
        fades=any(source.fades_in_time for source in sources),
        is_beyond_horizon=any(one.is_beyond_horizon for one in built),
        zones=zones,
    )
    merge = partial(_reply, outcome, each_method_once(methods), caveats)
    return Split(tasks, merge, seconds=seconds_of(request.work()), shared=[run])


def _limit_db(criterion: TimeCriterion, victim: Victim, narrowest_hz: float) -> float:
    """A criterion's I/N. One that comes from a power is rounded down to the step of the levels."""
    limit_db = criterion.limit_db(victim, narrowest_hz)
    is_power = criterion.max_interference_dbw is not None
    return math.floor(round(limit_db * BINS_PER_DB, 9)) / BINS_PER_DB if is_power else limit_db


def _time_caveats(request: SimulationRequest, source: SourceBase) -> list[Caveat]:
    """A percentage that a method does not reach blocks only if it is judged, or is what the request is for."""
    judged = source.time_caveats([one.time_percent for one in request.criteria] or request.asked_percents())
    return judged or [caveat.advisory() for caveat in source.time_caveats(request.time_percents)]


def _reply(
    outcome: Callable[..., Outcome], methods: list[Method], caveats: list[Caveat], values: Iterable[Tallies | Array]
) -> SimulationReply:
    remaining = iter(values)
    peaks = next(remaining)
    assert not isinstance(peaks, dict)
    tallies = merged(value for value in remaining if isinstance(value, dict))
    return outcome(tallies=tallies, peaks=peaks).reply(methods, caveats)
