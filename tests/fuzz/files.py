"""A stand-in for each kind of file that radiorel reads, at any size.

The fuzzer damages small ones, and benchmarks/growth.py measures large ones.
"""

import gzip
import io
import json
import math
import tempfile
import zipfile
from argparse import Namespace
from contextlib import redirect_stdout
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import httpx
import numpy as np
import openpyxl
import rasterio
from rasterio.shutil import copy as copy_raster

from app.api.replies.rendering import error_reply
from app.calculations.interference.registers.links import STATION
from app.cli import registers as named_registers
from app.datasets.store import install
from app.domain.errors import RefusalError
from app.formats.broadcasting.installed import read_table
from tests.datasets.test_rasters import geotiff
from tests.hf.broadcasting import files as season_files
from tests.interference.registers.files import uls_tables
from tests.interference.simulation import test_satellites
from tests.interference.simulation.test_satellites import FIRST, SECOND, signed
from tests.support import answer, example


@dataclass(frozen=True)
class Upload:
    """A file that goes to a route with the rest of its request."""

    name: str
    data: bytes
    route: str
    request: dict | None = None
    part: str = "file"
    """`attachments`, if the request names the file."""
    beside: tuple[tuple[str, bytes], ...] = ()
    """Other files that the request names."""

    def send(self, **options):
        fields = options | ({"request": json.dumps(self.request)} if self.request else {})
        files = [(self.part, file) for file in ((self.name, self.data), *self.beside)]
        form = httpx.Request("POST", "/", data=fields, files=files)
        return answer(self.route, form.read(), content_type=form.headers["content-type"])


@dataclass(frozen=True)
class Installed:
    """A file for the data directory, and a request that then uses it."""

    name: str
    data: bytes
    route: str
    request: dict

    def send(self, **_):
        try:
            install(self.name, self.data, read_table)
        except RefusalError as refusal:
            return error_reply(refusal)
        return answer(self.route, json.dumps(self.request).encode())


class NamedRegister(Installed):
    """A register that `radiorel data add` installs under the request's `register_name`."""

    def send(self, **_):
        with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.TextIOWrapper(io.BytesIO())):
            (path := Path(folder, self.name)).write_bytes(self.data)
            try:
                named_registers.add(Namespace(register=self.request["register_name"], files=[path]))
            except RefusalError as refusal:
                return error_reply(refusal)
        return answer(self.route, json.dumps(self.request).encode())


def lines(head, rows):
    return "".join(f"{line}\n" for line in (head, *rows)).encode()


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", compression) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, compression)
    return packed.getvalue()


# Registers


def links(count):
    """Hops of 17 km on eight channels, a hundred to a row across the Earth, so that each has the same neighbours."""
    found = []
    for index in range(count):
        row, column = divmod(index, 100)
        latitude, longitude = round(row * 0.2 - 40, 2), round(column * 0.3, 2)
        ends = {
            "tx_latitude_deg": latitude, "tx_longitude_deg": longitude, "tx_ground_m": 100, "tx_height_m": 30,
            "rx_latitude_deg": round(latitude + 0.1, 2), "rx_longitude_deg": round(longitude + 0.13, 2),
            "rx_ground_m": 120, "rx_height_m": 40, "tx_gain_dbi": 40, "rx_gain_dbi": 40,
        }  # fmt: skip
        radio = {"frequency_mhz": 7442 + 28 * (index % 8), "bandwidth_hz": 28e6, "eirp_dbw": 35}
        found.append({"id": f"L{index}"} | radio | ends)
    return found


def _register_rows(count):
    rows = [link | {"Emission": "28M0D7W", "Pol": "V"} for link in links(count)]
    for row in rows:
        del row["bandwidth_hz"]
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def _screening(name, data):
    return Upload(name, data, "interference/screening", example("interference/screening", register=None))


