"""The maps that come in sets: by percentage for cloud and water vapour, and by month for rainfall and temperature."""

import io
from dataclasses import dataclass

import numpy as np

from app.datasets.kinds import Kind
from app.datasets.maps.grids import P453_GRID, P836_GRID, P837_MONTHLY_GRID, P840_GRID, WorldGrid
from app.datasets.reading import damaged, require
from app.domain.arrays import Array


@dataclass(frozen=True, eq=False)
class Layer:
    """One map. It is stored as a compressed array on its family's grid."""

    kind: Kind
    shape: tuple[int, int]
    """Of the ITU's file."""
    means: tuple[float, float]
    """The check values: the mean of the ITU's map, and that of a part: the second quarter of its rows and the first
    of its columns."""
    highest: float
    tolerance: float = 3e-4
    """Of the check values. Any other map, or way of reading this one, misses them by over three times as much."""


@dataclass(frozen=True, eq=False)
class Family:
    """The maps of one quantity."""

    name: str
    title: str
    source: str
    layers: dict[float, Layer]
    """By the percentage of the year for which their values are exceeded, or by the month."""
    grid: WorldGrid
    listed_as: str = "{} %"


def percent_of(digits: str) -> float:
    """The percentage in a file's name, where 5 is 5 % and 05 is 0.5 %."""
    return float(f"0.{digits[1:]}" if digits.startswith("0") else digits)


def _stored_kind(name: str, title: str, source: str, grid: WorldGrid) -> Kind:
    def parse(data: bytes) -> Array:
        try:
            with np.load(io.BytesIO(data)) as arrays:
                values = np.asarray(arrays["arr_0"], dtype=float)
        except Exception:  # NumPy passes on the errors of zipfile and of its own parser
            raise damaged("it is not a compressed array") from None
        require(values.shape == grid.shape, "it has another grid")
        return values

    return Kind(f"{name}.npz", title, source, lambda data: False, parse, published_as="")


def _family(name: str, title: str, source: str, grid: WorldGrid, highest: float, checks: str) -> Family:
    """`checks` has, for each map, the digits in its name and its two means."""
    layers = {}
    for digits, whole, part in map(str.split, checks.split(";")):
        percent = percent_of(digits)
        kind = _stored_kind(f"{name}-{digits}", f"the map of {title} for {percent:g} %", source, grid)
        layers[percent] = Layer(kind, grid.shape, (float(whole), float(part)), highest)
    return Family(name, f"the maps of {title}", source, layers, grid)


def _monthly(name: str, title: str, source: str, grid: WorldGrid, highest: float, checks: str) -> Family:
    layers: dict[float, Layer] = {}
    for digits, whole, part in map(str.split, checks.split(";")):
        kind = _stored_kind(f"{name}-{digits}", f"the map of {title} for month {int(digits)}", source, grid)
        layers[int(digits)] = Layer(kind, grid.shape, (float(whole), float(part)), highest, tolerance=2e-5)
    return Family(name, f"the maps of {title}", source, layers, grid, listed_as="months {}")


