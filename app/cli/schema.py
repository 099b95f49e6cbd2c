"""`radiorel schema`: the plan's JSON Schema, or the OpenAPI document."""

import json
from argparse import Namespace

from app.api.openapi import openapi_text
from app.cli.console import emit
from app.plans.schema import plan_schema


def run(arguments: Namespace) -> int:
    """Print the schema."""
    text = openapi_text() if arguments.kind == "openapi" else json.dumps(plan_schema(), indent=1) + "\n"
    emit(text, arguments.output)
    return 0
