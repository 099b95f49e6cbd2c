"""Values of links that are possible, but look like a slip that would hide interference."""

from collections.abc import Sequence

from app.calculations.core.models import Caveat
from app.calculations.interference.links import LinkFields

_NARROWEST_HZ_PER_MHZ = 5.0
"""At 900 MHz this is 4.5 kHz, which is less than the narrowest channels there, of 6.25 kHz."""
_MICROWAVE_FROM_MHZ = 3000.0
_NARROWEST_MICROWAVE_HZ_PER_MHZ = 30.0
"""At 6 GHz this is 180 kHz. A real channel of 400 kHz is wider, and one of 60 MHz that was typed in kHz is not."""


def is_unusually_narrow(link: LinkFields) -> bool:
    """Whether a bandwidth seems to be in kHz or MHz, which would make it too narrow to overlap any neighbour.

    A designator spells its unit out, so a link that has one is never doubted.
    """
    if link.bandwidth_hz is None or link.frequency_mhz is None or link.emission_designator is not None:
        return False
    # An earth station, which is one end alone, may well have a carrier of some tens of kHz.
    is_hop = link.tx_latitude_deg is not None and link.rx_latitude_deg is not None
    if is_hop and link.frequency_mhz >= _MICROWAVE_FROM_MHZ:
        return link.bandwidth_hz < _NARROWEST_MICROWAVE_HZ_PER_MHZ * link.frequency_mhz
    return link.bandwidth_hz < _NARROWEST_HZ_PER_MHZ * link.frequency_mhz


def bandwidth_doubts(links: Sequence[LinkFields]) -> list[Caveat]:
    """A warning that names the first of the links that are unusually narrow. A link without an id is a hop's own."""
    narrow = [link for link in links if is_unusually_narrow(link)]
    if not narrow:
        return []
    first = narrow[0]
    name = "the hop" if first.id is None else first.id
    message = (
        f"A bandwidth of {first.bandwidth_hz:g} Hz at {first.frequency_mhz:g} MHz, as {name} has, is unusually narrow, "
        "and hides interference if it is a slip. Give it in Hz (28 MHz is 28e6), or as an emission_designator."
    )
    if (count := len({link.id for link in narrow})) > 1:
        message += f" It concerns {count:,} links."
    return [Caveat(code="unusual_bandwidth", message=message)]
