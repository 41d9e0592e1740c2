import os
import shutil
import sys

import pytest

from tests.cli.harness import HANG_SECONDS
from tests.web.serving import Server


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        # A search that waits to be stopped would take every core from the browser and from other tests.
        for process in (running.process, *running.process.children()) if sys.platform == "linux" else ():
            process.cpu_affinity(process.cpu_affinity()[-1:])
        yield running


@pytest.fixture(scope="session")
def chromium():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("no browser: install chromium, or name one in CHROMIUM")
    return path


# Playwright holds the thread's event loop, so it must end before other modules' tests begin.
@pytest.fixture(scope="module")
def browser(chromium):
    api = pytest.importorskip("playwright.sync_api")
    api.expect.set_options(timeout=1000 * HANG_SECONDS / 2)
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=chromium,
            args=["--disable-background-networking", "--disable-gpu", "--disable-software-rasterizer"],
        )


@pytest.fixture
def open_tab(browser, server):
    """Tabs of one window. A script's error, a breach of the policy or a foreign request fails the test."""
    faults = []
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        context.on("weberror", lambda failure: faults.append(failure.error))
        context.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
        context.on("request", lambda sent: "://127.0.0.1:" in sent.url or faults.append(sent.url))

        def open_tab(address=server.address):
            page = context.new_page()
            page.goto(address)
            return page

        yield open_tab
    assert faults == []


@pytest.fixture
def page(open_tab):
    return open_tab()
