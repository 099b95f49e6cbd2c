"""Other losses that seem to include the path's own."""

from app.calculations.core.models import Caveat

_MOST_OTHER_LOSS_DB = 120.0
"""Filters, shielding and polarisation together seldom give more."""
_LEAST_PATH_LOSS_DB = 60.0
_ROUNDING_DB = 0.5


def other_loss_caveats(other_loss_db: float, path_loss_db: float | None = None) -> list[Caveat]:
    """The caveat on an `other_loss_db` that equals the path's loss, or that only a path could have."""
    is_repeated = path_loss_db is not None and abs(other_loss_db - path_loss_db) <= _ROUNDING_DB
    if other_loss_db <= (_LEAST_PATH_LOSS_DB if is_repeated else _MOST_OTHER_LOSS_DB):
        return []
    message = (
        f"{other_loss_db:g} dB looks like the path's loss, which is counted separately. Give only feeder, "
        "polarisation, shielding and filter losses here."
    )
    return [Caveat(code="loss_counted_twice", message=message, location="other_loss_db")]
