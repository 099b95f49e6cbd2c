"""Replaces `{file: PATH}` in a request by that file's data."""

from functools import partial
from typing import Any

from app.calculations.core.coercion import coerce_types
from app.calculations.core.shapes import NO_EMPTY_FILE, Shape
from app.domain.errors import InputError, Location, located
from app.formats.document import Document
from app.formats.files import in_file
from app.uploads.broadcasting import SeasonFile, takes_season
from app.uploads.file_reader import FileReader, Reader
from app.uploads.readers import read_data
from app.uploads.series import SeriesFile, read_series, takes_series


class Files(FileReader):
    """Puts the data of files in the place of the references to them."""

    def resolve(self, value: Any, shape: Shape, document: Document, location: Location) -> Any:
        """The data at a location of a document, with the files that it names read, relative to the document."""
        if isinstance(value, list):
            if not value or not isinstance(value[0], dict):
                return value
            return [self.resolve(item, shape.child(0), document, (*location, i)) for i, item in enumerate(value)]
        if not isinstance(value, dict) or not shape:
            return value
        if "file" in value:
            return self._mount(value, shape, document, location)
        if takes_season(shape):
            return self._season(value, shape, document, location)
        if takes_series(shape) and isinstance(value.get("samples"), dict) and "file" in value["samples"]:
            return self._measurements(value, shape, document, location)
        found = {key: self.resolve(item, shape.child(key), document, (*location, key)) for key, item in value.items()}
        for key, item in found.items():
            if item == [] and (*location, key) in document.mounts and NO_EMPTY_FILE in shape.metadata(key):
                message = f"The file has no links. Check it, or write {key}: [] if there are none."
                raise InputError(message, *location, key)
        if (deck := document.mounts.get((*location, "deck"))) and "antennas" not in found:
            with located(*location, "deck"), in_file(deck.name):
                found["antennas"] = self.antennas(deck)
        return found

    def resolve_input(self, value: Any, shape: Shape, document: Document, location: Location) -> Any:
        """`resolve` for the input of a check or a batch's item, which may be a request's file that names others.

        Those are relative to that file, and are read no deeper, so that no files can name each other in a circle.
        """
        data = self.resolve(value, shape, document, location)
        request = document.mounts.get(location)
        if request is None or not isinstance(data, dict) or "file" in data:
            return data
        # The outer document keeps these files too, since its notes and its limit on uploads go by its mounts.
        return self.resolve(data, shape, Document(data, name=request.name, mounts=document.mounts), location)

    def _measurements(self, value: dict[str, Any], shape: Shape, document: Document, location: Location) -> Any:
        """A request for a series. Its limits say which columns to read, and a large file becomes `series`."""
        found = self.resolve({key: item for key, item in value.items() if key != "samples"}, shape, document, location)
        place = (*location, "samples")
        read = partial(read_series, limits=found.get("limits"))
        data = self._mount(value["samples"], shape.child("samples"), document, place, read=read)
        if not isinstance(document.mounts[place], SeriesFile):
            return found | {"samples": data}
        if found.get("series") is not None:
            raise InputError("Give only one of: samples; or series.", *location, code="conflicting_fields")
        document.mounts[(*location, "series")] = document.mounts.pop(place)
        return found | {"series": data}

    def _season(self, value: dict[str, Any], shape: Shape, document: Document, location: Location) -> dict[str, Any]:
        """A season's request. The schedule's zip brings the tables that the request does not give."""
        found = {}
        for key, item in value.items():
            place = (*location, key)
            is_season_file = key == "test_points" or shape.child(key).takes(str)
            if is_season_file and isinstance(item, dict) and "file" in item:
                found[key] = self._mount(item, shape.child(key), document, place, season_field=key)
            else:
                found[key] = self.resolve(item, shape.child(key), document, place)
        if isinstance(schedule := document.mounts.get((*location, "schedule")), SeasonFile):
            for key, table in schedule.tables.items():
                given = next((name for name in (key, f"{key}_file") if found.get(name) is not None), None)
                if given is None:
                    document.mounts[(*location, key)] = table
                    found[key] = table.value
                elif found[given] != table.value:
                    advice = "Leave that out to use the zip's."
                    schedule.notes.append(f"{table.name} was not used, since the request gives `{given}`. {advice}")
        return found

    def _mount(
        self,
        reference: dict[str, Any],
        shape: Shape,
        document: Document,
        location: Location,
        season_field: str | None = None,
        read: Reader = read_data,
    ) -> Any:
        """The data of a referenced file. The document keeps the file, to find the line of any later fault in it."""
        with located(*location):
            mounted = self.read(reference, shape, document, season_field, read)
        document.mounts[location] = mounted
        return coerce_types(mounted.value, shape) if mounted.has_plain_scalars else mounted.value
