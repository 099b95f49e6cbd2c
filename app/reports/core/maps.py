"""What all maps share: the backdrop of coasts and borders, the station, a scale, and longitudes in one piece."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from app.datasets.coastlines import CREDIT, MapLine, borders, coastlines
from app.domain.arrays import Array
from app.domain.sphere import KM_PER_DEGREE, wrap_deg
from app.reports.core.canvas import VERMILION, add_footnote
from app.reports.core.wording import percent_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MIN_NARROWING = 0.2
_MAX_SCALE_ERROR = 0.15
_LOCATOR_REACH_DEG = 20


@dataclass(frozen=True)
class View:
    """The edges of a map in degrees. Its longitudes rise from west to east, beyond ±180° if need be."""

    west: float
    east: float
    south: float
    north: float

    @classmethod
    def round(cls, lat: Array, lon: Array, room_deg: float = 0) -> "View":
        """The view that holds some places, with the same room on every side."""
        return cls(lon.min() - room_deg, lon.max() + room_deg, lat.min() - room_deg, lat.max() + room_deg)

    @property
    def edges(self) -> tuple[float, float, float, float]:
        """West, east, south and north, in the order of Matplotlib's `extent`."""
        return self.west, self.east, self.south, self.north

    @property
    def shape(self) -> float:
        """The map's height over its width, as it is drawn."""
        return (self.north - self.south) / (self.east - self.west) / narrowing(self.south, self.north)

    def on_map(self, lon: float) -> float:
        """A longitude as this map counts it."""
        return float(near(lon, (self.west + self.east) / 2))

    def holds(self, lat: float, lon: float) -> bool:
        """Whether a place is on the map."""
        return self.south <= lat <= self.north and self.west <= self.on_map(lon) <= self.east

    def enlarged(self, width_factor: float, height_factor: float) -> "View":
        """A larger view with the same middle. It grows no farther than once round the Earth, or than the poles."""
        width = self.east - self.west
        more_east = max(min(width * width_factor, 360) - width, 0) / 2
        more_north = (self.north - self.south) * (height_factor - 1) / 2
        south = max(self.south - more_north, -90)
        north = min(self.north + more_north, 90)
        return View(self.west - more_east, self.east + more_east, south, north)

    def shaped(self, least: float, most: float) -> "View":
        """The view, made higher or wider until its `shape` lies between two values."""
        return self.enlarged(max(self.shape / most, 1), max(least / self.shape, 1))

    def pieces_of(self, line: MapLine) -> list[Array]:
        """A line's positions, if it crosses the map. A map of the whole world may show it at both ends."""
        from matplotlib.path import Path
        from matplotlib.transforms import Bbox

        if line.south >= self.north or line.north <= self.south:
            return []
        turns = [turn for turn in (-360, 0, 360) if line.west + turn < self.east and line.east + turn > self.west]
        pieces = [line.positions + np.array([turn, 0]) for turn in turns]
        frame = Bbox.from_extents(self.west, self.south, self.east, self.north)
        return [piece for piece in pieces if Path(piece).intersects_bbox(frame, filled=False)]

    def is_blank(self) -> bool:
        """Whether no coast and no border crosses the map."""
        return not any(self.pieces_of(line) for line in [*borders(), *coastlines()])


def near(lon: Array | float, centre: float) -> Array:
    """Longitudes within half a turn of a centre, so that an area over the date line is in one piece."""
    return wrap_deg(np.asarray(lon - centre)) + centre


def western_edge(lon: Array) -> float:
    """The longitude after the widest gap. A map that starts there keeps an area over the date line whole."""
    meridians = np.unique(lon)
    gaps = np.diff(meridians, append=meridians[0] + 360)
    is_widest = gaps >= gaps.max() - 1e-6
    is_whole_world = gaps[-1] == 0 and is_widest[:-1].all()  # Even steps, with both -180° and 180°.
    if is_widest[-1] or is_whole_world:
        return float(meridians[0])
    return float(meridians[is_widest.argmax() + 1])


def narrowing(south: float, north: float) -> float:
    """How wide a map draws a degree of longitude, as a share of a degree of latitude. It is true midway up the map."""
    return max(math.cos(math.radians((south + north) / 2)), _MIN_NARROWING)


def place_text(lat: float, lon: float) -> str:
    """A place, as `1.29° S, 36.82° E`."""
    lon = float(near(lon, 0))
    return f"{abs(lat):.2f}° {'S' if lat < 0 else 'N'}, {abs(lon):.2f}° {'W' if lon < 0 else 'E'}"


