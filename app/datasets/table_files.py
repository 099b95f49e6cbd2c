"""How the files of P.1546's curves and of P.1239's decile factors are recognised and read."""

import io
import re

import numpy as np

from app.datasets.reading import damaged, numbers_in_row, require, text_lines
from app.domain.arrays import Array
from app.domain.propagation.terrestrial import p1546_curves

_OLE_MARK = bytes.fromhex("d0cf11e0a1b11ae1")
_WORKBOOK_START = bytes.fromhex("0908100000060500")  # the first record of an Excel 97 workbook


def holds_curves(data: bytes) -> bool:
    """Whether a file is the ITU's workbook of P.1546's curves, or those curves as CSV."""
    if data.startswith(_OLE_MARK):
        # Word's documents and other workbooks start with the same mark.
        return _WORKBOOK_START in data and b"Figure" in data
    return "h1_37.5_m" in "".join(text_lines(data[:600]))


def _workbook_figures(data: bytes) -> dict[int, list[list[float]]]:
    import xlrd

    try:
        sheets = xlrd.open_workbook(file_contents=data, logfile=io.StringIO()).sheets()
        return {
            int(sheet.cell_value(0, 1)): [
                [float(x) for x in sheet.row_values(row, 1, 10)] for row in range(6, sheet.nrows)
            ]
            for sheet in sheets
        }
    except Exception:  # xlrd raises whatever its parser trips on
        raise damaged("it is not the whole workbook of P.1546's 24 figures") from None


def _csv_figures(data: bytes) -> dict[int, list[list[float]]]:
    figures: dict[int, list[list[float]]] = {}
    for line, text in enumerate(text_lines(data)[1:], 2):
        # Semicolons come with decimal commas.
        quoted = text.replace(",", ".").split(";") if ";" in text else text.split(",")
        cells = [cell.strip(' "') for cell in quoted]
        if any(cells):
            # The figure implies the frequency, path and time that follow it. The last cell is the greatest field.
            figure, *row, _ = numbers_in_row(cells[:1] + cells[4:], 11, line)
            figures.setdefault(int(np.nan_to_num(figure)), []).append(row)
    return figures


def parse_curves(data: bytes) -> Array:
    """By kind of path, time, frequency, distance and height."""
    figures = _workbook_figures(data) if data.startswith(_OLE_MARK) else _csv_figures(data)
    require(sorted(figures) == list(range(1, 25)), "it does not hold Figures 1 to 24")
    for number, rows in figures.items():
        require(
            [row[0] for row in rows] == p1546_curves.DISTANCES_KM.tolist(), f"Figure {number} is missing a distance"
        )
    values = np.array([figures[number] for number in range(1, 25)])[..., 1:]
    values = values.round(4)  # as the official validation cases have them; the workbook prints six decimals
    for number, figure in enumerate(values, 1):
        require((figure > -120) & (figure < 108), f"Figure {number} has an impossible field strength")
    for number, steps in enumerate(np.diff(values, axis=1), 1):
        require((steps > -15) & (steps < 1), f"Figure {number} has an impossible step with distance")
    # For each frequency: land at 50, 10 and 1 %; both seas at 50 %; cold sea and then warm sea at 10 and 1 %.
    by_frequency = values.reshape(3, 8, 78, 8)
    land, cold_sea, warm_sea = [2, 1, 0], [5, 4, 3], [7, 6, 3]  # each at 1, 10 and 50 %
    return by_frequency[:, [land, cold_sea, warm_sea]].transpose(1, 2, 0, 3, 4).copy()


def holds_deciles(data: bytes) -> bool:
    """Whether a file has the heading of P.1239's decile factors."""
    return "foF2 variability" in "".join(text_lines(data[:2000]))


def parse_deciles(data: bytes) -> Array:
    """By lower and upper decile, season, band of R12, latitude from the equator, and local hour."""
    rows = [(line, text.split()) for line, text in enumerate(text_lines(data), 1) if re.match(r"\d{1,2}[^\d\s.]", text)]
    latitudes = [int(re.split(r"\D", words[0])[0]) for _, words in rows]
    require(latitudes == list(range(90, -1, -5)) * 18, "it does not hold 18 tables of 19 latitudes")
    values = np.array([numbers_in_row(words[1:], 24, line) for line, words in rows]).reshape(2, 3, 3, 19, 24)[
        :, :, :, ::-1
    ]
    require((values[0] > 0.3) & (values[0] < 1) & (values[1] > 1) & (values[1] < 2), "a factor is impossible")
    return values
