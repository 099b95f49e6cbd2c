"""Opens a request's uploads, within a limit on all that they are read into."""

import json
from collections.abc import Mapping
from itertools import islice
from pathlib import Path

from app.domain.errors import LimitError
from app.formats.document import Document
from app.formats.files import among
from app.settings import ENV_PREFIX, settings

MAX_BODIES = 16
"""The files of one request may amount to this many times the limit on a body."""


class Uploads:
    """An `Opener`. A file is read anew wherever it is named, so without a limit a short plan could fill the memory.

    A file counts by its bytes and by the data in it, as JSON, since a zip or YAML's aliases can stand for much more.
    """

    def __init__(self, contents: Mapping[str, bytes]) -> None:
        self.request = Document({})
        """The document that names the files. What is read from them becomes its mounts."""
        self._open = among(contents)
        self._counted_mounts = 0
        self._size = 0

    def __call__(self, path: Path) -> bytes:
        """The content of an upload, unless those that were read before it are already too much."""
        mounts = self.request.mounts
        for mounted in islice(reversed(mounts.values()), len(mounts) - self._counted_mounts):
            self._size += len(json.dumps(mounted.value, default=str, skipkeys=True))
        self._counted_mounts = len(mounts)
        limit = MAX_BODIES * settings().max_body_bytes
        if self._size > limit:
            raise LimitError(
                f"The files amount to more than {limit:,} bytes, counting a file once for each reference to it. "
                f"Split the request, or raise {ENV_PREFIX}MAX_BODY_BYTES."
            )
        data = self._open(path)
        self._size += len(data)
        return data
