"""The state column of a monitoring system's log: which rows are outages, and which row ends each."""

import re
from collections.abc import Sequence
from datetime import datetime
from enum import Enum
from itertools import groupby
from typing import NamedTuple

from app.formats.logs.polls import Timeline


class State(Enum):
    """What a row says of its source (up or down) or of its outage (open or closed). The value lists the words."""

    UP = "up|ok|online|available|operational|normal|reachable|connected|linkup"
    DOWN = (
        "down|offline|unavailable|unreachable|critical|failed|failure|outage|fault|alarm|raised|seems_down"
        "|disconnected|linkdown"
    )
    OPEN = (
        "open|problem|active|ongoing|unresolved|not_resolved|uncleared|not_cleared|still_down|firing|triggered|new"
        "|in_progress|investigating"
    )
    CLOSED = "closed|resolved|cleared|clear|recovered|recovery|restored|fixed|completed|done|ended|solved"
    OTHER = ""


def state_of(key: str) -> State:
    """The state that a word names, also as Nagios writes it: HOST DOWN (HARD)."""
    word = re.sub(r"^(host|service|node|link|interface|monitor)_|_(hard|soft|acknowledged)$", "", key)
    return next((state for state in State if word in state.value.split("|")), State.OTHER)


class Recoveries(NamedTuple):
    """How the up rows of a log end the others."""

    ends: list[datetime | None]
    """For each row, when its source is next up; None for an up row, and where the source stays down."""
    unpaired: list[int]
    """The indices of the up rows that end nothing."""


def recoveries(sources: Sequence[Timeline]) -> Recoveries:
    """Pair the rows of a log, source by source."""
    ends: list[datetime | None] = [None] * sum(len(source.rows) for source in sources)
    unpaired = []
    for rows, times, is_up in sources:
        waiting: list[int] = []
        for instant, simultaneous in groupby(range(len(rows)), key=times.__getitem__):
            # Down and up at one instant leave the state as it was, whatever the order of the two rows.
            for at in sorted(simultaneous, key=is_up.__getitem__, reverse=bool(waiting)):
                if not is_up[at]:
                    waiting.append(rows[at])
                    continue
                if not waiting:
                    unpaired.append(rows[at])
                for down in waiting:
                    ends[down] = instant
                waiting = []
    return Recoveries(ends, unpaired)
