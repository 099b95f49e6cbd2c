"""No number that is typed in a likely wrong unit improves a result in silence.

Each number of each example is converted as its field's name suggests. The request must then be refused, or get a new
warning, or give no better a verdict, margin or headline figure. Of a list of objects, one is drawn and changed.
"""

import copy
import json
import math
import random
import re

import pytest

from app.calculations.core.basis import BasisKind
from app.calculations.registry import calculations
from app.domain.errors import InternalError, RefusalError
from tests.support import run

WRONG_UNITS = {
    r"_hz$": {"kHz": lambda hz: hz / 1e3, "MHz": lambda hz: hz / 1e6},
    r"_khz$": {"Hz": lambda khz: khz * 1e3, "MHz": lambda khz: khz / 1e3},
    r"_mhz$": {"Hz": lambda mhz: mhz * 1e6, "kHz": lambda mhz: mhz * 1e3, "GHz": lambda mhz: mhz / 1e3},
    r"_dbw(_m2|_hz)?$": {"dBm": lambda dbw: dbw + 30},
    r"(power|e.?rp)_dbw$": {"W": lambda dbw: 10 ** (dbw / 10)},
    r"_w$": {"kW": lambda w: w / 1e3, "mW": lambda w: w * 1e3, "dBm": lambda w: 10 * math.log10(w) + 30},
    r"_kw$": {"W": lambda kw: kw * 1e3},
    r"_km$": {"m": lambda km: km * 1e3, "miles": lambda km: km / 1.609344},
    r"(?<!_dbuv)(?<!_s)_m$": {"km": lambda m: m / 1e3, "feet": lambda m: m / 0.3048},
    r"_s_m$": {"mS/m": lambda s_m: s_m * 1e3},
    r"_per_km2$": {"per m²": lambda per_km2: per_km2 / 1e6},
    r"_percent$": {"fraction": lambda percent: percent / 100},
    r"objectives\.(sesr|esr|bber|unavailability_ratio)$": {"percent": lambda r: 100 * r, "complement": lambda r: 1 - r},
    r"_temperature_k$": {"°C": lambda k: k - 273.15, "dBK": lambda k: 10 * math.log10(k)},
    r"noise_figure_db$": {"K": lambda db: 290 * (10 ** (db / 10) - 1)},
    r"(?<!_mm)_h$": {"s": lambda h: h * 3600, "minutes": lambda h: h * 60, "days": lambda h: h / 24},
    r"_mm_h$": {"inches": lambda mm: mm / 25.4},
    r"_s$": {"ms": lambda s: s * 1e3, "minutes": lambda s: s / 60},
    r"_ms$": {"s": lambda ms: ms / 1e3, "µs": lambda ms: ms * 1e3},
}
"""For a pattern of a field's name, what a user would have typed who had another unit in mind."""

HEADLINES = [
    (r"(reliability|(?<!un)availability|compatibility|coverage|covered|served|^lower)_percent$|^snr_db$", +1),
    (r"^received_power_dbw$", +1),
    (r"^(i_over_n_db|required_loss_db|required_signal_dbw|\w*safe_from_km|\w*coordination_distance_km)$", -1),
    (r"^(\w*attenuation_db|fade_depth_db|\w*exceeded_percent|annual_percent|noise_dbw)$", -1),
]
"""Patterns of figures, and whether more (+1) or less (-1) is better. Margins are known by their declaration."""
LOSSES = dict.fromkeys(["p452", "p452-rain-scatter", "p619", "p528", "radial", "variability"], +1)
LOSSES |= dict.fromkeys(["p2108-clutter", "p2109-building-entry"], +1)
LOSSES |= dict.fromkeys(["p1812", "p1546", "p368", "free-space"], -1)
"""More loss is better by the methods for interference, and less by those for a wanted signal."""

NO_MERIT = {
    "antennas/dish", "antennas/hf", "antennas/imt", "degradation/budget", "hf/iturhfprop", "interference/convert",
    "propagation/profile", "propagation/select",
}  # fmt: skip
"""Calculations of which no result is better than another, or whose reply is another program's table."""

