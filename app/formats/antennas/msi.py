"""Antenna patterns in the MSI (Planet) format: a header, then a horizontal and a vertical cut."""

import re
from dataclasses import dataclass, field

import numpy as np

from app.domain.antennas.envelopes import WIDEST_GAP_DEG
from app.domain.antennas.tabulated import Cut
from app.domain.errors import InputError
from app.domain.interference.levels import DIPOLE_GAIN_DBI

_NUMBER = r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[-+]?[0-9]{1,2})?"
_POINT = re.compile(rf"(?P<angle>{_NUMBER})[\s;]+(?P<attenuation>{_NUMBER});?", re.IGNORECASE)
_GAIN = re.compile(
    rf"(?:[(\[]?(?P<unit_before>dB[id])[)\]]?\s*)?(?P<number>{_NUMBER})\s*(?:[(\[]?(?P<unit_after>dB[id]?)[)\]]?)?",
    re.IGNORECASE,
)
"""Such as `17.5`, `17.5 dBi` or `(dBd) 15.35`."""
_KEYWORD = re.compile(r"(?P<name>[A-Za-z_]+)[\s:=]*(?P<value>.*)")
_CUTS = ("HORIZONTAL", "VERTICAL")
_ROUNDING_DB = 0.1
"""Makers' files hold attenuations that are this little below zero."""
_MISSED_PEAK_DB = 6.0
"""Both cuts may miss the peak of the beam, but hardly by more than this."""
_LONGEST_LINE = 200
"""No line of numbers is longer, and the patterns above are not tried on one that is."""


@dataclass(frozen=True)
class MsiPattern:
    """What a file says of its antenna."""

    max_gain_dbi: float | None
    gain_is_marked: bool
    """Whether the file says dBi or dBd. Otherwise the gain was read as dBd."""
    band_mhz: tuple[float, float] | None
    """The lowest and the highest frequency that it names."""
    horizontal: Cut
    vertical: Cut
    """Positive angles are upwards. In the file they run downwards."""


@dataclass
class _Entry:
    """A keyword's line, with the points under it."""

    line: int
    value: str
    angles_deg: list[float] = field(default_factory=list)
    attenuations_db: list[float] = field(default_factory=list)


def read_msi(text: str) -> MsiPattern:
    """The pattern in a file's text."""
    if "PATCUT:" in text:
        raise InputError("This is an NSMA file. Give it under `nsma`.")
    entries = _entries(text)
    max_gain_dbi, gain_is_marked = _gain(entries.get("GAIN"))
    horizontal = _cut(entries, "HORIZONTAL")
    vertical = _cut(entries, "VERTICAL")
    least_db = -max(horizontal.levels_db.max(), vertical.levels_db.max())
    if least_db > _MISSED_PEAK_DB:
        raise InputError(
            f"Both cuts of the MSI file stay {least_db:g} dB or more from zero. The format gives dB below the maximum, "
            "co-polar, so these may be gains or a cross-polar pattern."
        )
    return MsiPattern(max_gain_dbi, gain_is_marked, _band_mhz(entries.get("FREQUENCY")), horizontal, vertical)


def _fault(line: int, message: str) -> InputError:
    return InputError(f"Line {line} of the MSI file: {message}")


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _entries(text: str) -> dict[str, _Entry]:
    """The gain, the frequency and the two cuts, by their keywords. Other keywords are ignored."""
    entries: dict[str, _Entry] = {}
    cut = None
    for number, raw in enumerate(re.split(r"\r\n|\r|\n", text), start=1):
        line = raw.strip().strip("\ufeff\x1a").strip()
        if not line or line.startswith(("#", "!", "//")):
            continue
        keyword = _KEYWORD.match(line)
        if keyword is None:
            if cut is not None:
                _add_point(cut, number, line)
            continue
        name = keyword["name"].upper()
        value = keyword["value"][:_LONGEST_LINE]
        is_cut = name in _CUTS and re.fullmatch("[0-9]*", value) is not None
        if is_cut or name in ("GAIN", "FREQUENCY"):
            if name in entries:
                raise _fault(number, f"{name} is already on line {entries[name].line}. Give one pattern.")
            entries[name] = _Entry(number, value)
        if is_cut:
            cut = entries[name]
    return entries


