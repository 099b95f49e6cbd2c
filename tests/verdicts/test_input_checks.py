"""Every route takes the same alternative fields, and has the same checks on a quantity."""

import pytest

from app.calculations.core.shapes import shape_of
from app.calculations.registry import calculations
from app.calculations.shared.place import REQUIRED
from tests.support import codes, example, refusal, run

HOP = "degradation/hop"
SCREENING = "interference/screening"
SEPARATION = "coordination/separation"
STUDY = "interference/study"
SATELLITE = "availability/satellite-path"
FREE_SPACE = {"method": "free-space", "frequency_mhz": 3800, "distance_km": 20}
INTERFERER = {"eirp_dbw": 20, "rx_gain_dbi": -10, "emission_bandwidth_hz": 20e6, "propagation": FREE_SPACE}


def blocking(name, request):
    """The location of each code that blocks."""
    return {one["code"]: one["location"] for one in run(name, request)["warnings"] if one["blocking"]}


def screening(proposed=(), existing=()):
    request = example(SCREENING)
    request["proposed"][0].update(proposed)
    request["register"][0].update(existing)
    return request


def test_every_station_takes_a_locator_and_every_transmitter_watts():
    models = {model for one in calculations().values() for model in shape_of(one.request).models()}
    alternatives = {f"{end}longitude_deg": f"{end}locator" for end in ("", "tx_", "rx_", "earth_")}
    alternatives["tx_power_dbw"] = "tx_power_w"
    missing = {
        model.__name__
        for model in models
        for field, other in alternatives.items()
        if field in model.model_fields and other not in model.model_fields
    }
    assert missing <= {"InlineProfile"}  # Its coordinates are those of a profile's points.


def test_a_hop_takes_watts_and_locators():
    # JN58 starts at 48° N, 10° E. A subsquare is 2.5' by 5', and an extended square a tenth of that.
    places = {"tx_latitude_deg": 48 + 0.125 / 60, "rx_latitude_deg": 48 + 21.625 / 60}
    places |= dict.fromkeys(["tx_longitude_deg", "rx_longitude_deg"], 11 + 0.25 / 60)
    by_numbers = run(HOP, example(HOP, **places, tx_power_dbw=0))
    terms = {"tx_locator": "JN58ma00", "rx_locator": "JN58mi06", "tx_power_w": 1}
    by_terms = run(HOP, example(HOP, **dict.fromkeys([*places, "tx_power_dbw"]), **terms))
    assert by_terms["fade_margin_db"] == pytest.approx(by_numbers["fade_margin_db"], abs=1e-9)
    assert (by_terms["passed"], codes(by_terms)) == (True, codes(by_numbers))


def test_a_link_takes_watts():
    in_watts = run(SCREENING, screening({"tx_power_dbw": None, "tx_power_w": 10}))
    assert in_watts == run(SCREENING, screening({"tx_power_dbw": 10}))


@pytest.mark.parametrize("contradiction", [{"tx_locator": "IO91"}, {"tx_power_w": 100, "tx_power_dbw": 0}])
def test_fields_that_disagree_refuse_a_proposal_and_make_a_row_unusable(contradiction):
    assert refusal(SCREENING, screening(contradiction)).code == "conflicting_fields"
    (row,) = run(SCREENING, screening(existing=contradiction | {"eirp_dbw": None, "tx_gain_dbi": "x"}))["unusable_rows"]
    assert "only one of" in row["reason"].lower()


def test_a_locator_keeps_the_bounds_of_its_route():
    polar = example("propagation/area", latitude_deg=None, longitude_deg=None, locator="JR05aa")
    assert refusal("propagation/area", polar).location == ("locator",)


@pytest.mark.parametrize(("locator", "blocks"), [("JO32", True), ("JO32ee", False)])
def test_a_coarse_locator_blocks_a_terrestrial_path(locator, blocks):
    request = example("coordination/contour", latitude_deg=None, longitude_deg=None, locator=locator)
    (found,) = (one for one in run("coordination/contour", request)["warnings"] if one["code"] == "coarse_locator")
    assert (found["blocking"], found["location"]) == (blocks, "locator")


