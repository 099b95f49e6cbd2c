"""Loads what the first requests would otherwise wait for."""

from contextlib import suppress
from importlib import import_module

from app.api.operations import PLAN_CHECK, operations
from app.datasets import store
from app.datasets.ionosphere import month_coefficients
from app.datasets.kinds import ClimateMap, Kind
from app.datasets.maps.layers import FAMILIES, GROUND, Family
from app.domain.errors import MissingDataError
from app.domain.propagation.hf.geomagnetism import magnetic_maps


def load_data() -> dict[str, str]:
    """Load the coefficients and the installed files, and give the state of each kind. A damaged file is refused.

    The climate maps are left until a request needs them.
    """
    for month in range(1, 13):
        _ = month_coefficients(month).fof2
    magnetic_maps()
    states = {kind.name: _load(kind) for kind in store.ALL_KINDS}
    states[GROUND.kind.name] = "installed" if store.is_installed(GROUND.kind) else "not installed"
    return states | {family.name: _family_state(family) for family in FAMILIES}


def _family_state(family: Family) -> str:
    found = [store.is_installed(layer.kind) for layer in family.layers.values()]
    return "installed" if all(found) else "partly installed" if any(found) else "not installed"


def _load(kind: Kind) -> str:
    if not store.is_installed(kind):
        return "not installed"
    if isinstance(kind, ClimateMap):
        return "installed"
    store.load(kind)
    return "loaded"


def preload() -> None:
    """Load the data. A damaged file is left for /readyz and its routes to report.

    A route's validators take some milliseconds to build, so they are left to its first request.
    """
    with suppress(MissingDataError):
        load_data()


def preload_worker() -> None:
    """Load what any request needs. A worker imports a calculation when it first gets one, and never FastAPI."""
    import_module("app.api.pipeline")
    operations()[PLAN_CHECK]
    preload()
