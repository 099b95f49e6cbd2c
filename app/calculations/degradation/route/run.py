"""From a route's sites, equipment and hops to its verdict by F.1094."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain, takewhile

from app.calculations.core.citations import cite, each_method_once
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import Review, review_of
from app.calculations.core.models import Caveat, Method
from app.calculations.core.verdict import WARNINGS, conclude
from app.calculations.degradation.budget import METHOD
from app.calculations.degradation.hop.interferers import InterfererLevel
from app.calculations.degradation.hop.path import hop_terrain
from app.calculations.degradation.hop.prediction import Prediction, predict
from app.calculations.degradation.hop.run import METHODS, always_left_out
from app.calculations.degradation.hop.simulated import simulate, source_caveats
from app.calculations.degradation.route import results
from app.calculations.degradation.route.cases import Step
from app.calculations.degradation.route.checks import modulation_caveats, repeater_caveats
from app.calculations.degradation.route.examples import EXAMPLES
from app.calculations.degradation.route.interference import Transmitters, merged
from app.calculations.degradation.route.legs import Leg, legs_of
from app.calculations.degradation.route.parts import RouteRadio
from app.calculations.degradation.route.reply import RouteCapacity, RouteDirection, RouteReply
from app.calculations.degradation.route.request import RouteRequest
from app.calculations.degradation.route.tandem import Tandem
from app.calculations.degradation.route.weakest import weakest_of
from app.calculations.degradation.verdict import Usage
from app.domain.availability.varying import Varying

TANDEM = cite("P.530", "§§ 2.3.7 and 2.4.6.2", note="The hops' outages are added, which is an upper bound.")
_WITHOUT_SIGNATURE = "Selective fading where a modulation has no `signature`, except in `cautious`"


@calculation("degradation/route", examples=EXAMPLES, heavy=True)
def route(request: RouteRequest) -> RouteReply:
    """A route against its objectives

    From sites, antennas, radios and two-way hops: each hop's and the whole route's outage at each modulation (P.530),
    the mean capacity, the weakest hop, and the verdict of F.1094 on both directions. The route's hops interfere with
    each other. It passes if every path is clear and every allowance is met at the chosen capacity. The form `html` is
    its link sheet.
    """
    legs = legs_of(request)
    predictions = [_predictions(leg) for leg in legs]
    strongest = [some[leg.radio.strongest()] for leg, some in zip(legs, predictions, strict=True)]
    transmitters = Transmitters(request, legs, strongest)

    # What holds at every capacity.
    methods = [*METHODS, TANDEM]
    of_legs = list(map(_input_caveats, legs, predictions))
    for at in range(2, len(legs), 2):
        of_legs[at] += repeater_caveats(legs[at], strongest[at - 2], strongest[at])
    levels = [transmitters.levels(victim, methods, found) for victim, found in enumerate(of_legs)]
    simulated = [_simulated(*each, methods) for each in zip(legs, strongest, of_legs, strict=True)]
    on_sites = [list(transmitters.site_caveats(victim)) for victim in range(len(legs))]
    review = review_of(request)
    warnings = _once_each([*chain(*of_legs), *transmitters.position_caveats()], known=review.caveats)
    warnings += chain(*on_sites)

    steps = [
        [Step(leg, index, prediction, summed + means, varying) for index, prediction in enumerate(some)]
        for leg, some, summed, (means, varying) in zip(legs, predictions, map(merged, levels), simulated, strict=True)
    ]
    for some, (means, _) in zip(levels, simulated, strict=True):
        some += [level for level in means if level.i_over_n_db is not None]
    tandems = [_tandem(steps[start::2], partial(_judged_modulation, request)) for start in (0, 1)]
    forward, reverse = (_direction(tandems[start], steps[start::2], review, warnings) for start in (0, 1))
    judged = [step for pair in zip(*(tandem.steps for tandem in tandems), strict=True) for step in pair]
    blocked = [
        step
        for start, tandem in enumerate(tandems)
        for step, *found in zip(tandem.steps, tandem.step_caveats, of_legs[start::2], on_sites[start::2], strict=True)
        if any(not one.accepted for one in review.marked(one for one in chain(*found) if one.blocking))
    ]
    directions = list(map(results.hop_direction, judged, steps, levels))
    pairs = zip(forward.capacities, reverse.capacities, strict=True)
    passing = takewhile(lambda pair: all(one.meets_objectives for one in pair), pairs)
    left_out = always_left_out(request, chain(*levels))
    lacks_signature = any(step.case.cautious is not None for some in steps for step in some)
    for tandem in tandems:
        warnings += source_caveats(request, tandem.findings_with_sources)
    return RouteReply(
        name=request.name,
        length_km=request.length_km(),
        objectives=legs[0].objectives,
        capacity_mbps=forward.capacity_mbps,
        max_capacity_mbps=max((one.capacity_mbps for one, _ in passing), default=None),
        mean_capacity_mbps=min(forward.mean_capacity_mbps, reverse.mean_capacity_mbps),
        margin_percent=min(forward.margin_percent, reverse.margin_percent),
        not_assessed=list(dict.fromkeys(name for tandem in tandems for name in tandem.verdict["not_assessed"])),
        weakest=weakest_of(tandems, blocked),
        forward=forward,
        reverse=reverse,
        hops=[results.hop_result(judged[at], judged[at + 1], directions[at : at + 2]) for at in range(0, len(legs), 2)],
        left_out=[_WITHOUT_SIGNATURE, *left_out] if lacks_signature else left_out,
        findings=[finding for tandem in tandems for finding in tandem.findings],
        method=METHOD,
        supporting_methods=each_method_once(methods),
        warnings=warnings + _once_each(caveat for tandem in tandems for caveat in tandem.caveats),
    )


def _predictions(leg: Leg) -> list[Prediction]:
    """The leg at each modulation, over terrain that is read once."""
    requests = [leg.request(index) for index in range(len(leg.radio.modulations))]
    with leg.located(0):
        first = predict(requests[0], hop_terrain(requests[0]))
    return [first, *map(first.with_radio, requests[1:])]


def _simulated(
    leg: Leg, prediction: Prediction, warnings: list[Caveat], methods: list[Method]
) -> tuple[list[InterfererLevel], Varying | None]:
    """The route's sources at a leg's receiver."""
    found: list[Caveat] = []
    with leg.located(leg.radio.strongest()):
        simulated = simulate(prediction, methods, found)
    warnings += [leg.placed(caveat, leg.radio.strongest()) for caveat in found]
    return simulated


def _input_caveats(leg: Leg, predictions: Sequence[Prediction]) -> list[Caveat]:
    reviews = (review_of(prediction.request) for prediction in predictions)
    caveats = [leg.placed(caveat, index) for index, review in enumerate(reviews) for caveat in review.caveats]
    return [*caveats, *modulation_caveats(leg, predictions)]


def _once_each(caveats: Iterable[Caveat], known: Iterable[Caveat] = ()) -> list[Caveat]:
    """The first caveat of each kind on each place, since many legs share a site, an antenna or a radio."""
    seen = {(one.code, one.location, one.blocking) for one in known}
    kept = []
    for caveat in caveats:
        if (key := (caveat.code, caveat.location, caveat.blocking)) not in seen:
            seen.add(key)
            kept.append(caveat)
    return kept


def _judged_modulation(request: RouteRequest, radio: RouteRadio) -> int:
    if request.modulation is not None:
        return [one.name for one in radio.modulations].index(request.modulation)
    return radio.lowest_with(request.min_capacity_mbps or 0.0)


def _tandem(steps: Sequence[Sequence[Step]], choose: Callable[[RouteRadio], int]) -> Tandem:
    """One direction, from each of its legs' steps."""
    return Tandem([some[choose(some[0].leg.radio)] for some in steps])