def test_a_polarization_stands_for_its_tilt():
    name = "propagation/p530-rain"
    assert run(name, example(name, polarization_tilt_deg=None, polarization="vertical")) == run(name, example(name))
    assert refusal(name, example(name, polarization="horizontal")).code == "conflicting_fields"


@pytest.mark.parametrize(
    ("power_dbw", "gain_dbi", "blocks"), [(13, 30, False), (13.1, 30, True), (10, 45, False), (10, 45.1, True)]
)
def test_a_fixed_link_may_have_13_dbw_into_its_antenna_and_radiate_55_dbw(power_dbw, gain_dbi, blocks):
    """Radio Regulations Nos. 21.5 and 21.3. The feeder's 2 dB come off first."""
    radio = {"tx_power_dbw": power_dbw + 2, "tx_feeder_loss_db": 2, "tx_gain_dbi": gain_dbi}
    assert ("unusual_power" in blocking(HOP, example(HOP, **radio))) == blocks
    assert ("unusual_power" in blocking(SCREENING, screening(radio))) == blocks


def test_a_strong_existing_link_only_warns():
    request = screening(existing={"eirp_dbw": 70})
    assert "unusual_power" in set(codes(run(SCREENING, request))) - set(blocking(SCREENING, request))


@pytest.mark.parametrize(
    ("name", "changes", "code", "location"),
    [
        (HOP, {"rx_diameter_m": 6}, "gain_contradicts_size", "rx_diameter_m"),
        (HOP, {"tx_height_m": 685}, "unusual_height", "tx_height_m"),
        (HOP, {"objectives": {"sesr": 0.9999}}, "unusual_objective", "objectives.sesr"),
        ("antennas/dish", {"diameter_m": 6}, "gain_contradicts_size", ""),
        ("degradation/assessment", {"objectives": {"sesr": 0.02}}, "unusual_objective", "objectives.sesr"),
        ("hf/circuit", {"bandwidth_hz": 2.7}, "unusual_bandwidth", "bandwidth_hz"),
        ("hf/circuit", {"service": "ssb-voice", "tx_power_dbw": 50}, "implausible_power", "tx_power_dbw"),
        ("hf/circuit", {"required_snr_db": -13, "service": "ssb-voice"}, "snr_contradicts_service", None),
        (
            "hf/circuit",
            {"required_snr_db": 13, "bandwidth_hz": 1, "service": "ssb-voice"},
            "snr_contradicts_service",
            None,
        ),
        ("hf/circuit", {"tx_power_dbw": 70}, "implausible_power", "tx_power_dbw"),
        ("hf/circuit", {"tx_power_dbw": 50, "bandwidth_hz": 3000}, "implausible_power", "tx_power_dbw"),
        ("hf/frequency-plan", {"target_reliability_percent": 0.9}, "objective_looks_like_fraction", None),
        ("reliability/basic-circuit", {"bandwidth_hz": 3}, "unusual_bandwidth", "bandwidth_hz"),
        ("reliability/service", {"area_percent": 0.75}, "objective_looks_like_fraction", "area_percent"),
        ("interference/assessment", {"noise_figure_db": 120}, "unusual_noise", "noise_figure_db"),
        ("interference/assessment", {"noise_figure_db": None, "noise_dbw": -95}, "unusual_noise", "noise_dbw"),
        ("interference/audit", {"noise_figure_db": 35}, "unusual_noise", "noise_figure_db"),
        (
            "interference/audit",
            {"emission_table": [{"offset_percent": 0.5, "attenuation_db": 0}]},
            "objective_looks_like_fraction",
            "emission_table",
        ),
        ("propagation/p452", {"tx_height_m": 0.03}, "unusual_height", "tx_height_m"),
        ("propagation/p618-rain", {"earth_height_km": 4}, "unusual_height", "earth_height_km"),
        (SATELLITE, {"terminal": "maritime", "earth_height_km": 1}, "unusual_height", "earth_height_km"),
    ],
)
def test_a_suspected_error_blocks(name, changes, code, location):
    assert blocking(name, example(name, **changes))[code] == (next(iter(changes)) if location is None else location)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        (HOP, {"rx_diameter_m": 1.8}),
        ("hf/circuit", {"bandwidth_hz": 1, "required_snr_db": 45}),
        ("hf/circuit", {"bandwidth_hz": 31.25}),
        ("hf/circuit", {"service": "ssb-voice", "bandwidth_hz": 1, "required_snr_db": 38}),
        ("hf/circuit", {"service": "ft8", "bandwidth_hz": 2500, "required_snr_db": -24}),
        ("hf/circuit", {"tx_power_dbw": 50, "bandwidth_hz": 9000, "required_snr_db": 15}),
        ("hf/circuit", {"tx_power_dbw": 50, "bandwidth_hz": 1, "required_snr_db": 73}),
        ("hf/circuit", {"service": "ssb-voice", "tx_power_dbw": 43}),
        ("hf/circuit", {"service": "am-broadcast", "required_snr_db": None, "tx_power_dbw": 20}),
        ("interference/required-loss", {"bandwidth_hz": 3000, "noise_dbw": -110}),
        ("interference/required-loss", {"bandwidth_hz": 10, "noise_dbw": -205}),
        (SATELLITE, {"earth_height_km": 3.6, "rain_height_km": 5}),
        (SATELLITE, {"terminal": "aeronautical", "earth_height_km": 10}),
    ],
)
def test_an_unusual_but_right_value_does_not_block(name, changes):
    assert blocking(name, example(name, **changes)).keys() <= blocking(name, example(name)).keys() | {
        "mobile_multipath"
    }


