"""`radiorel init`: writes a plan to start from."""

from argparse import Namespace
from importlib.resources import files

from app.cli.console import emit, say
from app.domain.errors import InputError


def run(arguments: Namespace) -> int:
    """Write it, unless the file exists."""
    path = arguments.plan
    if path.exists():
        raise InputError(f"{path} exists already. Name another file.")
    if path.suffix.lower() not in (".yaml", ".yml") and str(path) != "-":
        raise InputError(f"The starter plan is YAML, so name it as {path.stem or 'plan'}.yaml.")
    emit(files(__package__).joinpath("starter.yaml").read_bytes(), path)
    say(f"Wrote {path}. Edit it, then run: radiorel check {path}")
    return 0
