"""A request under /v1 and its reply, as plain values that can go to any thread or process."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True, slots=True)
class Call:
    """A request, with its body not yet parsed."""

    name: str
    body: bytes
    content_type: str = ""
    form: str = "json"
    """The format of the reply."""
    query: Mapping[str, str] = field(default_factory=dict)
    """The query parameters other than `format`."""
    save: "Callable[[Any], RawReply] | None" = None
    """For a job: takes the merged reply, in place of rendering it."""
    load: "Callable[[Call], RawReply] | None" = None
    """For a job's result: renders the saved reply, in place of computing one."""
    folder: Path | None = None
    """Where a large reply is written. Without a folder it is held in memory."""

    def fingerprint(self) -> object:
        """Identifies the call in a checkpoint. The body includes the content of each file that the request names."""
        return self.name, hashlib.sha256(self.body).hexdigest(), self.form, sorted(self.query.items())


@dataclass(frozen=True, slots=True)
class RawReply:
    """A rendered reply."""

    status: int
    media_type: str
    body: bytes
    headers: Mapping[str, str] = field(default_factory=dict)
    body_file: Path | None = None
    """A gzip file in the call's folder, which holds a large body in place of `body`."""
    unpacked_bytes: int = 0
    """The length of a compressed body: the one in that file, or a `body` that is `Packed`."""
