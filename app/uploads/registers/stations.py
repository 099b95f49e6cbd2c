"""Reads a register with a row for each station, and joins the ends that belong together into links."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from app.calculations.core.shapes import Shape
from app.calculations.interference.registers.links import POINTING, STATION
from app.domain.errors import UnreadableError
from app.formats.document import Document
from app.formats.tables.options import AmbiguousError, TableOptions
from app.formats.tables.sheet import Cell, Sheet, some_of, text_of
from app.formats.tables.table import Table, cell_fault, key_of
from app.uploads.registers.pairing import End, Unpaired, pair
from app.uploads.registers.reading import Reading
from app.uploads.registers.return_links import Record
from app.uploads.registers.station_columns import ROLE, RX_FREQUENCY, station_table

_ROLES = {
    **dict.fromkeys(("tx", "t", "transmit", "transmitter", "transmitters"), (True,)),
    **dict.fromkeys(("rx", "r", "receive", "receiver", "receivers"), (False,)),
    **dict.fromkeys(("both", "txrx", "tx_rx", "tr", "t_r", "transceiver"), (True, False)),
}
"""For each word, the ends that it stands for: true for a transmitter, and false for a receiver."""
_POINTING = tuple(f"tx_{name}" for name in POINTING)
_POWERS = ("eirp_dbw", "tx_power_dbw")
_NOT_OF_RECEIVER = (*_POWERS, "category", "transmitter_mask")
_NOT_OF_TRANSMITTER = ("noise_figure_db", "noise_temperature_k", "carrier_dbw", "receiver_mask")


def read_stations(sheet: Sheet, options: TableOptions, link: Shape) -> Document:
    """A link for each pair of ends, and a station alone for each other end."""
    table = station_table(sheet, options, link)
    reading = _StationReading(table, link)
    reading.read_columns()
    ends = reading.ends()
    partners, alone = pair(ends)
    rows, records = [], []
    for index, end in enumerate(ends):
        if index in partners:
            records.append(_link(end, ends[partners[index]]))
        elif index in alone:
            records.append(reading.alone(end, alone[index]))
        else:
            continue
        rows.append(table.rows[end.row])
    if options.rows not in ("transmitters", "receivers"):
        table.notes.append(
            f"Of {len(ends):,} transmitters and receivers, {2 * len(partners):,} were paired into links."
        )
        for cause in Unpaired:
            lines = [table.rows[ends[index].row][0] for index, its_cause in alone.items() if its_cause is cause]
            if lines:
                table.notes.append(f"{cause.value}, so these lines are stations alone: {some_of(lines)}.")
    table.rows = rows
    _name(records, [number for number, _ in rows])
    return table.document(records)


def _own_fields(end: End) -> Record:
    """An end's fields, with those of a receiver's antenna under `rx_`."""
    if end.transmits:
        return dict(end.fields)
    return {f"rx_{name[3:]}" if name.startswith("tx_") else name: value for name, value in end.fields.items()}


def _link(tx: End, rx: End) -> Record:
    record = _own_fields(rx) | tx.fields
    for name in POINTING:
        record.pop(f"tx_{name}", None)
        record.pop(f"rx_{name}", None)
    return record


def _name(records: list[Record], lines: list[int]) -> None:
    """A licence has many links, so the frequency is added to its id, and then the line if that is not enough."""
    for record, line in zip(records, lines, strict=True):
        name = record.get("id", f"line {line}")[:150]
        record["id"] = f"{name}/{record['frequency_mhz']:.10g}" if "frequency_mhz" in record else name
    counts = Counter(record["id"] for record in records)
    for record, line in zip(records, lines, strict=True):
        if counts[record["id"]] > 1:
            record["id"] += f"/{'tx' if 'tx_latitude_deg' in record else 'rx'}{line}"


class _StationReading(Reading):
    """A faulty cell counts only against an end that needs it: a receiver needs no power, and a link no pointing."""

    def __init__(self, table: Table, link: Shape) -> None:
        self._faults: dict[int, dict[str, tuple[int, str]]] = defaultdict(dict)
        """By row and field, the column and the cause. A fault of the whole row has no field."""
        super().__init__(table, link)

    def _mark_unusable(self, index: int, column: int, cause: str | ValueError) -> None:
        if isinstance(cause, AmbiguousError):
            raise cell_fault(cause, self._line(index), column)
        field = "" if self._line(index) in self._table.misaligned_rows else self._table.fields[column] or ""
        self._faults[index].setdefault(field, (column, str(cause)))

    def ends(self) -> list[End]:
        """The transmitters and receivers of all rows."""
        needed = [[f"tx_{name}"] for name in STATION if f"tx_{name}" not in self._optional]
        needed += [["frequency_mhz"], ["bandwidth_hz", "emission_designator"]]
        ends = []
        for index, roles in enumerate(self._roles()):
            record = self.records[index]
            if "emission_designator" in record:
                self._resolve_bandwidth(index)
            if "eirp_dbw" in record:
                record.pop("tx_power_dbw", None)
            rx_mhz = record.pop(RX_FREQUENCY, None)
            for transmits in roles:
                foreign = _NOT_OF_TRANSMITTER if transmits else _NOT_OF_RECEIVER
                fields = {name: value for name, value in record.items() if name not in foreign}
                if not transmits and RX_FREQUENCY in self._table.fields:
                    fields.pop("frequency_mhz", None)
                    fields |= {} if rx_mhz is None else {"frequency_mhz": rx_mhz}
                faults = [
                    fault for name, fault in self._faults.get(index, {}).items() if name not in foreign + _POINTING
                ]
                for group in [*needed, list(_POWERS)] if transmits else needed:
                    if not faults and fields.keys().isdisjoint(group):
                        column = next(self._table.fields.index(name) for name in group if name in self._table.fields)
                        faults.append((column, "The cell is empty."))
                ends.append(End(index, transmits, fields, self._fault_text(index, *faults[0]) if faults else None))
        self._add_notes()
        return ends

    def _roles(self) -> Iterator[tuple[bool, ...]]:
        """The ends of each row. A row that does not say is kept as an unusable transmitter."""
        table = self._table
        if RX_FREQUENCY in table.fields:
            tx, rx = table.fields.index("frequency_mhz"), table.fields.index(RX_FREQUENCY)
            for _, cells in table.rows:
                yield (True,) if cells[rx] == "" else (False,) if cells[tx] == "" else (True, False)
        elif ROLE not in table.fields:
            yield from [_ROLES[str(table.options.rows)]] * len(table.rows)
        else:
            yield from self._stated_roles(table.fields.index(ROLE))

    def _stated_roles(self, column: int) -> Iterator[tuple[bool, ...]]:
        table = self._table
        labels = {key_of(word): _ROLES.get(key_of(ours)) for word, ours in table.options.labels.items()}
        words: set[Cell] = {cells[column] for _, cells in table.rows}
        roles = {word: labels.get(key_of(word)) or _ROLES.get(key_of(word)) for word in words}
        for index, (number, cells) in enumerate(table.rows):
            if (found := roles[cells[column]]) is None:
                problem = f"{text_of(cells[column])[:60]!r} is not tx, rx or both. Map it with the option labels."
                if index == 0 and not any(roles.values()):
                    raise cell_fault(AmbiguousError(problem), number, column)
                self._mark_unusable(index, column, problem)
            yield found or (True,)

    def alone(self, end: End, cause: Unpaired) -> Record:
        """An end as a station alone, which needs its own pointing."""
        record = _own_fields(end)
        fault = end.fault
        if fault is None and (missing := [name for name in _POINTING if name not in end.fields]):
            if cell := self._faults.get(end.row, {}).get(missing[0]):
                fault = self._fault_text(end.row, *cell)
            else:
                needs = " and ".join(name.removeprefix("tx_") for name in missing)
                fault = f"Line {self._line(end.row)}: {cause.value}, and a station alone needs {needs}."
        if fault is not None:
            if not self._link.child("unreadable"):
                raise UnreadableError(fault, code="invalid_cell", line=self._line(end.row))
            record["unreadable"] = fault
        return record
