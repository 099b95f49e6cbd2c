"""Parses a column heading into its quantity, its end of the link and its unit."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from app.domain.interference.levels import DIPOLE_GAIN_DBI
from app.formats.tables.table import Table, key_of
from app.formats.tables.vocabulary import (
    ALL_UNITS,
    CONTRADICTIONS,
    NO_END,
    QUANTITIES,
    REPLACEMENTS,
    Units,
    power_units,
)


@dataclass(frozen=True)
class Heading:
    """One thing that a heading can mean."""

    quantity: str
    field: str
    end: str
    unit: str | None
    units: Units

    def in_unit(self, unit: str | None) -> str:
        """The name of a field for this quantity in some unit, such as `eirp_dbm`."""
        stem = "erp" if self.quantity == "erp" else self.field.rpartition("_")[0]
        return self.field if unit is None else f"{stem}_{unit}"

    def convert(self, number: float, unit: str) -> float:
        """A number in the unit of the field. Twelve figures drop the rounding error: 6.175 GHz is 6175 MHz."""
        return float(f"{self.units[unit](number):.12g}")


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """The words of a heading, each in our spelling: `TxLat (degrees)` has `tx`, `latitude` and `deg`."""
    # A capital starts a new word, but not within a unit such as dBm or kHz.
    parted = re.sub(r"(?<=[a-z]{2}|[TR]x)(?=[A-Z])", " ", text[:200]).replace("°", " deg ")
    parted = re.sub(r"[(\[]\s*['′]\s*[)\]]$", " ft", parted)  # the sign for feet, as in Height (')
    spelled = key_of(parted).replace("_", " ")
    for others, word in REPLACEMENTS:
        spelled = others.sub(word, spelled)
    return tuple(spelled.split())


def unit_named(text: str) -> str:
    """A unit in our spelling."""
    return " ".join(words_of(f"1 {text}")[1:])  # After a number, `watts` is a unit and no heading.


@lru_cache(maxsize=4096)
def meanings_of(text: str) -> tuple[Heading, ...]:
    """All that a heading can mean. Each kind of table takes the first meaning for which it has a field.

    Every word must be known, so `EIRP (dBW/MHz)` and `TX height above sea level` mean nothing and are not misread.
    """
    found = []
    for quantity in QUANTITIES:
        words = list(words_of(text))
        end = "" if quantity.ends == NO_END else next((word for word in words if word in ("tx", "rx")), "")
        unit = _unit_among(words_of(text), quantity.units)
        for word in filter(None, (end, unit)):
            words.remove(word)
        if end in quantity.ends and re.fullmatch(quantity.words, " ".join(words)):
            field = quantity.field.format(f"{end}_" if end else "")
            found.append(Heading(quantity.name, field, end, unit, quantity.units))
    return tuple(found)


def _unit_among(words: tuple[str, ...], units: Units) -> str | None:
    return next((word for word in reversed(words) if word in units), None)


def heading_at(table: Table, column: int) -> Heading | None:
    """What the heading of a column says of its field, or what the option columns says in its place."""
    field = table.fields[column] or ""
    for heading in meanings_of(table.mapped_heading(column)):
        if heading.field and (field.endswith(heading.field) or field == heading.in_unit(heading.unit)):
            return reconciled(table, column, heading)
    return None


def reconciled(table: Table, column: int, mapped: Heading) -> Heading:
    """The meaning that the option columns gives a column, with what its own heading adds. They must not contradict."""
    text, target = str(table.headings[column]), table.mapped_heading(column)
    if text == target or not mapped.units or not (words := words_of(text)):
        return mapped
    if mapped.quantity == "eirp" and "erp" in words and "eirp" not in words:
        mapped = replace(mapped, quantity="erp", units=power_units(DIPOLE_GAIN_DBI))
    foreign = CONTRADICTIONS.get(mapped.quantity, set()).intersection(words)
    foreign |= ALL_UNITS.intersection(words[-1:]).difference(mapped.units)
    if foreign:
        problem = f"This heading says {min(foreign)}, so its values cannot be {target}."
        raise table.ambiguous_column(column, f"{problem} Convert and rename the column, or map it to another field")
    own_unit = _unit_among(words, mapped.units)
    # "deg" says less than "west".
    if own_unit in (None, mapped.unit) or (own_unit == "deg" and mapped.unit is not None):
        return mapped
    if mapped.unit in (None, "deg"):
        return replace(mapped, unit=own_unit)
    remedy = (
        target.removesuffix(mapped.unit) + own_unit if target.endswith(f"_{mapped.unit}") else mapped.in_unit(own_unit)
    )
    raise table.ambiguous_column(
        column, f"This heading is in {own_unit}, but is mapped to {target}. Map it to {remedy}"
    )


def fields_meant(text: str, prefix: str = "") -> list[str]:
    """The fields that a heading can stand for with no guess at its unit, the one that needs no conversion first.

    `prefix` is the end, such as `tx_`, to which a heading that names none may belong.
    """
    fields = []
    for one in meanings_of(text):
        if one.quantity in ("latitude", "longitude") or not one.units:
            fields.append(one.field)
        elif one.unit is not None and one.quantity not in ("x", "y") and one.field:
            fields += [one.in_unit(one.unit), one.field]
    return fields + [prefix + field for field in fields if prefix]


def grid_fields(text: str) -> list[str]:
    """The coordinate that an X or a Y stands for, in a table that has no better one."""
    return [one.field for one in meanings_of(text) if one.quantity in ("x", "y")]
