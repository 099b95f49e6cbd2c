"""An uplink and a downlink through a transparent transponder, by hand and against a simulation."""

import json
import math

import numpy as np
import pytest
from scipy.stats import qmc

from app.calculations.availability.channel.examples import EXAMPLES
from app.calculations.availability.satellite_path.request import SatellitePath
from app.calculations.availability.satellite_path.run import path_fading
from app.domain.availability.transponder import JointFading, Link
from tests.support import answer, codes, example, refusal, run

PATH = "availability/satellite-path"
CHANNEL = "availability/channel"
DOWN = example(PATH, objective_percent=None, margin_db=None)
UP = example(PATH, objective_percent=None, margin_db=None, noise_temperature_k=None, direction="uplink")
UP |= {"frequency_mhz": 14_250}
FAR_UP = UP | {"latitude_deg": 41.9, "longitude_deg": 12.5, "rain_rate_mm_h": 45, "rain_height_km": 3}
SHIP = list(EXAMPLES.values())[2]


def lost_to_fades(reply, at_worst=False):
    sun = reply["causes"].get("sun_outages", {"unavailability_percent": 0})
    return (reply["cautious"] if at_worst else reply)["unavailability_percent"] - sun["unavailability_percent"]


def request(up=14, down=12, uplink=FAR_UP, downlink=DOWN, **fields):
    legs = {"uplink": uplink | {"c_over_n_db": up}, "downlink": downlink | {"c_over_n_db": down}}
    return {"components": [{"transponder": legs | {"required_c_over_n_plus_i_db": 6} | fields}]}


def lost(*arguments, **fields):
    return run(CHANNEL, request(*arguments, **fields))["unavailability_percent"]


def alone(path, margin_db, **fields):
    return run(PATH, path | {"margin_db": margin_db} | fields)["unavailability_percent"]


def ratio(db):
    return 10 ** (db / 10)


def test_clear_sky_ratios_add_as_powers():
    reply = run(CHANNEL, request(20, 20, FAR_UP | {"c_over_i_db": 20}, DOWN | {"c_over_i_db": 20}, c_over_i_db=20))
    assert reply["transponders"][0]["clear_sky_c_over_n_plus_i_db"] == pytest.approx(20 - 10 * math.log10(5))
    assert reply["transponders"][0]["clear_sky_margin_db"] == pytest.approx(14 - 10 * math.log10(5))


def test_a_budget_gives_the_c_over_n_of_the_same_path_alone():
    budget = {"eirp_dbw": 45, "g_over_t_db_k": 19, "bandwidth_hz": 27e6}
    reply = run(CHANNEL, request(down=None, downlink=DOWN | {"link_budget": budget}))
    c_over_n_db = run(PATH, DOWN | {"link_budget": budget | {"required_c_over_n_db": 0}})["clear_sky_margin_db"]
    assert reply["transponders"][0]["downlink_c_over_n_db"] == pytest.approx(c_over_n_db)
    assert reply["unavailability_percent"] == pytest.approx(lost(down=c_over_n_db))


@pytest.mark.parametrize(("time_basis", "beyond_method"), [("average_year", 0.001), ("worst_month", 0.007)])
@pytest.mark.parametrize("terminal", [{}, {"terminal": "maritime", "frequency_mhz": 1540, "antenna_diameter_m": 0.2}])
def test_with_a_perfect_leg_it_is_the_other_path_and_the_time_beyond_the_method(time_basis, beyond_method, terminal):
    perfect_up = request(200, 10, downlink=DOWN | terminal, holds_level=True)
    perfect_down = request(10, 200, FAR_UP | terminal)
    for one, path in ((perfect_up, DOWN), (perfect_down, FAR_UP)):
        got = lost_to_fades(run(CHANNEL, one | {"time_basis": time_basis}))
        assert got == pytest.approx(alone(path | terminal, 4, time_basis=time_basis) + beyond_method, rel=0.003)


def test_legs_that_pass_alone_fail_together():
    assert max(alone(FAR_UP, 4.5), alone(DOWN, 4.5)) < 0.1
    reply = run(CHANNEL, request(10.5, 10.5) | {"objective_percent": 99.9})
    assert reply["passed"] is False
    # The sum leaves the uplink 4.5 - 3.01 dB, and the downlink 10 log10(10^0.45 - 1) dB.
    assert reply["unavailability_percent"] > alone(FAR_UP, 1.49) + alone(DOWN, 2.6)


def test_a_channel_that_fails_in_a_clear_sky_is_never_available():
    reply = run(CHANNEL, request(8, 8))
    assert reply["availability_percent"] == 0
    assert reply["causes"]["no_margin"]["unavailability_percent"] == pytest.approx(100)


