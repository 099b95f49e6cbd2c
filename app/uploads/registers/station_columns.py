"""Maps the columns of a register that has a row for each station. Each is read as a field of the transmitting end."""

from app.calculations.core.shapes import Shape
from app.formats.tables.headings import meanings_of, words_of
from app.formats.tables.options import TableOptions
from app.formats.tables.sheet import Sheet, Uncalculated, text_of
from app.formats.tables.table import IGNORE, Table, key_of
from app.uploads.registers.columns import PLACE_PART, optional_fields, settle_columns

ROLE = "role"
"""The column that says whether a station transmits or receives."""
RX_FREQUENCY = "return_frequency_mhz"
"""In a table without roles, a station transmits on its frequency and receives on this one."""
_ROLE_HEADINGS = (ROLE, "tx_rx", "txrx", "t_r")
_UNIT_COLUMNS = {
    "frequency_unit": "frequency_mhz",
    "bandwidth_unit": "bandwidth_hz",
    "eirp_unit": "eirp_dbw",
    "power_unit": "tx_power_dbw",
}


def has_station_rows(options: TableOptions) -> bool:
    """Whether the options say that each row is one station."""
    return ROLE in map(key_of, options.columns.values()) if options.rows is None else options.rows != "links"


def station_table(sheet: Sheet, options: TableOptions, link: Shape) -> Table:
    """The table, with a field for each column that is read. A mapped column wins over one known by its heading."""

    def meaning(text: str) -> str | None:
        key = key_of(text)
        if key in _ROLE_HEADINGS:
            return ROLE
        if key in _UNIT_COLUMNS:
            return key
        meanings = [one for one in meanings_of(text) if one.field and one.quantity not in ("x", "y")]
        if any(one.field == "frequency_mhz" for one in meanings) and "rx" in words_of(text):
            return "frequency_mhz" if options.rows == "receivers" else RX_FREQUENCY
        for field in (*(one.field for one in meanings), key):
            for name in (field, f"tx_{field}"):
                if name == RX_FREQUENCY or (
                    not name.startswith("rx_") and (link.child(name) or PLACE_PART.fullmatch(name))
                ):
                    return name
        return None

    mapped = {text: meaning(text) for text in options.columns.values()}

    def field_of(text: str) -> str | None:
        if text in mapped:
            return mapped[text]
        return None if (field := meaning(text)) in mapped.values() else field

    needed = [["tx_latitude_deg", "tx_locator"], ["tx_longitude_deg", "tx_locator"], ["tx_height_m"], ["tx_gain_dbi"]]
    needed += [["bandwidth_hz", "emission_designator"], ["frequency_mhz"]]
    if not optional_fields(link):
        needed.append(["tx_ground_m"])
    if options.rows != "receivers":
        needed.append(["eirp_dbw", "tx_power_dbw"])
    if options.rows in (None, "stations"):
        needed += [[ROLE, RX_FREQUENCY], ["id"]]
    table = Table(sheet, options, field_of, needed, keeps_invalid_rows=True)
    _check_roles_and_mappings(table)
    for name, field in _UNIT_COLUMNS.items():
        if name in table.fields:
            _append_units(table, table.fields.index(name), field)
    settle_columns(table, link)
    table.note_unused_columns()
    return table


def _check_roles_and_mappings(table: Table) -> None:
    """Reject a mapping to no field of a station, a receiver's own column, and a second source of the roles."""
    says_role = table.options.rows in ("transmitters", "receivers")
    for column, name in enumerate(table.fields):
        target = table.mapped_heading(column)
        if name is None and target != str(table.headings[column]):
            problem = f"{target[:60]!r} is not a field of a station. Map it to one without an end, such as height_m,"
            raise table.ambiguous_column(column, problem)
        if name is None and table.column_has_values(column) and any(one.end == "rx" for one in meanings_of(target)):
            problem = f"One value serves a station's transmitter and receiver. Give each a row, or map this to {IGNORE}"
            raise table.ambiguous_column(column, problem)
        if (name == ROLE and says_role) or (name == RX_FREQUENCY and (says_role or ROLE in table.fields)):
            problem = f"Use only one of a role, a receive frequency and the option rows. Map this column to {IGNORE}"
            raise table.ambiguous_column(column, problem)


def _append_units(table: Table, column: int, field: str) -> None:
    """Put the unit that a column gives after each number of a field."""
    table.fields[column] = IGNORE
    if field in table.fields:
        at = table.fields.index(field)
        for _, cells in table.rows:
            if cells[at] != "" and not isinstance(cells[at], Uncalculated):
                cells[at] = f"{text_of(cells[at])} {cells[column] or '(no unit)'}"
