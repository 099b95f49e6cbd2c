"""The lowest antennas with which a hop passes its checks of clearance."""

from collections.abc import Iterator

from app.calculations.degradation.route.cases import Step
from app.calculations.degradation.route.reply import RouteHeights
from app.domain.propagation.p530.heights import MAX_HEIGHT_M, Obstacles, rounded_up_m


def lowest_heights(forward: Step, reverse: Step) -> RouteHeights:
    """For both directions, both k-factors, and every worst case of the terrain."""
    obstacles = Obstacles.joined([*_obstacles(forward), *(one.reversed() for one in _obstacles(reverse))])
    hop = forward.leg.hop
    a_m, b_m = obstacles.lowest_heights_m()
    is_buildable = max(a_m, b_m) <= MAX_HEIGHT_M
    return RouteHeights(
        a_height_m=a_m if is_buildable else None,
        b_height_m=b_m if is_buildable else None,
        a_alone_height_m=_if_buildable(obstacles.reversed().far_height_m(hop.b.height_m)),
        b_alone_height_m=_if_buildable(obstacles.far_height_m(hop.a.height_m)),
    )


def _obstacles(step: Step) -> Iterator[Obstacles]:
    case = step.case
    heights_m = (case.request.tx_height_m, case.request.rx_height_m)
    median, low, _ = case.path_findings
    for section in (case.section, *(worst.section for kind, worst in case.worst_cases if "section" in kind)):
        yield Obstacles.of(section, heights_m, case.clearance.k_factor, float(median.limit))
        yield Obstacles.of(section, heights_m, case.low_clearance.k_factor, float(low.limit))


def _if_buildable(height_m: float) -> float | None:
    return rounded_up_m(height_m) if height_m <= MAX_HEIGHT_M else None
