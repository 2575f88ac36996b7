"""Playwright on the system's Chromium."""

import shutil

import pytest
from django.conf import settings

from tests.support.services import need

PHONE = {"width": 390, "height": 844}
DESKTOP = {"width": 1366, "height": 900}
_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_ARGUMENTS = [
    "--disable-gpu",
    # The first three start processes for each window that no test uses. Playwright needs the others off, and this
    # list replaces its own.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess,"
    "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,PaintHolding,Translate",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
]


def pytest_itemcollected(item):
    if "open_page" in getattr(item, "fixturenames", ()):
        item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import expect, sync_playwright

    path = need(next(filter(None, map(shutil.which, _NAMES)), None), "Chromium")
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright's event loop makes Django think that the test is asynchronous.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        expect.set_options(timeout=30_000)  # a busy CI machine is slow, not broken
        browser = playwright.chromium.launch(executable_path=path, args=_ARGUMENTS)
        yield browser
        browser.close()


@pytest.fixture
def open_page(chromium, live_server, transactional_db, request):
    """open_page("/board/", role="operator", phone=True) gives a Playwright page; without a role, signed out.

    A script error, a breach of the content security policy or a server error fails the test.
    """
    contexts, faults = [], []

    def open_(path, *, role=None, phone=False, language="en"):
        context = chromium.new_context(
            base_url=live_server.url, viewport=PHONE if phone else DESKTOP, has_touch=phone, locale=language
        )
        contexts.append(context)
        if role:
            session = request.getfixturevalue("client_as")(role).cookies[settings.SESSION_COOKIE_NAME]
            context.add_cookies([{"name": session.key, "value": session.value, "url": live_server.url}])
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("response", lambda answer: answer.status >= 500 and faults.append(f"{answer.status} {answer.url}"))
        page.goto(path)
        return page

    yield open_
    for context in contexts:
        context.close()
    assert not faults


def serious_violations(page):
    """What axe-core rates as serious or critical on the page, a line for each element."""
    from axe_playwright_python.sync_playwright import Axe

    return [
        f"{rule['id']}: {node['html'][:200]}"
        for rule in Axe().run(page).response["violations"]
        for node in rule["nodes"]
        if node["impact"] in {"serious", "critical"}
    ]
