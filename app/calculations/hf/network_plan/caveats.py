"""The warnings of a network plan."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from app.calculations.antennas.hf.caveats import antenna_warnings
from app.calculations.antennas.hf.request import is_steered
from app.calculations.core.models import Caveat
from app.calculations.hf.common.ground_waves import (
    BEFORE_MORE_POWER,
    GROUND_ASSUMED,
    WANTED_GROUND_WAVE,
    ground_assumed,
)
from app.calculations.hf.common.planning import power_cannot_help
from app.calculations.hf.common.transmitters import is_short_whip
from app.calculations.hf.network_plan.parts import DISTRESS_MHZ, Circuit
from app.calculations.hf.network_plan.reply import NetworkShortfall
from app.calculations.hf.network_plan.request import NetworkPlanRequest
from app.domain.arrays import Array
from app.domain.reliability.frequency_plan import Cause
from app.domain.reliability.network_plan import Choice
from app.domain.wording import first_few

MAX_NAMED = 4
INTERFERING_GROUND_ASSUMED = Caveat(
    code=GROUND_ASSUMED.code,
    message="The ground between the stations is not given, so interference comes over the best that it could be: the "
    "sea, or very wet land. Over poorer ground there is less. Give `ground`.",
)


def station_warnings(request: NetworkPlanRequest, chosen_mhz: list[float]) -> list[Caveat]:
    """Warnings about each station's power, antennas and part in the network."""
    circuits = request.ordered_circuits()
    sources, at_ends = request.sources()
    circuit_counts = Counter(end for circuit in circuits for end in circuit.ends)
    warnings = []
    for index, station in enumerate(request.ordered_stations()):
        if not circuit_counts[index]:
            message = (
                f"{station.name} is in no circuit, so the plan does not serve it. Add it to circuits, or remove it."
            )
            warnings.append(Caveat(code="station_unused", message=message))
            continue
        into_whip = all(is_short_whip(one.antenna, chosen_mhz) for one in sources if one.name == station.name)
        warnings += station.power_warnings(request, station.name, into_whip=into_whip)
        for one in sources:
            if one.name == station.name:
                label = (
                    f"the antenna of {one.name}"
                    if one.antenna == station.antenna
                    else f"a circuit's antenna at {one.name}"
                )
                warnings += antenna_warnings(one.antenna, label, np.array(chosen_mhz))
    for circuit in circuits:
        if circuit.has_own_power:
            own_mhz = [mhz for mhz in chosen_mhz if mhz in (circuit.frequencies_mhz or ())] or chosen_mhz
            into_whip = any(is_short_whip(one.antenna, own_mhz) for one in circuit.stations)
            warnings += circuit.stations[0].power_warnings(circuit.traffic, circuit.label(), into_whip=into_whip)
    uses = np.bincount(np.ravel(at_ends))
    steered = sorted({one.name for index, one in enumerate(sources) if is_steered(one.antenna) and uses[index] > 1})
    if steered:
        message = (
            f"Without azimuth_deg, the beam is turned to each station in turn at {', '.join(steered)}. For a fixed "
            "antenna, set azimuth_deg."
        )
        warnings.append(Caveat(code="antenna_follows_each_point", message=message))
    return warnings


def search_warnings(choice: Choice, count: int) -> list[Caveat]:
    """The warning that time ran out, given the number of first choices."""
    if not choice.is_least_cost:
        message = "Time ran out, so a plan may exist that serves more hours. Raise time_limit_s, or plan fewer months."
    elif choice.at_least < count:
        message = (
            f"Time ran out with a set of {count} frequencies. The smallest has at least {choice.at_least}. "
            "The schedules are valid; raise time_limit_s to look for a smaller set."
        )
    else:
        return []
    return [Caveat(code="not_proven_smallest", message=message)]


def unjudged_warnings(request: NetworkPlanRequest) -> list[Caveat]:
    """The warning that some entries of an existing schedule lie outside the request's months and hours."""
    entries = request.schedule or []
    unjudged = request.timetable().unjudged
    if not unjudged:
        return []
    frequencies = [f"{1000 * mhz:g} kHz" for mhz in sorted({entries[index].frequency_mhz for index in unjudged})]
    message = (
        f"Not judged, for lying outside months and hours_utc: {len(unjudged):,} of the schedule's {len(entries):,} "
        f"entries ({_listing(frequencies)}). Add their months and hours to judge them."
    )
    return [Caveat(code="schedule_not_judged", message=message).within("schedule", unjudged[0])]


def set_warnings(chosen_mhz: list[float]) -> list[Caveat]:
    """The warning that the set lies outside the method's range."""
    message = "The set has a frequency below P.533's range of 2 to 30 MHz. Treat its results as rough."
    return [Caveat(code="outside_hf", message=message)] if min(chosen_mhz, default=2) < 2 else []


def distress_warnings(circuits: Sequence[Circuit], used_mhz: Array) -> list[Caveat]:
    """The warnings that circuits use a distress frequency that is not their own. `used_mhz` has a row for each."""
    warnings = []
    for mhz in DISTRESS_MHZ:
        message = (
            f"{1000 * mhz:g} kHz is a maritime distress and safety frequency. List it only in the frequencies_mhz of "
            "the circuits that it belongs to."
        )
        users = [one for one, row in zip(circuits, used_mhz, strict=True) if mhz in row and one.misuses(mhz)]
        warnings += on_circuits(Caveat(code="distress_frequency", message=message), users)
    return warnings


def on_circuits(caveat: Caveat, circuits: Sequence[Circuit]) -> list[Caveat]:
    """A warning with the names of the circuits that it is about, if there are any."""
    return [caveat.within(label=_listing([one.label() for one in circuits]))] if circuits else []


def ground_wave_warnings(
    left_out: Sequence[Circuit], assumed: Sequence[Circuit], falling_short: Collection[str], at_best_percent: float
) -> list[Caveat]:
    """The warnings on the circuits whose ground wave could do better. Those that fall short are given by label."""
    before_more_power = Caveat(code=WANTED_GROUND_WAVE.code, message=BEFORE_MORE_POWER)
    return [
        *on_circuits(before_more_power, [one for one in left_out if one.label() in falling_short]),
        *on_circuits(WANTED_GROUND_WAVE, [one for one in left_out if one.label() not in falling_short]),
        *on_circuits(ground_assumed(at_best_percent), assumed),
    ]


def _listing(names: list[str]) -> str:
    return first_few(names, MAX_NAMED, "; ")


def shortfall_warnings(shortfalls: Sequence[NetworkShortfall], what: str) -> list[Caveat]:
    """The warnings that say why no power serves some hours. `what` names the frequencies that an hour could have."""

    def when(cause: Cause) -> str:
        counts = Counter(" – ".join(one.terminals) for one in shortfalls if one.cause == cause)
        if not counts:
            return ""
        return f"In {counts.total():,} of the hours ({_listing([name for name, _ in counts.most_common()])})"

    warnings = []
    if hours := when("above_muf"):
        message = (
            f"{hours}, no mode supports {what}, so they count as 0 % at any power. Add a lower "
            "frequency, or set allow_above_muf."
        )
        warnings.append(Caveat(code="above_muf", message=message))
    return warnings + power_cannot_help(when)
