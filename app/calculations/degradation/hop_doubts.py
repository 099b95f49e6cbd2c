"""What to know before relying on a hop's figures."""

from collections.abc import Iterator

from app.calculations.core.models import Caveat
from app.calculations.propagation.p530_rain import rain_range_warnings
from app.domain.availability.hop import Accounting, Fades
from app.domain.propagation.p530.clearance import Clearance
from app.domain.propagation.p530.rain_fading import LEAST_PERCENT, RainFading

_GREATEST_PLOTTED_LOSS_DB = 40.0  # in P.530 Figure 1


def path_warnings(clearance: Clearance, margin_db: float) -> Iterator[Caveat]:
    """Warnings for a hop that is obstructed, or that does not work at all."""
    if clearance.diffraction_loss_db > 0:
        message = (
            f"At {clearance.distance_km:.3g} km the clearance is {clearance.ratio:.2f} Fresnel radii. The received "
            f"level holds a rough {clearance.diffraction_loss_db:.1f} dB for diffraction, and the fading models are "
            "for clear paths."
        )
        if clearance.diffraction_loss_db > _GREATEST_PLOTTED_LOSS_DB:
            message += " So deep in the shadow the loss can be far less: use propagation/p452 for it."
        yield Caveat(code="path_obstructed", message=message)
    if margin_db <= 0:
        message = "The unfaded signal does not exceed the threshold, so every outage is given as 100 %."
        yield Caveat(code="no_fade_margin", message=message)


def diversity_warnings(fades: Fades, margin_db: float) -> Iterator[Caveat]:
    """Where the improvement by diversity is less sure, or is not counted."""
    diversity = fades.diversity
    if diversity is None or fades.multipath is None:
        return
    if diversity.antenna_spacing_m > 0 and not diversity.is_in_space_range:
        message = (
            "The model of space diversity is for 25 to 240 km, 2 to 11 GHz and spacings of 3 to 23 m, and is used "
            "beyond that. A wider spacing counts as 23 m."
        )
        yield Caveat(code="diversity_extrapolated", message=message)
    if diversity.frequency_spacing_ghz > 0 and not diversity.is_in_frequency_range:
        message = "The model of frequency diversity applies only at 30 to 70 km and 2 to 11 GHz, so it is not counted."
        yield Caveat(code="diversity_not_counted", message=message)
    if 0 < margin_db < fades.multipath.transition_db:
        message = (
            f"The model of diversity is for fades of over {fades.multipath.transition_db:.1f} dB, and is used at a "
            f"margin of {margin_db:.1f} dB."
        )
        yield Caveat(code="diversity_extrapolated", message=message)


def accounting_warnings(accounting: Accounting, fades: Fades) -> Iterator[Caveat]:
    """Where the objectives leave a kind of fading without its usual measure."""
    if accounting.multipath_is_unavailability and fades.multipath is not None:
        message = "No objective of error performance is assessed, so multipath outage counts as unavailability."
        yield Caveat(code="multipath_counted_as_unavailability", message=message)
    if "unavailability_ratio" not in accounting.objectives:
        message = "There is no objective for unavailability_ratio, so the outage by rain is not judged."
        yield Caveat(code="rain_not_judged", message=message)


def rain_bound_warnings(rain: RainFading, margin_db: float, degraded_db: float) -> list[Caveat]:
    """Where the outage by rain, with or without interference, is only a bound or an extrapolation."""
    if degraded_db > 0 and rain.percent_exceeding(degraded_db) is None:
        (unknown,) = rain_range_warnings(rain, degraded_db)
        return [unknown.model_copy(update={"message": f"{unknown.message} The bound of 100 % is given."})]
    if margin_db > rain.attenuation_db(LEAST_PERCENT):
        return rain_range_warnings(rain, margin_db)
    return []
