"""`radiorel data`: installs and lists the files that the operator must fetch."""

import signal
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO

from app.cli import registers as named_registers
from app.cli.console import emit, report
from app.cli.statuses import COULD_NOT_EVALUATE
from app.datasets import directory, registers, store, transaction
from app.datasets.archives import is_zip
from app.datasets.broadcasting import SEASON_TABLES
from app.datasets.kinds import Kind
from app.datasets.maps.layers import FAMILIES, GROUND, Family
from app.datasets.sunspot_files import SUNSPOT_KINDS
from app.datasets.sunspots import series_of
from app.datasets.terrain import converted, srtm, zones
from app.domain.errors import InputError, MissingDataError, RefusalError
from app.domain.propagation.hf.sunspots import month_label
from app.formats.broadcasting.installed import installed_table, read_table
from app.formats.files import read_bytes
from app.formats.tables.options import TableOptions
from app.settings import settings


def run(arguments: Namespace) -> int:
    """Add files, each on its own, add or remove a register, or list what is there."""
    transaction.clean_up()
    if arguments.action == "list":
        emit("\n".join(_listing()) + "\n", None)
        return 0
    if arguments.action == "remove":
        named_registers.remove(arguments.register)
        return 0
    if arguments.register is None and (
        options := [name for name in TableOptions.model_fields if getattr(arguments, name)]
    ):
        raise InputError(f"--{options[0].replace('_', '-')} is for a register. Give --register NAME too.")
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that it cleans up, as after Ctrl-C.
    try:
        if arguments.register is None:
            return _add(arguments.files)
        named_registers.add(arguments)
        return 0
    finally:
        signal.signal(signal.SIGTERM, earlier)


def _listing() -> list[str]:
    tiles = [Path(name).stem for name in srtm.installed_names()]
    grids = [_grid_state(name) for name in converted.installed_names()]
    return [
        f"Data directory: {settings().data_dir}",
        *map(_kind_state, store.ALL_KINDS),
        *map(_family_state, FAMILIES),
        _kind_state(GROUND.kind),
        _state(zones.NAME, zones.TITLE, zones.SOURCE, zones.installed_layout),
        *(_state(one.name, one.title, one.source, partial(installed_table, one)) for one in SEASON_TABLES),
        f"SRTM tiles: {' '.join(tiles) if tiles else 'none'}",
        f"GeoTIFF and DTED tiles: {len(grids) if grids else 'none'}",
        *grids,
        f"Registers: {len(registers.installed()) or 'none'}",
        *(line for name in registers.installed() for line in named_registers.state(name)),
        *_digest_lines(),
    ]


def _digest_lines() -> list[str]:
    """As `sha256sum` prints them in the data directory."""
    lines = [f"{digest}  {name}" for name, digest in store.digests().items()]
    return ["SHA-256 of the installed files:", *lines] if lines else []


def _add(paths: list[Path]) -> int:
    """Install each file that can be, and return the exit status."""
    status = 0
    for path in paths:
        try:
            with _content(path) as data:
                installed = store.install(str(path), data, read_table)
            for name, title in installed:
                emit(f"Installed {title} as {settings().data_dir / name}\n", None)
        except RefusalError as refusal:
            report(refusal)
            status = COULD_NOT_EVALUATE
    return status


@contextmanager
def _content(path: Path) -> Iterator[bytes | IO[bytes]]:
    """A zip on disk as an open file, since it may be large, and anything else as bytes."""
    try:
        file = path.open("rb") if path.is_file() else None
    except OSError:
        file = None  # `read_bytes` gives the reason.
    if file is None:
        yield read_bytes(path)
        return
    with file:
        yield file if is_zip(file.read(4)) else read_bytes(path)


def _family_state(family: Family) -> str:
    """One line for the percentages or months that are installed, and one for each damaged map."""
    states = {percent: _kind_state(layer.kind) for percent, layer in family.layers.items()}
    installed = [f"{percent:g}" for percent, state in states.items() if state.startswith("installed")]
    line = f"{'installed' if installed else 'missing':10}{family.name:19}{family.title}"
    if installed:
        line += ", for " + family.listed_as.format(", ".join(installed))
    if len(installed) < len(states):
        line += f"\n{'':29}{'the rest ' if installed else ''}from {family.source}"
    return "\n".join([line, *(state for state in states.values() if state.startswith("DAMAGED"))])


def _kind_state(kind: Kind) -> str:
    state = _state(kind.name, kind.title, kind.source, partial(store.load, kind))
    if not state.startswith("installed"):
        return state
    # Earlier versions took any map of the right shape and range. The stored name says nothing of the file's own.
    if reason := kind.mismatch(kind.name, directory.path(kind.name).read_bytes()):
        return f"{state.replace('installed', 'SUSPECT  ', 1)}: {reason}\n{'':29}from {kind.source}"
    if kind in SUNSPOT_KINDS:
        series = series_of(kind)
        first, last = map(month_label, series.span())
        return f"{state}, {first} to {last}, published about {month_label(series.issued())}"
    return state


def _state(name: str, title: str, source: str, read: Callable[[], object]) -> str:
    """A line on one file of the data directory. One that is missing or damaged has its source on a second line."""
    state = "missing"
    if directory.path(name).is_file():
        try:
            read()
            return f"installed {name:19}{title}"
        except MissingDataError:
            state = "DAMAGED"
    return f"{state:10}{name:19}{title}\n{'':29}from {source}"


def _grid_state(stored_as: str) -> str:
    try:
        grid = converted.grid_in(stored_as)
    except MissingDataError:
        return f"DAMAGED   {stored_as}"
    posts = grid.layout
    return (
        f"installed {grid.name}: latitudes {posts.south_deg:z.3f} to {posts.north_deg:z.3f}, longitudes "
        f"{posts.west_deg:z.3f} to {posts.east_deg:z.3f}, every {3600 * posts.row_step_deg:.4g} arcseconds "
        f"({stored_as})"
    )
