"""Takes the ground heights that a register leaves out from the installed terrain."""

from collections.abc import Sequence

import numpy as np

from app.calculations.core.models import Caveat
from app.calculations.interference.registers.links import RegisterRow
from app.calculations.propagation.terrain.caveats import TerrainFindings, surface_heights_m
from app.calculations.propagation.terrain.ground import GroundOptions
from app.datasets.srtm import tile_name


def with_ground(register: Sequence[RegisterRow], options: GroundOptions) -> tuple[list[RegisterRow], list[Caveat]]:
    """The rows with a ground height at each end, and the warnings. A row whose terrain is missing becomes unusable."""
    rows = list(register)
    wanted = [
        (index, f"{end}_ground_m", given[f"{end}_latitude_deg"], given[f"{end}_longitude_deg"])
        for index, given in enumerate(map(vars, rows))
        if given["unreadable"] is None and (given["tx_ground_m"] is None or given["rx_ground_m"] is None)
        for end in ("tx", "rx")
        if given[f"{end}_ground_m"] is None and given[f"{end}_latitude_deg"] is not None
    ]
    if not wanted:
        return rows, []
    latitude_deg, longitude_deg = np.array([place for _, _, *place in wanted], dtype=float).T
    longitude_deg = np.where(longitude_deg > 180, longitude_deg - 360, longitude_deg)
    ground = options.ground_at(latitude_deg, longitude_deg)
    is_found = ~np.isnan(ground.height_m)
    findings = TerrainFindings()
    heights_m = surface_heights_m(ground, np.ones(len(wanted), dtype=bool), is_found, findings)

    for at, (index, field, _, _) in enumerate(wanted):
        if rows[index] is register[index]:
            rows[index] = rows[index].model_copy()
        if is_found[at]:
            setattr(rows[index], field, float(heights_m[at]))
        elif rows[index].unreadable is None:
            tile = tile_name(int(latitude_deg[at] // 1), int(longitude_deg[at] // 1))
            gap = f"the terrain tile {tile} is not installed" if ground.is_missing[at] else "the terrain has a void"
            rows[index].unreadable = f"{field}: No height is given, and {gap}. Give it, or run radiorel data add."

    caveats = [*ground.warnings(), *findings.warnings()]
    if is_found.any():
        first = rows[wanted[is_found.argmax()][0]]
        message = (
            f"Ground heights were taken from the installed terrain for {is_found.sum():,} stations, such as in "
            f"{first.id!r}. On a summit or a slope, a rounded position gives a wrong height."
        )
        caveats.append(Caveat(code="ground_from_terrain", message=message))
    return rows, [caveat.within("register") for caveat in caveats]
