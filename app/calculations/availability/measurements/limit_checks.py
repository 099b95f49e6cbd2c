"""Checks that a limit on a measured value can fail, and fits its column in direction and unit."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.calculations.availability.measurements.limits import M828_MAXIMA, ValueLimit
from app.calculations.core.models import Caveat
from app.domain.arrays import Array


@dataclass(frozen=True)
class _Quantity:
    """What the words in a column's name say of its values."""

    words: str
    high_is_good: bool
    lowest: float = 0
    highest: float = math.inf


_SIGNAL_RATIO = _Quantity(r"e[bs]_?n[0o]|si?nr|snir|c_?n|cnr|mer", True, lowest=-math.inf)
_LOSS = _Quantity(r"(packet|pkt|frame|ping|icmp)_?(loss|lost)|^loss(?!_db)|drop_rate|plr|fer|bler", False, highest=100)
_DELAY = _Quantity(
    r"latency|rtt|delay|duration|response_time|jitter|ping_(avg|worst|best|max|min|time|ms)|^ping$", False
)
_QUANTITIES = (
    _Quantity(r"signal_lost|un_?lock(ed)?|(no|out_of|loss_of)_(lock|sync|signal)|lock_loss|lo[sf]", False, highest=1),
    _Quantity(r"(lock(ed)?|sync|up|success)(_state|_status)?$", True, highest=1),
    _Quantity(r"ber|bit_error_(ratio|rate)", False, highest=1),
    _Quantity(r"noise_pw0p", False),
    _LOSS,
    _SIGNAL_RATIO,
    _Quantity(r"c_?n[0o]|rssi|rsr[pq]|rsl|rx_(level|power)|margin", True, lowest=-math.inf),
    _DELAY,
    _Quantity(r"throughput|speed|bit_?rate", True),
)
_HIGHEST_RATIO_DB = 50


def limit_caveats(limit: ValueLimit, values: Array) -> Iterator[Caveat]:
    """The caveat on a limit that cannot fail, or whose direction or unit does not fit its column."""
    values = values[~np.isnan(values)]
    if len(values) == 0:
        return
    key = _key_of(limit.name)
    quantity = _quantity_of(key)
    seen = f"Its values are {values.min():g} to {values.max():g}."
    problem = None if quantity is None else _too_lenient(limit, quantity, key, values)
    if problem := problem or _out_of_reach(limit, quantity, key, values):
        yield Caveat(code="limit_ineffective", message=f"{problem} {seen}")
    elif problem := _too_strict(limit, quantity, key, values):
        yield Caveat(code="limit_suspect", message=f"{problem} {seen}")


def is_flag_or_error_ratio(name: str) -> bool:
    """Whether a name is that of a flag or an error ratio, which a healthy channel holds constant."""
    quantity = _quantity_of(_key_of(name))
    return quantity is not None and quantity.highest < math.inf


def _key_of(name: str) -> str:
    return re.sub(r"[\W_]+", "_", name.lower().replace("%", " percent ")).strip("_")


def _quantity_of(key: str) -> _Quantity | None:
    return next((one for one in _QUANTITIES if re.search(rf"(^|_)({one.words})(_|$)", key)), None)


def _is_percent(key: str) -> bool:
    return re.search("percent|pct", key) is not None


def _too_lenient(limit: ValueLimit, quantity: _Quantity, key: str, values: Array) -> str | None:
    lowest, highest = limit.bounds()
    name = limit.name
    if quantity.high_is_good and limit.min is None:
        return f"{name} is bad when it is low, but its limit has only a max. Give a min."
    if not quantity.high_is_good and limit.max is None:
        return f"{name} is bad when it is high, but its limit has only a min. Give a max."
    if limit.is_broken_by(values).any():
        return None
    if lowest <= quantity.lowest if quantity.high_is_good else highest >= quantity.highest:
        return f"No value that {name} can take is beyond this limit. Give the value at which the service fails."
    if quantity is _LOSS and not _is_percent(key) and highest >= 1 and highest / 100 < values.max() <= 1:
        return f"{name} may be a fraction, which never exceeds {highest:g}. For {highest:g} %, give {highest / 100:g}."
    if quantity is _DELAY and not key.endswith("_ms") and highest / 1000 < values.max() < highest / 50:
        return f"{name} may be in seconds, and its limit in milliseconds. If so, give {highest / 1000:g}."
    if quantity is _SIGNAL_RATIO and lowest < _HIGHEST_RATIO_DB / 2 and np.median(values) > _HIGHEST_RATIO_DB:
        return f"{name} is too high to be in dB, and may be in tenths of a dB. Give the limit in the column's unit."
    return None


def _out_of_reach(limit: ValueLimit, quantity: _Quantity | None, key: str, values: Array) -> str | None:
    """What the values themselves show of a limit that none of them crosses."""
    if is_flag_or_error_ratio(key) or key in M828_MAXIMA or limit.is_broken_by(values).any():
        return None
    lowest, highest = limit.bounds()
    least, usual, most = values.min(), float(np.median(values)), values.max()
    name = limit.name
    # Error ratios lie decades below their limits, and counts of errors touch 0.
    if least > 0 and max(300 * usual, 1) < highest < math.inf and not key.endswith("_ms"):
        return f"The max on {name} is {highest / usual:.0f} times its usual value. Give it in the column's unit."
    if 0 < 1000 * lowest < usual:
        return f"The min on {name} is under a thousandth of its usual value. Give it in the column's unit."
    if usual > 0 and -math.inf < lowest < min(least - 3 * most, -10):
        return f"The min on {name} is far below zero, and its values are mostly above. Check its sign and unit."
    if quantity is not None:
        return None
    if (lowest == 0 or highest == 1) and (least, most) == (0, 1) and ((values == 0) | (values == 1)).all():
        return f"{name} is only ever 0 or 1, and this limit allows both. Give min 1 or max 0."
    if limit.max is None and most - usual > 10 * (usual - lowest) > 0:
        return f"{name} strays far upwards and hardly downwards, but its limit has only a min. Give a max."
    if limit.min is None and usual - least > 10 * (highest - usual) > 0:
        return f"{name} strays far downwards and hardly upwards, but its limit has only a max. Give a min."
    return None


def _too_strict(limit: ValueLimit, quantity: _Quantity | None, key: str, values: Array) -> str | None:
    _, highest = limit.bounds()
    if quantity is _LOSS and 0 < highest < 1 < values.max() and not _is_percent(key):
        return f"{limit.name} is in percent, so its limit is {highest:g} %. For a fraction, give {100 * highest:g}."
    if limit.is_broken_by(values).mean() > 0.5:
        return f"Most samples are beyond the limit on {limit.name}. Check its unit, and whether it is a min or a max."
    if (own := M828_MAXIMA.get(limit.name)) is not None and own < highest < math.inf:
        return f"M.828's own threshold of {own:g} on {limit.name} is stricter than this limit, and still applies."
    return None