def register_as_csv(count):
    head, *rows = (",".join(map(str, row)) for row in _register_rows(count))
    return _screening("register.csv", lines(head, rows))


def register_of_two_way_links(count):
    head, *rows = (",".join(map(str, row)) for row in _register_rows(count))
    return _screening("duplex.csv", lines(f"{head},Duplex spacing (MHz),Remarks", (f'{row},-154,"' for row in rows)))


def register_of_stations(count):
    """A row for each end, with no header."""
    shared = ("id", "frequency_mhz", "bandwidth_hz", "eirp_dbw")
    rows = (
        [end, *(link[name] for name in shared), *(link[f"{end}_{name}"] for name in STATION), azimuth, 0]
        for link in links(count)
        for end, azimuth in (("tx", 47), ("rx", 227))
    )
    columns = dict(enumerate(["role", *shared, *STATION, "azimuth_deg", "elevation_deg"], 1))
    register = {"file": "stations.csv", "header": "none", "columns": columns}
    request = example("interference/screening", register=register)
    data = "\n".join(",".join(map(str, row)) for row in rows).encode()
    return Upload("stations.csv", data, "interference/screening", request, "attachments")


def register_under_a_name(count):
    request = example("interference/screening", register=None, register_name="north")
    return NamedRegister("register.csv", register_as_csv(count).data, "interference/screening", request)


def register_with_a_lookup(count):
    """Each link's receiver is in a table of its own, in the reverse order."""
    head, *rows = _register_rows(count)

    def table(is_wanted, rows):
        columns = [index for index, name in enumerate(head) if name == "id" or is_wanted(name)]
        first, *others = (",".join(str(row[index]) for index in columns) for row in (head, *rows))
        return lines(first, others)

    receivers = table(lambda name: name.startswith("rx_"), reversed(rows))
    rest = ("links.csv", table(lambda name: not name.startswith("rx_"), rows))
    request = example("interference/screening", register={"file": "links.csv", "join": {"receivers.csv": "id"}})
    return Upload("receivers.csv", receivers, "interference/screening", request, "attachments", (rest,))


def register_as_workbook(count):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in _register_rows(count):
        book.active.append(row)
    book.save(saved)
    return _screening("register.xlsx", saved.getvalue())


def register_of_the_fcc(count):
    """Each licence of the two in `uls_tables` is repeated under new numbers."""
    tables = {}
    for name, data in uls_tables().items():
        kind = name[:2].encode()
        copies = (
            data.replace(kind + b"|7|", b"%b|%d|" % (kind, 100 + 2 * index)).replace(
                kind + b"|8|", b"%b|%d|" % (kind, 101 + 2 * index)
            )
            for index in range(count)
        )
        tables[name] = b"".join(copies)
    return _screening("l_micro.zip", zipped(tables))


def proposed_link(_):
    head, row = (",".join(map(str, row)) for row in _register_rows(1))
    request = example("interference/screening", proposed={"file": "new.csv"})
    return Upload("new.csv", lines(head, [row]), "interference/screening", request, "attachments")


def link_in_search_of_a_channel(_):
    request = example("interference/channels", proposed={"file": "new.csv"})
    return Upload("new.csv", proposed_link(1).data, "interference/channels", request, "attachments")


# Seasons


def schedule(count, on_air=40):
    """Four broadcasts to a channel, so that each has the same rivals. The first are on the air on 1 April."""
    rows = []
    for index in range(count):
        channel, hour = divmod(index, 4)
        date = "010426" if index < on_air else "010526"
        khz = 5900 + 5 * (channel % 4000)
        site = ("WOF", "NAU")[channel % 2]
        times = f"{18 + hour}00", f"{19 + hour}00"
        rows.append(season_files.row(index + 1, khz, *times, site=site, first=date, last=date))
    return season_files.schedule(*rows)


