"""Reads the ITU's tables of sites and antennas, site.txt and antenna.txt."""

import re
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from app.domain.broadcasting.requirements import Site
from app.domain.errors import UnreadableError
from app.formats.broadcasting.lines import rows

Key = TypeVar("Key")
Value = TypeVar("Value")

# A latitude and a longitude, each as degrees, hemisphere, minutes and perhaps seconds: "52N08 004E38".
_PLACE = re.compile(r"\s([0-9]{1,2})([NS])([0-9]{2})([0-9]{2})?\s+([0-9]{1,3})([EW])([0-9]{2})([0-9]{2})?(?!\S)", re.I)


@dataclass(frozen=True)
class CodeTable(Generic[Key, Value]):
    """What each code stands for. A code whose row is faulty is in `faults` instead, with the line and cause."""

    entries: dict[Key, Value]
    faults: dict[Key, str]

    def add(self, code: Key, value: Value, line: int) -> None:
        """Enter a row. A code with two meanings has none."""
        if code in self.entries and self.entries[code] != value:
            self.add_fault(code, line, "it gives the code a second, different meaning")
        elif code not in self.faults:
            self.entries[code] = value

    def add_fault(self, code: Key, line: int, cause: str) -> None:
        """Enter a faulty row."""
        self.entries.pop(code, None)
        self.faults[code] = f"Line {line} of the table is faulty: {cause}."


def read_sites(text: str) -> CodeTable[str, Site]:
    """The sites by their codes, from rows such as "AAR Alphen aan den Rijn   HOL 52N08 004E38"."""
    table: CodeTable[str, Site] = CodeTable({}, {})
    for line, row in rows(text):
        code = row.split()[0].upper()
        place = _PLACE.search(row)
        if place is None:
            table.add_fault(code, line, "it has no position written like 52N08 004E38")
            continue
        latitude_deg = _degrees(place.group(1, 2, 3, 4), limit=90)
        longitude_deg = _degrees(place.group(5, 6, 7, 8), limit=180)
        if latitude_deg is None or longitude_deg is None:
            table.add_fault(code, line, f"{place[0].strip()} is not a position in degrees and minutes")
            continue
        words = row[: place.start()].split()[1:]
        administration = words.pop() if words and re.fullmatch("[A-Z]{1,3}", words[-1]) else ""
        table.add(code, Site(code, " ".join(words), administration, latitude_deg, longitude_deg), line)
    if not table.entries:
        raise UnreadableError("No site found. A row of site.txt is like: AAR Alphen aan den Rijn HOL 52N08 004E38")
    return table


def _degrees(parts: tuple[Any, ...], limit: int) -> float | None:
    degrees, side, minutes, seconds = parts
    arc_seconds = 0 if seconds is None else int(seconds)
    value = int(degrees) + int(minutes) / 60 + arc_seconds / 3600
    if int(minutes) >= 60 or arc_seconds >= 60 or value > limit:
        return None
    return -value if side.upper() in "SW" else value


def read_antennas(text: str) -> CodeTable[int, str]:
    """The designations of BS.705 by their codes, from rows such as "218 AHR(S)4/4/1.0"."""
    table: CodeTable[int, str] = CodeTable({}, {})
    for line, row in rows(text):
        entry = re.match(r"\s*([0-9]{1,3})\s+(\S.*)", row)
        if entry is None:
            continue
        # Remarks follow, in a column of their own.
        definition = re.split(r"\s{2,}|\t", entry[2])[0]
        # A designation is letters and then a number. Some codes have only words, such as "to be defined".
        if re.match(r"[A-Za-z]+ ?(\([A-Za-z]\))? ?[0-9]", definition):
            table.add(int(entry[1]), definition, line)
        else:
            table.faults[int(entry[1])] = f"Line {line} of the table gives no designation, but {definition[:50]!r}."
    if not any("/" in designation or designation.startswith("HX") for designation in table.entries.values()):
        raise UnreadableError("No antenna found. A row of antenna.txt is like: 218 AHR(S)4/4/1.0")
    return table
