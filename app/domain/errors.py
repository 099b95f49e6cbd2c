"""The exceptions that refuse a request. Each holds `Fault`s: error messages with their locations."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

Location: TypeAlias = tuple[str | int, ...]


def dotted(location: Location) -> str:
    """A location as users write it: `events[3].start`."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in location).removeprefix(".")


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong, and where: a path into the request, a line of a file, or both."""

    message: str
    location: Location = ()
    code: str = "invalid"
    line: int | None = None
    column: int | None = None
    file: str | None = None


class RefusalError(Exception):
    """A request that cannot be answered, for reasons that the user can act on."""

    default_code = "invalid"
    headers: tuple[tuple[str, str], ...] = ()

    def __init__(
        self, message: str, *location: str | int, code: str = "", line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(message)
        self.faults = [Fault(message, location, code or self.default_code, line, column)]

    def __reduce__(self) -> tuple[Any, ...]:
        """It is pickled without its constructor, whose arguments differ from kind to kind."""
        return Exception.__new__, (type(self), *self.args), vars(self)

    def amend(self, change: Callable[[Fault], Fault]) -> Self:
        """The same refusal, with each fault changed."""
        self.faults = [change(fault) for fault in self.faults]
        return self

    def within(self, *location: str | int) -> Self:
        """The same refusal, seen from a request that holds the refused one at a location."""
        return self.amend(lambda fault: replace(fault, location=location + fault.location))


class InputError(RefusalError, ValueError):
    """Input that is impossible, or outside the range of the method. As a ValueError it works in validators too."""


class UnreadableError(RefusalError):
    """A document that is not in the format it should be."""

    default_code = "unreadable"


class LimitError(RefusalError):
    """More work than the operator allows."""

    default_code = "limit_exceeded"


class UnacceptableError(RefusalError):
    """An output format that the route does not offer."""

    default_code = "unknown_format"


class UnauthorizedError(RefusalError):
    """No known API key."""

    default_code = "unauthorized"
    headers = (("www-authenticate", "Bearer"),)


class MethodError(RefusalError):
    """An HTTP method that the route does not take."""

    def __init__(self, path: str, allowed: str, used: str) -> None:
        super().__init__(f"{path} takes {allowed}, not {used}.", code="wrong_method")
        self.headers = (("allow", allowed),)


class NotFoundError(RefusalError):
    """The request names a job that is not there."""


class ConflictError(RefusalError):
    """A job is not in the state that the request needs."""


class BusyError(RefusalError):
    """The service cannot take the request now, but may soon."""

    default_code = "busy"
    headers = (("retry-after", "2"),)


class DeadlineError(RefusalError):
    """The work took longer than the operator allows."""

    default_code = "deadline_exceeded"


class MissingDataError(RefusalError):
    """The calculation needs a file that the operator has not installed."""

    default_code = "missing_data"


class InternalError(RefusalError):
    """A bug in radiorel. The log has the details; the user gets none of them."""

    default_code = "internal_error"

    def __init__(self) -> None:
        super().__init__("The service failed on this request. Its log has the details.")


@contextmanager
def located(*location: str | int) -> Iterator[None]:
    """Place the refusals of a part of a request inside the whole."""
    try:
        yield
    except RefusalError as error:
        raise error.within(*location) from None
