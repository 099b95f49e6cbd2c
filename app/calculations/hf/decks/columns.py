"""The columns of ITURHFProp's report, by the options that ask for them. Scripts rely on the names and the order."""

from dataclasses import dataclass

from app.calculations.core.validation import suggestion
from app.formats.decks import Deck


@dataclass(frozen=True)
class ReportColumn:
    """A column: its name in the CSV, its title in the report, and how the report prints it."""

    name: str
    title: str
    width: int = 7
    decimals: int = 2


def _deviations(letter: str, source: str) -> list[ReportColumn]:
    return [
        ReportColumn(f"Du{letter}", f"Du{letter} - Upper decile deviation of {source} (dB)"),
        ReportColumn(f"Dl{letter}", f"Dl{letter} - Lower decile deviation of {source} (dB)"),
    ]


def _of_dominant_mode(name: str, title: str) -> ReportColumn:
    return ReportColumn(f"DM{name}", f"Dominant mode - {title}")


ALWAYS = [
    ReportColumn("month", "Month", width=2, decimals=0),
    ReportColumn("hour", "Hour", width=3, decimals=0),
    ReportColumn("frequency", "Frequency (MHz)", width=9, decimals=3),
]
OPTIONS = {
    "RPT_RXLOCATION": [
        ReportColumn("rxlat", "Receiver latitude (deg)", width=9, decimals=4),
        ReportColumn("rxlng", "Receiver longitude (deg)", width=9, decimals=4),
    ],
    "RPT_D": [ReportColumn("distance", "D - Path distance (km)", width=9)],
    "RPT_DMAX": [
        ReportColumn("dmax", "dmax - Path maximum hop distance (km)"),
        ReportColumn("ptick", "ptick - Slant Path distance (km)", width=9),
    ],
    "RPT_ELE": [ReportColumn("ele", "ele - Path minimum Rx elevation angle (deg)")],
    "RPT_BMUF": [ReportColumn("BMUF", "BMUF - Path basic MUF (MHz)")],
    "RPT_BMUFD": [ReportColumn(f"MUF{p}", f"MUF{p} - {p}% Path basic MUF (MHz)") for p in (50, 90, 10)],
    "RPT_OPMUF": [ReportColumn("OPMUF", "OPMUF - Operation MUF (MHz)")],
    "RPT_OPMUFD": [ReportColumn(f"OPMUF{p}", f"OPMUF{p} - {p}% Operation MUF (MHz)") for p in (90, 10)],
    "RPT_N0_F2": [ReportColumn("n0_F2", "Lowest order mode for the F2 layer")],
    "RPT_N0_E": [ReportColumn("n0_E", "Lowest order mode for the E layer")],
    "RPT_E": [ReportColumn("Ep", "E - Path Field Strength (dB(1uV/m))")],
    "RPT_PR": [ReportColumn("PR", "Pr - Median receiver power (dB)")],
    "RPT_GRW": [ReportColumn("Grw", "Grw - Receive Antenna Gain (dbi)")],
    "RPT_NOISESOURCES": [
        ReportColumn(f"Fa{kind[0]}", f"Fa{kind[0]} - {kind} noise (dB)")
        for kind in ("Atmospheric", "Man-made", "Galactic")
    ],
    "RPT_NOISESOURCESD": [
        *_deviations("A", "atmospheric noise"),
        *_deviations("M", "man-made noise"),
        *_deviations("G", "galactic noise"),
    ],
    "RPT_NOISETOTALD": _deviations("T", "total noise"),
    "RPT_NOISETOTAL": [ReportColumn("FamT", "FamT - Total noise (dB)")],
    "RPT_SNR": [ReportColumn("SNR", "SNR - Median signal-to-noise ratio (dB)")],
    "RPT_SNRD": _deviations("SN", "signal-to-noise ratio"),
    "RPT_SNRXX": [ReportColumn("SNRXXp", "SNRXXp - Signal-to-noise ratio at {Path.SNRXXp}% of month")],
    "RPT_SIR": [ReportColumn("SIR", "SIR - Signal-to-interference ratio (dB)")],
    "RPT_SIRD": _deviations("SI", "signal-to-interference ratio"),
    "RPT_RSN": [
        ReportColumn("RSN", "RSN - Probability that the required SNR is achieved (%)"),
        ReportColumn("RT", "RT - Probability that the required time spread T0 is not exceeded (%)"),
        ReportColumn("RF", "RF - Probability that the required frequency spread f0 is not exceeded (%)"),
    ],
    "RPT_BCR": [ReportColumn("BCR", "BCR - Basic circuit reliability (%)")],
    "RPT_OCR": [ReportColumn("OCR", "OCR - Overall circuit reliability not considering scattering (%)")],
    "RPT_OCRS": [
        ReportColumn("OCRs", "OCRs - Overall circuit reliability considering scattering (%)"),
        ReportColumn("probocc", "Probocc - Probability of scattering (%)"),
    ],
    "RPT_MIR": [ReportColumn("MIR", "MIR - Multimode Interference (%)")],
    "RPT_DOMMODE": [
        ReportColumn("DMidx", "Dominant mode"),
        _of_dominant_mode("ele", "Elevation angle (deg)"),
        _of_dominant_mode("tau", "Delay (mS)"),
        _of_dominant_mode("Lb", "Loss (dB)"),
        _of_dominant_mode("Fprob", "Propagation probability (%)"),
        _of_dominant_mode("hr", "Virtual height (km)"),
        _of_dominant_mode("Prw", "Median received power (dB)"),
        _of_dominant_mode("Grw", "Receiver Antenna Gain (dBi)"),
        _of_dominant_mode("Ew", "Field Strength (dB(1uV/m))"),
        _of_dominant_mode("BMUF", "Basic MUF (MHz)"),
    ],
    "RPT_ESL": [
        ReportColumn("Es", "Short Path (<=7000 km) Field Strength (dB(1uV/m))", width=9, decimals=4),
        ReportColumn("El", "Long Path (>9000km) Field Strength (dB(1uV/m))", width=9, decimals=4),
    ],
    "RPT_LONG": [
        ReportColumn("E0", "Free-space Field Strength 3 MW e.i.r.p. (dB(1uV/m)", width=9, decimals=4),
        ReportColumn("Gap", "Increased Long Distance Field Strength due to Focusing (dB)", width=9, decimals=4),
        ReportColumn("Ly", '"Not otherwise included loss" (dB)', 9, 4),
        ReportColumn("fM", "Upper Reference Frequency (MHz)", width=9, decimals=4),
        ReportColumn("fL", "Lower Reference Frequency (MHz)", width=9, decimals=4),
    ],
}
BY_NAME = {column.name: column for columns in (ALWAYS, *OPTIONS.values()) for column in columns}
_EVERYTHING = {"RPT_ALL", "RPT_DUMPPATH"}


def columns_of(deck: Deck) -> list[ReportColumn]:
    """The columns that a deck asks for. An unknown option is refused, since its columns would go missing unnoticed."""
    key = "RptFileFormat"
    asked = {word.strip().upper() for word in deck.text(key, "RPT_ALL").split("|") if word.strip()}
    if unknown := asked - OPTIONS.keys() - _EVERYTHING:
        word = min(unknown)
        hint = suggestion(word.lower(), map(str.lower, OPTIONS), listing=False).replace("rpt", "RPT")
        raise deck.error(key, f"Unknown option {word[:60]!r}.{hint}")
    if "RPT_DUMPPATH" in asked:
        deck.notes.append("RPT_DUMPPATH gives the columns of RPT_ALL here, in place of ITURHFProp's dump of each path.")
    if asked & _EVERYTHING:
        asked = set(OPTIONS)
    if "RPT_LONG" in asked:
        deck.notes.append("The last six columns of RPT_LONG (K0, K1, Gtl, Grw, fH and Fscale) are left out.")
    return ALWAYS + [one for name, columns in OPTIONS.items() if name in asked for one in columns]
