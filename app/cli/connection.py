"""The connection to a remote service: its proxy, its certificates and its key."""

import ipaddress
import os
import ssl
import urllib.request

import httpx
import truststore

from app.domain.errors import RefusalError

TIMEOUT = httpx.Timeout(900, connect=10)
TRUST_ADVICE = "The certificate must be for that name, from an authority in the system's store or in SSL_CERT_FILE."


def remote_client(url: str, key: str, headers: dict[str, str]) -> httpx.AsyncClient:
    """A client for the service at a URL. Only the settings that concern that URL are read."""
    try:
        address = httpx.URL(url)
    except httpx.InvalidURL as error:
        raise RefusalError(f"{url} is not a URL: {error}.", code="unreachable") from None
    if key:
        if not key.isascii() or not key.isprintable():
            raise RefusalError("The API key must be printable ASCII. Check --api-key or RADIOREL_API_KEY.")
        headers = headers | {"X-API-Key": key}
    proxy = proxy_for(address)
    verify = _certificates() if address.scheme == "https" else True
    try:
        return httpx.AsyncClient(
            base_url=address, headers=headers, timeout=TIMEOUT, proxy=proxy, verify=verify, trust_env=False
        )
    except (ImportError, ValueError, httpx.InvalidURL):
        # The proxy's URL may hold a password, so it is not shown.
        message = (
            f"The proxy in {address.scheme.upper()}_PROXY or ALL_PROXY cannot be used. Name an HTTP proxy, add "
            f"{address.host} to NO_PROXY, or for SOCKS install httpx[socks]."
        )
        raise RefusalError(message, code="unreachable") from None


def is_untrusted(error: BaseException) -> bool:
    """Whether a connection failed for the server's certificate, which a retry would not fix."""
    cause: BaseException | None = error
    while cause is not None:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return True
        cause = cause.__cause__ or cause.__context__
    return False


def proxy_for(address: httpx.URL) -> str | None:
    """The proxy that the environment or the system sets for an address. This machine is never reached through one."""
    if not address.host or _is_this_machine(address.host) or urllib.request.proxy_bypass(address.netloc.decode()):
        return None
    proxies = urllib.request.getproxies()
    proxy = proxies.get(address.scheme) or proxies.get("all")
    if proxy is None or "://" in proxy:
        return proxy
    return f"http://{proxy}"


def _is_this_machine(host: str) -> bool:
    try:
        number = ipaddress.ip_address(host)
    except ValueError:
        return host.rstrip(".").rpartition(".")[2] == "localhost"
    return number.is_loopback or number.is_unspecified


def _certificates() -> ssl.SSLContext:
    """Those that SSL_CERT_FILE or SSL_CERT_DIR names, or else the system's, among which is a company's own."""
    file = os.environ.get("SSL_CERT_FILE")
    folder = os.environ.get("SSL_CERT_DIR")
    if not file and not folder:
        return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        return ssl.create_default_context(cafile=file or None, capath=folder or None)
    except OSError as error:
        message = f"SSL_CERT_FILE: Cannot read certificates from {file}: {error.strerror}."
        raise RefusalError(message, code="unreachable") from None
