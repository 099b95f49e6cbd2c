"""The pages of docs/, arranged by their folders."""

import re
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from typing import TypeAlias

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
INDEX = "index.md"
UPGRADING = "upgrading.md"
"""It keeps its released path, and is listed among the guides."""
_SECTIONS = ("tutorials", "guides", "reference")

Tree: TypeAlias = dict[str, "Tree | str"]
"""A folder's title leads to its content, and a page's file name to its path within docs/."""


def pages() -> list[str]:
    """The path within docs/ of each page but the index."""
    return sorted({page.relative_to(DOCS).as_posix() for page in DOCS.rglob("*.md")} - {INDEX})


def text_of(page: str) -> str:
    """A page's Markdown."""
    return (DOCS / page).read_text(encoding="utf-8")


def link_to(page: str) -> str:
    """A link from the index, labelled with the page's title."""
    title = re.search(r"^# (.+)$", text_of(page), flags=re.MULTILINE)
    if title is None:
        raise ValueError(f"docs/{page} has no title. Start it with '# Title'.")
    return f"[{title[1]}]({page})"


def title_of_folder(folder: str) -> str:
    """A folder's name as a heading."""
    return "HF" if folder == "hf" else folder.capitalize()


def tree_of(paths: Iterable[str]) -> Tree:
    """Tutorials, guides and reference. Within a folder, its pages come before its subfolders."""
    tree: Tree = {}
    for path in sorted(map(PurePosixPath, paths), key=_order):
        branch = tree
        for folder in _folders_of(path):
            branch = branch.setdefault(title_of_folder(folder), {})
        branch[path.name] = str(path)
    return tree


def _folders_of(path: PurePosixPath) -> tuple[str, ...]:
    return ("guides",) if str(path) == UPGRADING else path.parent.parts


def _order(path: PurePosixPath) -> tuple[int, tuple[str, ...], list[str]]:
    folders = _folders_of(path)
    if not folders or folders[0] not in _SECTIONS:
        raise ValueError(f"Move docs/{path} into one of these folders: {', '.join(_SECTIONS)}.")
    # Numbers are padded, so that p452 comes before p1546.
    name = [part.zfill(5) if part.isdigit() else part for part in re.split(r"(\d+)", path.stem)]
    return _SECTIONS.index(folders[0]), folders, name
