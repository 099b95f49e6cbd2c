"""`propagation/p368`: the ground wave over one ground or several."""

from collections.abc import Sequence

from app.calculations.core.citations import cite
from app.calculations.core.declaration import calculation
from app.calculations.core.models import Caveat
from app.calculations.propagation.p368.caveats import TOLERATED_DB, method_caveats
from app.calculations.propagation.p368.reply import P368Curve, P368Reply, P368Section, P368Steps
from app.calculations.propagation.p368.request import P368Request
from app.datasets.terrain import zones
from app.domain import sphere
from app.domain.arrays import Array
from app.domain.errors import InputError, MissingDataError
from app.domain.propagation.p368 import mixed_path, smooth_earth
from app.domain.propagation.p368.grounds import GROUNDS, Section

METHOD = cite(
    "P.368",
    "smooth Earth",
    "The power is radiated by a short vertical monopole on the ground, and the field is the total field. There is no "
    "terrain and no sky wave.",
)
MILLINGTON = cite(
    "P.368",
    "Millington's method",
    "Against theory, errors of up to 2.7 dB are reported for two sections of land and sea, and 5.5 dB for three.",
)
_EXAMPLES = {
    "A coast station 5 km inland to a ship, with a curve": {
        "frequency_mhz": 2.182,
        "tx_power_w": 400,
        "sections": [{"length_km": 5, "ground": "medium_dry_ground"}, {"length_km": 295, "ground": "sea_water"}],
        "step_km": 1,
    },
    "An MF broadcast over measured ground": {
        "frequency_mhz": 0.999,
        "tx_power_dbw": 40,
        "rx_height_m": 1.5,
        "sections": [{"length_km": 60, "relative_permittivity": 15, "conductivity_s_m": 0.008}],
        "step_km": 2,
    },
}


@calculation("propagation/p368", examples=_EXAMPLES)
def p368(request: P368Request) -> P368Reply:
    """P.368: the ground wave

    The field strength from 10 kHz to 30 MHz over a smooth Earth, and over mixed paths by Millington's method. Give
    `sections`, or both ends and `land` if the service has the raster of zones. The power is radiated by a short
    monopole on the ground, and the field is the total field. Use `received_power_dbw`: adding that antenna's 4.77 dBi
    again on reception gives 6 dB too much.
    """
    if request.sections is None:
        sections, warnings = _from_the_map(request)
    else:
        sections, warnings = [section.build() for section in request.sections], []
    assert request.tx_power_dbw is not None
    above_1_kw_db = request.tx_power_dbw - 30
    distance_km = request.distances_km()
    of_1_kw = _field_of_1_kw(request, sections, distance_km)
    field = of_1_kw + above_1_kw_db
    loss_db = smooth_earth.basic_loss_db(of_1_kw, request.frequency_mhz)
    perfect = float(smooth_earth.perfect_ground_dbuv_m(distance_km[-1])) + above_1_kw_db
    curve = None
    if request.step_km is not None:
        curve = P368Curve(distance_km=distance_km, field_strength_dbuv_m=field, basic_transmission_loss_db=loss_db)
    return P368Reply(
        field_strength_dbuv_m=field[-1],
        basic_transmission_loss_db=loss_db[-1],
        received_power_dbw=float(smooth_earth.monopole_power_dbw(field[-1], request.frequency_mhz)),
        distance_km=distance_km[-1],
        sections=[
            P368Section(
                length_km=one.length_km,
                relative_permittivity=one.ground.permittivity,
                conductivity_s_m=one.ground.conductivity_s_m,
            )
            for one in sections
        ],
        curve=curve,
        steps=P368Steps(perfect_ground_field_dbuv_m=perfect, ground_loss_db=perfect - field[-1]),
        method=METHOD,
        supporting_methods=[MILLINGTON] if len({one.ground for one in sections}) > 1 else [],
        warnings=[*warnings, *method_caveats(request, sections, distance_km)],
    )


def _field_of_1_kw(request: P368Request, sections: Sequence[Section], distance_km: Array) -> Array:
    antennas = request.tx_height_m, request.rx_height_m, request.polarization == "vertical"
    return mixed_path.field_dbuv_m(
        sections, request.frequency_mhz, *antennas, request.surface_refractivity, distance_km
    )


def _from_the_map(request: P368Request) -> tuple[list[Section], list[Caveat]]:
    """The sections between the ends, with the least conductivity where that of the water is in doubt."""
    tx_lat, tx_lon, rx_lat, rx_lon = request.ends_rad()
    _, bearing = sphere.arc_and_bearing(tx_lat, tx_lon, rx_lat, rx_lon)
    along = zones.surfaces_along(tx_lat, tx_lon, bearing, request.length_km())
    if along.is_unmapped[0]:
        problem = "does not cover all of this path" if zones.installed_layout() else "is not installed"
        raise MissingDataError(
            f"Land and sea come from {zones.TITLE}, which {problem}. Give sections, or add {zones.SOURCE}, with: "
            "radiorel data add FILE."
        )
    if request.land is None and along.has_land[0]:
        message = "The path crosses land, and no map gives its ground. Give it, such as {ground: medium_dry_ground}."
        raise InputError(message, "land", code="missing_field")
    land = GROUNDS["land"] if request.land is None else request.land.build()  # Without it, the path has no land.
    water = None if request.water is None else request.water.build()
    poorest, best = (along.sections(0, land, is_wanted, water) for is_wanted in (True, False))
    if poorest == best:
        return poorest, []
    distance_km = request.distances_km()
    gain_db = _field_of_1_kw(request, best, distance_km) - _field_of_1_kw(request, poorest, distance_km)
    if abs(gain_db).max() <= TOLERATED_DB:
        return poorest, []
    message = (
        f"The path crosses {' and '.join(along.waters())}, which may conduct less than the ocean. The least likely "
        f"conductivity is used; the greatest changes the field strength by {gain_db[-1]:+.1f} dB. Give water."
    )
    return poorest, [Caveat(code="water_conductivity_assumed", message=message, location="water")]
