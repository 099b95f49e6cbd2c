"""An integer programme, built row by row and solved by HiGHS."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from app.domain.arrays import Array, Ints


class Solved(NamedTuple):
    """The best values that were found, if any were, and a cost that no solution is below, or -inf."""

    values: Ints | None
    bound: float


class Programme:
    """Whole numbers from 0 up, with the least cost."""

    def __init__(self) -> None:
        self._upper: list[float] = []
        self._starts = [0]
        self._columns: list[int] = []
        self._factors: list[float] = []
        self._limits: list[tuple[float, float]] = []

    def variables(self, count: int, upper: float = 1) -> Ints:
        """The numbers of some new variables."""
        self._upper += [upper] * count
        return np.arange(len(self._upper) - count, len(self._upper))

    def require(self, columns: Sequence[int] | Ints, factors: Sequence[float] | Array, low: float, high: float) -> None:
        """Keep a weighted sum of different variables between two limits."""
        self._columns.extend(columns)
        self._factors.extend(factors)
        self._starts.append(len(self._columns))
        self._limits.append((low, high))

    def minimize(
        self, columns: Sequence[int] | Ints, costs: Sequence[float] | Array, deadline: float, start: Array | None = None
    ) -> Solved:
        """Solve it, from the values of a known solution if there is one. The deadline is of `time.monotonic`."""
        import highspy

        model = highspy.HighsLp()
        model.num_col_ = count = len(self._upper)
        model.num_row_ = len(self._limits)
        model.col_cost_ = np.bincount(columns, costs, minlength=count).astype(float)
        model.col_lower_ = np.zeros(count)
        model.col_upper_ = np.array(self._upper, dtype=float)
        model.integrality_ = [highspy.HighsVarType.kInteger] * count
        model.row_lower_, model.row_upper_ = np.array(self._limits, dtype=float).T.copy()
        model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        model.a_matrix_.start_ = np.array(self._starts)
        model.a_matrix_.index_ = np.array(self._columns)
        model.a_matrix_.value_ = np.array(self._factors, dtype=float)

        solver = highspy.Highs()  # type: ignore[no-untyped-call]
        left_s = max(deadline - time.monotonic(), 0.0)
        for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": left_s}.items():
            solver.setOptionValue(name, value)
        solver.passModel(model)
        if start is not None:
            first = highspy.HighsSolution()
            first.col_value = start.tolist()
            solver.setSolution(first)
        solver.run()

        solution = solver.getSolution()
        info = solver.getInfo()
        is_feasible = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        values = np.rint(solution.col_value).astype(int) if is_feasible else None
        has_run = solver.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit)
        has_bound = has_run and math.isfinite(info.mip_dual_bound)
        return Solved(values, info.mip_dual_bound if has_bound else -math.inf)
