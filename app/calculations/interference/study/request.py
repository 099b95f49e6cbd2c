"""The request for a sharing study: a victim, and interferers that each have their own path to it."""

from collections.abc import Iterator
from typing import ClassVar, Self

from pydantic import Field, model_validator

from app.calculations.antennas.dishes.earth_station import EarthStationGain
from app.calculations.core.input_checks import WithAccept, input_check
from app.calculations.core.models import Caveat
from app.calculations.core.quantities import Name
from app.calculations.core.rules import needs, one_of, unused
from app.calculations.core.work import POINTS_PER_LONE_PATH, Work, total
from app.calculations.hf.common.receivers import Environment
from app.calculations.interference.assessment.run import POWER_AND_GAIN, Emission
from app.calculations.interference.assessment.victim import Victim
from app.calculations.interference.time_criterion import TimeCriterion
from app.calculations.propagation.choice import ByAnyMethod, holds_long_term
from app.calculations.propagation.common.loss import PathLoss
from app.calculations.propagation.p368.in_study import ByP368
from app.calculations.propagation.p452.rain_scatter import ByRainScatter
from app.calculations.propagation.p533 import ByP533, SkyWaveLoss
from app.calculations.propagation.surroundings import WithSurroundings
from app.calculations.shared.noise import NOISE_FIELDS
from app.domain.errors import InputError, located


class StudyInterferer(WithSurroundings, Emission):
    """An interferer and its path to the victim."""

    name: Name | None = Field(default=None, description="Name of the interferer.")
    tx_earth_station: EarthStationGain | None = Field(
        default=None, description="The interferer's dish, in place of `tx_gain_dbi`."
    )
    rx_earth_station: EarthStationGain | None = Field(
        default=None, description="The victim's dish, in place of `rx_gain_dbi`."
    )
    propagation: ByAnyMethod = Field(discriminator="method", description="A `method`, and that method's request.")

    @model_validator(mode="after")
    def _whole_link(self) -> Self:
        if self.tx_power_w is not None:
            unused(self, ["eirp_dbw"], "with tx_power_w")
        if isinstance(self.propagation, ByP533):
            self._check_sky_wave_link(self.propagation)
            return self
        if isinstance(self.propagation, ByRainScatter):
            gains = ["eirp_dbw", "tx_gain_dbi", "rx_gain_dbi", "tx_earth_station", "rx_earth_station"]
            unused(self, gains, "with p452-rain-scatter, whose loss includes both antennas: give tx_power_dbw alone")
            needs(self, ["tx_power_dbw"], "with p452-rain-scatter")
            return self
        if isinstance(self.propagation, ByP368):
            reason = "with p368, since a dish's pattern does not hold below 30 MHz: give a gain"
            unused(self, ["tx_earth_station", "rx_earth_station"], reason)
        one_of(self, "rx_gain_dbi", "rx_earth_station")
        if self.tx_earth_station is None:
            one_of(self, "eirp_dbw", POWER_AND_GAIN)
        else:
            one_of(self, "tx_gain_dbi", "tx_earth_station")
            one_of(self, "eirp_dbw", ("tx_power_dbw", "tx_earth_station"))
        return self

    def _check_sky_wave_link(self, path: ByP533) -> None:
        """Each end has its gain once: as a number here, or as an antenna in the path."""
        reason = "with p533, since a dish's pattern does not hold at HF: give a gain, or an antenna in `propagation`"
        unused(self, ["tx_earth_station", "rx_earth_station"], reason)
        if path.tx_antenna is None:
            one_of(self, "eirp_dbw", POWER_AND_GAIN)
        else:
            unused(self, ["eirp_dbw", "tx_gain_dbi"], "with propagation.tx_antenna, whose gain would count twice")
            needs(self, ["tx_power_dbw"], "with propagation.tx_antenna")
        if path.rx_antenna is None:
            needs(self, ["rx_gain_dbi"], "without propagation.rx_antenna")
        else:
            unused(self, ["rx_gain_dbi"], "with propagation.rx_antenna, whose gain would count twice")

    def varies_in_time(self) -> bool:
        """Whether its method takes a percentage of the time."""
        return hasattr(self.propagation, "time_percent")

    def path_loss(self) -> PathLoss:
        """The result of the path's method."""
        if isinstance(self.propagation, ByP533):
            return self.propagation.loss(self.tx_gain_dbi or 0.0, self.rx_gain_dbi or 0.0)
        return self.propagation.loss()

    def with_gains(self, loss: PathLoss, warnings: list[Caveat]) -> Emission:
        """The same emission, with each pattern's gain towards the path in its place."""
        if isinstance(loss, SkyWaveLoss):
            return self.model_copy(update=loss.gains(loss.strongest))
        if isinstance(self.propagation, ByRainScatter):
            return self.model_copy(update={"tx_gain_dbi": 0.0, "rx_gain_dbi": 0.0})
        if isinstance(self.propagation, ByP368):
            assert self.rx_gain_dbi is not None
            return self.model_copy(update={"rx_gain_dbi": self.rx_gain_dbi + self.propagation.gain_correction_db()})
        ends = loss.ends
        stations = {"tx": (self.tx_earth_station, ends.tx), "rx": (self.rx_earth_station, ends.rx)}
        both_pointed = all(station is not None and station.is_pointed for station, _ in stations.values())
        if both_pointed and ends.one_station:
            message = (
                f"{self.propagation.method} gives the path's direction at one station only, the one on the ground. "
                "For the other dish, give off_axis_deg."
            )
            raise InputError(message, code="conflicting_fields")
        gains = {}
        for end, (station, direction) in stations.items():
            if station is not None:
                with located(f"{end}_earth_station"):
                    gains[f"{end}_gain_dbi"] = station.gain_dbi(self.propagation.frequency_mhz, direction, warnings)
        return self.model_copy(update=gains)