_CLOUD_MEANS = """
    5 0.17436 0.11233; 10 0.11939 0.072549; 20 0.072577 0.041034; 30 0.04901 0.025808; 50 0.022752 0.010728;
    60 0.015143 0.006774; 70 0.00942 0.0041971; 80 0.0046279 0.0021865; 90 0.00070968 0.00045038;
    95 9.9613e-05 0.00011525; 99 2.9849e-06 2.9773e-06; 100 0 0
"""
_DENSITY_MEANS = """
    01 14.489 19.97; 02 14.19 19.485; 03 14 19.18; 05 13.745 18.774; 1 13.365 18.176; 2 12.936 17.51;
    3 12.656 17.081; 5 12.259 16.484; 10 11.603 15.521; 20 10.695 14.247; 30 9.898 13.208; 50 8.511 11.306;
    60 7.9214 10.455; 70 7.3635 9.6471; 80 6.797 8.8272; 90 6.1373 7.8449; 95 5.6799 7.1292; 99 4.9714 5.9915
"""
_CONTENT_MEANS = """
    01 40.961 49.785; 02 39.519 48.331; 03 38.61 47.415; 05 37.386 46.188; 1 35.581 44.385; 2 33.557 42.398;
    3 32.247 41.12; 5 30.435 39.34; 10 27.603 36.488; 20 24.108 32.742; 30 21.53 29.718; 50 17.449 24.271;
    60 15.741 21.759; 70 14.133 19.362; 80 12.528 16.946; 90 10.72 14.171; 95 9.5142 12.29; 99 7.7559 9.5262
"""
_SCALE_MEANS = """
    01 5.5086 4.6896; 02 5.3026 4.4161; 03 5.1715 4.2583; 05 4.9944 4.0618; 1 4.732 3.8046; 2 4.4386 3.5574;
    3 4.2509 3.4158; 5 3.9924 3.2379; 10 3.5915 2.9896; 20 3.1047 2.7148; 30 2.763 2.5257; 50 2.248 2.217;
    60 2.0415 2.071; 70 1.8656 1.9204; 80 1.7108 1.7532; 90 1.5415 1.5391; 95 1.4171 1.3794; 99 1.1956 1.1201
"""
_RAINFALL_MEANS = """
    01 61.5718 102.454; 02 55.9813 104.083; 03 61.3076 122.705; 04 59.552 113.911; 05 63.1307 104.624;
    06 64.4403 93.385; 07 68.9647 91.1547; 08 67.9414 82.5266; 09 63.4353 71.1457; 10 62.4079 72.6701;
    11 59.5208 75.9348; 12 61.4052 91.6661
"""
_TEMPERATURE_MEANS = """
    01 276.928 295.741; 02 276.319 296.292; 03 276.238 296.216; 04 277.343 295.601; 05 279.133 294.67;
    06 280.59 293.732; 07 280.902 292.922; 08 280.596 292.498; 09 279.517 292.558; 10 278.365 292.997;
    11 277.658 293.758; 12 277.36 294.756
"""
_P840_ZIP = "the zip of annual maps (part 1) that comes with ITU-R P.840-9, at itu.int/rec/R-REC-P.840"
_P836_ZIP = "the zip that comes with ITU-R P.836-6, at itu.int/rec/R-REC-P.836"
_P837_ZIP = "the zip that comes with ITU-R P.837-7, at itu.int/rec/R-REC-P.837"
_P1510_ZIP = "the zip that comes with ITU-R P.1510-1, at itu.int/rec/R-REC-P.1510"

CLOUD = _family("p840-l", "cloud liquid water", _P840_ZIP, P840_GRID, 1.2, _CLOUD_MEANS)
"""In kg/m². P.618 needs none for less than 5 %."""
VAPOUR_DENSITY = _family("p836-rho", "surface water vapour density", _P836_ZIP, P836_GRID, 35, _DENSITY_MEANS)
VAPOUR_CONTENT = _family("p836-v", "total water vapour content", _P836_ZIP, P836_GRID, 85, _CONTENT_MEANS)
VAPOUR_SCALE = _family("p836-vsch", "water vapour scale height", _P836_ZIP, P836_GRID, 10.5, _SCALE_MEANS)
RAINFALL = _monthly("p837-mt", "monthly rainfall", _P837_ZIP, P837_MONTHLY_GRID, 2300, _RAINFALL_MEANS)
TEMPERATURE = _monthly("p1510-t", "monthly temperature", _P1510_ZIP, P453_GRID, 320, _TEMPERATURE_MEANS)
FAMILIES = (CLOUD, VAPOUR_DENSITY, VAPOUR_CONTENT, VAPOUR_SCALE, RAINFALL, TEMPERATURE)
GROUND = Layer(
    _stored_kind("p836-topo", "the ground heights of the water vapour maps", _P836_ZIP, P836_GRID),
    shape=(363, 723),
    means=(0.38431, 0.61306),
    highest=9,
)
"""In km. The ITU's file has a step of 0.5° and one more point on every side. It is stored on the vapour's grid."""
LAYERS = (*(layer for family in FAMILIES for layer in family.layers.values()), GROUND)
