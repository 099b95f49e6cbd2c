"""Antenna patterns in the format of NSMA WG16.99.050 and TIA-804: lines of `KEYWORD:,value`, and cuts among them."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from app.domain.antennas.antenna import Plane
from app.domain.antennas.envelopes import SAME_GAIN_DB, WIDEST_GAP_DEG
from app.domain.antennas.tabulated import Cut
from app.domain.errors import InputError
from app.domain.interference.levels import DIPOLE_GAIN_DBI

_KEYWORD = re.compile(r"(?P<name>[A-Z][A-Z0-9]{5})\s*:[\s,;]*(?P<value>.*)")
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,9}(?:\.[0-9]*)?|\.[0-9]+)(?:E[-+]?[0-9]{1,2})?")
_PLANES: dict[str, Plane] = {"AZ": "horizontal", "H": "horizontal", "EL": "vertical", "V": "vertical"}
_OVER_ISOTROPIC_DB = {"DBI": 0.0, "DBD": DIPOLE_GAIN_DBI}
_GAINS = ("LWGAIN", "MDGAIN", "HGGAIN")
_HEADER = ("GUNITS", "LOWFRQ", "HGHFRQ", *_GAINS)
_MISSED_PEAK_DB = 6.0
"""The cuts may miss the peak of the beam, but hardly by more than this."""
_WIDEST_TILT_DEG = 30.0
_LONGEST_LINE = 200
_MAX_CUTS = 200


@dataclass(frozen=True)
class NsmaCut:
    """One cut, in dB from the maximum gain."""

    plane: Plane
    port: str
    """The antenna's polarisation, such as `H`."""
    wave: str
    """The polarisation in which it is measured. `H/V` is the horizontal port's response to a vertical wave."""
    cut: Cut
    span_deg: tuple[float, float] | None
    """The first and last angle of a vertical cut that does not go round the circle."""


@dataclass(frozen=True)
class NsmaPattern:
    """What a file says of its antenna."""

    mid_band_gain_dbi: float
    gain_range_dbi: tuple[float, float]
    """The least and the greatest gain over the band."""
    band_mhz: tuple[float, float] | None
    cuts: list[NsmaCut]


@dataclass
class _Entry:
    """A keyword's line. That of a cut also has the keywords and the points under it."""

    line: int
    value: str
    keywords: dict[str, "_Entry"] = field(default_factory=dict)
    points: list[tuple[int, float, float]] = field(default_factory=list)
    """The line, the angle and the level."""

    def number(self) -> float:
        return _number(self.value.replace(",", "."), self.line)


def read_nsma(text: str) -> NsmaPattern:
    """The pattern in a file's text."""
    header, entries, cut_count = _entries(text)
    if not entries:
        raise InputError(
            "The NSMA file has no line such as `PATCUT:,AZ`. Give a file in the WG16.99.050 format, usually `.adf`. "
            "The older layout without keywords is not read."
        )
    for name in ("GUNITS", "MDGAIN"):
        if name not in header:
            raise InputError(f"The NSMA file has no {name}. Add lines such as `GUNITS:,DBI/DBR` and `MDGAIN:,38.8`.")
    if cut_count is not None and cut_count > len(entries):
        raise InputError(f"The NSMA file declares {cut_count:g} cuts, but has {len(entries)}. It may be truncated.")
    gain_unit, _, level_unit = header["GUNITS"].value.replace(" ", "").partition("/")
    if gain_unit not in _OVER_ISOTROPIC_DB or level_unit not in (*_OVER_ISOTROPIC_DB, "DBR", "LIN"):
        raise _fault(header["GUNITS"].line, "GUNITS must be DBI or DBD, a slash, and DBR, DBI, DBD or LIN.")
    gains_dbi = {name: header[name].number() + _OVER_ISOTROPIC_DB[gain_unit] for name in _GAINS if name in header}
    mid_dbi = gains_dbi["MDGAIN"]
    if not -50 <= mid_dbi <= 90:
        raise _fault(header["MDGAIN"].line, "MDGAIN must be from -50 to 90 dBi.")
    # Some files write 0 for a gain or a frequency that they do not state.
    stated_dbi = [mid_dbi, *(gain for name, gain in gains_dbi.items() if header[name].number() != 0)]
    band_mhz = [mhz for name in ("LOWFRQ", "HGHFRQ") if name in header and (mhz := header[name].number()) > 0]

    cuts = [_cut(entry, level_unit, mid_dbi, max(stated_dbi)) for entry in entries]
    co_polar = [one for one in cuts if one.port == one.wave]
    if not any(one.plane == "horizontal" for one in co_polar):
        raise InputError("The NSMA file has no co-polar azimuth cut, such as `PATCUT:,AZ` with `POLARI:,H/H`.")
    for port in sorted({one.port for one in co_polar}):
        if (least_db := -max(one.cut.levels_db.max() for one in co_polar if one.port == port)) > _MISSED_PEAK_DB:
            message = f"The co-polar cuts {port}/{port} stay {least_db:g} dB below MDGAIN. Check the units and POLARI."
            raise _fault(header["GUNITS"].line, message)
    band = (min(band_mhz), max(band_mhz)) if band_mhz else None
    return NsmaPattern(mid_dbi, (min(stated_dbi), max(stated_dbi)), band, cuts)


def _fault(line: int, message: str) -> InputError:
    return InputError(f"Line {line} of the NSMA file: {message}")


def _number(text: str, line: int) -> float:
    if _NUMBER.fullmatch(text) is None:
        raise _fault(line, f"Expected a number, not {text[:40]!r}.")
    return float(text)


