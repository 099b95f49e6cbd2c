"""The reference atmosphere for many links at once, each at its own frequency."""

from copy import copy
from functools import cache
from typing import Self

import numpy as np

from app.domain.arrays import Array, Ints
from app.domain.propagation.atmosphere import Atmosphere

_WATER_LINE_GHZ = 22.23508
_OFF_LINE_GHZ = 1e-5 * np.sinh(np.linspace(-14.4, 14.4, 300))
_NODES_GHZ = np.append(np.geomspace(0.095, 12.7, 120), _WATER_LINE_GHZ + _OFF_LINE_GHZ)
"""Closer together towards the only spectral line in the band, which is narrow in thin air."""
_NEIGHBOURS = np.arange(-3, 3)


@cache
def _at_node(node: int) -> Array:
    return Atmosphere(_NODES_GHZ[node], vapour_in_dry=True).log_db_per_km


def _log_db_per_km(frequency_ghz: Array) -> Array:
    """A row over height for each frequency, by Lagrange's polynomial through the six nodes around it.

    That is far quicker than the sum over 79 spectral lines at each height, and within 0.001 % of it.
    """
    above = np.clip(np.searchsorted(_NODES_GHZ, frequency_ghz), 3, len(_NODES_GHZ) - 3)
    nodes = above[:, None] + _NEIGHBOURS  # (frequencies, 6)
    x = _NODES_GHZ[nodes]
    is_other = ~np.eye(len(_NEIGHBOURS), dtype=bool)
    to_others = (frequency_ghz[:, None] - x)[:, None, :]
    between = x[:, :, None] - x[:, None, :]
    weights = np.divide(to_others, between, out=np.ones_like(between), where=is_other).prod(axis=2)
    rows = np.array([[_at_node(node) for node in six] for six in nodes.tolist()])
    return np.asarray(np.einsum("fn,fnh->fh", weights, rows))


class Atmospheres(Atmosphere):
    """An atmosphere for each of some rays, from 0.1 to 30 GHz. All bend alike, but each absorbs its own frequency."""

    def __init__(self, frequency_ghz: Array) -> None:
        self._load_tables(vapour_in_dry=True)
        self.log_db_per_km = _log_db_per_km(frequency_ghz)
        self._rows: Ints = np.arange(len(frequency_ghz))

    def of_rays(self, rays: Ints) -> Self:
        chosen = copy(self)
        chosen._rows = self._rows[rays]
        return chosen

    def db_per_km(self, height_km: Array) -> Array:
        """The attenuation by gases, γ, at heights with a row for each ray."""
        pairs = zip(height_km, self.log_db_per_km[self._rows], strict=True)
        return np.asarray(np.exp([np.interp(heights, self._coarse_km, logs) for heights, logs in pairs]))
