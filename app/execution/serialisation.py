"""Values on their way between processes, and the parcels that many of them share.

A parcel, such as the register of an audit, is packed once and known by its digest. An executor sends a task without
its parcels. A worker that lacks them says so, is sent them, and keeps them for the tasks that follow.
"""

import copy
import hashlib
import io
import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, TypeAlias, TypeVar

import cloudpickle

ValueT = TypeVar("ValueT")
Parcels: TypeAlias = dict[str, bytes]
"""Packed values by their digests."""

MOST_KEPT_BYTES = 256 * 2**20
"""Beyond this, a worker drops the parcels that it has not used for longest."""


class Shared:
    """The objects that the tasks of one split share, each packed once."""

    def __init__(self, values: Sequence[Any]) -> None:
        self.parcels: Parcels = {}
        self.digests_by_id: dict[int, str] = {}
        self._values = values  # An id stands for its object only while that lives.
        for value in values:
            packed = cloudpickle.dumps(value)
            digest = hashlib.sha256(packed).hexdigest()
            self.parcels[digest] = packed
            self.digests_by_id[id(value)] = digest


class Sealed(Generic[ValueT]):
    """A value that the serving process only passes on. To unpack it there would hold up light requests."""

    def __init__(self, value: ValueT, shared: Shared | None = None) -> None:
        self.parcels: Parcels = {}
        if shared is None or not shared.parcels:
            self._packed: bytes = cloudpickle.dumps(value)
            return
        file = io.BytesIO()
        packer = _Packer(file, shared)
        packer.dump(value)
        self._packed = file.getvalue()
        self.parcels = packer.used

    def open(self) -> ValueT:
        """The value. It has its own copy of what is shared, so no task can leave anything behind for another."""
        value: ValueT = _Unpacker(self._packed, self.parcels).load()
        return value

    def with_parcels(self, parcels: Parcels) -> "Sealed[ValueT]":
        """The same, with the contents of its parcels taken from these. One that is not among them is left empty."""
        other = copy.copy(self)
        other.parcels = {digest: parcels.get(digest, b"") for digest in self.parcels}
        return other


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO, shared: Shared) -> None:
        super().__init__(file)
        self._shared = shared
        self.used: Parcels = {}

    def persistent_id(self, value: Any) -> str | None:
        digest = self._shared.digests_by_id.get(id(value))
        if digest is not None:
            self.used[digest] = self._shared.parcels[digest]
        return digest


class _Unpacker(pickle.Unpickler):
    def __init__(self, packed: bytes, parcels: Parcels) -> None:
        super().__init__(io.BytesIO(packed))
        self._opened = {digest: pickle.loads(parcel) for digest, parcel in parcels.items()}

    def persistent_load(self, digest: str) -> Any:
        return self._opened[digest]


class LacksParcelsError(Exception):
    """The worker has not got the parcels of a task, and has not begun it."""


_kept: OrderedDict[str, bytes] = OrderedDict()
_keeping = threading.Lock()


def parcels_of(arguments: Iterable[Any]) -> Parcels:
    """The parcels of those arguments that are sealed."""
    return {digest: parcel for one in arguments if isinstance(one, Sealed) for digest, parcel in one.parcels.items()}


def without_parcels(arguments: Iterable[Any]) -> tuple[Any, ...]:
    """The arguments as they are sent to a worker."""
    return _with_parcels(arguments, {})


def keep(parcels: Parcels) -> None:
    """In a worker: keep these, whatever their size, and as many of the earlier ones as there is room for."""
    with _keeping:
        for digest, parcel in parcels.items():
            _kept[digest] = parcel
            _kept.move_to_end(digest)
        while len(_kept) > len(parcels) and sum(map(len, _kept.values())) > MOST_KEPT_BYTES:
            _kept.popitem(last=False)


def lacking(digests: Iterable[str]) -> list[str]:
    """In a worker: those of the parcels that it does not have."""
    return [digest for digest in digests if digest not in _kept]


def run_with_kept(function: Callable[..., ValueT], arguments: Sequence[Any], sent: Parcels | None = None) -> ValueT:
    """In a worker: the function's value for arguments that came without their parcels."""
    if sent:
        keep(sent)
    parcels = {}
    with _keeping:
        for digest in parcels_of(arguments):
            if digest not in _kept:
                raise LacksParcelsError
            _kept.move_to_end(digest)
            parcels[digest] = _kept[digest]
    return function(*_with_parcels(arguments, parcels))


def _with_parcels(arguments: Iterable[Any], parcels: Parcels) -> tuple[Any, ...]:
    return tuple(one.with_parcels(parcels) if isinstance(one, Sealed) else one for one in arguments)
