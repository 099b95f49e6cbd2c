"""Availability of an uplink and a downlink through a transparent transponder."""

from functools import partial

from app.calculations.availability.channel.assessed import Assessed, PredictedPath, PredictedTransponder
from app.calculations.availability.channel.causes import Cause, bounded_causes, causes_of_path, sum_of_causes
from app.calculations.availability.channel.legs import Leg, TransponderLegs
from app.calculations.availability.channel.series_path import SeriesPath
from app.calculations.availability.channel.sites import Site
from app.calculations.availability.channel.sun_outages import SunSettings, with_sun_outages
from app.calculations.availability.common import Objective
from app.calculations.availability.satellite_path.request import SatellitePath
from app.calculations.availability.satellite_path.run import path_fading, predict
from app.calculations.availability.worst_case import SHARED_RAIN, Omission, SharedRain
from app.calculations.core.models import Caveat
from app.calculations.propagation.common.fading import TimeBasis
from app.domain.availability.satellite_path import PathOutage
from app.domain.availability.transponder import JointFading, Link, combined_db, with_power_control
from app.domain.decibels import to_linear
from app.domain.errors import Location, dotted, located

_INDEPENDENT_LEGS = Caveat(
    code=SHARED_RAIN,
    message="The uplink and the downlink are assumed to fade independently, but their stations are near enough to "
    "share rain. Unless this is accepted, the worst case also takes them as fading together.",
)


def _c_over_n_db(leg: Leg, place: Location) -> float:
    """A leg's own C/N in a clear sky."""
    if leg.link_budget is None:
        assert leg.c_over_n_db is not None
        return leg.c_over_n_db
    with located(*place):
        clear_gas_db, _ = leg.gases_db(leg.elevation())
    return leg.budget_margin_db(leg.link_budget) + leg.link_budget.required_c_over_n_db - clear_gas_db


def _as_path(leg: Leg, c_over_n_db: float, interference_db: float, margin_db: float) -> SatellitePath:
    """A leg as a path with a margin, whose fades are those of C/(N+I).

    `interference_db` is (N+I)/N. Rain adds nothing to interference, so it counts as more of the receiver's own noise.
    """
    changes: dict[str, object] = {}
    if leg.noise_temperature_k is not None:
        changes["noise_temperature_k"] = leg.noise_temperature_k * float(to_linear(interference_db))
    if leg.link_budget is None:
        changes["margin_db"] = margin_db
    else:
        # The budget stays, with the same gain, since the antenna's beam may be known only from it.
        budget = {
            "g_over_t_db_k": leg.link_budget.g_over_t_db_k - interference_db,
            "required_c_over_n_db": c_over_n_db - interference_db - margin_db,
        }
        changes["link_budget"] = leg.link_budget.model_copy(update=budget)
    return leg.model_copy(update=changes)


