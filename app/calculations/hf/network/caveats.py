"""Warnings about the layout of an HF network."""

from app.calculations.antennas.hf.request import is_steered
from app.calculations.core.models import Caveat
from app.calculations.hf.network.request import HfNetworkRequest
from app.domain.reliability.near_frequencies import any_near


def layout_warnings(request: HfNetworkRequest) -> list[Caveat]:
    """The warnings on what makes a network look better than one that can be built."""
    warnings = []
    on_path: dict[tuple[frozenset[str], bool], list[int]] = {}
    for index, link in enumerate(request.circuits):
        earlier = on_path.setdefault((frozenset(link.terminals), link.long_path), [])
        for other in earlier:
            if any_near(request.frequencies_of(link), request.frequencies_of(request.circuits[other])):
                message = (
                    f"circuits[{index}] shares its path with circuits[{other}], on the same frequency or one less "
                    "than 10 % away. They count as independent, so the reliability is too high. List one circuit with "
                    "all the frequencies; it covers both directions."
                )
                warnings.append(Caveat(code="circuit_repeated", message=message, location=f"circuits[{index}]"))
                break
        earlier.append(index)
    for station in request.stations:
        neighbours = {frozenset(link.terminals) for link in request.circuits if station.name in link.terminals}
        if is_steered(station.antenna) and len(neighbours) > 1:
            message = (
                f"The antenna of {station.name} has no azimuth_deg, so its beam is turned to each station in turn. "
                "For a fixed antenna, set azimuth_deg."
            )
            warnings.append(Caveat(code="antenna_follows_each_point", message=message))
    return warnings