def test_a_circuit_of_a_network_may_not_contradict_its_service():
    request = example("hf/network-plan")
    terminals = [station["name"] for station in request["stations"][:2]]
    circuit = {"terminals": terminals, "service": "ssb-voice", "required_snr_db": -13}
    changes = {"stations": request["stations"][:2], "circuits": [circuit]}
    assert blocking("hf/network-plan", request | changes)["snr_contradicts_service"] == "circuits[0].required_snr_db"


def test_a_hop_refuses_more_gain_than_its_dish_can_have():
    # 20 log(π × 0.6 m / 0.03997 m) = 33.5 dBi
    assert "33.5 dBi" in refusal(HOP, example(HOP, rx_diameter_m=0.6)).message


@pytest.mark.parametrize(("frequency_mhz", "diameter_m", "blocks"), [(7442, 6, True), (23_000, 2, False)])
def test_a_diameter_in_feet_blocks_only_in_a_row_that_may_matter(frequency_mhz, diameter_m, blocks):
    request = screening(existing={"frequency_mhz": frequency_mhz, "rx_diameter_m": diameter_m})
    (found,) = (one for one in run(SCREENING, request)["warnings"] if one["code"] == "gain_contradicts_size")
    assert found["blocking"] == blocks


@pytest.mark.parametrize(
    ("victim", "code"),
    [
        ({"bandwidth_hz": 36, "noise_dbw": -133, "max_i_over_n_db": -10}, "unusual_bandwidth"),
        ({"bandwidth_hz": 36e3, "noise_dbw": -133, "max_i_over_n_db": -10}, "unusual_noise"),
        ({"bandwidth_hz": 36, "max_interference_dbw": -143}, "unusual_bandwidth"),
        ({"reference_bandwidth_hz": 4, "max_interference_dbw": -170}, "unusual_bandwidth"),
        ({"reference_bandwidth_hz": 1, "max_interference_dbw": -150}, "unusual_bandwidth"),
        ({"reference_bandwidth_hz": 1, "max_interference_dbw": -210}, None),
    ],
)
def test_a_study_warns_of_a_bandwidth_in_the_wrong_unit(victim, code):
    found = blocking(STUDY, {"victim": victim, "interferers": [INTERFERER]})
    assert list(found) == ([] if code is None else [code])


def test_many_interferers_with_one_error_give_few_warnings():
    dish = {"max_gain_dbi": 35, "diameter_m": 6, "off_axis_deg": 90}
    interferers = [INTERFERER | {"rx_gain_dbi": None, "rx_earth_station": dish}] * 200
    reply = run(
        STUDY, {"victim": {"bandwidth_hz": 36e6, "noise_dbw": -133, "max_i_over_n_db": 100}, "interferers": interferers}
    )
    found = [one for one in reply["warnings"] if one["code"] == "gain_contradicts_size"]
    assert (len(found), reply["passed"]) == (10, False)
    assert found[-1]["message"].endswith("190 more.")


