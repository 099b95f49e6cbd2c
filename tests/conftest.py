import os

import pytest

from app.settings import ENV_PREFIX, settings


@pytest.fixture(autouse=True)
def configure(monkeypatch):
    """Starts each test from the default settings; call it to change some: `configure(max_items=3)`."""
    for name in list(os.environ):
        if name.startswith(ENV_PREFIX):
            monkeypatch.delenv(name)

    def change(**values):
        for name, value in values.items():
            monkeypatch.setenv(ENV_PREFIX + name.upper(), str(value))
        settings.cache_clear()

    change()
    yield change
    settings.cache_clear()