class StudyVictim(Victim):
    """A receiver, its channel, and the criteria that protect it."""

    noise_fields: ClassVar[tuple[str, ...]] = (*NOISE_FIELDS, "man_made_noise")

    man_made_noise: Environment | None = Field(
        default=None,
        description="With a `p533` path, in place of a noise level: the site's category of P.372, or a measurement. "
        "Atmospheric and galactic noise are added for each month and hour.",
    )
    frequency_mhz: float | None = Field(
        default=None,
        ge=1e-3,
        le=3e6,
        description="Centre frequency of the victim's passband. An interferer outside that band still counts, with a "
        "warning.",
    )

    @model_validator(mode="after")
    def _noise_can_be_predicted(self) -> Self:
        if self.man_made_noise is not None:
            needs(self, ["bandwidth_hz"], "to find the noise power")
            if self.frequency_mhz is not None and not 1 <= self.frequency_mhz <= 30:
                raise InputError(
                    "The noise is predicted from 1 to 30 MHz only. Outside that range, give a noise level instead of "
                    "man_made_noise.",
                    "frequency_mhz",
                    code="out_of_range",
                )
        return self

    def _is_plausible(self) -> Iterator[Caveat]:
        """The study checks it instead, since that knows the frequency."""
        return iter(())


class StudyRequest(WithAccept):
    """A victim and its interferers."""

    victim: StudyVictim = Field(description="The receiver and its protection criteria.")
    interferers: list[StudyInterferer] = Field(min_length=1, max_length=10_000, description="The interferers.")
    criteria: list[TimeCriterion] = Field(
        default_factory=list,
        max_length=20,
        description="Levels with percentages of time, which must all be met. For each, the paths are predicted at its "
        "percentage in place of their own. Not with `p533`.",
    )

    @model_validator(mode="after")
    def _criteria_can_be_judged(self) -> Self:
        if self.criteria and self._sky_wave_paths():
            message = "A p533 path's percentage is of days at an hour, not of the time. Put the limit in `victim`."
            raise InputError(message, "criteria", code="conflicting_fields")
        if any(one.max_i_over_n_db is not None for one in self.criteria):
            with located("victim"):
                one_of(self.victim, *NOISE_FIELDS)
        return self

    @model_validator(mode="after")
    def _noise_has_a_place(self) -> Self:
        if not self._sky_wave_paths():
            with located("victim"):
                unused(self.victim, ["man_made_noise"], "without a p533 path, which gives the place and the times")
        return self

    @input_check
    def _limits_are_plausible(self) -> Iterator[Caveat]:
        frequency_mhz = self.victim.frequency_mhz or min(one.propagation.frequency_mhz for one in self.interferers)
        is_long_term = all(holds_long_term(one.propagation) for one in self.interferers)
        caveats = self.victim.suspected_errors(frequency_mhz, frequency_mhz, is_long_term)
        yield from (caveat.within("victim") for caveat in caveats)
        for index, one in enumerate(self.criteria):
            limit_db = one.max_i_over_n_db
            if limit_db is None:
                limit_db = self.victim.over_noise_db(one.max_interference_dbw, one.reference_bandwidth_hz)
            yield from (caveat.within("criteria", index) for caveat in one.suspected_errors_at(frequency_mhz, limit_db))

    def _sky_wave_paths(self) -> list[ByP533]:
        return [one.propagation for one in self.interferers if isinstance(one.propagation, ByP533)]

    def work(self) -> Work:
        works = [one.propagation.work() for one in self.interferers]
        alone: Work = {"path_points": POINTS_PER_LONE_PATH * sum("path_points" in one for one in works)}
        works += 2 * len(self.criteria) * [*works, alone]  # A criterion's percentage, and that of its bound.
        # With sky waves, every interferer has a level at each time.
        if paths := self._sky_wave_paths():
            hours = {(month, hour) for path in paths for month in path.months for hour in path.hours_utc}
            times = len(hours) * max(path.level_count() for path in paths)
            works.append({"hf_predictions": times * len(self.interferers)})
        return total(works)
