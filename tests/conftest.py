import os
from types import SimpleNamespace

import pytest
from fastapi.testclient import TestClient

from app.cli.main import main
from app.main import create_app
from app.settings import ENV_PREFIX, settings
from tests.support import need_program, running_service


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


@pytest.fixture
def client():
    return TestClient(create_app(), raise_server_exceptions=False)


@pytest.fixture(scope="session")
def service_url():
    with running_service() as (url, _):
        yield url


@pytest.fixture
def cli(capsys):
    def invoke(*arguments):
        status = main([str(argument) for argument in arguments])
        captured = capsys.readouterr()
        return SimpleNamespace(status=status, out=captured.out, err=captured.err)

    return invoke


@pytest.fixture
def page():
    """A page in headless Chromium that may reach loopback and local files only; `page.outside` lists other tries."""
    from playwright.sync_api import sync_playwright

    path = need_program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        tab = browser.new_page()
        tab.outside = []

        def guard(route):
            if route.request.url.startswith(("http://127.0.0.1:", "file:")):
                route.continue_()
            else:
                tab.outside.append(route.request.url)
                route.abort()

        tab.route("**/*", guard)
        yield tab
        browser.close()
