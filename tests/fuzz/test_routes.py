"""Generated requests to every route. FUZZ_EXAMPLES and FUZZ_SEED make a longer or another run."""

import json
import math
import os
import random
import warnings

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from app.api.operations import operations
from app.api.replies.negotiation import forms_of
from app.calculations.registry import calculations
from tests.fuzz.replies import assert_sound
from tests.support import answer, openapi_document, running_service

EXAMPLES, SEED = int(os.environ.get("FUZZ_EXAMPLES", "4")), int(os.environ.get("FUZZ_SEED", "1"))
ROUTES = [(path, verb) for path, verbs in openapi_document()["paths"].items() for verb in verbs]
SMALL = {"max_hf_predictions": 50_000, "max_path_points": 500_000}


@pytest.fixture(scope="module")
def schema(full_data_dir):
    with running_service(data_dir=full_data_dir, heavy_workers=1, **SMALL) as (url, _):
        loaded = schemathesis.openapi.from_url(f"{url}/openapi.json", timeout=120)
        loaded.config.generation.update(with_security_parameters=False)
        yield loaded


@pytest.mark.parametrize("mode", list(schemathesis.GenerationMode), ids=lambda mode: mode.value)
@pytest.mark.parametrize(("path", "verb"), ROUTES)
def test_schemathesis(schema, path, verb, mode):
    if verb != "post" and mode.is_negative:
        mode = schemathesis.GenerationMode.POSITIVE

    @seed(SEED)
    @settings(
        max_examples=EXAMPLES,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(schema[path][verb].as_strategy(generation_mode=mode))
    def holds(case):
        reply = case.call(timeout=120)
        assert_sound(reply.status_code, reply.headers["content-type"][0], reply.content)
        case.validate_response(
            reply, checks=[status_code_conformance, content_type_conformance, response_schema_conformance]
        )

    holds()


def shaken(value, draw, chance):
    """The same request with some numbers moved, so that it gets past validation far more often than a generated one."""
    if isinstance(value, dict):
        return {key: shaken(member, draw, chance) for key, member in value.items()}
    if isinstance(value, list):
        return [shaken(member, draw, chance / 3) for member in value]
    if type(value) not in (int, float) or draw.random() > chance:
        return value
    edges = [0, 1, -1, 1e-9, 0.001, 50, 90, -90, 100, 180, -180, 500, -500, 1000, math.nextafter(value, 0)]
    return draw.choice([draw.choice(edges), value * draw.uniform(0, 2), value * 10 ** draw.uniform(-4, 4)])


@pytest.mark.parametrize("name", [name for name, one in calculations().items() if one.examples])
def test_examples_with_their_numbers_moved(with_data, configure, name):
    configure(**SMALL)
    draw, operation = random.Random(f"{name} {SEED}"), operations()[name]
    for index in range(8 * EXAMPLES):
        request = shaken(draw.choice(list(operation.examples.values())), draw, 0.2)
        form = draw.choice(forms_of(operation)) if index % 8 == 0 else "json"
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            reply = answer(name, json.dumps(request).encode(), form)
        content = reply.body
        assert b"no_finite_result" not in content, request
        assert reply.status != 500, (form, request)
        assert_sound(reply.status, reply.media_type, content)
