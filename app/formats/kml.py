"""Reads the placemarks of KML and KMZ files as a GeoJSON feature collection."""

import codecs
import io
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from app.domain.errors import LimitError, UnreadableError
from app.formats.document import Document, PlainScalar
from app.formats.text import decode_leniently
from app.settings import ENV_PREFIX, settings

_ROOT = re.compile(rb"<(\w+:)?(kml|Document|Folder|Placemark)[\s>]")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError, ValueError)
_HEAD_BYTES = 8192
_ZIP_MARK = b"PK\3\4"


def is_kml(data: bytes) -> bool:
    """Whether a file is KML, or an archive with KML in it."""
    if data.startswith(_ZIP_MARK):
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                return bool(_kml_members(archive))
        except _ARCHIVE_ERRORS:
            return False
    # Without zero bytes and a byte order mark, the start of UTF-16 reads as that of UTF-8 does.
    head = data[:_HEAD_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return head.startswith(b"<") and bool(_ROOT.search(head))


def read_kml(data: bytes, encoding: str | None = None) -> Document:
    """Every placemark, whether shown or hidden, with its name and extended data as properties."""
    roots, notes = open_xml(data, encoding)
    features = []
    for root in roots.values():
        features += [_feature(placemark) for placemark in root.iter("Placemark")]
        links = [(link.findtext(".//href") or "").strip() for link in root.iter("NetworkLink")]
        notes += [f"The link to {link[:200]!r} was not followed." for link in links if link not in roots]
    if not features:
        raise UnreadableError(" ".join(["The KML has no placemarks.", *notes[:3]]))
    return Document({"type": "FeatureCollection", "features": features}, notes=notes, has_plain_scalars=True)


def open_xml(data: bytes, encoding: str | None) -> tuple[dict[str, Element], list[str]]:
    """The tree of an XML file, or that of each KML file in a KMZ by its name; and the notes on their encodings."""
    contents = _unpack_kmz(data) if data.startswith(_ZIP_MARK) else {"": data}
    roots = {}
    notes = []
    for name, content in contents.items():
        text, of_encoding = decode_leniently(content, encoding or _declared_encoding(content))
        roots[name] = _parse_xml(text)
        notes += of_encoding
    return roots, notes


def coordinate_tuples(geometry: Element) -> list[list[str]]:
    """Each longitude, latitude and perhaps height, as written. Google Earth accepts spaces round their commas."""
    text = " ".join(geometry.findtext("coordinates", "").split()).replace(" ,", ",").replace(", ", ",")
    return [written.rstrip(",").split(",") for written in text.split()]


def _kml_members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    members = archive.infolist()
    return [one for one in members if one.filename.lower().endswith(".kml") and not one.filename.startswith("__MACOSX")]


def _unpack_kmz(data: bytes) -> dict[str, bytes]:
    """Every KML file of a KMZ, since GDAL writes each layer into one of its own."""
    limit = settings().max_body_bytes
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = _kml_members(archive)
            if sum(member.file_size for member in members) > limit:
                raise LimitError(f"The KMZ unpacks to more than {limit:,} bytes ({ENV_PREFIX}MAX_BODY_BYTES).")
            if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
                raise UnreadableError("The KMZ is not packed with deflate. Unpack it and give its KML.")
            return {member.filename: _read_member(archive, member) for member in members}
    except _ARCHIVE_ERRORS:
        raise UnreadableError("The KMZ is damaged or has a password.") from None


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """The bytes of a member, up to its stated size, even if more is packed."""
    with archive.open(member) as packed:
        return packed.read(member.file_size)


def _declared_encoding(data: bytes) -> str | None:
    """The encoding that the XML declaration names. None for ASCII and Unicode, which are told from the bytes."""
    found = _DECLARED_ENCODING.match(data)
    try:
        name = codecs.lookup(found[1].decode()).name if found else "utf-8"
    except LookupError:
        return None
    return None if name.startswith(("utf", "ascii")) else name


def _parse_xml(text: str) -> Element:
    """The tree, with names free of their namespaces."""
    try:
        root: Element = fromstring(re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text))
    except ParseError as error:
        line, column = error.position
        reason = str(error).partition(":")[0]
        raise UnreadableError(f"The file is not well-formed XML: {reason}.", line=line, column=column + 1) from None
    except DefusedXmlException:
        raise UnreadableError("The file declares XML entities, which are not supported. Remove them.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _feature(placemark: Element) -> dict[str, Any]:
    if placemark.find(".//Placemark") is not None:
        raise UnreadableError("The KML has nested placemarks. Move each out of the other.")
    data = {one.get("name", ""): one.findtext("value") for one in placemark.iter("Data")}
    data |= {one.get("name", ""): one.text for one in placemark.iter("SimpleData")}
    properties: dict[str, str] = {
        key: PlainScalar(value.strip()) for key, value in data.items() if value and value.strip()
    }
    name = " ".join((placemark.findtext("name") or "").split())
    if name:
        properties = {"name": name} | {key: value for key, value in properties.items() if key.lower() != "name"}
    geometry = {"type": "GeometryCollection", "geometries": list(_geometries(placemark, name))}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _geometries(placemark: Element, name: str) -> Iterator[dict[str, Any]]:
    """A placemark's geometries in their order. A stack, and not recursion, bears any depth of MultiGeometry."""
    waiting = list(reversed(placemark))
    while waiting:
        element = waiting.pop()
        if element.tag == "MultiGeometry":
            waiting += reversed(element)
        elif element.tag == "Point":
            yield {"type": "MultiPoint", "coordinates": _positions(element, name)}
        elif element.tag in ("LineString", "Track", "MultiTrack"):
            yield {"type": "LineString", "coordinates": _positions(element, name)}
        elif element.tag == "LinearRing":
            yield {"type": "Polygon", "coordinates": [_positions(element, name)]}
        elif element.tag == "Polygon":
            outer = element.findall("outerBoundaryIs/LinearRing")
            if len(outer) != 1:
                raise UnreadableError(f"A polygon of placemark {name[:60]!r} has {len(outer)} outer rings, not one.")
            rings = [*outer, *element.findall("innerBoundaryIs/LinearRing")]
            yield {"type": "Polygon", "coordinates": [_positions(ring, name) for ring in rings]}


def _positions(geometry: Element, name: str) -> list[list[float]]:
    return [_position(words, name) for words in coordinate_tuples(geometry)]


def _position(words: list[str], name: str) -> list[float]:
    try:
        numbers = [float(word) for word in words]
    except ValueError:
        numbers = []
    if len(numbers) not in (2, 3) or not all(map(math.isfinite, numbers)):
        written = ",".join(words)
        raise UnreadableError(f"Placemark {name[:60]!r}: expected longitude,latitude, got {written[:60]!r}.")
    return numbers[:2]
