"""A sharing study: interferers, each with its own propagation, against a victim's criteria."""

from collections.abc import Iterable
from itertools import compress
from typing import Any

from app.calculations.core.citations import cite, each_method_once
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Caveat, Finding
from app.calculations.hf.common.citations import P372
from app.calculations.interference.assessment.findings import InterferenceRatios, assess
from app.calculations.interference.method_error import method_error_caveats
from app.calculations.interference.study import sky_waves, time_criteria
from app.calculations.interference.study.caveats import (
    Channel,
    criteria_warnings,
    passband_warnings,
    receiver_of,
    victim_warnings,
)
from app.calculations.interference.study.examples import EXAMPLES
from app.calculations.interference.study.ground_waves import GroundWaves
from app.calculations.interference.study.paths import StudyPath, predict_path, share_beyond_horizon
from app.calculations.interference.study.reply import StudyEntry, StudyReply, StudyWorstCase
from app.calculations.interference.study.request import StudyInterferer, StudyRequest
from app.calculations.interference.study.time_criteria import Judged
from app.calculations.propagation.p533 import SkyWaveLoss
from app.domain.errors import located
from app.domain.interference.variability import joint_percent

SUMMING = (
    "Each interferer is taken at the level that it exceeds for its own time percentage, and the levels are added as if "
    "they came together. Their sum is exceeded for at most the sum of the percentages."
)
NO_PERCENTAGE = (
    "Here they add up to 100 % or more, so `max_time_percent` says nothing. For a level at a known percentage, give "
    "`criteria`, or use `interference/simulation`."
)
MIXED_PERCENTAGES = Caveat(code="mixed_time_percentages", message=f"The time percentages differ. {SUMMING}")


@calculation("interference/study", examples=EXAMPLES)
def study(request: StudyRequest) -> StudyReply:
    """Interference study

    Predicts the loss from each interferer by its own method, and judges single-entry and aggregate interference by the
    victim's criteria.
    """
    paths = []
    for index, one in enumerate(request.interferers):
        with located("interferers", index):
            paths.append(predict_path(one, index, request.accepted_codes()))
    victim = request.victim
    methods = [method for path in paths for method in path.methods]
    verdict, entries = _assess(request, paths)
    criteria = [time_criteria.judged(request, paths, index) for index in range(len(request.criteria))]
    if victim.man_made_noise is not None:
        methods.append(P372)
    percents = [entry.time_percent for entry in entries if entry.time_percent is not None]
    share = share_beyond_horizon(paths, [entry.interference_dbw for entry in entries])
    margins = [(verdict["margin_db"], share), *((one.together.margin_db, one.share_beyond_horizon) for one in criteria)]
    verdict["margin_db"] = _least(margin_db for margin_db, _ in margins)
    verdict["warnings"] += _warnings(request, paths, verdict["margin_db"])
    if criteria:
        # These criteria judge the aggregate.
        kept = [caveat for caveat in verdict["warnings"] if caveat.code != "aggregate_not_judged"]
        verdict["warnings"] = _with_new(kept, (caveat for one in criteria for caveat in one.warnings))
    if any(path.allowances for path in paths) or any(one.causes for one in criteria):
        worst = _worst_case(request, paths, criteria)
        verdict["warnings"] += _worst_case_warnings(verdict["margin_db"], worst)
        verdict["worst_case"] = worst
        # The worst case of such a finding is not `worst_case.interference_dbw`, which is in the receiver's bandwidth.
        for index, finding in enumerate(_in_reference_bandwidths(request, verdict["findings"])):
            finding.field = f"reference_levels_dbw[{index}]"
    verdict["findings"] += [one.finding for one in criteria]
    verdict["warnings"] += [caveat for margin in margins for caveat in method_error_caveats(*margin)][:1]
    if len(set(percents)) > 1:
        verdict["warnings"].append(MIXED_PERCENTAGES)
    notes = {
        SUMMING: True,
        sky_waves.SUMMING: "times" in verdict,
        NO_PERCENTAGE: joint_percent(percents) == 100,
        time_criteria.TOGETHER: bool(criteria),
    }
    return StudyReply(
        **verdict,
        max_time_percent=joint_percent(percents),
        interferers=entries,
        criteria=[one.together for one in criteria],
        method=cite("Handbook", "§§ 2.1, 2.2 and 4.3, and chapter 5", " ".join(compress(notes, notes.values()))),
        supporting_methods=each_method_once(methods),
    )