SEASON = {
    "schedule": schedule(5),
    "sites": season_files.SITES,
    "antennas": season_files.ANTENNAS,
    "test_points_file": season_files.POINTS,
    "dates": ["2026-04-01"],
    "sunspot_number": 80,
    "man_made_noise": "rural",
}


def _season_without(*fields):
    return {name: value for name, value in SEASON.items() if name not in fields}


def season_schedule(count):
    return Upload("A26.txt", schedule(count).encode(), "hf/schedule", _season_without("schedule"))


def season_zip(count):
    members = {"A26all00.txt": schedule(count), "site.txt": SEASON["sites"], "antenna.txt": SEASON["antennas"]}
    return Upload("a26.zip", zipped(members), "hf/schedule", _season_without("schedule", "sites", "antennas"))


def _season_table(field, name, data):
    request = _season_without("test_points_file" if field == "test_points" else field) | {field: {"file": name}}
    return Upload(name, data, "hf/schedule", request, "attachments")


def season_sites(_):
    return _season_table("sites", "site.txt", season_files.SITES.encode("latin-1"))


def season_antennas(_):
    return _season_table("antennas", "antenna.txt", season_files.ANTENNAS.encode())


def season_points(_):
    return _season_table("test_points", "cirafp.911", season_files.POINTS.encode())


def season_points_as_csv(count):
    rows = (f"{index + 1},37,NW,{30 + index % 100 / 10},{index // 100 / 20 - 6}" for index in range(count))
    return _season_table("test_points", "points.csv", lines("point,zone,quadrant,latitude,longitude", rows))


def season_points_of_the_itu(count):
    rows = (f"{index + 1:<3} 37 NW 1 {30 + index % 10}N   {index // 10 % 9}W" for index in range(count))
    return _season_table("test_points", "ciraf.txt", lines(";Ci Ci Qu P Lat   Long", rows))


def zone_outlines(count):
    feature = {"properties": {"zone": 37}, "geometry": {"type": "Polygon", "coordinates": [ring(count)]}}
    data = json.dumps({"type": "FeatureCollection", "features": [feature]}).encode()
    return Installed("zones.geojson", data, "hf/schedule", SEASON)


# Areas and places


def ring(count):
    """A circle of 5° around 45° N, 10° E."""
    angles = (2 * math.pi * index / count for index in range(count))
    corners = [[round(10 + 5 * math.cos(angle), 6), round(45 + 5 * math.sin(angle), 6)] for angle in angles]
    return [*corners, corners[0]]


def _kml(placemarks):
    body = "".join(f"<Placemark> {one} </Placemark>\n" for one in placemarks)
    head = '<?xml version="1.0"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
    return f"{head}<Document>{body}</Document></kml>".encode()


def _coordinates(positions):
    return f"<coordinates> {' '.join(','.join(map(str, position)) for position in positions)} </coordinates>"


def _features(geometries, **properties):
    features = [{"type": "Feature", "properties": properties, "geometry": geometry} for geometry in geometries]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


TRANSMISSION = {
    "tx_latitude_deg": 52, "tx_longitude_deg": 0, "month": 6, "sunspot_number": 80, "hours_utc": [12],
    "frequencies_mhz": [10], "tx_power_dbw": 30, "service": "ssb-voice", "man_made_noise": "rural",
}  # fmt: skip


def _coverage(name, data, **fields):
    return Upload(name, data, "hf/coverage", TRANSMISSION | fields)


def area_as_geojson(count):
    return _coverage("area.geojson", _features([{"type": "Polygon", "coordinates": [ring(count)]}]), polygon_step_deg=2)


def area_as_kml(count):
    boundary = f"<outerBoundaryIs><LinearRing>{_coordinates(ring(count))}</LinearRing></outerBoundaryIs>"
    return _coverage("area.kml", _kml([f"<Polygon>{boundary}</Polygon>"]), polygon_step_deg=2)


def area_as_kmz(count):
    return _coverage("area.kmz", zipped({"doc.kml": area_as_kml(count).data}), polygon_step_deg=2)


