"""Connects to a Dask cluster, if one is set. Dask is an optional extra, and is imported only then."""

from importlib.util import find_spec

from app.domain.errors import InputError
from app.execution.executors import Executor
from app.settings import ENV_PREFIX, settings


def require_dask() -> None:
    """Refuse a scheduler's address on an installation that could not use it."""
    if settings().dask_scheduler is not None and find_spec("distributed") is None:
        raise InputError(
            f"--scheduler and {ENV_PREFIX}DASK_SCHEDULER need Dask, which is not installed. "
            "In radiorel's source folder, run: pip install '.[dask]'"
        )


def cluster_executor() -> Executor | None:
    """A new executor for the cluster, or None if none is set. It connects at its first task. The caller closes it."""
    address = settings().dask_scheduler
    if address is None:
        return None
    require_dask()
    from app.execution.dask_executor import Cluster

    return Cluster(address)
