"""GeoTIFF and DTED files, through rasterio. It is slow to import, so only opening a file does that."""

import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from app.datasets.terrain.height_grids import VOIDS, Layout, is_possible
from app.domain.errors import UnreadableError

Raster: TypeAlias = Any
"""An open dataset of rasterio, which has no type annotations."""

_DRIVERS = {
    "GTiff": (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    "DTED": (b"UHL1", b"VOL1", b"HDR1"),
}
"""GDAL is told the one driver that it may use. Others, such as VRT, read whatever files and hosts a file names."""
_GDAL_OPTIONS = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",  # no files beside the one that is opened
    "GDAL_PAM_ENABLED": "NO",
    "GTIFF_REPORT_COMPD_CS": "YES",  # the unit of the heights
    "DTED_VERIFY_CHECKSUM": "YES",
}
_NAMES = re.compile(r".*\.(tiff?|dt[0-2])", re.I)
_COMPANIONS = re.compile(r".*_(edm|flm|hem|wbm|ql\w*|num|msk|stk)\.tiff?", re.I)
"""The masks, error maps and previews that come with Copernicus, ASTER and ALOS tiles."""
_METRES = {
    **dict.fromkeys(("", "m", "metre", "meter", "metres", "meters"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet"), 0.3048),
    **dict.fromkeys(("us survey foot", "ftus", "us-ft", "foot_us"), 1200 / 3937),
}
_MAX_POSTS = 150_000_000
_REPROJECT = "Convert it with: gdalwarp -t_srs EPSG:4326 -r bilinear -dstnodata -32768 IN OUT.tif"


def is_raster(name: str, data: bytes | None) -> bool:
    """Whether a file is a TIFF or DTED, or is named as one."""
    return bool(_NAMES.fullmatch(name)) or (data is not None and _driver_of(data) is not None)


def is_companion(name: str) -> bool:
    """Whether a name is that of a raster that comes with a tile and holds no heights."""
    return bool(_COMPANIONS.fullmatch(name))


def is_picture(data: bytes | None) -> bool:
    """Whether a file is a valid TIFF in colours, or in shades of grey without a place."""
    if data is None or _driver_of(data) != "GTiff":
        return False
    try:
        with opened(data) as raster:
            return bool(raster.count > 2 or (raster.dtypes[0] == "uint8" and not raster.crs))
    except UnreadableError:
        return False


def _driver_of(data: bytes) -> str | None:
    return next((driver for driver, marks in _DRIVERS.items() if data.startswith(marks)), None)


def unusable(problem: str) -> UnreadableError:
    """The refusal of a valid raster that cannot be used."""
    return UnreadableError(problem, code="unknown_data")


@contextmanager
def opened(source: bytes | Path) -> Iterator[Raster]:
    """A GeoTIFF or DTED in memory, or a GeoTIFF on disk. Any failure to read it is a refusal."""
    driver = "GTiff" if isinstance(source, Path) else _driver_of(source)
    if driver is None:
        raise UnreadableError("The file is damaged: it is neither a GeoTIFF nor DTED.", code="damaged_data")

    import rasterio
    from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError

    try:
        with ExitStack() as stack:
            stack.enter_context(rasterio.Env(GDAL_CACHEMAX=64 * 2**20, **_GDAL_OPTIONS))
            if isinstance(source, Path):
                yield stack.enter_context(rasterio.open(source.absolute(), driver=driver))
            else:
                stack.enter_context(warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning))
                yield stack.enter_context(stack.enter_context(rasterio.MemoryFile(source)).open(driver=driver))
    except (RasterioError, CRSError, UnicodeError):
        raise UnreadableError("The file is damaged: it is cut short or corrupt.", code="damaged_data") from None


def layout_of(raster: Raster) -> Layout:
    """Where a raster's values stand. GDAL gives the corners of cells, also for a file whose pixels are points."""
    if raster.count != 1:
        raise unusable(f"The raster has {raster.count} bands, as a picture does. Heights and zones have one.")
    _check_coordinates(raster)
    column_step, skew, west_edge, tilt, row_step, first_edge = tuple(raster.transform)[:6]
    if skew != 0 or tilt != 0 or not column_step > 0 or not abs(row_step) > 0:
        raise unusable(f"The raster's rows do not run from west to east. {_conversion_advice(raster)}")
    north_edge = max(first_edge, first_edge + row_step * raster.height)
    layout = Layout(
        north_deg=north_edge - abs(row_step) / 2,
        west_deg=west_edge + column_step / 2,
        row_step_deg=abs(row_step),
        column_step_deg=column_step,
        rows=raster.height,
        columns=raster.width,
    )
    is_on_earth = layout.south_deg > -90.001 and layout.north_deg < 90.001 and -361 < layout.west_deg < 361
    if not (is_on_earth and layout.east_deg - layout.west_deg < 361):
        raise unusable("The raster says that its coordinates are degrees, but they lie outside the Earth's.")
    if min(raster.shape) < 2 or max(abs(row_step), column_step) > 1:
        raise unusable("The raster is too coarse: it needs two values each way, no more than a degree apart.")
    return layout


def _check_coordinates(raster: Raster) -> None:
    if not raster.crs or raster.transform.is_identity:
        raise unusable("The raster is not georeferenced. A GeoTIFF needs its coordinates inside the file.")
    text = raster.crs.to_wkt()
    name = text.split('"')[1]
    if re.search(r"ellipsoidal height", text, re.I):
        raise unusable(f"The raster's heights are above the ellipsoid of {name}. Give heights above sea level.")
    # Datums on the ellipsoids of WGS 84, GRS 80 and WGS 72 agree within a post; older ones are hundreds of metres off.
    is_modern = re.search(r'(SPHEROID|ELLIPSOID)\["[^"]*",637813[57]\b', text) and '"Greenwich"' in text
    if not (raster.crs.is_geographic and is_modern and re.search(r'UNIT\["degree', text, re.I)):
        raise unusable(
            f"The raster is in {name}, not in latitudes and longitudes of WGS 84. {_conversion_advice(raster)}"
        )


def _conversion_advice(raster: Raster) -> str:
    """gdalwarp keeps or converts a stated unit of height. Without one, it removes the only sign of feet."""
    if raster.dtypes[0] == "uint8":  # Zones must not be interpolated.
        return "Convert it with: gdalwarp -t_srs EPSG:4326 -r near -dstnodata 0 IN OUT.tif"
    if raster.units[0]:
        return _REPROJECT
    foot_m = _METRES["ft"]
    is_in_feet = raster.crs.is_projected and abs(raster.crs.linear_units_factor[1] - foot_m) < 0.001
    likely = " Its coordinates are in feet, so its heights probably are too." if is_in_feet else ""
    scaling = f"-a_scale {raster.scales[0] * foot_m:.10g} -a_offset {raster.offsets[0] * foot_m:.10g}"
    return (
        f"It states no unit for its heights, which would be taken as metres.{likely} {_REPROJECT} "
        f"and then, if the heights are in feet, with: gdal_translate {scaling} OUT.tif METRES.tif"
    )


def rises_northwards(raster: Raster) -> bool:
    """Whether the first row is the southern one."""
    return bool(raster.transform.e > 0)


def heights_m(raster: Raster) -> NDArray[Any]:
    """All heights from north to south, with SRTM's mark for a void."""
    if raster.width * raster.height > _MAX_POSTS:
        raise unusable(f"The raster has more than {_MAX_POSTS:,} heights. Cut it into tiles, as gdal_retile does.")
    unit = raster.units[0]
    metres = _METRES.get("" if unit is None else unit.lower())
    if metres is None or raster.dtypes[0].startswith("complex"):
        raise unusable(f"The raster's values are not heights in metres or feet: their unit is {unit!r}.")
    with np.errstate(all="ignore"):  # A mark for missing data may be the greatest number that there is.
        heights = raster.read(1).astype("<f4", copy=False)
        is_void = (raster.read_masks(1) == 0) | np.isnan(heights) | np.isin(heights, VOIDS)
        heights *= raster.scales[0] * metres
        heights += raster.offsets[0] * metres
    heights[is_void] = VOIDS[0]
    if is_void.all():
        raise unusable("The raster has no heights: all of it is marked as missing.")
    if not is_possible(heights) or np.isnan(heights).any():
        raise UnreadableError(
            "The tile is damaged: a height is impossible. If it marks missing data, the file must say so.",
            code="damaged_data",
        )
    if rises_northwards(raster):
        heights = heights[::-1]
    whole = heights.astype("<i2")
    return np.asarray(whole if np.array_equal(whole, heights) else heights)
