"""The public surface, and what in a new one would break a program written against an old one.

After a release has added to the surface: python -m tests.promises.surface
"""

import argparse
import json
import sys

from app.api.bodies.multipart import FORM
from app.api.openapi.document import HIDDEN_UNION
from app.calculations.core.unset import DEFAULT
from app.cli.arguments import command_parser
from app.settings import Settings
from tests.support import ROOT, openapi_document

BASELINE = ROOT / "openapi/baseline.json"
_PROSE = ("description", "summary", "examples", "title")
# What the models declare, and the document keeps from generators, is promised all the same.
_HIDDEN = {DEFAULT: "default", HIDDEN_UNION: "anyOf"}
_LOWER, _UPPER = (
    ("minimum", "exclusiveMinimum", "minItems", "minLength"),
    ("maximum", "exclusiveMaximum", "maxItems", "maxLength"),
)


def _without_prose(value, names=False):
    if isinstance(value, dict):
        kept = {_HIDDEN.get(key, key): one for key, one in value.items() if names or key not in _PROSE}
        return {key: _without_prose(one, key == "properties" and not names) for key, one in kept.items()}
    return [_without_prose(one) for one in value] if isinstance(value, list) else value


def _commands(parser, prefix="radiorel"):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, command in action.choices.items():
                yield from _commands(command, f"{prefix} {name}")
        else:
            for flag in action.option_strings or [action.dest]:
                yield from (f"{prefix} {flag} {choice}".strip() for choice in action.choices or [""])


def surface():
    """The OpenAPI document without its prose, with the commands and the settings."""
    return _without_prose(openapi_document()) | {
        "x-names": [*_commands(command_parser()), *(f"setting {name}" for name in Settings.model_fields)]
    }


def breaks(old, new):
    """A sentence for each break."""
    found = [f"{name} is gone" for name in old["x-names"] if name not in new["x-names"]]
    for path, verbs in old["paths"].items():
        for verb, was in verbs.items():
            if (now := new["paths"].get(path, {}).get(verb)) is None:
                found.append(f"{verb} {path} is gone")
                continue
            for is_request in (True, False):
                before, after = _messages(was, is_request), _messages(now, is_request)
                for kind, schema in before.items():
                    where = f"{path} {'request' if is_request else 'reply'} {kind}"
                    compare = _Comparison(old, new, is_request, has_defaults=kind != FORM)
                    found += compare(schema, after[kind], where) if kind in after else [f"{where} is gone"]
    problem = {"$ref": "#/components/schemas/Problem"}
    return found + _Comparison(old, new, False)(problem, problem, "problem")


def _messages(operation, is_request):
    success = min(operation["responses"])  # 200, or 202 for a job.
    message = operation.get("requestBody", {}) if is_request else operation["responses"][success]
    parameters = {one["name"]: one["schema"] for one in operation.get("parameters", []) if is_request}
    return {kind: one.get("schema", {}) for kind, one in message.get("content", {}).items()} | parameters


def _default(schema):
    """FastAPI leaves every null out of its document."""
    value = schema.get("default")
    return {key: one for key, one in value.items() if one is not None} if isinstance(value, dict) else value


class _Comparison:
    """A request must take all that it took. A reply must hold all that it held, and no other types."""

    def __init__(self, old, new, is_request, has_defaults=True):
        self.has_defaults = has_defaults  # Those of a form were only what Swagger UI showed; the service used none.
        self.documents, self.is_request, self.open = (old, new), is_request, set()

    def __call__(self, old, new, where):
        if not old and not self.is_request:
            return []  # Nothing was said of this reply.
        pair = old.get("$ref"), new.get("$ref")
        if pair in self.open:
            return []
        self.open |= {pair} if all(pair) else set()
        olds, news = (
            self._alternatives(one, document) for one, document in zip((old, new), self.documents, strict=True)
        )
        if self.is_request:
            tries = [[self._single(was, now, where) for now in news] for was in olds]
        else:
            tries = [[self._single(was, now, where) for was in olds] for now in news]
        self.open.discard(pair)
        return [sentence for one in tries for sentence in min(one, key=len)]

    def _alternatives(self, schema, document):
        if "$ref" in schema:
            return self._alternatives(document["components"]["schemas"][schema["$ref"].rpartition("/")[2]], document)
        members = schema.get("anyOf") or schema.get("oneOf")
        return [one for member in members for one in self._alternatives(member, document)] if members else [schema]

    def _single(self, old, new, where):
        if old.get("type") != new.get("type"):
            return [f"{where} has another type"]
        found = [f"{where} {reason}" for reason in (self._narrowed(old, new) if self.is_request else ())]
        for name, schema in old.get("properties", {}).items():
            now = new.get("properties", {}).get(name)
            found += [f"{where}.{name} is gone"] if now is None else self(schema, now, f"{where}.{name}")
            had_default = self.is_request and self.has_defaults and "default" in schema
            if now is not None and had_default and _default(schema) != _default(now):
                found.append(f"{where}.{name} has another default")
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                found += self(old[key], new[key], f"{where}[]")
        return found

    @staticmethod
    def _narrowed(old, new):
        words = [one.get("enum", [one["const"]] if "const" in one else None) for one in (old, new)]
        if words[1] is not None and (words[0] is None or not set(words[0]) <= set(words[1])):
            yield "takes fewer words"
        yield from (f"now requires {name}" for name in new.get("required", []) if name not in old.get("required", []))
        yield from (f"has a tighter {key}" for key in _LOWER if new.get(key, -1e308) > old.get(key, -1e308))
        yield from (f"has a tighter {key}" for key in _UPPER if new.get(key, 1e308) < old.get(key, 1e308))


if __name__ == "__main__":
    if BASELINE.exists() and (broken := breaks(json.loads(BASELINE.read_text()), surface())):
        sys.exit("\n".join(broken))
    BASELINE.write_text(
        json.dumps(surface(), separators=(",", ":"))
        .replace('"/v1/', '\n"/v1/')
        .replace('},"type":"object"},', '},"type":"object"},\n')
        + "\n"
    )
