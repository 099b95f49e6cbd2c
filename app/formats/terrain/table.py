"""Reads a terrain profile from a table with headings: finds its columns, and converts their units."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from app.domain.errors import UnreadableError
from app.domain.propagation.terrestrial.heights import is_no_data
from app.domain.propagation.terrestrial.sampling import LONGEST_KM
from app.formats.document import HeightUnitGuess
from app.formats.tables.coordinates import bounded_coordinate, place_fields, read_places
from app.formats.tables.headings import grid_fields, reconciled, unit_named
from app.formats.tables.numbers import is_number
from app.formats.tables.options import AmbiguousError, TableOptions
from app.formats.tables.sheet import Cell, Sheet
from app.formats.tables.table import IGNORE, Table, cell_fault
from app.formats.tables.vocabulary import METRES
from app.formats.terrain.headings import METRIC, Meaning, meaning_of
from app.formats.terrain.places import Points, check_stated_distances, measure

ZONES = {name: name for name in ("inland", "coastal_land", "sea")}
ZONES |= {"a2": "inland", "land": "inland", "a1": "coastal_land", "coastal": "coastal_land", "b": "sea"}
HEADER_ROWS = 100
"""The header is sought in this many rows at the top."""
_PLACE = ("latitude_deg", "longitude_deg")
_WITH_UNIT = re.compile(r"(.*\d) ?([A-Za-z]+)")


class _Length(NamedTuple):
    """A cell's number, and its unit if the cell or its heading states one."""

    number: float
    unit: str | None


