"""A sharing study: interferers, each with its own propagation, against a victim's criteria."""

from dataclasses import dataclass
from typing import Any

from pydantic import Field

from app.calculations.core.basis import Figure
from app.calculations.core.citations import each_method_once
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Caveat, Method
from app.calculations.hf.methods import P372
from app.calculations.interference import sky_waves
from app.calculations.interference.budget import Emission
from app.calculations.interference.doubts import Channel, about_bands, about_coupling, about_path, about_victims
from app.calculations.interference.sky_waves import InterferenceAtTime, SkyWaveEntry, StudyTime
from app.calculations.interference.study_request import StudyInterferer, StudyRequest
from app.calculations.interference.victim import handbook
from app.calculations.interference.victim_verdict import AggregateVerdict, SingleEntry, assess
from app.calculations.propagation.loss import PathLoss
from app.calculations.propagation.p452 import EXAMPLE
from app.calculations.propagation.p533 import SkyWaveLoss
from app.domain.errors import located
from app.domain.interference.receiver import Arrival
from app.domain.interference.variability import joint_percent

SUMMING = (
    "Each interferer is taken at the level that it exceeds for its own time percentage, and the levels are added as if "
    "they came together. Their sum is exceeded for at most the sum of the percentages."
)
MIXED_PERCENTAGES = Caveat(code="mixed_time_percentages", message=f"The time percentages differ. {SUMMING}")


class StudyEntry(SingleEntry):
    """One interferer on its own."""

    basic_transmission_loss_db: Figure[float] = Field(
        description="The loss on its path, Lb. With `p452-rain-scatter` it includes both antennas, and the gains are 0."
    )
    time_percent: Figure[float | None] = Field(
        description="The time for which its level is exceeded; null if it is steady."
    )
    tx_gain_dbi: Figure[float | None] = Field(
        description="Its gain towards the victim; null if the e.i.r.p. was given."
    )
    rx_gain_dbi: Figure[float | None] = Field(description="The victim's gain towards it.")
    method: Method = Field(description="The propagation method.")
    sky_wave: SkyWaveEntry | None = Field(
        default=None, description="With `p533`, the time at which it is worst on its own. Its figures are for then."
    )


class StudyReply(AggregateVerdict):
    """Aggregate and single-entry interference."""

    max_time_percent: Figure[float] = Field(
        description="The aggregate is exceeded for no more than this share of the time."
    )
    interferers: list[StudyEntry] = Field(description="Each interferer on its own, in the order given.")
    worst_time: StudyTime | None = Field(
        default=None, description="With sky waves, the time of the least margin. The aggregate figures are for then."
    )
    times: list[InterferenceAtTime] | None = Field(
        default=None, description="With sky waves, the aggregate at each month, sunspot number and hour."
    )


def _fixed_link(name: str, eirp_dbw: float, off_axis_deg: float, **path: Any) -> dict[str, Any]:
    """An interferer of the first example. All of them reach the same dish, from different sides."""
    return {
        "name": name,
        "eirp_dbw": eirp_dbw,
        "rx_earth_station": {"max_gain_dbi": 52, "diameter_m": 7, "off_axis_deg": off_axis_deg},
        "propagation": {"method": "p452"} | EXAMPLE | {"time_percent": 20} | path,
    }


_VALLEY = {"distance_km": [0, 5, 10, 15, 20], "height_m": [540, 500, 480, 490, 510], "zone": ["inland"] * 5}


