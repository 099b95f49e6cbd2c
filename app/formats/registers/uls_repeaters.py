"""A path over passive repeaters as one link for each leg, so that every beam points where it really does."""

import math
from typing import Any, TypeAlias

import numpy as np

from app.domain.propagation.free_space import free_space_loss_db, wavelength_m
from app.domain.sphere import great_circle_km

Record: TypeAlias = dict[str, Any]
_MAX_FEEDER_LOSS_DB = 50
"""The most that a link may have. Cutting a loss to it only overstates the interference."""


def links_of_legs(signal: Record, legs: list[Record]) -> list[Record]:
    """The legs on one frequency. The first has the path's id, and the others end in `-leg2` and so on.

    A repeater radiates what the leg before brings it. What it picks up reaches the real receiver by the legs after
    it, whose loss therefore counts as its feeder loss.
    """
    links = [signal | leg for leg in legs]
    for number, link in enumerate(links, 1):
        link["id"] += f"-leg{number}" if number > 1 else ""
        link.update({name: legs[0][name] for name in ("polarization",) if name in legs[0]})
        for end in ("tx", "rx"):
            area_m2 = link.pop(f"{end}_area_m2", 0)
            if area_m2 > 0 and link.get("frequency_mhz", 0) > 0:
                # The whole area, although a slanted reflector shows less of it: its greatest possible gain.
                gain = 4 * math.pi * area_m2 / wavelength_m(link["frequency_mhz"]) ** 2
                link[f"{end}_gain_dbi"] = float(10 * np.log10(gain))
    if "unreadable" in signal or not all({"tx_gain_dbi", "rx_gain_dbi"} <= link.keys() for link in links):
        return [{"unreadable": "The gain of its passive repeater is not known."} | link for link in links]

    losses_db = [_loss_db(link) for link in links]
    fed_dbw = signal["eirp_dbw"] - links[0]["tx_gain_dbi"]
    line_loss_db = links[-1].get("rx_feeder_loss_db", 0)
    for index, link in enumerate(links):
        link["eirp_dbw"] = round(fed_dbw - sum(losses_db[:index]) + link["tx_gain_dbi"], 9)
        link["rx_feeder_loss_db"] = min(sum(losses_db[index + 1 :]) + line_loss_db, _MAX_FEEDER_LOSS_DB)
    return links


def _loss_db(link: Record) -> float:
    """From one antenna's port to the other's. In the near field, a leg passes on no more than it was fed."""
    places = (link[f"{end}_{name}_deg"] for end in ("tx", "rx") for name in ("latitude", "longitude"))
    loss_db = free_space_loss_db(link["frequency_mhz"], max(float(great_circle_km(*places)), 1e-3))
    return max(float(loss_db - link["tx_gain_dbi"] - link["rx_gain_dbi"]), 0)
