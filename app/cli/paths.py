"""File names on the command line, which mean the same under every shell and system."""

import glob
from collections.abc import Iterable
from pathlib import Path


def user_path(text: str) -> Path:
    """A path in which a backslash separates folders, unless a file has just that name."""
    if "\\" in text and not _exists(Path(text)):
        return Path(text.replace("\\", "/"))
    return Path(text)


def expanded(paths: Iterable[Path]) -> list[Path]:
    """The files that some paths name. Windows shells leave `*`, `?` and `**` to the program.

    A pattern that matches nothing stays, so that it is reported as a file that cannot be read.
    """
    files = []
    for path in paths:
        matches = _matches(path)
        files.extend(matches if matches else [path])
    return files


def _matches(path: Path) -> list[Path]:
    if _exists(path):
        return [path]
    # Brackets stand in real names, such as "links [old]", and Windows gives them no meaning.
    pattern = str(path).replace("[", "[[]")
    found = (Path(name) for name in sorted(glob.glob(pattern, recursive=True)))  # noqa: PTH207 (may be absolute)
    # Excel keeps a lock file named ~$links.xlsx beside a workbook that is open.
    return [one for one in found if one.is_file() and not one.name.startswith("~$")]


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False