class ProfileTable:
    """A table whose columns are known by the quantity that each holds."""

    def __init__(self, sheet: Sheet, options: TableOptions, zones: dict[str, str] = ZONES) -> None:
        cells = (cell for _, row in sheet.rows[:HEADER_ROWS] for cell in row if isinstance(cell, str))
        texts = {text for text in (*cells, *options.columns.values()) if text.lstrip("#/ ")[:1].isalpha()}
        self._meanings = {text: meaning for text in texts if (meaning := meaning_of(text))}
        self._zones = zones
        heights = self._texts_of("height")
        # A row that says only Height, above one that gives its unit too, is a title.
        if with_unit := [text for text in heights if self._meanings[text].unit is not None]:
            heights = with_unit
        needed = [["distance_km", *self._texts_of("distance"), "latitude_deg", "locator"], ["height_m", *heights]]
        self.table = Table(
            sheet,
            options,
            lambda text: text if text in self._meanings else None,
            needed,
            second_choices=lambda text: [name for name in place_fields(text) if not name.startswith(("tx_", "rx_"))],
            last_choices=lambda text: [name for name in grid_fields(text) if name in _PLACE],
        )
        self._take_mapped_units()
        self._take_units_row()
        read_places(self.table)
        self._is_on_grid = any(
            name in _PLACE and grid_fields(self.table.mapped_heading(at)) for at, name in enumerate(self.table.fields)
        )
        self._used: set[str] = set()
        self._without_unit: list[str] = []
        self._has_other_than_metric = False

    def points(self) -> Points:
        """The profile, with its distances in km and its heights in m."""
        table = self.table
        heights = self._lengths("height", "m")
        points = Points({"height_m": heights}, [number for number, _ in table.rows], table.notes)
        if self._fields_of("clutter_height"):
            points.columns["clutter_height_m"] = self._lengths("clutter_height", "m")
        zone_names = self._fields_of("zone")
        if zone_names and table.column_has_values(table.fields.index(zone_names[0])):
            points.columns["zone"] = table.read(zone_names[0], table.label(self._zones), required=True)
            self._used.add(zone_names[0])
        self._add_distances(points)
        self._resolve_missing_units(points)
        table.fields = [name if name == IGNORE or name in self._used else None for name in table.fields]
        table.note_unused_columns()
        return points

    def _take_mapped_units(self) -> None:
        """A mapped column keeps the unit of its own heading. Row 0 holds headings that the user did not write."""
        for column, name in enumerate(self.table.fields):
            if name in self._meanings and self.table.header_row > 0:
                meaning = self._meanings[str(name)]
                unit = reconciled(self.table, column, meaning.heading).unit
                self._meanings[str(name)] = replace(meaning, unit=unit)

    def _take_units_row(self) -> None:
        """Units may be in a row of their own, under the headings."""
        table = self.table
        if not table.rows:
            return
        _, first_cells = table.rows[0]
        if any(map(is_number, first_cells)):
            return
        units = [unit_named(str(cell)) for cell in first_cells]
        stated = {
            name: unit
            for name, unit in zip(table.fields, units, strict=True)
            if name in self._meanings and unit in METRES
        }
        if stated and all(self._meanings[str(name)].unit in (None, unit) for name, unit in stated.items()):
            self._meanings |= {
                str(name): replace(self._meanings[str(name)], unit=unit) for name, unit in stated.items()
            }
            del table.rows[0]

    def _texts_of(self, *quantities: str) -> list[str]:
        """The texts at the top of the sheet that could be the heading of one of these quantities."""
        return [text for text, meaning in self._meanings.items() if meaning.quantity in quantities]

    def _fields_of(self, quantity: str) -> list[str]:
        """The columns that hold a quantity and have the best rank."""
        texts = self._texts_of(quantity)
        names = [name for name in self.table.fields if name in texts]
        best = min((self._meanings[name].rank for name in names), default=0)
        return [name for name in names if self._meanings[name].rank == best]

    def _add_distances(self, points: Points) -> None:
        """A distance with a unit counts first, then the places, and last a distance without a unit."""
        names = self._fields_of("distance")
        if names and self._meanings[names[0]].unit:
            points.columns["distance_km"] = self._lengths("distance", "km")
            with suppress(UnreadableError):  # places are not needed here, and go among the unused columns
                points.columns |= {} if self._is_on_grid else self._places()
            if "latitude_deg" in points.columns and points.lines:
                check_stated_distances(points)
            return
        try:
            places = self._places()
        except UnreadableError:
            if not self._is_on_grid:
                raise
            places = {}  # x and y are those of a map's grid, and of no use.
        if places:
            points.columns |= places
            measure(points)
            for name in names:
                self._has_other_than_metric |= self._is_in_feet_or_miles(name, points.columns["distance_km"][-1])
        elif names:
            points.columns["distance_km"] = self._lengths("distance", "km")
        else:
            message = "The table has neither a distance nor latitudes and longitudes in degrees."
            raise UnreadableError(message, code="missing_column", line=self.table.header_row)

    def _is_in_feet_or_miles(self, name: str, length_km: float) -> bool:
        """Whether a column of distances that is not used ends at the track's length in feet or miles.

        If it does, heights without a unit may well be in feet too.
        """
        _, last_cells = self.table.rows[-1]
        try:
            written, unit = self._number_and_unit(last_cells[self.table.fields.index(name)], None)
        except ValueError:
            return False
        if unit:
            return unit not in METRIC
        return any(math.isclose(written * METRES[unit], 1000 * length_km, rel_tol=0.02) for unit in ("ft", "mi"))

    def _places(self) -> dict[str, list[Any]]:
        """The latitudes and longitudes; nothing if either column is missing."""
        if not set(_PLACE) <= set(self.table.fields):
            return {}
        lat = self.table.read("latitude_deg", partial(bounded_coordinate, hemispheres="NS", most=90), required=True)
        lon = self.table.read("longitude_deg", partial(bounded_coordinate, hemispheres="EW", most=360), required=True)
        self._used |= set(_PLACE)
        return {"latitude_deg": lat, "longitude_deg": lon}

    def _lengths(self, quantity: str, own_unit: str) -> list[float]:
        """A quantity's values in `own_unit`. If several columns could hold it, they must agree after conversion."""
        names = sorted(self._fields_of(quantity), key=lambda name: self._meanings[name].unit not in METRIC)
        values = self._column(names[0], self._meanings[names[0]], own_unit)
        for name in names[1:]:
            if not self.table.column_has_values(self.table.fields.index(name)):
                continue
            other = self._column(name, self._meanings[name], own_unit)
            if not np.allclose(values, other, rtol=0.01, atol=1 if own_unit == "m" else 0.1):
                message = f"This column and {names[0]} differ, and either could be the {quantity.replace('_', ' ')}."
                raise self.table.ambiguous_column(self.table.fields.index(name), f"{message} Map one to ignore")
        return values

    def _column(self, name: str, heading: Meaning, own_unit: str) -> list[float]:
        """One column of lengths in `own_unit`. Numbers without a unit are left as they are, to be resolved later."""
        table = self.table
        column = table.fields.index(name)
        if heading.quantity == "distance" and table.rows:
            _, first_cells = table.rows[0]
            if first_cells[column] == "":
                first_cells[column] = 0.0  # Some programs start their sum at the second point.
        parse = partial(self._number_and_unit, stated=heading.unit)
        cells = table.read(name, parse, required=heading.quantity != "clutter_height")
        if None in cells and any(cells):
            table.notes.append(f"Empty cells under {name} were taken as no clutter.")
        numbers = [0.0 if cell is None else cell.number for cell in cells]
        units = [own_unit if cell is None else cell.unit for cell in cells]
        if heading.quantity == "height":
            for index in np.flatnonzero(is_no_data(np.array(numbers))).tolist():
                message = f"{numbers[index]:g} marks a point without data. Give its height, which is 0 at sea."
                raise cell_fault(message, table.rows[index][0], column)
        self._used.add(name)
        written = {unit for number, unit in zip(numbers, units, strict=True) if number != 0}
        if None in written and len(written) > 1:
            raise cell_fault(
                "Some values in this column have a unit, and some have none. Put the unit in the heading, or in every "
                "cell.",
                table.header_row,
                column,
            )
        if None in written:
            self._without_unit.append(name)
        self._has_other_than_metric |= not written <= {None, *METRIC}
        scales = {unit: 1.0 if unit is None else METRES[unit] / METRES[own_unit] for unit in set(units)}
        return [x if scales[unit] == 1 else round(x * scales[unit], 12) for x, unit in zip(numbers, units, strict=True)]

    def _number_and_unit(self, cell: Cell, stated: str | None) -> _Length:
        """A cell may have its own unit, as in `412 m`."""
        if isinstance(cell, str) and (found := _WITH_UNIT.fullmatch(cell)) and (unit := unit_named(found[2])) in METRES:
            if stated not in (None, unit):
                raise ValueError(f"{cell} has a different unit from its heading.")
            return _Length(self.table.style.number(found[1]), unit)
        return _Length(self.table.style.number(cell), stated)

    def _resolve_missing_units(self, points: Points) -> None:
        """Take columns without a unit as metric, with a note, unless another column shows that the table is not."""
        for name in self._without_unit:
            quantity = self._meanings[name].quantity
            if self._has_other_than_metric and quantity != "clutter_height":
                message = (
                    f"{name} has no unit, in a table that is not metric. State it in the heading, "
                    f"or with the option columns, as in {name}={quantity}_ft."
                )
                raise cell_fault(AmbiguousError(message), self.table.header_row, self.table.fields.index(name))
            if quantity == "distance":
                leave_unit_to_stations(points)
            else:
                note = f"{name} has no unit, and was taken as m. For feet, write {name} (ft)."
                points.notes.append(HeightUnitGuess(note))


def leave_unit_to_stations(points: Points) -> None:
    """Mark distances as having no unit. The calculation, which knows the stations, confirms km or m or refuses."""
    written = points.columns["distance_km"]
    points.distance_basis = "assumed_km"
    if max(written) > LONGEST_KM:
        points.distance_basis = "assumed_m"
        points.columns["distance_km"] = [distance / 1000 for distance in written]
    points.notes.append("The distances have no unit. They are taken as km, or as m if that fits the stations.")
