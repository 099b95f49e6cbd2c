"""Finds the files of the data directory, records those that a result uses, and detects one that changes meanwhile.

Every reader gets its path from `path` or `peek`, which record the file's version. A missing file has a version too.
"""

import json
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeAlias, TypeVar

from app.domain.errors import BusyError
from app.settings import settings

ValueT = TypeVar("ValueT")
ArgumentsP = ParamSpec("ArgumentsP")
Version: TypeAlias = tuple[object, ...] | None
"""Differs when a file is replaced, or a folder gains or loses one. None for what is missing."""
Versions: TypeAlias = dict[str, Version]
"""By the names within the directory, such as `srtm/N38W078.hgt`."""

JOURNAL = ".journal.json"
"""Exists while an installation's files are renamed into place. It gives the temporary name of each."""


@dataclass
class Reads:
    """What a block of code has read."""

    versions: Versions = field(default_factory=dict)
    """Of each file that it looked for."""
    used: set[str] = field(default_factory=set)
    """The files whose content entered its result, also those of a package."""
    answers: dict[Hashable, Any] = field(default_factory=dict)


_reads: ContextVar[Reads | None] = ContextVar("data_reads", default=None)


def path(name: str) -> Path:
    """Where to read a file, which may be missing. The file counts as used."""
    note_used([name])
    return peek(name)


def peek(name: str) -> Path:
    """Where a file is, for a caller that only looks whether it exists or what it covers."""
    journal = read_journal()
    reads = _reads.get()
    if reads is not None and name not in reads.versions:
        reads.versions[name] = _version(name, journal)
    return _location(name, journal)


def note_used(names: Iterable[str]) -> None:
    """Record that the content of these files enters the result."""
    if (reads := _reads.get()) is not None:
        reads.used.update(names)


def names_used() -> frozenset[str]:
    """The files that have been used so far."""
    reads = _reads.get()
    return frozenset(() if reads is None else reads.used)


def version_read(name: str) -> Version:
    """The version of a file that the work is reading."""
    reads = _reads.get()
    versions = {} if reads is None else reads.versions
    if name not in versions:
        versions.update(versions_of(name))
    return versions[name]


def cached(maxsize: int) -> Callable[[Callable[ArgumentsP, ValueT]], Callable[ArgumentsP, ValueT]]:
    """`lru_cache` for a function of packaged data, which never changes. Its files count as used on a hit too."""

    def decorate(function: Callable[ArgumentsP, ValueT]) -> Callable[ArgumentsP, ValueT]:
        @lru_cache(maxsize)
        def with_names(*arguments: Any, **named: Any) -> tuple[ValueT, set[str]]:
            with recorded_reads() as reads:
                return function(*arguments, **named), reads.used

        @wraps(function)
        def noting_names(*arguments: ArgumentsP.args, **named: ArgumentsP.kwargs) -> ValueT:
            value, names = with_names(*arguments, **named)  # type: ignore[arg-type]
            note_used(names)
            return value

        return noting_names

    return decorate


def names_in(folder: str, suffix: str) -> list[str]:
    """The names of a folder's files of one type. The folder "" is the directory itself."""
    names = {name for name in read_journal() if name.rpartition("/")[0] == folder}
    names.update(f"{folder}/{file.name}".lstrip("/") for file in (settings().data_dir / folder).glob(f"*{suffix}"))
    return sorted(name for name in names if name.endswith(suffix))


def read_journal() -> dict[str, str]:
    """The temporary names of the files of an installation that is committed, and not yet all in place."""
    try:
        return dict(json.loads(_joined(settings().data_dir, JOURNAL).read_bytes()))
    except (OSError, ValueError):
        return {}


def versions_of(*names: str) -> Versions:
    """The present versions of some files or folders."""
    journal = read_journal() if names else {}
    return {name: _version(name, journal) for name in names}


def require_unchanged(earlier: Mapping[str, Version]) -> None:
    """Refuse to go on if a file no longer has the version that the work began with."""
    for name, version in versions_of(*earlier).items():
        if version != earlier[name]:
            raise BusyError(
                f"{name} in the data directory changed during the calculation, which would mix old and new data. "
                "Run it again.",
                code="data_changed",
            )


@contextmanager
def recorded_reads(resume: bool = False) -> Iterator[Reads]:
    """Records what the block reads. With `resume`, it continues the record of the block around it, if there is one."""
    reads = (_reads.get() if resume else None) or Reads()
    token = _reads.set(reads)
    try:
        yield reads
    finally:
        _reads.reset(token)


@contextmanager
def consistent_reads(resume: bool = False) -> Iterator[Versions]:
    """Gives the versions of the files that the block reads, and refuses its outcome if one has changed by its end."""
    with recorded_reads(resume) as reads:
        try:
            yield reads.versions
        except Exception:
            require_unchanged(reads.versions)  # The change may be the cause.
            raise
    require_unchanged(reads.versions)


def once(key: Hashable, look_up: Callable[[], ValueT]) -> ValueT:
    """What a look-up in the directory gives. Within `consistent_reads`, which detects any change, it runs only once."""
    reads = _reads.get()
    if reads is None:
        return look_up()
    if key not in reads.answers:
        reads.answers[key] = look_up()
    answer: ValueT = reads.answers[key]
    return answer


def with_names_read(function: Callable[..., ValueT], *arguments: Any) -> tuple[ValueT, list[str]]:
    """A function's value and the files that it read, for a caller in another process to check."""
    with consistent_reads() as read:
        return function(*arguments), list(read)


def _location(name: str, journal: Mapping[str, str]) -> Path:
    root = settings().data_dir
    if name in journal and (root / journal[name]).exists():
        return root / journal[name]
    return _joined(root, name)


@lru_cache(maxsize=1024)
def _joined(root: Path, name: str) -> Path:
    """Each profile looks up several files, and building their paths is much of that time."""
    return root / name


def _version(name: str, journal: Mapping[str, str]) -> Version:
    location = _location(name, journal)
    try:
        status = location.stat()
    except OSError:
        return None
    arriving = [one for one in journal if one.startswith(f"{name}/")]
    # A copy can keep the size and the time of modification, but not that of the last change of status.
    return str(location), status.st_size, status.st_mtime_ns, status.st_ctime_ns, *arriving