def places_as_geojson(count):
    points = ({"type": "Point", "coordinates": place} for place in ring(count)[1:])
    return _coverage("places.geojson", _features(points, weight=2))


def places_as_kml(count):
    weight = '<ExtendedData><Data name="weight"><value> 3 </value></Data></ExtendedData>'
    points = (
        f"<name>P{index}</name>{weight}<Point>{_coordinates([place])}</Point>"
        for index, place in enumerate(ring(count)[1:])
    )
    return _coverage("places.kml", _kml(points))


def places_of_voacap(count):
    rows = (f"{f'TOWN {index}':<40}   45 {index % 60:02} N   10 {index // 60 % 60:02} E" for index in range(count))
    return _coverage("towns.geo", lines(f"Towns\n|{'CITY':=^38}| LATITUDE|LONGITUDE|", rows))


# Profiles


def _track(count):
    """Longitudes, latitudes and heights along 44 km of a meridian."""
    shares = (index / (count - 1) for index in range(count))
    return [[11, round(48 + 0.4 * share, 7), round(500 + 40 * math.sin(20 * share), 1)] for share in shares]


def _profile(name, data):
    ends = {"tx_latitude_deg": 48, "tx_longitude_deg": 11, "rx_latitude_deg": 48.4, "rx_longitude_deg": 11}
    return Upload(name, data, "propagation/p452", example("propagation/p452", profile=None, **ends))


def profile_as_gpx(count):
    points = (f'<trkpt lat="{lat}" lon="{lon}"><ele> {height} </ele></trkpt>' for lon, lat, height in _track(count))
    head = '<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>'
    return _profile("track.gpx", lines(head, [*points, "</trkseg></trk></gpx>"]))


def profile_as_kml(count):
    line = f"<LineString><altitudeMode>absolute</altitudeMode>{_coordinates(_track(count))}</LineString>"
    return _profile("track.kml", _kml([line]))


def profile_as_geojson(count):
    return _profile("track.geojson", _features([{"type": "LineString", "coordinates": _track(count)}]))


def profile_of_a_service(count):
    results = [{"elevation": height, "location": {"lat": lat, "lng": lon}} for lon, lat, height in _track(count)]
    return _profile("elevations.json", json.dumps({"results": results, "status": "OK"}).encode())


def profile_by_places(count):
    rows = (",".join(map(str, point)) for point in _track(count))
    return _profile("places.csv", lines("Longitude,Latitude,Elevation (ft)", rows))


# Logs


YEAR = {"period_start": "2025-01-01T00:00:00Z", "period_end": "2026-01-01T00:00:00Z"}


def _log(name, data):
    return Upload(name, data, "availability/interruptions", YEAR)


def _times(count):
    return (datetime(2025, 1, 2, tzinfo=UTC) + timedelta(minutes=2 * index) for index in range(count))


def log_of_changes(count):
    rows = (
        f"{at:%Y-%m-%d %H:%M},ship {index // 2 % 50},{('down', 'up')[index % 2]}"
        for index, at in enumerate(_times(count))
    )
    return _log("changes.csv", lines("Time (UTC),Host,State", rows))


def log_of_spans(count):
    rows = (
        f"{('Down', 'Up')[index % 2]},{at:%Y-%m-%d %H:%M} - {at + timedelta(minutes=2):%Y-%m-%d %H:%M}"
        for index, at in enumerate(_times(count))
    )
    return _log("history.csv", lines("Status,Date Time (UTC)", rows))


def log_with_merged_cells(count):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Cause", "Start (UTC)", "Duration (s)"])
    for at in _times(count):
        book.active.append(["equipment", at.replace(tzinfo=None), 30])
    book.save(saved)
    # openpyxl's own merging takes a time that grows with the square of the ranges.
    merges = "".join(f'<mergeCell ref="A{row}:A{row + 1}"/>' for row in range(2, count + 1, 2))
    with zipfile.ZipFile(saved) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet] = members[sheet].replace(b"</sheetData>", f"</sheetData><mergeCells>{merges}</mergeCells>".encode())
    return _log("merged.xlsx", zipped(members))


