import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.server import PASSWORD

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    # Each window would load the address bar's own pages, which costs more than the desk does.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup",
]
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    """The system's Chromium, or else the one that scripts/test had Playwright install."""
    system = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=system, args=QUIET)


@pytest.fixture
def open_desk(browser):
    """Opens a room or a path in its own browser. A script error, or a request to another host, fails the test."""
    contexts, trouble = [], []

    def open_desk(server, room="main", user=None, size=(1920, 1080), locale="en-GB"):
        contexts.append(
            browser.new_context(base_url=server.url, locale=locale, viewport={"width": size[0], "height": size[1]})
        )
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: trouble.append(error.stack))
        page.on("console", lambda message: "Content Security Policy" in message.text and trouble.append(message.text))
        page.on("request", lambda request: request.url.startswith(server.url) or trouble.append(request.url))
        if user:
            assert page.request.post("/api/v1/login", data={"username": user, "password": PASSWORD}).ok
        page.goto(room if room.startswith("/") else f"/?room={room}")
        if not room.startswith("/") and (user or room == "main"):
            expect(page.locator("body")).to_have_attribute("data-link", "live")
            page.wait_for_selector("#panel[data-zoom]")
        return page

    yield open_desk
    for context in contexts:
        context.close()
    assert trouble == []