def _direction(
    judged: Tandem, steps: Sequence[Sequence[Step]], review: Review, warnings: list[Caveat]
) -> RouteDirection:
    tables = [[one.capacity_mbps for one in some[0].leg.radio.modulations] for some in steps]
    most_mbps = min(map(max, tables))
    capacities = []
    for capacity_mbps in sorted({one for table in tables for one in table if one <= most_mbps}):
        tandem = _tandem(steps, partial(RouteRadio.lowest_with, capacity_mbps=capacity_mbps))
        blocking = (one for one in (*review.caveats, *warnings, *tandem.caveats) if one.blocking)
        passed, findings = conclude(tandem.findings, review.marked(blocking))
        codes = [str(finding.value) for finding in findings if finding.field == WARNINGS]
        capacities.append(
            RouteCapacity(
                **results.outage_fields(tandem),
                modulations=[results.modulation_of(step).name for step in tandem.steps],
                used_percent=tandem.verdict["used_percent"],
                meets_objectives=bool(passed),
                is_blocked=bool(codes),
                blocking_warnings=codes,
            )
        )
    return RouteDirection(
        **results.outage_fields(judged),
        **{name: judged.verdict[name] for name in Usage.model_fields},
        mean_capacity_mbps=results.mean_of(capacities),
        capacities=capacities,
    )
