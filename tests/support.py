"""What the tests share."""

import json
import os
from pathlib import Path

import pytest

from app.calculations.core.validation import validate
from app.calculations.core.work import admit
from app.domain.errors import RefusalError

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir() and not os.environ.get("REQUIRE_SHARED"),
    reason="needs the reference material in ../shared",
)


def run(calculation, request):
    """A calculation's reply to plain data, as the JSON that a client would get."""
    validated = validate(calculation.request, request)
    admit([validated.work()])
    return json.loads(calculation(validated).model_dump_json())


def refusal(calculation, request):
    """The first fault of a request that must be refused."""
    with pytest.raises(RefusalError) as caught:
        run(calculation, request)
    return caught.value.faults[0]


def read_cases(path):
    """The cases of a JSON Lines file."""
    return [json.loads(line) for line in Path(path).read_text(encoding="utf-8").splitlines()]


def assert_agrees(got, expected, tolerance, where="reply"):
    """Everything that is expected is in the reply, numbers within the tolerance."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert key in got, f"{where}.{key} is missing"
            assert_agrees(got[key], value, tolerance, f"{where}.{key}")
    elif isinstance(expected, list):
        assert len(got) == len(expected), where
        for index, value in enumerate(expected):
            assert_agrees(got[index], value, tolerance, f"{where}[{index}]")
    elif type(expected) in (int, float):
        assert got == pytest.approx(expected, abs=tolerance, rel=0), where
    else:
        assert got == expected, where
