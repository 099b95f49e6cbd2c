"""Requests that offer `Upgrade: h2c`, as those of Java's HttpClient and of `curl --http2` do.

A server may ignore the offer and reply in HTTP/1.1 (RFC 9110 section 7.8). uvicorn does so with the parser h11. With
httptools, which it prefers where that is installed, it loses the request's body. So we do not install httptools.
"""

import logging
import sys

_UPGRADE_WARNINGS = ("Unsupported upgrade request", "No supported WebSocket library")


def accept_upgrade_offers() -> None:
    """Keep uvicorn from logging each offer, and warn once if it runs with the parser that cannot take them."""
    logging.getLogger("uvicorn.error").addFilter(_is_not_upgrade_warning)
    if "uvicorn.protocols.http.httptools_impl" in sys.modules:
        logging.getLogger("radiorel").warning(
            "uvicorn runs with httptools, which loses the body of a POST from Java's HttpClient or curl --http2. "
            "Start it with --http h11, use radiorel serve, or uninstall httptools."
        )


def _is_not_upgrade_warning(record: logging.LogRecord) -> bool:
    return not str(record.msg).startswith(_UPGRADE_WARNINGS)
