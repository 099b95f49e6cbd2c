"""Logs as a JSON object on each line of standard error. They hold no body, query or key."""

import json
import logging
import time
import traceback
from contextvars import ContextVar
from functools import lru_cache

REQUEST_ID: ContextVar[str | None] = ContextVar("request_id", default=None)


@lru_cache(maxsize=1)
def _second(seconds: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(seconds))


def timestamp() -> str:
    """The time in UTC, as ISO 8601 with milliseconds."""
    seconds, milliseconds = divmod(time.time_ns() // 1_000_000, 1000)
    return f"{_second(seconds)}.{milliseconds:03}Z"


class _AsJson(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry: dict[str, object] = {"time": timestamp(), "level": record.levelname.lower()}
        entry["message"] = record.getMessage()
        entry["request_id"] = REQUEST_ID.get()
        kind, _, trace = record.exc_info if record.exc_info else (None, None, None)
        if kind is not None:
            # An exception's own text may quote the request, so only its type and its place are logged.
            entry["error"] = kind.__name__
            entry["stack"] = [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in traceback.extract_tb(trace)]
        return json.dumps(entry)


def configure_logs() -> None:
    """Write this process's warnings and errors as such lines, those of uvicorn too."""
    handler = logging.StreamHandler()
    handler.setFormatter(_AsJson())
    logging.basicConfig(handlers=[handler], level=logging.WARNING)
    logging.captureWarnings(True)
