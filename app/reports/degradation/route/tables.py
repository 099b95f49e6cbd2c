"""A route as CSV: its outages, or its hops as links."""

from collections.abc import Iterator
from typing import Any

from app.calculations.degradation.hop.reply import HopOutage
from app.calculations.degradation.route.interference import DUAL_POLARIZATION_DB
from app.calculations.degradation.route.reply import RouteOutage, RouteReply
from app.reports.core.catalogue import writes
from app.reports.core.csv_table import write_csv

_LEVELS = ("tx_power_dbw", "carrier_dbw", "threshold_dbw", "fade_margin_db", "degraded_fade_margin_db")
_OF_A_RADIO = ("bandwidth_hz", "noise_figure_db", "transmitter_mask", "receiver_mask")
_OF_AN_END = (
    "latitude_deg", "longitude_deg", "ground_m", "height_m", "gain_dbi", "diameter_m", "pattern", "feeder_loss_db",
)  # fmt: skip


@writes("csv")
def outages(reply: RouteReply) -> Iterator[bytes]:
    """A row for each hop, direction and modulation, and then one for each direction and capacity of the route."""

    def figures(row: RouteOutage) -> list[Any]:
        return [row.capacity_mbps, row.availability_percent, *(value for _, value in row.outage)]

    head = ["scope", "name", "direction", "modulation", "capacity_mbps", "availability_percent"]
    rows: list[list[Any]] = [[*head, *HopOutage.model_fields, "meets_objectives", "frequency_mhz", *_LEVELS]]
    for hop in reply.hops:
        for name, leg in (("forward", hop.forward), ("reverse", hop.reverse)):
            for step in leg.modulations:
                levels = [None, leg.frequency_mhz, *(getattr(step, field) for field in _LEVELS)]
                rows.append(["hop", hop.name, name, step.name, *figures(step), *levels])
    for name, direction in (("forward", reply.forward), ("reverse", reply.reverse)):
        for row in direction.capacities:
            modulations = "; ".join(dict.fromkeys(row.modulations))
            blanks = [None] * (1 + len(_LEVELS))
            rows.append(["route", reply.name, name, modulations, *figures(row), row.meets_objectives, *blanks])
    return write_csv(rows)


@writes("links")
def links(reply: RouteReply) -> Iterator[bytes]:
    """A row for each hop at its greatest power and without a frequency, as a search for channels takes it."""
    ends = [f"{end}_{field}" for end in ("tx", "rx") for field in _OF_AN_END]
    rows: list[list[Any]] = [["id", "polarization", "tx_power_dbw", *_OF_A_RADIO, *ends]]
    for hop in reply.hops:
        power_dbw = max(step.tx_power_dbw for step in hop.forward.modulations)
        polarization: str | None = hop.polarization
        if hop.dual_polarization:
            power_dbw, polarization = power_dbw + DUAL_POLARIZATION_DB, None
        stations = [getattr(end, field) for end in (hop.a, hop.b) for field in _OF_AN_END]
        rows.append([hop.name, polarization, power_dbw, *(getattr(hop, field) for field in _OF_A_RADIO), *stations])
    return write_csv(rows)
