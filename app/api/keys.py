"""Optional API keys, as a dependency of every route under /v1."""

import hashlib
import hmac
import logging
from dataclasses import dataclass
from pathlib import Path

from fastapi.requests import HTTPConnection
from fastapi.security import APIKeyHeader

from app.domain.errors import InputError, UnauthorizedError
from app.execution.jobs.records import NO_KEY
from app.settings import Settings, settings

CALLER = "radiorel.caller"
"""Where a request's scope holds its `Caller`, once its key has been accepted."""

log = logging.getLogger("radiorel")


@dataclass(frozen=True)
class Caller:
    """Who has sent a request. Neither field holds the key."""

    name: str | None
    """For the log. None on a service without keys."""
    owner: str
    """Of jobs. It is the same after a restart, on each replica, and for all keys of one name."""


ANONYMOUS = Caller(None, NO_KEY)


class Keys:
    """The keys of some settings, kept up with their file. With no keys, everyone may call."""

    def __init__(self, source: Settings | None = None) -> None:
        self._source = source
        self._file = source.api_keys_file if source else None
        self._version = _version_of(self._file)
        self._callers = self._read()

    def require(self, request: HTTPConnection) -> Caller:
        """Refuse a request without a known key. Digests of one length are compared, all of them, in constant time."""
        if not self._callers:
            return ANONYMOUS
        self._reload_if_changed()
        offered = _offered_key(request)
        digest = hashlib.sha256(offered.strip().encode()).digest()
        matches = [known for its_digest, known in self._callers.items() if hmac.compare_digest(digest, its_digest)]
        if not matches:
            problem = "Invalid API key" if offered else "This service needs an API key"
            raise UnauthorizedError(
                f"{problem}. Send a key in the X-API-Key header. For the command, set RADIOREL_API_KEY."
            )
        return matches[0]

    def _read(self) -> dict[bytes, Caller]:
        callers = {}
        for number, (key, name) in enumerate(self._source.accepted_keys().items() if self._source else (), 1):
            digest = hashlib.sha256(key.encode()).digest()
            # The log gets no digest, since guesses at a weak key could be tried against it.
            owner = f"name:{name}" if name else f"key:{digest.hex()}"
            callers[digest] = Caller(name or f"unnamed-{number}", hashlib.sha256(owner.encode()).hexdigest())
        return callers

    def _reload_if_changed(self) -> None:
        """A file without a key is refused like a broken one, so no reload opens the service."""
        if (version := _version_of(self._file)) == self._version:
            return
        self._version = version
        try:
            self._callers = self._read()
        except InputError as error:
            log.error("The keys were not reloaded, and the earlier ones stay valid. %s", error.faults[0].message)
        else:
            log.warning("The keys were reloaded: %d are valid.", len(self._callers))


def _version_of(file: Path | None) -> object:
    """Differs once the file has been written, replaced or removed, or its permissions have changed."""
    if file is None:
        return None
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _offered_key(request: HTTPConnection) -> str:
    """The key in X-API-Key, or else the bearer token. It is empty if there is neither."""
    if key := request.headers.get("x-api-key"):
        return key
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token if scheme.lower() == "bearer" else ""


def check_key(request: HTTPConnection) -> None:
    """Reject a request without one of its application's keys."""
    state = request.app.state
    if not hasattr(state, "radiorel_keys"):
        state.radiorel_keys = Keys(settings())
    if CALLER not in request.scope:
        request.scope[CALLER] = state.radiorel_keys.require(request)


def caller(request: HTTPConnection) -> Caller:
    """Who has sent a request, which is rejected without a key. Other authentication may put its own in the scope."""
    if require_key not in request.app.dependency_overrides:
        check_key(request)
    known: Caller = request.scope.get(CALLER, ANONYMOUS)
    return known


class _RequireKey(APIKeyHeader):
    async def __call__(self, request: HTTPConnection) -> None:
        check_key(request)


require_key = _RequireKey(
    name="X-API-Key", scheme_name="ApiKey", description="Needed only if the operator has set keys."
)
"""Override it to put another kind of authentication in its place."""
