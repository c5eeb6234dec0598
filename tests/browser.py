"""Real Chromium, for the board's tests and its benchmark."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

QUIET = "--disable-background-networking --disable-component-update --disable-sync --disable-quic"
PATIENCE_MS = 30_000


@contextmanager
def chromium():
    """Without one, the test is skipped. With NEEDS_BROWSER set, as in CI, it fails."""
    give_up = pytest.fail if os.environ.get("NEEDS_BROWSER") else pytest.skip
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        give_up("the browser tests need the package playwright; run: make setup")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        names = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
        path = next(filter(None, names), playwright.chromium.executable_path)
        if not Path(path).exists():
            give_up("there is no Chromium on PATH; install it, or run: playwright install chromium")
        browser = playwright.chromium.launch(executable_path=path, args=QUIET.split())
        yield browser
        browser.close()


def middle(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def lift(page, locator):
    x, y = middle(locator)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 8, y + 2)


def drop_on(page, locator):
    page.mouse.move(*middle(locator), steps=2)
    page.mouse.up()
