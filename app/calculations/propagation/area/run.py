"""Loss, field strength or margin over an area around a station."""

from collections.abc import Iterable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from app.calculations.core.declaration import split_calculation
from app.calculations.core.models import Caveat, once_each
from app.calculations.core.splitting import Split, Task
from app.calculations.core.work import admit_profile
from app.calculations.propagation import p1546, p1812
from app.calculations.propagation.area.reply import AreaGrid, AreaPart, AreaReply, AreaThreshold, AreaWorstCase
from app.calculations.propagation.area.request import AreaRequest
from app.calculations.propagation.area.sectors import Sector, ground_at, predict
from app.calculations.propagation.p452 import run as p452
from app.calculations.propagation.terrain.caveats import TerrainFindings
from app.domain.arrays import Array
from app.domain.disc import Cells, Disc
from app.domain.errors import InputError, located
from app.domain.propagation.area import area_meeting_km2
from app.domain.propagation.free_space import free_space_loss_db
from app.domain.propagation.terrestrial.p1812 import SHORTEST_KM as P1812_SHORTEST_KM
from app.domain.propagation.terrestrial.sampling import SHORTEST_KM

_METHODS = {"p452": p452.METHOD, "p1812": p1812.METHOD, "p1546": p1546.METHOD}
_POINTS_PER_TASK = 30_000
_PROBES = 2000
_LEVEL_GROUND = {"source": "flat", "zone": "inland", "step_km": 1}
_PATH = {"tx_height_m": 30, "polarization": "vertical", "delta_n": 45, "n0": 325, "profile": _LEVEL_GROUND}
_DISC = {"latitude_deg": 52.2, "longitude_deg": 5.4, "radius_km": 30, "cell_size_m": 2000}


