"""The return direction of a register's two-way links, from a second frequency or a duplex spacing."""

from collections import defaultdict
from typing import Any, TypeAlias

Record: TypeAlias = dict[str, Any]
_SAME_MHZ = 0.01
_UNSIGNED = (
    "The duplex spacing does not say whether the return is above or below. Give the return its own row or frequency. "
    "If a positive spacing always means above, map the column to return_offset_mhz with the option columns."
)


def return_links(records: list[Record], is_signed: bool) -> list[tuple[int, Record, str | None]]:
    """Each return direction that has no row of its own: its row's index, its link, and why it is unusable, if it is.

    `is_signed` tells whether a positive spacing means above. The records lose their fields of the return.
    """
    listed: dict[tuple[float, ...], list[float]] = defaultdict(list)
    for record in records:
        listed[_places(record, "tx", "rx")].append(record.get("frequency_mhz", 0))
    found: list[tuple[int, Record, str | None]] = []
    for index, record in enumerate(records):
        stated_mhz = record.pop("return_frequency_mhz", None)
        offset_mhz = record.pop("return_offset_mhz", None)
        spacing_mhz = record.pop("duplex_spacing_mhz", 0)
        eirp_dbw = record.pop("return_eirp_dbw", None)
        if (go_mhz := record.get("frequency_mhz")) is None:
            continue
        if stated_mhz:
            possible = [stated_mhz]
        elif offset_mhz is not None or is_signed:
            possible = [go_mhz + (spacing_mhz if offset_mhz is None else offset_mhz)]
        else:
            possible = [go_mhz + spacing_mhz, go_mhz - spacing_mhz]
        # A table of one-way rows may repeat the frequency as the receiver's.
        is_one_way = abs(possible[0] - go_mhz) < _SAME_MHZ and eirp_dbw is None
        own_rows = listed.get(_places(record, "rx", "tx"), [])
        if is_one_way or any(abs(one - other) < _SAME_MHZ for one in possible for other in own_rows):
            continue
        link = _reversed(record, eirp_dbw)
        if len(set(possible)) == 1:
            found.append((index, link | {"frequency_mhz": round(possible[0], 9)}, None))
        else:
            # The band that holds both channels can still show that the link is far from a proposal in frequency.
            band = {"bandwidth_hz": 2e6 * spacing_mhz + link.get("bandwidth_hz", 0)}
            found.append((index, link | band, _UNSIGNED))
    return found


def _places(record: Record, *ends: str) -> tuple[float, ...]:
    """The coordinates of the ends, to about 10 m."""
    return tuple(round(record.get(f"{end}_{name}_deg", 999), 4) for end in ends for name in ("latitude", "longitude"))


def _reversed(record: Record, eirp_dbw: float | None) -> Record:
    """The link with its ends exchanged. Without an e.i.r.p. of its own, it has the same transmitter output."""
    other_end = {"tx_": "rx_", "rx_": "tx_"}
    link = {
        other_end.get(name[:3], name[:3]) + name[3:]: value
        for name, value in record.items()
        if name not in ("eirp_dbw", "tx_power_dbw", "carrier_dbw")
    }
    link["id"] = f"{record['id']} (return)"
    if "tx_gain_dbi" not in link:
        return link  # The return of a transmitter alone is a receiver alone.
    if eirp_dbw is not None:
        link["eirp_dbw"] = eirp_dbw
    elif "tx_power_dbw" in record:
        link["tx_power_dbw"] = record["tx_power_dbw"]
    elif "eirp_dbw" in record and "tx_gain_dbi" in record:
        # A feeder's loss that is not given is taken to equal the other's, or to be none: whichever radiates more.
        rx_loss_db = record.get("rx_feeder_loss_db", 0)
        output_dbw = record["eirp_dbw"] - record["tx_gain_dbi"] + record.get("tx_feeder_loss_db", rx_loss_db)
        link["eirp_dbw"] = round(output_dbw - rx_loss_db + record["rx_gain_dbi"], 9)
    return link
