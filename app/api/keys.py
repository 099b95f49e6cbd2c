"""Optional API keys, as a dependency of every route under /v1."""

import hashlib
import hmac
from collections.abc import Iterable

from fastapi.requests import HTTPConnection
from fastapi.security import APIKeyHeader

from app.domain.errors import UnauthorizedError
from app.settings import settings


class Keys:
    """With no keys, everyone may call."""

    def __init__(self, keys: Iterable[str] = ()) -> None:
        self._digests = [hashlib.sha256(key.encode()).digest() for key in keys]

    def require(self, request: HTTPConnection) -> None:
        """Refuse a request without a known key. Digests of one length are compared, all of them, in constant time."""
        if not self._digests:
            return
        offered = _offered_key(request)
        digest = hashlib.sha256(offered.strip().encode()).digest()
        matches = [hmac.compare_digest(digest, known) for known in self._digests]
        if not any(matches):
            problem = "Invalid API key" if offered else "This service needs an API key"
            raise UnauthorizedError(
                f"{problem}. Send a key in the X-API-Key header. For the command, set RADIOREL_API_KEY."
            )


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
        state.radiorel_keys = Keys(settings().accepted_keys())
    state.radiorel_keys.require(request)


class _RequireKey(APIKeyHeader):
    async def __call__(self, request: HTTPConnection) -> None:
        check_key(request)


require_key = _RequireKey(
    name="X-API-Key", scheme_name="ApiKey", description="Needed only if the operator has set keys."
)
"""Override it to put another kind of authentication in its place."""
