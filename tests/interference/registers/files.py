"""Small registers, as users' files."""

import io
import zipfile
from pathlib import Path

from pydantic import Field

from app.calculations.core.models import Input
from app.calculations.core.shapes import shape_of
from app.calculations.interference.registers.links import Link, RegisterRow
from app.formats.document import Document
from app.formats.files import among
from app.formats.tables.options import TableOptions
from app.uploads.references import Files

LINK = {
    "id": "007", "frequency_mhz": 6175, "bandwidth_hz": 30e6, "eirp_dbw": 40,
    "tx_latitude_deg": 39.5, "tx_longitude_deg": -84.25, "tx_ground_m": 304.8, "tx_height_m": 30.48, "tx_gain_dbi": 38,
    "rx_latitude_deg": 39.75, "rx_longitude_deg": -84.5, "rx_ground_m": 250, "rx_height_m": 60, "rx_gain_dbi": 39,
}  # fmt: skip


class Study(Input):
    rows: list[RegisterRow] = Field(alias="register")
    proposed: list[Link]


def resolved(opener, name, field="register", **options):
    """A field's data from a file, and the notes on it."""
    document = Document({field: {"file": str(name), **options}})
    data = Files(opener, TableOptions()).resolve(document.value, shape_of(Study), document, ())
    return data[field], " ".join(document.mounts[field,].notes)


def read(content, field="register", **options):
    data = content.encode() if isinstance(content, str) else content
    return resolved(among({"upload": data}), Path("upload"), field, **options)


def table(*rows):
    return "\n".join(",".join(map(str, row)) for row in (rows[0], *(one.values() for one in rows))) + "\n"


def with_columns(field, columns):
    """The link with other columns in place of one."""
    return {name: value for name, value in LINK.items() if name != field} | columns


def uls_tables():
    """The same link in the FCC's layout, as licence 7, and a cancelled copy of it."""

    def records(name, width, *rows):
        lines = (
            "|".join(str(({1: name, 2: licence} | row).get(field, "")) for field in range(1, width + 1))
            for licence in (7, 8)
            for row in rows
        )
        return "\r\n".join(lines).encode() + b"\r\n"

    north_west = {20: 39, 22: 0, 23: "N", 24: 84, 26: 0, 27: "W"}
    return {
        "HD.dat": b"HD|7||||A|\r\nHD|8||||C|\r\n",
        "LO.dat": records(
            "LO", 51,
            north_west | {9: 1, 12: "1 Hill Road\r\r\nRear", 19: 304.8, 21: 30, 25: 15},
            north_west | {9: 2, 19: 250, 21: 45, 25: 30},
        ),
        "AN.dat": records(
            "AN", 36, {7: 1, 8: 1, 12: 30.48, 16: "V", 18: 38, 33: 1}, {7: 1, 8: 2, 12: 60, 18: 39, 33: 1, 34: 2}
        ),
        "FR.dat": records("FR", 29, {7: 1, 8: 1, 11: 6175, 21: 70, 27: 3}),
        "EM.dat": records("EM", 16, {6: 1, 7: 1, 10: "10M0D7W", 13: 3}, {6: 1, 7: 1, 10: "30M0D7W", 13: 3}),
        "PA.dat": records("PA", 22, {7: 1, 8: 1, 9: 1, 10: 2, 11: 1}),
    }  # fmt: skip


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()
