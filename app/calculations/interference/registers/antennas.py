"""The antenna patterns that links may name, and the rows whose antennas those patterns cannot describe."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.antennas.dishes.patterns import PatternChoice
from app.calculations.core.citations import each_method_once
from app.calculations.core.models import Caveat, Input, Method, once_each
from app.calculations.core.rules import distinct
from app.calculations.core.validation import suggestion
from app.calculations.interference.registers.links import PatternLabel
from app.calculations.shared.antenna import SIZE_CODE
from app.domain.antennas.dish import PATTERNS, Dish, PatternName
from app.domain.arrays import Ints
from app.domain.errors import InputError, located
from app.domain.interference.links import Links, Stations

Discrimination = Annotated[float, Field(ge=0, le=60)]


class NamedAntenna(PatternChoice):
    """A pattern that links can name. Each link keeps its own greatest gain."""

    name: PatternLabel = Field(
        description="Name by which `tx_pattern` and `rx_pattern` refer to the antenna, such as the maker's model."
    )


class WithAntennas(Input):
    """A request whose links couple through their antennas' patterns and polarisations."""

    pattern: PatternName = Field(default="f699", description="The reference pattern of antennas that name none.")
    antennas: list[NamedAntenna] = Field(
        default_factory=list,
        max_length=200,
        description="Envelopes, MSI files and NSMA files, for `tx_pattern` and `rx_pattern` to name.",
    )
    polarization_discrimination_db: Discrimination = Field(
        default=0,
        description="Discrimination between crossed polarisations, where the path is in both main beams. The "
        "cross-polar envelopes of two NSMA files replace it.",
    )
    side_lobe_discrimination_db: Discrimination = Field(
        default=0, description="Cross-polar discrimination where the path is outside the main beam of either antenna."
    )

    @model_validator(mode="after")
    def _names_each_antenna_once(self) -> Self:
        distinct((antenna.name for antenna in self.antennas), "antennas", "name")
        return self

    def pattern_choices(self) -> dict[str, PatternChoice]:
        """Every pattern that a link may name. The empty name is that of links which name none."""
        for index, antenna in enumerate(self.antennas):
            if antenna.name in PATTERNS:
                message = "This name is reserved for a reference pattern. Choose another."
                raise InputError(message, "antennas", index, "name", code="duplicate")
            if antenna.reference_pattern is None:
                with located("antennas", index):
                    _check_table(antenna)
        references: dict[str, PatternChoice] = {name: PatternChoice(pattern=name) for name in PATTERNS}
        return references | {"": references[self.pattern]} | {antenna.name: antenna for antenna in self.antennas}


def _check_table(antenna: NamedAntenna) -> None:
    """Reject an invalid envelope or file here, so that the error is not reported on each row that names it."""
    try:
        antenna.antennas(max_gain_dbi=None, frequency_mhz=None)
    except InputError as error:
        # A table need not hold the greatest gain, since each row brings its own.
        if error.faults[0].location != ("max_gain_dbi",):
            raise


def in_use(links: Links, choices: Mapping[str, PatternChoice]) -> dict[str, PatternChoice]:
    """Those of the choices that at least one antenna of the links has."""
    names = {name for ends in (links.tx, links.rx) for name in np.unique(ends.pattern[ends.exists])}
    return {name: choice for name, choice in choices.items() if name in names}


def citations(choices: Mapping[str, PatternChoice]) -> list[Method]:
    """The texts that the patterns follow, each once."""
    return each_method_once(choice.citation for choice in choices.values())


def faults_of(links: Links, choices: Mapping[str, PatternChoice], warnings: list[Caveat]) -> dict[int, InputError]:
    """For each row with an antenna that its pattern cannot describe, the reason.

    Caveats about the other antennas are added to `warnings`, one for each code.
    """
    faults: dict[int, InputError] = {}
    caveats: list[Caveat] = []
    for end, stations in (("tx", links.tx), ("rx", links.rx)):
        for name in map(str, np.unique(stations.pattern[stations.exists])):
            rows = np.flatnonzero((stations.pattern == name) & stations.exists)
            if name not in choices:
                message = f"Unknown pattern {name!r}.{suggestion(name, filter(None, choices))}"
                faults |= dict.fromkeys(rows.tolist(), InputError(message, f"{end}_pattern"))
                continue
            for row, cause in _pattern_errors(choices[name], links, stations, rows, caveats).items():
                field = "gain_dbi" if cause.faults[0].location[-1:] == ("max_gain_dbi",) else "pattern"
                faults[row] = InputError(cause.faults[0].message, f"{end}_{field}")
    # A link checks its own gains against its sizes.
    warnings += once_each({caveat.code: caveat for caveat in caveats if caveat.code != SIZE_CODE}.values())
    return faults


class _Model(NamedTuple):
    """All that decides whether a pattern can describe an antenna."""

    gain_dbi: float
    frequency_mhz: float
    diameter_m: float | None


def _pattern_errors(
    choice: PatternChoice, links: Links, stations: Stations, rows: Ints, caveats: list[Caveat]
) -> dict[int, InputError]:
    """The errors among some rows that share a pattern.

    Asking for one antenna at a time is slow. So the valid dishes are skipped as an array, and the rest are asked
    for once for each model.
    """
    is_dish = choice.reference_pattern is not None
    if choice.reference_pattern is not None:
        dishes = Dish.of(
            choice.reference_pattern, stations.gain_dbi[rows], links.frequency_mhz[rows], stations.diameter_m[rows]
        )
        rows = rows[dishes.outside_range | dishes.too_small]
    rows_of_model: dict[_Model, list[int]] = defaultdict(list)
    for row in rows.tolist():
        has_diameter = is_dish and not np.isnan(stations.diameter_m[row])
        diameter_m = float(stations.diameter_m[row]) if has_diameter else None
        rows_of_model[_Model(float(stations.gain_dbi[row]), float(links.frequency_mhz[row]), diameter_m)].append(row)
    refused: dict[int, InputError] = {}
    for model, its_rows in rows_of_model.items():
        try:
            choice.antenna(model.gain_dbi, model.frequency_mhz, model.diameter_m, caveats)
        except InputError as error:
            refused |= dict.fromkeys(its_rows, error)
    return refused
