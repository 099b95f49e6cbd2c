"""Input that is plausible for one hop at one modulation, but not beside the rest of the route."""

from collections.abc import Iterator, Sequence

from app.calculations.core.models import Caveat
from app.calculations.degradation.hop.prediction import Prediction
from app.calculations.degradation.hop.terrain_caveats import SAME_GROUND_M
from app.calculations.degradation.route.legs import Leg
from app.calculations.degradation.route.request import index_of
from app.domain.availability.route import shannon_capacity_mbps

_C_OVER_N_SLACK_DB = 3.0
"""A data sheet's noise figure may be a guaranteed value, and its threshold a typical one."""


def modulation_caveats(leg: Leg, predictions: Sequence[Prediction]) -> Iterator[Caveat]:
    """Each modulation whose threshold is too low for its capacity."""
    highest_db, highest_name = float("-inf"), ""
    for index in leg.radio.by_capacity():
        row, request = leg.radio.modulations[index], predictions[index].request
        c_over_n_db = request.threshold_c_over_n_db
        message = ""
        if row.capacity_mbps > shannon_capacity_mbps(request.bandwidth_mhz, c_over_n_db + _C_OVER_N_SLACK_DB):
            message = (
                f"No radio carries {row.capacity_mbps:g} Mbit/s in {request.bandwidth_mhz:g} MHz at a C/N of "
                f"{c_over_n_db:.1f} dB. Check the threshold, and that the capacity is that of one signal in Mbit/s."
            )
        elif c_over_n_db < highest_db:
            message = (
                f"{row.name} carries more than {highest_name}, yet its threshold is {highest_db - c_over_n_db:.3g} dB "
                "lower. Check both thresholds, and that neither is in dBm."
            )
        if message:
            field = "required_c_over_n_db" if row.threshold_dbw is None else "threshold_dbw"
            yield leg.placed(Caveat(code="unusual_threshold", message=message, location=field), index)
        highest_db, highest_name = max((highest_db, highest_name), (c_over_n_db, row.name))


def repeater_caveats(leg: Leg, arriving: Prediction, leaving: Prediction) -> Iterator[Caveat]:
    """The site where a forward leg starts, if it has another height on the hop before."""
    before_m, here_m = float(arriving.link.rx.ground_m[0]), float(leaving.link.tx.ground_m[0])
    if abs(here_m - before_m) > SAME_GROUND_M:
        site = leg.hop.a.site
        message = (
            f"The ground at {site} is {here_m:.4g} m in the profile of {leg.hop.label}, and {before_m:.4g} m in "
            "that of the hop before. Check that each profile runs from a to b, in metres, or give the site's ground_m."
        )
        location = f"sites[{index_of(site, leg.route.sites)}].ground_m"
        yield Caveat(code="station_ground_differs", message=message, location=location)
