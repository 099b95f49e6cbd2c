"""Recognises one of a set of maps by its check values, whichever way it runs, and converts it for storage."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from app.datasets.archives import Member
from app.datasets.kinds import Kind
from app.datasets.maps.files import first_row, grid_values
from app.datasets.maps.grids import P836_GRID
from app.datasets.maps.layers import CLOUD, FAMILIES, GROUND, LAYERS, RAINFALL, TEMPERATURE, Layer, percent_of
from app.datasets.reading import require
from app.domain.arrays import Array
from app.domain.errors import RefusalError, UnreadableError

_BY_SYMBOL = {family.name.partition("-")[2]: family for family in FAMILIES}
_NAMES = re.compile(r"(?:v9_)?(l)_(\d+|mean|std)\b|(rho|v|vsch)_(\d+)_v4\b|v6_(rho|v|vsch)_(\d+)\b", re.I)
"""The ITU's names, and those of the same maps as NumPy arrays."""
_MONTHLY_NAMES = re.compile(r"(?:v\d_)?(mt|t)_month(\d\d)\b", re.I)
_GROUND_NAME = re.compile(r"(v6_)?topo_0dot5\b", re.I)
_P530_NAMES = re.compile(r"dn75|logk", re.I)
_BORDERED_SHAPES = (GROUND.shape, RAINFALL.grid.shape)
_SHARED_SHAPES = (CLOUD.grid.shape, TEMPERATURE.grid.shape, RAINFALL.grid.shape)
"""Files of other kinds have these too."""
_LOWEST_GROUND_KM = -0.5
_MOST_GAPS = P836_GRID.shape[1]
"""P.836's maps lack most of one row, at 88.875° N."""


class OtherMapError(UnreadableError):
    """A whole map that is not one of ours, or not the one that its name says."""

    default_code = "unknown_data"


def kind_named(member: Member) -> Kind | None:
    """The map that a zip must hold if it has a file of this name. P.837-8's R001.TXT installs without its rainfall."""
    layer = _layer_named(member.saved_as)
    return None if layer is None or _MONTHLY_NAMES.match(member.saved_as) else layer.kind


def converted(member: Member) -> tuple[Member, Kind] | None:
    """A file as it is to be stored, with its kind; None if it is nothing like these maps."""
    try:
        found = _identified(member.saved_as, member.content or b"")
    except RefusalError as error:
        raise error.amend(lambda fault: replace(fault, file=member.label)) from None
    if found is None:
        return None
    layer, values = found
    file = io.BytesIO()
    np.savez_compressed(file, _on_vapour_grid(values) if layer is GROUND else values)
    return Member(member.label, file.getvalue()), layer.kind


def _layer_named(name: str) -> Layer | None:
    if match := _NAMES.match(name):
        symbol, digits = filter(None, match.groups())
        return _BY_SYMBOL[symbol.lower()].layers.get(percent_of(digits)) if digits.isdigit() else None
    if match := _MONTHLY_NAMES.match(name):
        return _BY_SYMBOL[match[1].lower()].layers.get(int(match[2]))
    return GROUND if _GROUND_NAME.match(name) else None


def _identified(name: str, data: bytes) -> tuple[Layer, Array] | None:
    if named := _layer_named(name):
        found = _matching(grid_values(data, named.shape), named)
        if found is not None and found[0] is named:
            return found
        problem = "it misses that map's check values, whichever way it is read. It may be for another period or edition"
        if found is not None:
            problem = f"its values are those of {found[0].kind.title}"
        raise OtherMapError(f"By its name the file is {named.kind.title}, but {problem}. Get {named.kind.source}.")
    if _NAMES.match(name):
        raise OtherMapError("No calculation needs this map. Those of cloud are used for 5 % of the year and more.")
    for shape in (P836_GRID.shape, GROUND.shape, *_SHARED_SHAPES):
        if first_row(data, shape) is None or _P530_NAMES.search(name):
            continue
        try:
            found = _matching(grid_values(data, shape))
        except UnreadableError:
            found = None
        if found is None and shape not in _SHARED_SHAPES:
            raise OtherMapError(
                f"The file has the layout of P.836's maps, but is none of its annual ones. Get {GROUND.kind.source}."
            )
        return found
    return None


def _matching(values: Array, named: Layer | None = None) -> tuple[Layer, Array] | None:
    """The map whose check values these meet, and the values in the order of its grid."""
    require(np.count_nonzero(~np.isfinite(values)) <= _MOST_GAPS * (values.shape == P836_GRID.shape), "it has gaps")
    border = int(values.shape in _BORDERED_SHAPES)
    # A map of zeros could be anything, so only its name makes it the cloud for 100 %.
    layers = [layer for layer in LAYERS if layer.shape == values.shape and (layer is named or any(layer.means))]
    for turned in _orientations(values, border):
        means = _means(turned[1:-1, 1:-1] if border else turned)
        for layer in layers:
            if np.allclose(means, layer.means, rtol=layer.tolerance, atol=0):
                lowest = _LOWEST_GROUND_KM if layer is GROUND else 0
                is_wrong = (turned < lowest) | (turned > layer.highest)
                require(~is_wrong, f"a value is not between {lowest:zg} and {layer.highest:g}")
                return layer, np.ascontiguousarray(turned)
    return None


def _orientations(values: Array, border: int) -> Iterator[Array]:
    """The map as if its file ran from either pole, and from 0° or 180°."""
    yield from (values, values[::-1])
    columns = values.shape[1]
    around = 2 * (columns // 2 - border)
    shifted = values[:, (np.arange(columns) - border + around // 2) % around + border]
    yield from (shifted, shifted[::-1])


def _means(values: Array) -> tuple[float, float]:
    values = values[:, :-1]  # The last column repeats the first.
    rows, columns = values.shape
    part = values[rows // 4 : rows // 2 + 1, 0 * columns // 8 : 2 * columns // 8]
    return float(np.nanmean(values)), float(np.nanmean(part))


def _on_vapour_grid(heights_km: Array) -> Array:
    """The heights at the points of the vapour's maps, by bicubic interpolation (P.1144)."""
    by_row, by_column = map(_bicubic_weights, P836_GRID.shape, GROUND.shape)
    return np.asarray(by_row @ heights_km @ by_column.T)


def _bicubic_weights(points: int, posts: int) -> Array:
    steps = np.abs(np.subtract.outer(1 + np.arange(points) * P836_GRID.step_deg / 0.5, np.arange(posts)))
    near = 1.5 * steps**3 - 2.5 * steps**2 + 1
    far = -0.5 * steps**3 + 2.5 * steps**2 - 4 * steps + 2
    return np.asarray(np.select([steps <= 1, steps < 2], [near, far]))