def _assess(request: StudyRequest, paths: list[StudyPath]) -> tuple[dict[str, Any], list[StudyEntry]]:
    """The fields of the verdict, and each interferer's entry."""
    victim = request.victim
    arrivals = [path.arrival for path in paths]
    waves = {index: path.loss for index, path in enumerate(paths) if isinstance(path.loss, SkyWaveLoss)}
    if waves:
        verdict, singles = sky_waves.assess_over_time(
            victim, arrivals, waves, GroundWaves(request, waves), victim.man_made_noise, victim.frequency_mhz
        )
    else:
        verdict, singles = assess(victim, arrivals)
    verdict["reference_levels_dbw"] = [one.value for one in _in_reference_bandwidths(request, verdict["findings"])]
    return verdict, [_entry(*parts) for parts in zip(request.interferers, paths, singles, strict=True)]


def _in_reference_bandwidths(request: StudyRequest, findings: list[Finding]) -> list[Finding]:
    """Of the findings, one for each criterion, those whose criterion has a reference bandwidth."""
    pairs = zip(request.victim.limits(), findings, strict=True)
    return [finding for criterion, finding in pairs if criterion.reference_bandwidth_hz is not None]


def _least(margins_db: Iterable[float | None]) -> float | None:
    return min((margin_db for margin_db in margins_db if margin_db is not None), default=None)


def _with_new(caveats: list[Caveat], more: Iterable[Caveat]) -> list[Caveat]:
    """The caveats, and one of each further kind and place."""
    known = {(one.code, one.location, one.blocking) for one in caveats}
    further = {(one.code, one.location, one.blocking): one for one in more}
    return caveats + [one for key, one in further.items() if key not in known]


def _worst_case(request: StudyRequest, paths: list[StudyPath], criteria: list[Judged]) -> StudyWorstCase:
    verdict, entries = _assess(request, [path.at_worst() for path in paths])
    causes = [cause for index, path in enumerate(paths) for cause in path.causes(index)]
    causes = _with_new(causes, (cause for one in criteria for cause in one.causes))
    verdict["margin_db"] = _least([verdict["margin_db"], *(one.worst.margin_db for one in criteria)])
    figures = {name: verdict[name] for name in (*InterferenceRatios.model_fields, "margin_db", "reference_levels_dbw")}
    return StudyWorstCase(**figures, interferers=entries, criteria=[one.worst for one in criteria], causes=causes)


def _worst_case_warnings(margin_db: float | None, worst: StudyWorstCase) -> list[Caveat]:
    """A warning if the criteria are met, but not in the worst case. It gives one cause of each kind."""
    if margin_db is None or worst.margin_db is None or not worst.margin_db < 0 <= margin_db:
        return []
    causes = {cause.code: f"({cause.code}) {cause.message}" for cause in reversed(worst.causes)}
    message = f"The margin is {worst.margin_db:.2f} dB in the worst case. {' '.join(causes.values())}"
    return [Caveat(code="fails_in_worst_case", message=message)]


def _entry(one: StudyInterferer, path: StudyPath, single: dict[str, Any]) -> StudyEntry:
    """An interferer's entry. For a sky wave, `single` has the loss and gains of its worst time, and these count."""
    of_path = {
        "basic_transmission_loss_db": path.loss.reply.basic_transmission_loss_db,
        "surroundings_loss_db": path.surroundings_db,
        "time_percent": getattr(one.propagation, "time_percent", None),
        "tx_gain_dbi": path.emission.tx_gain_dbi,
        "rx_gain_dbi": path.emission.rx_gain_dbi,
        "method": path.loss.reply.method,
        "wave": "ground" if one.propagation.method == "p368" else None,
    }
    return StudyEntry(**(of_path | single))


def _warnings(request: StudyRequest, paths: list[StudyPath], margin_db: float | None) -> list[Caveat]:
    victim = request.victim
    warnings = [caveat for index, path in enumerate(paths) for caveat in path.located_warnings(index)]
    channels = [
        Channel(path.label, one.propagation.frequency_mhz, one.emission_bandwidth_hz)
        for one, path in zip(request.interferers, paths, strict=True)
    ]
    warnings += passband_warnings(victim.receiver(), victim.frequency_mhz, channels)
    tuned_mhz = [one.frequency_mhz for one in channels] if victim.frequency_mhz is None else [victim.frequency_mhz]
    warnings += [caveat.within("victim") for caveat in criteria_warnings(victim, tuned_mhz, margin_db or 0.0)]
    dishes = [one.rx_earth_station for one in request.interferers if one.rx_earth_station is not None]
    receivers = [
        receiver_of(one, path.loss.ends.receiver) for one, path in zip(request.interferers, paths, strict=True)
    ]
    return warnings + victim_warnings(receivers, dishes)
