import pytest

from support.browser import CHROMIUM, chromium, page_at
from support.visitor import Visitor


# Playwright keeps an event loop running, which must be gone before another module's async tests.
@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("install Debian's chromium to test the console in a browser")
    with chromium() as started:
        yield started


@pytest.fixture
def page(browser, server):
    with page_at(browser, server.url) as opened:
        yield opened
        assert opened.faults == []


@pytest.fixture
def visitor(server):
    return Visitor(server.url)