@calculation(
    "interference/study",
    examples={
        "Two fixed links into an earth station": {
            "victim": {"bandwidth_hz": 36e6, "noise_temperature_k": 150, "criteria": ["fss-single"]},
            "interferers": [
                _fixed_link("main beam, 40 km away behind hills", 35, 30),
                _fixed_link("side lobe, 20 km away in sight", -2, 120, tx_latitude_deg=48.54, profile=_VALLEY),
            ],
        },
        "An HF sky wave through the year": {
            "victim": {"bandwidth_hz": 7000, "man_made_noise": "rural", "max_i_over_n_db": 0},
            "interferers": [
                {
                    "name": "Grand Rapids",
                    "eirp_dbw": 52.1,
                    "rx_gain_dbi": 13.4,
                    "propagation": {
                        "method": "p533",
                        "frequency_mhz": 10.125,
                        "tx_locator": "EN72",
                        "rx_locator": "DN09",
                        "months": [1, 7],
                        "hours_utc": [0, 12],
                        "sunspot_numbers": [51],
                    },
                }
            ],
        },
    },
)
def study(request: StudyRequest) -> StudyReply:
    """Interference study

    Predicts the loss from each interferer by its own method, and judges single-entry and aggregate interference by the
    victim's criteria.
    """
    paths = []
    for index, one in enumerate(request.interferers):
        with located("interferers", index):
            paths.append(_follow(one, index))
    victim = request.victim
    arrivals = [path.arrival for path in paths]
    methods = [method for path in paths for method in path.methods]
    waves = {index: path.loss for index, path in enumerate(paths) if isinstance(path.loss, SkyWaveLoss)}
    if waves:
        verdict, singles = sky_waves.assess_over_time(
            victim, arrivals, waves, victim.man_made_noise, victim.frequency_mhz
        )
        note = f"{SUMMING} {sky_waves.SUMMING}"
    else:
        verdict, singles = assess(victim, arrivals)
        note = SUMMING
    if victim.man_made_noise is not None:
        methods.append(P372)
    entries = [_entry(*parts) for parts in zip(request.interferers, paths, singles, strict=True)]
    percents = [entry.time_percent for entry in entries if entry.time_percent is not None]
    verdict["warnings"] += _warnings(request, paths)
    if len(set(percents)) > 1:
        verdict["warnings"].append(MIXED_PERCENTAGES)
    return StudyReply(
        **verdict,
        max_time_percent=joint_percent(percents),
        interferers=entries,
        method=handbook("§§ 2.1, 2.2 and 4.3, and chapter 5", note),
        supporting_methods=each_method_once(methods),
    )


@dataclass(frozen=True)
class _Path:
    """One interferer's path, and the power that reaches the victim over it."""

    label: str
    loss: PathLoss
    emission: Emission
    arrival: Arrival
    methods: list[Method]
    warnings: list[Caveat]


def _follow(one: StudyInterferer, index: int) -> _Path:
    """Predict an interferer's loss, find the gains towards its path, and work out its link budget."""
    with located("propagation"):
        loss = one.propagation.loss()
    warnings = loss.reply.warnings + about_path(one.propagation)
    emission = one.with_gains(loss, warnings)
    warnings += about_coupling(one.propagation, emission)
    level_dbw = emission.budget().received_dbw(loss.reply.basic_transmission_loss_db)
    methods = [loss.reply.method, *loss.reply.supporting_methods]
    methods += [dish.citation for dish in (one.tx_earth_station, one.rx_earth_station) if dish is not None]
    label = f"interferers[{index}]" if one.name is None else one.name
    arrival = Arrival(one.name, level_dbw, one.emission_bandwidth_hz, ("interferers", index))
    return _Path(label, loss, emission, arrival, methods, warnings)


def _entry(one: StudyInterferer, path: _Path, single: dict[str, Any]) -> StudyEntry:
    """An interferer's entry. For a sky wave, `single` has the loss and gains of its worst time, and these count."""
    of_path = {
        "basic_transmission_loss_db": path.loss.reply.basic_transmission_loss_db,
        "time_percent": getattr(one.propagation, "time_percent", None),
        "tx_gain_dbi": path.emission.tx_gain_dbi,
        "rx_gain_dbi": path.emission.rx_gain_dbi,
        "method": path.loss.reply.method,
    }
    return StudyEntry(**(of_path | single))


def _warnings(request: StudyRequest, paths: list[_Path]) -> list[Caveat]:
    victim = request.victim
    warnings = [
        caveat.within("interferers", index, "propagation", label=path.label)
        for index, path in enumerate(paths)
        for caveat in path.warnings
    ]
    channels = [
        Channel(path.label, one.propagation.frequency_mhz, one.emission_bandwidth_hz)
        for one, path in zip(request.interferers, paths, strict=True)
    ]
    warnings += about_bands(victim.receiver(), victim.frequency_mhz, channels)
    if victim.frequency_mhz is None:
        warnings += victim.band_warnings(channel.frequency_mhz for channel in channels)
    else:
        warnings += victim.band_warnings([victim.frequency_mhz])
    dishes = [one.rx_earth_station for one in request.interferers if one.rx_earth_station is not None]
    return warnings + about_victims([path.loss.ends.receiver for path in paths], dishes)
