"""Runs the input decks of the ITU's ITURHFProp."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from app.calculations.core.basis import Fact
from app.calculations.core.citations import cite
from app.calculations.core.columns import Column
from app.calculations.core.declaration import calculation
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Method, Output, Result
from app.calculations.core.work import Work
from app.calculations.hf.common.above_muf import above_muf_of
from app.calculations.hf.common.citations import P372, P1239
from app.calculations.hf.coverage.chunks import points_per_chunk
from app.calculations.hf.decks.caveats import column_warnings, deck_warnings, muf_warnings
from app.calculations.hf.decks.columns import ReportColumn, columns_of
from app.calculations.hf.decks.settings import LABELS, Run, run_of
from app.calculations.hf.decks.values import MODE_COLUMNS, mode_name, values_of
from app.calculations.reliability.common import p842
from app.calculations.reliability.digital_circuit import METHOD as SPREAD_METHOD
from app.calculations.shared.above_muf import ABOVE_MUF, ALL_HAVE_MODES
from app.datasets.ionosphere import month_coefficients
from app.domain.arrays import Array, Bools, Ints
from app.domain.propagation.hf.above_muf import depends_on_above_muf, without_above_muf
from app.domain.propagation.hf.circuit import performance
from app.domain.propagation.hf.decks.grid import engine_longitudes, receivers_deg
from app.domain.propagation.hf.geometry import paths_between
from app.domain.propagation.hf.signal import MODES_END_KM
from app.formats.decks import Deck, read_deck

METHOD = cite(
    "P.533",
    "Annex 1",
    note="As ITURHFProp 14.2 realises it, with its defects and units: hours from 1 to 24, and power in dB(kW).",
)
COLUMNS_PER_PREDICTION = 6
"""A wider report counts as more predictions, since its size is what costs."""

_OF_THE_SIGNAL = replace(ALL_HAVE_MODES, members=("Ep", "Es", "El", "PR", "SNR", "SNRXXp", "BCR"))


class DeckRequest(WithAccept):
    """An input deck. In a plan: `deck: {file: PATH}`, which brings its antenna files too."""

    accepts_from_plan = frozenset({ABOVE_MUF})

    deck: str = Field(max_length=200_000, description="The text of the ITURHFProp input file.")
    antennas: dict[str, Annotated[str, Field(max_length=2_000_000)]] = Field(
        default_factory=dict,
        max_length=2,
        description="The text of each antenna file that the deck names, by file name.",
    )
    _deck: Deck = PrivateAttr()
    _run: Run = PrivateAttr()
    _columns: list[ReportColumn] = PrivateAttr()

    @model_validator(mode="after")
    def _understood(self) -> Self:
        self._deck = read_deck(self.deck)
        self._run = run_of(self._deck, self.antennas)
        self._columns = columns_of(self._deck)
        return self

    def work(self) -> Work:
        return {"hf_predictions": math.prod(self._run.shape) * math.ceil(len(self._columns) / COLUMNS_PER_PREDICTION)}


class DeckHeading(Output):
    """One column of the report."""

    name: str = Field(description="Name of the column in ITURHFProp's CSV.")
    title: str = Field(description="Title of the column in ITURHFProp's report.")


class DeckReply(Result):
    """ITURHFProp's report, in columns. Lines run through months, hours, frequencies, latitudes and then longitudes."""

    line_count: Fact[int] = Field(description="The length of each column.")
    headings: list[DeckHeading] = Field(description="The columns, in order.")
    columns: Annotated[dict[str, Column], _OF_THE_SIGNAL] = Field(description="The columns of numbers, by name.")
    modes: dict[str, list[str]] = Field(description="The columns that name a mode, such as 1F2 or NONE.")
    settings: dict[str, str] = Field(description="The settings of the deck that were used.")


EXAMPLE = """\
PathName "England to Rome"
Path.L_tx.lat 52.0
Path.L_tx.lng -1.0
Path.L_rx.lat 41.9
Path.L_rx.lng 12.5
TXAntFilePath "ISOTROPIC"
TXGOS 0.0
RXAntFilePath "ISOTROPIC"
RXGOS 0.0
Path.month 6
Path.hour 6,12,18,24
Path.SSN 80
Path.frequency 7.1,14.2
Path.txpower 0.0
Path.BW 3000.0
Path.SNRr 10.0
Path.ManMadeNoise "RURAL"
RptFileFormat "RPT_BMUF | RPT_E | RPT_SNR | RPT_BCR"
"""


