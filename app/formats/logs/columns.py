"""The columns of an outage log, under the headings that people and monitoring systems give them."""

import re
from copy import deepcopy
from functools import cache

from app.domain.errors import UnreadableError
from app.formats.logs.spans import has_spans, is_span, split_spans
from app.formats.logs.states import State, state_of
from app.formats.tables.durations import SECONDS_IN, UNIT_NAMES
from app.formats.tables.options import AmbiguousError, TableOptions
from app.formats.tables.reading import read_sheet
from app.formats.tables.sheet import Cell, Sheet, some_of
from app.formats.tables.table import BOOLEANS, IGNORE, Table, cell_fault, key_of
from app.formats.tables.times import IN_UTC, NO_VALUE, STILL_OPEN, field_among, says

_WHEN = r"(_?(date_?(and_)?time|time(stamp)?|at|on))"
_EVENT = "(outage|event|alarm|incident|problem|fault|downtime)"
_CLOCK = "(_nt|_st|_local)?"
"""Huawei adds whose clock it is: the network element's (NT) or the server's (ST)."""
_HEADINGS = {
    "start": rf"(outage_|event_|alarm_)?(start(ed)?|begin|began|from|raised|opened|down){_WHEN}?",
    "end": rf"(outage_|event_|alarm_)?(end(ed)?|stop|to|until|clear(ed)?|closed|restored){_WHEN}?",
    "start_date": "(start_)?date",
    "end_date": "end_date",
    "component": "component",
    "cause": "(root_)?cause",
    "call_processing_only": "call_processing(_only)?",
}
"""The usual headings of each field, as patterns for their `key_of`."""
_OTHER_STARTS = (
    rf"(event_?|alarm_?|down_?event_?)?(date_?)?time(stamp)?|downtime|(first_)?occurr(ed|ence){_WHEN}?"
    rf"|({_EVENT}_?)?start(s|ed)?({_WHEN}|_ts)?|start_of_{_EVENT}|(fail(ed|ure)|lost){_WHEN}|time_(down|lost)"
    "|down_since|went_down"
)
_OTHER_ENDS = (
    rf"(recovery|recovered|restore|restoration|up_?event){_WHEN}|(cleared|resolved|finish(ed)?){_WHEN}?"
    rf"|({_EVENT}_?)?end(s|ed)?({_WHEN}|_ts)?|end_of_{_EVENT}|time_(up|restored)|up_(at|since)|came_up"
)
SOURCE_HEADING = (
    "(source|host|monitor|node|device|sensor|service|interface|link|site|ne|mo|alarm_source|instance|target"
    "|terminal|modem|dish|item)(_?(name|id))?"
)
_SECOND_CHOICES = {
    "start": f"({_OTHER_STARTS}){_CLOCK}",
    "end": f"({_OTHER_ENDS}){_CLOCK}",
    "cause": "reason",
    "state": f"(({_EVENT}|ticket|link|oper|current|clearance|new)_?)?(state|status)(_type)?|event(_type)?"
    "|probe_success",
    "source": SOURCE_HEADING,
}
"""Headings that stand for a field only where no other column holds it."""
_OTHER_DURATIONS = "(?:event|alarm|problem|incident|downtime)_duration|downtime|down_time|elapsed(?:_time)?"
_DATE = re.compile(r"\d{4}|\d[-/. ]\w+[-/. ]\d")
_YES_MEANS_OVER = {"resolved": True, "is_resolved": True, "cleared": True, "ongoing": False, "is_open": False}
DURATIONS = {"duration": None} | {f"duration_{unit}": unit for unit in SECONDS_IN}
"""The fields of a duration, each with the unit that it names."""
_STARTS = ["start", "start_date"]


def _duration_field(heading: str, words: str) -> str | None:
    """The field for a heading that is one of some words, with or without a unit: `Duration in min` is duration_min."""
    found = re.fullmatch(rf"(?:{words})(?:_in)?(?:_(?P<unit>.+))?", IN_UTC.sub("", key_of(heading)))
    if found is None:
        return None
    if found["unit"] in (None, "hh_mm_ss", "h_mm_ss"):
        return "duration"
    if found["unit"] in UNIT_NAMES:
        return f"duration_{UNIT_NAMES[found['unit']]}"
    return None


def _field_of(heading: str) -> str | None:
    if key_of(heading) == "downtime":
        return None  # It is when an outage began only if no other column is; otherwise it is the length.
    field = _duration_field(heading, "(?:outage_)?duration")
    return field_among(_HEADINGS, heading) if field is None else field


def _second_choices(heading: str) -> list[str]:
    fields = [field_among(_SECOND_CHOICES, heading), _duration_field(heading, _OTHER_DURATIONS)]
    return [field for field in fields if field is not None]


def _table(sheet: Sheet, options: TableOptions, needed: list[list[str]]) -> Table:
    return Table(sheet, options, _field_of, needed, second_choices=_second_choices, optional=DURATIONS)


def log_table(data: bytes, options: TableOptions) -> Table:
    """A table that says when its events start, and how they end."""
    sheet = read_sheet(data, options)
    if has_spans(sheet) and not _has_start_column(sheet, options):
        split_spans(sheet, options)
    return _table(sheet, options, [_STARTS, ["end", "end_date", *DURATIONS, "state"]])


