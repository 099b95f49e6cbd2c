"""An antenna's pattern as CSV."""

from collections.abc import Iterator

from app.calculations.antennas.dishes.run import DishReply
from app.reports.core.catalogue import writes
from app.reports.core.csv_table import write_csv


@writes("csv")
def dish_csv(reply: DishReply) -> Iterator[bytes]:
    """A row for each angle."""
    columns = reply.model_dump(mode="json", include={"off_axis_deg", "gain_dbi", "below_max_db"})
    return write_csv([list(columns), *zip(*columns.values(), strict=True)])
