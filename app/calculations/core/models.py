"""The bases of requests and replies."""

import math
from collections.abc import Collection, Iterable
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, GetCoreSchemaHandler, model_validator
from pydantic_core import CoreSchema

from app.calculations.core.basis import Bound, Fact, Sense, Unit
from app.calculations.core.catalogue import catalogue
from app.calculations.core.provenance import ProvenanceField
from app.calculations.core.unset import publish_optional_fields, without_blanks
from app.calculations.core.work import Work
from app.domain.errors import dotted

_FAIL_FAST_ABOVE = 1000


def _fail_fast_in_long_lists(schema: object) -> None:
    """Make pydantic stop at the first invalid element of each list that may be long, wherever it is in a core schema.

    Millions of errors would take more memory than any valid request.
    """
    if isinstance(schema, dict):
        if schema.get("type") == "list" and schema.get("max_length", math.inf) > _FAIL_FAST_ABOVE:
            schema["fail_fast"] = True
        _fail_fast_in_long_lists(list(schema.values()))
    elif isinstance(schema, list):
        for part in schema:
            if isinstance(part, dict | list):
                _fail_fast_in_long_lists(part)


class Input(BaseModel):
    """A request or a part of one: no unknown field, no NaN, and no text or boolean taken for a number."""

    model_config = ConfigDict(
        extra="forbid", strict=True, allow_inf_nan=False, defer_build=True, json_schema_extra=publish_optional_fields
    )

    @model_validator(mode="before")
    @classmethod
    def _without_unset_lists(cls, data: Any) -> Any:
        return without_blanks(cls, data)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: type[BaseModel], handler: GetCoreSchemaHandler, /) -> CoreSchema:
        schema = handler(source)
        _fail_fast_in_long_lists(schema)
        return schema

    def work(self) -> Work:
        """How much of each limited resource the request asks for. Requests that can be large override it."""
        return {}

    def rough_work(self) -> Work:
        """For a brief search of an installed register, whose `work` takes as long to learn as to do. Otherwise none.

        Its `links` are the register's rows.
        """
        return {}


class Output(BaseModel):
    """A reply or a part of one. It cannot hold NaN or infinity."""

    model_config = ConfigDict(
        extra="forbid", allow_inf_nan=False, defer_build=True, json_schema_serialization_defaults_required=True
    )

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        """A field whose name carries its unit or its sense need not declare that again."""
        for name, field in cls.model_fields.items():
            named = [one for one in (*Unit, *Sense) if f"_{name}".endswith(one.value) and one not in field.metadata]
            field.metadata = [*field.metadata, *named]


class Method(Output):
    """The text that a result follows."""

    recommendation: str = Field(description="The Recommendation or other text, such as `ITU-R P.842`.")
    edition: str = Field(description="Edition of the Recommendation or other text.")
    section: str = Field(description="The sections, tables or equations used.")
    note: str | None = Field(default=None, description="What is assumed, left out or taken from other texts.")
    source: Literal["text", "second_hand", "memory", "request"] | None = Field(
        default=None,
        description="How radiorel's authors know the text: they had the `text` itself, a `second_hand` source, or only "
        "`memory`. `request` is your own data. It is null only in a report that an earlier release wrote.",
    )
    source_note: str | None = Field(default=None, description="Which source of the text was used, and what it covers.")

    def __str__(self) -> str:
        # A Recommendation's revision is joined by a hyphen, as in P.533-14, and a year or a word by a comma.
        if self.edition == "unknown":
            return f"{self.recommendation}, {self.section}"
        joint = "-" if self.edition.isdigit() and int(self.edition) < 100 else ", "
        return f"{self.recommendation}{joint}{self.edition}, {self.section}"


