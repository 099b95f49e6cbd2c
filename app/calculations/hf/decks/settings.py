"""What an ITURHFProp deck asks for, in the terms of the HF engine."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PureWindowsPath

import numpy as np

from app.calculations.antennas.hf.files import AntennaFile
from app.calculations.core.models import Caveat
from app.calculations.hf.common.quantities import frequency_axis
from app.datasets.ionosphere import f2_maps
from app.domain.arrays import Array
from app.domain.errors import InputError
from app.domain.propagation.hf.antennas.antenna import Antenna
from app.domain.propagation.hf.antennas.patterns import constant
from app.domain.propagation.hf.circuit import System, Transmitter
from app.domain.propagation.hf.conventions import ITURHFPROP
from app.domain.propagation.hf.decks.digital import Digital
from app.domain.propagation.hf.decks.grid import Axis
from app.domain.propagation.hf.digital import Modem, SpreadLimits
from app.domain.propagation.hf.geometry import paths_between
from app.domain.propagation.hf.noise import ENVIRONMENTS, ManMadeNoise
from app.domain.propagation.hf.signal import KILOWATT_DBW
from app.domain.propagation.hf.sky import Sky
from app.domain.reliability.circuit import THERMAL_NOISE_DBW_PER_HZ
from app.formats.antennas.voacap import AntennaTable, read_antenna
from app.formats.decks import Deck

_NOISE_CODES = ("CITY", "RESIDENTIAL", "RURAL", "QUIETRURAL", "NOISY", "QUIET")
LABELS = ("PathName", "PathTXName", "PathRXName", "Path.year")
"""The settings that only head the report."""


@dataclass(frozen=True)
class Run:
    """Every month, hour, frequency and receiver of a deck."""

    system: System
    r12: float
    months: list[int]
    hours: list[int]
    """The hours in UTC, from 1 to 24."""
    frequencies_mhz: list[float]
    rows: Axis
    columns: Axis
    digital: Digital | None
    antenna_warnings: list[Caveat]

    @property
    def shape(self) -> tuple[int, int, int, int]:
        """How many months, hours, frequencies and receivers there are. The report's lines run in that order."""
        return len(self.months), len(self.hours), len(self.frequencies_mhz), self.rows.count * self.columns.count

    def sky(self, month: int) -> Sky:
        """The ionosphere in one month, at the deck's hours."""
        return Sky(month, self.r12, np.array(self.hours)[:, None] % 24, *f2_maps(month, self.r12), ITURHFPROP)


def run_of(deck: Deck, patterns: Mapping[str, str]) -> Run:
    """Interpret a deck, given the texts of its antenna files."""
    lat = math.radians(deck.number("Path.L_tx.lat", -90, 90))
    lon = math.radians(deck.number("Path.L_tx.lng", -180, 180))
    rows = _axis(deck, "lat", 90)
    columns = _axis(deck, "lng", 180)
    long_way = deck.choice("Path.SorL", ("SHORTPATH", "LONGPATH")) == "LONGPATH"
    aimed = deck.choice("AntennaOrientation", ("TX2RX", "ARBITRARY", "MANUAL")) == "TX2RX"
    frequencies = deck.numbers("Path.frequency", 1, 30)
    if len(frequencies) > 300:
        raise deck.error("Path.frequency", "Give at most 300 frequencies.", "out_of_range")
    warnings: list[Caveat] = []

    def bearing_deg(end: str) -> float:
        """Where the beam of the end `TX` or `RX` points."""
        if not aimed:
            return deck.number(f"{end}Bearing", 0, 360, "0")
        way = paths_between(lat, lon, *_target(deck, warnings), long_way)
        bearing = way.tx_bearing if end == "TX" else way.rx_bearing
        return math.degrees(bearing.item()) % 360

    def antenna(end: str) -> Antenna:
        """The antenna of the end `TX` or `RX`."""
        key = f"{end}AntFilePath"
        path = deck.text(key, "ISOTROPIC")
        if path.upper() == "ISOTROPIC":
            return Antenna(constant(deck.number(f"{end}GOS", -60, 60, "0")))
        file = AntennaFile(_table(deck, key, path, patterns), "iturhfprop")
        warnings.extend(_header_warnings(file.table, key) + file.frequency_warnings(key, np.array(frequencies)))
        if file.table.kind != 13:
            return Antenna(file.pattern())  # It is the same at every azimuth.
        # ITURHFProp turns a pattern by whole degrees.
        return Antenna(file.pattern(), math.radians(math.floor(bearing_deg(end) + 1e-9)))

    power_dbw = KILOWATT_DBW + deck.number("Path.txpower", -90, 60, "0")
    system = System(
        transmitter=Transmitter(lat, lon, power_dbw, antenna("TX"), long_way),
        frequency_mhz=frequency_axis(frequencies),
        rx_antenna=antenna("RX"),
        environment=_noise(deck),
        bandwidth_hz=deck.number("Path.BW", 1e-3, 3e6),
        required_snr_db=deck.number("Path.SNRr", -500, 500, "0"),
        modem=None,  # A deck's digital figures follow ITURHFProp's rule, and not the engine's.
        interferers=[],
        required_sir_db=0.0,
    )
    return Run(
        system=system,
        months=_counted_from_1(deck, "Path.month", 12),
        hours=_counted_from_1(deck, "Path.hour", 24),
        r12=deck.truncated("Path.SSN", 0, 311),
        frequencies_mhz=frequencies,
        rows=rows,
        columns=columns,
        digital=_digital(deck),
        antenna_warnings=warnings,
    )


def _counted_from_1(deck: Deck, key: str, most: int) -> list[int]:
    """A list of months or hours."""
    values = [int(value) for value in deck.numbers(key, 1, most, whole=True)]
    if len(values) > most:
        raise deck.error(key, "Duplicate values. List each value once.", "duplicate")
    return values


