"""The texts that antennas' gains follow."""

from app.calculations.core.citations import cite
from app.calculations.core.models import Method
from app.domain.antennas.dish import PatternName

_NO_MAIN_BEAM = "Inside the Recommendation's minimum angle, the main beam is that of Radio Regulations Appendix 8."

REFERENCE_PATTERNS: dict[PatternName, Method] = {
    "f699": cite(
        "F.699", "recommends 2 and 3", note="The envelope of the side-lobe peaks of a fixed link's antenna, co-polar."
    ),
    "f1245": cite(
        "F.1245",
        "recommends 2",
        note="The average side lobes of a fixed link's antenna, for many or moving interferers. Peaks are higher.",
    ),
    "s465": cite("S.465", "recommends 2 and Note 5", note=_NO_MAIN_BEAM),
    "s465_transmitting": cite("S.465", "recommends 2", note=_NO_MAIN_BEAM),
    "s580": cite(
        "S.580",
        "recommends 1 and 2, and Note 5",
        note=f"A design objective towards the geostationary orbit, used here in every plane. {_NO_MAIN_BEAM}",
    ),
    "appendix7": cite(
        "Appendix 7", "Annex 3", note="The pattern of an earth station's antenna for its coordination area."
    ),
    "appendix8": cite("Appendix 8", "Annex III", note="The reference pattern of an earth station's antenna."),
}
ENVELOPE = cite(
    "Envelope",
    "linear interpolation in dB",
    note="The envelope is turned about the beam, and is used unchanged at any frequency.",
)
MSI = cite(
    "MSI file",
    "horizontal and vertical cuts",
    note="Towards a path, the gain is the lower of the two cuts' gains. Their attenuations are not added.",
)
NSMA = cite(
    "NSMA file",
    "azimuth and elevation cuts",
    note="The gain is the highest of the co-polar cuts. Between crossed links, both cross-polar terms are added.",
)
