"""The propagation methods that a request can choose among, by its `method`."""

from app.calculations.propagation.free_space import ByFreeSpace
from app.calculations.propagation.p368.in_study import ByP368
from app.calculations.propagation.p452.rain_scatter import ByRainScatter
from app.calculations.propagation.p452.run import ByP452
from app.calculations.propagation.p528 import ByP528
from app.calculations.propagation.p533 import ByP533
from app.calculations.propagation.p619.run import ByP619
from app.calculations.propagation.p620 import ByP620
from app.calculations.propagation.p1546 import ByP1546
from app.calculations.propagation.p1812 import ByP1812

ByContourMethod = ByFreeSpace | ByP452 | ByP1812 | ByP1546 | ByP528
"""The methods of a contour. P.620 has rules of its own for contours, in `coordination/distance`."""
ByDistance = ByContourMethod | ByP620
"""The methods that give a loss against distance, for a radial or a separation."""
ByAnyMethod = ByDistance | ByP619 | ByP368 | ByP533 | ByRainScatter
"""The methods of a study, which needs only the loss of each whole path."""

_LONG_TERM_PERCENT = 20


def holds_long_term(path: object) -> bool:
    """Whether a path's level is steady, as in free space, or is predicted for a large share of the time."""
    return isinstance(path, ByFreeSpace) or getattr(path, "time_percent", 0) >= _LONG_TERM_PERCENT
