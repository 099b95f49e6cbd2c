"""Long lists of numbers in replies. They stay NumPy arrays until they are written, at a quarter of the memory."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import orjson
from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import PydanticKnownError, core_schema

from app.calculations.core.json_writer import Deferred
from app.domain.arrays import Array

_SHORT = 32
_NUMBERS_AT_ONCE = 2**16


def _finite(values: Any) -> Array:
    array = np.asarray(values)
    # Counting is several times quicker than `all` on the short columns of which a reply has hundreds.
    if np.count_nonzero(np.isfinite(array)) < array.size:
        raise PydanticKnownError("finite_number")
    return array


def as_written(values: Array) -> Array:
    """A column as the reply shows it. Single precision is rounded, or 0.1 would be written as 0.10000000149."""
    return rounded(values, 3) if values.dtype == np.float32 else values


def _serialised(values: Array, info: core_schema.SerializationInfo) -> Any:
    if isinstance(info.context, Deferred) and len(values) > _SHORT:
        return info.context.mark(_runs(values))
    return as_written(values).tolist()


def _runs(values: Array) -> Iterator[bytes]:
    for first in range(0, len(values), _NUMBERS_AT_ONCE):
        run = np.ascontiguousarray(as_written(values[first : first + _NUMBERS_AT_ONCE]))
        yield orjson.dumps(run, option=orjson.OPT_SERIALIZE_NUMPY)


def rounded(values: Array, decimals: int) -> Array:
    """Single-precision results as the short decimals that they are good to."""
    scale = 10.0**decimals
    result = np.array(values, dtype=float)
    result *= scale
    np.rint(result, out=result)
    result /= scale
    result += 0.0  # -0.0 becomes 0.0
    return result


class _AsArray:
    """Tells pydantic to keep an array as it is, and to publish and write it as a list of numbers."""

    @staticmethod
    def __get_pydantic_core_schema__(source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        written = core_schema.plain_serializer_function_ser_schema(_serialised, info_arg=True)
        return core_schema.no_info_plain_validator_function(_finite, serialization=written)

    @staticmethod
    def __get_pydantic_json_schema__(schema: core_schema.CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return handler(core_schema.list_schema(core_schema.float_schema()))


if TYPE_CHECKING:
    Column = Array
else:
    Column = Annotated[list[float], _AsArray]
