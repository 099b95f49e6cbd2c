"""Joins the FCC's ULS microwave tables into links: one for each path and frequency of a licence in force."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from app.domain.errors import InputError, LimitError
from app.domain.interference.designators import bandwidth_hz_of
from app.formats.document import Document
from app.formats.registers.uls_fields import AN, EM, FR, HD, LICENCE, LO, PA
from app.formats.registers.uls_repeaters import links_of_legs
from app.formats.registers.uls_tables import TABLES, Entry, entries_of, require_all
from app.formats.tables.sheet import EXCEL_ROWS, some_of

Record: TypeAlias = dict[str, Any]
Index: TypeAlias = dict[tuple[str, ...], list[Entry]]

_ENDED = ("C", "E", "T")
"""Cancelled, expired and terminated. A licence whose status is pending may still be on the air."""
_POLARIZATIONS = {"V": "vertical", "H": "horizontal"}
_MAX_LEGS = 10
_MAX_EMISSIONS_IN_A_CHANNEL = 2
"""A band with room for more than this is a block, in which the emission may lie anywhere."""


class _Site(NamedTuple):
    """An antenna of a path, by the numbers of its location and of itself."""

    location: str
    antenna: str


def read_uls(tables: Mapping[str, bytes]) -> Document:
    """Links named LICENCE-PATH-FREQUENCY by the tables' numbers. One with a missing value is marked `unreadable`."""
    require_all(tables)
    entries = {table: entries_of(table, tables.get(table, b"")) for table in TABLES}
    ended = {one.text(LICENCE) for one in entries["HD"] if one.text(HD.STATUS).upper() in _ENDED and one.damage is None}
    in_force = {table: [one for one in entries[table] if one.text(LICENCE) not in ended] for table in TABLES}
    links = _Join(in_force).links()
    notes = []
    if ended:
        notes.append(f"Licences that are cancelled, expired or terminated were left out: {len(ended):,}.")
    if reflected := [_name_of(path) for path in in_force["PA"] if path.text(PA.PASSIVE_REPEATER) == "Y"]:
        notes.append(f"These paths have a passive repeater, and each leg is a link of its own: {some_of(reflected)}.")
    return Document(links, notes=notes)


def _index(entries: Iterable[Entry], *numbers: int) -> Index:
    found: Index = defaultdict(list)
    for entry in entries:
        found[entry.key(*numbers)].append(entry)
    return dict(found)


def _only(entries: list[Entry], user: Entry, what: str) -> Entry:
    """The one record that `user` refers to. Identical duplicates are allowed."""
    if not entries:
        raise user.fault(f"Its {what} is not in the tables.")
    if any(other.fields != entries[0].fields for other in entries[1:]):
        lines = some_of([entry.line for entry in entries])
        raise user.fault(f"Its {what} differs between these lines of {entries[0].table}.dat: {lines}.")
    return entries[0]


def _gathered(parts: Iterable[Callable[[], Record]]) -> Record:
    """The parts that can be read, with the fault of the first that cannot."""
    record: Record = {}
    for part in parts:
        try:
            record |= part()
        except ValueError as error:
            record.setdefault("unreadable", str(error))
    return record


