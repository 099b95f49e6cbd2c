"""A calculation is declared once; its route, its Swagger example and its use in plans and batches follow."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Literal, TypeVar, get_args, get_type_hints

from app.calculations.core.input_checks import review_of
from app.calculations.core.models import Input, Result
from app.calculations.core.splitting import Split
from app.calculations.core.verdict import concluded

RequestT = TypeVar("RequestT", bound=Input)
ReplyT = TypeVar("ReplyT", bound=Result)
Examples = Mapping[str, Mapping[str, Any]]
"""Working requests by title. Swagger UI offers the first."""


@dataclass(frozen=True)
class Calculation(Generic[RequestT, ReplyT]):
    """A named function from a request to a reply."""

    name: str
    request: type[RequestT]
    reply: type[ReplyT]
    compute: Callable[[Sequence[RequestT]], list[ReplyT]]
    """The route's own work, which leaves the verdict open."""
    documentation: str
    """The route's summary, an empty line, and its description."""
    examples: Examples
    verb: Literal["GET", "POST"] = "POST"
    vectorised: bool = False
    """Whether `compute` computes its requests together, and so gains from getting many at once."""
    split: Callable[[RequestT], Split[Any, ReplyT]] | None = None
    """Divides a request into tasks, if the calculation can be shared among workers."""
    heavy: bool = False
    """Whether it can take long however small its request is."""
    progress_unit: str = "points"
    """What the progress of its tasks counts."""
    unpacks_gzip: bool = False
    """Whether its reader unpacks a table piece by piece, within a limit of its own."""

    def __call__(self, request: RequestT) -> ReplyT:
        """The reply for use within another calculation, which concludes on the whole."""
        return self.compute([request])[0]

    def run_many(self, requests: Sequence[RequestT]) -> list[ReplyT]:
        """The replies, each with its verdict."""
        replies = zip(requests, self.compute(requests), strict=True)
        return [concluded(review_of(request), reply) for request, reply in replies]


def calculation(
    name: str,
    *,
    examples: Examples,
    verb: Literal["GET", "POST"] = "POST",
    heavy: bool = False,
    unpacks_gzip: bool = False,
) -> Callable[[Callable[[RequestT], ReplyT]], Calculation[RequestT, ReplyT]]:
    """Declare a function of one request. Its annotations give the models, and its docstring the route's text.

    A GET calculation takes `Input`, which has no fields, and has no examples. `heavy` is for a calculation that can
    take long although its request is small and its `work` is little.
    """

    def declare(run: Callable[[RequestT], ReplyT]) -> Calculation[RequestT, ReplyT]:
        def compute(requests: Sequence[RequestT]) -> list[ReplyT]:
            return [run(request) for request in requests]

        request, reply = get_type_hints(run).values()
        return Calculation(
            name,
            request,
            reply,
            compute,
            _documentation(run),
            examples,
            verb=verb,
            heavy=heavy,
            unpacks_gzip=unpacks_gzip,
        )

    return declare


def vectorised_calculation(
    name: str, *, examples: Examples
) -> Callable[[Callable[[Sequence[RequestT]], list[ReplyT]]], Calculation[RequestT, ReplyT]]:
    """Declare a function that answers many requests in one pass over arrays; a batch or plan hands it all of its own.

    It may raise for any one of them: the caller then narrows down which.
    """

    def declare(run: Callable[[Sequence[RequestT]], list[ReplyT]]) -> Calculation[RequestT, ReplyT]:
        request, reply = (get_args(hint)[0] for hint in get_type_hints(run).values())
        return Calculation(name, request, reply, run, _documentation(run), examples, vectorised=True)

    return declare


def split_calculation(
    name: str, *, examples: Examples, progress_unit: str = "points"
) -> Callable[[Callable[[RequestT], Split[Any, ReplyT]]], Calculation[RequestT, ReplyT]]:
    """Declare a long calculation as tasks and a merge. It uses every worker, and its reply can be a stream.

    The function itself only divides the work, and should be quick.
    """

    def declare(split: Callable[[RequestT], Split[Any, ReplyT]]) -> Calculation[RequestT, ReplyT]:
        def compute(requests: Sequence[RequestT]) -> list[ReplyT]:
            return [split(request).whole() for request in requests]

        def concluding(request: RequestT) -> Split[Any, ReplyT]:
            return split(request).then(partial(concluded, review_of(request)))

        request, returned = get_type_hints(split).values()
        _, reply = get_args(returned)
        return Calculation(
            name,
            request,
            reply,
            compute,
            _documentation(split),
            examples,
            split=concluding,
            heavy=True,
            progress_unit=progress_unit,
        )

    return declare


def _documentation(function: Callable[..., Any]) -> str:
    text = inspect.getdoc(function)
    return "" if text is None else text
