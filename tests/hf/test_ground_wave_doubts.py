"""What is unknown of a ground wave: a short vertical's loss and the ground; and plans that accepted its absence."""

import math

import numpy as np
import pytest

from app.calculations.antennas.hf.request import MonopoleAntenna
from app.datasets.store import install
from app.domain.propagation.p368 import surfaces
from app.domain.propagation.p368.grounds import GROUNDS
from tests.datasets.test_rasters import geotiff
from tests.hf.circuit.test_two_waves import CIRCUIT, DIPOLE, KM_PER_DEG, WHIP, at_sea, ship
from tests.interference.study.test_ground_waves import by_p533, study
from tests.support import codes, run

ROD = WHIP | {"height_m": 8}
LOSS = "antenna_loss_unknown"


def net(km=60, antenna=WHIP, **changes):
    stations = [{"name": "Coast", "latitude_deg": 50}, {"name": "Ship", "latitude_deg": 50 - km / KM_PER_DEG}]
    request = {"service": "ssb-voice", "target_reliability_percent": 90, "solar_activity": "mean", "months": [1]}
    request |= {"man_made_noise": "rural", "tx_power_w": 150, "antenna": antenna, "frequencies_mhz": [2.182, 4.125]}
    return request | {"stations": [one | {"longitude_deg": -5} for one in stations]} | changes


def status(client, request, figure="worst_reception_reliability_percent", **rules):
    require = {figure: {"min": 0}}
    check = {"id": "a", "calculation": CIRCUIT, "input": request, "require": require}
    reply = client.post("/v1/plans/check", json={"version": 1, "checks": [check]} | rules)
    return reply.json()["checks"][0]["status"]


def test_the_pessimistic_loss_is_that_of_a_short_loaded_rod():
    phase = 2 * math.pi * 8 * 2.182 / 299.79
    loss_db = 10 * math.log10(1 + (15 + 400 / math.tan(phase) / 150) / (10 * phase**2))  # Rr = 10 (kh)² if short
    frequency_mhz = np.array([2.182, 8.0])
    assert MonopoleAntenna(**ROD).build().unstated_loss_db(frequency_mhz) == pytest.approx([loss_db, 0], abs=0.1)
    assert not MonopoleAntenna(**ROD, loss_db=0).build().unstated_loss_db(frequency_mhz).any()


@pytest.mark.parametrize("antenna", [ROD, {"type": "whip"}, {"type": "bs705", "designation": "VM8/12.5/120/3"}])
def test_a_short_vertical_without_a_loss_blocks_only_at_the_edge_of_its_ground_wave(antenna):
    def raised(km, **changes):
        return codes(run(CIRCUIT, at_sea(km, frequencies_mhz=[2.182], hours_utc=[12], **changes)))

    assert LOSS not in raised(60, tx_antenna=antenna)
    assert LOSS in raised(450, tx_antenna=antenna)
    assert LOSS not in raised(450, tx_antenna=antenna | {"loss_db": 3})
    assert LOSS not in raised(450, rx_antenna=antenna)


def test_plans_block_where_that_loss_would_miss_the_target():
    noon = {"frequencies_mhz": [2.182], "hours_utc": [12], "ground": "sea_water", "target_reliability_percent": 90}
    for km, passed in ((60, True), (450, False)):
        for route, request in (
            ("hf/frequency-plan", at_sea(km, ROD, **noon)),
            ("hf/network-plan", net(km, ROD, **noon)),
        ):
            reply = run(route, request)
            assert (reply["passed"], LOSS not in codes(reply)) == (passed, passed)
            assert run(route, request | {"accept": [LOSS]})["passed"]


def test_the_first_warning_says_to_give_the_ground_and_what_the_sea_gives():
    one_path = at_sea(ground=None, hours_utc=None)
    plan = one_path | {"target_reliability_percent": 90}
    for route, request in ((CIRCUIT, one_path), ("hf/frequency-plan", plan), ("hf/network-plan", net())):
        first = run(route, request)["warnings"][0]
        assert first["code"] == "ground_assumed"
        assert "`ground: sea_water`" in first["message"]
        assert "100 %" in first["message"]


def test_a_plan_that_accepted_the_missing_ground_wave_is_not_failed_by_its_successors(client):
    request = at_sea(ground=None, hours_utc=[12])
    assert "ground_assumed" in codes(run(CIRCUIT, request))
    old = ["ground_wave_ignored"]
    assert status(client, request, fail_on_warnings=True) == "failed"
    assert status(client, request, fail_on_warnings=True, accept_warnings=old) == "passed"
    assert status(client, request | {"accept": old}, fail_on_warnings=True) == "passed"
    assert status(client, request, fail_on_warnings=["ground_assumed"], accept_warnings=old) == "failed"


