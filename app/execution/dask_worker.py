"""What a Dask worker does around a task."""

import pickle
from collections.abc import Callable
from typing import Any, TypeAlias

from app.domain.errors import RefusalError
from app.execution.installation import Installation
from app.execution.serialisation import CacheMissError, run_with_cache

Report: TypeAlias = tuple[str, Any]
"""How a task ended, and with what. It is a plain tuple, so that any version can read another's."""


def attempt(installation_digest: str, pickled: bytes) -> Report:
    """Run a task, if this is the installation that it is meant for. Files can change before it and during it."""
    try:
        here = Installation.here()
        if here.digest() == installation_digest:
            function, arguments = pickle.loads(pickled)
            value = run_with_cache(function, arguments)
            here = Installation.here()
            if here.digest() == installation_digest:
                return "done", value
        return "differs", vars(here)
    except CacheMissError:
        return "cache_miss", None
    except RefusalError as refusal:
        return "refused", refusal


def entry_point() -> Callable[[str, bytes], tuple[str, str, Report]]:
    """The function that Dask runs, which gives the worker's name, its address and its report.

    An inner function is pickled by value. So the scheduler needs no radiorel, and a worker without it can say so.
    """

    def radiorel(installation_digest: str, pickled: bytes) -> tuple[str, str, Any]:
        from distributed import get_worker

        worker = get_worker()
        try:
            from app.execution.dask_worker import attempt
        except ImportError as error:
            return str(worker.name), worker.address, ("not_installed", str(error))
        return str(worker.name), worker.address, attempt(installation_digest, pickled)

    return radiorel
