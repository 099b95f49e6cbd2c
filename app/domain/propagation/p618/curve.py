"""A distribution of fades as a table, so that it reads alike in both directions."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from app.domain.arrays import Array

RAREST_PERCENT = 0.001
"""The smallest percentage of the year that P.618 predicts."""


@dataclass(frozen=True)
class FadeCurve:
    """The fades exceeded for rising percentages of the year. They are linear in log p between the rows."""

    percent: Array
    fade_db: Array

    @classmethod
    def of(cls, percent: Array, fade_db: Array) -> Self:
        """A curve that never rises with the percentage.

        In heavy tropical rain the formula gives less at 0.001 % than at somewhat greater percentages. Each row
        therefore takes the deepest fade of any row from it on.
        """
        return cls(percent, np.maximum.accumulate(fade_db[::-1])[::-1])

    def depth_db(self, percent: float) -> float:
        """The fade that is exceeded for a percentage within the table."""
        return float(np.interp(np.log(percent), np.log(self.percent), self.fade_db))

    def covers(self, depth_db: float) -> bool:
        """Whether the time of a fade lies within the table."""
        return bool(self.fade_db[-1] <= depth_db <= self.fade_db[0])

    def percent_beyond(self, depth_db: float) -> float:
        """The time with a deeper fade. Outside the table it is an upper bound: the first row's, or all the time."""
        deeper_rows = int(np.count_nonzero(self.fade_db > depth_db))
        if deeper_rows == 0:
            return float(self.percent[0])
        if deeper_rows == len(self.percent):
            return 100.0
        around = [deeper_rows, deeper_rows - 1]  # The two rows beside the depth, with the shallower fade first.
        return float(np.exp(np.interp(depth_db, self.fade_db[around], np.log(self.percent[around]))))
