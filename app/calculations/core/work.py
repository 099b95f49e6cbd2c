"""Counts the work that requests ask for, and refuses too much before any is done."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias

from app.domain.errors import LimitError
from app.settings import ENV_PREFIX, settings

Resource: TypeAlias = Literal["items", "log_events", "hf_predictions"]
"""Each has a setting named `max_<resource>`."""

Work: TypeAlias = Mapping[Resource, int]


def admit(works: Iterable[Work]) -> None:
    """Refuse work whose total is beyond a limit."""
    total: Counter[Resource] = Counter()
    for work in works:
        if work:
            total.update(work)
    for resource, amount in total.items():
        limit = getattr(settings(), f"max_{resource}")
        if amount > limit:
            raise LimitError(
                f"The request asks for {amount:,} {resource.replace('_', ' ')}; the limit is {limit:,}. "
                f"Split it, or raise {ENV_PREFIX}MAX_{resource.upper()}."
            )
