"""Lists as messages and reports word them. Every layer writes such lists, so this is in the lowest."""

from collections.abc import Iterable, Sequence


def first_few(names: Sequence[str], most: int, separator: str = ", ") -> str:
    """The start of a list, and the number of the rest: `a, b and 3 more`."""
    listing = separator.join(names[:most])
    return f"{listing} and {len(names) - most:,} more" if len(names) > most else listing


def spans_text(numbers: Iterable[int], digits: int = 1) -> str:
    """Whole numbers in rising order, with those in a row joined: `1-3, 7`. Zeros pad each to some digits."""
    present = set(numbers)
    firsts = sorted(number for number in present if number - 1 not in present)
    lasts = sorted(number for number in present if number + 1 not in present)
    return ", ".join(
        f"{first:0{digits}}" if first == last else f"{first:0{digits}}-{last:0{digits}}"
        for first, last in zip(firsts, lasts, strict=True)
    )
