"""The caveats on a deployment's extent and clutter, which depend on the victim."""

import math
from collections.abc import Iterator

from app.calculations.core.models import Caveat
from app.calculations.propagation.surroundings import HIGHEST_IN_CLUTTER_M
from app.domain.propagation.clutter import SHORTEST_KM
from app.domain.simulation.deployment import Deployment
from app.domain.simulation.placement import Annulus

BLOCKING_RISE_DB = 3.0
"""From this, what lies beyond a ring would double its interference."""
_NOTABLE_RISE_DB = 1.0
_HIGHEST_TERRESTRIAL_M = 400.0
_WIDE_RING_KM = 100.0
_FAR_START_KM = 200.0
_FAR_END_KM = 500.0


def deployment_caveats(deployment: Deployment) -> list[Caveat]:
    """All of them, located within the source."""
    checks = (_clutter_caveats, _horizon_caveats, _metres_caveats, _edge_caveats)
    return [caveat for check in checks for caveat in check(deployment)]


def _clutter_caveats(deployment: Deployment) -> Iterator[Caveat]:
    if not deployment.has_clutter:
        return
    if deployment.height_m > HIGHEST_IN_CLUTTER_M:
        message = (
            f"At {deployment.height_m:g} m the antennas are above most clutter, yet every path gets its loss of up to "
            "about 30 dB. Remove `clutter`, or give it to a second source with only those below the rooftops."
        )
        yield Caveat(code="antenna_above_clutter", message=message, location="clutter")
    elif (victim_m := deployment.victim.height_m) > _HIGHEST_TERRESTRIAL_M:
        message = f"P.2108 § 3.2 is for paths along the ground, and the victim is {victim_m:g} m above it."
        yield Caveat(code="antenna_above_clutter", message=message, location="clutter")
    if deployment.extent_km[0] < SHORTEST_KM:
        message = f"P.2108 starts at {SHORTEST_KM:g} km, so transmitters nearer than that have no clutter loss."
        yield Caveat(code="no_clutter_near_victim", message=message, location="clutter")


def _horizon_caveats(deployment: Deployment) -> Iterator[Caveat]:
    horizon_km, farthest_km = deployment.horizon_km, deployment.region.farthest_km
    if deployment.table is None and farthest_km > 1.01 * horizon_km:
        message = (
            f"The deployment reaches {farthest_km:.4g} km, and the radio horizon is at {horizon_km:.3g} km. "
            "Free space overstates what comes from beyond it. Use P.452."
        )
        yield Caveat(code="free_space_beyond_horizon", message=message, location="propagation")


def _metres_caveats(deployment: Deployment) -> Iterator[Caveat]:
    """A ring in metres starts out of harm's way, or spreads a count too thinly."""
    ring, horizon_km = deployment.region, deployment.horizon_km
    if not isinstance(ring, Annulus) or ring.farthest_km < max(3 * horizon_km, _WIDE_RING_KM):
        return
    starts_far = ring.nearest_km >= max(3 * horizon_km, _FAR_START_KM)
    # A zone that reaches the horizon is meant to leave none in sight.
    is_kept_away = deployment.exclusion_km >= horizon_km and ring.farthest_km < _FAR_START_KM
    has_none_in_sight = not is_kept_away and deployment.number * math.pi * horizon_km**2 < ring.area_km2
    is_sparse = not deployment.is_poisson and (has_none_in_sight or ring.farthest_km >= _FAR_END_KM)
    if starts_far or is_sparse or deployment.table is None:
        message = (
            f"The ring runs from {ring.nearest_km:g} to {ring.farthest_km:g} km, and the radio horizon is at "
            f"{horizon_km:.3g} km. If these are metres, divide them by 1,000."
        )
        yield Caveat(code="ring_looks_like_metres", message=message, location="ring")


def _edge_caveats(deployment: Deployment) -> Iterator[Caveat]:
    if (rise_db := deployment.left_out_db()) >= _NOTABLE_RISE_DB:
        message = (
            "Transmitters beyond the ring are left out. At the same density they could raise this source's "
            f"interference by roughly {rise_db:.0f} dB. Widen the ring at that density until the result settles, "
            "or accept this code in the source if the deployment ends there."
        )
        caveat = Caveat(code="ring_ends_early", message=message, location="ring.outer_km")
        yield caveat if rise_db >= BLOCKING_RISE_DB else caveat.advisory()