def telex_errors(count):
    rows = (f"{at:%Y-%m-%d %H:%M:%S}Z" for at in _times(count))
    request = example("availability/telex", error_times=None) | YEAR
    return Upload("errors.csv", lines("time", rows), "availability/telex", request)


def log_of_nagios(count):
    rows = (
        f"[{at.timestamp():.0f}] HOST ALERT: ship;{('DOWN', 'UP')[index % 2]};HARD;1;ping"
        for index, at in enumerate(_times(count))
    )
    return _log("nagios.log", lines("[1735689600] LOG ROTATION: DAILY", rows))


def _measured(name, data, **fields):
    return Upload(name, data, "availability/measurements", YEAR | {"sample_interval_s": 120} | fields)


def series_of_prometheus(count):
    values = [[at.timestamp(), str(int(index % 100 > 2))] for index, at in enumerate(_times(count))]
    result = [{"metric": {"__name__": "up", "job": "modem"}, "values": values}]
    reply = {"status": "success", "data": {"resultType": "matrix", "result": result}}
    return _measured("up.json", json.dumps(reply).encode())


def series_of_downtime(count):
    rows = (
        f"{at:%Y-%m-%d %H:%M} - {at + timedelta(minutes=2):%Y-%m-%d %H:%M},{25 * (index % 50 == 0)} %,100 %"
        for index, at in enumerate(_times(count))
    )
    return _measured("historic.csv", lines("Date Time (UTC),Downtime,Coverage", rows))


def series_as_gzip(count):
    """From about 60,000 rows it is read in columns."""
    times = np.datetime_as_string(np.datetime64("2025-01-02T00:00:00") + np.arange(count), timezone="UTC")
    rows = (f"{at},Locked,1.0e-07,{3 + index % 997 / 10:.2f}" for index, at in enumerate(times.tolist()))
    data = gzip.compress(lines("time,lock,ber,esn0_db", rows), 1, mtime=0)
    return _measured("modem.csv.gz", data, sample_interval_s=1, limits=[{"name": "esn0_db", "min": 4.5}])


# Networks


def sites_of_a_route(count):
    """The example's own, and then some that no hop uses."""
    request = example("degradation/route")
    rows = [f"{one['name']},{one['latitude_deg']},{one['longitude_deg']},{one['ground_m']}" for one in request["sites"]]
    rows += (f"Spare {index},{47 + index / 1000},10,500" for index in range(count - len(rows)))
    data = lines("Name,Latitude,Longitude,Ground (m)", rows)
    return Upload("sites.csv", data, "degradation/route", request | {"sites": {"file": "sites.csv"}}, "attachments")


def stations_of_a_simulation(count):
    rows = (f"{48.1 + index % 100 / 500},{11 + index // 100 / 500},30,-5" for index in range(count))
    source = {"name": "Masts", "type": "stations", "propagation": {"method": "free-space"}}
    request = example("interference/simulation", sources=[source | {"stations": {"file": "masts.csv"}}])
    data = lines("Latitude,Longitude,Height (m),EIRP (dBW)", rows)
    return Upload("masts.csv", data, "interference/simulation", request, "attachments")


def _network_schedule(data, stations):
    places = [
        {"name": f"S{index}", "latitude_deg": latitude, "longitude_deg": longitude}
        for index, (longitude, latitude) in enumerate([[10, 45], *ring(stations)[1:]])
    ]
    circuits = [{"terminals": ["S0", place["name"]]} for place in places[1:]]
    fields = {"stations": places, "circuits": circuits, "months": [1], "schedule": {"file": "schedule.csv"}}
    request = example("hf/network-plan", **fields)
    return Upload("schedule.csv", data, "hf/network-plan", request, "attachments")


