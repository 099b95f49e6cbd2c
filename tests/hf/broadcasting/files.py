"""A small invented season, in the ITU's columns."""

import io
import zipfile

SITES = """;Co Site Name                      ADM Lati  Longi
WOF Woofferton                     G   52N19 002W43
NAU Nauen Süd                      D   52N38 12E54
DB  Dushanbe                       TJK 38N40 068E50
"""
ANTENNAS = """;ANT     ANTENNA DEFINITION
146 AHR(S)2/2/0.5
991 to be defined                                     Send full
"""
POINTS = """37NW40N  6W1   1
37NE38N  2E1   2
37SW31N  6W1   3
38NW33N 13E1   4
"""


def row(number="1", khz="9500", start="1800", stop="2000", zones="37", site="WOF", azimuth="180", **changes):
    """A requirement with its numbers to the right, as HFCC writes it."""
    own = {"power": "250", "slew": "0", "days": "1234567", "first": "290326", "last": "251026", "mode": "D"}
    own |= {"design": "", "language": "Eng", "broadcaster": "BBC"} | changes
    return (
        f"{khz:>5} {start} {stop} {zones:30} {site:3} {own['power']:>4} {azimuth:7} {own['slew']:>3} 146 "
        f"{own['days']:7} {own['first']} {own['last']} {own['mode']} {own['design']:>5} {own['language']:10} G   "
        f"{own['broadcaster']:3} ENC {number:>5}"
    )


def schedule(*rows):
    """A file of some rows."""
    return "\r\n".join(["; A26 ALL 21-jul-2026", *rows, ""])


def zipped(**files):
    """A zip of text files, in Latin-1."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in files.items():
            archive.writestr(f"{name}.txt", text.encode("latin-1"))
    return packed.getvalue()


RIVAL = row("2", site="NAU", azimuth="220", start="1900", stop="2100", broadcaster="DWL")
SEASON = schedule(row(), RIVAL, row("3", khz="11800", zones="37N,38"))
