"""`radiorel serve`: runs the service under uvicorn."""

import socket
from argparse import Namespace

import uvicorn

from app.domain.errors import InputError


def run(arguments: Namespace) -> int:
    """Serve until stopped."""
    host, workers = arguments.host, arguments.workers
    if workers < 1:
        raise InputError("--workers must be 1 or more.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.create_server((host, arguments.port), family=family) as probe:
            port = probe.getsockname()[1]
    except (OSError, OverflowError) as error:
        raise InputError(f"Cannot listen on {host}, port {arguments.port}: {error}. See --host and --port.") from None
    address = f"http://{f'[{host}]' if ':' in host else host}:{port}"
    print(f"radiorel is at {address} (Swagger UI: {address}/docs)", flush=True)
    uvicorn.run("app.main:app", host=host, port=port, workers=workers, log_level="warning")
    return 0