def network_schedule_by_spans(count):
    spans = (("06:00", "18:00", 7300), ("18:00", "06:00", 4000))
    rows = (f"S0,S{index + 1},{start},{end},{khz}" for index in range(count) for start, end, khz in spans)
    return _network_schedule(lines("Station,Other station,Start (UTC),End (UTC),Frequency (kHz)", rows), count)


def network_schedule_as_grid(count):
    rows = (f"S0 - S{index + 1},4.0,7.3,7.3,4.0" for index in range(count))
    return _network_schedule(lines("Circuit (UTC; MHz),00-06,06-12,12-18,18-24", rows), count)


# Antennas


def msi_pattern(_):
    cut = [f"{angle} {min(angle, 360 - angle, 40):.2f}" for angle in range(360)]
    data = lines("NAME Panel\nFREQUENCY 6000\nGAIN 30 dBi", ["HORIZONTAL 360", *cut, "VERTICAL 360", *cut])
    return Upload("panel.msi", data, "antennas/dish", {"msi": {"file": "panel.msi"}}, "attachments")


def nsma_pattern(_):
    rows = []
    for polarization, on_axis_db in (("H/H", 0), ("H/V", -30), ("V/V", 0), ("V/H", -30)):
        rows += ["PATCUT:,AZ", f"POLARI:,{polarization}", "NUPOIN:,5", "FSTLST:,-180,180"]
        rows += ["-180,-65.5,", "-2.5,-35,", f"0,{on_axis_db},", "2.5,-35,", "180,-65.5,"]
    head = "REVNUM:,NSMA WG16.99.050\nLOWFRQ:,5925\nHGHFRQ:,6425\nGUNITS:,DBI/DBR\nMDGAIN:,38.8\nNUMCUT:,4"
    data = lines(head, [*rows, "ENDFIL:,EOF"])
    return Upload("dish.adf", data, "antennas/dish", {"nsma": {"file": "dish.adf"}}, "attachments")


def element_sets_of(count):
    """Polar satellites whose nodes are spread over half a turn."""
    sets = []
    for index in range(count):
        first, second = (line.replace("90001", str(10_000 + index)) for line in (FIRST, SECOND))
        second = second.replace("229.0000", f"{180 * index / count:8.4f}")
        sets.append(f"TEST {index}\n{signed(first)}\n{signed(second)}\n")
    return "".join(sets)


def element_sets(count):
    request = test_satellites.request(tle={"file": "fleet.tle"}, duration_h=24, **test_satellites.LIMIT)
    data = element_sets_of(count).encode()
    return Upload("fleet.tle", data, "interference/simulation", request | {"samples": 1000}, "attachments")


def envelope_as_csv(count):
    rows = (f"{180 * index / (count - 1):.4f},{60 * index / (count - 1):.3f}" for index in range(count))
    request = {"max_gain_dbi": 38, "envelope": {"file": "envelope.csv"}}
    return Upload("envelope.csv", lines("off_axis_deg,below_max_db", rows), "antennas/dish", request, "attachments")


def voacap_curtain(_):
    values = [20, 1, 4, 0.01, 10, 2, 2, 10, 0.5, 0, 0.25, 0.83, 4]
    rows = (f"{value:6} [{number:2}] Parameter" for number, value in enumerate(values, 1))
    request = {"antenna": {"file": "curtain.01"}, "frequency_mhz": 10, "off_axis_deg": [0], "elevation_deg": [10]}
    return Upload("curtain.01", lines("HR 2/2/.5\n13    13 parameters", rows), "antennas/hf", request, "attachments")


# The data directory

_EASTWARDS = {"tx_latitude_deg": 10.5, "tx_longitude_deg": 20.2, "rx_latitude_deg": 10.5, "rx_longitude_deg": 20.8}


