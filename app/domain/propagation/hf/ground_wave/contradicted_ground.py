"""Where the map of land and sea contradicts a stated ground in the user's favour, and what that is worth."""

import numpy as np

from app.domain.arrays import Array, Bools
from app.domain.propagation.hf.geometry import Paths
from app.domain.propagation.hf.ground_wave.path_grounds import POOR_LAND, PathGround
from app.domain.propagation.p368 import land_and_sea
from app.domain.propagation.p368.grounds import MOST_LAND_S_M
from app.domain.propagation.p368.surfaces import EDGES, MIDDLES, UNMAPPED, grounds_of_kinds

TOLERANCE_KM = 2.0
"""A contradicted stretch up to this length is put down to a mast on the shore, or to the map's cells."""


def contradiction_db(ground: PathGround, paths: Paths, frequency_mhz: Array, is_wanted: bool) -> Array:
    """How much weaker a wanted wave, or stronger an unwanted one, is over the map's ground; by frequency and path.

    Only salt water where the map has none counts for a wanted wave, and only the reverse for an unwanted one.
    """
    change_db = np.zeros((len(frequency_mhz), len(paths)))
    grounds = [one.ground for one in ground.sections]
    if ground.surfaces is None or all((one.conductivity_s_m > MOST_LAND_S_M) != is_wanted for one in grounds):
        return change_db
    distance_km = np.maximum(paths.distance_km, TOLERANCE_KM)
    kind = ground.surfaces(paths.tx_lat, paths.tx_lon, paths.tx_bearing, distance_km).kind
    ends_km = np.cumsum([one.length_km for one in ground.sections])
    mapped = grounds_of_kinds(POOR_LAND, is_wanted=False, water=None)  # Each water is as salt as it can be.
    stated = np.broadcast_to(len(mapped) + np.searchsorted(ends_km, MIDDLES * ends_km[-1]), kind.shape)
    grounds = mapped + grounds
    is_salt = np.array([one.conductivity_s_m > MOST_LAND_S_M for one in grounds])
    differs = (kind != UNMAPPED) & (is_salt[stated] == is_wanted) & (is_salt[kind] != is_wanted)
    differs = _beyond_tolerance(differs, distance_km)
    if (some := differs.any(axis=1)).any():
        as_stated, as_mapped = (
            land_and_sea.over_steps_dbuv_m(steps[some], EDGES, distance_km[some], frequency_mhz, grounds)
            for steps in (stated, np.where(differs, kind, stated))
        )
        change_db[:, some] = np.maximum(as_stated - as_mapped if is_wanted else as_mapped - as_stated, 0)
    return change_db


def _beyond_tolerance(differs: Bools, distance_km: Array) -> Bools:
    """The steps in those stretches of differing ones that are longer than the tolerance."""
    start = np.maximum.accumulate(np.where(differs, 0, EDGES[1:]), axis=1)
    end = np.minimum.accumulate(np.where(differs, 1, EDGES[:-1])[:, ::-1], axis=1)[:, ::-1]
    return np.asarray(differs & ((end - start) * distance_km[:, None] > TOLERANCE_KM))


class _AsMapped(PathGround):
    def field_dbuv_m(self, paths: Paths, frequency_mhz: Array, strongest: bool) -> tuple[Array, Array]:
        field, error_db = super().field_dbuv_m(paths, frequency_mhz, strongest)
        change_db = contradiction_db(self, paths, frequency_mhz, is_wanted=not strongest)
        return field + change_db if strongest else field - change_db, error_db


def as_mapped(ground: PathGround | None) -> PathGround | None:
    """A stated ground, with the map's in its place where that is worse for the user; None if it cannot be checked."""
    if ground is None or not ground.is_stated or ground.surfaces is None:
        return None
    return _AsMapped(**vars(ground))