def _target(deck: Deck, warnings: list[Caveat]) -> tuple[Array, Array]:
    """Where TX2RX aims the beams: at Path.L_rx, whatever the corners say. ITURHFProp's default for it is 0, 0."""
    if "Path.L_rx.lat" not in deck and "Path.L_rx.lng" not in deck:
        message = (
            "The deck has no Path.L_rx, so its beams are aimed along the path to 0° N, 0° E, as in ITURHFProp. "
            'Set Path.L_rx, or AntennaOrientation "MANUAL" with TXBearing and RXBearing.'
        )
        warnings.append(Caveat(code="antenna_not_aimed", message=message))
        return np.zeros(1), np.zeros(1)
    return np.radians([deck.number("Path.L_rx.lat", -90, 90)]), np.radians([deck.number("Path.L_rx.lng", -180, 180)])


def _header_warnings(table: AntennaTable, key: str) -> list[Caveat]:
    if table.kind != 13 or table.header_db == 0 or table.header_repeats_peak:
        return []
    message = (
        f"The gain of {table.header_db:g} dB in the header of {key} is left out, as in ITURHFProp. VOACAP adds it."
    )
    return [Caveat(code="antenna_header_gain", message=message)]


def _digital(deck: Deck) -> Digital | None:
    if deck.choice("Path.Modulation", ("ANALOG", "DIGITAL")) == "ANALOG":
        return None
    limits = SpreadLimits(
        time_ms=deck.number("Path.T0", 0, 1000, "0"), frequency_hz=deck.number("Path.F0", 0, 1000, "0")
    )
    modem = Modem(
        amplitude_ratio_db=deck.number("Path.A", 0, 1000, "0"),
        time_window_ms=deck.number("Path.TW", 0, 50, "0"),
        frequency_window_hz=deck.number("Path.FW", 0, 1000, "0"),
        spread_limits=limits if limits.time_ms > 0 and limits.frequency_hz > 0 else None,
    )
    return Digital(modem, deck.number("Path.SIRr", -30, 200, "0"))


def _edge(deck: Deck, corners: tuple[str, str], axis: str, most: float) -> float | None:
    """The latitude or longitude of the side of the area that two corners share; None if the deck gives neither."""
    keys = [f"{corner}.{axis}" for corner in corners if f"{corner}.{axis}" in deck]
    values = {deck.number(key, -most, most) for key in keys}
    if len(values) > 1:
        raise deck.error(keys[1], f"The value differs from {keys[0]}. Make them equal: the area must be a rectangle.")
    return values.pop() if values else None


def _axis(deck: Deck, axis: str, most: float) -> Axis:
    """The receivers' places along `lat` or `lng`: between the area's corners or, if there are none, at Path.L_rx."""
    if axis == "lat":
        low_corners = ("LL", "LR")
        high_corners = ("UL", "UR")
    else:
        low_corners = ("LL", "UL")
        high_corners = ("LR", "UR")
    low = _edge(deck, low_corners, axis, most)
    high = _edge(deck, high_corners, axis, most)
    receiver = f"Path.L_rx.{axis}"
    if low is None and high is None:
        return Axis(first=deck.number(receiver, -most, most), step=1, count=1)
    if low is None or high is None or low > high:
        message = f"Set both this and {low_corners[0]}.{axis}, which must not be the greater of the two."
        raise deck.error(f"{high_corners[0]}.{axis}", message)
    place = deck.number(receiver, -most, most) if receiver in deck else None
    if low == high:
        if place is not None and place != low:
            deck.notes.append(f"The corners put the receiver at {low:g}, not at {place:g} as {receiver} says.")
        deck.text(f"{axis}inc", "1", mention=False)  # One row or column needs no step, so none is reported as unused.
        return Axis(first=low, step=1, count=1)
    step = deck.number(f"{axis}inc", 1e-3, 360)
    return Axis(first=low, step=step, count=1 + int((high - low) / step + 1e-6))


def _noise(deck: Deck) -> ManMadeNoise:
    """The man-made noise, which a deck gives as a category, as the code of one, or as a level."""
    key = "Path.ManMadeNoise"
    categories = {name.replace("_", "").upper(): one for name, one in ENVIRONMENTS.items()}
    if (word := deck.word(key, "NOISY")) in categories:
        return categories[word]
    if word[:1].isalpha():
        raise deck.error(key, f"Expected one of {', '.join(categories)} or a number, got {word[:60]!r}.")
    level = deck.number(key, -500, 250)
    if level in range(len(_NOISE_CODES)):
        deck.notes.append(f"{key} {level:g} stands for {_NOISE_CODES[int(level)]}, as in ITURHFProp.")
        return categories[_NOISE_CODES[int(level)]]
    if level <= 5:
        message = "Write a level in -dB(W/Hz), such as 145. With a negative one ITURHFProp leaves out nearly all noise."
        raise deck.error(key, message, "unsupported")
    # A number is the level in -dB(W/Hz), at every frequency, with the deciles that ITURHFProp gives it.
    return ManMadeNoise(at_1_mhz_db=-level - THERMAL_NOISE_DBW_PER_HZ, per_decade_db=0.0, upper_db=6.7, lower_db=11.0)


def _table(deck: Deck, key: str, path: str, patterns: Mapping[str, str]) -> AntennaTable:
    name = path if path in patterns else PureWindowsPath(path).name
    if name not in patterns:
        raise deck.error(
            key, f"The service cannot open files by path. Put the text of {name!r} under `antennas`.", "file_reference"
        )
    try:
        return read_antenna(patterns[name])
    except InputError as error:
        raise deck.error(key, f"{name}: {error.faults[0].message}") from None