def _hills(rows, columns):
    row, column = np.mgrid[:rows, :columns]
    return (300 + 100 * np.sin(row / 7) * np.cos(column / 5)).astype("int16")


def terrain_as_geotiff(count):
    side = max(math.isqrt(count), 20)
    return Installed("dem.tif", geotiff(_hills(side, side), step=1 / side), "propagation/profile", _EASTWARDS)


def terrain_as_dted(_):
    """Level 0 has 121 by 121 heights, of which the outer ones lie on the edges of the degree."""
    step = 1 / 120
    tile = geotiff(_hills(121, 121), north=11 + step / 2, west=20 - step / 2, step=step)
    with rasterio.MemoryFile(tile) as source, rasterio.MemoryFile(ext=".dt0") as target:
        with rasterio.Env(GDAL_PAM_ENABLED=False):
            copy_raster(source.name, target.name, driver="DTED")
        return Installed("n10.dt0", target.read(), "propagation/profile", _EASTWARDS)


def radio_climatic_zones(count):
    side = max(math.isqrt(count), 20)
    zones = np.tile(np.array([4, 3, 1], "uint8")[np.arange(side) * 3 // side], (side, 1))
    profile = {"distance_km": [0, 20, 40, 65.6], "height_m": [0, 0, 0, 0]}
    request = example("propagation/p452", profile=profile, **_EASTWARDS)
    return Installed("rcz.tif", geotiff(zones, step=1 / side), "propagation/p452", request)


def sunspots_of_silso(count):
    months = [divmod(2024 * 12 - index, 12) for index in range(max(count, 30), 0, -1)]
    rows = (
        f"{year};{month + 1:02};{year + month / 12 + 0.04:.3f};{80 + month:6.1f}; 9.1; 900;1" for year, month in months
    )
    request = TRANSMISSION | {"sunspot_number": None, "year": 2022, "points": [{"locator": "JN61"}]}
    return Installed("SN_m_tot_V2.0.csv", "\n".join(rows).encode(), "hf/coverage", request)


FILES = {
    register_as_csv: 3000,
    register_of_two_way_links: 1500,
    register_of_stations: 1500,
    register_under_a_name: 3000,
    register_with_a_lookup: 3000,
    register_as_workbook: 1000,
    register_of_the_fcc: 2000,
    proposed_link: None,
    element_sets: 100,
    link_in_search_of_a_channel: None,
    season_schedule: 2000,
    season_zip: 2000,
    season_sites: None,
    season_antennas: None,
    season_points: None,
    season_points_as_csv: 2000,
    season_points_of_the_itu: 2000,
    zone_outlines: 20_000,
    area_as_geojson: 10_000,
    area_as_kml: 10_000,
    area_as_kmz: 10_000,
    places_as_geojson: 3000,
    places_as_kml: 3000,
    places_of_voacap: 3000,
    profile_as_gpx: 2000,
    profile_as_kml: 2000,
    profile_as_geojson: 2000,
    profile_of_a_service: 2000,
    profile_by_places: 2000,
    log_of_changes: 5000,
    log_of_spans: 5000,
    log_with_merged_cells: 3000,
    telex_errors: 10_000,
    log_of_nagios: 5000,
    series_of_prometheus: 10_000,
    series_of_downtime: 3000,
    series_as_gzip: 100_000,
    sites_of_a_route: 100,
    stations_of_a_simulation: 300,
    network_schedule_by_spans: 9,
    network_schedule_as_grid: 9,
    msi_pattern: None,
    nsma_pattern: None,
    envelope_as_csv: 1000,
    voacap_curtain: None,
    terrain_as_geotiff: 3_000_000,
    terrain_as_dted: None,
    radio_climatic_zones: 140_000,
    sunspots_of_silso: 300,
}
"""Each kind with a usual size, in rows, points or cells; None where the layout fixes the size."""