@calculation("hf/iturhfprop", heavy=True, examples={"England to Rome": {"deck": EXAMPLE}})
def iturhfprop(request: DeckRequest) -> DeckReply:
    """Run an ITURHFProp deck

    Point and area runs, under that program's conventions. `format=csv` and `format=text` give its CSV and its report.
    A warning names each setting that has no effect, and each column that can differ from that program's.
    The methods are P.533, P.1239 and P.372.
    """
    deck = request._deck
    run = request._run
    names = [column.name for column in request._columns]
    percent = deck.truncated("Path.SNRXXp", 1, 99, "99") if "SNRXXp" in names else 50
    columns, uses_above_muf = _report_columns(run, names, percent)
    for label in LABELS:  # Asking for them keeps them out of the warning on unused settings.
        deck.text(label, "", mention=False)
    return DeckReply(
        line_count=math.prod(run.shape),
        headings=[
            DeckHeading(name=one.name, title=one.title.replace("{Path.SNRXXp}", f"{percent:g}"))
            for one in request._columns
        ],
        # Adding 0 turns -0.0 into 0.0.
        columns={name: one.ravel().round(4) + 0.0 for name, one in columns.items() if name not in MODE_COLUMNS},
        modes={name: _mode_names(one.ravel()) for name, one in columns.items() if name in MODE_COLUMNS},
        settings={entry.key: entry.value for key, entry in deck.entries.items() if key in deck.used},
        method=METHOD,
        supporting_methods=_supporting_methods(run),
        warnings=deck_warnings(deck, run) + column_warnings(run, names) + muf_warnings(run, names, uses_above_muf),
    )


def _report_columns(run: Run, names: list[str], percent: float) -> tuple[dict[str, Array], Bools]:
    """The named columns in the run's shape and, by frequency and hour, where BCR uses an unsupported frequency."""
    system = run.system
    lat_deg, lon_deg = receivers_deg(run.rows, run.columns)
    months, hours, frequencies, _ = np.ix_(
        np.array(run.months), np.array(run.hours), np.array(run.frequencies_mhz), lat_deg
    )
    given = {"month": months, "hour": hours, "frequency": frequencies, "rxlat": lat_deg, "rxlng": lon_deg}
    columns: dict[str, Array] = {name: np.empty(run.shape) for name in names}
    for name in given.keys() & columns.keys():
        columns[name][:] = given[name]

    computed = columns.keys() - given.keys()
    lat = np.radians(lat_deg)
    lon = engine_longitudes(run.rows, run.columns)
    uses_above_muf = np.zeros((len(run.frequencies_mhz), len(run.hours)), bool)
    for index, month in enumerate(run.months):
        sky = run.sky(month)
        noise = month_coefficients(month).noise
        for at in _chunks(run, lat, lon):
            result = performance(system, sky, noise, lat[at], lon[at], "modes" if run.digital is None else "delays")
            found = values_of(result, run, sky, percent, computed)
            supported = without_above_muf(found["BCR"], above_muf_of(sky, result, system.frequency_mhz))
            uses_above_muf |= depends_on_above_muf(found["BCR"], supported).any(axis=-1)
            for name in computed:
                # The report has the hour before the frequency, and the engine has it after.
                columns[name][index].swapaxes(0, 1)[..., at] = found[name]
    return columns, uses_above_muf


def _chunks(run: Run, lat: Array, lon: Array) -> Iterator[Ints]:
    """The receivers' indices, some at a time: in order of distance, and all within 9000 km or all beyond."""
    source = run.system.transmitter
    distance = paths_between(source.lat, source.lon, lat, lon, source.long_way).distance_km
    order = np.argsort(distance, kind="stable")
    size = points_per_chunk(len(run.hours) * len(run.frequencies_mhz))
    for group in np.split(order, [int((distance <= MODES_END_KM).sum())]):
        yield from (group[first : first + size] for first in range(0, len(group), size))


def _mode_names(codes: Array) -> list[str]:
    names = {code: mode_name(code) for code in np.unique(codes).tolist()}
    return [names[code] for code in codes.tolist()]


def _supporting_methods(run: Run) -> list[Method]:
    methods = [P1239, P372, p842("Tables 1 to 3")]
    if run.digital is not None and run.digital.modem.spread_limits is not None:
        methods.append(SPREAD_METHOD)
    return methods
