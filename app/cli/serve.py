"""`radiorel serve`: runs the service under uvicorn."""

import os
import signal
import socket
import sys
import tempfile
from argparse import Namespace
from contextlib import ExitStack

import uvicorn
from uvicorn.importer import import_from_string

from app.cli.loading import loading_code
from app.domain.errors import InputError
from app.execution.cluster import require_dask
from app.settings import settings

_APPLICATION = "app.main:app"
_KEEP_ALIVE_S = 75
"""Longer than a proxy keeps an idle connection, so that the proxy is the one to close it."""
_HEALTH_CHECK_S = 60
"""uvicorn kills a process that is silent for so long. Its own 5 s are too few for a start on a busy machine."""


def run(arguments: Namespace) -> int:
    """Serve until stopped."""
    if arguments.workers < 1:
        raise InputError("--workers must be 1 or more.")
    if not arguments.host.strip():  # A socket would take it for every interface.
        raise InputError("--host is empty. Give an address, such as 127.0.0.1, or 0.0.0.0 for every interface.")
    settings().accepted_keys()  # Bad keys are refused here, in plain words, before any process starts.
    require_dask()
    host = arguments.host
    port = _free_port(host, arguments.port)
    address = f"http://[{host}]:{port}" if _is_ipv6(host) else f"http://{host}:{port}"
    print(f"radiorel is at {address} (Swagger UI: {address}/docs)", flush=True)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # uvicorn passes it on once it has finished.
    with ExitStack() as stack:
        if arguments.workers > 1:
            # Windows refuses to delete a file that a process still has open.
            metrics_folder = tempfile.TemporaryDirectory(prefix="radiorel-", ignore_cleanup_errors=True)
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = stack.enter_context(metrics_folder)
        else:
            with loading_code():
                import_from_string(_APPLICATION)
        uvicorn.run(
            _APPLICATION,
            host=host,
            port=port,
            workers=arguments.workers,
            http="h11",  # See api/upgrades.py.
            ws="none",
            log_config=None,
            access_log=False,
            server_header=False,
            proxy_headers=False,
            timeout_worker_healthcheck=_HEALTH_CHECK_S,
            timeout_keep_alive=_KEEP_ALIVE_S,
            timeout_graceful_shutdown=int(settings().deadline_s) + 5,
        )
    return 0


def _is_ipv6(host: str) -> bool:
    return ":" in host


def _free_port(host: str, port: int) -> int:
    """That port if it is free, or for 0 one that the system chooses."""
    family = socket.AF_INET6 if _is_ipv6(host) else socket.AF_INET
    try:
        with socket.create_server((host, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except (OSError, OverflowError) as error:
        raise InputError(f"Cannot listen on {host}, port {port}: {error}. See --host and --port.") from None
