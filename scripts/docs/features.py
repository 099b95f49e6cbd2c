"""The features under app/calculations/, each with its routes and its pages."""

import ast
import importlib
import re
from dataclasses import dataclass
from pathlib import Path

from app.calculations.core.declaration import Calculation
from scripts.docs import contents

_CALCULATIONS = contents.ROOT / "app/calculations"
_NOT_TOPICS = ("core", "shared")


@dataclass(frozen=True)
class Feature:
    """A folder of a topic, or a single module of it that declares a route."""

    path: Path
    routes: list[str]

    @property
    def topic(self) -> str:
        """The name of the folder that it is in."""
        return self.path.parent.name

    @property
    def name(self) -> str:
        """The name of its folder or module."""
        return self.path.stem

    def own_pages(self) -> list[str]:
        """The guides and the pages on standards that are named after it."""
        name = self.name.replace("_", "-")
        pattern = rf"(guides/{self.topic}|reference/standards)/{name}(-.+)?\.md"
        return sorted((page for page in contents.pages() if re.fullmatch(pattern, page)), key=len)

    def pages(self) -> list[str]:
        """Its own pages, or else the guides of its topic and the pages on standards that name one of its routes."""
        folders = (f"guides/{self.topic}/", "reference/standards/")
        mention = re.compile("|".join(rf"(`|/v1/|call ){route}`" for route in self.routes) or "(?!)")
        return self.own_pages() or [
            page for page in contents.pages() if page.startswith(folders) and mention.search(contents.text_of(page))
        ]


def features() -> list[Feature]:
    """All of them, by topic and name."""
    found = []
    for path in sorted(_CALCULATIONS.glob("*/*")):
        if path.parent.name in _NOT_TOPICS or path.stem == "common":
            continue
        if modules := sorted(path.rglob("*.py")):
            found.append(Feature(path, sorted(route for module in modules for route in _routes_in(module))))
        elif path.suffix == ".py" and (routes := _routes_in(path)):
            found.append(Feature(path, sorted(routes)))
    return found


def _routes_in(file: Path) -> list[str]:
    """The routes that a module declares. Those that it only imports have no `def` in it."""
    module = importlib.import_module(".".join(file.relative_to(contents.ROOT).with_suffix("").parts))
    statements = ast.parse(file.read_text(encoding="utf-8")).body
    defined = (getattr(module, statement.name) for statement in statements if isinstance(statement, ast.FunctionDef))
    return [member.name for member in defined if isinstance(member, Calculation)]
