"""Takes the ground heights that a register leaves out from the installed terrain."""

import numpy as np

from app.calculations.core.models import Caveat
from app.calculations.interference.registers.link_table import LinkTable
from app.calculations.propagation.terrain.caveats import TerrainFindings, surface_heights_m
from app.calculations.propagation.terrain.ground import GroundOptions
from app.datasets.terrain.srtm import tile_name

_FIELDS = ("tx_ground_m", "rx_ground_m")


def with_ground(register: LinkTable, options: GroundOptions) -> tuple[LinkTable, list[Caveat]]:
    """The rows with a ground height at each end, and the warnings. A row whose terrain is missing becomes unusable."""
    lacks = [register.has(f"{end}_latitude_deg") & ~register.has(f"{end}_ground_m") for end in ("tx", "rx")]
    rows, ends = np.nonzero(np.column_stack(lacks) & ~register.has("unreadable")[:, None])
    if not rows.size:
        return register, []
    latitude_deg, longitude_deg = register.places_deg()[2 * rows + ends].T
    longitude_deg = np.where(longitude_deg > 180, longitude_deg - 360, longitude_deg)
    ground = options.ground_at(latitude_deg, longitude_deg)
    is_found = ~np.isnan(ground.height_m)
    findings = TerrainFindings()
    heights_m = surface_heights_m(ground, np.ones(len(rows), dtype=bool), is_found, findings)

    ground_m = np.column_stack([register[field] for field in _FIELDS])
    ground_m[rows[is_found], ends[is_found]] = heights_m[is_found]
    reasons = register["unreadable"].copy()
    for at in np.flatnonzero(~is_found).tolist():
        if reasons[rows[at]] is None:
            tile = tile_name(int(latitude_deg[at] // 1), int(longitude_deg[at] // 1))
            gap = f"the terrain tile {tile} is not installed" if ground.is_missing[at] else "the terrain has a void"
            field = _FIELDS[ends[at]]
            reasons[rows[at]] = f"{field}: No height is given, and {gap}. Give it, or run radiorel data add."
    columns = dict(zip(_FIELDS, ground_m.T, strict=True), unreadable=reasons)

    caveats = [*ground.warnings(), *findings.warnings()]
    if is_found.any():
        first_id = register["id"][rows[is_found.argmax()]]
        message = (
            f"Ground heights were taken from the installed terrain for {is_found.sum():,} stations, such as in "
            f"{first_id!r}. On a summit or a slope, a rounded position gives a wrong height."
        )
        caveats.append(Caveat(code="ground_from_terrain", message=message))
    return register.with_columns(columns), [caveat.within("register") for caveat in caveats]
