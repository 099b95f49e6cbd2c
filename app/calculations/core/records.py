"""Long lists of objects in replies. They stay in columns until they are read, at a tenth of the memory."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, TypeVar, overload

import numpy as np
import orjson
from numpy.typing import NDArray
from pydantic import BaseModel, SerializationInfo, WrapSerializer, WrapValidator

from app.calculations.core.json_writer import Deferred
from app.domain.arrays import with_none

ModelT = TypeVar("ModelT", bound=BaseModel)
_ROWS_AT_ONCE = 1000


class Records(Sequence[ModelT]):
    """A read-only list of models whose fields are single values. A column has the type of its field; NaN is null."""

    def __init__(self, model: type[ModelT], columns: Mapping[str, NDArray[Any]]) -> None:
        self._model = model
        self._columns = {name: columns[name] for name in model.model_fields}
        # The model refuses infinity, and a null where it takes none. One row of each kind is enough to show that.
        for column in self._columns.values():
            for is_suspect in (np.isnan(column), np.isinf(column)) if column.dtype.kind == "f" else ():
                if is_suspect.any():
                    self[int(is_suspect.argmax())]

    def __len__(self) -> int:
        return len(next(iter(self._columns.values())))

    @overload
    def __getitem__(self, at: int) -> ModelT: ...
    @overload
    def __getitem__(self, at: slice) -> "Records[ModelT]": ...
    def __getitem__(self, at: int | slice) -> "ModelT | Records[ModelT]":
        if isinstance(at, slice):
            return Records(self._model, {name: column[at] for name, column in self._columns.items()})
        return self._model(**self._plain([at])[0])

    def __iter__(self) -> Iterator[ModelT]:
        return (self._model(**record) for run in self.runs() for record in run)

    def values(self, name: str) -> list[Any]:
        """One field of every row."""
        return with_none(self._columns[name])

    def runs(self) -> Iterator[list[dict[str, Any]]]:
        """The rows as plain data, some at a time."""
        return (self._plain(slice(first, first + _ROWS_AT_ONCE)) for first in range(0, len(self), _ROWS_AT_ONCE))

    def _plain(self, at: slice | list[int]) -> list[dict[str, Any]]:
        lists = [with_none(column[at]) for column in self._columns.values()]
        return [dict(zip(self._columns, row, strict=True)) for row in zip(*lists, strict=True)]


def _validated(value: Any, as_list: Any) -> Any:
    return value if isinstance(value, Records) else as_list(value)


def _serialised(value: Any, as_list: Any, info: SerializationInfo):  # type: ignore[no-untyped-def]  # noqa: ANN202
    """A return type would take the place of the list's in the published schema."""
    if isinstance(value, Records) and isinstance(info.context, Deferred):
        return info.context.mark(map(orjson.dumps, value.runs()))
    return as_list(list(value))


if TYPE_CHECKING:
    Listed = Sequence
else:
    Listed = Annotated[list[ModelT], WrapValidator(_validated), WrapSerializer(_serialised)]
    """A field that is published as a list, and may hold `Records`."""
