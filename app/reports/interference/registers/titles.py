"""The titles of the plots of a screening, an audit and a search for a channel."""

from app.calculations.core.verdict import WARNINGS
from app.calculations.interference.registers.screening_reply import RegisterVerdict
from app.calculations.propagation.p452 import run as p452
from app.reports.core.wording import counted

_REASONS = {
    "unusable_rows": "unusable rows of the register may matter",
    "co_sited_pairs": "pairs on one site could not be assessed",
    "missing_terrain": "pairs without terrain could not be assessed",
    "nothing_assessed": "there is no pair to assess",
    "high_low_clash": "a site would send and receive in the same half of the band",
    "register_of_another_band": "the register is of another band",
    "register_of_one_end": "the register has only transmitters or only receivers",
    "share_not_given": "interference takes over half of F.1094's 89 %, and no share is given",
    "max_distance_too_short": "pairs beyond the greatest distance may be over the limit",
    "same_path_co_channel": "a co-channel link on the same path was set aside",
}


def basis_text(reply: RegisterVerdict) -> str:
    """What the margins rest on: the limit, the propagation and how much of the register took part."""
    losses = "over terrain (P.452)" if p452.METHOD in reply.supporting_methods else "in free space"
    limit = f"{reply.max_i_over_n_db:g}".replace("-", "−")
    text = f"Long-term limit on I/N: {limit} dB, {losses}. Register: {counted(reply.register_count, 'row')}"
    if reply.unusable_count > 0:
        text += f", and {reply.unusable_count:,} unusable"
    return f"{text}."


def blocking_reasons(reply: RegisterVerdict) -> list[str]:
    """A clause for each warning that fails the verdict, whatever the margins are."""
    codes = [str(finding.value) for finding in reply.findings if finding.field == WARNINGS]
    return [_REASONS.get(code, f"the input has a suspected error ({code})") for code in codes]
