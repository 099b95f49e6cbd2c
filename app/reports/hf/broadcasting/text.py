"""A broadcasting season as a summary for a terminal or a log."""

from collections.abc import Iterator, Sequence

from app.calculations.hf.broadcasting.reply import ScheduleChannel, ScheduleCollision, ScheduleReply
from app.reports.core.catalogue import writes
from app.reports.core.wording import limit_text, method_text, printable, provenance_lines, value_text, warning_text
from app.reports.hf.broadcasting import wording as words
from app.reports.hf.broadcasting.figures import (
    Figure,
    Summary,
    credited,
    objectives,
    other_warnings,
    pairs_of,
    summaries_of,
)
from app.reports.hf.broadcasting.wording import rounded

MAX_ROWS = 20
MAX_CHANNELS = 15


@writes("text")
def season_text(reply: ScheduleReply) -> list[bytes]:
    """The verdict, and the first rows of each list."""
    return ["".join(printable(line).rstrip() + "\n" for line in _lines(reply)).encode(errors="replace")]


def _lines(reply: ScheduleReply) -> Iterator[str]:
    yield words.title_text(reply)
    yield words.terms_text(reply)
    yield from provenance_lines(reply.provenance)
    summaries = summaries_of(reply)
    yield from _assessed(reply, summaries)
    yield from _not_assessed(summaries)
    yield from _collisions("Collisions, worst first", reply.collisions)
    if reply.changes is not None:
        yield from _collisions("New collisions", reply.changes.new)
        yield from _collisions("Collisions that are gone", reply.changes.gone)
    yield from _channels(reply)
    left_out = [[str(one.line), one.message] for one in reply.faults if one.left_out]
    yield from _table("Rows that were left out", ["Line", "Cause"], left_out)
    yield ""
    for gap in reply.gaps:
        yield f"Gap {words.gap_state(reply, gap)}: {gap.message}"
    for warning in other_warnings(reply):
        yield f"Warning: {warning_text(warning)}"
    for one in objectives(reply):
        result = "Met" if one.passed else "MISSED"
        value = "unknown" if one.value is None else value_text(one)
        line = f"{result}: {words.objective_text(one)} is {value}, and must be {limit_text(one)}."
        yield line if one.note is None else f"{line} {one.note}"
    yield "Methods: " + "; ".join(map(method_text, [reply.method, *reply.supporting_methods])) + "."
    yield ""
    yield words.headline(reply)


def _assessed(reply: ScheduleReply, summaries: Sequence[Summary]) -> Iterator[str]:
    rows = [
        [
            words.hour_text(one.worst.date, one.hour.hour_utc),
            _marked(one.mean),
            rounded(credited(reply, one.hour, "mean_basic_reliability_percent")),
            rounded(one.hour.above_muf_area_percent),
            _marked(one.service),
            _marked(one.area),
            f"{words.row_text(one.worst)} (band only)" if one.is_band_only else words.row_text(one.worst),
        ]
        for one in summaries
        if one.hour is not None
    ]
    header = ["Worst hour", "Mean", "Alone", "No mode", "Service", "Area", "Requirement"]
    yield from _table("Reliability in per cent, worst first", header, rows)
    if rows:
        yield "  Alone is the mean without interference. No mode is the share of test points above the MUF."
    if any(figure.is_missed for one in summaries for figure in (one.mean, one.service, one.area)):
        yield "  A figure with * misses its objective."


def _marked(figure: Figure) -> str:
    return f"*{rounded(figure.percent)}" if figure.is_missed else rounded(figure.percent)


def _not_assessed(summaries: Sequence[Summary]) -> Iterator[str]:
    rows = [[words.STATUS_WORDS[one.worst.status], words.row_text(one.worst)] for one in summaries if one.hour is None]
    return _table("Not assessed", ["Reason", "Requirement"], rows)


def _collisions(title: str, collisions: Sequence[ScheduleCollision]) -> Iterator[str]:
    rows = []
    for pair in pairs_of(collisions):
        worst = pair.worst
        interferer = words.row_text(worst.interferer)
        rows.append(
            [
                words.number_text(worst.wanted),
                str(pair.date_count),
                words.hour_text(worst.date, worst.worst_hour_utc),
                str(worst.minutes),
                rounded(worst.reliability_loss_percent),
                rounded(worst.sir_db),
                f"{interferer} (same site)" if worst.same_site else interferer,
            ]
        )
    return _table(title, ["Wanted", "Dates", "Worst hour", "Minutes", "Loss", "S/I dB", "Interferer"], rows)


def _channels(reply: ScheduleReply) -> Iterator[str]:
    if reply.ranked is None or reply.channels is None:
        return
    ranks = [rank for rank, one in enumerate(reply.channels, start=1) if rank <= MAX_CHANNELS or one.is_current]
    rows = [[str(rank), *_channel_cells(reply, reply.channels[rank - 1])] for rank in ranks]
    header = ["Rank", "kHz", "Score", "Mean", "Worst hour", "Harm", "Suffers", "Causes", "Not judged", ""]
    title = f"Channels for {words.row_text(reply.ranked)}, best first ({len(rows)} of {len(reply.channels)})"
    yield from _table(title, header, rows)
    yield "  The score is the mean less the harm, with the co-channel ratio for each neighbour that is not judged."
    if any(one.numbers_on_other_days for one in reply.channels):
        yield "  In the score, a neighbour on other days counts on every date."


def _channel_cells(reply: ScheduleReply, channel: ScheduleChannel) -> list[str]:
    return [
        f"{channel.frequency_khz:g}",
        rounded(channel.score_percent),
        rounded(credited(reply, channel, "mean_reliability_percent")),
        rounded(credited(reply, channel, "worst_mean_reliability_percent")),
        rounded(channel.harm_percent),
        str(channel.collision_count),
        str(channel.caused_collision_count),
        str(channel.unjudged_count),
        words.channel_note(channel),
    ]


def _table(title: str, header: list[str], rows: list[list[str]]) -> Iterator[str]:
    """Columns aligned to the right, and then one of text."""
    if not rows:
        return
    yield ""
    yield f"{title} (the first {MAX_ROWS} of {len(rows):,}):" if len(rows) > MAX_ROWS else f"{title}:"
    shown = [header, *rows[:MAX_ROWS]]
    widths = [max(len(row[column]) for row in shown) for column in range(len(header) - 1)]
    for *cells, text in shown:
        yield "  ".join(["", *(cell.rjust(width) for cell, width in zip(cells, widths, strict=True)), text])
