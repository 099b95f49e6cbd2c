"""Settings, read from RADIOREL_* environment variables."""

import os
import re
from functools import cache
from pathlib import Path

from platformdirs import user_data_path
from pydantic import Field, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict

from app.domain.errors import InputError, LimitError

ENV_PREFIX = "RADIOREL_"


class Settings(BaseSettings):
    """What an operator can change. docs/guides/operations.md says what each setting means."""

    model_config = SettingsConfigDict(env_prefix=ENV_PREFIX, env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("radiorel"))

    max_body_bytes: int = Field(default=32 * 2**20, ge=1)
    max_nesting: int = Field(default=64, ge=8, le=190)
    max_items: int = Field(default=100_000, ge=1)
    max_log_events: int = Field(default=1_000_000, ge=1)
    max_profile_points: int = Field(default=20_000, ge=3)
    max_path_points: int = Field(default=20_000_000, ge=3)
    max_hf_predictions: int = Field(default=10_000_000, ge=1)
    max_links: int = Field(default=1_000_000, ge=1)
    max_pairs: int = Field(default=50_000_000, ge=1)
    max_terrain_pairs: int = Field(default=5_000_000, ge=1)
    max_schedule_pairs: int = Field(default=2_000_000, ge=1)
    max_listed_cases: int = Field(default=500_000, ge=1)
    max_area_cells: int = Field(default=2_000_000, ge=1)

    heavy_workers: int = Field(default=2, ge=1, le=256)
    max_queue: int = Field(default=16, ge=0)
    deadline_s: float = Field(default=300, gt=0, le=86_400)
    spool_bytes: int = Field(default=2**30, ge=0)
    dask_scheduler: str | None = None

    api_keys: SecretStr | None = None
    api_keys_file: Path | None = None
    cors_origins: str = ""
    log_requests: bool = True

    def allow(self, resource: str, amount: int, is_total: bool = False) -> None:
        """Refuse an amount that is beyond its `max_` setting. Unless it is the total, it is given as a lower bound."""
        if amount > (limit := getattr(self, f"max_{resource}")):
            count = f"{amount:,}" if is_total else f"at least {amount:,}"
            raise LimitError(
                f"The request asks for {count} {resource.replace('_', ' ')}; the limit is {limit:,}. "
                f"Split it, or raise {ENV_PREFIX}MAX_{resource.upper()}."
            )

    def accepted_keys(self) -> list[str]:
        """The keys of API_KEYS and API_KEYS_FILE. Either is refused if set without a key: all could then call."""
        keys = []
        if self.api_keys:
            keys += _keys_in(self.api_keys.get_secret_value(), "API_KEYS")
        if self.api_keys_file:
            keys += _keys_in(_without_comments(self.api_keys_file), "API_KEYS_FILE")
        if not keys:
            _refuse_empty("API_KEYS", "API_KEYS_FILE")
        return keys


def _refuse_empty(*names: str) -> None:
    """Other empty settings take their defaults. An empty one for keys is most often a secret that was not filled in."""
    for variable, value in os.environ.items():
        if not value and variable.upper() in (ENV_PREFIX + name for name in names):
            raise InputError(f"{variable} is set but empty. Fill it in, or unset it to run the service without keys.")


def _keys_in(text: str, setting: str) -> list[str]:
    keys = text.replace(",", " ").split()
    if not keys or not all(key.isascii() and key.isprintable() for key in keys):
        raise InputError(f"{ENV_PREFIX}{setting}: Give at least one key, of printable ASCII characters.")
    return keys


def _without_comments(keys_file: Path) -> str:
    try:
        text = keys_file.read_text("utf-8-sig")
    except (OSError, UnicodeError) as error:
        reason = error.strerror if isinstance(error, OSError) else "it is not UTF-8"
        raise InputError(f"{ENV_PREFIX}API_KEYS_FILE: Cannot read {keys_file}: {reason}.") from None
    return re.sub(r"(?m)^\s*#.*", "", text)


@cache
def settings() -> Settings:
    """The settings of this process."""
    return Settings()
