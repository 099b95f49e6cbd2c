"""The quantities that a column can hold, with their headings, synonyms and units. All tables share them."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from app.domain.interference.levels import DIPOLE_GAIN_DBI

Units: TypeAlias = Mapping[str, Callable[[float], float]]
"""For each unit, the function that converts a value in it to the unit of the field."""

ANGLE_PARTS = ("minutes", "seconds", "hemisphere")
"""Columns such as `tx_latitude_minutes` complete the degrees of `tx_latitude_deg`."""
METRES = {"m": 1.0, "ft": 0.3048, "km": 1000.0, "cm": 0.01, "inch": 0.0254, "mi": 1609.344, "yd": 0.9144, "nmi": 1852.0}


def _scales(sizes: Mapping[str, float], own: str) -> Units:
    def times(factor: float) -> Callable[[float], float]:
        return lambda value: value * factor

    return {unit: times(size / sizes[own]) for unit, size in sizes.items()}


def power_units(gain_db: float) -> Units:
    """From each unit of power to dBW, with a gain added."""

    def from_decibels(unit_dbw: float) -> Callable[[float], float]:
        return lambda value: value + (unit_dbw + gain_db)

    def from_watts(unit_dbw: float) -> Callable[[float], float]:
        def dbw(value: float) -> float:
            if value <= 0:
                raise ValueError(f"A power in watts must be more than 0, got {value:g}.")
            return 10 * math.log10(value) + (unit_dbw + gain_db)

        return dbw

    decibels = {"dbw": from_decibels(0), "dbm": from_decibels(-30)}
    return decibels | {"w": from_watts(0), "mw": from_watts(-30), "kw": from_watts(30), "dbkw": from_decibels(30)}


_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
TO_MHZ = _scales(_HERTZ, "mhz")
_TO_M = _scales(METRES, "m")
_TO_KM = _scales(METRES, "km")
_TO_DBW = power_units(0)
_DEGREES: Units = {"deg": float}
_DECIBELS: Units = {"db": float}
# `coordinates.py` applies the notation and the hemisphere that such a unit states.
_LATITUDES: Units = dict.fromkeys(("deg", "dms", "south"), float)
_LONGITUDES: Units = dict.fromkeys(("deg", "dms", "w"), float)

_SYNONYMS = {
    "tx": "transmitter|transmit|transmitting|xmit|xmtr",
    "rx": "receiver|receive|receiving|rcv|rcvr",
    "amsl": "asl|msl|a s l|a m s l|above (mean )?sea level|navd ?88|ngvd ?29|egm ?96|egm ?2008",
    "agl": "a g l|above ground( level)?",
    "m amsl": "masl|mamsl",
    "m": "met(er|re)s?",
    "km": "kms|kilomet(er|re)s?",
    "ft": "us ft|ft ?us|(us (survey )?)?f(ee|oo)t",
    "inch": "inches|in$",
    "nmi": "nm|nautical miles?",
    "mi": "(statute )?miles?",
    "yd": "yds|yards?",
    "power w": "^watts$",
    "tx power w": "^tx watts$",
    "w": "watts?|west",
    "deg": "(decimal )?degrees?|dd",
    "south": "(?<=deg )s",
    "eirp": "e i r p|(effective|equivalent) isotropic(ally)? radiated power",
    "erp": "e r p|effective radiated power",
    "frequency": "freq",
    "latitude": "lat",
    "longitude": "lon|long|lng",
    "latitude deg": "latitudedeg",
    "longitude deg": "longitudedeg",
    "antenna": "ant|dish",
    "distance": "dist",
    "elevation": "elev",
    "height": "hgt|ht",
    "power": "pwr",
    "minutes": "min",
    "seconds": "sec",
    "hemisphere": "hem|dir|direction|ns|ew",
    "": "in",
}
"""Each word of the vocabulary, with the pattern of its other spellings. They are replaced in this order."""
REPLACEMENTS = [(re.compile(rf"\b(?:{others})\b"), word) for word, others in _SYNONYMS.items()]


@dataclass(frozen=True)
class Quantity:
    """What a column may hold."""

    name: str
    field: str
    """The field that it gives. `{}` stands for `tx_`, `rx_` or nothing, as the heading names an end."""
    words: str
    """The pattern of its heading, without the end of the link and the unit."""
    units: Units
    ends: tuple[str, ...] = ("", "tx", "rx")
    """The ends that its heading may name, with the empty text for none."""


_TX = ("", "tx")
_RX = ("", "rx")
NO_END = ("",)
_LINK = "(link|path|hop|assignment|record|licen[cs]e|station)"
_SITE = "((site|station|location) )?"
_NOTATION = "( deg| decimal)?( wgs ?84)?"
_HEIGHT = "height|elevation|elev|altitude|alt|z"
_SEA = "( amsl){0,2}"
_FREQUENCY = "((assigned|centre|center|carrier|channel) )?frequency( assigned)?"
_RETURN = "(return|reverse|paired|duplex)"
_DUPLEX = "(duplex|t r|tr|tx rx|rx tx|tx to rx|go return)( frequency)?"
_APART = "spacing|separation|distance|split|offset|shift"
_MAX = "(max |maximum )?"
QUANTITIES = (
    # Names and places
    Quantity("id", "id", f"{_LINK}( (id|name|no|number|ref))?|id|name|ref(erence)?|call ?sign", {}, NO_END),
    Quantity(
        "name",
        "name",
        "id|name|point|label|call|call ?sign|city|town|place|(site|station|location)( name| id)?",
        {},
        NO_END,
    ),
    Quantity("latitude", "{}latitude_deg", f"{_SITE}latitude{_NOTATION}( n| north)?", _LATITUDES),
    Quantity("longitude", "{}longitude_deg", f"{_SITE}longitude{_NOTATION}( e| east)?", _LONGITUDES),
    *(
        Quantity("angle_part", f"{{}}{angle}_{part}", f"{angle} {part}", {})
        for angle in ("latitude", "longitude")
        for part in ANGLE_PARTS
    ),
    Quantity("y", "{}latitude_deg", "(point )?y", _DEGREES),
    Quantity("x", "{}longitude_deg", "(point )?x", _DEGREES),
    Quantity(
        "locator",
        "{}locator",
        "((qth|grid|maidenhead|ww) )?loc(ator)?|(maidenhead )?grid( ?square)?|maidenhead|qra",
        {},
    ),
    Quantity("point", "point", "(test ?)?point( no| number| id)?|id", {}, NO_END),
    Quantity("zone", "zone", "zone", {}, NO_END),
    Quantity("ciraf_zone", "zone", "ciraf( ?zone)?", {}, NO_END),
    Quantity("climatic_zone", "zone", "radio climatic zone|zone a1.*", {}, NO_END),
    Quantity("quadrant", "quadrant", "quad(rant)?", {}, NO_END),
    # Lengths
    Quantity("measure", "distance_km", "point m", {}, NO_END),  # ArcGIS's measure along a line: the m is not a unit
    Quantity(
        "distance",
        "distance_km",
        "((total|cumulative|cum|path|horizontal|first) )?distance"
        f"( (total|2d|from (start|tx)|along (path|line|profile)))?{_SEA}|d|range|chainage",
        _TO_KM,
        NO_END,
    ),
    Quantity("length", "distance_km", "((path|total|cumulative) )?length", _TO_KM, NO_END),
    Quantity(
        "clutter", "{}clutter_height_m", f"(clutter( height)?|(ground|land) cover height|ground cover|r){_SEA}", _TO_M
    ),
    Quantity("ground", "{}ground_m", f"(ground|terrain|dem|dtm|srtm)( ?({_HEIGHT}|level))?{_SEA}", _TO_M),
    Quantity("elevation", "{}ground_m", f"(site altitude|(site )?elevation){_SEA}", _TO_M),
    # These may be of the ground or of an antenna. Only in a profile are they sure to be the ground's.
    Quantity("altitude", "", f"((first |point )?({_HEIGHT})|h|ele|raster ?valu){_SEA}", _TO_M, NO_END),
    Quantity("height", "{}height_m", "(antenna )?(height|cent(er|re) ?line)( agl)?", _TO_M),
    # Emissions
    Quantity("frequency", "frequency_mhz", _FREQUENCY, TO_MHZ),
    Quantity("frequency", "frequency_mhz", "go frequency|frequency go", TO_MHZ),
    Quantity("return_frequency", "return_frequency_mhz", f"{_RETURN} {_FREQUENCY}|frequency {_RETURN}", TO_MHZ),
    Quantity("duplex", "duplex_spacing_mhz", f"{_DUPLEX} ({_APART})|shift", TO_MHZ, NO_END),
    Quantity("return_offset", "return_offset_mhz", "return offset", TO_MHZ, NO_END),
    Quantity(
        "bandwidth",
        "bandwidth_hz",
        "((occupied|necessary|channel|emission) )?(band ?width|bw)|channel width",
        _scales(_HERTZ, "hz"),
    ),
    Quantity("designator", "emission_designator", "(emission )?designator|(designation of )?emission( code)?", {}, _TX),
    Quantity("eirp", "eirp_dbw", f"{_MAX}eirp", _TO_DBW, _TX),
    # An e.r.p. refers to a half-wave dipole (Radio Regulations 1.161 and 1.162).
    Quantity("erp", "eirp_dbw", f"{_MAX}(antenna )?erp", power_units(DIPOLE_GAIN_DBI), _TX),
    Quantity("eirp", "return_eirp_dbw", f"{_RETURN} eirp|eirp {_RETURN}", _TO_DBW),
    Quantity("power", "tx_power_dbw", "(output )?power( output)?", _TO_DBW, _TX),
    Quantity("polarization", "polarization", "pol|polari[sz]ation", {}, _TX),
    # Receivers and antennas
    Quantity("noise_figure", "noise_figure_db", "nf|noise fig(ure)?", _DECIBELS, _RX),
    Quantity("noise_temperature", "noise_temperature_k", "(system )?noise temp(erature)?", {"k": float}, _RX),
    Quantity("carrier", "carrier_dbw", "carrier|rsl|received (signal )?level", _TO_DBW, _RX),
    Quantity("carrier", "carrier_dbw", "(signal )?level", _TO_DBW, ("rx",)),
    Quantity(
        "gain", "{}gain_dbi", "(max )?(antenna )?gain( db)?", {"dbi": float, "dbd": lambda dbd: dbd + DIPOLE_GAIN_DBI}
    ),
    Quantity("diameter", "{}diameter_m", "(antenna )?(diameter|dia)|antenna size", _TO_M),
    Quantity("feeder_loss", "{}feeder_loss_db", "(feeder|line|cable|waveguide) loss(es)?", _DECIBELS),
    Quantity("azimuth", "{}azimuth_deg", "(antenna )?(azimuth|bearing)", _DEGREES),
    Quantity("elevation_angle", "{}elevation_deg", "(antenna )?elevation( angle)?", _DEGREES),
)

ALL_UNITS = {unit for one in QUANTITIES for unit in one.units if len(unit) > 1} - {"db", "south"}
ALL_UNITS |= {"rad", "radians", "gon", "grad", "mil", "mils", "dbuv", "dbk"}
DENSITY = {"density", "psd", "pfd", *_HERTZ}
CONTRADICTIONS = {
    "eirp": {"output", "conducted", *DENSITY},
    "erp": {"eirp", "output", "conducted", *DENSITY},
    "power": {"eirp", "erp", "radiated", *DENSITY},
    "height": {"amsl"},
    "ground": {"agl"},
    "diameter": {"radius"},
    "noise_figure": {"temp", "temperature", "k"},
    "feeder_loss": {"per", "100m", "100ft"},
    "azimuth": {"magnetic"},
    "elevation_angle": {"downtilt", "depression", "zenith"},
    "return_frequency": {"spacing", "offset", "shift", "separation"},
}
"""For a quantity, the words which show that a column holds something else, whatever it is mapped to."""