def simulated_fades(path, percent):
    """The carrier's fade and the rise in noise, as power ratios, by P.618 for the path alone."""
    weather = path_fading(SatellitePath.model_validate(path), ()).weather
    times = np.geomspace(0.001, 50, 5000)
    fades = weather.fades(times)
    carrier = np.interp(percent, times, ratio(fades.attenuation_db - weather.clear_gas_db), left=1e30)
    return carrier, np.interp(percent, times, ratio(fades.noise_rise_db))


@pytest.mark.parametrize("together", [False, True])
@pytest.mark.parametrize(("holds_level", "control_db"), [(False, 0), (True, 0), (False, 2)])
def test_against_a_monte_carlo_simulation(holds_level, control_db, together):
    uplink = UP if together else FAR_UP
    evenly = np.linspace(0, 100, 500_000)  # A Latin hypercube leaves only the pairing to chance.
    draws = evenly, np.random.default_rng(828).permutation(evenly)
    up, _ = simulated_fades(uplink, draws[0])
    up = np.maximum(up / ratio(control_db), 1)
    down, noise = simulated_fades(DOWN, draws[0 if together else 1])
    carrier = down if holds_level else up * down
    total = up / ratio(12) + up / ratio(20) + carrier * noise / ratio(12) + carrier / ratio(15)
    total += np.maximum(up, carrier) / ratio(25)
    expected = 100 * np.mean(total > 1 / ratio(5.5))

    legs = uplink | {"c_over_i_db": 20}, DOWN | {"c_over_i_db": 15}
    fields = {"holds_level": holds_level, "uplink_power_control_db": control_db, "c_over_i_db": 25}
    reply = run(CHANNEL, request(12, 12, *legs, required_c_over_n_plus_i_db=5.5, **fields))
    if together:
        assert reply["cautious"]["left_out"] == codes(reply) == ["paths_taken_as_independent"]
        expected = max(expected, lost_to_fades(reply))
    assert lost_to_fades(reply, together) == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize("direction", ["uplink", "downlink"])
def test_a_ship_s_multipath_against_a_monte_carlo_simulation(direction):
    legs = {"uplink": FAR_UP, "downlink": DOWN}
    legs[direction] = legs[direction] | {"terminal": "maritime", "frequency_mhz": 1600, "antenna_diameter_m": 0.15}
    legs[direction] |= {"polarization_tilt_deg": 45, "humid_gas_db": None}
    power = ratio(run(PATH, legs[direction] | {"margin_db": 1})["steps"]["sea"]["multipath_power_db"])
    draws = qmc.Sobol(4, seed=682).random_base2(19).T
    sea = 1 / np.abs(1 + np.sqrt(-power * np.log1p(-draws[0])) * np.exp(2j * np.pi * draws[1])) ** 2
    up, _ = simulated_fades(legs["uplink"], 100 * draws[2])
    down, noise = simulated_fades(legs["downlink"], 100 * draws[3])
    up, down = (up * sea, down) if direction == "uplink" else (up, down * sea)

    def simulated(up, down):
        return 100 * np.mean(up / ratio(11) + up * down / ratio(10.5) > 1 / ratio(6))

    reply = run(CHANNEL, request(11, 10.5, **legs))
    # No credit is taken for a level above clear sky.
    without_gain = simulated(np.maximum(up, 1), np.maximum(down * noise, 1))
    assert lost_to_fades(reply) == pytest.approx(without_gain, rel=0.02)
    assert lost_to_fades(reply) > simulated(up, down * noise)
    assert reply["causes"]["sea_multipath"]["unavailability_percent"] > 0


def test_an_ionospheric_allowance_on_the_uplink_takes_as_much_from_the_whole_margin():
    uplink = FAR_UP | {"frequency_mhz": 6400}
    reply = run(CHANNEL, request(uplink=uplink | {"ionosphere": {"allowance_db": 1}}))
    stricter = run(CHANNEL, request(uplink=uplink, required_c_over_n_plus_i_db=7))
    assert lost_to_fades(reply) == pytest.approx(lost_to_fades(stricter), rel=0.005)
    assert reply["causes"]["ionosphere"]["unavailability_percent"] > 0


def test_more_carrier_control_or_a_held_level_never_loses_more():
    for up, down in np.random.default_rng(1).uniform(9.5, 20, (5, 2)).tolist():
        better = [lost(up + 1, down), lost(up, down + 1), lost(up, down, holds_level=True)]
        assert max(*better, lost(up, down, uplink_power_control_db=3)) <= 1.002 * lost(up, down)
        assert lost(up, down, c_over_i_db=20) >= lost(up, down) >= 0.00199