class _Join:
    """The tables, each indexed by the fields through which the others refer to it."""

    def __init__(self, entries: Mapping[str, list[Entry]]) -> None:
        self._paths = entries["PA"]
        self._locations = _index(entries["LO"], LO.LOCATION)
        self._antennas = _index(entries["AN"], AN.LOCATION, AN.ANTENNA)
        self._segments = _index(entries["SG"], PA.PATH)
        self._repeaters = _index((one for one in entries["AN"] if one.text(AN.KIND) == "P"), AN.PATH)
        self._frequencies = _index(entries["FR"], FR.LOCATION, FR.ANTENNA)
        self._emissions = _index(entries["EM"], EM.LOCATION, EM.ANTENNA, EM.FREQUENCY)
        # A damaged emission may be the widest of any frequency of its antenna.
        damaged = (emission for emission in entries["EM"] if emission.damage is not None)
        self._damaged_emissions = _index(damaged, EM.LOCATION, EM.ANTENNA)

    def links(self) -> list[Record]:
        """Every path and every frequency is in a link, readable or not."""
        if sum(len(self._frequencies.get(_transmitter_of(path), ())) for path in self._paths) > EXCEL_ROWS:
            raise LimitError(f"The ULS tables hold more than {EXCEL_ROWS:,} links.")
        links: list[Record] = []
        for path in self._paths:
            name = _name_of(path)[:100]
            legs = self._legs(path)
            frequencies = self._frequencies.get(_transmitter_of(path), [])
            for frequency in frequencies:
                signal = {"id": f"{name}-{frequency.text(FR.FREQUENCY)[:20]}"} | self._signal(frequency)
                links += [signal | legs[0]] if len(legs) == 1 else links_of_legs(signal | {"signal_id": name}, legs)
            if not frequencies:
                cause = {"id": name, "unreadable": str(path.fault("Its transmitter has no frequency."))}
                links.append((legs[0] if len(legs) == 1 else {}) | cause)
        for antenna in sorted(self._frequencies.keys() - set(map(_transmitter_of, self._paths))):
            for frequency in self._frequencies[antenna]:
                name = f"{frequency.text(LICENCE)[:100]}-FR{frequency.line}"
                cause = {"unreadable": str(frequency.fault("No path starts at its antenna."))}
                links.append({"id": name} | self._signal(frequency) | cause)
        return links

    def _sites(self, path: Entry) -> list[_Site]:
        """The antennas of a path in their order: the transmitter's, any passive repeaters, and the receiver's."""
        path.require_intact()
        first, last = _ends_of(path)
        segments = self._segments.get(path.key(PA.PATH), [])
        if len(segments) < 2 and path.text(PA.PASSIVE_REPEATER) != "Y":
            return [first, last]
        following = dict(map(_ends_of, segments))
        if len(following) < 2:
            # Without segments, a single repeater is still known by its antenna's record.
            found = self._repeaters.get(path.key(PA.PATH), [])
            repeaters = list({_Site(one.text(AN.LOCATION), one.text(AN.ANTENNA)) for one in found})
            following = {first: repeaters[0], repeaters[0]: last} if len(repeaters) == 1 else {}
            if len(segments) == 1 and not repeaters and _ends_of(segments[0]) == (first, last):
                return [first, last]  # Its one segment shows that it is direct.
        sites = [first]
        while sites[-1] != last or len(sites) == 1:
            if sites[-1] not in following or len(sites) > _MAX_LEGS:
                raise path.fault("It has a passive repeater, but SG.dat gives no segments from its start to its end.")
            sites.append(following.pop(sites[-1]))
        return sites

    def _legs(self, path: Entry) -> list[Record]:
        """The two ends of each leg. If any cannot be read, the path is one unreadable link between its own ends."""
        try:
            sites = self._sites(path)
        except ValueError as error:
            ends = {} if path.damage is not None else self._ends(path, *_ends_of(path))
            return [ends | {"unreadable": str(error)}]
        legs = [self._ends(path, *ends) for ends in pairwise(sites)]
        if len(legs) > 1 and (cause := next((leg["unreadable"] for leg in legs if "unreadable" in leg), None)):
            return [self._ends(path, *_ends_of(path)) | {"unreadable": cause}]
        return legs

    def _ends(self, path: Entry, tx: _Site, rx: _Site) -> Record:
        parts = (self._place, self._ground, self._antenna)
        return _gathered(partial(part, path, site, end) for end, site in (("tx", tx), ("rx", rx)) for part in parts)

    def _location(self, path: Entry, site: _Site) -> Entry:
        found = self._locations.get((*path.key(), site.location), [])
        return _only(found, path, f"location {site.location[:20]}")

    def _place(self, path: Entry, site: _Site, end: str) -> Record:
        place = self._location(path, site)
        return {
            f"{end}_latitude_deg": _degrees(place, LO.LATITUDE, "latitude", positive="N", negative="S"),
            f"{end}_longitude_deg": _degrees(place, LO.LONGITUDE, "longitude", positive="E", negative="W"),
        }

    def _ground(self, path: Entry, site: _Site, end: str) -> Record:
        return {f"{end}_ground_m": self._location(path, site).number(LO.GROUND_M, "ground's height")}

    def _antenna(self, path: Entry, site: _Site, end: str) -> Record:
        found = self._antennas.get((*path.key(), *site), [])
        # Paths that share an antenna's number may each have a record of their own.
        if own := [antenna for antenna in found if antenna.text(AN.PATH) == path.text(PA.PATH)]:
            found = own
        antenna = _only(found, path, f"antenna at location {site.location[:20]}")
        record: Record = {f"{end}_height_m": antenna.number(AN.HEIGHT_M, "antenna's height")}
        if site not in _ends_of(path):
            return record | _repeater(antenna, end)
        record[f"{end}_gain_dbi"] = antenna.number(AN.GAIN_DBI, "gain")
        if end == "tx" and antenna.text(AN.POLARIZATION) in _POLARIZATIONS:
            record["polarization"] = _POLARIZATIONS[antenna.text(AN.POLARIZATION)]
        if end == "rx" and antenna.text(AN.LINE_LOSS_DB):
            record["rx_feeder_loss_db"] = antenna.number(AN.LINE_LOSS_DB, "line loss")
        return record

    def _signal(self, frequency: Entry) -> Record:
        def power() -> Record:
            return {"eirp_dbw": round(frequency.number(FR.EIRP_DBM, "e.i.r.p.") - 30, 9)}

        return _gathered([partial(self._channel, frequency), power])

    def _channel(self, frequency: Entry) -> Record:
        emissions = [
            *self._emissions.get(frequency.key(FR.LOCATION, FR.ANTENNA, FR.FREQUENCY), []),
            *self._damaged_emissions.get(frequency.key(FR.LOCATION, FR.ANTENNA), []),
        ]
        widest_hz = max(map(_bandwidth_hz, emissions), default=None)
        lower_mhz = frequency.number(FR.ASSIGNED_MHZ, "frequency")
        upper_mhz = frequency.number(FR.UPPER_MHZ, "upper frequency") if frequency.text(FR.UPPER_MHZ) else lower_mhz
        band_hz = (upper_mhz - lower_mhz) * 1e6
        centre = {"frequency_mhz": (lower_mhz + upper_mhz) / 2}
        if widest_hz is not None and 0 <= band_hz <= _MAX_EMISSIONS_IN_A_CHANNEL * widest_hz:
            return centre | {"bandwidth_hz": widest_hz}
        if widest_hz is None and band_hz == 0:
            return centre | {"unreadable": str(frequency.fault("It has no emission in EM.dat."))}
        # The whole band is kept, since it can show that the link is far from a proposal in frequency.
        fault = frequency.fault(f"It gives the band {lower_mhz:g} to {upper_mhz:g} MHz, and no channel in it.")
        return centre | {"bandwidth_hz": abs(band_hz), "unreadable": str(fault)}


