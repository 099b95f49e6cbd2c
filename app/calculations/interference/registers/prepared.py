"""A validated request, ready to be examined, and the estimate of its work."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from app.calculations.core.input_checks import Review
from app.calculations.core.models import Caveat, Method
from app.calculations.core.work import Work, seconds_of
from app.calculations.interference.registers.coverage import Coverage
from app.calculations.interference.registers.screening_reply import UnusableRow
from app.domain.interference.screening import Search, Study

_TASK_S = 0.5
"""About how long one task should run."""
_CASES_PER_TASK = 50_000
"""About how many cases one task may return. They take 8 MB, and pass through the serving process."""


@dataclass(frozen=True)
class Prepared:
    """A request as a study. Its table has the register's usable rows first, and then the proposed ones."""

    study: Study
    ids: list[str]
    unusable: list[UnusableRow]
    review: Review
    methods: list[Method]
    warnings: list[Caveat]
    coverage: Coverage
    is_share_given: bool
    """Whether the request states `fixed_service_allowed_percent`."""

    def accepts(self, code: str) -> bool:
        """Whether the request accepts a kind of caveat."""
        return code in self.review.accepted.get("", ())

    def waives(self, code: str) -> bool:
        """Whether a kind of pair cannot block. Whoever accepts the pairs on one site has assessed its isolation."""
        return self.accepts(code) or (code == "high_low_clash" and self.accepts("co_sited_pairs"))

    @property
    def register_count(self) -> int:
        """How many rows of the register take part."""
        return self.study.register_count

    @property
    def register_rows(self) -> range:
        """The rows of the register."""
        return range(self.register_count)

    @property
    def proposed_rows(self) -> range:
        """The rows of the proposal."""
        return range(self.register_count, len(self.ids))

    def pair_count(self, searches: Iterable[Search]) -> int:
        """How many pairs some searches will look at. None is examined yet."""
        return sum(int(self.study.candidate_counts(search).sum()) for search in searches)

    def work(self, pairs: int, searches: Iterable[Search] = (), lists: int = 1) -> Work:
        """The work of examining so many pairs, and of the checks without terrain that their searches add.

        The reply has `lists` lists of cases.
        """
        checked = sum(map(self.study.checked_count, searches))
        listed = min(pairs, lists * self.study.max_listed)
        work: Work = {"links": len(self.ids) + len(self.unusable), "pairs": pairs + checked, "listed_cases": listed}
        return work if self.study.terrain is None else {**work, "terrain_pairs": pairs}

    def task_count(self, pairs: int) -> int:
        """How many tasks should share this many pairs. Reading the links and listing the cases are not shared."""
        shared_s = seconds_of({**self.work(pairs), "links": 0, "listed_cases": 0})
        for_memory = pairs / _CASES_PER_TASK if self.study.max_listed > _CASES_PER_TASK else 1
        return math.ceil(max(1, shared_s / _TASK_S, for_memory))