def _add_point(cut: _Entry, number: int, line: str) -> None:
    point = _POINT.fullmatch(line) if len(line) <= _LONGEST_LINE else None
    if point is None:
        raise _fault(number, "Expected an angle and an attenuation, with a space or a tab between them.")
    angle_deg = _number(point["angle"])
    attenuation_db = _number(point["attenuation"])
    if not -180 <= angle_deg <= 360 or (cut.angles_deg and angle_deg <= cut.angles_deg[-1]):
        raise _fault(number, f"The angles must rise from 0° to 360°, and {angle_deg:g}° is out of order.")
    if not -_ROUNDING_DB <= attenuation_db <= 1000:
        raise _fault(number, f"The format gives dB below the maximum, from 0 to 1000, not {attenuation_db:g}.")
    cut.angles_deg.append(angle_deg)
    cut.attenuations_db.append(max(attenuation_db, 0.0))


def _cut(entries: dict[str, _Entry], name: str) -> Cut:
    if name not in entries:
        raise InputError(f"The MSI file has no line such as `{name} 360`, with that cut under it.")
    entry = entries[name]
    angles_deg = np.array(entry.angles_deg)
    levels_db = -np.array(entry.attenuations_db)
    if entry.value and int(entry.value) != len(angles_deg) and not _closes_circle(entry):
        raise _fault(entry.line, f"{name} declares {entry.value} points, but {len(angles_deg)} follow.")
    if len(angles_deg) < 2 or not _covers_circle(entry.angles_deg):
        raise _fault(entry.line, f"The angles of {name} must go once round the circle.")
    if name == "VERTICAL":  # The file's angles run downwards, and ours upwards.
        return Cut.of(-angles_deg[::-1], levels_db[::-1])
    return Cut.of(angles_deg, levels_db)


def _closes_circle(entry: _Entry) -> bool:
    """Some files repeat their first point at 360° without counting it."""
    angles = entry.angles_deg
    return len(angles) == int(entry.value) + 1 and angles[-1] - angles[0] == 360


def _covers_circle(angles_deg: list[float]) -> bool:
    """The gap that is left is narrow, or no wider than the table's first step."""
    gap_deg = 360 - (angles_deg[-1] - angles_deg[0])
    return 0 <= gap_deg <= max(WIDEST_GAP_DEG, angles_deg[1] - angles_deg[0])


def _gain(entry: _Entry | None) -> tuple[float | None, bool]:
    """The gain in dBi, and whether its unit is marked."""
    if entry is None or not entry.value:
        return None, False
    fault = _fault(entry.line, "GAIN must be one number from -50 to 90, with `dBi` or `dBd` after it.")
    found = _GAIN.fullmatch(entry.value)
    if found is None:
        raise fault
    gain = _number(found["number"])
    # A plain dB says no more than no unit does.
    units = {unit.lower() for unit in found.group("unit_before", "unit_after") if unit is not None} - {"db"}
    if len(units) > 1 or not -50 <= gain <= 90:
        raise fault
    if units == {"dbi"}:
        return gain, True
    return gain + DIPOLE_GAIN_DBI, bool(units)


def _band_mhz(entry: _Entry | None) -> tuple[float, float] | None:
    """Makers write one frequency or a range, in MHz unless they say GHz."""
    if entry is None:
        return None
    scale = 1000 if "ghz" in entry.value.lower() else 1
    frequencies = [scale * _number(found) for found in re.findall(r"[0-9]+(?:[.,][0-9]+)?", entry.value)]
    if not frequencies or max(frequencies) == 0:
        return None
    return min(frequencies), max(frequencies)
