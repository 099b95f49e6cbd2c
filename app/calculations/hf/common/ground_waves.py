"""The warnings that a ground wave, which P.533 leaves out, could change a result."""

from app.calculations.core.basis import LOWER_LIMITS, Proviso
from app.calculations.core.models import Caveat

INTERFERER_GROUND_WAVE = "interferer_ground_wave"
SKY_INTERFERENCE_ONLY = Proviso(None, (INTERFERER_GROUND_WAVE,), guards=LOWER_LIMITS)
"""The basis of a figure against interference alone, which a ground wave can lower without lowering the reliability."""
SKY_LEVEL_ONLY = Proviso(None, (INTERFERER_GROUND_WAVE,), guards=("max", "equals"))
"""The basis of an interferer's level."""

WANTED_GROUND_WAVE = Caveat(
    code="ground_wave_ignored",
    message="The path is short enough for a ground wave to serve, especially over the sea. Only the sky wave is "
    "predicted, so reception may be better than shown.",
)
BEFORE_MORE_POWER = (
    "The ground wave is left out, and over the sea it may already serve the hours that fall short. Assess it by P.368 "
    "before you add power or frequencies."
)


def interferer_warning(label: str, location: str, is_blocking: bool) -> Caveat:
    """The warning on one interferer. It is advisory where the wave could raise a level, but not change the verdict."""
    effect = "the result may be too good" if is_blocking else "its level may be too low, though not enough to do harm"
    message = (
        f"{label} is near enough to arrive by ground wave, which is not predicted. If the path is over the sea, "
        f"{effect}. Over land that wave is far weaker; assess it by P.368."
    )
    caveat = Caveat(code=INTERFERER_GROUND_WAVE, message=message, location=location)
    return caveat if is_blocking else caveat.advisory()