class Caveat(Output):
    """Something to know before relying on a result."""

    code: str = Field(description="A stable name for the kind of warning.")
    message: str = Field(description="What the warning means for this result.")
    location: str = Field(
        default="",
        description="The place in the request, as `interferers[3].eirp_dbw`; empty for the whole of it. For a "
        "warning on a plan's own file, it is the file's name.",
    )
    # A route sets this to false where it has shown that the cause cannot change the verdict, and never to true.
    blocking: Fact[bool] = Field(
        default_factory=lambda data: data["code"] not in catalogue() or catalogue()[data["code"]].blocking,
        description="Whether the result may be better than reality. No verdict or requirement then passes, unless the "
        "request names the code in `accept`.",
    )
    accepted: Fact[bool] = Field(default=False, description="Whether the request accepts the warning.")

    def within(self, *location: str | int, label: str | None = None) -> Self:
        """The same caveat, seen from a request that holds its own at a location. A label leads its message."""
        joint = "." if location and self.location and not self.location.startswith("[") else ""
        message = self.message if label is None else f"{label}: {self.message}"
        return self.model_copy(update={"location": dotted(location) + joint + self.location, "message": message})

    def advisory(self) -> Self:
        """The same caveat, where its cause cannot change the verdict."""
        return self.model_copy(update={"blocking": False})


def once_each(caveats: Iterable[Caveat]) -> list[Caveat]:
    """The caveats without the repeats that come from warning for each azimuth or chunk."""
    return list({(one.message, one.location, one.blocking): one for one in caveats}.values())


def _open_if_any_result(schema: dict[str, Any], model: type[BaseModel]) -> None:
    """`Result` itself stands for any reply, as in a batch. Clients keep its further fields only if told of them."""
    if model is Result:
        schema["additionalProperties"] = True


class Result(Output):
    """What every reply carries."""

    model_config = ConfigDict(json_schema_extra=_open_if_any_result)

    method: Fact[Method] = Field(description="The text that the result follows.")
    supporting_methods: Fact[list[Method]] = Field(
        default_factory=list, description="Other texts that the result depends on, such as the propagation methods."
    )
    warnings: Fact[list[Caveat]] = Field(default_factory=list, description="What to know before relying on the result.")
    provenance: Fact[ProvenanceField] = None
    accepted_codes: frozenset[str] = Field(default=frozenset(), exclude=True)
    """What the request accepts, for a plan's requirements. It is not written."""

    def pass_notes(self, judged: Collection[str]) -> list[str] | None:
        """Why a check on these fields passes beside a miss in this reply; None to look for a negative `Margin`."""
        return None

    def summary_notes(self) -> list[str]:
        """What a plan's report says of this reply, whatever the verdict."""
        return []


class Part(Output):
    """A line of a stream, which tells the progress. Any further field holds the next rows of the column of its name."""

    done: int = Field(description="Number of rows or checks that are done.")
    total: int = Field(description="Total number of rows or checks.")


class Finding(Output):
    """One value compared with one limit."""

    field: str = Field(description="The field of the reply that is judged.")
    bound: Bound = Field(description="The kind of limit.")
    limit: Fact[bool | float | str] = Field(description="The limit, in the unit of the field.")
    value: Fact[bool | float | str | None] = Field(
        description="Value of the field; the worst one if the field has several."
    )
    margin: Fact[float | None] = Field(
        description="How far the value is inside the limit; negative when it is outside."
    )
    passed: Fact[bool] = Field(description="Whether the limit is met. Exactly at the limit passes.")
    worst: str | None = Field(default=None, description="For a field with `[*]`, the element with the least margin.")
    note: str | None = Field(default=None, description="Why there is no value, or how many elements miss the limit.")

    def subject(self) -> str:
        """What it is about: its field, or of several elements the worst."""
        return self.field if self.worst is None else self.worst


class Verdict(Result):
    """A reply that judges its own result, so that a plan needs no `require` for it.

    A route gives only its findings. `verdict.concluded` adds those on worst cases and caveats, and sets `passed`.
    """

    passed: Fact[bool | None] = Field(
        default=None,
        description="Whether every limit in the request is met, and no warning blocks; null when it sets no limit.",
    )
    findings: Fact[list[Finding]] = Field(
        description="Each limit in the request with the value and the margin, and each warning that blocks."
    )
