"""Quantities with their physical bounds. A field adds its description; for other bounds it uses plain `float`."""

from typing import Annotated

from pydantic import BeforeValidator, Field


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


WHOLE = BeforeValidator(_whole)
"""Lets an integer be written as 7.0, as JSON Schema does: `Annotated[int, Field(ge=1, le=12), WHOLE]`."""

Decibels = Annotated[float, Field(ge=-500, le=500)]
Spread = Annotated[float, Field(ge=0, le=100)]
Percent = Annotated[float, Field(ge=0, le=100)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=360)]
Bandwidth = Annotated[float, Field(ge=1e-3, le=1e12)]
Name = Annotated[str, Field(min_length=1, max_length=200)]