def _has_start_column(sheet: Sheet, options: TableOptions) -> bool:
    """Whether a column holds plain starts. A time range is then only a comment, or the period in a report's title."""
    try:
        table = _table(deepcopy(sheet), options, [_STARTS])  # A table changes the cells of its sheet.
    except UnreadableError:
        return False
    if "start" not in table.fields:
        return not any(is_span(cell) for _, cells in table.rows for cell in cells) or "end" in table.fields
    column = table.fields.index("start")
    return not any(is_span(cells[column]) for _, cells in table.rows)


class LogColumns:
    """What a log's words mean, and which columns hold its `end`, `duration`, `state` and `sources`, if any do."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._labels = {key_of(word): key_of(meaning) for word, meaning in table.options.labels.items()}
        # A long log repeats a few words many times.
        self.meaning = cache(self._meaning)
        self.state_of = cache(self._state_of)
        self._read_yes_and_no_as_states()
        self.duration = self._find_duration_column()
        self._skip_undated_end()
        self.end = self.first("end", "end_date")
        self.state = self._find_state_column()
        self.sources = self._candidates("component") + self._candidates("source")

    def _meaning(self, cell: Cell) -> str:
        """The word that the option labels maps a cell to, or else its own."""
        return self._labels.get(key_of(cell), key_of(cell))

    def _state_of(self, cell: Cell) -> State:
        """A row that is to be ignored keeps its own state, since it may still end another row's outage."""
        return state_of(key_of(cell) if self.ignores(cell) else self.meaning(cell))

    def first(self, *names: str) -> int | None:
        """The first column of the first of these fields that the table has."""
        return next((self._table.fields.index(name) for name in names if name in self._table.fields), None)

    def _read_yes_and_no_as_states(self) -> None:
        """A column such as Resolved may say whether an outage is over, and not when."""
        table = self._table
        for column, heading in enumerate(table.headings):
            yes_means_over = _YES_MEANS_OVER.get(key_of(heading))
            if yes_means_over is None or table.fields[column] == IGNORE or not table.rows:
                continue
            if all(key_of(cells[column]) in BOOLEANS for _, cells in table.rows):
                table.fields[column] = "state"
                for _, cells in table.rows:
                    cells[column] = "closed" if BOOLEANS[key_of(cells[column])] == yes_means_over else "open"

    def _skip_undated_end(self) -> None:
        """Beside a duration, a column such as Recovery time that has no dates holds a duration or a comment."""
        table = self._table
        column = self.first("end")
        if column is None or self.duration is None or "start_date" in table.fields:
            return
        if _field_of(str(table.headings[column])) == "end" or self._is_mapped(column, "end"):
            return
        cells = [row[column] for _, row in table.rows if not says(row[column], NO_VALUE | STILL_OPEN)]
        if cells and not any(_DATE.search(str(cell)) for cell in cells):
            table.fields[column] = None

    def _is_mapped(self, column: int, name: str) -> bool:
        heading = key_of(self._table.headings[column])
        return any(key_of(own) == heading and key_of(ours) == name for own, ours in self._table.options.columns.items())

    def _candidates(self, name: str) -> list[int]:
        """The columns that may hold a field of which a log can have several."""
        return [
            column
            for column, (field, heading) in enumerate(zip(self._table.fields, self._table.headings, strict=True))
            if field == name
            or (field is None and (self._is_mapped(column, name) or name in _second_choices(str(heading))))
        ]

    def ignores(self, cell: Cell) -> bool:
        """Whether the option labels maps a cell's word to ignore."""
        return self.meaning(cell) == IGNORE and key_of(cell) != IGNORE

    def _find_duration_column(self) -> int | None:
        """The first that is headed duration, or else the first under another name."""
        table = self._table
        columns = [column for column, name in enumerate(table.fields) if name in DURATIONS]
        for column in columns:
            if _duration_field(str(table.headings[column]), _OTHER_DURATIONS) is None:
                return column
        return columns[0] if columns else None

    def _find_state_column(self) -> int | None:
        """Of the columns that may be the state, the one with most words for one."""
        table = self._table

        def known_words(column: int) -> int:
            words = (cells[column] for _, cells in table.rows)
            return len([word for word in words if self.state_of(word) != State.OTHER or self.ignores(word)])

        columns = self._candidates("state")
        mapped = [column for column in columns if self._is_mapped(column, "state")]
        best = max(mapped if mapped else columns, key=known_words, default=None)
        for column in columns:
            table.fields[column] = None
        if best is not None:
            self._refuse_unmapped_codes(best)
        if best is None or known_words(best) == 0:
            return None
        table.fields[best] = "state"
        return best

    def _refuse_unmapped_codes(self, column: int) -> None:
        """Without ends, only the rows that are up tell how long an outage lasts. A code does not say which they are."""
        cells = {row[column] for _, row in self._table.rows} - {""}
        if (
            self.end is not None
            or len(cells) < 2
            or any(self.state_of(cell) in (State.UP, State.CLOSED) for cell in cells)
        ):
            return
        codes = sorted(set(map(key_of, cells)))
        if all(code.isdigit() or code in BOOLEANS for code in codes):
            message = (
                f"The states are codes ({some_of(codes)}), and it is not known which means up. Map them with the "
                "option labels, such as 0=down; 1=up, or map this column to ignore with the option columns."
            )
            raise cell_fault(AmbiguousError(message), self._table.header_row, column)
