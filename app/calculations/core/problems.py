"""Refusals as clients see them: RFC 9457 problem details."""

from http import HTTPStatus

from pydantic import Field

from app.calculations.core.models import Output
from app.domain.errors import (
    BusyError,
    ConflictError,
    DeadlineError,
    Fault,
    InputError,
    InternalError,
    LimitError,
    MethodError,
    MissingDataError,
    NotFoundError,
    RefusalError,
    UnacceptableError,
    UnauthorizedError,
    UnreadableError,
    dotted,
)

STATUS: dict[type[RefusalError], int] = {
    UnreadableError: 400,
    UnauthorizedError: 401,
    NotFoundError: 404,
    MethodError: 405,
    UnacceptableError: 406,
    ConflictError: 409,
    LimitError: 413,
    InputError: 422,
    InternalError: 500,
    MissingDataError: 503,
    BusyError: 503,
    DeadlineError: 504,
}
_TITLES = {413: "Content Too Large", 422: "Unprocessable Content"}
"""The phrases of RFC 9110, which Python has only from 3.13."""


class FaultDetail(Output):
    """One thing that is wrong, and where."""

    code: str = Field(description="Stable code for the kind of error.")
    message: str = Field(description="What is wrong, and how to fix it.")
    location: str = Field(description="The place in the request, as `events[3].start`; empty for the whole of it.")
    path: list[str | int] = Field(description="Location in the request, as a list of keys and indices.")
    file: str | None = Field(description="File that has the error, if the request came from files.")
    line: int | None = Field(description="Line or row of the error, counted from 1, if known.")
    column: int | None = Field(description="Column of the error, counted from 1, if known.")

    @classmethod
    def of(cls, fault: Fault) -> "FaultDetail":
        """The public form of a fault."""
        return cls(
            code=fault.code,
            message=fault.message,
            location=dotted(fault.location),
            path=list(fault.location),
            file=fault.file,
            line=fault.line,
            column=fault.column,
        )

    def fault(self) -> Fault:
        """The fault that a service reported."""
        return Fault(self.message, tuple(self.path), self.code, self.line, self.column, self.file)

    def __str__(self) -> str:
        numbers = [number for number in (self.line, self.column) if number is not None]
        if self.file:
            place = ":".join(map(str, [self.file, *numbers]))
        else:
            place = ", ".join(f"{word} {number}" for word, number in zip(("line", "column"), numbers, strict=False))
        return ": ".join(part for part in (place, self.location, self.message) if part)


class Problem(Output):
    """Why a request was refused (RFC 9457)."""

    type: str = Field(default="about:blank", description="Always `about:blank`; each entry of `errors` has a `code`.")
    title: str = Field(description="The phrase of the HTTP status.")
    status: int = Field(description="The HTTP status.")
    detail: str = Field(description="The first error, as one line.")
    errors: list[FaultDetail] = Field(description="The errors, up to 50.")

    @classmethod
    def of(cls, refusal: RefusalError, status: int | None = None) -> "Problem":
        """The public form of a refusal."""
        if status is None:
            status = STATUS[type(refusal)]
        errors = [FaultDetail.of(fault) for fault in refusal.faults]
        more = f" ({len(errors) - 1} more under errors.)" if len(errors) > 1 else ""
        title = _TITLES.get(status, HTTPStatus(status).phrase)
        return cls(title=title, status=status, detail=f"{errors[0]}{more}", errors=errors)
