"""Settings, read from RADIOREL_* environment variables."""

import os
import re
from functools import cache
from itertools import zip_longest
from pathlib import Path

from platformdirs import user_data_path, user_state_path
from pydantic import Field, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict

from app.domain.errors import InputError, LimitError

ENV_PREFIX = "RADIOREL_"


class Settings(BaseSettings):
    """What an operator can change. `make docs` writes docs/reference/settings.md from it."""

    model_config = SettingsConfigDict(env_prefix=ENV_PREFIX, env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(
        default_factory=lambda: user_data_path("radiorel"),
        description="Folder of the installed data files. The default is the user's data folder, such as "
        "`~/.local/share/radiorel`.",
    )

    max_body_bytes: int = Field(
        default=32 * 2**20,
        ge=1,
        description="Most bytes in a request body (32 MiB), after gzip is unpacked and YAML aliases are expanded. "
        "A gzipped CSV series may unpack to 16 times this.",
    )
    max_nesting: int = Field(default=64, ge=8, le=190, description="Most levels of nesting in JSON or YAML.")
    max_items: int = Field(default=100_000, ge=1, description="Most items in a batch, or checks in a plan.")
    max_log_events: int = Field(default=1_000_000, ge=1, description="Most log events, samples and telex errors.")
    max_samples: int = Field(default=5_000_000, ge=1, description="Most samples in columns, or in large CSV files.")
    max_profile_points: int = Field(default=20_000, ge=3, description="Most points in one terrain profile.")
    max_path_points: int = Field(
        default=20_000_000,
        ge=3,
        description="Most points in all profiles together. Other work on paths counts as the points that take as "
        "long: a radial of n points as 10n + n²/25, one distance of P.528 or P.619 as 900, and a rain "
        "scatter path as 368,640. A simulated station's path adds 500, and a study's adds 1000 for each criterion. "
        "A corner of a deployment's polygon counts as 100.",
    )
    max_hf_predictions: int = Field(
        default=10_000_000,
        ge=1,
        description="Most HF predictions: hours × frequencies × receivers × transmitters. An output line of an "
        "ITURHFProp deck counts once for every six columns, and a section of ground as 100 for each frequency.",
    )
    max_links: int = Field(
        default=1_000_000,
        ge=1,
        description="Most register rows and proposed links. In an assignment, a link counts as 10 for each channel "
        "and polarisation that it may have.",
    )
    max_pairs: int = Field(
        default=50_000_000,
        ge=1,
        description="Most pairs of links that are close enough in place and frequency to be assessed. An audit of "
        "11,000 links has about 2 million.",
    )
    max_terrain_pairs: int = Field(default=5_000_000, ge=1, description="Most pairs of links whose loss is by P.452.")
    max_schedule_pairs: int = Field(
        default=2_000_000,
        ge=1,
        description="Most pairs of a broadcasting season's rows on the same or adjacent channels, for each hour and "
        "date, invalid rows included. A season also counts towards `MAX_HF_PREDICTIONS`, "
        "`MAX_LISTED_CASES` and `MAX_ITEMS`.",
    )
    max_listed_cases: int = Field(
        default=500_000, ge=1, description="Most cases of interference that the replies may list."
    )
    max_area_cells: int = Field(default=2_000_000, ge=1, description="Most cells in an area.")
    max_simulated_paths: int = Field(
        default=2_000_000_000, ge=1, description="Most paths in simulations: samples × transmitters or satellites."
    )

    heavy_workers: int = Field(
        default=2,
        ge=1,
        le=256,
        description="Worker processes for each serving process (`--workers`), and so the long requests that run at "
        "once. Short ones may have one more. Unless it is set, the command starts one for each core.",
    )
    max_queue: int = Field(
        default=16, ge=0, description="Most long requests that may wait. Further ones get a 503 with `Retry-After`."
    )
    deadline_s: float = Field(
        default=300,
        gt=0,
        le=86_400,
        description="Seconds that a request may take, including its wait in the queue. After that it gets a 504, or "
        "an `error` line in a stream.",
    )
    drain_s: float = Field(
        default=2,
        ge=0,
        le=3600,
        description="Seconds after SIGTERM for which `/readyz` answers 503 while requests are still served.",
    )
    spool_bytes: int = Field(
        default=2**30,
        ge=0,
        description="Bytes of large replies and streams (1 GiB) that each serving process holds for slow clients, "
        "mostly in temporary files.",
    )
    dask_scheduler: str | None = Field(
        default=None,
        description="Address of a Dask scheduler whose workers run the heavy tasks, such as `tcp://10.0.0.5:8786`.",
    )

    state_dir: Path = Field(
        default_factory=lambda: user_state_path("radiorel"),
        description="Folder of the jobs' requests and results, which all replicas must share. The default is the "
        "user's state folder, such as `~/.local/state/radiorel`.",
    )
    database_url: SecretStr | None = Field(
        default=None,
        description="PostgreSQL database for the jobs, as `postgresql://USER:PASSWORD@HOST/DATABASE`. Without it "
        "they are in SQLite, in `STATE_DIR`.",
    )
    job_retention_s: float = Field(
        default=7 * 86_400, gt=0, le=1e9, description="Seconds (7 days) that a job is kept after it has ended."
    )
    job_max_count: int = Field(default=10_000, ge=1, description="Most jobs that are kept, finished or not.")
    job_max_bytes: int = Field(
        default=10 * 2**30, ge=1, description="Bytes of requests and results (10 GiB) at which new jobs are refused."
    )
    job_key_share: float = Field(
        default=0.5,
        gt=0,
        le=1,
        description="Fraction of `JOB_MAX_COUNT` and `JOB_MAX_BYTES` that the jobs of one API key may take.",
    )
    job_lease_s: float = Field(
        default=30,
        ge=0.1,
        le=3600,
        description="Seconds after which a job is taken over from a serving process that has died or stalled.",
    )

    api_keys: SecretStr | None = Field(
        default=None, description="API keys, separated by commas. With any key, every route under `/v1` needs one."
    )
    api_key_names: str = Field(
        default="", description="Names for the log of the keys in `API_KEYS`, in their order, separated by commas."
    )
    api_keys_file: Path | None = Field(
        default=None,
        description="File of API keys, separated by commas or white space, read again when it changes. "
        "A `#` that starts a word begins a comment. The line `# key-name: NAME` names the keys on the next line.",
    )
    cors_origins: str = Field(
        default="", description="Origins that browsers may call from, separated by commas. The default is none."
    )
    log_requests: bool = Field(
        default=True, description="Whether to log every request. With `false`, only errors are logged."
    )

    def allow(self, resource: str, amount: int, is_total: bool = False) -> None:
        """Refuse an amount that is beyond its `max_` setting. Unless it is the total, it is given as a lower bound."""
        if amount > (limit := getattr(self, f"max_{resource}")):
            count = f"{amount:,}" if is_total else f"at least {amount:,}"
            raise LimitError(
                f"The request asks for {count} {resource.replace('_', ' ')}; the limit is {limit:,}. "
                f"Split it, or raise {ENV_PREFIX}MAX_{resource.upper()}."
            )

    def accepted_keys(self) -> dict[str, str | None]:
        """Each key of API_KEYS and API_KEYS_FILE, with its name. Either is refused if set without a key."""
        keys: dict[str, str | None] = {}
        if self.api_keys:
            listed = _keys_in(self.api_keys.get_secret_value(), "API_KEYS")
            names = self.api_key_names.replace(",", " ").split()
            if names and len(names) != len(listed):
                raise InputError(f"{ENV_PREFIX}API_KEY_NAMES: Give one name for each of the {len(listed)} API_KEYS.")
            keys |= zip_longest(listed, names)
        if self.api_keys_file:
            for key, name in _keys_of_file(self.api_keys_file):
                if name and keys.get(key) not in (None, name):
                    raise InputError(
                        f"{ENV_PREFIX}API_KEYS_FILE: Key number {list(keys).index(key) + 1} has two names, so one "
                        "caller would see the other's jobs. Give each name its own key."
                    )
                keys[key] = name or keys.get(key)
        if not keys:  # All could then call.
            _refuse_empty("API_KEYS", "API_KEYS_FILE")
        return {key: None if name in keys else name for key, name in keys.items()}  # A name goes into the log.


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


def _keys_of_file(keys_file: Path) -> list[tuple[str, str | None]]:
    """A name stands in a comment, where no release takes it for a key. It names the keys of the next line."""
    try:
        text = keys_file.read_text("utf-8-sig")
    except (OSError, UnicodeError) as error:
        reason = error.strerror if isinstance(error, OSError) else "it is not UTF-8"
        raise InputError(f"{ENV_PREFIX}API_KEYS_FILE: Cannot read {keys_file}: {reason}.") from None
    comment = re.compile(r"(?<![^\s,])#.*")
    keys: list[tuple[str, str | None]] = [(key, None) for key in _keys_in(comment.sub("", text), "API_KEYS_FILE")]
    for name, line in re.findall(r"(?mi)^\s*# *key-name: *(\S.*)\n\s*([^#\s].*)", text):
        keys += [(key, name.strip()) for key in comment.sub("", line).replace(",", " ").split()]
    return keys


@cache
def settings() -> Settings:
    """The settings of this process."""
    return Settings()
