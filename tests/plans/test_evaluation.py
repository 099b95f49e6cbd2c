import jsonschema
import pytest
from pytest import approx

from app.formats.files import parse_document
from app.plans.coercion import plan_data
from tests.support import ROOT, example

PATH = {"calculation": "reliability/path", "input": {"receptions_percent": [90, 80]}}
CHANNEL = {
    "calculation": "availability/channel",
    "input": {"components": [{"availability_percent": percent} for percent in (99.9, 99.2, 99.4)]},
}
QUIET_LOG = {"calculation": "availability/interruptions", "input": example("availability/interruptions", events=[])}


@pytest.fixture
def check(client):
    def post(body, require=None):
        checks = [
            {"id": "a"} | body | {"require": require},
            {"id": "b"} | PATH | {"require": {"lower_percent": {"min": 1}}},
        ]
        report = client.post("/v1/plans/check", json={"version": 1, "checks": checks}).json()
        first, other = report["checks"]
        assert other["status"] == "passed"
        assert report["passed"] == (first["status"] == "passed")
        return first

    return post


@pytest.mark.parametrize(
    ("limits", "status", "margin"),
    [({"min": 70}, "passed", 2), ({"min": 72}, "passed", 0), ({"max": 72}, "passed", 0), ({"max": 71}, "failed", -1),
     ({"equals": 72}, "passed", 0), ({"equals": 75}, "failed", -3)],
)  # fmt: skip
def test_margins(check, limits, status, margin):
    result = check(PATH, {"lower_percent": limits})
    assert (result["status"], result["findings"][0]["margin"]) == (status, approx(margin))


def test_the_worst_element_is_named(check):
    (finding,) = check(CHANNEL, {"components[*].availability_percent": {"min": 99.5}})["findings"]
    assert (finding["worst"], finding["value"]) == ("components[1].availability_percent", 99.2)
    assert finding["note"] == "2 of 3 elements miss it."


def test_null_and_an_empty_list_meet_nothing(check):
    assert check(CHANNEL, {"components[*].name": {"equals": "x"}})["status"] == "failed"
    assert check(QUIET_LOG, {"interruptions[*].duration_s": {"max": 5}})["status"] == "failed"


def test_a_calculations_own_verdict_counts(check):
    missed = CHANNEL | {"input": CHANNEL["input"] | {"objective_percent": 99}}
    assert check(missed)["findings"][0]["margin"] == approx(-0.5)
    assert check(missed, {"availability_percent": {"min": 90}})["status"] == "failed"
    assert check(missed, {"passed": {"equals": False}})["status"] == "passed"


@pytest.mark.parametrize(
    ("body", "require", "word"),
    [
        (PATH, None, "never fail"),
        (CHANNEL, {}, "never fail"),
        (PATH, {"lower_percnt": {"min": 1}}, "'lower_percent'"),
        (PATH, {"lower_percent": {}}, "min, max or equals"),
        (PATH, {"lower_percent": {"min": True}}, "number"),
        (PATH, {"lower_percent": {"equals": True}}, "cannot be compared"),
        (PATH, {"lower_percent[*]": {"min": 1}}, "not a list"),
        (PATH, {"method.edition": {"min": 1}}, "cannot be compared"),
        (CHANNEL, {"components": {"min": 1}}, "[*]"),
        (CHANNEL, {"components[3].availability_percent": {"min": 1}}, "3 elements"),
        (QUIET_LOG, {"interruptions[*].length": {"max": 5}}, "no field"),
        (PATH | {"calculation": "reliability/pat"}, None, "'reliability/path'"),
    ],
)
def test_checks_that_cannot_be_evaluated(check, body, require, word):
    result = check(body, require)
    assert result["status"] == "error"
    assert word in result["errors"][0]["message"]


@pytest.mark.parametrize(
    "plan", [{"version": 1, "checks": []}, {"version": 2, "checks": [{}]}, {"version": True, "checks": [{}]}, []]
)
def test_plans_that_cannot_be_evaluated(client, plan):
    assert client.post("/v1/plans/check", json=plan).status_code == 422


def test_the_schema_accepts_the_examples_and_knows_each_input(client):
    validator = jsonschema.Draft202012Validator(client.get("/v1/plans/schema").json())
    for path in (ROOT / "examples").glob("*.yaml"):
        validator.validate(plan_data(parse_document(path.read_bytes(), str(path))))
    assert not validator.is_valid({"version": 1, "checks": [{"id": "a"} | PATH | {"input": {"receptions": [1]}}]})
