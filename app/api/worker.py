"""A process that answers heavy requests, one at a time, over its standard input and output.

Each message is its length and then its bytes. A call is answered by a head, the chunks, and an empty message.
"""

import gc
import os
import pickle
import signal
import struct
import sys
from dataclasses import replace
from typing import BinaryIO

from app.api.answering import answer
from app.api.logs import REQUEST_ID, configure_logs
from app.api.warming import warm_up

LENGTH = struct.Struct("<Q")
_CHUNK_BYTES = 2**20
_NICENESS = 10


def _write(pipe: BinaryIO, message: bytes | memoryview) -> None:
    pipe.write(LENGTH.pack(len(message)))
    pipe.write(message)
    pipe.flush()


def _answer(message: bytes, pipe: BinaryIO) -> None:
    call, request_id = pickle.loads(message)
    REQUEST_ID.set(request_id)
    reply = answer(call)
    _write(
        pipe, pickle.dumps(replace(reply, chunks=(), length=None if reply.streamed else sum(map(len, reply.chunks))))
    )
    for chunk in reply.chunks:
        for first in range(0, len(chunk), _CHUNK_BYTES):
            _write(pipe, memoryview(chunk)[first : first + _CHUNK_BYTES])
    _write(pipe, b"")


def main() -> None:
    """Serve until the input ends. Only the service decides when that is, so that a signal cuts no work short."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    calls, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # A stray print must not reach the pipe.
    configure_logs()
    warm_up()
    # A large request makes millions of objects and few cycles. Looking for cycles meanwhile doubles its time.
    gc.freeze()
    gc.disable()
    try:
        _write(replies, b"")
        while head := calls.read(LENGTH.size):
            _answer(calls.read(LENGTH.unpack(head)[0]), replies)
            gc.collect(2 if gc.get_count()[0] > 10_000 else 0)
    except BrokenPipeError:
        os._exit(0)


if __name__ == "__main__":
    main()