def test_only_the_inputs_accept_leaves_out_an_interferers_ground_wave(client):
    request = at_sea(600, frequencies_mhz=[8.29], hours_utc=[12], interferers=[ship(20)], required_sir_db=10)
    require = {"predictions[*].sir_db": {"min": 10}}
    old = ["interferer_ground_wave"]

    def judged(given, **rules):
        check = {"id": "a", "calculation": CIRCUIT, "input": given, "require": require}
        return client.post("/v1/plans/check", json={"version": 1, "checks": [check]} | rules).json()["checks"][0]

    plain, in_plan, in_input = judged(request), judged(request, accept_warnings=old), judged(request | {"accept": old})
    assert (in_plan["status"], in_plan["findings"]) == ("failed", plain["findings"])
    assert in_input["findings"][0]["value"] > plain["findings"][0]["value"] + 20


def test_a_sea_that_freezes_is_poor_for_a_wanted_wave_and_open_water_for_an_unwanted_one():
    # The Beaufort Sea, the Weddell Sea, and two that stay open: off Lofoten and off Iceland.
    lat, lon = np.array([[72, -140], [-70, -40], [68, 12], [66, -24]], float).T
    kind = surfaces.kinds_at(lat, lon, np.ones(4, bool), np.zeros(4, bool))
    along = surfaces.Surfaces(np.repeat(kind[:, None], len(surfaces.MIDDLES), axis=1), np.full(4, 100.0))
    wanted, unwanted = (along.field_dbuv_m(4.0, GROUNDS["land"], is_wanted)[0] for is_wanted in (True, False))
    assert (unwanted - wanted > 20).tolist() == [True, True, False, False]
    assert unwanted == pytest.approx([wanted[-1]] * 4, abs=0.05)


def across_the_coast(rx_deg, tx_deg=20.95, **changes):
    """A path along 10.5° N, with land as far east as 20.5° E. A hundredth of a degree is 1.1 km."""
    cells = np.full((100, 100), 1, "uint8")
    cells[:, :50] = 3
    install("rcz.tif", geotiff(cells))
    ends = {"tx_latitude_deg": 10.5, "tx_longitude_deg": tx_deg, "rx_latitude_deg": 10.5, "rx_longitude_deg": rx_deg}
    return at_sea(frequencies_mhz=[2.182], hours_utc=[11], **changes) | ends


def test_the_raster_blocks_a_stated_sea_only_where_its_land_matters(client):
    def is_blocked(rx_deg, **changes):
        return "ground_contradicted" in codes(run(CIRCUIT, across_the_coast(rx_deg, **changes)))

    assert is_blocked(20.05)
    assert not is_blocked(20.49, tx_power_w=0.01)  # A mast on the shore, and no margin to hide it.
    assert not is_blocked(20.45, required_snr_db=-20)
    assert not is_blocked(20.05, ground="dry_ground")
    assert (
        status(
            client,
            across_the_coast(20.45, required_snr_db=-20, accept=["snr_contradicts_service"]),
            "predictions[*].ground_wave.snr_db",
        )
        == "failed"
    )


def test_plans_block_where_the_rasters_land_would_miss_the_target():
    terms = {"frequencies_mhz": [2.182], "hours_utc": [11], "ground": "sea_water", "tx_power_w": 1}
    for rx_deg, passed in ((20.49, True), (20.05, False)):
        one_path = across_the_coast(rx_deg, tx_power_w=1, target_reliability_percent=90)
        stations = [{"name": str(lon), "latitude_deg": 10.5, "longitude_deg": lon} for lon in (rx_deg, 20.95)]
        for route, request in (("hf/frequency-plan", one_path), ("hf/network-plan", net(stations=stations, **terms))):
            assert run(route, request)["passed"] == passed
            assert run(route, request | {"accept": ["ground_contradicted"]})["passed"]


def test_the_raster_blocks_dry_ground_for_an_interferer_at_sea_and_not_for_one_inland():
    for lon, is_blocked in ((20.9, True), (20.05, False)):
        other = ship(0, ground="dry_ground") | {"tx_latitude_deg": 10.5, "tx_longitude_deg": lon}
        reply = run(CIRCUIT, across_the_coast(20.51, interferers=[other], required_sir_db=10))
        assert reply["predictions"][0]["reliability_percent"] > 90
        assert ("ground_contradicted" in codes(reply)) == is_blocked


def test_the_raster_blocks_dry_ground_in_a_study_for_an_interferer_at_sea():
    def warnings(tx_deg):
        ends = {name: value for name, value in across_the_coast(20.51, tx_deg).items() if name.endswith("tude_deg")}
        reply = study(by_p533(ground="dry_ground", **ends), limit_dbw=-55)
        assert reply["interference_dbw"] < -55
        return [one["blocking"] for one in reply["warnings"] if one["code"] == "ground_contradicted"]

    assert (warnings(20.9), warnings(20.05)) == ([True], [])


