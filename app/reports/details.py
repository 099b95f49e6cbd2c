"""What a filed report shows of a check besides its result: the input and a plot."""

from collections import Counter
from typing import Any

import yaml

from app.calculations.core.models import Result
from app.plans.report import CheckResult
from app.reports.plots import draw, has_plot

MOST_PLOTS = 40
_MOST_ELEMENTS, _MOST_CHARACTERS = 30, 1500


def _abridged(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _abridged(member) for key, member in value.items()}
    if isinstance(value, list):
        if len(value) > _MOST_ELEMENTS:
            return [*map(_abridged, value[:5]), f"and {len(value) - 5:,} more"]
        return list(map(_abridged, value))
    if isinstance(value, str) and len(value) > _MOST_CHARACTERS:
        return f"{value[:200]} and {len(value) - 200:,} more characters"
    return value


class Details:
    """Adds them to checks: plots for so many that fail, and for as many that pass."""

    def __init__(self, plots: int) -> None:
        self._most, self._drawn = plots, Counter[str]()

    def __call__(self, check: CheckResult, given: Any, reply: Result | None) -> None:
        """Fill in one check."""
        dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
        if given is not None:
            style: dict[str, Any] = {
                "sort_keys": False,
                "allow_unicode": True,
                "default_flow_style": None,
                "width": 110,
            }
            check.input_yaml = yaml.dump(_abridged(given), Dumper=dumper, **style)
        if reply and has_plot(reply) and self._drawn[check.status] < self._most:
            self._drawn[check.status] += 1
            check.plot_svg = draw(reply, "svg").decode()
