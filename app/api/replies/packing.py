"""gzip by ISA-L, which is several times as fast as zlib. zlib takes its place where it has no wheel."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import gzip
    import zlib
else:
    try:
        from isal import igzip as gzip
        from isal import isal_zlib as zlib
    except ImportError:
        import gzip
        import zlib

__all__ = ["LEVEL", "gzip", "gzip_compressor"]
LEVEL = 1
"""zlib's level 6 would take five times as long, to save another seventh."""


def gzip_compressor() -> Any:
    """Compresses one stream, piece by piece."""
    return zlib.compressobj(LEVEL, zlib.DEFLATED, 16 + zlib.MAX_WBITS)
