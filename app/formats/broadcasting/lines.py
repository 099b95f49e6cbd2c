"""The lines of a file of HFCC or the ITU."""

import re
from collections.abc import Iterator


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number. str.splitlines would also break at Latin-1's byte 0x85."""
    # DOS programs end a file with 0x1A, web pages have spaces that do not break, and some exports pad with NUL.
    plain = text.replace("\ufeff", "").replace("\x1a", "").replace("\xa0", " ").replace("\0", " ")
    # A file that was converted twice ends its lines in CR CR LF. Without a bound, a run of CRs takes quadratic time.
    return enumerate(re.split(r"\r{0,3}\n|\r", plain), start=1)


def rows(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments."""
    for number, line in numbered_lines(text):
        if line.strip() and not line.lstrip().startswith(";"):
            yield number, line.rstrip()
