"""The entry point of the `radiorel` command. It is installed as `radiorel_launcher`, beside the package.

The package is named `app`, as those of many projects are, and theirs may come first on the import path.
"""

import sys
from importlib.machinery import PathFinder
from pathlib import Path


def main() -> int:
    """Run the command. Worker and server processes inherit the import path."""
    sys.path.sort(key=_has_another_app)  # A stable sort: those entries move to the end, and none is lost.
    from app.cli.main import main as run

    return run()


def _has_another_app(entry: str) -> bool:
    spec = PathFinder.find_spec("app", [entry])
    if spec is None or spec.origin is None:  # A folder without __init__.py never hides a package.
        return False
    return not Path(spec.origin).with_name("radiorel.marker").is_file()