def two_circuits_on_one_channel(west_deg, **changes):
    """Each is 4.4 km long, and they are 17.5 km apart. The plan meets its target in every hour."""
    places = zip("ABCD", np.add(west_deg, [0, 0.04, 0.2, 0.24]), strict=True)
    stations = [{"name": name, "latitude_deg": 10.5, "longitude_deg": lon} for name, lon in places]
    circuits = [{"terminals": ["A", "B"]}, {"terminals": ["C", "D"]}]
    terms = {"frequencies_mhz": [14], "hours_utc": [4], "ground": "dry_ground", "required_sir_db": 20}
    reply = run("hf/network-plan", net(stations=stations, circuits=circuits, **terms | changes))
    assert reply["short_hour_count"] == 0
    return [one["code"] for one in reply["warnings"] if one["blocking"]]


def test_the_raster_blocks_dry_ground_between_a_networks_own_stations():
    across_the_coast(20.5)
    assert (two_circuits_on_one_channel(20.6), two_circuits_on_one_channel(20.05)) == (["ground_contradicted"], [])


def test_an_unstated_loss_blocks_where_a_networks_own_interference_would_then_win():
    def blocking(required_sir_db, **loss):
        """The inverse-distance S/I is 20 log(17.5 / 4.4) = 12 dB. The rod's pessimistic loss is 12 dB too."""
        terms = {"frequencies_mhz": [2.2], "hours_utc": [11], "ground": "sea_water", "antenna": ROD | loss}
        return two_circuits_on_one_channel(20.6, required_sir_db=required_sir_db, **terms)

    assert (blocking(6), blocking(6, loss_db=5), blocking(-6)) == ([LOSS], [], [])


def test_an_antennas_ground_has_the_names_and_the_unit_check_of_a_paths():
    def reply(permittivity, conductivity_s_m):
        ground = {"relative_permittivity": permittivity, "conductivity_s_m": conductivity_s_m}
        return run(CIRCUIT, at_sea(antenna=WHIP | {"ground": ground}))

    assert run(CIRCUIT, at_sea(antenna=WHIP | {"ground": "dry_ground"}))["predictions"] == reply(7, 3e-4)["predictions"]
    blocked = ["unusual_conductivity" in codes(reply(*one)) for one in ((13, 5), (13, 0.005), (80, 5), (2, 1e7))]
    assert blocked == [True, False, False, False]


def test_a_horizontal_receiving_antenna_takes_nothing_off_a_vertical_interferer():
    def level_dbw(antenna):
        request = at_sea(600, rx_antenna=antenna, interferers=[ship(20)], required_sir_db=10)
        return run(CIRCUIT, request)["predictions"][0]["interferers_ground_wave_dbw"][0]

    assert level_dbw(DIPOLE) == pytest.approx(level_dbw({"type": "isotropic"}), abs=0.01)


def test_a_stated_ground_settles_whether_a_ground_wave_that_is_left_out_could_serve():
    wire = {"type": "inverted_v", "length_m": 27, "height_m": 10, "end_height_m": 2, "ground": "wet_ground"}
    for ground, is_warned in ((None, True), ("sea_water", True), ("medium_dry_ground", False)):
        network = net(321, wire, ground=ground, frequencies_mhz=[4.125])
        for route, request in ((CIRCUIT, at_sea(321, wire, ground=ground)), ("hf/network-plan", network)):
            assert ("ground_wave_ignored" in codes(run(route, request))) == is_warned


def test_dbm_typed_for_dbw_blocks_for_a_short_whip_and_not_for_a_coast_stations_mast():
    def is_blocked(height_m, **power):
        request = at_sea(antenna=ROD | {"height_m": height_m, "loss_db": 3}, **{"tx_power_w": None} | power)
        return any(one["blocking"] for one in run(CIRCUIT, request)["warnings"] if one["code"] == "implausible_power")

    assert is_blocked(8, tx_power_dbw=44)
    assert not any((is_blocked(8, tx_power_dbw=40), is_blocked(8, tx_power_w=25_000), is_blocked(15, tx_power_dbw=44)))


def test_a_limit_on_the_ground_waves_level_needs_a_short_verticals_loss(client):
    figure = "predictions[*].ground_wave.snr_db"
    request = at_sea(antenna=ROD, hours_utc=[12])
    assert status(client, request, figure) == "failed"
    assert status(client, request | {"accept": [LOSS]}, figure) == "passed"
    assert status(client, request | {"tx_antenna": ROD | {"loss_db": 6}}, figure) == "passed"
