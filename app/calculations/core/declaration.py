"""A calculation is declared once; its route, its Swagger example and its use in plans and batches follow."""

import inspect
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar, get_args, get_type_hints

from app.calculations.core.models import Input, Part, Result
from app.calculations.core.streaming import finish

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
    run_many: Callable[[Sequence[RequestT]], list[ReplyT]]
    vectorised: bool
    documentation: str
    examples: Examples
    verb: Literal["GET", "POST"] = "POST"
    stream: Callable[[RequestT], Generator[Part, None, ReplyT]] | None = None
    heavy: bool = False

    def __call__(self, request: RequestT) -> ReplyT:
        """Answer one request."""
        return self.run_many([request])[0]


def calculation(
    name: str, *, examples: Examples, verb: Literal["GET", "POST"] = "POST", heavy: bool = False
) -> Callable[[Callable[[RequestT], ReplyT]], Calculation[RequestT, ReplyT]]:
    """Declare a function of one request. Its annotations give the models, and its docstring the route's text.

    A GET calculation takes `Input`, which has no fields, and has no examples. `heavy` is for a calculation that can
    take long although its request is small and its `work` is little.
    """

    def declare(run: Callable[[RequestT], ReplyT]) -> Calculation[RequestT, ReplyT]:
        request, reply = get_type_hints(run).values()
        text = inspect.getdoc(run) or ""
        return Calculation(
            name, request, reply, lambda many: [run(one) for one in many], False, text, examples, verb, heavy=heavy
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
        return Calculation(name, request, reply, run, True, inspect.getdoc(run) or "", examples)

    return declare


def streamed_calculation(
    name: str, *, examples: Examples
) -> Callable[[Callable[[RequestT], Generator[Part, None, ReplyT]]], Calculation[RequestT, ReplyT]]:
    """Declare a long calculation that yields its columns part by part, and then returns the whole reply."""

    def declare(stream: Callable[[RequestT], Generator[Part, None, ReplyT]]) -> Calculation[RequestT, ReplyT]:
        def run_many(requests: Sequence[RequestT]) -> list[ReplyT]:
            return [finish(stream(request)) for request in requests]

        request, generator = get_type_hints(stream).values()
        reply, text = get_args(generator)[2], inspect.getdoc(stream) or ""
        return Calculation(name, request, reply, run_many, False, text, examples, stream=stream, heavy=True)

    return declare