def _entries(text: str) -> tuple[dict[str, _Entry], list[_Entry], float | None]:
    """The header's keywords, the cuts, and how many cuts the file declares. Other keywords are ignored."""
    header: dict[str, _Entry] = {}
    cuts: list[_Entry] = []
    counts: list[float] = []
    has_ended = False
    for number, raw in enumerate(re.split(r"\r\n|\r|\n", text), start=1):
        line = raw[:_LONGEST_LINE].partition("!")[0].upper().replace('"', "").replace("−", "-")
        line = line.strip().strip("\ufeff\x1a").rstrip(",; \t").strip()
        if not line or line.startswith("#"):
            continue
        keyword = _KEYWORD.match(line)
        if keyword is None:
            if cuts and not has_ended:
                cuts[-1].points.append(_point(line, number))
            continue
        name = keyword["name"]
        entry = _Entry(number, keyword["value"])
        if name == "ENDFIL":
            has_ended = True
        elif name == "PATCUT":
            if has_ended or len(cuts) == _MAX_CUTS:
                raise _fault(number, f"Give one antenna, with at most {_MAX_CUTS} cuts before ENDFIL.")
            cuts.append(entry)
        elif name == "NUMCUT" and entry.value:  # A file has one for each of its frequencies.
            counts.append(entry.number())
        elif name in ("POLARI", "NUPOIN") and cuts:
            if cuts[-1].keywords.setdefault(name, entry) is not entry:
                raise _fault(number, f"The cut already has {name}. Start each cut with PATCUT.")
        elif name in _HEADER and entry.value and header.setdefault(name, entry).value != entry.value:
            raise _fault(number, f"{name} is already on line {header[name].line}. Give one antenna.")
    return header, cuts, sum(counts) if counts else None


def _point(line: str, number: int) -> tuple[int, float, float]:
    """An angle and a level. A phase may follow them. Between semicolons or tabs, a comma is a decimal mark."""
    if re.search(r"[^,\s]\s*[;\t]", line):
        cells = re.split(r"\s*[;\t]\s*", line.replace(",", "."))
    else:
        cells = re.split(r"\s*,\s*|\s+", line)
    if len(cells) not in (2, 3):
        raise _fault(number, "Expected an angle and a level with decimal points, such as `-2.5,-20.0`.")
    return number, _number(cells[0], number), _number(cells[1], number)


def _cut(entry: _Entry, unit: str, mid_dbi: float, greatest_dbi: float) -> NsmaCut:
    if entry.value not in _PLANES:
        raise _fault(entry.line, "PATCUT must be AZ, EL, H or V. Cuts at other angles are not read.")
    plane = _PLANES[entry.value]
    polarization = entry.keywords.get("POLARI", _Entry(entry.line, ""))
    port, _, wave = polarization.value.replace(" ", "").partition("/")
    if not port or not wave:
        raise _fault(polarization.line, "The cut needs two polarisations, such as `POLARI:,H/V`.")
    count = entry.keywords.get("NUPOIN")
    if count is not None and count.number() != len(entry.points):
        raise _fault(count.line, f"NUPOIN declares {count.value} points, but {len(entry.points)} follow.")
    if len(entry.points) < 2:
        raise _fault(entry.line, "The cut needs at least two points.")

    angles_deg: list[float] = []
    levels_db: list[float] = []
    # Absolute levels may be those at the top of the band, where the gain is greatest.
    highest_db = SAME_GAIN_DB + (greatest_dbi - mid_dbi if unit in _OVER_ISOTROPIC_DB else 0)
    for line, angle_deg, level in entry.points:
        if not -180 <= angle_deg <= 360 or (angles_deg and angle_deg < angles_deg[-1]):
            raise _fault(line, f"The angles must rise from -180° to 180°, and {angle_deg:g}° is out of order.")
        level_db = _relative_db(level, unit, mid_dbi)
        if not -1000 <= level_db <= highest_db:
            raise _fault(line, f"{level:g} is out of range for {unit}. Check its sign, GUNITS and MDGAIN.")
        angles_deg.append(angle_deg)
        levels_db.append(min(level_db, 0.0))

    first, last = angles_deg[0], angles_deg[-1]
    if plane == "horizontal" and (first, last) == (0, 180):  # one side of a symmetric pattern
        angles_deg = [-angle for angle in reversed(angles_deg)] + angles_deg
        levels_db = levels_db[::-1] + levels_db
    gap_deg = 360 - (angles_deg[-1] - angles_deg[0])
    is_whole = 0 <= gap_deg <= WIDEST_GAP_DEG
    if not is_whole and (plane == "horizontal" or last > 180):
        raise _fault(entry.line, f"The cut runs from {first:g}° to {last:g}°. Give -180° to 180°.")
    cut = Cut.of(np.array(angles_deg), np.array(levels_db))
    if port == wave and not _has_beam_ahead(cut):
        peak_deg = angles_deg[int(np.argmax(levels_db))]
        raise _fault(entry.line, f"The cut's beam is at {peak_deg:g}°. Measure its angles from the beam.")
    return NsmaCut(plane, port, wave, cut, None if is_whole else (first, last))


def _has_beam_ahead(cut: Cut) -> bool:
    """Whether a cut comes near its own peak around 0°. Otherwise the main beam would be read as a side lobe."""
    ahead_db = cut.level_db(np.clip(cut.angles_deg, -_WIDEST_TILT_DEG, _WIDEST_TILT_DEG))
    return bool(ahead_db.max() >= cut.levels_db.max() - _MISSED_PEAK_DB)


def _relative_db(level: float, unit: str, max_gain_dbi: float) -> float:
    if unit == "LIN":  # relative field strength
        return 20 * math.log10(max(level, 1e-10)) if level >= 0 else math.nan
    return level if unit == "DBR" else level + _OVER_ISOTROPIC_DB[unit] - max_gain_dbi
