"""The warnings on ground waves: one that is left out, a ground that is assumed, and two waves that fade together."""

from app.calculations.core.basis import LOWER_LIMITS, UPPER_LIMITS, Proviso
from app.calculations.core.models import Caveat

INTERFERER_GROUND_WAVE = "interferer_ground_wave"
SKY_INTERFERENCE_ONLY = Proviso(None, (INTERFERER_GROUND_WAVE,), guards=LOWER_LIMITS)
"""The basis of a figure against interference alone, which a ground wave can lower without lowering the reliability."""
SKY_LEVEL_ONLY = Proviso(None, (INTERFERER_GROUND_WAVE,), guards=UPPER_LIMITS)
"""The basis of an interferer's level."""

WANTED_GROUND_WAVE = Caveat(
    code="ground_wave_ignored",
    message="The path is short enough for a ground wave to serve, especially over the sea. It is predicted only "
    "between antennas that are known to be vertical, and not for decks or `iturhfprop` conventions, so reception "
    "may be better than shown.",
)
GROUND_ASSUMED = Caveat(
    code="ground_assumed",
    message="Give `ground` before you add power or frequencies: `ground: sea_water` if the path is all sea. What is "
    "not known is taken as very dry ground or icy water, where the ground wave is far weaker, so reception may be "
    "better than shown.",
)
LOSS_UNKNOWN = Caveat(
    code="antenna_loss_unknown",
    message="The result rests on the ground wave of a short transmitting vertical that is modelled without loss. Its "
    "coil and earth may take 10 dB or more, which would lower the reliability. Give its loss_db or loss_by_frequency.",
)
GROUND_CONTRADICTED = Caveat(
    code="ground_contradicted",
    message="The zone raster has land or fresh water where a wanted signal's ground is stated to be sea, or sea where "
    "an interferer's is stated to be land, and over that the result would be worse. Give `ground: {land: NAME}` to "
    "follow the raster or, for one path, `sections` that agree with it.",
)
WAVES_FADE = Caveat(
    code="ground_and_sky_wave_fade",
    message="At some hours the ground wave and the sky wave are within 10 dB, and fade against each other. The "
    "reliability allows for the fades in level, but not for the distortion of speech or data.",
)
BEFORE_MORE_POWER = (
    "The ground wave is left out, and over the sea it may already serve the hours that fall short. State vertical "
    "antennas and the ground before you add power or frequencies."
)


def ground_assumed(at_best_percent: float) -> Caveat:
    """The warning on an assumed ground, with what the best ground would give in the worst hour."""
    if at_best_percent < 1:
        return GROUND_ASSUMED
    message = (
        f"{GROUND_ASSUMED.message} Over the best ground that the path could have, the ground wave alone gives up to "
        f"{at_best_percent:.0f} % in the worst hour."
    )
    return Caveat(code=GROUND_ASSUMED.code, message=message)


def ground_first(warnings: list[Caveat]) -> list[Caveat]:
    """An assumed ground leads the warnings, since their advice may be needless once it is given."""
    return sorted(warnings, key=lambda one: one.code != GROUND_ASSUMED.code)


def interferer_ground_assumed(label: str, location: str) -> Caveat:
    """The warning that an interferer's ground wave lowers a reliability over a ground that was assumed."""
    message = (
        f"{label} arrives by ground wave. Its ground is not fully known, so the best that it could be is assumed: the "
        "sea, or very wet land. Over poorer ground, reception is better than shown. Give this interferer's `ground`."
    )
    return Caveat(code=GROUND_ASSUMED.code, message=message, location=location)


def interferer_warning(label: str, location: str, is_blocking: bool) -> Caveat:
    """The warning on one interferer. It is advisory where the wave could raise a level, but not change the verdict."""
    effect = "the result may be too good" if is_blocking else "its level may be too low, though not enough to do harm"
    message = (
        f"{label} is near enough to arrive by ground wave, which is not predicted. If the path is over the sea, "
        f"{effect}. Over land that wave is far weaker; assess it by P.368."
    )
    caveat = Caveat(code=INTERFERER_GROUND_WAVE, message=message, location=location)
    return caveat if is_blocking else caveat.advisory()