def test_an_accepted_warning_hides_no_later_one():
    path = example("propagation/p452", method="p452", tx_height_m=0.03)
    paths = [path | {"accept": ["unusual_height"]}] * 20 + [path]
    interferers = [INTERFERER | {"propagation": one} for one in paths]
    reply = run(
        STUDY, {"victim": {"bandwidth_hz": 36e6, "noise_dbw": -133, "max_i_over_n_db": 100}, "interferers": interferers}
    )
    (left,) = (one for one in reply["warnings"] if one["code"] == "unusual_height" and not one["accepted"])
    assert (left["location"], reply["passed"]) == ("interferers[20].propagation.tx_height_m", False)


def test_a_dish_may_point_below_the_horizontal():
    """F.699 gives 52 - 10 log(D/λ) - 25 log φ, with 20 log(D/λ) = 42 - 7.7 and φ = 10°."""
    dish = {"pattern": "f699", "max_gain_dbi": 42, "azimuth_deg": 90, "elevation_deg": -0.2, "path_azimuth_deg": 100}
    interferer = INTERFERER | {"rx_gain_dbi": None, "rx_earth_station": dish}
    (entry,) = run(STUDY, {"victim": {"bandwidth_hz": 36e6, "noise_dbw": -133}, "interferers": [interferer]})[
        "interferers"
    ]
    assert entry["rx_gain_dbi"] == pytest.approx(52 - 17.15 - 25, abs=0.01)


@pytest.mark.parametrize(
    ("victim", "percent", "location"),
    [
        ({"max_i_over_n_db": 12.2}, 20, "victim.max_i_over_n_db"),
        ({"max_i_over_n_db": 14}, 0.01, None),
        ({"max_i_over_n_db": -12.2}, 20, None),
        ({"max_interference_dbw": 146}, 0.01, "victim.max_interference_dbw"),
        ({"max_interference_dbw": -90}, 20, None),
        ({"carrier_dbw": 110, "min_c_over_i_db": 20}, 20, "victim.carrier_dbw"),
    ],
)
def test_a_criterion_without_its_minus_sign_blocks(victim, percent, location):
    path = example("propagation/p452", method="p452", time_percent=percent)
    victim = victim | {"bandwidth_hz": 36e6, "noise_temperature_k": 120}
    found = blocking(STUDY, {"victim": victim, "interferers": [INTERFERER | {"propagation": path}]})
    assert found.get("sign_looks_wrong") == location


@pytest.mark.parametrize(
    ("carrier_dbw", "limit", "location"),
    [(-40, "min_c_over_i_db", "victim.carrier_dbw"), (-70, "min_c_over_i_db", None), (-40, "max_i_over_n_db", None)],
)
def test_a_microwave_carrier_in_dbm_blocks_a_limit_that_rests_on_it(carrier_dbw, limit, location):
    victim = {"carrier_dbw": carrier_dbw, limit: 0, "bandwidth_hz": 36e6, "noise_temperature_k": 120}
    interferer = INTERFERER | {"propagation": example("propagation/p452", method="p452", time_percent=20)}
    assert blocking(STUDY, {"victim": victim, "interferers": [interferer]}).get("unusual_carrier") == location


