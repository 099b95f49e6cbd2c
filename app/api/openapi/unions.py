"""Lets generated clients tell apart the objects of a union that has no discriminator field."""

from typing import Any

# Java's client ignores unknown fields and does not ask for required ones, so it finds that every object fits. No
# keyword of JSON Schema changes that. But its generator puts this text before a field, where a method may stand.
_JAVA_GUARD = (
    "@com.fasterxml.jackson.annotation.JsonAnySetter private void rejectOtherForms(String name, Object value) "
    '{{ if (name.matches("{names}")) throw new IllegalArgumentException(name); }}'
)


def separate_unions(node: Any, schemas: dict[str, Any]) -> None:
    """Amend each such union within a part of the document. What the schema accepts stays the same."""
    if isinstance(node, dict) and "oneOf" in node and "discriminator" not in node:
        _separate(node["oneOf"], schemas)
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            separate_unions(child, schemas)


def _separate(members: list[dict[str, Any]], schemas: dict[str, Any]) -> None:
    def resolved(member: dict[str, Any]) -> Any:
        return schemas.get(member.get("$ref", "").rpartition("/")[2], member)

    objects = [one for one in map(resolved, members) if "properties" in one]
    if len(objects) < 2:
        return
    # Python's client takes the first object whose required fields are there, so one that requires none comes last.
    members.sort(key=lambda member: resolved(member) in objects and "required" not in resolved(member))
    telling = {name for one in objects for name in one.get("required", one["properties"])}
    for one in objects:
        names = "|".join(sorted(telling - one["properties"].keys()))
        field = next(iter(one["properties"].values()))
        # The generator reads "X or null" as X alone, without the extensions of the whole.
        field.get("anyOf", [field])[0]["x-field-extra-annotation"] = _JAVA_GUARD.format(names=names)
