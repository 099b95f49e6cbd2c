"""The ways in which a request can be refused, each with its cause and place."""

from dataclasses import dataclass
from typing import TypeAlias

Location: TypeAlias = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong, and where: a path into the request, a line of a file, or both."""

    message: str
    location: Location = ()
    code: str = "invalid"
    line: int | None = None
    column: int | None = None


class RefusalError(Exception):
    """A request that cannot be answered, for reasons that the user can act on."""

    default_code = "invalid"

    def __init__(
        self, message: str, *location: str | int, code: str = "", line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(message)
        self.faults = [Fault(message, location, code or self.default_code, line, column)]


class InputError(RefusalError, ValueError):
    """Input that is impossible, or outside the range of the method. As a ValueError it works in validators too."""


class UnreadableError(RefusalError):
    """A document that is not in the format it should be."""

    default_code = "unreadable"


class LimitError(RefusalError):
    """More work than the operator allows."""

    default_code = "limit_exceeded"


class MissingDataError(RefusalError):
    """The calculation needs a file that the operator has not installed."""

    default_code = "missing_data"
