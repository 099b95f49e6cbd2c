"""Pickles values for other processes, and caches in each worker the data that many tasks share.

Shared data, such as the register of an audit, is pickled once and identified by its digest. An executor sends a task
without it. On a cache miss the worker is sent the data, and caches it for later tasks.
"""

import copy
import hashlib
import io
import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, Generic, Self, TypeAlias, TypeVar

import cloudpickle

ValueT = TypeVar("ValueT")
SharedData: TypeAlias = dict[str, bytes]
"""Pickled objects by their digests."""

MAX_CACHE_BYTES = 256 * 2**20
"""Beyond this, a worker evicts the least recently used data."""


class SharedObjects:
    """The objects that the tasks of one split share, each pickled once."""

    def __init__(self, values: Sequence[Any]) -> None:
        self.data: SharedData = {}
        self.digests_by_id: dict[int, str] = {}
        self._values = values  # An id is unique only while its object lives.
        for value in values:
            pickled = cloudpickle.dumps(value)
            digest = hashlib.sha256(pickled).hexdigest()
            self.data[digest] = pickled
            self.digests_by_id[id(value)] = digest


class Serialised(Generic[ValueT]):
    """A pickled value that the server process only forwards. Unpickling it there would delay light requests."""

    _file: Path | None = None

    def __init__(self, value: ValueT, shared: SharedObjects | None = None) -> None:
        self.shared_data: SharedData = {}
        if shared is None or not shared.data:
            self._pickled: bytes = cloudpickle.dumps(value)
            return
        file = io.BytesIO()
        pickler = _Pickler(file, shared)
        pickler.dump(value)
        self._pickled = file.getvalue()
        self.shared_data = pickler.used

    def load(self) -> ValueT:
        """The value. It gets its own copy of the shared objects, so that no task can affect another."""
        with self._file.open("rb") if self._file else io.BytesIO(self._pickled) as file:
            value: ValueT = _Unpickler(file, self.shared_data).load()
        return value

    @property
    def size(self) -> int:
        """The length of the pickle."""
        return self._file.stat().st_size if self._file else len(self._pickled)

    def in_file(self, path: Path) -> Self:
        """The same, kept in a file that any process of this machine can load. If it cannot be written, it stays."""
        try:
            path.write_bytes(self._pickled)
        except OSError:
            with suppress(OSError):
                path.unlink()
            return self
        other = copy.copy(self)
        other._pickled = b""
        other._file = path
        return other

    def take(self) -> ValueT:
        """The value, for the last time: its file is deleted."""
        value = self.load()
        if self._file:
            self._file.unlink()
        return value

    def with_shared_data(self, data: SharedData) -> "Serialised[ValueT]":
        """A copy that takes its shared data from `data`. Entries that are missing there are left empty."""
        other = copy.copy(self)
        other.shared_data = {digest: data.get(digest, b"") for digest in self.shared_data}
        return other


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO, shared: SharedObjects) -> None:
        super().__init__(file)
        self._shared = shared
        self.used: SharedData = {}

    def persistent_id(self, value: Any) -> str | None:
        digest = self._shared.digests_by_id.get(id(value))
        if digest is not None:
            self.used[digest] = self._shared.data[digest]
        return digest


class _Unpickler(pickle.Unpickler):
    def __init__(self, file: IO[bytes], data: SharedData) -> None:
        super().__init__(file)
        self._objects = {digest: pickle.loads(entry) for digest, entry in data.items()}

    def persistent_load(self, digest: str) -> Any:
        return self._objects[digest]


class CacheMissError(Exception):
    """The worker does not have a task's shared data, and has not started the task."""


_cache: OrderedDict[str, bytes] = OrderedDict()
_cache_lock = threading.Lock()


def shared_data_of(arguments: Iterable[Any]) -> SharedData:
    """The shared data that the serialised arguments refer to."""
    serialised = (one for one in arguments if isinstance(one, Serialised))
    return {digest: entry for one in serialised for digest, entry in one.shared_data.items()}


def without_shared_data(arguments: Iterable[Any]) -> tuple[Any, ...]:
    """The arguments as they are sent to a worker."""
    return _with_shared_data(arguments, {})


def add_to_cache(data: SharedData) -> None:
    """In a worker: cache this data, whatever its size, and evict older entries to make room."""
    with _cache_lock:
        for digest, entry in data.items():
            _cache[digest] = entry
            _cache.move_to_end(digest)
        while len(_cache) > len(data) and sum(map(len, _cache.values())) > MAX_CACHE_BYTES:
            _cache.popitem(last=False)


def missing_from_cache(digests: Iterable[str]) -> list[str]:
    """In a worker: the digests that are not in its cache."""
    return [digest for digest in digests if digest not in _cache]


def run_with_cache(function: Callable[..., ValueT], arguments: Sequence[Any], sent: SharedData | None = None) -> ValueT:
    """In a worker: call a function whose arguments came without their shared data."""
    if sent:
        add_to_cache(sent)
    data = {}
    with _cache_lock:
        for digest in shared_data_of(arguments):
            if digest not in _cache:
                raise CacheMissError
            _cache.move_to_end(digest)
            data[digest] = _cache[digest]
    return function(*_with_shared_data(arguments, data))


def _with_shared_data(arguments: Iterable[Any], data: SharedData) -> tuple[Any, ...]:
    return tuple(one.with_shared_data(data) if isinstance(one, Serialised) else one for one in arguments)
