"""What a result depends on besides its request. A cluster's workers must match their client in it."""

import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import app
from app.datasets import store
from app.domain.wording import first_few
from app.settings import ENV_PREFIX, settings

_MAX_NAMED = 5


@dataclass(frozen=True)
class Installation:
    """One machine's radiorel."""

    version: str
    code: str
    """The digest of the modules, since two checkouts can differ under one version number."""
    files: dict[str, str]
    """The digest of each data file, by its name."""
    max_profile_points: int
    """The one limit that shapes a result: an audit sets aside a pair whose profile would be longer."""

    @classmethod
    def here(cls) -> "Installation":
        """That of this process, with the data files as they are at this moment."""
        return cls(app.__version__, code_digest(), store.digests(), settings().max_profile_points)

    def digest(self) -> str:
        """Equal for equal installations."""
        return hashlib.sha256(repr(self).encode()).hexdigest()

    def difference_from(self, ours: "Installation") -> str | None:
        """How this one differs from ours, in a sentence."""
        if self.version != ours.version:
            return f"It has radiorel {self.version}, and this is {ours.version}."
        if self.code != ours.code:
            return f"It has another build of radiorel {self.version}: the code differs."
        if self.max_profile_points != ours.max_profile_points:
            return f"Its {ENV_PREFIX}MAX_PROFILE_POINTS is {self.max_profile_points}, not {ours.max_profile_points}."
        names = sorted(name for name in self.files | ours.files if self.files.get(name) != ours.files.get(name))
        if not names:
            return None
        details = [self._about_file(name, ours) for name in names]
        return f"It has different data files: {first_few(details, _MAX_NAMED, '; ')}."

    def _about_file(self, name: str, ours: "Installation") -> str:
        if name not in self.files:
            return f"it lacks {name}"
        return f"its {name} differs" if name in ours.files else f"it has the extra file {name}"


@cache
def code_digest() -> str:
    """The SHA-256 of all of radiorel's modules."""
    root = Path(app.__file__).parent
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py")):
        # Git may give a checkout on Windows other line ends.
        digest.update(name.encode() + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
