"""MkDocs hooks: they add the field reference, and derive the navigation from the folders."""

import re
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

from app.api.operations import operations
from scripts.docs.contents import INDEX, Tree, tree_of
from scripts.docs.fields import field_pages, page_of


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the pages that are not committed, and list all pages in the navigation."""
    for path, text in field_pages().items():
        files.append(File.generated(config, path, content=text))
    paths = [file.src_uri for file in files.documentation_pages() if file.src_uri != INDEX]
    config.nav = [{"Index": INDEX}, *_navigation(tree_of(paths))]
    return files


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    """In the index, link each route to its fields."""
    if page.file.src_uri != INDEX:
        return markdown
    return re.sub(r"(?<=[|,] )`([\w/-]+)`", _linked, markdown)


def _linked(code: re.Match[str]) -> str:
    return f"[{code[0]}]({page_of(code[1])})" if code[1] in operations() else code[0]


def _navigation(tree: Tree) -> list[Any]:
    return [entry if isinstance(entry, str) else {title: _navigation(entry)} for title, entry in tree.items()]
