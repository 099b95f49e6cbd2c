"""The names of the installed registers, and of their files."""

import json
import re
import zlib
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from app.datasets import directory
from app.domain.errors import InputError

FOLDER = "registers"
_SUFFIX = ".npz"
_NAME = re.compile(r"[a-z0-9][a-z0-9._-]{0,63}")
"""Without capitals, which some file systems do not tell apart."""


def installed_names() -> list[str]:
    """The files of the registers."""
    return directory.names_in(FOLDER, _SUFFIX)


def installed() -> dict[str, str]:
    """The file of each register, by the register's name."""
    return {file.removeprefix(f"{FOLDER}/").removesuffix(_SUFFIX): file for file in installed_names()}


def file_for(name: str) -> str:
    """Where to install a register."""
    if not _NAME.fullmatch(name):
        raise InputError(
            f"{name[:80]!r} cannot name a register. Use up to 64 small letters, digits, dots, hyphens and underscores, "
            "starting with a letter or a digit."
        )
    return f"{FOLDER}/{name}{_SUFFIX}"


def find(name: str) -> str:
    """The file of an installed register. The name is only looked up, and never becomes part of a path."""
    files = installed()
    if name not in files:
        known = f"Installed: {', '.join(files)}." if files else "None is installed."
        message = f"Unknown register {name[:80]!r}. {known} To install one: radiorel data add FILE --register NAME."
        raise InputError(message, code="unknown_register")
    return files[name]


def source_digests(names: Iterable[str]) -> dict[str, str]:
    """The SHA-256 of each file that a register among these was read from, as `registers/NAME.npz/FILE`."""
    return {
        f"{name}/{file}": digest
        for name in names
        if name.startswith(f"{FOLDER}/")
        for file, digest in _sources(name, directory.version_read(name)).items()
    }


@lru_cache(maxsize=64)
def _sources(name: str, version: directory.Version) -> dict[str, str]:
    """Empty for a register that is damaged, or has been replaced since that version."""
    if version is None:
        return {}
    try:
        with Path(str(version[0])).open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            sources = dict(json.loads(arrays["head"].tobytes())["sources"])
    except (OSError, EOFError, ValueError, KeyError, BadZipFile, zlib.error):
        return {}
    return sources if directory.versions_of(name)[name] == version else {}
