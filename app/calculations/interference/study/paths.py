"""An interferer's path in a study: its loss, its worst case, and the power that arrives over it."""

from dataclasses import dataclass, replace
from itertools import compress

from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Caveat, Method
from app.calculations.interference.assessment.run import Emission
from app.calculations.interference.study.caveats import path_warnings
from app.calculations.interference.study.request import StudyInterferer
from app.calculations.propagation.common.loss import Allowance, PathLoss
from app.calculations.propagation.p452.run import P452Reply
from app.calculations.propagation.p533 import SkyWaveLoss
from app.calculations.propagation.p1812 import P1812Reply
from app.calculations.propagation.worst_case import allowances_of, coupling_warnings
from app.calculations.shared.bandwidth import wide_bandwidth_caveats
from app.calculations.shared.losses import other_loss_caveats
from app.domain.errors import located
from app.domain.interference.receiver import Arrival


@dataclass(frozen=True)
class StudyPath:
    """One interferer's path, and the power that reaches the victim over it."""

    label: str
    loss: PathLoss
    emission: Emission
    arrival: Arrival
    methods: list[Method]
    warnings: list[Caveat]
    allowances: list[Allowance]
    """These and the warnings are located within the interferer."""
    surroundings_db: float | None = None

    def located_warnings(self, index: int) -> list[Caveat]:
        """Its warnings, for the interferer at this index."""
        return [caveat.within("interferers", index, label=self.label) for caveat in self.warnings]

    def causes(self, index: int) -> list[Caveat]:
        """Why its worst case has less loss, and by how much."""
        return [
            one.caveat.advisory().within("interferers", index, label=f"{self.label}, {one.loss_db:.2g} dB")
            for one in self.allowances
        ]

    def at_worst(self) -> "StudyPath":
        """The path with its allowances taken off the loss."""
        less_db = sum(one.loss_db for one in self.allowances)
        if self.surroundings_db is None:
            return self.changed_by(-less_db)
        own_db = sum(one.loss_db for one in self.allowances if one.caveat.location.startswith("surroundings"))
        return replace(self.changed_by(-less_db), surroundings_db=self.surroundings_db - own_db)

    def changed_by(self, change_db: float) -> "StudyPath":
        """The path with more loss, or with less."""
        arrival = replace(self.arrival, power_dbw=self.arrival.power_dbw - change_db)
        return replace(self, loss=self.loss.changed_by(change_db), arrival=arrival)


def predict_path(one: StudyInterferer, index: int, accepted: frozenset[str]) -> StudyPath:
    """Predict an interferer's loss, find the gains towards its path, and work out its link budget."""
    with located("propagation"):
        loss = one.path_loss()
    warnings = loss.reply.warnings + path_warnings(one.propagation)
    emission = one.with_gains(loss, warnings)
    gains_dbi = {"tx_gain_dbi": emission.tx_gain_dbi, "rx_gain_dbi": emission.rx_gain_dbi}
    warnings += coupling_warnings(one.propagation, gains_dbi)
    allowances = []
    if not isinstance(loss, SkyWaveLoss):
        waived = accepted | one.propagation.accepted_codes() if isinstance(one.propagation, WithAccept) else accepted
        with located("propagation"):
            found = allowances_of(one.propagation, loss, [c for c in warnings if c.code not in waived], gains_dbi)
        allowances = [allowance for allowance in found if allowance.caveat.code not in waived]
    level_dbw = emission.budget().received_dbw(loss.reply.basic_transmission_loss_db)
    methods = [loss.reply.method, *loss.reply.supporting_methods]
    methods += [dish.citation for dish in (one.tx_earth_station, one.rx_earth_station) if dish is not None]
    label = f"interferers[{index}]" if one.name is None else one.name
    arrival = Arrival(one.name, level_dbw, one.emission_bandwidth_hz, ("interferers", index))
    path = StudyPath(label, loss, emission, arrival, methods, *_within("propagation", warnings, allowances))
    path.warnings.extend(
        wide_bandwidth_caveats(one.emission_bandwidth_hz, one.propagation.frequency_mhz, "emission_bandwidth_hz")
    )
    path.warnings.extend(other_loss_caveats(one.other_loss_db, loss.reply.basic_transmission_loss_db))
    return _with_surroundings(path, one, accepted)


def _within(field: str, warnings: list[Caveat], allowances: list[Allowance]) -> tuple[list[Caveat], list[Allowance]]:
    """Warnings and allowances, located at a field. The worst case covers the allowances, so they need not block."""
    bounded = [allowance.caveat for allowance in allowances]
    located_warnings = [(caveat.advisory() if caveat in bounded else caveat).within(field) for caveat in warnings]
    return located_warnings, [replace(one, caveat=one.caveat.within(field)) for one in allowances]


def _with_surroundings(path: StudyPath, one: StudyInterferer, accepted: frozenset[str]) -> StudyPath:
    if (surroundings := one.surroundings) is None:
        return path
    frequency_mhz = one.propagation.frequency_mhz
    # A method over terrain finds the path's length, and the others are given it.
    distance_km = vars(getattr(path.loss.reply, "steps", one.propagation))["distance_km"]
    caveats = [*surroundings.caveats(one.propagation, distance_km), *surroundings.interference_caveats()]
    found = surroundings.allowances([c for c in caveats if c.code not in accepted], frequency_mhz, distance_km)
    warnings, allowances = _within("surroundings", caveats, found)
    loss_db = float(surroundings.loss_db(frequency_mhz, distance_km))
    return replace(
        path.changed_by(loss_db),
        methods=path.methods + surroundings.methods(),
        warnings=path.warnings + warnings,
        allowances=path.allowances + allowances,
        surroundings_db=loss_db,
    )


def share_beyond_horizon(paths: list[StudyPath], levels_dbw: list[float]) -> float:
    """The part of the interference that comes from beyond the horizon, by P.452 or P.1812."""
    strongest_dbw = max(levels_dbw)
    powers = [10 ** ((level_dbw - strongest_dbw) / 10) for level_dbw in levels_dbw]
    replies = (path.loss.reply for path in paths)
    is_beyond = [isinstance(one, P452Reply | P1812Reply) and one.steps.path_type == "trans_horizon" for one in replies]
    return sum(compress(powers, is_beyond)) / sum(powers)
