"""Chooses how a file is read, by what its place in a request takes."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path

from app.calculations.core.shapes import Shape
from app.domain.errors import InputError
from app.formats.document import Document
from app.formats.files import DOCUMENT_SUFFIXES, parse_document
from app.formats.geojson import is_geojson
from app.formats.kml import is_kml, read_kml
from app.formats.logs.reader import read_log
from app.formats.measurements.reader import read_instants, read_samples
from app.formats.registers.uls import read_uls
from app.formats.registers.uls_tables import tables_in_zip
from app.formats.tables.options import TableOptions
from app.formats.terrain.reader import read_json_profile, read_profile
from app.uploads.monitoring import read_export
from app.uploads.placemarks import place_prefix, read_placemarks
from app.uploads.records import read_records
from app.uploads.registers.table import read_links, read_one_link, takes_link

_JSON_START = re.compile(rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"')
_SHAPEFILE_MARK = (9994).to_bytes(4, "big")


def table_reader(shape: Shape) -> Callable[[bytes, TableOptions], Document] | None:
    """The reader of a table for some place, known by that place's fields; None if it takes no table."""
    member = shape.child(0)
    if shape.child("distance_km").child(0):
        return read_profile
    if takes_link(member):
        return partial(read_links, link=member)
    if takes_link(shape):
        return partial(read_one_link, link=shape)
    if member.child("cause"):
        return read_log
    if member.child("start_local"):
        from app.uploads.hf_schedule.rows import read_schedule  # It brings the HF engine with it.

        return read_schedule
    if member.child("ber"):
        return read_samples
    if member.takes(datetime):
        return read_instants
    return partial(read_records, shape=member) if member.names() else None


def takes_register(shape: Shape) -> bool:
    """Whether a place takes a register: a list of links that keeps its unreadable rows."""
    return takes_link(shape.child(0)) and bool(shape.child(0).child("unreadable"))


def pattern_type(shape: Shape, path: Path) -> str:
    """The kind of antenna whose text a file is. Where a place takes both, the file's name tells."""
    kinds = shape.child("type").words
    if "nsma" in kinds:
        return "nsma"
    if "msi" in kinds and ("voacap" not in kinds or path.suffix.lower() in (".msi", ".pln")):
        return "msi"
    return "voacap"


def read_data(data: bytes, path: Path, shape: Shape, options: TableOptions, limited: Sequence[str] = ()) -> Document:
    """A table, a map or a document. A map is told by its content, since an upload's name may say nothing.

    `limited` names the columns of a series that have a limit.
    """
    if (export := read_export(data, shape, options, limited)) is not None:
        return export
    takes_area = bool(shape.child("features"))
    takes_places = place_prefix(shape.child(0)) is not None
    takes_profile = table_reader(shape) is read_profile
    is_document = path.suffix.lower() in DOCUMENT_SUFFIXES
    reader = None if is_document else table_reader(shape)
    if takes_register(shape) and (tables := tables_in_zip(data)):
        return read_uls(tables)
    if (takes_area or takes_places) and is_kml(data):
        document = read_kml(data, options.encoding)
    elif takes_area and data.startswith((b"PK\3\4", _SHAPEFILE_MARK)):
        raise InputError("An area is read from GeoJSON, KML or KMZ. Export a shapefile or a workbook as one of them.")
    elif (takes_area or takes_places or takes_profile) and not is_document and _JSON_START.match(data):
        document = parse_document(data, str(path), options.encoding, is_json=True)
    elif reader is None:
        document = parse_document(data, str(path), options.encoding)
    elif reader is read_samples:
        return read_samples(data, options, limited)
    else:
        return reader(data, options)
    if takes_places and is_geojson(document.value):
        return read_placemarks(document, shape.child(0))
    if takes_profile and (profile := read_json_profile(document.value, options)) is not None:
        return profile
    return document
