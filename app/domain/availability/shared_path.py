"""The states of a path that several members of a redundant group share.

A state is the percentage of the time for which the path's present fade is exceeded. It is the same for every member,
even if their margins or carriers differ.
"""

import math
from collections.abc import Callable, Collection, Sequence

import numpy as np

_TOLERANCE = 0.01
_MAX_STATES = 80


def mean_over_states(lost_in: Callable[[float], Sequence[float]], fatal_percents: Collection[float]) -> list[float]:
    """The means of some percentages of lost time, each of which falls as the state rises.

    `fatal_percents` are the states up to which the path alone breaks a member. The loss may have other steps too, as
    where another leg is left less margin than its median fade. So the trapezoid that may have the most error is
    halved, until all together are within the tolerance.
    """
    states = sorted({100.0, *fatal_percents, *(math.nextafter(one, 100) for one in fatal_percents)})
    lost = [lost_in(state) for state in states]
    while True:
        values, widths = np.array(lost), np.diff(states)[:, None] / 100
        means = values[0] * states[0] / 100 + (widths * (values[:-1] + values[1:]) / 2).sum(axis=0)
        errors = (widths * np.abs(np.diff(values, axis=0)) / 2 / np.where(means > 0, means, 1)).max(axis=1)
        if errors.sum() <= _TOLERANCE or len(states) >= _MAX_STATES:
            return [min(float(mean), 100.0) for mean in means]
        index = int(errors.argmax()) + 1
        states.insert(index, math.sqrt(states[index - 1] * states[index]))
        lost.insert(index, lost_in(states[index]))
