from contextlib import contextmanager

from tests.support import need_program


@contextmanager
def browser_page():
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
