"""What the maps of a screening and of an assignment share."""

import numpy as np

from app.domain.arrays import Array
from app.domain.sphere import wrap_deg
from app.reports.core.maps import View

LABEL_BOX = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
_LEAST_ROOM_DEG = 0.01


def eastward(lon: Array, west: float) -> Array:
    """Longitudes that grow from a western edge, which is put between -180° and 180°."""
    return np.asarray(wrap_deg(west) + (lon % 360 - west) % 360)


def view_of(lat: Array, lon: Array, least_shape: float, most_shape: float) -> View:
    """A view with room round some stations, and a height over width between two values."""
    return View.round(lat, lon, _LEAST_ROOM_DEG).enlarged(1.2, 1.2).shaped(least_shape, most_shape)
