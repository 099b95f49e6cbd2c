"""A prediction over an area as files for a spreadsheet or a GIS: CSV, GeoJSON, GeoTIFF and KMZ."""

import io
import zipfile
from collections.abc import Iterator
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from app.calculations.propagation.area.reply import AreaColumns, AreaReply
from app.domain.arrays import Array, Ints
from app.reports.core.canvas import render
from app.reports.core.catalogue import writes
from app.reports.core.geojson import box, collection, feature
from app.reports.core.wording import provenance_lines
from app.reports.propagation.area.raster import Raster, conditions, headline, rows_and_columns

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NO_DATA = -9999.0
_ROWS_AT_ONCE = 10_000
_LEAST_OVERLAY_PIXELS = 1000
"""A viewer blurs an overlay's pixels, so a coarse grid gets several for each cell."""
_KML = """\
<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2">
<Document>
  <name>{label}</name>
  <description>{description}</description>
  <GroundOverlay>
    <name>{label}</name>
    <color>b3ffffff</color>
    <Icon><href>overlay.png</href></Icon>
    <LatLonBox>
      <north>{grid.north_deg}</north><south>{grid.south_deg}</south>
      <east>{grid.east_deg}</east><west>{grid.west_deg}</west>
    </LatLonBox>
  </GroundOverlay>
  <ScreenOverlay>
    <name>Legend</name>
    <Icon><href>legend.png</href></Icon>
    <overlayXY x="0" y="0" xunits="fraction" yunits="fraction"/>
    <screenXY x="0.01" y="0.06" xunits="fraction" yunits="fraction"/>
    <size x="0.45" y="0" xunits="fraction" yunits="fraction"/>
  </ScreenOverlay>
  <Placemark>
    <name>Station</name>
    <Point><coordinates>{longitude_deg:.8f},{latitude_deg:.8f}</coordinates></Point>
  </Placemark>
</Document>
</kml>
"""


def _given(reply: AreaReply, names: list[str]) -> dict[str, Array]:
    """Those of some columns that the reply has."""
    return {name: getattr(reply, name) for name in names if getattr(reply, name) is not None}


def _row_chunks(*columns: Array | Ints) -> Iterator[Iterator[tuple[Any, ...]]]:
    """The rows of some columns, a few thousand at a time."""
    for first in range(0, len(columns[0]), _ROWS_AT_ONCE):
        yield zip(*(values[first : first + _ROWS_AT_ONCE].tolist() for values in columns), strict=True)


def _notes(reply: AreaReply) -> str:
    """What a file should tell whoever gets it without the reply."""
    warnings = (warning.message for warning in reply.warnings)
    return " ".join(
        [f"{headline(reply)}. {conditions(reply)}. {reply.method}.", *warnings, *provenance_lines(reply.provenance)]
    )


@writes("csv")
def area_csv(reply: AreaReply) -> Iterator[bytes]:
    """A row for each cell. All are numbers, which need no quoting."""
    columns = _given(reply, list(AreaColumns.model_fields))
    yield (",".join(columns) + "\r\n").encode()
    line = ",".join(["%.10g"] * len(columns)) + "\r\n"
    for rows in _row_chunks(*columns.values()):
        yield "".join([line % row for row in rows]).encode()


@writes("geojson")
def area_geojson(reply: AreaReply) -> Iterator[bytes]:
    """A polygon for each cell, with its loss, field strength and margin."""
    grid = reply.grid
    columns = _given(reply, ["basic_transmission_loss_db", "field_strength_dbuv_m", "margin_db"])
    parallels = np.linspace(grid.north_deg, grid.south_deg, grid.row_count + 1).round(6).tolist()
    meridians = np.linspace(grid.west_deg, grid.east_deg, grid.column_count + 1).round(6).tolist()

    def outline(row: int, column: int) -> dict[str, Any]:
        north, south = parallels[row : row + 2]
        west, east = meridians[column : column + 2]
        if west < -180 or east > 180:
            return box(south, north, west, east)
        # This is what `box` gives away from the date line, several times sooner.
        ring = ((west, south), (east, south), (east, north), (west, north), (west, south))
        return {"type": "Polygon", "coordinates": (ring,)}

    features = (
        feature(outline(row, column), dict(zip(columns, values, strict=True)))
        for rows in _row_chunks(*rows_and_columns(reply), *columns.values())
        for row, column, *values in rows
    )
    return collection(reply, features)


@writes("geotiff")
def area_geotiff(reply: AreaReply) -> list[bytes]:
    """One band of single-precision numbers, in latitude and longitude on WGS 84."""
    from rasterio.io import MemoryFile
    from rasterio.transform import Affine

    raster = Raster.of(reply)
    grid = reply.grid
    width_deg = (grid.east_deg - grid.west_deg) / grid.column_count
    height_deg = (grid.north_deg - grid.south_deg) / grid.row_count
    with MemoryFile() as file:
        with file.open(
            driver="GTiff",
            width=grid.column_count,
            height=grid.row_count,
            count=1,
            dtype="float32",
            crs="EPSG:4326",
            transform=Affine(width_deg, 0, grid.west_deg, 0, -height_deg, grid.north_deg),
            nodata=NO_DATA,
            compress="deflate",
        ) as image:
            image.write(np.nan_to_num(raster.values, nan=NO_DATA).astype(np.float32), 1)
            image.set_band_description(1, raster.shown.column)
            image.set_band_unit(1, raster.shown.unit)
            image.update_tags(NOTES=_notes(reply))
        return [bytes(file.read())]


@writes("kmz")
def area_kmz(reply: AreaReply) -> list[bytes]:
    """A coloured overlay on the ground, clear where there is no data, with its legend and the station."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize
    from matplotlib.image import imsave

    raster = Raster.of(reply)
    grid = reply.grid
    colours = ScalarMappable(Normalize(*raster.scale()), raster.shown.colours)
    pixels = max(_LEAST_OVERLAY_PIXELS // grid.column_count, 1)
    overlay = io.BytesIO()
    coloured = colours.to_rgba(np.ma.masked_invalid(raster.values), bytes=True)
    imsave(overlay, np.repeat(np.repeat(coloured, pixels, axis=0), pixels, axis=1), format="png")

    def paint_legend(figure: "Figure") -> None:
        figure.set_size_inches(8, 1.5)
        axes = figure.subplots()
        figure.colorbar(colours, cax=axes, orientation="horizontal", label=raster.shown.label, extend="both")
        axes.set_title(headline(reply))

    document = _KML.format(
        label=escape(raster.shown.label),
        description=escape(_notes(reply)),
        grid=grid,
        latitude_deg=reply.tx_latitude_deg,
        longitude_deg=(grid.west_deg + grid.east_deg) / 2,
    )
    members = {
        "doc.kml": document.encode(),
        "overlay.png": overlay.getvalue(),
        "legend.png": render(paint_legend, reply, "png"),
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            # A bare ZipInfo has a fixed date, so the same request gives the same bytes.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return [packed.getvalue()]
