"""gzip by ISA-L, which is several times as fast as zlib. zlib takes its place where it has no wheel."""

from typing import TYPE_CHECKING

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

__all__ = ["LEVEL", "gzip", "zlib"]
LEVEL = 1
"""zlib's level 6 would take five times as long, to save another seventh."""