@pytest.mark.parametrize(
    ("victim", "blocks"),
    [
        ({"bandwidth_hz": 20, "max_interference_dbw": -200}, False),  # kT0B is -191 dBW.
        ({"bandwidth_hz": 20, "max_interference_dbw": -170}, True),
        ({"reference_bandwidth_hz": 4, "max_interference_dbw": -180}, True),
    ],
)
def test_a_narrow_receiver_is_right_if_its_limit_is_below_its_noise(victim, blocks):
    assert bool(blocking(STUDY, {"victim": victim, "interferers": [INTERFERER]})) == blocks


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({}, None),
        ({"eirp_dbw": 70}, "unusual_margin"),
        ({"bandwidth_hz": 36e3}, "unusual_margin"),
        ({"bandwidth_hz": 36}, "unusual_bandwidth"),
        ({"eirp_dbw": 5, "bandwidth_hz": 300}, None),
        ({"eirp_dbw": 20, "bandwidth_hz": 1000}, None),
        ({"eirp_dbw": 50, "bandwidth_hz": 1, "required_c_over_n_db": 68}, None),
    ],
)
def test_a_downlink_budget_blocks_if_no_satellite_could_give_it(changes, code):
    # At 39,100 km, 70 dBW over 36 MHz is 70 - 162.8 - 39.5 = -132.3 dB(W/m²) in 4 kHz. The beacon has -142.8.
    budget = {"eirp_dbw": 40, "g_over_t_db_k": 19, "bandwidth_hz": 36e6, "required_c_over_n_db": 8} | changes
    found = blocking(SATELLITE, example(SATELLITE, margin_db=None, link_budget=budget))
    assert list(found) == ([] if code is None else [code])


@pytest.mark.parametrize(
    ("name", "changes", "location"),
    [
        (SATELLITE, {"rain_height_km": 0.245}, "rain_height_km"),
        (SATELLITE, {"rain_height_km": 0.4, "latitude_deg": 70}, None),
        ("propagation/p619", {"space_height_km": 35_786_000}, "space_height_km"),
        ("propagation/p619", {"space_height_km": 42_164}, "space_height_km"),
        ("propagation/p619", {"space_height_km": 384_000}, None),
        ("propagation/p619", {"time_percent": 0.99}, "time_percent"),
        ("propagation/p619", {"time_percent": 0.7}, None),
        ("interference/variability", {"time_percent": 0.9}, "time_percent"),
        ("interference/variability", {"time_percent": 0.7}, None),
    ],
)
def test_a_path_to_space_blocks_only_on_the_unlikely_value(name, changes, location):
    assert list(blocking(name, example(name, **changes)).values()) == ([] if location is None else [location])


@pytest.mark.parametrize(("rate", "mapped", "blocks"), [(1.04, 26.5, True), (0, 26.5, True), (4, 5, False)])
def test_a_rain_rate_is_held_against_the_map(monkeypatch, rate, mapped, blocks):
    monkeypatch.setattr("app.calculations.propagation.p618.climate_at", lambda *_: mapped)
    assert ("unusual_rate" in blocking(SATELLITE, example(SATELLITE, rain_rate_mm_h=rate))) == blocks


def test_a_locator_stands_before_its_coordinates():
    """Otherwise a null coordinate is taken for the result of a faulty locator, and is not refused."""
    for calculation in calculations().values():
        for model in shape_of(calculation.request).models():
            names = list(model.model_fields)
            for locator in (name for name in names if name.endswith("locator")):
                if REQUIRED in model.model_fields[latitude := locator.replace("locator", "latitude_deg")].metadata:
                    assert names.index(locator) < names.index(latitude), model


FIXED_LINK = {"bandwidth_hz": 28e6, "noise_figure_db": 4}  # N is -204 + 74.5 + 4 = -125.5 dBW.


@pytest.mark.parametrize(("percents", "blocks"), [([], True), ([20], True), ([0.01], False)])
def test_free_space_is_long_term_unless_another_path_is_not(percents, blocks):
    paths = [FREE_SPACE, *(example("propagation/p452", method="p452", time_percent=one) for one in percents)]
    interferers = [INTERFERER | {"propagation": path} for path in paths]
    found = blocking(STUDY, {"victim": FIXED_LINK | {"max_i_over_n_db": 10}, "interferers": interferers})
    assert ("sign_looks_wrong" in found) == blocks