@split_calculation(
    "propagation/area",
    examples={
        "A sector antenna on level ground (use `terrain` once you have added tiles)": _DISC
        | {
            "propagation": {"method": "p1812", "frequency_mhz": 450, "time_percent": 50, "rx_height_m": 1.5}
            | {"erp_kw": 0.1, "location_percent": 95, "location_sigma_db": 5.5}
            | _PATH,
            "antenna": {
                "azimuth_deg": 60,
                "max_gain_dbi": 12,
                "envelope": [
                    {"off_axis_deg": angle, "below_max_db": level}
                    for angle, level in [(0, 0), (35, 3), (90, 15), (180, 25)]
                ],
            },
            "min_field_strength_dbuv_m": 20,
        },
        "Where a receiver has the loss that protects it": _DISC
        | {
            "propagation": {"method": "p452", "frequency_mhz": 3600, "time_percent": 20, "rx_height_m": 5}
            | {"tx_gain_dbi": 0, "rx_gain_dbi": 0}
            | _PATH,
            "min_loss_db": 135,
        },
    },
)
def area(request: AreaRequest) -> Split[Sector, AreaReply]:
    """Loss, field strength or margin over an area

    P.452, P.1812 or P.1546 over a disc around a station, also as a map, GeoJSON, KMZ or GeoTIFF. Each cell has the
    result of the single path to its sample: the nearest point of the nearest radial, at most 0.71 of a cell away.
    """
    disc = request.disc()
    with located("propagation"):
        admit_profile(disc.points_per_radial)
    every = disc.cells()
    cells = _within_reach(request, every)
    if request.source().source != "flat":
        # A look at the whole disc names the missing tiles together, and before the work starts.
        probes = cells.only(slice(None, None, 1 + len(cells.point) // _PROBES))
        with located("propagation"):
            ground_at(request, probes.radial, probes.point)
    # Each task takes a sector of whole radials.
    sector = cells.radial // max(_POINTS_PER_TASK // disc.points_per_radial, 1)
    edges = [0, *(np.flatnonzero(np.diff(sector)) + 1).tolist(), len(sector)]
    tasks = [
        Task(partial(predict, request, cells.only(slice(start, stop))), stop - start) for start, stop in pairwise(edges)
    ]
    too_near = every.only(np.flatnonzero(every.point < cells.point.min()))
    return Split(tasks, partial(_reply, request, too_near), columns=_part)


def _within_reach(request: AreaRequest, cells: Cells) -> Cells:
    """The cells whose paths are long enough for the method, and have a point between their ends."""
    disc = request.disc()
    method_km = P1812_SHORTEST_KM if request.propagation.method == "p1812" else SHORTEST_KM
    shortest_km = max(method_km, 2 * disc.step_km)
    reached = np.flatnonzero(disc.distance_km(cells.point) >= shortest_km)
    if not len(reached):
        message = f"Every cell is nearer than {shortest_km:g} km, where results start. Give a greater radius."
        raise InputError(message, "radius_km", code="out_of_range")
    return cells.only(reached)


def _part(sector: Sector, done: int, total: int) -> AreaPart:
    return AreaPart.model_validate({"done": done, "total": total} | sector.columns)


def _reply(request: AreaRequest, too_near: Cells, sectors: Iterable[Sector]) -> AreaReply:
    disc = request.disc()
    findings = TerrainFindings()
    warnings: list[Caveat] = []
    pieces: dict[str, list[Any]] = {}
    for sector in sectors:
        findings.add(sector.findings)
        warnings += sector.warnings
        for name, values in sector.columns.items():
            pieces.setdefault(name, []).append(values)
    columns: dict[str, Any] = {name: None if some[0] is None else np.concatenate(some) for name, some in pieces.items()}
    warnings = [caveat.within("propagation") for caveat in findings.warnings() + warnings]
    nearest_km = float(columns["sample_distance_km"].min())
    threshold = request.threshold()
    worst = None
    if threshold is not None and threshold.protects:
        worst = _with_near_cells(request, columns, too_near)
        message = (
            f"There is no result nearer than {nearest_km:g} km to the station, where the threshold is most likely to "
            "be missed. Only `worst_case` counts that ground."
        )
        warnings.append(Caveat(code="near_cells_not_judged", message=message))
    return AreaReply(
        **columns,
        **_figures(disc.cell_area_km2(columns["latitude_deg"]), columns["margin_db"]),
        worst_case=worst,
        quantity=request.shown_quantity(),
        frequency_mhz=request.propagation.frequency_mhz,
        time_percent=request.propagation.time_percent,
        threshold=_given_threshold(request),
        cell_count=len(columns["latitude_deg"]),
        too_near_cell_count=len(too_near.point),
        nearest_sample_km=nearest_km,
        radial_count=disc.radial_count,
        step_km=disc.step_km,
        tx_latitude_deg=request.latitude_deg,
        tx_longitude_deg=request.longitude_deg,
        grid=_grid(disc),
        method=_METHODS[request.propagation.method],
        supporting_methods=[] if request.antenna is None else [request.antenna.citation],
        warnings=once_each(warnings),
    )


def _with_near_cells(request: AreaRequest, columns: dict[str, Any], too_near: Cells) -> AreaWorstCase:
    """The figures for protection, if the cells without data have the loss of free space."""
    disc = request.disc()
    # The margin rises with the loss and the discrimination dB for dB, so any one cell gives the loss that is needed.
    needed_db = columns["basic_transmission_loss_db"][0] - columns["margin_db"][0]
    if columns["antenna_discrimination_db"] is not None:
        needed_db += columns["antenna_discrimination_db"][0]
    distance_km = np.maximum(disc.distance_km(too_near.point), disc.cell_km / 2)  # The station's own cell at its edge.
    near_db = free_space_loss_db(request.propagation.frequency_mhz, distance_km) - needed_db
    area_km2 = disc.cell_area_km2(np.append(columns["latitude_deg"], too_near.latitude_deg))
    figures = _figures(area_km2, np.append(columns["margin_db"], near_db))
    return AreaWorstCase(**{name: figures[name] for name in AreaWorstCase.model_fields})


def _given_threshold(request: AreaRequest) -> AreaThreshold | None:
    name = request.threshold_field()
    return None if name is None else AreaThreshold(field=name, limit=getattr(request, name))


def _figures(cell_area_km2: Array, margin_db: Array | None) -> dict[str, Any]:
    """The reply's areas and its worst margin. Without a threshold there is only the whole area."""
    whole_km2 = float(cell_area_km2.sum())
    if margin_db is None:
        judged = ("area_meeting_km2", "area_missing_km2", "area_meeting_percent", "worst_margin_db")
        return {"area_km2": whole_km2} | dict.fromkeys(judged)
    meeting_km2 = area_meeting_km2(margin_db, cell_area_km2)
    return {
        "area_km2": whole_km2,
        "area_meeting_km2": meeting_km2,
        "area_missing_km2": whole_km2 - meeting_km2,
        "area_meeting_percent": 100 * (meeting_km2 / whole_km2),
        "worst_margin_db": float(margin_db.min()),
    }


def _grid(disc: Disc) -> AreaGrid:
    half_height_deg = disc.row_count * disc.cell_height_deg / 2
    half_width_deg = disc.column_count * disc.cell_width_deg / 2
    centre_deg = disc.longitude_deg - 360 if disc.longitude_deg > 180 else disc.longitude_deg
    return AreaGrid(
        north_deg=disc.latitude_deg + half_height_deg,
        south_deg=disc.latitude_deg - half_height_deg,
        west_deg=centre_deg - half_width_deg,
        east_deg=centre_deg + half_width_deg,
        row_count=disc.row_count,
        column_count=disc.column_count,
    )
