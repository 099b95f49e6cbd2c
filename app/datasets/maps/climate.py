"""Look-ups in the climate maps of P.453, P.530, P.836, P.837, P.839, P.840 and P.1510."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from app.datasets.kinds import ClimateMap
from app.datasets.maps.grids import P836_GRID, P840_GRID, WorldGrid, bilinear
from app.datasets.maps.layers import CLOUD, GROUND, RAINFALL, TEMPERATURE, VAPOUR_SCALE, Family, Layer
from app.datasets.store import is_installed, load
from app.domain.propagation.rain_probability import rain_probability_percent

_cell = lru_cache(maxsize=16)(WorldGrid.cell)
"""A path reads a dozen maps at the same place."""


def climate_at(kind: ClimateMap, latitude_deg: float, longitude_deg: float, field: str) -> float:
    """A map's value at a place. If the map is missing, the refusal names the request's field that replaces it."""
    values = load(kind, f" Or give {field} in the request.")
    corners, down, across = _cell(kind.grid, latitude_deg, longitude_deg)
    return float(bilinear(values.take(corners), down, across))


@dataclass(frozen=True)
class Site:
    """A station, and its climate. A value is None where a map is missing."""

    latitude_deg: float
    longitude_deg: float
    height_km: float

    def cloud_kg_m2(self, percent: float) -> float | None:
        """The liquid water of clouds that is exceeded for a percentage of the year, L (P.840)."""

        def in_map(mapped: float) -> float:
            layer = CLOUD.layers[mapped]
            if not _are_installed(layer):
                return math.nan
            corners, down, across = _cell(P840_GRID, self.latitude_deg, self.longitude_deg)
            return float(bilinear(load(layer.kind).take(corners), down, across))

        return _between_maps(CLOUD, percent, in_map)

    def vapour(self, family: Family, percent: float) -> float | None:
        """The density of water vapour in g/m³, or its content above the station in kg/m² (P.836)."""

        def in_map(mapped: float) -> float:
            layers = vapour_layers(family, mapped)
            if not _are_installed(*layers):
                return math.nan
            corners, down, across = _cell(P836_GRID, self.latitude_deg, self.longitude_deg)
            at_ground, scale_km, ground_km = (load(layer.kind).take(corners) for layer in layers)
            return float(bilinear(at_ground * np.exp((ground_km - self.height_km) / scale_km), down, across))

        return _between_maps(family, percent, in_map)

    def rain_probability_percent(self) -> float | None:
        """The part of the year with rain, P0 (P.837)."""
        if not _are_installed(*RAINFALL.layers.values(), *TEMPERATURE.layers.values()):
            return None
        place = self.latitude_deg, self.longitude_deg
        rainfall_mm, kelvin = (
            np.array([family.grid.interpolate(load(layer.kind), *place) for layer in family.layers.values()])
            for family in (RAINFALL, TEMPERATURE)
        )
        return rain_probability_percent(rainfall_mm, kelvin)


def lowest_ground_km(latitude_deg: float, longitude_deg: float) -> float | None:
    """The lowest of the four points of P.836's topography around a place; None without that map."""
    if not _are_installed(GROUND):
        return None
    corners, _, _ = _cell(P836_GRID, latitude_deg, longitude_deg)
    return float(load(GROUND.kind).take(corners).min())


def vapour_layers(family: Family, percent: float) -> tuple[Layer, ...]:
    """The maps that give water vapour at a station's height, for a percentage that has maps."""
    return family.layers[percent], VAPOUR_SCALE.layers[percent], GROUND


def _are_installed(*layers: Layer) -> bool:
    return all(is_installed(layer.kind) for layer in layers)


def _between_maps(family: Family, percent: float, in_map: Callable[[float], float]) -> float | None:
    """Linear in the logarithm of the percentage, which must lie within the family's."""
    below = max(mapped for mapped in family.layers if mapped <= percent)
    value = in_map(below)
    if below < percent:
        above = min(mapped for mapped in family.layers if mapped > percent)
        value += (in_map(above) - value) * math.log(percent / below) / math.log(above / below)
    return None if math.isnan(value) else value
