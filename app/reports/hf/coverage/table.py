"""The table of an HF coverage."""

from collections.abc import Iterable

from app.calculations.core.columns import as_written
from app.calculations.hf.coverage.reply import CoverageReply
from app.reports.core.catalogue import writes
from app.reports.core.csv_table import Rows, write_csv
from app.reports.reply_rows import rows_of_records


@writes("csv")
def table(reply: CoverageReply) -> Iterable[bytes]:
    """The ranking if there is one, and otherwise the predictions."""
    if reply.ranking is not None:
        return write_csv(rows_of_records(one.model_dump() for one in reply.ranking))
    return write_csv(_rows(reply))


def _rows(reply: CoverageReply) -> Rows:
    """A row for each hour, frequency and point. A reply without predictions has one for each hour and point."""
    keys = ["hour_utc"]
    predicted = []
    if reply.predictions:
        keys.append("frequency_mhz")
        predicted = [name for name, value in reply.predictions[0] if hasattr(value, "shape")]
    # Released columns keep their places, so the `supported_` ones, the points' names and the waves come last.
    names = [
        "latitude_deg",
        "longitude_deg",
        "weight",
        *(name for name in predicted if not name.startswith("supported_")),
        "reception_reliability_percent",
        "best_frequency_mhz",
        "basic_muf_mhz",
        *(name for name in predicted if name.startswith("supported_")),
        "supported_reception_reliability_percent",
    ]
    labels = {} if reply.name is None else {"name": reply.name}
    has_wave = reply.hours[0].wave is not None
    yield [*keys, *names, *labels, "in_skip_zone", *(["wave"] if has_wave else [])]
    for hour in reply.hours:
        skipped = reply.in_skip_zone(hour).tolist()
        predictions = [vars(one) for one in reply.predictions if one.hour_utc == hour.hour_utc]
        for prediction in predictions or [{}]:
            fields = vars(reply) | vars(hour) | prediction
            key_values = [fields[name] for name in keys]
            columns = (as_written(fields[name]).tolist() for name in names)
            waves = [fields["wave"]] if has_wave else []
            yield from ([*key_values, *row] for row in zip(*columns, *labels.values(), skipped, *waves, strict=True))
