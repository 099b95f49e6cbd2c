"""A channel assignment as CSV and GeoJSON."""

from collections.abc import Iterator

from app.calculations.interference.assignment.reply import AssignedLink, AssignmentReply
from app.calculations.interference.registers.links import PLACES
from app.reports.core.catalogue import writes
from app.reports.core.csv_table import write_csv
from app.reports.core.geojson import collection, feature, line


@writes("csv")
def register_csv(reply: AssignmentReply) -> Iterator[bytes]:
    """A register: a row for each direction of each placed link."""
    header = dict.fromkeys(["id", *(name for row in reply.register_rows for name in row)])
    return write_csv([header, *([row.get(name) for name in header] for row in reply.register_rows)])


@writes("geojson")
def assignment_geojson(reply: AssignmentReply) -> Iterator[bytes]:
    """A line for each proposed link, with its channel or with what blocks it."""
    features = []
    for link in reply.assignments:
        properties = {"name": link.id} | link.model_dump(exclude={"id", *PLACES}) | {"blocked_by": blockers_text(link)}
        features.append(feature(line(*(getattr(link, name) for name in PLACES)), properties))
    return collection(reply, features)


def blockers_text(link: AssignedLink) -> str:
    """The links that block one, each named once."""
    return "; ".join(dict.fromkeys(blocker.id for blocker in link.blocked_by))
