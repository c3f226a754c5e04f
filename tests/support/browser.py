"""Debian's Chromium, which can reach only the ECK under test."""

import io
import shutil
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_FLAGS)
        yield browser
        browser.close()


@contextmanager
def page_at(browser, url, **settings):
    """`page.faults` collects script errors, breaches of the policy, dialogs and stray requests."""
    context = browser.new_context(base_url=url, **settings)
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    page = context.new_page()
    page.faults = []

    def elsewhere(route, request):
        if request.resource_type == "image" and request.frame != page.main_frame:
            return route.fulfill(body=_stand_in_image(), content_type="image/png")
        page.faults.append(request.url)
        return route.abort()

    context.route(lambda address: not address.startswith(f"{url}/"), elsewhere)
    page.on("pageerror", lambda error: page.faults.append(str(error)))
    page.on("dialog", lambda dialog: (page.faults.append(dialog.message), dialog.dismiss()))
    page.on(
        "console", lambda said: "Security Policy" in said.text and page.faults.append(said.text)
    )
    # Playwright takes over the file dialog only some time after the first listener is added,
    # so a key pressed straight after `expect_file_chooser` could open one that nobody sees.
    page.on("filechooser", lambda _: None)
    page.set_default_timeout(60_000)
    yield page
    context.close()


def serious_faults(page):
    """Previews are left out: no script runs in their frames, axe included."""
    results = Axe().run(page, options={"resultTypes": ["violations"], "iframes": False}).response
    return [
        (each["id"], each["nodes"][0]["html"])
        for each in results["violations"]
        if each["impact"] in ("serious", "critical")
    ]


def _stand_in_image():
    Image.new("RGB", (640, 480), "#b9c4c2").save(data := io.BytesIO(), "PNG")
    return data.getvalue()
