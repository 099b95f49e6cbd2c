"""The files that the ITU's terms keep us from shipping: their names, where to get them, and their readers."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from app.datasets.maps.checks import Geography
from app.datasets.maps.files import MapFile, RefractivityFile
from app.datasets.maps.grids import DEGREE_AND_A_HALF, P453_GRID, P530_GRID, P837_GRID, WorldGrid
from app.datasets.table_files import holds_curves, holds_deciles, parse_curves, parse_deciles
from app.domain.arrays import Array


@dataclass(frozen=True)
class Kind:
    """A kind of data file. It is stored as it came, under `name`."""

    name: str
    title: str
    source: str
    recognises: Callable[[bytes], bool]
    parse: Callable[[bytes], Array]
    published_as: str
    """A pattern for the name that its publisher gives it."""
    mismatch: Callable[[str, bytes], str | None] = field(default=lambda name, data: None, kw_only=True)
    """From a file's name and content, why it only resembles this kind. Calculations do not ask this."""


@dataclass(frozen=True)
class ClimateMap(Kind):
    """A world map that few requests need and that may be large, so that a process reads it at its first use."""

    grid: WorldGrid


def _refractivity_map(name: str, title: str, file: RefractivityFile) -> Kind:
    source = "the zip that comes with ITU-R P.452 or P.1812, at itu.int/rec/R-REC-P.452"
    return Kind(name, title, source, file.recognises, file.parse, re.escape(name), mismatch=file.mismatch)


def _climate_map(name: str, published_as: str, title: str, source: str, file: MapFile) -> ClimateMap:
    return ClimateMap(name, title, source, file.recognises, file.parse, published_as, file.grid, mismatch=file.mismatch)


# The least contrasts are well below those in the ITU's maps.
_HUMID_TROPICS = (("Borneo", "central Australia", 40), ("the Amazon", "the Sahara", 40))
_N0 = Geography(contrasts=_HUMID_TROPICS)
_DELTA_N = Geography(
    mean=(25, 120),
    contrasts=(("the Persian Gulf", "the Sahara", 20), ("Borneo", "central Australia", 12)),
)
_ISOTHERM = Geography(
    contrasts=(("the equatorial Pacific", "the Southern Ocean", 2.5), ("Tibet", "the Mississippi valley", 1))
)

DELTA_N = _refractivity_map(
    "DN50.TXT", "the map of the refractivity lapse rate ΔN", RefractivityFile(DEGREE_AND_A_HALF, 10, 120, _DELTA_N)
)
N0 = _refractivity_map(
    "N050.TXT", "the map of the sea-level refractivity N0", RefractivityFile(DEGREE_AND_A_HALF, 250, 450, _N0)
)
P1546_CURVES = Kind(
    "p1546-curves",
    "the tabulated field strengths of P.1546",
    "the workbook 'Tabulated field strength values.xls' of ITU-R Study Group 3, linked from itu.int/rec/R-REC-P.1546",
    holds_curves,
    parse_curves,
    r".*tabulated.field.strength.*\.xls",
)
P1239_DECILES = Kind(
    "p1239-deciles.txt",
    "the foF2 decile factors of P.1239",
    "'P1239-3 Decile Factors.txt' of ITU-R Study Group 3's ITURHFProp",
    holds_deciles,
    parse_deciles,
    r"p1239.*decile.*\.txt",
)
_P530_ZIP = "the zip that comes with ITU-R P.530, at itu.int/rec/R-REC-P.530"
LOG_K = _climate_map(
    "LogK.csv",
    r"logk\.csv",
    "the map of the geoclimatic factor K",
    _P530_ZIP,
    MapFile(P530_GRID, -15, -0.5, Geography(required_name="LogK")),
)
DN75 = _climate_map(
    "dN75.csv",
    r"dn75\.csv",
    "the map of the subrefraction dN75",
    _P530_ZIP,
    MapFile(P530_GRID, 0, 150, Geography(least_peak=10, required_name="dN75")),
)
RAIN_RATE = _climate_map(
    "p837-r001",
    r"r001\.txt",
    "the map of the rain rate R0.01",
    "R001.TXT from the zip that comes with ITU-R P.837-7, at itu.int/rec/R-REC-P.837",
    MapFile(P837_GRID, 0, 300, Geography(mean=(25, 60), contrasts=_HUMID_TROPICS)),
)
ISOTHERM_HEIGHT = _climate_map(
    "h0.txt",
    r"h0\.txt",
    "the map of the height of the 0 °C isotherm",
    "the zip that comes with ITU-R P.839, at itu.int/rec/R-REC-P.839",
    MapFile(DEGREE_AND_A_HALF, 0, 8, _ISOTHERM),
)
WET_REFRACTIVITY = _climate_map(
    "p453-nwet",
    r"nwet_annual_50\.txt",
    "the map of the median wet refractivity Nwet",
    "NWET_Annual_50.TXT from the zip that comes with ITU-R P.453, at itu.int/rec/R-REC-P.453",
    # Only the mean tells this map from those for other percentages.
    MapFile(P453_GRID, 0, 250, Geography(mean=(53.9, 54.9), contrasts=_HUMID_TROPICS)),
)
# The climate maps come first: they are recognised by a whole row, and ΔN and N0 only by its start.
KINDS = (LOG_K, DN75, RAIN_RATE, ISOTHERM_HEIGHT, WET_REFRACTIVITY, P1546_CURVES, DELTA_N, N0, P1239_DECILES)