def _name_of(path: Entry) -> str:
    """The licence and the path's number, as in 470-1."""
    return "-".join(path.key(PA.PATH))


def _ends_of(entry: Entry) -> tuple[_Site, _Site]:
    """The antennas at which a path or a segment starts and ends."""
    tx = _Site(entry.text(PA.TX_LOCATION), entry.text(PA.TX_ANTENNA))
    return tx, _Site(entry.text(PA.RX_LOCATION), entry.text(PA.RX_ANTENNA))


def _repeater(antenna: Entry, end: str) -> Record:
    """A passive repeater as the end of a leg: a flat reflector's area, or the gain of one of two dishes."""
    dish = AN.BACK_TO_BACK_TX_DBI if end == "tx" else AN.BACK_TO_BACK_RX_DBI
    if antenna.text(dish).strip("0."):
        return {f"{end}_gain_dbi": antenna.number(dish, "back-to-back gain")}
    if not antenna.text(AN.REFLECTOR_HEIGHT_M).strip("0."):
        return {f"{end}_gain_dbi": antenna.number(AN.GAIN_DBI, "gain")}
    height_m = antenna.number(AN.REFLECTOR_HEIGHT_M, "reflector's height")
    return {f"{end}_area_m2": height_m * antenna.number(AN.REFLECTOR_WIDTH_M, "reflector's width")}


def _transmitter_of(path: Entry) -> tuple[str, ...]:
    """The key of the antenna at which a path starts."""
    return path.key(PA.TX_LOCATION, PA.TX_ANTENNA)


def _bandwidth_hz(emission: Entry) -> float:
    emission.require_intact()
    try:
        return bandwidth_hz_of(emission.text(EM.DESIGNATOR))
    except InputError as error:
        raise emission.fault(str(error)) from None


def _degrees(site: Entry, first: int, meaning: str, positive: str, negative: str) -> float:
    """An angle from four fields: degrees, minutes, seconds, and the letter of one of the two hemispheres."""
    degrees, minutes, seconds = (site.number(first + place, meaning) for place in range(3))
    hemisphere = site.text(first + 3).upper()
    if hemisphere not in (positive, negative) or degrees < 0 or not 0 <= minutes < 60 or not 0 <= seconds <= 60:
        raise site.fault(f"The {meaning} (fields {first} to {first + 3}) is not a valid angle and hemisphere.")
    angle = round(degrees + minutes / 60 + seconds / 3600, 6)
    return angle if hemisphere == positive else -angle
