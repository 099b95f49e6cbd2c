"""Request fields shared by screening, channel search and audit, and their conversion to a study."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from app.calculations.antennas.dishes.patterns import PatternChoice
from app.calculations.core.citations import cite
from app.calculations.core.input_checks import WithAccept, review_of
from app.calculations.core.models import Caveat, Input
from app.calculations.core.quantities import WHOLE, Name
from app.calculations.core.rules import unused
from app.calculations.core.unset import without_blanks
from app.calculations.core.work import Work
from app.calculations.interference.registers.antennas import WithAntennas, citations, faults_of, in_use
from app.calculations.interference.registers.caveats import left_out_caveats, register_caveats
from app.calculations.interference.registers.coverage import Coverage
from app.calculations.interference.registers.ground import with_ground
from app.calculations.interference.registers.installed import installed_register
from app.calculations.interference.registers.link_columns import columns_of
from app.calculations.interference.registers.link_table import LinkTable
from app.calculations.interference.registers.links import GROUPS, LinkFields, NoiseFigure, RegisterRow, reason_of
from app.calculations.interference.registers.masks import WithMasks
from app.calculations.interference.registers.millimetre import WithMillimetrePaths, with_absorbed_carriers
from app.calculations.interference.registers.prepared import Prepared
from app.calculations.interference.registers.terrain import InFreeSpace, InstalledTerrain, OverTerrain
from app.calculations.interference.registers.unusable import ends_km, has_any_near, unusable_rows
from app.calculations.propagation import free_space
from app.calculations.propagation.p452 import run as p452
from app.calculations.propagation.terrain.ground import GroundOptions
from app.calculations.shared.noise import LINK_NOISE_FIGURE
from app.domain.arrays import Bools, Ints
from app.domain.availability.degradation import SHARE_PERCENT
from app.domain.errors import InputError, Location, located
from app.domain.interference.cases import Limit, Rules
from app.domain.interference.gains import Patterns
from app.domain.interference.high_low import BandHalves, return_frequencies_mhz
from app.domain.interference.links import Links, rows_of
from app.domain.interference.screening import Study
from app.settings import settings

Ratio = Annotated[float, Field(ge=-60, le=100)]

REGISTER_DESCRIPTION = (
    "The existing links and stations. In a plan, `{file: PATH}` reads them from a table or from ULS files. "
    "Required, unless `register_name` is given."
)
SHARES = cite("F.1094", "recommends 2 to 4")
LIST_WITHIN_DB = 10.0
_AROUND_KM = 2.0
"""Further than any two antennas of one site are apart."""


@contextmanager
def with_a_field_named_register() -> Iterator[None]:
    """Silence pydantic while a request with the field `register` is defined.

    Every model's class has a method of that name, as abstract classes do, and pydantic warns that the field hides it.
    A subclass would take the method for the field's default, so each request declares the field itself.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", 'Field name "register"')
        yield


class ShortTerm(Input):
    """A second limit, for the enhancements of ducting and multipath."""

    time_percent: float = Field(
        ge=0.001, le=50, description="Percentage of the average year for the short-term limit, such as 0.01."
    )
    max_i_over_n_db: Ratio = Field(
        description="I/N that one interferer may exceed for at most `time_percent` of the year."
    )


@dataclass(frozen=True)
class _Partition:
    """The rows of a request, split into those that can be used and those that cannot."""

    usable: LinkTable
    """Those of the register."""
    links: Links
    """Those rows, and then the proposed ones."""
    reasons: dict[int, str]
    """Why each of the others is unusable, by its index in the register."""
    warnings: list[Caveat]


