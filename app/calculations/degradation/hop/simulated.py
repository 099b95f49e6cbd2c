"""The sources of a simulation at a hop's own receiver."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from app.calculations.core.citations import each_method_once
from app.calculations.core.models import Caveat, Finding, Method
from app.calculations.degradation.hop.interferers import InterfererLevel, patterns_of
from app.calculations.degradation.hop.prediction import Prediction
from app.calculations.degradation.hop.sources import PEAK_SAMPLES, WithSources
from app.calculations.interference.method_error import UNSAFE_ERROR_DB
from app.calculations.interference.simulation.source import Context, build_all
from app.domain.arrays import Array
from app.domain.availability.varying import JointLevels, Varying
from app.domain.simulation.distribution import enough_samples
from app.domain.simulation.sampling import Fading, Simulation, batch_sizes
from app.domain.simulation.victim import Victim

_WIDENED_DEG = 20.0
_PEAK_ALLOWANCE = 10.0
"""A source is taken never to exceed so many times its greatest level in a beam that is widened by that angle."""
_OUTAGE_PERCENT = 0.001
"""Outage objectives are this small, so the loss of a source's paths must be known for such a percentage."""

FindingsWith = Callable[[Callable[[Varying], Varying]], list[Finding]]
"""Gives the findings of a hop or a route after a change to the samples at each receiver."""


def simulate(
    prediction: Prediction, methods: list[Method], warnings: list[Caveat]
) -> tuple[list[InterfererLevel], Varying | None]:
    """Each source's mean level, and their samples. Citations and caveats are added to `methods` and `warnings`."""
    request = prediction.request
    if not request.sources:
        return [], None
    context = Context(_victim(prediction, methods, warnings), receiver_table=request.receiver_table)
    built = build_all(request.sources, context)
    simulation = Simulation([one.source for one in built], context.victim.noise_dbw, request.seed)
    runs: dict[Fading, JointLevels] = {}
    for index, count in enumerate(batch_sizes(request.samples, request.paths_per_sample(), len(request.sources))):
        for way, ratios in simulation.ratios(index, count):
            batch = JointLevels.of(ratios)
            runs[way] = runs[way].plus(batch) if way in runs else batch
    is_in_band = np.array([source.band_share(context) > 0 for source in request.sources])
    varying = Varying(
        runs=list(runs.values()),
        ceilings=np.where(is_in_band, _ceilings(simulation), 0.0),
        is_seasonal=any(source.fades_in_time for source in simulation.sources),
        is_beyond_horizon=[one.is_beyond_horizon for one in built],
    )
    levels = []
    for index, (source, mean_db) in enumerate(zip(request.sources, varying.means_db, strict=True)):
        has_share = source.category == "fixed_service" and source.name in request.fixed_service_shares_percent
        share = source.name if has_share else None
        levels.append(InterfererLevel(source.name, source.category, share, mean_db, is_simulated=True))
        methods[:] = each_method_once([*methods, *built[index].methods])
        found = built[index].caveats + source.time_caveats([_OUTAGE_PERCENT])
        if mean_db is None and is_in_band[index]:
            message = f"{source.name} gave no interference in any sample. Check its place and activity."
            found = [*found, Caveat(code="source_never_reaches", message=message)]
        warnings += [caveat.within("sources", index) for caveat in found]
    return levels, varying


def _victim(prediction: Prediction, methods: list[Method], warnings: list[Caveat]) -> Victim:
    """The hop's receiver. Its noise is that at the antenna, before the feeder."""
    link, rx = prediction.link, prediction.link.rx
    found: list[Caveat] = []
    patterns = patterns_of(prediction.request, link, np.array([], dtype=int), methods, found)
    warnings += [caveat for caveat in found if caveat not in warnings]
    ((_, antenna),) = patterns.each(rx, link.frequency_mhz)
    return Victim(
        latitude_deg=rx.latitude_deg.item(),
        longitude_deg=rx.longitude_deg.item(),
        ground_m=rx.ground_m.item(),
        height_m=rx.height_m.item(),
        frequency_mhz=link.frequency_mhz.item(),
        bandwidth_hz=link.bandwidth_hz.item(),
        noise_dbw=link.noise_dbw.item() + link.rx_feeder_loss_db.item(),
        antenna=antenna.take(np.array(0)),
        azimuth_deg=rx.azimuth_deg.item(),
        elevation_deg=rx.elevation_deg.item(),
    )


def _ceilings(simulation: Simulation) -> Array:
    """The linear I/N that each source is taken never to exceed; infinite where nothing shows one."""
    peaks = simulation.peaks(PEAK_SAMPLES, _WIDENED_DEG)
    return np.where(peaks > 0, _PEAK_ALLOWANCE * peaks, np.inf)


def source_caveats(request: WithSources, findings_with: FindingsWith) -> Iterator[Caveat]:
    """The caveats on a verdict that the errors of the simulation could change."""
    if request.sources:
        yield from _too_few_samples(request, findings_with)
        yield from _within_method_error(findings_with)


def _within_method_error(findings_with: FindingsWith) -> Iterator[Caveat]:
    """Allowances that are all met, but not if the paths beyond the horizon have less loss by P.452's error."""
    if not all(finding.passed for finding in findings_with(lambda varying: varying)):
        return
    worst = findings_with(lambda varying: varying.with_less_loss(UNSAFE_ERROR_DB))
    if failure := next((finding for finding in worst if not finding.passed), None):
        message = (
            f"Beyond the horizon, one measured loss in ten was over {UNSAFE_ERROR_DB:g} dB less than P.452 predicts. "
            f"With that error, {failure.field} would be {failure.value:.3g} and miss its limit of {failure.limit:g}. "
            "Measure, or keep a larger margin."
        )
        yield Caveat(code="within_method_error", message=message, location="sources")


def _too_few_samples(request: WithSources, findings_with: FindingsWith) -> Iterator[Caveat]:
    """Allowances that only the pessimistic end of the confidence interval misses."""

    def with_samples(factor: float) -> list[Finding]:
        return findings_with(lambda varying: varying.with_more_samples(factor))

    pairs = enumerate(zip(with_samples(1), with_samples(math.inf), strict=True))
    unproven = {at: estimate for at, (judged, estimate) in pairs if estimate.passed and not judged.passed}
    if not unproven:
        return

    def is_enough(factor: float) -> bool:
        findings = with_samples(factor)
        return all(findings[at].passed for at in unproven)

    first = next(iter(unproven.values()))
    needed = enough_samples(request.samples, is_enough)
    message = (
        f"{first.field} is estimated at {first.value:.3g}, within its limit of {first.limit:g}, but "
        f"{request.samples:,} samples are too few to show that. About {needed:,} are "
        "needed, if the estimate holds."
    )
    yield Caveat(code="sampling_error", message=message, location="samples")
