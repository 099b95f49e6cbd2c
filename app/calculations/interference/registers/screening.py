"""Proposed links against a register, and a register against itself."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.core.declaration import split_calculation
from app.calculations.core.rules import distinct
from app.calculations.core.splitting import Split, Task, unsplit
from app.calculations.core.work import Work
from app.calculations.interference.registers.examples import EARTH_STATION, PROPOSED, REGISTER, SETTINGS
from app.calculations.interference.registers.findings import reply_of
from app.calculations.interference.registers.installed import Register
from app.calculations.interference.registers.links import Link
from app.calculations.interference.registers.prepared import Prepared
from app.calculations.interference.registers.request import (
    REGISTER_DESCRIPTION,
    ListingStudy,
    with_a_field_named_register,
)
from app.calculations.interference.registers.screening_reply import ScreeningReply
from app.domain.arrays import Ints
from app.domain.interference.screening import Search, examine, searches_of
from app.domain.interference.tally import Tally, total_of

_MANY_ROWS = 20_000
"""Sending a larger register to other workers takes longer than a brief search of it."""
_FEW_PROPOSED = 100


@dataclass(frozen=True)
class Searches:
    """The searches of a request, each with the number of pairs that it will look at for each victim."""

    prepared: Prepared
    counted: list[tuple[Search, Ints]]

    @classmethod
    def of(cls, prepared: Prepared, *searches: Search) -> Self:
        """The pairs are counted, so that the work is known, but none is examined yet."""
        return cls(prepared, [(search, prepared.study.candidate_counts(search)) for search in searches])

    def work(self) -> Work:
        """The work of all the searches."""
        pairs = sum(int(counts.sum()) for _, counts in self.counted)
        return self.prepared.work(pairs, (search for search, _ in self.counted))

    def split(self) -> Split[Any, ScreeningReply]:
        """Tasks that each take some victims, so that every sum at a receiver is whole within one task."""
        tasks = []
        for search, counts in self.counted:
            parts = self.prepared.task_count(int(counts.sum()))
            # The victims are cut where the running count of pairs passes each equal part of the whole.
            cuts = np.searchsorted(np.cumsum(counts), counts.sum() * np.arange(1, parts) / parts)
            for start, stop in pairwise([0, *np.unique(cuts[cuts > 0]).tolist(), len(counts)]):
                some = replace(search, victims=search.victims[start:stop])
                tasks.append(Task(partial(examine, self.prepared.study, some), stop - start))
        study = self.prepared.study
        combine = partial(total_of, max_rows=study.max_listed)
        split = Split(tasks, partial(reply_of, self.prepared), shared=[study], combine=combine)
        is_brief = len(tasks) == len(self.counted)
        return unsplit(split.whole) if is_brief and self.prepared.register_count > _MANY_ROWS else split


with with_a_field_named_register():

    class ScreeningRequest(ListingStudy):
        """Proposed links or stations, and the register that they are to join."""

        proposed: list[Link] = Field(
            min_length=1, max_length=10_000, description="Proposed links or stations. A two-way link is two entries."
        )
        register: Register = Field(default_factory=list, min_length=1, description=REGISTER_DESCRIPTION)

        @model_validator(mode="after")
        def _is_named_once(self) -> Self:
            distinct((link.id for link in self.proposed), "proposed", "id")
            return self

        @cached_property
        def searches(self) -> Searches:
            """The proposal's transmitters into the register's receivers, and all transmitters into the proposal's."""
            prepared = self.prepare(
                self.register, self.proposed, lambda index: ("proposed", index), self.max_cases, self.list_within_db
            )
            return Searches.of(prepared, *searches_of(prepared.register_rows, prepared.proposed_rows))

        def work(self) -> Work:
            return self.searches.work()

        def rough_work(self) -> Work:
            return self.work_of_brief_search(self.max_cases) if len(self.proposed) <= _FEW_PROPOSED else {}

    class AuditRequest(ListingStudy):
        """A register."""

        register: Register = Field(default_factory=list, min_length=1, description=REGISTER_DESCRIPTION)

        @cached_property
        def searches(self) -> Searches:
            """Every row's transmitter into every other row's receiver."""
            prepared = self.prepare(self.register, [], lambda _: (), self.max_cases, self.list_within_db)
            return Searches.of(prepared, Search(prepared.register_rows, (prepared.register_rows,)))

        def work(self) -> Work:
            return self.searches.work()


@split_calculation(
    "interference/screening",
    examples={
        "A new hop at 7 GHz": SETTINGS | {"list_within_db": 30, "proposed": [PROPOSED], "register": REGISTER},
        "A receiving earth station": SETTINGS | {"proposed": [EARTH_STATION], "register": REGISTER},
    },
)
def screening(request: ScreeningRequest) -> Split[Tally, ScreeningReply]:
    """Screen proposed links against a register

    Whom the proposed links or stations disturb, and who disturbs them: each pair's I/N with its budget, worst first,
    and each victim's aggregate against its share under F.1094. Every pair that is not examined is accounted for.
    The criteria are those of F.758, and the rejection off the channel is that of SM.337.
    """
    return request.searches.split()


@split_calculation(
    "interference/audit",
    examples={"Six hops and an earth station": SETTINGS | {"register": [PROPOSED, *REGISTER, EARTH_STATION]}},
)
def audit(request: AuditRequest) -> Split[Tally, ScreeningReply]:
    """Audit a register

    Which links of a register disturb each other. Every pair is judged as in `interference/screening`, and the sum at
    each receiver holds all its interferers.
    The criteria are those of F.758, and the rejection off the channel is that of SM.337.
    """
    return request.searches.split()
