"""Places that are far from the victim only because of a wrong sign or swapped coordinates."""

import math
from dataclasses import replace

import numpy as np

from app.calculations.core.models import Caveat
from app.domain.arrays import Array
from app.domain.interference.links import position_km
from app.domain.interference.misplacement import CORRECTIONS, Cover, Misplacement
from app.domain.simulation.victim import Victim

FAR_KM = 300.0


def find_misplaced(victim: Victim, latitude_deg: Array, longitude_deg: Array) -> Misplacement | None:
    """The first place that is far off, and would be near after a correction."""
    receiver = Cover(position_km(np.array([victim.latitude_deg]), np.array([victim.longitude_deg])))
    far = np.flatnonzero(receiver.distance_km(latitude_deg, longitude_deg) >= FAR_KM)
    found = receiver.misplacement(latitude_deg[far], longitude_deg[far], math.inf)
    return None if found is None else replace(found, station=int(far[found.station]))


def misplaced_caveat(subject: str, found: Misplacement) -> Caveat:
    """The caveat on such a place."""
    message = (
        f"{subject} is {found.distance_km:,.0f} km from the victim. With {CORRECTIONS[found.error]}, it would be "
        f"{found.corrected_distance_km:,.0f} km away."
    )
    return Caveat(code="station_looks_misplaced", message=message)