class Transponder(TransponderLegs):
    """An uplink and a downlink through a transparent transponder, with one requirement for the whole."""

    def assess(
        self,
        name: str | None,
        place: Location,
        accepted: frozenset[str],
        time_basis: TimeBasis,
        sun: SunSettings | None,
    ) -> Assessed:
        """The availability of both legs together, with each leg's prediction while the other is in a clear sky."""
        name = dotted(place) if name is None else name
        is_monthly = time_basis == "worst_month"
        up_db = _c_over_n_db(self.uplink, (*place, "uplink"))
        down_db = _c_over_n_db(self.downlink, (*place, "downlink"))
        link = Link(
            uplink_db=combined_db(up_db, self.uplink.c_over_i_db),
            downlink_db=combined_db(down_db, self.downlink.c_over_i_db, self.c_over_i_db),
            overall_c_over_i_db=self.c_over_i_db,
            required_db=self.required_c_over_n_plus_i_db,
            holds_level=self.holds_level,
        )
        # The control cancels only the weather, so it is as good as more margin only where nothing else fades.
        has_only_weather = self.uplink.terminal == "fixed" and self.uplink.ionosphere is None
        control_db = self.uplink_power_control_db if has_only_weather and link.margin_db >= 0 else 0
        paths = {
            "uplink": _as_path(self.uplink, up_db, 0.0, link.uplink_margin_db + control_db),
            "downlink": _as_path(self.downlink, down_db, down_db - link.downlink_db, link.downlink_margin_db()),
        }
        fadings, predictions, warnings = [], [], []
        for direction, path in paths.items():
            label = f"{name}, {direction}"
            with located(*place, direction):
                fadings.append(path_fading(path, accepted | path.accepted_codes()))
                prediction = predict(path, fadings[-1], Objective(), time_basis)
            predictions.append(PredictedPath(name=label, prediction=prediction))
            warnings += [one.within(*place, direction, label=label) for one in prediction.warnings]
        up, down = fadings

        def joint(uplink: PathOutage, downlink: PathOutage) -> JointFading:
            return JointFading(link, *(partial(one.percent, worst_month=is_monthly) for one in (uplink, downlink)))

        uplink = self._controlled(up.outage)
        lost_percent = worst_percent = joint(uplink, down.outage).independent_percent()
        worst_uplink = self._controlled(up.worst.outage)
        worst = joint(worst_uplink, down.worst.outage)
        if up.worst.left_out or down.worst.left_out:
            worst_percent = max(worst_percent, worst.independent_percent())
        lost_percents = lost_percent, worst_percent
        left_out: set[Omission | SharedRain] = {*up.worst.left_out, *down.worst.left_out}
        if self.uplink.may_share_rain_with(self.downlink):
            warnings.append(_INDEPENDENT_LEGS.within(*place, label=name))
            if SHARED_RAIN not in accepted:
                worst_percent = max(worst_percent, worst.together_percent())
                left_out.add(SHARED_RAIN)

        down_accepted = accepted | self.downlink.accepted_codes()

        def uplink_site(downlink_fade_db: float, case: int) -> Site:
            left_db = link.uplink_margin_left_db(downlink_fade_db)
            fading = up.worst if case else up
            codes = accepted | self.uplink.accepted_codes()
            return Site.of(self.uplink, fading, left_db, is_monthly, codes, self.uplink_power_control_db)

        def downlink_site(uplink_fade_db: float, case: int) -> Site:
            left_db = link.downlink_margin_db(uplink_fade_db)
            return Site.of(self.downlink, down.worst if case else down, left_db, is_monthly, down_accepted)

        up_causes, down_causes = _causes(link, uplink, down.outage, lost_percent, is_monthly)
        leg = partial(
            SeriesPath,
            is_monthly=is_monthly,
            lost_percents=lost_percents,
            may_fade_with_other_leg=SHARED_RAIN in left_out,
        )
        in_series = [
            leg(self.uplink, (uplink, worst_uplink), link.uplink_margin_db, causes=up_causes, other_leg=downlink_site),
            leg(
                self.downlink,
                (down.outage, down.worst.outage),
                link.downlink_margin_db(),
                causes=down_causes,
                other_leg=uplink_site,
            ),
        ]
        ratios = PredictedTransponder(
            name=name,
            uplink_c_over_n_db=up_db,
            downlink_c_over_n_db=down_db,
            clear_sky_c_over_n_plus_i_db=link.clear_sky_db,
            clear_sky_margin_db=link.margin_db,
        )
        assessed = Assessed(
            percent=100 - lost_percent,
            worst_case_percent=100 - worst_percent,
            paths=predictions,
            transponders=[ratios],
            warnings=warnings,
            left_out=sorted(left_out),
            causes=bounded_causes(up.worst.outage, down.worst.outage) | sum_of_causes([up_causes, down_causes]),
            in_series=in_series,
        )
        return with_sun_outages(
            assessed, paths["downlink"], link.downlink_margin_db(), sun, (*place, "downlink"), down_accepted, time_basis
        )

    def _controlled(self, uplink: PathOutage) -> PathOutage:
        return with_power_control(uplink, self.uplink_power_control_db)


def _causes(
    link: Link, uplink: PathOutage, downlink: PathOutage, lost_percent: float, is_monthly: bool
) -> list[dict[Cause, float]]:
    """Each leg's part of the time lost, by what it loses to each cause while the other is in a clear sky."""
    up = causes_of_path(uplink, "uplink", link.uplink_margin_db, is_monthly)
    down = causes_of_path(downlink, "downlink", link.downlink_margin_db(), is_monthly)
    alone_percent = sum(up.values()) + sum(down.values())
    return [{cause: lost_percent * percent / alone_percent for cause, percent in leg.items()} for leg in (up, down)]
