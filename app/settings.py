"""Settings, read from RADIOREL_* environment variables."""

from functools import cache
from pathlib import Path

from platformdirs import user_data_path
from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict

ENV_PREFIX = "RADIOREL_"


class Settings(BaseSettings):
    """What an operator can change."""

    model_config = SettingsConfigDict(env_prefix=ENV_PREFIX, env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("radiorel"))

    max_body_bytes: int = Field(default=32 * 2**20, ge=1)
    max_nesting: int = Field(default=64, ge=8, le=190)
    max_items: int = Field(default=100_000, ge=1)
    max_log_events: int = Field(default=1_000_000, ge=1)
    max_profile_points: int = Field(default=20_000, ge=3)
    max_path_points: int = Field(default=20_000_000, ge=3)
    max_hf_predictions: int = Field(default=10_000_000, ge=1)


@cache
def settings() -> Settings:
    """The settings of this process."""
    return Settings()
