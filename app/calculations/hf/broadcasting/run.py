"""A season of HF broadcasting."""

from functools import cached_property, partial

import numpy as np

from app.calculations.core.declaration import split_calculation
from app.calculations.core.splitting import Split, Task
from app.calculations.core.work import Work, seconds_of
from app.calculations.hf.broadcasting.examples import EXAMPLES
from app.calculations.hf.broadcasting.merge import merged
from app.calculations.hf.broadcasting.reply import ScheduleReply
from app.calculations.hf.broadcasting.request import SeasonQuestion, SeasonTerms
from app.calculations.hf.broadcasting.study import Study
from app.calculations.hf.common.grounds import path_ground
from app.calculations.hf.common.receivers import man_made
from app.datasets.directory import cached
from app.datasets.ionosphere import decile_table, f2_maps, month_coefficients
from app.domain.arrays import Array
from app.domain.broadcasting.assessment import Assessment, Thresholds, assess
from app.domain.broadcasting.fields import ReceiverConditions
from app.domain.broadcasting.ground_waves import GroundRules
from app.domain.broadcasting.grouping import groups_of
from app.domain.broadcasting.on_air import Slot
from app.domain.propagation.hf.conventions import CORRECTED, ITURHFPROP, Conventions
from app.domain.propagation.hf.f2_maps import synthesise
from app.domain.propagation.hf.sky import PastTheHour, Sky


class ScheduleRequest(SeasonQuestion):
    """A season's files, and what is asked of them."""

    @cached_property
    def study(self) -> Study:
        """What is to be assessed. The files must be read to know how much work that is."""
        return Study(self)

    def work(self) -> Work:
        slots = self.study.slots
        return {
            "hf_predictions": sum(slot.size for slot in slots),
            "schedule_pairs": self.study.pair_count,
            "listed_cases": sum(1 + len(slot.neighbours) for slot in slots),
        }


@split_calculation("hf/schedule", examples=EXAMPLES)
def schedule(request: ScheduleRequest) -> Split[Assessment, ScheduleReply]:
    """A season of HF broadcasting

    How each requirement of a schedule serves its CIRAF zones, and whom it collides with (Article 12 of the Radio
    Regulations; P.533, P.842 and BS.705). It can rank other channels for a requirement, and compare two issues.
    """
    study = request.study
    groups = groups_of(study.slots)
    # A row for each test point, with its latitude and longitude.
    places = np.radians([(one.latitude_deg, one.longitude_deg) for one in study.tables.points])
    tasks = []
    for group in groups:
        slots = [study.slots[index] for index in group]
        r12 = study.solar[slots[0].month].r12
        tasks.append(Task(partial(_assess, study.terms, r12, places, slots), len(slots)))
    return Split(
        tasks, partial(merged, study, groups), seconds=seconds_of(request.work()), shared=[study.terms, places]
    )


@cached(3)
def sky_at(month: int, r12: float, minute: int, conventions: Conventions) -> Sky:
    """A month's ionosphere at a minute past each hour."""
    past = None
    if minute != 0:
        known = month_coefficients(month)
        past = PastTheHour(minute, synthesise(known.fof2, r12, minute), synthesise(known.m3000, r12, minute))
    fof2, m3000 = f2_maps(month, r12)
    return Sky(month, r12, np.arange(24)[:, None], fof2, m3000, conventions, past)


def _assess(terms: SeasonTerms, r12: float, places: Array, slots: list[Slot]) -> Assessment:
    month = slots[0].month.month
    lat, lon = places.T
    conditions = ReceiverConditions(
        sky=sky_at(month, r12, terms.at_minute, CORRECTED if terms.conventions == "corrected" else ITURHFPROP),
        decile_table=decile_table(month).factors,
        noise=month_coefficients(month).noise,
        environment=man_made(terms.man_made_noise),
        rx_antenna=None if terms.rx_antenna is None else terms.rx_antenna.build(),
        lat=lat,
        lon=lon,
        ground=GroundRules(
            path_ground(terms.ground), terms.has_wanted_ground_waves(), terms.has_unwanted_ground_waves()
        ),
    )
    thresholds = Thresholds(
        bandwidth_hz=terms.bandwidth_hz,
        area_percent=terms.area_percent,
        time_percent=terms.time_percent,
        drm_minimum_field_dbuv_m=terms.drm_minimum_field_dbuv_m,
        allow_above_muf=terms.allow_above_muf,
        keep_points=terms.include_points,
    )
    return assess(slots, conditions, thresholds)
