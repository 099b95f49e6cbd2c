"""A small stand-in register at 7 GHz, for the examples of the routes."""

from typing import Any, NamedTuple


class _Site(NamedTuple):
    latitude_deg: float
    longitude_deg: float
    ground_m: float
    height_m: float


_SITES = {
    "Ridge": _Site(48.00, 11.00, 640, 25),
    "Valley": _Site(48.36, 11.00, 575, 35),
    "Mill": _Site(47.88, 10.93, 760, 25),
    "Lake": _Site(48.50, 11.16, 480, 45),
    "Forest": _Site(48.10, 10.60, 610, 40),
    "Town": _Site(48.24, 11.34, 500, 45),
    "Farm": _Site(48.16, 10.88, 590, 30),
    "Abbey": _Site(48.56, 10.92, 470, 35),
    "Teleport": _Site(48.22, 11.06, 520, 10),
}


def _end(prefix: str, site: str, gain_dbi: float = 40) -> dict[str, Any]:
    """The fields of a transmitter or a receiver at one of the sites."""
    fields = _SITES[site]._asdict() | {"gain_dbi": gain_dbi}
    return {f"{prefix}_{name}": value for name, value in fields.items()}


def _hop(tx: str, rx: str, frequency_mhz: float, polarization: str, **power: float) -> dict[str, Any]:
    """One direction of a link between two of the sites."""
    radio = {"id": f"{tx}-{rx}", "frequency_mhz": frequency_mhz, "bandwidth_hz": 28e6, "polarization": polarization}
    return radio | power | _end("tx", tx) | _end("rx", rx)


SETTINGS = {"propagation": {"method": "free-space"}, "noise_figure_db": 5, "polarization_discrimination_db": 30}
PROPOSED = _hop("Ridge", "Valley", 7442, "vertical", tx_power_dbw=-3, tx_feeder_loss_db=2)
REGISTER = [
    _hop("Mill", "Lake", 7442, "horizontal", eirp_dbw=39),
    _hop("Lake", "Mill", 7596, "horizontal", eirp_dbw=39),
    _hop("Forest", "Town", 7442, "horizontal", eirp_dbw=38),
    _hop("Farm", "Abbey", 7470, "vertical", eirp_dbw=35),
    # An older link on the proposal's path, from a mast 70 m away.
    _hop("Ridge", "Valley", 7386, "horizontal", tx_power_dbw=-6, tx_feeder_loss_db=2)
    | {"id": "Old link", "tx_latitude_deg": 48.0006},
]
NETWORK = [
    {"id": f"{tx}-{rx}", "bandwidth_hz": 28e6, "tx_power_dbw": -10} | _end("tx", tx) | _end("rx", rx)
    for tx, rx in (("Ridge", "Valley"), ("Valley", "Town"), ("Ridge", "Farm"))
]
"""Two-way links that have no channels yet."""
EARTH_STATION = {
    "id": "Earth station",
    "frequency_mhz": 7456,
    "bandwidth_hz": 36e6,
    **_end("rx", "Teleport", gain_dbi=48),
    "rx_azimuth_deg": 190,
    "rx_elevation_deg": 30,
    "rx_pattern": "s465",
    "noise_temperature_k": 120,
}
