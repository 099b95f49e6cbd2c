"""Signs that a study has the wrong register, wrong coordinates or a wrong unit."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from app.calculations.core.models import Caveat
from app.calculations.interference.registers.link_table import LinkTable
from app.calculations.interference.registers.links import Link, LinkFields
from app.calculations.interference.registers.unusable import ends_km, has_any_near, may_matter
from app.domain.interference.links import position_km, rows_of
from app.domain.interference.misplacement import CORRECTIONS, ISOLATED_KM, Cover
from app.domain.interference.screening import Study


def register_caveats(study: Study, register: LinkTable, proposed: Sequence[LinkFields]) -> list[Caveat]:
    """The caveats about a study whose table has these rows: those of the register, and then the proposed ones."""
    return [
        *_channel_caveats(proposed),
        *_row_caveats(study, register),
        *_id_caveats(register),
        *_position_caveats(study, proposed),
    ]


def left_out_caveats(study: Study, left_out: LinkTable) -> list[Caveat]:
    """A warning if `leave_out` takes away rows that the proposal does not seem to replace."""
    rows = left_out.take(np.flatnonzero(~left_out.has("unreadable")))
    proposed = study.proposed
    if not rows or not len(proposed):
        return []
    places_km = position_km(*rows.places_deg().T)
    exists = ~np.isnan(places_km[:, 0])
    is_shared = np.zeros(len(exists), dtype=bool)
    is_shared[exists] = has_any_near(places_km[exists], ends_km(proposed), study.co_sited_km)
    elsewhere = np.flatnonzero(~is_shared.reshape(-1, 2).any(axis=1))
    if not elsewhere.size:
        return []
    message = (
        f"Rows that are left out share no site with the proposal: {elsewhere.size:,}, such as "
        f"{rows['id'][elsewhere[0]]!r}. The result holds only if they are off the air."
    )
    return [Caveat(code="rows_left_out", message=message, location="leave_out")]


def _channel_caveats(proposed: Sequence[LinkFields]) -> list[Caveat]:
    """A `Link` checks itself. One that is to be given a channel can be checked only once it has a frequency."""
    tuned = (link for link in proposed if not isinstance(link, Link))
    found = {(one.code, one.blocking): (link.id, one) for link in tuned for one in link.proposal_caveats()}
    named = (one.model_copy(update={"message": f"{name}: {one.message}"}) for name, one in found.values())
    return [caveat.within("proposed") for caveat in named]


def _row_caveats(study: Study, register: LinkTable) -> list[Caveat]:
    """One caveat for each kind of suspect row. It blocks only if such a row may be near the proposal."""
    suspects: dict[str, list[tuple[int, dict[str, Any]]]] = defaultdict(list)
    suspect_rows = np.flatnonzero(register.has("suspected_errors"))
    for row, text in zip(suspect_rows.tolist(), register["suspected_errors"][suspect_rows], strict=True):
        for error in json.loads(text):
            suspects[error["code"]].append((row, error))
    ids = register["id"]
    caveats = []
    for code, found in suspects.items():
        blocking = [(row, error) for row, error in found if error["blocking"]]
        rows = register.take(np.array([row for row, _ in blocking], dtype=np.intp))
        if code == "unusual_bandwidth":  # Such a row may have any bandwidth.
            rows = rows.with_columns({"bandwidth_hz": np.full(len(rows), np.nan)})
        near = list(compress(blocking, may_matter(rows, study)))
        row, first = (near or found)[0]
        message = f"{ids[row]}, {first['location']}: {first['message']}"
        if (count := len({ids[row] for row, _ in near or found})) > 1:
            message += f" {count:,} links are affected."
        caveat = Caveat(code=code, message=message, location="register")
        caveats.append(caveat if near else caveat.advisory())
    return caveats


def _id_caveats(register: LinkTable) -> list[Caveat]:
    repeated = [name for name, count in Counter(register["id"].tolist()).items() if count > 1]
    if not repeated:
        return []
    message = (
        f"Several rows of the register have the same id, such as {repeated[0]!r} ({len(repeated):,} such ids). "
        "All rows are used; tell them apart by the frequencies and places of a case."
    )
    return [Caveat(code="repeated_ids", message=message)]


def _position_caveats(study: Study, proposed: Sequence[LinkFields]) -> list[Caveat]:
    """A proposal far from every link gets an advisory caveat, or a blocking one if a typo would explain it."""
    ids = _ids_by_place(proposed)
    if not ids:
        return []
    register_km = ends_km(rows_of(study.links, slice(study.register_count)))
    places_deg = np.array(list(ids))
    # Most proposals have a station close by, and a quick search spares them the slow one below. It may report one that
    # is 3.5 times as far as it was asked for, so it is asked for a quarter of the distance.
    places_deg = places_deg[~has_any_near(position_km(*places_deg.T), register_km, ISOLATED_KM / 4)]
    if not len(places_deg):
        return []

    cover = Cover(register_km)
    latitude_deg, longitude_deg = places_deg.T
    reach_km = max(study.max_distance_km, ISOLATED_KM)
    if (found := cover.misplacement(latitude_deg, longitude_deg, reach_km)) is not None:
        latitude, longitude = places_deg[found.station].tolist()
        message = (
            f"The station of {ids[latitude, longitude]} at {latitude:g}°, {longitude:g}° is about "
            f"{found.distance_km:,.0f} km from the nearest of the register. With {CORRECTIONS[found.error]}, it would "
            f"be within {max(found.corrected_distance_km, 1):,.0f} km of one."
        )
        return [Caveat(code="far_from_register", message=message)]
    if cover.distance_km(latitude_deg, longitude_deg).max() <= reach_km:
        return []
    message = (
        f"A proposed station has no station of the register within {reach_km:g} km, on any frequency. Check its "
        "coordinates, and that the register covers its area."
    )
    return [Caveat(code="far_from_register", message=message).advisory()]


def _ids_by_place(links: Sequence[LinkFields]) -> dict[tuple[float, float], str | None]:
    """For the latitude and longitude of each station, the first link that has an end there."""
    ids: dict[tuple[float, float], str | None] = {}
    for link in links:
        for latitude, longitude in (
            (link.tx_latitude_deg, link.tx_longitude_deg),
            (link.rx_latitude_deg, link.rx_longitude_deg),
        ):
            if latitude is not None and longitude is not None:
                ids.setdefault((latitude, longitude), link.id)
    return ids
