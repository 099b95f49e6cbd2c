"""Values of a hop that are possible, but look like a slip that could make it pass."""

import numpy as np

from app.calculations.core.models import Caveat
from app.calculations.degradation.hop_path import ground_differences, section_of
from app.calculations.degradation.hop_request import HopRequest
from app.calculations.interference.link_doubts import bandwidth_doubts
from app.calculations.interference.links import LinkFields
from app.domain.interference.links import position_km
from app.domain.interference.misplacement import CORRECTIONS, Cover

_GREATEST_POWER_DBW = 13.0  # into the antenna, Radio Regulations No. 21.5
_GREATEST_EIRP_DBW = 55.0  # No. 21.3
_GREATEST_THRESHOLD_C_OVER_N_DB = 45.0
_REACH_KM = 400.0
"""As far as a screening looks by default."""


def input_doubts(request: HopRequest, own: LinkFields, eirp_dbw: float, threshold_c_over_n_db: float) -> list[Caveat]:
    """Doubts about the power, the threshold, the bandwidths and the interferers' places. `own` is the hop as a link."""
    slips = _unusual_power(request, eirp_dbw)
    if request.threshold_dbw is not None:
        if threshold_c_over_n_db < 0:
            slips.append(_unusual_threshold(threshold_c_over_n_db))
        elif threshold_c_over_n_db > _GREATEST_THRESHOLD_C_OVER_N_DB:
            # A threshold that is too high only takes from the margin, so it cannot make the hop pass.
            slips.append(_unusual_threshold(threshold_c_over_n_db).advisory())
    slips += bandwidth_doubts([own, *request.interfering_links])
    slips += _misplaced_interferers(request)
    return slips


def _unusual_power(request: HopRequest, eirp_dbw: float) -> list[Caveat]:
    fed_dbw = eirp_dbw - request.tx_gain_dbi
    if eirp_dbw <= _GREATEST_EIRP_DBW and fed_dbw <= _GREATEST_POWER_DBW:
        return []
    message = (
        f"{fed_dbw:.1f} dBW into the antenna and an e.i.r.p. of {eirp_dbw:.1f} dBW are more than fixed links have. "
        "Check that the power is in dBW, not dBm."
    )
    return [Caveat(code="unusual_power", message=message)]


def _unusual_threshold(c_over_n_db: float) -> Caveat:
    message = (
        f"The threshold is at a C/N of {c_over_n_db:.1f} dB, which is unusual. Check that it is in dBW, not dBm, and "
        "check the bandwidth and the noise figure."
    )
    return Caveat(code="unusual_threshold", message=message)


def _misplaced_interferers(request: HopRequest) -> list[Caveat]:
    """An interfering link that a wrong sign has moved out of harm's way."""
    links = request.interfering_links
    if not links:
        return []
    receiver = Cover(position_km(np.array([request.rx_latitude_deg]), np.array([request.rx_longitude_deg])))
    latitude_deg = np.array([link.tx_latitude_deg for link in links])
    longitude_deg = np.array([link.tx_longitude_deg for link in links])
    found = receiver.misplacement(latitude_deg, longitude_deg, _REACH_KM)
    if found is None:
        return []
    message = (
        f"The transmitter of {links[found.station].id} is {found.distance_km:,.0f} km from the hop's receiver. With "
        f"{CORRECTIONS[found.slip]}, it would be {found.corrected_distance_km:,.0f} km away."
    )
    return [Caveat(code="far_from_hop", message=message)]


def ground_caveats(request: HopRequest, low_k: float) -> list[Caveat]:
    """A station's ground that differs from the profile's blocks if the path would not be clear on the profile's."""
    differing = ground_differences(request)
    if not differing:
        return []
    cut = section_of(request.model_copy(update={"tx_ground_m": None, "rx_ground_m": None}), warnings=[])
    is_clear = cut.clearance(request.median_k).ratio >= request.min_clearance_ratio
    is_clear_at_low_k = cut.clearance(low_k).ratio >= request.min_low_k_clearance_ratio
    return [one.advisory() for one in differing] if is_clear and is_clear_at_low_k else differing