@pytest.mark.parametrize(
    ("limit_dbw", "reference_hz", "percent", "blocks"),
    [
        (-105.5, None, 20, True),
        (-135.5, None, 20, False),
        (-105.5, None, 0.01, False),
        (-120, 1e6, 20, True),  # N is -140 dBW in 1 MHz.
        (-150, 1e6, 20, False),
    ],
)
def test_a_long_term_limit_in_dbm_blocks(limit_dbw, reference_hz, percent, blocks):
    victim = FIXED_LINK | {"max_interference_dbw": limit_dbw, "reference_bandwidth_hz": reference_hz}
    path = example("propagation/p452", method="p452", time_percent=percent)
    found = blocking(STUDY, {"victim": victim, "interferers": [INTERFERER | {"propagation": path}]})
    assert found.get("sign_looks_wrong") == ("victim.max_interference_dbw" if blocks else None)


@pytest.mark.parametrize(("width_hz", "blocks"), [(28e9, True), (2e9, False)])
def test_a_band_that_reaches_below_0_hz_blocks(width_hz, blocks):
    victim = FIXED_LINK | {"max_i_over_n_db": -10}
    simulation = example("interference/simulation", samples=200)
    simulation["victim"]["bandwidth_hz"] = width_hz
    wide, emission = victim | {"bandwidth_hz": width_hz}, {"emission_bandwidth_hz": width_hz}
    budget = {"eirp_dbw": 20, "rx_gain_dbi": 0}
    cases = [
        (STUDY, {"victim": wide, "interferers": [INTERFERER]}, "victim.bandwidth_hz"),
        (STUDY, {"victim": victim, "interferers": [INTERFERER | emission]}, "interferers[0].emission_bandwidth_hz"),
        ("interference/simulation", simulation, "victim.bandwidth_hz"),
        (SEPARATION, example(SEPARATION, budget=budget | wide), "budget.bandwidth_hz"),
        (SEPARATION, example(SEPARATION, budget=budget | victim | emission), "budget.emission_bandwidth_hz"),
    ]
    for route, request, location in cases:
        assert blocking(route, request).get("unusual_bandwidth") == (location if blocks else None)


@pytest.mark.parametrize(("loss_db", "blocks"), [(104, True), (139.5, True), (90, False), (110, False)])
def test_the_loss_of_the_path_among_the_other_losses_blocks(loss_db, blocks):
    # Free space over 1 km at 3.8 GHz is 92.45 + 20 log 3.8 = 104.0 dB.
    victim = FIXED_LINK | {"max_i_over_n_db": -10}
    budget = {"eirp_dbw": 20, "rx_gain_dbi": 0, "other_loss_db": loss_db}
    study = {"victim": victim, "interferers": [budget | {"propagation": FREE_SPACE | {"distance_km": 1}}]}
    assessment = victim | {"interferers": [budget | {"loss_db": 104}]}
    for route, request in ((STUDY, study), ("interference/assessment", assessment)):
        assert blocking(route, request).get("loss_counted_twice") == (
            "interferers[0].other_loss_db" if blocks else None
        )
    place = {"latitude_deg": 0, "longitude_deg": 0, "height_m": 30}
    station = place | {"latitude_deg": 0.009, "eirp_dbw": 20, "other_loss_db": loss_db}
    source = {"name": "fixed", "type": "stations", "propagation": {"method": "free-space"}, "stations": [station]}
    simulation = {"victim": FIXED_LINK | place | {"frequency_mhz": 3800, "gain_dbi": 0}, "sources": [source]}
    assert ("loss_counted_twice" in blocking("interference/simulation", simulation | {"samples": 200})) == blocks
    assert ("loss_counted_twice" in blocking("interference/required-loss", victim | budget)) == (loss_db > 120)


@pytest.mark.parametrize("route", [SEPARATION, "coordination/contour"])
@pytest.mark.parametrize(
    ("field", "wrong", "right"), [("max_i_over_n_db", 10, -10), ("max_interference_dbw", -105.5, -135.5)]
)
def test_a_distance_has_the_checks_on_a_long_term_limit(route, field, wrong, right):
    def found(limit, percent):
        request = example(
            route, required_loss_db=None, budget=FIXED_LINK | {"eirp_dbw": 20, "rx_gain_dbi": 0, field: limit}
        )
        request["propagation"]["time_percent"] = percent
        return blocking(route, request).get("sign_looks_wrong")

    assert (found(wrong, 20), found(wrong, 0.01), found(right, 20)) == (f"budget.{field}", None, None)
