"""Screenings, audits and searches for a channel, as CSV and GeoJSON."""

from collections.abc import Iterator
from itertools import chain
from operator import attrgetter
from typing import Any

from app.calculations.interference.registers.channels_reply import ChannelsReply, RankedChannel
from app.calculations.interference.registers.links import PLACES
from app.calculations.interference.registers.screening_reply import InterferenceCase, Pair, PlacedLink, ScreeningReply
from app.reports.core.catalogue import writes
from app.reports.core.csv_table import write_csv
from app.reports.core.geojson import collection, feature, line, point

_FIRST_COLUMNS = ("interferer", "victim", "passed", "margin_db", "i_over_n_db", "c_over_i_db")


@writes("csv")
def cases_csv(reply: ScreeningReply) -> Iterator[bytes]:
    """A row for each case, worst first: its verdict, then its budget, then its places."""
    budget = [name for name in InterferenceCase.model_fields if name not in (*_FIRST_COLUMNS, *PLACES)]
    header = [*_FIRST_COLUMNS, *budget, *PLACES]
    return write_csv(chain([header], map(attrgetter(*header), reply.cases)))


@writes("csv")
def channels_csv(reply: ChannelsReply) -> Iterator[bytes]:
    """A row for each channel, best first."""
    rows = [_channel_row(channel) for channel in reply.channels]
    return write_csv([rows[0].keys(), *(row.values() for row in rows)])


def _channel_row(channel: RankedChannel) -> dict[str, Any]:
    return {
        "rank": channel.rank,
        "name": channel.name,
        "frequency_mhz": channel.frequency_mhz,
        "return_frequency_mhz": channel.return_frequency_mhz,
        "passed": channel.passed,
        "worst_margin_db": channel.worst_margin_db,
        "failed_count": channel.failed_count,
        "worst_failed_aggregate_margin_db": min((one.margin_db for one in channel.aggregates), default=None),
        "co_sited_count": channel.pairs.co_sited,
        "missing_terrain_count": channel.pairs.missing_terrain,
        "blocked_by": "; ".join(channel.blocked_by),
        "blocking_warnings": "; ".join(channel.blocking_warnings),
    }


@writes("geojson")
def screening_geojson(reply: ScreeningReply) -> Iterator[bytes]:
    """The links, and a line from each interfering transmitter to its victim."""
    return collection(reply, chain(map(_link, reply.links), _paths(reply, common={})))


@writes("geojson")
def channels_geojson(reply: ChannelsReply) -> Iterator[bytes]:
    """The links, and the paths that block each channel."""
    paths = (_paths(channel, {"channel": channel.name, "channel_rank": channel.rank}) for channel in reply.channels)
    return collection(reply, chain(map(_link, reply.links), *paths))


def ends_of(link: PlacedLink | Pair) -> list[tuple[float, float]]:
    """Latitude and longitude of the transmitter and of the receiver; a station alone has one of them."""
    ends = [(link.tx_latitude_deg, link.tx_longitude_deg), (link.rx_latitude_deg, link.rx_longitude_deg)]
    return [(lat, lon) for lat, lon in ends if lat is not None and lon is not None]


def _geometry(link: PlacedLink | Pair) -> dict[str, Any]:
    """A line of no length is not valid in a GIS, so a pair on one mast is a point."""
    ends = ends_of(link)
    start = ends[0]
    end = ends[-1]
    return point(*start) if start == end else line(*start, *end)


def _link(link: PlacedLink) -> dict[str, Any]:
    # A GIS takes a property named id for a unique key, which a register's names need not be.
    properties = {"role": "proposed" if link.is_proposed else "register", "name": link.id}
    return feature(_geometry(link), properties | link.model_dump(exclude={"id", "is_proposed", *PLACES}))


def _paths(study: ScreeningReply | RankedChannel, common: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """A feature for each listed pair, with the properties in `common` beside its own."""
    for role, pairs in (
        ("interference", study.cases),
        ("co_sited", study.co_sited),
        ("missing_terrain", study.missing_terrain),
        ("high_low_clash", study.high_low_clashes),
    ):
        for pair in pairs:
            label = {"role": role, "name": f"{pair.interferer} → {pair.victim}"}
            yield feature(_geometry(pair), label | common | pair.model_dump(exclude=set(PLACES)))
