"""Every caveat, citation and number is declared, so that nothing passes for want of a declaration."""

import ast
import re

import pytest

from app.calculations.core.basis import Proviso
from app.calculations.core.catalogue import catalogue, codes_by_name
from app.calculations.core.citations import cite, texts
from app.calculations.core.fields import check_field, field_of
from app.calculations.core.input_checks import WithAccept
from app.calculations.core.models import Verdict
from app.calculations.core.provisos import basis_of
from app.calculations.core.shapes import shape_of
from app.calculations.core.validation import validate
from app.calculations.registry import calculations, find
from tests.support import ROOT, run

REPLIES = {calculation.reply for calculation in calculations().values()}
MODELS = sorted({model for reply in REPLIES for model in shape_of(reply).models()}, key=lambda model: model.__name__)
EXAMPLES = [(name, title) for name, calculation in calculations().items() for title in calculation.examples]


def calls_of(name):
    for path in (ROOT / "app").rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(source)) if f"{name}(" in source else ():
            if isinstance(node, ast.Call) and getattr(node.func, "id", None) == name:
                yield path, node


def leaves(shape, field=""):
    """Each field that a plan could name, with its shape."""
    yield field, shape
    for name in shape.names():
        yield from leaves(shape.child(name), f"{field}.{name}" if field else name)
    if shape.child(0):
        yield from leaves(shape.child(0), f"{field}[*]")
    elif not shape.names() and shape.child("any_key"):
        yield from leaves(shape.child("any_key"), f"{field}.any_key")


def is_number(shape):
    return any(shape.takes(kind) for kind in (float, int, bool))


@pytest.mark.parametrize("reply", sorted(REPLIES, key=lambda reply: reply.__name__), ids=lambda reply: reply.__name__)
def test_every_number_declares_its_basis(reply):
    numbers = [field for field, shape in leaves(shape_of(reply)) if is_number(shape)]
    assert numbers
    assert [field for field in numbers if not any(vars(basis_of(reply, field)).values())] == []


def test_every_proviso_names_a_number_and_known_codes():
    declared = {
        one for model in MODELS for field in model.model_fields.values() for one in field.metadata
        if isinstance(one, Proviso)
    }  # fmt: skip
    resolved = set()
    for reply in REPLIES:
        for field, shape in leaves(shape_of(reply)):
            for applied in basis_of(reply, field).provisos if is_number(shape) else ():
                if applied.steps:
                    check_field(field_of(applied.steps), reply)
                    resolved.add(applied.proviso)
    assert {one for one in declared if one.field is not None} == resolved
    assert all(one.codes and set(one.codes) <= set(catalogue()) for one in declared)


def test_every_code_in_the_source_is_in_the_catalogue():
    codes = [one.value for _, call in calls_of("Caveat") for one in call.keywords if one.arg == "code"]
    named = {code.value for code in codes if isinstance(code, ast.Constant)}
    assert len(named) > 100
    assert named <= set(catalogue())


def test_only_the_catalogues_say_what_blocks_and_what_is_cited():
    assert [path.name for path, call in calls_of("Caveat") if any(one.arg == "blocking" for one in call.keywords)] == []
    assert [path.name for path, _ in calls_of("Method")] == ["citations.py"]


@pytest.mark.usefixtures("with_data")
@pytest.mark.parametrize(("name", "title"), [one for one in EXAMPLES if issubclass(find(one[0]).reply, Verdict)])
def test_no_route_sets_its_own_verdict(name, title):
    calculation = find(name)
    assert calculation(validate(calculation.request, calculation.examples[title])).passed is None


def test_no_released_code_is_gone():
    lists = (ROOT / "tests/promises/stored").glob("*/warning-codes.txt")
    released = {code for path in lists for code in path.read_text().split()}
    assert released
    assert released <= set(codes_by_name())


@pytest.mark.parametrize("code", catalogue())
def test_a_code_has_a_meaning_and_a_remedy(code):
    assert re.fullmatch(r"[a-z][a-z0-9_]+", code)
    assert catalogue()[code].meaning.endswith(".")
    assert catalogue()[code].remedy.endswith(".")


@pytest.mark.parametrize("key", texts())
def test_a_second_hand_text_names_its_source(key):
    method = cite(key, "§ 1")
    assert method.source is not None
    assert method.source != "second_hand" or method.source_note


def test_every_request_takes_accept():
    posted = [calculation for calculation in calculations().values() if calculation.verb == "POST"]
    assert [one.name for one in posted if not issubclass(one.request, WithAccept)] == []


@pytest.mark.usefixtures("with_data")
@pytest.mark.parametrize(("name", "title"), EXAMPLES)
def test_an_example_gets_no_blocking_caveat(name, title):
    reply = run(name, calculations()[name].examples[title])
    assert [one["code"] for one in reply["warnings"] if one["blocking"]] == []