def tenths_down(percent: float) -> str:
    """A percentage to one decimal. It is rounded down, so that a value just short of a target never looks met."""
    return percent_text(percent, decimals=1).removesuffix(".0")


def halo(width: float) -> list[Any]:
    """The path effects that put a pale edge round a line or a text, so that it shows on any colour."""
    from matplotlib.patheffects import withStroke

    return [withStroke(linewidth=width, foreground="#ffffffc0")]


def base_map(axes: "Axes", west: float, east: float, south: float, north: float) -> None:
    """Coasts and borders, on axes in degrees on which a kilometre is as long to the east as to the north."""
    from matplotlib.ticker import MultipleLocator

    view = View(west, east, south, north)
    draw_backdrop(axes, view.pieces_of, is_wide=east - west > 30)
    axes.set(
        xlim=(west, east),
        ylim=(max(south, -90), min(north, 90)),
        xlabel="Longitude (° east)",
        ylabel="Latitude (° north)",
    )
    axes.set_aspect(1 / narrowing(south, north))
    if east - west > 120:
        # Ticks that divide 180° stay round beyond the date line.
        axes.xaxis.set_major_locator(MultipleLocator(60 if east - west > 200 else 30))
    axes.xaxis.set_major_formatter(_longitude_tick)


def _longitude_tick(lon: float, _: float) -> str:
    if abs(lon) > 180:
        lon = float(near(lon, 0))
    return f"{lon:g}".replace("-", "−")


def draw_backdrop(axes: "Axes", in_view: Callable[[MapLine], list[Array]], is_wide: bool = False) -> None:
    """Solid coasts and broken borders, with their credit. `in_view` gives a line's pieces in the axes' coordinates."""
    from matplotlib.collections import LineCollection

    width = 0.5 if is_wide else 0.8
    shown_borders = [piece for line in borders() for piece in in_view(line)]
    shown_coasts = [piece for line in coastlines() for piece in in_view(line)]
    for pieces, style in ((shown_borders, (0, (3, 1.5))), (shown_coasts, "solid")):
        lines = LineCollection(pieces, colors="#222222", linewidths=width, linestyles=[style], rasterized=True)
        lines.set_path_effects(halo(width + 0.8))
        axes.add_collection(lines, autolim=False)
    if shown_borders or shown_coasts:
        figure: Any = axes.figure
        add_footnote(figure, CREDIT)


def mark_station(axes: "Axes", lat: float, lon: Array | float) -> None:
    """A triangle at a station."""
    axes.plot(lon, lat, "^", color=VERMILION, mec="white", markersize=9, zorder=5, scalex=False, scaley=False)


def scale_bar(axes: "Axes") -> None:
    """A bar of a round length in the lower left corner, unless the map is too large for one scale to hold."""
    west, east = axes.get_xlim()
    south, north = axes.get_ylim()
    if np.abs(np.cos(np.radians([south, north])) / narrowing(south, north) - 1).max() > _MAX_SCALE_ERROR:
        return
    width_km = (east - west) * narrowing(south, north) * KM_PER_DEGREE
    decade_km = 10 ** math.floor(math.log10(width_km / 4))
    length_km = max(factor * decade_km for factor in (1, 2, 5) if factor * decade_km <= width_km / 4)
    ends = [0.03, 0.03 + length_km / width_km]
    style: dict[str, Any] = {"transform": axes.transAxes, "color": "black", "path_effects": halo(3.5), "zorder": 5}
    axes.plot(ends, [0.03, 0.03], linewidth=2, solid_capstyle="butt", **style)
    axes.annotate(f"{length_km:g} km", (0.03, 0.03), (0, 4), "axes fraction", "offset points", fontsize=8, **style)


def locator_map(axes: "Axes", view: View, strip: float) -> None:
    """A small map in the upper right corner that shows where a view lies. `strip` is its share of the axes' width."""
    lon = (view.west + view.east) / 2
    lat = (view.south + view.north) / 2
    half_width_deg = _LOCATOR_REACH_DEG / narrowing(lat, lat)
    small = axes.inset_axes((1 - strip, 0, strip, 1), anchor="NE")
    base_map(small, lon - half_width_deg, lon + half_width_deg, lat - _LOCATOR_REACH_DEG, lat + _LOCATOR_REACH_DEG)
    small.set(xticks=[], yticks=[], xlabel="", ylabel="")
    corners_lon = [view.west, view.east, view.east, view.west]
    corners_lat = [view.south, view.south, view.north, view.north]
    small.fill(corners_lon, corners_lat, facecolor=(VERMILION, 0.4), edgecolor=VERMILION, linewidth=1.5, zorder=3)
