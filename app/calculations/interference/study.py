"""A sharing study: interferers, each with its own propagation, against a victim's criteria."""

from typing import Self

from pydantic import Field, model_validator

from app.calculations.core.declaration import calculation
from app.calculations.core.models import Input, Method, Notice
from app.calculations.core.quantities import Name
from app.calculations.core.rules import one_of
from app.calculations.core.work import Work, total
from app.calculations.interference.budget import POWER_AND_GAIN, Emission
from app.calculations.interference.earth_station import EarthStationGain
from app.calculations.interference.victim import AggregateVerdict, Arrival, SingleEntry, Victim, assess, handbook
from app.calculations.propagation.choice import ByAnyMethod
from app.calculations.propagation.p452 import EXAMPLE
from app.domain.errors import located

SUMMING = (
    "Each interferer is taken at the level that it exceeds for its own time percentage, and the levels are added as if "
    "they came together. Their sum is exceeded for at most the sum of the percentages."
)


class StudyInterferer(Emission):
    """An interferer and its path to the victim."""

    name: Name | None = Field(default=None, description="A label.")
    tx_earth_station: EarthStationGain | None = Field(default=None, description="In place of `tx_gain_dbi`.")
    rx_earth_station: EarthStationGain | None = Field(default=None, description="In place of `rx_gain_dbi`.")
    propagation: ByAnyMethod = Field(discriminator="method", description="A `method`, and that method's request.")

    @model_validator(mode="after")
    def _whole_link(self) -> Self:
        one_of(self, "rx_gain_dbi", "rx_earth_station")
        if self.tx_earth_station:
            one_of(self, "tx_gain_dbi", "tx_earth_station")
        one_of(self, "eirp_dbw", ("tx_power_dbw", "tx_earth_station") if self.tx_earth_station else POWER_AND_GAIN)
        return self

    def with_gains(self) -> Emission:
        """The same emission, with each pattern's gain in its place."""
        gains = {}
        for end, station in (("tx", self.tx_earth_station), ("rx", self.rx_earth_station)):
            if station:
                with located(f"{end}_earth_station"):
                    gains[f"{end}_gain_dbi"] = float(
                        station.gain_dbi(self.propagation.frequency_mhz, station.off_axis_deg)
                    )
        return self.model_copy(update=gains)


class StudyRequest(Input):
    """A victim and its interferers."""

    victim: Victim = Field(description="The receiver and its protection criteria.")
    interferers: list[StudyInterferer] = Field(min_length=1, max_length=10_000, description="The interferers.")

    def work(self) -> Work:
        return total(one.propagation.work() for one in self.interferers)


class StudyEntry(SingleEntry):
    """One interferer on its own."""

    basic_transmission_loss_db: float = Field(description="The loss on its path, Lb.")
    time_percent: float | None = Field(description="The time for which its level is exceeded; null if it is steady.")
    tx_gain_dbi: float | None = Field(description="Its gain towards the victim; null if the e.i.r.p. was given.")
    rx_gain_dbi: float | None = Field(description="The victim's gain towards it.")
    method: Method = Field(description="The propagation method.")


class StudyReply(AggregateVerdict):
    """Aggregate and single-entry interference."""

    max_time_percent: float = Field(description="The aggregate is exceeded for no more than this share of the time.")
    interferers: list[StudyEntry] = Field(description="Each interferer on its own, in the order given.")


@calculation(
    "interference/study",
    examples={
        "A fixed link into an earth station": {
            "victim": {"bandwidth_hz": 36e6, "noise_temperature_k": 150, "criteria": ["fss-single"]},
            "interferers": [
                {
                    "name": "fixed link",
                    "eirp_dbw": 10,
                    "rx_earth_station": {"max_gain_dbi": 52, "diameter_m": 7, "off_axis_deg": 30},
                    "propagation": {"method": "p452"} | EXAMPLE,
                }
            ],
        }
    },
)
def study(request: StudyRequest) -> StudyReply:
    """Interference study

    Predicts the loss from each interferer by its own method, and judges single-entry and aggregate interference by the
    victim's criteria.
    """
    arrivals, paths, warnings = [], [], []
    for index, one in enumerate(request.interferers):
        with located("interferers", index):
            emission = one.with_gains()
            with located("propagation"):
                path = one.propagation.loss()
        level = emission.lossless_dbw() - path.basic_transmission_loss_db
        arrivals.append(Arrival(one.name, level, one.emission_bandwidth_hz, ("interferers", index)))
        paths.append(
            {
                "basic_transmission_loss_db": path.basic_transmission_loss_db,
                "time_percent": getattr(one.propagation, "time_percent", None),
                "tx_gain_dbi": emission.tx_gain_dbi,
                "rx_gain_dbi": emission.rx_gain_dbi,
                "method": path.method,
            }
        )
        label = one.name or f"interferers[{index}]"
        warnings += [Notice(code=notice.code, message=f"{label}: {notice.message}") for notice in path.warnings]
    verdict, singles = assess(request.victim, arrivals)
    entries = [StudyEntry(**single, **path) for single, path in zip(singles, paths, strict=True)]
    percents = [entry.time_percent for entry in entries if entry.time_percent is not None]
    if len(set(percents)) > 1:
        warnings.append(Notice(code="mixed_time_percentages", message=f"The time percentages differ. {SUMMING}"))
    verdict["warnings"] += warnings
    return StudyReply(
        **verdict,
        max_time_percent=min(sum(percents), 100),
        interferers=entries,
        method=handbook("§§ 2.1, 2.2 and 4.3, and chapter 5", SUMMING),
    )
