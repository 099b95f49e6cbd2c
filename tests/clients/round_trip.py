"""Every route's examples and their replies go into a client's generated models and out again, and must not change."""

import httpx

from app.api.operations import operations
from app.calculations.core.validation import validate
from app.calculations.registry import calculations
from tests.support import example

CONSTANTS = {"relative_permittivity": 15, "conductivity_s_m": 0.005}
GROUNDS = [
    "sea_water",
    CONSTANTS,
    {"land": CONSTANTS, "water": "sea_water"},
    {"sections": [{"ground": "sea_water", "length_km": 9}]},
]
PROFILES = [{"source": "terrain"}, {"source": "flat"}, {"distance_km": [0, 1, 2, 3], "height_m": [5, 6, 7, 8]}]
# Each form of the unions that have no discriminator field.
UNIONS = [
    *({"model": "HopRequest", "value": example("degradation/hop") | {"profile": one}} for one in PROFILES),
    *({"model": "CircuitRequest", "value": example("hf/circuit") | {"ground": one}} for one in GROUNDS),
]


def examples_with_replies(url):
    """Each message with the name of its model. A route that lacks its data file replies with a Problem."""
    messages = list(UNIONS)
    for operation in operations().values():
        for request in operation.examples.values():
            reply = httpx.post(f"{url}/v1/{operation.name}", json=request, timeout=120)
            assert reply.status_code in (200, 503), reply.text
            reply_model = operation.reply.__name__ if reply.is_success else "Problem"
            messages.append({"model": operation.request.__name__, "value": request, "request_of": operation.name})
            messages.append({"model": reply_model, "value": reply.json()})
    for calculation in calculations().values():
        if calculation.verb == "GET":
            reply = httpx.get(f"{url}/v1/{calculation.name}", timeout=120).raise_for_status()
            messages.append({"model": calculation.reply.__name__, "value": reply.json()})
    return messages


def check_round_trip(messages, echoes, language):
    changed = [
        message["model"]
        for message, echo in zip(messages, echoes, strict=True)
        if _meaning(message, echo) != _meaning(message, message["value"])
    ]
    assert not changed, f"{language} changes {changed}"


def _meaning(message, value):
    if "request_of" in message:
        value = validate(operations()[message["request_of"]].request, value).model_dump(exclude_unset=True)
    return _plain(value)


def _plain(value):
    """Clients differ in whether they write nulls and empty collections, and in how they write UTC."""
    if isinstance(value, dict):
        return {key: _plain(member) for key, member in value.items() if member not in (None, [], {})}
    if isinstance(value, list):
        return [_plain(member) for member in value]
    return value.replace("+00:00", "Z") if isinstance(value, str) else value
