"""Which radiorel and which data files produced a reply."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field

from app import __version__
from app.datasets.digests import digests_of
from app.datasets.registers import source_digests


class Provenance(BaseModel):
    """A version of radiorel, and data files."""

    model_config = ConfigDict(extra="forbid", defer_build=True)

    version: str = Field(description="Version of radiorel.")
    data_sha256: dict[str, str] = Field(description="SHA-256 digest of each data file, by the file's name.")

    @classmethod
    def of(cls, names: Iterable[str]) -> Self:
        """This radiorel, with these files and those that their registers were read from."""
        digests = digests_of(names)
        return cls(version=__version__, data_sha256=digests | source_digests(digests))

    @classmethod
    def joined(cls, parts: Sequence["Provenance | None"]) -> Self | None:
        """That of several replies. Where they differ, as replicas may, a value lists each variant."""
        known = [part for part in parts if part is not None]
        if not known:
            return None
        names = sorted({name for part in known for name in part.data_sha256})
        return cls(
            version=_variants(part.version for part in known),
            data_sha256={name: _variants(part.data_sha256.get(name, "") for part in known) for name in names},
        )


def _variants(values: Iterable[str]) -> str:
    return " ".join(sorted({variant for value in values for variant in value.split()}))


ProvenanceField = Annotated[
    Provenance | None,
    Field(
        exclude_if=lambda value: value is None,
        description="The version of radiorel and the data files that were used. A batch or a plan has it once, for "
        "the whole.",
    ),
]
