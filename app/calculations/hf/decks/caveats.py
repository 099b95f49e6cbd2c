"""Warnings about a deck's report: settings without effect, and columns that can differ from ITURHFProp's."""

from app.calculations.core.models import Caveat, once_each
from app.calculations.hf.common.above_muf import above_muf_warnings
from app.calculations.hf.decks.settings import Run
from app.calculations.hf.decks.values import UNSET
from app.domain.arrays import Bools
from app.formats.decks import Deck

SIGNAL_COLUMNS = frozenset(("Ep", "PR", "SNR", "SNRXXp", "BCR", "RSN", "OCR", "OCRs", "DMPrw", "DMEw", "Es", "El"))
"""The columns that report a signal level or a reliability."""
CORRECTED_COLUMNS = ("MUF90", "MUF10", "OPMUF", "OPMUF90", "OPMUF10", "DMFprob")
CORRECTED_DIGITAL_COLUMNS = ("SNRXXp", "SIR", "DuSI", "DlSI", "RT", "RF", "OCR", "OCRs", "probocc", "MIR")


def deck_warnings(deck: Deck, run: Run) -> list[Caveat]:
    """How the deck was read, and which of its settings have no effect."""
    warnings = [Caveat(code="file_note", message=note) for note in deck.notes] + run.antenna_warnings
    if unused_keys := deck.unused_keys():
        warnings.append(
            Caveat(code="unused_settings", message=f"These settings have no effect here: {', '.join(unused_keys)}.")
        )
    return once_each(warnings)


def column_warnings(run: Run, names: list[str]) -> list[Caveat]:
    """Which of the named columns are empty, or can differ from ITURHFProp's."""
    warnings = []
    if corrected := [name for name in names if name in CORRECTED_COLUMNS]:
        message = (
            f"These columns can differ from ITURHFProp's: {', '.join(corrected)}. It takes UTC for local time in the "
            "MUF's deciles and in the operational MUF, and ignores the e.i.r.p. there."
        )
        warnings.append(Caveat(code="mended_columns", message=message))
    if run.digital is None:
        if unset := [name for name in names if name in UNSET]:
            message = f"An ANALOG deck has no {', '.join(unset)}. They hold 0 or -307, as in ITURHFProp."
            warnings.append(Caveat(code="unset_columns", message=message))
        return warnings
    message = (
        "A DIGITAL deck's SNR and BCR count the modes in ITURHFProp's time window, which departs from P.533 § 10.2.3 "
        "and can hold none. For the Recommendation's method, use `digital` in hf/circuit."
    )
    warnings.append(Caveat(code="digital_window", message=message))
    if corrected := [name for name in names if name in CORRECTED_DIGITAL_COLUMNS]:
        message = (
            f"These columns can differ from ITURHFProp's: {', '.join(corrected)}. It counts screened modes as "
            "interferers, "
            "gives no reliability and no SNRXXp when no mode interferes, inverts the tests of spread, and departs from "
            "P.533 in the probability of scatter."
        )
        warnings.append(Caveat(code="mended_columns", message=message))
    return warnings


def muf_warnings(run: Run, names: list[str], uses_above_muf: Bools) -> list[Caveat]:
    """The warning `above_muf`, if a named column reports a signal. `uses_above_muf` is by frequency and hour."""
    if SIGNAL_COLUMNS.isdisjoint(names):
        return []
    advice = "The columns stay as in ITURHFProp. Take BCR as 0 where the frequency exceeds MUF10 (RPT_BMUFD)."
    return above_muf_warnings(uses_above_muf, run.frequencies_mhz, run.hours, advice)