def test_a_leg_s_worst_case_and_caveats_reach_the_verdict():
    cloudy = request(uplink=FAR_UP | {"cloud_liquid_kg_m2": None})
    reply = run(CHANNEL, cloudy)
    assert reply["warnings"][0]["location"].startswith("components[0].transponder.uplink")
    between = (reply["availability_percent"] + reply["cautious"]["availability_percent"]) / 2
    assert run(CHANNEL, cloudy | {"objective_percent": between})["passed"] is False
    assert run(CHANNEL, cloudy | {"objective_percent": between, "accept": ["cloud_not_included"]})["passed"] is True


@pytest.mark.parametrize(
    ("bad", "code"),
    [
        (request(up=62), "c_over_n0_for_c_over_n"),
        (request(60, 55, c_over_i_db=20, required_c_over_n_plus_i_db=45), "c_over_n0_for_c_over_n"),
        (request(14, 12, FAR_UP | {"frequency_mhz": 11_700}, DOWN | {"frequency_mhz": 14_250}), "legs_swapped"),
    ],
)
def test_mix_ups_block_the_verdict(bad, code):
    reply = run(CHANNEL, bad | {"objective_percent": 90})
    assert code in [finding["value"] for finding in reply["findings"]]


def test_a_return_link_from_l_band_to_c_band_is_not_swapped():
    reply = run(CHANNEL, request(14, 12, FAR_UP | {"frequency_mhz": 1640}, DOWN | {"frequency_mhz": 3600}))
    assert "legs_swapped" not in codes(reply)


@pytest.mark.parametrize(
    ("bad", "place"),
    [
        (request(uplink=DOWN, downlink=UP), ("uplink", "direction")),
        (request(uplink=UP | {"margin_db": 3}), ("uplink", "margin_db")),
        (request(uplink=UP | {"space_longitude_deg": 13}), ("downlink", "space_longitude_deg")),
        (request(up=None), ("uplink",)),
    ],
)
def test_legs_that_are_not_one_carrier_are_refused(bad, place):
    assert refusal(CHANNEL, bad).location == ("components", 0, "transponder", *place)


def test_the_causes_add_up_to_the_total_and_to_its_share_of_the_objective():
    spare = {"members": [{"satellite_path": DOWN | {"margin_db": 2}}, *request()["components"]], "required_units": 1}
    reply = run(CHANNEL, SHIP | {"components": [*SHIP["components"], spare, {"availability_percent": 99.99}]})
    causes = reply["causes"].values()
    assert reply["causes"]["equipment"]["unavailability_percent"] == pytest.approx(100 * 24 / 10_024)
    assert reply["causes"]["given"]["share_of_objective_percent"] == pytest.approx(100 * 0.01 / 0.5)
    assert sum(one["unavailability_percent"] for one in causes) == pytest.approx(reply["unavailability_percent"])
    assert len(reply["transponders"]) == 2


def checked(channel, **require):
    check = {"id": "one", "calculation": CHANNEL, "input": channel} | ({"require": require} if require else {})
    return json.loads(answer("plans/check", json.dumps({"version": 1, "checks": [check]}).encode()).body)["checks"][0]


def test_a_plan_s_report_gives_the_shares():
    assert "equipment 47.9 %" in checked(SHIP)["notes"][-1]


def test_a_plan_cannot_pass_on_the_margin_or_a_cause_where_the_verdict_fails():
    margin = {"transponders[*].clear_sky_margin_db": {"min": 0}}
    assert checked(request(), **margin)["status"] == "passed"
    assert checked(request() | {"objective_percent": 99.99}, **margin)["status"] == "failed"
    assert checked(request(up=62), **margin)["status"] == "failed"
    cloudy = request(uplink=FAR_UP | {"cloud_liquid_kg_m2": None})
    nominal = run(CHANNEL, cloudy)["causes"]["uplink_weather"]["unavailability_percent"]
    limit = {"causes.uplink_weather.unavailability_percent": {"max": 1.001 * nominal}}
    assert checked(cloudy, **limit)["status"] == "failed"
    assert checked(cloudy | {"accept": ["cloud_not_included"]}, **limit)["status"] == "passed"


@pytest.mark.parametrize("required_db", [6, 6.5])
def test_the_downlink_may_fade_by_the_noise_that_is_left_however_small_the_margin(required_db):
    # Each leg has N/C = 0.1, so the margin is under 1 dB. The downlink may take all that the uplink leaves.
    link = Link(10, 10, None, required_db, holds_level=False)
    assert link.downlink_margin_db() == pytest.approx(10 * math.log10((ratio(-required_db) - 0.1) / 0.1))


def test_without_a_clear_sky_margin_all_the_time_is_lost_however_the_legs_fade():
    fading = JointFading(Link(8, 8, None, 6, holds_level=False), lambda _: 0.0, lambda _: 0.0)
    assert (fading.independent_percent(), fading.together_percent()) == (100, 100)