class RegisterStudy(WithAccept, WithAntennas, WithMasks, WithMillimetrePaths):
    """How the pairs of a register are worked out and judged."""

    register_name: Name | None = Field(
        default=None,
        description="Name of a register that the operator has installed; `GET /v1/about` lists them. Alternative to "
        "`register`.",
    )
    propagation: InFreeSpace | OverTerrain = Field(
        discriminator="method", description="Propagation model for the interference paths."
    )
    noise_figure_db: Annotated[NoiseFigure | None, LINK_NOISE_FIGURE] = Field(
        default=None, description="The noise figure of each receiver that states no noise of its own."
    )
    max_i_over_n_db: Ratio = Field(default=-10, description="The long-term I/N that one interferer may cause.")
    short_term: ShortTerm | None = Field(
        default=None, description="Short-term I/N limit, in addition to the long-term one. Needs P.452."
    )
    fixed_service_allowed_percent: float = Field(
        default=SHARE_PERCENT["fixed_service"],
        ge=0.01,
        le=SHARE_PERCENT["fixed_service"],
        description="Share of a victim's objectives that all other fixed links together may use. F.1094's 89 % "
        "must also cover the victim's own fading and equipment, so give the part that you leave for "
        "interference. If this field is omitted, an aggregate above half of 89 % blocks the verdict.",
    )
    max_distance_km: float = Field(
        default=400,
        ge=1,
        le=10_000,
        description="Maximum distance of an examined pair. Pairs further apart are only counted.",
    )
    co_sited_km: float = Field(
        default=0.1, ge=0.02, le=1, description="Distance within which two antennas count as co-sited."
    )
    same_path: Literal["judge", "set_aside"] = Field(
        default="judge", description="Whether two links on the same path are judged like any others, or only counted."
    )
    leave_out: list[Name] = Field(
        default_factory=list,
        max_length=10_000,
        description="The ids of register rows that take no part, such as those which the proposal replaces.",
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if isinstance(self.propagation, InFreeSpace):
            unused(self, ["short_term"], "in free space, whose loss does not vary with time")
        elif self.short_term is not None and self.short_term.time_percent >= self.propagation.time_percent:
            message = f"Must be less than the long-term percentage, {self.propagation.time_percent:g} %."
            raise InputError(message, "short_term", "time_percent", code="conflicting_fields")
        return self

    @model_validator(mode="before")
    @classmethod
    def _has_rows(cls, data: Any) -> Any:
        """An empty register counts as not set only beside a name."""
        is_empty = isinstance(data, dict) and "register" in data and "register" not in without_blanks(cls, data)
        if is_empty and data.get("register_name") is None:
            raise InputError("The register is empty. Give its rows, or register_name for an installed one.", "register")
        return data

    @model_validator(mode="after")
    def _has_one_register(self) -> Self:
        """Generated clients send an empty list for one that is not set."""
        if self.register_name is None and "register" not in self.model_fields_set:
            message = "Give the register's rows, or register_name for an installed register."
            raise InputError(message, "register", code="missing_field")
        if self.register_name is not None and vars(self)["register"]:
            raise InputError("Give only one of: register; or register_name.", "register", code="conflicting_fields")
        return self

    def register_table(self, given: Sequence[RegisterRow]) -> tuple[LinkTable, list[Caveat]]:
        """The rows that are given, or else those of the installed register with the notes from reading its files."""
        if self.register_name is None:
            return LinkTable.of(given), []
        with located("register_name"):
            register = installed_register(self.register_name)
        settings().allow("links", len(register.table))
        return register.table, register.caveats()

    def work_of_brief_search(self, max_listed: int) -> Work:
        """The `rough_work` of a request with few proposed links."""
        if self.register_name is None:
            return {}
        register, _ = self.register_table([])
        work: Work = {"links": len(register), "listed_cases": max_listed}
        if isinstance(self.propagation, InFreeSpace):
            return work
        # These cost far more to examine than to count. A copy counts them, so that its prepared study is not kept.
        return {**work, "terrain_pairs": self.model_copy().work()["terrain_pairs"]}

    def prepare(
        self,
        given: Sequence[RegisterRow],
        proposed: Sequence[LinkFields],
        place_of: Callable[[int], Location],
        max_listed: int,
        list_within_db: float = LIST_WITHIN_DB,
    ) -> Prepared:
        """The study of these rows, with `max_listed` entries at most in each list of its reply.

        A faulty row of the register becomes unusable. A faulty proposed link is an error; `place_of` turns its index
        into its location in the request.
        """
        over_terrain = self.propagation if isinstance(self.propagation, OverTerrain) else None
        register, file_caveats = self.register_table(given)
        register, ground_caveats = with_ground(register, over_terrain or GroundOptions())
        choices = self.pattern_choices()
        partition = self._partition(register, proposed, place_of, choices)
        choices = in_use(partition.links, choices)
        register_count = len(partition.usable)
        study = Study(
            links=partition.links,
            register_count=register_count,
            masks=self.masks(),
            rules=self._rules(Patterns({name: one.antennas for name, one in choices.items()}), list_within_db),
            terrain=None if over_terrain is None else InstalledTerrain(over_terrain),
            uses_bound=over_terrain is not None and over_terrain.use_bound,
            max_distance_km=self.max_distance_km,
            co_sited_km=self.co_sited_km,
            sets_same_path_aside=self.same_path == "set_aside",
            max_listed=max_listed,
            halves=_halves(partition.links, register_count),
        )
        propagation = free_space.METHOD if over_terrain is None else p452.METHOD
        above_50_ghz = self.millimetre_methods(study.links.frequency_mhz[study.links.tx.exists])
        return Prepared(
            study=study,
            ids=[*partition.usable["id"].tolist(), *(str(link.id) for link in proposed)],
            unusable=unusable_rows(register, partition.reasons, study),
            review=review_of(self),
            methods=[propagation, *above_50_ghz, *citations(choices), *self.mask_methods(study.links), SHARES],
            warnings=[
                *partition.warnings,
                *ground_caveats,
                *self.mask_caveats(study.links),
                *register_caveats(study, partition.usable, proposed),
                *left_out_caveats(study, register.take(np.flatnonzero(self._is_left_out(register)))),
                *file_caveats,
            ],
            coverage=Coverage.of(register),
            is_share_given="fixed_service_allowed_percent" in self.model_fields_set,
        )

    def _partition(
        self,
        register: LinkTable,
        proposed: Sequence[LinkFields],
        place_of: Callable[[int], Location],
        choices: Mapping[str, PatternChoice],
    ) -> _Partition:
        """A row is unusable if it could not be read, names an unknown mask, or has a pattern that does not fit."""
        kept = self._kept(register, proposed, place_of)
        is_readable = ~register.has("unreadable")[kept]
        readable, unreadable = kept[is_readable], kept[~is_readable]
        reasons = dict(zip(unreadable.tolist(), register["unreadable"][unreadable], strict=True))
        rows = register.take(readable).followed_by(LinkTable.of(proposed))
        links = with_absorbed_carriers(columns_of(rows, self.noise_figure_db), rows)
        lacks_noise = links.rx.exists & np.isnan(links.noise_dbw)
        if lacks_noise.any():
            first_id = rows["id"][lacks_noise.argmax()]
            message = f"This field is required, since the receiver of {first_id!r} has no noise figure."
            raise InputError(message, "noise_figure_db", code="missing_field")

        caveats: list[Caveat] = []
        is_usable = np.ones(len(rows), dtype=bool)
        for row, fault in (faults_of(links, choices, caveats) | self.mask_faults(links)).items():
            is_proposed = row >= len(readable)
            if is_proposed:
                raise fault.within(*place_of(row - len(readable)))
            reasons[int(readable[row])] = reason_of(fault)
            is_usable[row] = False
        usable = register.take(readable[is_usable[: len(readable)]])
        return _Partition(usable, links if is_usable.all() else rows_of(links, is_usable), reasons, caveats)

    def _kept(self, register: LinkTable, proposed: Sequence[LinkFields], place_of: Callable[[int], Location]) -> Ints:
        """The indices of the register's rows that `leave_out` does not name."""
        known = set(register["id"].tolist())
        for index, name in enumerate(self.leave_out):
            if name not in known:
                raise InputError(f"The register has no row with id {name!r}.", "leave_out", index)
        left_out = set(self.leave_out)
        for index, link in enumerate(proposed):
            if link.id in known and link.id not in left_out:
                message = f"Duplicate id {link.id!r}: it is in the register. To replace that row, add it to leave_out."
                raise InputError(message, *place_of(index), "id", code="duplicate")
        kept = np.flatnonzero(~self._is_left_out(register))
        if register and not kept.size:
            raise InputError("This excludes every row of the register. Keep at least one.", "leave_out")
        return kept

    def _is_left_out(self, register: LinkTable) -> Bools:
        names = set(self.leave_out)
        return np.array([name in names for name in register["id"].tolist()], dtype=bool)

    def _rules(self, patterns: Patterns, list_within_db: float) -> Rules:
        # The loss of free space is the same at every percentage.
        long_term_percent = self.propagation.time_percent if isinstance(self.propagation, OverTerrain) else 50.0
        limits = [Limit(self.max_i_over_n_db, long_term_percent)]
        if self.short_term is not None:
            limits.append(Limit(self.short_term.max_i_over_n_db, self.short_term.time_percent))
        shares_percent = SHARE_PERCENT | {"fixed_service": self.fixed_service_allowed_percent}
        return Rules(
            limits=tuple(limits),
            shares_percent=np.array([shares_percent[group] for group in GROUPS]),
            list_within_db=list_within_db,
            patterns=patterns,
            main_beam_discrimination_db=self.polarization_discrimination_db,
            side_lobe_discrimination_db=self.side_lobe_discrimination_db,
            climate=self.millimetre_climate(),
        )


def _halves(links: Links, register_count: int) -> BandHalves:
    """The return directions of the proposed links, and of the register's links that may share a site with them."""
    return_mhz = np.full(len(links), np.nan)
    if register_count < len(links):
        hops = np.flatnonzero(links.tx.exists & links.rx.exists)
        old = hops[hops < register_count]
        sites_km = ends_km(rows_of(links, slice(register_count, None)))
        sends, receives = (has_any_near(ends.position_km[old], sites_km, _AROUND_KM) for ends in (links.tx, links.rx))
        for rows in (old[sends | receives], hops[hops >= register_count]):
            return_mhz[rows] = return_frequencies_mhz(links, rows)
    return BandHalves(return_mhz)


class ListingStudy(RegisterStudy):
    """A study whose reply lists its cases."""

    list_within_db: float = Field(
        default=LIST_WITHIN_DB, ge=0, le=300, description="Maximum margin at which a passing pair is still listed."
    )
    max_cases: Annotated[int, Field(ge=1, le=1_000_000), WHOLE] = Field(
        default=1000, description="Maximum length of each list in the reply. The verdict does not depend on it."
    )
