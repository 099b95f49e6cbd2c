"""How all reports word numbers, findings, warnings and citations."""

import math
import re

from app.calculations.core.models import Caveat, Finding, Method
from app.calculations.core.provenance import Provenance

BOUNDS = {"min": "at least", "max": "at most", "equals": "equal to"}
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


def printable(text: str) -> str:
    """Users' text on one line, without characters that terminals obey or XML forbids."""
    return _CONTROL.sub(" ", text)


def provenance_lines(provenance: Provenance | None) -> list[str]:
    """The version and the data's digests. A reply within a plan has none, nor has one from an earlier release."""
    if provenance is None:
        return []
    files = [printable(f"{digest}  {name}") for name, digest in provenance.data_sha256.items()]
    head = printable(f"Computed by radiorel {provenance.version}")
    return [f"{head} from these data files (SHA-256):", *files] if files else [f"{head}."]


def number(value: bool | float | str | None, digits: int = 6, sign: str = "") -> str:
    """A value as a report shows it."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return value if isinstance(value, str) else f"{value:{sign}.{digits}g}"


def value_text(finding: Finding) -> str:
    """The value, with as many digits as it takes to tell it from the limit."""
    digits = 6
    differs = finding.margin is not None and finding.margin != 0
    while differs and digits < 17 and number(finding.value, digits) == number(finding.limit, digits):
        digits += 1
    return number(finding.value, digits)


def limit_text(finding: Finding) -> str:
    """The limit, as `at least 90`."""
    return f"{BOUNDS[finding.bound]} {number(finding.limit, 12)}"


def margin_text(finding: Finding) -> str:
    """The signed margin; empty where there is none."""
    return "" if finding.margin is None else number(finding.margin, 4, "+")


def counted(count: int, noun: str) -> str:
    """A count with its noun, as `1 check` or `1,200 checks`."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def warning_text(warning: Caveat) -> str:
    """A warning, with the code by which a plan can accept it."""
    return f"{warning.message} ({warning.code})"


def method_text(method: Method) -> str:
    """A citation, which says so if we did not have the text."""
    suffixes = {"second_hand": " (known at second hand)", "memory": " (from memory)"}
    return f"{method}{suffixes.get(method.source or '', '')}"


def percent_text(percent: float, decimals: int = 0) -> str:
    """A reliability rounded down, so that 99.6 % does not read as certain, nor 59.96 % as a target of 60 %."""
    scale = 10**decimals
    return f"{math.floor(round(percent * scale, 6)) / scale:.{decimals}f}"