PLAUSIBLE = [
    (r".*(height|ground|altitude|size)_m in feet", "Masts and hills 3.3 times as high exist."),
    (r".*_km in miles", "So do paths, steps and rain heights that are 0.62 times as long."),
    (r".*(ground|altitude|profile.(clutter_)?height)_m in km", "Ground and clutter under 1 m are usual on a coast."),
    (
        r"availability/.*(mtbf_h in minutes|mttr_h in days)",
        "Equipment with 60 years' MTBF or a repair in 15 min exists.",
    ),
    (
        r"availability/(satellite-path |channel .*uplink.|component .*satellite_path.)antenna_diameter_m in feet",
        "With a margin and no budget, there is no gain to compare.",
    ),
    (r"availability/satellite-path link_budget.eirp_dbw in W", "15.8 dBW is as likely as 12 dBW."),
    (r"availability/satellite-path .*s4_distribution.time_percent in fraction", "Scintillation can be that rare."),
    (r"availability/measurements samples.coverage_percent in fraction", "The availability falls, with a warning."),
    (r"degradation/(hop |route .*)tx_power_dbw in W", "0.63 dBW is as likely as -2 dBW."),
    (r"propagation/area propagation.erp_kw in W", "Transmitters have both 100 W and 100 kW."),
    (r"interference/free-distance wanted.eirp_dbw in dBm", "72 dBW is 1 MW e.r.p. with a rooftop antenna's gain."),
    (r"interference/simulation sources.stations.tx_power_w in kW", "Interferers of some milliwatts exist."),
    (r"interference/required-loss noise_dbw in dBm", "-133 dBW is an ordinary noise, and no bandwidth is given."),
    (r"reliability/.* signal_dbw in dBm", "A strong HF signal has -68 dBW."),
    (r"propagation/p530-multipath time_percent in fraction", "The fade deepens. Only the percentage itself falls."),
    (r"propagation/p368 tx_power_w in mW", "Transmitters have both 400 W and 400 kW."),
    (r"propagation/p2108-clutter distance_km in m", "The method is for paths of any length."),
    (r"propagation/free-space frequency_mhz in GHz", "The method holds at 7.5 MHz too."),
    (r"propagation/p452-rain-scatter rain_rate_mm_h in inches", "The rate is for any percentage, so it may be low."),
    (r"hf/circuit digital.time_window_ms in s", "The reliability falls. Only the ratio of two reliabilities rises."),
]
"""Patterns of "calculation field in unit" whose values cannot be told from right ones, and why."""


def numbers(value, rng, path=()):
    """The path of each number, and of each list of numbers, which is typed in one unit throughout."""
    if isinstance(value, dict):
        for name, member in value.items():
            yield from numbers(member, rng, (*path, name))
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        index = rng.randrange(len(value))
        yield from numbers(value[index], rng, (*path, index))
    elif all(type(one) in (int, float) for one in (value if isinstance(value, list) else [value])):
        yield path


def mistyped(request, path, convert):
    holder = result = copy.deepcopy(request)
    for key in path[:-1]:
        holder = holder[key]
    value = holder[path[-1]]
    holder[path[-1]] = [convert(one) for one in value] if isinstance(value, list) else convert(value)
    return result


def merits(name, reply):
    """The verdict, margins and headline figures, each signed so that more is better. A list gives its mean."""
    declared = calculations()[name].reply.model_fields
    found = {f"margin of {one['field']}": one["margin"] for one in reply.get("findings", [])}
    rows = reply.get("predictions", [])
    columns = {field: [row[field] for row in rows] for field in (rows[0] if rows else ())}
    for field, value in (columns | reply).items():
        sign = next((sign for pattern, sign in HEADLINES if re.search(pattern, field)), None)
        if field == "passed" or (field in declared and BasisKind.MARGIN in declared[field].metadata):
            sign = +1
        elif field.endswith("loss_db") and sign is None:
            sign = (
                LOSSES.get(name.partition("/")[2])
                if re.match("(basic_|clutter_|building_entry_)?(transmission_)?loss", field)
                else None
            )
        elif field == "noise_dbw" and name.startswith("interference/"):
            sign = None  # Less noise makes an interferer look worse.
        values = [one for one in (value if isinstance(value, list) else [value]) if isinstance(one, int | float)]
        if sign is not None and values:
            found[field] = sign * sum(values) / len(values)
    return {field: value for field, value in found.items() if value is not None}


def is_better(field, before, after):
    return after - before > (0.1 if re.search(r"_db\w*$", field) else 1e-6 * abs(before))


def examples_of(name):
    return json.loads(json.dumps(list(calculations()[name].examples.values())))


def silent_improvements(name):
    """Each field and wrong unit that improves one of a calculation's examples without a refusal or a new warning."""
    rng = random.Random(name)
    for request in examples_of(name):
        before = run(name, request)
        merits_before = merits(name, before)
        known = {(one["code"], one["blocking"]) for one in before["warnings"]}
        for path in numbers(request, rng) if merits_before else ():
            field = ".".join(key for key in path if isinstance(key, str))
            units = {
                unit: how for end, some in WRONG_UNITS.items() if re.search(end, field) for unit, how in some.items()
            }
            for unit, convert in units.items():
                try:
                    after = run(name, mistyped(request, path, convert))
                except InternalError:
                    pytest.fail(f"{name} crashes on {field} in {unit}")
                except RefusalError:
                    continue
                if {(one["code"], one["blocking"]) for one in after["warnings"]} <= known:
                    gains = merits(name, after).items()
                    if any(is_better(key, merits_before.get(key, value), value) for key, value in gains):
                        yield f"{name} {field} in {unit}"


def has_merits(name):
    return any(merits(name, run(name, request)) for request in examples_of(name))


@pytest.mark.long
@pytest.mark.usefixtures("with_stand_in_curves")
def test_no_wrong_unit_improves_a_result_in_silence():
    unswept = {name for name in calculations() if examples_of(name) and not has_merits(name)}
    assert unswept == NO_MERIT, "Name the calculation's main figure in HEADLINES or LOSSES."
    found = {case for name in calculations() for case in silent_improvements(name)}
    excused = {pattern: {case for case in found if re.fullmatch(pattern, case)} for pattern, _ in PLAUSIBLE}
    assert sorted(found.difference(*excused.values())) == [], "Add a check to the quantity's group."
    assert [pattern for pattern, cases in excused.items() if not cases] == [], "These exceptions are no longer needed."
