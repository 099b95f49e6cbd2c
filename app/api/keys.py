"""Optional API keys."""

import hashlib
import hmac
from collections.abc import Iterable, Mapping

from app.domain.errors import UnauthorizedError


class Keys:
    """With no keys, everyone may call."""

    def __init__(self, keys: Iterable[str] = ()) -> None:
        self._digests = [hashlib.sha256(key.encode()).digest() for key in keys]

    def require(self, headers: Mapping[bytes, bytes]) -> None:
        """Refuse a request without a known key. Digests of one length are compared, all of them, in constant time."""
        if self._digests:
            scheme, _, token = headers.get(b"authorization", b"").partition(b" ")
            offered = headers.get(b"x-api-key") or (token if scheme.lower() == b"bearer" else b"")
            digest = hashlib.sha256(offered.strip()).digest()
            if not sum(hmac.compare_digest(digest, known) for known in self._digests):
                problem = "The API key is not known" if offered else "This service needs an API key"
                raise UnauthorizedError(f"{problem}. Send one as X-API-Key; the command takes RADIOREL_API_KEY.")
